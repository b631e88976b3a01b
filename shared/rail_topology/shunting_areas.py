"""The routes that cannot be set while shunting is permitted in an area (TNŽ 34 2620)."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from rail_topology.flank import DERAILER_CLEARANCE_M, Flank, clearance_m, junction_named, plain_stretch
from rail_topology.layout import Layout, Way
from rail_topology.model import ShuntingArea
from rail_topology.routes import Route

SHORT_GAP_M = 20.0
SHUNTING_TRACK_M = 100.0

AreaRule = Literal["through_switches", "onto_tracks", "short_gap", "not_separated"]


class AreaExclusion(NamedTuple):
    area: ShuntingArea
    route: Route
    rule: AreaRule
    elements: tuple[str, ...]


def area_exclusions(route: Route) -> list[AreaExclusion]:
    """For each area, the first rule that keeps the route out."""
    found = []
    for area in route.layout.topology.shunting_areas:
        for rule, elements in _rules(route, area):
            if elements:
                found.append(AreaExclusion(area, route, rule, tuple(dict.fromkeys(elements))))
                break
    return found


def _rules(route: Route, area: ShuntingArea) -> Iterator[tuple[AreaRule, list[str]]]:
    # A flank switch counts too: shunters who may throw it would take the protection away.
    needed = [*(way.junction.id for way in route.passages), *route.positions]
    yield "through_switches", [name for name in needed if name in area.switches]
    ways = [step.way for step in route.steps if step.way.track in area.tracks and step.to_m > step.from_m]
    if route.kind == "shunting":
        short = (way for way in ways if _track_length_m(route.layout, way, area) < SHUNTING_TRACK_M)
        yield "onto_tracks", [way.track for way in short]
        return
    yield "onto_tracks", [way.track for way in ways]
    yield "short_gap", list(_close_ahead(route, area))
    yield (
        "not_separated",
        [
            flank.switch
            for flank in route.flank.reach
            if flank.switch in route.fast_at and _open_to(route.layout, flank, area)
        ],
    )


def _track_length_m(layout: Layout, way: Way, area: ShuntingArea) -> float:
    """Its useful length, or the length of the area's pieces of plain track around it."""
    names = {step.way.track for side in (way, way.reverse) for step in plain_stretch(layout, side)}
    tracks = [layout.tracks[name] for name in names.intersection(area.tracks)]
    stated_m = max(track.useful_length_m or 0.0 for track in tracks)
    return stated_m or round(sum(track.length_m for track in tracks), 6)


def _close_ahead(route: Route, area: ShuntingArea) -> Iterator[str]:
    """What of the area lies under 20 m past the route's end; a switch begins at its fouling point."""
    layout, last = route.layout, route.steps[-1]
    junctions = (junction_named(layout, name) for name in area.switches)
    farthest_m = max((junction.fouling_m for junction in junctions), default=0.0)
    waiting, seen = [(last.way, layout.length(last.way) - last.to_m)], {last.way}
    for way, gap_m in waiting:
        for turn in layout.turns(way):
            if turn.junction and turn.junction.id in area.switches:
                if round(gap_m - (0.0 if turn.facing else turn.junction.fouling_m), 6) < SHORT_GAP_M:
                    yield turn.junction.id
            elif turn.way.track in area.tracks and round(gap_m, 6) < SHORT_GAP_M:
                yield turn.way.track
            elif turn.way not in seen and gap_m < SHORT_GAP_M + farthest_m:
                seen.add(turn.way)
                waiting.append((turn.way, gap_m + layout.length(turn.way)))


def _open_to(layout: Layout, flank: Flank, area: ShuntingArea) -> bool:
    """Whether shunting could come down this branch. A signal, or a derailer too close, does not separate."""
    ways = [step.way for step in flank.steps]
    if any(layout.node_ahead(way) in area.switches for way in ways[:-1]):
        return True
    if flank.kind == "derailer" and clearance_m(layout, flank) > DERAILER_CLEARANCE_M:
        return False
    if flank.kind == "switch":
        return any(way.track in area.tracks for way in ways)
    ways += [step.way for step in plain_stretch(layout, ways[-1])]
    return any(way.track in area.tracks or layout.node_ahead(way) in area.switches for way in ways)
