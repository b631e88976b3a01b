"""The signals around a station, so that its table need not derive a whole network's routes.

No route and no flank search runs the whole length of a track that has main signals both ways. Such tracks
cut the network into cells, and what a route locks lies in its own cell or the next.
"""

from collections import defaultdict
from collections.abc import Iterator

from rail_topology.layout import Layout, Way
from rail_topology.model import Diamond, Signal, Switch

#: Two cells to the furthest route that can clash with one of ours, two more to what gives that one a twin.
_CELLS = 5
#: Over a shorter track, a zone or a short gap could reach into the cell after next.
_SHORTEST_CUT_M = 200.0


def signals_around(layout: Layout, station: str) -> list[Signal]:
    """The start signals of all routes that can exclude one of the station's, in the topology's order."""
    topology, tied = layout.topology, _tied_nodes(layout)
    junctions: list[Switch | Diamond] = [*topology.switches, *topology.diamonds]
    cut_m = max([_SHORTEST_CUT_M, *(2 * junction.fouling_m for junction in junctions)])
    own = [track.id for track in topology.tracks if track.station == station]
    own += [signal.track for signal in topology.signals if signal.station == station]
    edge = [*_nodes(layout, own), *(junction.id for junction in junctions if junction.station == station)]
    seen: set[str] = set()
    for _ in range(_CELLS):
        cell, edge = edge, []
        while cell:
            if (node := cell.pop()) not in seen:
                seen.add(node)
                cell += tied.get(node, ())
                for way in layout.leaving[node]:
                    (edge if _cuts(layout, way, cut_m) else cell).append(layout.node_ahead(way))
    tracks = {way.track for node in seen for way in layout.leaving[node]}
    return [signal for signal in topology.signals if signal.track in tracks]


def _cuts(layout: Layout, way: Way, shortest_m: float) -> bool:
    signalled = (any(signal.main for _, signal in layout.signals_on(side)) for side in (way, way.reverse))
    return layout.length(way) > shortest_m and all(signalled)


def _nodes(layout: Layout, tracks: list[str]) -> Iterator[str]:
    return (node for name in tracks for node in (layout.tracks[name].start, layout.tracks[name].end))


def _tied_nodes(layout: Layout) -> dict[str, list[str]]:
    """Coupled switches and the signals of a group act together, however far apart they are."""
    sets = [[switch.id, switch.coupled_with] for switch in layout.topology.switches if switch.coupled_with]
    sets += [list(_nodes(layout, [one.track for one in group])) for group in layout.routes.groups.values()]
    tied: dict[str, list[str]] = defaultdict(list)
    for first, *others in sets:
        tied[first] += others
        for other in others:
            tied[other].append(first)
    return tied
