"""Which routes cannot be set together, and why (TNŽ 34 2620).

A route is a list of locks. The locking table and the blocking times both come from them.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations, product
from typing import Literal, NamedTuple

from rail_topology.layout import Layout, Step, with_origins
from rail_topology.model import Signal, Waiver
from rail_topology.routes import Route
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

SHORT_GAP_M = 20.0
SHUNTING_TRACK_M = 100.0

#: The two sides of a lock. Locks on one resource clash unless both take the same side.
ALONE, THREAT, EXPOSED = 0, 1, -1


class Lock(NamedTuple):
    resource: Hashable
    side: int
    rule: Rule
    element: str
    release_m: float  # it ends when the tail has passed this far along the route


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
    cache = route.layout.topology.derived.setdefault(Lock, {})
    if route not in cache:
        cache[route] = [*_own_locks(route), *_continuation_locks(route)]
    return cache[route]


def _own_locks(route: Route) -> Iterator[Lock]:
    cleared = {}
    for _, to_m, zone in route.zones:
        cleared.update(dict.fromkeys(zone.junctions, to_m))
        yield Lock(zone, ALONE, "overlap", zone.id, to_m)
    throat_m = max(cleared.values(), default=0.0)
    held = dict(cleared)
    for flank in route.flank.branches:
        held[flank.element] = max(held.get(flank.element, 0.0), cleared[flank.switch])
        if flank.kind == "derailer":
            yield Lock(
                ("derailer", flank.element), -1, "switch_position", flank.element, cleared[flank.switch]
            )
    for name, leg in route.positions.items():
        side = 1 if leg == "straight" else -1
        yield Lock(("switch", name), side, "switch_position", name, held.get(name, throat_m))
    for name, at_m in route.derailers.items():
        yield Lock(("derailer", name), 1, "switch_position", name, at_m)
    if route.start and route.start.group:
        yield Lock(("group", route.start.group), ALONE, "group_signal", route.start.group, throat_m)
    for switch, signal, _ in route.flank.exposures:
        if switch in route.fast_at:
            yield Lock(("overrun", signal.id), EXPOSED, "protective_distance", switch, cleared[switch])
        if not covers(signal):
            yield Lock(("uncovered", signal.id), EXPOSED, "uncovered_continuation", switch, cleared[switch])


def _continuation_locks(route: Route) -> Iterator[Lock]:
    end = route.end
    if not isinstance(end, Signal):
        return
    yield Lock(("overrun", end.id), THREAT, "protective_distance", end.id, route.length_m)
    if not covers(end):
        yield Lock(("uncovered", end.id), THREAT, "uncovered_continuation", end.id, route.length_m)
    for gap_m, other in _signals_ahead(route.layout, end):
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
    waiting, seen = [(way, -from_m)], {way}
    for way, origin in waiting:
        length = layout.length(way)
        opposite = [
            (gap_m, other)
            for at_m, other in reversed(layout.signals_on(way.reverse))
            if other.kind != "distant" and (gap_m := round(origin + length - at_m, 6)) >= 0
        ]
        yield from (row for row in opposite if row[0] < SHORT_GAP_M or row is opposite[0])
        for turn in layout.turns(way):
            near = origin + length < SHORT_GAP_M
            if turn.way not in seen and (near or not (opposite or turn.junction)):
                seen.add(turn.way)
                waiting.append((turn.way, origin + length))


def clash(one: Lock, other: Lock) -> bool:
    return one.resource == other.resource and (one.side == ALONE or one.side != other.side)


def exclusions_between(one: Route, other: Route) -> list[Exclusion]:
    """Every rule that keeps two routes apart, the waived ones too."""
    theirs = defaultdict(list)
    for lock in locks(other):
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
            shared = [zone for zone in shared if zone not in touching]
    if not shared:
        return
    mine, theirs = _destination(one), _destination(other)
    layout = one.layout
    common_m = sum(
        max(0.0, min(a.to_m, layout.length(a.way) - b.from_m) - max(a.from_m, layout.length(a.way) - b.to_m))
        for a, b in product(mine, theirs)
        if a.way == b.way.reverse
    )
    if common_m > 1e-6:
        tracks = [step.way.track for step in mine if any(step.way == b.way.reverse for b in theirs)]
        useful_m = max(layout.tracks[track].useful_length_m or 0.0 for track in tracks) or round(common_m, 6)
        if one.kind == other.kind == "shunting" and useful_m > SHUNTING_TRACK_M:
            shared = [zone for zone in shared if zone.junctions]
        else:
            yield "opposing", False, tracks
    if shared:
        yield "overlap", False, [zone.id for zone in shared]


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
    names = {route.id.removesuffix("/O") if route.vco else route.id for route in (threatening, exposed)}
    stated = threatening.layout.topology.waivers
    return next((one for one in stated if allowed and one.rule == rule and set(one.routes) == names), None)


def route_table(layout: Layout) -> RouteTable:
    """All routes, with a VCO twin for each that a protective distance restricts, and their exclusions."""
    derived = layout.topology.derived
    if RouteTable not in derived:
        plain = layout.routes.all
        restricted = {
            exclusion.routes[1]
            for exclusion in _exclusions(plain, "protective_distance")
            if exclusion.rule == "protective_distance" and not exclusion.waiver
        }
        routes = [one for route in plain for one in (route, route.vco_twin)[: 1 + (route in restricted)]]
        found = list(_exclusions(routes))
        in_force = [exclusion for exclusion in found if not exclusion.waiver]
        derived[RouteTable] = RouteTable(routes, in_force, [one for one in found if one.waiver])
    return derived[RouteTable]


def _exclusions(routes: list[Route], only: Rule | None = None) -> Iterable[Exclusion]:
    """Only routes that lock the same thing are compared."""
    holders: dict[Hashable, set[tuple[int, int]]] = defaultdict(set)
    for index, route in enumerate(routes):
        for lock in locks(route):
            if only in (None, lock.rule):
                holders[lock.resource].add((index, lock.side))
    pairs = {
        (i, j)
        for group in holders.values()
        for (i, mine), (j, theirs) in combinations(sorted(group), 2)
        if i != j and (mine == ALONE or mine != theirs)
    }
    for i, j in sorted(pairs):
        yield from exclusions_between(routes[i], routes[j])
