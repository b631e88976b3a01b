"""`interval-tables`."""

from typing import Any

from interval_calc import interval_sheets
from interval_calc.interval_tables import Entry, Selection, entries, table
from interval_calc.schemas.intervals import IntervalComponents
from rail_topology.errors import InputError, unknown
from rail_topology.model import Station
from rail_topology.placing import Placer
from rail_topology.samples import alfa_document
from service_kit.operation import Operation
from service_kit.railway import WithMethod, placer_of, sentences, train_of, type_assumptions
from service_kit.schemas import Choice, Flag, Integer, ListOf, Name, Number, Schema, Text, WithTopology

EVENTS = ("arrival", "departure", "pass")
MAX_CELLS = 500_000


class IntervalTableRequest(WithTopology, WithMethod):
    station = Name("The station; every one without it.")
    trains = ListOf("Type ids.", Name(), minimum=1, maximum=20, load_default=["Os", "R", "Pn", "Nex"])
    tracks = ListOf(
        "With `station`: these tracks only. By default, all that do not merely lead to a platform track.",
        Name(),
        minimum=1,
        maximum=200,
    )
    events = ListOf("", Choice("", EVENTS), minimum=1, maximum=3, load_default=list(EVENTS))
    wrong_line = Flag("Also movements against a line track's preferred direction.", load_default=False)


class TableMovement(Schema):
    index = Integer(required=True)
    label = Text(required=True)
    train = Text("This and the next four fields are a movement for `intervals`.", required=True)
    origin = Text(required=True, allow_none=True, data_key="from")
    track = Text(required=True)
    destination = Text(required=True, allow_none=True, data_key="to")
    event = Choice("", EVENTS, required=True)


class TableCell(IntervalComponents):
    first = Integer("The index of the first movement.", required=True)
    second = Integer("The index of the second.", required=True)
    interval_s = Number(required=True)
    rounded_min = Number(required=True)
    kind = Choice("Of the constraint that governs.", ("route", "protective_distance"), required=True)
    name = Text(required=True, allow_none=True)
    restriction = Text(required=True, allow_none=True)
    element = Text(required=True)
    route_interval_s = Number("Without protective distances.", required=True, allow_none=True)
    protective_interval_s = Number("From protective distances alone.", required=True, allow_none=True)
    assumed_dwell = Flag("One train stands where the other must go.", required=True)


class IntervalTable(Schema):
    station = Text(required=True)
    station_name = Text(required=True)
    movements = ListOf("", TableMovement, required=True)
    cells = ListOf("A pair that is not listed has no conflict.", TableCell, required=True)


class IntervalTables(Schema):
    tables = ListOf("One for each station.", IntervalTable, required=True)
    assumptions = sentences("Each default that changed the answer.")


def _entries(placer: Placer, request: dict[str, Any]) -> dict[Station, list[Entry]]:
    trains = {name: train_of(placer.fleet, name, f"/trains/{i}") for i, name in enumerate(request["trains"])}
    stations = [one for one in request["topology"].stations if placer.berths.has_tracks(one)]
    tracks = []
    if "station" in request:
        stations = [placer.locations.require(request["station"], "/station")]
        if not placer.berths.has_tracks(stations[0]):
            raise InputError.at(
                "/station", f"{stations[0].name} has no tracks of its own, so it has no intervals"
            )
    for index, written in enumerate(request.get("tracks", ())):
        if "station" not in request:
            raise InputError.at("/tracks", "needs `station`")
        if not (name := placer.berths.name_of(stations[0], written)):
            raise InputError.at(
                f"/tracks/{index}", unknown("track", written, placer.berths.names(stations[0]))
            )
        tracks.append(name)
    selection = Selection(trains, request["events"], tracks, request["wrong_line"])
    return {station: entries(placer, station, selection) for station in stations}


def _cells(listed: dict[Station, list[Entry]]) -> int:
    return sum(len(movements) ** 2 for movements in listed.values())


def run(request: dict[str, Any]) -> dict[str, Any]:
    placer = placer_of(request)
    listed = _entries(placer, request)
    if _cells(listed) > MAX_CELLS:
        advice = "send each station as an item of a job, or choose fewer trains and tracks"
        raise InputError.at("/station", f"{_cells(listed):,} pairs are over {MAX_CELLS:,}; {advice}")
    tables = [table(placer, station, movements) for station, movements in listed.items()]
    said = set(type_assumptions(placer.fleet, request["trains"])).union(*(assumed for _, assumed in tables))
    return {"tables": [one for one, _ in tables], "assumptions": sorted(said)}


OPERATION = Operation(
    name="interval-tables",
    summary="The intervals between every pair of movements and train types of a station",
    request=IntervalTableRequest,
    response=IntervalTables,
    run=run,
    example=lambda: {"topology": alfa_document(), "station": "ALF", "trains": ["Os", "R"]},
    renderers={"csv": interval_sheets.as_csv, "xlsx": interval_sheets.as_xlsx},
    cost=lambda request: _cells(_entries(placer_of(request), request)) * 5e-4,
)
