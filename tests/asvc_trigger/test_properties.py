"""Random traffic on random lines. Exclusions are taken from the locking table, not from the decision."""

import random
from collections import Counter
from functools import cache
from itertools import combinations

import pytest

from rail_topology.builder import Line
from rail_topology.exclusions import route_table
from rail_topology.formats.cells import clock_text, parse_clock
from rail_topology.formats.timetables import timetable_from_document
from rail_topology.layout import Layout
from tests.asvc_trigger.lines import call, event, timetable, train

SEEDS = range(6)


@cache
def scene(seed, count):
    chance = random.Random(seed)
    line = Line(
        tracks=chance.choice([1, 1, 2]),
        speed_kmh=chance.choice([70, 100, 120]),
        block=chance.choice(["automatic", "automatic_post", "telephone"]),
        west=["West"],
        east=["East"],
    ).section(6000)
    for name in "ABC":
        line.station(name, loops=2).section(chance.randrange(5000, 10_000))
    trains = [random_train(chance, str(number)) for number in range(1, count + 1)]
    return {"topology": line.topology(), "timetable": timetable_from_document(timetable(*trains))}, trains


def random_train(chance, number):
    places = ["West", "A", "B", "C", "East"][:: chance.choice([1, -1])]
    places = places[chance.choice([0, 0, 1]) : chance.choice([5, 5, 4])]
    time_s, calls = 8 * 3600 + 30 * chance.randrange(60), []
    for place in places:
        inside = len(place) == 1
        dwell_s = chance.choice([0, 0, 30, 60, 180]) * inside
        track = chance.choice(["/1", "/3"]) * inside
        calls.append(f"{place}{track} {clock_text(time_s)} {clock_text(time_s + dwell_s)}")
        time_s += dwell_s + 30 * chance.randrange(12, 30)
    return train(number, ",".join(calls), chance.choice(["Os", "R", "Pn"]))


def excluded_pairs(plan):
    table = route_table(Layout.of(plan["topology"]))
    return {frozenset(route.id for route in one.routes) for one in table.exclusions}


def random_events(chance, plan, trains):
    """Reports that need not fit together: early, late, lost, and with the dispatcher's switches."""
    events = []
    for rows in trains:
        number, off_s = rows[0]["train"], chance.randrange(-240, 400)
        for row in rows:
            for kind in ("arrival", "departure"):
                if chance.random() < 0.8:
                    events.append(
                        event(
                            kind, clock_text(parse_clock(row[kind]) + off_s), number, station=row["location"]
                        )
                    )
    for state in call("decisions", **plan, now="7:00")["routes"]:
        time = clock_text(parse_clock(state["due"]) + chance.randrange(-200, 200))
        if state["initiation_point"] and chance.random() < 0.7:
            events.append(event("element_occupied", time, state["train"], element=state["initiation_point"]))
        if chance.random() < 0.15:
            events.append(event(chance.choice(["asvc_off", "asvc_on"]), time, station=state["station"]))
    return events


@pytest.mark.parametrize("seed", SEEDS)
def test_no_route_is_commanded_twice_and_no_two_excluded_routes_are_set_together(seed):
    plan, trains = scene(seed, 4)
    events, excluded, sent = random_events(random.Random(seed), plan, trains), excluded_pairs(plan), Counter()
    for now_s in range(7 * 3600 + 3000, 9 * 3600 + 1200, 400):
        result = call("decisions", **plan, events=events, now=clock_text(now_s))
        sent.update((one["train"], one["route"]) for one in result["commands"])
        events += [one["event"] for one in result["commands"]]
        locked = [one for one in result["routes"] if one["state"] in ("due", "commanded")]
        for one, other in combinations(locked, 2):
            if one["train"] != other["train"]:
                assert one["route"] != other["route"]
                assert frozenset((one["route"], other["route"])) not in excluded
    assert set(sent.values()) == {1}


@pytest.mark.parametrize("seed", SEEDS)
def test_repeating_or_shuffling_the_events_changes_nothing(seed):
    plan, trains = scene(seed, 4)
    chance = random.Random(seed)
    events = random_events(chance, plan, trains)
    events += [one | {"time": clock_text(parse_clock(one["time"]) + 30)} for one in chance.sample(events, 5)]
    routes = [route.id for route in Layout.of(plan["topology"]).routes.all if route.station]
    for kind in ("route_set_by_hand", "route_failed", "route_set", "route_cancelled", "route_released") * 3:
        events.append(
            event(kind, chance.choice(["8:05", "8:10"]), chance.choice("12349"), route=chance.choice(routes))
        )
    now = clock_text(8 * 3600 + chance.randrange(600, 2400))
    mixed = events + chance.choices(events, k=30)
    chance.shuffle(mixed)
    assert call("decisions", **plan, events=mixed, now=now) == call(
        "decisions", **plan, events=events, now=now
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_a_train_alone_never_gets_its_route_later_with_both_methods(seed):
    plan, trains = scene(seed, 1)
    result = call("replays", **plan)
    by_time, by_both = (
        {row["route"]: parse_clock(row["commanded"]) for row in result[name]["routes"]}
        for name in ("time_method", "with_initiation_points")
    )
    assert by_time
    assert by_both.keys() == by_time.keys()
    assert all(by_both[name] <= by_time[name] for name in by_time)
    events = random_events(random.Random(seed), plan, trains)
    for now in ("8:10", "8:25", "8:40"):
        time_only, both = (
            {
                one["route"]
                for one in call("decisions", **plan, events=events, now=now, geographic=on)["commands"]
            }
            for on in (False, True)
        )
        assert time_only <= both


@pytest.mark.parametrize("seed", SEEDS)
def test_in_a_replay_excluded_routes_never_overlap_and_a_served_route_is_late_only_for_traffic(seed):
    plan, _ = scene(seed, 4)
    result, excluded = call("replays", **plan), excluded_pairs(plan)
    for name in ("time_method", "with_initiation_points"):
        # A route is locked at least from its command until it is both clear and needed.
        spans = [
            (row, parse_clock(row["commanded"]), max(parse_clock(row["cleared"]), parse_clock(row["needed"])))
            for row in result[name]["routes"]
            if row["commanded"]
        ]
        for (one, start_s, end_s), (other, other_start_s, other_end_s) in combinations(spans, 2):
            pair = frozenset((one["route"], other["route"]))
            if one["train"] != other["train"] and (len(pair) == 1 or pair in excluded):
                assert end_s <= other_start_s or other_end_s <= start_s
    assert [row for row in result["with_initiation_points"]["routes"] if row["cause"] == "trigger"] == []
