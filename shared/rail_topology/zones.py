"""Zones: the pieces of track that trains lock and release."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from rail_topology.layout import Layout, Step, Way, with_origins
from rail_topology.model import Diamond, Signal, Switch

#: A main signal with no detector this near still has a joint: it could not work without one.
JOINT_REACH_M = 100.0


@dataclass(frozen=True, slots=True, eq=False)
class Zone:
    """`id` is its switches, as `1` or `1+2`, or where it starts on plain track, as `T3@100`."""

    id: str
    junctions: tuple[str, ...]
    tracks: tuple[str, ...]


class ZoneSpan(NamedTuple):
    from_m: float
    to_m: float
    zone: Zone


#: A track, and from and to in metres from its `from` node.
Piece = tuple[str, float, float]


class Zones:
    """With detectors, the sections between them. Without, each switch or diamond out to its fouling
    points, and plain track cut at main signals."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self.detected = bool(layout.topology.detectors)
        self.of_junction: dict[str, Zone] = {}
        self._spans: dict[str, list[ZoneSpan]] = defaultdict(list)
        self._backward: dict[Way, list[ZoneSpan]] = {}
        self._cuts: dict[str, set[float]] = defaultdict(set)
        self._detectors = layout.index_both_ways((marker, marker) for marker in layout.topology.detectors)
        junctions: list[Switch | Diamond] = [*layout.topology.switches, *layout.topology.diamonds]
        for detector in layout.topology.detectors:
            self._cuts[detector.track].add(detector.at_m)
        for signal in layout.topology.signals:
            if signal.main and not (self.detected and self._has_detector(signal)):
                self._cuts[signal.track].add(signal.at_m)
        if not self.detected:
            for junction in junctions:
                self._add([junction.id], list(self.fouled(junction)))
        for nodes, pieces in self._sections():
            self._add([node for node in nodes if node in layout.switches or node in layout.diamonds], pieces)
        for junction in junctions:
            if junction.id not in self.of_junction:
                self._add([junction.id], [])
        for spans in self._spans.values():
            spans.sort(key=lambda span: span[:2])

    @property
    def all(self) -> list[Zone]:
        spanned = (span.zone for spans in self._spans.values() for span in spans)
        return list(dict.fromkeys([*self.of_junction.values(), *spanned]))

    def length_m(self, zone: Zone) -> float:
        return round(sum(high - low for _, low, high in self.pieces(zone)), 6)

    def on(self, way: Way) -> list[ZoneSpan]:
        if way.forward:
            return self._spans[way.track]
        if way not in self._backward:
            along, spans = self._layout.along, reversed(self._spans[way.track])
            self._backward[way] = [
                ZoneSpan(along(way, high), along(way, low), zone) for low, high, zone in spans
            ]
        return self._backward[way]

    def along(self, steps: Iterable[Step]) -> list[ZoneSpan]:
        """The zones of a path in the order entered, each once, in metres from the path's start."""
        found: dict[Zone, tuple[float, float]] = {}
        for origin, step in with_origins(steps):
            spans = [
                (max(low, step.from_m), min(high, step.to_m), zone)
                for low, high, zone in self.on(step.way)
                if low < step.to_m - 1e-6 and high > step.from_m + 1e-6
            ]
            if step.turn and step.turn.junction:
                spans.insert(0, (0.0, 0.0, self.of_junction[step.turn.junction.id]))
            for low, high, zone in spans:
                first, last = found.get(zone) or (origin + low, origin + high)
                found[zone] = (first, max(last, origin + high))
        return [ZoneSpan(low, high, zone) for zone, (low, high) in found.items()]

    def behind(self, way: Way, along_m: float) -> set[Zone]:
        """The zones just before a place, which may lie over a joint. Two switches' zones can overlap."""
        if along_m > 1e-6:
            return {zone for low, high, zone in self.on(way) if low < along_m - 1e-6 <= high}
        turns = self._layout.turns(way.reverse)
        if turns and turns[0].junction:
            return {self.of_junction[turns[0].junction.id]}
        return {zone for turn in turns for low, _, zone in self.on(turn.way) if low < 1e-6}

    def pieces(self, zone: Zone) -> list[Piece]:
        return [
            (track, low, high)
            for track in zone.tracks
            for low, high, own in self._spans[track]
            if own is zone
        ]

    def _add(self, junctions: list[str], pieces: list[Piece]) -> None:
        name = "+".join(sorted(junctions)) or f"{pieces[0][0]}@{pieces[0][1]:.10g}"
        zone = Zone(name, tuple(junctions), tuple(dict.fromkeys(piece[0] for piece in pieces)))
        self.of_junction.update(dict.fromkeys(junctions, zone))
        for track, low, high in pieces:
            self._spans[track].append(ZoneSpan(low, high, zone))

    def fouled(self, junction: Switch | Diamond) -> Iterator[Piece]:
        """Out along the legs; not on through a switch that is met by a leg, which has its own zone."""
        layout = self._layout
        waiting = [
            (way, junction.fouling_m)
            for way in layout.leaving[junction.id]
            if not any(turn.facing for turn in layout.turns(way.reverse))
        ]
        seen = set()
        while waiting:
            way, left = waiting.pop(waiting.index(max(waiting, key=lambda row: row[1])))  # nearest first
            if left <= 1e-6 or way in seen:
                continue
            seen.add(way)
            length = layout.length(way)
            low, high = sorted((layout.along(way, 0.0), layout.along(way, min(left, length))))
            yield way.track, low, high
            if left > length:
                onward = (turn for turn in layout.turns(way) if turn.facing or not turn.junction)
                waiting += [(turn.way, left - length) for turn in onward]

    def _sections(self) -> Iterator[tuple[list[str], list[Piece]]]:
        """The stretches that are in no zone yet, joined over each node that nothing cuts."""
        layout = self._layout
        joined: dict[Hashable, list[Hashable]] = {}
        for track in layout.topology.tracks:
            taken, cuts = self._spans[track.id], self._cuts[track.id]
            for low, high in pairwise(
                sorted(cuts.union((0.0, track.length_m), *(span[:2] for span in taken)))
            ):
                if high - low < 1e-6 or any(span.from_m <= low and high <= span.to_m for span in taken):
                    continue
                piece = (track.id, low, high)
                joined[piece] = []
                for node, at_m in ((track.start, 0.0), (track.end, track.length_m)):
                    plain = self.detected or len(layout.leaving[node]) == 2
                    if plain and at_m in (low, high) and at_m not in cuts:
                        joined[piece].append(node)
                        joined.setdefault(node, []).append(piece)
        for first in list(joined):
            members = [first] if first in joined else []
            for member in members:
                members += [other for other in joined.pop(member, ()) if other in joined]
            if unique := list(dict.fromkeys(members)):
                yield [m for m in unique if isinstance(m, str)], [m for m in unique if isinstance(m, tuple)]

    def _has_detector(self, signal: Signal) -> bool:
        """Within reach on either side, with no switch in between."""
        layout = self._layout
        ahead, along_m = layout.place(signal, signal.direction)
        for way, start in ((ahead, along_m), (ahead.reverse, layout.length(ahead) - along_m)):
            seen = set()
            while start >= -JOINT_REACH_M and way not in seen:
                seen.add(way)
                if any(-1e-6 <= at - start <= JOINT_REACH_M for at, _ in self._detectors.get(way, ())):
                    return True
                turns = layout.turns(way)
                if not turns or turns[0].junction:
                    break
                way, start = turns[0].way, start - layout.length(way)
        return False
