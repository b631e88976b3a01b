"""Train types: the published ones of 2010, and assumed ones for today's trains."""

from dataclasses import dataclass, replace

from rail_topology.model.base import speed
from rail_topology.records import about


@dataclass(frozen=True, slots=True, kw_only=True)
class Train:
    max_speed_kmh: float = speed("Its highest speed.")
    length_m: float = about("Its length.", minimum=0, maximum=10000)
    acceleration_ms2: float = about("Its constant acceleration.", minimum=0.01, maximum=10)
    deceleration_ms2: float = about("Its constant deceleration.", minimum=0.01, maximum=10)
    passenger: bool = about("It stops at platforms; a freight train stops before the signal.", True)
    tilting: bool = about("It may use the tilting speeds.", False)


def _train(kmh: float, length_m: float, up: float, down: float, *, passenger: bool = True) -> Train:
    return Train(
        max_speed_kmh=kmh, length_m=length_m, acceleration_ms2=up, deceleration_ms2=down, passenger=passenger
    )


_EXPRESS = _train(120, 213, 0.32, 0.45)

#: Fiala 2010, appendix 4.
PUBLISHED_TYPES = {
    "Os": _train(100, 190.5, 0.35, 0.5),
    "R": _EXPRESS,
    "Ex": _EXPRESS,
    "IC": _EXPRESS,
    "Pn": _train(90, 550, 0.28, 0.35, passenger=False),
    "Nex": _train(100, 500, 0.28, 0.35, passenger=False),
}

#: No timetable states length or power, so these are assumptions, and results say so.
ASSUMED_TYPES = {
    "unit": _train(140, 160, 0.7, 0.7),
    "express": _train(160, 200, 0.45, 0.6),
    "railcar": _train(80, 30, 0.5, 0.7),
    "locomotive": replace(_train(100, 20, 0.5, 0.5), passenger=False),
}

TRAIN_TYPES = PUBLISHED_TYPES | ASSUMED_TYPES


def describe(train: Train) -> str:
    return (
        f"{train.max_speed_kmh:g} km/h, {train.length_m:g} m, "
        f"{train.acceleration_ms2:g} and {train.deceleration_ms2:g} m/s²"
    )
