"""What the dispatcher has taken away from automatic route setting."""

from dataclasses import dataclass, field
from math import inf
from typing import Literal, NamedTuple

from asvc_trigger.control.progress import Progress


class Scope(NamedTuple):
    """What a switch applies to. None means any."""

    kind: Literal["asvc_off", "criterion"]
    train: Progress | None = None
    station: str | None = None
    route: str | None = None


@dataclass
class Suppressions:
    _last: dict[Scope, tuple[float, bool]] = field(default_factory=dict)

    def note(self, scope: Scope, time_s: float, *, in_force: bool) -> None:
        """The latest word holds; of two at one time, the one that suppresses."""
        self._last[scope] = max(self._last.get(scope, (-inf, False)), (time_s, in_force))

    def on(self, train: Progress, index: int) -> tuple[Scope | None, float]:
        """What suppresses a route now, and when the last thing that did was lifted."""
        route = train.itinerary.stages[index].route
        scopes = (
            Scope("criterion", train, None, route.id),
            Scope("criterion", train, route.station),
            Scope("asvc_off", None, route.station),
            Scope("asvc_off", train, route.station),
            Scope("asvc_off", train),
        )
        known = [(scope, *self._last[scope]) for scope in scopes if scope in self._last] if self._last else []
        in_force = next((scope for scope, _, holds in known if holds), None)
        return in_force, max((time_s for _, time_s, _ in known), default=-inf)


def explain(scope: Scope) -> str:
    if scope.kind == "criterion":
        return "The dispatcher has set a criterion (dispoziční kritérium) for it."
    train, station = " for this train" * bool(scope.train), f" at {scope.station}" * bool(scope.station)
    return f"ASVC is switched off{train}{station}."
