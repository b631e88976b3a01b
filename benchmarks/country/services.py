"""The services of a region, and a free path for one more of their trains."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from random import Random

from benchmarks.country.diary import (
    DAY,
    Diary,
    Train,
    Visit,
    line_bookings,
    running_ticks,
    section_between,
    station_bookings,
    usable_tracks,
)
from benchmarks.country.network import Region, Station

STOPPING = ("unit", "Os", "railcar")
_FREIGHT = ("Pn", "Nex")
_LONGEST_WAIT = 24
#: The share of trains that turn short of their service's end, or make one stop more than it does.
_IRREGULAR = 0.15


@dataclass(frozen=True)
class Service:
    type: str
    stations: list[Station]  # in running order
    eastbound: bool
    stops: frozenset[Station]

    @cached_property
    def call_count(self) -> int:
        sections = (section_between(*pair, self.eastbound) for pair in pairwise(self.stations))
        return len(self.stations) + (self.type in STOPPING) * sum(len(one.halts) for one in sections)


def services(region: Region, random: Random) -> Iterator[Service]:
    """Each type covers the line in stretches between major stations. Railcars work the branches."""
    trunk, *branches = region.ways
    for kind in trunk[0].grade.types:
        first = 0
        while first < len(trunk) - 1:
            reach = first + (random.randint(5, 13) if kind in STOPPING else random.randint(12, 40))
            last = next((i for i in range(reach, len(trunk) - 3) if trunk[i].major), len(trunk) - 1)
            yield from _both_ways(kind, trunk[first : last + 1], random)
            first = last
    for way in branches:
        junction = sum(not station.on_branch for station in way) - 1
        for first in (junction, max(junction - random.randint(1, 4), 0)):
            yield from _both_ways("railcar", way[first:], random)


def _both_ways(kind: str, stations: list[Station], random: Random) -> Iterator[Service]:
    share = {"express": 0.5, "R": 1.0}.get(kind, 0.1)
    stops = frozenset(one for one in stations if kind in STOPPING or (one.major and random.random() < share))
    yield Service(kind, stations, True, stops)
    yield Service(kind, stations[::-1], False, stops)


def path(service: Service, diary: Diary, random: Random) -> Train | None:
    """From a random time, waiting in stations for meets and overtakings. None where it gets stuck."""
    stations, stops = service.stations, service.stops
    if random.random() < _IRREGULAR and len(stations) > 3:
        cut = random.randint(1, len(stations) // 2)
        stations = stations[cut:] if random.random() < 0.5 else stations[:-cut]
    if random.random() < _IRREGULAR:
        stops |= {random.choice(stations)}
    stops |= {stations[0], stations[-1]}
    days = random.choice(("", "Mon-Fri", "Sat,Sun"))
    by_day = service.type not in _FREIGHT and random.random() < 0.9
    start = random.randrange(DAY // 6, DAY * 23 // 24) if by_day else random.randrange(DAY)
    train = Train(service.type, days, service.eastbound, service.type in STOPPING, [])
    for track in usable_tracks(stations[0], service.eastbound):
        visit = Visit(stations[0], track, start, start, True)
        if diary.is_free(station_bookings(visit, stations[1].on_branch), days):
            train.visits.append(visit)
            break
    for station in stations[1:]:
        if not train.visits or not _run_on(train, station, station in stops, diary):
            return None
    last = train.visits[-1]
    train.visits[-1] = last._replace(departure=last.arrival)
    return train if diary.is_free(train.bookings(), days) else None


def _run_on(train: Train, station: Station, stop: bool, diary: Diary) -> bool:
    """Only a train that stands anyway can wait. One that finds the main track taken stops in a loop."""
    here = train.visits[-1]
    by_branch = station.on_branch or here.station.on_branch
    onward = []
    for index, track in enumerate(usable_tracks(station, train.eastbound)):
        there = Visit(station, track, 0, 0, stop or index > 0)
        onward.append((there, running_ticks(train, here, there)))
    for wait in range(_LONGEST_WAIT if here.stop and len(train.visits) > 1 else 1):
        leaving = here._replace(departure=here.departure + wait)
        own_track, *events = station_bookings(leaving, by_branch)
        if not diary.is_free([own_track], train.days):
            break
        if not diary.is_free(events, train.days):
            continue
        for there, ticks in onward:
            arrival = leaving.departure + ticks
            dwell = there.stop * (1 + station.major * 2)
            there = there._replace(arrival=arrival, departure=arrival + dwell)
            bookings = (*line_bookings(train, leaving, there), *station_bookings(there, by_branch))
            if diary.is_free(bookings, train.days):
                train.visits[-1:] = leaving, there
                return True
    return False
