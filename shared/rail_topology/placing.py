"""Placing a timetable's trains on a topology: clipped to it, each with its tracks, path and type."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from rail_topology.berths import Berths, Call, too_long
from rail_topology.claim_table import ClaimTable
from rail_topology.errors import suggestion
from rail_topology.fleet import REGIONAL_KMH, Fleet
from rail_topology.layout import Layout
from rail_topology.legs import Ends, Journey, Legs, Visit
from rail_topology.locations import Locations
from rail_topology.method import Method
from rail_topology.model import Station
from rail_topology.paths import locate
from rail_topology.traction import StallError
from rail_topology.trips import Leg, Movements, Trip

_OTHER_TRACK = 1e8  # in metres of detour: only where the stated track cannot be reached
_STALLED_MS2 = 0.1


class Row(NamedTuple):
    """A timetable's call without its times."""

    location: str
    track: str
    stop: bool
    type: str


class Finding(NamedTuple):
    """A problem in the data. Trains with the same one are reported together."""

    kind: str
    detail: str
    station: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class PlannedTrip:
    """A trip, and which of its train's rows give the times."""

    trip: Trip
    type: str
    arrival_rows: list[int]
    departure_rows: list[int]
    passed_halts: list[tuple[int, int, str]]  # the leg, the row and the halt
    begins: bool  # the train's own first call, not a reversal or a gap
    terminates: bool


@dataclass(slots=True, eq=False)
class Plan:
    """What all trains with the same rows share."""

    trips: list[PlannedTrip] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    assumptions: set[str] = field(default_factory=set)
    skipped: set[str] = field(default_factory=set)  # locations between two that the topology has
    touches: bool = False  # it names a location of the topology


class _Point(NamedTuple):
    """A call in the topology; two rows where the timetable repeats it."""

    station: Station
    track: str  # "" where it is to be chosen
    stop: bool
    arrival_row: int
    departure_row: int
    doubtful: bool


class Placer:
    """Plans trains on one layout, and remembers every path and movement that it has worked out."""

    def __init__(self, layout: Layout, method: Method, fleet: Fleet) -> None:
        self.layout, self.method, self.fleet = layout, method, fleet
        self.berths = Berths(layout, method.stop_margin_m)
        self.locations = Locations.of(layout)
        self.movements = Movements(layout, method, self.berths)
        self.claim_table = ClaimTable()
        self._legs = Legs(layout)
        self._plans: dict[Hashable, Plan] = {}
        self._top_speeds: dict[Leg, float] = {}

    def plan(self, rows: tuple[Row, ...], number: str = "", vco: frozenset[str] = frozenset()) -> Plan:
        key = (rows, self.fleet.by_number.get(number), vco)
        plan = self._plans.get(key)
        if plan is None:
            plan = self._plans[key] = _Planning(self, rows, number, vco).plan
        return plan

    @property
    def plan_count(self) -> int:
        return len(self._plans)

    def journeys(self, options: Sequence[dict[Call, float]], way_in: Ends, way_out: Ends) -> list[Journey]:
        return list(self._legs.journeys(options, way_in, way_out))

    def top_speed_kmh(self, leg: Leg) -> float:
        if leg not in self._top_speeds:
            limits = self.layout.limits_along(leg.steps)
            self._top_speeds[leg] = max((limit.speed_kmh for limit in limits), default=0.0)
        return self._top_speeds[leg]


class _Planning:
    def __init__(self, placer: Placer, rows: tuple[Row, ...], number: str, vco: frozenset[str]) -> None:
        self.placer, self.rows, self.number, self.vco = placer, rows, number, vco
        self.plan = Plan()
        self.stations = [placer.locations.station(row.location) for row in rows]
        stretches = list(self._stretches())
        self.plan.touches = bool(stretches)
        for index, stretch in enumerate(stretches):
            before = range(stretch[0] - 1, stretches[index - 1][-1] if index else -1, -1)
            after = range(
                stretch[-1] + 1, stretches[index + 1][0] if index + 1 < len(stretches) else len(rows)
            )
            self._place(stretch, before, after)

    def _find(self, kind: str, detail: str, station: Station | None = None) -> None:
        self.plan.findings.append(Finding(kind, detail, station.id if station else None))

    def _stretches(self) -> Iterator[list[int]]:
        """The rows that the topology has, split where the train leaves it and comes back."""
        stretch: list[int] = []
        for index, station in enumerate(self.stations):
            if station is None:
                continue
            between = [row.location for row in self.rows[stretch[-1] + 1 : index]] if stretch else []
            away = between and station is self.stations[stretch[-1]]
            if away or any(map(self.placer.locations.ends_towards, between)):
                yield stretch
                stretch = []
            else:
                self.plan.skipped.update(between)
            stretch.append(index)
        if stretch:
            yield stretch

    def _place(self, stretch: list[int], before: range, after: range) -> None:
        self.label = self.rows[stretch[0]].type
        typing = self.placer.fleet.type_of(self.label, self.number)
        self.passenger = typing.train.passenger
        points = self._points(stretch)
        if not points:
            return
        way_in, way_out = self._ends(before, points[0].station), self._ends(after, points[-1].station)
        if len(points) == 1 and not (way_in or way_out):
            station = points[0].station
            said = (
                f"Nothing shows which way the train runs through {station.name}, so it is not checked there."
            )
            self._find("unknown_direction", said, station)
            return
        if typing.unknown:
            hint = suggestion(self.label, self.placer.fleet.names) or "."
            self._find(
                "unknown_type", f'The type "{self.label}" is unknown, so {typing.name} stands in{hint}'
            )
        if any(self.rows[index].type != self.label for index in stretch[:-1]):
            self.plan.assumptions.add(
                "A train that changes its category keeps the type that it entered with."
            )
        journeys = self._journeys(points, way_in, way_out)
        self._report_gaps(points, journeys, way_in, way_out)
        for journey in journeys:
            if len(journey.visits) > 1 or journey.visits[0].leg or journey.way_out:
                self._add_trips(points[journey.first : journey.first + len(journey.visits)], journey)

    def _points(self, stretch: list[int]) -> list[_Point]:
        berths = self.placer.berths
        points: list[_Point] = []
        timed = [
            i for i in stretch if (s := self.stations[i]) and (self.rows[i].stop or berths.has_tracks(s))
        ]
        for index in timed or stretch:
            row, station = self.rows[index], self.stations[index]
            assert station
            if not berths.has_calls(station):
                said = f"{station.name} has no track, stop or platform, so it is skipped."
                self._find("no_stopping_point", said, station)
                continue
            written = row.track
            track = berths.name_of(station, written) if written else ""
            if track is None and not berths.has_tracks(station):
                track = ""
                self.plan.assumptions.add(
                    f'No track at {station.name} is numbered "{written}", so one is chosen.'
                )
            elif track is None:
                said = f'{station.name} has no track "{written}" (it has {", ".join(berths.names(station))}).'
                self._find("unknown_track", f"{said} The train's routes there are not checked.", station)
            point = _Point(station, track or "", row.stop, index, index, track is None)
            last = points[-1] if points else None
            if last and last.station is station and (last.track == point.track or not (last.track and track)):
                self._find(
                    "repeated_point", f"{station.name} is listed twice in a row; read as one stop.", station
                )
                doubtful = last.doubtful or point.doubtful
                point = _Point(
                    station, last.track or point.track, True, points.pop().arrival_row, index, doubtful
                )
            points.append(point)
        return points

    def _ends(self, outside: range, station: Station) -> Ends:
        """The ends that the nearest telling row points to."""
        if not outside:
            return None
        locations = self.placer.locations
        found = next(filter(None, (locations.ends_towards(self.rows[i].location) for i in outside)), None)
        if not found:
            name = self.rows[outside[0]].location
            said = f'"{name}", next to {station.name}, is neither a station nor beyond an end'
            self._find("unknown_location", said + (suggestion(name, locations.names) or "."), station)
        return found or frozenset()

    def _journeys(self, points: list[_Point], way_in: Ends, way_out: Ends) -> list[Journey]:
        berths = self.placer.berths

        def options(point: _Point, lenient: bool) -> dict[Call, float]:
            calls = berths.calls(point.station, point.track, stop=point.stop, passenger=self.passenger)
            found = dict.fromkeys(map(berths.doubtful, calls) if point.doubtful else calls, 0.0)
            if lenient and point.track:
                others = berths.calls(point.station, "", stop=point.stop, passenger=self.passenger)
                found |= {berths.doubtful(call): _OTHER_TRACK for call in others if call.track != point.track}
            return found

        for lenient in (False, True):
            journeys = self.placer.journeys([options(point, lenient) for point in points], way_in, way_out)
            whole = (journeys[0].visits[0].leg or not way_in) and (journeys[0].way_out or not way_out)
            if whole and len(journeys) == 1:
                break
        return journeys

    def _report_gaps(
        self, points: list[_Point], journeys: list[Journey], way_in: Ends, way_out: Ends
    ) -> None:
        def gap(between: str, station: Station) -> None:
            self._find(
                "no_path", f"No path leads {between}, so that part of the run is not checked.", station
            )

        if way_in is not None and not journeys[0].visits[0].leg:
            gap(f"into {points[0].station.name} from where the train comes", points[0].station)
        if way_out is not None and not journeys[-1].way_out:
            gap(f"out of {points[-1].station.name} to where the train goes", points[-1].station)
        for journey in journeys[1:]:
            origin, target = points[journey.first - 1].station, points[journey.first].station
            gap(f"from {origin.name} to {target.name} without reversing on the way", target)
        visits = (visit for journey in journeys for visit in journey.visits)
        for point, visit in zip(points, visits, strict=True):
            name = point.station.name
            if visit.arrival.doubtful and not point.doubtful:
                said = f"No path takes the train over track {point.track} of {name}."
                self._find("no_path", f"{said} Its routes there are not checked.", point.station)
            elif not (point.track or point.doubtful) and len(self.placer.berths.names(point.station)) > 1:
                self.plan.assumptions.add(
                    f"Where no track is given at {name}, track {visit.arrival.track} is chosen."
                )

    def _add_trips(self, points: list[_Point], journey: Journey) -> None:
        """A trip for each direction in which the train runs."""
        legs = [leg for leg in (*(visit.leg for visit in journey.visits), journey.way_out) if leg]
        regional = all(self.placer.top_speed_kmh(leg) <= REGIONAL_KMH for leg in legs)
        typing = self.placer.fleet.type_of(self.label, self.number, regional=regional)
        self.plan.assumptions.update(filter(None, [typing.assumption]))
        parts: list[list[tuple[_Point, Visit]]] = [[]]
        for point, visit in zip(points, journey.visits, strict=True):
            parts[-1].append((point, visit))
            if visit.departure is not visit.arrival:
                parts.append([(point, Visit(None, visit.departure, visit.departure))])
                self.plan.assumptions.add(
                    "A train that reverses leaves from the stopping point of its new direction."
                )
        for part in parts:
            calls = tuple(visit.arrival for _, visit in part)
            way_out = journey.way_out if part is parts[-1] else None
            trip = Trip(typing.train, calls, (*(visit.leg for _, visit in part), way_out), self.vco)
            trip = self._able_to_run(trip, typing.name)
            arrivals, departures = [p.arrival_row for p, _ in part], [p.departure_row for p, _ in part]
            halts = [
                (leg, row, station.id)
                for leg in range(1, len(part))
                for row in range(departures[leg - 1] + 1, arrivals[leg])
                if (station := self.stations[row])
            ]
            terminates = departures[-1] == len(self.rows) - 1
            self.plan.trips.append(
                PlannedTrip(trip, typing.name, arrivals, departures, halts, not arrivals[0], terminates)
            )
            self._report_calls(trip)

    def _able_to_run(self, trip: Trip, kind: str) -> Trip:
        """A train that would stall still takes up the line, so a slow one is checked in its place."""
        train, layout = trip.train, self.placer.layout
        if train.acceleration_ms2:
            return trip
        course = trip.course(layout)
        try:
            _ = course.run
        except StallError as stall:
            way, along_m = locate(course.steps, stall.at_m)
            km = layout.km(way, along_m)
            where = f"at km {km:.3f}" if km is not None else f"{layout.along(way, along_m):.0f} m along it"
            said = (
                f"Type {kind} stalls on track {way.track} {where}, on {stall.gradient_permille:g} ‰. "
                f"It is checked as if it accelerated at {_STALLED_MS2:g} m/s²."
            )
            self._find("stalls", said)
            return replace(
                trip,
                train=replace(
                    train,
                    acceleration_ms2=_STALLED_MS2,
                    tractive_effort_kmh_n=(),
                    mass_t=None,
                    rotating_mass_factor=None,
                    resistance_n=None,
                ),
            )
        return trip

    def _report_calls(self, trip: Trip) -> None:
        for call in trip.calls:
            if call.assumption and not call.doubtful:
                self.plan.assumptions.add(call.assumption)
            if (said := too_long(trip.train, call)) and not call.doubtful:
                self._find("train_too_long", said, call.station)
        layout = self.placer.layout
        doubted = {call.station.id for call in trip.calls if call.doubtful}
        for switch in (one for leg in trip.legs if leg for one in leg.thrown_by_hand):
            if switch.station not in doubted:
                said = (
                    f"Spring switch {switch.id} lies {switch.normal}, but the train takes its other leg. "
                    "It must be thrown by hand, and the time for that is not counted."
                )
                self._find("against_spring_switch", said, layout.stations.get(switch.station or ""))


def with_tracks(rows: tuple[Row, ...], locations: Locations, tracks: Mapping[str, str]) -> tuple[Row, ...]:
    """The rows with another track at some stations, given by id."""
    stations = (locations.station(row.location) for row in rows)
    return tuple(
        row._replace(track=tracks[station.id]) if station and station.id in tracks else row
        for row, station in zip(rows, stations, strict=True)
    )
