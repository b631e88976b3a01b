"""`decisions`."""

from typing import Any

from marshmallow import ValidationError, validates_schema

from asvc_trigger.control.desk import Command, Round
from asvc_trigger.control.events import KINDS, Event, UnusedError
from asvc_trigger.control.progress import Progress
from asvc_trigger.control.situation import Situation
from asvc_trigger.control.states import STATES, RouteState, route_states
from asvc_trigger.itineraries import itineraries
from asvc_trigger.schemas import common
from asvc_trigger.schemas.common import Clock, TimetableFinding, nullable
from asvc_trigger.traffic import placing_assumptions, placing_findings, trains_of_day
from rail_topology.formats.cells import clock_text
from service_kit.operation import Operation
from service_kit.railway import sentences
from service_kit.schemas import Choice, Day, Flag, ListOf, Name, Nested, Number, Schema, Text

_NAMES = ("train", "station", "route", "element")
_METHODS = ("time", "geographic")
_PROBLEMS = (
    "unknown_train",
    "unknown_station",
    "unknown_route",
    "unknown_element",
    "not_on_path",
    "no_train",
    "superseded",
    "after_now",
)
#: The next day's trains are in the plan once they start within this long.
_LOOK_AHEAD_S = 3600.0


class TrafficEvent(Schema):
    kind = Choice("What happened.", KINDS, required=True)
    time = Clock("When.", required=True)
    train = Name("The train's number.")
    station = Name(
        "A code, id or name; for an arrival or departure also a location outside, as the timetable has it."
    )
    route = Name("A route's id.")
    element = Name("A signal, detector, switch, crossing or track; for `track_*`, a track.")
    reported_at = Clock("When it was typed in. It counts from then, and corrects what was typed before.")

    @validates_schema
    def _fits_its_kind(self, data: dict[str, Any], **_: Any) -> None:
        kind, given = data["kind"], [name for name in _NAMES if name in data]
        needed, optional = KINDS[kind]
        faults = {name: [f"is required for {kind}"] for name in needed if name not in given}
        faults |= {name: [f"does not belong to {kind}"] for name in given if name not in needed + optional}
        if kind.startswith("criterion") and ("route" in given) == ("station" in given):
            faults["route"] = ["give `route` or `station`, but not both"]
        if kind.startswith("asvc") and not given:
            faults["station"] = ["give `station`, `train` or both"]
        if "reported_at" in data and data["time"] > data["reported_at"] and kind != "departure":
            faults["time"] = ["lies after `reported_at`; only a departure can be typed in ahead"]
        if faults:
            raise ValidationError(faults)


class DecisionRequest(common.PlanRequest):
    date = Day("The day that the times count from. Needed unless every train runs daily.")
    events = ListOf("All so far, in any order.", TrafficEvent, maximum=100_000, load_default=list)
    now = Clock("The time of the decision.", required=True)
    geographic = Flag("False for the time method alone.", load_default=True)


class RouteCommand(Schema):
    id = Text("The same whenever this command is given again for want of its `event`.", required=True)
    train = Text(required=True)
    station = Text(required=True)
    route = Text(required=True)
    role = Choice("", ("entry", "exit"), required=True)
    method = Choice("", _METHODS, required=True)
    due = Text("When it fell due.", required=True)
    reason = Text(required=True)
    event = Nested("Add this to `events` once the command is sent.", TrafficEvent, required=True)


class RouteObstacle(Schema):
    rule = Text(
        "As in `route-requests`; or `exit_blocked`, `train_ahead`, `train_order`, `previous_route`.",
        required=True,
    )
    detail = Text(required=True)
    route = nullable(Text, "The route in the way.")
    train = nullable(Text, "Its train.")
    ends_in_s = nullable(Number, "Set while a time to stop is running.")


class PlannedRoute(Schema):
    train = Text(required=True)
    station = Text(required=True)
    route = Text(required=True)
    role = Choice("", ("entry", "exit"), required=True)
    state = Choice("`due` routes are those of `commands`.", STATES, required=True)
    colour = Choice("Its frame on the screen.", ("green", "yellow", "red"), required=True, allow_none=True)
    reason = Text(required=True)
    due = nullable(Text, "When it fell, or will fall, due.")
    method = Choice("The method behind `due`.", _METHODS, required=True, allow_none=True)
    waiting_s = nullable(Number)
    obstacles = ListOf("", RouteObstacle, required=True)
    initiation_point = nullable(Text, "The element whose `element_occupied` would trigger it.")


class UnusedEvent(Schema):
    problem = Choice("", _PROBLEMS, required=True)
    name = Text("The name at fault.", required=True)
    detail = Text(required=True)
    event = Nested("", TrafficEvent, required=True)


class Decision(Schema):
    now = Text(required=True)
    commands = ListOf("To send now, in this order.", RouteCommand, required=True)
    next_due = nullable(Text, "Ask again by then, and after each event.")
    routes = ListOf("Every station route of every train of the day.", PlannedRoute, required=True)
    unused_events = ListOf("Each that could not be used in full, by time.", UnusedEvent, required=True)
    findings = ListOf(
        "Problems in the timetable, and trains that were dropped.", TimetableFinding, required=True
    )
    assumptions = sentences("Each default that changed the answer.")


def run(request: dict[str, Any]) -> dict[str, Any]:
    placer, triggers = common.placer_and_triggers(request)
    timetable, method, now_s = request["timetable"], request["method"], request["now"]
    trains = list(
        trains_of_day(placer, timetable, request.get("date"), now_s + _LOOK_AHEAD_S + method.entry_lead_s)
    )
    plans = sorted(itineraries(placer, timetable, trains), key=lambda plan: plan.parts[0].enters_s)
    situation = Situation(placer, timetable, plans, triggers, method, now_s)
    situation.take(map(_event, request["events"]))
    situation.desk.geographic = request["geographic"]
    decision = Round(situation.desk, now_s)
    said = (
        situation.assumptions
        | placing_assumptions(trains)
        | (triggers.assumptions if request["geographic"] else set())
    )
    return {
        "now": clock_text(now_s),
        "commands": [_command(decision, command) for command in decision.commands],
        "next_due": clock_text(-(-decision.next_s // 1)) if decision.next_s < float("inf") else None,
        "routes": [
            _route(decision, train, state)
            for plan, train in situation.trains.items()
            for state in route_states(decision, plan, train)
        ],
        "unused_events": [_unused(event, situation.unused[event]) for event in sorted(situation.unused)],
        "findings": placing_findings(timetable, trains) + _forgotten(situation),
        "assumptions": sorted(said),
    }


def _event(given: dict[str, Any]) -> Event:
    reported = (given["reported_at"],) if "reported_at" in given else ()
    train, station, route, element = (given.get(name, "") for name in _NAMES)
    return Event(given["time"], given["kind"], train, station, route, element, reported)


def _written(event: Event) -> dict[str, Any]:
    named = {name: value for name in _NAMES if (value := getattr(event, name))}
    reported = {"reported_at": clock_text(event.known_s)} if event.reported_s else {}
    return {"kind": event.kind, "time": clock_text(event.time_s), **named, **reported}


def _unused(event: Event, error: UnusedError) -> dict[str, Any]:
    name = error.name or event.route or event.element or event.station
    return {"problem": error.problem, "name": name, "detail": error.detail, "event": _written(event)}


def _command(decision: Round, command: Command) -> dict[str, Any]:
    plan = command.train.itinerary
    stage = plan.stages[command.stage]
    call = plan.calls[stage.call]
    return {
        "id": f"{plan.number}/{stage.route.id}/{clock_text(round(call.arrival_s))}",
        "train": plan.number,
        "station": stage.route.station,
        "route": stage.route.id,
        "role": stage.role,
        "method": command.due.method,
        "due": clock_text(round(command.due.time_s)),
        "reason": decision.timing(command.train).reason(command.stage, command.due),
        "event": _written(Event(decision.now_s, "commanded", plan.number, route=stage.route.id)),
    }


def _route(decision: Round, train: Progress, state: RouteState) -> dict[str, Any]:
    stages, stage = train.itinerary.stages, state.stage
    initiation = decision.timing(train).initiation(stages.index(stage)) if stage in stages else None
    return {
        "train": train.itinerary.number,
        "station": stage.route.station,
        "route": stage.route.id,
        "role": stage.role,
        "state": state.state,
        "colour": state.colour,
        "reason": state.reason,
        "due": clock_text(round(state.due.time_s)) if state.due else None,
        "method": state.due.method if state.due else None,
        "waiting_s": state.waiting_s,
        "obstacles": [one._asdict() for one in state.hindrances],
        "initiation_point": initiation.element.id if initiation else None,
    }


def _forgotten(situation: Situation) -> list[dict[str, Any]]:
    numbers = list(dict.fromkeys(train.itinerary.number for train in situation.forgotten))
    after_s = situation.desk.method.forget_after_s
    said = f"These trains are dropped: their forecast end and their last report are over {after_s:g} s old."
    row = {
        "kind": "dropped",
        "detail": said,
        "station": None,
        "trains": numbers[:200],
        "train_count": len(numbers),
    }
    return [row] if numbers else []


def _example() -> dict[str, Any]:
    """The train has passed its request stop, and is at the block post well before the time method acts."""
    events = [
        {"kind": "departure", "time": "8:01:00", "train": "7501", "station": "A"},
        {"kind": "element_occupied", "time": "8:04:50", "train": "7501", "element": "A_B.f1"},
    ]
    plan = {"topology": common.example_topology(), "timetable": common.example_timetable()}
    return plan | {"events": events, "now": "8:04:50"}


OPERATION = Operation(
    name="decisions",
    summary="The route commands that are due now, and the state of every planned route",
    description="Send the plan and all events so far, with the `event` of each command that was sent.",
    request=DecisionRequest,
    response=Decision,
    run=run,
    example=_example,
    cost=lambda request: common.calls_inside(request) * 5e-4 + len(request["events"]) * 5e-5,
)
