"""Claims sorted by resource and time of day, so that overlaps are found without comparing trains."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rail_topology.errors import InputError
from rail_topology.occupation import Indices, Occupation, batches, ranges
from rail_topology.timetable import DAY_S
from rail_topology.workings import Times

#: Overlaps beyond this many mean that thousands of trains run on top of each other.
MAX_OVERLAPS = 30_000_000
#: And so many more for each claim: trains that run on different days overlap too.
MAX_OVERLAPS_PER_CLAIM = 2


class Meeting(NamedTuple):
    """Two trips whose claims may overlap when `other` starts `days` days after `one`."""

    one: int
    other: int
    days: int


class ClaimIndex:
    """Every day is folded onto one. Which days two trains share is settled later, by their calendars."""

    def __init__(self, occupation: Occupation, later_s: float = 0.0) -> None:
        """With `later_s`, it covers the trains wherever they lie if they run up to so much later."""
        self.occupation = occupation
        self._end_s = end = occupation.end + later_s if later_s else occupation.end
        day = np.floor(occupation.earliest / DAY_S).astype(np.int32)
        # A claim that lasts over midnight gets a piece on each day.
        long = np.flatnonzero(end >= (day + 1.0) * DAY_S)
        extra = np.floor(end[long] / DAY_S).astype(np.int64) - day[long]
        claim = np.concatenate((np.arange(len(day), dtype=np.int32), np.repeat(long, extra)), dtype=np.int32)
        day = np.concatenate((day, ranges(day[long] + np.int64(1), extra)), dtype=np.int32)
        self._begin = self._keys(claim, occupation.earliest, day)
        order = _sort_roughly(self._begin)
        claim[:], day[:] = claim[order], day[order]
        self._claim, self._day = claim, day

    def _ends(self, pieces: slice | Indices) -> Times:
        return self._keys(self._claim[pieces], self._end_s, self._day[pieces])

    def _keys(self, claim: NDArray[np.int32], times: Times, day: NDArray[np.int32]) -> Times:
        keys, resource = np.empty(len(claim)), self.occupation.resource
        for part in batches(len(claim)):
            of_day = np.clip(times[claim[part]] - day[part] * float(DAY_S), 0, DAY_S)
            keys[part] = resource[claim[part]] * (2.0 * DAY_S) + of_day
        return keys

    @cached_property
    def _latest_end(self) -> Times:
        ends = self._ends(slice(None))
        return np.maximum.accumulate(ends, out=ends)

    def meetings(self) -> list[Meeting]:
        """Among its own trips, each pair once."""
        found: set[Meeting] = set()
        allowed = MAX_OVERLAPS + MAX_OVERLAPS_PER_CLAIM * len(self._begin)
        for part in batches(len(self._begin)):
            following = np.arange(part.start, part.stop) + 1
            mine, theirs = _expanded(following, np.searchsorted(self._begin, self._ends(part)), allowed)
            allowed -= len(mine)
            found.update(self._meetings(self, mine + part.start, theirs))
        return sorted(
            {m if m.one < m.other else Meeting(m.other, m.one, -m.days) for m in found if m.one != m.other}
        )

    def meetings_with(self, other: "ClaimIndex") -> list[Meeting]:
        """Between its trips and those of a larger index."""
        first = np.searchsorted(other._latest_end, self._begin, side="right")
        mine, theirs = _expanded(first, np.searchsorted(other._begin, self._ends(slice(None))), MAX_OVERLAPS)
        overlap = other._ends(theirs) > self._begin[mine]
        return self._meetings(other, mine[overlap], theirs[overlap])

    def _meetings(self, other: "ClaimIndex", mine: Indices, theirs: Indices) -> list[Meeting]:
        here, there = self.occupation, other.occupation
        a, b = self._claim[mine], other._claim[theirs]
        clash = (here.side[a] * there.side[b] <= 0) & ~(here.run_over[a] & there.run_over[b])
        days = self._day[mine[clash]] - other._day[theirs[clash]]
        found = np.array((here.trip_of(a[clash]), there.trip_of(b[clash]), days))
        found = found[:, np.lexsort(found[::-1])]
        distinct = np.diff(found, prepend=-1).any(axis=0)
        return list(map(Meeting._make, found[:, distinct].T.tolist()))

    def released_between(self, resource: int, from_s: float, to_s: float) -> set[tuple[int, int]]:
        """The trips that release a resource in this time, each with how many days later it started."""
        found = set()
        for day in range(int(from_s // DAY_S), int(to_s // DAY_S) + 1):
            low, high = (resource * 2.0 * DAY_S + min(max(t - day * DAY_S, 0), DAY_S) for t in (from_s, to_s))
            for i in range(np.searchsorted(self._latest_end, low), np.searchsorted(self._begin, high)):
                claim, days = self._claim[i], day - int(self._day[i])
                if from_s < self.occupation.end[claim] + days * DAY_S < to_s:
                    found.add((int(self.occupation.trip_of(claim)), days))
        return found


def _sort_roughly(keys: Times) -> Indices:
    """Sorts in place, and says where each came from.

    Each key is rounded down to leave room for its index in 63 bits, which sort several times faster than
    `argsort` does. A claim that seems to begin a little early costs at most a needless closer look.
    """
    bits = len(keys).bit_length()
    step = 2.0 ** (int(keys.max(initial=0.0)).bit_length() + bits - 63)
    packed = np.empty(len(keys), dtype=np.int64)
    for part in batches(len(keys)):
        packed[part] = (keys[part] / step).astype(np.int64) << bits | np.arange(part.start, part.stop)
    packed.sort()
    for part in batches(len(keys)):
        keys[part] = (packed[part] >> bits) * step
    packed &= (1 << bits) - 1
    return packed


def _expanded(first: Indices, last: Indices, allowed: int) -> tuple[Indices, Indices]:
    counts = np.maximum(last - first, 0)
    if counts.sum() > min(allowed, MAX_OVERLAPS):
        raise InputError.at(
            "/timetable", "too many trains run at the same time on the same tracks to list their conflicts"
        )
    return np.repeat(np.arange(len(counts)), counts), ranges(first, counts)
