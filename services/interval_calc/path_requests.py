"""The earliest conflict-free departures for one more train."""

from collections.abc import Iterator, Sequence
from math import ceil
from typing import NamedTuple

import numpy as np

from interval_calc.check.index import ClaimIndex
from interval_calc.check.traffic import Traffic
from interval_calc.clashes import clashes
from interval_calc.timed import TimedTrip
from interval_calc.windows import Window, first_free, window
from rail_topology.days import later
from rail_topology.occupation import Occupation
from rail_topology.placing import Placer, Plan
from rail_topology.timetable import DAY_S
from rail_topology.workings import Working

#: The index of a train that the timetable does not have yet.
NEW = -1


class Obstacle(NamedTuple):
    """The new train cannot run between these delays."""

    from_s: float
    to_s: float
    train: int
    kind: str
    place: str


def timed(
    placer: Placer, plan: Plan, dwells: Sequence[float], step_s: float, supplement_percent: float
) -> Working:
    """Each run is the fastest plus the supplement, rounded up to a step. It leaves its first call at 0.

    A row that the topology does not time, such as a pass at a halt, takes a time on the way to the next.
    """
    arrival, departure = np.full(len(dwells), np.nan), np.full(len(dwells), np.nan)
    time_s = 0.0
    for planned in plan.trips:
        movements = placer.movements.of(planned.trip)
        for leg, (first, last) in enumerate(zip(planned.arrival_rows, planned.departure_rows, strict=True)):
            if np.isnan(arrival[first]):  # a train that reverses is already there
                fastest_s, left_s = movements[leg].run_s, time_s
                time_s += ceil(round(fastest_s * (1 + supplement_percent / 100) / step_s, 6)) * step_s
                for row, halt in ((row, halt) for at, row, halt in planned.passed_halts if at == leg):
                    share = movements[leg].halts.get(halt, 0.0) / (fastest_s or 1.0)
                    arrival[row] = departure[row] = left_s + round(share * (time_s - left_s))
                arrival[first : last + 1] = time_s
                time_s += sum(dwells[first : last + 1])
                departure[first:last], departure[last] = arrival[first], time_s
    start = plan.trips[0].departure_rows[0]
    for row in np.flatnonzero(np.isnan(arrival)).tolist():
        arrival[row] = departure[row] = departure[row - 1] if row else 0.0
    return Working(NEW, plan, arrival - departure[start], departure - departure[start])


def obstacles(traffic: Traffic, occupation: Occupation, span_s: float) -> Iterator[Obstacle]:
    """For delays from 0 to `span_s`, on every day asked for."""
    asked = traffic.days.asked
    trips = [TimedTrip(occupation, index) for index in range(len(occupation.trips))]
    for one, other, days in ClaimIndex(occupation, span_s).meetings_with(traffic.index):
        their_train = traffic.train_of(other)
        if asked & later(traffic.masks[their_train], -days):
            for clash in clashes(TimedTrip(traffic.occupation, other, days * DAY_S), trips[one]):
                yield Obstacle(*window(clash), their_train, clash.kind, clash.place)
    for trip in trips:
        for hold, from_s, to_s in traffic.holds_in_the_way(trip, asked, span_s):
            station = traffic.occupation.trips[hold.ender].planned.trip.calls[-1].station
            yield Obstacle(from_s, to_s, traffic.train_of(hold.ender), "track_occupied", station.id)


def free_slots(windows: list[Window], span_s: float, step_s: float) -> Iterator[Window]:
    """For each gap between the windows, the first and last delay in it that is a whole number of steps."""
    windows = sorted(windows)
    delay_s = 0.0
    while delay_s <= span_s:
        free_s = first_free(windows, delay_s)
        if free_s > delay_s:
            delay_s = ceil(round(free_s / step_s, 9)) * step_s
            continue
        until_s = min([span_s, *(max(low, delay_s) for low, high in windows if high > delay_s + 1e-3)])
        last_s = delay_s + (until_s - delay_s + 1e-6) // step_s * step_s
        yield delay_s, last_s
        delay_s = last_s + step_s
