"""The working behind an interval, as figures and in words."""

from typing import Any

from interval_calc.clashes import Clash
from interval_calc.timed import Use
from rail_topology.claims import Setting
from rail_topology.exclusions import THREAT
from rail_topology.timetable import DAY_S
from rail_topology.zones import Zone

RULES = {
    "overlap": "two routes cannot share a zone",
    "switch_position": "two routes need a switch in different positions",
    "short_gap": "opposing routes end under 20 m apart",
    "uncovered_continuation": "no signal on the regular side covers a route's continuation",
    "group_signal": "two routes follow one group signal",
    "protective_distance": "a route's continuation reaches a route for over 120 km/h (TNŽ 34 2620)",
    "platform": "no train passes on the nearer track while passengers use the farther one",
    "line_direction": "a line track carries one direction at a time",
    "crossing_interval": "a train leaves for a section only a crossing interval after one has come from it",
    "simultaneous_entries": "this station does not let opposing trains enter at the same time",
    "telephone_block": "a train follows into a telephone block only when the one ahead is reported clear",
}


_UNTIL_ARRIVED = ("crossing_interval", "simultaneous_entries", "telephone_block")


def seconds(value: float) -> float:
    return round(value, 2) + 0.0


def clock(time_s: float) -> str:
    whole = round(time_s) % DAY_S
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}"


def components(clash: Clash) -> dict[str, Any]:
    parts = {"t1_s": clash.t1_s, "t2_s": clash.t2_s, "t3_s": clash.t3_s, "t4_s": clash.t4_s}
    return {name: seconds(value) for name, value in parts.items()}


def route_id(use: Use) -> str | None:
    route = use.claim.setting.route
    return route.id if route else None


def what(clash: Clash) -> str:
    """The thing that both trains need, as a planner would name it."""
    claim = clash.first.claim
    if isinstance(claim.resource, Zone) and not claim.resource.junctions:
        track = clash.first.trip.occupation.placer.layout.tracks[claim.resource.tracks[0]]
        if claim.area == "line":
            return f"the block {route_id(clash.second) or route_id(clash.first)}"
        inside = " inside the entry signal" if track.kind == "line" else ""
        return f"track {track.number or track.id}{inside}"
    if claim.rule == "simultaneous_entries":
        return f"the entry into {clash.first.trip.occupation.placer.layout.stations[claim.element].name}"
    nouns = {
        "crossing_interval": "line track",
        "line_direction": "line track",
        "platform": "the crossing of track",
        "group_signal": "group signal",
    }
    return f"{nouns.get(claim.rule, 'signal' if claim.rule == 'short_gap' else 'switch')} {clash.element}"


def working(clash: Clash) -> list[str]:
    """One line for each of t1 to t4."""
    lines = (_t1(clash), _t2(clash), _t3(clash), _t4(clash))
    values = components(clash).values()
    return [
        f"t{i} = {value:.1f} s: {line}" for i, (value, line) in enumerate(zip(values, lines, strict=True), 1)
    ]


def _by_timer(clash: Clash) -> bool:
    return clash.kind == "protective_distance" and clash.first.claim.side == THREAT and not clash.t2_s


def _t1(clash: Clash) -> str:
    claim, event = clash.first.claim, clash.events[0]
    since = f"from the first train's {event.kind} at {event.call.station.name}"
    if _by_timer(clash) and (route := claim.setting.route):
        timer_s = clash.first.trip.occupation.placer.method.time_to_stop_s(route.stop_timer_length_m)
        return f"{since} until the time to stop has run ({timer_s:.1f} s from entering its track)"
    if claim.rule == "platform":
        return f"{since} until it has left the platforms"
    if claim.rule in _UNTIL_ARRIVED and not claim.cleared.offset_s and not claim.cleared.departure:
        station = clash.first.trip.calls[clash.first.leg + claim.cleared.call].station
        return f"{since} until it has arrived at {station.name}"
    if clash.first.trip.terminates_at(clash.first.leg + claim.cleared.call) and claim.cleared.departure:
        return f"{since}, for as long as it is taken to stand there"
    own_track = clash.kind == "protective_distance" and claim.side == THREAT
    return f"{since} until its tail has cleared {'its track' if own_track else what(clash)}"


def _t2(clash: Clash) -> str:
    return clash.first.claim.released_by or (
        "detecting and releasing" if clash.t2_s else "nothing to release"
    )


def _t3(clash: Clash) -> str:
    setting = clash.second.claim.setting
    if setting.by_staff:
        return "setting the route is among the activities of the static part"
    if setting.route is None:
        return "no route to set"
    thrown = setting.switches_thrown(clash.first.claim.setting)
    throwing = f", throwing {', '.join(thrown)}" if thrown else ""
    delayed = any(crossing.signal_delay_s for _, crossing in setting.route.level_crossings)
    return f"setting {setting.route.id}{throwing}{', with a level crossing delay' if delayed else ''}"


def _unsignalled(setting: Setting) -> str:
    at_the_edge = setting.announcement and not setting.announcement.at_m
    return "the end of the topology" if at_the_edge else "the braking distance before where it would wait"


def _t4(clash: Clash) -> str:
    setting, event = clash.second.claim.setting, clash.events[1]
    until = f"its {event.kind} at {event.call.station.name}"
    if setting.by_staff:
        return f"the dynamic part, before {until}" if setting.lead_s else f"no dynamic part before {until}"
    if setting.route is None:
        return f"the second train already stands there before {until}"
    if setting.announcement is None:
        return f"dispatching the second train ({setting.lead_s:g} s), and on to {until}"
    start = setting.route.start
    source = f"signal {setting.announcement.by}" if setting.announcement.by else "the braking distance"
    source = f"{source}, where {start.id} is announced" if start else _unsignalled(setting)
    return f"{setting.lead_s:g} s of sighting, and the second train's run from {source}, to {until}"
