"""A crossing as a request gives it: by its figures, or by its place on a topology."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, NamedTuple, NotRequired, cast

from crossing_timing.approaches import Approach, Survey, Trackside
from crossing_timing.branches import branches, sides
from crossing_timing.figures import design, exact
from crossing_timing.method import CrossingMethod
from crossing_timing.warning_times import WarningTimes, warning_times
from rail_topology.errors import Fault, InputError, unknown
from rail_topology.layout import Layout
from rail_topology.model import LevelCrossing, Topology
from rail_topology.running import KMH


class CrossingTable(WarningTimes):
    crossing_id: NotRequired[str]
    start_delay_s: NotRequired[Annotated[float, "How long the warning may wait after `detector_distance_m`."]]
    signal_delay_s: NotRequired[Annotated[float, "ZRDN: the longest that any start needs."]]
    approaches: NotRequired[list[Approach]]


class Overrides(NamedTuple):
    """What a request says about a topology's crossing, and where in the request it stands."""

    design: Mapping[str, Any]
    line_speed_kmh: float | None = None
    pointer: str = ""


@dataclass(frozen=True, slots=True)
class Site:
    """A topology's crossing, with what the request overrides."""

    topology: Topology
    crossing: LevelCrossing
    overrides: Overrides
    method: CrossingMethod
    assumptions: tuple[str, ...]
    pointer: str

    @property
    def layout(self) -> Layout:
        return Layout.of(self.topology)

    @property
    def least_kmh(self) -> float:
        return self.overrides.line_speed_kmh or 0.0

    def times(self, line_speed_kmh: float) -> WarningTimes:
        try:
            times = warning_times(self.crossing, line_speed_kmh, self.method)
        except InputError as error:
            asked = error.faults[0].pointer[1:] in self.overrides.design
            raise error.under(self.overrides.pointer if asked else self.pointer) from None
        times["assumptions"] += self.assumptions
        return times

    def top_speed_kmh(self, distance_m: float) -> float:
        """The highest permitted speed within this distance of the road's axis."""
        return max(
            branch.top_speed_kmh(distance_m)
            for side in sides(self.layout, self.crossing)
            for branch in branches(self.layout, side, lambda b: b.length_m >= distance_m, self.least_kmh)
        )

    def table(self) -> CrossingTable:
        # The approach time does not depend on the speed, which only the approaches can tell.
        survey = Survey(Trackside.of(self.topology), self.crossing, self.times(100), self.method)
        approaches = survey.approaches(self.least_kmh)
        table = cast(CrossingTable, self.times(max(each["top_speed_kmh"] for each in approaches)))
        delays = [start["signal_delay_s"] for each in approaches for start in each["starts"]]
        table["crossing_id"] = self.crossing.id
        table["approach_length_m"] = max(each["approach_length_m"] for each in approaches)
        table["approach_length_design_m"] = design(table["approach_length_m"])
        table["signal_delay_s"] = max(delays, default=0.0)
        table["approaches"] = approaches
        table["assumptions"].append(
            "trains run at each track's permitted speed, tilting speeds included, and change speed at once; "
            "a switch's slower leg does not slow them"
        )
        if delays:
            table["assumptions"].append(
                f"a starting train accelerates at {self.method.starting_acceleration_ms2:g} m/s² at most"
            )
        table["notes"] += dict.fromkeys(note for each in approaches for note in self._findings(each))
        return table

    def _findings(self, approach: Approach) -> Iterator[str]:
        where = f'track "{approach["track"]}", {approach["direction"]}'
        point = approach["strike_in"]
        if point is None:
            yield f"On {where}, a buffer stop ends an approach: the warning must start before a train does."
        elif point["beyond_end_m"]:
            yield f"On {where}, a strike-in lies outside the topology; the last speed is taken to hold."
        if point and self.crossing.strike_in_detectors and approach["lacks_detector"]:
            yield f"On {where}, an approach has none of the crossing's strike_in_detectors."
        for detector in approach["detectors"]:
            if short_s := detector["short_by_s"]:
                yield f'Detector "{detector["id"]}" is too near: the warning is {short_s:.1f} s short.'
        for start in approach["starts"]:
            delay_s = start["signal_delay_s"]
            if delay_s and start["signal"] is None and start["kind"] != "signal":
                name = f'{start["kind"].replace("_", " ")} "{start["id"] or start["position"]["track"]}"'
                yield (
                    f"No signal holds a train that begins its run at {name}: it needs a covering "
                    f"signal, or must wait {delay_s:.1f} s after the warning starts."
                )
            elif (
                delay_s > self.crossing.signal_delay_s
                and start["kind"] == "signal"
                and start["signal"] == start["id"]
            ):
                yield (
                    f'Signal "{start["id"]}" needs a delay of {delay_s:.1f} s where it holds the warning '
                    f"back; the topology gives {self.crossing.signal_delay_s:g} s."
                )


def sites(
    topology: Topology, crossing_id: str | None, overrides: Overrides, method: CrossingMethod
) -> list[Site]:
    """The crossing with this id, or all of them."""
    crossings = topology.level_crossings
    if not crossings:
        raise InputError.at("/topology/level_crossings", "the topology has no level crossing")
    found = []
    for index, crossing in enumerate(crossings):
        if crossing_id in (None, crossing.id):
            pointer = f"/topology/level_crossings/{index}"
            check_references(topology, crossing, pointer)
            crossing, assumed = _completed(replace(crossing, **overrides.design), overrides.line_speed_kmh)
            found.append(Site(topology, crossing, overrides, method, assumed, pointer))
    if not found:
        known = [crossing.id for crossing in crossings]
        raise InputError.at("/crossing_id", unknown("level crossing", crossing_id or "", known))
    return found


def first_site(found: list[Site]) -> Site:
    if len(found) == 1:
        return found[0]
    words = f'crossing_id = "{found[0].crossing.id}", the first of {len(found)}'
    return replace(found[0], assumptions=(words, *found[0].assumptions))


def check_references(topology: Topology, crossing: LevelCrossing, pointer: str) -> None:
    stations = Layout.of(topology).stations
    faults = [
        Fault(f"{pointer}/{field}", unknown("station", name, stations))
        for field in ("station", "supervised_from")
        if (name := getattr(crossing, field)) is not None and name not in stations
    ]
    if crossing.strike_in_detectors:
        detectors = {detector.id for detector in topology.detectors}
        faults += [
            Fault(f"{pointer}/strike_in_detectors/{n}", unknown("detector", name, detectors))
            for n, name in enumerate(crossing.strike_in_detectors)
            if name not in detectors
        ]
    if faults:
        raise InputError(faults)


def _completed(
    crossing: LevelCrossing, line_speed_kmh: float | None
) -> tuple[LevelCrossing, tuple[str, ...]]:
    assumed = []
    if crossing.barriers is None:
        crossing = replace(crossing, barriers="full")
        assumed.append("barriers = full, which need the longest warning")
    tracks = len({position.track for position in crossing.positions})
    if crossing.track_count is None and (tracks > 1 or not crossing.outer_tracks_m):
        crossing = replace(crossing, track_count=tracks)
    if line_speed_kmh:
        assumed.append(f"no track is taken as slower than line_speed_kmh = {line_speed_kmh:g}")
    return crossing, tuple(assumed)


def with_detector(times: WarningTimes, detector_distance_m: float | None) -> CrossingTable:
    """A table from figures, with the delay that a detector further out allows."""
    table = cast(CrossingTable, times)
    if detector_distance_m is not None:
        spare_s = exact((detector_distance_m - times["approach_length_m"]) / (times["line_speed_kmh"] * KMH))
        table["start_delay_s"] = max(0.0, spare_s)
        if spare_s < 0:
            table["notes"].append(f"The detector is too near: the warning is {-spare_s:.1f} s short.")
    return table
