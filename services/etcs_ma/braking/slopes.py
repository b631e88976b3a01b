"""The gradient that a train feels: the lowest under its length, and a steep fall where none is known."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from rail_topology.errors import InputError
from rail_topology.records import about

G_MS2 = 9.81
#: Where the data has a gap, the line is taken to fall this steeply, or as its steepest known stretch.
UNKNOWN_FALL_PERMILLE = 35.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Slope:
    from_m: float | None = about(
        "Its start, on the axis of `eoa_m`. Without it, the first reaches back without end.",
        None,
        minimum=-1e7,
        maximum=1e7,
    )
    to_m: float | None = about(
        "Its end. Without it, the next one's start; the last then has no end.",
        None,
        minimum=-1e7,
        maximum=1e7,
    )
    gradient_permille: float = about("Positive uphill in the direction of travel.", minimum=-200, maximum=200)


@dataclass(frozen=True, slots=True)
class Stretch:
    from_m: float
    to_m: float
    permille: float
    assumed: bool = False


def unknown_gradient(known_permille: Sequence[float]) -> float:
    return -max([UNKNOWN_FALL_PERMILLE, *map(abs, known_permille)])


def stretches_of(slopes: Sequence[Slope], unknown_permille: float | None) -> list[Stretch]:
    """The whole axis without gaps. With no slopes at all it is level, unless `unknown_permille` is given."""
    if not slopes:
        return [Stretch(-math.inf, math.inf, unknown_permille or 0.0, assumed=True)]
    if unknown_permille is None:
        unknown_permille = unknown_gradient([slope.gradient_permille for slope in slopes])
    stretches, reached = [], -math.inf
    for index, slope in enumerate(slopes):
        start = reached if slope.from_m is None else slope.from_m
        end = slope.to_m
        if end is None:
            end = slopes[index + 1].from_m if index + 1 < len(slopes) else math.inf
        if end is None:
            raise InputError.at(f"/gradients/{index}", "needs `to_m`, since the next one has no `from_m`")
        if not reached <= start < end:
            raise InputError.at(f"/gradients/{index}", "gradients must follow each other, with rising metres")
        if start > reached:
            stretches.append(Stretch(reached, start, unknown_permille, assumed=True))
        stretches.append(Stretch(start, end, slope.gradient_permille))
        reached = end
    if reached < math.inf:
        stretches.append(Stretch(reached, math.inf, unknown_permille, assumed=True))
    return stretches


@dataclass(frozen=True, slots=True)
class Gravity:
    """A_gradient by the place of the train's front: `values[i]` holds between `edges[i-1]` and `edges[i]`."""

    edges: tuple[float, ...]
    values: tuple[float, ...]

    @classmethod
    def of(cls, stretches: Sequence[Stretch], length_m: float, rotating_pct: float | None) -> "Gravity":
        changes = [stretch.from_m for stretch in stretches[1:]]
        cleared = [at_m + length_m for at_m in changes]
        permilles = [stretch.permille for stretch in stretches]
        edges = sorted({*changes, *cleared})
        lowest = [
            min(permilles[bisect_right(cleared, start) : bisect_left(changes, end) + 1])
            for start, end in pairwise([-math.inf, *edges, math.inf])
        ]
        return cls(tuple(edges), tuple(gradient_deceleration(permille, rotating_pct) for permille in lowest))

    def lowest(self, from_m: float, to_m: float) -> float:
        return min(self.values[bisect_left(self.edges, from_m) : bisect_right(self.edges, to_m) + 1])


def gradient_deceleration(permille: float, rotating_pct: float | None) -> float:
    if rotating_pct is None:
        rotating_pct = 15.0 if permille > 0 else 2.0
    return G_MS2 * permille / (1000 + 10 * rotating_pct)  # SUBSET-026 3.13.4.3
