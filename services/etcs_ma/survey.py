"""The facts of a signal, read from a topology."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush

from etcs_ma.hazards import Hazard, HazardKind, metres
from etcs_ma.release import SignalFacts
from etcs_ma.rule_set import ReleaseRules
from rail_topology.layout import Layout, Way, with_origins
from rail_topology.model import Diamond, Signal, Switch, Topology
from rail_topology.routes import Passage, Route

_TRAIN_TRACKS = ("line", "running", "connecting")


def ways_within(layout: Layout, way: Way, along_m: float, reach_m: float) -> Iterator[tuple[float, Way]]:
    """Each way that can be reached from here, however switches lie, with the least distance to its start."""
    waiting, seen = [(-along_m, False, way)], set()
    while waiting:
        origin_m, turned, way = heappop(waiting)
        if (way, turned) not in seen and origin_m <= reach_m:
            seen.add((way, turned))
            yield origin_m, way
            for turn in layout.turns(way):
                heappush(waiting, (metres(origin_m + layout.length(way)), True, turn.way))


class Survey:
    """Get it with `Survey.of`, so that a stored topology is indexed once."""

    def __init__(self, topology: Topology) -> None:
        layout = self.layout = Layout.of(topology)
        self._arriving: dict[str, list[Route]] = defaultdict(list)
        self._passing: dict[str, list[tuple[Route, Passage]]] = defaultdict(list)
        for signal in topology.signals:
            for route in layout.routes.starting_at(signal):
                if route.end:
                    self._arriving[route.end.id].append(route)
                for passage in route.passages:
                    self._passing[passage.junction.id].append((route, passage))
        junctions: list[Switch | Diamond] = [*topology.switches, *topology.diamonds]
        self._longest_fouling_m = max((junction.fouling_m for junction in junctions), default=0.0)
        self._platforms = layout.index_ranges(topology.platforms)
        self._stops = layout.index_both_ways((stop, stop) for stop in topology.stops)

    @classmethod
    def of(cls, topology: Topology) -> "Survey":
        if cls not in topology.derived:
            topology.derived[cls] = cls(topology)
        return topology.derived[cls]

    def facts(self, signal: Signal, rules: ReleaseRules) -> tuple[SignalFacts, list[str]]:
        """With what had to be assumed."""
        assumptions: list[str] = []
        if signal.kind == "exit" or signal.kind == "route":
            facts = SignalFacts(
                signal_kind=signal.kind,
                hazards=self._hazards(signal, rules, assumptions),
                train_route_ends_here=signal.id in self._arriving,
                track_length_m=self._track_length(signal),
                platform_end_m=self._platform_end(
                    signal, rules.platform_reach_m + rules.shift_m, halts=False
                ),
            )
        elif signal.kind == "entry":
            halt_end_m = self._platform_end(signal, rules.halt_reach_m, halts=True)
            facts = SignalFacts(signal_kind="entry", halt_end_m=halt_end_m)
        else:
            facts = SignalFacts(signal_kind="board" if signal.kind == "board" else "block")
        return facts, assumptions

    def _hazards(self, signal: Signal, rules: ReleaseRules, assumptions: list[str]) -> tuple[Hazard, ...]:
        layout, reach_m = self.layout, max(rules.search_m, rules.full_path_m)
        start = layout.place(signal, signal.direction)
        found: list[Hazard] = []
        for origin_m, way in ways_within(layout, *start, reach_m + self._longest_fouling_m):
            found += [
                Hazard(kind=kind, distance_m=metres(origin_m + along_m), id=name)
                for along_m, kind, name in self._beside(way, signal)
                if metres(origin_m + along_m) >= 0
            ]
            found += self._at_node(way, metres(origin_m + layout.length(way)), rules, assumptions)
        # What is reached by several paths counts by the shortest; a switch may be fouled from either leg.
        nearest: dict[tuple[object, ...], Hazard] = {}
        for hazard in sorted(found, key=lambda each: each.distance_m):
            if hazard.distance_m <= reach_m:
                nearest.setdefault((hazard.kind, hazard.id, hazard.route_speed_kmh, hazard.routes), hazard)
        return tuple(nearest.values())

    def _beside(self, way: Way, start: Signal) -> Iterator[tuple[float, HazardKind, str]]:
        layout = self.layout
        yield from ((at_m, "level_crossing", crossing.id) for at_m, crossing in layout.crossings_on(way))
        yield from ((at_m, "derailer", derailer.id) for at_m, derailer in layout.derailers_on(way))
        for at_m, signal in layout.signals_on(way):
            if signal.kind != "distant" and signal is not start:
                yield at_m, "main_signal" if signal.main else "shunting_signal", signal.id
        for at_m, signal in layout.signals_on(way.reverse):
            if signal.kind != "distant":
                kind: HazardKind = "opposing_main_signal" if signal.main else "shunting_signal"
                yield layout.length(way) - at_m, kind, signal.id

    def _at_node(
        self, way: Way, node_m: float, rules: ReleaseRules, assumptions: list[str]
    ) -> Iterator[Hazard]:
        turns = self.layout.turns(way)
        if not turns:
            end = self.layout.ends[self.layout.node_ahead(way)]
            kind: HazardKind = "end_of_data" if end.kind == "line" else end.kind
            rated_kmh = end.rated_speed_kmh if kind == "dynamic_buffer_stop" else None
            yield Hazard(kind=kind, distance_m=node_m, id=end.id, rated_speed_kmh=rated_kmh)
        elif junction := turns[0].junction:
            if turns[0].facing:
                yield Hazard(kind="facing_switch", distance_m=node_m, id=junction.id)
                return
            distance_m = metres(node_m - junction.fouling_m)
            if distance_m < 0:
                assumptions.append(
                    f"The signal stands {-distance_m:g} m past the fouling point of {junction.id}, "
                    "which is counted as 0 m away."
                )
            yield self._fouling_point(junction, way, max(distance_m, 0.0), rules, assumptions)

    def _fouling_point(
        self,
        junction: Switch | Diamond,
        way: Way,
        distance_m: float,
        rules: ReleaseRules,
        assumptions: list[str],
    ) -> Hazard:
        """It endangers the routes that pass the junction without using the track that we come on."""
        speeds = {
            route.id: self._speed_over(route, passage)
            for route, passage in self._passing.get(junction.id, ())
            if passage.approach != way and passage.turn.way != way.reverse
        }
        fastest_kmh = max(speeds.values(), default=None)
        if fastest_kmh is None and (fastest_kmh := self._unsignalled_speed(junction, way)):
            assumptions.append(
                f"No train route is known over the other side of {junction.id}, but trains may use that "
                f"track; they are taken to pass at {fastest_kmh:g} km/h."
            )
        fast = [name for name, speed_kmh in speeds.items() if speed_kmh > rules.slow_route_kmh]
        return Hazard(
            kind="fouling_point",
            distance_m=distance_m,
            id=junction.id,
            route_speed_kmh=fastest_kmh,
            routes=tuple(sorted(fast or speeds)),
            shunting_only=fastest_kmh is None,
        )

    def _speed_over(self, route: Route, passage: Passage) -> float:
        signalled = [kmh for low, high, kmh in route.limits if low <= passage.at_m <= high]
        limit_kmh = min(signalled, default=passage.turn.speed_kmh)
        return self._speed_between(passage.approach, passage.turn.way, limit_kmh)

    def _speed_between(self, approach: Way, onward: Way, limit_kmh: float | None) -> float:
        """Of the fastest class of train, tilting ones included."""
        before, after = self.layout.limits(approach, tilting=True), self.layout.limits(onward, tilting=True)
        track_kmh = min(before[-1].speed_kmh, after[0].speed_kmh)
        return min(track_kmh, limit_kmh or track_kmh)

    def _unsignalled_speed(self, junction: Switch | Diamond, way: Way) -> float | None:
        layout = self.layout
        return max(
            (
                self._speed_between(out.reverse, turn.way, turn.speed_kmh)
                for out in layout.leaving[junction.id]
                for turn in layout.turns(out.reverse)
                if way.reverse not in (out, turn.way)
                and all(layout.tracks[each.track].kind in _TRAIN_TRACKS for each in (out, turn.way))
            ),
            default=None,
        )

    def _track_length(self, signal: Signal) -> float | None:
        """The stated useful length, else back to the signal for the other direction or to a fouling point."""
        layout = self.layout
        lengths = []
        for route in self._arriving.get(signal.id, ()):
            opposite = [
                origin + at_m
                for origin, step in with_origins(route.steps)
                for along_m, other in layout.signals_on(step.way.reverse)
                if other.kind in ("exit", "route")
                and step.from_m <= (at_m := layout.length(step.way) - along_m) <= step.to_m
                and metres(route.length_m - origin - at_m) > 0
            ]
            clear_m = max(opposite, default=route.passages[-1].to_m if route.passages else 0.0)
            lengths.append(max(0.0, metres(route.length_m - clear_m)))
        return layout.tracks[signal.track].useful_length_m or max(lengths, default=None)

    def _platform_end(self, signal: Signal, reach_m: float, *, halts: bool) -> float | None:
        """Back from the signal. A stopping place stands in for the end of its platform."""
        layout = self.layout
        way, _ = layout.place(signal, signal.direction)
        ends: list[tuple[float, str | None]] = []
        for origin_m, back in ways_within(
            layout, way.reverse, layout.along(way.reverse, signal.at_m), reach_m
        ):
            ends += [
                (max(0.0, metres(origin_m + near_m)), platform.station)
                for near_m, far_m, platform in self._platforms.get(back, ())
                if metres(origin_m + far_m) > 0
            ]
            ends += [
                (metres(origin_m + at_m), stop.station)
                for at_m, stop in self._stops.get(back, ())
                if stop.direction != back.direction and metres(origin_m + at_m) >= 0
            ]
        if halts:
            ends = [end for end in ends if end[1] is None or layout.stations[end[1]].kind == "halt"]
        return min((end_m for end_m, _ in ends if end_m <= reach_m), default=None)
