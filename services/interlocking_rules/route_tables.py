"""The locking table (závěrová tabulka) as a document."""

from collections.abc import Iterable, Iterator
from typing import Any

from rail_topology.exclusions import Exclusion, RouteTable, route_table, waiver_fault
from rail_topology.flank import Flank, clearance_m, flank_area, handling_trap
from rail_topology.layout import Layout, Step
from rail_topology.method import Method
from rail_topology.model import Signal
from rail_topology.route_finding import MAX_VARIANTS
from rail_topology.routes import Route
from rail_topology.shunting_areas import area_exclusions
from rail_topology.wording import explain_area_exclusion, explain_exclusion


def route_tables(layout: Layout, station: str | None, method: Method) -> dict[str, Any]:
    table = route_table(layout, station)
    twins = {route.id for route in table.routes if route.vco}
    return {
        "name": layout.topology.name,
        "station": station,
        "routes": [_route(route, twins, method) for route in table.routes],
        "exclusions": [_exclusion(one, method) for one in table.exclusions],
        "waived": [_exclusion(one, method) for one in table.waived],
        "area_exclusions": [
            {
                "area": one.area.id,
                "route": route.id,
                "rule": one.rule,
                "elements": one.elements,
                "detail": explain_area_exclusion(one),
            }
            for route in table.routes
            for one in area_exclusions(route)
        ],
        "warnings": list(_warnings(layout, table, station)),
        "assumptions": list(_assumptions(layout, table)),
    }


def _route(route: Route, twins: set[str], method: Method) -> dict[str, Any]:
    assert route.start and route.end
    layout, override = route.layout, route.override
    return {
        "id": route.id,
        "start": route.start.id,
        "end": route.end.id,
        "kind": route.kind,
        "station": route.station,
        "length_m": round(route.length_m, 3),
        "speed_kmh": route.speed_kmh,
        "speed_length_m": round(route.speed_length_m, 3) if route.speed_kmh else None,
        "fast": bool(route.fast_at),
        "fast_at": [way.junction.id for way in route.passages if way.junction.id in route.fast_at],
        "vco": route.vco,
        "vco_twin": f"{route.id}/O" if f"{route.id}/O" in twins else None,
        "switches": route.switches,
        "other_switches": {name: leg for name, leg in route.positions.items() if name not in route.switches},
        "diamonds": [way.junction.id for way in route.passages if way.junction.id in layout.diamonds],
        "derailers": list(route.derailers),
        "flank": [_flank(route, flank) for flank in route.flank.branches if flank.protection],
        "open_flanks": [
            {"switch": flank.switch, "towards": flank.element, "path": _path(layout, flank.steps)}
            for flank in route.flank.branches
            if flank.kind == "open"
        ],
        "flank_area": [
            {"switch": flank.switch, "path": _path(layout, steps)}
            for flank in route.flank.branches
            if flank.switch in route.fast_at and (steps := flank_area(layout, flank))
        ],
        "zones": [span.zone.id for span in route.zones],
        "level_crossings": list(dict.fromkeys(crossing.id for _, crossing in route.level_crossings)),
        "consents": override.consents if override else (),
        "confirmations": override.confirmations if override else (),
        "time_to_stop_s": _time_to_stop_s(route, method) if isinstance(route.end, Signal) else None,
        "stop_timer_length_m": round(route.stop_timer_length_m, 3) if isinstance(route.end, Signal) else None,
        "path": _path(layout, route.steps),
    }


def _time_to_stop_s(route: Route, method: Method) -> float:
    return round(method.time_to_stop_s(route.stop_timer_length_m), 3)


def _flank(route: Route, flank: Flank) -> dict[str, Any]:
    layout = route.layout
    trap = flank.position and flank.switch in route.fast_at and flank.element not in route.switches
    return {
        "switch": flank.switch,
        "element": flank.element,
        "protection": flank.protection,
        "kind": flank.kind,
        "position": flank.position,
        "from_fouling_point_m": round(clearance_m(layout, flank), 3),
        "only_while_clear": handling_trap(layout, layout.switches[flank.element], flank.position)
        if trap and flank.position
        else [],
        "path": _path(layout, flank.steps),
    }


def _path(layout: Layout, steps: Iterable[Step]) -> list[dict[str, Any]]:
    return [
        {
            "track": step.way.track,
            "direction": step.way.direction,
            "from_m": round(layout.along(step.way, step.from_m), 3),
            "to_m": round(layout.along(step.way, step.to_m), 3),
        }
        for step in steps
    ]


def _exclusion(exclusion: Exclusion, method: Method) -> dict[str, Any]:
    found: dict[str, Any] = {
        "routes": [route.id for route in exclusion.routes],
        "rule": exclusion.rule,
        "elements": exclusion.elements,
        "detail": explain_exclusion(exclusion),
    }
    if exclusion.rule == "protective_distance":
        found["time_to_stop_s"] = _time_to_stop_s(exclusion.routes[0], method)
    if exclusion.waiver:
        found["reason"] = exclusion.waiver.reason
    return found


def _warnings(layout: Layout, table: RouteTable, station: str | None) -> Iterator[str]:
    starts = {route.start.id for route in table.routes if route.start}
    starts |= {signal.id for signal in layout.topology.signals if station in (None, signal.station)}
    if bounded := sorted(layout.routes.bounded & starts):
        yield (
            f"Path variants are bounded at {MAX_VARIANTS} between two signals; those with the fewest "
            f"diverging switches are kept. More exist from {', '.join(bounded)}."
        )
    if looping := sorted(layout.routes.looping & starts):
        yield (
            f"A path from {', '.join(looping)} comes back to one of its own switches with no signal between, "
            "so it is no route."
        )
    if not table.routes:
        yield "No route starts here: routes begin at main and shunting signals."
    for route in table.routes:
        if route.contradictions and not route.vco:
            names = ", ".join(route.contradictions)
            yield f"{route.id} needs the coupled switches {names} as they never lie together."
    for one in layout.topology.waivers:
        routes = [layout.routes.get(name) for name in one.routes]
        ours = any(station in (None, route and route.station) for route in routes)
        if ours and (fault := waiver_fault(layout, one)):
            yield f"The waiver for {' with '.join(one.routes)} is not applied: {fault}."


def _assumptions(layout: Layout, table: RouteTable) -> Iterator[str]:
    if table.routes and not layout.zones.detected:
        yield (
            "The topology has no detectors, so each switch is a zone up to its fouling points, and plain "
            "track is cut at main signals."
        )
    for route in table.routes:
        if route.vco and not route.stated_vco_speed_kmh:
            yield (
                f"{route.id}: no vco_speed_kmh is stated, so it is signalled at {route.speed_kmh:g} km/h, "
                "the highest diverging speed of its throat."
            )
