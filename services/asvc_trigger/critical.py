"""The critical point (kritický bod), and the element that serves as the initiation point (inicializační bod).

Every distance here counts back from the entry signal.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from rail_topology.path_parts import NEAR_M
from rail_topology.running import KMH, Limit, Run, speed_ceilings
from rail_topology.trains import Train

#: A point that is never held back by its own power, so that no real train is ever ahead of it.
IDEAL_TRAIN = Train(max_speed_kmh=500, length_m=0, acceleration_ms2=10, deceleration_ms2=10)

Kind = Literal["block_boundary", "block_post", "strike_in", "switch", "detector", "section_clearing"]


class LineSpeed:
    """Running times at the permitted speed, which changes at once. Beyond its limits the last one holds."""

    def __init__(self, limits: Sequence[Limit]) -> None:
        edges, speeds = speed_ceilings(IDEAL_TRAIN, max(limit.to_m for limit in limits), limits, ())
        self.limits = [
            Limit(low, high, speed / KMH) for (low, high), speed in zip(pairwise(edges), speeds, strict=True)
        ]
        self._run = run = Run([], [], [])
        time_s = 0.0
        for (low, high), speed in zip(pairwise(edges), speeds, strict=True):
            run.places.extend((low, high))
            run.times.extend((time_s, time_s := time_s + (high - low) / speed))
            run.speeds.extend((speed, speed))

    def seconds(self, far_m: float, near_m: float) -> float:
        return self._run.time_at(far_m) - self._run.time_at(near_m)

    def before(self, distance_m: float, seconds: float) -> float:
        """Where the train is so many seconds before it reaches a place."""
        return self._run.place_at(self._run.time_at(distance_m) + seconds)

    def out_to(self, distance_m: float) -> list[Limit]:
        *near, last = [limit for limit in self.limits if limit.from_m < distance_m] or self.limits[:1]
        return [*near, last._replace(to_m=distance_m)]


class Phase(NamedTuple):
    """What goes on while the train runs from `far_m` to `near_m`."""

    name: str
    duration_s: float
    far_m: float
    near_m: float


@dataclass(frozen=True)
class CriticalPoint:
    """The last place where a command still clears the entry signal before the driver sights its distant."""

    speeds: LineSpeed
    distant_m: float
    route_setting_s: float
    signal_delay_s: float
    sighting_s: float

    @cached_property
    def phases(self) -> list[Phase]:
        """In the order in which they happen."""
        found: list[Phase] = []
        near_m = self.distant_m
        for name, duration_s in (
            ("sighting", self.sighting_s),
            ("signal_delay", self.signal_delay_s),
            ("route_setting", self.route_setting_s),
        ):
            found.insert(0, Phase(name, duration_s, self.speeds.before(near_m, duration_s), near_m))
            near_m = found[0].far_m
        return found

    @property
    def distance_m(self) -> float:
        return self.phases[0].far_m

    def margin_s(self, distance_m: float) -> float:
        """How much sooner than needed a command from there comes; negative if it comes too late."""
        return self.speeds.seconds(distance_m, self.distance_m)


@dataclass(frozen=True, slots=True)
class Candidate:
    """An element of the line that reacts to a train."""

    id: str
    distance_m: float
    kind: Kind = "detector"
    assumption: str | None = None


@dataclass(frozen=True, slots=True)
class Initiation:
    """The command goes `timer_s` after the front operates the element."""

    element: Candidate
    margin_s: float
    timer_s: float = 0.0
    warning: str | None = None

    @property
    def after_critical_point(self) -> bool:
        return round(self.margin_s, 3) < 0


def initiation_point(
    point: CriticalPoint,
    candidates: Iterable[Candidate],
    *,
    automatic_block: bool = False,
    allow_after_m: float = 0.0,
    allow_timer: bool = False,
) -> Initiation | None:
    """The nearest element before the critical point. The two allowances are the source's exceptions."""
    operated = [one for one in candidates if one.kind != "section_clearing"]  # train length is unknown
    boundaries = [one for one in operated if one.kind == "block_boundary"] if automatic_block else []
    for pool in (boundaries, operated):
        reach_m = point.distance_m - allow_after_m - NEAR_M
        near = [one for one in pool if one.distance_m >= reach_m]
        if near:
            best = min(
                near, key=lambda one: (abs(one.distance_m - point.distance_m), -one.distance_m, one.id)
            )
            found = initiation_at(point, best)
            return initiation_at(point, best, max(found.margin_s, 0.0)) if allow_timer else found
    return None


def initiation_at(point: CriticalPoint, element: Candidate, timer_s: float = 0.0) -> Initiation:
    timer_s = int(timer_s * 10 + 1e-6) / 10  # rounded down, so that it never runs past the critical point
    found = Initiation(element, point.margin_s(element.distance_m) - timer_s, timer_s)
    if found.after_critical_point:
        said = (
            f"A command from {element.id} comes after the critical point: at line speed the signal clears "
            f"{-found.margin_s:.1f} s too late."
        )
        return replace(found, warning=said)
    if timer_s:
        said = (
            f"A timer of {timer_s:g} s follows {element.id}. It is set for line speed and cannot tell where "
            "the train is, so use it only as an exception."
        )
        return replace(found, warning=said)
    return found
