"""Conflicts. The figures are Alfa's worked intervals, or sums written beside them."""

import pytest

from rail_topology.builder import Line
from rail_topology.samples import alfa_document
from tests.interval_calc.helpers import ALFA, EAST, WEST, at, changed, check, kinds, only, rows, through

BACK = (EAST, WEST)
STOPPING = through("9101", "Os", "3", "8:06", "8:12")


def express(time, **more):
    return through("701", "R", "1", time, **more)


def test_a_clean_timetable_has_nothing_to_report():
    result = check(STOPPING, express("8:08"))
    assert (result["conflicts"], result["findings"], result["summary"]["trains_checked"]) == ([], [], 2)


def test_a_protective_distance_is_a_restriction_with_its_working():
    (found,) = check(STOPPING, express("8:07:30"))["conflicts"]
    assert (found["kind"], found["severity"], found["name"]) == (
        "protective_distance",
        "restriction",
        "PIPVO(OV)",
    )
    assert (found["station"], found["first_train"], found["second_train"]) == ("ALF", "9101", "701")
    assert (found["required_s"], found["actual_s"]) == (pytest.approx(102.1, abs=0.06), 90)
    assert list(found["components"].values()) == pytest.approx([45.1, 0, 9, 48], abs=0.06)


@pytest.mark.parametrize("gap_s", [30, 90, 170])
def test_the_fast_train_first_is_a_restriction_too(gap_s):
    found = only(check(STOPPING, express(at("8:06") - gap_s))["conflicts"], "protective_distance")
    assert (found["severity"], found["restriction"], found["first_train"]) == ("restriction", "OV", "701")
    assert (found["required_s"], found["actual_s"]) == (pytest.approx(180.8, abs=0.06), gap_s)


def test_a_restriction_is_reported_where_vco_costs_nothing():
    crawler = {"max_speed_kmh": 50, "length_m": 50, "acceleration_ms2": 1, "deceleration_ms2": 1}
    result = check(STOPPING, express("8:08:25"), train_types={"R": crawler})
    assert only(only(result["conflicts"], "protective_distance")["options"], "vco")["cost_s"] == 0


def test_two_trains_on_one_track():
    found = only(check(STOPPING, through("9103", "Os", "3", "8:11", "8:20"))["conflicts"], "track_occupied")
    # The first leaves L3 behind after 47.95 s; then release, setting, and 144.4 s of approach.
    assert (found["required_s"], found["actual_s"]) == (pytest.approx(47.95 + 12 + 9 + 144.43, abs=0.06), -60)


def test_a_following_train_needs_the_block_ahead():
    result = check(express("8:00"), through("703", "R", "1", "8:02"))
    # Beyond B3 the block runs 3,500 m to the end, and B3 is announced 1,600 m before it, by L1.
    required = max(one["required_s"] for one in result["conflicts"] if one["kind"] == "headway")
    assert required == pytest.approx((1600 + 3500 + 213) / 120 * 3.6 + 9 + 9 + 12, abs=0.01)


def single_track():
    line = Line(speed_kmh=100, block="telephone", west=["W"], east=["E"])
    return line.section(3000).station("A").section(9000).station("B").section(3000).document()


def test_opposing_trains_on_one_section():
    east = rows("1", "Os", ("A", "1", None, "8:00"), ("B", "1", "8:10", None))
    west = rows("2", "Os", ("B", "3", None, "8:08"), ("A", "3", "8:18", None))
    found = only(check(east, west, topology=single_track())["conflicts"], "opposing")
    assert (found["station"], found["first_train"], found["actual_s"]) == ("B", "1", -120)
    assert "headway" not in kinds(check(east, west, topology=single_track())["conflicts"])


def test_trains_that_cross_in_a_station_are_clean():
    east = rows("1", "Os", ("A", "1", None, "8:00"), ("B", "1", "8:10", "8:14"), ("E", None, "8:20", None))
    west = rows("2", "Os", ("E", None, None, "8:00"), ("B", "3", "8:10", "8:12"), ("A", "3", "8:22", None))
    assert check(east, west, topology=single_track())["conflicts"] == []


def test_slack_is_spent_on_the_line_and_not_near_the_stations():
    line = Line(speed_kmh=100).station("A").section(12000).station("B").document()
    slow = rows("1", "Os", ("A", "1", None, "8:00"), ("B", "1", "8:30", None))
    quick = rows("2", "Os", ("A", "3", None, "8:10"), ("B", "3", "8:20", None))
    assert set(kinds(check(slow, quick, topology=line)["conflicts"])) == {"headway"}


def test_a_pass_at_a_halt_shows_where_the_slack_is_spent():
    line = (
        Line(speed_kmh=100)
        .station("A")
        .section(12000)
        .halt("G", 3000)
        .halt("H", 8000)
        .station("B")
        .document()
    )

    def conflicts(passing):
        slow = rows(
            "1", "Os", ("A", "1", None, "8:00"), ("H", None, passing, passing), ("B", "1", "8:30", None)
        )
        follower = rows("2", "Os", ("A", "3", None, "8:06"), ("G", None, "8:09", None))
        return kinds(check(slow, follower, topology=line)["conflicts"])

    assert (conflicts("8:06"), conflicts("8:26")) == ([], ["headway"])


def test_no_train_passes_while_passengers_cross_its_track():
    alfa = changed(alfa_document(), "stations", "ALF", platform_conflicts=[["1", "3"]])
    (found,) = check(STOPPING, express("8:09"), topology=alfa)["conflicts"]
    assert (found["kind"], found["element"], found["severity"]) == ("route", "1", "conflict")
    assert check(STOPPING, express("8:09"))["conflicts"] == []


# Days


def test_trains_on_different_days_never_meet():
    assert (
        check(through("9101", "Os", "3", "8:06", "8:12", days="1-5"), express("8:07", days="6,7"))[
            "conflicts"
        ]
        == []
    )


def test_a_conflict_is_reported_once_with_its_days():
    stopping = through("9101", "Os", "3", "8:06", "8:12", days="1-5")
    variants = express("8:07:30", days="1"), express("8:07:30", days="5,6")
    (found,) = check(stopping, *variants)["conflicts"]
    assert found["days"] == ["Mon", "Fri"]


@pytest.mark.parametrize(
    ("date", "count"), [("2026-03-11", 1), ("2026-03-12", 1), ("2026-03-13", 0), (None, 1)]
)
def test_a_dwell_over_midnight_meets_the_next_days_trains(date, count):
    late = through("9101", "Os", "3", "23:58", "24:30", days="2026-03-11")
    early = through("9103", "Os", "3", "0:15", "0:16", days="2026-03-12")
    found = check(late, early, **{"date": date} if date else {})["conflicts"]
    assert [(one["kind"], one["days"]) for one in found] == [("track_occupied", ["2026-03-12"])] * count


def test_sunday_night_meets_monday_morning():
    late = through("9101", "Os", "3", "23:58", "24:30", days="7")
    (found,) = check(late, through("9103", "Os", "3", "0:15", "0:16", days="1"))["conflicts"]
    assert found["days"] == ["Mon"]


# Trains that end and start

ENDS = through("9101", "Os", "3", "8:06", ends=(WEST, None))


def test_a_train_does_not_conflict_with_its_return_working():
    assert check(ENDS, through("9102", "Os", "3", "8:07", ends=(None, WEST)))["conflicts"] == []


def test_a_train_that_starts_before_the_other_has_come_is_another_vehicle():
    assert "track_occupied" in kinds(
        check(ENDS, through("9102", "Os", "3", "8:05", ends=(None, EAST)))["conflicts"]
    )


@pytest.mark.parametrize(("hold_s", "expected"), [(60, []), (600, ["track_occupied"])])
def test_a_train_with_no_return_working_holds_its_track_for_a_while(hold_s, expected):
    later = through("9103", "Os", "3", "8:12", "8:13")
    assert kinds(check(ENDS, later, method={"terminal_hold_s": hold_s})["conflicts"]) == expected


def test_a_track_held_for_a_return_working_is_not_offered():
    pair = through("1", "Os", "1", "8:20", "8:30"), through("2", "Os", "1", "8:26", "8:40")
    returning = ENDS, through("9102", "Os", "3", "9:00", ends=(None, WEST))

    def offered(*others):
        found = only(check(*pair, *others)["conflicts"], "track_occupied")
        return {option["track"] for option in found["options"] if option["kind"] == "track"}

    assert (offered(ENDS), offered(*returning)) == ({"3"}, set())


@pytest.mark.parametrize(("ends", "kind"), [((WEST, None), "joining"), ((None, WEST), "splitting")])
def test_joining_and_splitting_are_findings(ends, kind):
    result = check(through("9101", "Os", "3", "8:00", "8:30"), through("9111", "Os", "3", "8:15", ends=ends))
    assert (result["conflicts"], only(result["findings"], kind)["trains"]) == ([], ["9101", "9111"])


def test_a_train_that_reverses_holds_its_track_in_between():
    reversing = through("9101", "Os", "3", "8:00", "8:30", ends=(WEST, WEST))
    assert check(reversing)["findings"] == []
    other = through("9103", "Os", "3", "8:15", "8:16", ends=(EAST, EAST))
    assert "track_occupied" in kinds(check(reversing, other)["conflicts"])


def test_a_train_longer_than_its_track_keeps_the_throat_locked():
    long = {
        "max_speed_kmh": 90,
        "length_m": 760,
        "acceleration_ms2": 0.3,
        "deceleration_ms2": 0.3,
        "passenger": False,
    }
    trains = through("60001", "Pn", "3", "8:00", "8:30"), express("8:15")
    assert check(*trains)["conflicts"] == []
    result = check(*trains, train_types={"Pn": long})
    assert only(result["conflicts"], "route")["element"] == "1"
    assert "room for 730 m" in only(result["findings"], "train_too_long")["detail"]


def test_a_stop_at_the_very_end_of_a_track():
    bay = Line(west=["W"]).section(3000).station("A").document()
    track = next(one for one in bay["tracks"] if one.get("number") == "1")
    bay["stops"] = [
        {"id": "s", "station": "A", "track": track["id"], "km": track["to_km"], "direction": "forward"}
    ]
    first, second = (
        rows(n, "Os", ("W", None, None, "8:00"), ("A", "1", time, None))
        for n, time in (("1", "8:05"), ("2", "8:08"))
    )
    assert kinds(check(first, second, topology=bay)["conflicts"]) == ["track_occupied"]


def test_a_stop_right_at_the_signal():
    alfa = changed(alfa_document(), "stops", "3f", km=5.8)
    found = only(check(STOPPING, express("8:07:10"), topology=alfa)["conflicts"], "protective_distance")
    assert found["components"]["t1_s"] == pytest.approx(95 - 27.78 - (700 - 192.9) / 13.889, abs=0.02)


def test_a_point_visited_twice_is_checked_both_times():
    twice = rows(
        "1", "Os", (WEST, None, None, "8:00"), (ALFA, "3", "8:06", "8:07"), (EAST, None, "8:20", "8:30"),
        (ALFA, "3", "8:40", "8:50"), (WEST, None, "9:00", None),
    )  # fmt: skip
    result = check(twice, express("8:41:50", ends=BACK))
    assert (kinds(result["conflicts"]), result["findings"]) == ([], [])
    assert kinds(check(twice, express("8:41:30", ends=BACK))["conflicts"]) == ["protective_distance"]
