"""Two trains that claim the same thing: the operating interval t1 + t2 + t3 + t4 between them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import Literal, cast

from interval_calc.timed import Event, TimedTrip, Use
from rail_topology.claims import Claim
from rail_topology.exclusions import ALONE, EXPOSED, THREAT, Rule, waiver
from rail_topology.layout import Layout, Way
from rail_topology.model import Switch
from rail_topology.routes import Route
from rail_topology.sections import headings
from rail_topology.zones import Zone

Kind = Literal["route", "protective_distance", "track_occupied", "headway", "opposing"]
KINDS: tuple[Kind, ...] = ("route", "protective_distance", "track_occupied", "headway", "opposing")


def rounded_min(interval_s: float) -> float:
    """Up to half a minute. A sum that floating point has pushed just over one stays."""
    return ceil(round(interval_s, 6) / 30) / 2


@dataclass(frozen=True)
class Clash:
    """`first` must have released what `second` needs."""

    first: Use
    second: Use
    kind: Kind
    stated_events: tuple[Event, Event] | None = None

    def measured_from(self, first: Event, second: Event) -> "Clash":
        return Clash(self.first, self.second, self.kind, (first, second))

    @property
    def reverse(self) -> "Clash":
        return Clash(self.second, self.first, self.kind)

    @cached_property
    def shortfall_s(self) -> float:
        """How much later the second train must run; negative where it has time to spare."""
        setting = self.second.claim.setting
        return self.first.end_s - self.second.begin_s + self.t3_s - setting.fixed_s

    @cached_property
    def events(self) -> tuple[Event, Event]:
        first, second = self.first, self.second
        chosen = self.stated_events or (_common_events(first, second) if self.kind == "headway" else None)
        return chosen or (first.event(first.claim.cleared), second.event(second.claim.setting.needed))

    @property
    def t1_s(self) -> float:
        return self.first.end_s - self.t2_s - self.events[0].time_s

    @property
    def t2_s(self) -> float:
        return self.first.claim.release_s

    @property
    def t3_s(self) -> float:
        return self.second.claim.setting.setting_s(self.first.claim.setting)

    @property
    def t4_s(self) -> float:
        return self.events[1].time_s - self.second.begin_s - self.second.claim.setting.fixed_s

    @property
    def actual_s(self) -> float:
        return self.events[1].time_s - self.events[0].time_s

    @property
    def interval_s(self) -> float:
        return self.actual_s + self.shortfall_s

    @property
    def exposed(self) -> Use:
        """Of a protective distance, the fast train's side."""
        return self.first if self.first.claim.side == EXPOSED else self.second

    @property
    def element(self) -> str:
        return _element(self.first.claim, self.second.claim, self.kind)

    @property
    def place(self) -> str:
        return place_of(
            self.first.claim, self.second.claim, self.kind, self.first.trip.occupation.placer.layout
        )

    @property
    def restriction(self) -> str | None:
        """VCO: a shorter gap costs the fast train speed. OV: once its route is set, none is possible."""
        if self.kind != "protective_distance":
            return None
        return "VCO" if self.first.claim.side == THREAT else "OV"

    @property
    def name(self) -> str | None:
        if self.kind != "protective_distance":
            return None
        threat_first = self.first.claim.side == THREAT
        threat = self.second if self.exposed is self.first else self.first
        threatening, fast = (cast(Route, use.claim.setting.route) for use in (threat, self.exposed))
        if _same_direction(threatening, fast, self.element):
            return "PIPVO(OV)" if threat_first else "PIPOV(OV)"
        return "PIPV(OV)1" if threat_first else "PIPV(OV)2"


def clashes(one: TimedTrip, other: TimedTrip) -> Iterator[Clash]:
    """Everything that two trips cannot have at once, whenever they run."""
    return (Clash(one.use(mine), other.use(theirs), kind) for mine, theirs, kind in contests(one, other))


def contests(one: TimedTrip, other: TimedTrip) -> Iterator[tuple[int, int, Kind]]:
    """The same, as the rows of the two claims."""
    their_rows, my_claims, their_claims = other.rows, one.claims, other.claims
    for resource, rows in one.rows.items():
        for theirs in their_rows.get(resource, ()):
            for mine in rows:
                if kind := _kind(my_claims[mine], their_claims[theirs]):
                    yield mine, theirs, kind


def place_of(a: Claim, b: Claim, kind: Kind, layout: Layout) -> str:
    """Clashes of one kind at one place are one conflict: a station, or a section of line."""
    if kind == "opposing":
        return a.element
    if kind == "headway":
        track = cast(Zone, a.resource).tracks[0]
        heading = headings(layout).get(Way(track, True))
        return heading.section if heading else track
    here, there = a.area == "station" and a.station, b.area == "station" and b.station
    return min(here, there) if here and there else here or there or _element(a, b, kind)


def _element(a: Claim, b: Claim, kind: Kind) -> str:
    """Of a protective distance, the fast train's."""
    return (b if kind == "protective_distance" and a.side != EXPOSED else a).element


def _kind(a: Claim, b: Claim) -> Kind | None:
    if (a.side != ALONE and a.side == b.side) or (a.run_over and b.run_over):
        return None
    if a.rule in ("protective_distance", "uncovered_continuation"):
        threat, exposed = (cast(Route, c.setting.route) for c in ((a, b) if a.side == THREAT else (b, a)))
        if waiver(threat, exposed, cast(Rule, a.rule)):
            return None
        return "protective_distance" if a.rule == "protective_distance" else "route"
    if a.rule in ("line_direction", "crossing_interval"):
        return "opposing"
    if a.area == b.area == "line":
        return None if a.heading * b.heading < 0 else "headway"  # opposing trains clash over the section
    if a.heading and a.heading == b.heading:
        return "headway"
    plain = isinstance(a.resource, Zone) and not a.resource.junctions
    return "track_occupied" if plain and (a.standing or b.standing) else "route"


def _common_events(first: Use, second: Use) -> tuple[Event, Event] | None:
    """A headway is measured where both trains last left a station, or else where both next reach one."""
    for departure in (True, False):
        mine, theirs = (_stations_beside(use, before=departure) for use in (first, second))
        for station, call in mine.items():
            if station in theirs:
                return first.trip.event(call, departure=departure), second.trip.event(
                    theirs[station], departure=departure
                )
    return None


def _stations_beside(use: Use, *, before: bool) -> dict[str, int]:
    calls = use.trip.calls
    indices = range(use.leg - 1, -1, -1) if before else range(use.leg, len(calls))
    found: dict[str, int] = {}
    for index in indices:
        if calls[index].station.kind == "station":
            found.setdefault(calls[index].station.id, index)
    return found


def _same_direction(threatening: Route, fast: Route, junction: str) -> bool:
    """An overrunning train comes in by a leg, so it runs with a fast train that trails the switch."""
    passage = next(way for way in fast.passages if way.junction.id == junction)
    if isinstance(passage.junction, Switch):
        return not passage.turn.facing
    return _km_rises(fast.layout, passage.approach) == _km_rises(fast.layout, threatening.steps[-1].way)


def _km_rises(layout: Layout, way: Way) -> bool:
    track = layout.tracks[way.track]
    return way.forward == ((track.to_km or 0.0) >= (track.from_km or 0.0))
