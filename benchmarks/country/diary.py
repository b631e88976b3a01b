"""A rule of thumb that keeps trains apart, with margins wider than any interval. It shares no code with
the check, so the check is held against it.

Times count in ticks of half a minute.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from functools import cache
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from benchmarks.country.network import Section, Station
from rail_topology.trains import TRAIN_TYPES

TICK_S = 30
DAY = 86400 // TICK_S
#: A diary has one page for working days and one for the weekend.
PAGES = {"": 1 | 1 << DAY, "Mon-Fri": 1, "Sat,Sun": 1 << DAY}

_SUPPLEMENT = 1.1
_THROATS_M = 1200
_AROUND_AN_EVENT = 7
_AROUND_A_SECTION = 3
_FOR_A_HALT = 2
_BEFORE_A_TRACK, _AFTER_A_TRACK = 8, 3

Booking = tuple[Hashable, int, int]


class Visit(NamedTuple):
    station: Station
    track: int
    arrival: int
    departure: int
    stop: bool


class Train(NamedTuple):
    type: str
    days: str
    eastbound: bool
    at_halts: bool
    visits: list[Visit]

    def bookings(self) -> Iterator[Booking]:
        visits = self.visits
        for index, visit in enumerate(visits):
            beside = [one.station for one in visits[max(index - 1, 0) : index + 2]]
            yield from station_bookings(visit, any(one.on_branch for one in beside))
            if index:
                yield from line_bookings(self, visits[index - 1], visit)


def section_between(origin: Station, target: Station, eastbound: bool) -> Section:
    section = (target if eastbound else origin).section
    assert section
    return section


def usable_tracks(station: Station, eastbound: bool) -> list[int]:
    """The main track first. On double track each direction keeps to its own side."""
    return [track for track in station.tracks if station.grade.tracks == 1 or track % 2 == eastbound]


def station_bookings(visit: Visit, by_branch: bool) -> Iterator[Booking]:
    """Its track; and on double track or at a junction, its side of the station at each event."""
    station = visit.station
    yield (station, "track", visit.track), visit.arrival - _BEFORE_A_TRACK, visit.departure + _AFTER_A_TRACK
    if station.grade.tracks == 2 or station.junction:
        for side in {visit.track % 2, 1 if by_branch else visit.track % 2}:
            for time in (visit.arrival, visit.departure):
                yield (station, "side", side), time - _AROUND_AN_EVENT, time + _AROUND_AN_EVENT


def line_bookings(train: Train, origin: Visit, target: Visit) -> Iterator[Booking]:
    """Single track takes one train at a time. On double track, the stations' margins keep trains apart."""
    section = section_between(origin.station, target.station, train.eastbound)
    if not section.double:
        east = target if train.eastbound else origin
        span = origin.departure - _AROUND_A_SECTION, target.arrival + _AROUND_A_SECTION
        yield (east.station, "line"), *span
        if origin.station.on_branch and target.station.junction:  # it heads for the main line's flank
            yield (target.station, "side", 1), span[0] - _AROUND_AN_EVENT, span[1]
    elif train.at_halts and section.halts:  # it stands on the line, with its routes set ahead
        side, margin = int(train.eastbound), _AROUND_AN_EVENT + _FOR_A_HALT * len(section.halts)
        yield (origin.station, "side", side), origin.departure, origin.departure + margin
        yield (target.station, "side", side), target.arrival - margin - 2 * _FOR_A_HALT, target.arrival


def running_ticks(train: Train, origin: Visit, target: Visit) -> int:
    """With one tick at each halt."""
    runs = estimated_runs_s(train, origin, target)
    return ceil(sum(runs) * _SUPPLEMENT / TICK_S) + len(runs) - 1


def halts_between(train: Train, origin: Visit, target: Visit) -> list[tuple[int, str]]:
    """Those where the train stops, with the metres that it runs in the section to each."""
    section = section_between(origin.station, target.station, train.eastbound)
    halts = section.halts if train.at_halts else ()
    return list(halts) if train.eastbound else [(section.length_m - at_m, id) for at_m, id in halts[::-1]]


def estimated_runs_s(train: Train, origin: Visit, target: Visit) -> list[float]:
    """From call to call, as a planner would: line speed, and an allowance for each start, stop and loop."""
    kind, section = TRAIN_TYPES[train.type], section_between(origin.station, target.station, train.eastbound)
    speed = min(kind.max_speed_kmh, section.speed_kmh) / 3.6
    starting_s, stopping_s = speed / 2 / (kind.acceleration_ms2 or 0.1), speed / 2 / kind.deceleration_ms2
    places = [0, *(at_m for at_m, _ in halts_between(train, origin, target)), section.length_m]
    runs = [starting_s + (to_m - from_m) / speed + stopping_s for from_m, to_m in pairwise(places)]
    for end, visit, changing_s in ((0, origin, starting_s), (-1, target, stopping_s)):
        station = visit.station
        in_loop = visit.track > station.grade.tracks or (station.junction and not section.double)
        inside = min(speed, (station.loop_speed_kmh if in_loop else station.speed_kmh) / 3.6)
        runs[end] += (station.length_m + _THROATS_M * station.grade.tracks / 2) / 2 / inside + in_loop * 20
        runs[end] -= 0 if visit.stop else changing_s * inside / speed
    return runs


class Diary:
    """For each thing that trains need, the ticks at which it is taken, as bits."""

    def __init__(self) -> None:
        self._taken: dict[Hashable, int] = defaultdict(int)

    def is_free(self, bookings: Iterable[Booking], days: str) -> bool:
        """A train that does not run daily keeps clear of midnight, where the page would turn."""
        for thing, start, end in bookings:
            if self._taken[thing] & _bits(start % DAY, end - start, days):
                return False
            if days and not 0 < start < end < DAY:
                return False
        return True

    def book(self, train: Train) -> None:
        for thing, start, end in train.bookings():
            self._taken[thing] |= _bits(start % DAY, end - start, train.days)


@cache
def _bits(start: int, ticks: int, days: str) -> int:
    span = (1 << ticks) - 1 << start
    return (span | span >> DAY) % (1 << DAY) * PAGES[days]
