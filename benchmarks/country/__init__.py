"""A seeded country: its topology, a timetable that is clean but for planted conflicts, and those."""

import csv
import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from benchmarks.country import planting
from benchmarks.country.diary import DAY, TICK_S, Diary, Train, estimated_runs_s, halts_between
from benchmarks.country.network import Region, regions
from benchmarks.country.services import Service, path, services
from rail_topology.builder import network_document
from rail_topology.formats.cells import clock_text

COLUMNS = ("train", "type", "location", "track", "arrival", "departure", "days")
TRAINS_PER_STATION = 10
CALLS_PER_TRAIN = 20
TRAINS_PER_CONFLICT = 100
_ATTEMPTS = 5000

Conflict = dict[str, Any]


class Planted(NamedTuple):
    kind: str
    victim: str
    intruder: str


@dataclass
class Country:
    topology: dict[str, Any]
    rows: list[tuple[str, ...]] = field(default_factory=list)
    planted: list[Planted] = field(default_factory=list)
    train_count: int = 0

    def add(self, train: Train) -> str:
        self.train_count += 1
        number = str(self.train_count)
        self.rows += [(number, train.type, *call, train.days) for call in _calls(train)]
        return number

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "topology.json").write_text(json.dumps(self.topology))
        with (folder / "timetable.csv").open("w", newline="") as file:
            csv.writer(file).writerows([COLUMNS, *self.rows])
        (folder / "planted.json").write_text(json.dumps(self.planted))


def generate(
    stations: int, seed: int = 1, trains: int | None = None, conflicts: int | None = None
) -> Country:
    random = Random(seed)
    trains = trains or stations * TRAINS_PER_STATION
    conflicts = trains // TRAINS_PER_CONFLICT if conflicts is None else conflicts
    drawn = regions(stations, random)
    country = Country(network_document([region.line for region in drawn], "A generated country"))
    offered, diary = [list(services(region, random)) for region in drawn], Diary()
    everywhere = [service for listed in offered for service in listed]
    for index in range(conflicts):
        _plant(country, planting.KINDS[index % len(planting.KINDS)], everywhere, diary, random)
    demand = [_demand(region, listed) for region, listed in zip(drawn, offered, strict=True)]
    for listed in random.choices(offered, demand, k=trains - country.train_count):
        # As planners do, it lays the long runs first and fits the short ones in.
        mean_calls = CALLS_PER_TRAIN * (1.3 - 0.3 * (country.train_count + 1) / trains)
        long = len(country.rows) < mean_calls * (country.train_count + 1)
        country.add(_one_more(listed, everywhere, diary, random, long=long))
    return country


def missed(planted: list[Planted], conflicts: list[Conflict]) -> list[Planted]:
    """Those that a check's result lacks, as that kind and between those two trains."""
    found = {(one["kind"], _pair(one)) for one in conflicts}
    return [one for one in planted if (one.kind, frozenset(one[1:])) not in found]


def unplanted(planted: list[Planted], conflicts: list[Conflict]) -> list[Conflict]:
    """Those of a check's result between trains that the rule of thumb took to be apart."""
    pairs = {frozenset(one[1:]) for one in planted}
    return [one for one in conflicts if _pair(one) not in pairs]


def _pair(conflict: Conflict) -> frozenset[str]:
    return frozenset((conflict["first_train"], conflict["second_train"]))


def _demand(region: Region, offered: list[Service]) -> float:
    stations_per_train = sum(len(service.stations) for service in offered) / len(offered)
    return sum(station.grade.traffic for station in region.stations) / stations_per_train


def _plant(country: Country, kind: str, offered: list[Service], diary: Diary, random: Random) -> None:
    """Both trains are booked, so that every other keeps clear of them."""
    for _ in range(_ATTEMPTS):
        victim = path(random.choice(offered), diary, random)
        intruder = planting.intruder(victim, kind, random) if victim else None
        if victim and intruder and diary.is_free(intruder.bookings(), intruder.days):
            diary.book(victim)
            diary.book(intruder)
            country.planted.append(Planted(kind, country.add(victim), country.add(intruder)))
            return
    raise ValueError(f"the network has no place for a conflict of the kind {kind}")


def _one_more(
    nearby: list[Service], everywhere: list[Service], diary: Diary, random: Random, *, long: bool
) -> Train:
    """Of the longer or the shorter of two services. A full line passes its train on to another."""
    for attempt in range(_ATTEMPTS):
        if attempt % 10 == 0:
            pair = random.choices(nearby if attempt < 30 else everywhere, k=2)
            service = (max if long else min)(pair, key=lambda one: one.call_count)
        if train := path(service, diary, random):
            diary.book(train)
            return train
    raise ValueError("the network has no room for so many trains")


def _calls(train: Train) -> Iterator[tuple[str, str, str, str]]:
    for index, visit in enumerate(train.visits):
        if index and train.at_halts:
            yield from _halt_calls(train, index)
        arrival = _clock(visit.arrival) if index else ""
        departure = _clock(visit.departure) if index < len(train.visits) - 1 else ""
        yield visit.station.id, str(visit.track), arrival, departure


def _halt_calls(train: Train, index: int) -> Iterator[tuple[str, str, str, str]]:
    """The time between two stations is shared out as the estimate has it, in sixths of a minute."""
    origin, target = train.visits[index - 1 : index + 1]
    halts, runs = halts_between(train, origin, target), estimated_runs_s(train, origin, target)
    moving = target.arrival - origin.departure - len(halts)
    for n, (_, halt) in enumerate(halts):
        arrival = origin.departure + moving * sum(runs[: n + 1]) / sum(runs) + n
        yield halt, "", _clock(arrival), _clock(arrival + 1)


def _clock(ticks: float) -> str:
    return clock_text(round(ticks * TICK_S, -1) % (DAY * TICK_S))
