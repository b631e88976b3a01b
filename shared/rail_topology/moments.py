"""Places on a course as moments of one movement, and how much of the course those depend on."""

from bisect import bisect_left, bisect_right

from rail_topology.claims import Moment
from rail_topology.course import NEAR_M, Course
from rail_topology.method import Method


class Moments:
    """For the movement that leads to call `leg`. All that was asked lies between `from_m` and `to_m`."""

    def __init__(self, course: Course, leg: int, method: Method) -> None:
        self.course, self.leg, self.method = course, leg, method
        self.places, self.length_m = course.places, course.train.length_m
        self.origin_m = self.places[min(leg, len(self.places) - 1)]
        self.from_m, self.to_m = self.places[max(leg - 1, 0)], self.origin_m

    def depends_on(self, place: float) -> None:
        self.from_m, self.to_m = min(self.from_m, place), max(self.to_m, place)

    def moment(self, place: float, station: str | None, *, leaving: bool = False) -> Moment:
        """When the front is at `place`. Near its own station, that is by the fastest run."""
        course, places = self.course, self.places
        self.from_m, self.to_m = min(self.from_m, place), max(self.to_m, place)
        after = bisect_right(places, place + NEAR_M) if leaving else bisect_left(places, place - NEAR_M)
        before = after - 1
        if after == len(places) or before < 0:
            arriving, exact = before < 0, True
        elif station in (course.calls[before].station.id, course.calls[after].station.id):
            arriving, exact = station == course.calls[after].station.id, True
        else:
            arriving, exact = after <= self.leg, False
        call = after if arriving else before
        offset_s = course.run.time_at(place) - course.call_times[call]
        if abs(place - places[call]) <= NEAR_M:
            offset_s = 0.0
        return Moment(call - self.leg, not arriving, offset_s, exact)

    def stands_between(self, from_m: float, to_m: float) -> bool:
        """The train stands at a station, or starts or ends, with its front in this stretch."""
        course = self.course
        within = range(bisect_right(self.places, from_m + NEAR_M), bisect_left(self.places, to_m - NEAR_M))
        return any(self.waits_at(call) for call in within if course.calls[call].stop)

    def waits_at(self, call: int) -> bool:
        course = self.course
        terminal = (call == 0 and course.starts) or (call == len(self.places) - 1 and course.ends)
        return course.calls[call].stop and (terminal or course.calls[call].station.kind == "station")

    def method_of(self, station: str | None) -> Method:
        return self.method.at(self.course.layout.stations.get(station or ""))

    def release_s(self, station: str | None) -> float:
        found = self.course.layout.stations.get(station or "")
        return self.method.at(found).release_s(remote_controlled=bool(found and found.remote_controlled))
