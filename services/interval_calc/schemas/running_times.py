"""`running-times`."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from marshmallow import ValidationError, validates_schema

from interval_calc.running_times import Stretch, course_over, running_time, stopping_place
from rail_topology.course import Course
from rail_topology.errors import InputError
from rail_topology.placing import Placer
from rail_topology.running import Limit
from rail_topology.trains import Train
from service_kit.operation import Operation
from service_kit.railway import (
    TrainField,
    WithMethod,
    fleet_of,
    placer_of,
    sentences,
    train_of,
    type_assumptions,
    vco_assumptions,
    vco_routes,
)
from service_kit.schemas import Choice, ListOf, Name, Number, OptionalTopology, Schema, Text
from service_kit.svg.options import drawn_by, picture_field


class _RangeOnRun(Schema):
    from_m = Number("Where it starts.", minimum=-1e7, maximum=1e7, required=True)
    to_m = Number("Where it ends.", minimum=-1e7, maximum=1e7, required=True)

    @validates_schema
    def _in_order(self, data: dict[str, Any], **_: Any) -> None:
        if data["to_m"] < data["from_m"]:
            raise ValidationError("must not lie before `from_m`", "to_m")


class SpeedLimitOnRun(_RangeOnRun):
    speed_kmh = Number("The limit.", minimum=1, maximum=500, required=True)


class GradientOnRun(_RangeOnRun):
    gradient_permille = Number("Positive uphill.", minimum=-200, maximum=200, required=True)


class StopOnRun(Schema):
    at_m = Number("Where the front stops.", minimum=0, maximum=1e7)
    station = Name("With a topology: the station or halt, instead of `at_m`.")
    dwell_s = Number("How long it stands.", minimum=0, maximum=86400, load_default=0.0)

    @validates_schema
    def _one_place(self, data: dict[str, Any], **_: Any) -> None:
        if ("at_m" in data) == ("station" in data):
            raise ValidationError("give `at_m` or `station`", "at_m")


class RunningTimeRequest(OptionalTopology, WithMethod):
    train = TrainField("The train.", required=True)
    length_m = Number("The run's length, where there is no topology.", minimum=0.001, maximum=1e7)
    path = ListOf(
        "With a topology: track ids in running order; gaps are filled.", Name(), minimum=1, maximum=1000
    )
    direction = Choice("The direction on the path's first track.", ("forward", "backward"))
    vco = ListOf("Routes on the path that are taken as VCO.", Name(), maximum=1000, load_default=list)
    speed_limits = ListOf(
        "Where they overlap, the lowest wins.", SpeedLimitOnRun, maximum=100_000, load_default=list
    )
    vco_limits = ListOf(
        "Limits that only VCO brings; the result says what they cost.",
        SpeedLimitOnRun,
        maximum=1000,
        load_default=list,
    )
    gradients = ListOf(
        "Level elsewhere. Where they overlap, the steepest uphill wins.",
        GradientOnRun,
        maximum=100_000,
        load_default=list,
    )
    stops = ListOf(
        "The train stops only here, so list the end too.", StopOnRun, maximum=10_000, load_default=list
    )
    start_speed_kmh = Number("Its speed at the start.", minimum=0, maximum=500, load_default=0.0)
    picture = picture_field()

    @validates_schema
    def _one_form(self, data: dict[str, Any], **_: Any) -> None:
        needed, refused = (
            ("path", ["length_m"]) if data["topology"] else ("length_m", ["path", "direction", "vco"])
        )
        form = "with a topology" if data["topology"] else "without a topology"
        if needed not in data:
            raise ValidationError(f"is required {form}", needed)
        for key in filter(data.get, refused):
            raise ValidationError(f"has no meaning {form}", key)


class ProfilePoint(Schema):
    at_m = Number("The front's place.", required=True)
    time_s = Number("Since the start.", required=True)
    speed_kmh = Number(required=True)
    phase = Choice(
        "What starts here; `slowing` is under full effort, uphill.",
        ("accelerating", "cruising", "slowing", "braking", "standing", "end"),
        required=True,
    )


class RunningTime(Schema):
    time_s = Number("The whole run, dwells included (jízdní doba).", required=True)
    length_m = Number(required=True)
    profile = ListOf("The rate is constant between two points.", ProfilePoint, required=True)
    speed_limits = ListOf("The limits that applied.", SpeedLimitOnRun, required=True)
    time_without_vco_s = Number("With `vco` or `vco_limits`: the same run at full speed.")
    vco_lost_s = Number("The running time that VCO costs.")
    vco_lost_min = Number("The same in minutes.")
    tracks = ListOf("With a topology: the whole path.", Text())
    routes = ListOf("With a topology: its routes.", Text())
    rule = Text(required=True)
    assumptions = sentences("Each default that changed the answer.")


def run(request: dict[str, Any]) -> dict[str, Any]:
    fleet = fleet_of(request)
    train = train_of(fleet, request["train"], "/train")
    limits, vco_limits = (
        [Limit(**limit) for limit in request[key]] for key in ("speed_limits", "vco_limits")
    )
    gradients = [(one["from_m"], one["to_m"], one["gradient_permille"]) for one in request["gradients"]]
    said, path = type_assumptions(fleet, [request["train"]]), {}
    if request["topology"]:
        placer = placer_of(request)
        course = _course(placer, train, request, vco_routes(placer.layout, request["vco"], "/vco"))
        gradients += placer.layout.gradients_along(course.steps)
        stops = _stops(request, course.length_m, _places_of_stations(placer, course, request))
        full_speed = _course(placer, train, request, frozenset()) if request["vco"] else course
        free = Stretch(course.length_m, [*full_speed.limits, *limits], stops, gradients)
        limits = [*course.limits, *limits]
        said += vco_assumptions(route for route in course.routes if route.vco)
        path = {"tracks": [step.way.track for step in course.steps], "routes": [r.id for r in course.routes]}
    else:
        free = Stretch(request["length_m"], limits, _stops(request, request["length_m"], {}), gradients)
    stretch = replace(free, limits=[*limits, *vco_limits])
    compared = free if request["vco"] or vco_limits else None
    result = running_time(train, stretch, request["start_speed_kmh"], compared)
    return result | path | {"assumptions": [*said, *result["assumptions"]]}


def _course(placer: Placer, train: Train, request: dict[str, Any], vco: frozenset[str]) -> Course:
    course = course_over(placer.layout, train, request["path"], request.get("direction"), vco)
    for name in sorted(vco):
        if all(route.id != f"{name}/O" for route in course.routes):
            raise InputError.at("/vco", f"{name} is not on the path")
    return course


def _places_of_stations(placer: Placer, course: Course, request: dict[str, Any]) -> dict[int, float | None]:
    places = {}
    for index, stop in enumerate(request["stops"]):
        if "station" in stop:
            station = placer.locations.require(stop["station"], f"/stops/{index}/station")
            places[index] = stopping_place(placer, course.steps, station, course.train)
    return places


def _stops(request: dict[str, Any], length_m: float, places: dict[int, float | None]) -> dict[float, float]:
    stops: dict[float, float] = defaultdict(float)
    for index, stop in enumerate(request["stops"]):
        at_m = stop.get("at_m", places.get(index))
        if at_m is None:
            raise InputError.at(f"/stops/{index}/station", "is not on a path through a topology")
        if at_m > length_m + 1e-6:
            raise InputError.at(f"/stops/{index}/at_m", f"lies beyond the end of the run, at {length_m:g} m")
        stops[min(at_m, length_m)] += stop["dwell_s"]
    return stops


OPERATION = Operation(
    name="running-times",
    summary="The fastest run of a train, over stated limits or along a path through a topology",
    request=RunningTimeRequest,
    response=RunningTime,
    run=run,
    renderers=drawn_by("interval_calc.pictures.speed_profile"),
    example={
        "train": "R",
        "length_m": 5000,
        "speed_limits": [{"from_m": 3000, "to_m": 5000, "speed_kmh": 50}],
        "stops": [{"at_m": 5000}],
    },
)
