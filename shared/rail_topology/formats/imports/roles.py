"""What other formats leave unsaid: how far a station reaches, and what its tracks and signals are for."""

import math
import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from rail_topology.formats.imports.draft import Arm, Fields, Place
from rail_topology.formats.imports.network import Network, Node, Piece

#: A switch this near a station's middle belongs to it, unless an entry signal stands between.
STATION_REACH_M = 1500.0
LONGEST_STATION_TRACK_M = 3000.0
LONGEST_ANNOUNCEMENT_M = 2000.0

_MAIN = ("entry", "route", "exit", "block", "main")
_NUMBER = re.compile(r"(?:^|[\s.]|^V)([0-9]{1,3}[a-z]?)$")

Anchor = tuple[Place, Piece, float]


class _Ahead(NamedTuple):
    signal_m: float = math.inf
    station: str | None = None


def track_number(name: str | None) -> str | None:
    """`3` from `3`, `Gleis 3` or `V3`."""
    found = _NUMBER.search(name or "")
    return found[1] if found else None


def assign_roles(network: Network, anchors: list[Anchor], platformed: set[Piece]) -> None:
    """Fill in `station` and `kind` on nodes, pieces and signals, and `kind` on places."""
    owners = _owners(network, anchors)
    for node, owner in owners.items():
        if len(node.arms) > 2:
            node.fields["station"] = owner
    with_switches = {node.fields.get("station") for node in network.nodes} | {
        place.id
        for place, piece, at_m in anchors
        for node, gap_m in zip(_nodes(network, piece), (at_m, piece.length_m - at_m), strict=True)
        if node.fields.get("station") and gap_m <= STATION_REACH_M and not _leads_out(network, piece)
    }
    in_yards = {piece for run in _runs(network) if _in_yard(network, run, owners) for piece in run}
    for place in network.draft.places.values():
        if place.kind is None:
            place.kind = "station" if place.id in with_switches else "halt"
            network.draft.note(f"assumed from the switches near it to be a {place.kind}", place.id)
    stations = {place.id for place in network.draft.places.values() if place.kind == "station"}
    middles: dict[Piece, set[str]] = defaultdict(set)
    for place, piece, _ in anchors:
        if place.id in stations:
            middles[piece].add(place.id)
    for piece in network.pieces:
        station = _station(network, piece, owners, middles[piece])
        piece.fields["station"] = station if station in stations else None
        _track_kind(network, piece, piece in in_yards, bool(middles[piece]) or piece in platformed)
    mains = {arm: _main_signals(piece, arm) for piece in network.pieces for arm in piece.arms}
    for piece in network.pieces:
        for signal in piece.signals:
            _signal_role(network, piece, signal, _ahead(network, mains, piece, signal))
    if anchors:
        network.draft.note(
            f"assumed that a station reaches to its entry signals, or {STATION_REACH_M:g} m from its middle"
        )


def _entry_within(piece: Piece, from_m: float, to_m: float) -> bool:
    """Whether a walk between these places leaves a station past the back of an entry signal."""
    facing_us = "backward" if from_m < to_m else "forward"
    low, high = sorted((from_m, to_m))
    return any(
        signal["kind"] == "entry" and signal["direction"] == facing_us and low <= signal["at_m"] <= high
        for signal in piece.signals
    )


def _owners(network: Network, anchors: list[Anchor]) -> dict[Node, str]:
    owners: dict[Node, str] = {}
    queue: list[tuple[float, int, Node, str]] = []
    order = count()

    def walk(station: str, piece: Piece, from_m: float, towards: Arm, run_m: float) -> None:
        to_m = 0.0 if towards is piece.arms[0] else piece.length_m
        run_m += abs(to_m - from_m)
        if run_m <= STATION_REACH_M and not _entry_within(piece, from_m, to_m):
            heappush(queue, (run_m, next(order), network.node_of[towards], station))

    for place, piece, at_m in anchors:
        for arm in piece.arms if place.kind != "halt" else ():
            walk(place.id, piece, at_m, arm, 0.0)
    while queue:
        run_m, _, node, station = heappop(queue)
        if node not in owners:
            owners[node] = station
            for arm in node.arms:
                piece = network.piece_of[arm]
                walk(station, piece, 0.0 if arm is piece.arms[0] else piece.length_m, network.far(arm), run_m)
    return owners


def _nodes(network: Network, piece: Piece) -> list[Node]:
    return [network.node_of[arm] for arm in piece.arms]


def _leads_out(network: Network, piece: Piece) -> bool:
    open_end = any(node.fields.get("kind") == "line" for node in _nodes(network, piece))
    entered = any(signal["kind"] in ("entry", "block") for signal in piece.signals)
    return open_end or entered or piece.length_m > LONGEST_STATION_TRACK_M


def _station(network: Network, piece: Piece, owners: dict[Node, str], middles: set[str]) -> str | None:
    if len(middles) == 1 and piece.length_m <= LONGEST_STATION_TRACK_M:
        return next(iter(middles))
    if piece.edge.kind is None and _leads_out(network, piece):
        return None
    nodes = [node for node in _nodes(network, piece) if node in owners or len(node.arms) > 1]
    found = {owners.get(node) for node in nodes}
    return found.pop() if len(found) == 1 else None


def _runs(network: Network) -> Iterator[list[Piece]]:
    """Pieces that only plain joints divide."""
    seen: set[Piece] = set()
    for first in network.pieces:
        run = [] if first in seen else [first]
        seen.add(first)
        for piece in run:
            joints = [node for node in _nodes(network, piece) if len(node.arms) == 2]
            found = {network.piece_of[arm] for node in joints for arm in node.arms} - seen
            seen |= found
            run += found
        if run:
            yield run


def _in_yard(network: Network, run: list[Piece], owners: dict[Node, str]) -> bool:
    """Short track among switches or buffer stops that no station claims, as in a file that names none."""
    nodes = [node for piece in run for node in _nodes(network, piece)]
    return (
        sum(piece.length_m for piece in run) <= LONGEST_STATION_TRACK_M
        and any(len(node.arms) > 2 for node in nodes)
        and not any(node in owners for node in nodes)
        and not any(_leads_out(network, piece) for piece in run)
    )


def _track_kind(network: Network, piece: Piece, in_yard: bool, stopping: bool) -> None:
    kind, station = piece.edge.kind, piece.fields["station"]
    if kind is None:
        if station or in_yard:
            holds_trains = stopping or any(signal["kind"] in _MAIN for signal in piece.signals)
            kind = "running" if holds_trains else "connecting"
        else:
            kind = "line"
        piece.fields.setdefault("inferred", []).append("kind")
        network.draft.note(f"assumed from the layout to be a {kind} track", piece.id)
    piece.fields["kind"] = kind
    if kind in ("running", "handling") and station:
        piece.fields["number"] = piece.edge.number or track_number(piece.edge.name)
        if kind == "running" and not piece.fields["number"]:
            network.draft.note("found no track number, which timetables need, for", piece.id)


def _along(piece: Piece, entered: Arm, signal: Fields) -> float:
    return signal["at_m"] if entered is piece.arms[0] else piece.length_m - signal["at_m"]


def _main_signals(piece: Piece, entered: Arm) -> list[float]:
    """How far a train that enters by this arm runs to each main signal of its direction."""
    direction = "forward" if entered is piece.arms[0] else "backward"
    found = (each for each in piece.signals if each["kind"] in _MAIN and each["direction"] == direction)
    return sorted(_along(piece, entered, signal) for signal in found)


def _ahead(network: Network, mains: dict[Arm, list[float]], piece: Piece, signal: Fields) -> _Ahead:
    """Along plain track, up to the next main signal, junction or station."""
    arm = first = piece.arms[signal["direction"] == "backward"]
    run_m = -_along(piece, arm, signal)
    passed = (bisect_right if signal["kind"] in _MAIN else bisect_left)(mains[arm], -run_m)
    while run_m <= LONGEST_STATION_TRACK_M:
        if passed < len(mains[arm]):
            return _Ahead(signal_m=run_m + mains[arm][passed])
        run_m += network.piece_of[arm].length_m
        node = network.node_of[network.far(arm)]
        if len(node.arms) != 2:
            return _Ahead(station=node.fields.get("station"))
        ((_, arm),), passed = network.onward(network.far(arm)), 0
        if (station := network.piece_of[arm].fields["station"]) or arm is first:
            return _Ahead(station=station)
    return _Ahead()


def _signal_role(network: Network, piece: Piece, signal: Fields, ahead: _Ahead) -> None:
    inside, approached, stated = piece.fields["station"], ahead.station, signal["kind"]
    if stated == "minor":
        signal["kind"] = "distant" if not inside and ahead.signal_m <= LONGEST_ANNOUNCEMENT_M else "shunting"
    elif stated == "main":
        leaves = inside and ahead.signal_m == math.inf
        signal["kind"] = "exit" if leaves else "entry" if approached and not inside else "route"
    if stated != signal["kind"]:
        signal["inferred"] = ["kind"]
        network.draft.note(f'assumed from its place to be a signal of kind "{signal["kind"]}"', signal["id"])
    if signal.get("station") not in network.draft.places:
        signal["station"] = None if signal["kind"] in ("block", "distant") else inside or approached
