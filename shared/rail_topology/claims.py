"""The terms of the blocking-time model: a train claims each thing from one moment to another."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from rail_topology.course import Announcement
from rail_topology.model import Leg
from rail_topology.path_parts import NEAR_M
from rail_topology.route_needs import Needs
from rail_topology.routes import Route


class Moment(NamedTuple):
    """A time given by the fastest run before an arrival or after a departure.

    `call` counts from the call that the movement leads to. A moment that is not `exact` lies out on
    the line, where it also takes its share of the timetable's slack.
    """

    call: int
    departure: bool
    offset_s: float
    exact: bool = True


@dataclass(slots=True, eq=False)
class Setting:
    """When a route must be clear for its train, and how long it takes to set."""

    route: Route | None  # None where a train simply stands
    needed: Moment
    lead_s: float = 0.0  # sighting or dispatch, before `needed`
    fixed_s: float = 0.0  # command, locking and any crossing delay
    switch_s: float = 0.0
    announcement: Announcement | None = None  # None for a standing train
    #: The routes whose switches this train has set in the station by the time that it next stops.
    trail: tuple[Route, ...] = ()
    by_staff: bool = False  # a crossing interval covers the setting, and `lead_s` is its dynamic part
    note: str | None = None  # what the rule of its claim assumes

    @property
    def assumption(self) -> str | None:
        if self.note:
            return self.note
        start = self.route.start if self.route and self.route.station else None
        if not start or start.kind == "board" or not self.announcement or self.announcement.by:
            return None
        return f"No signal announces {start.id} early enough, so the braking distance stands in for one."

    @property
    def longest_throwing_s(self) -> float:
        return self.switch_s * len(self.route.positions) if self.route else 0.0

    def switches_thrown(self, after: "Setting | None" = None) -> list[str]:
        """After another train's route, or with all switches lying normal."""
        if self.route is None or not self.switch_s:
            return []
        lying: dict[str, Leg] = {}
        for route in after.trail if after else ():
            lying |= route.positions
        return self.route.switches_thrown(lying)

    def setting_s(self, after: "Setting | None" = None) -> float:
        return self.fixed_s + self.switch_s * len(self.switches_thrown(after))


@dataclass(slots=True, eq=False)
class Claim:
    """Two claims on one resource clash while they overlap, unless both take the same side of it."""

    resource: Hashable
    side: int
    rule: str  # of the exclusions or of `single_track`; or `platform`
    element: str
    area: Literal["station", "line"]
    station: str | None
    setting: Setting
    cleared: Moment
    release_s: float
    from_m: float = 0.0  # where it lies, from `origin_m`
    to_m: float = 0.0
    heading: int = 0  # on or towards the open line: the side of its section
    standing: bool = False  # the train stands on it at a station
    run_over: bool = False  # the position of a switch that the route runs over, and so holds as a zone too
    origin_m: float = 0.0  # from the call that the movement leads to (or the last call)
    released_by: str | None = None  # what staff do during `release_s`


#: The fields of the moment at which something is cleared, and the seconds until it is released.
Release = tuple[int, bool, float, bool, float]


@dataclass(slots=True, eq=False)
class RouteClaims:
    """One train's claims of one route, in short. Most are only ever timed as rows of an array."""

    setting: Setting
    needs: Needs
    releases: list[Release]  # one for each of `needs.releases`
    station: str | None
    origin_m: float  # of the route's start, as in a claim
    #: The route's start and the train's waits, on the course for which all this was worked out.
    start_m: float
    waits: list[float]
    length_m: float  # of the train

    @property
    def claims(self) -> list[Claim]:
        station, setting, start_m, waits = self.station, self.setting, self.start_m, self.waits
        released = [(Moment(*release[:4]), release[4]) for release in self.releases]
        claims = []
        for resource, side, rule, element, area, from_m, to_m, heading, run_over, zone, at in self.needs.each:
            standing = zone and any_between(waits, start_m + from_m, start_m + to_m + self.length_m)
            where = (from_m, to_m, heading, standing, run_over, self.origin_m)
            cleared, release_s = released[at]
            claims.append(
                Claim(resource, side, rule, element, area, station, setting, cleared, release_s, *where)
            )
        return claims


def any_between(places: list[float], from_m: float, to_m: float) -> bool:
    """The two ends do not count."""
    return bisect_right(places, from_m + NEAR_M) < bisect_left(places, to_m - NEAR_M)


@dataclass(slots=True, eq=False)
class Movement:
    """The claims of the routes that start between two calls, whatever the times of the calls."""

    parts: list[RouteClaims | Claim]
    run_s: float  # the fastest run between the calls; 0 before the first and after the last
    slack_from_s: float  # the part of that run, away from both stations, where slack is spent
    slack_to_s: float
    halts: dict[str, float]  # passed on the way, with the fastest run to each
    from_m: float  # the stretch of the course that all this depends on
    to_m: float
    _claims: list[Claim] | None = None

    @property
    def claims(self) -> list[Claim]:
        if self._claims is None:
            self._claims = spelled_out(self.parts)
        return self._claims

    def held_until_after(self, call: int) -> Iterator[Hashable]:
        """The resources that are cleared after the departure from a call, counted as in a moment."""
        for part in self.parts:
            if isinstance(part, Claim):
                if part.cleared[:2] == (call, True):
                    yield part.resource
            elif after := [at for at, one in enumerate(part.releases) if one[0] == call and one[1]]:
                yield from (need.resource for need in part.needs.each if need.release in after)


def spelled_out(parts: list[RouteClaims | Claim]) -> list[Claim]:
    return [claim for part in parts for claim in ([part] if isinstance(part, Claim) else part.claims)]
