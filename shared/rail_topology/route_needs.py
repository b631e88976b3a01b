"""What a route claims whichever train takes it: its locks, with all that does not depend on the run."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from rail_topology.exclusions import Lock, each_lock
from rail_topology.path_parts import NEAR_M
from rail_topology.routes import Route
from rail_topology.sections import headings
from rail_topology.zones import Zone


class Need(NamedTuple):
    """The fields of a claim that all trains share. Distances are from the route's start."""

    resource: Hashable
    side: int
    rule: str
    element: str
    area: Literal["station", "line"]
    from_m: float
    to_m: float
    heading: int
    run_over: bool
    is_zone: bool
    release: int  # its place in `Needs.releases`


@dataclass(slots=True, eq=False)
class Needs:
    each: list[Need]
    #: The places at which the tail frees something, each with the station that times it (None on the
    #: line) and whether a train that has stopped frees it sooner.
    releases: list[tuple[float, str | None, bool]]


def needs(route: Route, *, flank_protected: bool) -> Needs:
    key = (Needs, flank_protected)
    if key not in route.derived:
        route.derived[key] = _needs(
            route, [one for one in each_lock(route) if _held(route, one, flank_protected)]
        )
    return route.derived[key]


def _held(route: Route, lock: Lock, flank_protected: bool) -> bool:
    if lock.rule == "switch_position":
        return flank_protected or lock.element in route.own_positions
    # Before a block signal, the line's direction is claimed as a whole.
    return not (lock.rule == "short_gap" and route.end and route.end.kind == "block")


def _needs(route: Route, held: list[Lock]) -> Needs:
    starts: dict[Hashable, float] = {span.zone: span.from_m for span in route.zones}
    throat_m = max((span.to_m for span in route.zones if span.zone.junctions), default=0.0)
    releases: dict[tuple[float, str | None, bool], int] = {}
    each = []
    for resource, side, rule, element, to_m, until_stopped in held:
        from_m, heading, on_line = starts.get(resource, 0.0), 0, False
        if is_zone := isinstance(resource, Zone):
            on_line = not resource.junctions and from_m >= route.station_to_m - NEAR_M
            if on_line or (route.station_to_m < route.length_m and from_m >= throat_m - NEAR_M):
                heading = _heading(route, resource)
        release = releases.setdefault(
            (to_m, None if on_line else route.station, until_stopped), len(releases)
        )
        run_over = rule == "switch_position" and element in route.switches
        where = (from_m, to_m, heading, run_over, is_zone, release)
        each.append(Need(resource, side, rule, element, "line" if on_line else "station", *where))
    return Needs(each, list(releases))


def _heading(route: Route, zone: Zone) -> int:
    known = headings(route.layout)
    on_it = (known.get(step.way) for step in route.steps if step.way.track in zone.tracks)
    return next((heading.side for heading in on_it if heading), 0)
