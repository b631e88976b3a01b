"""A train's plan as route setting sees it: its calls and its routes, laid out along one axis of metres."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from math import inf
from typing import Literal

from asvc_trigger.approaches import announcement
from rail_topology.course import Course
from rail_topology.layout import Way
from rail_topology.model import Station
from rail_topology.occupation import Occupation
from rail_topology.path_parts import NEAR_M
from rail_topology.placing import Placer
from rail_topology.routes import Route
from rail_topology.timetable import Timetable
from rail_topology.workings import Working, numbers_of, rows_of

#: `entry` leads towards the train's call at the station and `exit` away from it. `line` is not commanded.
Role = Literal["entry", "exit", "line"]


@dataclass(frozen=True, slots=True, eq=False)
class Call:
    """A call outside the topology has no station, and lies at the edge where the train enters or leaves."""

    location: str
    station: Station | None
    at_m: float
    arrival_s: float
    departure_s: float
    stop: bool
    side: Literal["before", "within", "after"] = "within"
    begins: bool = False  # the train starts or reverses here
    ends: bool = False  # it ends or reverses here

    @property
    def at_station(self) -> bool:
        return self.station is not None and self.station.kind == "station"


@dataclass(frozen=True, slots=True, eq=False)
class Stage:
    """One route of the train. `call` is the index of the call whose time governs its command."""

    route: Route
    start_m: float
    role: Role
    call: int
    visit: int  # shared by the routes that follow one another in one station
    passing: bool  # the train stops nowhere in this visit
    planned_s: float  # when the front is to pass its signal
    announced_m: float
    doubtful: bool = False

    @property
    def end_m(self) -> float:
        return self.start_m + self.route.length_m

    @property
    def by_hand(self) -> str | None:
        """Why only the dispatcher may set it."""
        if self.doubtful:
            return "The timetable's track cannot be used here, so the dispatcher must choose the route."
        if (stated := self.route.override) and (stated.consents or stated.confirmations):
            return f"{self.route.id} needs a consent or a confirmation, so only the dispatcher sets it."
        listed = self.route.layout.routes.get(self.route.id) is self.route
        if self.route.vco or not listed or "~" in self.route.id.rpartition("-")[2]:
            return f"{self.route.id} is no basic route, so only the dispatcher sets it."
        return None


@dataclass(frozen=True, slots=True)
class Part:
    """The run between two reversals, or between entering and leaving the topology."""

    course: Course
    start_m: float
    stages: range
    calls: range
    enters_s: float
    leaves_s: float


@dataclass(frozen=True, eq=False)
class Itinerary:
    working: Working
    numbers: list[str]
    source: str
    calls: list[Call] = field(default_factory=list)
    stages: list[Stage] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)

    @property
    def number(self) -> str:
        return self.numbers[0]

    @cached_property
    def length_m(self) -> float:
        return max(part.course.train.length_m for part in self.parts)

    def part_of(self, stage: int) -> Part:
        return next(part for part in self.parts if stage in part.stages)

    def ways_before(self, stage: int) -> list[Way]:
        earlier = self.stages[self.part_of(stage).stages.start : stage]
        return [way for way, _ in groupby(step.way for one in earlier for step in one.route.steps)]

    def entries(self) -> Iterator[tuple[int, Stage]]:
        """The routes from entry signals."""
        for index, stage in enumerate(self.stages):
            if stage.role == "entry" and stage.route.start and stage.route.start.kind == "entry":
                yield index, stage


def itineraries(placer: Placer, timetable: Timetable, trains: Sequence[Working]) -> list[Itinerary]:
    """One for each train that lies on the topology."""
    occupation = Occupation(placer, trains)
    found = []
    for _, trips in groupby(range(len(occupation.trips)), lambda trip: id(occupation.trips[trip].working)):
        found.append(_Layer(occupation, timetable, list(trips)).itinerary)
    return found


class _Layer:
    """Lays one train's trips end to end."""

    def __init__(self, occupation: Occupation, timetable: Timetable, trips: list[int]) -> None:
        self.occupation = occupation
        self.working = working = occupation.trips[trips[0]].working
        self.rows = rows_of(timetable, working.train)
        planned = working.plan.trips
        first_number = timetable.number[timetable.first_call[working.train] + planned[0].arrival_rows[0]]
        numbers = dict.fromkeys([timetable.labels[first_number], *numbers_of(timetable, working.train)])
        self.itinerary = Itinerary(working, list(numbers), timetable.sources[working.train])
        self.start_m, self.next_row = 0.0, 0
        for trip in trips:
            self._add(trip)
        self._outside(range(self.next_row, len(self.rows)), "after")

    def _outside(self, rows: range, side: Literal["before", "after"]) -> None:
        working = self.working
        for row in rows:
            location, stop = self.rows[row].location, self.rows[row].stop
            times = float(working.arrival[row]), float(working.departure[row])
            if self.occupation.placer.locations.station(location) is None:
                call = Call(location, None, self.start_m, *times, stop, side)
                self.itinerary.calls.append(call)

    def _add(self, trip: int) -> None:
        planned, course = self.occupation.trips[trip].planned, self.occupation.course(trip)
        calls, stages = self.itinerary.calls, self.itinerary.stages
        self._outside(range(self.next_row, planned.arrival_rows[0]), "before")
        first_call, first_stage = len(calls), len(stages)
        visits = _visits(course)
        calls += sorted(self._calls(trip, visits), key=lambda call: call.at_m)
        own = range(first_call, len(calls))
        times = self.occupation.times_at(trip, [*course.route_starts, course.length_m], leaving=True).tolist()
        for visit in visits:
            stages += self._stages(course, visit, own, times, first_stage)
        enters_s = float(self.occupation.times_at(trip, [0.0])[0])
        part = Part(course, self.start_m, range(first_stage, len(stages)), own, enters_s, times[-1])
        self.itinerary.parts.append(part)
        self.start_m += course.length_m
        self.next_row = planned.departure_rows[-1] + 1

    def _calls(self, trip: int, visits: list[range]) -> Iterator[Call]:
        """The timetable's calls, and a pass at each station that the timetable leaves out."""
        planned, course = self.occupation.trips[trip].planned, self.occupation.course(trip)
        working, last = self.working, len(course.calls) - 1
        for index, (call, place) in enumerate(zip(course.calls, course.places, strict=True)):
            arrival, departure = planned.arrival_rows[index], planned.departure_rows[index]
            yield Call(
                self.rows[arrival].location,
                call.station,
                self.start_m + place,
                float(working.arrival[arrival]),
                float(working.departure[departure]),
                call.stop,
                begins=index == 0 and course.starts,
                ends=index == last and course.ends,
            )
        for visit in visits:
            route = course.routes[visit[0]]
            if _commanded(route) and not any(call.station.id == route.station for call in course.calls):
                station, place = course.layout.stations[route.station or ""], course.route_starts[visit[-1]]
                place += course.routes[visit[0]].station_to_m * (len(visit) == 1)
                time_s = float(self.occupation.times_at(trip, [place])[0])
                yield Call(station.id, station, self.start_m + place, time_s, time_s, False)

    def _stages(
        self, course: Course, visit: range, own: range, times: list[float], first_stage: int
    ) -> Iterator[Stage]:
        calls, station = self.itinerary.calls, course.routes[visit[0]].station
        from_m = self.start_m + course.route_starts[visit[0]]
        to_m = self.start_m + course.route_starts[visit[-1]] + course.routes[visit[-1]].station_to_m
        named = [k for k in own if (there := calls[k].station) and there.id == station] or list(own)
        main = min(named, key=lambda k: max(from_m - calls[k].at_m, calls[k].at_m - to_m))
        # A halt between the entry signal and the station, or the like, times the routes next to it.
        within = sorted({main, *(k for k in own if from_m < calls[k].at_m <= to_m)})
        passing = not any(calls[k].stop for k in within)
        doubtful = any(call.doubtful and call.station.id == station for call in course.calls)
        announced_m, method = -inf, self.occupation.placer.method
        for index in visit:
            route, start_m = course.routes[index], self.start_m + course.route_starts[index]
            role: Role = "entry" if start_m < calls[main].at_m - NEAR_M else "exit"
            if role == "entry":
                call = next(k for k in within if calls[k].at_m - NEAR_M > start_m)
            else:
                call = max(k for k in within if calls[k].at_m - NEAR_M <= start_m)
            # No route is needed before the one that leads to it, however close its signal stands.
            announced_m = max(announced_m, self.start_m + announcement(course, index, method).at_m)
            role = role if _commanded(route) else "line"
            yield Stage(
                route,
                start_m,
                role,
                call,
                first_stage + visit[0],
                passing,
                times[index],
                announced_m,
                doubtful,
            )


def _commanded(route: Route) -> bool:
    """Block signals clear by themselves, and a D3 station has no signals to clear."""
    return bool(route.station and route.start and route.start.kind != "board")


def _visits(course: Course) -> list[range]:
    """The course's routes, grouped by the station that sets them."""
    keys = [route.station if _commanded(route) else None for route in course.routes]
    groups = (list(group) for _, group in groupby(range(len(keys)), keys.__getitem__))
    return [range(group[0], group[-1] + 1) for group in groups]
