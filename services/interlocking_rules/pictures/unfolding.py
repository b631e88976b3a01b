"""Tracks laid from left to right. A ring or a reversing loop cannot be, so one of its tracks is cut."""

from collections import defaultdict
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from typing import NamedTuple

from interlocking_rules.pictures.extent import Extent
from rail_topology.layout import Layout, Way


class Node(NamedTuple):
    """A node of the topology, or with a `way` the open end where that way leaves the picture."""

    name: str
    way: Way | None = None
    cut: int = 0  # the two ends of a cut share a number


class Piece(NamedTuple):
    """A track or a part of one. Its ends are given in metres from the track's `from` node."""

    track: str
    left: Node
    right: Node
    left_m: float
    right_m: float
    forward: bool  # its forward direction points right


@dataclass
class Unfolded:
    pieces: list[Piece] = field(default_factory=list)
    #: Metres from the left; they rise along every piece.
    places: dict[Node, float] = field(default_factory=dict)


def unfold(layout: Layout, extent: Extent) -> Unfolded:
    sides, places = _orient(layout, extent)
    found = Unfolded(places={Node(name): place for name, place in places.items()})
    onward: dict[Node, list[Node]] = defaultdict(list)
    doubtful = []
    for name, (low, high) in extent.spans.items():
        track, way = layout.tracks[name], Way(name, True)
        start = Node(track.start) if track.start in extent.nodes else Node("", way.reverse)
        end = Node(track.end) if track.end in extent.nodes else Node("", way)
        forward = sides[way] > 0
        piece = (
            Piece(name, start, end, low, high, True) if forward else Piece(name, end, start, high, low, False)
        )
        _place_open_ends(found, piece, (track.from_km or 0.0) * 1000)
        if sides[way] == sides[way.reverse] or found.places[piece.right] <= found.places[piece.left]:
            doubtful.append(piece)
        else:
            found.pieces.append(piece)
            onward[piece.left].append(piece.right)
    cuts = 0
    for piece in doubtful:
        way = Way(piece.track, True)
        if sides[way] != sides[way.reverse] and not _leads(onward, piece.right, piece.left):
            found.pieces.append(piece)
            onward[piece.left].append(piece.right)
        else:
            cuts += 1
            found.pieces += [_half(found, piece, one, sides[one] > 0, cuts) for one in (way, way.reverse)]
    before: dict[Node, list[Node]] = defaultdict(list)
    for piece in found.pieces:
        before[piece.right].append(piece.left)
    for node in TopologicalSorter(before).static_order():
        found.places[node] = max(
            [found.places[node], *(found.places[left] + 0.1 for left in before.get(node, ()))]
        )
    return found


def _orient(layout: Layout, extent: Extent) -> tuple[dict[Way, int], dict[str, float]]:
    """For each way, the side to which it leaves its node (1 is right); and each node's place.

    Short tracks go first, so that a throat keeps its shape and a long track takes up what does not fit.
    """
    sides: dict[Way, int] = {}
    places: dict[str, float] = {}
    for seed in sorted(extent.spans, key=lambda name: -layout.tracks[name].length_m):
        track = layout.tracks[seed]
        side = -1 if (track.to_km or 0.0) < (track.from_km or 0.0) else 1
        waiting = [(0.0, Way(seed, True), side, (track.from_km or 0.0) * 1000)]
        while waiting:
            _, way, side, place = heappop(waiting)
            if way in sides:
                continue
            node = layout.node_ahead(way.reverse)
            inside, length_m = node in extent.nodes, extent.spans[way.track][1] - extent.spans[way.track][0]
            place = places.setdefault(node, place) if inside else place
            sides[way] = side
            heappush(waiting, (length_m, way.reverse, -side, place + side * length_m))
            for turn in layout.turns(way.reverse) if inside else ():
                heappush(waiting, (-1.0, turn.way, -side, place))
            for other in layout.leaving[node] if inside else ():  # the other line of a plain diamond
                heappush(waiting, (1e9, other, side if other.forward == way.forward else -side, place))
    return sides, places


def _place_open_ends(found: Unfolded, piece: Piece, otherwise_m: float) -> None:
    length_m, places = max(abs(piece.right_m - piece.left_m), 0.1), found.places
    places.setdefault(piece.left, places.get(piece.right, otherwise_m + length_m) - length_m)
    places.setdefault(piece.right, places[piece.left] + length_m)


def _leads(onward: dict[Node, list[Node]], start: Node, goal: Node) -> bool:
    waiting, seen = [start], {start}
    for node in waiting:
        fresh = set(onward.get(node, ())) - seen
        seen |= fresh
        waiting += fresh
    return goal in seen


def _half(found: Unfolded, whole: Piece, way: Way, rightwards: bool, cut: int) -> Piece:
    """From the node where `way` starts to the middle of its track."""
    node, at_m = (whole.left, whole.left_m) if way.forward == whole.forward else (whole.right, whole.right_m)
    end, middle_m = Node("", way, cut), (whole.left_m + whole.right_m) / 2
    found.places[end] = found.places[node] + max(abs(middle_m - at_m), 0.1) * (1 if rightwards else -1)
    if rightwards:
        return Piece(way.track, node, end, at_m, middle_m, way.forward)
    return Piece(way.track, end, node, middle_m, at_m, not way.forward)
