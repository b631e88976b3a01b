"""Blocking times: what a train claims on its way to a call, and from when to when.

Single intervals and the timetable check both read these claims, so they cannot disagree.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from rail_topology.berths import Berths
from rail_topology.claims import Claim, Moment, Movement, Release, RouteClaims, Setting, spelled_out
from rail_topology.course import Announcement, Course
from rail_topology.exclusions import ALONE
from rail_topology.layout import path_length
from rail_topology.method import Method
from rail_topology.model import Signal
from rail_topology.moments import Moments
from rail_topology.path_parts import NEAR_M
from rail_topology.route_needs import needs
from rail_topology.single_track import ANY_TRACK, StaffClaims, line_claims

#: A train that stops at a halt this near a signal has braked for it anyway, and sees it when it leaves.
_IN_SIGHT_M = 200.0
#: A train runs as fast as it can to the end of its exit route, but no further than this beyond the station.
_NEAR_STATION_M = 1000.0


def movement(course: Course, leg: int, method: Method, berths: Berths) -> Movement:
    """The movement that leads to call `leg`; one past the last call is the way out."""
    return _Blocking(course, leg, method).movement(berths)


class _Blocking(Moments):
    def movement(self, berths: Berths) -> Movement:
        course, leg = self.course, self.leg
        claims: list[RouteClaims | Claim] = (
            list(self._standing_claims()) if leg == 0 and course.starts else []
        )
        settings = {index: self._setting(index) for index in course.routes_into(leg)}
        staff = StaffClaims(self)
        for index, setting in settings.items():
            locked = self._route_claims(index, setting)
            claims += staff.with_claims_of_staff(index, locked)
            claims += line_claims(self, index, setting)
        claims += self._platform_claims(settings)
        near = course.calls[
            max(bisect_left(self.places, self.from_m) - 1, 0) : bisect_right(self.places, self.to_m) + 1
        ]
        if doubted := {call.station.id for call in near if call.doubtful}:
            claims = [
                claim
                for claim in spelled_out(claims)
                if claim.area == "line" or claim.station not in doubted or claim.rule in ANY_TRACK
            ]
        between = 0 < leg < len(self.places)
        run_s = course.call_times[leg] - course.call_times[leg - 1] if between else 0.0
        slack = self._slack_stretch(settings, run_s) if between else (0.0, 0.0)
        halts = dict(self._halts(berths)) if between and berths.halt_points else {}
        return Movement(claims, run_s, *slack, halts, self.from_m, self.to_m)

    # Setting a route

    def _setting(self, index: int) -> Setting:
        course = self.course
        route = course.routes[index]
        method = self.method_of(route.station)
        visit = self._visit(index)
        announcement = self._announcement(index, visit)
        self.from_m = min(self.from_m, announcement.looked_back_to_m)
        stop = self._standing_for(index, announcement)
        standing = stop is not None
        if stop is not None:
            needed = Moment(stop - self.leg, True, 0.0)
            lead_s = method.dispatch_s(passenger=course.train.passenger)
        else:
            needed, lead_s = self.moment(announcement.at_m, route.station, leaving=True), method.sighting_s
        stated = route.override.switches_thrown if route.override else None
        fixed_s = method.setting_s(stated or 0, vco=route.vco) + route.signal_delay_s
        until = index + 1
        while until < visit.stop and not self._stands_in(until - 1):
            until += 1
        trail = tuple(course.routes[visit.start : until])
        switch_s = method.switch_s if stated is None else 0.0
        seen = None if standing else announcement
        return Setting(route, needed, lead_s, fixed_s, switch_s, seen, trail, note=self._unsignalled(index))

    def _unsignalled(self, index: int) -> str | None:
        route = self.course.routes[index]
        if route.start or not index or not route.station:
            return None
        name = self.course.layout.stations[route.station].name
        return f"Where {name} has no entry or exit signal, trains are taken to wait clear of its switches."

    def _has_flank_protection(self, index: int) -> bool:
        """It comes from an interlocking, which a D3 station and a route with no signal do not have."""
        route = self.course.routes[index]
        station = self.course.layout.stations.get(route.station or "")
        return bool(route.start or not index) and not (station and station.regime == "D3")

    def _standing_for(self, index: int, announcement: Announcement) -> int | None:
        """The stop from which the train needs this route only to leave, not while it approaches."""
        course = self.course
        start_m, station = course.route_starts[index], course.routes[index].station
        approach_m = course.route_starts[max(index - 1, 0)]
        self.from_m = min(self.from_m, approach_m, start_m - _IN_SIGHT_M)
        for call in range(bisect_right(self.places, start_m + NEAR_M) - 1, -1, -1):
            place = self.places[call] + NEAR_M
            own_signal = place >= approach_m and course.calls[call].station.id == station
            if course.waits_at(call) and (own_signal or place >= announcement.at_m):
                return call
            if course.calls[call].stop and start_m - place <= _IN_SIGHT_M:
                return call
            if place < min(approach_m, announcement.at_m, start_m - _IN_SIGHT_M):
                break
        return None

    def _stands_in(self, index: int) -> bool:
        return self.stands_between(self.course.route_starts[index], self.course.route_end(index) + 2 * NEAR_M)

    def _visit(self, index: int) -> range:
        """The routes that the train takes one after another in the same station."""
        course, first, last = self.course, index, index
        routes, station = course.routes, course.routes[index].station
        while station and first and routes[first - 1].station == station:
            first -= 1
        while station and last + 1 < len(routes) and routes[last + 1].station == station:
            last += 1
        self.from_m = min(self.from_m, course.route_starts[first])
        self.to_m = max(self.to_m, course.route_end(last))
        return range(first, last + 1)

    def _announcement(self, index: int, visit: range) -> Announcement:
        course = self.course
        if self.method.passage == "whole":
            call = bisect_right(self.places, course.route_starts[index] + NEAR_M) - 1
            if call >= 0 and not course.calls[call].stop:
                admitting = course.route_at(self.places[call] - NEAR_M)
                index = admitting if admitting in visit else index
        return course.announcement(index, self.method)

    # Claims

    def _route_claims(self, index: int, setting: Setting) -> RouteClaims:
        route, start_m = self.course.routes[index], self.course.route_starts[index]
        station, length_m, release_s = route.station, self.length_m, self.release_s(route.station)
        needed = needs(route, flank_protected=self._has_flank_protection(index))
        releases = []
        for to_m, timed_by, until_stopped in needed.releases:
            gone_m = start_m + to_m + length_m
            timed = self._end_by_timer(index, gone_m, release_s) if until_stopped else None
            releases.append(timed or self.release(gone_m, timed_by, release_s))
        ahead_m = start_m - self.origin_m
        return RouteClaims(setting, needed, releases, station, ahead_m, start_m, self.course.waits, length_m)

    def _end_by_timer(self, index: int, gone_m: float, release_s: float) -> Release | None:
        """The threat ends when the time to stop has run, unless the train has left the track by then."""
        course = self.course
        route = course.routes[index]
        entered_m = course.route_starts[index] + route.destination_from_m
        timer_s = self.method.time_to_stop_s(route.stop_timer_length_m)
        self.depends_on(gone_m)
        stops = bisect_left(course.stops, entered_m) < bisect_right(course.stops, gone_m)
        if stops or timer_s < self.run.time_at(gone_m) - self.run.time_at(entered_m) + release_s:
            call, departure, offset_s, _, _ = self.release(entered_m, route.station, 0.0)
            return call, departure, offset_s + timer_s, True, 0.0
        return None

    def _standing_claims(self) -> Iterator[Claim]:
        """The zones under a train that starts here."""
        course = self.course
        station = course.calls[0].station
        there = Setting(None, Moment(0, False, 0.0))
        tail_m = path_length(course.under_train)
        for from_m, to_m, zone in course.layout.zones.along(course.under_train):
            cleared = self.moment(max(to_m - tail_m + self.length_m, 0.0), station.id, leaving=True)
            about = (zone, ALONE, "overlap", zone.id)
            where = (from_m - tail_m, to_m - tail_m)
            yield Claim(
                *about, "station", station.id, there, cleared, self.release_s(station.id), *where, 0, True
            )

    def _platform_claims(self, settings: dict[int, Setting]) -> Iterator[Claim]:
        """No train passes on the nearer track while passengers use the farther one."""
        course, leg = self.course, self.leg
        if leg == len(self.places):
            return
        call = course.calls[leg]
        station = call.station.id
        for nearer, farther in call.station.platform_conflicts:
            resource = ("platform", station, nearer, farther)
            if call.stop and call.track == farther and course.train.passenger:
                there = Setting(None, Moment(0, False, 0.0))
                yield Claim(
                    resource, 1, "platform", nearer, "station", station, there, Moment(0, True, 0.0), 0.0
                )
            elif not call.stop and call.track == nearer and settings:
                cleared = self.moment(self.places[leg] + self.length_m, station)
                yield Claim(
                    resource,
                    -1,
                    "platform",
                    nearer,
                    "station",
                    station,
                    settings[max(settings)],
                    cleared,
                    0.0,
                )

    # Slack

    def _slack_stretch(self, settings: dict[int, Setting], run_s: float) -> tuple[float, float]:
        course, leg = self.course, self.leg
        left, ahead = course.calls[leg - 1].station.id, course.calls[leg].station.id
        from_m, to_m = self.places[leg - 1], self.places[leg]
        for index, setting in settings.items():
            route = course.routes[index]
            if route.station == left:
                to_block = isinstance(route.end, Signal) and route.end.kind == "block"
                near_m = min(route.station_to_m + _NEAR_STATION_M * to_block, route.length_m)
                from_m = max(from_m, course.route_starts[index] + near_m + self.length_m)
            elif route.station == ahead:
                to_m = min(to_m, setting.announcement.at_m if setting.announcement else 0.0)
        if from_m >= to_m:
            return 0.0, run_s
        start_s = course.call_times[leg - 1]
        return course.run.time_at(from_m) - start_s, course.run.time_at(to_m) - start_s

    def _halts(self, berths: Berths) -> Iterator[tuple[str, float]]:
        course, from_m, to_m = self.course, self.places[self.leg - 1], self.places[self.leg]
        for index in range(course.route_at(from_m), course.route_at(to_m) + 1):
            for at_m, halt in berths.halts_on(course.routes[index]):
                place = course.route_starts[index] + at_m
                if from_m < place < to_m:
                    yield halt, course.run.time_at(place) - course.call_times[self.leg - 1]
