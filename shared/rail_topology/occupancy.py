"""Where vehicles stand, as far as a caller knows it: on a track, in a zone, or on an exact stretch."""

from dataclasses import dataclass

from rail_topology.layout import Layout, Way
from rail_topology.zones import Piece, Zone


@dataclass(frozen=True, slots=True)
class Occupied:
    name: str
    zones: frozenset[Zone]
    pieces: tuple[Piece, ...] = ()  # where the vehicles are known to be
    whole: bool = False  # they may be anywhere in the zones

    def touches(self, piece: Piece) -> bool:
        return any(overlap(piece, own) for own in self.pieces)


def overlap(one: Piece, other: Piece) -> bool:
    return one[0] == other[0] and min(one[2], other[2]) - max(one[1], other[1]) > 1e-6


def zone_occupied(zone: Zone) -> Occupied:
    return Occupied(zone.id, frozenset([zone]), whole=True)


def stretch_occupied(layout: Layout, track: str, from_m: float, to_m: float) -> Occupied:
    """With detectors, the interlocking knows no more than the sections in which the stretch lies."""
    piece = (track, min(from_m, to_m), max(from_m, to_m))
    spans = layout.zones.on(Way(track, True))
    zones = frozenset(zone for low, high, zone in spans if overlap(piece, (track, low, high)))
    return Occupied(track, zones, (piece,), whole=layout.zones.detected)


def track_occupied(layout: Layout, track: str) -> Occupied:
    """Vehicles where they belong: clear of the switches, and behind the signals and derailers at its ends."""
    forward = Way(track, True)
    from_m, to_m = (
        layout.length(forward) - _guarded_to_m(layout, forward.reverse),
        _guarded_to_m(layout, forward),
    )
    spans = [
        (zone, (track, max(low, from_m), min(high, to_m)))
        for low, high, zone in layout.zones.on(forward)
        if overlap((track, low, high), (track, from_m, to_m))
    ]
    spans = [span for span in spans if not span[0].junctions] or spans
    if not spans:
        return stretch_occupied(layout, track, 0.0, layout.length(forward))
    zones, pieces = zip(*spans, strict=True)
    return Occupied(track, frozenset(zones), pieces, whole=layout.zones.detected)


def _guarded_to_m(layout: Layout, way: Way) -> float:
    """How far along the way vehicles may stand: up to the last signal or derailer in its far half."""
    length = layout.length(way)
    if layout.tracks[way.track].kind == "line":
        return length
    signals = [
        at_m for at_m, signal in layout.signals_on(way) if signal.kind not in ("distant", "entry", "block")
    ]
    derailers = [at_m for at_m, _ in layout.derailers_on(way)]
    return min(
        max((at_m for at_m in marks if at_m > length / 2), default=length) for marks in (signals, derailers)
    )
