"""Places on a course as moments of one movement, and how much of the course those depend on."""

from bisect import bisect_left, bisect_right

from rail_topology.claims import Moment, Release, any_between
from rail_topology.course import Course
from rail_topology.method import Method
from rail_topology.path_parts import NEAR_M


class Moments:
    """For the movement that leads to call `leg`. All that was asked lies between `from_m` and `to_m`."""

    def __init__(self, course: Course, leg: int, method: Method) -> None:
        self.course, self.leg, self.method = course, leg, method
        self.places, self.length_m = course.places, course.train.length_m
        self.run, self.call_times, self._stations = course.run, course.call_times, course.station_ids
        self.origin_m = self.places[min(leg, len(self.places) - 1)]
        self.from_m, self.to_m = self.places[max(leg - 1, 0)], self.origin_m

    def depends_on(self, place: float) -> None:
        if place < self.from_m:
            self.from_m = place
        elif place > self.to_m:
            self.to_m = place

    def moment(self, place: float, station: str | None, *, leaving: bool = False) -> Moment:
        """When the front is at `place`. Near its own station, that is by the fastest run."""
        call, departure, offset_s, exact, _ = self.release(place, station, 0.0, leaving)
        return Moment(call, departure, offset_s, exact)

    def release(self, place: float, station: str | None, release_s: float, leaving: bool = False) -> Release:
        """The same moment, as the start of a release."""
        places, stations = self.places, self._stations
        self.depends_on(place)
        call = bisect_right(places, place + NEAR_M) if leaving else bisect_left(places, place - NEAR_M)
        if call == len(places) or not call:
            departure, exact = call > 0, True
        elif station == stations[call]:
            departure, exact = False, True
        elif station == stations[call - 1]:
            departure, exact = True, True
        else:
            departure, exact = call > self.leg, False
        if departure:
            call -= 1
        there = -NEAR_M <= place - places[call] <= NEAR_M
        offset_s = 0.0 if there else self.run.time_at(place) - self.call_times[call]
        return call - self.leg, departure, offset_s, exact, release_s

    def stands_between(self, from_m: float, to_m: float) -> bool:
        """The train stands at a station, or starts or ends, with its front in this stretch."""
        return any_between(self.course.waits, from_m, to_m)

    def method_of(self, station: str | None) -> Method:
        return self.method.at(self.course.layout.stations.get(station or ""))

    def release_s(self, station: str | None) -> float:
        found = self.course.layout.stations.get(station or "")
        return self.method.at(found).release_s(remote_controlled=bool(found and found.remote_controlled))
