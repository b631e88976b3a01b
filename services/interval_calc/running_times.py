"""The fastest run of one train, over stated limits or along a path through a topology."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from interval_calc.explanation import seconds
from rail_topology.course import Course
from rail_topology.errors import InputError, unknown
from rail_topology.layout import Layout, Way, with_origins
from rail_topology.model import Direction, Station
from rail_topology.paths import Steps, cheapest_ways, steps_over
from rail_topology.placing import Placer
from rail_topology.running import KMH, Limit, Run, fastest_run
from rail_topology.trains import Train

RULE = "Constant rates. A lower limit is reached at its start, and left when the tail has passed its end."


def running_time(
    train: Train,
    length_m: float,
    limits: Sequence[Limit],
    stops: Mapping[float, float],
    start_speed_kmh: float,
) -> dict[str, Any]:
    run = fastest_run(train, length_m, limits, stops, start_speed_kmh * KMH)
    if run.speeds[0] < start_speed_kmh * KMH - 1e-6:
        raise InputError.at(
            "/start_speed_kmh",
            f"is too high for the train, a limit or a stop: at most {run.speeds[0] / KMH:.1f} km/h",
        )
    return {
        "time_s": round(run.time_s, 3),
        "length_m": round(length_m, 3),
        "profile": profile(run),
        "speed_limits": [limit._asdict() for limit in limits],
        "rule": RULE,
    }


def profile(run: Run) -> list[dict[str, Any]]:
    """Each point where the phase changes, with the phase that starts there."""
    phases = [
        "standing"
        if not (a or b)
        else "cruising"
        if abs(a - b) < 1e-9
        else "accelerating"
        if b > a
        else "braking"
        for a, b in pairwise(run.speeds)
    ]
    return [
        {"at_m": round(place, 2), "time_s": seconds(time), "speed_kmh": round(speed / KMH, 2), "phase": phase}
        for place, time, speed, phase in zip(run.places, run.times, run.speeds, [*phases, "end"], strict=True)
    ]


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
    return Course(layout, train, steps_over(layout, ways), (), (), vco=vco)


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
