"""`intervals`."""

from typing import Any

from marshmallow import ValidationError, post_load, validates_schema

from interval_calc.clashes import KINDS
from interval_calc.intervals import Components, interval, measured_interval
from interval_calc.movements import StationMovement, TimedMovement, timed_movement
from rail_topology.errors import InputError
from rail_topology.model import Station
from rail_topology.placing import Placer
from rail_topology.samples import alfa_document
from service_kit.operation import Operation
from service_kit.railway import (
    TrainField,
    WithMethod,
    placer_of,
    sentences,
    train_of,
    type_assumptions,
    vco_routes,
)
from service_kit.schemas import Choice, ListOf, Name, Nested, Number, OptionalTopology, Schema, Text
from service_kit.svg.options import drawn_by, picture_field

PARTS = {
    "t1": "From the first train's event until it has cleared the place, or its time to stop has run.",
    "t2": "Releasing the first route.",
    "t3": "Setting the second route.",
    "t4": "The second train's sighting and run to its event, or its dispatch.",
    "t_minus2": "Setting the first route; for a following train, minus the release.",
    "t_minus1": "The first train's run to its event.",
}


class HaltCall(Schema):
    station = Name("The halt.", required=True)
    dwell_s = Number("How long the train stands there.", minimum=0, maximum=86400, load_default=0.0)


class Movement(Schema):
    train = TrainField("The train.", required=True)
    origin = Name("The track that it comes from; optional for a departure.", data_key="from")
    track = Name("Its station track.", required=True)
    destination = Name("The track that it leaves on; optional for an arrival.", data_key="to")
    event = Choice(
        "What the interval is measured from or to.", ("arrival", "departure", "pass"), required=True
    )
    dwell_s = Number("Its stop here; with this, both its entry and its exit count.", minimum=0, maximum=86400)
    halts = ListOf("Halts nearby at which it stops.", HaltCall, maximum=20, load_default=list)
    vco = ListOf("Routes that it takes as VCO.", Name(), maximum=20, load_default=list)

    @validates_schema
    def _no_dwell_in_passing(self, data: dict[str, Any], **_: Any) -> None:
        if data["event"] == "pass" and data.get("dwell_s"):
            raise ValidationError("a passing train has no dwell", "dwell_s")


class MeasuredComponents(Schema):
    """Each in seconds or in minutes."""

    class Meta(Schema.Meta):
        include = {  # noqa: RUF012
            f"{part}_{unit}": Number(text, minimum=-1e6, maximum=1e6)
            for part, text in PARTS.items()
            for unit in ("s", "min")
        }

    @post_load
    def _in_seconds(self, data: dict[str, float], **_: Any) -> Components:
        found = {}
        for part in PARTS:
            given = [
                data[key] * scale for key, scale in ((f"{part}_s", 1), (f"{part}_min", 60)) if key in data
            ]
            before = part.startswith("t_minus")
            if len(given) > 1 or not (
                given or (before and not any(key.startswith("t_minus") for key in data))
            ):
                raise ValidationError(f"give one of `{part}_s` and `{part}_min`", f"{part}_s")
            if given:
                found[f"{part}_s"] = given[0]
        return Components(**found)


class IntervalRequest(OptionalTopology, WithMethod):
    station = Name("The station's id, code or name.")
    first = Nested("The first movement.", Movement)
    second = Nested("The second movement.", Movement)
    components = Nested("Measured times, in place of a topology and movements.", MeasuredComponents)
    picture = picture_field()

    @validates_schema
    def _one_form(self, data: dict[str, Any], **_: Any) -> None:
        keys = ("topology", "station", "first", "second")
        if "components" in data:
            faults = {key: ["cannot be given together with `components`"] for key in keys if data.get(key)}
        else:
            faults = {
                key: ["is required, unless `components` are given"] for key in keys if not data.get(key)
            }
        if faults:
            raise ValidationError(faults)


class IntervalComponents(Schema):
    t1_s = Number(PARTS["t1"], required=True)
    t2_s = Number(PARTS["t2"], required=True)
    t3_s = Number(PARTS["t3"], required=True)
    t4_s = Number(PARTS["t4"], required=True)


class Named(Schema):
    name = Text("PIPVO(OV), PIPOV(OV), PIPV(OV)1 or PIPV(OV)2.", required=True, allow_none=True)
    restriction = Text(
        "VCO: a shorter gap costs speed. OV: none is possible.", required=True, allow_none=True
    )
    element = Text("The switch or zone that governs.", required=True, allow_none=True)
    rule = Text("The rule that keeps the trains apart.", required=True)
    working = ListOf("t1 to t4 in words.", Text())


class Constraint(Named, IntervalComponents):
    kind = Choice("", ("route", "protective_distance"), required=True)
    reported_as = Choice("The kind of conflict that the timetable check makes of it.", KINDS)
    first_route = Text(allow_none=True)
    second_route = Text(allow_none=True)
    interval_s = Number("t1 + t2 + t3 + t4.", required=True)
    rounded_min = Number("Rounded up to half a minute.", required=True)
    t_minus2_s = Number(PARTS["t_minus2"])
    t_minus1_s = Number(PARTS["t_minus1"])
    restriction_by_first_route_s = Number("t-2 + t-1 + t1 + t2: how long the first route restricts.")
    restriction_before_second_train_s = Number("t-2 + t-1 + the interval: how early the choice falls.")
    second_train_distance_m = Number("How far from its event the second train is when the choice falls.")
    period_s = Number("This interval plus that of the reverse order.")


class Interval(Schema):
    interval_s = Number(
        "The largest constraint; null where there is no conflict.", required=True, allow_none=True
    )
    rounded_min = Number("Rounded up to half a minute.", required=True, allow_none=True)
    constraints = ListOf("Largest first.", Constraint, required=True)
    assumptions = sentences("Each default that changed the answer.")


def movement_of(placer: Placer, station: Station, given: dict[str, Any], pointer: str) -> TimedMovement:
    try:
        halts = {
            placer.locations.require(halt["station"], f"/halts/{index}/station").id: halt["dwell_s"]
            for index, halt in enumerate(given["halts"])
        }
        train = train_of(placer.fleet, given["train"], "/train")
        resolved: dict[str, Any] = {
            "train": train,
            "halts": halts,
            "vco": vco_routes(placer.layout, given["vco"], "/vco"),
        }
        return timed_movement(placer, station, StationMovement(**given | resolved))
    except InputError as error:
        raise error.under(pointer) from None


def run(request: dict[str, Any]) -> dict[str, Any]:
    if "components" in request:
        return measured_interval(request["components"])
    placer = placer_of(request)
    station = placer.locations.require(request["station"], "/station")
    result = interval(*(movement_of(placer, station, request[key], f"/{key}") for key in ("first", "second")))
    result["assumptions"] += type_assumptions(
        placer.fleet, [request[key]["train"] for key in ("first", "second")]
    )
    return result


OPERATION = Operation(
    name="intervals",
    summary="The operating interval (provozní interval) between two movements in a station",
    description="It covers the station's routes. The open line is for `headways`.",
    request=IntervalRequest,
    response=Interval,
    run=run,
    renderers=drawn_by("interval_calc.pictures.interval"),
    example=lambda: {
        "topology": alfa_document(),
        "station": "ALF",
        "first": {"train": "Os", "from": "W", "track": "T3", "event": "arrival"},
        "second": {"train": "R", "from": "W", "track": "T1", "to": "E", "event": "pass"},
    },
)
