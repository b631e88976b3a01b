"""The part of the topology whose capacity is asked for."""

from collections.abc import Callable
from dataclasses import dataclass

from interval_calc.headways import within
from interval_calc.timed import Use
from rail_topology.exclusions import THREAT
from rail_topology.layout import Layout
from rail_topology.model import Station
from rail_topology.zones import Zone


@dataclass(frozen=True)
class Scope:
    name: str
    holds: Callable[[Use], bool]
    #: A train's arrival and departure count apart, since it stands outside the scope in between.
    by_movement: bool = False


def everything() -> Scope:
    return Scope("the whole topology", lambda _: True)


def station_scope(station: Station) -> Scope:
    return Scope(station.name, lambda use: use.claim.area == "station" and use.claim.station == station.id)


def line_scope(stations: list[Station]) -> Scope:
    """The stations, and the line between them in both directions."""
    ids = {station.id for station in stations}

    def holds(use: Use) -> bool:
        beside = use.trip.calls[max(use.leg - 1, 0) : use.leg + 1]
        return within(use, ids) and (
            use.claim.area == "station" or all(one.station.id in ids for one in beside)
        )

    return Scope(f"{stations[0].name} – {stations[-1].name}", holds)


def throat_scope(layout: Layout, switch: str) -> Scope:
    """A switch, and those that routes tie to it; with the signals whose overrun would reach them."""
    routes = [route for route in layout.routes.all if route.passages]
    junctions, size = {switch}, 0
    while size < len(junctions):
        size = len(junctions)
        over = [route for route in routes if any(way.junction.id in junctions for way in route.passages)]
        junctions.update(way.junction.id for route in over for way in route.passages)
    guards = {one.signal.id for route in over for one in route.flank.exposures if one.switch in route.fast_at}

    def holds(use: Use) -> bool:
        claim = use.claim
        if isinstance(claim.resource, Zone):
            return not junctions.isdisjoint(claim.resource.junctions)
        threat = claim.rule in ("protective_distance", "uncovered_continuation") and claim.side == THREAT
        return claim.element in (guards if threat else junctions)

    return Scope(f"the throat of switches {', '.join(sorted(junctions))}", holds, by_movement=True)
