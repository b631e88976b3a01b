"""How much of a time window its trains need: with protective distances, with VCO, and with trap switches."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import floor
from typing import Any

import numpy as np

from interval_calc import explanation
from interval_calc.capacity.compression import critical_chain, cycle_time_s
from interval_calc.capacity.scopes import Scope
from interval_calc.check.traffic import Traffic
from interval_calc.clashes import Clash, clashes
from interval_calc.explanation import clock, seconds
from interval_calc.timed import Event, TimedTrip, Use, time_lost_s
from rail_topology.days import later
from rail_topology.errors import InputError
from rail_topology.exclusions import EXPOSED, THREAT
from rail_topology.timetable import DAY_S
from rail_topology.workings import Adjustment

MAX_TRAINS = 600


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
    def in_scope(self) -> set[int]:
        return set(map(id, self.uses))

    def clashes_with(self, other: "Passage") -> list[Clash]:
        found = (clash for pair in product(self.trips, other.trips) for clash in clashes(*pair))
        return [one for one in found if id(one.first) in self.in_scope and id(one.second) in other.in_scope]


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


class Compression:
    def __init__(
        self, traffic: Traffic, trains: list[Passage], window_s: float, limit_percent: float
    ) -> None:
        if len(trains) > MAX_TRAINS:
            raise InputError.at(
                "",
                f"{len(trains)} trains are too many to compress (at most {MAX_TRAINS}); narrow the "
                "window or the scope",
            )
        self._traffic, self._trains, self._window_s, self._limit = traffic, trains, window_s, limit_percent
        self._clashes: dict[tuple[Passage, Passage], list[Clash]] = {}
        uses = [use for train in trains for use in train.uses if use.claim.rule == "protective_distance"]
        threatened = {use.claim.resource for use in uses if use.claim.side == THREAT}
        self._exposed = [
            use for use in uses if use.claim.side == EXPOSED and use.claim.resource in threatened
        ]

    def with_ov(self) -> dict[str, Any]:
        return self._compress(self._trains)

    def with_vco(self) -> dict[str, Any]:
        """Each train takes VCO wherever a train of the window threatens its route."""
        routes = defaultdict(set)
        for use in self._exposed:
            routes[use.trip].add(explanation.route_id(use) or "")
        trains, lost_s = [], 0.0
        for train in self._trains:
            if vco := frozenset().union(*(routes[trip] for trip in train.trips)):
                own = train.trips[0].working
                changed = self._traffic.changed(own.train, Adjustment(vco=vco))
                trips = tuple(
                    TimedTrip(changed, own.plan.trips.index(one.planned), one.shift_s) for one in train.trips
                )
                lost_s += sum(map(time_lost_s, train.trips, trips))
                train = replace(train, trips=trips)
            trains.append(train)
        return self._compress(trains) | {"running_time_lost_s": seconds(lost_s)}

    def with_traps(self) -> dict[str, Any]:
        """A trap switch, coupled with each threatened switch, removes its protective distance."""
        switches = {use.claim.element for use in self._exposed}
        return self._compress(self._trains, switches) | {"trap_switches_at": sorted(switches)}

    def _separation(
        self, ahead: Passage, behind: Passage, traps: set[str] | None
    ) -> tuple[float, Clash | None]:
        """Between their events."""
        if (ahead, behind) not in self._clashes:
            self._clashes[ahead, behind] = ahead.clashes_with(behind)

        def needed_s(clash: Clash) -> float:
            setting = clash.second.claim.setting
            thrown = traps.intersection(setting.switches_thrown(clash.first.claim.setting)) if traps else ()
            return clash.shortfall_s + setting.switch_s * len(thrown)

        found = [
            one for one in self._clashes[ahead, behind] if traps is None or one.kind != "protective_distance"
        ]
        clash = max(found, key=lambda one: round(needed_s(one), 6), default=None)
        return (
            (needed_s(clash) + behind.event.time_s - ahead.event.time_s, clash) if clash else (-np.inf, None)
        )

    def _compress(self, trains: list[Passage], traps: set[str] | None = None) -> dict[str, Any]:
        models: dict[Hashable, Passage] = {}
        alike = [models.setdefault(train.shape, train) for train in trains]
        known = {(a, b): self._separation(a, b, traps) for a in models.values() for b in models.values()}
        separations = np.array([known[a, b][0] for a in alike for b in alike]).reshape(
            len(trains), len(trains)
        )
        cycle_s = cycle_time_s(separations)
        chain, held = [], Counter[tuple[str, str, str]]()
        for i, j in critical_chain(separations, cycle_s):
            separation_s, clash = known[alike[i], alike[j]]
            if clash:
                held[clash.element, clash.kind, explanation.what(clash)] += round(
                    clash.first.end_s - clash.first.begin_s
                )
                numbers = {"first_train": self.number(trains[i]), "second_train": self.number(trains[j])}
                chain.append(
                    numbers
                    | {"separation_s": seconds(separation_s), "kind": clash.kind, "element": clash.element}
                )
        element, kind, what = max(held, key=held.__getitem__, default=(None, None, None))
        percent = 100 * cycle_s / self._window_s
        return {
            "occupied_s": seconds(cycle_s),
            "occupancy_percent": round(percent, 2),
            "within_limit": round(percent, 6) <= self._limit,
            "critical_element": element,
            "critical_kind": kind,
            "critical_place": what,
            "critical_chain": chain,
        }

    def number(self, train: Passage) -> str:
        return self._traffic.number(train.trips[0].working.train, train.event.row)

    def trains(self) -> list[dict[str, str]]:
        return [{"train": self.number(one), "time": clock(one.event.time_s)} for one in self._trains]

    def overtakings(self) -> list[tuple[str, str]]:
        """Pairs of trains whose order changes within the scope."""
        found = []
        for index, ahead in enumerate(self._trains):
            end_s = max(use.end_s for use in ahead.uses)
            for behind in self._trains[index + 1 :]:
                if behind.begin_s < end_s:
                    orders = {one.reverse.shortfall_s < one.shortfall_s for one in ahead.clashes_with(behind)}
                    found += [(self.number(ahead), self.number(behind))] * (len(orders) == 2)
        return found
