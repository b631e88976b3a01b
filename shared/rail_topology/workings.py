"""A timetable's trains as plans with times, after any adjustments that a request makes."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rail_topology.placing import Placer, Plan, Row, with_tracks
from rail_topology.timetable import Timetable

Times = NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Adjustment:
    """What a planner changes about one train."""

    shift_s: float = 0.0
    tracks: Mapping[str, str] = field(default_factory=dict)  # by station id
    vco: frozenset[str] = frozenset()  # route ids

    def then(self, other: "Adjustment") -> "Adjustment":
        return Adjustment(self.shift_s + other.shift_s, {**self.tracks, **other.tracks}, self.vco | other.vco)


class Working(NamedTuple):
    """One train on the topology. The times are those of all its rows."""

    train: int  # its index in the timetable
    plan: Plan
    arrival: Times
    departure: Times


def rows_of(timetable: Timetable, train: int) -> tuple[Row, ...]:
    calls = slice(timetable.first_call[train], timetable.first_call[train + 1])
    columns = (timetable.location, timetable.track, timetable.stop, timetable.type)
    locations, labels = timetable.locations, timetable.labels
    return tuple(
        Row(locations[location], labels[track], stop, labels[kind])
        for location, track, stop, kind in zip(*(column[calls].tolist() for column in columns), strict=True)
    )


def numbers_of(timetable: Timetable, train: int) -> list[str]:
    """A train may change its number on the way."""
    numbers = timetable.number[timetable.first_call[train] : timetable.first_call[train + 1]]
    return [timetable.labels[number] for number in dict.fromkeys(numbers.tolist())]


def working(
    placer: Placer, timetable: Timetable, train: int, adjustment: Adjustment | None = None
) -> Working:
    adjustment = adjustment or Adjustment()
    calls = slice(timetable.first_call[train], timetable.first_call[train + 1])
    rows = rows_of(timetable, train)
    if adjustment.tracks:
        rows = with_tracks(rows, placer.locations, adjustment.tracks)
    typed = next((number for number in numbers_of(timetable, train) if number in placer.fleet.by_number), "")
    plan = placer.plan(rows, typed, adjustment.vco)
    shift_s = adjustment.shift_s
    return Working(train, plan, timetable.arrival[calls] + shift_s, timetable.departure[calls] + shift_s)


def workings(
    placer: Placer,
    timetable: Timetable,
    trains: Iterable[int],
    adjustments: Mapping[int, Adjustment] | None = None,
) -> Iterator[Working]:
    """Trains with the same rows are planned once. One that touches no station gets an empty plan."""
    bounds = timetable.first_call.tolist()
    known = np.array([placer.locations.station(name) is not None for name in timetable.locations], dtype=bool)
    touching = np.concatenate(([0], np.cumsum(known[timetable.location])))[timetable.first_call].tolist()
    columns = [timetable.location, timetable.track, timetable.stop, timetable.type]
    patterns = np.column_stack(columns + [timetable.number] * bool(placer.fleet.by_number))
    plans: dict[bytes, Plan] = {b"": Plan()}
    for train in trains:
        if adjustments and train in adjustments:
            yield working(placer, timetable, train, adjustments[train])
            continue
        calls = slice(bounds[train], bounds[train + 1])
        pattern = patterns[calls].tobytes() if touching[train + 1] > touching[train] else b""
        if pattern not in plans:
            plans[pattern] = working(placer, timetable, train).plan
        yield Working(train, plans[pattern], timetable.arrival[calls], timetable.departure[calls])
