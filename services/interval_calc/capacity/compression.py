"""Trains in order, each pushed up against all earlier ones, and the sequence repeated for ever.

The steady cycle time is the largest mean, per repetition, of a closed chain of trains that hold each other
up. Karp's theorem gives it exactly, also where the cycle settles into a pattern of several repetitions.
"""

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]


def cycle_time_s(separations: Matrix) -> float:
    """`separations[i, j]` is how long after train i train j may run; minus infinity if they never meet."""
    count = len(separations)
    # From each train to each of the next repetition, by the longest chain.
    step = separations.copy()
    for train in range(1, count):
        chained = (step[:, :train] + separations[:train, train]).max(axis=1)
        step[:, train] = np.maximum(step[:, train], chained)
    np.fill_diagonal(step, np.maximum(step.diagonal(), 0.0))
    longest = np.zeros((count + 1, count))
    for repetition in range(count):
        longest[repetition + 1] = (longest[repetition][:, None] + step).max(axis=0)
    means = (longest[count] - longest[:count]) / np.arange(count, 0, -1)[:, None]
    return float(means.min(axis=0).max()) if count else 0.0


def critical_chain(separations: Matrix, cycle_s: float) -> list[tuple[int, int]]:
    """The pairs (ahead, behind) of a closed chain in which no train has a second to spare."""
    count = len(separations)
    same_repetition = np.triu(np.ones((count, count), dtype=bool), 1)
    gains = np.where(same_repetition, separations, separations - cycle_s)
    longest = gains.copy()
    for via in range(count):  # Floyd and Warshall; the margin keeps rounding from growing round a chain
        longest = np.maximum(longest, longest[:, via, None] + longest[via] - 1e-9)
    start = int(longest.diagonal().argmax()) if count else 0
    if not count or longest[start, start] < -1e-3:
        return []
    home = longest[:, start].copy()
    home[start] = 0.0
    chain = [start]
    while (behind := int((gains[chain[-1]] + home).argmax())) not in chain:
        chain.append(behind)
    chain = chain[chain.index(behind) :]
    return list(zip(chain, [*chain[1:], behind], strict=True))
