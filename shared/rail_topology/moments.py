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
        if place < self.from_m:
            self.from_m = place
        elif place > self.to_m:
            self.to_m = place

    def moment(self, place: float, station: str | None, *, leaving: bool = False) -> Moment:
        """When the front is at `place`. Near its own station, that is by the fastest run."""
        course, places = self.course, self.places
        self.depends_on(place)
        after = bisect_right(places, place + NEAR_M) if leaving else bisect_left(places, place - NEAR_M)
        if after == len(places) or not after:
            arriving, exact = not after, True
        elif station == course.calls[after].station.id:
            arriving, exact = True, True
        elif station == course.calls[after - 1].station.id:
            arriving, exact = False, True
        else:
            arriving, exact = after <= self.leg, False
        call = after if arriving else after - 1
        there = -NEAR_M <= place - places[call] <= NEAR_M
        offset_s = 0.0 if there else course.run.time_at(place) - course.call_times[call]
        return Moment(call - self.leg, not arriving, offset_s, exact)

    def stands_between(self, from_m: float, to_m: float) -> bool:
        """The train stands at a station, or starts or ends, with its front in this stretch."""
        waits = self.course.waits
        return bisect_right(waits, from_m + NEAR_M) < bisect_left(waits, to_m - NEAR_M)

    def method_of(self, station: str | None) -> Method:
        return self.method.at(self.course.layout.stations.get(station or ""))

    def release_s(self, station: str | None) -> float:
        found = self.course.layout.stations.get(station or "")
        return self.method.at(found).release_s(remote_controlled=bool(found and found.remote_controlled))
