"""`replays`."""

from typing import Any

from asvc_trigger.itineraries import Itinerary, itineraries
from asvc_trigger.replay.day import Day as SimulatedDay
from asvc_trigger.replay.driver import IN_SIGHT_M, Deviation
from asvc_trigger.replay.outcome import CAUSES, outcome
from asvc_trigger.schemas import common
from asvc_trigger.schemas.common import TimetableFinding, nullable
from asvc_trigger.traffic import placing_assumptions, placing_findings, trains_of_day
from rail_topology.errors import InputError, unknown
from rail_topology.timetable import DAY_S
from service_kit.operation import Operation
from service_kit.railway import by_name, sentences
from service_kit.schemas import Choice, Day, Flag, Integer, ListOf, Name, Nested, Number, Schema, Text
from service_kit.sheets import Sheet, to_csv, to_xlsx

_METHODS = {"time_method": False, "with_initiation_points": True}
_COMPARED = ("late_routes", "late_s", "time_lost_s", "delay_s", "early_locking_s")
_DRIVING = (
    "Trains run as fast as their type allows, pass every halt that is not in `compulsory_stops`, "
    "and leave no stop before its planned time.",
    f"A driver who has passed a distant signal at caution sees the main signal from {IN_SIGHT_M:g} m.",
    "The dispatcher only sets the routes that are not basic, when a basic one would be commanded.",
)


class TrainDeviation(Schema):
    train = Name(required=True)
    delay_s = Number(
        "It starts, or enters the topology, so late; negative for early.", minimum=-7200, maximum=7200
    )
    typed_late_s = Number(
        "Its departure from outside the topology is typed in as so much later than it was.",
        minimum=-7200,
        maximum=7200,
    )


class ReplayRequest(common.PlanRequest):
    date = Day("The day to run. Needed unless every train runs daily.")
    compulsory_stops = common.compulsory_stops_field()
    deviations = ListOf(
        "Trains that do not start as planned.", TrainDeviation, maximum=10_000, load_default=list
    )


class ReplayedRoute(Schema):
    train = Text(required=True)
    station = Text(required=True)
    route = Text(required=True)
    role = Choice("", ("entry", "exit"), required=True)
    method = Choice("Null if it was never commanded.", ("time", "geographic"), required=True, allow_none=True)
    commanded = nullable(Text)
    cleared = nullable(Text, "When its signal cleared.")
    needed = Text(
        "When the driver sighted its distant signal, or the train was to be dispatched.", required=True
    )
    late = Flag(required=True)
    late_s = nullable(Number, "Null if it never cleared.")
    early_locking_s = Number("How long it was clear before it was needed.", required=True)
    cause = Choice(
        "Why it was late: other trains, no element to trigger it, or a command that fell due too late.",
        CAUSES,
        required=True,
        allow_none=True,
    )
    held_by = sentences("The trains for which its command waited.")


class ReplayedTrain(Schema):
    train = Text(required=True)
    time_lost_s = Number("At and before signals that were at Stop.", required=True)
    delay_s = Number("At its last station; negative if early.", required=True)
    stuck_since = nullable(
        Text, "Set if it was taken off: it was in a deadlock, or a signal held it for an hour."
    )


class ReplaySummary(Schema):
    routes = Integer(required=True)
    late_routes = Integer(required=True)
    late_by_cause = by_name("", Integer(), required=True)
    late_s = Number("Summed over the routes.", required=True)
    time_lost_s = Number("Summed over the trains.", required=True)
    delay_s = Number("Summed over the trains that end late.", required=True)
    early_locking_s = Number("Summed over the routes.", required=True)
    mean_early_locking_s = Number(required=True)
    geographic_commands = Integer(required=True)
    stuck_trains = Integer(required=True)


class ReplayedDay(Schema):
    summary = Nested("", ReplaySummary, required=True)
    routes = ListOf("By the time at which they were needed.", ReplayedRoute, required=True)
    trains = ListOf("", ReplayedTrain, required=True)


class ReplayDifference(Schema):
    late_routes = Integer(required=True)
    late_s = Number(required=True)
    time_lost_s = Number(required=True)
    delay_s = Number(required=True)
    early_locking_s = Number("The price of the initiation points.", required=True)


class Replay(Schema):
    time_method = Nested("The time method alone.", ReplayedDay, required=True)
    with_initiation_points = Nested("Both methods, whichever comes first.", ReplayedDay, required=True)
    difference = Nested("The second less the first.", ReplayDifference, required=True)
    findings = ListOf("Problems in the timetable.", TimetableFinding, required=True)
    assumptions = sentences("Each default that changed the answer.")


def run(request: dict[str, Any]) -> dict[str, Any]:
    placer, triggers = common.placer_and_triggers(request)
    timetable = request["timetable"]
    trains = list(trains_of_day(placer, timetable, request.get("date"), DAY_S))
    plans = sorted(itineraries(placer, timetable, trains), key=lambda plan: plan.parts[0].enters_s)
    setup = (
        plans,
        triggers,
        request["method"],
        _deviations(request, plans),
        common.compulsory_stops(request, placer),
    )
    days = {
        name: outcome(SimulatedDay(*setup, geographic=geographic)) for name, geographic in _METHODS.items()
    }
    before, after = (day["summary"] for day in days.values())
    return days | {
        "difference": {name: round(after[name] - before[name], 1) for name in _COMPARED},
        "findings": placing_findings(timetable, trains),
        "assumptions": [
            *_DRIVING,
            common.WORST_CASE,
            *sorted(triggers.assumptions | placing_assumptions(trains)),
        ],
    }


def _deviations(request: dict[str, Any], plans: list[Itinerary]) -> dict[Itinerary, Deviation]:
    by_number: dict[str, list[Itinerary]] = {}
    for plan in plans:
        for number in plan.numbers:
            by_number.setdefault(number, []).append(plan)
    found: dict[Itinerary, Deviation] = {}
    for index, given in enumerate(request["deviations"]):
        number, under = given["train"], f"/deviations/{index}"
        if number not in by_number:
            raise InputError.at(f"{under}/train", unknown("train of this day", number, by_number))
        for plan in by_number[number]:
            if plan in found:
                raise InputError.at(f"{under}/train", f"train {number} is listed twice")
            if given.get("typed_late_s") and plan.calls[0].side != "before":
                said = f"train {number} starts in the topology, where departures are reported automatically"
                raise InputError.at(f"{under}/typed_late_s", said)
            found[plan] = Deviation(given.get("delay_s", 0.0), given.get("typed_late_s", 0.0))
    return found


def _routes_sheet(result: dict[str, Any]) -> Sheet:
    rows = ({"replay": name} | row for name in _METHODS for row in result[name]["routes"])
    return Sheet("Routes", ["replay", *ReplayedRoute().fields], rows)


def _workbook(_: Any, result: dict[str, Any]) -> bytes:
    figures = [name for name in ReplaySummary().fields if name != "late_by_cause"]
    trains = ({"replay": name} | row for name in _METHODS for row in result[name]["trains"])
    return to_xlsx(
        Sheet(
            "Summary", ["replay", *figures], ({"replay": name} | result[name]["summary"] for name in _METHODS)
        ),
        _routes_sheet(result),
        Sheet("Trains", ["replay", *ReplayedTrain().fields], trains),
        Sheet("Findings", list(TimetableFinding().fields), result["findings"]),
        Sheet("Assumptions", ["assumption"], zip(result["assumptions"])),
    )


OPERATION = Operation(
    name="replays",
    summary="A day in which trains gain time, under the time method and with initiation points",
    request=ReplayRequest,
    response=Replay,
    run=run,
    example=lambda: {"topology": common.example_topology(), "timetable": common.example_timetable()},
    renderers={"csv": lambda _, result: to_csv(_routes_sheet(result)), "xlsx": _workbook},
    cost=lambda request: common.calls_inside(request) * 1e-2,
)
