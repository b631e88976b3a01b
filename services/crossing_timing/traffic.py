"""One day of a timetable, as movements over one crossing."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cache

from crossing_timing.approaches import Trackside, holds_warning_back, starting_run_s
from crossing_timing.branches import at_permitted_speed, heading
from crossing_timing.closures import HOUR_S
from crossing_timing.logic import Movement, Stand
from crossing_timing.simulation import TimetableProblem
from crossing_timing.sites import Site
from crossing_timing.warning_times import WarningTimes
from rail_topology.course import Course
from rail_topology.days import WEEKDAYS, Days
from rail_topology.fleet import Fleet
from rail_topology.layout import Way, with_origins
from rail_topology.method import Method
from rail_topology.occupation import Occupation
from rail_topology.path_parts import NEAR_M
from rail_topology.placing import Finding, Placer
from rail_topology.running import Limit
from rail_topology.timetable import DAY_S, Timetable
from rail_topology.workings import Working, numbers_of, workings

#: Trains this far outside the day are simulated too, since they can hold a warning that reaches into it.
MARGIN_S = 2 * HOUR_S


@dataclass(frozen=True, slots=True)
class Traffic:
    movements: list[Movement]
    day: date | None
    problems: list[TimetableProblem]
    assumptions: list[str]


def traffic(site: Site, times: WarningTimes, timetable: Timetable, day: date | None, fleet: Fleet) -> Traffic:
    placer = Placer(site.layout, Method(), fleet)
    planned = [
        each for each in workings(placer, timetable, range(timetable.train_count)) if each.plan.touches
    ]
    crosses = cache(lambda plan: any(_places(site, each.trip.course(site.layout)) for each in plan.trips))
    over = [each for each in planned if crosses(each.plan)]
    dated = day is not None or any(calendar.first_day for calendar in timetable.calendars)
    assumptions = []
    if day is None:
        day = _busiest_day(timetable, over)
        name = day.isoformat() if dated else WEEKDAYS[day.weekday()]
        assumptions.append(f"date = {name}, the first day with the most trains over the crossing")
    days = Days.covering(timetable, day)

    @cache
    def starts_on(calendar: int) -> list[int]:
        """The days, counted from `day`, on which such a train starts."""
        mask = days.mask(timetable.calendars[calendar])
        return [bit - days.margin for bit in range(days.count) if mask >> bit & 1]

    def runs(working: Working) -> list[int]:
        return [
            offset
            for offset in starts_on(int(timetable.calendar[working.train]))
            if working.arrival[0] < (1 - offset) * DAY_S + MARGIN_S
            and working.departure[-1] > -offset * DAY_S - MARGIN_S
        ]

    running = [each for each in over if runs(each)]
    movements = []
    occupation = Occupation(placer, running)
    for index, (working, _) in enumerate(occupation.trips):
        for way, axis_m in _places(site, occupation.course(index)):
            movement = _movement(site, times, occupation, index, way, axis_m, _number(timetable, working))
            movements += [_later(movement, offset * DAY_S) for offset in runs(working)]
    assumptions += sorted({words for each in running for words in each.plan.assumptions})
    assumptions.append("trains keep their timetable; slack is spent on the open line")
    if any(each.stand for each in movements):
        assumptions.append(
            "for a train that waits before a station's signal, the warning waits for its route"
        )
    problems: dict[Finding, list[str]] = {}
    for working in planned:
        for finding in dict.fromkeys(working.plan.findings) if 0 in runs(working) else ():
            problems.setdefault(finding, []).append(_number(timetable, working))
    return Traffic(
        [each for each in movements if each.clear_s > -MARGIN_S and each.arrival_s < DAY_S + MARGIN_S],
        day if dated else None,
        [{"kind": each.kind, "detail": each.detail, "trains": trains} for each, trains in problems.items()],
        assumptions,
    )


def _number(timetable: Timetable, working: Working) -> str:
    return "/".join(numbers_of(timetable, working.train))


def _busiest_day(timetable: Timetable, over: list[Working]) -> date:
    days = Days.covering(timetable)
    trains = Counter({days.margin: 0})
    for calendar, count in Counter(int(timetable.calendar[each.train]) for each in over).items():
        bits = bin(days.mask(timetable.calendars[calendar]) & days.asked)[::-1]
        trains.update({bit: count for bit, digit in enumerate(bits) if digit == "1"})
    return days.start + timedelta(max(sorted(trains), key=trains.__getitem__))


def _places(site: Site, course: Course) -> list[tuple[Way, float]]:
    """Where a course runs over the road's axis."""
    last_m = course.places[-1] if course.ends else course.length_m
    found = {
        round(origin + along_m, 3): step.way
        for origin, step in with_origins(course.steps)
        for along_m, crossing in site.layout.crossings_on(step.way)
        if crossing.id == site.crossing.id and step.from_m <= along_m <= min(step.to_m, last_m - origin)
    }
    return [(way, axis_m) for axis_m, way in found.items()]


def _movement(
    site: Site, times: WarningTimes, occupation: Occupation, trip: int, way: Way, axis_m: float, number: str
) -> Movement:
    course, width_m = occupation.course(trip), times["geometry"]["crossing_width_m"]
    edge_m = axis_m - width_m / 2
    permitted = site.layout.limits_along(course.steps, tilting=True)
    limits = [
        Limit(max(0.0, edge_m - high), edge_m - low, max(kmh, site.least_kmh))
        for low, high, kmh in reversed(permitted)
        if low < edge_m
    ] or [Limit(0.0, 1.0, times["line_speed_kmh"])]

    @cache
    def passes(distance_m: float) -> float:
        return float(occupation.times_at(trip, [edge_m - distance_m], leaving=distance_m <= 0)[0])

    named = Trackside.of(site.topology).named_detectors(site.crossing)
    return Movement(
        id=number,
        track=way.track,
        direction=heading(site.layout, way),
        arrival_s=passes(0.0),
        clear_s=passes(-width_m - times["strike_out_m"] - course.train.length_m),
        fastest=at_permitted_speed(limits),
        passes=passes,
        detectors_m=tuple(
            sorted(
                edge_m - origin - along_m
                for origin, step in with_origins(course.steps)
                for along_m, _ in named.get(step.way, ())
                if step.from_m <= along_m <= min(step.to_m, edge_m - origin)
            )
        ),
        stand=next(_stands(site, occupation, trip, edge_m, limits), None),
    )


def _stands(
    site: Site, occupation: Occupation, trip: int, edge_m: float, limits: list[Limit]
) -> Iterator[Stand]:
    """The stops, the last first, at which a train begins its run or a station's signal holds it."""
    course = occupation.course(trip)
    signals = [
        at
        for at, route in zip(course.route_starts, course.routes, strict=True)
        if route.start and holds_warning_back(route.start)
    ]
    for (index, call), place in reversed(list(zip(occupation.calls_of(trip), course.places, strict=True))):
        origin = course.starts and place == course.places[0]
        held = call.station.kind == "station" and any(place - NEAR_M <= at <= edge_m for at in signals)
        if origin or (call.stop and held):
            distance_m = max(0.0, edge_m - place)
            run_s = starting_run_s(limits, distance_m, 0.0, site.method)
            yield Stand(
                distance_m, float(occupation.departure[index]), run_s, site.crossing.signal_delay_s, origin
            )


def _later(movement: Movement, seconds: float) -> Movement:
    stand = movement.stand
    return replace(
        movement,
        arrival_s=movement.arrival_s + seconds,
        clear_s=movement.clear_s + seconds,
        passes=lambda distance_m: movement.passes(distance_m) + seconds,
        stand=stand._replace(departure_s=stand.departure_s + seconds) if stand else None,
    )
