from collections import defaultdict
from itertools import permutations

import pytest

from rail_topology.formats.timetables import read_timetable, timetable_to_document
from rail_topology.formats.topologies import topology_to_document
from tests.interval_calc.helpers import ask, at, changed, check, interval, kinds, movement, only, rows
from tests.interval_calc.lines import example, single_track
from tests.support import outside_data

NOON = 12 * 3600


def meet(topology, gap_s, tracks=("1", "3"), **more):
    """1 arrives at B at noon, and 2, which has long been there, leaves `gap_s` later the way that 1 came."""
    east = [("A", None, None, NOON - 450), ("B", tracks[0], NOON, NOON + 900), ("C", None, NOON + 1400, None)]
    west = [
        ("C", None, None, NOON - 1400),
        ("B", tracks[1], NOON - 900, NOON + gap_s),
        ("A", None, NOON + 990, None),
    ]
    return check(rows("1", "railcar", *east), rows("2", "railcar", *west), topology=topology, **more)


def line_track(document, section):
    return next(track["id"] for track in document["tracks"] if track["id"].startswith(section))


@pytest.mark.parametrize(
    ("station", "required_s"),
    [
        ({"regime": "D3"}, 99),
        ({"regime": "D3", "equipment": {"crossing_before_departure": True}}, 129),
        ({"equipment": {"switches": "hand"}}, 207),
        ({"equipment": {"static_min": 2.3}}, 138),
        # Telephone block: the train's end 24 s and a call 15 s; setting 9 s and a switch 6 s; dispatch 15 s.
        ({"equipment": {"dispatchers": 4.5}}, 69),
    ],
)
def test_the_check_and_intervals_both_use_the_crossing_interval(station, required_s):
    document = single_track(**station)
    assert meet(document, required_s)["conflicts"] == []
    conflict = only(meet(document, required_s - 1)["conflicts"], "opposing")
    assert (conflict["station"], conflict["first_train"], conflict["required_s"]) == ("B", "1", required_s)
    assert conflict["options"][0]["cost_s"] == 1
    line = line_track(document, "AB")
    arrives, leaves = (
        movement("railcar", line, "1", None, "arrival"),
        movement("railcar", None, "3", line, "departure"),
    )
    assert interval(arrives, leaves, document, "B")["interval_s"] == required_s


def test_trains_that_meet_head_on_are_told_the_whole_crossing_interval():
    conflict = only(meet(single_track(regime="D3"), -200)["conflicts"], "opposing")
    assert (conflict["required_s"], conflict["actual_s"]) == (99, -200)


def test_an_automatic_post_adds_its_consent_to_the_interlockings_times():
    def required_s(block):
        return only(meet(single_track(block), -60)["conflicts"], "opposing")["required_s"]

    automatic = only(meet(single_track("automatic"), -10)["conflicts"], "route")["required_s"]
    assert required_s("automatic_post") == pytest.approx(automatic + 6, abs=0.01)


def test_a_second_train_that_passes_adds_the_dynamic_part():
    east = [("MUT", "2", None, "11:53"), ("DOM", "3", "12:00", None)]
    west = [("HRI", "1", None, "11:50"), ("DOM", "1", "12:03", "12:03"), ("MUT", "1", "12:10", None)]
    result = check(
        rows("1", "railcar", *east), rows("2", "railcar", *west), topology=example("rakovnik-louny")
    )
    # Entry signal at km 27.440, fouling point at 26.886; track 3 holds 440 m and is entered at 40 km/h.
    assert only(result["conflicts"], "opposing")["required_s"] == pytest.approx(
        60 * (2.8 + 0.2 + 0.06 * (400 + 554 + 440) / 40)
    )


def test_opposing_trains_enter_one_at_a_time_where_the_station_says_so():
    east = [("A", None, None, NOON - 450), ("B", "1", NOON, None)]
    west = [("C", None, None, NOON - 450), ("B", "3", NOON + 30, None)]
    trains = rows("1", "railcar", *east), rows("2", "railcar", *west)
    assert check(*trains, topology=single_track())["conflicts"] == []
    (conflict,) = check(*trains, topology=single_track(simultaneous_entries=False))["conflicts"]
    assert (conflict["kind"], conflict["first_train"]) == ("route", "1")
    assert (conflict["components"]["t1_s"], conflict["components"]["t2_s"]) == (0, 9)
    assert "at the same time" in conflict["rule"]


@pytest.mark.parametrize(("station", "after_arrival_s"), [({}, 39 + 9 + 15), ({"regime": "D3"}, 45 + 9 + 15)])
def test_a_train_follows_into_a_telephone_block_only_after_the_report(station, after_arrival_s):
    document = single_track(**station)

    def conflicts(gap_s):
        ahead = [("A", "1", None, NOON - 450), ("B", "1", NOON, None)]
        behind = [("A", "1", None, NOON + gap_s), ("B", "1", NOON + 900, None)]
        return check(rows("1", "railcar", *ahead), rows("2", "railcar", *behind), topology=document)

    assert conflicts(after_arrival_s)["conflicts"] == []
    short = conflicts(after_arrival_s - 1)
    assert only(short["conflicts"], "headway")["required_s"] == 450 + after_arrival_s
    assert any("telephone block" in said for said in short["assumptions"])


def test_d3_trains_take_the_track_that_the_spring_switch_leads_to():
    document = single_track(regime="D3")
    chosen = meet(document, 120, tracks=(None, None))
    assert (chosen["conflicts"], chosen["findings"]) == ([], [])
    found = [kinds(meet(document, 120, tracks)["findings"]) for tracks in permutations("13")]
    assert sorted(found) == [[], ["against_spring_switch"] * 2]


def test_a_siding_on_the_open_line_does_not_split_the_section():
    document = topology_to_document(example("rakovnik-louny"))
    whole = next(track for track in document["tracks"] if track["id"] == "MUT-DOM")
    document["tracks"] += [
        whole | {"id": "beyond", "from": "quarry", "from_km": 24.0, "length_m": 2374},
        {"id": "spur", "from": "quarry", "to": "pit", "length_m": 200, "speed_kmh": 10, "kind": "siding"},
    ]
    whole |= {"to": "quarry", "to_km": 24.0, "length_m": 1201}
    document["switches"].append({"id": "quarry", "toe": "MUT-DOM", "straight": "beyond", "diverging": "spur"})
    changed(document, "switches", "DOM.4", toe="beyond")
    changed(document, "signals", "DOM.L", track="beyond", at_m=2174)
    changed(document, "signals", "DOM.PrL", track="beyond", at_m=1774)
    del document["level_crossings"]
    east = rows("1", "railcar", ("MUT", "2", None, "12:00"), ("DOM", "3", "12:07", None))
    west = rows("2", "railcar", ("DOM", "1", None, "12:05"), ("MUT", "1", "12:12", None))
    assert only(check(east, west, topology=document)["conflicts"], "opposing")["required_s"] == 168


def test_headways_on_a_telephone_block_wait_for_the_report_too():
    train = {"train": "railcar", "stops": ["A", "B"], "tracks": {"A": "1", "B": "1"}}
    found = ask("headways", topology=single_track(), trains=[train], **{"from": "A", "to": "B"})["headways"][
        0
    ]
    # From platform to platform at 60 km/h, with starting and braking.
    path = ask(
        "running-times",
        topology=single_track(),
        train="railcar",
        path=["A.T1", "B.T1"],
        stops=[{"station": "A"}, {"station": "B"}],
    )
    stood = [point["at_m"] for point in path["profile"] if not point["speed_kmh"]]
    speed = 60 / 3.6
    run_s = (stood[-1] - stood[-2]) / speed + speed / (2 * 0.5) + speed / (2 * 0.7)
    assert found["headway_s"] == pytest.approx(run_s + 39 + 9 + 15, abs=0.01)


D2_MIN = {"55068": 2.3, "55048": 1.4, "55028": 2.25, "55019": 2.8, "54969": 5.52}
D3_MIN = {"55068": 1.65, "55048": 1.65, "55028": 2.15, "55019": 2.15, "54969": 1.65}


def short_meets(timetable, intervals_min):
    """From the timetable's rows alone. Odd trains run towards Rakovník, even ones towards Louny."""
    calls = defaultdict(list)
    for row in timetable_to_document(timetable)["calls"]:
        calls[row["location"]].append(row)
    return {
        (code, one["train"], other["train"])
        for code, minutes in intervals_min.items()
        for one, other in permutations(calls[code], 2)
        if one["train"][:2] == other["train"][:2] == "67" and (int(one["train"]) + int(other["train"])) % 2
        if one.get("arrival") and other.get("departure")
        if 0 <= at(other["departure"]) - at(one["arrival"]) < minutes * 60
    }


@pytest.mark.parametrize(
    ("name", "intervals_min", "others"),
    [("rakovnik-louny", D2_MIN, {("route", "HRI")}), ("rakovnik-louny-d3", D3_MIN, set())],
)
def test_todays_timetable_conflicts_where_its_meets_are_shorter_than_in_2008(name, intervals_min, others):
    timetable, topology = read_timetable(outside_data("czptt/line126.zip")), example(name)
    codes = {station.id: station.code for station in topology.stations}
    result = ask("timetable-checks", topology=topology, timetable=timetable, search_limit=0)
    expected = {"too_fast", "against_spring_switch", "skipped_points", "outside_topology"}
    assert set(kinds(result["findings"])) <= expected
    found = result["conflicts"]
    found = [one for one in found if one["first_train"][:2] == one["second_train"][:2] == "67"]  # no specials
    opposing = [one for one in found if one["kind"] == "opposing"]
    meets = {(codes[one["station"]], one["first_train"], one["second_train"]) for one in opposing}
    assert meets == short_meets(timetable, intervals_min)
    assert {(one["kind"], one["station"]) for one in found if one not in opposing} == others
