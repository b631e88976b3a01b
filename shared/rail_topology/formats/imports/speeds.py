"""Speeds for every track in both directions, from limits that may overlap, run on or be missing."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heapify, heappop, heappush
from itertools import count, groupby, pairwise

from rail_topology.formats.imports.draft import FOULING_M, Arm, Fields, Limit
from rail_topology.formats.imports.network import Network, Piece

ASSUMED_SIDING_KMH = 40.0
_DIRECTIONS = ("forward", "backward")


@dataclass(slots=True)
class _Stretch:
    from_m: float
    to_m: float
    speed_kmh: float | None
    tilting_kmh: float | None
    continues: bool


#: A piece's stretches in the order in which a train meets them that enters by this arm.
Profiles = dict[Arm, list[_Stretch]]


def plausible(speed_kmh: float) -> float:
    return min(max(round(speed_kmh, 2), 1.0), 500.0)


def speed_limits(network: Network) -> list[Fields]:
    """Set each piece's own speed to its highest, and give the limits that lie below or tilt above it."""
    stated = defaultdict(list)
    for limit in network.draft.limits:
        if not 1 <= limit.speed_kmh <= 500:
            network.draft.note("brought a speed into the range of 1 to 500 km/h, on", limit.span.edge.id)
        for piece, low, high in network.spread(limit.span):
            stated[piece].append((low, high, limit))
    profiles: Profiles = {}
    for piece in network.pieces:
        forward, backward = (_profile(piece, stated[piece], direction) for direction in _DIRECTIONS)
        profiles[piece.arms[0]], profiles[piece.arms[1]] = forward, backward[::-1]
    _run_on(network, profiles)
    limits = [limit for piece in network.pieces for limit in _settle(network, piece, profiles)]
    return limits + list(_straight_ways(network))


def _straight_ways(network: Network) -> Iterator[Fields]:
    """Only a diverging way has a speed of its own in a topology, so a slow straight one becomes a limit."""
    for node in network.nodes:
        for link in node.links:
            leg = link.one if link.other is node.arms[0] else link.other
            piece = network.piece_of[leg]
            if link.straight and link.speed_kmh and plausible(link.speed_kmh) < piece.fields["speed_kmh"]:
                reach_m = min(FOULING_M, piece.length_m)
                from_m = 0.0 if leg is piece.arms[0] else round(piece.length_m - reach_m, 6)
                span = {"from_m": from_m, "to_m": reach_m if leg is piece.arms[0] else piece.length_m}
                yield {"track": piece.id, "speed_kmh": plausible(link.speed_kmh)} | span


def _profile(piece: Piece, stated: list[tuple[float, float, Limit]], direction: str) -> list[_Stretch]:
    """Both directions get the same cuts, so that they can be compared."""
    waiting = sorted(
        (row for row in stated if row[2].direction in (None, direction)), key=lambda row: -row[0]
    )
    holding: list[tuple[float, float, Limit]] = []
    profile = []
    for low, high in pairwise(sorted({0.0, piece.length_m}.union(*(row[:2] for row in stated)))):
        while waiting and waiting[-1][0] <= low:
            holding.append(waiting.pop())
        holding = [row for row in holding if row[1] >= high]
        ordinary = {plausible(limit.speed_kmh) for *_, limit in holding if not limit.tilting}
        tilting = [plausible(limit.speed_kmh) for *_, limit in holding if limit.tilting]
        # A second, lower limit is a restriction, which holds for tilting trains too.
        tilting_kmh = min(tilting) if tilting and len(ordinary) <= 1 else None
        continues = any(limit.continues for *_, limit in holding)
        profile.append(_Stretch(low, high, min(ordinary, default=None), tilting_kmh, continues))
    return profile


def _run_on(network: Network, profiles: Profiles) -> None:
    """Carry a speed into the tracks ahead until one of their own begins; the lowest gets there first.

    Token tracks take the speed of their neighbours in the same way.
    """
    order = count()
    queue = [(last.speed_kmh, next(order), arm) for arm, (*_, last) in profiles.items() if last.speed_kmh]
    heapify(queue)
    while queue:
        speed_kmh, _, entered = heappop(queue)
        continues = profiles[entered][-1].continues
        for link, arm in network.onward(network.far(entered)):
            piece = network.piece_of[arm]
            turns_off = link.straight is False and arm is not network.node_of[arm].arms[0]
            if piece.length_m >= 1 and (turns_off or not continues or piece.edge.speed_kmh):
                continue
            for stretch in profiles[arm]:
                if stretch.speed_kmh:
                    break
                stretch.speed_kmh, stretch.continues = speed_kmh, continues
            else:
                heappush(queue, (speed_kmh, next(order), arm))


def _settle(network: Network, piece: Piece, profiles: Profiles) -> list[Fields]:
    forward, backward = profiles[piece.arms[0]], profiles[piece.arms[1]][::-1]
    rows: dict[str, list[tuple[float, float, float, float | None]]] = {name: [] for name in _DIRECTIONS}
    for pair in zip(forward, backward, strict=True):
        for direction, (stretch, opposite) in zip(_DIRECTIONS, (pair, pair[::-1]), strict=True):
            speed_kmh = stretch.speed_kmh or _missing(network, piece, opposite)
            tilting_kmh = stretch.tilting_kmh if (stretch.tilting_kmh or 0) > speed_kmh else None
            rows[direction].append((stretch.from_m, stretch.to_m, speed_kmh, tilting_kmh))
    top_kmh = piece.fields["speed_kmh"] = max(row[2] for each in rows.values() for row in each)
    limits: dict[tuple[float, float, float, float | None], Fields] = {}
    for direction, each in rows.items():
        for (speed_kmh, tilting_kmh), group in groupby(each, key=lambda row: (row[2], row[3])):
            run = list(group)
            key = (run[0][0], run[-1][1], speed_kmh, tilting_kmh)
            if key in limits:
                del limits[key]["direction"]
            elif speed_kmh < top_kmh or tilting_kmh:
                names = ("from_m", "to_m", "speed_kmh", "tilting_speed_kmh")
                limits[key] = {
                    "track": piece.id,
                    "direction": direction,
                    **dict(zip(names, key, strict=True)),
                }
    return list(limits.values())


def _missing(network: Network, piece: Piece, opposite: _Stretch) -> float:
    if piece.edge.speed_kmh:
        return plausible(piece.edge.speed_kmh)
    inferred = piece.fields.setdefault("inferred", [])
    if "speed_kmh" not in inferred:
        inferred.append("speed_kmh")
    if opposite.speed_kmh:
        network.draft.note("assumed the speed of the opposite direction where none is given, on", piece.id)
        return opposite.speed_kmh
    speed_kmh = plausible(network.draft.assumed_kmh)
    if piece.edge.kind == "handling":
        speed_kmh = min(speed_kmh, ASSUMED_SIDING_KMH)
    network.draft.note(
        f"assumed {speed_kmh:g} km/h, at which no route counts as fast, where no speed is given, on", piece.id
    )
    return speed_kmh
