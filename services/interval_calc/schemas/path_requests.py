"""`path-requests`."""

from itertools import islice
from typing import Any

from marshmallow import ValidationError, validates_schema

from interval_calc.check.traffic import Traffic
from interval_calc.clashes import KINDS
from interval_calc.path_requests import Obstacle, free_slots, obstacles, timed
from interval_calc.schemas.clock import ClockTime
from interval_calc.schemas.timetable_checks import (
    TrafficRequest,
    example_timetable,
    kept_traffic,
    traffic_cost,
)
from interval_calc.timed import TimedTrip
from rail_topology.errors import Fault, InputError
from rail_topology.formats.cells import clock_text
from rail_topology.placing import Plan, Row
from rail_topology.samples import alfa_document
from rail_topology.timetable import DAY_S
from rail_topology.workings import Working
from service_kit.operation import Operation
from service_kit.railway import sentences, train_of, type_assumptions
from service_kit.schemas import Choice, Flag, Integer, ListOf, Name, Number, Schema, Text

_LONGEST_RUN_S = DAY_S * 3 // 4


class WantedCall(Schema):
    location = Name("A station or halt; the first and last may lie beyond an end.", required=True)
    track = Name("Chosen where it is not given.")
    dwell_s = Number("With this the train stops, even for 0 s.", minimum=0, maximum=36000)


class PathRequest(TrafficRequest):
    train = Name("The type's id.", required=True)
    number = Name("The train's number in the rows returned.", load_default="new")
    calls = ListOf("In running order.", WantedCall, minimum=2, maximum=1000, required=True)
    earliest = ClockTime("The earliest departure, or pass, at the first call in the topology.", required=True)
    latest = ClockTime("The latest.", required=True)
    step_s = Integer(
        "Departures and running times are multiples of this.", minimum=1, maximum=3600, load_default=30
    )
    supplement_percent = Number("Added to each fastest run.", minimum=0, maximum=100, load_default=0.0)
    count = Integer("How many paths to offer, one for each gap.", minimum=1, maximum=100, load_default=3)

    @validates_schema
    def _in_order(self, data: dict[str, Any], **_: Any) -> None:
        if data["latest"] < data["earliest"]:
            raise ValidationError(
                "must not be before `earliest`; write 25:00 for one in the morning", "latest"
            )


class PathRow(Schema):
    train = Text(required=True)
    type = Text(required=True)
    location = Text(required=True)
    track = Text()
    arrival = Text(required=True)
    departure = Text(required=True)
    stop = Flag(required=True)
    days = Text()


class OfferedPath(Schema):
    departure = Text("At the first call in the topology.", required=True)
    delay_s = Number("After `earliest`.", required=True)
    latest_departure = Text("The last in the same gap.", required=True)
    calls = ListOf("Rows to add to the timetable.", PathRow, required=True)


class PathObstacle(Schema):
    train = Text(required=True)
    kind = Choice("", KINDS, required=True)
    place = Text("A station's id, or a line track's.", required=True)
    until = Text("The departure from which it is no longer in the way.", required=True)


class OfferedPaths(Schema):
    paths = ListOf("Earliest first; none if the window has no room.", OfferedPath, required=True)
    obstacles = ListOf(
        "The trains that bar the departures before the first path.", PathObstacle, required=True
    )
    assumptions = sentences("Each default that changed the answer.")


def _plan(traffic: Traffic, request: dict[str, Any]) -> Plan:
    """Unlike a timetable's train, a wanted one is refused where it cannot be placed whole."""
    placer, calls = traffic.placer, request["calls"]
    train_of(placer.fleet, request["train"], "/train")
    for index, call in enumerate(calls):
        if not (index in (0, len(calls) - 1) and placer.locations.ends_towards(call["location"])):
            placer.locations.require(call["location"], f"/calls/{index}/location")
    stops = ["dwell_s" in call or index in (0, len(calls) - 1) for index, call in enumerate(calls)]
    plan = placer.plan(
        tuple(
            Row(c["location"], c.get("track", ""), s, request["train"])
            for c, s in zip(calls, stops, strict=True)
        )
    )
    if faults := [Fault("/calls", one.detail) for one in plan.findings if one.kind != "train_too_long"]:
        raise InputError(faults)
    if not plan.trips:
        raise InputError.at("/calls", "name no station of the topology")
    return plan


def _rows(request: dict[str, Any], train: Working, delay_s: float) -> list[dict[str, Any]]:
    placed = {
        row: call
        for planned in train.plan.trips
        for row, call in zip(planned.arrival_rows, planned.trip.calls, strict=True)
    }
    last = len(request["calls"]) - 1
    return [
        {"train": request["number"], "type": request["train"], "location": call["location"]}
        | ({"track": placed[row].track} if row in placed else {})
        | {
            "arrival": clock_text(train.arrival[row] + delay_s),
            "departure": clock_text(train.departure[row] + delay_s),
        }
        | {"stop": "dwell_s" in call or row in (0, last)}
        | ({"days": request["date"].isoformat()} if "date" in request else {})
        for row, call in enumerate(request["calls"])
    ]


def _in_the_way(
    traffic: Traffic, found: list[Obstacle], before_s: float, earliest_s: float
) -> list[dict[str, Any]]:
    barring = sorted(
        (one for one in found if one.to_s > 0 and one.from_s < before_s), key=lambda one: one.to_s
    )
    return [
        {
            "train": traffic.number(one.train),
            "kind": one.kind,
            "place": one.place,
            "until": clock_text(round(earliest_s + round(one.to_s, 6), 1)),
        }
        for one in sorted({one.train: one for one in barring}.values(), key=lambda one: one.to_s)
    ]


def run(request: dict[str, Any]) -> dict[str, Any]:
    traffic = kept_traffic(request)
    plan, step_s = _plan(traffic, request), request["step_s"]
    dwells = [call.get("dwell_s", 0.0) for call in request["calls"]]
    train = timed(traffic.placer, plan, dwells, step_s, request["supplement_percent"])
    if train.departure[-1] - train.arrival[0] > _LONGEST_RUN_S:
        raise InputError.at("/calls", f"the run takes over {_LONGEST_RUN_S // 3600} h; ask for it in parts")
    start_s = -(-request["earliest"] // step_s) * step_s
    train = train._replace(arrival=train.arrival + start_s, departure=train.departure + start_s)
    span_s = request["latest"] - start_s
    occupation = traffic.beside([train])
    found = list(obstacles(traffic, occupation, max(span_s, 0.0)))
    slots = list(islice(free_slots([one[:2] for one in found], span_s, step_s), request["count"]))
    said = {
        "The train keeps its tracks and dwells, and takes every route at full speed; a restriction "
        "bars it too.",
        *plan.assumptions,
        *(text for trip in range(len(plan.trips)) for text in TimedTrip(occupation, trip).assumptions),
        *type_assumptions(traffic.placer.fleet, [request["train"]]),
    }
    if traffic.partly_placed:
        said.add(
            f"{traffic.partly_placed} trains of the timetable could not be placed in full; see "
            "`timetable-checks`."
        )
    paths = [
        {
            "departure": clock_text(start_s + first_s),
            "delay_s": start_s + first_s - request["earliest"],
            "latest_departure": clock_text(start_s + last_s),
            "calls": _rows(request, train, first_s),
        }
        for first_s, last_s in slots
    ]
    barring = _in_the_way(traffic, found, slots[0][0] if slots else span_s, start_s)
    return {"paths": paths, "obstacles": barring, "assumptions": sorted(said)}


OPERATION = Operation(
    name="path-requests",
    summary="The earliest conflict-free departures for one more train",
    request=PathRequest,
    response=OfferedPaths,
    run=run,
    example=lambda: {
        "topology": alfa_document(),
        "timetable": example_timetable(),
        "train": "Nex",
        "calls": [{"location": "99000"}, {"location": "Alfa"}, {"location": "99002"}],
        "earliest": "8:05",
        "latest": "9:00",
    },
    cost=traffic_cost,
)
