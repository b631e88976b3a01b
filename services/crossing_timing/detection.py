"""Obstacle detection and road blockers: the longer approach that lets a train brake for what is detected."""

from dataclasses import dataclass
from math import sqrt
from typing import Annotated, Literal, NotRequired, TypedDict, get_args

from crossing_timing.figures import Assumptions, Notes, design, exact
from crossing_timing.method import NORM, CrossingMethod
from crossing_timing.warning_times import WarningTimes
from rail_topology.errors import InputError
from rail_topology.method import braking_distance_m
from rail_topology.running import KMH

Transmission = Literal["signal", "cab", "cab_auto_brake"]
Stopping = Literal[
    "braking_distance", "emergency_stop", "service_stop", "emergency_slowdown", "service_slowdown"
]
TRANSMISSIONS: tuple[Transmission, ...] = get_args(Transmission)
STOPPINGS: tuple[Stopping, ...] = get_args(Stopping)

HIGHEST_TABULATED_KMH = 160.0
_LATE_SHARES = (1.0, 0.75, 0.5, 0.25)


@dataclass(frozen=True, slots=True, kw_only=True)
class DetectionOptions:
    final_speed_kmh: float | None = None
    train_protection: Literal["ls90", "etcs"] | None = None
    blocker_activation_s: float | None = None
    road_driver_reaction_s: float | None = None
    obstacle_at_m: tuple[float, ...] = ()


class LateObstacle(TypedDict):
    distance_m: Annotated[float, "From the train's front to the crossing when the obstacle appears."]
    impact_speed_kmh: float


class Variant(TypedDict):
    transmission: Transmission
    stopping: Stopping
    approach_length_m: float
    approach_length_design_m: int
    warning_time_s: Annotated[float, "From the strike-in to the crossing at line speed."]
    added_warning_s: Annotated[float, "Over the crossing without detection."]
    governed_by: Annotated[
        Literal["detection", "approach_time"], "`approach_time` where the parts add up to less than Lp."
    ]
    clearing_m: Annotated[float, "Run during tL without the safety times."]
    blocker_m: Annotated[float, "Run while the road blockers rise."]
    reaction_m: Annotated[float, "Run while the obstacle is detected and reported."]
    transmission_m: Annotated[float, "Run while the signal is sighted, or until the brake acts by itself."]
    stopping_m: float
    deceleration_ms2: Annotated[float, "For `braking_distance`, the rate that just stops within it."]
    braking_time_s: float
    final_speed_kmh: float
    accepts_collision: bool
    signal_distance_m: Annotated[float | None, "How far before the crossing the signal must stand."]
    last_effective_m: Annotated[float, "An obstacle that appears with the train nearer is hit faster."]
    late_obstacles: list[LateObstacle]


class BlockersAlone(TypedDict):
    approach_length_m: Annotated[float, "Lp, and the run during activation and the road driver's reaction."]
    approach_length_design_m: int
    warning_time_s: float


class ObstacleDetection(TypedDict):
    crossing_id: NotRequired[str]
    line_speed_kmh: float
    approach_time_s: Annotated[float, "tL without detection."]
    approach_length_m: Annotated[float, "Lp without detection, at `line_speed_kmh`."]
    rule: str
    variants: list[Variant]
    blockers_without_detection: BlockersAlone | None
    assumptions: Assumptions
    notes: Notes


def obstacle_detection(
    times: WarningTimes,
    options: DetectionOptions,
    method: CrossingMethod = NORM,
    transmissions: tuple[Transmission, ...] = TRANSMISSIONS,
    stoppings: tuple[Stopping, ...] = STOPPINGS,
) -> ObstacleDetection:
    variants = [variant(times, way, stop, options, method) for way in transmissions for stop in stoppings]
    notes = list(times["notes"])
    if any(each["accepts_collision"] for each in variants):
        notes.append("The slowdown variants accept a collision: the train does not stop.")
    if times["line_speed_kmh"] > HIGHEST_TABULATED_KMH and "braking_distance" in stoppings:
        notes.append("No braking distance is laid down above 160 km/h; 1,000 m was scaled by speed squared.")
    return {
        "line_speed_kmh": times["line_speed_kmh"],
        "approach_time_s": times["approach_time_s"],
        "approach_length_m": times["approach_length_m"],
        "rule": "run during (tL − tb1 − tb2) + blockers + reaction + transmission + stopping; at least Lp",
        "variants": variants,
        "blockers_without_detection": _blockers_alone(times, options),
        "assumptions": times["assumptions"] + assumptions(variants, options),
        "notes": notes,
    }


def assumptions(variants: list[Variant], options: DetectionOptions) -> list[str]:
    found = []
    if options.final_speed_kmh is None and any(each["accepts_collision"] for each in variants):
        found.append("final_speed_kmh = half of the line speed")
    if not options.train_protection and any(each["transmission"] == "cab_auto_brake" for each in variants):
        found.append("train_protection = ls90")
    return found


def variant(
    times: WarningTimes,
    transmission: Transmission,
    stopping: Stopping,
    options: DetectionOptions,
    method: CrossingMethod = NORM,
) -> Variant:
    speed = times["line_speed_kmh"] * KMH
    final, rate = _braking(times["line_speed_kmh"], stopping, options, method)
    stopping_m = (speed**2 - final**2) / (2 * rate)  # source (16), (18)
    clearing_m = speed * max(0.0, times["approach_time_s"] - method.safety_s)  # source (13)
    blocker_m = speed * (options.blocker_activation_s or 0.0)
    reaction_m = speed * method.detection_reaction_s
    auto_brake_s = method.etcs_brake_s if options.train_protection == "etcs" else method.ls90_brake_s
    transmission_m = speed * {"signal": method.sighting_s, "cab": 0.0}.get(transmission, auto_brake_s)
    parts_m = clearing_m + blocker_m + reaction_m + transmission_m + stopping_m
    # A slow line stops so soon that the parts alone would cut into the safety times.
    length = max(parts_m, speed * times["approach_time_s"] + blocker_m)
    idle_m = reaction_m + (0.0 if transmission == "signal" else transmission_m)
    watched_m = length - clearing_m - blocker_m

    def impact(distance_m: float) -> LateObstacle:
        room = max(0.0, min(distance_m, watched_m) - idle_m)
        if transmission == "signal":  # braking starts at the signal, or never
            room = stopping_m if room >= stopping_m - 1e-6 else 0.0
        left = sqrt(max(0.0, exact(speed**2 - 2 * rate * room)))
        return {"distance_m": exact(distance_m), "impact_speed_kmh": round(left / KMH, 6)}

    return {
        "transmission": transmission,
        "stopping": stopping,
        "approach_length_m": exact(length),
        "approach_length_design_m": design(length),
        "warning_time_s": exact(length / speed),
        "added_warning_s": exact(length / speed - times["approach_time_s"]),
        "governed_by": "detection" if parts_m >= length else "approach_time",
        "clearing_m": exact(clearing_m),
        "blocker_m": exact(blocker_m),
        "reaction_m": exact(reaction_m),
        "transmission_m": exact(transmission_m),
        "stopping_m": exact(stopping_m),
        "deceleration_ms2": exact(rate),
        "braking_time_s": exact((speed - final) / rate),  # source (20), which wrongly squares 3.6
        "final_speed_kmh": exact(final / KMH),
        "accepts_collision": final > 0,
        "signal_distance_m": exact(stopping_m) if transmission == "signal" else None,
        "last_effective_m": exact(idle_m + stopping_m),
        "late_obstacles": [
            impact(distance)
            for distance in options.obstacle_at_m or [(idle_m + stopping_m) * part for part in _LATE_SHARES]
        ],
    }


def _braking(
    line_kmh: float, stopping: Stopping, options: DetectionOptions, method: CrossingMethod
) -> tuple[float, float]:
    """The final speed and the deceleration."""
    final_kmh = line_kmh / 2 if options.final_speed_kmh is None else options.final_speed_kmh
    if final_kmh > line_kmh:
        detail = f"must be at most the line speed of {line_kmh:g} km/h, not {final_kmh:g}"
        raise InputError.at("/final_speed_kmh", detail)
    if stopping == "braking_distance":
        return 0.0, (min(line_kmh, HIGHEST_TABULATED_KMH) * KMH) ** 2 / (2 * braking_distance_m(line_kmh))
    hard = stopping.startswith("emergency")
    rate = method.emergency_deceleration_ms2 if hard else method.service_deceleration_ms2
    return (final_kmh * KMH if stopping.endswith("slowdown") else 0.0), rate


def _blockers_alone(times: WarningTimes, options: DetectionOptions) -> BlockersAlone | None:
    if options.road_driver_reaction_s is None:
        return None
    if options.blocker_activation_s is None:
        raise InputError.at("/blocker_activation_s", "is required with road_driver_reaction_s")
    seconds = times["approach_time_s"] + options.blocker_activation_s + options.road_driver_reaction_s
    length = times["line_speed_kmh"] * KMH * seconds  # source (25)
    return {
        "approach_length_m": exact(length),
        "approach_length_design_m": design(length),
        "warning_time_s": exact(seconds),
    }
