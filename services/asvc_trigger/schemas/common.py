"""What several operations take or give."""

from collections.abc import Iterable
from math import ceil
from typing import Any

import numpy as np
from marshmallow import ValidationError

from asvc_trigger.approaches import Approach, Approaches
from asvc_trigger.critical import Candidate, Initiation
from asvc_trigger.method import AsvcMethod
from asvc_trigger.triggers import Choice as NamedElement
from asvc_trigger.triggers import Triggers
from rail_topology.builder import Line
from rail_topology.errors import InputError, pointer_to, unknown
from rail_topology.formats.cells import parse_clock
from rail_topology.layout import Layout
from rail_topology.locations import Locations
from rail_topology.placing import Placer
from rail_topology.timetable import DAY_S
from rail_topology.workings import numbers_of
from service_kit.railway import WithFleet, placer_of, sentences
from service_kit.schemas import (
    Choice,
    Flag,
    Integer,
    ListOf,
    Name,
    Number,
    RecordField,
    Schema,
    Text,
    WithTimetable,
    WithTopology,
)

ELEMENT_KINDS = ("block_boundary", "block_post", "strike_in", "switch", "detector", "section_clearing")
WORST_CASE = "Critical points allow for every switch of a route to be thrown, and for line speed throughout."


class Clock(Text):
    """A time of day, which loads as seconds."""

    def __init__(self, description: str, **options: Any) -> None:
        super().__init__(f"{description} H:MM or H:MM:SS; after midnight, 24:00 and on.", **options)

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        text = super()._deserialize(value, attr, data)
        try:
            seconds = parse_clock(text) if ":" in text and len(text) <= 40 else None
        except ValueError:
            seconds = None
        if seconds is None or not -DAY_S <= seconds <= 2 * DAY_S:
            raise ValidationError(
                f'must be a time from -24:00 to 48:00, as H:MM or H:MM:SS, not "{text[:40]}"'
            )
        return seconds


def method_field() -> RecordField:
    return RecordField(AsvcMethod, "Constants to override.", load_default=AsvcMethod)


def nullable(field: type[Number] | type[Text], description: str = "") -> Any:
    return field(description, required=True, allow_none=True)


class ChosenPoint(Schema):
    signal = Name("The entry signal.", required=True)
    element = Name(
        "One of its `candidates`, as `critical-points` lists them; null for the time method alone.",
        required=True,
        allow_none=True,
    )
    timer_s = Number("Command so long after the element is operated.", minimum=0, maximum=3600)


class PlanRequest(WithTopology, WithTimetable, WithFleet):
    method = method_field()
    initiation_points = ListOf(
        "Initiation points to use instead of those that the rules choose.",
        ChosenPoint,
        maximum=10_000,
        load_default=list,
    )


class Place(Schema):
    distance_m = Number("Before the entry signal.", required=True)
    track = nullable(Text, "Null without a topology, and beyond its end.")
    at_m = nullable(Number, "From the track's `from` node.")
    km = nullable(Number)


class LineElement(Place):
    id = Text(required=True)
    kind = Choice("", ELEMENT_KINDS, required=True)


class InitiationPoint(LineElement):
    margin_s = Number("How much sooner than needed its command comes, at line speed.", required=True)
    timer_s = Number("0 unless a timer was asked for.", required=True)
    after_critical_point = Flag("Its command comes too late for a train at line speed.", required=True)
    warning = nullable(Text, "Set for either exception.")


class DetectorNeeded(Place):
    on_open_line = Flag(
        "False where it lies beyond the previous station's boundary, or the topology's.", required=True
    )
    detail = Text(required=True)


class TimetableFinding(Schema):
    kind = Text("As in a timetable check; more may be added.", required=True)
    detail = Text(required=True)
    station = nullable(Text)
    trains = sentences("The first 200 train numbers that it concerns.")
    train_count = Integer(required=True)


def place(approach: Approach | None, distance_m: float) -> dict[str, Any]:
    found = approach.place(distance_m) if approach else None
    if approach is None or found is None:
        return {"distance_m": round(distance_m, 3), "track": None, "at_m": None, "km": None}
    km = approach.layout.km(*found)
    return {
        "distance_m": round(distance_m, 3),
        "track": found[0].track,
        "at_m": round(approach.layout.along(*found), 3),
        "km": None if km is None else round(km, 3),
    }


def element(approach: Approach | None, candidate: Candidate) -> dict[str, Any]:
    return {"id": candidate.id, "kind": candidate.kind, **place(approach, candidate.distance_m)}


def initiation_result(
    approach: Approach | None, critical_m: float, found: Initiation | None
) -> dict[str, Any]:
    """The initiation point, or where one is needed."""
    if found is None:
        return {"initiation_point": None, "detector_needed": _detector_needed(approach, critical_m)}
    point = element(approach, found.element) | {
        "margin_s": round(found.margin_s, 1) + 0.0,
        "timer_s": found.timer_s,
        "after_critical_point": found.after_critical_point,
        "warning": found.warning,
    }
    return {"initiation_point": point, "detector_needed": None}


def _detector_needed(approach: Approach | None, critical_m: float) -> dict[str, Any]:
    far_m = ceil(round(critical_m, 3))
    where, signal = place(approach, far_m), approach.signal.id if approach else "the entry signal"
    said = f"No element serves. A detector is needed at least {far_m} m before {signal}"
    if where["track"]:
        said += f", on track {where['track']}" + ("" if where["km"] is None else f" at km {where['km']:.3f}")
    on_line = approach is None or far_m <= approach.line.length_m
    if approach and not on_line and approach.line.station:
        said += f". The open line ends before that, at {approach.line.station}"
    elif not on_line:
        said += ". The open line is not described that far back"
    return where | {"on_open_line": on_line, "detail": f"{said}."}


def placer_and_triggers(request: dict[str, Any]) -> tuple[Placer, Triggers]:
    placer = placer_of(request)
    known = train_numbers(request) if request["type_by_train"] else {}
    for number in request["type_by_train"]:
        if number not in known:
            raise InputError.at(pointer_to("/type_by_train", number), unknown("train", number, known))
    approaches = Approaches(placer.layout, request["method"])
    chosen: dict[str, NamedElement] = {}
    entries = {name: signal for name, signal in placer.layout.signals.items() if signal.kind == "entry"}
    for index, given in enumerate(request["initiation_points"]):
        name, under = given["signal"], f"/initiation_points/{index}"
        if name not in entries:
            raise InputError.at(f"{under}/signal", unknown("entry signal", name, entries))
        if name in chosen:
            raise InputError.at(f"{under}/signal", f"{name} is listed twice")
        chosen[name] = choice = NamedElement(given.get("element"), given.get("timer_s", 0.0))
        elements = [one.id for approach in approaches.to(entries[name]) for one in approach.candidates]
        if choice.element is not None and choice.element not in elements:
            raise InputError.at(
                f"{under}/element", unknown(f"element before {name}", choice.element, elements)
            )
    return placer, Triggers(approaches, chosen)


def train_numbers(request: dict[str, Any]) -> dict[str, None]:
    timetable = request["timetable"]
    return {number: None for train in range(timetable.train_count) for number in numbers_of(timetable, train)}


def calls_inside(request: dict[str, Any]) -> int:
    """The measure of an operation's work: a national timetable has few calls on one line."""
    timetable, locations = request["timetable"], Locations.of(Layout.of(request["topology"]))
    known = np.array([locations.station(name) is not None for name in timetable.locations], dtype=bool)
    return int(known[timetable.location].sum())


def compulsory_stops_field() -> ListOf:
    return ListOf(
        "Halts at which trains always stop as planned. The others count as request stops, and are passed.",
        Name(),
        maximum=10_000,
        load_default=list,
    )


def compulsory_stops(request: dict[str, Any], placer: Placer) -> set[str]:
    names: Iterable[str] = request["compulsory_stops"]
    return {placer.locations.require(name, f"/compulsory_stops/{i}").id for i, name in enumerate(names)}


def example_topology() -> dict[str, Any]:
    """A single track with a block post between its two stations."""
    line = Line(speed_kmh=100, block="automatic_post", west=["West"], east=["East"]).section(4000)
    return line.station("A").section(10_000).halt("H", 3000).station("B").section(4000).document()


def example_timetable() -> dict[str, Any]:
    """A stopping train with a request stop, and time to spare, between A and B."""
    calls = [
        {"location": "West", "departure": "7:55"},
        {"location": "A", "track": "1", "arrival": "7:59", "departure": "8:01"},
        {"location": "H", "arrival": "8:05", "departure": "8:06"},
        {"location": "B", "track": "1", "arrival": "8:14", "departure": "8:16"},
        {"location": "East", "arrival": "8:20"},
    ]
    return {"calls": [{"train": "7501", "type": "Os", **call} for call in calls]}
