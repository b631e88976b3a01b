"""Kilometres for a track, from the mileage that a file gives at points along it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import groupby

from rail_topology.formats.imports.draft import Fields
from rail_topology.formats.imports.network import Network, Piece

Marks = list[tuple[float, float]]


def kilometres(network: Network) -> Iterator[tuple[Piece, Fields]]:
    """Where the mileage jumps along a track, only the pieces clear of the jump get kilometres."""
    for edge, pieces in groupby(network.pieces, key=lambda piece: piece.edge):
        marks = sorted(edge.mileage)
        places = [at_m for at_m, _ in marks]
        whole = _fit(marks)
        for piece in pieces:
            line = whole or _fit(marks[bisect_left(places, piece.from_m) : bisect_right(places, piece.to_m)])
            if line:
                from_km, to_km = (
                    round((line[0] + line[1] * m) / 1000, 6) for m in (piece.from_m, piece.to_m)
                )
                yield piece, {"from_km": from_km + 0.0, "to_km": to_km + 0.0}
            elif places and places[0] != places[-1]:
                network.draft.note(
                    "dropped the kilometres, which jump or do not fit the length, of", piece.id
                )


def _fit(marks: Marks) -> tuple[float, float] | None:
    """(mileage at 0, slope) of marks that run evenly. A parallel track may be 2 % off its line's mileage."""
    if not marks:
        return None
    (first_m, first), (last_m, last) = marks[0], marks[-1]
    if first_m == last_m or abs(abs(last - first) - (last_m - first_m)) > 2 + 0.02 * (last_m - first_m):
        return None
    slope = (last - first) / (last_m - first_m)
    origin = first - slope * first_m
    return (origin, slope) if all(abs(origin + slope * at_m - value) <= 5 for at_m, value in marks) else None
