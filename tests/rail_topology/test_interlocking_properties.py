"""What must hold on any layout, ordinary or tangled."""

import re
from itertools import combinations, permutations
from random import Random

from hypothesis import example, given, settings

from rail_topology.exclusions import exclusions_between, route_table
from rail_topology.route_setting import SetRoute, State, obstacles
from tests.rail_topology.random_layouts import (
    layouts,
    mirrored,
    randoms,
    renamed,
    reversed_tracks,
    split,
    tangle,
)
from tests.rail_topology.signalling_layouts import Plan


def answers(document, old_ids=None):
    """All that the table says, but for the names of tracks and zones."""

    def name(id):
        return re.sub(r"<\d+>", lambda found: old_ids[found[0]], id) if old_ids else id

    table = route_table(Plan(document).layout())
    found = set()
    for route in table.routes:
        id = name(route.id)
        found.add((id, route.kind, round(route.length_m, 3), route.speed_kmh, len(route.zones)))
        found.add((id, "timer", round(route.stop_timer_length_m, 3)))
        found |= {(id, "needs", name(switch), leg) for switch, leg in route.positions.items()}
        found |= {(id, "fast", name(switch)) for switch in route.fast_at}
        found |= {(id, "derailer", name(derailer)) for derailer in route.derailers}
        found |= {
            (id, "flank", name(one.switch), name(one.element), one.distance_m) for one in route.flank.branches
        }
    for exclusion in table.exclusions:
        pair = [name(route.id) for route in exclusion.routes]
        found.add((exclusion.rule, *(pair if exclusion.rule == "protective_distance" else sorted(pair))))
    return found


def some_routes(document, random, most=14):
    table = route_table(Plan(document).layout())
    excluded = {frozenset(one.routes) for one in table.exclusions}
    return random.sample(table.routes, min(most, len(table.routes))), excluded


@settings(max_examples=30)
@given(layouts, randoms)
def test_exclusions_are_symmetric_and_the_table_misses_none(document, random):
    routes, excluded = some_routes(document, random)
    for one, other in combinations(routes, 2):
        there, back = (
            {found.rule for found in exclusions_between(*pair)} for pair in ((one, other), (other, one))
        )
        assert there == back
        assert bool(there) == (frozenset((one, other)) in excluded)


@settings(max_examples=30)
@given(layouts, randoms)
def test_compatible_routes_agree_on_every_switch_and_share_no_zone(document, random):
    routes, excluded = some_routes(document, random, 40)
    for one, other in combinations(routes, 2):
        if frozenset((one, other)) in excluded:
            continue
        assert all(other.positions.get(name, leg) == leg for name, leg in one.positions.items())
        assert not {way.junction for way in one.passages} & {way.junction for way in other.passages}
        shared = {span.zone for span in one.zones} & {span.zone for span in other.zones}
        if one.end is other.start or other.end is one.start:
            joints = [route for route in (one, other) if route.start in (one.end, other.end)]
            assert shared <= {span.zone for route in joints for span in route.zones if span.from_m < 1e-6}
        elif shared:
            assert one.kind == other.kind == "shunting" and not any(zone.junctions for zone in shared)
            assert sum(map(one.layout.zones.length_m, shared)) > 100


@settings(max_examples=30)
@given(layouts, randoms)
def test_a_request_is_barred_by_a_set_route_just_where_the_table_says(document, random):
    routes, excluded = some_routes(document, random, 7)
    for asked, held in permutations(routes, 2):
        changes_protection = any(
            held.layout.tracks[step.way.track].kind == "handling" for step in (*held.steps, *asked.steps)
        ) or any(held.layout.switches[name].selective_trap_for for name in held.positions if name[0] == "w")
        if not changes_protection:
            found = obstacles(asked, State(set_routes=(SetRoute(held),)))
            barred = any(one.route is held and one.rule != "line_direction" for one in found)
            assert barred == (frozenset((asked, held)) in excluded)


@settings(max_examples=30)
@given(layouts)
@example(tangle(Random(492)))  # a loop shorter than its switch's fouling distance
@example(tangle(Random(585)))  # two shunting routes in one zone, only one of which faces the other
def test_mirroring_changes_no_answer(document):
    assert answers(mirrored(document)) == answers(document)


@settings(max_examples=30)
@given(layouts, randoms)
def test_reversing_tracks_changes_no_answer(document, random):
    names = {track["id"] for track in document["tracks"] if random.random() < 0.5}
    assert answers(reversed_tracks(document, names)) == answers(document)


@settings(max_examples=30)
@given(layouts, randoms)
@example(tangle(Random(809)), Random(809))  # a loop under 20 m
@example(tangle(Random(817)), Random(817))  # signals of both directions behind a departure signal
def test_splitting_tracks_changes_no_answer(document, random):
    changed = document
    for track in random.sample(document["tracks"], 4):
        changed = split(changed, track["id"], random.randrange(5, int(track["length_m"]), 5), random)
    assert answers(changed) == answers(document)


@settings(max_examples=30)
@given(layouts, randoms)
def test_renaming_changes_no_answer(document, random):
    assert answers(*renamed(document, random)) == answers(document)
