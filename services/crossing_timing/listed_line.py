"""A single-track line given as a list of kilometres, turned into the topology that the rules read."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from crossing_timing.branches import DIRECTIONS
from rail_topology.errors import Fault, InputError, unknown
from rail_topology.model import LevelCrossing, Position, SpeedLimit, Station, Stop, Topology, Track

MARGIN_KM = 5.0
Rows = Sequence[Mapping[str, Any]]


def listed_line(crossings: Rows, stations: Rows, sections: Rows, line_speed_kmh: float) -> Topology:
    names = [row.get("id", f"km {row['km']:.3f}") for row in crossings]
    _check(names, crossings, stations, sections)
    kilometres = [row["km"] for row in (*crossings, *stations)]
    start, end = min(kilometres) - MARGIN_KM, max(kilometres) + MARGIN_KM
    spans = [(*sorted((row["from_km"], row["to_km"])), row["speed_kmh"]) for row in sections]
    cuts = sorted({start, end, *(km for span in spans for km in span[:2] if start < km < end)})
    limits = tuple(
        SpeedLimit(
            tracks=("line",),
            from_km=low,
            to_km=high,
            speed_kmh=max((kmh for a, b, kmh in spans if a <= low and high <= b), default=line_speed_kmh),
        )
        for low, high in pairwise(cuts)
    )

    def metres(km: float) -> float:
        return round((km - start) * 1000, 6)

    track = Track(
        id="line",
        start="start",
        end="end",
        from_km=start,
        to_km=end,
        length_m=metres(end),
        speed_kmh=max(limit.speed_kmh for limit in limits),
        kind="line",
    )
    return Topology(
        format="zhlavi-topology/1",
        tracks=(track,),
        speed_limits=limits,
        stations=tuple(Station(id=row["id"], name=row["id"], kind=row["kind"]) for row in stations),
        stops=tuple(
            Stop(
                id=f"{row['id']} {way}",
                station=row["id"],
                track="line",
                at_m=metres(row["km"]),
                direction=way,
            )
            for row in stations
            for way in DIRECTIONS
        ),
        level_crossings=tuple(
            LevelCrossing(
                id=name,
                positions=(Position(track="line", at_m=metres(row["km"])),),
                station=row.get("station"),
                supervised_from=row.get("supervised_from"),
                equipment=row.get("equipment"),
            )
            for name, row in zip(names, crossings, strict=True)
        ),
    )


def _check(names: list[str], crossings: Rows, stations: Rows, sections: Rows) -> None:
    known = [row["id"] for row in stations]
    faults = [
        Fault(f"/{where}/{index}", f'"{id}" is listed twice')
        for where, ids in (("crossings", names), ("stations", known))
        for index, id in enumerate(ids)
        if id in ids[:index]
    ]
    faults += [
        Fault(f"/crossings/{index}/{field}", unknown("station", row[field], known))
        for index, row in enumerate(crossings)
        for field in ("station", "supervised_from")
        if field in row and row[field] not in known
    ]
    faults += [
        Fault(f"/speed_sections/{index}/to_km", "must differ from from_km")
        for index, row in enumerate(sections)
        if row["from_km"] == row["to_km"]
    ]
    if faults:
        raise InputError(faults)
