"""`crossing-intervals`."""

from typing import Any

from marshmallow import ValidationError, validates_schema

from interval_calc.clashes import rounded_min
from rail_topology.activities import faults_of
from rail_topology.crossing_intervals import (
    CrossingInterval,
    activities_of,
    at_station,
    crossing_interval,
    is_stated,
    worked_by_staff,
)
from rail_topology.errors import InputError
from rail_topology.layout import Layout
from rail_topology.locations import Locations
from rail_topology.method import Method
from rail_topology.model.stations import Activity, EntryRun, Equipment
from service_kit.operation import Operation
from service_kit.railway import sentences
from service_kit.schemas import Flag, ListOf, Name, Number, OptionalTopology, RecordField, Schema, Text

RULE = (
    "The critical path of the activities, plus 0.2 + 0.06·(braking distance + throat + stop)/speed where the "
    "second train passes or may not enter at once; the total is rounded up to half a minute (ČD D23)."
)


class CrossingIntervalRequest(OptionalTopology):
    activities = ListOf("What the staff do.", RecordField(Activity), minimum=1, maximum=1000)
    equipment = RecordField(Equipment, "Instead of `activities`; with `station`, in place of its own.")
    station = Name("With a topology: the station's id, code or name.")
    dynamic = RecordField(EntryRun, "The second train's entry, where it adds a dynamic part.")
    passing = Flag("With `station`: the second train does not stop.", load_default=False)
    method = RecordField(Method, "Norm constants to override.", load_default=Method)

    @validates_schema
    def _one_form(self, data: dict[str, Any], **_: Any) -> None:
        if "activities" in data and "equipment" in data:
            raise ValidationError("give `activities` or `equipment`, not both", "equipment")
        if data["topology"] and "station" not in data:
            raise ValidationError("is required with a topology", "station")
        if not data["topology"]:
            for key in filter(data.get, ("station", "passing")):
                raise ValidationError("has no meaning without a topology", key)
            if "activities" not in data and "equipment" not in data:
                raise ValidationError(
                    "give `activities`, `equipment`, or a topology's `station`", "activities"
                )


class ScheduledActivity(Schema):
    name = Text(required=True)
    duration_min = Number(required=True)
    start_min = Number("As early as its predecessors allow.", required=True)
    end_min = Number(required=True)
    critical = Flag("It lies on a critical path.", required=True)


class CrossingIntervalResult(Schema):
    total_min = Number("From the first train's arrival to the second's departure.", required=True)
    rounded_min = Number("Up to half a minute.", required=True)
    static_min = Number("The staff's activities (staniční složka).", required=True)
    dynamic_min = Number("The second train's entry (dynamická složka).", required=True)
    dynamic = RecordField(EntryRun, "The figures of the dynamic part, where there is one.")
    activities = ListOf("In the order given.", ScheduledActivity, required=True)
    rule = Text(required=True)
    assumptions = sentences("Each default that changed the answer.")


def run(request: dict[str, Any]) -> dict[str, Any]:
    given = request.get("equipment")
    if "activities" in request:
        given = Equipment(activities=tuple(request["activities"]))
    if given and (faults := faults_of(given)):
        raise InputError(faults).under("/equipment" if "equipment" in request else "")
    found = _of_station(request, given) if request["topology"] else _inline(request, given or Equipment())
    return {
        "total_min": round(found.total_min, 4),
        "rounded_min": rounded_min(found.total_min * 60),
        "static_min": round(found.static_min, 4),
        "dynamic_min": round(found.dynamic_min, 4),
        **({"dynamic": found.entry} if found.entry else {}),
        "activities": [one._asdict() for one in found.activities],
        "rule": RULE,
        "assumptions": list(found.assumptions),
    }


def _inline(request: dict[str, Any], equipment: Equipment) -> CrossingInterval:
    entry, said = request.get("dynamic") or equipment.dynamic, []
    if not (equipment.switches or is_stated(equipment)):
        said.append("The switches are taken to be worked by hand.")
    if not entry:
        said.append("With no `dynamic`, both trains are taken to stop, and to enter at the same time.")
    return crossing_interval(activities_of(equipment), entry, request["method"], said)


def _of_station(request: dict[str, Any], given: Equipment | None) -> CrossingInterval:
    layout = Layout.of(request["topology"])
    station = Locations.of(layout).require(request["station"], "/station")
    if station.kind == "halt":
        raise InputError.at("/station", f"{station.name} is a halt, where trains cannot cross")
    if not (given or worked_by_staff(station)):
        raise InputError.at(
            "/station",
            f"{station.name} is not under D3 and states no activities: give `activities` or `equipment`, "
            "or ask `intervals` for the times of its interlocking",
        )
    return at_station(
        layout,
        station,
        request["method"],
        passing=request["passing"],
        equipment=given,
        entry=request.get("dynamic"),
    )


OPERATION = Operation(
    name="crossing-intervals",
    summary="The crossing interval of a single-track station, from its staff's activities or its equipment",
    request=CrossingIntervalRequest,
    response=CrossingIntervalResult,
    run=run,
    example={
        "activities": [
            {"name": "Check the train's end", "duration_min": 0.4},
            {"name": "Report it clear and offer the next", "duration_min": 0.25},
            {"name": "Throw the switch", "duration_min": 0.6, "predecessors": ["Check the train's end"]},
            {
                "name": "Dispatch",
                "duration_min": 0.4,
                "predecessors": ["Report it clear and offer the next", "Throw the switch"],
            },
        ],
        "dynamic": {"braking_distance_m": 700, "throat_m": 314, "stop_m": 166, "speed_kmh": 40},
    },
)
