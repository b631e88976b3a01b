"""What one D3 station needs: its boards, its stop marker and a spring switch in each throat."""

from collections.abc import Iterator
from itertools import permutations
from typing import Any

from interlocking_rules.d3.approaches import Approach, number_of
from rail_topology.layout import Layout, Turn, Way
from rail_topology.model import Station, Switch

Document = dict[str, Any]

CROSS_BOARD_ABOVE_KMH = 60.0
CROSS_BOARD_M = 700.0
SPRING_KMH, SPRING_TRAILED_KMH, LIGHT_VEHICLE_KMH = 40.0, 60.0, 5.0
FREE_ABOVE_T, BY_HAND_UNDER_T = 2.6, 2.0
#: Where a boundary board goes if the station has no entry signal to replace. An assumption.
BOARD_BEFORE_SWITCH_M = 50.0


def axle_load_rule(axle_load_t: float) -> Document:
    """How the lightest vehicle passes a spring switch whose blades it has to push over."""
    if axle_load_t > FREE_ABOVE_T:
        return {"min_axle_load_t": axle_load_t, "passage": "free", "speed_kmh": SPRING_KMH}
    if axle_load_t >= BY_HAND_UNDER_T:
        return {"min_axle_load_t": axle_load_t, "passage": "slow", "speed_kmh": LIGHT_VEHICLE_KMH}
    return {"min_axle_load_t": axle_load_t, "passage": "by_hand", "speed_kmh": None}


def equip(
    layout: Layout, station: Station, sides: list[Approach], simultaneous: bool, notes: list[str]
) -> Document:
    """Assumptions are added to `notes`."""
    tracks = _entry_tracks(layout, station, sides, notes)
    together = simultaneous and bool(tracks)
    boards = [
        board
        for n, side in enumerate(sides)
        for board in _boards(layout, side, tracks[n] if together else None, notes)
    ]
    return {
        "station": station.id,
        "name": station.name,
        "simultaneous_entries": together,
        "crossing_tracks": sorted(tracks),
        "boards": boards,
        "stop_marker": {"between_tracks": sorted(tracks)} if together else None,
        "spring_switches": [
            switch
            for side, own, other in zip(sides, tracks, tracks[::-1], strict=False)
            for switch in _spring_switch(side, own, other)
        ],
    }


def _entry_tracks(
    layout: Layout, station: Station, sides: list[Approach], notes: list[str]
) -> tuple[str, ...]:
    """The track onto which each of two sides leads; none where trains cannot cross."""
    if len(sides) != 2:
        return ()
    served = {name for platform in layout.topology.platforms for name in platform.tracks}
    served |= {stop.track for stop in layout.topology.stops}
    platforms = {
        number_of(layout.tracks[name]) for name in served if layout.tracks[name].station == station.id
    }
    numbers = sorted(sides[0].entries.keys() & sides[1].entries.keys(), key=lambda name: (len(name), name))
    numbers = sorted(numbers, key=lambda number: number not in platforms)[:20]
    pairs = [
        pair
        for pair in permutations(numbers, 2)
        if all(_parting(side, *pair) for side in sides)  # they must lie side by side, not end to end
    ]

    def stated(pair: tuple[str, str]) -> int:
        legs = zip(sides, pair, pair[::-1], strict=True)
        return sum(_is_stated(layout, side, own, other) for side, own, other in legs)

    best = max(pairs, key=lambda pair: (stated(pair), len(platforms.intersection(pair))), default=None)
    if best and not stated(best):
        notes.append(
            f"{station.name}: no spring switch or preferred_direction says which way round, so trains from "
            f"the lower kilometres enter track {best[0]}. The other way round is as good."
        )
    return best or ()


def _parting(side: Approach, own: str, other: str) -> Turn | None:
    """The turn towards `own` at the switch where the ways onto the two tracks part."""
    pairs = zip(side.entries[own], side.entries[other], strict=False)
    turn = next((mine for mine, theirs in pairs if mine != theirs), None)
    return turn if turn and isinstance(turn.junction, Switch) else None


def _is_stated(layout: Layout, side: Approach, own: str, other: str) -> bool:
    turn, way = _parting(side, own, other), side.entries[own][-1].way
    if turn and isinstance(turn.junction, Switch) and turn.junction.spring:
        lying = (
            one.setting == one.junction.normal
            for one in side.entries[own]
            if one.facing and isinstance(one.junction, Switch)
        )
        return all(lying)
    return layout.tracks[way.track].preferred_direction == way.direction


def _spring_switch(side: Approach, own: str, other: str) -> Iterator[Document]:
    turn, away = _parting(side, own, other), _parting(side, other, own)
    if turn and away and turn.junction:
        yield {
            "switch": turn.junction.id,
            "from_station": side.beyond,
            "preferred_position": turn.setting,
            "leads_to_track": own,
            "facing_speed_kmh": min(SPRING_KMH, turn.speed_kmh or SPRING_KMH),
            "trailing_speed_kmh": min(SPRING_KMH, away.speed_kmh or SPRING_KMH),
            "trailing_preferred_speed_kmh": min(SPRING_TRAILED_KMH, turn.speed_kmh or SPRING_TRAILED_KMH),
        }


def _boards(layout: Layout, side: Approach, number: str | None, notes: list[str]) -> Iterator[Document]:
    name, signal = layout.stations[side.station].name, side.entry_signal(layout)
    line = side.outward[0].way.track
    out_m = signal[0] if signal else BOARD_BEFORE_SWITCH_M
    if signal is None:
        notes.append(
            f"{name}: no entry signal stands on {line}, so its board is put {out_m:g} m before the station."
        )
    board = {"from_station": side.beyond, "track_number": number, "replaces": signal and signal[1].id}
    yield {"kind": "boundary", **board, **_position(layout, side.place(layout, out_m))}
    limits = layout.limits_along(side.outward)
    speeds = (one.speed_kmh for one in limits if one.to_m > out_m and one.from_m < out_m + CROSS_BOARD_M)
    if max(speeds, default=0.0) > CROSS_BOARD_ABOVE_KMH:
        place = side.place(layout, out_m + CROSS_BOARD_M)
        if place is None:
            notes.append(
                f"{name}: the cross board on the side of {line} lies beyond that line, so has no position."
            )
        board |= {"track_number": None, "replaces": None}
        yield {"kind": "cross", **board, **_position(layout, place)}


def _position(layout: Layout, place: tuple[Way, float] | None) -> Document:
    if place is None:
        return dict.fromkeys(("track", "direction", "at_m", "km"))
    way, along_m = place
    at_m = round(layout.along(way, along_m), 3)
    return {"track": way.track, "direction": way.direction, "at_m": at_m, "km": layout.km(way, along_m)}
