"""The topology as a directed graph that can be walked."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from rail_topology.model import (
    Diamond,
    Direction,
    End,
    Gradient,
    Leg,
    LevelCrossing,
    Marker,
    Position,
    Range,
    Signal,
    SpeedLimit,
    Switch,
    Topology,
)
from rail_topology.running import Limit

if TYPE_CHECKING:
    from rail_topology.route_finding import Routes
    from rail_topology.zones import Zones

T = TypeVar("T")
R = TypeVar("R", bound=Range)

LEGS: tuple[Leg, Leg] = ("straight", "diverging")


class Way(NamedTuple):
    """A track in one direction. Distances along a way count from the node where it is entered."""

    track: str
    forward: bool

    @classmethod
    def of(cls, track: str, direction: Direction) -> "Way":
        return cls(track, direction == "forward")

    @property
    def reverse(self) -> "Way":
        return Way(self.track, not self.forward)

    @property
    def direction(self) -> Direction:
        return "forward" if self.forward else "backward"


class Turn(NamedTuple):
    """One way over a node. `junction` is None at a plain joint."""

    way: Way
    junction: Switch | Diamond | None = None
    setting: Leg | None = None  # None where nothing moves
    speed_kmh: float | None = None  # None on a straight way
    facing: bool = False  # from the toe of a switch
    flanks: tuple[Way, ...] = ()  # the ways out along the legs that it does not use


class Step(NamedTuple):
    """A stretch of a way, and the turn that led onto it."""

    way: Way
    from_m: float
    to_m: float
    turn: Turn | None = None

    def until(self, to_m: float) -> "Step":
        return Step(self.way, self.from_m, to_m, self.turn)


class Layout:
    """Look-ups over one topology. Get it with `Layout.of`, so that what it derives is derived once."""

    def __init__(self, topology: Topology) -> None:
        self.topology = topology
        self.tracks = {track.id: track for track in topology.tracks}
        self.stations = {station.id: station for station in topology.stations}
        self.switches = {switch.id: switch for switch in topology.switches}
        self.diamonds = {diamond.id: diamond for diamond in topology.diamonds}
        self.signals = {signal.id: signal for signal in topology.signals}
        self.leaving: dict[str, list[Way]] = {}
        for track in topology.tracks:
            self.leaving.setdefault(track.start, []).append(Way(track.id, True))
            self.leaving.setdefault(track.end, []).append(Way(track.id, False))
        listed = {end.id: end for end in topology.ends}
        self.ends = {
            node: listed.get(node) or End(id=node) for node, ways in self.leaving.items() if len(ways) == 1
        }
        self._turns: dict[Way, tuple[Turn, ...]] = {}
        self._whole: dict[tuple[Way, Way], Step] = {}
        self._limits: dict[tuple[Way, bool], list[Limit]] = {}

    @classmethod
    def of(cls, topology: Topology) -> "Layout":
        if cls not in topology.derived:
            topology.derived[cls] = cls(topology)
        return topology.derived[cls]

    @cached_property
    def routes(self) -> "Routes":
        from rail_topology.route_finding import Routes

        return Routes(self)

    @cached_property
    def zones(self) -> "Zones":
        from rail_topology.zones import Zones

        return Zones(self)

    # Geometry

    def length(self, way: Way) -> float:
        return self.tracks[way.track].length_m

    def along(self, way: Way, at_m: float) -> float:
        """Metres from the track's `from` node as metres along the way, and the other way round."""
        return at_m if way.forward else round(self.tracks[way.track].length_m - at_m, 6)

    def place(self, position: Position, direction: Direction) -> tuple[Way, float]:
        way = Way.of(position.track, direction)
        return way, self.along(way, position.at_m)

    def km(self, way: Way, along_m: float) -> float | None:
        return self.tracks[way.track].km_at(self.along(way, along_m))

    def node_ahead(self, way: Way) -> str:
        track = self.tracks[way.track]
        return track.end if way.forward else track.start

    def turns(self, way: Way) -> tuple[Turn, ...]:
        """The ways on from the far end of `way`, the straight one first; none at an end."""
        turns = self._turns.get(way)
        if turns is None:
            turns = self._turns[way] = tuple(self._find_turns(way))
        return turns

    def step_onto(self, way: Way, before: Way) -> Step:
        """All of a way, entered from the one before it. A country's paths share each such step."""
        step = self._whole.get((way, before))
        if step is None:
            turn = next(turn for turn in self.turns(before) if turn.way == way)
            step = self._whole[way, before] = Step(way, 0.0, self.length(way), turn)
        return step

    def _find_turns(self, way: Way) -> Iterator[Turn]:
        node, back = self.node_ahead(way), way.reverse
        if switch := self.switches.get(node):
            toe, *legs = self._ways_out(node, (switch.toe, switch.straight, switch.diverging))
            speeds = (None, switch.diverging_speed_kmh)
            for leg, other, setting, speed in zip(legs, reversed(legs), LEGS, speeds, strict=True):
                if back in (toe, leg):
                    yield Turn(leg if back == toe else toe, switch, setting, speed, back == toe, (other,))
        elif diamond := self.diamonds.get(node):
            ways = self._ways_out(node, (*diamond.pairs[0], *diamond.pairs[1]))
            across = ways[ways.index(back) ^ 1]
            for onto in sorted(ways, key=lambda other: other != across):
                flanks = tuple(other for other in ways if other not in (back, onto))
                if onto == across:
                    yield Turn(onto, diamond, "straight" if diamond.slips else None, flanks=flanks)
                elif onto != back and {back.track, onto.track} in map(set, diamond.slips):
                    yield Turn(onto, diamond, "diverging", diamond.slip_speed_kmh, flanks=flanks)
        else:
            yield from (Turn(onto) for onto in self.leaving[node] if onto != back)

    def _ways_out(self, node: str, tracks: Iterable[str]) -> list[Way]:
        """A track that is named twice has both its ends here; its `from` end comes first."""
        free = list(self.leaving[node])
        return [free.pop(next(i for i, way in enumerate(free) if way.track == track)) for track in tracks]

    # What stands along a way: (metres along it, the thing), in the order met

    def signals_on(self, way: Way) -> list[tuple[float, Signal]]:
        """The signals that govern movements along the way."""
        return self._signals.get(way, [])

    def derailers_on(self, way: Way) -> list[tuple[float, Marker]]:
        return self._derailers.get(way, [])

    def crossings_on(self, way: Way) -> list[tuple[float, LevelCrossing]]:
        return self._crossings.get(way, [])

    @cached_property
    def _signals(self) -> dict[Way, list[tuple[float, Signal]]]:
        return _in_order((*self.place(signal, signal.direction), signal) for signal in self.topology.signals)

    @cached_property
    def main_signals(self) -> dict[Way, list[tuple[float, Signal]]]:
        """Only for the ways that have any."""
        main = ((way, [row for row in rows if row[1].main]) for way, rows in self._signals.items())
        return {way: rows for way, rows in main if rows}

    @cached_property
    def _derailers(self) -> dict[Way, list[tuple[float, Marker]]]:
        return self.index_both_ways((derailer, derailer) for derailer in self.topology.derailers)

    @cached_property
    def _crossings(self) -> dict[Way, list[tuple[float, LevelCrossing]]]:
        return self.index_both_ways(
            (position, crossing)
            for crossing in self.topology.level_crossings
            for position in crossing.positions
        )

    def index_both_ways(self, things: Iterable[tuple[Position, T]]) -> dict[Way, list[tuple[float, T]]]:
        directions: tuple[Direction, ...] = ("forward", "backward")
        return _in_order(
            (*self.place(position, direction), thing)
            for position, thing in things
            for direction in directions
        )

    def index_ranges(self, ranges: Iterable[R]) -> dict[Way, list[tuple[float, float, R]]]:
        """Each range on each of its tracks, in both directions: (from, to, the range) along the way."""
        index = defaultdict(list)
        for stretch in ranges:
            for track in stretch.tracks:
                if span := self.tracks[track].span(stretch):
                    back = Way(track, False)
                    index[back.reverse].append((*span, stretch))
                    index[back].append((self.along(back, span[1]), self.along(back, span[0]), stretch))
        return dict(index)

    # Speeds and gradients

    def limits(self, way: Way, *, tilting: bool = False) -> list[Limit]:
        """The permitted speed along the way, without gaps or overlaps.

        A stated tilting speed stands above the track's own speed, so that a fast route is never missed.
        """
        found = self._limits.get((way, tilting))
        if found is None:
            track = self.tracks[way.track]
            own = [
                row for row in self._speed_limits.get(way, ()) if row[2].direction in (None, way.direction)
            ]
            cuts = sorted({0.0, track.length_m}.union(*(row[:2] for row in own)))
            found = self._limits[way, tilting] = []
            for start, end in pairwise(cuts):
                here = [limit for low, high, limit in own if low <= start and end <= high]
                speeds = [(tilting and limit.tilting_speed_kmh) or limit.speed_kmh for limit in here]
                if not (tilting and any(limit.tilting_speed_kmh for limit in here)):
                    speeds.append(track.speed_kmh)
                found.append(Limit(start, end, min(speeds)))
        return found

    def speed_at(self, way: Way, along_m: float, *, tilting: bool = False) -> float:
        """The permitted speed, in km/h, at which a place is approached."""
        limits = self.limits(way, tilting=tilting)
        return next((limit for limit in limits if along_m <= limit.to_m), limits[-1]).speed_kmh

    def limits_along(self, steps: Iterable[Step], *, tilting: bool = False) -> list[Limit]:
        """The permitted speeds of the tracks of a path, in metres from its start."""
        found, run = [], 0.0
        for way, from_m, to_m, _ in steps:
            origin = run - from_m
            for low, high, kmh in self._limits.get((way, tilting)) or self.limits(way, tilting=tilting):
                if low < to_m and high > from_m:
                    low, high = low if low > from_m else from_m, high if high < to_m else to_m
                    found.append(Limit(origin + low, origin + high, kmh))
            run += to_m - from_m
        return found

    def gradients_along(self, steps: Iterable[Step]) -> list[tuple[float, float, float]]:
        """(from, to, per mille uphill) along a path, wherever a gradient is stated."""
        return sorted(
            (
                origin + max(low, step.from_m),
                origin + min(high, step.to_m),
                gradient.gradient_permille * (1 if step.way.forward else -1),
            )
            for origin, step in with_origins(steps)
            for low, high, gradient in self._gradients.get(step.way, ())
            if low < step.to_m and high > step.from_m
        )

    @cached_property
    def _speed_limits(self) -> dict[Way, list[tuple[float, float, SpeedLimit]]]:
        return self.index_ranges(self.topology.speed_limits)

    @cached_property
    def _gradients(self) -> dict[Way, list[tuple[float, float, Gradient]]]:
        return self.index_ranges(self.topology.gradients)


def with_origins(steps: Iterable[Step]) -> Iterator[tuple[float, Step]]:
    """Each step with what to add to a distance along its way to get the distance along the path."""
    run = 0.0
    for step in steps:
        yield run - step.from_m, step
        run += step.to_m - step.from_m


def path_length(steps: Iterable[Step]) -> float:
    return sum([step.to_m - step.from_m for step in steps])


def _in_order(placed: Iterable[tuple[Way, float, T]]) -> dict[Way, list[tuple[float, T]]]:
    index: dict[Way, list[tuple[float, T]]] = {}
    for way, along_m, thing in placed:
        index.setdefault(way, []).append((along_m, thing))
    for things in index.values():
        things.sort(key=lambda row: row[0])
    return index
