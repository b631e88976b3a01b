"""One train's way over the topology in one direction: its routes and its fastest run."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

from rail_topology.berths import Call
from rail_topology.layout import Layout, path_length
from rail_topology.method import Method
from rail_topology.path_parts import NEAR_M, PathPart, limits_of, routes_of
from rail_topology.paths import Steps, behind, joined
from rail_topology.routes import Route
from rail_topology.running import KMH, Limit, Run
from rail_topology.traction import run_of
from rail_topology.trains import Train


class Announcement(NamedTuple):
    """Where the driver must see that a route is clear."""

    at_m: float
    by: str | None  # the signal there; None where the braking distance is assumed
    looked_back_to_m: float  # how much of the path the answer depends on


class Course:
    """Distances count from the start of `parts`. `calls` lie at `places`, in running order.

    A train that `starts` stands with its front at 0; any other enters as fast as permitted. One that
    `ends` goes no further than its last call, though its last route does.
    """

    def __init__(
        self,
        layout: Layout,
        train: Train,
        parts: Sequence[PathPart],
        calls: Sequence[Call],
        places: Sequence[float],
        *,
        starts: bool = False,
        ends: bool = False,
        vco: frozenset[str] = frozenset(),
    ) -> None:
        self.layout, self.train, self.parts, self.calls, self.places = layout, train, parts, calls, places
        self.starts, self.ends = starts, ends
        self.station_ids = [call.station.id for call in calls]
        self.length_m = max([sum([part.length_m for part in parts]), *places])
        self.routes: list[Route] = []
        self.route_starts: list[float] = []
        #: What other modules have worked out from this course.
        self.derived: dict[Any, Any] = {}
        for start_m, route in routes_of(layout, parts):
            if ends and self.routes and not route.start and start_m >= places[-1] - NEAR_M:
                break  # no signal marks the end of its last route
            self.routes.append(route.vco_twin if route.id in vco and route.fast_at else route)
            self.route_starts.append(start_m)

    @cached_property
    def steps(self) -> Steps:
        return joined(part.steps for part in self.parts)

    @cached_property
    def under_train(self) -> Steps:
        """What a train that starts stands on."""
        first = self.parts[0].steps[0]
        return behind(self.layout, first.way, first.from_m, self.train.length_m) if self.starts else ()

    @cached_property
    def limits(self) -> list[Limit]:
        layout, tilting = self.layout, self.train.tilting
        found = limits_of(layout, self.parts, tilting=tilting)
        tail_m = path_length(self.under_train)
        under = layout.limits_along(self.under_train, tilting=tilting)
        found += [Limit(low - tail_m, high - tail_m, kmh) for low, high, kmh in under]
        for start_m, route in zip(self.route_starts, self.routes, strict=True):
            for low, high, kmh in route.limits:
                found.append(Limit(start_m + low, start_m + high, kmh))
        return found

    @property
    def gradients(self) -> list[tuple[float, float, float]]:
        """Those that the train feels."""
        return self.layout.gradients_along(self.steps) if self.train.tractive_effort_kmh_n else []

    @cached_property
    def stops(self) -> list[float]:
        return [place for place, call in zip(self.places, self.calls, strict=True) if call.stop]

    @cached_property
    def waits(self) -> list[float]:
        return [place for call, place in enumerate(self.places) if self.waits_at(call)]

    def waits_at(self, call: int) -> bool:
        """It stands at a station, or starts or ends."""
        terminal = (call == 0 and self.starts) or (call == len(self.places) - 1 and self.ends)
        return self.calls[call].stop and (terminal or self.calls[call].station.kind == "station")

    @cached_property
    def run(self) -> Run:
        """The fastest run, with no time spent at its stops."""
        length_m = self.places[-1] if self.ends else self.length_m
        return run_of(self.train, length_m, self.limits, dict.fromkeys(self.stops, 0.0), inf, self.gradients)

    @cached_property
    def call_times(self) -> list[float]:
        return [self.run.time_at(place) for place in self.places]

    def routes_into(self, leg: int) -> range:
        """The routes that start on the way to call `leg`, or after the last call."""
        first = bisect_left(self.route_starts, self.places[leg - 1] - NEAR_M) if leg else 0
        if leg == len(self.places):
            return range(first, len(self.routes))
        return range(first, bisect_left(self.route_starts, self.places[leg] - NEAR_M))

    def route_at(self, place: float) -> int:
        return max(bisect_right(self.route_starts, place) - 1, 0)

    def route_end(self, index: int) -> float:
        return self.route_starts[index] + self.routes[index].length_m

    def announcement(self, index: int, method: Method) -> Announcement:
        """By its distant signal, else the nearest signal far enough back, else the braking distance."""
        route, signal_m = self.routes[index], self.route_starts[index]
        if route.start is None and not index:
            return Announcement(signal_m, None, signal_m)
        braking_m = route.braking_m
        found = Announcement(signal_m - braking_m, None, signal_m - braking_m)
        if route.start and route.start.kind != "board":
            found = self._distant(index) or self._signal_before(signal_m - braking_m + NEAR_M, found.at_m)
        if self.run.speed_at(found.at_m) > method.two_block_speed_kmh * KMH + 1e-9:
            # From that speed, its braking distance spreads over two blocks (SŽDC D23).
            return self._signal_before(found.at_m - NEAR_M, found.at_m - braking_m)
        return found

    def _distant(self, index: int) -> Announcement | None:
        if not index or not (distant := self.routes[index - 1].distant_signal):
            return None
        start_m = self.route_starts[index - 1]
        return Announcement(start_m + distant[0], distant[1].id, start_m)

    def _signal_before(self, place: float, otherwise_m: float) -> Announcement:
        for index in range(bisect_right(self.route_starts, place) - 1, -1, -1):
            distant = self._distant(index + 1)
            if distant and distant.at_m <= place:
                return distant
            signal, at_m = self.routes[index].start, self.route_starts[index]
            if signal.kind == "board" if signal else index:
                return Announcement(otherwise_m, None, min(at_m, otherwise_m))
            if signal:
                return Announcement(at_m, signal.id, at_m)
        return Announcement(otherwise_m, None, -inf)
