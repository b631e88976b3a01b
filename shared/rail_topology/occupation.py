"""Every claim of many trains with its times, in arrays.

Trains keep their timetable's times. Near a station they run as fast as they can; the slack is spent on the
line between. All trips are laid end to end on one axis of fastest running time, so that one interpolation
gives the time of any moment of any train.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rail_topology.berths import Call
from rail_topology.claims import Movement
from rail_topology.course import Course
from rail_topology.placing import Placer, PlannedTrip
from rail_topology.workings import Times, Working

Indices = NDArray[np.int64]

#: Claims are timed so many at once, so that what is worked out on the way takes little memory.
BATCH = 1 << 16
_CLAIMS_PER_LEG = 20  # roughly


class PlacedTrip(NamedTuple):
    working: Working
    planned: PlannedTrip


class Occupation:
    """Calls and claims of all trips, each trip's together and in order.

    For claim i: `begin` is when its setting starts if no switch is thrown, `earliest` if all are, and
    `end` when it is released. Occupations that are compared must share their placer.
    """

    def __init__(self, placer: Placer, workings: Iterable[Working]) -> None:
        self.placer, self.resources = placer, placer.claim_table.resources
        self.trips = [PlacedTrip(working, planned) for working in workings for planned in working.plan.trips]
        movements: dict[Movement, int] = {}
        legs = {
            planned: [movements.setdefault(one, len(movements)) for one in placer.movements.of(planned.trip)]
            for planned in dict.fromkeys(trip.planned for trip in self.trips)
        }
        self.movements = list(movements)
        counts = np.array([len(trip.planned.arrival_rows) for trip in self.trips], dtype=np.int64)
        self.first_call: Indices = _bounds(counts)
        self._leg_movement = _joined([legs[trip.planned] for trip in self.trips], np.int64)
        self._leg_trip = np.repeat(np.arange(len(counts)), counts + 1)
        self._time_calls()
        self._spread_slack()
        self._time_claims()

    def _time_calls(self) -> None:
        trips, hold_s = self.trips, self.placer.method.terminal_hold_s
        self.arrival: Times = _joined([t.working.arrival[t.planned.arrival_rows] for t in trips], np.float64)
        self.departure: Times = _joined(
            [t.working.departure[t.planned.departure_rows] for t in trips], np.float64
        )
        # A train that starts or ends holds its track for a while.
        first = self.first_call[:-1][[trip.planned.begins for trip in trips]]
        last = self.first_call[1:][[trip.planned.terminates for trip in trips]] - 1
        self.arrival[first] = np.minimum(self.arrival[first], self.departure[first] - hold_s)
        self.departure[last] = np.maximum(self.departure[last], self.arrival[last] + hold_s)

    def _spread_slack(self) -> None:
        call_trip = np.repeat(np.arange(len(self.trips)), np.diff(self.first_call))
        into = self._leg_movement[np.arange(len(call_trip)) + call_trip]
        table = np.array([(m.run_s, m.slack_from_s, m.slack_to_s) for m in self.movements]).reshape(-1, 3)
        self.run_s, from_s, to_s = table[into].T  # of the leg into each call
        self._axis = np.cumsum(self.run_s + 1.0)  # an arrival's place; its departure is 1 further
        self.slack_s: Times = self.arrival - np.roll(self.departure, 1) - self.run_s
        self.slack_s[self.first_call[:-1]] = 0.0
        squeezed = self.slack_s < (from_s - to_s) / 2  # too much for the line alone to make up
        from_s, to_s = np.where(squeezed, 0.0, from_s), np.where(squeezed, self.run_s, to_s)
        start = np.concatenate((self._axis[:1], self._axis[:-1] + 1.0))
        late = self.arrival - self._axis
        knots = np.column_stack(
            (
                np.minimum(start + from_s, self._axis),
                np.minimum(start + to_s, self._axis),
                self._axis,
                self._axis + 1.0,
            )
        ).ravel()
        delays = np.column_stack((late - self.slack_s, late, late, self.departure - self._axis - 1.0)).ravel()
        call, run_s, time = self._passed_halts()
        guides = (from_s[call] < run_s) & (run_s < to_s[call]) & (self.slack_s[call] > 0)
        call, run_s, time = call[guides], run_s[guides], time[guides]
        spent = np.clip((time - self.departure[call - 1] - run_s) / self.slack_s[call], 0.0, 1.0)
        spent = np.maximum.accumulate(spent + call) - call
        self._knots = np.insert(knots, 4 * call + 1, start[call] + run_s)
        self._delays = np.insert(delays, 4 * call + 1, late[call] - (1 - spent) * self.slack_s[call])

    def _passed_halts(self) -> tuple[Indices, Times, Times]:
        """A pass at a halt shows how much slack is spent by then: the next call, the run to it, its time."""
        found = []
        for index, (working, planned) in enumerate(self.trips):
            for leg, row, halt in planned.passed_halts:
                call = self.first_call[index] + leg
                if run_s := self.movements[self._leg_movement[call + index]].halts.get(halt):
                    found.append((call, run_s, working.departure[row]))
        call, run_s, time = np.array(sorted(found)).reshape(-1, 3).T
        return call.astype(np.int64), run_s, time

    def _time_claims(self) -> None:
        table, sizes = self.placer.claim_table.rows(self.movements)
        # For each kind of row and each leg: where its rows start in the table, and how many they are.
        starts, counts = (
            (np.cumsum(sizes, axis=1) - sizes)[:, self._leg_movement],
            sizes[:, self._leg_movement],
        )
        # The call that each leg leads to; for the way out, one past the trip's last.
        call = np.arange(len(self._leg_trip)) - self._leg_trip
        self._first_of_leg = _bounds(counts[2])
        self.first_claim: Indices = self._first_of_leg[self.first_call + np.arange(len(self.first_call))]
        total = self._first_of_leg[-1]
        self.resource, self.side, self.run_over = (np.empty(total, kind) for kind in ("i4", "i1", "?"))
        self.begin, self.end, self.earliest = (np.empty(total) for _ in range(3))
        for legs in batches(len(call), _CLAIMS_PER_LEG):
            settings, releases, claims = (
                rows.take(ranges(start[legs], count[legs]))
                for rows, start, count in zip(table, starts, counts, strict=True)
            )
            set_s = self._times(settings, call[legs].repeat(counts[0, legs])) - settings["before_s"]
            free_s = self._times(releases, call[legs].repeat(counts[1, legs])) + releases["release_s"]
            each, part = settings["claims"], slice(*self._first_of_leg[[legs.start, legs.stop]])
            release = _bounds(settings["releases"])[:-1].repeat(each) + claims["release"]
            self.begin[part] = begin = set_s.repeat(each)
            self.end[part] = np.maximum(free_s[release], begin)
            self.earliest[part] = (set_s - settings["throwing_s"]).repeat(each)
            self.resource[part], self.side[part] = claims["resource"], claims["side"]
            self.run_over[part] = claims["run_over"]

    def _times(self, moments: NDArray[Any], calls: Indices) -> Times:
        call, departure, offset_s = calls + moments["call"], moments["departure"], moments["offset_s"]
        times = np.where(departure, self.departure[call], self.arrival[call]) + offset_s
        loose = ~moments["exact"]
        times[loose] = self._on_axis(self._axis[call[loose]] + departure[loose] + offset_s[loose])
        return times

    def _on_axis(self, places: Times) -> Times:
        return places + np.interp(places, self._knots, self._delays) if len(places) else places

    # Looking things up

    def trip_of(self, rows: NDArray[np.int32]) -> Indices:
        return np.searchsorted(self.first_claim, rows, side="right") - 1

    def leg_of(self, trip: int, row: int) -> int:
        """Which of its trip's movements a claim belongs to."""
        first = self.first_call.item(trip) + trip
        return (
            bisect_right(self._first_of_leg, row, first, self.first_call.item(trip + 1) + trip + 1)
            - 1
            - first
        )

    def rows_of(self, trip: int) -> slice:
        """Its claims have these, in the order of `Movements.claims`."""
        return slice(self.first_claim[trip], self.first_claim[trip + 1])

    def calls_of(self, trip: int) -> list[tuple[int, Call]]:
        return list(enumerate(self.trips[trip].planned.trip.calls, int(self.first_call[trip])))

    @cached_property
    def _courses(self) -> dict[PlannedTrip, Course]:
        return {}

    def course(self, trip: int) -> Course:
        planned = self.trips[trip].planned
        if planned not in self._courses:
            self._courses[planned] = planned.trip.course(self.placer.layout)
        return self._courses[planned]

    def times_at(self, trip: int, places: Iterable[float], *, leaving: bool = False) -> Times:
        """When the front reaches these places of the trip's course; with `leaving`, when it moves on."""
        course, first = self.course(trip), self.first_call[trip]
        wanted = np.array(list(places), dtype=np.float64)
        passed = np.searchsorted(course.places, wanted, side="right" if leaving else "left")
        call = np.maximum(passed - 1, 0)
        offset_s = (
            np.array([course.run.time_at(place) for place in wanted]) - np.array(course.call_times)[call]
        )
        outside = np.where(passed == 0, self.arrival[first + call], self.departure[first + call]) + offset_s
        between = self._on_axis(self._axis[first + call] + 1.0 + offset_s)
        return np.where((passed == 0) | (passed == len(course.places)), outside, between)


def batches(count: int, claims_each: int = 1) -> Iterator[slice]:
    size = BATCH // claims_each
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def ranges(starts: Indices, counts: Indices) -> Indices:
    """The ranges `start` to `start + count`, one after another."""
    bounds = _bounds(counts)
    return (starts - bounds[:-1]).repeat(counts) + np.arange(bounds[-1])


def _bounds(counts: Indices) -> Indices:
    bounds = np.zeros(len(counts) + 1, dtype=np.int64)
    counts.cumsum(out=bounds[1:])
    return bounds


def _joined(parts: list[Any], kind: type) -> NDArray[Any]:
    return np.concatenate(parts, dtype=kind) if parts else np.zeros(0, dtype=kind)
