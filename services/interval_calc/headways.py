"""The line headway (následné mezidobí): how soon one train may follow another from a station."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from interval_calc import explanation
from interval_calc.clashes import Clash, clashes, rounded_min
from interval_calc.explanation import seconds
from interval_calc.line_runs import LineRun
from interval_calc.timed import TimedTrip, Use, time_lost_s


def within(use: Use, stations: set[str]) -> bool:
    """In one of the stations, or on the line between two calls."""
    if use.claim.area == "station":
        return use.claim.station in stations
    return 0 < use.leg < len(use.trip.calls)


def vco_needed(found: Iterable[Clash], trip: TimedTrip) -> frozenset[str]:
    """The routes that a trip must take as VCO to be free of these clashes' protective distances."""
    exposed = (clash.exposed for clash in found if clash.kind == "protective_distance")
    return frozenset(route.id for use in exposed if use.trip is trip and (route := use.claim.setting.route))


def headway(
    first: LineRun, second: LineRun, stations: set[str], timed: Callable[[LineRun], TimedTrip]
) -> dict[str, Any]:
    def needed(use: Use) -> bool:
        """A train that passes the last station needs all of its exit route, the first block included."""
        return within(use, stations) or use.claim.station in stations

    def clashes_of(ahead: TimedTrip, behind: TimedTrip) -> list[Clash]:
        return [one for one in clashes(ahead, behind) if needed(one.first) and needed(one.second)]

    trips = (timed(first), replace(timed(second)))  # a copy, since both may be the same run
    found = clashes_of(*trips)
    slowed = [
        timed(replace(run, vco=vco_needed(found, trip)))
        for run, trip in zip((first, second), trips, strict=True)
    ]
    lost = dict(
        zip(("first_lost_s", "second_lost_s"), map(seconds, map(time_lost_s, trips, slowed)), strict=True)
    )
    with_vco = _governing(clashes_of(*slowed))
    between = (one for one in found if within(one.first, stations) and within(one.second, stations))
    return {
        **(_governing(found) or {"headway_s": None, "rounded_min": None, "critical": None}),
        "with_vco": with_vco and with_vco | lost,
        "without_ov": _governing([one for one in found if one.kind != "protective_distance"]),
        "line_only": _governing([one for one in between if one.kind == "headway"]),
    }


def _governing(found: list[Clash]) -> dict[str, Any] | None:
    if not found:
        return None
    clash = max(found, key=lambda one: round(one.shortfall_s, 6))
    clash = clash.measured_from(*(use.trip.event(0, departure=True) for use in (clash.first, clash.second)))
    critical = {
        "kind": clash.kind,
        "name": clash.name,
        "restriction": clash.restriction,
        "element": clash.element,
        "block": explanation.route_id(clash.second),
        "station": clash.second.claim.station,
        **explanation.components(clash),
        "rule": explanation.RULES[clash.first.claim.rule],
        "working": explanation.working(clash),
    }
    return {
        "headway_s": seconds(clash.interval_s),
        "rounded_min": rounded_min(clash.interval_s),
        "critical": critical,
    }
