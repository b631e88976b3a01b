"""The open line before each entry signal, with its speeds and the elements that a train operates on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from asvc_trigger.critical import IDEAL_TRAIN, Candidate, CriticalPoint, Kind, LineSpeed
from rail_topology.course import Announcement, Course
from rail_topology.layout import Layout, Step, Way, path_length, with_origins
from rail_topology.method import Method, braking_distance_m
from rail_topology.model import LevelCrossing, Marker, Signal
from rail_topology.path_parts import NEAR_M, PathPart
from rail_topology.paths import Steps, behind, locate, steps_over
from rail_topology.routes import Route
from rail_topology.running import Limit

#: Lines that may merge before one entry signal.
MAX_APPROACHES = 16
#: Speeds are read this far into and beyond the previous station, straight through it.
_BEYOND_M = 6000.0
_NO_STRIKE_IN = ("crosses_only", "mechanical")
_ONE_BLOCK = Method(two_block_speed_kmh=IDEAL_TRAIN.max_speed_kmh + 1)


def announcement(course: Course, index: int, method: Method) -> Announcement:
    """As for operating intervals, but a signal's own distant serves at any speed."""
    usual = course.announcement(index, _ONE_BLOCK)
    own = usual.by and course.layout.signals[usual.by].kind == "distant"
    return usual if own else course.announcement(index, method)


class Announcer(NamedTuple):
    distance_m: float
    signal: str | None
    assumption: str | None = None


class Line(NamedTuple):
    """The open line, in running order, and the signal that bounds it at the previous station."""

    ways: tuple[Way, ...]
    length_m: float
    boundary: Signal | None = None
    station: str | None = None


@dataclass(frozen=True, eq=False)
class Approach:
    """One way up to an entry signal. Distances count back from that signal."""

    layout: Layout
    signal: Signal
    line: Line
    steps: Steps  # the line and what lies straight behind it
    detectors: dict[Way, list[tuple[float, Marker]]]

    @cached_property
    def length_m(self) -> float:
        return path_length(self.steps)

    @cached_property
    def speeds(self) -> LineSpeed:
        end_m, last = self.length_m, self.steps[-1]
        limits = [
            Limit(end_m - high, end_m - low, kmh) for low, high, kmh in self.layout.limits_along(self.steps)
        ]
        limits = [
            Limit(round(low, 6), round(high, 6), kmh) for low, high, kmh in limits if high - low > NEAR_M
        ]
        if not limits:
            return LineSpeed([Limit(0.0, 1.0, self.layout.speed_at(last.way, last.to_m))])
        starts = [*(limit.to_m for limit in limits[1:]), 0.0]  # so that rounding leaves no gap
        return LineSpeed([limit._replace(from_m=start) for limit, start in zip(limits, starts, strict=True)])

    @cached_property
    def automatic_block(self) -> bool:
        """As the tracks state it; where they do not, two block signals or more mean automatic block."""
        stated = [block for way in self.line.ways if (block := self.layout.tracks[way.track].block)]
        return stated[-1] == "automatic" if stated else len(self._block_signals) > 1

    @cached_property
    def candidates(self) -> list[Candidate]:
        """Nearest first."""
        kind: Kind = "block_boundary" if self.automatic_block else "block_post"
        found = [Candidate(signal.id, distance_m, kind) for distance_m, signal in self._block_signals]
        if self.automatic_block and self.line.boundary:
            found.append(Candidate(self.line.boundary.id, self.line.length_m, kind))
        for origin_m, step in self._on_line():
            if step.turn and step.turn.junction and origin_m < self.line.length_m - NEAR_M:
                found.append(Candidate(step.turn.junction.id, origin_m, "switch"))
            for along_m, detector in self.detectors.get(step.way, ()):
                named = detector.id in self._strike_in_detectors
                found.append(Candidate(detector.id, origin_m - along_m, "strike_in" if named else "detector"))
            for along_m, crossing in self.layout.crossings_on(step.way):
                if self._holds(origin_m - along_m):
                    found += self._strike_in(crossing, origin_m - along_m)
        return sorted((one for one in found if self._holds(one.distance_m)), key=lambda one: one.distance_m)

    def place(self, distance_m: float) -> tuple[Way, float] | None:
        """None beyond the end of the topology."""
        return locate(self.steps, self.length_m - distance_m) if distance_m <= self.length_m else None

    def announcer(self, method: Method) -> Announcer:
        """The signal that announces it, and any assumption behind that."""
        course = Course(self.layout, IDEAL_TRAIN, [PathPart.of(self.steps)], (), ())
        last, name = self.steps[-1], self.signal.id
        # The course ends at the signal, so the route that starts there is added.
        course.routes.append(
            Route(self.layout, name, "train", self.signal, None, (last._replace(from_m=last.to_m),))
        )
        course.route_starts.append(self.length_m)
        index = len(course.routes) - 1
        found, usual = announcement(course, index, method), course.announcement(index, _ONE_BLOCK)
        said = None
        if found.by is None:
            braking_m = braking_distance_m(self.layout.speed_at(last.way, last.to_m))
            said = (
                f"No signal announces {name} early enough; the braking distance, {braking_m:g} m, stands in."
            )
        elif found != usual:
            said = f"Trains approach {name} at over {method.two_block_speed_kmh:g} km/h, so it counts as "
            said += f"announced one block earlier, at {found.by}."
        return Announcer(self.length_m - found.at_m, found.by, said)

    def _on_line(self) -> Iterator[tuple[float, Step]]:
        """The line's steps, each with the distance at which its way begins."""
        placed = [(self.length_m - origin, step) for origin, step in with_origins(self.steps)]
        yield from placed[-len(self.line.ways) :]

    def _holds(self, distance_m: float) -> bool:
        return NEAR_M < distance_m <= self.line.length_m + NEAR_M

    @cached_property
    def _block_signals(self) -> list[tuple[float, Signal]]:
        return [
            (origin_m - along_m, signal)
            for origin_m, step in self._on_line()
            for along_m, signal in self.layout.signals_on(step.way)
            if signal.kind == "block" and self._holds(origin_m - along_m)
        ]

    @cached_property
    def _strike_in_detectors(self) -> set[str]:
        return {name for one in self.layout.topology.level_crossings for name in one.strike_in_detectors}

    def _strike_in(self, crossing: LevelCrossing, distance_m: float) -> list[Candidate]:
        """Never further out than the true one, so a command from it is never later than promised."""
        if crossing.strike_in_detectors or crossing.equipment in _NO_STRIKE_IN:
            return []
        if crossing.approach_time_s is None:
            said = f"{crossing.id} states no strike-in or approach time, so the road itself stands in for it."
            return [Candidate(crossing.id, distance_m, "strike_in", said)]
        far_m = min(self.speeds.before(distance_m, crossing.approach_time_s), self.line.length_m)
        said = (
            f"The strike-in of {crossing.id} is put {crossing.approach_time_s:g} s before it at line speed."
        )
        return [Candidate(crossing.id, far_m, "strike_in", said)]


class Setting(NamedTuple):
    """`switches` are thrown in the least favourable case: the last train left each the other way."""

    switches: int
    setting_s: float
    signal_delay_s: float
    crossing: str | None


def setting_of(route: Route, method: Method, thrown: int | None = None) -> Setting:
    stated = route.override.switches_thrown if route.override else None
    switches = stated if stated is not None else len(route.positions) if thrown is None else thrown
    delays = [(one.signal_delay_s, one.id) for _, one in route.level_crossings if one.signal_delay_s]
    own = method.at(route.layout.stations.get(route.station or ""))
    return Setting(switches, own.setting_s(switches, vco=route.vco), *max(delays, default=(0.0, None)))


class Approaches:
    """Those of a whole layout, each worked out once."""

    def __init__(self, layout: Layout, method: Method) -> None:
        self.layout, self.method = layout, method
        self._detectors = layout.index_both_ways((one, one) for one in layout.topology.detectors)
        self._to: dict[str, list[Approach]] = {}
        self._announcers: dict[Approach, Announcer] = {}
        #: Entry signals before which more lines merge than are followed.
        self.bounded: set[str] = set()

    def to(self, signal: Signal) -> list[Approach]:
        """The straight one first."""
        if signal.id not in self._to:
            self._to[signal.id] = [self._approach(signal, line) for line in self._lines(signal)]
        return self._to[signal.id]

    def taken(self, signal: Signal, ways: Sequence[Way]) -> Approach:
        """The one that a train runs over, given its ways up to the signal."""

        def shared(approach: Approach) -> int:
            pairs = zip(reversed(approach.line.ways), reversed(ways), strict=False)
            return sum(one == other for one, other in pairs)

        return max(self.to(signal), key=shared)

    def announcer(self, approach: Approach) -> Announcer:
        if approach not in self._announcers:
            self._announcers[approach] = approach.announcer(self.method)
        return self._announcers[approach]

    def critical_point(self, approach: Approach, route: Route) -> CriticalPoint:
        setting, distant_m = setting_of(route, self.method), self.announcer(approach).distance_m
        return CriticalPoint(
            approach.speeds, distant_m, setting.setting_s, setting.signal_delay_s, self.method.sighting_s
        )

    def _approach(self, signal: Signal, line: Line) -> Approach:
        layout = self.layout
        before = [step.way for step in behind(layout, line.ways[0], 0.0, _BEYOND_M)]
        at_m = layout.place(signal, signal.direction)[1]
        steps = steps_over(layout, [*before[:-1], *line.ways], 0.0, at_m)
        return Approach(layout, signal, line, steps, self._detectors)

    def _lines(self, signal: Signal) -> Iterator[Line]:
        """Back from the signal to the previous station, along each line that merges on the way."""
        layout = self.layout
        way, at_m = layout.place(signal, signal.direction)
        waiting: list[tuple[tuple[Way, ...], float]] = [((way,), at_m)]
        count = 1
        while waiting:
            ways, start_m = waiting.pop()  # start_m: the distance at which the first of them begins
            if bound := self._boundary(ways[0], start_m, signal):
                distance_m, other = bound
                entry = other if other.kind == "entry" else None
                yield Line(ways, distance_m, entry, other.station or layout.tracks[other.track].station)
                continue
            earlier = [turn.way.reverse for turn in layout.turns(ways[0].reverse)]
            onward = [one for one in earlier if one not in ways and self._is_line(one, ways[0], signal)]
            if not onward:
                owners = (layout.tracks[one.track].station for one in earlier)
                yield Line(ways, start_m, None, next(filter(None, owners), None))
            if count + len(onward) - 1 > MAX_APPROACHES:
                self.bounded.add(signal.id)
                onward = onward[:1]
            count += max(len(onward) - 1, 0)
            waiting += [((one, *ways), start_m + layout.length(one)) for one in reversed(onward)]

    def _is_line(self, way: Way, after: Way, signal: Signal) -> bool:
        """An entry signal may stand on a piece of its station's own track, which the line then follows."""
        track = self.layout.tracks[way.track]
        own = self.layout.tracks[after.track].kind != "line" and track.station in (None, signal.station)
        return track.kind == "line" or (own and track.kind in ("running", "connecting"))

    def _boundary(self, way: Way, start_m: float, signal: Signal) -> tuple[float, Signal] | None:
        """The nearest signal on this way that belongs to the previous station."""
        layout = self.layout
        facing = [
            (start_m - layout.length(way) + along_m, other)
            for along_m, other in layout.signals_on(way.reverse)
            if other.kind in ("entry", "board")
        ]
        leaving = [
            (start_m - along_m, other)
            for along_m, other in layout.signals_on(way)
            if other.main and other.kind != "block" and other is not signal
        ]
        return min(
            (row for row in (*facing, *leaving) if row[0] > NEAR_M), key=lambda row: row[0], default=None
        )
