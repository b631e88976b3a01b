"""`risk-analyses`."""

from typing import Any

from asvc_trigger.itineraries import itineraries
from asvc_trigger.risk import Lead, Observation, Observer, Section, histogram, runs_per_week, sections
from asvc_trigger.schemas import common
from asvc_trigger.schemas.common import Clock, DetectorNeeded, InitiationPoint, TimetableFinding, nullable
from asvc_trigger.traffic import placing_assumptions, placing_findings
from rail_topology.formats.cells import clock_text
from rail_topology.workings import workings
from service_kit.operation import Operation
from service_kit.railway import sentences
from service_kit.schemas import Day, Flag, Integer, ListOf, Name, Nested, Number, Schema, Text
from service_kit.sheets import Sheet, to_csv, to_xlsx

_RULE = (
    "The lead is the planned arrival less the time at which an ideal train passes the critical point. "
    "Where it is over the entry route's lead time, the time method can be late."
)
_IDEAL = (
    "The ideal train leaves the previous station on time, straight through it and at line speed, "
    "and passes every halt that is not in `compulsory_stops`."
)


class ObservedPass(Schema):
    train = Name(required=True)
    station = Name("The station that it was approaching.", required=True)
    time = Clock("When it passed the critical point, or `element`.", required=True)
    element = Name(
        "One of the approach's `candidates`; the time is carried to the critical point at line speed."
    )
    departure = Clock("As reported from the previous station, which moves the plan; on time without it.")
    date = Day("Tells apart paths that share the number.")


class RiskRequest(common.PlanRequest):
    week_from = Day("The first day of the one week to count; without it, the mean week of the timetable.")
    compulsory_stops = common.compulsory_stops_field()
    observations = ListOf("Passing times of real trains.", ObservedPass, maximum=200_000, load_default=list)


class TrainLead(Schema):
    train = Text(required=True)
    source = Text("Where the timetable has it: a path's identifier or a line.", required=True)
    passenger = Flag(required=True)
    route = Text(required=True)
    departure = nullable(Text, "From the previous station, or the last halt inside it.")
    arrival = Text(required=True)
    arrival_at = Text("The station, or a halt inside it that the train reaches first.", required=True)
    critical_distance_m = Number(required=True)
    ideal_run_s = nullable(Number, "From the previous station to the critical point.")
    lead_s = nullable(Number, "Arrival less departure less the ideal run.")
    lead_min = nullable(Number)
    at_risk = Flag("Null where the lead is unknown.", required=True, allow_none=True)
    runs_per_week = Number(required=True)


class LeadBin(Schema):
    over_min = Integer(required=True)
    up_to_min = Integer(required=True)
    count = Integer(required=True)


class ObservedLeads(Schema):
    count = Integer(required=True)
    late = Integer("With a lead over the entry route's lead time.", required=True)
    late_share = Number("From 0 to 1.", required=True)
    worst_lead_s = Number(required=True)
    histogram = ListOf("", LeadBin, required=True)


class RiskSection(Schema):
    rank = Integer("1 has the longest lead. Null where no lead is known.", required=True, allow_none=True)
    from_station = nullable(Text, "Null if it is not in the topology.")
    from_name = nullable(Text)
    to_station = Text(required=True)
    to_name = Text(required=True)
    signal = Text("The entry signal.", required=True)
    line_tracks = sentences("The open line, in running order.")
    worst_lead_s = nullable(Number)
    worst_lead_min = nullable(Number)
    worst_train = nullable(Text)
    worst_passenger_lead_min = nullable(Number)
    worst_freight_lead_min = nullable(Number)
    at_risk = Flag("Null where no lead is known.", required=True, allow_none=True)
    trains_affected = sentences("Their numbers.")
    trains_per_week = Number(required=True)
    affected_per_week = Number(required=True)
    affected_share = nullable(Number, "From 0 to 1.")
    critical_distance_m = Number("Of the route in use whose critical point lies furthest out.", required=True)
    initiation_point = Nested(
        "The proposal, for that route.", InitiationPoint, required=True, allow_none=True
    )
    detector_needed = Nested("Set if no element serves.", DetectorNeeded, required=True, allow_none=True)
    remark = nullable(Text, "Why some lead is unknown.")
    trains = ListOf("Longest lead first.", TrainLead, required=True)
    observed = Nested("", ObservedLeads, required=True, allow_none=True)


class RiskSummary(Schema):
    trains = Integer("Paths that lie on the topology.", required=True)
    sections = Integer(required=True)
    sections_at_risk = Integer(required=True)
    sections_unknown = Integer("No train's previous station lies in the topology.", required=True)
    entry_lead_s = Number("The lead above which the time method can be late.", required=True)


class UnusedObservation(Schema):
    index = Integer("In `observations`.", required=True)
    train = Text(required=True)
    detail = Text(required=True)


class RiskAnalysis(Schema):
    summary = Nested("", RiskSummary, required=True)
    sections = ListOf("Each direction by itself, ranked by lead.", RiskSection, required=True)
    observed = Nested("All sections together.", ObservedLeads, required=True, allow_none=True)
    unused_observations = ListOf("", UnusedObservation, required=True)
    findings = ListOf("Problems in the timetable.", TimetableFinding, required=True)
    rule = Text(required=True)
    assumptions = sentences("Each default that changed the answer.")


def run(request: dict[str, Any]) -> dict[str, Any]:
    placer, triggers = common.placer_and_triggers(request)
    timetable, limit_s = request["timetable"], request["method"].entry_lead_s
    weekly = runs_per_week(timetable, request.get("week_from"))
    trains = list(workings(placer, timetable, [train for train, runs in enumerate(weekly) if runs]))
    plans = itineraries(placer, timetable, trains)
    found = sections(plans, triggers, weekly, common.compulsory_stops(request, placer))
    observer, unused = Observer(found, timetable, placer.locations), []
    for index, one in enumerate(request["observations"]):
        seen = Observation(
            one["train"], one["station"], one["time"], *map(one.get, ("departure", "element", "date"))
        )
        if detail := observer.record(seen):
            unused.append({"index": index, "train": seen.train, "detail": detail})
    rows = [_section(rank, section, limit_s) for rank, section in enumerate(found, 1)]
    return {
        "summary": {
            "trains": len(plans),
            "sections": len(rows),
            "sections_at_risk": sum(bool(row["at_risk"]) for row in rows),
            "sections_unknown": sum(row["at_risk"] is None for row in rows),
            "entry_lead_s": limit_s,
        },
        "sections": rows,
        "observed": _observed([lead_s for section in found for lead_s in section.observed_s], limit_s),
        "unused_observations": unused,
        "findings": placing_findings(timetable, trains),
        "rule": _RULE,
        "assumptions": [
            _IDEAL,
            common.WORST_CASE,
            *sorted(triggers.assumptions | placing_assumptions(trains)),
        ],
    }


def _minutes(seconds: float | None) -> float | None:
    return None if seconds is None else round(seconds / 60, 2)


def _section(rank: int, section: Section, limit_s: float) -> dict[str, Any]:
    approach, worst, trigger = section.approach, section.worst, section.governing
    leads = sorted(section.leads, key=lambda one: (one.lead_s is None, -(one.lead_s or 0.0)))
    trains = [_train(one, limit_s) for one in leads]
    affected = [one for one, row in zip(leads, trains, strict=True) if row["at_risk"]]
    per_week, affected_per_week = (sum(one.runs_per_week for one in some) for some in (leads, affected))
    stations = approach.layout.stations
    origin = stations.get(approach.line.station or "") or (
        worst.origin.station if worst and worst.origin else None
    )
    target = stations[leads[0].stage.route.station or ""]
    unknown = "A train's previous station is not in the topology, so the length of its run is unknown."

    def worst_of(passenger: bool) -> float | None:
        return next((row["lead_min"] for row in trains if row["passenger"] == passenger), None)

    return {
        "rank": rank if worst else None,
        "from_station": origin.id if origin else None,
        "from_name": origin.name if origin else None,
        "to_station": target.id,
        "to_name": target.name,
        "signal": approach.signal.id,
        "line_tracks": [way.track for way in approach.line.ways],
        "worst_lead_s": trains[0]["lead_s"],
        "worst_lead_min": trains[0]["lead_min"],
        "worst_train": worst.itinerary.number if worst else None,
        "worst_passenger_lead_min": worst_of(True),
        "worst_freight_lead_min": worst_of(False),
        "at_risk": trains[0]["at_risk"],
        "trains_affected": list(dict.fromkeys(one.itinerary.number for one in affected)),
        "trains_per_week": round(per_week, 2),
        "affected_per_week": round(affected_per_week, 2),
        "affected_share": round(affected_per_week / per_week, 4) if worst else None,
        "critical_distance_m": round(trigger.point.distance_m, 3),
        **common.initiation_result(approach, trigger.point.distance_m, trigger.initiation),
        "remark": unknown if leads[-1].lead_s is None else None,
        "trains": trains,
        "observed": _observed(section.observed_s, limit_s),
    }


def _train(lead: Lead, limit_s: float) -> dict[str, Any]:
    lead_s, arrival = lead.lead_s, lead.arrival
    return {
        "train": lead.itinerary.number,
        "source": lead.itinerary.source,
        "passenger": lead.itinerary.parts[0].course.train.passenger,
        "route": lead.stage.route.id,
        "departure": clock_text(round(lead.origin.departure_s)) if lead.origin else None,
        "arrival": clock_text(round(arrival.arrival_s)),
        "arrival_at": arrival.station.id if arrival.station else arrival.location,
        "critical_distance_m": round(lead.trigger.point.distance_m, 3),
        "ideal_run_s": None if lead.ideal_run_s is None else round(lead.ideal_run_s, 1),
        "lead_s": None if lead_s is None else round(lead_s, 1),
        "lead_min": _minutes(lead_s),
        "at_risk": None if lead_s is None else lead_s > limit_s,
        "runs_per_week": round(lead.runs_per_week, 2),
    }


def _observed(leads_s: list[float], limit_s: float) -> dict[str, Any] | None:
    if not leads_s:
        return None
    late = sum(lead_s > limit_s for lead_s in leads_s)
    return {
        "count": len(leads_s),
        "late": late,
        "late_share": round(late / len(leads_s), 4),
        "worst_lead_s": round(max(leads_s), 1),
        "histogram": [{"over_min": m, "up_to_min": m + 1, "count": count} for m, count in histogram(leads_s)],
    }


def _sections_sheet(result: dict[str, Any]) -> Sheet:
    names = "rank from_name to_name signal worst_lead_min worst_train at_risk trains_affected trains_per_week"
    names += " affected_per_week affected_share critical_distance_m initiation_point remark"
    rows = (
        row
        | {
            "initiation_point": (row["initiation_point"] or {}).get("id"),
            "remark": list(filter(None, [row["remark"], (row["detector_needed"] or {}).get("detail")])),
        }
        for row in result["sections"]
    )
    return Sheet("Sections", names.split(), rows)


def _workbook(_: Any, result: dict[str, Any]) -> bytes:
    leads = (section | train for section in result["sections"] for train in section["trains"])
    return to_xlsx(
        _sections_sheet(result),
        Sheet("Trains", ["from_name", "to_name", *TrainLead().fields], leads),
        Sheet("Findings", list(TimetableFinding().fields), result["findings"]),
        Sheet("Assumptions", ["assumption"], zip(result["assumptions"])),
    )


OPERATION = Operation(
    name="risk-analyses",
    summary="The sections on which the time method can set an entry route late, ranked by lead",
    request=RiskRequest,
    response=RiskAnalysis,
    run=run,
    example=lambda: {"topology": common.example_topology(), "timetable": common.example_timetable()},
    renderers={"csv": lambda _, result: to_csv(_sections_sheet(result)), "xlsx": _workbook},
    cost=lambda request: len(request["topology"].tracks) * 1e-3 + common.calls_inside(request) * 5e-4,
)
