"""Claims sorted by resource and time of day, so that overlaps are found without comparing trains."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from rail_topology.errors import InputError
from rail_topology.occupation import Indices, Occupation, ranges
from rail_topology.timetable import DAY_S
from rail_topology.workings import Times

#: Overlaps beyond this many mean that thousands of trains run on top of each other.
MAX_OVERLAPS = 30_000_000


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
        end = occupation.end + later_s if later_s else occupation.end
        claim = np.arange(len(occupation.end))
        day = np.floor(occupation.earliest / DAY_S).astype(np.int64)
        # A claim that lasts over midnight gets a piece on each day.
        extra = np.floor(end / DAY_S).astype(np.int64) - day
        long = np.flatnonzero(extra)
        claim = np.concatenate((claim, np.repeat(long, extra[long])))
        day = np.concatenate((day, ranges(day[long] + 1, extra[long])))
        begin = self._key(claim, occupation.earliest, day)
        order = np.argsort(begin)
        self._claim, self._day, self._begin = claim[order], day[order], begin[order]
        self._end = self._key(self._claim, end, self._day)

    def _key(self, claim: Indices, times: Times, day: Indices) -> Times:
        return self.occupation.resource[claim] * (2.0 * DAY_S) + np.clip(times[claim] - day * DAY_S, 0, DAY_S)

    @cached_property
    def _latest_end(self) -> Times:
        return np.maximum.accumulate(self._end)

    def meetings(self) -> list[Meeting]:
        """Among its own trips, each pair once."""
        following = np.arange(1, len(self._begin) + 1)
        mine, theirs = _expanded(following, np.searchsorted(self._begin, self._end))
        found = self._meetings(self, mine, theirs)
        return sorted(
            {m if m.one < m.other else Meeting(m.other, m.one, -m.days) for m in found if m.one != m.other}
        )

    def meetings_with(self, other: "ClaimIndex") -> list[Meeting]:
        """Between its trips and those of a larger index."""
        first = np.searchsorted(other._latest_end, self._begin, side="right")
        mine, theirs = _expanded(first, np.searchsorted(other._begin, self._end))
        overlap = other._end[theirs] > self._begin[mine]
        return self._meetings(other, mine[overlap], theirs[overlap])

    def _meetings(self, other: "ClaimIndex", mine: Indices, theirs: Indices) -> list[Meeting]:
        here, there = self.occupation, other.occupation
        a, b = self._claim[mine], other._claim[theirs]
        clash = (here.side[a] * there.side[b] <= 0) & ~(here.run_over[a] & there.run_over[b])
        found = np.column_stack((here.trip[a], there.trip[b], self._day[mine] - other._day[theirs]))[clash]
        return [Meeting(*row) for row in np.unique(found, axis=0).tolist()]

    def released_between(self, resource: int, from_s: float, to_s: float) -> set[tuple[int, int]]:
        """The trips that release a resource in this time, each with how many days later it started."""
        found = set()
        for day in range(int(from_s // DAY_S), int(to_s // DAY_S) + 1):
            low, high = (resource * 2.0 * DAY_S + min(max(t - day * DAY_S, 0), DAY_S) for t in (from_s, to_s))
            for i in range(np.searchsorted(self._latest_end, low), np.searchsorted(self._begin, high)):
                claim, days = self._claim[i], day - int(self._day[i])
                if from_s < self.occupation.end[claim] + days * DAY_S < to_s:
                    found.add((int(self.occupation.trip[claim]), days))
        return found


def _expanded(first: Indices, last: Indices) -> tuple[Indices, Indices]:
    counts = np.maximum(last - first, 0)
    if counts.sum() > MAX_OVERLAPS:
        raise InputError.at(
            "/timetable", "too many trains run at the same time on the same tracks to list their conflicts"
        )
    return np.repeat(np.arange(len(counts)), counts), ranges(first, counts)
