"""The fastest run of a train from its tractive effort, its resistance and the gradient.

The mass is a point at the front, and braking is at a constant rate. The run is integrated over speed, not
time or distance, so it cannot overshoot the speed at which effort and resistance balance. Each step has one
rate, which makes the result a `Run` like that of the closed form.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from heapq import heappop, heappush
from itertools import pairwise
from math import inf, sqrt

import numpy as np

from rail_topology.errors import Fault, InputError
from rail_topology.running import KMH, Limit, Run, braking_speeds, fastest_run, speed_ceilings
from rail_topology.trains import Train

G = 9.80665
#: A train that cannot hold this speed has stalled.
CRAWL = 0.5 * KMH
MAX_STEPS = 200_000

#: From, to, and per mille uphill.
Slope = tuple[float, float, float]


class StallError(InputError):
    """The train's tractive effort does not take it to the end of its run."""

    at_m = 0.0
    gradient_permille = 0.0


def run_of(
    train: Train,
    length_m: float,
    limits: Iterable[Limit],
    stops: Mapping[float, float],
    start_speed: float,
    gradients: Sequence[Slope] = (),
) -> Run:
    """As `fastest_run`, for either kind of train. Where gradients overlap, the steepest uphill counts."""
    if train.acceleration_ms2:
        return fastest_run(train, length_m, limits, stops, start_speed)
    cuts = (place for slope in gradients for place in slope[:2] if 0 < place < length_m)
    edges, ceilings = speed_ceilings(train, length_m, limits, [*stops, *cuts])
    allowed = braking_speeds(edges, ceilings, stops, train.deceleration_ms2)
    driver = _Driver(train, min(start_speed, allowed[0]))
    driver.stand(stops.get(0.0))
    for (start, end), ceiling, exit_limit, permille in zip(
        pairwise(edges), ceilings, allowed[1:], _gradients_from(edges[:-1], gradients), strict=True
    ):
        if start >= length_m:
            break
        driver.drive(end, ceiling, exit_limit, permille)
        driver.stand(stops.get(end))
    return driver.run


def _gradients_from(places: list[float], gradients: Sequence[Slope]) -> Iterable[float]:
    waiting = sorted(gradients, reverse=True)
    active: list[tuple[float, float]] = []
    for place in places:
        while waiting and waiting[-1][0] <= place:
            _, to_m, permille = waiting.pop()
            heappush(active, (-permille, to_m))
        while active and active[0][1] <= place:
            heappop(active)
        yield -active[0][0] if active else 0.0


@lru_cache(maxsize=64)
def _level_rates(train: Train) -> tuple[list[float], list[float]]:
    """Speeds, closer together near rest, and the acceleration on the level at each."""
    assert train.mass_t and train.rotating_mass_factor and train.resistance_n
    table, top, resistance = np.array(train.tractive_effort_kmh_n), train.max_speed_kmh, train.resistance_n
    steps = (
        np.arange(50) / 10,
        np.arange(20, 80) / 4,
        np.arange(20, top),
        table[:, 0],
        [table[-1, 0] + 0.01],
    )
    kmh = np.unique(np.round(np.concatenate(steps), 6))
    kmh = np.append(kmh[kmh < top], top)
    effort_n = np.interp(kmh, table[:, 0], table[:, 1], right=0.0)
    resistance_n = np.maximum(resistance.a + resistance.b_per_kmh * kmh + resistance.c_per_kmh2 * kmh**2, 0.0)
    rates = (effort_n - resistance_n) / (1000 * train.mass_t * train.rotating_mass_factor)
    return (kmh * KMH).tolist(), rates.tolist()


class _Driver:
    def __init__(self, train: Train, speed: float) -> None:
        self.run = Run([0.0], [0.0], [speed])
        self._grid, self._rates = _level_rates(train)
        self._down, self._factor = train.deceleration_ms2, train.rotating_mass_factor or 1.0

    def stand(self, dwell_s: float | None) -> None:
        if dwell_s:
            self._add(self.run.places[-1], self.run.times[-1] + dwell_s, 0.0)

    def drive(self, end: float, ceiling: float, exit_limit: float, permille: float) -> None:
        """Full effort up to the ceiling, until it meets the curve of braking to `exit_limit` at `end`."""
        run, down, climb = self.run, self._down, G * permille / 1000 / self._factor
        place, speed = run.places[-1], run.speeds[-1]
        while place < end:
            target, rate = self._next_step(speed, ceiling, climb)
            stopping_anyway = speed > 0 and exit_limit**2 + 2 * down * (end - place) <= CRAWL**2
            if target < CRAWL and rate <= 0 and not stopping_anyway:
                raise _stall(place, permille)
            step_m = (target**2 - speed**2) / (2 * rate) if rate else inf
            spare = max(exit_limit**2 + 2 * down * (end - place) - speed**2, 0.0)
            free_m = spare / (2 * (rate + down)) if rate + down > 0 else inf
            if step_m < min(free_m, end - place):
                place, speed = place + step_m, target
                self._reach(place, speed)
            elif free_m < end - place:
                if free_m > 1e-9:
                    self._reach(place + free_m, sqrt(max(speed**2 + 2 * rate * free_m, 0.0)))
                self._reach(place := end, exit_limit)
            else:
                final = min(sqrt(max(speed**2 + 2 * rate * (end - place), 0.0)), exit_limit)
                self._reach(place := end, final)

    def _next_step(self, speed: float, ceiling: float, climb: float) -> tuple[float, float]:
        """The next speed on the grid, or that of balance before it, and the mean rate on the way."""
        grid, rate = self._grid, self._rate(speed) - climb
        if abs(rate) < 1e-9 or (rate > 0 and speed >= ceiling) or (rate < 0 and speed <= 0):
            return speed, 0.0
        if rate > 0:
            target = min(grid[min(bisect_right(grid, speed), len(grid) - 1)], ceiling)
        else:
            target = grid[bisect_left(grid, speed) - 1]
        there = self._rate(target) - climb
        if rate * there < 0:
            target, there = speed + (target - speed) * rate / (rate - there), 0.0
        return (target, (rate + there) / 2) if abs(target - speed) > 1e-9 or there else (speed, 0.0)

    def _rate(self, speed: float) -> float:
        grid, rates = self._grid, self._rates
        i = min(bisect_right(grid, speed), len(grid) - 1)
        return rates[i - 1] + (rates[i] - rates[i - 1]) * (speed - grid[i - 1]) / (grid[i] - grid[i - 1])

    def _reach(self, place: float, speed: float) -> None:
        run = self.run
        gap, both = place - run.places[-1], run.speeds[-1] + speed
        if gap > 0 and both > 0 and run.times[-1] + 2 * gap / both > run.times[-1]:
            time = run.times[-1] + 2 * gap / both
            if len(run.places) > 1 and run.speeds[-2] == run.speeds[-1] == speed:  # it cruises on
                del run.places[-1], run.times[-1], run.speeds[-1]
            self._add(place, time, speed)
        elif len(run.places) > 1:
            run.speeds[-1] = speed

    def _add(self, place: float, time: float, speed: float) -> None:
        run = self.run
        if len(run.places) > MAX_STEPS:
            raise InputError.at("", f"the run changes speed in over {MAX_STEPS} steps; work it out in parts")
        run.places.append(place)
        run.times.append(time)
        run.speeds.append(speed)


def _stall(place: float, permille: float) -> StallError:
    where = f"on a gradient of {permille:g} ‰" if permille else "on the level"
    said = (
        f"the train stalls {place:.0f} m into its run, {where}: its tractive effort is too low for its mass"
    )
    error = StallError([Fault("", said)])
    error.at_m, error.gradient_permille = place, permille
    return error
