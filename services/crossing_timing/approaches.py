"""Strike-in points on a topology, the delay of a detector further out, and the signal delay (ZRDN)."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from math import inf
from typing import Annotated, Literal, TypedDict

from crossing_timing.branches import Branch, Point, Stretch, branches, sides
from crossing_timing.figures import design, exact
from crossing_timing.method import CrossingMethod
from crossing_timing.warning_times import WarningTimes
from rail_topology.layout import Layout, Way
from rail_topology.model import LevelCrossing, Marker, Signal, Topology
from rail_topology.running import Limit, fastest_run
from rail_topology.trains import Train

#: A detector further than this beyond a strike-in point is not offered, unless the crossing names it.
DETECTOR_REACH_M = 1500.0
NAMED_DETECTOR_REACH_M = 10_000.0

StartKind = Literal["signal", "stop", "platform", "dead_end"]


class SpeedStep(TypedDict):
    length_m: float
    speed_kmh: float
    time_s: float


class Detector(TypedDict):
    id: str
    distance_m: Annotated[float, "To the road's edge."]
    delay_s: Annotated[float, "The most by which the warning may wait (odložení výstrahy)."]
    short_by_s: Annotated[float, "Above 0 for a named detector that lies inside the approach."]


class Start(TypedDict):
    kind: StartKind
    id: str | None
    position: Point
    distance_m: Annotated[float, "To the road's edge."]
    run_s: Annotated[float, "The quickest run from rest to the road."]
    signal_delay_s: Annotated[float, "How long the warning must run before the train may start."]
    delay_if_moving_s: Annotated[float, "The same for a train that has not come to a stand."]
    signal: Annotated[str | None, "The station's signal that can hold it; null where none does."]


class Approach(TypedDict):
    track: Annotated[str, "The track at the crossing."]
    direction: Literal["forward", "backward"]
    tracks: Annotated[list[str], "In running order, from the strike-in to the crossing."]
    strike_in: Annotated[Point | None, "Null where a buffer stop ends the approach first."]
    approach_length_m: Annotated[float, "To the road's edge."]
    approach_length_design_m: int
    top_speed_kmh: float
    speeds: Annotated[list[SpeedStep], "In running order."]
    inside_another: Annotated[
        bool, "Another approach passes this point and starts earlier; it governs unless switches are read."
    ]
    detectors: Annotated[list[Detector], "The nearest one at or beyond the strike-in, on each branch."]
    lacks_detector: Annotated[bool, "On some branch there is none."]
    starts: Annotated[list[Start], "Where a train can start inside the approach."]


class Trackside:
    """What stands along each way of a topology, indexed once."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout

    @classmethod
    def of(cls, topology: Topology) -> "Trackside":
        if cls not in topology.derived:
            topology.derived[cls] = cls(Layout.of(topology))
        return topology.derived[cls]

    @cached_property
    def detectors(self) -> dict[Way, list[tuple[float, Marker]]]:
        return self.layout.index_both_ways((each, each) for each in self.layout.topology.detectors)

    @cached_property
    def signals(self) -> dict[Way, list[tuple[float, Signal]]]:
        ways = {Way.of(signal.track, signal.direction) for signal in self.layout.topology.signals}
        return {way: [row for row in self.layout.signals_on(way) if row[1].main] for way in ways}

    @cached_property
    def stands(self) -> dict[Way, list[tuple[float, tuple[StartKind, str | None, str | None]]]]:
        """Where a passenger train's front can stand: (kind, id, station)."""
        topology = self.layout.topology
        found: dict[Way, list[tuple[float, tuple[StartKind, str | None, str | None]]]] = {}
        for stop in topology.stops:
            way, along_m = self.layout.place(stop, stop.direction)
            found.setdefault(way, []).append((along_m, ("stop", stop.id, stop.station)))
        for way, rows in self.layout.index_ranges(topology.platforms).items():
            found.setdefault(way, []).extend((to_m, ("platform", p.id, p.station)) for _, to_m, p in rows)
        return {way: sorted(rows, key=lambda row: row[0]) for way, rows in found.items()}

    def named_detectors(self, crossing: LevelCrossing) -> dict[Way, list[tuple[float, Marker]]]:
        named = (each for each in self.layout.topology.detectors if each.id in crossing.strike_in_detectors)
        return self.layout.index_both_ways((each, each) for each in named)


def holds_warning_back(signal: Signal) -> bool:
    """A station's signal at Stop does; a block signal is not tied to the crossing, and a board is unlit."""
    return signal.kind in ("entry", "route", "exit")


def starting_run_s(limits: Sequence[Limit], from_m: float, edge_m: float, method: CrossingMethod) -> float:
    """The quickest run from rest to the road's edge. All distances count outwards from the road's axis."""
    if from_m <= edge_m:
        return 0.0
    # It has no length, so it speeds up early, and brakes that no train has, so it slows down late.
    train = Train(
        max_speed_kmh=500,
        length_m=0,
        acceleration_ms2=method.starting_acceleration_ms2,
        deceleration_ms2=1e6,
    )
    ahead = [Limit(from_m - far, from_m - near, kmh) for near, far, kmh in limits if near < min(far, from_m)]
    return fastest_run(train, from_m - edge_m, ahead).time_s


class Survey:
    """The approaches of one crossing for one approach time."""

    def __init__(
        self, trackside: Trackside, crossing: LevelCrossing, times: WarningTimes, method: CrossingMethod
    ) -> None:
        self.trackside, self.crossing, self.method = trackside, crossing, method
        self.approach_s = times["approach_time_s"]
        self.edge_m = times["geometry"]["crossing_width_m"] / 2
        self.named = bool(crossing.strike_in_detectors)
        self.detectors: Mapping[Way, Sequence[tuple[float, Marker]]] = (
            trackside.named_detectors(crossing) if self.named else trackside.detectors
        )

    def approaches(self, least_kmh: float = 0.0) -> list[Approach]:
        layout = self.trackside.layout
        found: list[Approach] = []
        for side in sides(layout, self.crossing):
            by_path: dict[tuple[Stretch, ...], Approach] = {}
            for branch in branches(layout, side, self._far_enough, least_kmh):
                path = branch.within(self._strike_in_m(branch))
                if path not in by_path:
                    by_path[path] = self._approach(branch, path)
                detector = self._detector(branch)
                if detector is None:
                    by_path[path]["lacks_detector"] = True
                elif detector not in by_path[path]["detectors"]:
                    by_path[path]["detectors"].append(detector)
            found += by_path.values()
            _mark_inside_another(layout, by_path)
        return found

    def _to_road_s(self, branch: Branch, distance_m: float) -> float:
        return max(0.0, branch.fastest.time_at(distance_m) - branch.fastest.time_at(self.edge_m))

    def _strike_in_m(self, branch: Branch) -> float:
        return branch.fastest.place_at(self.approach_s + branch.fastest.time_at(self.edge_m))

    def _far_enough(self, branch: Branch) -> bool:
        beyond_m = branch.length_m - self._strike_in_m(branch)
        if beyond_m < 0 or not self.detectors:
            return beyond_m >= 0
        detector = self._detector(branch)
        reach_m = NAMED_DETECTOR_REACH_M if self.named else DETECTOR_REACH_M
        return beyond_m >= reach_m or bool(detector and not detector["short_by_s"])

    def _detector(self, branch: Branch) -> Detector | None:
        strike_in_m, chosen = self._strike_in_m(branch), None
        for distance_m, _, marker in branch.meets(self.detectors):
            outside = distance_m >= strike_in_m - 1e-6
            if self.named or (outside and distance_m <= strike_in_m + DETECTOR_REACH_M):
                chosen = distance_m, marker
            if outside:
                break
        if chosen is None:
            return None
        spare_s = round(self._to_road_s(branch, chosen[0]) - self.approach_s, 6)
        return {
            "id": chosen[1].id,
            "distance_m": exact(max(0.0, chosen[0] - self.edge_m)),
            "delay_s": max(0.0, spare_s),
            "short_by_s": max(0.0, -spare_s),
        }

    def _approach(self, branch: Branch, path: tuple[Stretch, ...]) -> Approach:
        reach_m = self._strike_in_m(branch)
        dead_end = reach_m > branch.length_m and branch.end is not None and branch.end.kind != "line"
        if dead_end:
            reach_m = branch.length_m
        length_m = max(0.0, reach_m - self.edge_m)
        return {
            "track": path[0].way.track,
            "direction": path[0].way.direction,
            "tracks": [stretch.way.track for stretch in reversed(path)],
            "strike_in": None if dead_end else branch.point(reach_m),
            "approach_length_m": exact(length_m),
            "approach_length_design_m": design(length_m),
            "top_speed_kmh": branch.top_speed_kmh(reach_m),
            "speeds": self._speeds(branch, reach_m),
            "inside_another": False,
            "detectors": [],
            "lacks_detector": False,
            "starts": list(self._starts(branch, reach_m, dead_end)),
        }

    def _speeds(self, branch: Branch, reach_m: float) -> list[SpeedStep]:
        steps: list[tuple[float, float]] = []
        for near, far, kmh in (*branch.limits, Limit(branch.length_m, inf, branch.limits[-1].speed_kmh)):
            metres = min(far, reach_m) - max(near, self.edge_m)
            if metres > 0:
                steps.append((metres + (steps.pop()[0] if steps and steps[-1][1] == kmh else 0.0), kmh))
        return [
            {"length_m": exact(metres), "speed_kmh": kmh, "time_s": exact(3.6 * metres / kmh)}
            for metres, kmh in reversed(steps)
        ]

    def _starts(self, branch: Branch, reach_m: float, dead_end: bool) -> Iterator[Start]:
        met = [(at_m, each) for at_m, _, each in branch.meets(self.trackside.signals)]
        signals = [(at_m, each.id) for at_m, each in met if holds_warning_back(each)]
        places: list[tuple[float, StartKind, str | None]] = [(at_m, "signal", each.id) for at_m, each in met]
        places += [(at_m, kind, id) for at_m, _, (kind, id, _) in branch.meets(self.trackside.stands)]
        if dead_end and not met and branch.end:
            # Nothing says where a train stands on such a track, so it stands as near as it can.
            places.append((branch.stretches[-1].near_m, "dead_end", branch.end.id))
        for at_m, kind, id in sorted(places, key=lambda place: place[0]):
            if at_m > reach_m:
                break
            run_s = starting_run_s(branch.limits, at_m, self.edge_m, self.method)
            yield {
                "kind": kind,
                "id": id,
                "position": branch.point(at_m),
                "distance_m": exact(max(0.0, at_m - self.edge_m)),
                "run_s": exact(run_s),
                "signal_delay_s": exact(max(0.0, self.approach_s - run_s)),
                "delay_if_moving_s": exact(max(0.0, self.approach_s - self._to_road_s(branch, at_m))),
                "signal": next((id for signal_m, id in reversed(signals) if signal_m <= at_m + 1e-6), None),
            }


def _mark_inside_another(layout: Layout, by_path: Mapping[tuple[Stretch, ...], Approach]) -> None:
    def entered_at(point: Point) -> float:
        return layout.along(Way.of(point["track"], point["direction"]), point["at_m"]) - point["beyond_end_m"]

    earliest: dict[Way, float] = {}
    for path, approach in by_path.items():
        for stretch in path:
            point = approach["strike_in"] if stretch is path[-1] else None
            along_m = entered_at(point) if point else 0.0
            earliest[stretch.way] = min(along_m, earliest.get(stretch.way, inf))
    for path, approach in by_path.items():
        if point := approach["strike_in"]:
            approach["inside_another"] = earliest[path[-1].way] < entered_at(point) - 1e-3
