"""The result of a timetable check."""

from collections import Counter
from collections.abc import Hashable
from typing import Any

from interval_calc import explanation
from interval_calc.check import findings
from interval_calc.check.options import Remedies
from interval_calc.check.traffic import Encounter, Traffic
from interval_calc.clashes import KINDS, Clash, rounded_min
from interval_calc.explanation import clock, seconds
from interval_calc.timed import Event, Use
from rail_topology.fleet import CZPTT
from rail_topology.timetable import DAY_S

DEFAULT_SEARCH_LIMIT = 200


def check(traffic: Traffic, search_limit: int = DEFAULT_SEARCH_LIMIT) -> dict[str, Any]:
    """Options are tried against the other trains for the first `search_limit` conflicts."""
    encounters = sorted(traffic.encounters(), key=lambda one: one.conflict.clash.events[1].time_s % DAY_S)
    real = _merged(traffic, [one for one in encounters if not one.excuse])
    remedies = Remedies(traffic, {one.conflict.key for one in encounters})
    conflicts = [
        _conflict(traffic, one) | {"options": remedies.options(one.conflict, search=index < search_limit)}
        for index, one in enumerate(real)
    ]
    trains = findings.concerned(traffic)
    found = findings.findings(traffic, trains, encounters)
    said = findings.assumptions(traffic, trains) | remedies.assumptions
    if len(real) > search_limit:
        said.add(f"Free tracks and new conflicts are looked for only for the first {search_limit} conflicts.")
    starting = [one for one in trains if traffic.masks[one.train] & traffic.days.asked]
    kinds = Counter(conflict["kind"] for conflict in conflicts)
    summary = {
        "date": traffic.days.day,
        "trains_checked": sum(bool(one.plan.trips) for one in starting),
        "trains_from_other_days": len(trains) - len(starting),
        "trains_not_placed": sum(one.plan.touches and not one.plan.trips for one in starting),
        "trains_outside": sum(not one.plan.touches for one in starting) + traffic.timetable.trains_elsewhere,
        "conflicts": len(conflicts) - kinds["protective_distance"],
        "restrictions": kinds["protective_distance"],
        "by_kind": {kind: kinds[kind] for kind in KINDS},
        "findings": len(found),
    }
    return {"summary": summary, "conflicts": conflicts, "findings": found, "assumptions": sorted(said)}


def _merged(traffic: Traffic, encounters: list[Encounter]) -> list[Encounter]:
    """Calendar variants of the same two trains at the same times have one conflict, on all their days."""
    found: dict[Hashable, Encounter] = {}
    for one in encounters:
        clash = one.conflict.clash
        sides = tuple(
            (
                traffic.number(use.trip.working.train, event.row),
                event.call,
                event.time_s % DAY_S,
                _dated(traffic, use),
            )
            for use, event in zip((clash.first, clash.second), clash.events, strict=True)
        )
        key = (sides, clash.kind, clash.place, seconds(clash.shortfall_s))
        found[key] = found[key]._replace(mask=found[key].mask | one.mask) if key in found else one
    return list(found.values())


def _dated(traffic: Traffic, use: Use) -> bool:
    timetable = traffic.timetable
    return bool(traffic.days.day or timetable.calendars[timetable.calendar[use.trip.working.train]].first_day)


def _conflict(traffic: Traffic, encounter: Encounter) -> dict[str, Any]:
    clash = encounter.conflict.clash
    first, second = (
        _side(traffic, *pair) for pair in zip((clash.first, clash.second), clash.events, strict=True)
    )
    station = (
        traffic.placer.layout.stations.get(clash.place) if clash.kind not in ("headway", "opposing") else None
    )
    station = (
        station or clash.events[clash.kind != "opposing" or clash.events[1].kind != "arrival"].call.station
    )
    dated = _dated(traffic, clash.first) or _dated(traffic, clash.second)
    return {
        "kind": clash.kind,
        "severity": "restriction" if clash.kind == "protective_distance" else "conflict",
        "station": station.id,
        "station_name": station.name,
        "time": second["time"],
        "first_train": first["train"],
        "second_train": second["train"],
        "required_s": seconds(clash.interval_s),
        "actual_s": seconds(clash.actual_s),
        "shortfall_s": seconds(clash.shortfall_s),
        "required_min": rounded_min(clash.interval_s),
        "name": clash.name,
        "restriction": clash.restriction,
        "element": clash.element,
        "components": explanation.components(clash),
        "first": first,
        "second": second,
        "days": (traffic.days.dates if dated else traffic.days.weekdays)(encounter.mask),
        "detail": _detail(clash, first, second),
        "rule": explanation.RULES[clash.first.claim.rule],
        "working": explanation.working(clash),
        "facts": explanation.facts(clash),
    }


def _side(traffic: Traffic, use: Use, event: Event) -> dict[str, Any]:
    train, timetable = use.trip.working.train, traffic.timetable
    category = timetable.labels[timetable.type[timetable.first_call[train] + event.row]]
    return {
        "train": traffic.number(train, event.row),
        "category": category.removeprefix(CZPTT),
        "source": timetable.sources[train],
        "type": use.trip.planned.type,
        "station": event.call.station.id,
        "track": event.call.track,
        "event": event.kind,
        "time": clock(event.time_s),
        "route": explanation.route_id(use),
    }


def _detail(clash: Clash, first: dict[str, Any], second: dict[str, Any]) -> str:
    thing = explanation.what(clash)
    a, b = first["train"], second["train"]
    if clash.restriction == "VCO":
        cause = f"{a} could overrun its signal into {thing}, so {b} cannot have its full-speed route yet"
    elif clash.restriction == "OV":
        cause = f"{a} holds {thing} at full speed, so {b} cannot yet have a route that ends before it"
    else:
        cause = f"{b} needs {thing} before {a} has released it"
    ahead, behind = (f"{one.kind} at {one.call.station.name} ({clock(one.time_s)})" for one in clash.events)
    return (
        f"{cause}. From the {ahead} of {a} to the {behind} of {b} "
        f"there are {clash.actual_s:.0f} s; {seconds(clash.interval_s):.1f} s are needed."
    )
