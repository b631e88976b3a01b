"""`headways`."""

from collections.abc import Hashable
from itertools import product
from typing import Any

from marshmallow import pre_load

from interval_calc.clashes import KINDS
from interval_calc.explanation import seconds
from interval_calc.headways import headway
from interval_calc.line_runs import LineRun, stations_between, timed_run
from interval_calc.schemas.intervals import IntervalComponents, Named
from interval_calc.timed import TimedTrip
from rail_topology.builder import Line
from rail_topology.errors import InputError, pointer_to
from rail_topology.model import Station
from rail_topology.placing import Placer
from service_kit.operation import Operation
from service_kit.railway import (
    TrainField,
    WithMethod,
    by_name,
    placer_of,
    sentences,
    train_of,
    type_assumptions,
)
from service_kit.schemas import Choice, Flag, ListOf, Name, Nested, Number, Schema, Text, WithTopology
from service_kit.sheets import Sheet, to_csv, to_xlsx

_STOPPING_TYPES = ("Os", "unit", "railcar")
_VARIANTS = ("with_vco", "without_ov", "line_only")


class TrainRun(Schema):
    """A type's id alone stands for {"train": id}."""

    train = TrainField("The train.", required=True)
    name = Name("Its name in the result.")
    stops = ListOf(
        "Where it stops. By default Os, unit and railcar stop everywhere, others nowhere.",
        Name(),
        maximum=500,
    )
    tracks = by_name("Its track at a station; the through track by default.", Name(), load_default=dict)
    dwell_s = Number("At each stop on the way.", minimum=0, maximum=86400, load_default=30.0)

    @pre_load
    def _from_type(self, data: Any, **_: Any) -> Any:
        return {"train": data} if isinstance(data, str) else data


class HeadwayRequest(WithTopology, WithMethod):
    origin = Name("The station where the headway is measured.", required=True, data_key="from")
    target = Name("The station that the trains run to.", required=True, data_key="to")
    trains = ListOf(
        "Each is paired with each; Os, R, Pn and Nex by default.", TrainRun, minimum=1, maximum=20
    )


class CriticalPlace(Named, IntervalComponents):
    kind = Choice("", KINDS, required=True)
    block = Text("The second train's route there.", required=True, allow_none=True)
    station = Text("Null on the open line.", required=True, allow_none=True)


class Headway(Schema):
    headway_s = Number("Between the departures or passes at `from`.", required=True, allow_none=True)
    rounded_min = Number("Rounded up to half a minute.", required=True, allow_none=True)
    critical = Nested("What governs.", CriticalPlace, required=True, allow_none=True)


class HeadwayWithVco(Headway):
    first_lost_s = Number("The running time that VCO costs the first train.", required=True)
    second_lost_s = Number("And the second.", required=True)


class PairHeadway(Headway):
    first = Text(required=True)
    second = Text(required=True)
    with_vco = Nested("With VCO on each threatened route.", HeadwayWithVco, required=True, allow_none=True)
    without_ov = Nested("With no protective distances.", Headway, required=True, allow_none=True)
    line_only = Nested("From the blocks of the open line alone.", Headway, required=True, allow_none=True)


class RunCall(Schema):
    station = Text(required=True)
    track = Text(required=True)
    stop = Flag(required=True)
    arrival_s = Number("From its departure or pass at `from`.", required=True)
    departure_s = Number(required=True)


class TimedRun(Schema):
    name = Text(required=True)
    calls = ListOf("", RunCall, required=True)


class Headways(Schema):
    headways = ListOf("With protective distances in force.", PairHeadway, required=True)
    runs = ListOf("Each train's fastest run.", TimedRun, required=True)
    assumptions = sentences("Each default that changed the answer.")


def _line_run(placer: Placer, stations: list[Station], given: dict[str, Any]) -> LineRun:
    def on_the_way(location: str, pointer: str) -> str:
        station = placer.locations.require(location, pointer)
        if station not in stations:
            raise InputError.at(
                pointer, f"{station.name} is not between {stations[0].name} and {stations[-1].name}"
            )
        return station.id

    usual = [station.id for station in stations] * (given["train"] in _STOPPING_TYPES)
    return LineRun(
        train=train_of(placer.fleet, given["train"], "/train"),
        stops=frozenset(on_the_way(stop, f"/stops/{i}") for i, stop in enumerate(given.get("stops", usual))),
        tracks={on_the_way(at, pointer_to("/tracks", at)): track for at, track in given["tracks"].items()},
        dwell_s=given["dwell_s"],
    )


def _calls(trip: TimedTrip) -> list[dict[str, Any]]:
    times = zip(trip.calls, trip.working.arrival.tolist(), trip.working.departure.tolist(), strict=True)
    return [
        {
            "station": call.station.id,
            "track": call.track,
            "stop": call.stop,
            "arrival_s": seconds(a),
            "departure_s": seconds(d),
        }
        for call, a, d in times
    ]


def run(request: dict[str, Any]) -> dict[str, Any]:
    placer = placer_of(request)
    origin, target = (
        placer.locations.require(request[key], at) for key, at in (("origin", "/from"), ("target", "/to"))
    )
    if origin is target:
        raise InputError.at("/to", "must be another station than `from`")
    stations = stations_between(placer, origin, target)
    trips: dict[Hashable, TimedTrip] = {}

    def timed(one: LineRun) -> TimedTrip:
        key = (one.train, one.stops, tuple(one.tracks.items()), one.dwell_s, one.vco)
        if key not in trips:
            trips[key] = timed_run(placer, stations, one)
        return trips[key]

    given = request.get("trains") or [TrainRun().load({"train": name}) for name in ("Os", "R", "Pn", "Nex")]
    runs: dict[str, LineRun] = {}
    for index, one in enumerate(given):
        name = one.get("name") or (one["train"] if isinstance(one["train"], str) else f"train {index + 1}")
        name = f"{name} ({index + 1})" if name in runs else name
        try:
            runs[name] = _line_run(placer, stations, one)
            timed(runs[name])
        except InputError as error:
            raise error.under(f"/trains/{index}") from None
    ids = {station.id for station in stations}
    said = {
        "Trains run as fast as they can, and none overtakes on the way.",
        "A train that stops at `from` starts there, and one that stops at `to` ends there. "
        f"Either holds its track for {placer.method.terminal_hold_s:g} s.",
        *type_assumptions(placer.fleet, [one["train"] for one in given]),
    }
    said.update(*(timed(one).assumptions for one in runs.values()))
    return {
        "headways": [
            {"first": a, "second": b, **headway(runs[a], runs[b], ids, timed)}
            for a, b in product(runs, repeat=2)
        ],
        "runs": [{"name": name, "calls": _calls(timed(one))} for name, one in runs.items()],
        "assumptions": sorted(said),
    }


def _sheet(result: Any) -> Sheet:
    critical = ("kind", "element", "block", "t1_s", "t2_s", "t3_s", "t4_s")
    columns = ("first", "second", "rounded_min", "headway_s", *(f"{name}_s" for name in _VARIANTS), *critical)
    rows = [
        one
        | (one["critical"] or {})
        | {f"{name}_s": one[name] and one[name]["headway_s"] for name in _VARIANTS}
        for one in result["headways"]
    ]
    return Sheet("Headways", columns, rows)


def _example() -> dict[str, Any]:
    line = Line(speed_kmh=160).section(3000).station("A").section(8000).station("B").section(3000)
    return {
        "topology": line.document(),
        "from": "A",
        "to": "B",
        "trains": [{"train": "Os", "tracks": {"B": "3"}}, {"train": "R"}],
    }


OPERATION = Operation(
    name="headways",
    summary="Line headways (následná mezidobí) for pairs of trains between two stations",
    request=HeadwayRequest,
    response=Headways,
    run=run,
    example=_example,
    renderers={
        "csv": lambda _, result: to_csv(_sheet(result)),
        "xlsx": lambda _, result: to_xlsx(
            _sheet(result), Sheet("Assumptions", ("assumption",), [[text] for text in result["assumptions"]])
        ),
    },
)
