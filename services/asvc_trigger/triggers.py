"""The initiation points in use: the ones that the rules choose, unless a request names others."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from asvc_trigger.approaches import Approach, Approaches
from asvc_trigger.critical import CriticalPoint, Initiation, initiation_at, initiation_point
from asvc_trigger.itineraries import Itinerary
from rail_topology.routes import Route


class Choice(NamedTuple):
    """What a request names for one entry signal. With no element, the time method works alone there."""

    element: str | None
    timer_s: float = 0.0


@dataclass(frozen=True, slots=True)
class Trigger:
    approach: Approach
    point: CriticalPoint
    initiation: Initiation | None


class Triggers:
    def __init__(self, approaches: Approaches, chosen: Mapping[str, Choice] | None = None) -> None:
        self.approaches, self._chosen = approaches, chosen or {}
        self._known: dict[tuple[Approach, Route], Trigger] = {}

    def of(self, itinerary: Itinerary) -> dict[int, Trigger]:
        """By the index of each route from an entry signal."""
        found = {}
        for index, stage in itinerary.entries():
            assert stage.route.start
            key = (self.approaches.taken(stage.route.start, itinerary.ways_before(index)), stage.route)
            if key not in self._known:
                self._known[key] = self._trigger(*key)
            found[index] = self._known[key]
        return found

    @property
    def assumptions(self) -> set[str]:
        """Behind those that have been asked for."""
        said = set()
        for trigger in self._known.values():
            said.add(self.approaches.announcer(trigger.approach).assumption)
            if trigger.initiation:
                said |= {trigger.initiation.element.assumption, trigger.initiation.warning}
        return set(filter(None, said))

    def _trigger(self, approach: Approach, route: Route) -> Trigger:
        point = self.approaches.critical_point(approach, route)
        choice = self._chosen.get(approach.signal.id)
        if choice and choice.element is None:
            return Trigger(approach, point, None)
        # Where lines merge, an element that is named on one of them leaves the others to the rules.
        for element in approach.candidates if choice else ():
            if choice and element.id == choice.element:
                return Trigger(approach, point, initiation_at(point, element, choice.timer_s))
        found = initiation_point(point, approach.candidates, automatic_block=approach.automatic_block)
        return Trigger(approach, point, found)
