"""`capacity`."""

from collections import Counter
from typing import Any

from marshmallow import ValidationError, validates_schema

from interval_calc.capacity import scopes
from interval_calc.capacity.occupancy import Compression
from interval_calc.capacity.passages import busiest, passages
from interval_calc.check import findings
from interval_calc.check.traffic import Traffic
from interval_calc.clashes import KINDS
from interval_calc.line_runs import stations_between
from interval_calc.schemas.clock import ClockTime
from interval_calc.schemas.timetable_checks import (
    Finding,
    TrafficRequest,
    example_timetable,
    kept_traffic,
    traffic_cost,
)
from rail_topology.errors import InputError, unknown
from rail_topology.formats.cells import clock_text
from rail_topology.placing import Placer
from rail_topology.samples import alfa_document
from rail_topology.timetable import DAY_S
from service_kit.operation import Operation
from service_kit.railway import sentences
from service_kit.schemas import Choice, Flag, ListOf, Name, Nested, Number, Schema, Text

#: A longer window is held to the daily limit.
LONGEST_PEAK_S = 4 * 3600


class CapacityRequest(TrafficRequest):
    station = Name("The scope is this station.")
    throat = Name("The scope is the throat that this switch belongs to.")
    origin = Name("The scope is the line from this station...", data_key="from")
    target = Name("...to this one. With no scope, it is the whole topology.", data_key="to")
    from_time = ClockTime("The window's start, as H:MM; 0:00 by default.")
    to_time = ClockTime("Its end; 24:00 by default.")
    peak_min = Number("Instead: the window of this length with the most trains.", minimum=1, maximum=360)
    peak_limit_percent = Number("For a window of up to 4 h.", minimum=0, maximum=100, load_default=75.0)
    daily_limit_percent = Number("For a longer one.", minimum=0, maximum=100, load_default=60.0)

    @validates_schema
    def _one_of_each(self, data: dict[str, Any], **_: Any) -> None:
        if ("origin" in data) != ("target" in data):
            raise ValidationError("give `from` and `to` together", "to")
        if len(data.keys() & {"station", "throat", "origin"}) > 1:
            raise ValidationError("give only one of `station`, `throat`, and `from` with `to`", "station")
        if "peak_min" in data and data.keys() & {"from_time", "to_time"}:
            raise ValidationError("cannot be given together with `from_time` or `to_time`", "peak_min")
        if data.get("to_time", DAY_S) < data.get("from_time", 0) + 1:
            raise ValidationError("must be after `from_time`; write 25:00 for one in the morning", "to_time")


class ChainLink(Schema):
    first_train = Text(required=True)
    second_train = Text(required=True)
    separation_s = Number("Between their first events in the scope.", required=True)
    kind = Choice("", KINDS, required=True)
    element = Text(required=True)


class Occupancy(Schema):
    occupied_s = Number("The steady cycle time of the compressed trains.", required=True)
    occupancy_percent = Number("Of the window.", required=True)
    within_limit = Flag(required=True)
    critical_element = Text("What the critical chain holds longest.", required=True, allow_none=True)
    critical_kind = Choice("", KINDS, required=True, allow_none=True)
    critical_place = Text("The same in words.", required=True, allow_none=True)
    critical_chain = ListOf(
        "Trains that hold each other up, round to the first again.", ChainLink, required=True
    )
    running_time_lost_s = Number("With VCO: by all trains together.")
    trap_switches_at = ListOf("With trap switches: the switches that get one.", Text())


class CompressedTrain(Schema):
    train = Text(required=True)
    time = Text("Of its first event in the scope.", required=True)


class Capacity(Schema):
    scope = Text(required=True)
    day = Text("A date, or a weekday where the timetable has no dates.", required=True)
    from_time = Text(required=True)
    to_time = Text(required=True)
    limit_percent = Number(required=True)
    trains = ListOf("In the order compressed.", CompressedTrain, required=True)
    with_ov = Nested("Full speed, and protective distances.", Occupancy, required=True)
    with_vco = Nested("VCO on each threatened route.", Occupancy, required=True)
    with_traps = Nested("A trap switch at each protective distance.", Occupancy, required=True)
    findings = ListOf("Problems in the data, as the timetable check reports them.", Finding, required=True)
    assumptions = sentences("Each default that changed the answer.")


def _scope(placer: Placer, request: dict[str, Any]) -> scopes.Scope:
    layout, locations = placer.layout, placer.locations
    if "throat" in request:
        if request["throat"] not in layout.switches | layout.diamonds:
            raise InputError.at("/throat", unknown("switch", request["throat"], layout.switches))
        return scopes.throat_scope(layout, request["throat"])
    if "station" in request:
        station = locations.require(request["station"], "/station")
        if not placer.berths.has_tracks(station):
            raise InputError.at(
                "/station", f"{station.name} has no tracks of its own; ask for the line that it lies on"
            )
        return scopes.station_scope(station)
    if "origin" in request:
        ends = locations.require(request["origin"], "/from"), locations.require(request["target"], "/to")
        return scopes.line_scope(stations_between(placer, *ends))
    return scopes.everything()


def _busiest_day(traffic: Traffic) -> int:
    """As a bit; the earliest of the days asked for on which most trains start."""
    days = traffic.days
    masks = Counter(traffic.masks[one.train] for one in traffic.workings if one.plan.trips)
    bits = (1 << day for day in range(days.margin, days.count - days.margin))
    return max(bits, key=lambda bit: sum(count for mask, count in masks.items() if mask & bit))


def run(request: dict[str, Any]) -> dict[str, Any]:
    traffic = kept_traffic(request)
    scope, day = _scope(traffic.placer, request), _busiest_day(traffic)
    from_s, to_s = request.get("from_time", 0.0), request.get("to_time", DAY_S)
    peak_s = request.get("peak_min", 0) * 60
    trains = passages(traffic, scope, day, to_s + peak_s)
    if peak_s:
        from_s = busiest(trains, peak_s)
        to_s = from_s + peak_s
    limit = request["peak_limit_percent" if to_s - from_s <= LONGEST_PEAK_S else "daily_limit_percent"]
    compression = Compression(
        traffic, [one for one in trains if from_s <= one.event.time_s < to_s], to_s - from_s, limit
    )
    dated = traffic.days.day or any(calendar.first_day for calendar in traffic.timetable.calendars)
    (name,) = (traffic.days.dates if dated else traffic.days.weekdays)(day)
    concerned = findings.concerned(traffic)
    said = {text for text in findings.assumptions(traffic, concerned) if "until the next starts" not in text}
    said.add(
        "Trains keep their order at each place, their running times and their dwells. One that ends "
        "or starts holds its "
        f"track for {traffic.placer.method.terminal_hold_s:g} s, however long it waits for its return "
        "working."
    )
    if not traffic.days.day:
        said.add(f"No date is given, so the day with the most trains is taken: {name}.")
    variants = {
        "with_ov": compression.with_ov(),
        "with_vco": compression.with_vco(),
        "with_traps": compression.with_traps(),
    }
    if compression.reordered:
        said.add(
            "The timetable's conflicts make its order of trains impossible, so each train follows all that "
            "came before it everywhere. That overstates the occupancy where trains overtake or cross."
        )
    return {
        "scope": scope.name,
        "day": name,
        "from_time": clock_text(from_s),
        "to_time": clock_text(to_s),
        "limit_percent": limit,
        "trains": compression.trains(),
        **variants,
        "findings": findings.findings(traffic, concerned, ()),
        "assumptions": sorted(said),
    }


OPERATION = Operation(
    name="capacity",
    summary=(
        "The occupancy of a throat, station or line by UIC 406, with protective distances, VCO or trap "
        "switches"
    ),
    request=CapacityRequest,
    response=Capacity,
    run=run,
    example=lambda: {
        "topology": alfa_document(),
        "timetable": example_timetable(),
        "throat": "2",
        "from_time": "8:00",
        "to_time": "8:30",
    },
    cost=lambda request: 2 * traffic_cost(request),
)
