"""Where the time method can be late: each train's lead at the critical point, section by section."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from math import floor
from typing import NamedTuple

from asvc_trigger.approaches import Approach
from asvc_trigger.itineraries import Call, Itinerary, Stage
from asvc_trigger.triggers import Trigger, Triggers
from rail_topology.days import Days
from rail_topology.errors import unknown
from rail_topology.locations import Locations
from rail_topology.path_parts import NEAR_M
from rail_topology.timetable import DAY_S, Timetable


@dataclass(frozen=True, slots=True)
class Lead:
    """One train before one entry signal. `origin`, its previous station, is None outside the topology."""

    itinerary: Itinerary
    stage: Stage
    trigger: Trigger
    origin: Call | None
    ideal_run_s: float | None  # from the origin to the critical point
    runs_per_week: float

    @property
    def arrival(self) -> Call:
        return self.itinerary.calls[self.stage.call]

    @property
    def lead_s(self) -> float | None:
        if self.origin is None or self.ideal_run_s is None:
            return None
        return round(self.arrival.arrival_s - self.origin.departure_s - self.ideal_run_s, 3)


@dataclass(slots=True)
class Section:
    """The line before one entry signal, with the leads of its trains and those that were observed."""

    approach: Approach
    leads: list[Lead] = field(default_factory=list)
    observed_s: list[float] = field(default_factory=list)

    @property
    def worst(self) -> Lead | None:
        known = [one for one in self.leads if one.lead_s is not None]
        return max(known, key=lambda one: one.lead_s or 0.0, default=None)

    @property
    def governing(self) -> Trigger:
        """That of the route whose critical point lies furthest out, which serves the others too."""
        return max((one.trigger for one in self.leads), key=lambda trigger: trigger.point.distance_m)


def runs_per_week(timetable: Timetable, week_from: date | None) -> list[float]:
    """For each train: in that week, or on average over the timetable's period."""
    days = Days.covering(timetable)
    first = week_from or days.start + timedelta(days.margin)
    count = 7 if week_from else days.count - 2 * days.margin
    weekly = [calendar.mask(first, count).bit_count() * 7 / count for calendar in timetable.calendars]
    return [weekly[calendar] for calendar in timetable.calendar.tolist()]


def sections(
    trains: Iterable[Itinerary], triggers: Triggers, weekly: list[float], compulsory_stops: Collection[str]
) -> list[Section]:
    """The worst first; those with no lead last."""
    found: dict[Approach, Section] = {}
    for itinerary in trains:
        for index, trigger in triggers.of(itinerary).items():
            origin, run_s = _ideal_run(itinerary, index, trigger, compulsory_stops)
            lead = Lead(
                itinerary, itinerary.stages[index], trigger, origin, run_s, weekly[itinerary.working.train]
            )
            found.setdefault(trigger.approach, Section(trigger.approach)).leads.append(lead)
    return sorted(
        found.values(), key=lambda one: (0, -(worst.lead_s or 0.0)) if (worst := one.worst) else (1, 0)
    )


def _ideal_run(
    itinerary: Itinerary, index: int, trigger: Trigger, compulsory_stops: Collection[str]
) -> tuple[Call | None, float | None]:
    """It leaves the previous station on time and at line speed, and loses only its compulsory dwells."""
    signal_m = itinerary.stages[index].start_m
    earlier = [itinerary.calls[k] for k in itinerary.part_of(index).calls]
    earlier = [call for call in earlier if call.at_m <= signal_m + NEAR_M]
    # The train leaves a station from the last halt inside it, if it has one.
    leaving = {itinerary.calls[stage.call] for stage in itinerary.stages if stage.role == "exit"}
    origins = (call for call in reversed(earlier) if call.at_station or call.begins or call in leaving)
    origin = next(origins, None)
    if origin is None:
        return None, None
    critical_m = signal_m - trigger.point.distance_m
    dwells_s = sum(
        call.departure_s - call.arrival_s
        for call in earlier
        if call.station and call.station.id in compulsory_stops and origin.at_m < call.at_m < critical_m
    )
    return origin, trigger.point.margin_s(signal_m - origin.at_m) + dwells_s


class Observation(NamedTuple):
    """A real train passed the critical point before `station`, or `element`, at `time_s`."""

    train: str
    station: str
    time_s: float
    departure_s: float | None = None  # as reported from the previous station
    element: str | None = None
    day: date | None = None


class Observer:
    """Turns observed passing times into leads."""

    def __init__(self, found: list[Section], timetable: Timetable, locations: Locations) -> None:
        self._timetable, self._locations = timetable, locations
        self._of_train: dict[str, list[tuple[Section, Lead]]] = defaultdict(list)
        for section in found:
            for lead in section.leads:
                for number in lead.itinerary.numbers:
                    self._of_train[number].append((section, lead))

    def record(self, seen: Observation) -> str | None:
        """Adds it to its section, or says why it cannot be used."""
        station = self._locations.station(seen.station)
        if seen.train not in self._of_train:
            return unknown("train", seen.train, list(self._of_train)[:1000])
        if station is None:
            return unknown("station", seen.station, self._locations.names)
        options = [
            (days, section, lead)
            for section, lead in self._of_train[seen.train]
            if lead.stage.route.station == station.id
            and self._runs(lead, seen.day, days := round((lead.arrival.arrival_s - seen.time_s) / DAY_S))
        ]
        if not options:
            return f"train {seen.train} does not enter {station.name}" + (
                f" on {seen.day}" if seen.day else ""
            )
        days, section, lead = min(
            options, key=lambda row: abs(_within_day(row[2].arrival.arrival_s - seen.time_s))
        )
        passed_s = seen.time_s + days * DAY_S
        if seen.element is not None:
            elements = {one.id: one for one in section.approach.candidates}
            if seen.element not in elements:
                return unknown(f"element before {section.approach.signal.id}", seen.element, elements)
            passed_s += lead.trigger.point.margin_s(elements[seen.element].distance_m)
        moved_s = 0.0 if seen.departure_s is None else _within_day(seen.departure_s - _left_s(lead))
        section.observed_s.append(round(lead.arrival.arrival_s + moved_s - passed_s, 3))
        return None

    def _runs(self, lead: Lead, day: date | None, days_under_way: int) -> bool:
        calendar = self._timetable.calendars[self._timetable.calendar[lead.itinerary.working.train]]
        return day is None or bool(calendar.mask(day - timedelta(days_under_way), 1))


def _left_s(lead: Lead) -> float:
    """The planned departure from the previous station; outside the topology, from the last point there."""
    outside = [call for call in lead.itinerary.calls[: lead.stage.call] if call.side == "before"]
    origin = lead.origin or (outside[-1] if outside else lead.arrival)
    return origin.departure_s


def _within_day(seconds: float) -> float:
    return seconds - round(seconds / DAY_S) * DAY_S


def histogram(leads_s: Iterable[float]) -> Iterator[tuple[int, int]]:
    """(m, how many leads are over m minutes and at most m + 1). Empty minutes are listed within two hours."""
    counts: dict[int, int] = defaultdict(int)
    for lead_s in leads_s:
        counts[-floor(-lead_s / 60) - 1] += 1
    dense = counts and max(counts) - min(counts) <= 120
    for minute in range(min(counts), max(counts) + 1) if dense else sorted(counts):
        yield minute, counts[minute]
