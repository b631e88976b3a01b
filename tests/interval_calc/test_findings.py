"""Problems in the data: said once, with the place and the cause, and with no false conflicts."""

import pytest

from rail_topology.builder import Line
from rail_topology.errors import InputError
from rail_topology.samples import alfa_document
from tests.interval_calc.helpers import ALFA, EAST, WEST, changed, check, kinds, only, rows, through

LINE = (
    Line(speed_kmh=100, west=["W"], east=["E"])
    .section(3000)
    .station("A")
    .section(9000)
    .station("B")
    .section(3000)
)


def hop(number, arrival, departure="8:00", *between):
    return rows(number, "Os", ("A", "1", None, departure), *between, ("B", "1", arrival, None))


def test_an_unknown_track_is_one_finding_and_no_false_conflict():
    standing = through("1", "Os", "1", "8:00", "9:00")
    result = check(standing, through("2", "Os", "7", "8:10", "8:11"), through("3", "Os", "7", "8:30", "8:31"))
    (found,) = result["findings"]
    assert (found["kind"], found["station"], found["trains"]) == ("unknown_track", "ALF", ["2", "3"])
    assert 'Alfa has no track "7" (it has 1, 3)' in found["detail"]
    assert (result["conflicts"], result["summary"]["trains_checked"]) == ([], 3)


def test_a_train_on_an_unknown_track_is_still_checked_on_the_line():
    result = check(through("1", "R", "1", "8:00"), through("2", "R", "7", "8:01"))
    assert set(kinds(result["conflicts"])) == {"headway"}


def test_a_misspelt_station_is_named_with_the_nearest():
    result = check(through("1", "Os", "1", "8:00", station="Alfaa"))
    assert 'Alfaa (did you mean "Alfa"?)' in only(result["findings"], "outside_topology")["detail"]
    assert (result["summary"]["trains_checked"], result["summary"]["trains_outside"]) == (0, 1)


def test_a_station_is_found_whatever_its_case_and_accents():
    alfa = changed(alfa_document(), "stations", "ALF", name="Praha-Říčany")
    assert check(through("1", "Os", "1", "8:00", station="praha ricany"), topology=alfa)["findings"] == []


def test_a_train_with_no_direction_is_named_and_counted():
    result = check(through("1", "Os", "1", "8:00", ends=("Here", "There")))
    assert kinds(result["findings"]) == ["unknown_direction", "unknown_location", "unknown_location"]
    assert result["summary"]["trains_not_placed"] == 1


def test_points_that_the_topology_lacks_are_one_note():
    trains = (hop(str(n), f"{n}:15", f"{n}:00", (f"border {n}", None, f"{n}:05", f"{n}:05")) for n in (8, 9))
    (found,) = check(*trains, topology=LINE.document())["findings"]
    assert (found["kind"], found["trains"]) == ("skipped_points", ["8", "9"])
    assert "border 8, border 9" in found["detail"]


def test_a_run_is_too_fast_only_beyond_the_rounding():
    # From stop to stop at 100 km/h: the distance, and 39.7 + 27.8 s for starting and stopping.
    line = LINE.document()
    stops = {stop["station"]: stop["km"] for stop in line["stops"] if stop["direction"] == "forward"}
    fastest_s = (stops["B"] - stops["A"]) * 36 + 39.68 + 27.78
    for short_s, expected in ((28, []), (32, ["too_fast"])):
        assert kinds(check(hop("1", 8 * 3600 + fastest_s - short_s), topology=line)["findings"]) == expected


def test_a_hop_of_no_time_is_a_finding_and_spoils_no_other_train():
    result = check(hop("1", "8:00"), hop("2", "8:30", "8:15"), topology=LINE.document())
    assert "against 0 s for train 1" in only(result["findings"], "too_fast")["detail"]
    assert result["conflicts"] == []


def test_a_path_of_no_length_is_one_stop():
    twice = rows(
        "1",
        "Os",
        (WEST, None, None, "8:00"),
        (ALFA, "3", "8:06", "8:07"),
        (ALFA, "3", "8:20", "8:30"),
        (EAST, None, "8:40", None),
    )
    result = check(twice, through("2", "Os", "3", "8:13", "8:14"))
    assert (kinds(result["findings"]), kinds(result["conflicts"])) == (["repeated_point"], ["track_occupied"])


def test_a_pass_that_would_have_to_reverse_has_no_path():
    result = check(through("1", "R", "1", "8:00", ends=(WEST, WEST)))
    assert "Alfa" in only(result["findings"], "no_path")["detail"]


def test_an_unknown_type_is_named():
    assert '"Tram"' in only(check(through("1", "Tram", "1", "8:00"))["findings"], "unknown_type")["detail"]


def test_a_chosen_track_is_said():
    alfa = alfa_document()
    alfa["stops"] = [stop for stop in alfa["stops"] if stop["track"] == "T3"]
    result = check(through("1", "R", None, "8:00"), through("2", "Os", None, "9:00", "9:01"), topology=alfa)
    assert [text[-19:] for text in result["assumptions"]] == [" track 1 is chosen.", " track 3 is chosen."]


def test_a_train_on_a_ring_comes_round():
    ring = {
        "format": "zhlavi-topology/1",
        "stations": [{"id": name, "name": name} for name in "AB"],
        "tracks": [
            {
                "id": name,
                "from": a,
                "to": b,
                "length_m": 3000,
                "speed_kmh": 80,
                "kind": "running",
                "station": name,
            }
            for name, a, b in ("Axy", "Byx")
        ],
    }
    lap = [
        ("A", None, None, "8:00"),
        ("B", None, "8:05", "8:06"),
        ("A", None, "8:11", "8:12"),
        ("B", None, "8:17", None),
    ]
    result = check(rows("1", "Os", *lap), topology=ring)
    assert (result["summary"]["trains_checked"], result["findings"], result["conflicts"]) == (1, [], [])


@pytest.mark.parametrize(
    ("more", "pointer"),
    [
        ({"adjustments": [{"train": "11", "shift_s": 5}]}, "/adjustments/0/train"),
        ({"adjustments": [{"train": "1", "station": "ALF", "track": "9"}]}, "/adjustments/0/track"),
        ({"adjustments": [{"train": "1", "vco": ["L-L9"]}]}, "/adjustments/0/vco/0"),
        ({"type_by_train": {"2": "R"}}, "/type_by_train/2"),
        ({"type_by_category": {"Os": "tram"}}, "/type_by_category/Os"),
    ],
)
def test_a_setting_that_names_nothing_is_refused(more, pointer):
    with pytest.raises(InputError) as raised:
        check(through("1", "Os", "1", "8:00"), **more)
    assert [fault.pointer for fault in raised.value.faults] == [pointer]
