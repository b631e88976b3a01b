"""The trains of a time window, as far as they are in the scope."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import floor

import numpy as np

from interval_calc.capacity.scopes import Scope
from interval_calc.check.traffic import Traffic
from interval_calc.clashes import Clash, clashes
from interval_calc.timed import Event, TimedTrip, Use
from rail_topology.days import later
from rail_topology.timetable import DAY_S


@dataclass(frozen=True, eq=False)
class Passage:
    """One train's time in the scope."""

    trips: tuple[TimedTrip, ...]
    scope: Scope
    stops_before: int | None = None  # only what it does after so many stops

    @cached_property
    def uses(self) -> list[Use]:
        found = (use for trip in self.trips for uses in trip.uses.values() for use in uses)
        return [
            use for use in found if self.scope.holds(use) and self.stops_before in (None, _stops_before(use))
        ]

    @cached_property
    def begin_s(self) -> float:
        return min(use.begin_s for use in self.uses)

    @cached_property
    def event(self) -> Event:
        """Its first event there, which decides the window that it belongs to."""
        return min((use.event(use.claim.setting.needed) for use in self.uses), key=lambda event: event.time_s)

    @cached_property
    def shape(self) -> Hashable:
        """The same for trains that differ only by when they run."""
        start_s = self.event.time_s
        return tuple(
            (use.claim, round(use.begin_s - start_s, 4), round(use.end_s - start_s, 4)) for use in self.uses
        )

    @cached_property
    def in_scope(self) -> set[Use]:
        return set(self.uses)

    def clashes_with(self, other: "Passage") -> list[Clash]:
        found = (clash for pair in product(self.trips, other.trips) for clash in clashes(*pair))
        return [one for one in found if one.first in self.in_scope and one.second in other.in_scope]


def _stops_before(use: Use) -> int:
    return sum(call.stop and call.station.kind == "station" for call in use.trip.calls[: use.leg])


def passages(traffic: Traffic, scope: Scope, day: int, until_s: float) -> list[Passage]:
    """In order, of the trains in the scope from the midnight of the day with this bit to `until_s`."""
    trips: dict[tuple[int, int], list[int]] = defaultdict(list)
    occupation = traffic.occupation
    for trip, (one, _) in enumerate(occupation.trips):
        first, last = (floor(time_s / DAY_S) for time_s in (one.arrival[0], one.departure[-1]))
        for days in range(-last, floor(until_s / DAY_S) - first + 1):
            if traffic.masks[one.train] & later(day, days):
                trips[trip if scope.by_movement else one.train, days].append(trip)
    found = [
        Passage(tuple(TimedTrip(occupation, trip, days * DAY_S) for trip in listed), scope)
        for (_, days), listed in trips.items()
    ]
    if scope.by_movement:
        found = [
            replace(one, stops_before=n) for one in found for n in sorted(set(map(_stops_before, one.uses)))
        ]
    return sorted(
        (one for one in found if one.uses and 0 <= one.event.time_s < until_s), key=lambda one: one.begin_s
    )


def busiest(found: list[Passage], length_s: float) -> float:
    """The start of the earliest window of this length with the most trains, on a whole minute."""
    times = np.sort([one.event.time_s for one in found])
    starts = np.floor(times[times < DAY_S] / 60) * 60
    counts = np.searchsorted(times, starts + length_s) - np.searchsorted(times, starts)
    return float(starts[counts.argmax()]) if len(starts) else 0.0
