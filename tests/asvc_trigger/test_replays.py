import pytest

from rail_topology.builder import Line
from rail_topology.errors import InputError
from rail_topology.formats.cells import parse_clock
from rail_topology.formats.topologies import topology_to_document
from tests.asvc_trigger.lines import (
    A_ENTRY,
    B_ENTRY,
    B_EXIT,
    PASSING,
    STOPPING,
    call,
    document,
    klatovy,
    line183,
    single_track,
    timetable,
    train,
)


def replay(*trains, topology=None, **more):
    result = call("replays", topology=topology or single_track(), timetable=timetable(*trains), **more)
    return result["time_method"], result["with_initiation_points"], result["difference"]


def late(day):
    return [(row["route"], row["cause"]) for row in day["routes"] if row["late"]]


def test_a_train_that_gains_time_is_late_by_time_and_in_time_from_the_initiation_point():
    by_time, by_both, difference = replay(STOPPING)
    assert (late(by_time), late(by_both)) == ([(B_ENTRY, "trigger")], [])
    # An Os leaves km 4.6 at 8:01 and reaches 27.78 m/s at 0.35 m/s². The distant signal is 9,200 m on.
    speed = 100 / 3.6
    sighted_s = 9200 / speed + speed / (2 * 0.35) - 12
    row = next(row for row in by_time["routes"] if row["late"])
    assert row["late_s"] == pytest.approx(8 * 60 + 9 - sighted_s, abs=0.1)
    # It stands 20 m before the signal until 8:09:09, then runs 1,020 m from rest to rest.
    free_s = 10_900 / speed + speed / (2 * 0.35) + speed / (2 * 0.5)
    last_s = (2 * 1020 * (0.35 + 0.5) / (0.35 * 0.5)) ** 0.5
    assert by_time["summary"]["time_lost_s"] == pytest.approx(8 * 60 + 9 + last_s - free_s, abs=0.1)
    assert by_both["summary"]["time_lost_s"] == 0
    assert difference["late_routes"] == -1
    assert difference["early_locking_s"] > 0


def test_a_train_that_makes_its_stops_gains_too_little_to_be_late():
    tight = train("1", "A/1 8:01, H 8:04 8:07, B/1 8:14")
    assert late(replay(tight)[0]) != []
    assert late(replay(tight, compulsory_stops=["H"])[0]) == []


def test_a_passing_train_gets_its_exit_in_time_too():
    by_time, by_both, _ = replay(PASSING)
    assert B_ENTRY in dict(late(by_time))
    assert late(by_both) == []
    assert [row["route"] for row in by_both["routes"] if row["method"] == "geographic"] == [B_ENTRY, B_EXIT]


def test_a_departure_typed_in_late_makes_only_the_time_method_late():
    early = train("1", "West 7:50, A/1 7:59 8:01, B/1 8:09")
    by_time, by_both, _ = replay(early, deviations=[{"train": 1, "typed_late_s": 300}])
    assert (late(by_time), late(by_both)) == ([(A_ENTRY, "trigger")], [])


def test_a_route_that_traffic_blocks_is_late_under_both_methods():
    standing = train("2", "East 7:55, B/1 8:00 8:12, East 8:16")
    _, by_both, _ = replay(STOPPING, standing)
    assert late(by_both) == [(B_ENTRY, "traffic")]
    assert next(row["held_by"] for row in by_both["routes"] if row["late"]) == ["2"]


def test_with_no_element_to_trigger_it_the_route_stays_late_and_says_why():
    _, by_both, _ = replay(STOPPING, topology=document(forward_m=[], backward_m=[]))
    assert late(by_both) == [(B_ENTRY, "no_initiation_point")]


def test_trains_that_wait_for_each_other_are_reported_and_the_day_goes_on():
    one = train("1", "A/1 8:01, B/1 8:10 8:12, East 8:20")
    two = train("2", "East 7:59, B/1 8:04 8:11, A/3 8:20")
    by_time, _, _ = replay(one, two, train("3", "A/1 9:01, B/1 9:09"))
    assert [row["train"] for row in by_time["trains"] if row["stuck_since"]] == ["1"]
    assert [row["late"] for row in by_time["routes"] if row["train"] == "3"] == [False, False]


def test_a_train_that_reverses_runs_both_ways():
    _, by_both, _ = replay(train("1", "A/1 8:01, B/3 8:14 8:30, A/1 8:43"))
    assert [row["route"] for row in by_both["routes"]] == [
        "A.L1-A_B.f1",
        "B.L-B.L3",
        "B.S3-A_B.b1",
        "A.S-A.S1",
    ]
    assert (late(by_both), parse_clock(by_both["routes"][2]["commanded"])) == ([], parse_clock("8:28"))


def test_a_deviation_for_an_unknown_train_is_refused():
    with pytest.raises(InputError, match=r'/deviations/0/train.*"11"'):
        replay(STOPPING, deviations=[{"train": 11, "delay_s": 60}])


def test_on_line_183_with_the_proposed_detectors_only_traffic_makes_a_route_late():
    sections = call("risk-analyses", topology=klatovy(), timetable=line183())["sections"]
    needed = [one["detector_needed"] for one in sections if one["rank"] and one["detector_needed"]]
    detectors = [{"id": f"D{i}", "track": one["track"], "km": one["km"]} for i, one in enumerate(needed)]
    topology = topology_to_document(klatovy()) | {"detectors": detectors}
    result = call("replays", topology=topology, timetable=line183(), date="2026-03-11")
    before, after = (result[name]["routes"] for name in ("time_method", "with_initiation_points"))
    assert any(row["late"] and not row["held_by"] for row in before)
    assert all(row["held_by"] for row in after if row["late"])


@pytest.mark.parametrize(
    ("speed_kmh", "station_m"), [(100, 300), (160, 900)], ids=["close signals", "fast line"]
)
def test_no_route_of_a_passing_train_is_needed_before_the_distant_signal(speed_kmh, station_m):
    line = Line(speed_kmh=speed_kmh, block="automatic_post", east=["East"]).station("A").section(12_000)
    line.station("B", length_m=station_m, platform_m=100, entry_m=200).section(4000)
    by_time, by_both, _ = replay(
        train("1", "A/1 8:01, B/1 8:16, East 8:20", "express"), topology=line.document()
    )
    assert late(by_time) != []
    assert late(by_both) == []
