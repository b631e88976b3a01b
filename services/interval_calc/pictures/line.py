"""The line that a time-distance diagram runs along, and where each trip lies on it."""

from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from rail_topology.berths import Call
from rail_topology.course import Course
from rail_topology.errors import InputError
from rail_topology.layout import Layout, Way, with_origins
from rail_topology.model import Station
from rail_topology.occupation import Occupation
from rail_topology.paths import locate, reversed_ways, weight
from rail_topology.placing import Placer

#: A line is followed this far beyond the trip that it starts from.
_ONWARD_M = 100_000.0
#: Tracks this near the line, along the rails, get a place on it.
_BESIDE_M = 15_000.0


class Point(NamedTuple):
    at_m: float
    station: Station
    km: float | None


class Stretch(NamedTuple):
    """A part of a trip's course that runs along the line."""

    calls: range
    places: list[float]  # along the course, rising; the first and the last bound it
    on_line: list[float]

    def at(self, place: float) -> float:
        return float(np.interp(place, self.places, self.on_line))

    @property
    def down(self) -> bool:
        return self.on_line[-1] > self.on_line[0]


class Line:
    """Metres along a path. Parallel tracks share its measure, so a block lies at one place for all trains."""

    def __init__(self, placer: Placer, ways: Sequence[Way]) -> None:
        self._layout = layout = placer.layout
        if sum(_km_gained(layout, way) for way in ways) < 0:
            ways = reversed_ways(ways)
        self._tracks = {way.track for way in ways}
        self.length_m = sum(map(layout.length, ways))
        self._entered = _entries(layout, ways)
        self.points = sorted(self._points(placer, ways), key=lambda point: point.at_m)
        self.at_station = {point.station.id: point.at_m for point in self.points}

    def _at(self, way: Way, along_m: float) -> float | None:
        if way in self._entered:
            return self._entered[way] + along_m
        if way.reverse in self._entered:
            return self._entered[way.reverse] + self._layout.length(way) - along_m
        return None

    def _points(self, placer: Placer, ways: Sequence[Way]) -> Iterator[Point]:
        layout, berths = self._layout, placer.berths
        halts = berths.halt_points
        names = [layout.tracks[way.track].station for way in ways]
        names += [halt for way in ways for one in (way, way.reverse) for _, halt in halts.get(one, ())]
        for name in dict.fromkeys(filter(None, names)):
            station = layout.stations[name]
            calls = berths.calls(station, "", stop=True, passenger=True)
            calls = [call for call in calls if call.platform] or calls
            sides = [
                [
                    at
                    for call in calls
                    if (call.way in self._entered) == down and (at := self._of(call)) is not None
                ]
                for down in (True, False)
            ]
            if middles := [median(side) for side in sides if side]:
                at_m = sum(middles) / len(middles)
                way = next((way for way in reversed(ways) if self._entered[way] <= at_m), ways[0])
                yield Point(at_m, station, layout.km(way, at_m - self._entered[way]))

    def _of(self, call: Call) -> float | None:
        return self._at(call.way, call.at_m)

    def beside(self, course: Course, place: float) -> float | None:
        """Where a place of a course lies, if its track is on the line or near it."""
        return (
            self._at(*locate(course.steps, min(max(place, 0.0), course.length_m))) if course.steps else None
        )

    def stretches(self, course: Course) -> Iterator[Stretch]:
        """A trip that leaves the line and comes back, or goes round a ring, has several."""
        runs: list[list[tuple[int, float]]] = []
        for index, call in enumerate(course.calls):
            if call.station.id in self.at_station:
                at_m = self._of(call)
                at_m = self.at_station[call.station.id] if at_m is None else at_m
                if not runs or not self._follows(course, runs[-1], index, at_m):
                    runs.append([])
                runs[-1].append((index, at_m))
        for run in runs:
            (first, start_m), (last, end_m) = run[0], run[-1]
            down = end_m > start_m if last > first else course.calls[first].way in self._entered
            sign = 1 if down else -1
            before_m, after_m = self._reach(course, first, -1), self._reach(course, last, 1)
            places = [course.places[index] for index, _ in run]
            yield Stretch(
                range(first, last + 1),
                [places[0] - before_m, *places, places[-1] + after_m],
                [start_m - sign * before_m, *(at_m for _, at_m in run), end_m + sign * after_m],
            )

    def _follows(self, course: Course, run: list[tuple[int, float]], index: int, at_m: float) -> bool:
        last, last_m = run[-1]
        run_m, gained_m, way = (
            course.places[index] - course.places[last],
            at_m - last_m,
            course.calls[last].way,
        )
        wrong_way = (way.reverse if gained_m > 0 else way) in self._entered
        return not wrong_way and abs(abs(gained_m) - run_m) <= 1000 + 0.3 * run_m

    def _reach(self, course: Course, call: int, onward: int) -> float:
        """How far before or after a call the course keeps to the line."""
        place, reach_m = course.places[call], float(course.train.length_m)
        call_m = self._of(course.calls[call])
        if call_m is None:
            return reach_m
        sign = 1 if course.calls[call].way in self._entered else -1
        # Past the last station, a train that leaves the topology may do so on the other line track.
        leaving = not 0 <= call + onward < len(course.calls)
        ahead = {
            point.station.id
            for point in self.points
            if point.station.kind == "station" and (point.at_m - call_m) * sign * onward > 0
        } - {course.calls[call].station.id}
        for origin, step in list(with_origins(course.steps))[::onward]:
            along_m = step.to_m if onward > 0 else step.from_m
            at_m, run_m = self._at(step.way, along_m), origin + along_m - place
            if at_m is None or abs(at_m - call_m - sign * run_m) > 500:
                continue
            track = self._layout.tracks[step.way.track]
            ahead.discard(track.station or "")
            if track.id in self._tracks or track.station in self.at_station or (leaving and not ahead):
                reach_m = max(reach_m, onward * run_m)
        return reach_m


def line_of(
    occupation: Occupation, stations: Sequence[Station], near: tuple[int, float] | None = None
) -> Line:
    """Through the stations; else along a trip, near a place of its course; else where most trains call."""
    placer, layout = occupation.placer, occupation.placer.layout
    if stations:
        ways = _each_once(_through(placer, stations), 0)
    elif occupation.trips:
        trip, place = near or (_busiest_trip(occupation), 0.0)
        course = occupation.course(trip)
        # The last route of a train that ends may lead into a trap.
        end_m = course.places[-1] if course.ends else course.length_m
        starts = [(origin + step.from_m, step.way) for origin, step in with_origins(course.steps)]
        starts = [row for row in starts if row[0] < end_m] or [(0.0, course.calls[0].way)]
        ways = _each_once([way for _, way in starts], max(sum(at_m < place for at_m, _ in starts) - 1, 0))
    else:
        ways = [Way(max(layout.topology.tracks, key=lambda track: track.length_m).id, True)]
    return Line(placer, reversed_ways(_extended(layout, reversed_ways(_extended(layout, ways)))))


def _busiest_trip(occupation: Occupation) -> int:
    calls = Counter(call.station.id for one in occupation.trips for call in one.planned.trip.calls)
    served = ({call.station.id for call in one.planned.trip.calls} for one in occupation.trips)
    scores = [sum(calls[name] for name in names) for names in served]
    return scores.index(max(scores))


def _each_once(ways: list[Way], middle: int) -> list[Way]:
    """Out from one of them, until the path comes round to a track again."""
    seen: set[str] = set()
    sides: list[list[Way]] = [[], []]
    for side, onward in zip(sides, (ways[middle:], ways[:middle][::-1]), strict=True):
        for way in onward:
            if way.track in seen:
                break
            seen.add(way.track)
            side.append(way)
    return sides[1][::-1] + sides[0]


def _through(placer: Placer, stations: Sequence[Station]) -> list[Way]:
    paths: dict[Way, tuple[float, list[Way]]] = {}
    for index, station in enumerate(stations):
        calls = placer.berths.calls(station, "", stop=True, passenger=True)
        goals = sorted({way for call in calls for way in (call.way, call.way.reverse)})
        if index:
            reached = _cheapest(placer.layout, {way: cost for way, (cost, _) in paths.items()})
            trails = [_trail(reached, goal) for goal in goals if goal in reached]
            paths = {way[-1]: (reached[way[-1]][0], paths[way[0]][1] + way[1:]) for way in trails}
        else:
            paths = {goal: (0.0, [goal]) for goal in goals}
        if not paths:
            why = f"no path leads here from {stations[index - 1].name} without reversing"
            raise InputError.at(f"/picture/stations/{index}", why if goals else "has no place on any track")
    return min(paths.values())[1]


def _extended(layout: Layout, ways: list[Way]) -> list[Way]:
    """On to the furthest place that the plainest path reaches."""
    reached = _cheapest(layout, {ways[-1]: 0.0}, {way.track for way in ways}, _ONWARD_M)
    metres: dict[Way | None, float] = {None: 0.0}
    for way, (_, before) in reached.items():
        metres[way] = metres[before] + layout.length(way)
    return ways + _trail(reached, max(reached, key=metres.__getitem__))[1:]


Reached = dict[Way, tuple[float, Way | None]]


def _cheapest(
    layout: Layout, starts: dict[Way, float], barred: set[str] | None = None, most: float = np.inf
) -> Reached:
    """Each way in the order reached, with its cost and the way before. With `barred`, each track once."""
    waiting = sorted((cost, way, way) for way, cost in starts.items())
    reached: Reached = {}
    while waiting:
        cost, way, before = heappop(waiting)
        if way in reached or cost > most or (barred and way.reverse in reached):
            continue
        reached[way] = (cost, None if before == way else before)
        for turn in layout.turns(way):
            if not barred or turn.way.track not in barred:
                more = layout.length(turn.way) * weight(layout, turn.way) + 200 * bool(turn.speed_kmh)
                heappush(waiting, (cost + more, turn.way, way))
    return reached


def _trail(reached: Reached, last: Way) -> list[Way]:
    ways = [last]
    while before := reached[ways[-1]][1]:
        ways.append(before)
    return ways[::-1]


def _entries(layout: Layout, ways: Iterable[Way]) -> dict[Way, float]:
    """Where each way that runs down the line is entered."""
    ways = list(ways)
    entered = {ways[0]: 0.0}
    for way, onward in pairwise(ways):
        entered[onward] = entered[way] + layout.length(way)
    waiting = deque((way, 0.0) for way in ways)
    while waiting:
        way, away_m = waiting.popleft()
        beside = [(turn.way, entered[way] + layout.length(way)) for turn in layout.turns(way)]
        beside += [(t.way.reverse, entered[way] - layout.length(t.way)) for t in layout.turns(way.reverse)]
        for other, at_m in beside:
            if other not in entered and other.reverse not in entered and away_m < _BESIDE_M:
                entered[other] = at_m
                waiting.append((other, away_m + layout.length(other)))
    return entered


def _km_gained(layout: Layout, way: Way) -> float:
    start, end = layout.km(way, 0.0), layout.km(way, layout.length(way))
    return 0.0 if start is None or end is None else end - start
