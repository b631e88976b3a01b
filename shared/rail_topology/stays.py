"""A train's way through each station of its course, whether or not its timetable names the station."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from rail_topology.course import Course
from rail_topology.layout import Way, with_origins
from rail_topology.model import Station
from rail_topology.path_parts import NEAR_M
from rail_topology.sections import Heading, headings, in_a_throat


class Gate(NamedTuple):
    """Where a train passes between a line section and a station."""

    section: str
    at_m: float
    route: int  # the course's route that takes it through
    call: int | None  # its first call in the station on the way in, its last on the way out


class Stay(NamedTuple):
    station: Station
    way: Way  # the first of the station's running tracks that it takes
    entry: Gate | None  # None where the train starts here
    exit: Gate | None


def stays(course: Course) -> Iterator[Stay]:
    layout, lines = course.layout, headings(course.layout)
    came: tuple[Heading, float] | None = None
    inside: tuple[Station, Way, float] | None = None
    for origin, step in with_origins(course.steps):
        track = layout.tracks[step.way.track]
        if step.way in lines and not in_a_throat(layout, track.id):
            if inside:
                yield _stay(course, *inside, came, (lines[step.way], origin + step.from_m))
            came, inside = (lines[step.way], origin + step.to_m), None
        elif not inside and track.station and track.kind == "running":
            inside = (layout.stations[track.station], step.way, origin + step.from_m)
    if inside:
        yield _stay(course, *inside, came, None)


def _stay(
    course: Course,
    station: Station,
    way: Way,
    track_m: float,
    came: tuple[Heading, float] | None,
    goes: tuple[Heading, float] | None,
) -> Stay:
    from_m, to_m = came[1] if came else 0.0, goes[1] if goes else course.length_m
    within = range(bisect_left(course.places, from_m - NEAR_M), bisect_right(course.places, to_m + NEAR_M))
    calls = [index for index in within if course.calls[index].station is station]
    entry = leaving = None
    if came:
        route = course.route_at(track_m + NEAR_M)
        while (
            route and course.route_starts[route] > from_m and course.routes[route - 1].station == station.id
        ):
            route -= 1
        entry = Gate(came[0].section, from_m, route, calls[0] if calls else None)
    if goes and not (course.ends and course.places[-1] <= to_m):
        leaving = Gate(goes[0].section, to_m, course.route_at(to_m + NEAR_M), calls[-1] if calls else None)
    return Stay(station, way, entry, leaving)
