"""The claims that keep opposing trains apart, and those of blocks and stations that staff work."""

from collections.abc import Iterator
from dataclasses import replace

from rail_topology.claims import Claim, Moment, RouteClaims, Setting
from rail_topology.course import Course
from rail_topology.crossing_intervals import at_station, worked_by_staff
from rail_topology.layout import Layout, with_origins
from rail_topology.moments import Moments
from rail_topology.path_parts import NEAR_M
from rail_topology.routes import Route
from rail_topology.sections import Heading, blocks, headings, side_in_station
from rail_topology.stays import Gate, Stay, stays
from rail_topology.zones import Zone

#: These rules hold whichever of a station's tracks the train takes.
ANY_TRACK = frozenset({"crossing_interval", "line_direction", "simultaneous_entries"})

_ARRIVES, _LEAVES = 1, -1


def line_claims(moments: Moments, index: int, setting: Setting) -> Iterator[Claim]:
    """A train that leaves a station takes the line's direction as far as the next one."""
    course = moments.course
    route = course.routes[index]
    if route.start and route.start.kind == "block" and index:
        return
    taken: dict[Heading, list[float]] = {}
    owners = {}
    for later in range(index, len(course.routes)):
        onward, start_m = course.routes[later], course.route_starts[later]
        inside = later > index and not (onward.start and onward.start.kind == "block")
        moments.depends_on(start_m + onward.length_m)
        for heading, from_m, to_m in _on_the_line(onward):
            if heading in taken or not (inside or to_m <= onward.station_to_m + NEAR_M):
                taken.setdefault(heading, [start_m + from_m, 0.0])[1] = start_m + to_m
                owners[heading] = onward.station if inside else None
        if inside:
            break
    for heading, station in owners.items():
        (section, side), (from_m, to_m) = heading, taken[heading]
        cleared = moments.moment(to_m + moments.length_m, station)
        where = (from_m - moments.origin_m, to_m - moments.origin_m)
        about = (("line", section), side, "line_direction", section)
        yield Claim(*about, "line", route.station, setting, cleared, moments.release_s(station), *where, side)


def _on_the_line(route: Route) -> list[tuple[Heading, float, float]]:
    """Its steps on line tracks, in metres from its start."""
    if Heading not in route.derived:
        known = headings(route.layout)
        route.derived[Heading] = [
            (known[step.way], origin + step.from_m, origin + step.to_m)
            for origin, step in with_origins(route.steps)
            if step.way in known
        ]
    return route.derived[Heading]


def _staffed(layout: Layout) -> tuple[set[str], set[str]]:
    """The stations with rules for their staff, and the tracks of those stations and of such blocks."""
    derived = layout.topology.derived
    if StaffClaims not in derived:
        stations = {
            one.id for one in layout.topology.stations if worked_by_staff(one) or not one.simultaneous_entries
        }
        tracks = {way.track for way, heading in headings(layout).items() if heading.section in blocks(layout)}
        tracks.update(track.id for track in layout.topology.tracks if track.station in stations)
        derived[StaffClaims] = (stations, tracks)
    return derived[StaffClaims]


def _staffed_stays(course: Course) -> dict[int, list[Stay]] | None:
    """By the routes on which they begin and end. None where the course meets no rule for staff."""
    if Stay not in course.derived:
        stations, tracks = _staffed(course.layout)
        for part in course.parts:
            if Stay not in part.derived:
                part.derived[Stay] = any(step.way.track in tracks for step in part.steps)
        found: dict[int, list[Stay]] | None = None
        if any(part.derived[Stay] for part in course.parts) or any(
            route.station in stations for route in course.routes
        ):
            found = {}
            for stay in stays(course):
                for route in {gate.route for gate in (stay.entry, stay.exit) if gate}:
                    found.setdefault(route, []).append(stay)
        course.derived[Stay] = found
    return course.derived[Stay]


class StaffClaims:
    """A meet is two claims on the place where a section joins a station.

    The train that arrives holds it until the staff have done their work, and the one that leaves needs it.
    """

    def __init__(self, moments: Moments) -> None:
        self._moments, self._course, self._method = moments, moments.course, moments.method
        self._blocks = blocks(self._course.layout)
        self._stays = _staffed_stays(self._course)

    def with_claims_of_staff(self, index: int, locked: RouteClaims) -> list[RouteClaims | Claim]:
        """A route's claims, its block released as the staff do it, and what they add in its station."""
        if self._stays is None:
            return [locked]
        parts: list[RouteClaims | Claim] = []
        parts += self._released_by_telephone(index, locked, self._stays.get(index + 1, [])) or [locked]
        for stay in self._stays.get(index, ()):
            if stay.entry and stay.entry.route == index:
                parts += self._arriving(stay, stay.entry, locked)
                parts += self._entering_alone(stay, stay.entry, locked.setting)
            if stay.exit and stay.exit.route == index:
                parts += self._leaving(stay, stay.exit, locked)
        return parts

    def _arrived(self, stay: Stay, gate: Gate) -> Moment:
        """It has stopped, or passes the exit signal. The station may be missing from its timetable."""
        moments = self._moments
        moments.depends_on(gate.at_m - 1.0)
        if gate.call is None:
            return moments.moment(self._course.route_end(gate.route), None)
        return moments.moment(moments.places[gate.call], stay.station.id)

    def _throat_cleared(self, stay: Stay, gate: Gate, locked: RouteClaims) -> Moment:
        """Its tail has left the switch next to the line."""
        moments = self._moments
        ends = (
            locked.start_m + need.to_m
            for need in locked.needs.each
            if isinstance(need.resource, Zone) and need.resource.junctions
        )
        place = min(ends, key=lambda to_m: abs(to_m - gate.at_m), default=gate.at_m)
        return moments.moment(place + moments.length_m, stay.station.id)

    def _claim(
        self, stay: Stay, gate: Gate, side: int, setting: Setting, cleared: Moment, release_s: float
    ) -> Claim:
        station, at_m = stay.station.id, gate.at_m - self._moments.origin_m
        rule = "crossing_interval" if side == _ARRIVES else "line_direction"
        about = (("crossing", station, gate.section), side, rule, gate.section)
        return Claim(*about, "station", station, setting, cleared, release_s, at_m, at_m)

    def _arriving(self, stay: Stay, gate: Gate, locked: RouteClaims) -> Iterator[Claim]:
        station, method, block = stay.station, self._method, self._blocks.get(gate.section)
        if worked_by_staff(station):
            interval = at_station(self._course.layout, station, method)
            cleared, release_s = self._arrived(stay, gate), interval.static_min * 60
            work = f"the static part of the crossing interval at {station.name}, {interval.static_min:g} min"
            note = " ".join(interval.assumptions)
        elif block == "telephone":
            cleared, release_s = self._arrived(stay, gate), method.train_end_check_s + method.telephone_s
            work = "checking the train's end, reporting it clear and offering the next"
            note = (
                f"{station.name} states no crossing interval. Its telephone block is taken to need "
                f"{release_s:g} s from an arrival before the opposite departure's route is set."
            )
        elif block == "automatic_post":
            cleared = self._throat_cleared(stay, gate, locked)
            release_s = self._moments.release_s(station.id) + method.line_consent_s
            work = "detecting and releasing, and getting the line's consent"
            note = f"Turning an automatic post's direction is taken to need {method.line_consent_s:g} s."
        else:
            return
        claim = self._claim(
            stay, gate, _ARRIVES, replace(locked.setting, note=note or None), cleared, release_s
        )
        claim.released_by = work
        yield claim

    def _leaving(self, stay: Stay, gate: Gate, locked: RouteClaims) -> Iterator[Claim]:
        station, course, moments, setting = stay.station, self._course, self._moments, locked.setting
        if worked_by_staff(station):
            passing = gate.call is None or not course.calls[gate.call].stop
            interval = at_station(course.layout, station, self._method, passing=passing)
            if gate.call is None:
                leaves = moments.moment(course.route_starts[gate.route], None)
            else:
                leaves = moments.moment(moments.places[gate.call], station.id, leaving=True)
            note = " ".join(interval.assumptions) or None
            setting = Setting(setting.route, leaves, interval.dynamic_min * 60, by_staff=True, note=note)
        elif gate.section not in self._blocks:
            return
        cleared = self._throat_cleared(stay, gate, locked)
        yield self._claim(stay, gate, _LEAVES, setting, cleared, moments.release_s(station.id))

    def _entering_alone(self, stay: Stay, gate: Gate, setting: Setting) -> Iterator[Claim]:
        station = stay.station
        if not station.simultaneous_entries:
            side = side_in_station(self._course.layout, station.id, stay.way)
            about = (("entry", station.id), side, "simultaneous_entries", station.id)
            release_s = self._moments.release_s(station.id)
            yield Claim(*about, "station", station.id, setting, self._arrived(stay, gate), release_s)

    def _released_by_telephone(
        self, index: int, locked: RouteClaims, next_stays: list[Stay]
    ) -> list[Claim] | None:
        """No track circuit frees such a block: someone sees the whole train, and says so."""
        course, method = self._course, self._method
        on_line = [row for row, need in enumerate(locked.needs.each) if need.area == "line"]
        heading = headings(course.layout).get(course.routes[index].steps[-1].way)
        if not on_line or not heading:
            return None
        self._moments.depends_on(course.route_end(min(index + 1, len(course.routes) - 1)))
        ahead = next((stay for stay in next_stays if stay.entry and stay.entry.route == index + 1), None)
        left = course.layout.stations.get(course.routes[index].station or "")
        from_d3, to_d3 = bool(left and left.regime == "D3"), bool(ahead and ahead.station.regime == "D3")
        stated = course.layout.tracks[course.routes[index].steps[-1].way.track].block
        if self._blocks.get(heading.section) != "telephone" and (stated or not (from_d3 or to_d3)):
            return None
        claims = locked.claims
        claim = claims[on_line[-1]]
        if ahead and ahead.entry and not claim.standing:
            claim.cleared = self._arrived(ahead, ahead.entry)
        claim.rule = "telephone_block"
        claim.release_s = method.d3_report_s if to_d3 else method.train_end_check_s + method.telephone_s
        claim.release_s += method.d3_permission_s * from_d3
        claim.released_by = "reporting the line clear" + ", and asking to follow" * from_d3
        note = (
            "A telephone block is taken to be free {:g} s after a train has arrived, or {:g} s after its "
            "arrival in a D3 station. To follow from a D3 station takes {:g} s more."
        )
        times = (method.train_end_check_s + method.telephone_s, method.d3_report_s, method.d3_permission_s)
        claim.setting = replace(claim.setting, note=note.format(*times))
        return claims
