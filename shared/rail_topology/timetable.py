"""A timetable in columns, whatever file it came from."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

DAY_S = 86400
EVERY_WEEKDAY = 0b1111111


@dataclass(frozen=True, slots=True)
class Calendar:
    """The days on which a train starts.

    Bit i of `bits` is the day `first_day` + i. With no `first_day` the calendar repeats for ever,
    and bits 0 to 6 are Monday to Sunday.
    """

    bits: int = EVERY_WEEKDAY
    first_day: date | None = None

    def mask(self, start: date, days: int) -> int:
        """The calendar as bits that count from `start`."""
        if self.first_day is None:
            weeks = days // 7 + 2
            bits = self.bits * ((1 << 7 * weeks) - 1) // EVERY_WEEKDAY >> start.weekday()
        else:
            ahead = (self.first_day - start).days
            bits = 0 if ahead > days else self.bits << ahead if ahead >= 0 else self.bits >> -ahead
        return bits & ((1 << days) - 1)

    def trimmed(self) -> "Calendar":
        """The same days counted from the first of them, so that equal calendars compare equal."""
        if self.first_day is None or not self.bits:
            return Calendar(self.bits)
        idle = (self.bits & -self.bits).bit_length() - 1
        return Calendar(self.bits >> idle, self.first_day + timedelta(idle))


@dataclass(frozen=True, eq=False, kw_only=True)
class Timetable:
    """Trains (paths) and their calls. Train i has the calls `first_call[i]` to `first_call[i + 1]`.

    Times are seconds from the midnight that starts the train's calendar day, so they may be negative
    or pass 24 h. Every call has both: a missing one equals the other.
    """

    # Tables that the columns index.
    locations: tuple[str, ...]  # as written: a code, id or name; a foreign code as `DE:12345`
    location_names: tuple[str, ...]  # beside `locations`, for messages only
    labels: tuple[str, ...]  # train numbers, types and tracks; labels[0] is "", which means not given
    calendars: tuple[Calendar, ...]

    # One entry for each train.
    first_call: NDArray[np.int64]  # and one more, the number of calls
    calendar: NDArray[np.int32]
    sources: tuple[str, ...]  # where a reader finds it: a path's identifier, or "line 12"

    # One entry for each call.
    location: NDArray[np.int32]
    number: NDArray[np.int32]
    type: NDArray[np.int32]  # Os, Sp, R, Ex, Pn, or the id of a type that a request defines
    track: NDArray[np.int32]
    arrival: NDArray[np.float64]
    departure: NDArray[np.float64]
    stop: NDArray[np.bool_]

    warnings: tuple[str, ...] = ()
    trains_elsewhere: int = 0  # paths left unread because they touch none of the locations asked for

    #: What has been worked out from this immutable timetable; it lives as long as the timetable.
    derived: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def train_count(self) -> int:
        return len(self.calendar)

    @property
    def path_count(self) -> int:
        """Fewer than the trains where a cancelled section or a bus cuts a path into parts."""
        return len(set(self.sources))

    @property
    def call_count(self) -> int:
        return len(self.location)
