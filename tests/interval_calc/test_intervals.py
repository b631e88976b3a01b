import pytest

from rail_topology.errors import InputError
from rail_topology.formats.topologies import topology_to_document
from rail_topology.samples import alfa_document
from tests.interval_calc import published
from tests.interval_calc.helpers import ask, changed, interval, movement, only

OS_FROM_WEST = movement("Os", "W", "T3", None, "arrival")
OS_FROM_EAST = movement("Os", "E", "T3", None, "arrival")
R_PASSES = movement("R", "W", "T1", "E", "pass")
ROWS = published.reference("ov-intervals.csv")


def parts(constraint):
    return [constraint[key] for key in ("t1_s", "t2_s", "t3_s", "t4_s", "interval_s")]


def protective(*request, **more):
    return only(interval(*request, **more)["constraints"], "protective_distance")


@pytest.mark.parametrize(
    ("first", "second", "name", "restriction", "expected", "minutes"),
    [
        (OS_FROM_WEST, R_PASSES, "PIPVO(OV)", "VCO", [45.1, 0, 9, 48.0, 102.1], 2.0),
        (R_PASSES, OS_FROM_WEST, "PIPOV(OV)", "OV", [9.4, 12, 15, 144.4, 180.8], 3.5),
        (OS_FROM_EAST, R_PASSES, "PIPV(OV)1", "VCO", [45.1, 0, 9, 81.0, 135.1], 2.5),
        # The R's tail clears km 5.05 with its front 537 m before L1: -16.1 s.
        (R_PASSES, OS_FROM_EAST, "PIPV(OV)2", "OV", [-16.1, 12, 15, 144.4, 155.3], 3.0),
    ],
)
def test_alfa_gives_the_worked_intervals(first, second, name, restriction, expected, minutes):
    found = protective(first, second)
    assert parts(found) == pytest.approx(expected, abs=0.06)
    assert (found["name"], found["restriction"], found["rounded_min"]) == (name, restriction, minutes)


def test_the_largest_constraint_governs():
    result = interval(OS_FROM_WEST, R_PASSES)
    route = only(result["constraints"], "route")
    assert (route["element"], parts(route)) == ("1", pytest.approx([-39.8, 12, 15, 81.0, 68.2], abs=0.06))
    assert (result["interval_s"], result["rounded_min"]) == (pytest.approx(102.1, abs=0.06), 2.0)


def test_a_following_train_is_restricted_from_when_the_rear_switch_is_released():
    found = protective(OS_FROM_WEST, R_PASSES)
    assert (found["t_minus2_s"], found["t_minus1_s"]) == (-12, pytest.approx(39.8, abs=0.06))
    assert found["second_train_distance_m"] == pytest.approx((39.77 - 12 + 102.11) * 120 / 3.6, abs=1)


def test_an_opposing_train_is_restricted_from_when_the_first_route_is_commanded():
    found = protective(OS_FROM_EAST, R_PASSES)
    assert found["restriction_by_first_route_s"] == pytest.approx(15 + 144.4 + 45.1, abs=0.1)
    assert found["period_s"] == pytest.approx(135.1 + 155.3, abs=0.1)


def test_movements_that_never_meet_have_no_interval():
    result = interval(
        movement("Os", None, "T1", "W", "departure"), movement("Os", None, "T3", "E", "departure")
    )
    assert (result["interval_s"], result["rounded_min"], result["constraints"]) == (None, None, [])


def test_there_is_no_protective_distance_at_120():
    slow = alfa_document()
    for track in slow["tracks"]:
        track["speed_kmh"] = min(track["speed_kmh"], 120)
    assert [one["kind"] for one in interval(OS_FROM_WEST, R_PASSES, slow)["constraints"]] == ["route"]


def test_vco_removes_the_protective_distance():
    result = interval(OS_FROM_WEST, R_PASSES | {"vco": ["L1-B3"]})
    assert [one["kind"] for one in result["constraints"]] == ["route"]


def test_a_waiver_removes_the_protective_distance():
    waived = alfa_document() | {"waivers": [{"routes": ["L-L3", "L1-B3"], "rule": "protective_distance"}]}
    assert [one["kind"] for one in interval(OS_FROM_WEST, R_PASSES, waived)["constraints"]] == ["route"]


@pytest.mark.parametrize(("kmh", "from_km"), [(120, 4.6), (121, 3.5)])
def test_a_train_over_120_starts_t4_one_block_earlier(kmh, from_km):
    train = {"max_speed_kmh": kmh, "length_m": 200, "acceleration_ms2": 0.5, "deceleration_ms2": 0.5}
    found = protective(OS_FROM_WEST, R_PASSES | {"train": train})
    assert found["t4_s"] == pytest.approx((5.8 - from_km) * 3600 / kmh + 12, abs=0.01)


def test_a_whole_passage_is_set_from_the_entry():
    assert protective(OS_FROM_WEST, R_PASSES, method={"passage": "whole"})["t4_s"] == 81


@pytest.mark.parametrize(("train", "dispatch_s"), [("Os", 15), ("Pn", 21)])
def test_a_standing_train_needs_only_its_dispatch(train, dispatch_s):
    assert protective(OS_FROM_WEST, movement(train, None, "T1", "E", "departure"))["t4_s"] == dispatch_s


def test_a_distant_signal_announces_its_main_signal():
    alfa = alfa_document()
    alfa["signals"].append({"id": "PrL", "track": "W", "km": 3.8, "direction": "forward", "kind": "distant"})
    assert protective(OS_FROM_EAST, R_PASSES, alfa)["t4_s"] == 2000 / 120 * 3.6 + 12


@pytest.mark.parametrize(("entry_km", "kmh", "from_km"), [(4.8, 120, 4.8), (4.81, 120, 3.8), (4.6, 130, 3.8)])
def test_an_exit_that_the_entry_cannot_announce_goes_back_to_the_entrys_distant(entry_km, kmh, from_km):
    alfa = changed(alfa_document(), "signals", "L", km=entry_km)
    alfa["signals"].append({"id": "PrL", "track": "W", "km": 3.8, "direction": "forward", "kind": "distant"})
    train = {"max_speed_kmh": kmh, "length_m": 200, "acceleration_ms2": 0.5, "deceleration_ms2": 0.5}
    found = protective(OS_FROM_WEST, R_PASSES | {"train": train}, alfa)
    assert found["t4_s"] == pytest.approx((5.8 - from_km) * 3600 / kmh + 12, abs=0.01)


def test_with_no_signal_to_announce_it_the_braking_distance_is_assumed():
    alfa = alfa_document()
    alfa["signals"] = [signal for signal in alfa["signals"] if signal["kind"] != "block"]
    result = interval(OS_FROM_EAST, R_PASSES, alfa)
    assert only(result["constraints"], "protective_distance")["t4_s"] == 2200 / 120 * 3.6 + 12
    assert any("No signal announces L " in text for text in result["assumptions"])


def test_a_station_has_its_own_times_and_a_crossing_delays_the_signal():
    alfa = changed(alfa_document(), "stations", "ALF", remote_controlled=False, times={"switch_s": 10})
    alfa["level_crossings"] = [{"id": "X", "positions": [{"track": "W", "km": 4.8}], "signal_delay_s": 20}]
    found = protective(R_PASSES, OS_FROM_WEST, alfa, method={"detection_s": 1})
    assert (found["t2_s"], found["t3_s"]) == (1 + 6, 3 + 10 + 6 + 20)


def test_a_train_that_stays_where_the_second_must_go_is_said_to():
    result = interval(OS_FROM_WEST, OS_FROM_WEST)
    assert parts(result["constraints"][0]) == pytest.approx([60, 12, 9, 144.4, 225.4], abs=0.06)
    assert any("stands where the other must go" in text for text in result["assumptions"])
    # From rest at km 5.6 the tail passes L3 after 390.5 m: 39.7 s up to 50 km/h, then 114.9 m.
    leaving = interval(OS_FROM_WEST | {"to": "E", "dwell_s": 300}, OS_FROM_WEST)
    assert leaving["constraints"][0]["t1_s"] == pytest.approx(300 + 39.68 + 8.27, abs=0.06)


@pytest.mark.parametrize(
    ("first", "pointer", "words"),
    [
        (OS_FROM_WEST | {"track": "T4"}, "/first/track", "did you mean"),
        (OS_FROM_WEST | {"from": "X"}, "/first/from", "unknown track"),
        (movement("R", "W", "T1", "W", "pass"), "/first", "no path"),
        (movement("R", "W", "T1", None, "pass"), "/first/to", "is required"),
        (OS_FROM_WEST | {"vco": ["L-L3"]}, "/first/vco/0", "has no VCO"),
    ],
)
def test_a_bad_movement_names_its_field(first, pointer, words):
    with pytest.raises(InputError) as raised:
        interval(first, R_PASSES)
    (fault,) = raised.value.faults
    assert fault.pointer == pointer
    assert words in fault.detail


@pytest.mark.parametrize(("t4_min", "rounded"), [(2.7, 3.0), (2.71, 3.5)])
def test_only_the_total_is_rounded_and_an_exact_half_minute_stays(t4_min, rounded):
    given = {"t1_min": 0.1, "t2_min": 0.1, "t3_min": 0.1, "t4_min": t4_min}
    assert ask("intervals", components=given)["rounded_min"] == rounded


def test_all_published_intervals_follow_from_their_components():
    assert len(ROWS) == 79
    for row in ROWS:
        keys = ("t1_min", "t2_min", "t3_min", "t4_min", "t_minus2_min", "t_minus1_min")
        (found,) = ask("intervals", components={key: float(row[key]) for key in keys})["constraints"]
        assert found["rounded_min"] == float(row["rounded_min"])
        for name in ("interval", "restriction_by_first_route", "restriction_before_second_train"):
            assert found[f"{name}_s"] == pytest.approx(float(row[f"{name}_min"]) * 60, abs=0.01)


def agrees(row, constraint):
    return abs(constraint["interval_s"] / 60 - float(row["interval_min"])) <= published.TOLERANCE_MIN


def test_the_corridor_gives_the_published_names_and_most_published_intervals():
    found = [published.ours(row) for row in ROWS]
    assert [(one["name"], one["restriction"]) for one in found] == [
        (r["interval"], r["restriction"]) for r in ROWS
    ]
    assert [one["t3_s"] for one in found] == pytest.approx([float(row["t3_min"]) * 60 for row in ROWS])
    assert sum(map(agrees, ROWS, found)) >= 35


def test_the_earlier_signal_explains_the_differences_from_strancice():
    document = topology_to_document(published.corridor())
    document["signals"] = [signal for signal in document["signals"] if signal["id"] != "R.2L"]
    rows = [row for row in ROWS if published.cause(row) == "A"]
    assert len(rows) == 20
    assert all(agrees(row, published.ours(row, document)) for row in rows)


def test_the_docs_page_is_current_and_explains_each_larger_difference():
    table = published.table()
    assert published.PAGE.read_text("utf-8").endswith(table)
    assert "unexplained" not in table
