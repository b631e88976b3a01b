"""A draft's tracks and junctions as our graph: tracks from node to node, switches, diamonds and ends."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, count

from rail_topology.errors import InputError
from rail_topology.formats.imports.draft import (
    OVERHANG_M,
    Arm,
    Draft,
    Edge,
    Fields,
    Junction,
    Link,
    Names,
    Point,
    Span,
    Spot,
)

#: Stands in for no length at all, as between two switches at one place.
TOKEN_M = 0.1


@dataclass(eq=False, slots=True)
class Piece:
    """One of our tracks: the part of an edge between two cuts."""

    edge: Edge
    from_m: float
    to_m: float
    arms: list[Arm]
    id: str = ""
    signals: list[Fields] = field(default_factory=list)
    fields: Fields = field(default_factory=dict)

    @property
    def length_m(self) -> float:
        return round(self.to_m - self.from_m, 6) if self.exists else TOKEN_M

    @property
    def exists(self) -> bool:
        return self.to_m - self.from_m >= TOKEN_M / 10

    def metres(self, at_m: float) -> float:
        return min(max(round(at_m - self.from_m, 6), 0.0), self.length_m)


@dataclass(eq=False, slots=True)
class Node:
    """`links` are the ways over it, the straight ones first."""

    id: str
    arms: list[Arm]
    links: list[Link]
    name: str | None = None
    fields: Fields = field(default_factory=dict)


class Network:
    def __init__(self, draft: Draft, node_names: Names) -> None:
        self.draft, self._names = draft, node_names
        self._pieces: dict[Edge, list[Piece]] = {}
        self.piece_of: dict[Arm, Piece] = {}
        self.node_of: dict[Arm, Node] = {}
        self.nodes: list[Node] = []
        self._junction_of = {
            arm: junction for junction in draft.junctions for link in junction.links for arm in link.arms
        }
        barriers = [cut for stop in draft.buffer_stops if (cut := self._buffer_stop(stop))]
        for edge in (*draft.edges.values(), *draft.made_up):
            self._divide(edge)
        for arm in barriers:
            self._drop_behind(arm)
        self._close_gaps()
        self._halve_loops()
        for junction in draft.junctions:
            if junction.links:
                self._join(junction)
        self.pieces = [piece for pieces in self._pieces.values() for piece in pieces]
        self._name_pieces()

    def locate(self, spot: Spot, direction: str | None = None) -> tuple[Piece, float] | None:
        """At a cut, a signal belongs to the piece from which trains approach it."""
        pieces = self._pieces[spot.edge]
        first = min(bisect_left(pieces, spot.at_m, key=lambda piece: piece.to_m), len(pieces) - 1)
        last = bisect_right(pieces, spot.at_m, key=lambda piece: piece.from_m)
        here = [
            piece
            for piece in pieces[first : max(last, first + 1)]
            if piece.from_m - OVERHANG_M <= spot.at_m <= piece.to_m + OVERHANG_M
        ]
        here = here if direction else [piece for piece in here if piece.exists] or here
        if not here:
            return None
        piece = here[-1 if direction == "backward" else 0]
        return piece, piece.metres(spot.at_m)

    def spread(self, span: Span) -> Iterator[tuple[Piece, float, float]]:
        pieces = self._pieces[span.edge]
        low, high = sorted(span[1:])
        for index in range(bisect_left(pieces, low, key=lambda piece: piece.to_m), len(pieces)):
            piece = pieces[index]
            if piece.from_m > high:
                break
            ends = (piece.metres(low), piece.metres(high)) if piece.exists else (0.0, TOKEN_M)
            if ends[0] < ends[1]:
                yield piece, *ends

    def far(self, arm: Arm) -> Arm:
        """The other end of an arm's piece."""
        start, end = self.piece_of[arm].arms
        return end if arm is start else start

    def onward(self, arm: Arm) -> Iterator[tuple[Link, Arm]]:
        """The ways on for a train that reaches a node by this arm."""
        for link in self.node_of[arm].links:
            if arm in link.arms:
                yield link, link.other if arm is link.one else link.one

    # Pieces

    def _buffer_stop(self, stop: Point) -> Arm | None:
        """Mark an end, or cut the track at a buffer stop that stands short of it and give the arm behind."""
        edge, at_m = stop.spot
        end = {"id": stop.id, "kind": "buffer_stop"} | stop.fields
        sides = sorted([(at_m, 0, edge.start), (edge.length_m - at_m, 1, edge.end)], key=lambda side: side[0])
        gap_m, _, nearest = sides[0]
        if gap_m > OVERHANG_M:
            arms = edge.cut(at_m)
            side = next((side for _, side, arm in sides if arm not in self._junction_of), sides[0][1])
            arms[1 - side].end, arms[side].end = end, end | {"id": f"{stop.id}.rear"}
            return arms[side]
        if nearest in self._junction_of:
            self.draft.note("dropped, as the track goes on behind it: buffer stop", stop.id)
        else:
            nearest.end = end
        return None

    def _divide(self, edge: Edge) -> None:
        pieces = self._pieces[edge] = []
        from_m, start = 0.0, edge.start
        for cut in sorted(edge.cuts, key=lambda cut: cut[:2]):
            pieces.append(Piece(edge, from_m, cut.at_m, [start, cut.down]))
            from_m, start = cut.at_m, cut.up
        pieces.append(Piece(edge, from_m, edge.length_m, [start, edge.end]))
        self.piece_of.update((arm, piece) for piece in pieces for arm in piece.arms)

    def _drop_behind(self, arm: Arm) -> None:
        piece, far = self.piece_of[arm], self.far(arm)
        if far not in self._junction_of and far.end is None:
            self._pieces[piece.edge].remove(piece)
            self.draft.note("dropped the track behind a buffer stop", piece.edge.id)

    def _close_gaps(self) -> None:
        """A switch at its track's very end leaves a piece of no length: hand its place to the next track."""
        signals = (
            self.locate(point.spot, point.fields["direction"]) for point in self.draft.points["signals"]
        )
        signalled = {found[0] for found in signals if found}
        made_up = set(self.draft.made_up)
        for edge, pieces in reversed(self._pieces.items()):
            for piece in [piece for piece in pieces if not piece.exists and piece not in signalled]:
                if (len(pieces) > 1 or edge in made_up) and any(self._bridge(arm) for arm in piece.arms):
                    pieces.remove(piece)

    def _bridge(self, arm: Arm) -> bool:
        joint, kept = self._junction_of.get(arm), self.far(arm)
        if joint is None or len(joint.links) != 1 or kept in joint.links[0].arms:
            return False
        (beyond,) = (other for other in joint.links.pop().arms if other is not arm)
        neighbour = self.piece_of[kept] = self.piece_of[beyond]
        neighbour.arms[neighbour.arms.index(beyond)] = kept
        return True

    def _halve_loops(self) -> None:
        """A track with both ends on one junction becomes two, as its id could not tell its ends apart."""
        for pieces in self._pieces.values():
            for piece in list(pieces):
                start, end = (self._junction_of.get(arm) for arm in piece.arms)
                if start is not None and start is end and len(start.links) > 1:
                    middle_m, joint = round((piece.from_m + piece.to_m) / 2, 3), Link(Arm(), Arm())
                    half = Piece(piece.edge, middle_m, piece.to_m, [joint.other, piece.arms[1]])
                    piece.to_m, piece.arms[1] = middle_m, joint.one
                    pieces.insert(pieces.index(piece) + 1, half)
                    self.piece_of |= {joint.one: piece} | dict.fromkeys(half.arms, half)
                    self.draft.junctions.append(Junction([joint]))

    def _name_pieces(self) -> None:
        names = Names(self.draft)
        for edge, pieces in sorted(self._pieces.items(), key=lambda item: len(item[1]) > 1):
            for number, piece in enumerate(pieces, 1):
                piece.id = names.take(edge.id if len(pieces) == 1 else f"{edge.id}.{number}", ours=True)
        for piece in self.pieces:
            if not piece.exists:
                self.draft.note(f"assumed {TOKEN_M} m for a track of no length", piece.id)
            for arm, side in zip(piece.arms, ("start", "end"), strict=True):
                if arm not in self.node_of:
                    self._end(arm, f"{piece.id}.{side}")
        for node in self.nodes:
            if not node.id:
                piece = self.piece_of[node.arms[0]]
                side = "start" if node.arms[0] is piece.arms[0] else "end"
                node.id = self._names.take(f"{piece.id}.{side}", ours=True)

    # Nodes

    def _end(self, arm: Arm, made_up: str) -> None:
        fields = dict(arm.end or {"kind": "line"})
        stated = fields.pop("id", None)
        node = self._node(stated or made_up, fields.pop("name", None), [], [arm], ours=not stated)
        node.fields = fields
        if arm.end is None:
            self.draft.note("assumed that the line goes on, as nothing closes the track at", node.id)

    def _node(
        self, id: str | None, name: str | None, links: list[Link], arms: list[Arm], *, ours: bool = False
    ) -> Node:
        node = Node(self._names.take(id, ours=ours) if id else "", arms, links, name)
        self.nodes.append(node)
        self.node_of.update(dict.fromkeys(arms, node))
        return node

    def _join(self, junction: Junction) -> None:
        links = sorted(junction.links, key=lambda link: {True: 0, None: 1, False: 2}[link.straight])
        uses = Counter(arm for link in links for arm in link.arms)
        label = junction.id or f"at {self.piece_of[links[0].one].edge.id}"
        if len(links) > 64 or any(link.one is link.other for link in links):
            raise InputError.at("", f"junction {label} joins a track end to itself, or has over 64 ways")
        if len(links) == 1:
            self._node(junction.id, None, links, list(uses))
        elif (len(links), len(uses)) == (2, 3):
            if links[0].straight == links[1].straight:
                self.draft.note("assumed that the leg named first is the straight one, at switch", label)
            self._switch(junction.id, junction.name, *links)
        elif len(uses) == 4 and (crossing := self._crossing(links, label)):
            arms = [arm for link in crossing for arm in link.arms]
            self._node(junction.id, junction.name, crossing + [k for k in links if k not in crossing], arms)
            for link in links:
                link.straight = link in crossing
        else:
            self.draft.note("laid out as plain switches at one place: junction", label)
            self._fan_out(junction, links, uses)

    def _switch(self, id: str | None, name: str | None, straight: Link, diverging: Link) -> None:
        (toe,) = set(straight.arms) & set(diverging.arms)
        legs = [arm for link in (straight, diverging) for arm in link.arms if arm is not toe]
        straight.straight, diverging.straight = True, False
        self._node(id, name, [straight, diverging], [toe, *legs])

    def _crossing(self, links: list[Link], label: str) -> list[Link] | None:
        """The two links that run straight over, if the rest are slips between them."""
        apart = [[a, b] for a, b in combinations(links, 2) if not set(a.arms) & set(b.arms)]
        if (len(links), len(apart)) not in ((2, 1), (3, 1), (4, 2)):
            return None
        if len(apart) == 2 and links[0].straight == links[-1].straight:
            self.draft.note("assumed which tracks run straight over double slip", label)
        return apart[0]

    def _fan_out(self, junction: Junction, links: list[Link], uses: Counter[Arm]) -> None:
        """Give each arm a row of switches with one leg for each of its links; then join the legs."""
        legs: dict[Link, list[Arm]] = defaultdict(list)
        base, numbers = junction.id or "junction", count(1)
        for arm in uses:
            straight, *others = (link for link in links if arm in link.arms)
            for link in others:
                (on, toe), (off, leg) = self._token(base), self._token(base)
                id = f"{base}.{next(numbers)}" if junction.id else None
                self._switch(id, junction.name, Link(arm, on), Link(arm, off, speed_kmh=link.speed_kmh))
                legs[link].append(leg)
                arm = toe
            legs[straight].append(arm)
        for one, other in legs.values():
            self._node(None, None, [Link(one, other)], [one, other])

    def _token(self, name: str) -> list[Arm]:
        edge = Edge(id=f"{name}.link", length_m=TOKEN_M, kind="connecting")
        self._divide(edge)
        return self._pieces[edge][0].arms
