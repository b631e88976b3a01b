"""The release speed (uvolňovací rychlost) of one signal, from facts. The lowest speed wins; 0 is none."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from etcs_ma.hazards import (
    Hazard,
    Reason,
    demands_shift,
    endangers_fast_route,
    invites_shift,
    judge,
    metres,
)
from etcs_ma.rule_set import ReleaseRules
from rail_topology.method import Method
from rail_topology.records import about

SignalKind = Literal["exit", "route", "entry", "block", "board"]
Mode = Literal["FS", "OS", "SR", "SH", "LS", "UN", "SN", "SB", "SL", "NL", "PS", "RV", "TR", "PT"]


@dataclass(frozen=True, slots=True, kw_only=True)
class SignalFacts:
    """What is known of one signal. Distances are from the signal; None is not known."""

    signal_kind: SignalKind
    hazards: tuple[Hazard, ...] = ()
    train_route_ends_here: bool = True
    track_length_m: float | None = None
    platform_end_m: float | None = None
    halt_end_m: float | None = None
    leaves_etcs_area: bool = False
    exceptional_approval: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class ReleaseOptions:
    """What the text foresees in clauses 2.2.5 and 2.2.6 but does not yet allow."""

    timed_exclusion: bool = about(
        "Make good a short protective path by excluding the endangered routes for a time.", False
    )
    train_length_m: float | None = about(
        "The real train's length, in place of the longest train's.", None, minimum=1, maximum=5000
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Policy:
    """What holds for all signals of a request."""

    rules: ReleaseRules
    options: ReleaseOptions
    longest_train_m: float | None = None
    ten_t_core: bool = False

    @property
    def train_m(self) -> float:
        """The length that a track's own is compared with."""
        if self.options.train_length_m is not None:
            return self.options.train_length_m
        if self.longest_train_m is None:
            return self.rules.ten_t_train_m
        return max(self.longest_train_m, self.rules.ten_t_train_m if self.ten_t_core else 0)


@dataclass(frozen=True, slots=True, kw_only=True)
class RunState:
    mode: Mode = about("The train's ETCS mode; only FS and OS get a release speed.", "FS")
    vehicle_threat: bool = about("The interlocking reports a threat by a vehicle (VZEOA).", False)
    train_stopped: bool = about("The train has come to a stop on the station track.", False)
    protective_path_occupied: bool = about("The protective path is occupied; this changes nothing.", False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Release:
    release_speed_kmh: float = about("The release speed; 0 means none.")
    design_release_speed_kmh: float = about("The same before the run-time conditions of `state`.")
    eoa_shift_m: float = about("How far the end of authority (EoA) lies before the signal.")
    danger_point_m: float = about("From the EoA to the danger point, which is sent whatever the speed.")
    danger_point: str = about("What the danger point is.")
    reasons: tuple[Reason, ...] = about("Each rule that applied, the lowest speed first.")
    timed_exclusions: tuple[str, ...] = about("Routes, or fouling points, to exclude for this speed to hold.")
    assumptions: tuple[str, ...] = about("What was taken for granted where a fact was missing.")


@dataclass(frozen=True, slots=True)
class _Design:
    shift_m: float
    reasons: tuple[Reason, ...]
    excluded: tuple[Hazard, ...] = ()

    @property
    def speed_kmh(self) -> float:
        return min(
            reason.release_speed_kmh for reason in self.reasons if reason.release_speed_kmh is not None
        )


def release_speed(facts: SignalFacts, policy: Policy, state: RunState | None = None) -> Release:
    facts = replace(
        facts, hazards=tuple(sorted(facts.hazards, key=lambda each: (each.distance_m, repr(each))))
    )
    design = _exit_design(facts, policy) if _has_protective_path(facts) else _line_design(facts, policy.rules)
    now = replace(design, reasons=(*design.reasons, *_run_time_reasons(state or RunState())))
    danger_m, danger = _danger_point(facts, policy.rules)
    excluded = {name for hazard in design.excluded for name in hazard.routes or (hazard.label,)}
    return Release(
        release_speed_kmh=now.speed_kmh,
        design_release_speed_kmh=design.speed_kmh,
        eoa_shift_m=design.shift_m,
        danger_point_m=metres(danger_m + design.shift_m),
        danger_point=danger,
        reasons=tuple(
            sorted(now.reasons, key=lambda r: (r.release_speed_kmh is None, r.release_speed_kmh or 0))
        ),
        timed_exclusions=tuple(sorted(excluded)) if now.speed_kmh else (),
        assumptions=tuple(dict.fromkeys(_assumptions(facts, policy, design))),
    )


def _has_protective_path(facts: SignalFacts) -> bool:
    return facts.signal_kind in ("exit", "route")


def _exit_design(facts: SignalFacts, policy: Policy) -> _Design:
    """The EoA is shifted where an opposing signal demands it, or where that gains something."""
    rules = policy.rules
    if any(demands_shift(hazard, rules) for hazard in facts.hazards):
        why = f"an opposing main signal stands within {rules.full_path_m:g} m"
        return _shifted(facts, policy, "2.1.1, bullet 4", why)
    plain = _design_at(0.0, facts, policy)
    if any(invites_shift(hazard, rules) for hazard in facts.hazards):
        why = f"the protective path lacks less than {rules.shift_m:g} m"
        shifted = _shifted(facts, policy, "2.1.1, bullet 12", why)
        if (shifted.speed_kmh, -len(shifted.excluded)) > (plain.speed_kmh, -len(plain.excluded)):
            return shifted
    return plain


def _shifted(facts: SignalFacts, policy: Policy, clause: str, why: str) -> _Design:
    design = _design_at(policy.rules.shift_m, facts, policy)
    detail = f"the EoA lies {design.shift_m:g} m before the signal, because {why}"
    return replace(design, reasons=(*design.reasons, Reason("eoa_shift", clause, None, detail)))


def _design_at(shift_m: float, facts: SignalFacts, policy: Policy) -> _Design:
    rules = policy.rules
    start = f"{facts.signal_kind} signals start from {rules.full_speed_kmh:g} km/h"
    firm = [*_track_reasons(shift_m, facts, policy)]
    excludable = []
    for hazard in facts.hazards:
        reason = judge(hazard, shift_m, facts.exceptional_approval, rules)
        if policy.options.timed_exclusion and endangers_fast_route(hazard, rules):
            excludable.append((hazard, reason))
        else:
            firm.append(reason)
    firm.append(Reason("signal_kind", "2.1.1", rules.full_speed_kmh, start))
    speed_kmh = _Design(shift_m, tuple(firm)).speed_kmh
    excluded = []
    for hazard, reason in excludable:
        if (reason.release_speed_kmh or 0) < speed_kmh:
            detail = f"{reason.detail}; a timed exclusion of the faster routes makes up for it"
            reason = replace(reason, clause="2.2.5", release_speed_kmh=rules.full_speed_kmh, detail=detail)
            excluded.append(hazard)
        firm.append(reason)
    return _Design(shift_m, tuple(firm), tuple(excluded))


def _track_reasons(shift_m: float, facts: SignalFacts, policy: Policy) -> Iterator[Reason]:
    rules = policy.rules
    if not facts.train_route_ends_here:
        yield Reason("no_train_route", "2.1.1, bullet 11", 0.0, "no train route ends at this signal")
    if facts.track_length_m is None:
        return
    spare_m = metres(facts.track_length_m - policy.train_m)
    if spare_m < rules.spare_track_m:
        return
    clause = "2.1.1, bullet 10" if policy.options.train_length_m is None else "2.2.6"
    long = f"the track ({facts.track_length_m:g} m) is {spare_m:g} m longer than a {policy.train_m:g} m train"
    reach = f"within {rules.platform_reach_m:g} m before the EoA"
    if facts.platform_end_m is not None and metres(facts.platform_end_m - shift_m) <= rules.platform_reach_m:
        yield Reason("long_track", clause, None, f"{long}, but a platform ends {reach}")
    else:
        yield Reason("long_track", clause, 0.0, f"{long}, and no platform ends {reach}")


def _line_design(facts: SignalFacts, rules: ReleaseRules) -> _Design:
    """Entry and block signals: the rules ask nothing of what lies past them."""
    if facts.signal_kind != "entry":
        detail = (
            f"only exit, route and entry signals can have a release speed, not a {facts.signal_kind} signal"
        )
        return _Design(0.0, (Reason("signal_kind", "2.1", 0.0, detail),))
    reasons = []
    if facts.leaves_etcs_area:
        detail = "the route set from it leads out of the ETCS area"
        reasons.append(Reason("leaves_etcs_area", "2.1.2, bullet 1", rules.full_speed_kmh, detail))
    if facts.halt_end_m is not None and metres(facts.halt_end_m) < rules.halt_reach_m:
        detail = f"a halt ends {metres(facts.halt_end_m):g} m before it, under {rules.halt_reach_m:g} m"
        reasons.append(Reason("halt", "2.1.2, bullet 2", rules.full_speed_kmh, detail))
    detail = (
        "an entry signal gets none unless its route leads out of the ETCS area "
        f"or a halt ends under {rules.halt_reach_m:g} m before it"
    )
    return _Design(0.0, tuple(reasons) or (Reason("signal_kind", "2.1.2", 0.0, detail),))


def _run_time_reasons(state: RunState) -> Iterator[Reason]:
    if state.mode not in ("FS", "OS"):
        yield Reason("mode", "2.2.1", 0.0, f"the train is in mode {state.mode}, not FS or OS")
    if state.vehicle_threat:
        yield Reason("vehicle_threat", "2.2.1", 0.0, "the interlocking reports a threat by a vehicle (VZEOA)")
    if state.train_stopped:
        yield Reason("train_stopped", "2.2.2", 0.0, "the train has stopped on the station track")
    if state.protective_path_occupied:
        yield Reason("protective_path_occupied", "2.2.3", None, "an occupied protective path changes nothing")


def _danger_point(facts: SignalFacts, rules: ReleaseRules) -> tuple[float, str]:
    """From the signal. The rule set leaves its place to another document, so this is the near side."""
    if not _has_protective_path(facts):
        return 0.0, "the signal itself, since a train may stand right behind it"
    for hazard in facts.hazards:
        if hazard.dangerous:
            return hazard.distance_m, hazard.label
    return rules.full_path_m, "the end of the protective path, since no hazard is known"


def _assumptions(facts: SignalFacts, policy: Policy, design: _Design) -> Iterator[str]:
    rules = policy.rules
    if not _has_protective_path(facts):
        if facts.hazards:
            yield f"Hazards are not judged: clause 2.1.1 does not cover {facts.signal_kind} signals."
        return
    if facts.track_length_m is None and design.speed_kmh:
        yield f"The track is taken to be under {policy.train_m + rules.spare_track_m:g} m long."
    length_given = policy.longest_train_m is not None or policy.options.train_length_m is not None
    if facts.track_length_m is not None and not length_given:
        yield f"The longest train is taken to be {policy.train_m:g} m."
    if design.excluded and facts.track_length_m is not None:
        time_s = Method().time_to_stop_s(facts.track_length_m)
        yield f"The text sets no time for the exclusion; the time to stop on this track is {time_s:.0f} s."
    for hazard in facts.hazards:
        if metres(hazard.distance_m) < rules.full_path_m:
            if endangers_fast_route(hazard, rules) and hazard.route_speed_kmh is None:
                yield f"The {hazard.label} is taken to endanger a route over {rules.slow_route_kmh:g} km/h."
            elif hazard.kind == "dynamic_buffer_stop" and hazard.rated_speed_kmh is None:
                yield f"The {hazard.label} has no rated speed and is taken as a fixed one."
            elif hazard.kind == "end_of_data":
                yield f"The track is not known past the {hazard.label}, so a hazard is taken to lie there."
        elif demands_shift(hazard, rules):
            yield f"An opposing signal at exactly {rules.full_path_m:g} m is undefined; the EoA is shifted."
