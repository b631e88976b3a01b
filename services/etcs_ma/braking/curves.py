"""Deceleration curves, integrated exactly: v² = v0² + 2·A·Δd between changes of speed step and gradient."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from operator import neg

from etcs_ma.braking.slopes import Gravity

_LEAST_MS2 = 1e-6  # a smaller net deceleration is none: it would stop a train only after thousands of km


@dataclass(frozen=True, slots=True)
class Deceleration:
    """`brakes_ms2[i]` holds above `speeds_ms[i]`; gravity is added by place."""

    speeds_ms: Sequence[float]
    brakes_ms2: Sequence[float]
    gravity: Gravity


@dataclass(frozen=True, slots=True)
class Arc:
    """A stretch of constant deceleration, in the order in which it was integrated."""

    from_m: float
    to_m: float
    from_ms: float
    to_ms: float
    ms2: float

    def place_of(self, speed_ms: float) -> float:
        return self.from_m + (self.from_ms**2 - speed_ms**2) / (2 * self.ms2) if self.ms2 else self.to_m


def _arcs(law: Deceleration, at_m: float, speed_ms: float, way: int) -> Iterator[Arc]:
    """Follow the curve forwards (`way` 1) or backwards (-1) until the speed is zero or nothing changes."""
    edges = law.gravity.edges
    while math.isfinite(at_m) and math.isfinite(speed_ms):
        index = bisect_right(edges, at_m) if way > 0 else bisect_left(edges, at_m)
        ahead = index if way > 0 else index - 1
        edge_m = edges[ahead] if 0 <= ahead < len(edges) else way * math.inf
        ms2, next_ms = _net_deceleration(law, speed_ms, law.gravity.values[index], way)
        if speed_ms == 0 and next_ms == 0:
            return
        to_m, to_ms = edge_m, speed_ms
        if ms2:
            change_m = at_m + (speed_ms**2 - next_ms**2) / (2 * ms2)
            if way * change_m <= way * edge_m:
                to_m, to_ms = change_m, next_ms
            else:
                to_ms = math.sqrt(max(0.0, speed_ms**2 - 2 * ms2 * (edge_m - at_m)))
        yield Arc(at_m, to_m, speed_ms, to_ms, ms2)
        if to_ms == 0:
            return
        at_m, speed_ms = to_m, to_ms


def _net_deceleration(
    law: Deceleration, speed_ms: float, gravity_ms2: float, way: int
) -> tuple[float, float]:
    """The deceleration from here, and the speed at which it next changes.

    On a speed step the curve can go either way, or neither. Where both are open, the choice is the one in
    which the train gains speed, which is the safe side.
    """
    speeds = law.speeds_ms
    above, below = bisect_right(speeds, speed_ms) - 1, bisect_left(speeds, speed_ms) - 1
    choices = []
    if way * (ms2 := law.brakes_ms2[above] + gravity_ms2) < -_LEAST_MS2:
        choices.append((ms2, speeds[above + 1] if above + 1 < len(speeds) else math.inf))
    if below >= 0 and way * (ms2 := law.brakes_ms2[below] + gravity_ms2) > _LEAST_MS2:
        choices.append((ms2, speeds[below]))
    return min(choices, default=(0.0, speed_ms))


class Braking:
    """A train that brakes from a given place and speed."""

    def __init__(self, law: Deceleration, at_m: float, speed_ms: float) -> None:
        self._at_m, self._speed_ms = at_m, speed_ms
        self._arcs = list(_arcs(law, at_m, speed_ms, 1))
        self._lowest_so_far = list(accumulate((arc.to_ms for arc in self._arcs), min))

    def place_of(self, speed_ms: float) -> float | None:
        """Where it is first down to this speed; None if it never is."""
        if self._speed_ms <= speed_ms:
            return self._at_m
        index = bisect_left(self._lowest_so_far, -speed_ms, key=neg)
        return self._arcs[index].place_of(speed_ms) if index < len(self._arcs) else None


class Curve:
    """The speeds from which a train just gets down to `speed_ms` at `target_m`.

    On a fall steeper than the brakes the curve is not monotonic. A train at a steady speed then meets it
    more than once, and the first meeting counts. Before `known_from_m` the fall is only assumed and has
    no end, so it may lengthen a braking distance but does not condemn a train that brakes after it.
    """

    def __init__(self, law: Deceleration, target_m: float, speed_ms: float, known_from_m: float) -> None:
        self._past_target = Braking(law, target_m, speed_ms)
        arcs = self._arcs = list(_arcs(law, target_m, speed_ms, -1))
        while arcs and arcs[-1].ms2 <= 0 and (arcs[-1].from_m <= known_from_m or math.isinf(arcs[-1].to_m)):
            arcs.pop()
        #: The highest speed at which a train may come; 0 if the brakes do not even hold a standing one.
        self.highest_ms = arcs[-1].to_ms if arcs else speed_ms
        self._lowest_behind = list(accumulate((arc.from_ms for arc in reversed(arcs)), min))[::-1]

    def place_of(self, speed_ms: float) -> float | None:
        """None where the train cannot get down from this speed, however early it brakes."""
        if speed_ms > self.highest_ms or not self.highest_ms:
            return None
        index = bisect_right(self._lowest_behind, speed_ms) - 1
        if index < 0:
            return self._past_target.place_of(speed_ms)
        return self._arcs[index].place_of(speed_ms)
