"""The lengths that a road user must clear (ČSN 34 2650 ed. 2, annex A).

Everything is measured along the outer edge of the user's lane.
"""

from math import ceil, cos, radians, sin
from typing import Annotated, TypedDict

from crossing_timing.figures import Assumed, design, exact
from crossing_timing.method import CrossingMethod
from rail_topology.errors import InputError
from rail_topology.model.crossings import CrossingDesign

ZONE_M = 2.5  # the danger zone reaches this far from a track's axis
TRACK_SPACING_M = 5.0


class Geometry(TypedDict):
    track_count: Annotated[int | None, "Tracks crossed; null where only their spread was given."]
    danger_zone_m: Annotated[float, "dn, square to the track (nebezpečné pásmo)."]
    zone_along_road_m: Annotated[float, "d1 = dn / sin α."]
    skew_m: Annotated[float, "d6 = lane · tan(90° − α), for α under 90°."]
    light_to_zone_m: Annotated[float, "d2, on the side that governs."]
    lamp_overhang_m: Annotated[float, "d7."]
    viewing_m: Annotated[float, "d8."]
    zone_to_light_m: Annotated[float, "d11 = d2 + d7, or to the boom where that stands further out."]
    zone_to_far_boom_m: Annotated[float | None, "It replaces d6 where a boom closes the exit."]
    crossing_length_m: Annotated[float, "dp, in the worse road direction."]
    crossing_length_design_m: Annotated[int, "dp, rounded up."]
    vehicle_length_m: Annotated[float, "ds."]
    boom_clearing_m: Annotated[float | None, "dz, for half barriers."]
    crossing_width_m: Annotated[float, "Sp = road width / sin α, along the track."]


def closes_exit(crossing: CrossingDesign) -> bool:
    return crossing.barriers == "full" or (crossing.barriers == "half" and bool(crossing.exit_booms))


def geometry(crossing: CrossingDesign, method: CrossingMethod, assumed: Assumed) -> Geometry:
    angle = radians(assumed.take(crossing.angle_deg, 90.0, "angle_deg = 90"))
    sine = sin(angle)
    cot = cos(angle) / sine
    count, spread = _tracks(crossing, assumed)
    lane, road = _widths(crossing, assumed)
    zone = (spread + 2 * ZONE_M) / sine
    skew = max(0.0, lane * cot)
    overhang = ceil(assumed.take(crossing.lamp_overhang_m, 1.0, "lamp_overhang_m = 1") - 0.5)
    light = assumed.take(crossing.light_distance_m, 5.0, "light_distance_m = 5")
    lights = (light, crossing.opposite_light_distance_m or light)
    offset = assumed.take(crossing.light_offset_m, 1.0, "light_offset_m = 1") if abs(cot) > 1e-9 else 0.0
    if offset and crossing.light_to_zone_m is None:
        assumed.append("d2 = (light_distance_m − 2.5) / sin α + light_offset_m / tan α")

    def before_zone(from_axis_m: float) -> float:
        return max(0.0, (from_axis_m - ZONE_M) / sine + offset * cot)

    booms = _booms(crossing, lights, assumed)
    beyond: list[float | None] = [None, None]
    if closes_exit(crossing):
        # A boom is square to the road, so whichever of its ends is nearer to the track fixes its place.
        reach = max((road + offset) * cot, -offset * cot)
        given = crossing.zone_to_far_boom_m
        beyond = [max(skew, (boom - ZONE_M) / sine + reach if given is None else given) for boom in booms]
        if given is None and abs(cot) > 1e-9:
            assumed.append("the far boom is square to the road, and no nearer to the track at either end")

    sides = []
    for near in (0, 1):
        to_light = before_zone(lights[near]) if crossing.light_to_zone_m is None else crossing.light_to_zone_m
        to_boom = before_zone(booms[near]) if booms else 0.0
        entry, far = max(to_light + overhang, to_boom), beyond[1 - near]
        length = method.viewing_m + entry + zone + (skew if far is None else far)
        sides.append((length, to_light, entry, far, entry - to_boom))
    length, to_light, entry, far, _ = max(sides, key=lambda side: side[0])

    on_road = crossing.kind in (None, "road")
    vehicle = assumed.take(
        crossing.vehicle_length_m,
        22.0 if on_road else 3.0,
        "vehicle_length_m = 22" if on_road else "vehicle_length_m = 3",
    )
    to_clear_boom = None
    if crossing.barriers == "half":
        to_clear_boom = assumed.take(
            crossing.boom_clearing_m,
            exact(vehicle + method.viewing_m + max(side[4] for side in sides)),
            "dz = ds + d8 + the distance from the lamps to the boom",
        )
    return {
        "track_count": count,
        "danger_zone_m": spread + 2 * ZONE_M,
        "zone_along_road_m": exact(zone),
        "skew_m": exact(skew),
        "light_to_zone_m": exact(to_light),
        "lamp_overhang_m": float(overhang),
        "viewing_m": method.viewing_m,
        "zone_to_light_m": exact(entry),
        "zone_to_far_boom_m": far and exact(far),
        "crossing_length_m": exact(length),
        "crossing_length_design_m": design(length),
        "vehicle_length_m": vehicle,
        "boom_clearing_m": to_clear_boom,
        "crossing_width_m": exact(road / sine),
    }


def _tracks(crossing: CrossingDesign, assumed: Assumed) -> tuple[int | None, float]:
    count, spread = crossing.track_count, crossing.outer_tracks_m
    if spread is None:
        count = assumed.take(count, 1, "track_count = 1")
        if count > 1:
            assumed.append(f"the tracks lie {TRACK_SPACING_M:g} m apart (give outer_tracks_m)")
        return count, (count - 1) * TRACK_SPACING_M
    if count is not None and (count == 1) != (spread == 0):
        must = "0 for one track" if count == 1 else f"above 0 for {count} tracks"
        raise InputError.at("/outer_tracks_m", f"must be {must}, not {spread:g}")
    return count if spread else 1, spread


def _widths(crossing: CrossingDesign, assumed: Assumed) -> tuple[float, float]:
    lane, road = crossing.lane_width_m, crossing.road_width_m
    if lane is None:
        road = assumed.take(road, 7.0, "road_width_m = 7")
        assumed.append("lane_width_m = half of the road")
        return road / 2, road
    road = assumed.take(road, 2 * lane, "road_width_m = twice the lane")
    if lane > road:
        raise InputError.at("/lane_width_m", f"must be at most road_width_m ({road:g}), not {lane:g}")
    return lane, road


def _booms(crossing: CrossingDesign, lights: tuple[float, float], assumed: Assumed) -> tuple[float, ...]:
    """Each side's distance from its boom to the nearest track's axis."""
    if crossing.barriers == "none":
        return ()
    assumed.append("d8 holds with barriers as it does without")
    boom = assumed.take(crossing.boom_distance_m, lights[0], "a boom stands level with its warning light")
    return boom, crossing.opposite_boom_distance_m or crossing.boom_distance_m or lights[1]
