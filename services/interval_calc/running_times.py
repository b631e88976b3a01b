"""The fastest run of one train, over stated limits or along a path through a topology."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import isclose
from typing import Any

from interval_calc.explanation import seconds
from rail_topology.course import Course
from rail_topology.errors import InputError, unknown
from rail_topology.layout import Layout, Way, with_origins
from rail_topology.model import Direction, Station
from rail_topology.path_parts import PathPart
from rail_topology.paths import Steps, cheapest_ways, steps_over
from rail_topology.placing import Placer
from rail_topology.running import KMH, Limit, Run
from rail_topology.traction import Slope, StallError, run_of
from rail_topology.trains import Train

_LIMITS = "A lower limit is reached at its start, and left when the tail has passed its end."
RULE = f"Constant rates. {_LIMITS}"
TRACTION_RULE = f"Full effort against resistance and the gradient at the front; constant braking. {_LIMITS}"


@dataclass(frozen=True)
class Stretch:
    """What a train is to run over. `stops` maps a place to its dwell."""

    length_m: float
    limits: Sequence[Limit]
    stops: Mapping[float, float]
    gradients: Sequence[Slope] = ()


def running_time(
    train: Train, stretch: Stretch, start_speed_kmh: float, without_vco: Stretch | None = None
) -> dict[str, Any]:
    run = _run(train, stretch, start_speed_kmh)
    result: dict[str, Any] = {
        "time_s": round(run.time_s, 3),
        "length_m": round(stretch.length_m, 3),
        "profile": profile(run, train.deceleration_ms2),
        "speed_limits": [limit._asdict() for limit in stretch.limits],
        "rule": RULE if train.acceleration_ms2 else TRACTION_RULE,
        "assumptions": [],
    }
    if train.acceleration_ms2 and stretch.gradients:
        result["assumptions"].append("A train with a constant acceleration does not feel the gradients.")
    elif not (train.acceleration_ms2 or stretch.gradients):
        result["assumptions"].append("No gradient is given, so the track is taken to be level.")
    if without_vco:
        free = _run(train, without_vco, start_speed_kmh)
        lost_s = max(run.time_s - free.time_s, 0.0)
        result |= {
            "time_without_vco_s": round(free.time_s, 3),
            "vco_lost_s": seconds(lost_s),
            "vco_lost_min": round(lost_s / 60, 3),
        }
        if free.speeds[-1] - run.speeds[-1] > 0.1 * KMH:
            result["assumptions"].append(
                "The run ends before the train has regained its speed, so VCO costs more than is counted."
            )
    return result


def _run(train: Train, stretch: Stretch, start_speed_kmh: float) -> Run:
    speed = start_speed_kmh * KMH
    try:
        run = run_of(train, stretch.length_m, stretch.limits, stretch.stops, speed, stretch.gradients)
    except StallError as error:
        raise error.under("/train") from None
    if run.speeds[0] < speed - 1e-6:
        raise InputError.at(
            "/start_speed_kmh",
            f"is too high for the train, a limit or a stop: at most {run.speeds[0] / KMH:.1f} km/h",
        )
    return run


def profile(run: Run, deceleration_ms2: float) -> list[dict[str, Any]]:
    """Each point where the rate changes, with the phase that starts there."""
    phases = [
        _phase(*speeds, end - start, deceleration_ms2)
        for speeds, (start, end) in zip(pairwise(run.speeds), pairwise(run.times), strict=True)
    ]
    return [
        {"at_m": round(place, 2), "time_s": seconds(time), "speed_kmh": round(speed / KMH, 2), "phase": phase}
        for place, time, speed, phase in zip(run.places, run.times, run.speeds, [*phases, "end"], strict=True)
    ]


def _phase(before: float, after: float, time_s: float, deceleration_ms2: float) -> str:
    if not (before or after):
        return "standing"
    if abs(before - after) < 1e-9:
        return "cruising"
    if after > before:
        return "accelerating"
    return "braking" if isclose(before - after, deceleration_ms2 * time_s, rel_tol=1e-3) else "slowing"


def course_over(
    layout: Layout, train: Train, tracks: Sequence[str], direction: Direction | None, vco: frozenset[str]
) -> Course:
    """Over these tracks from end to end, by the plainest way where they do not touch."""
    for index, track in enumerate(tracks):
        if track not in layout.tracks:
            raise InputError.at(f"/path/{index}", unknown("track", track, layout.tracks))
    starts = [Way.of(tracks[0], direction)] if direction else [Way(tracks[0], True), Way(tracks[0], False)]
    paths = {way: (0.0, [way]) for way in starts}
    for index, track in enumerate(tracks[1:], 1):
        onward: dict[Way, tuple[float, list[Way]]] = {}
        for way, (cost, ways) in paths.items():
            goals = {Way(track, True), Way(track, False)}
            for goal, (more, further) in cheapest_ways(layout, way, goals.__contains__).items():
                if goal not in onward or cost + more < onward[goal][0]:
                    onward[goal] = (cost + more, ways + further[1:])
        if not onward:
            raise InputError.at(
                f"/path/{index}", f"no path leads from {tracks[index - 1]} to {track} without reversing"
            )
        paths = onward
    ways = min(paths.values(), key=lambda row: row[0])[1]
    return Course(layout, train, [PathPart.of(steps_over(layout, ways))], (), (), vco=vco)


def stopping_place(placer: Placer, steps: Steps, station: Station, train: Train) -> float | None:
    """Where on a path the train stops at a station."""
    berths = placer.berths
    calls = berths.calls(station, "", stop=True, passenger=train.passenger)
    for origin, step in with_origins(steps):
        if on_it := [call for call in calls if call.way == step.way and call.platform]:
            return origin + on_it[0].at_m
    places = (
        origin + call.at_m for origin, step in with_origins(steps) for call in calls if call.way == step.way
    )
    return next(places, None)
