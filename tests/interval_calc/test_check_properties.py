"""The check against `intervals`, against its own options, and against a comparison of all pairs."""

from itertools import combinations
from math import ceil, floor

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from interval_calc.check.conflicts import conflicts_between
from interval_calc.schemas.timetable_checks import OPERATION, traffic_of
from interval_calc.timed import TimedTrip
from rail_topology.blocking import movement as work_out
from rail_topology.builder import Line
from rail_topology.timetable import DAY_S
from tests.interval_calc.helpers import EAST, WEST, check, interval, movement, rows, through

NOON = 12 * 3600
ENDS = {"W": WEST, "E": EAST}


@st.composite
def movements(draw):
    origin, destination = draw(st.permutations("WE"))
    event = draw(st.sampled_from(["arrival", "departure", "pass"]))
    return movement(
        draw(st.sampled_from(["Os", "R", "Pn", "Nex", "express", "unit"])),
        None if event == "departure" else origin,
        draw(st.sampled_from(["T1", "T3"])),
        None if event == "arrival" else destination,
        event,
    )


def train_of(number, one, time_s):
    return through(
        number,
        one["train"],
        one["track"][1],
        time_s,
        ends=(ENDS.get(one.get("from")), ENDS.get(one.get("to"))),
    )


@settings(max_examples=80)
@given(movements(), movements())
def test_a_second_inside_the_interval_is_reported_and_a_second_outside_is_not(first, second):
    # A train that starts where another has ended is that train's return working.
    assume((first["event"], second["event"], first["track"]) != ("arrival", "departure", second["track"]))
    governing = {}
    for constraint in interval(first, second)["constraints"]:
        governing.setdefault(constraint["reported_as"], constraint)
    governing.pop("headway", None)  # the check adds the open line to these
    for kind, constraint in governing.items():
        limit_s = constraint["interval_s"]
        for gap_s, reported in ((ceil(limit_s) - 1, True), (floor(limit_s) + 1, False)):
            result = check(train_of("1", first, NOON), train_of("2", second, NOON + gap_s), search_limit=0)
            found = [
                (one["first_train"], one["required_s"], one["components"]["t3_s"])
                for one in result["conflicts"]
                if one["kind"] == kind
            ]
            assert found == [("1", limit_s, constraint["t3_s"])] * reported


@st.composite
def traffic(draw):
    """A few trains close together on a short line, around midnight or noon."""
    line = Line(tracks=draw(st.sampled_from([1, 2])), speed_kmh=160, west=["W"], east=["E"]).section(3000)
    line.station("A", loops=2).section(draw(st.sampled_from([1500, 6000]))).halt("H", 750).station(
        "B", loops=2
    )
    topology = line.section(draw(st.sampled_from([1200, 5000]))).station("C").section(3000).document()
    start_s = draw(st.sampled_from([NOON, DAY_S - 900]))
    trains = []
    for number in range(draw(st.integers(2, 4))):
        places = ["W", "A", "H", "B", "C", "E"][:: draw(st.sampled_from([1, -1]))]
        places = places[draw(st.integers(0, 1)) : draw(st.integers(5, 6))]
        time_s, calls = start_s + draw(st.integers(0, 1200)), []
        time_s -= DAY_S * (time_s >= DAY_S)
        for place in places:
            dwell_s = draw(st.sampled_from([0, 0, 30, 240]))
            track = draw(st.sampled_from([None, "1", "3"])) if place in "ABC" else None
            calls.append((place, track, time_s, time_s + dwell_s))
            time_s += dwell_s + draw(st.integers(150, 420))
        trains.append(rows(str(number), draw(st.sampled_from(["Os", "express", "Nex"])), *calls))
    return topology, trains


def identity(conflict):
    line = conflict["kind"] in ("headway", "opposing")
    return (
        {conflict["first_train"], conflict["second_train"]},
        conflict["kind"],
        conflict["element" if line else "station"],
    )


@settings(max_examples=25)
@given(traffic(), st.integers(0, 1000))
def test_applying_an_option_removes_its_conflict(case, pick):
    topology, trains = case
    conflicts = check(*trains, topology=topology)["conflicts"]
    assume(conflicts)
    conflict = conflicts[pick % len(conflicts)]
    for option in conflict["options"]:
        after = check(*trains, topology=topology, adjustments=option["adjustments"], search_limit=0)
        assert identity(conflict) not in map(identity, after["conflicts"]), option


def loaded(case):
    topology, trains = case
    calls = [row for train in trains for row in train]
    return traffic_of(OPERATION.load({"topology": topology, "timetable": {"calls": calls}}))


@given(traffic())
def test_sorting_finds_what_comparing_all_pairs_finds(case):
    found = loaded(case)
    by_pairs = [
        conflict
        for one, other in combinations(range(len(found.occupation.trips)), 2)
        for days in (-1, 0, 1)
        if found.train_of(one) != found.train_of(other)
        for conflict in conflicts_between(
            TimedTrip(found.occupation, one), TimedTrip(found.occupation, other, days * DAY_S)
        )
    ]
    returning = {frozenset(map(found.train_of, (one.ender, one.starter))) for one in found.turnarounds}
    assert {one.conflict.key for one in found.encounters()} == {
        c.key for c in by_pairs if c.key[0] not in returning
    }


@given(traffic())
def test_a_shared_movement_equals_one_worked_out_afresh(case):
    def figures(one):
        moments = [moment for claim in one.claims for moment in (claim.setting.needed, claim.cleared)]
        times = [one.run_s, one.slack_from_s, one.slack_to_s, *(moment.offset_s for moment in moments)]
        return (
            [claim.resource for claim in one.claims],
            [m[:2] for m in moments],
            [round(time, 4) for time in times],
        )

    found = loaded(case)
    placer = found.placer
    for index, (_, planned) in enumerate(found.occupation.trips):
        for leg, shared in enumerate(placer.movements.of(planned.trip)):
            assert figures(shared) == figures(
                work_out(found.occupation.course(index), leg, placer.method, placer.berths)
            )
