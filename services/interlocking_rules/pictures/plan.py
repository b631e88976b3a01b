"""A schematic's geometry. It is not to scale, but things keep their true order from left to right."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import log1p

from interlocking_rules.pictures.extent import Extent
from interlocking_rules.pictures.lanes import Run, runs_in_lanes
from interlocking_rules.pictures.unfolding import Node, Piece, unfold
from rail_topology.layout import Layout
from rail_topology.model import Signal, Track
from service_kit.svg.markup import Point
from service_kit.svg.words import width_of

LANE_PX = 58.0
#: Pixels across for each pixel up or down a diverging leg.
_SLANT = 0.6
_GAP_PX = 38.0
#: A longer name is cut.
NAME_PX = 110.0
#: Between two runs that share a lane, for the names of their ends.
_APART_PX = 110.0


#: By metres from a piece's left end: the room that is needed to the left and to the right.
Things = dict[Piece, dict[float, list[float]]]


@dataclass
class Drawn:
    """A piece on paper."""

    piece: Piece
    corners: list[Point]
    knots: list[Point]  # metres from its left end, and x

    def holds(self, at_m: float) -> bool:
        return (
            min(self.piece.left_m, self.piece.right_m) <= at_m <= max(self.piece.left_m, self.piece.right_m)
        )

    def at(self, at_m: float) -> Point:
        x = _between(self.knots, (at_m - self.piece.left_m) * (1 if self.piece.forward else -1))
        return x, _between(self.corners, x)

    def path(self, from_m: float, to_m: float) -> list[Point]:
        """From left to right; empty where the stretch misses this piece."""
        left, right = sorted((self.at(from_m), self.at(to_m)))
        return [left, *(c for c in self.corners if left[0] < c[0] < right[0]), right] if left != right else []


@dataclass
class Plan:
    nodes: dict[Node, Point] = field(default_factory=dict)
    tracks: dict[str, list[Drawn]] = field(default_factory=dict)
    longest: list[Drawn] = field(default_factory=list)  # the longest straight run

    def find(self, track: str, at_m: float) -> Drawn | None:
        return next((drawn for drawn in self.tracks.get(track, ()) if drawn.holds(at_m)), None)

    def paths(self, track: str, from_m: float, to_m: float) -> Iterator[list[Point]]:
        return filter(None, (drawn.path(from_m, to_m) for drawn in self.tracks.get(track, ())))

    @property
    def pieces(self) -> list[Drawn]:
        return [drawn for parts in self.tracks.values() for drawn in parts]

    @property
    def corner(self) -> Point:
        """The lower right one."""
        points = [corner for drawn in self.pieces for corner in drawn.corners]
        return max(x for x, _ in points), max(y for _, y in points)

    def move(self, left: float, top: float, stretch: float) -> None:
        self.nodes = {node: (left + x * stretch, top + y) for node, (x, y) in self.nodes.items()}
        for drawn in self.pieces:
            drawn.corners = [(left + x * stretch, top + y) for x, y in drawn.corners]
            drawn.knots = [(at_m, left + x * stretch) for at_m, x in drawn.knots]


def number_of(track: Track) -> str | None:
    """What a timetable calls it."""
    return track.number or (track.id if track.kind == "running" else None)


def plan_of(layout: Layout, extent: Extent, names: Mapping[str, str]) -> Plan:
    """`names` are the signals' labels."""
    unfolded = unfold(layout, extent)
    runs, owners = runs_in_lanes(layout, unfolded)
    ys = {node: LANE_PX * (run.lane or 0) for node, run in owners.items()}
    for run in runs:
        known = [(index, ys[node]) for index, node in enumerate(run.nodes) if node in ys]
        ys |= {node: _between(known, index) for index, node in enumerate(run.nodes)}
    things = _things(layout, unfolded.pieces, names)
    xs = _spaced(layout, runs, unfolded.places, ys, things)
    for run in runs:  # a joint puts no kink in a crossover
        fixed = [(xs[n], ys[n]) for n in run.nodes if n in owners or n.name in layout.diamonds]
        ys |= {node: _between(fixed, xs[node]) for node in run.nodes if run.lane is None}
    plan = Plan({node: (xs[node], y) for node, y in ys.items()})
    for run in runs:
        for piece in run.pieces:
            left, right = plan.nodes[piece.left], plan.nodes[piece.right]
            into, out = _bends(run, piece, ys)
            level = LANE_PX * (run.lane or 0)
            corners = [
                left,
                *[(left[0] + into, level)] * bool(into),
                *[(right[0] - out, level)] * bool(out),
                right,
            ]
            knots = [(0.0, left[0]), *((along_m, xs[piece, along_m]) for along_m in things[piece])]
            drawn = Drawn(piece, corners, [*knots, (_length_m(piece), right[0])])
            plan.tracks.setdefault(piece.track, []).append(drawn)
            plan.longest += [drawn] * (run is runs[0])
    return plan


def _length_m(piece: Piece) -> float:
    return max(abs(piece.right_m - piece.left_m), 0.01)


def _bends(run: Run, piece: Piece, ys: dict[Node, float]) -> tuple[float, float]:
    """How far across the piece slants to reach its lane, and to leave it."""
    if run.lane is None:
        return 0.0, 0.0
    return _SLANT * abs(ys[piece.left] - LANE_PX * run.lane), _SLANT * abs(
        ys[piece.right] - LANE_PX * run.lane
    )


def _things(layout: Layout, pieces: list[Piece], names: Mapping[str, str]) -> Things:
    topology, on_track = layout.topology, defaultdict(list)
    crossings = (position for crossing in topology.level_crossings for position in crossing.positions)
    for thing in (*topology.signals, *topology.derailers, *crossings):
        on_track[thing.track].append(thing)
    found: Things = {}
    for piece in pieces:
        rooms: dict[float, list[float]] = defaultdict(lambda: [0.0, 0.0])
        for thing in on_track[piece.track]:
            along_m = (thing.at_m - piece.left_m) * (1 if piece.forward else -1)
            if 0 < along_m < _length_m(piece):
                room = rooms[along_m]
                if isinstance(thing, Signal):  # its name stands behind it
                    behind = (thing.direction == "forward") != piece.forward
                    room[behind] = 28 + min(width_of(names[thing.id], 10), NAME_PX)
        found[piece] = dict(sorted(rooms.items()))
    return found


def _spaced(
    layout: Layout,
    runs: list[Run],
    node_places: dict[Node, float],
    ys: dict[Node, float],
    things: Things,
) -> dict[Hashable, float]:
    """Each node and thing as far left as the room that its neighbours need allows."""
    places: dict[Hashable, float] = {node: node_places[node] for node in ys}
    room: dict[Hashable, list[tuple[Hashable, float]]] = defaultdict(list)
    for run in runs:
        for piece in run.pieces:
            left_m, right_m, length_m = places[piece.left], places[piece.right], _length_m(piece)
            for along_m in things[piece]:
                places[piece, along_m] = left_m + (right_m - left_m) * min(
                    max(along_m / length_m, 1e-4), 1 - 1e-4
                )
            stops: list[Hashable] = [
                piece.left,
                *((piece, along_m) for along_m in things[piece]),
                piece.right,
            ]
            apart_m = [b - a for a, b in pairwise([0.0, *things[piece], length_m])]
            gaps = [_GAP_PX] * len(apart_m)
            for index, along_m in enumerate(things[piece]):
                for side, room_px in enumerate(things[piece][along_m]):
                    gaps[index + side] = max(gaps[index + side], room_px)
            if number := number_of(layout.tracks[piece.track]):  # in the middle, clear of signals' names
                longest = apart_m.index(max(apart_m))
                gaps[longest] = 2 * gaps[longest] - 20 + min(width_of(number), NAME_PX)
            into, out = _bends(run, piece, ys)
            gaps[0] += into
            gaps[-1] += out
            if run.lane is None:
                gaps[-1] = max(_SLANT * abs(ys[piece.left] - ys[piece.right]), 18.0)
            for (before, after), gap in zip(pairwise(stops), gaps, strict=True):
                room[after].append((before, gap))
    level = sorted((run for run in runs if run.lane is not None), key=lambda run: (run.lane, run.left_m))
    for run, following in pairwise(level):
        if run.lane == following.lane:
            room[following.nodes[0]].append((run.nodes[-1], _APART_PX))
    return _leftmost(places, room)


def _leftmost(
    places: dict[Hashable, float], room: dict[Hashable, list[tuple[Hashable, float]]]
) -> dict[Hashable, float]:
    """Things at one place stay one above the other."""
    columns: dict[float, list[Hashable]] = defaultdict(list)
    for thing, place in sorted(places.items(), key=lambda row: row[1]):
        columns[round(place, 6)].append(thing)
    xs: dict[Hashable, float] = {}
    x, last_m = 0.0, min(columns)
    for place, column in columns.items():
        needed = [xs[before] + gap for thing in column for before, gap in room[thing] if before in xs]
        x, last_m = max([x + 14 * log1p((place - last_m) / 100), *needed]), place
        xs |= dict.fromkeys(column, x)
    return xs


def _between(points: Sequence[Point], x: float) -> float:
    """Linear between the points, and level beyond them."""
    index = bisect_right(points, x, key=lambda point: point[0])
    if not 0 < index < len(points):
        return points[min(index, len(points) - 1)][1]
    (x1, y1), (x2, y2) = points[index - 1], points[index]
    return y1 + (y2 - y1) * (x - x1) / (x2 - x1)
