"""The fastest run of a train at constant rates, in closed form. Metres, seconds and m/s throughout."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from heapq import heappop, heappush
from math import inf, sqrt
from operator import itemgetter
from typing import NamedTuple

from rail_topology.trains import Train

KMH = 1 / 3.6  # one km/h in m/s
_ENDS = itemgetter(0, 1)


class Limit(NamedTuple):
    """It holds from when the front reaches `from_m` until the tail has left `to_m`."""

    from_m: float
    to_m: float
    speed_kmh: float


@dataclass(frozen=True, slots=True)
class Run:
    """The front's place, time and speed at each change of phase; between them the rate is constant.

    Before its first point and after its last, the train keeps the speed that it has there.
    """

    places: list[float]
    times: list[float]
    speeds: list[float]

    @property
    def time_s(self) -> float:
        return self.times[-1]

    def time_at(self, place: float, *, leaving: bool = False) -> float:
        """When the front reaches `place`; with `leaving`, when it moves on from there."""
        places = self.places
        i = bisect_right(places, place) - 1 if leaving else bisect_left(places, place) - 1
        if i < 0 or i == len(places) - 1:
            i = max(i, 0)
            speed = self.speeds[i]
            return self.times[i] + ((place - places[i]) / speed if speed else 0.0)
        speed = self.speeds[i]
        if speed != self.speeds[i + 1]:
            speed = (speed + self._speed_in(i, place)) / 2.0
        return self.times[i] + ((place - places[i]) / speed if speed else 0.0)

    def speed_at(self, place: float) -> float:
        i = bisect_right(self.places, place) - 1
        return self.speeds[max(i, 0)] if i < 0 or i == len(self.places) - 1 else self._speed_in(i, place)

    def place_at(self, time: float) -> float:
        i = bisect_right(self.times, time) - 1
        rate = 0.0
        if 0 <= i < len(self.times) - 1:
            rate = (self.speeds[i + 1] - self.speeds[i]) / (self.times[i + 1] - self.times[i])
        i = max(i, 0)
        elapsed = time - self.times[i]
        return self.places[i] + self.speeds[i] * elapsed + rate * elapsed**2 / 2

    def _speed_in(self, i: int, place: float) -> float:
        share = (place - self.places[i]) / (self.places[i + 1] - self.places[i])
        first, last = self.speeds[i], self.speeds[i + 1]
        return sqrt(first * first * (1.0 - share) + last * last * share)  # v² is linear in s


def fastest_run(
    train: Train,
    length_m: float,
    limits: Iterable[Limit] = (),
    stops: Mapping[float, float] | None = None,
    start_speed: float = 0.0,
) -> Run:
    """Run from 0 to `length_m`. `stops` maps a place to its dwell.

    A `start_speed` too high for what lies ahead is lowered, so `inf` enters as fast as permitted;
    `speeds[0]` tells what it came to.
    """
    stops = stops or {}
    up, down = train.acceleration_ms2, train.deceleration_ms2
    assert up, "a train with a tractive effort runs by `traction.run_of`"
    edges, ceilings = speed_ceilings(train, length_m, limits, stops)
    allowed = braking_speeds(edges, ceilings, stops, down)
    speed, time = min(start_speed, allowed[0]), 0.0
    places, times, speeds = [0.0], [0.0], [speed]

    def reach(place: float, new_speed: float) -> None:
        nonlocal time
        if place > places[-1]:
            time += 2 * (place - places[-1]) / (speeds[-1] + new_speed)
            places.append(place)
            times.append(time)
            speeds.append(new_speed)

    def dwell(place: float) -> None:
        nonlocal time
        if stops.get(place):
            time += stops[place]
            places.append(place)
            times.append(time)
            speeds.append(0.0)

    dwell(0.0)
    for i, ceiling in enumerate(ceilings):
        start, end, exit_limit = edges[i], edges[i + 1], allowed[i + 1]
        if start >= length_m:
            break
        gap = end - start
        final = min(exit_limit, sqrt(speed**2 + 2 * up * gap))
        # Where the curves of acceleration and of braking meet, unless the ceiling comes first.
        peak = min(ceiling, sqrt((down * speed**2 + up * final**2 + 2 * up * down * gap) / (up + down)))
        for place in (start + (peak**2 - speed**2) / (2 * up), end - (peak**2 - final**2) / (2 * down)):
            if start + 1e-9 * gap < place < end - 1e-9 * gap:
                reach(place, peak)
        if speeds[-1] + final > 0:
            reach(end, final)
        dwell(end)
        speed = final
    return Run(places, times, speeds)


def speed_ceilings(
    train: Train, length_m: float, limits: Iterable[Limit], stops: Iterable[float]
) -> tuple[list[float], list[float]]:
    """The places where the front's highest permitted speed changes, and that speed between them.

    They go on past `length_m` where a limit lies there, since the train must brake for it in time.
    """
    top = train.max_speed_kmh
    spans: list[tuple[float, float, float]] = []
    for start, end, kmh in limits:
        end += train.length_m
        if spans and kmh == spans[-1][2] and spans[-1][0] <= start <= spans[-1][1] <= end:
            spans[-1] = (spans[-1][0], end, kmh)  # one limit over many tracks
        elif kmh < top:
            spans.append((start, end, kmh))
    spans.sort()
    fixed = {0.0, length_m, *stops}
    cuts = sorted(fixed.union(*map(_ENDS, spans)))
    del cuts[: bisect_left(cuts, 0.0)]
    edges: list[float] = []
    ceilings: list[float] = []
    active = [(top, inf)]
    waiting = 0
    for place in cuts[:-1]:
        while waiting < len(spans) and spans[waiting][0] <= place:
            heappush(active, (spans[waiting][2], spans[waiting][1]))
            waiting += 1
        while active[0][1] <= place:
            heappop(active)
        ceiling = active[0][0] * KMH
        if place in fixed or ceiling != ceilings[-1]:
            edges.append(place)
            ceilings.append(ceiling)
    return [*edges, cuts[-1]], ceilings


def braking_speeds(
    edges: list[float], ceilings: list[float], stops: Mapping[float, float], deceleration: float
) -> list[float]:
    """The highest speed at each edge from which every later limit and stop can still be met."""
    allowed = [0.0 if edges[-1] in stops or not ceilings else ceilings[-1]] * len(edges)
    for i in reversed(range(len(ceilings))):
        if edges[i] in stops:
            allowed[i] = 0.0
        else:
            braking = sqrt(allowed[i + 1] ** 2 + 2 * deceleration * (edges[i + 1] - edges[i]))
            allowed[i] = min(braking, ceilings[i], ceilings[i - 1 if i else 0])
    return allowed
