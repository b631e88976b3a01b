"""The state of each planned route, as a dispatcher's screen would show it."""

from collections.abc import Iterator
from typing import NamedTuple

from asvc_trigger.control.desk import Hindrance, Round, Wait
from asvc_trigger.control.progress import Progress
from asvc_trigger.control.suppression import explain
from asvc_trigger.control.timing import Due
from asvc_trigger.itineraries import Itinerary, Stage

STATES = (
    "planned",
    "waiting",
    "due",
    "commanded",
    "set",
    "set_by_hand",
    "passed",
    "suppressed",
    "by_hand_only",
    "failed",
    "cancelled",
    "replaced",
    "dropped",
)
_REPORTED = {
    "commanded": "Its command has been sent.",
    "set": "It is set.",
    "set_by_hand": "The dispatcher has set it.",
    "failed": "Setting it failed, so only the dispatcher can set it now.",
    "cancelled": "It was cancelled, so only the dispatcher can set it now.",
}


class RouteState(NamedTuple):
    stage: Stage
    state: str
    reason: str
    colour: str | None = None
    due: Due | None = None
    waiting_s: float | None = None
    hindrances: tuple[Hindrance, ...] = ()


def route_states(decision: Round, plan: Itinerary, train: Progress) -> Iterator[RouteState]:
    """Those of the train's way, then the planned ones that a route set by hand has replaced."""
    stages = train.itinerary.stages
    commands = {one.stage: one.due for one in decision.commands if one.train is train}
    for index, stage in enumerate(stages):
        if index in commands:
            yield RouteState(
                stage, "due", decision.timing(train).reason(index, commands[index]), "green", commands[index]
            )
        elif stage.role != "line":
            yield _settled(decision, train, index) or _open(decision, train, index)
    kept = {stage.route for stage in stages}
    for stage in plan.stages:
        if stage.role != "line" and stage.route not in kept:
            yield RouteState(stage, "replaced", "A route set by hand takes the train another way.")


def _settled(decision: Round, train: Progress, index: int) -> RouteState | None:
    stage, report = train.itinerary.stages[index], train.routes.get(index)
    if train.entered(index):
        return RouteState(stage, "passed", "The train has left for its signal, or is past it.")
    if train.gone:
        return RouteState(stage, "dropped", "The train has left, or has not been heard of for too long.")
    if report:
        colour = "red" if report.status == "failed" else None
        return RouteState(stage, report.status, _REPORTED[report.status], colour)
    if scope := decision.desk.suppressions.on(train, index)[0]:
        return RouteState(stage, "suppressed", explain(scope), due=decision.timing(train).due(index))
    if reason := stage.by_hand:
        return RouteState(stage, "by_hand_only", reason, due=decision.timing(train).due(index))
    return None


def _open(decision: Round, train: Progress, index: int) -> RouteState:
    stage, timing = train.itinerary.stages[index], decision.timing(train)
    due = timing.due(index)
    wait = decision.waits.get((train, index))
    if wait is None and due.time_s <= decision.now_s and (previous := train.previous(index)) is not None:
        before = train.itinerary.stages[previous]
        said = f"It follows {before.route.id}, which has not been commanded."
        if before.visit != stage.visit:
            return RouteState(stage, "planned", said, due=due)
        wait = Wait(due, [Hindrance("previous_route", said, before.route.id, train.itinerary.number)])
    if wait is None:
        return RouteState(stage, "planned", timing.reason(index, due), due=due)
    waiting_s = round(decision.now_s - wait.since.time_s, 3)
    colour = "yellow" if waiting_s >= decision.desk.method.yellow_after_s else "green"
    reason = " ".join(dict.fromkeys(one.detail for one in wait.hindrances))
    return RouteState(stage, "waiting", reason, colour, wait.since, waiting_s, tuple(wait.hindrances))
