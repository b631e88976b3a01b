"""The day that a timetable's picture shows: its trains, its conflicts and its range of time."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from math import ceil, floor
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from interval_calc.check.conflicts import Conflict
from interval_calc.check.traffic import Traffic
from interval_calc.clashes import Clash
from interval_calc.explanation import clock, seconds
from interval_calc.timed import TimedTrip
from rail_topology.days import WEEKDAYS
from rail_topology.errors import InputError
from rail_topology.fleet import CZPTT
from rail_topology.timetable import DAY_S

Span = tuple[float, float]

_CLOSE_UP_S = 240.0
_SHORTEST_S = 10.0


class Mark(NamedTuple):
    """A conflict on the drawn day, whose times lie `shift_s` later than its own."""

    place: int  # in the result's conflicts
    listed: dict[str, Any]
    conflict: Conflict
    shift_s: float

    def overlap(self, clash: Clash | None = None) -> Span:
        """While both trains need the same thing, the throwing of switches included."""
        clash = clash or self.conflict.clash
        first, second = clash.first, clash.second
        from_s, to_s = max(first.end_s - clash.shortfall_s, first.begin_s), min(first.end_s, second.end_s)
        return min(from_s, to_s) + self.shift_s, to_s + self.shift_s

    @property
    def trips(self) -> list[TimedTrip]:
        pair = (self.conflict.first, self.conflict.second)
        return [TimedTrip(one.occupation, one.index, one.shift_s + self.shift_s) for one in pair]


#: Finding the conflicts again takes as long as the check, so they are kept as long as their traffic is.
_FOUND: WeakKeyDictionary[Traffic, list[tuple[Mark, int]]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Day:
    traffic: Traffic
    name: str  # its date, or its weekday where the timetable has no dates
    bit: int  # in the traffic's masks
    full: Span
    shown: Span
    trips: list[TimedTrip]  # those within `shown`, with the times of this day
    marks: list[Mark]  # likewise
    chosen: Mark | None
    conflict_count: int  # on all days
    days_differ: bool

    def number(self, trip: TimedTrip, call: int = 0) -> str:
        return self.traffic.number(trip.working.train, trip.planned.departure_rows[call])

    def named(self, trip: TimedTrip, call: int = 0) -> str:
        """With the category that the timetable gives it, such as `Os 9001`."""
        timetable = self.traffic.timetable
        row = timetable.first_call[trip.working.train] + trip.planned.departure_rows[call]
        category = timetable.labels[timetable.type[row]].removeprefix(CZPTT)
        return f"{category} {self.number(trip, call)}".strip()

    def in_focus(self, trip: TimedTrip) -> bool:
        pair = self.chosen.trips if self.chosen else []
        return any((one.index, one.shift_s) == (trip.index, trip.shift_s) for one in pair)

    def waits(self) -> dict[tuple[int, float], Span]:
        """By the trip that ends and its shift: while its vehicles wait for their next train."""
        return {
            (wait.ender, shift_s): (wait.from_s + shift_s, wait.to_s + shift_s)
            for wait in self.traffic.turnarounds
            for shift_s in _shifts(wait.mask, self.bit, (wait.from_s, wait.to_s), self.shown)
        }


def day_of(traffic: Traffic, conflicts: list[dict[str, Any]], picture: dict[str, Any]) -> Day:
    index = picture.get("conflict")
    if index is not None and index >= len(conflicts):
        raise InputError.at(
            "/picture/conflict", f"counts from 0, and the check has {len(conflicts)} conflicts"
        )
    if traffic not in _FOUND:
        _FOUND[traffic] = list(_conflicts(traffic, conflicts))
    found = _FOUND[traffic]
    bit = _busiest_day(traffic, [mask for mark, mask in found if index in (None, mark.place)])
    spans = _trip_spans(traffic)
    masks = [traffic.masks[trip.working.train] for trip in traffic.occupation.trips]
    # Without a date, a conflict of the day before or after is that day's.
    nearest: dict[int, Mark] = {}
    for mark, mask in found:
        for days in (0, 1, -1, 2, -2) if traffic.days.day else (0,):
            if _has(mask, bit + days):
                nearest.setdefault(mark.place, mark._replace(shift_s=mark.shift_s + days * DAY_S))
    if index is not None and index not in nearest:
        mark, mask = next(row for row in found if row[0].place == index)
        nearest[index] = mark._replace(shift_s=mark.shift_s + (mask.bit_length() - 1 - bit) * DAY_S)
    chosen = None if index is None else nearest[index]
    full = _full_range(spans, masks, bit, [mark.overlap() for mark in nearest.values()])
    shown = _asked_range(picture, _close_up(chosen) if chosen else full)
    trips = [
        TimedTrip(traffic.occupation, trip, shift_s)
        for trip, (span, mask) in enumerate(zip(spans, masks, strict=True))
        for shift_s in _shifts(mask, bit, (span[0], span[1] + traffic.placer.method.turnaround_s), shown)
    ]
    marks = [
        mark._replace(shift_s=mark.shift_s + shift_s)
        for mark, mask in found
        for shift_s in _shifts(mask, bit, mark.overlap(), shown)
    ]
    asked, date = traffic.days.asked, traffic.days.start + timedelta(bit)
    dated = traffic.days.day or any(calendar.first_day for calendar in traffic.timetable.calendars)
    name = date.isoformat() if dated else WEEKDAYS[date.weekday()]
    differ = any(mask & asked not in (0, asked) for mask in set(masks))
    return Day(traffic, name, bit, full, shown, trips, marks, chosen, len(conflicts), differ)


def _conflicts(traffic: Traffic, conflicts: list[dict[str, Any]]) -> Iterator[tuple[Mark, int]]:
    """Each listed conflict, once for each pair of calendar variants that has it, with its days."""
    places: dict[Hashable, list[int]] = defaultdict(list)
    for place, one in enumerate(conflicts):
        sides = tuple((one[side]["train"], one[side]["time"]) for side in ("first", "second"))
        places[one["kind"], one["shortfall_s"], sides].append(place)
    for conflict, mask, excuse in traffic.encounters() if conflicts else ():
        clash = conflict.clash
        sides = tuple(
            (traffic.number(trip.working.train, event.row), clock(event.time_s))
            for trip, event in zip((conflict.first, conflict.second), clash.events, strict=True)
        )
        alike = [] if excuse else places[clash.kind, seconds(clash.shortfall_s), sides]
        shift_s = -floor(max(event.time_s for event in clash.events) / DAY_S) * DAY_S
        for place in [one for one in alike if conflicts[one]["element"] == clash.element] or alike:
            yield Mark(place, conflicts[place], conflict, shift_s), mask


def _has(mask: int, bit: int) -> bool:
    return bit >= 0 and bool(mask >> bit & 1)


def _busiest_day(traffic: Traffic, conflict_masks: list[int]) -> int:
    """The one with most of these conflicts, and then with most trains."""
    days = traffic.days
    counted = (
        Counter(conflict_masks),
        Counter(traffic.masks[t.working.train] for t in traffic.occupation.trips),
    )
    return max(
        range(days.margin, days.count - days.margin),
        key=lambda bit: [sum(n for mask, n in counts.items() if _has(mask, bit)) for counts in counted],
    )


def _trip_spans(traffic: Traffic) -> list[Span]:
    occupation, spans = traffic.occupation, []
    for trip in range(len(occupation.trips)):
        claims = slice(*occupation.first_claim[trip : trip + 2])
        first, last = occupation.first_call[trip], occupation.first_call[trip + 1] - 1
        from_s = np.min(occupation.begin[claims], initial=occupation.arrival[first])
        spans.append(
            (float(from_s), float(np.max(occupation.end[claims], initial=occupation.departure[last])))
        )
    return spans


def _shifts(mask: int, bit: int, span: Span, within: Span) -> list[float]:
    """The whole days by which something that happens on the days of `mask` falls within a range."""
    days = range(ceil((within[0] - span[1]) / DAY_S), floor((within[1] - span[0]) / DAY_S) + 1)
    return [float(day * DAY_S) for day in days if _has(mask, bit + day)]


def _full_range(spans: list[Span], masks: list[int], bit: int, conflicts: list[Span]) -> Span:
    """A few hours of trains are shown whole, even over midnight; more are cut to the day."""
    own = [span for span, mask in zip(spans, masks, strict=True) if _has(mask, bit)]
    if not own or _hull(own)[1] - _hull(own)[0] > DAY_S / 2:
        own = [
            (max(span[0] + shift_s, 0.0), min(span[1] + shift_s, DAY_S))
            for span, mask in zip(spans, masks, strict=True)
            for shift_s in _shifts(mask, bit, span, (0.0, DAY_S))
        ]
    from_s, to_s = _hull([*own, *conflicts] or [(0.0, DAY_S)])
    return floor(from_s / 300) * 300.0, ceil(max(to_s, from_s + 1) / 300) * 300.0


def _close_up(mark: Mark) -> Span:
    times = [*mark.overlap(), *(event.time_s + mark.shift_s for event in mark.conflict.clash.events)]
    return floor((min(times) - _CLOSE_UP_S) / 60) * 60.0, ceil((max(times) + _CLOSE_UP_S) / 60) * 60.0


def _asked_range(picture: dict[str, Any], otherwise: Span) -> Span:
    from_s, to_s = picture.get("from_time"), picture.get("to_time")
    if to_s is None:
        to_s = otherwise[1] if from_s is None or from_s < otherwise[1] else from_s + 3600
    if from_s is None:
        from_s = otherwise[0] if otherwise[0] < to_s else to_s - 3600
    return from_s, max(to_s, from_s + _SHORTEST_S)


def _hull(spans: list[Span]) -> Span:
    return min(span[0] for span in spans), max(span[1] for span in spans)
