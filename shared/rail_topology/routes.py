"""A route: its path, switches, speed and zones."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

from rail_topology.flank import Circumstances, FlankProtection, flank_protection
from rail_topology.layout import Layout, Step, Turn, Way, path_length, with_origins
from rail_topology.method import braking_distance_m
from rail_topology.model import Diamond, End, Leg, LevelCrossing, RouteOverride, Signal, Switch
from rail_topology.running import Limit
from rail_topology.zones import JOINT_REACH_M, ZoneSpan

FAST_KMH = 120.0
SHUNTING_KMH = 40.0
SPEED_STEPS_KMH = (30.0, 40.0, 50.0, 60.0, 80.0, 100.0, 110.0, 120.0, 130.0)

RouteKind = Literal["train", "shunting"]
AT_REST = Circumstances()


class Passage(NamedTuple):
    """A route's way over a switch or diamond. Distances are from the route's start."""

    junction: Switch | Diamond
    turn: Turn
    approach: Way
    at_m: float
    from_m: float  # from and to: between the node and the fouling point
    to_m: float


@dataclass(frozen=True, eq=False)
class Route:
    """`start` or `end` is None only for the stretch of a train's path that no signal bounds."""

    layout: Layout = field(repr=False)
    id: str
    kind: RouteKind
    start: Signal | None
    end: Signal | End | None
    steps: tuple[Step, ...] = field(repr=False)
    override: RouteOverride | None = None
    vco: bool = False
    circumstances: Circumstances = field(default=AT_REST, repr=False)
    #: What other modules have worked out from this route; it lives as long as the route.
    derived: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def length_m(self) -> float:
        return path_length(self.steps)

    @cached_property
    def passages(self) -> list[Passage]:
        found = []
        approach = self.steps[0].way
        for origin, step in with_origins(self.steps):
            if step.turn and (junction := step.turn.junction):
                before = 0.0 if step.turn.facing else junction.fouling_m
                after = junction.fouling_m if step.turn.facing or isinstance(junction, Diamond) else 0.0
                found.append(Passage(junction, step.turn, approach, origin, origin - before, origin + after))
            approach = step.way
        return found

    @cached_property
    def switches(self) -> dict[str, Leg]:
        """The switches and slips that it runs over."""
        return {way.junction.id: way.turn.setting for way in self.passages if way.turn.setting}

    @cached_property
    def derailers(self) -> dict[str, float]:
        """The derailers that it runs over, with their distance from its start."""
        return {
            derailer.id: origin + along_m
            for origin, step in with_origins(self.steps)
            for along_m, derailer in self.layout.derailers_on(step.way)
            if step.from_m <= along_m and origin + along_m < self.length_m - 1e-6
        }

    @cached_property
    def level_crossings(self) -> list[tuple[float, LevelCrossing]]:
        return [
            (origin + along_m, crossing)
            for origin, step in with_origins(self.steps)
            for along_m, crossing in self.layout.crossings_on(step.way)
            if step.from_m <= along_m <= step.to_m
        ]

    @cached_property
    def signal_delay_s(self) -> float:
        """How long its level crossings keep its signal at Stop."""
        return max((crossing.signal_delay_s for _, crossing in self.level_crossings), default=0.0)

    @cached_property
    def distant_signal(self) -> tuple[float, Signal] | None:
        """The first on its path, with its distance from the start."""
        for origin, step in with_origins(self.steps):
            for along_m, signal in self.layout.signals_on(step.way):
                if signal.kind == "distant" and step.from_m <= along_m < step.to_m:
                    return origin + along_m, signal
        return None

    @cached_property
    def zones(self) -> list[ZoneSpan]:
        spans = self.layout.zones.along(self.steps)
        if self.start and self.layout.zones.detected and len(spans) > 1:
            # The few metres from a signal to its detector belong to the route that ends there.
            first, step = spans[0], self.steps[0]
            plain = not self.passages or self.passages[0].at_m > first.to_m
            behind = self.layout.zones.behind(step.way, step.from_m)
            if plain and first.to_m <= JOINT_REACH_M and first.zone in behind:
                return spans[1:]
        return spans

    @cached_property
    def station(self) -> str | None:
        """The station that sets it; None for a block section of the open line."""
        tracks = self.layout.tracks
        owners = [self.start.station] if self.start else []
        owners += [way.junction.station for way in self.passages]
        if not self.start or self.start.kind != "block":
            owners += [tracks[step.way.track].station for step in self.steps]
        if self.start and self.start.kind == "block" and not self.passages:
            return None
        return next(filter(None, owners), None)

    @cached_property
    def station_to_m(self) -> float:
        """Where it leaves its station for the open line."""
        layout = self.layout
        if self.start and self.start.kind in ("entry", "route") and not self._leads_to_line:
            return self.length_m
        marks = [0.0, *(way.to_m for way in self.passages)]
        for origin, step in with_origins(self.steps):
            if layout.tracks[step.way.track].kind != "line":
                marks.append(origin + step.to_m)
            elif self.station:
                marks += [
                    origin + at_m
                    for along_m, signal in layout.signals_on(step.way.reverse)
                    if signal.kind == "entry"
                    and step.from_m <= (at_m := layout.length(step.way) - along_m) <= step.to_m
                ]
        return min(max(marks), self.length_m)

    @property
    def _leads_to_line(self) -> bool:
        return self.end.kind in ("line", "block", "entry") if self.end else False

    # Speeds

    @cached_property
    def braking_m(self) -> float:
        """The braking distance before its start."""
        return braking_distance_m(self.layout.speed_at(self.steps[0].way, self.steps[0].from_m))

    @cached_property
    def speed_kmh(self) -> float | None:
        """The signalled speed; None where it is the line's own."""
        speeds = [way.turn.speed_kmh for way in self.passages if way.turn.speed_kmh]
        full = (self.override and self.override.speed_kmh) or (signalled(min(speeds)) if speeds else None)
        if self.kind == "shunting":
            return min(full or SHUNTING_KMH, SHUNTING_KMH)
        return min(self.vco_speed_kmh, full or FAST_KMH) if self.vco else full

    @cached_property
    def speed_length_m(self) -> float:
        """From the signal to where the tail leaves the signalled speed."""
        stated = self.override and (self.override.vco_length_m if self.vco else self.override.speed_length_m)
        return stated or max((way.to_m for way in self.passages), default=self.length_m)

    @cached_property
    def stated_vco_speed_kmh(self) -> float | None:
        stated = self.override.vco_speed_kmh if self.override else None
        return stated or (self.start.vco_speed_kmh if self.start else None)

    @cached_property
    def vco_speed_kmh(self) -> float:
        """Where none is stated, the highest diverging speed of its switches: an assumption."""
        switches = (way.junction for way in self.passages if isinstance(way.junction, Switch))
        highest = max((switch.diverging_speed_kmh for switch in switches), default=40.0)
        return self.stated_vco_speed_kmh or min(signalled(highest), FAST_KMH)

    @cached_property
    def limits(self) -> list[Limit]:
        """What the route adds to the speeds of its tracks."""
        if self.start is None:
            return [Limit(way.from_m, way.to_m, kmh) for way in self.passages if (kmh := way.turn.speed_kmh)]
        return [Limit(0.0, self.speed_length_m, self.speed_kmh)] if self.speed_kmh else []

    @cached_property
    def fast_at(self) -> frozenset[str]:
        """The switches and diamonds that some vehicle, tilting trains included, may pass at over 120 km/h."""
        layout = self.layout
        if self.kind == "shunting" or self.vco:
            return frozenset()
        return frozenset(
            way.junction.id
            for way in self.passages
            if (way.turn.speed_kmh is None or way.turn.speed_kmh > FAST_KMH)
            and layout.limits(way.approach, tilting=True)[-1].speed_kmh > FAST_KMH
            and layout.limits(way.turn.way, tilting=True)[0].speed_kmh > FAST_KMH
            and all(kmh > FAST_KMH for low, high, kmh in self.limits if low <= way.at_m <= high)
        )

    @cached_property
    def vco_twin(self) -> "Route":
        return self if self.vco else replace(self, id=f"{self.id}/O", vco=True)

    # Protection

    @cached_property
    def flank(self) -> FlankProtection:
        return flank_protection(self)

    @cached_property
    def positions(self) -> dict[str, Leg]:
        """Every switch that it needs: run over, on the departure track, flank, and those coupled with any."""
        return self.layout.routes.with_coupled(self.flank.positions) | self.own_positions

    @cached_property
    def own_positions(self) -> dict[str, Leg]:
        """The positions that its own path dictates, which flank protection has to take as they are."""
        behind = {name: leg for name, leg in self.departure_switches.items() if leg}
        return self.layout.routes.with_coupled(behind | self.switches)

    @cached_property
    def contradictions(self) -> list[str]:
        """Coupled switches that it runs over in positions which their coupling does not allow."""
        implied = (self.layout.routes.with_coupled({name: leg}) for name, leg in self.switches.items())
        return sorted(
            {name for one in implied for name, leg in one.items() if self.switches.get(name, leg) != leg}
        )

    @cached_property
    def departure_switches(self) -> dict[str, Leg | None]:
        """The switches on the track before its signal. None where the vehicles trail through it either way.

        For a train, that track runs back to the signal for the other direction; for shunting, it is the
        zone right before the signal (TNŽ 34 2620, as Fiala 2010 gives it in Tab. 1, 1.b).
        """
        if self.start is None or self.start.kind in ("entry", "block"):
            return {}
        behind = _back_through_zone if self.kind == "shunting" else _back_along_track
        return {
            turn.junction.id: None if turn.facing else turn.setting
            for turn in behind(self.layout, self.steps[0])
            if turn.junction and turn.setting
        }

    @cached_property
    def destination_zone(self) -> ZoneSpan | None:
        """Its last zone, but for the few metres from a detector to the end signal."""
        if len(self.zones) > 1 and isinstance(self.end, Signal):
            last, step = self.zones[-1], self.steps[-1]
            beyond = self.layout.zones.behind(step.way.reverse, self.layout.length(step.way) - step.to_m)
            plain = not self.passages or self.passages[-1].at_m < last.from_m
            if plain and self.length_m - last.from_m <= JOINT_REACH_M and last.zone in beyond:
                return self.zones[-2]
        return self.zones[-1] if self.zones else None

    @cached_property
    def destination_from_m(self) -> float:
        """Where the front enters the destination track and starts the time to stop."""
        layout = self.layout
        if layout.zones.detected and self.destination_zone:
            return self.destination_zone.from_m
        last = self.passages[-1] if self.passages else None
        opposite = [
            origin + at_m
            for origin, step in with_origins(self.steps)
            for along_m, signal in layout.signals_on(step.way.reverse)
            if signal.main and step.from_m <= (at_m := layout.length(step.way) - along_m) <= step.to_m
        ]
        beyond = [at_m for at_m in opposite if (last.at_m if last else 0.0) <= at_m < self.length_m - 1e-6]
        return max(beyond, default=min(last.to_m, self.length_m) if last else 0.0)

    @cached_property
    def stop_timer_length_m(self) -> float:
        """The `l` of the time to stop."""
        stated = [
            self.layout.tracks[step.way.track].stop_timer_length_m or 0.0
            for origin, step in with_origins(self.steps)
            if origin + step.to_m > self.destination_from_m
        ]
        measured = self.length_m - self.destination_from_m
        if self.layout.zones.detected and self.destination_zone:
            measured = self.layout.zones.length_m(self.destination_zone.zone)
        return max(stated, default=0.0) or measured

    def switches_thrown(self, lying: dict[str, Leg]) -> list[str]:
        """Those that it needs otherwise than they lie; a switch not in `lying` lies normal."""
        switches = self.layout.switches
        return [
            name
            for name, leg in self.positions.items()
            if leg != (lying.get(name) or (switches[name].normal if name in switches else "straight"))
        ]


def _back_along_track(layout: Layout, first: Step) -> list[Turn]:
    """Back to the other direction's signal, or the buffer stop. With neither, what lies behind is throat."""
    way, from_m = first.way.reverse, layout.length(first.way) - first.from_m
    number, seen = layout.tracks[way.track].number, set()
    passed: list[Turn] = []
    while way not in seen and layout.tracks[way.track].kind == "running":
        seen.add(way)
        signals = [(at_m, False) for at_m, signal in layout.signals_on(way) if signal.main]
        signals += [
            (layout.length(way) - at_m, True) for at_m, one in layout.signals_on(way.reverse) if one.main
        ]
        if met := [(at_m, same_direction) for at_m, same_direction in signals if at_m > from_m]:
            return [] if min(met)[1] else passed
        if not layout.turns(way):
            return [] if layout.ends[layout.node_ahead(way)].kind == "line" else passed
        onward = [turn for turn in layout.turns(way) if layout.tracks[turn.way.track].kind == "running"]
        if not onward:
            return []
        passed.append(min(onward, key=lambda turn: layout.tracks[turn.way.track].number != number))
        way, from_m = passed[-1].way, -1.0
    return []


def _back_through_zone(layout: Layout, first: Step) -> list[Turn]:
    """Back over the switches of the zone, until the way forks."""
    junctions = {name for zone in layout.zones.behind(first.way, first.from_m) for name in zone.junctions}
    way = first.way.reverse
    passed: list[Turn] = []
    while junctions and (turns := layout.turns(way)) and turns[0] not in passed:
        if turns[0].junction and turns[0].junction.id not in junctions:
            break
        passed.append(turns[0])
        if len(turns) > 1:
            break
        way = turns[0].way
    return passed


def signalled(speed_kmh: float) -> float:
    """The highest speed that a signal can show and that is not above `speed_kmh`."""
    return max((step for step in SPEED_STEPS_KMH if step <= speed_kmh), default=speed_kmh)
