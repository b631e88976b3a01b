"""What lies past a signal, and the release speed that each such thing allows (clause 2.1.1)."""

from dataclasses import dataclass
from typing import Literal

from etcs_ma.rule_set import ReleaseRules
from rail_topology.records import about

SPEED_STEP_KMH = 5  # ETCS sends speeds in these steps

HazardKind = Literal[
    "fouling_point",
    "level_crossing",
    "derailer",
    "opposing_main_signal",
    "buffer_stop",
    "dynamic_buffer_stop",
    "shunting_signal",
    "facing_switch",
    "main_signal",
    "end_of_data",
]

#: Clause 2.1.1 is a list of unnumbered bullets; they are counted here in their order.
_BULLETS = {
    "level_crossing": 3,
    "opposing_main_signal": 4,
    "derailer": 5,
    "shunting_signal": 6,
    "facing_switch": 7,
    "buffer_stop": 8,
    "dynamic_buffer_stop": 9,
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Hazard:
    kind: HazardKind = about(
        "A fouling point is a námezník, a derailer a výkolejka, a buffer stop a zarážedlo. `main_signal` is "
        "the next one in the same direction. Past `end_of_data` the track is not known."
    )
    distance_m: float = about("From the signal.", minimum=0, maximum=1e6)
    id: str | None = about("The element's id, or a label.", None)
    route_speed_kmh: float | None = about(
        "Fouling point: the fastest train route that it endangers. Taken as fast if missing.",
        None,
        minimum=0,
        maximum=500,
    )
    routes: tuple[str, ...] = about(
        "Fouling point: the train routes that it endangers; of fast and slow, the fast.", ()
    )
    shunting_only: bool = about("Fouling point: it endangers shunting routes alone.", False)
    rated_speed_kmh: float | None = about(
        "Dynamic buffer stop: the speed that it absorbs. Taken as a fixed one if missing.",
        None,
        minimum=0,
        maximum=500,
    )

    @property
    def label(self) -> str:
        words = self.kind.replace("_", " ")
        return f"{words} {self.id}" if self.id else words

    @property
    def dangerous(self) -> bool:
        """It can be the danger point."""
        return self.kind not in ("shunting_signal", "facing_switch")


@dataclass(frozen=True, slots=True)
class Reason:
    rule: str = about("The hazard's kind, or the name of another rule.")
    clause: str = about("Where the rule set says so.")
    release_speed_kmh: float | None = about("The most that this allows; null if it sets no limit.")
    detail: str = about("The reason in words.")
    element: str | None = about("The hazard's `id`.", None)
    distance_m: float | None = about("The hazard's distance from the signal.", None)


def metres(value: float) -> float:
    """Without the floating-point dust that would make km 5.85 − 5.80 less than 50 m."""
    return round(value, 6) + 0.0


def endangers_fast_route(hazard: Hazard, rules: ReleaseRules) -> bool:
    if hazard.kind != "fouling_point" or hazard.shunting_only:
        return False
    return hazard.route_speed_kmh is None or hazard.route_speed_kmh > rules.slow_route_kmh


def needs_protective_path(hazard: Hazard, rules: ReleaseRules) -> bool:
    unrated = hazard.kind == "dynamic_buffer_stop" and hazard.rated_speed_kmh is None
    return unrated or hazard.kind in ("buffer_stop", "end_of_data") or endangers_fast_route(hazard, rules)


def demands_shift(hazard: Hazard, rules: ReleaseRules) -> bool:
    """The text leaves exactly 75 m open; shifting there is the safe side."""
    return hazard.kind == "opposing_main_signal" and metres(hazard.distance_m) <= rules.full_path_m


def invites_shift(hazard: Hazard, rules: ReleaseRules) -> bool:
    return needs_protective_path(hazard, rules) and any(
        0 < metres(path_m - hazard.distance_m) < rules.shift_m
        for path_m in (rules.reduced_path_m, rules.full_path_m)
    )


def judge(hazard: Hazard, shift_m: float, approved: bool, rules: ReleaseRules) -> Reason:
    """What one hazard allows, with the EoA `shift_m` before the signal."""
    from_signal = hazard.kind == "opposing_main_signal"
    path_m = metres(hazard.distance_m + (0 if from_signal else shift_m))
    speed_kmh, why = _allowance(hazard, path_m, approved, rules)
    origin = "signal" if from_signal else "shifted EoA" if shift_m else "EoA"
    detail = f"{hazard.label}, {path_m:.10g} m past the {origin}: {why}"
    return Reason(
        hazard.kind, _clause(hazard, rules), speed_kmh, detail, hazard.id, metres(hazard.distance_m)
    )


def _clause(hazard: Hazard, rules: ReleaseRules) -> str:
    if hazard.kind == "fouling_point":
        return f"2.1.1, bullet {2 if endangers_fast_route(hazard, rules) else 1}"
    return f"2.1.1, bullet {_BULLETS[hazard.kind]}" if hazard.kind in _BULLETS else "2.1.1"


def _allowance(
    hazard: Hazard, path_m: float, approved: bool, rules: ReleaseRules
) -> tuple[float | None, str]:
    if needs_protective_path(hazard, rules):
        speed_kmh, why = _by_protective_path(path_m, rules)
        if approved and path_m < rules.reduced_path_m and hazard.kind.endswith("buffer_stop"):
            return rules.exceptional_speed_kmh, f"{why}, but an exception is approved"
        return speed_kmh, _endangered(hazard) + why
    match hazard.kind:
        case "fouling_point":
            return rules.full_speed_kmh, f"{_endangered(hazard)}it needs no protective path"
        case "level_crossing" | "derailer" | "opposing_main_signal":
            if path_m <= rules.reduced_path_m:
                return rules.reduced_speed_kmh, f"it is within {rules.reduced_path_m:g} m"
            return rules.full_speed_kmh, f"it is beyond {rules.reduced_path_m:g} m"
        case "dynamic_buffer_stop":
            if path_m > rules.full_path_m:
                return rules.full_speed_kmh, "it is beyond the protective path"
            rated_kmh = hazard.rated_speed_kmh or 0.0
            speed_kmh = min(rated_kmh // SPEED_STEP_KMH * SPEED_STEP_KMH, rules.full_speed_kmh)
            return speed_kmh, f"it is rated for {rated_kmh:g} km/h"
    return None, "it has no effect"


def _by_protective_path(path_m: float, rules: ReleaseRules) -> tuple[float, str]:
    if path_m >= rules.full_path_m:
        return rules.full_speed_kmh, f"the protective path is at least {rules.full_path_m:g} m"
    if path_m >= rules.reduced_path_m:
        span = f"at least {rules.reduced_path_m:g} m but under {rules.full_path_m:g} m"
        return rules.reduced_speed_kmh, f"the protective path is {span}"
    return 0.0, f"the protective path is under {rules.reduced_path_m:g} m"


def _endangered(hazard: Hazard) -> str:
    if hazard.kind != "fouling_point":
        return ""
    if hazard.shunting_only:
        return "it endangers only shunting, and "
    if hazard.route_speed_kmh is None:
        return "it endangers a train route of unknown speed, and "
    names = f" ({', '.join(hazard.routes)})" if hazard.routes else ""
    return f"it endangers train routes of up to {hazard.route_speed_kmh:g} km/h{names}, and "
