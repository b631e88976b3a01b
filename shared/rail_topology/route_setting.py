"""Whether a route can be set now: the conditions of TNŽ 34 2620, as Fiala 2010 lists them in Tab. 1."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from rail_topology.exclusions import Exclusion, Rule, exclusions_between, locks
from rail_topology.flank import SIDE_TRACKS, Circumstances, flank_area
from rail_topology.layout import Layout, Step, Way
from rail_topology.method import Method
from rail_topology.model import Leg, Signal
from rail_topology.occupancy import Occupied, overlap
from rail_topology.routes import AT_REST, Route
from rail_topology.sections import headings
from rail_topology.shunting_areas import area_exclusions
from rail_topology.wording import explain_area_exclusion, explain_exclusion
from rail_topology.zones import Piece, Zone

Condition = Literal[
    Rule,
    "already_set",
    "shunting_area",
    "not_detected",
    "cannot_throw",
    "hand_operation",
    "occupied",
    "fouling",
    "flank_area",
    "dark_signal",
    "level_crossing",
    "line_direction",
    "consent",
    "confirmation",
]


@dataclass(frozen=True, slots=True)
class SetRoute:
    route: Route
    #: Since its train's front entered the destination track; None while it has not.
    destination_occupied_for_s: float | None = None
    #: How far along it the tail is, which has released what lies behind; negative while all is locked.
    cleared_m: float = -1.0


@dataclass(frozen=True, kw_only=True)
class State:
    """By default nothing is set or occupied, all equipment works and each line's direction is granted."""

    set_routes: tuple[SetRoute, ...] = ()
    occupied: tuple[Occupied, ...] = ()
    positions: Mapping[str, Leg] = field(default_factory=dict)
    not_detected: frozenset[str] = frozenset()
    clamped: frozenset[str] = frozenset()
    hand_operated: frozenset[str] = frozenset()
    dark_signals: frozenset[str] = frozenset()
    failed_crossings: frozenset[str] = frozenset()
    consents: frozenset[str] = frozenset()
    confirmations: frozenset[str] = frozenset()
    barred_ways: frozenset[Way] = frozenset()  # line tracks, in the directions that the block refuses
    shunting_permitted: frozenset[str] = frozenset()

    def held(self) -> dict[str, Leg]:
        """The switches that the set routes still lock."""
        return {
            lock.element: one.route.positions[lock.element]
            for one in self.set_routes
            for lock in locks(one.route)
            if lock.resource == ("switch", lock.element) and lock.release_m > one.cleared_m
        }

    def lying(self) -> dict[str, Leg]:
        """The switches whose position is known."""
        return {**self.held(), **self.positions}


class Obstacle(NamedTuple):
    rule: Condition
    elements: tuple[str, ...]
    detail: str
    route: Route | None = None  # the set route that stands in the way
    ends_in_s: float | None = None  # None unless a time to stop is running


@dataclass(frozen=True, slots=True)
class Decision:
    decision: Literal["allowed", "vco_only", "refused"]
    obstacles: list[Obstacle]
    #: Until the route can be set as asked; None if that takes more than waiting.
    full_speed_in_s: float | None


def decide(route: Route, state: State, method: Method | None = None) -> Decision:
    found = obstacles(route, state, method)
    if not found:
        return Decision("allowed", [], 0.0)
    waits = [one.ends_in_s for one in found if one.ends_in_s is not None]
    limited = bool(route.fast_at) and not obstacles(route.vco_twin, state, method)
    return Decision(
        "vco_only" if limited else "refused", found, max(waits) if len(waits) == len(found) else None
    )


def obstacles(route: Route, state: State, method: Method | None = None) -> list[Obstacle]:
    """Everything that keeps the route from being set."""
    before = _circumstances(route.layout, state)
    after = before._replace(used_tracks=before.used_tracks | _side_tracks(route.layout, _tracks(route)))
    asked = _under(route, before)
    return [
        *_set_routes(asked, state, after, method or Method()),
        *(_traps_lost(state, before, after, method or Method()) if after != before else ()),
        *_switches(asked, state),
        *_vacancy(asked, state),
        *_flank_areas(asked, state),
        *_line(asked, state),
        *_permissions(asked, state),
    ]


def time_to_stop_left_s(one: SetRoute, method: Method) -> float | None:
    if one.destination_occupied_for_s is None:
        return None
    left_s = method.time_to_stop_s(one.route.stop_timer_length_m) - one.destination_occupied_for_s
    return max(round(left_s, 6), 0.0)


# Exclusions (Tab. 1, 3)


def _tracks(route: Route) -> list[str]:
    return [step.way.track for step in route.steps]


def _side_tracks(layout: Layout, names: Iterable[str]) -> frozenset[str]:
    return frozenset(name for name in names if layout.tracks[name].kind in (*SIDE_TRACKS, "trap"))


def _circumstances(layout: Layout, state: State) -> Circumstances:
    used = [name for one in state.set_routes for name in _tracks(one.route)]
    for one in state.occupied:
        used += [piece[0] for piece in one.pieces]
        used += [name for zone in one.zones if one.whole for name in zone.tracks]
    selective = {switch.id for switch in layout.topology.switches if switch.selective_trap_for}
    locked = (
        frozenset(one for one in state.held().items() if one[0] in selective) if selective else frozenset()
    )
    return Circumstances(_side_tracks(layout, used), locked)


def _under(route: Route, circumstances: Circumstances) -> Route:
    """Only a fast route depends on them; any other keeps the very locks of the table."""
    return (
        replace(route, circumstances=circumstances) if route.fast_at and circumstances != AT_REST else route
    )


def _set_routes(
    route: Route, state: State, circumstances: Circumstances, method: Method
) -> Iterator[Obstacle]:
    for one in state.set_routes:
        if one.route.id == route.id and one.cleared_m < one.route.length_m:
            yield Obstacle("already_set", (), f"{route.id} is already set.", one.route)
        else:
            yield from _excluded_by(route, one, _under(one.route, circumstances), method)
    for exclusion in area_exclusions(route) if state.shunting_permitted else ():
        if exclusion.area.id in state.shunting_permitted:
            yield Obstacle("shunting_area", exclusion.elements, explain_area_exclusion(exclusion))


def _excluded_by(route: Route, one: SetRoute, other: Route, method: Method) -> Iterator[Obstacle]:
    """`other` is the route of `one` as it is protected now."""
    left_s = time_to_stop_left_s(one, method)
    found = [
        exclusion for exclusion in exclusions_between(route, other, one.cleared_m) if not exclusion.waiver
    ]
    opposing = any(exclusion.rule == "opposing" for exclusion in found)
    for exclusion in found:
        ends_in_s = left_s if _ends_once_stopped(exclusion, route, other, opposing) else None
        if ends_in_s != 0:
            yield Obstacle(
                exclusion.rule, exclusion.elements, explain_exclusion(exclusion), one.route, ends_in_s
            )


def _ends_once_stopped(exclusion: Exclusion, asked: Route, arriving: Route, opposing: bool) -> bool:
    """The time to stop ends a protective distance, and frees shunting from the other side."""
    if exclusion.rule == "protective_distance":
        return exclusion.routes[0] is arriving
    if asked.kind != "shunting":
        return False
    if exclusion.rule == "overlap":
        throat = {span.zone.id for span in arriving.zones if span.zone.junctions}
        return opposing and throat.isdisjoint(exclusion.elements)
    return exclusion.rule in ("opposing", "short_gap")


def _traps_lost(
    state: State, before: Circumstances, after: Circumstances, method: Method
) -> Iterator[Obstacle]:
    """A route into a handling track takes away the trap that a fast route, already set, relies on."""
    for fast in state.set_routes:
        guarded, bare = _under(fast.route, before), _under(fast.route, after)
        lost = set(bare.flank.exposures) - set(guarded.flank.exposures)
        signals = {one.signal.id for one in lost}
        for threat in state.set_routes if lost else ():
            if threat.route.end and threat.route.end.id in signals:
                held = exclusions_between(threat.route, bare, fast.cleared_m)
                for one in _excluded_by(bare, threat, threat.route, method):
                    if one.rule == "protective_distance" and any(still.rule == one.rule for still in held):
                        tracks = ", ".join(sorted(after.used_tracks - before.used_tracks))
                        yield one._replace(detail=f"Track {tracks} would be no trap. {one.detail}")


# Switches (1 and 4)


def _switches(route: Route, state: State) -> Iterator[Obstacle]:
    derailers = [flank.element for flank in route.flank.branches if flank.kind == "derailer"]
    for name in dict.fromkeys([*route.positions, *route.departure_switches, *route.derailers, *derailers]):
        if name in state.not_detected:
            yield Obstacle("not_detected", (name,), f"The position of {name} is not detected.")
    for name in (*route.switches, *route.derailers):
        if name in state.hand_operated:
            yield Obstacle("hand_operation", (name,), f"{name} is released for emergency hand operation.")
    if route.contradictions:
        detail = f"The coupled switches {', '.join(route.contradictions)} never lie as {route.id} needs them."
        yield Obstacle("cannot_throw", tuple(route.contradictions), detail)
    occupied = {zone for one in state.occupied for zone in one.zones}
    lying = state.lying() if occupied or state.clamped else {}
    for name, leg in route.positions.items():
        under = name not in route.switches and route.layout.zones.of_junction[name] in occupied
        if lying.get(name) != leg and (under or name in state.clamped):
            lies = f"lies {lying[name]}" if name in lying else "its position is not given"
            detail = f"Switch {name} must lie {leg}, but is {'occupied' if under else 'clamped'} and {lies}."
            yield Obstacle("cannot_throw", (name,), detail)


# Vacancy (5)


def _vacancy(route: Route, state: State) -> Iterator[Obstacle]:
    if not state.occupied:
        return
    zones, own = route.layout.zones, [span.zone for span in route.zones]
    needed = own
    if route.kind == "shunting":  # it may lead onto an occupied track
        last_m = route.passages[-1].at_m if route.passages else -1.0
        needed = [zone for from_m, _, zone in route.zones if from_m <= last_m]
    for one in state.occupied:
        if found := [zone.id for zone in needed if zone in one.zones]:
            yield Obstacle("occupied", tuple(found), f"{one.name} is occupied, in zone {', '.join(found)}.")
    # Without detectors a switch's zone reaches its fouling points, so the check above has covered them.
    beside = {name for name in route.positions if name not in route.switches}
    for passage in route.passages if zones.detected else ():
        pieces = [piece for piece in zones.fouled(passage.junction) if piece[0] not in _tracks(route)]
        for name in _standing_on(route.layout, pieces, state, set(needed), beside):
            detail = f"{name} is occupied, and reaches inside the fouling point of {passage.junction.id}."
            yield Obstacle("fouling", (name,), detail)


def _flank_areas(route: Route, state: State) -> Iterator[Obstacle]:
    layout = route.layout
    for flank in route.flank.branches if state.occupied else ():
        if flank.switch not in route.fast_at:
            continue
        names: list[str] = []
        for step in flank_area(layout, flank):
            trap = {flank.element} if flank.kind == "switch" else set()
            names += _standing_on(layout, [_piece(layout, step)], state, _leading_away(step, state), trap)
        for name in dict.fromkeys(names):
            detail = (
                f"{name} is occupied between {flank.switch} and {flank.element}, where {route.id} is fast."
            )
            yield Obstacle("flank_area", (name,), detail)


def _leading_away(step: Step, state: State) -> set[Zone]:
    return {
        span.zone
        for one in state.set_routes
        if any(
            own.way == step.way and own.from_m < step.to_m and own.to_m > step.from_m
            for own in one.route.steps
        )
        for span in one.route.zones
        if span.to_m > one.cleared_m
    }


def _piece(layout: Layout, step: Step) -> Piece:
    low, high = sorted((layout.along(step.way, step.from_m), layout.along(step.way, step.to_m)))
    return step.way.track, low, high


def _standing_on(
    layout: Layout, pieces: list[Piece], state: State, passed: set[Zone], traps: set[str]
) -> list[str]:
    """What may stand on these pieces, outside the zones `passed`.

    A zone's switch that is locked away (`traps`) keeps whatever occupies the zone off our branch.
    """
    names = []
    for track, from_m, to_m in pieces:
        for low, high, zone in layout.zones.on(Way(track, True)):
            if zone not in passed and overlap((track, from_m, to_m), (track, low, high)):
                part = (track, max(low, from_m), min(high, to_m))
                names += [
                    one.name
                    for one in state.occupied
                    if zone in one.zones
                    and (one.touches(part) or (one.whole and traps.isdisjoint(zone.junctions)))
                ]
    return list(dict.fromkeys(names))


# The line (8), and the rest (2, 6, 7, 9)


def _line(route: Route, state: State) -> Iterator[Obstacle]:
    """The block lets a train onto a line only in the direction that it is set for."""
    way, sections = route.steps[-1].way, headings(route.layout)
    heading = sections.get(way)
    if route.kind != "train" or heading is None:
        return
    if any(sections.get(barred) == heading for barred in state.barred_ways):
        yield Obstacle("line_direction", (way.track,), f"Line {way.track} is not set for this direction.")
    if route.station and route.passages:
        for one in state.set_routes:
            opposing = sections.get(one.route.steps[-1].way.reverse) == heading
            if opposing and one.route.kind == "train" and one.cleared_m < one.route.length_m:
                detail = f"{one.route.id} uses line {way.track} in the other direction."
                yield Obstacle("line_direction", (way.track,), detail, one.route)


def _permissions(route: Route, state: State) -> Iterator[Obstacle]:
    for signal in (route.start, route.end if route.kind == "train" else None):
        if isinstance(signal, Signal) and signal.id in state.dark_signals:
            yield Obstacle("dark_signal", (signal.id,), f"Signal {signal.id} is dark.")
    for name in dict.fromkeys(crossing.id for _, crossing in route.level_crossings):
        if name in state.failed_crossings:
            yield Obstacle("level_crossing", (name,), f"Level crossing {name} cannot give its warning.")
    for name in route.override.consents if route.override else ():
        if name not in state.consents:
            yield Obstacle("consent", (name,), f'The consent "{name}" is not given.')
    for name in route.override.confirmations if route.override else ():
        if name not in state.confirmations:
            yield Obstacle("confirmation", (name,), f'The operator has not confirmed "{name}".')
