"""What a caller reports, and the names in it."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from asvc_trigger.control.progress import Progress
from asvc_trigger.itineraries import Itinerary
from rail_topology.errors import unknown
from rail_topology.layout import Layout, with_origins
from rail_topology.locations import Locations
from rail_topology.model import Station
from rail_topology.routes import Route

#: Each kind, with the fields that it needs and those that it may have.
KINDS = {
    "departure": (("train", "station"), ()),
    "arrival": (("train", "station"), ()),
    "element_occupied": (("train", "element"), ()),
    "train_left": (("train",), ()),
    "commanded": (("train", "route"), ()),
    "route_set": (("train", "route"), ()),
    "route_failed": (("train", "route"), ()),
    "route_set_by_hand": (("route",), ("train",)),
    "route_cancelled": (("route",), ("train",)),
    "route_released": (("route",), ("train",)),
    "criterion_set": (("train",), ("route", "station")),
    "criterion_cleared": (("train",), ("route", "station")),
    "asvc_off": ((), ("train", "station")),
    "asvc_on": ((), ("train", "station")),
    "track_occupied": (("element",), ()),
    "track_cleared": (("element",), ()),
}
#: Looking for the nearest valid name is slow, so only this many unknown ones get a suggestion.
_SUGGESTIONS = 50


class Event(NamedTuple):
    """ "" stands for a name that is not given, so that events sort."""

    time_s: float
    kind: str
    train: str = ""
    station: str = ""
    route: str = ""
    element: str = ""
    reported_s: tuple[float, ...] = ()  # when it was typed in, if that is given

    @property
    def known_s(self) -> float:
        return self.reported_s[0] if self.reported_s else self.time_s


class UnusedError(Exception):
    """An event cannot be used. It is reported, and the others still count."""

    def __init__(self, problem: str, name: str, detail: str) -> None:
        super().__init__(detail)
        self.problem, self.name, self.detail = problem, name, detail


class Mark(NamedTuple):
    """A place on a train's way. An assumed strike-in may lie further back, so it does not place the tail."""

    at_m: float
    planned_s: float
    exact: bool = True


class Names:
    """Finds what an event names, or raises `UnusedError`."""

    def __init__(self, layout: Layout, plans: Sequence[Itinerary]) -> None:
        self.layout, self.locations = layout, Locations.of(layout)
        self._plans: dict[str, list[Itinerary]] = defaultdict(list)
        for plan in plans:
            for number in plan.numbers:
                self._plans[number].append(plan)
        self._said: dict[tuple[str, str], str] = {}
        self._marks: dict[Progress, dict[str, list[Mark]]] = {}
        self._detectors = layout.index_both_ways((one, one) for one in layout.topology.detectors)

    def _unknown(self, what: str, name: str, known: Collection[str], problem: str = "") -> UnusedError:
        if (what, name) not in self._said:
            self._said[what, name] = unknown(what, name, known if len(self._said) < _SUGGESTIONS else ())
        return UnusedError(problem or f"unknown_{what}", name, self._said[what, name])

    def plan(self, event: Event) -> Itinerary:
        """Of several trains with one number, such as yesterday's and today's, the one nearest in time."""
        if event.train not in self._plans:
            raise self._unknown("train", event.train, self._plans)

        def apart_s(plan: Itinerary) -> float:
            return max(plan.calls[0].arrival_s - event.time_s, event.time_s - plan.calls[-1].departure_s)

        return min(self._plans[event.train], key=apart_s)

    def station(self, event: Event) -> Station:
        station = self.locations.station(event.station)
        if station is None:
            raise self._unknown("station", event.station, self.locations.names)
        return station

    def route(self, event: Event) -> Route:
        route = self.layout.routes.get(event.route)
        if route is None:
            raise self._unknown("route", event.route, self._route_ids)
        return route

    def track(self, event: Event) -> str:
        if event.element not in self.layout.tracks:
            raise self._unknown("track", event.element, self.layout.tracks, "unknown_element")
        return event.element

    def call(self, train: Progress, event: Event) -> int:
        """A reversal is two calls: the train arrives at the first and leaves from the second."""
        calls, station = train.itinerary.calls, self.locations.station(event.station)
        leaving = event.kind == "departure"
        named = [
            (call.ends if leaving else call.begins, abs(call.departure_s - event.time_s), index)
            for index, call in enumerate(calls)
            if (call.station is station if station else call.location == event.station)
        ]
        if named:
            return min(named)[-1]
        if station is None and not self.locations.ends_towards(event.station):
            raise self._unknown("station", event.station, self.locations.names)
        raise UnusedError(
            "not_on_path", event.station, f'train {event.train} has no call at "{event.station}"'
        )

    def mark(self, train: Progress, event: Event) -> Mark:
        if train not in self._marks:
            self._marks[train] = self._find_marks(train)
        if marks := self._marks[train].get(event.element):
            return min(marks, key=lambda mark: abs(mark.planned_s - event.time_s))
        if event.element not in self._elements:
            raise self._unknown("element", event.element, self._elements)
        said = f'"{event.element}" does not show where train {event.train} is: it is not operated on its way'
        raise UnusedError("not_on_path", event.element, said)

    def _find_marks(self, train: Progress) -> dict[str, list[Mark]]:
        """Tracks, detectors and signals may share an id. The elements of an approach come first."""
        stages = train.itinerary.stages
        found: dict[str, list[Mark]] = defaultdict(list)
        for index, trigger in train.triggers.items():
            for one in trigger.approach.candidates:
                at_m = stages[index].start_m - one.distance_m
                found[one.id].append(Mark(at_m, stages[index].planned_s, one.assumption is None))
        listed = set(found)
        for stage in stages:
            for name, at_m in self._along(stage.route):
                if name not in listed:
                    found[name].append(Mark(stage.start_m + at_m, stage.planned_s))
        for name in found.keys() & self.layout.tracks.keys() - listed:
            found[name] = [min(found[name])]  # a track runs through several routes, and is entered once
        return found

    def _along(self, route: Route) -> Iterator[tuple[str, float]]:
        layout = self.layout
        yield from ((way.junction.id, way.at_m) for way in route.passages)
        for origin, step in with_origins(route.steps):
            yield step.way.track, origin + step.from_m
            for along_m, element in (*layout.signals_on(step.way), *self._detectors.get(step.way, ())):
                if step.from_m <= along_m <= step.to_m:
                    yield element.id, origin + along_m

    @cached_property
    def _elements(self) -> dict[str, None]:
        layout, topology = self.layout, self.layout.topology
        others = [*(one.id for one in topology.detectors), *(one.id for one in topology.level_crossings)]
        return dict.fromkeys([*layout.signals, *layout.switches, *layout.diamonds, *others, *layout.tracks])

    @cached_property
    def _route_ids(self) -> list[str]:
        return [route.id for route in self.layout.routes.all]
