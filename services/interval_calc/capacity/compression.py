"""Trains pushed up against each other, and the whole sequence repeated until its cycle time is steady.

That cycle time is the largest mean, per repetition, of a closed chain of trains that hold each other up.
Solving for it is exact, also where repeating would settle into a pattern of several repetitions.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_TOLERANCE_S = 1e-6


class Separation(NamedTuple):
    """Train `behind`, so many repetitions later, must run at least `time_s` after train `ahead`."""

    ahead: int
    behind: int
    time_s: float
    repetitions: int


class Cycle(NamedTuple):
    time_s: float
    chain: list[int]  # indices of the separations in which no train has a second to spare


def steady_cycle(count: int, separations: Sequence[Separation]) -> Cycle | None:
    """None if the separations contradict each other, whatever the cycle time."""
    ahead, behind, time_s, repetitions = np.array(separations, dtype=np.float64).reshape(-1, 4).T
    cycle = Cycle(0.0, [])
    while chain := _overrun(
        count, ahead.astype(int), behind.astype(int), time_s - repetitions * cycle.time_s
    ):
        if repetitions[chain].sum() <= 0:
            return None
        cycle = Cycle(float(time_s[chain].sum() / repetitions[chain].sum()), chain)
    return cycle


def _overrun(
    count: int, ahead: NDArray[np.int64], behind: NDArray[np.int64], push_s: NDArray[np.float64]
) -> list[int]:
    """A closed chain that pushes its trains later each time round (Bellman and Ford); none if all settle."""
    times, pushed_by = np.zeros(count), np.full(count, -1)
    while True:
        wanted = times[ahead] + push_s
        pushing = np.flatnonzero(wanted > times[behind] + _TOLERANCE_S)
        if not len(pushing):
            return []
        np.maximum.at(times, behind[pushing], wanted[pushing])
        hardest = pushing[wanted[pushing] == times[behind[pushing]]]
        pushed_by[behind[hardest]] = hardest
        # Far enough back, whoever is still being pushed lies on a closed chain.
        back = np.append(np.where(pushed_by < 0, count, ahead[pushed_by]), count)
        for _ in range(count.bit_length()):
            back = back[back]
        if (train := back.min()) < count:
            chain = [int(pushed_by[train])]
            while ahead[chain[-1]] != train:
                chain.append(int(pushed_by[ahead[chain[-1]]]))
            return chain[::-1]
