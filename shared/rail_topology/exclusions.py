"""Which routes cannot be set together, and why (TNŽ 34 2620).

A route is a list of locks. The locking table and the blocking times both come from them.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Literal, NamedTuple, get_args

from rail_topology.errors import InputError, TooLargeError
from rail_topology.flank import handling_trap
from rail_topology.layout import Layout, Step, Way, with_origins
from rail_topology.model import Signal, Waiver
from rail_topology.neighbourhood import signals_around
from rail_topology.routes import Route, RouteKind
from rail_topology.shunting_areas import SHORT_GAP_M, SHUNTING_TRACK_M, area_exclusions
from rail_topology.zones import Zone

Rule = Literal[
    "opposing",
    "overlap",
    "short_gap",
    "uncovered_continuation",
    "group_signal",
    "switch_position",
    "protective_distance",
]

#: Beyond these a table would fill the memory before anyone could read it.
MAX_TABLE_STEPS = 1_000_000
MAX_TABLE_PAIRS = 1_000_000

#: The two sides of a lock. Locks on one resource clash unless both take the same side.
ALONE, THREAT, EXPOSED = 0, 1, -1


class Lock(NamedTuple):
    resource: Hashable
    side: int
    rule: Rule
    element: str
    release_m: float  # it ends when the tail has passed this far along the route
    until_stopped: bool = False  # it guards against an overrun, so a train that has stopped frees it sooner


class Exclusion(NamedTuple):
    """Under `protective_distance` and `uncovered_continuation`, the threatening route is first."""

    routes: tuple[Route, Route]
    rule: Rule
    elements: tuple[str, ...]
    waiver: Waiver | None = None


@dataclass(frozen=True, slots=True)
class RouteTable:
    routes: list[Route]
    exclusions: list[Exclusion]  # those in force
    waived: list[Exclusion]


def locks(route: Route) -> list[Lock]:
    if Lock not in route.derived:
        route.derived[Lock] = list(each_lock(route))
    return route.derived[Lock]


def each_lock(route: Route) -> Iterator[Lock]:
    """For a caller that keeps its own form of them."""
    yield from _own_locks(route)
    yield from (lock._replace(until_stopped=True) for lock in _continuation_locks(route))


def _own_locks(route: Route) -> Iterator[Lock]:
    cleared = {}
    for _, to_m, zone in route.zones:
        cleared.update(dict.fromkeys(zone.junctions, to_m))
        yield Lock(zone, ALONE, "overlap", zone.id, to_m)
    throat_m = max(cleared.values(), default=0.0)
    held = dict.fromkeys(route.departure_switches, 0.0) | cleared
    for flank in route.flank.branches:
        if flank.kind == "switch":
            held[flank.element] = max(held.get(flank.element, 0.0), cleared[flank.switch])
        elif flank.kind == "derailer":
            yield Lock(
                ("derailer", flank.element), -1, "switch_position", flank.element, cleared[flank.switch]
            )
    for leader, follower in route.layout.routes.coupled(held):
        held[follower] = held[leader]
    for name, leg in route.positions.items():
        side = 1 if leg == "straight" else -1
        yield Lock(("switch", name), side, "switch_position", name, held.get(name, throat_m))
    for name, at_m in route.derailers.items():
        yield Lock(("derailer", name), 1, "switch_position", name, at_m)
    yield from _group_locks(route.layout, route.start, throat_m)
    for switch, signal, _ in route.flank.exposures:
        if switch in route.fast_at:
            yield Lock(("overrun", signal.id), EXPOSED, "protective_distance", switch, cleared[switch])
        if not covers(signal):
            yield Lock(("uncovered", signal.id), EXPOSED, "uncovered_continuation", switch, cleared[switch])


def _group_locks(layout: Layout, signal: Signal | None, release_m: float) -> Iterator[Lock]:
    """One aspect speaks to all tracks of a group, so only one of them may have a train that heeds it."""
    if signal and signal.group:
        for other in layout.routes.groups[signal.group]:
            if other is not signal:
                pair = ("group", *sorted((signal.id, other.id)))
                yield Lock(pair, 1 if signal.id < other.id else -1, "group_signal", signal.group, release_m)


def _continuation_locks(route: Route) -> Iterator[Lock]:
    end = route.end
    if not isinstance(end, Signal):
        return
    yield Lock(("overrun", end.id), THREAT, "protective_distance", end.id, route.length_m)
    yield from _group_locks(route.layout, end, route.length_m)
    if not covers(end):
        yield Lock(("uncovered", end.id), THREAT, "uncovered_continuation", end.id, route.length_m)
    ahead = route.layout.topology.derived.setdefault(_signals_ahead, {})  # many routes end at one signal
    if end.id not in ahead:
        ahead[end.id] = list(_signals_ahead(route.layout, end))
    for gap_m, other in ahead[end.id]:
        if gap_m < SHORT_GAP_M:
            pair = ("gap", *sorted((end.id, other.id)))
            yield Lock(pair, 1 if end.id < other.id else -1, "short_gap", other.id, route.length_m)
        if not covers(end):
            yield Lock(
                ("uncovered", end.id, other.id), THREAT, "uncovered_continuation", end.id, route.length_m
            )
        if not covers(other):
            yield Lock(
                ("uncovered", other.id, end.id), EXPOSED, "uncovered_continuation", end.id, route.length_m
            )


def covers(signal: Signal) -> bool:
    """A signal at Stop covers what lies beyond only from the regular side, beside or above the track."""
    return signal.regular_side and signal.beside_track and not signal.group


def _signals_ahead(layout: Layout, signal: Signal) -> Iterator[tuple[float, Signal]]:
    """The signals at which an opposing movement would stop face to face with one stopped at `signal`."""
    way, from_m = layout.place(signal, signal.direction)
    if from_m < 1e-6:  # one at the same spot may be placed on the track before
        for turn in layout.turns(way.reverse):
            beside = (other for at_m, other in layout.signals_on(turn.way) if at_m < 1e-6)
            yield from ((0.0, other) for other in beside if other.kind != "distant")
    waiting, seen = [(way, -from_m, True)], set[Way]()
    for way, origin, searching in waiting:  # searching: for the first on plain track, however far
        length = layout.length(way)
        opposite = [
            (gap_m, other)
            for at_m, other in reversed(layout.signals_on(way.reverse))
            if other.kind != "distant" and (gap_m := round(origin + length - at_m, 6)) >= 0
        ]
        yield from (
            row for row in opposite if row[0] < SHORT_GAP_M or (searching and row[0] == opposite[0][0])
        )
        for turn in layout.turns(way):
            onward = searching and not opposite and not turn.junction
            if turn.way not in seen and (onward or origin + length < SHORT_GAP_M):
                seen.add(turn.way)
                waiting.append((turn.way, origin + length, onward))


def clash(one: Lock, other: Lock) -> bool:
    return one.resource == other.resource and (one.side == ALONE or one.side != other.side)


def exclusions_between(one: Route, other: Route, cleared_m: float = -1.0) -> list[Exclusion]:
    """Every rule that keeps two routes apart, the waived ones too.

    `other` has released what lies behind its train, whose tail is `cleared_m` along it.
    """
    theirs = defaultdict(list)
    for lock in locks(other):
        if lock.release_m > cleared_m:
            theirs[lock.resource].append(lock)
    found: dict[tuple[Rule, bool], list[str]] = defaultdict(list)
    shared: list[Zone] = []
    for mine in locks(one):
        for lock in theirs.get(mine.resource, ()):
            if isinstance(mine.resource, Zone):
                shared.append(mine.resource)
            elif clash(mine, lock) and not (
                mine.rule == "short_gap" and one.kind == other.kind == "shunting"
            ):
                one_sided = mine.rule in ("protective_distance", "uncovered_continuation")
                exposed = one_sided and mine.side == EXPOSED
                found[mine.rule, exposed].append((lock if one_sided and not exposed else mine).element)
    rules = [
        *_zone_rules(one, other, shared),
        *((rule, swap, names) for (rule, swap), names in found.items()),
    ]
    pairs = [((other, one) if swap else (one, other), rule, names) for rule, swap, names in rules]
    return [
        Exclusion(pair, rule, tuple(dict.fromkeys(names)), waiver(*pair, rule)) for pair, rule, names in pairs
    ]


def _zone_rules(one: Route, other: Route, shared: list[Zone]) -> Iterator[tuple[Rule, bool, list[str]]]:
    for first, second in ((one, other), (other, one)):
        if first.end is second.start and first.end is not None:  # they only touch, at that signal
            beyond = {span.zone for span in second.zones if span.from_m < 1e-6}
            touching = {span.zone for span in first.zones if span.to_m > first.length_m - 1e-6} & beyond
            again = {way.junction.id for way in first.passages} & {way.junction.id for way in second.passages}
            shared = [zone for zone in shared if zone not in touching or again.intersection(zone.junctions)]
    if not shared:
        return
    mine, theirs = _destination(one), _destination(other)
    layout = one.layout
    common_m = sum(
        max(0.0, min(a.to_m, layout.length(a.way) - b.from_m) - max(a.from_m, layout.length(a.way) - b.to_m))
        for a, b in product(mine, theirs)
        if a.way == b.way.reverse
    )
    tracks = [step.way.track for step in mine if any(step.way == b.way.reverse for b in theirs)]
    if one.kind == other.kind == "shunting" and _long_track(one, other, tracks, common_m):
        shared = [zone for zone in shared if zone.junctions]
    elif common_m > 1e-6:
        yield "opposing", False, tracks
    if shared:
        yield "overlap", False, [zone.id for zone in shared]


def _long_track(one: Route, other: Route, tracks: list[str], common_m: float) -> bool:
    """Whether the two lead from opposite sides onto a track of over 100 m."""
    layout = one.layout
    if common_m > 1e-6:
        stated_m = max(layout.tracks[track].useful_length_m or 0.0 for track in tracks)
        return (stated_m or round(common_m, 6)) > SHUNTING_TRACK_M
    # They stop short of each other, at shunting signals that do not cut the zone.
    zone = one.zones[-1].zone
    facing = all(
        isinstance(end, Signal) and any(far is opposite for _, far in _signals_ahead(layout, end))
        for end, opposite in ((one.end, other.end), (other.end, one.end))
    )
    return facing and zone is other.zones[-1].zone and layout.zones.length_m(zone) > SHUNTING_TRACK_M


def _destination(route: Route) -> list[Step]:
    """Its steps beyond its last switch."""
    clear_m = route.passages[-1].to_m if route.passages else 0.0
    return [
        Step(step.way, max(step.from_m, clear_m - origin), step.to_m)
        for origin, step in with_origins(route.steps)
        if origin + step.to_m > clear_m
    ]


def waiver(threatening: Route, exposed: Route, rule: Rule) -> Waiver | None:
    """The operator's waiver of an exclusion, if there is one and the rules allow it."""
    signal = threatening.end
    if not isinstance(signal, Signal):
        return None
    allowed = covers(signal) if rule == "protective_distance" else signal.stop_marked
    stated = (one for one in threatening.layout.topology.waivers if allowed and one.rule == rule)
    names = {threatening.id.removesuffix("/O"), exposed.id.removesuffix("/O")}
    return next((one for one in stated if {name.removesuffix("/O") for name in one.routes} == names), None)


def waiver_fault(layout: Layout, stated: Waiver) -> str | None:
    """Why a waiver lifts nothing; None if it holds."""
    one, other = (layout.routes.get(name) for name in stated.routes)
    if one is None or other is None:
        return f'there is no route "{stated.routes[one is not None]}"'
    found = [exclusion for exclusion in exclusions_between(one, other) if exclusion.rule == stated.rule]
    if not found:
        return f"the two have no {stated.rule} exclusion"
    end = next((exclusion.routes[0].end for exclusion in found if not exclusion.waiver), None)
    if end is None:
        return None
    if stated.rule == "protective_distance":
        return f"{end.id} is no signal of its own on the regular side, right beside or above the track"
    return f"the stopping place at {end.id} is not marked (stop_marked)"


def route_table(layout: Layout, station: str | None = None) -> RouteTable:
    """The routes, with a VCO twin for each that needs one, and their exclusions.

    With `station`, its routes alone, and every exclusion in which one of them takes part.
    """
    derived = layout.topology.derived
    if (RouteTable, station) not in derived:
        routes = listed_routes(layout, station)
        chosen = [index for index, route in enumerate(routes) if station in (None, route.station)]
        found = [
            one for i, j in _clashing(routes, chosen) for one in exclusions_between(routes[i], routes[j])
        ]
        derived[RouteTable, station] = RouteTable(
            [routes[index] for index in chosen],
            [one for one in found if not one.waiver],
            [one for one in found if one.waiver],
        )
    return derived[RouteTable, station]


def listed_routes(layout: Layout, around: str | None = None) -> list[Route]:
    """Train routes, each followed by its VCO twin if it has one, then shunting routes.

    With `around`, only those near that station: its own, and all that can exclude one of them.
    """
    derived = layout.topology.derived
    if (listed_routes, around) not in derived:
        signals = signals_around(layout, around) if around else layout.topology.signals
        routes, steps = [], 0
        for kind, signal in product(get_args(RouteKind), signals):
            for route in layout.routes.starting_at(signal, kind):
                routes.append(route)
                steps += len(route.steps) + sum(len(flank.steps) for flank in route.flank.reach)
                if steps > MAX_TABLE_STEPS:
                    raise _too_large(
                        f"the routes and their flanks run over more than {MAX_TABLE_STEPS:,} tracks"
                    )
        ending = routes_ending(routes)
        derived[listed_routes, around] = [
            one
            for route in routes
            for one in ((route, route.vco_twin) if _needs_twin(route, ending) else (route,))
        ]
    return derived[listed_routes, around]


def routes_ending(routes: list[Route]) -> dict[str, list[Route]]:
    """By the signal at which they end, without the twins."""
    ending = defaultdict(list)
    for route in routes:
        if isinstance(route.end, Signal) and not route.vco:
            ending[route.end.id].append(route)
    return ending


def _needs_twin(route: Route, ending: dict[str, list[Route]]) -> bool:
    """For a protective distance: always there, or while a handling trap is in use or shunting permitted."""
    if not route.fast_at:
        return False
    layout = route.layout
    threats = (
        threat
        for switch, signal, _ in route.flank.exposures
        if switch in route.fast_at
        for threat in ending.get(signal.id, ())
    )
    return (
        any(threat is not route and not waiver(threat, route, "protective_distance") for threat in threats)
        or any(
            handling_trap(layout, layout.switches[flank.element], flank.position)
            for flank in route.flank.branches
            if flank.position and flank.switch in route.fast_at and flank.element not in route.switches
        )
        or any(one.rule == "not_separated" for one in area_exclusions(route))
    )


def _clashing(routes: list[Route], chosen: list[int]) -> list[tuple[int, int]]:
    """Only routes that lock the same thing are compared."""
    holders: dict[Hashable, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
    for index, route in enumerate(routes):
        for lock in locks(route):
            holders[lock.resource][lock.side].add(index)
    pairs: set[tuple[int, int]] = set()
    for i in chosen:
        others: set[int] = set().union(
            *(
                group
                for lock in locks(routes[i])
                for side, group in holders[lock.resource].items()
                if side == ALONE or side != lock.side
            )
        )
        pairs.update((min(i, j), max(i, j)) for j in others if j != i)
        if len(pairs) > MAX_TABLE_PAIRS:
            raise _too_large(f"more than {MAX_TABLE_PAIRS:,} pairs of routes exclude each other")
    return sorted(pairs)


def _too_large(cause: str) -> InputError:
    return TooLargeError.at("/topology", f"{cause}; ask for one station, or add the missing signals")
