"""Level crossings (přejezdy): where they lie, how they are protected, and their geometry."""

from dataclasses import dataclass
from typing import Any, Literal

from rail_topology.model.base import Element, Position, duration
from rail_topology.records import about


def _metres(description: str, minimum: float = 0, maximum: float = 200) -> Any:
    return about(description, None, minimum=minimum, maximum=maximum)


def _seconds(description: str, minimum: float = 0) -> Any:
    return about(description, None, minimum=minimum, maximum=600)


@dataclass(frozen=True, slots=True, kw_only=True)
class CrossingDesign(Element):
    """What a crossing's table starts from. None means not given, so that a result can say what it assumed."""

    barriers: Literal["none", "half", "full"] | None = about("Its barriers (závory).", None)
    exit_booms: bool | None = about("Half barriers also have booms behind the crossing.", None)
    boom_rising: Literal["together", "in_turn"] | None = about("How the booms rise; together.", None)
    equipment: Literal["standard", "vud", "mechanical", "crosses_only"] | None = about(
        "Warning lights (PZS), those of the slower type VÚD, hand-worked barriers, or signs alone; standard.",
        None,
    )
    kind: Literal["road", "footpath", "cycleway"] | None = about("What crosses the railway; a road.", None)

    angle_deg: float | None = about(
        "α, anticlockwise from the road's axis to the track's; 90.", None, minimum=1, maximum=179
    )
    track_count: int | None = about(
        "Tracks crossed; 1, or one for each position.", None, minimum=1, maximum=30
    )
    outer_tracks_m: float | None = _metres(
        "dk, between the axes of the outer tracks; 5 for each further track."
    )
    lane_width_m: float | None = _metres("Sj, all lanes of one direction; half of the road.", 0.5, 50)
    road_width_m: float | None = _metres("Ss, all lanes; 7, or twice the lane width.", 0.5, 100)
    light_distance_m: float | None = _metres("From the warning light to the nearest track's axis; 5.", 2.5)
    opposite_light_distance_m: float | None = _metres("The same across the railway, where it differs.", 2.5)
    light_offset_m: float | None = _metres("From the light's mast to the edge of the road; 1.", 0, 20)
    light_to_zone_m: float | None = _metres("d2 as measured along the lane's edge, on the worse side.")
    lamp_overhang_m: float | None = _metres("From the mast to the face of the lamps; 1.", 0, 10)
    boom_distance_m: float | None = _metres("From the boom to the nearest track's axis; as its light.", 2.5)
    opposite_boom_distance_m: float | None = _metres("The same across the railway, where it differs.", 2.5)
    zone_to_far_boom_m: float | None = _metres("From the danger zone to the far boom, along the lane's edge.")
    boom_clearing_m: float | None = _metres("dz, from the rear of the waiting vehicle to the boom.", 1)

    vehicle_length_m: float | None = _metres("ds, the longest road user; 22, or 3 on a path.", 0.5)
    vehicle_speed_kmh: float | None = about(
        "Vs, the slowest road user; 5, or 3 on a path.", None, minimum=1, maximum=50
    )
    train_length_m: float | None = _metres("dv, the longest train, for the passage time; 740.", 0, 5000)
    departure_section_m: float | None = _metres("Lv, the departure section (vzdalovací úsek); 0.", 0, 10000)
    strike_out_m: float | None = _metres("How far past the road a train's rear ends the warning; 0.", 0, 2000)

    reaction_s: float | None = _seconds("tr, from the detector to the lights; 1, or 6 for VÚD.")
    lowering_s: float | None = _seconds("tu, lowering one boom; 10.", 1)
    last_boom_delay_s: float | None = _seconds("tu2, from the first far boom's command to the last one's; 0.")
    half_barrier_extra_s: float | None = _seconds("tx, added for half barriers; max(0, tz + tu − tv).")
    rising_s: float | None = _seconds("Raising all booms; 12, or 24 in turn.", 1)
    approach_time_s: float | None = _seconds("tL from an existing table, in place of the calculated one.", 1)


@dataclass(frozen=True, slots=True, kw_only=True)
class LevelCrossing(CrossingDesign):
    id: str = about("Unique among level crossings.")
    name: str | None = about("A label.", None)
    positions: tuple[Position, ...] = about("Where the road's axis crosses each track.")
    signal_delay_s: float = duration("How long a route over it waits before its signal clears (ZRDN).", 0.0)
    station: str | None = about("The id of the station whose signals cover it; that of its track.", None)
    supervised_from: str | None = about("The id of the station that is shown its state.", None)
    strike_in_detectors: tuple[str, ...] = about("The ids of the detectors that start its warning.", ())
