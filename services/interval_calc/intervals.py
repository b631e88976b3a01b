"""The operating interval (provozní interval) between two movements in a station."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from interval_calc import explanation
from interval_calc.clashes import Clash, clashes, rounded_min
from interval_calc.explanation import seconds
from interval_calc.movements import TimedMovement
from rail_topology.zones import Zone


@dataclass(frozen=True, kw_only=True)
class Components:
    """An interval's parts in seconds, and those of the time before it (Fiala 2010, 5.4)."""

    t1_s: float
    t2_s: float
    t3_s: float
    t4_s: float
    t_minus2_s: float | None = None
    t_minus1_s: float | None = None

    @property
    def interval_s(self) -> float:
        return self.t1_s + self.t2_s + self.t3_s + self.t4_s

    def figures(self) -> dict[str, float]:
        found = {name: value for name, value in vars(self).items() if value is not None}
        found["interval_s"] = self.interval_s
        if self.t_minus2_s is not None and self.t_minus1_s is not None:
            before_s = self.t_minus2_s + self.t_minus1_s
            found["restriction_by_first_route_s"] = before_s + self.t1_s + self.t2_s
            found["restriction_before_second_train_s"] = before_s + self.interval_s
        rounded = {name: seconds(value) for name, value in found.items()}
        return rounded | {"rounded_min": rounded_min(self.interval_s)}


def measured_interval(parts: Components) -> dict[str, Any]:
    constraint = {"kind": "route", "name": None, "restriction": None, "element": None, **parts.figures()}
    return _result([constraint | {"rule": "the sum of the given components"}], [])


def constraints_between(first: TimedMovement, second: TimedMovement) -> list[Clash]:
    """Largest first. Both movements have their event at 0, whichever side of the stop a place lies on."""
    found = [
        clash.measured_from(first.event, second.event)
        for clash in clashes(first.trip, second.trip)
        if first.covers(clash.first) and second.covers(clash.second)
    ]
    return sorted(found, key=lambda clash: -round(clash.shortfall_s, 6))


def assumed_to_stand(first: TimedMovement, second: TimedMovement, found: list[Clash]) -> list[str]:
    """Which of the two trains stands where the other must go, for a time that nobody has given."""
    sides = (
        ("first", first, "arrival", (clash.first for clash in found)),
        ("second", second, "departure", (clash.second for clash in found)),
    )
    return [
        which
        for which, one, event, uses in sides
        if one.movement.event == event
        and one.movement.dwell_s is None
        and any(use.claim.standing for use in uses)
    ]


def interval(first: TimedMovement, second: TimedMovement) -> dict[str, Any]:
    """For each pair of routes, the place that governs; the largest of these is the interval."""
    found = constraints_between(first, second)
    governing: dict[Hashable, Clash] = {}
    for clash in found:
        governing.setdefault((clash.first.claim.setting, clash.second.claim.setting, clash.kind), clash)
    constraints = [_constraint(clash, second, found) for clash in governing.values()]
    return _result(constraints, _assumptions(first, second, found))


def _result(constraints: list[dict[str, Any]], assumptions: list[str]) -> dict[str, Any]:
    largest = constraints[0] if constraints else {}
    return {
        "interval_s": largest.get("interval_s"),
        "rounded_min": largest.get("rounded_min"),
        "constraints": constraints,
        "assumptions": assumptions,
    }


def _constraint(clash: Clash, second: TimedMovement, found: list[Clash]) -> dict[str, Any]:
    protective = clash.kind == "protective_distance"
    before = _before(clash, found) if protective else (None, None)
    parts = Components(
        t1_s=clash.t1_s,
        t2_s=clash.t2_s,
        t3_s=clash.t3_s,
        t4_s=clash.t4_s,
        t_minus2_s=before[0],
        t_minus1_s=before[1],
    )
    constraint = {
        "kind": "protective_distance" if protective else "route",
        "reported_as": clash.kind,
        "name": clash.name,
        "restriction": clash.restriction,
        "element": clash.element,
        "first_route": explanation.route_id(clash.first),
        "second_route": explanation.route_id(clash.second),
        **parts.figures(),
        "rule": explanation.RULES[clash.first.claim.rule],
        "working": explanation.working(clash),
    }
    if protective:
        lead_s = sum(filter(None, before)) + parts.interval_s
        constraint["second_train_distance_m"] = round(second.distance_before_m(lead_s), 1)
        constraint["period_s"] = seconds(clash.shortfall_s + clash.reverse.shortfall_s)
    return constraint


def _before(clash: Clash, found: list[Clash]) -> tuple[float, float]:
    """t-2 and t-1. A train that follows cannot have its route before the first has cleared their way in."""
    shared = [
        one.first
        for one in found
        if isinstance(one.first.claim.resource, Zone)
        and one.first.end_s - one.t2_s <= 0
        and one.first.claim.setting.route
        and one.second.claim.setting.route
        and one.first.claim.setting.route.start is one.second.claim.setting.route.start
    ]
    if shared:
        rear = max(shared, key=lambda use: use.end_s)
        return -rear.claim.release_s, rear.claim.release_s - rear.end_s
    setting = clash.first.claim.setting
    return setting.setting_s(), -clash.first.begin_s - setting.fixed_s


def _assumptions(first: TimedMovement, second: TimedMovement, found: list[Clash]) -> list[str]:
    said = {text for one in (first, second) for text in one.assumptions}
    hold_s = first.trip.occupation.placer.method.terminal_hold_s
    for which in assumed_to_stand(first, second, found):
        said.add(
            f"The {which} train stands where the other must go. It is taken to stand for {hold_s:g} s; "
            "a longer stop adds to the interval (give `dwell_s`)."
        )
    if any(clash.second.claim.setting.switches_thrown(clash.first.claim.setting) for clash in found):
        said.add("Switches that the first train did not set lie normal.")
    return sorted(said)
