"""Flank protection (boční ochrana): what keeps other vehicles out of a route's switches."""

from dataclasses import dataclass, field
from heapq import heappop, heappush
from typing import TYPE_CHECKING, Literal, NamedTuple

from rail_topology.layout import Layout, Step, Turn, Way, path_length
from rail_topology.model import Leg, Marker, Signal, Switch

if TYPE_CHECKING:
    from rail_topology.routes import Passage, Route


class Flank(NamedTuple):
    """Where one branch from an unused leg of `switch` ends."""

    switch: str
    element: str
    kind: Literal["switch", "derailer", "signal", "buffer_stop", "open"]
    steps: tuple[Step, ...]  # out from the switch to the element
    position: Leg | None = None

    @property
    def protection(self) -> Literal["direct", "indirect"] | None:
        return (
            "direct" if self.kind in ("switch", "derailer") else "indirect" if self.kind == "signal" else None
        )

    @property
    def distance_m(self) -> float:
        return path_length(self.steps)


class Exposure(NamedTuple):
    """A movement that overruns `signal` reaches `switch`, with nothing to turn it away."""

    switch: str
    signal: Signal
    distance_m: float


@dataclass(slots=True)
class FlankProtection:
    branches: list[Flank] = field(default_factory=list)
    exposures: list[Exposure] = field(default_factory=list)
    positions: dict[str, Leg] = field(default_factory=dict)


def flank_protection(route: "Route") -> FlankProtection:
    """Walk out from each unused leg. A switch asked for in both positions protects in neither."""
    useless: set[str] = set()
    while True:
        found = FlankProtection()
        for passage in route.passages:
            _walk(route, passage, useless, found)
        torn = {
            flank.element
            for flank in found.branches
            if flank.position and found.positions[flank.element] != flank.position
        }
        if not torn:
            return found
        useless |= torn


def _walk(route: "Route", passage: "Passage", useless: set[str], found: FlankProtection) -> None:
    """Past a shunting signal the walk goes on, for exposures only: a train does not stop there."""
    layout, switch = route.layout, passage.junction.id
    waiting: list[tuple[tuple[Step, ...], bool]] = [
        ((Step(way, 0.0, layout.length(way)),), False) for way in passage.turn.flanks
    ]
    seen = set()

    def end(element: str, kind: Literal["switch", "derailer", "signal", "buffer_stop", "open"]) -> None:
        if not guarded:
            found.branches.append(Flank(switch, element, kind, walked, position))

    for steps, guarded in waiting:
        way, position = steps[-1].way, None
        if (way, guarded) in seen:
            continue
        seen.add((way, guarded))
        for along_m, guard in _guards(layout, way):
            walked = (*steps[:-1], steps[-1]._replace(to_m=along_m))
            end(guard.id, "signal" if isinstance(guard, Signal) else "derailer")
            if isinstance(guard, Signal):
                found.exposures.append(Exposure(switch, guard, path_length(walked)))
            if not isinstance(guard, Signal) or guard.main:
                break
            guarded = True
        else:
            walked, node, turns = steps, layout.node_ahead(way), layout.turns(way)
            if not turns:
                end(node, "open" if layout.ends[node].kind == "line" else "buffer_stop")
            elif node not in useless and (position := _turning_away(route, turns[0])):
                end(node, "switch")
                found.positions.setdefault(node, position)
                if guarded:  # it is what turns an overrunning train away, so the route must hold it
                    found.branches.append(Flank(switch, node, "switch", walked, position))
            elif node not in route.switches:
                waiting += [
                    ((*steps, Step(turn.way, 0.0, layout.length(turn.way), turn)), guarded) for turn in turns
                ]


def _guards(layout: Layout, way: Way) -> list[tuple[float, Marker | Signal]]:
    """Derailers, and signals for movements the other way; at one spot the stronger comes first."""
    length = layout.length(way)
    signals = sorted(layout.signals_on(way.reverse), key=lambda row: not row[1].main)
    guards: list[tuple[float, Marker | Signal]] = list(layout.derailers_on(way))
    guards += [(round(length - at_m, 6), signal) for at_m, signal in signals if signal.kind != "distant"]
    return sorted(guards, key=lambda row: row[0])


def _turning_away(route: "Route", turn: Turn) -> Leg | None:
    """How the switch that the walk meets must lie to protect, if it can."""
    switch = turn.junction
    if not isinstance(switch, Switch) or turn.facing:
        return None
    away: Leg = "straight" if turn.setting == "diverging" else "diverging"
    if switch.id in route.switches:
        return away if route.switches[switch.id] == away else None
    if switch.selective_trap_for and favoured_leg(route.layout, switch) != turn.setting:
        return None
    return away


def favoured_leg(layout: Layout, trap: Switch) -> Leg | None:
    """The leg of a selective trap switch that leads to the neighbour that it protects."""
    toe = next(way for way in layout.leaving[trap.id] if layout.turns(way.reverse)[0].facing)
    waiting = [(0.0, turn.way, turn.setting) for turn in layout.turns(toe.reverse)]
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
