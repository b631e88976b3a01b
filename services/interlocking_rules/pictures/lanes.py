"""The level of each track: straight runs stay level, in an order that makes few tracks cross."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from statistics import median_low

from interlocking_rules.pictures.unfolding import Node, Piece, Unfolded
from rail_topology.layout import Layout, Way

#: A connection that is longer, or has signals, gets a lane of its own.
_CROSSOVER_M = 400.0
#: What it costs that a run lies between two others that are joined, against 1 for a crossing.
_APART = 0.02


@dataclass(eq=False)
class Run:
    """Pieces that follow one another straight on, from left to right."""

    pieces: list[Piece]
    left_m: float
    right_m: float
    lane: int | None = None  # None for a crossover, which slants from lane to lane

    @property
    def nodes(self) -> list[Node]:
        return [self.pieces[0].left, *(piece.right for piece in self.pieces)]

    def beside(self, other: "Run") -> bool:
        return self.left_m <= other.right_m and other.left_m <= self.right_m


#: Two runs that are joined, and the places between which the connection lies.
Link = tuple[Run, Run, float, float]


def runs_in_lanes(layout: Layout, unfolded: Unfolded) -> tuple[list[Run], dict[Node, Run]]:
    """The runs, longest first, and for each node the run whose lane it lies in."""
    signalled = {signal.track for signal in layout.topology.signals}
    broken: dict[Node, set[Piece]] = {}
    while True:
        runs = _runs(layout, unfolded, broken)
        level = [run for run in runs if not _is_crossover(layout, run, runs, signalled, broken)]
        owners: dict[Node, Run] = {}
        crossed = {}
        for run in level:
            for piece in run.pieces[:-1]:
                if owners.setdefault(piece.right, run) is not run:  # a diamond: only one run stays level
                    crossed[piece.right] = {piece}
        if not crossed:
            break
        broken |= crossed
    for run in level + runs:
        for node in (run.pieces[0].left, run.pieces[-1].right):
            if owners.setdefault(node, run) is run and run not in level:
                level.append(run)
    links = list(_links(runs, level, owners, unfolded.places))
    _assign_lanes(_order(layout, level, links), links)
    return runs, owners


def _runs(layout: Layout, unfolded: Unfolded, broken: dict[Node, set[Piece]]) -> list[Run]:
    starting = {(piece.left, Way(piece.track, piece.forward)): piece for piece in unfolded.pieces}
    following = {}
    for piece in unfolded.pieces:
        ends_here = piece.right.way or piece in broken.get(piece.right, ())
        for turn in () if ends_here else layout.turns(Way(piece.track, piece.forward)):
            if turn.setting != "diverging" and (piece.right, turn.way) in starting:
                following[piece] = starting[piece.right, turn.way]
    runs, later = [], set(following.values())
    for first in (piece for piece in unfolded.pieces if piece not in later):
        pieces = [first]
        while pieces[-1] in following:
            pieces.append(following[pieces[-1]])
        runs.append(Run(pieces, unfolded.places[first.left], unfolded.places[pieces[-1].right]))
    return sorted(runs, key=lambda run: run.left_m - run.right_m)


def _is_crossover(
    layout: Layout, run: Run, runs: list[Run], signalled: set[str], broken: dict[Node, set[Piece]]
) -> bool:
    first, *inner, last = run.nodes
    return (
        run.right_m - run.left_m <= _CROSSOVER_M
        and all(not node.way and len(layout.leaving[node.name]) > 2 for node in (first, last))
        and not any(node.name in layout.switches or node in broken for node in inner)
        and not any(p.track in signalled or layout.tracks[p.track].kind == "running" for p in run.pieces)
        and not any(other is not run and {first, last} <= set(other.nodes) for other in runs)
    )


def _links(
    runs: list[Run], level: list[Run], owners: dict[Node, Run], places: dict[Node, float]
) -> Iterator[Link]:
    for run in runs:
        if run in level:
            ends = (run.pieces[0].left, run.pieces[-1].right)
            yield from ((run, owners[n], places[n], places[n]) for n in ends if owners[n] is not run)
        else:
            for left, right in pairwise(node for node in run.nodes if node in owners):
                yield owners[left], owners[right], places[left], places[right]


def _order(layout: Layout, runs: list[Run], links: list[Link]) -> list[Run]:
    """From the top. Each run is put where it costs least, and then moved while that helps."""
    risks: dict[Run, dict[tuple[Run, Run, Run], float]] = {run: defaultdict(float) for run in runs}
    joined: dict[Run, list[Run]] = defaultdict(list)
    for one, other, from_m, to_m in links:
        joined[one].append(other)
        joined[other].append(one)
        for third in runs:
            if third not in (one, other) and third.beside(one) and third.beside(other):
                for run in (one, other, third):
                    crossed = third.left_m < to_m and from_m < third.right_m
                    risks[run][one, other, third] += 1.0 if crossed else _APART
    waiting: list[Run] = []
    for first in runs:
        group = [] if first in waiting else [first]
        for run in group:
            fresh = dict.fromkeys(other for other in joined[run] if other not in group)
            group += sorted(fresh, key=runs.index)
        waiting += group
    across = {run: _across(layout, run) for run in runs}
    order: list[Run] = []
    for run in waiting * (4 if sum(map(len, risks.values())) < 30_000 else 1):
        if run in order:
            order.remove(run)
        order.insert(_best_place(run, order, risks[run], across), run)
    return order


def _best_place(
    run: Run, order: list[Run], risks: dict[tuple[Run, Run, Run], float], across: dict[Run, int | None]
) -> int:
    """Each cost holds for a range of places, so they are summed as steps."""
    rank = {other: index for index, other in enumerate(order)}
    steps = [0.0] * (len(order) + 2)

    def charge(first: int, last: int, cost: float) -> None:
        steps[first] += cost
        steps[last + 1] -= cost

    for (one, other, third), cost in risks.items():
        if third is run and one in rank and other in rank:
            charge(min(rank[one], rank[other]) + 1, max(rank[one], rank[other]), cost)
        elif third in rank and (partner := other if one is run else one) in rank:
            charge(
                *((rank[third] + 1, len(order)) if rank[partner] < rank[third] else (0, rank[third])), cost
            )
    for other in order:
        mine, theirs = across[run], across[other]
        if mine is not None and theirs is not None and mine != theirs and run.beside(other):
            charge(*((rank[other] + 1, len(order)) if mine < theirs else (0, rank[other])), 0.05)
    costs = [0.0]
    for step in steps[:-1]:
        costs.append(round(costs[-1] + step, 6))
    return min(reversed(range(len(order) + 1)), key=lambda place: costs[place + 1])


def _across(layout: Layout, run: Run) -> int | None:
    """Odd tracks lie to the left of rising kilometres, and even ones to the right."""
    tracks = sorted(
        (layout.tracks[piece.track] for piece in run.pieces), key=lambda one: one.kind != "running"
    )
    digits = next(filter(None, (re.match(r"[0-9]{1,6}", track.number or "") for track in tracks)), None)
    if digits is None:
        return None
    number = int(digits[0]) % 100
    return -number if number % 2 else number


def _assign_lanes(order: list[Run], links: list[Link]) -> None:
    """As few lanes as the order allows, with each run drawn towards those that it joins."""
    above = {run: [other for other in order[:index] if other.beside(run)] for index, run in enumerate(order)}
    below = {run: [other for other in order[i + 1 :] if other.beside(run)] for i, run in enumerate(order)}
    lanes: dict[Run, int] = {}
    for run in order:
        lanes[run] = max((lanes[other] + 1 for other in above[run]), default=0)
    joined = defaultdict(list)
    for one, other, _, _ in links:
        joined[one].append(other)
        joined[other].append(one)
    for run in (order[::-1] + order) * 2:
        if joined[run]:
            wanted = median_low(lanes[other] for other in joined[run])
            wanted = min([wanted, *(lanes[other] - 1 for other in below[run])])
            lanes[run] = max([wanted, *(lanes[other] + 1 for other in above[run])])
    used = sorted(set(lanes.values()))
    for run in order:
        run.lane = used.index(lanes[run])
