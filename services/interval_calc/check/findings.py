"""Problems in the data and the assumptions made, each said once however many trains it concerns."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import floor
from typing import Any

import numpy as np

from interval_calc.check.traffic import Encounter, Traffic
from rail_topology.days import later
from rail_topology.errors import suggestion
from rail_topology.placing import Finding
from rail_topology.timetable import DAY_S
from rail_topology.workings import Working, rows_of

#: A finding names this many trains or locations, and counts the rest.
MAX_NAMED = 200


def concerned(traffic: Traffic) -> list[Working]:
    """The trains that start on the days asked for, or are under way in the topology on them."""
    asked = traffic.days.asked

    def under_way(one: Working) -> bool:
        ends = (
            one.arrival[one.plan.trips[0].arrival_rows[0]],
            one.departure[one.plan.trips[-1].departure_rows[-1]],
        )
        first, last = (floor(time_s / DAY_S) for time_s in ends)
        return any(later(traffic.masks[one.train], day) & asked for day in range(first, last + 1))

    return [
        one
        for one in traffic.workings
        if traffic.masks[one.train] & asked or (one.plan.trips and under_way(one))
    ]


def findings(traffic: Traffic, trains: list[Working], excused: Iterable[Encounter]) -> list[dict[str, Any]]:
    found: dict[Finding, list[int]] = defaultdict(list)
    for warning in traffic.timetable.warnings:
        found[Finding("timetable_file", warning)] = []
    for one in trains:
        for finding in one.plan.findings:
            found[finding].append(one.train)
    for conflict, _, excuse in excused:
        if excuse:
            found[excuse] += [conflict.first.working.train, conflict.second.working.train]
    found.update(_too_fast(traffic, {one.train for one in trains}))
    found.update(_skipped(traffic, trains))
    found.update(_elsewhere(traffic, trains))
    return [_document(traffic, finding, concerns) for finding, concerns in found.items()]


def _document(traffic: Traffic, finding: Finding, trains: list[int]) -> dict[str, Any]:
    numbers = list(dict.fromkeys(map(traffic.number, trains)))
    return finding._asdict() | {"trains": numbers[:MAX_NAMED], "train_count": len(numbers)}


def _too_fast(traffic: Traffic, trains: set[int]) -> Iterator[tuple[Finding, list[int]]]:
    occupation = traffic.occupation
    short = np.flatnonzero(occupation.slack_s < -traffic.placer.method.timetable_rounding_s - 1e-6)
    runs = defaultdict(list)
    for call, trip in zip(
        short, np.searchsorted(occupation.first_call, short, side="right") - 1, strict=True
    ):
        one, planned = occupation.trips[trip]
        if one.train in trains:
            leg = call - occupation.first_call[trip]
            origin, target = (place.station for place in planned.trip.calls[leg - 1 : leg + 1])
            runs[origin, target, planned.type].append(
                (occupation.slack_s[call], occupation.run_s[call], one.train)
            )
    for (origin, target, kind), rows in runs.items():
        slack_s, run_s, train = min(rows)
        said = (
            f"From {origin.name} to {target.name} type {kind} needs more time than the timetable gives: "
            f"{run_s:.0f} s against {run_s + slack_s:.0f} s for train {traffic.number(train)}. "
            "The timetable's times are kept."
        )
        yield Finding("too_fast", said, target.id), [row[2] for row in rows]


def _named(traffic: Traffic, locations: Iterable[str]) -> str:
    timetable, known = traffic.timetable, traffic.placer.locations.names
    names = dict(zip(timetable.locations, timetable.location_names, strict=True))

    def one(index: int, location: str) -> str:
        if names.get(location, location) not in ("", location):
            return f"{location} ({names[location]})"
        hint = suggestion(location, known) if index < 20 and not location.isdigit() else ""
        return f"{location} ({hint[2:]})" if hint else location

    listed = sorted(locations)
    more = f" and {len(listed) - MAX_NAMED} more" if len(listed) > MAX_NAMED else ""
    return ", ".join(one(*row) for row in enumerate(listed[:MAX_NAMED])) + more


def _skipped(traffic: Traffic, trains: list[Working]) -> Iterator[tuple[Finding, list[int]]]:
    skipping = [one for one in trains if one.plan.skipped]
    if skipping:
        points = _named(traffic, set().union(*(one.plan.skipped for one in skipping)))
        said = f"Points that the topology lacks, between two that it has, are skipped: {points}."
        yield Finding("skipped_points", said), [one.train for one in skipping]


def _elsewhere(traffic: Traffic, trains: list[Working]) -> Iterator[tuple[Finding, list[int]]]:
    outside = [one.train for one in trains if not one.plan.touches]
    if outside or traffic.timetable.trains_elsewhere:
        locations = {row.location for train in outside[:20] for row in rows_of(traffic.timetable, train)}
        few = (
            f" They call at {_named(traffic, locations)}." if 0 < len(locations) <= 20 >= len(outside) else ""
        )
        said = f"Trains that call at no station of the topology are not checked.{few}"
        yield Finding("outside_topology", said), outside
    if not trains and traffic.days.day:
        yield Finding("no_trains", f"No train of the timetable runs on {traffic.days.day}."), []


def assumptions(traffic: Traffic, trains: list[Working]) -> set[str]:
    plans = {one.plan for one in trains}
    said = set().union(*(plan.assumptions for plan in plans))
    trips = [planned for plan in plans for planned in plan.trips]
    movements = {one for planned in trips for one in traffic.placer.movements.of(planned.trip)}
    said.update(filter(None, (part.setting.assumption for one in movements for part in one.parts)))
    if any(planned.begins or planned.terminates for planned in trips):
        method = traffic.placer.method
        said.add(
            f"A train that ends holds its track until the next starts from it, if that is within "
            f"{method.turnaround_s:g} s and no other uses the track in between. Otherwise a train holds "
            f"its track for {method.terminal_hold_s:g} s after it ends or before it starts."
        )
    return said
