"""Trips: the calls of a train between two reversals, joined by legs; and each distinct movement, once."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from rail_topology.berths import Berths, Call
from rail_topology.blocking import movement
from rail_topology.claims import Claim, Movement
from rail_topology.course import Course
from rail_topology.layout import Layout
from rail_topology.method import Method
from rail_topology.model import Switch
from rail_topology.path_parts import NEAR_M, PathPart
from rail_topology.paths import straight_on
from rail_topology.running import KMH
from rail_topology.trains import Train


@dataclass(frozen=True, slots=True, eq=False)
class Leg(PathPart):
    """From one call to the next, or between a call and an end of the topology. Each is made once."""

    cost: float
    thrown_by_hand: tuple[Switch, ...] = ()


@dataclass(frozen=True, slots=True)
class Trip:
    """`legs[i]` leads to `calls[i]`, and one more leads away. None: the train starts or ends there."""

    train: Train
    calls: tuple[Call, ...]
    legs: tuple[Leg | None, ...]
    vco: frozenset[str] = frozenset()  # the routes that it takes as VCO

    def course(self, layout: Layout) -> Course:
        first, last = self.calls[0], self.calls[-1]
        parts: list[PathPart] = [leg for leg in self.legs if leg and leg.steps]
        if self.legs[-1] is None:
            parts.append(PathPart.of(straight_on(layout, last.way, last.at_m, signals=1)))
        places = list(accumulate(leg.length_m if leg else 0.0 for leg in self.legs[:-1]))
        starts, ends = self.legs[0] is None and first.stop, self.legs[-1] is None and last.stop
        return Course(layout, self.train, parts, self.calls, places, starts=starts, ends=ends, vco=self.vco)


class TripClaims(NamedTuple):
    claims: list[Claim]
    rows: dict[Hashable, list[int]]  # the places in `claims`, by resource


class Movements:
    """Works out each distinct movement once.

    A movement depends on a stretch of the trip around it: the signals that announce its routes, and the
    stops and limits near enough to affect its speed. Another trip that shares that stretch shares it.
    """

    def __init__(self, layout: Layout, method: Method, berths: Berths) -> None:
        self._layout, self._method, self._berths = layout, method, berths
        self._of_trip: dict[Trip, list[Movement]] = {}
        self._known: dict[Hashable, dict[Hashable, list[tuple[int, tuple[Hashable, ...], Movement]]]] = {}
        self.count = 0
        #: Trying the options for one conflict looks at the same few trips again and again.
        self.claims = lru_cache(maxsize=64)(self._claims)

    def of(self, trip: Trip) -> list[Movement]:
        """One for each leg."""
        found = self._of_trip.get(trip)
        if found is None:
            found = self._of_trip[trip] = self._work_out(trip)
        return found

    def _claims(self, trip: Trip) -> TripClaims:
        claims = [claim for one in self.of(trip) for claim in one.claims]
        rows: dict[Hashable, list[int]] = defaultdict(list)
        for row, claim in enumerate(claims):
            rows[claim.resource].append(row)
        return TripClaims(claims, dict(rows))

    def _work_out(self, trip: Trip) -> list[Movement]:
        calls = (None, *trip.calls, None)
        parts = tuple(zip(calls, trip.legs, calls[1:], strict=False))
        of_its_kind = self._known.setdefault((trip.train, trip.vco), {})
        course = None
        found = []
        for leg, part in enumerate(parts):
            known = of_its_kind.setdefault(part, [])
            for before, stretch, candidate in known:
                if before <= leg and parts[leg - before : leg - before + len(stretch)] == stretch:
                    found.append(candidate)
                    break
            else:
                course = course or trip.course(self._layout)
                found.append(movement(course, leg, self._method, self._berths))
                first, last = _legs_that_matter(course, found[-1])
                first, last = min(first, leg), max(last, leg)
                known.append((leg - first, parts[first : last + 1], found[-1]))
                self.count += 1
        return found


def _legs_that_matter(course: Course, found: Movement) -> tuple[int, int]:
    train = course.train
    speed_squared = (train.max_speed_kmh * KMH) ** 2
    if train.acceleration_ms2:
        from_m = found.from_m - train.length_m - speed_squared / (2 * train.acceleration_ms2)
    else:  # its speed may depend on everything since it last stood
        stops = (at for at, call in zip(course.places, course.calls, strict=True) if call.stop)
        from_m = max((at for at in stops if at <= found.from_m), default=0.0) - train.length_m
    to_m = found.to_m + speed_squared / (2 * train.deceleration_ms2)
    # A route's speed depends on all of its path.
    from_m = min(from_m, course.route_starts[course.route_at(from_m)])
    to_m = max(to_m, course.route_end(course.route_at(to_m)))
    return bisect_left(course.places, from_m - NEAR_M), bisect_right(course.places, to_m + NEAR_M)
