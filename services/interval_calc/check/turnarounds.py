"""A train that ends holds its track until its return working starts from it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from interval_calc.check.index import ClaimIndex
from rail_topology.days import later
from rail_topology.timetable import DAY_S
from rail_topology.zones import Zone


class Turnaround(NamedTuple):
    """`starter` begins `days` days after `ender`. Times and `mask` count from the ender's day."""

    ender: int
    starter: int
    days: int
    mask: int
    from_s: float
    to_s: float
    zones: tuple[Zone, ...]


def turnarounds(index: ClaimIndex, mask_of: Callable[[int], int]) -> Iterator[Turnaround]:
    """On each day: the next train to start there, if that is soon and no other uses the track in between."""
    occupation = index.occupation
    longest_s = occupation.placer.method.turnaround_s
    starters = defaultdict(list)
    for trip, (working, planned) in enumerate(occupation.trips):
        if planned.begins:
            call = planned.trip.calls[0]
            day, time_s = divmod(float(working.departure[planned.departure_rows[0]]), DAY_S)
            for ahead in (0, 1):
                starters[call.station.id, call.track].append((time_s + ahead * DAY_S, trip, ahead - int(day)))
    for listed in starters.values():
        listed.sort()
    for ender, (working, planned) in enumerate(occupation.trips):
        call = planned.trip.calls[-1]
        listed = starters.get((call.station.id, call.track), []) if planned.terminates else []
        arrival_s = float(working.arrival[planned.arrival_rows[-1]])
        day, time_s = divmod(arrival_s, DAY_S)
        soon = listed[bisect_left(listed, (time_s,)) : bisect_left(listed, (time_s + longest_s + 1e-6,))]
        waiting, zones = mask_of(ender), None
        for departure_s, starter, days in soon:
            days += int(day)
            mask = waiting & later(mask_of(starter), -days)
            if not mask or occupation.trips[starter].working is working:
                continue
            waiting &= ~mask
            zones = _stood_on(index, ender) if zones is None else zones
            to_s = arrival_s + departure_s - time_s
            for zone in zones:
                for other, after in index.released_between(occupation.resources[zone], arrival_s, to_s):
                    if other not in (ender, starter):
                        mask &= ~later(mask_of(other), -after)
            if mask:
                yield Turnaround(ender, starter, days, mask, arrival_s, to_s, zones)


def _stood_on(index: ClaimIndex, trip: int) -> tuple[Zone, ...]:
    occupation = index.occupation
    movements = occupation.placer.movements.of(occupation.trips[trip].planned.trip)
    last = len(movements) - 2  # the call
    held = (
        resource
        for leg, movement in enumerate(movements)
        for resource in movement.held_until_after(last - leg)
    )
    return tuple(resource for resource in held if isinstance(resource, Zone))[::-1]
