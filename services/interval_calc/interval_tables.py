"""The intervals between every pair of movements in a station."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

from interval_calc import explanation
from interval_calc.clashes import rounded_min
from interval_calc.explanation import seconds
from interval_calc.intervals import assumed_to_stand, constraints_between
from interval_calc.movements import StationMovement, TimedMovement, lines_beside, timed_movement
from rail_topology.berths import Call
from rail_topology.layout import Layout, Way
from rail_topology.model import Station
from rail_topology.placing import Placer
from rail_topology.trains import Train


@dataclass(frozen=True)
class Selection:
    """Which movements a table lists."""

    trains: Mapping[str, Train]
    events: Collection[str]
    tracks: Collection[str] | None = None
    wrong_line: bool = False


class Entry(NamedTuple):
    type: str
    number: str
    movement: StationMovement


def entries(placer: Placer, station: Station, selection: Selection) -> list[Entry]:
    found = {}
    for name, (kind, train) in product(
        selection.tracks or _usual_tracks(placer, station), selection.trains.items()
    ):
        for call in placer.berths.calls(station, name, stop=False, passenger=True):
            origins, destinations = (
                _lines(placer.layout, call, side, selection.wrong_line) for side in (True, False)
            )
            ways: dict[Any, Any] = {
                "arrival": product(origins, [None]),
                "departure": product([None], destinations),
                "pass": product(origins, destinations),
            }
            for event in ways.keys() & selection.events:
                for origin, destination in ways[event]:
                    key = (origin or "~", destination or "~", name, event, kind)
                    movement = StationMovement(
                        train=train, track=call.way.track, event=event, origin=origin, destination=destination
                    )
                    found[key] = Entry(kind, name, movement)
    order = {kind: index for index, kind in enumerate(selection.trains)}
    return [found[key] for key in sorted(found, key=lambda key: (*key[:4], order[key[4]]))]


def _usual_tracks(placer: Placer, station: Station) -> Iterator[str]:
    """All but those that only lead to a platform track, such as 1a: their movements are that track's."""
    berths, layout = placer.berths, placer.layout
    calls = berths.calls(station, "", stop=False, passenger=True)
    platforms = {way.track for call in calls if call.platform for way in call.ways}
    for name in berths.names(station):
        own = [call for call in calls if call.track == name]
        outward = (ways for call in own for ways in lines_beside(layout, call, entering=False)[:1])
        if any(call.platform for call in own) or not any(
            way.track in platforms for ways in outward for way in ways
        ):
            yield name


def _lines(layout: Layout, call: Call, entering: bool, wrong_line: bool) -> list[str]:
    def preferred(way: Way) -> bool:
        return layout.tracks[way.track].preferred_direction in (
            None,
            (way.reverse if entering else way).direction,
        )

    lines = [ways[-1] for ways in lines_beside(layout, call, entering=entering) if ways[1:]]
    return [way.track for way in lines if wrong_line or preferred(way)]


def table(placer: Placer, station: Station, listed: list[Entry]) -> tuple[dict[str, Any], set[str]]:
    """The table, and what it assumes."""
    timed = [timed_movement(placer, station, entry.movement) for entry in listed]
    cells = [
        {"first": i, "second": j, **cell}
        for (i, first), (j, second) in product(enumerate(timed), repeat=2)
        if (cell := _cell(first, second))
    ]
    movements = [_movement(index, entry) for index, entry in enumerate(listed)]
    said = set().union(*(one.assumptions for one in timed))
    if any(cell["assumed_dwell"] for cell in cells):
        said.add(
            "Where `assumed_dwell` is set, one train stands where the other must go. It is taken to "
            "stand for "
            f"{placer.method.terminal_hold_s:g} s; a longer stop adds to the interval."
        )
    return {"station": station.id, "station_name": station.name, "movements": movements, "cells": cells}, said


def _movement(index: int, entry: Entry) -> dict[str, Any]:
    movement = entry.movement
    verb = {"arrival": "arrives", "departure": "departs", "pass": "passes"}[movement.event]
    way = " → ".join(filter(None, (movement.origin, f"track {entry.number}", movement.destination)))
    return {
        "index": index,
        "label": f"{entry.type} {verb} {way}",
        "train": entry.type,
        "from": movement.origin,
        "track": movement.track,
        "to": movement.destination,
        "event": movement.event,
    }


def _cell(first: TimedMovement, second: TimedMovement) -> dict[str, Any] | None:
    found = constraints_between(first, second)
    if not found:
        return None
    clash = found[0]
    ordinary = next((one for one in found if one.kind != "protective_distance"), None)
    protective = next((one for one in found if one.kind == "protective_distance"), None)
    return {
        "interval_s": seconds(clash.interval_s),
        "rounded_min": rounded_min(clash.interval_s),
        "kind": "protective_distance" if clash is protective else "route",
        "name": clash.name,
        "restriction": clash.restriction,
        "element": clash.element,
        **explanation.components(clash),
        "route_interval_s": seconds(ordinary.interval_s) if ordinary else None,
        "protective_interval_s": seconds(protective.interval_s) if protective else None,
        "assumed_dwell": bool(assumed_to_stand(first, second, found)),
    }
