"""The ways by which a train can come to a crossing, measured outwards from the road's axis."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple, TypedDict, TypeVar

from crossing_timing.figures import exact
from rail_topology.errors import InputError
from rail_topology.layout import Layout, Way
from rail_topology.model import Direction, End, LevelCrossing
from rail_topology.running import KMH, Limit, Run

T = TypeVar("T")

MOST_STEPS = 2000
MOST_TRACKS = 400
DIRECTIONS: tuple[Direction, ...] = ("forward", "backward")

Heading = Literal["rising_km", "falling_km", "forward", "backward"]


class Point(TypedDict):
    track: str
    direction: Annotated[Direction, "The way an approaching train runs on this track."]
    at_m: Annotated[float, "Metres from the track's `from` node."]
    km: Annotated[float | None, "Counted on past the end of the line where the point lies beyond it."]
    beyond_end_m: Annotated[float, "How far the point lies outside the topology, past `at_m`."]


class Stretch(NamedTuple):
    """A way, from `near_m` to `far_m` before the road's axis. Trains enter it at `far_m`."""

    way: Way
    near_m: float
    far_m: float


@dataclass(frozen=True, slots=True)
class Branch:
    layout: Layout
    stretches: tuple[Stretch, ...]
    #: Permitted speeds, in metres from the road's axis.
    limits: tuple[Limit, ...]
    #: The time that those speeds give. No real train is faster, whatever its brakes and power.
    fastest: Run

    @property
    def length_m(self) -> float:
        return self.stretches[-1].far_m

    @property
    def end(self) -> End | None:
        return self.layout.ends.get(self.layout.node_ahead(self.stretches[-1].way.reverse))

    def within(self, distance_m: float) -> tuple[Stretch, ...]:
        return self.stretches[:1] + tuple(each for each in self.stretches[1:] if each.near_m < distance_m)

    def top_speed_kmh(self, distance_m: float) -> float:
        return max(limit.speed_kmh for limit in self.limits if limit.from_m < distance_m or not limit.from_m)

    def point(self, distance_m: float) -> Point:
        way, _, far_m = self.within(distance_m)[-1]
        return {
            "track": way.track,
            "direction": way.direction,
            "at_m": exact(self.layout.along(way, max(0.0, far_m - distance_m))),
            "km": self.layout.km(way, far_m - distance_m),
            "beyond_end_m": exact(max(0.0, distance_m - far_m)),
        }

    def meets(self, index: Mapping[Way, Sequence[tuple[float, T]]]) -> Iterator[tuple[float, Way, T]]:
        """The things of an index along the branch, the nearest first."""
        for way, near_m, far_m in self.stretches:
            for along_m, thing in reversed(index.get(way, ())):
                if far_m - along_m >= near_m - 1e-6:
                    yield max(0.0, far_m - along_m), way, thing


def heading(layout: Layout, way: Way) -> Heading:
    track = layout.tracks[way.track]
    if track.from_km is None or track.to_km is None or track.from_km == track.to_km:
        return way.direction
    return "rising_km" if (track.to_km > track.from_km) == way.forward else "falling_km"


def sides(layout: Layout, crossing: LevelCrossing) -> list[tuple[Way, float]]:
    """Each track of a crossing in each direction, with the road's place along it."""
    places = (layout.place(at, direction) for at in crossing.positions for direction in DIRECTIONS)
    return list(dict.fromkeys(places))


def branches(
    layout: Layout, side: tuple[Way, float], far_enough: Callable[[Branch], bool], least_kmh: float = 0.0
) -> Iterator[Branch]:
    """Every branch, the straight one first, each grown track by track until it is far enough or ends."""
    way, along_m = side
    speed = max(least_kmh, layout.speed_at(way, along_m, tilting=True))
    seed = Branch(layout, (), (Limit(0.0, 0.0, speed),), Run([0.0], [0.0], [speed * KMH]))
    waiting = [_grown(seed, Stretch(way, 0.0, along_m), least_kmh)]
    for _ in range(MOST_STEPS):
        if not waiting:
            return
        branch = waiting.pop()
        turns = layout.turns(branch.stretches[-1].way.reverse)
        if not turns or far_enough(branch):
            yield branch
            continue
        if len(branch.stretches) > MOST_TRACKS:
            break
        for turn in reversed(turns):
            stretch = Stretch(turn.way.reverse, branch.length_m, branch.length_m + layout.length(turn.way))
            waiting.append(_grown(branch, stretch, least_kmh))
    detail = f'the approach to a level crossing on track "{way.track}" branches or circles too often to list'
    raise InputError.at("/topology/level_crossings", detail)


def _grown(branch: Branch, stretch: Stretch, least_kmh: float) -> Branch:
    way, near_m, far_m = stretch
    added = [
        Limit(max(near_m, far_m - high), far_m - low, max(kmh, least_kmh))
        for low, high, kmh in reversed(branch.layout.limits(way, tilting=True))
        if far_m - low > near_m
    ]
    fastest = at_permitted_speed(added, branch.fastest)
    return Branch(branch.layout, (*branch.stretches, stretch), (*branch.limits, *added), fastest)


def at_permitted_speed(limits: Iterable[Limit], before: Run | None = None) -> Run:
    """A run that takes each of these adjoining limits at once, as a continuation of `before`."""
    run = Run(before.places[:], before.times[:], before.speeds[:]) if before else Run([], [], [])
    for start, end, kmh in limits:
        time = run.times[-1] if run.times else 0.0
        run.places.extend((start, end))
        run.times.extend((time, time + (end - start) / (kmh * KMH)))
        run.speeds.extend((kmh * KMH, kmh * KMH))
    return run
