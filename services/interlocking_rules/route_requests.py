"""A request to set a route: the caller's state in the library's terms, and the answer."""

from collections.abc import Iterator
from typing import Any

from interlocking_rules.references import References
from rail_topology.errors import pointer_to
from rail_topology.layout import Layout, Way
from rail_topology.method import Method
from rail_topology.occupancy import Occupied, stretch_occupied, track_occupied, zone_occupied
from rail_topology.route_setting import SetRoute, State, decide, obstacles, time_to_stop_left_s
from rail_topology.routes import Route
from rail_topology.sections import headings

Document = dict[str, Any]


def route_requests(layout: Layout, name: str, given: Document, method: Method) -> Document:
    names = References(layout)
    route, state = names.route("/route", name), _state(names, given)
    names.check()
    assert route
    answer = decide(route, state, method)
    offered = {"allowed": route, "vco_only": route.vco_twin}.get(answer.decision)
    bar_twin = obstacles(route.vco_twin, state, method) if route.fast_at else answer.obstacles
    barring = {(one.rule, one.elements, one.route) for one in bar_twin}
    return {
        "route": route.id,
        "decision": answer.decision,
        "reasons": [
            {
                "rule": one.rule,
                "detail": one.detail,
                "route": one.route and one.route.id,
                "elements": one.elements,
                "lifted_by_vco": (one.rule, one.elements, one.route) not in barring
                and one.rule != "already_set",
                "ends_in_s": one.ends_in_s,
            }
            for one in answer.obstacles
        ],
        "full_speed_in_s": answer.full_speed_in_s,
        "offer": offered and _offer(offered, state, method),
        "timers": [
            {
                "route": one.route.id,
                "stop_timer_length_m": round(one.route.stop_timer_length_m, 3),
                "time_to_stop_s": round(method.time_to_stop_s(one.route.stop_timer_length_m), 3),
                "left_s": time_to_stop_left_s(one, method),
            }
            for one in state.set_routes
            if one.destination_occupied_for_s is not None
        ],
        "assumptions": list(_assumptions(route, offered, given, state)),
    }


def _offer(route: Route, state: State, method: Method) -> Document:
    thrown = route.switches_thrown(state.lying())
    own = method.at(route.layout.stations.get(route.station or ""))
    delay_s = max((crossing.signal_delay_s for _, crossing in route.level_crossings), default=0.0)
    stated = route.override.switches_thrown if route.override else None
    return {
        "route": route.id,
        "speed_kmh": route.speed_kmh,
        "switches_to_throw": {name: route.positions[name] for name in thrown},
        "setting_s": own.setting_s(len(thrown) if stated is None else stated, vco=route.vco) + delay_s,
    }


def _state(names: References, given: Document) -> State:
    layout, topology = names.layout, names.layout.topology
    switches = layout.switches.keys() | {diamond.id for diamond in topology.diamonds if diamond.slips}
    movable = switches | {derailer.id for derailer in topology.derailers}

    def listed(key: str, what: str, known: Any) -> frozenset[str]:
        return names.all_known(f"/state/{key}", what, given.get(key, ()), known)

    for name in given.get("positions", ()):
        names.known(pointer_to("/state/positions", name), "switch", name, switches)
    overrides = topology.route_overrides
    return State(
        set_routes=tuple(
            SetRoute(route, one.get("destination_occupied_for_s"), one.get("cleared_m", -1.0))
            for n, one in enumerate(given.get("set_routes", ()))
            if (route := names.route(f"/state/set_routes/{n}/route", one["route"]))
        ),
        occupied=(*_occupied(names, given), *_vehicles(names, given)),
        positions=given.get("positions", {}),
        not_detected=listed("not_detected", "switch or derailer", movable),
        clamped=listed("clamped", "switch", switches),
        hand_operated=listed("hand_operated", "switch or derailer", movable),
        dark_signals=listed("dark_signals", "signal", layout.signals),
        failed_crossings=listed(
            "failed_crossings", "level crossing", {one.id for one in topology.level_crossings}
        ),
        consents=listed("consents", "consent", {name for one in overrides for name in one.consents}),
        confirmations=listed(
            "confirmations", "confirmation", {n for one in overrides for n in one.confirmations}
        ),
        barred_ways=frozenset(_barred(names, given.get("line_directions", {}))),
        shunting_permitted=listed(
            "shunting_permitted", "area", {area.id for area in topology.shunting_areas}
        ),
    )


def _occupied(names: References, given: Document) -> Iterator[Occupied]:
    if not (given.get("occupied") or given.get("occupied_zones")):
        return
    layout = names.layout
    zones = {zone.id: zone for zone in layout.zones.all} | layout.zones.of_junction
    either = zones.keys() | layout.tracks.keys()
    for name in sorted(
        names.all_known("/state/occupied", "track or zone", given.get("occupied", ()), either)
    ):
        yield track_occupied(layout, name) if name in layout.tracks else zone_occupied(zones[name])
    for name in sorted(
        names.all_known("/state/occupied_zones", "zone", given.get("occupied_zones", ()), zones)
    ):
        yield zone_occupied(zones[name])


def _vehicles(names: References, given: Document) -> Iterator[Occupied]:
    tracks = names.layout.tracks
    for n, one in enumerate(given.get("vehicles", ())):
        at = f"/state/vehicles/{n}"
        if not names.known(f"{at}/track", "track", one["track"], tracks):
            continue
        length_m = tracks[one["track"]].length_m
        if max(one["from_m"], one["to_m"]) > length_m:
            names.fault(at, f'lies off track "{one["track"]}", which is {length_m:.10g} m long')
        elif abs(one["to_m"] - one["from_m"]) < 0.001:
            names.fault(at, "has no length")
        else:
            yield stretch_occupied(names.layout, one["track"], one["from_m"], one["to_m"])


def _barred(names: References, directions: dict[str, str]) -> Iterator[Way]:
    lines = {way.track for way in headings(names.layout)} if directions else set()
    for track, granted in directions.items():
        if names.known(pointer_to("/state/line_directions", track), "line track", track, lines):
            yield from (way for way in (Way(track, True), Way(track, False)) if way.direction != granted)


def _assumptions(route: Route, offered: Route | None, given: Document, state: State) -> Iterator[str]:
    layout, sections = route.layout, headings(route.layout)
    tracks = [name for name in given.get("occupied", ()) if name in layout.tracks]
    if tracks:
        yield (
            "On an occupied station track the vehicles stand behind its signals and derailers, clear of its "
            "switches; an occupied line track is occupied all along. Give `vehicles` or zones to be exact."
        )
    if both := [name for name in tracks if name in layout.zones.of_junction]:
        yield f"In `occupied`, {', '.join(both)} is read as the track; put the switch in `occupied_zones`."
    if offered is None:
        return
    lying = state.lying()
    if unknown := [name for name in offered.positions if name not in lying]:
        yield f"No position is given for {', '.join(unknown)}: taken to be detected, free and lying normal."
    heading = sections.get(offered.steps[-1].way)
    stated = {sections[Way(track, True)].section for track in given.get("line_directions", ())}
    if heading and offered.kind == "train" and heading.section not in stated:
        yield f"The block on {offered.steps[-1].way.track} is taken to be set for this direction."
    if offered.vco and not offered.stated_vco_speed_kmh:
        yield f"No vco_speed_kmh is stated, so {offered.id} takes the highest diverging speed of its throat."
