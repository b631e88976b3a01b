"""Train types: the published ones of 2010, and assumed ones for today's trains."""

from dataclasses import dataclass, replace
from itertools import pairwise

from rail_topology.errors import Fault, InputError
from rail_topology.model.base import speed
from rail_topology.records import about

MAX_EFFORTS = 1000
_TRACTION = ("mass_t", "rotating_mass_factor", "tractive_effort_kmh_n", "resistance_n")


@dataclass(frozen=True, slots=True, kw_only=True)
class Resistance:
    """a + b·v + c·v² in newtons, with v in km/h (jízdní odpor)."""

    a: float = about("At rest.", minimum=0, maximum=1e7)
    b_per_kmh: float = about("For each km/h.", 0.0, minimum=-1e4, maximum=1e5)
    c_per_kmh2: float = about("For each (km/h)².", 0.0, minimum=0, maximum=1e4)


@dataclass(frozen=True, slots=True, kw_only=True)
class Train:
    max_speed_kmh: float = speed("Its highest speed.")
    length_m: float = about("Its length.", minimum=0, maximum=10000)
    acceleration_ms2: float | None = about(
        "Its constant acceleration; or give its mass, tractive effort and resistance.",
        None,
        minimum=0.01,
        maximum=10,
    )
    deceleration_ms2: float = about("Its constant deceleration.", minimum=0.01, maximum=10)
    passenger: bool = about("It stops at platforms; a freight train stops before the signal.", True)
    tilting: bool = about("It may use the tilting speeds.", False)
    mass_t: float | None = about("Its whole mass.", None, minimum=1, maximum=100_000)
    rotating_mass_factor: float | None = about(
        "What its turning parts multiply its inertia by.", None, minimum=1, maximum=2
    )
    tractive_effort_kmh_n: tuple[tuple[float, float], ...] = about(
        "Pairs [km/h, N] by rising speed, joined by straight lines. Above the last there is none.",
        (),
        minimum=0,
        maximum=1e7,
    )
    resistance_n: Resistance | None = about("Its running resistance on level track.", None)

    def __post_init__(self) -> None:
        given = [name for name in _TRACTION if getattr(self, name)]
        if self.acceleration_ms2 and given:
            raise InputError.at(f"/{given[0]}", "has no meaning beside a constant `acceleration_ms2`")
        if not (self.acceleration_ms2 or given):
            raise InputError.at("/acceleration_ms2", f"is required, or else all of {', '.join(_TRACTION)}")
        if given and (missing := [name for name in _TRACTION if name not in given]):
            raise InputError(Fault(f"/{name}", f"is required with `{given[0]}`") for name in missing)
        if len(self.tractive_effort_kmh_n) > MAX_EFFORTS:
            raise InputError.at("/tractive_effort_kmh_n", f"must have at most {MAX_EFFORTS} rows")
        for index, (low, high) in enumerate(pairwise(self.tractive_effort_kmh_n), 1):
            if high[0] <= low[0]:
                raise InputError.at(f"/tractive_effort_kmh_n/{index}/0", "must be above the speed before it")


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
    pull = f"{train.acceleration_ms2:g}" if train.acceleration_ms2 else f"{train.mass_t:g} t"
    return f"{train.max_speed_kmh:g} km/h, {train.length_m:g} m, {pull} and {train.deceleration_ms2:g} m/s²"
