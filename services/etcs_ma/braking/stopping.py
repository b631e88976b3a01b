"""What a release speed means for a train: how far it runs when tripped, and how it approaches the EoA."""

from dataclasses import dataclass
from itertools import pairwise

from etcs_ma.braking import KMH
from etcs_ma.braking.curves import Braking, Deceleration
from etcs_ma.braking.limits import Supervision
from rail_topology.records import about

_SPEED_SLICES = 200


@dataclass(frozen=True, slots=True, kw_only=True)
class TrippedRun:
    speed_kmh: float = about("The true speed: the release speed and the speed inaccuracy.")
    trip_m: float = about("How far past the EoA the front may be when the train is tripped.")
    build_up_m: float = about("Run until the emergency brake acts.")
    braking_m: float | None = about("Run under the emergency brake; null if the train does not stop.")
    past_eoa_m: float | None = about("The sum of the three.")
    protective_path_m: float = about("From the EoA to the supervised location.")
    margin_m: float | None = about("What is left of the protective path; negative if it is overrun.")
    stops_within: bool = about("The train stops within the protective path.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Driver:
    deceleration_ms2: float = about(
        "How hard the driver brakes, if the service brake can.", 0.5, minimum=0.05, maximum=3
    )
    creep_speed_kmh: float = about(
        "The driver stops where the permitted speed falls below this.", 5.0, minimum=1, maximum=40
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Approach:
    closest_m: float = about("The nearest to the EoA that supervision lets the estimated front come.")
    stops_short_m: float = about("How far before the EoA the driver stops.")
    time_lost_s: float = about("Against an unsupervised train that stops at the same place.")


def tripped_run(
    supervision: Supervision, law: Deceleration, release_ms: float, eoa_m: float, trip_m: float, svl_m: float
) -> TrippedRun:
    """The worst case. Until the brake acts, the train gains speed from its traction or from the fall."""
    speed_ms = release_ms + supervision.inaccuracy(release_ms)
    time_s = supervision.times.until_braking_s
    gaining_ms2 = max(0.0, supervision.acceleration_ms2)
    while True:
        build_up_m = speed_ms * time_s + gaining_ms2 * time_s**2 / 2
        fall_ms2 = -law.gravity.lowest(trip_m, trip_m + build_up_m)
        if fall_ms2 <= gaining_ms2:
            break
        gaining_ms2 = fall_ms2
    stop_m = Braking(law, trip_m + build_up_m, speed_ms + gaining_ms2 * time_s).place_of(0.0)
    return TrippedRun(
        speed_kmh=round(speed_ms / KMH, 2),
        trip_m=round(trip_m - eoa_m, 2),
        build_up_m=round(build_up_m, 2),
        braking_m=None if stop_m is None else round(stop_m - trip_m - build_up_m, 2),
        past_eoa_m=None if stop_m is None else round(stop_m - eoa_m, 2),
        protective_path_m=round(svl_m - eoa_m, 2),
        margin_m=None if stop_m is None else round(svl_m - stop_m, 2),
        stops_within=stop_m is not None and stop_m <= svl_m,
    )


def approach(
    supervision: Supervision, eoa_m: float, speed_ms: float, release_ms: float, creep_ms: float, ms2: float
) -> Approach | None:
    """A driver keeps to the permitted speed, or to a higher release speed, and brakes at `ms2`.

    The permitted speed falls in proportion to the distance left, so without a creep speed at which the
    driver gives up, the approach would never end. None if the train cannot stop.
    """

    def permitted_m(at_ms: float) -> float:
        place_m = supervision.limits(at_ms).permitted
        return -float("inf") if place_m is None else place_m

    if supervision.limits(speed_ms).permitted is None:
        return None
    closest_m = eoa_m if release_ms else min(eoa_m, permitted_m(0.0))
    floor_ms = min(speed_ms, max(release_ms, creep_ms))
    stop_m = (
        eoa_m if release_ms >= creep_ms else min(closest_m, permitted_m(floor_ms) + floor_ms**2 / (2 * ms2))
    )
    points = [(stop_m, 0.0), (stop_m - floor_ms**2 / (2 * ms2), floor_ms)]
    for index in range(_SPEED_SLICES + 1 if speed_ms > floor_ms else 0):
        at_ms = min(speed_ms, floor_ms + (speed_ms - floor_ms) * (index / _SPEED_SLICES) ** 2)
        points.append((min(points[-1][0], permitted_m(at_ms), stop_m - at_ms**2 / (2 * ms2)), at_ms))
    time_s = sum(2 * (near[0] - far[0]) / (near[1] + far[1]) for near, far in pairwise(points))
    free_s = (stop_m - points[-1][0]) / speed_ms + speed_ms / (2 * ms2)
    return Approach(
        closest_m=round(eoa_m - closest_m, 2),
        stops_short_m=round(eoa_m - stop_m, 2),
        time_lost_s=round(max(0.0, time_s - free_s), 1),
    )
