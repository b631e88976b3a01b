"""Which route to set first when a threatening and a fast train approach together (Fiala 2010, 4.1.1)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from interval_calc.explanation import seconds
from interval_calc.headways import vco_needed
from interval_calc.intervals import constraints_between
from interval_calc.movements import StationMovement, TimedMovement
from interval_calc.timed import time_lost_s
from interval_calc.windows import Window, first_free, window
from rail_topology.errors import InputError


@dataclass(frozen=True)
class Weights:
    threatening: float = 1.0
    fast: float = 1.0


class _Outcome(NamedTuple):
    threatening_wait_s: float
    fast_wait_s: float
    vco_loss_s: float | None = None  # None at full speed

    def cost(self, weights: Weights) -> float:
        return weights.threatening * self.threatening_wait_s + weights.fast * (
            self.fast_wait_s + (self.vco_loss_s or 0.0)
        )


def route_choices(
    threatening: TimedMovement,
    fast: TimedMovement,
    gap_s: float,
    weights: Weights,
    timed: Callable[[StationMovement], TimedMovement],
) -> dict[str, Any]:
    """`gap_s` runs from the threatening train's event to the fast train's, if neither is held up."""
    found = constraints_between(threatening, fast)
    routes = vco_needed(found, fast.trip)
    if not routes:
        hint = "; the two are the wrong way round" if vco_needed(found, threatening.trip) else ""
        raise InputError.at("/fast", f"no protective distance guards this train against the other{hint}")
    restricted = timed(replace(fast.movement, vco=routes | fast.movement.vco))
    loss_s = time_lost_s(fast.trip, restricted.trip)
    # Upstream it is on time, so what it loses before its event makes the event late.
    late_s = _run_to_event_s(restricted) - _run_to_event_s(fast)

    def delays(clashes: list[Any], planned_s: float) -> list[Window]:
        return [(low - planned_s, high - planned_s) for low, high in map(window, clashes)]

    full = delays(found, gap_s)
    guarded = delays([one for one in found if one.kind == "protective_distance"], gap_s)
    limited = delays(constraints_between(threatening, restricted), gap_s + late_s)
    waits = _Outcome(0.0, first_free(full, max(0.0, *(high for _, high in guarded))))
    holds = _Outcome(first_free(_mirrored(full), max(0.0, *(-low for low, _ in guarded))), 0.0)
    behind, ahead = (
        _Outcome(0.0, first_free(limited), loss_s),
        _Outcome(first_free(_mirrored(limited)), 0.0, loss_s),
    )
    outcomes = {
        "threatening_first": min((waits, behind), key=lambda one: one.cost(weights)),
        "full_speed_first": holds,
        "vco_first": min((behind, ahead), key=lambda one: one.cost(weights)),
    }
    return {
        "best": min(outcomes, key=lambda name: round(outcomes[name].cost(weights), 6)),
        "choices": [_choice(name, outcome, weights) for name, outcome in outcomes.items()],
        "vco_routes": sorted(f"{route}/O" for route in routes),
        "vco_loss_s": seconds(loss_s),
        "full_speed_wait_s": seconds(waits.fast_wait_s),
    }


def _run_to_event_s(one: TimedMovement) -> float:
    return one.trip.occupation.course(0).call_times[one.call]


def _mirrored(windows: list[Window]) -> list[Window]:
    """As delays of the other train."""
    return [(-high, -low) for low, high in windows]


def _choice(name: str, outcome: _Outcome, weights: Weights) -> dict[str, Any]:
    return {
        "choice": name,
        "fast_route": "full_speed" if outcome.vco_loss_s is None else "vco",
        "threatening_delay_s": seconds(outcome.threatening_wait_s),
        "fast_delay_s": seconds(outcome.fast_wait_s + (outcome.vco_loss_s or 0.0)),
        "fast_wait_s": seconds(outcome.fast_wait_s),
        "weighted_delay_s": seconds(outcome.cost(weights)),
    }
