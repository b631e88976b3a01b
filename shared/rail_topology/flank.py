"""Flank protection (boční ochrana): what keeps other vehicles out of a route's switches."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from typing import TYPE_CHECKING, Literal, NamedTuple

from rail_topology.errors import TooLargeError
from rail_topology.layout import Layout, Step, Turn, Way, path_length, with_origins
from rail_topology.model import Diamond, Leg, Marker, Signal, Switch

if TYPE_CHECKING:
    from rail_topology.routes import Passage, Route

FlankKind = Literal["switch", "derailer", "signal", "buffer_stop", "open"]

#: A fast route needs a derailer this far from the fouling point, and its flank area clear this far.
DERAILER_CLEARANCE_M = 30.0
FLANK_AREA_M = 200.0

SIDE_TRACKS = ("handling", "siding")

#: Tracks walked for one route; a large junction takes a few hundred.
MAX_FLANK_STEPS = 50_000


class Flank(NamedTuple):
    """Where one branch from an unused leg of `switch` ends."""

    switch: str
    element: str
    kind: FlankKind
    steps: tuple[Step, ...]  # out from the switch to the element
    position: Leg | None = None

    @property
    def protection(self) -> Literal["direct", "indirect"] | None:
        return (
            "direct" if self.kind in ("switch", "derailer") else "indirect" if self.kind == "signal" else None
        )

    @property
    def distance_m(self) -> float:
        return round(path_length(self.steps), 6)


class Exposure(NamedTuple):
    """A movement that overruns `signal` reaches `switch`, with nothing to turn it away."""

    switch: str
    signal: Signal
    distance_m: float


class Circumstances(NamedTuple):
    """What changes a route's flank protection for a while."""

    used_tracks: frozenset[str] = frozenset()  # occupied, or with a route set
    locked: frozenset[tuple[str, Leg]] = frozenset()  # switches that other routes hold


@dataclass(slots=True)
class FlankProtection:
    branches: list[Flank] = field(default_factory=list)
    exposures: list[Exposure] = field(default_factory=list)
    positions: dict[str, Leg] = field(default_factory=dict)
    #: How far a vehicle could come from: where each branch ends if shunting signals are disregarded.
    reach: list[Flank] = field(default_factory=list)


def flank_protection(route: "Route") -> FlankProtection:
    """Walk out from each unused leg.

    A switch that two branches ask for in different positions serves the nearer, and the other walks on
    through it. Where they are equally near, it serves neither.
    """
    decided: dict[str, Leg | None] = {}
    budget = iter(range(MAX_FLANK_STEPS))
    while True:
        found = FlankProtection()
        asked: dict[float, set[tuple[str, Leg]]] = defaultdict(set)
        for passage in route.passages:
            _Walk(route, passage, decided, found, asked, budget).run()
        for _, equally_near in sorted(asked.items()):
            _decide(route.layout, equally_near, decided)
        if all(decided[name] == leg for wishes in asked.values() for name, leg in wishes):
            return found


def _decide(layout: Layout, asked: set[tuple[str, Leg]], decided: dict[str, Leg | None]) -> None:
    """Coupled switches are decided together."""
    wanted = {one for name, leg in asked for one in layout.routes.with_coupled({name: leg}).items()}
    for name, leg in wanted:
        decided.setdefault(name, None if (name, other_leg(leg)) in wanted else leg)


class _Branch(NamedTuple):
    steps: tuple[Step, ...]
    #: Its flank element is settled. The walk goes on for what could still run past that element.
    settled: bool


@dataclass
class _Walk:
    """From one switch or diamond, nearest first, so that each distance is the shortest."""

    route: "Route"
    passage: "Passage"
    decided: dict[str, Leg | None]
    found: FlankProtection
    asked: dict[float, set[tuple[str, Leg]]]  # by distance
    budget: Iterator[int]

    def run(self) -> None:
        layout, order = self.route.layout, count()
        waiting = [
            (0.0, next(order), _Branch((Step(way, 0.0, layout.length(way)),), False))
            for way in self.passage.turn.flanks
        ]
        seen = set()
        while waiting:
            run, _, branch = heappop(waiting)
            step = branch.steps[-1]
            if (step.way, branch.settled) not in seen:
                seen.add((step.way, branch.settled))
                if next(self.budget, None) is None:
                    cause = f"the flanks of {self.route.id} run over too many tracks with no signal"
                    raise TooLargeError.at("/topology", f"{cause}; add the missing signals")
                for onward in self._follow(*branch):
                    heappush(waiting, (run + step.to_m, next(order), onward))

    def _follow(self, steps: tuple[Step, ...], settled: bool) -> Iterator[_Branch]:
        """Along the last step and over its far node."""
        layout, way = self.route.layout, steps[-1].way
        for along_m, guard in _guards(layout, way):
            walked = (*steps[:-1], steps[-1].until(along_m))
            if not isinstance(guard, Signal):
                return self._end(guard.id, "derailer", walked, not settled or self._needs_direct(walked))
            self.found.exposures.append(Exposure(self.passage.junction.id, guard, path_length(walked)))
            self._end(guard.id, "signal", walked, not settled, final=guard.main)
            if guard.main:
                return None
            settled = True  # a shunting signal does not stop a train
        node, turns = layout.node_ahead(way), layout.turns(way)
        if not turns:
            kind: FlankKind = "open" if layout.ends[node].kind == "line" else "buffer_stop"
            return self._end(node, kind, steps, not settled)
        if self._out_of_reach(steps, turns[0]):
            return self._end(node, "open", steps, not settled)
        if away := self._turning_away(turns[0]):
            held = node in self.route.own_positions
            wanted = self.route.kind == "train" and (not settled or self._needs_direct(steps, turns[0].way))
            if wanted and not held:
                self.asked[round(path_length(steps), 6)].add((node, away))
                self.found.positions.setdefault(node, away)
            if (held or wanted) and not self._leads_into_use(node, away):
                return self._end(node, "switch", steps, not settled or wanted, away)
            settled = settled or not (held or wanted)
        if node not in self.route.switches:
            for turn in turns:
                yield _Branch((*steps, layout.step_onto(turn.way, way)), settled)
        return None

    def _end(
        self,
        element: str,
        kind: FlankKind,
        steps: tuple[Step, ...],
        listed: bool,
        position: Leg | None = None,
        *,
        final: bool = True,
    ) -> None:
        flank = Flank(self.passage.junction.id, element, kind, steps, position)
        if listed:
            self.found.branches.append(flank)
        if final:
            self.found.reach.append(flank)

    def _needs_direct(self, steps: tuple[Step, ...], *beyond: Way) -> bool:
        """Whether a shunting signal is too little here, so that the route holds what lies behind it."""
        tracks = self.route.layout.tracks
        ways = (*(step.way for step in steps), *beyond)
        return self.route.kind == "train" and (
            self.passage.junction.id in self.route.fast_at
            or any(tracks[way.track].kind in SIDE_TRACKS for way in ways)
        )

    def _out_of_reach(self, steps: tuple[Step, ...], turn: Turn) -> bool:
        """Over a line with no signal this way, the next station's switches are not ours to lock."""
        here, there = self.passage.junction.station, turn.junction and turn.junction.station
        kinds = (self.route.layout.tracks[step.way.track].kind for step in steps)
        return bool(here and there and here != there) and "line" in kinds

    def _turning_away(self, turn: Turn) -> Leg | None:
        """How the switch that the walk meets must lie to protect, if it can."""
        route, switch = self.route, turn.junction
        if not isinstance(switch, Switch) or turn.facing or turn.setting is None:
            return None
        away = other_leg(turn.setting)
        if switch.id in route.own_positions:
            return away if route.own_positions[switch.id] == away else None
        if switch.selective_trap_for and favoured_leg(route.layout, switch) != turn.setting:
            return away if (switch.id, away) in route.circumstances.locked else None
        return away if self.decided.get(switch.id, away) == away else None

    def _leads_into_use(self, switch: str, away: Leg) -> bool:
        used, layout = self.route.circumstances.used_tracks, self.route.layout
        return bool(used) and not used.isdisjoint(handling_trap(layout, layout.switches[switch], away))


def _guards(layout: Layout, way: Way) -> list[tuple[float, Marker | Signal]]:
    """Derailers, and signals for movements the other way; at one spot the stronger comes first."""
    if not layout.signals_on(way.reverse) and not layout.derailers_on(way):
        return []
    length = layout.length(way)
    signals = sorted(layout.signals_on(way.reverse), key=lambda row: not row[1].main)
    guards: list[tuple[float, Marker | Signal]] = list(layout.derailers_on(way))
    guards += [(round(length - at_m, 6), signal) for at_m, signal in signals if signal.kind != "distant"]
    return sorted(guards, key=lambda row: row[0])


def junction_named(layout: Layout, name: str) -> Switch | Diamond:
    return layout.switches.get(name) or layout.diamonds[name]


def clearance_m(layout: Layout, flank: Flank) -> float:
    """From the fouling point to the flank element; negative where the element stands foul."""
    return round(flank.distance_m - junction_named(layout, flank.switch).fouling_m, 6)


def flank_area(layout: Layout, flank: Flank) -> list[Step]:
    """The unprotected flank area (ONBO) of a branch: from the fouling point to its element, 200 m at most."""
    fouling_m = junction_named(layout, flank.switch).fouling_m
    clipped = (
        Step(
            step.way, max(step.from_m, fouling_m - origin), min(step.to_m, fouling_m + FLANK_AREA_M - origin)
        )
        for origin, step in with_origins(flank.steps)
    )
    return [step for step in clipped if step.to_m - step.from_m > 1e-6]


def other_leg(leg: Leg) -> Leg:
    return "straight" if leg == "diverging" else "diverging"


def facing_turns(layout: Layout, switch: Switch) -> dict[Leg, Turn]:
    """The two ways from a switch's toe."""
    ways_in = (layout.turns(way.reverse) for way in layout.leaving[switch.id])
    return {turn.setting: turn for turns in ways_in for turn in turns if turn.facing and turn.setting}


def plain_stretch(layout: Layout, way: Way) -> tuple[Step, ...]:
    """From the start of `way` to the next switch, diamond or end."""
    steps = [Step(way, 0.0, layout.length(way))]
    while (turns := layout.turns(steps[-1].way)) and not turns[0].junction and turns[0].way != way:
        steps.append(Step(turns[0].way, 0.0, layout.length(turns[0].way), turns[0]))
    return tuple(steps)


def handling_trap(layout: Layout, switch: Switch, away: Leg) -> list[str]:
    """The handling tracks into which a switch turns vehicles away. In use, they are no trap."""
    stretch = plain_stretch(layout, facing_turns(layout, switch)[away].way)
    tracks = (layout.tracks[step.way.track] for step in stretch)
    return [track.id for track in tracks if track.kind == "handling" or (track.kind == "trap" and track.uses)]


def favoured_leg(layout: Layout, trap: Switch) -> Leg | None:
    """The leg of a selective trap switch that leads to the neighbour that it protects."""
    key = (favoured_leg, trap.id)
    if key not in layout.topology.derived:
        layout.topology.derived[key] = _nearer_leg(layout, trap)
    return layout.topology.derived[key]


def _nearer_leg(layout: Layout, trap: Switch) -> Leg | None:
    """A track and a switch may share an id; the nearer one is meant."""
    waiting = sorted((0.0, turn.way, leg) for leg, turn in facing_turns(layout, trap).items())
    seen = {trap.id}
    while waiting:
        run, way, leg = heappop(waiting)
        node = layout.node_ahead(way)
        if trap.selective_trap_for in (way.track, node):
            return leg
        if node not in seen:
            seen.add(node)
            for onward in layout.leaving[node]:
                heappush(waiting, (run + layout.length(way), onward, leg))
    return None
