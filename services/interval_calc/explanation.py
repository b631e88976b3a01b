"""The working behind an interval, as figures and in words."""

from typing import Any

from interval_calc.clashes import Clash
from interval_calc.timed import Use
from rail_topology.claims import Claim, Setting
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

_PLACES = {
    "block": "the block {}",
    "track": "track {}",
    "track_inside_entry": "track {} inside the entry signal",
    "line_track": "line track {}",
    "station_entry": "the entry into {}",
    "platform_crossing": "the crossing of track {}",
    "group_signal": "group signal {}",
    "signal": "signal {}",
    "switch": "switch {}",
}
_PLACE_OF_RULE = {
    "crossing_interval": "line_track",
    "line_direction": "line_track",
    "platform": "platform_crossing",
    "group_signal": "group_signal",
    "short_gap": "signal",
}
_T1_ENDS = {
    "time_to_stop": " until the time to stop has run ({timer_s:.1f} s from entering its track)",
    "platforms_left": " until it has left the platforms",
    "standing": ", for as long as it is taken to stand there",
    "own_track_cleared": " until its tail has cleared its track",
    "place_cleared": " until its tail has cleared {place}",
}
_UNTIL_ARRIVED = ("crossing_interval", "simultaneous_entries", "telephone_block")


def seconds(value: float) -> float:
    """Rounded twice, so that floating point does not decide which way 22.725 goes."""
    return round(round(value, 6), 2) + 0.0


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
    kind, name = _place(clash)
    return _PLACES[kind].format(name)


def facts(clash: Clash) -> dict[str, Any]:
    """What `what` and `working` say, as values: for wording them in another language."""
    setting, (place_kind, place) = clash.second.claim.setting, _place(clash)
    route, timer_s = setting.route, _time_to_stop_s(clash)
    return {
        "rule": clash.first.claim.rule,
        "place_kind": place_kind,
        "place": place,
        "t1_until": _t1_until(clash),
        "time_to_stop_s": None if timer_s is None else seconds(timer_s),
        "t2_by_staff": bool(clash.first.claim.released_by),
        "switches_thrown": setting.switches_thrown(clash.first.claim.setting),
        "crossing_delay": _crossing_delay(setting),
        "t4_from": _t4_from(setting),
        "lead_s": seconds(setting.lead_s),
        "announced_by": setting.announcement.by if setting.announcement else None,
        "announced": route.start.id if route and route.start else None,
    }


def working(clash: Clash) -> list[str]:
    """One line for each of t1 to t4."""
    lines = (_t1(clash), _t2(clash), _t3(clash), _t4(clash))
    values = components(clash).values()
    return [
        f"t{i} = {round(value, 6):.1f} s: {line}"
        for i, (value, line) in enumerate(zip(values, lines, strict=True), 1)
    ]


def _place(clash: Clash) -> tuple[str, str]:
    claim, layout = clash.first.claim, clash.first.trip.occupation.placer.layout
    if isinstance(claim.resource, Zone) and not claim.resource.junctions:
        track = layout.tracks[claim.resource.tracks[0]]
        if claim.area == "line":
            return "block", route_id(clash.second) or route_id(clash.first) or track.id
        return "track_inside_entry" if track.kind == "line" else "track", track.number or track.id
    if claim.rule == "simultaneous_entries":
        return "station_entry", layout.stations[claim.element].name
    other = "signal" if clash.element in layout.signals else "switch"
    return _PLACE_OF_RULE.get(claim.rule, other), clash.element


def _threatens(claim: Claim) -> bool:
    return claim.rule in ("protective_distance", "uncovered_continuation") and claim.side == THREAT


def _time_to_stop_s(clash: Clash) -> float | None:
    """Where it is this timer that ends the first train's claim."""
    claim = clash.first.claim
    if not (_threatens(claim) and not clash.t2_s and claim.setting.route):
        return None
    return clash.first.trip.occupation.placer.method.time_to_stop_s(claim.setting.route.stop_timer_length_m)


def _t1_until(clash: Clash) -> str:
    claim, cleared = clash.first.claim, clash.first.claim.cleared
    if _time_to_stop_s(clash) is not None:
        return "time_to_stop"
    if claim.rule == "platform":
        return "platforms_left"
    if claim.rule in _UNTIL_ARRIVED and not cleared.offset_s and not cleared.departure:
        return "arrived"
    if clash.first.trip.terminates_at(clash.first.leg + cleared.call) and cleared.departure:
        return "standing"
    return "own_track_cleared" if _threatens(claim) else "place_cleared"


def _t1(clash: Clash) -> str:
    event, until = clash.events[0], _t1_until(clash)
    since = f"from the first train's {event.kind} at {event.call.station.name}"
    if until == "arrived":
        station = clash.first.trip.calls[clash.first.leg + clash.first.claim.cleared.call].station
        if not seconds(clash.t1_s):
            return f"the interval counts {since}"
        return f"{since} until it has arrived at {station.name}"
    return since + _T1_ENDS[until].format(timer_s=_time_to_stop_s(clash), place=what(clash))


def _t2(clash: Clash) -> str:
    plainly = "detecting and releasing" if clash.t2_s else "nothing to release"
    return clash.first.claim.released_by or plainly


def _crossing_delay(setting: Setting) -> bool:
    crossings = setting.route.level_crossings if setting.route and not setting.by_staff else ()
    return any(crossing.signal_delay_s for _, crossing in crossings)


def _t3(clash: Clash) -> str:
    setting = clash.second.claim.setting
    if setting.by_staff:
        return "setting the route is among the activities of the static part"
    if setting.route is None:
        return "no route to set"
    thrown = setting.switches_thrown(clash.first.claim.setting)
    throwing = f", throwing {', '.join(thrown)}" if thrown else ""
    return f"setting {setting.route.id}{throwing}{', with a level crossing delay' * _crossing_delay(setting)}"


def _t4_from(setting: Setting) -> str:
    if setting.by_staff:
        return "dynamic_part"
    if setting.route is None:
        return "standing"
    if setting.announcement is None:
        return "dispatch"
    if setting.announcement.by:
        return "signal"
    return "braking_distance" if setting.route.start or setting.announcement.at_m else "topology_end"


def _t4(clash: Clash) -> str:
    setting, event = clash.second.claim.setting, clash.events[1]
    until, origin = f"its {event.kind} at {event.call.station.name}", _t4_from(setting)
    if origin == "dynamic_part":
        return f"{'the' if setting.lead_s else 'no'} dynamic part before {until}"
    if setting.route is None:
        return f"the second train already stands there before {until}"
    if setting.announcement is None:
        return f"dispatching the second train ({setting.lead_s:g} s), and on to {until}"
    source = {
        "signal": f"signal {setting.announcement.by}",
        "braking_distance": "the braking distance",
        "topology_end": "the end of the topology",
    }[origin]
    if setting.route.start:
        source += f", where {setting.route.start.id} is announced"
    return f"{setting.lead_s:g} s of sighting, and the second train's run from {source}, to {until}"
