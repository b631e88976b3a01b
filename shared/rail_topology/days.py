"""The days that a check covers, and sets of them as bit masks."""

from dataclasses import dataclass
from datetime import date, timedelta
from math import ceil

from rail_topology.timetable import DAY_S, Calendar, Timetable

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_A_MONDAY = date(2024, 1, 1)


@dataclass(frozen=True, slots=True)
class Days:
    """Bit i of a mask is the day `start` + i. There is a margin for trains that run over midnight."""

    start: date
    count: int
    margin: int
    day: date | None  # the one day asked for

    @classmethod
    def covering(cls, timetable: Timetable, day: date | None = None, shift_s: float = 0.0) -> "Days":
        reach_s = timetable.departure.max(initial=0.0) - timetable.arrival.min(initial=0.0) + 2 * abs(shift_s)
        margin = ceil(reach_s / DAY_S) + 1
        dated = [(one.first_day, one.bits.bit_length()) for one in timetable.calendars if one.first_day]
        first = day or min((first for first, _ in dated), default=_A_MONDAY)
        length = 1 if day else max([7, *((start - first).days + bits for start, bits in dated)])
        return cls(first - timedelta(margin), length + 2 * margin, margin, day)

    def mask(self, calendar: Calendar) -> int:
        return calendar.mask(self.start, self.count)

    @property
    def asked(self) -> int:
        """The days asked for, without the margin."""
        return ((1 << self.count - 2 * self.margin) - 1) << self.margin

    def dates(self, mask: int) -> list[str]:
        bits = reversed(bin(mask))
        return [(self.start + timedelta(i)).isoformat() for i, bit in enumerate(bits) if bit == "1"]

    def weekdays(self, mask: int) -> list[str]:
        found = {date.fromisoformat(day).weekday() for day in self.dates(mask)}
        return [WEEKDAYS[weekday] for weekday in sorted(found)]


def later(mask: int, days: int) -> int:
    """The same days, so many days later."""
    return mask << days if days >= 0 else mask >> -days
