"""`timetable-checks`."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from marshmallow import ValidationError, validates_schema

from interval_calc.check import sheets
from interval_calc.check.report import DEFAULT_SEARCH_LIMIT, check
from interval_calc.check.traffic import Progress, Traffic
from interval_calc.clashes import KINDS
from interval_calc.schemas.intervals import IntervalComponents, Named
from interval_calc.schemas.pictures import TimetablePicture
from rail_topology.errors import InputError, pointer_to, unknown
from rail_topology.placing import Placer
from rail_topology.samples import alfa_document
from rail_topology.timetable import Timetable
from rail_topology.workings import Adjustment, numbers_of, rows_of
from service_kit.operation import Operation
from service_kit.railway import WithFleet, by_name, fleet_of, placer_of, sentences, vco_routes
from service_kit.schemas import (
    Choice,
    Day,
    Flag,
    Integer,
    ListOf,
    Name,
    Nested,
    Number,
    Schema,
    Text,
    WithTimetable,
    WithTopology,
)
from service_kit.svg.options import drawn_by, picture_field

_SPARE_PLANS = 2000


class TrainAdjustment(Schema):
    train = Name("The train's number. Every path with that number is changed.", required=True)
    shift_s = Number("Run so much later; negative for earlier.", minimum=-172800, maximum=172800)
    station = Name("Where it takes `track`.")
    track = Name("Another track's number.")
    vco = ListOf("Routes that it takes as VCO.", Name(), maximum=1000)

    @validates_schema
    def _track_at_station(self, data: dict[str, Any], **_: Any) -> None:
        if ("station" in data) != ("track" in data):
            raise ValidationError("give `station` and `track` together", "track")


class TrafficRequest(WithTopology, WithTimetable, WithFleet):
    date = Day("The one day to look at; every day of the calendars without it.")
    adjustments = ListOf(
        "Changes to try, such as an option's.", TrainAdjustment, maximum=10_000, load_default=list
    )


class TimetableCheckRequest(TrafficRequest):
    search_limit = Integer(
        "For so many conflicts, free tracks are sought and each option is tried against the other trains.",
        minimum=0,
        maximum=100_000,
        load_default=DEFAULT_SEARCH_LIMIT,
    )
    picture = picture_field(TimetablePicture)


class OfferedAdjustment(TrainAdjustment):
    shift_s = Number("Run so much later; negative for earlier.")


class Option(Schema):
    kind = Choice("", ("shift", "swap", "vco", "track"), required=True)
    train = Text("The train that changes.", required=True)
    cost_s = Number("The shift, or the running time lost.", required=True)
    shift_s = Number("Later, or if negative earlier.")
    track = Text("The free track.")
    speeds_kmh = by_name("The speed of each VCO route.", Number())
    detail = Text(required=True)
    adjustments = ListOf("Add these to the request's to apply the option.", OfferedAdjustment, required=True)
    new_conflicts = Integer(
        "How many others it would bring; null if not tried.", required=True, allow_none=True
    )


class ConflictFacts(Schema):
    """What `detail`, `rule` and `working` say, for wording them in another language. Codes may be added."""

    rule = Text("The rule's code, such as `overlap` or `protective_distance`.", required=True)
    place_kind = Text("What both trains need, such as `switch`, `track` or `block`.", required=True)
    place = Text("Its name.", required=True)
    t1_until = Text("What ends t1, such as `place_cleared` or `time_to_stop`.", required=True)
    time_to_stop_s = Number("Where that ends t1.", required=True, allow_none=True)
    t2_by_staff = Flag("t2 is the work of staff, not detection.", required=True)
    switches_thrown = sentences("During t3.")
    crossing_delay = Flag("t3 includes a level crossing's signal delay.", required=True)
    t4_from = Text("What starts t4, such as `signal` or `dispatch`.", required=True)
    lead_s = Number("The sighting, dispatch or dynamic part within t4.", required=True)
    announced_by = Text("The signal that announces the second route.", required=True, allow_none=True)
    announced = Text("The signal where the second route starts.", required=True, allow_none=True)


class TrainInConflict(Schema):
    train = Text(required=True)
    category = Text("As the timetable gives it, such as Os or R; it may be empty.", required=True)
    source = Text("Where the timetable has it: a path's identifier or a line.", required=True)
    type = Text(required=True)
    station = Text("Where its event is.", required=True)
    track = Text(required=True)
    event = Choice("", ("arrival", "departure", "pass"), required=True)
    time = Text("HH:MM:SS.", required=True)
    route = Text("Null where it simply stands.", required=True, allow_none=True)


class Conflict(Named):
    kind = Choice("", KINDS, required=True)
    severity = Choice("Planning VCO removes a restriction.", ("conflict", "restriction"), required=True)
    station = Text(
        "The station's id; on the line, the station where the interval is measured.", required=True
    )
    station_name = Text(required=True)
    time = Text("Of the second train's event.", required=True)
    first_train = Text(required=True)
    second_train = Text(required=True)
    required_s = Number("The interval between the two events.", required=True)
    actual_s = Number("What the timetable gives.", required=True)
    shortfall_s = Number(required=True)
    required_min = Number("Rounded up to half a minute.", required=True)
    components = Nested("", IntervalComponents, required=True)
    first = Nested("", TrainInConflict, required=True)
    second = Nested("", TrainInConflict, required=True)
    days = sentences("Its dates; or weekdays (Mon to Sun) where neither train has dates.")
    detail = Text("The conflict in a sentence.", required=True)
    facts = Nested("", ConflictFacts, required=True)
    options = ListOf("Remedies, cheapest first.", Option, required=True)


class Finding(Schema):
    kind = Text("Listed in the documentation; more may be added.", required=True)
    detail = Text(required=True)
    station = Text(required=True, allow_none=True)
    trains = sentences("The first 200 train numbers that it concerns.")
    train_count = Integer(required=True)


class CheckSummary(Schema):
    date = Day(required=True, allow_none=True)
    trains_checked = Integer("Paths that start on the days checked and lie on the topology.", required=True)
    trains_from_other_days = Integer(
        "Checked too: under way that day, but started on another.", required=True
    )
    trains_not_placed = Integer("They name a station, but a finding keeps them out.", required=True)
    trains_outside = Integer("They call at no station of the topology.", required=True)
    conflicts = Integer("With the severity `conflict`.", required=True)
    restrictions = Integer("With the severity `restriction`.", required=True)
    by_kind = by_name("", Integer(), required=True)
    findings = Integer(required=True)


class TimetableCheck(Schema):
    summary = Nested("", CheckSummary, required=True)
    conflicts = ListOf("By time of day.", Conflict, required=True)
    findings = ListOf("Problems in the data.", Finding, required=True)
    assumptions = sentences("Each default that changed the answer.")


def _kept_placer(request: dict[str, Any]) -> Placer:
    """The last is kept with its topology, so that after an edit only the changed runs are worked out.

    It forgets nothing, so it is dropped once it knows many more runs than the timetable has.
    """
    derived = request["topology"].derived
    kept = derived.get(Placer)
    if (
        kept is None
        or (kept.method, kept.fleet) != (request["method"], fleet_of(request))
        or kept.plan_count > request["timetable"].train_count + _SPARE_PLANS
    ):
        kept = derived[Placer] = placer_of(request)
    return kept


def traffic_of(request: dict[str, Any], progress: Progress | None = None) -> Traffic:
    placer, timetable = _kept_placer(request), request["timetable"]
    adjustments: dict[int, Adjustment] = {}
    if request["adjustments"] or request["type_by_train"]:
        paths = defaultdict(list)
        for train in range(timetable.train_count):
            for number in numbers_of(timetable, train):
                paths[number].append(train)
        for number in request["type_by_train"]:
            if number not in paths:
                raise InputError.at(pointer_to("/type_by_train", number), unknown("train", number, paths))
        for index, given in enumerate(request["adjustments"]):
            try:
                adjustment = _adjustment(placer, timetable, paths, given)
            except InputError as error:
                raise error.under(f"/adjustments/{index}") from None
            for train in paths[given["train"]]:
                adjustments[train] = adjustments.get(train, Adjustment()).then(adjustment)
    return Traffic(placer, timetable, request.get("date"), adjustments, progress)


def kept_traffic(request: dict[str, Any], progress: Progress | None = None) -> Traffic:
    """The last traffic is kept with its timetable, so that a stored one answers the next question at once."""
    keys = ("method", "train_types", "type_by_category", "type_by_train", "date", "adjustments")
    settings = [request.get(key) for key in keys]
    derived = request["timetable"].derived
    topology, known, traffic = derived.get(Traffic, (None, None, None))
    if topology is not request["topology"] or known != settings:
        # It points to a copy, so that with no cycle its arrays are freed as soon as the timetable is.
        traffic = traffic_of(request | {"timetable": replace(request["timetable"])}, progress)
        derived[Traffic] = (request["topology"], settings, traffic)
    return traffic


def traffic_cost(request: dict[str, Any]) -> float:
    return len(request["topology"].tracks) * 1.2e-3 + request["timetable"].call_count * 1e-5


def _adjustment(
    placer: Placer, timetable: Timetable, paths: dict[str, list[int]], given: dict[str, Any]
) -> Adjustment:
    if given["train"] not in paths:
        raise InputError.at("/train", unknown("train", given["train"], paths))
    tracks = {}
    if "station" in given:
        station = placer.locations.require(given["station"], "/station")
        rows = (row for train in paths[given["train"]] for row in rows_of(timetable, train))
        if not any(placer.locations.station(row.location) is station for row in rows):
            raise InputError.at("/station", f"train {given['train']} has no call at {station.name}")
        if placer.berths.name_of(station, given["track"]) is None:
            raise InputError.at(
                "/track", unknown(f"track of {station.name}", given["track"], placer.berths.names(station))
            )
        tracks[station.id] = given["track"]
    return Adjustment(
        given.get("shift_s", 0.0), tracks, vco_routes(placer.layout, given.get("vco", ()), "/vco")
    )


def run(request: dict[str, Any], progress: Progress | None = None) -> dict[str, Any]:
    if "picture" not in request:
        return check(traffic_of(request, progress), request["search_limit"])
    # A page zooms by asking again, so the answer behind a picture is kept.
    asked, derived = (kept_traffic(request, progress), request["search_limit"]), request["timetable"].derived
    known, result = derived.get(TimetableCheck, (None, None))
    if known != asked:
        derived[TimetableCheck] = (asked, result := check(*asked))
    return result


def example_timetable() -> dict[str, Any]:
    """At Alfa, an express passes 90 s after a stopping train has pulled into the loop."""
    calls = [
        ("9101", "Os", "99000", None, None, "8:00"),
        ("9101", "Os", "99001", "3", "8:06", "8:12"),
        ("9101", "Os", "99002", None, "8:18", None),
        ("701", "R", "99000", None, None, "8:03"),
        ("701", "R", "99001", "1", "8:07:30", "8:07:30"),
        ("701", "R", "99002", None, "8:11", None),
    ]
    keys = ("train", "type", "location", "track", "arrival", "departure")
    return {"calls": [{key: value for key, value in zip(keys, call, strict=True) if value} for call in calls]}


OPERATION = Operation(
    name="timetable-checks",
    summary="Which trains of a timetable are too close, why, and what to do about it",
    request=TimetableCheckRequest,
    response=TimetableCheck,
    run=run,
    example=lambda: {"topology": alfa_document(), "timetable": example_timetable()},
    renderers={"csv": sheets.as_csv, "xlsx": sheets.as_xlsx} | drawn_by("interval_calc.pictures.timetable"),
    cost=traffic_cost,
)
