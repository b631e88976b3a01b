"""Crossing indicators (přejezdníky) for a line under simplified control (D3)."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Literal, TypedDict

from crossing_timing.approaches import Trackside
from crossing_timing.branches import Branch, Heading, Point, branches, heading, sides
from crossing_timing.figures import Assumptions, Notes, exact
from crossing_timing.method import CrossingMethod
from crossing_timing.sites import check_references
from rail_topology.errors import Fault, InputError, unknown
from rail_topology.layout import Layout, Way
from rail_topology.method import braking_distance_m
from rail_topology.model import LevelCrossing, Topology

TOO_FAST_KMH = 100.0

Kind = Literal["indicator", "covering_signal", "none", "not_allowed"]


class Repeater(TypedDict):
    before_crossing: str
    after: Annotated[str, "The crossing or the platform that it stands past."]
    from_km: float | None
    to_km: float | None


class Provision(TypedDict):
    heading: Annotated[Heading, "The way the trains run; the track's direction where it has no kilometres."]
    kind: Kind
    reason: str
    crossings: Annotated[list[str], "Those that it speaks for, in running order."]
    speed_kmh: float
    distance_m: Annotated[float | None, "From the indicator, or the platform, to the first crossing."]
    indicator: Point | None
    marker_board: Annotated[Point | None, "Vzdálenostní upozorňovadlo."]
    platform: Annotated[Point | None, "Or a bare track's end. A covering signal stands past it."]
    repeaters: list[Repeater]


class Group(TypedDict):
    crossings: list[str]
    crossing_km: list[float | None]
    indicator_km: Annotated[list[float], "Rising."]
    sides: Annotated[int, "From how many directions it has indicators."]
    provisions: list[Provision]


class IndicatorPlan(TypedDict):
    groups: list[Group]
    two_sided: int
    one_sided: int
    staffed_stations: list[str]
    rule: str
    assumptions: Assumptions
    notes: Notes


Side = tuple[str, Way]  # a crossing's id, and the way over it


@dataclass(frozen=True, slots=True)
class _Need:
    """What one branch before a crossing needs, and the side whose indicator it can share."""

    provision: Provision
    shares: Side | None = None
    repeater: Repeater | None = None


def indicator_plan(
    topology: Topology, staffed: Collection[str] | None, method: CrossingMethod
) -> IndicatorPlan:
    if not topology.level_crossings:
        raise InputError.at("/topology/level_crossings", "the topology has no level crossing")
    for index, crossing in enumerate(topology.level_crossings):
        check_references(topology, crossing, f"/topology/level_crossings/{index}")
    assumptions = [
        f"a crossing under {method.platform_clearance_m:g} m from a station's stop is too close to it"
    ]
    names = _staffed(Layout.of(topology), staffed, assumptions)
    equipped = [each for each in topology.level_crossings if each.equipment != "crosses_only"]
    groups = _groups(Layout.of(topology), equipped, _Planner(topology, equipped, names, method).provisions())
    notes = [
        f'Crossing "{each.id}" has hand-worked barriers; an indicator needs new, automatic equipment.'
        if each.equipment == "mechanical"
        else f'Crossing "{each.id}" has signs alone, so there is no state to indicate.'
        for each in topology.level_crossings
        if each.equipment in ("mechanical", "crosses_only")
    ]
    return {
        "groups": groups,
        "two_sided": sum(group["sides"] > 1 for group in groups),
        "one_sided": sum(group["sides"] == 1 for group in groups),
        "staffed_stations": sorted(names),
        "rule": "400 m before the crossing up to 60 km/h, 700 m under 100 km/h; nearer crossings share one",
        "assumptions": assumptions,
        "notes": notes,
    }


def _staffed(layout: Layout, given: Collection[str] | None, assumptions: list[str]) -> frozenset[str]:
    if given is not None:
        faults = [
            Fault(f"/staffed_stations/{index}", unknown("station", name, layout.stations))
            for index, name in enumerate(given)
            if name not in layout.stations
        ]
        if faults:
            raise InputError(faults)
        return frozenset(given)
    stations = [each for each in layout.stations.values() if each.kind == "station"]
    if any(each.regime == "D3" for each in stations):
        assumptions.append("the stations under D2 are staffed, unless remote-controlled")
        return frozenset(each.id for each in stations if each.regime == "D2" and not each.remote_controlled)
    ids = {each.id for each in stations}
    placed = [(track.from_km, track.station) for track in layout.tracks.values()]
    placed += [(layout.tracks[stop.track].km_at(stop.at_m), stop.station) for stop in layout.topology.stops]
    known = [(km, id) for km, id in placed if km is not None and id is not None and id in ids]
    if ids:
        assumptions.append(
            "no station is under D3 yet, so only the first and the last by kilometre stay staffed"
        )
    return frozenset((min(known)[1], max(known)[1]) if known else ())


class _Planner:
    def __init__(
        self,
        topology: Topology,
        crossings: list[LevelCrossing],
        staffed: frozenset[str],
        method: CrossingMethod,
    ) -> None:
        self.layout, self.staffed, self.method = Layout.of(topology), staffed, method
        self.stands = Trackside.of(topology).stands
        self.places = [(each, side) for each in crossings for side in sides(self.layout, each)]
        self.exempt = {(each.id, side[0]): self._exemption(each, side) for each, side in self.places}
        self.crossings = self.layout.index_both_ways(
            (at, each) for each in crossings for at in each.positions
        )

    def provisions(self) -> list[Provision]:
        needs = {(each.id, side[0]): list(self._needs(each, side)) for each, side in self.places}
        found: list[Provision] = []
        followers: dict[Side, list[tuple[Side, _Need]]] = {}
        for side, own in needs.items():
            for need in own:
                if need.shares:
                    followers.setdefault(need.shares, []).append((side, need))
        served: set[Side] = set()
        for side, own in needs.items():
            found += [_with_followers(side, n.provision, followers, served) for n in own if not n.shares]
        for side, own in needs.items():  # on a circle, each crossing may follow another
            if side not in served:
                found += [_with_followers(side, need.provision, followers, served) for need in own]
        return [each for index, each in enumerate(found) if each not in found[max(0, index - 200) : index]]

    def _exemption(self, crossing: LevelCrossing, side: tuple[Way, float]) -> str | None:
        track = self.layout.tracks[side[0].track]
        station = crossing.station or (track.station if track.kind != "line" else None)
        if station in self.staffed:
            return f'the signals of staffed station "{station}" cover it'
        if crossing.supervised_from in self.staffed and all(
            self._station_behind(branch) == crossing.supervised_from
            for branch in branches(self.layout, side, lambda branch: bool(self._station_behind(branch)))
        ):
            return f'the dispatcher at "{crossing.supervised_from}" sees its state before sending the train'
        return None

    def _station_behind(self, branch: Branch) -> str | None:
        """The station on the branch's outermost track; the walk stops at the first."""
        last = replace(branch, stretches=branch.stretches[-1:])
        track = self.layout.tracks[last.stretches[0].way.track]
        met = [station for _, _, (_, _, station) in last.meets(self.stands)]
        return next(filter(self._is_station, [*met, track.station if track.kind != "line" else None]), None)

    def _is_station(self, id: str | None) -> bool:
        return id is not None and self.layout.stations[id].kind == "station"

    def _needs(self, crossing: LevelCrossing, side: tuple[Way, float]) -> Iterator[_Need]:
        reach_m = max(
            braking_distance_m(TOO_FAST_KMH) + self.method.marker_board_m, self.method.platform_clearance_m
        )
        found = list(branches(self.layout, side, lambda branch: branch.length_m >= reach_m))
        speed = max(branch.top_speed_kmh(braking_distance_m(0)) for branch in found)
        speed = max(branch.top_speed_kmh(braking_distance_m(speed)) for branch in found)
        blank: Provision = {
            "heading": heading(self.layout, side[0]),
            "kind": "none",
            "reason": self.exempt[crossing.id, side[0]] or "",
            "crossings": [crossing.id],
            "speed_kmh": speed,
            "distance_m": None,
            "indicator": None,
            "marker_board": None,
            "platform": None,
            "repeaters": [],
        }
        if blank["reason"]:
            yield _Need(blank)
        elif speed >= TOO_FAST_KMH:
            reason = "indicators serve under 100 km/h only; it needs a main or covering signal"
            yield _Need({**blank, "kind": "not_allowed", "reason": reason})
        else:
            needs = [self._need(crossing, branch, blank) for branch in found]
            covered = [need for need in needs if need.provision["kind"] == "covering_signal"]
            for need, branch in zip(needs, found, strict=True):
                # An indicator there would stand among waiting trains, on a track with no platform too.
                beside = covered and not need.shares and need not in covered
                if beside and (point := self._on_station_track(branch)):
                    yield _Need({**covered[0].provision, "platform": point, "distance_m": None})
                else:
                    yield need

    def _on_station_track(self, branch: Branch) -> Point | None:
        """Where the nearest running track of a station ends, if that is as close as a platform may not be."""
        for way, near_m, _ in branch.within(self.method.platform_clearance_m):
            track = self.layout.tracks[way.track]
            if track.station and track.kind not in ("line", "connecting"):
                return branch.point(near_m + 1e-3)
        return None

    def _need(self, crossing: LevelCrossing, branch: Branch, blank: Provision) -> _Need:
        distance_m = braking_distance_m(blank["speed_kmh"])
        before = next(
            (
                (at_m, (other.id, way))
                for at_m, way, other in branch.meets(self.crossings)
                if at_m < distance_m - 1e-3 and other is not crossing and not self.exempt[other.id, way]
            ),
            None,
        )
        stands = [
            (at_m, station)
            for at_m, _, (_, _, station) in branch.meets(self.stands)
            if at_m < (before[0] if before else max(distance_m, self.method.platform_clearance_m))
        ]
        for at_m, station in stands:
            if self._is_station(station) and at_m < self.method.platform_clearance_m:
                reason = f'too close to the platform at "{station}": departures get a covering signal'
                near: Provision = {**blank, "kind": "covering_signal", "reason": reason}
                return _Need({**near, "distance_m": exact(at_m), "platform": branch.point(at_m)})

        def repeater(after: str, at_m: float) -> Repeater:
            from_km, to_km = branch.point(at_m)["km"], branch.point(0)["km"]
            return {"before_crossing": crossing.id, "after": after, "from_km": from_km, "to_km": to_km}

        # A driver who starts from a platform past the indicator must be told again.
        passed = [
            repeater(f"platform {station or ''}".strip(), at_m)
            for at_m, station in stands
            if at_m < distance_m
        ]
        own: Provision = {
            **blank,
            "kind": "indicator",
            "reason": f"{distance_m:g} m at {blank['speed_kmh']:g} km/h",
            "distance_m": distance_m,
            "marker_board": branch.point(distance_m + self.method.marker_board_m),
            "indicator": branch.point(distance_m),
            "repeaters": passed[:1],
        }
        if before:
            return _Need(own, before[1], passed[0] if passed else repeater(before[1][0], before[0]))
        return _Need(own)


def _with_followers(
    head: Side, provision: Provision, followers: dict[Side, list[tuple[Side, _Need]]], served: set[Side]
) -> Provision:
    crossings, repeaters = list(provision["crossings"]), list(provision["repeaters"])
    chain = [head]
    for side in chain:
        for follower, need in followers.get(side, ()):
            if follower not in chain:
                chain.append(follower)
                crossings.append(follower[0])
                if need.repeater and provision["kind"] != "covering_signal":
                    repeaters.append(need.repeater)
    served.update(chain)
    return {**provision, "crossings": list(dict.fromkeys(crossings)), "repeaters": repeaters}


def _groups(layout: Layout, crossings: list[LevelCrossing], provisions: list[Provision]) -> list[Group]:
    """Crossings that share anything, from either direction, make one row of the plan."""
    members = {crossing.id: [crossing.id] for crossing in crossings}
    for provision in provisions:
        for id in provision["crossings"]:
            if (joined := members[provision["crossings"][0]]) is not members[id]:
                joined += members[id]
                members.update(dict.fromkeys(members[id], joined))
    km = {each.id: layout.tracks[each.positions[0].track].km_at(each.positions[0].at_m) for each in crossings}
    own: dict[str, list[Provision]] = {}
    for provision in provisions:
        own.setdefault(members[provision["crossings"][0]][0], []).append(provision)
    groups: list[Group] = []
    for first, provided in own.items():
        ids = sorted(members[first], key=lambda id: km[id] or 0.0)
        points = [(each["heading"], point["km"]) for each in provided if (point := each["indicator"])]
        groups.append(
            {
                "crossings": ids,
                "crossing_km": [km[id] for id in ids],
                "indicator_km": sorted({at for _, at in points if at is not None}),
                "sides": min(2, len({way for way, _ in points})),
                "provisions": provided,
            }
        )
    return sorted(groups, key=lambda group: group["crossing_km"][0] or 0.0)
