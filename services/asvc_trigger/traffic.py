"""The trains of a day, and what placing them on the topology found and assumed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import Any

from rail_topology.days import Days
from rail_topology.errors import InputError
from rail_topology.placing import Finding, Placer
from rail_topology.timetable import DAY_S, EVERY_WEEKDAY, Timetable
from rail_topology.workings import Working, numbers_of, workings

_NAMED_TRAINS = 200


def placing_findings(timetable: Timetable, trains: Iterable[Working]) -> list[dict[str, Any]]:
    """Each once, with its trains."""
    concerned: dict[Finding, dict[str, None]] = defaultdict(dict)
    for one in trains:
        findings = list(one.plan.findings)
        if not one.plan.touches:
            findings.append(Finding("outside", "These trains call at no station of the topology."))
        elif not one.plan.trips:
            findings.append(Finding("not_placed", "These trains could not be placed, and are left out."))
        if one.plan.skipped:
            findings.append(Finding("skipped_points", "Points that the topology lacks are skipped."))
        for finding in findings:
            concerned[finding][numbers_of(timetable, one.train)[0]] = None
    return [
        finding._asdict() | {"trains": list(numbers)[:_NAMED_TRAINS], "train_count": len(numbers)}
        for finding, numbers in concerned.items()
    ]


def placing_assumptions(trains: Iterable[Working]) -> set[str]:
    return {said for plan in {one.plan for one in trains} for said in plan.assumptions}


def trains_of_day(
    placer: Placer, timetable: Timetable, day: date | None, until_s: float
) -> Iterator[Working]:
    """Those that start on the day, and those of other days that are under way from its 0:00 to `until_s`.

    Their times count from that 0:00.
    """
    daily = all(one.first_day is None and one.bits == EVERY_WEEKDAY for one in timetable.calendars)
    if day is None and not daily:
        raise InputError.at("/date", "give `date`: not every train of this timetable runs daily")
    days = Days.covering(timetable, day)
    first = days.start + timedelta(days.margin)
    starts = timetable.arrival[timetable.first_call[:-1]].tolist()
    ends = timetable.departure[timetable.first_call[1:] - 1].tolist()
    for later in range(-days.margin, days.margin + 1):
        runs = [calendar.mask(first + timedelta(later), 1) for calendar in timetable.calendars]
        shift_s = later * DAY_S
        chosen = [
            train
            for train, calendar in enumerate(timetable.calendar.tolist())
            if runs[calendar]
            and (not later or (ends[train] + shift_s > 0 and starts[train] + shift_s < until_s))
        ]
        for one in workings(placer, timetable, chosen):
            yield one._replace(arrival=one.arrival + shift_s, departure=one.departure + shift_s)
