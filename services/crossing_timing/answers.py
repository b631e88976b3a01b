"""From a loaded request to its rules: which form the request has, and what that form needs."""

from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from typing import Annotated, Any, NotRequired, cast

from crossing_timing import detection
from crossing_timing.audit import LogAudit, audit
from crossing_timing.detection import STOPPINGS, TRANSMISSIONS, DetectionOptions, ObstacleDetection, Variant
from crossing_timing.indicators import IndicatorPlan, indicator_plan
from crossing_timing.listed_line import listed_line
from crossing_timing.method import NORM
from crossing_timing.schemas.derived import DESIGN_FIELDS
from crossing_timing.simulation import Simulation, Simulator, listed_movements
from crossing_timing.sites import CrossingTable, Overrides, Site, first_site, sites, with_detector
from crossing_timing.warning_times import WarningTimes, warning_times
from rail_topology.errors import Fault, InputError
from rail_topology.model.crossings import CrossingDesign
from service_kit.railway import fleet_of

Request = Mapping[str, Any]

_ONE_SPEED = "detection is laid out for {:g} km/h on every approach"


class CrossingTables(CrossingTable):
    further_crossings: NotRequired[
        Annotated[list[CrossingTable], "With a topology and no `crossing_id`: all but the first."]
    ]


def warning_tables(request: Request) -> CrossingTables:
    if request["topology"] is None:
        table = with_detector(_from_figures(request, request), request.get("detector_distance_m"))
        return cast(CrossingTables, table)
    first, *further = (site.table() for site in _sites(request, request))
    return cast(CrossingTables, {**first, "further_crossings": further})


def detection_variants(request: Request) -> ObstacleDetection:
    options = _options(request)
    transmissions = (request["transmission"],) if "transmission" in request else TRANSMISSIONS
    stoppings = (request["stopping"],) if "stopping" in request else STOPPINGS
    site = None if request["topology"] is None else first_site(_sites(request, request))
    times = _at_top_speed(site, options) if site else _from_figures(request, request)
    result = detection.obstacle_detection(
        times, options, request.get("method", NORM), transmissions, stoppings
    )
    if site:
        result["crossing_id"] = site.crossing.id
        result["assumptions"].append(_ONE_SPEED.format(times["line_speed_kmh"]))
    elif (detector_m := request.get("detector_distance_m")) is not None:
        served = sum(variant["approach_length_m"] <= detector_m for variant in result["variants"])
        result["notes"].append(f"The detector at {detector_m:g} m is far enough out for {served} of these.")
    return result


def simulated(request: Request) -> Simulation:
    figures, asked = request.get("crossing", {}), request.get("detection", {})
    _check_traffic(request)
    site = None if request["topology"] is None else first_site(_sites(request, figures, "/crossing"))
    times = site.table() if site else _from_figures(request, figures, "/crossing")
    chosen, compared = _variants(request, site, times)
    method, logic = request.get("method", NORM), request.get("logic", "conventional")
    if site and request["timetable"] is not None:
        from crossing_timing.traffic import traffic  # it loads NumPy, which nothing else here needs

        fleet = fleet_of(dict(request))
        day = traffic(site, times, request["timetable"], request.get("date"), fleet)
        simulator = Simulator(day.movements, times, method, range(24), chosen, compared)
        result = simulator.run(logic, log=request.get("log", False))
        result["date"] = day.day.isoformat() if day.day else None
        result["timetable_problems"] = day.problems
        result["assumptions"] += day.assumptions
        if not result["trains"]:
            result["notes"].append("No train of the timetable runs over the crossing on that day.")
    else:
        movements = listed_movements(request["trains"], times, figures.get("detector_distance_m"))
        result = Simulator(movements, times, method, None, chosen, compared).run(
            logic, log=request.get("log", False)
        )
        if site:
            result["assumptions"].append("listed trains meet a strike-in laid out for the highest speed")
    if site:
        result["crossing_id"] = site.crossing.id
    if "logic" not in request:
        result["assumptions"].append("logic = conventional")
    result["assumptions"] += detection.assumptions([*compared, *filter(None, [chosen])], _options(asked))
    return result


def log_audit(request: Request) -> LogAudit:
    from crossing_timing.relay_log import Wiring, read_relay_log  # only it needs the table readers

    wiring = Wiring(**{field.name: request.get(field.name) for field in fields(Wiring)})
    log = read_relay_log(request["log"], wiring)
    commands = request.get("warning_relay_shows") == "command"
    return audit(log, request.get("rising_s"), request.get("method", NORM), commands=commands)


def indicators(request: Request) -> IndicatorPlan:
    topology = request["topology"]
    if topology is None:
        _require(request, ("crossings", "line_speed_kmh"), "is required without a topology")
        stations, sections = request.get("stations", ()), request.get("speed_sections", ())
        topology = listed_line(request["crossings"], stations, sections, request["line_speed_kmh"])
    else:
        _refuse(
            request, ("crossings", "stations", "speed_sections", "line_speed_kmh"), "the topology gives this"
        )
    return indicator_plan(topology, request.get("staffed_stations"), request.get("method", NORM))


def _require(given: Request, names: Iterable[str], detail: str, under: str = "") -> None:
    if faults := [Fault(f"{under}/{name}", detail) for name in names if name not in given]:
        raise InputError(faults)


def _refuse(given: Request, names: Iterable[str], reason: str, under: str = "") -> None:
    if faults := [Fault(f"{under}/{name}", f"cannot be used: {reason}") for name in names if name in given]:
        raise InputError(faults)


def _design(figures: Request) -> dict[str, Any]:
    return {name: value for name, value in figures.items() if name in DESIGN_FIELDS}


def _from_figures(request: Request, figures: Request, under: str = "") -> WarningTimes:
    _refuse(request, ("crossing_id",), "there is no topology")
    _require(figures, ("line_speed_kmh", "barriers"), "is required without a topology", under)
    crossing = CrossingDesign(**_design(figures))
    try:
        return warning_times(crossing, figures["line_speed_kmh"], request.get("method", NORM))
    except InputError as error:
        raise error.under(under) from None


def _sites(request: Request, figures: Request, under: str = "") -> list[Site]:
    _refuse(figures, ("detector_distance_m",), "name the crossing's strike_in_detectors instead", under)
    overrides = Overrides(_design(figures), figures.get("line_speed_kmh"), under)
    return sites(request["topology"], request.get("crossing_id"), overrides, request.get("method", NORM))


def _options(given: Request) -> DetectionOptions:
    names = (field.name for field in fields(DetectionOptions))
    return DetectionOptions(**{name: given[name] for name in names if name in given})


def _at_top_speed(site: Site, options: DetectionOptions) -> WarningTimes:
    """The times at the highest speed within the longest variant, which itself grows with that speed."""
    stopping_only = replace(options, final_speed_kmh=None)
    speed = site.top_speed_kmh(0.0)
    while True:
        times = site.times(speed)
        variants = detection.obstacle_detection(times, stopping_only, site.method)["variants"]
        reach_m = (
            max(each["approach_length_m"] for each in variants) + times["geometry"]["crossing_width_m"] / 2
        )
        if (found := site.top_speed_kmh(reach_m)) <= speed:
            return times
        speed = found


def _check_traffic(request: Request) -> None:
    if request["timetable"] is None:
        _require(request, ("trains",), "give `trains`, or a topology and a timetable")
        given = [
            name for name in ("date", "train_types", "type_by_category", "type_by_train") if request.get(name)
        ]
        _refuse(request, given, "there is no timetable")
    elif request["topology"] is None:
        raise InputError.at("/topology", "is required with a timetable")
    else:
        _refuse(request, ("trains",), "the timetable gives the traffic")
    if request["topology"] is None:
        _require(request, ("crossing",), "is required without a topology")


def _variants(
    request: Request, site: Site | None, times: WarningTimes
) -> tuple[Variant | None, list[Variant]]:
    """The detection variant of the main run, and those to compare."""
    asked = request.get("detection", {})
    compare = request.get("compare", request["timetable"] is not None or "logic" not in request)
    if "transmission" in asked or "stopping" in asked or (asked and not compare):
        _require(asked, ("transmission", "stopping"), "is required to name a variant", "/detection")
    elif not compare:
        return None, []
    options = _options(asked)
    basis = _at_top_speed(site, options) if site else times
    if site:
        times["assumptions"].append(_ONE_SPEED.format(basis["line_speed_kmh"]))
    try:
        found = detection.obstacle_detection(basis, options, request.get("method", NORM))["variants"]
    except InputError as error:
        raise error.under("/detection") from None
    name = (asked.get("transmission"), asked.get("stopping"))
    chosen = next((each for each in found if (each["transmission"], each["stopping"]) == name), None)
    return chosen, found if compare else []
