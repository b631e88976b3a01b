"""`critical-points`."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from marshmallow import ValidationError, validates_schema

from asvc_trigger.approaches import MAX_APPROACHES, Approach, Approaches, setting_of
from asvc_trigger.critical import Candidate, CriticalPoint, LineSpeed, initiation_point
from asvc_trigger.schemas.common import (
    ELEMENT_KINDS,
    WORST_CASE,
    DetectorNeeded,
    InitiationPoint,
    LineElement,
    Place,
    element,
    initiation_result,
    method_field,
    nullable,
    place,
)
from rail_topology.errors import InputError, unknown
from rail_topology.layout import Layout
from rail_topology.locations import Locations
from rail_topology.method import braking_distance_m
from rail_topology.model import Signal
from rail_topology.routes import Route
from rail_topology.running import Limit
from service_kit.operation import Operation
from service_kit.railway import sentences
from service_kit.schemas import (
    Choice,
    Flag,
    Integer,
    ListOf,
    Name,
    Nested,
    Number,
    OptionalTopology,
    Schema,
    Text,
)
from service_kit.sheets import Sheet, to_csv, to_xlsx
from service_kit.svg.options import drawn_by, picture_field

_FAR_M = 1e6
_FACTS = (
    "speed_kmh",
    "speed_limits",
    "distant_m",
    "route_setting_s",
    "signal_delay_s",
    "block",
    "candidates",
)
_RULE = (
    "Back from the distant signal by the run at line speed during sighting, signal delay and route setting. "
    "The initiation point is the nearest element before that place which a train's front operates."
)


class ApproachSpeed(Schema):
    from_m = Number("One end, before the entry signal.", minimum=0, maximum=_FAR_M, required=True)
    to_m = Number("The other end.", minimum=0, maximum=_FAR_M, required=True)
    speed_kmh = Number(minimum=1, maximum=500, required=True)

    @validates_schema
    def _has_length(self, data: dict[str, Any], **_: Any) -> None:
        if data["from_m"] == data["to_m"]:
            raise ValidationError("must differ from `from_m`", "to_m")


class CandidateElement(Schema):
    id = Name(required=True)
    distance_m = Number("Before the entry signal.", minimum=0, maximum=_FAR_M, required=True)
    kind = Choice("`section_clearing` is never chosen.", ELEMENT_KINDS, load_default="detector")


class CriticalPointRequest(OptionalTopology):
    """A topology, or the facts of one approach."""

    station = Name("With a topology: only this station's entry routes.")
    route = Name("With a topology: only this entry route.")
    speed_kmh = Number("The line speed, wherever `speed_limits` gives no other.", minimum=1, maximum=500)
    speed_limits = ListOf("Where they overlap, the lowest wins.", ApproachSpeed, maximum=500)
    distant_m = Number("From the distant signal (předvěst); the braking distance.", minimum=0, maximum=_FAR_M)
    route_setting_s = Number("From the command until the route is locked.", minimum=0, maximum=3600)
    signal_delay_s = Number("A crossing's signal delay (ZRDN); 0.", minimum=0, maximum=3600)
    block = Choice(
        "Under `automatic`, block boundaries come first.", ("automatic", "automatic_post", "telephone")
    )
    candidates = ListOf("Elements that might serve.", CandidateElement, maximum=1000)
    allow_after_m = Number(
        "Accept an element up to so far after the critical point, if it is the nearest. It is flagged.",
        minimum=0,
        maximum=5000,
        load_default=0.0,
    )
    allow_timer = Flag(
        "Add a timer that runs from the element to the critical point. It is flagged.", load_default=False
    )
    method = method_field()
    picture = picture_field()

    @validates_schema(pass_original=True)
    def _one_form(self, data: dict[str, Any], original: dict[str, Any], **_: Any) -> None:
        if data["topology"] is not None:
            faults = {name: ["comes from the topology; leave it out"] for name in _FACTS if name in data}
        else:
            faults = {name: ["needs a topology"] for name in ("station", "route") if name in data}
            needed = ("speed_kmh", "route_setting_s")
            faults |= {name: ["is required without a topology"] for name in needed if name not in data}
        if faults:
            raise ValidationError(faults)


class Phase(Schema):
    name = Choice("", ("route_setting", "signal_delay", "sighting"), required=True)
    duration_s = Number(required=True)
    from_m = Number("Where the train is as it starts, before the entry signal.", required=True)
    to_m = Number("Where it is as it ends.", required=True)


class SpeedBand(Schema):
    from_m = Number("The end nearer the entry signal.", required=True)
    to_m = Number(required=True)
    speed_kmh = Number(required=True)


class ConsideredElement(LineElement):
    margin_s = Number(
        "How much sooner than needed its command would come; negative if too late.", required=True
    )
    chosen = Flag(required=True)


class CriticalComponents(Schema):
    distant_m = Number(required=True)
    sighting_s = Number(required=True)
    route_setting_s = Number(required=True)
    signal_delay_s = Number(required=True)
    phases = ListOf("From the command to the distant signal.", Phase, required=True)
    speeds = ListOf("From the entry signal out to the furthest place named.", SpeedBand, required=True)


def _answer_fields(*, required: bool) -> dict[str, Any]:
    return {
        "critical_distance_m": Number("From the entry signal back to the critical point.", required=required),
        "initiation_point": Nested(
            "Null if none serves.", InitiationPoint, required=required, allow_none=True
        ),
        "detector_needed": Nested("Set if none serves.", DetectorNeeded, required=required, allow_none=True),
        "components": Nested("", CriticalComponents, required=required),
        "candidates": ListOf("Nearest first.", ConsideredElement, required=required),
    }


class EntryRoutePoint(Schema):
    route = Text(required=True)
    signal = Text("The entry signal.", required=True)
    station = nullable(Text)
    from_station = nullable(Text, "The previous station; null if it is not in the topology.")
    line_tracks = sentences(
        "The open line, in running order. A route has an entry for each line that leads to it."
    )
    line_length_m = Number("From the entry signal back to the previous station.", required=True)
    automatic_block = Flag(required=True)
    distant = nullable(Text, "The signal that announces it; null where the braking distance stands in.")
    switches_thrown = Integer(required=True)
    delaying_crossing = nullable(Text, "The crossing whose signal delay counts.")
    entry_signal = Nested("", Place, required=True)
    critical_point = Nested("", Place, required=True)

    class Meta:
        register = False
        include = _answer_fields(required=True)


class CriticalPoints(Schema):
    """From facts, the one answer; from a topology, `routes`."""

    routes = ListOf("Each basic entry route.", EntryRoutePoint)
    rule = Text(required=True)
    assumptions = sentences("Each default that changed the answer.")

    class Meta:
        register = False
        include = _answer_fields(required=False)


def run(request: dict[str, Any]) -> dict[str, Any]:
    said: list[str | None] = []
    result = _from_topology(request, said) if request["topology"] else _from_facts(request, said)
    return result | {"rule": _RULE, "assumptions": list(dict.fromkeys(filter(None, said)))}


def _from_facts(request: dict[str, Any], said: list[str | None]) -> dict[str, Any]:
    speed_kmh = request["speed_kmh"]
    stated = [
        Limit(min(one["from_m"], one["to_m"]), max(one["from_m"], one["to_m"]), one["speed_kmh"])
        for one in request.get("speed_limits", ())
    ]
    cuts = sorted({0.0, _FAR_M + 1}.union(*(limit[:2] for limit in stated)))
    limits = [
        Limit(
            low,
            high,
            min((kmh for near, far, kmh in stated if near <= low and high <= far), default=speed_kmh),
        )
        for low, high in pairwise(cuts)
    ]
    distant_m = request.get("distant_m", braking_distance_m(max(limit.speed_kmh for limit in limits)))
    if "distant_m" not in request:
        said.append(f"The distant signal stands at the braking distance, {distant_m:g} m.")
    if "signal_delay_s" not in request:
        said.append("No crossing delays the signal.")
    times = request["route_setting_s"], request.get("signal_delay_s", 0.0), request["method"].sighting_s
    candidates = sorted(
        (Candidate(**one) for one in request.get("candidates", ())), key=lambda one: one.distance_m
    )
    point = CriticalPoint(LineSpeed(limits), distant_m, *times)
    return _answer(request, point, candidates, None, request.get("block") == "automatic", said)


def _from_topology(request: dict[str, Any], said: list[str | None]) -> dict[str, Any]:
    approaches = Approaches(Layout.of(request["topology"]), request["method"])
    rows = [
        _row(request, approaches, approach, route, said)
        for signal, route in _entry_routes(request, approaches.layout)
        for approach in approaches.to(signal)
    ]
    said += [
        f"Only {MAX_APPROACHES} of the lines before {name} are followed."
        for name in sorted(approaches.bounded)
    ]
    said.insert(0, WORST_CASE if rows else "No train route starts at a signal of the kind `entry` here.")
    return {"routes": rows}


def _entry_routes(request: dict[str, Any], layout: Layout) -> Iterator[tuple[Signal, Route]]:
    station = Locations.of(layout).require(request["station"], "/station") if "station" in request else None
    found = {
        route.id: (signal, route)
        for signal in layout.topology.signals
        if signal.kind == "entry"
        for route in layout.routes.starting_at(signal)
        if route.end
        and route.id == f"{signal.id}-{route.end.id}"
        and (not station or route.station == station.id)
    }
    if "route" in request and request["route"] not in found:
        raise InputError.at("/route", unknown("basic entry route", request["route"], found))
    yield from [found[request["route"]]] if "route" in request else found.values()


def _row(
    request: dict[str, Any], approaches: Approaches, approach: Approach, route: Route, said: list[str | None]
) -> dict[str, Any]:
    point, announcer = approaches.critical_point(approach, route), approaches.announcer(approach)
    setting = setting_of(route, approaches.method)
    said.append(announcer.assumption)
    if point.distance_m > approach.length_m:
        said.append(f"Beyond the track described before {approach.signal.id}, its last speed holds.")
    return {
        "route": route.id,
        "signal": approach.signal.id,
        "station": route.station,
        "from_station": approach.line.station,
        "line_tracks": [way.track for way in approach.line.ways],
        "line_length_m": round(approach.line.length_m, 3),
        "automatic_block": approach.automatic_block,
        "distant": announcer.signal,
        "switches_thrown": setting.switches,
        "delaying_crossing": setting.crossing,
        "entry_signal": place(approach, 0.0),
        "critical_point": place(approach, point.distance_m),
        **_answer(request, point, approach.candidates, approach, approach.automatic_block, said),
    }


def _answer(
    request: dict[str, Any],
    point: CriticalPoint,
    candidates: list[Candidate],
    approach: Approach | None,
    automatic_block: bool,
    said: list[str | None],
) -> dict[str, Any]:
    allowances = {name: request[name] for name in ("allow_after_m", "allow_timer")}
    found = initiation_point(point, candidates, automatic_block=automatic_block, **allowances)
    said.append(found.element.assumption if found else None)
    furthest_m = max([point.distance_m, *(one.distance_m for one in candidates)])
    return {
        "critical_distance_m": round(point.distance_m, 3),
        **initiation_result(approach, point.distance_m, found),
        "components": {
            "distant_m": round(point.distant_m, 3),
            "sighting_s": point.sighting_s,
            "route_setting_s": point.route_setting_s,
            "signal_delay_s": point.signal_delay_s,
            "phases": [
                {"name": name, "duration_s": duration_s, "from_m": round(far_m, 3), "to_m": round(near_m, 3)}
                for name, duration_s, far_m, near_m in point.phases
            ],
            "speeds": [
                {name: round(value, 3) for name, value in limit._asdict().items()}
                for limit in point.speeds.out_to(furthest_m)
            ],
        },
        "candidates": [
            element(approach, one)
            | {
                "margin_s": round(point.margin_s(one.distance_m), 1) + 0.0,
                "chosen": bool(found and found.element is one),
            }
            for one in candidates
        ],
    }


def _sheet(result: dict[str, Any]) -> Sheet:
    rows = (
        row
        | row["components"]
        | {
            "critical_km": row.get("critical_point", {}).get("km"),
            "initiation_point": (chosen := row["initiation_point"] or {}).get("id"),
            "initiation_distance_m": chosen.get("distance_m"),
            "remark": chosen.get("warning") if chosen else row["detector_needed"]["detail"],
        }
        for row in result.get("routes", [result])
    )
    names = (
        "station from_station route distant_m sighting_s route_setting_s signal_delay_s critical_distance_m"
    )
    return Sheet(
        "Critical points", f"{names} critical_km initiation_point initiation_distance_m remark".split(), rows
    )


OPERATION = Operation(
    name="critical-points",
    summary="The last place where a command still sets an entry route in time, and the element to trigger it",
    request=CriticalPointRequest,
    response=CriticalPoints,
    run=run,
    example={
        "speed_kmh": 72,
        "distant_m": 700,
        "route_setting_s": 15,
        "signal_delay_s": 10,
        "candidates": [{"id": "P841", "distance_m": 1250}, {"id": "P842", "distance_m": 1900}],
    },
    renderers={
        "csv": lambda _, result: to_csv(_sheet(result)),
        "xlsx": lambda _, result: to_xlsx(
            _sheet(result), Sheet("Assumptions", ["assumption"], zip(result["assumptions"]))
        ),
        **drawn_by("asvc_trigger.pictures.critical_points"),
    },
    cost=lambda request: len(request["topology"].signals) * 1e-3 if request["topology"] else 0.0,
)
