"""What is known of one train: where it has been, what it holds, and when it is now expected."""

from dataclasses import dataclass, field
from math import inf
from typing import Literal, NamedTuple

from asvc_trigger.itineraries import Itinerary
from asvc_trigger.method import AsvcMethod
from asvc_trigger.triggers import Trigger
from rail_topology.path_parts import NEAR_M
from rail_topology.route_setting import SetRoute

Status = Literal["commanded", "set", "set_by_hand", "failed", "cancelled", "released"]
LOCKING: tuple[Status, ...] = ("commanded", "set", "set_by_hand", "released")

#: A train that has arrived at a signal has not passed it.
SHORT_OF_M = 0.01
#: Longer than any time to stop.
STOOD_LONG_S = 1e12


class Report(NamedTuple):
    """The last word on a route, and the time of the first."""

    status: Status
    since_s: float


class Forecast(NamedTuple):
    arrival_s: float
    departure_s: float


@dataclass(eq=False)
class Progress:
    """Every note only adds knowledge, so their order and repetition do not matter."""

    itinerary: Itinerary
    triggers: dict[int, Trigger]
    routes: dict[int, Report] = field(default_factory=dict)
    arrivals: dict[int, float] = field(default_factory=dict)
    departures: dict[int, float] = field(default_factory=dict)
    front_m: float = -inf
    tail_m: float = -inf
    heard_s: float = -inf
    gone: bool = False
    _sightings: list[tuple[float, float]] = field(default_factory=list)

    @property
    def key(self) -> tuple[int, float]:
        """Breaks ties between trains the same way every time."""
        return self.itinerary.working.train, self.itinerary.calls[0].departure_s

    # Taking note

    def see(self, front_m: float, time_s: float) -> None:
        self._sightings.append((front_m, time_s))
        self.front_m = max(self.front_m, front_m)

    def clear(self, tail_m: float) -> None:
        self.tail_m = max(self.tail_m, tail_m)

    def arrive(self, index: int, time_s: float) -> None:
        call = self.itinerary.calls[index]
        self.arrivals[index] = time_s
        if call.side != "within":
            self.clear(call.at_m + NEAR_M)
        elif call.begins and self.itinerary.stages[self._first_stage(call.at_m)].role == "line":
            self.see(call.at_m, time_s)
        else:
            self.see(call.at_m - SHORT_OF_M, time_s)
            self.clear(call.at_m - self.itinerary.length_m)

    def depart(self, index: int, time_s: float) -> None:
        calls = self.itinerary.calls
        call = calls[index]
        self.departures[index] = time_s
        if call.side == "within":
            exits = (one for one in self.itinerary.stages if one.call == index and one.role == "exit")
            self.see(next((one.start_m for one in exits), call.at_m), time_s)  # it had a clear signal
            self.clear(call.at_m - self.itinerary.length_m)
            return
        self.clear(call.at_m + NEAR_M)
        if call.side == "before" and calls[index + 1].side == "within":
            self.front_m = max(self.front_m, call.at_m)  # it has taken the line, though it is not seen yet

    def _first_stage(self, at_m: float) -> int:
        stages = self.itinerary.stages
        return next((i for i, one in enumerate(stages) if one.start_m >= at_m - NEAR_M), len(stages) - 1)

    # Asking

    def reached_s(self, at_m: float) -> float | None:
        """When it was first seen there or beyond, so that a lost report only delays what it triggers."""
        return min((time_s for seen_m, time_s in self._sightings if seen_m >= at_m - NEAR_M), default=None)

    def entered(self, index: int) -> bool:
        start_m = self.itinerary.stages[index].start_m
        return start_m <= self.front_m + NEAR_M or start_m + 2 * NEAR_M < self.tail_m

    def done(self, index: int) -> bool:
        """The route needs no command: it has had one, or the train is past its signal."""
        report = self.routes.get(index)
        return (report is not None and report.status in LOCKING) or self.entered(index)

    def done_since_s(self, index: int) -> float:
        report = self.routes.get(index)
        if report and report.status in LOCKING:
            return report.since_s
        reached_s = self.reached_s(self.itinerary.stages[index].start_m)
        return -inf if reached_s is None else reached_s

    def pending(self) -> list[int]:
        """The routes still to be commanded, in running order."""
        stages = self.itinerary.stages
        return [
            i for i, one in enumerate(stages) if one.role != "line" and not self.gone and not self.done(i)
        ]

    def previous(self, index: int) -> int | None:
        stages = self.itinerary.stages
        return next((i for i in range(index - 1, -1, -1) if stages[i].role != "line"), None)

    def held(self, now_s: float) -> list[SetRoute]:
        """Its routes from the tail on, and the line up to the next station. They stand for the train too."""
        found: list[SetRoute] = []
        on_its_way = False
        for index, stage in enumerate(() if self.gone else self.itinerary.stages):
            route = stage.route
            on_its_way = self.done(index) or (on_its_way and stage.role == "line" and not route.station)
            if on_its_way and stage.end_m > self.tail_m:
                since_s = self.reached_s(stage.start_m + route.destination_from_m)
                stood_s = (
                    STOOD_LONG_S if route.start is None else None if since_s is None else now_s - since_s
                )
                found.append(SetRoute(route, stood_s, max(self.tail_m - stage.start_m, -1.0)))
        return found

    def forecast(self, method: AsvcMethod, now_s: float) -> dict[int, Forecast]:
        """The plan, moved by the reports. A dwell takes up delay, and no train leaves a station early."""
        exits = {
            stage.call: report.since_s
            for index, report in sorted(self.routes.items(), reverse=True)
            if (stage := self.itinerary.stages[index]).role == "exit" and report.status in LOCKING
        }
        found, shift_s, parts = {}, 0.0, self.itinerary.parts
        for index in range(
            min([parts[0].calls.start, *self.arrivals, *self.departures]), parts[-1].calls.stop
        ):
            call = self.itinerary.calls[index]
            arrival_s = self.arrivals.get(index, call.arrival_s + shift_s)
            dwell_s = call.departure_s - call.arrival_s
            departure_s = arrival_s + dwell_s
            if call.stop:
                ready_s = max(call.departure_s, arrival_s + min(dwell_s, method.short_dwell_s))
                departure_s = ready_s if call.at_station else min(ready_s, departure_s)
            departure_s = self.departures.get(index, departure_s)
            found[index] = Forecast(arrival_s, departure_s)
            if index not in self.departures and call.at_station and self.front_m <= call.at_m + NEAR_M:
                # It is known not to have left yet, which moves all that follows.
                standing = index in self.arrivals and call.stop
                departure_s = max(departure_s, exits.get(index, -inf), now_s if standing else -inf)
            shift_s = departure_s - call.departure_s
        return found
