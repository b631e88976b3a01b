"""Which part of a topology a schematic shows."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from rail_topology.layout import Layout, Way
from rail_topology.model import Diamond, Switch

MOST_TRACKS = 500
_BEYOND_M = 30.0

#: A track, and from and to in metres from its `from` node.
Stretch = tuple[str, float, float]


@dataclass(frozen=True)
class Extent:
    spans: dict[str, tuple[float, float]]  # by track
    nodes: set[str]  # those with all their tracks shown; any other end of a span is open


def extent_of(layout: Layout, stations: Collection[str], stretches: Iterable[Stretch] = ()) -> Extent:
    """The stations out to their outermost signals, and the stretches. With neither, all that fits."""
    topology = layout.topology
    wanted: dict[str, list[float]] = defaultdict(list)
    for track, from_m, to_m in stretches:
        wanted[track] += [from_m, to_m]
    inner = [node for name, places in wanted.items() for node in _reached(layout, name, places)]
    for one in topology.tracks:
        if one.station in stations:
            wanted[one.id] += [0.0, one.length_m]
            inner += [one.start, one.end]
    for signal in topology.signals:
        if signal.station in stations:
            wanted[signal.track].append(signal.at_m)
    for stop in topology.stops:
        if stop.station in stations:
            wanted[stop.track].append(stop.at_m)
    for platform in topology.platforms:
        for track in platform.tracks if platform.station in stations else ():
            wanted[track] += layout.tracks[track].span(platform) or [0.0]
    junctions: list[Switch | Diamond] = [*topology.switches, *topology.diamonds]
    inner += [junction.id for junction in junctions if junction.station in stations]
    for node in inner:
        for way in layout.leaving[node]:
            wanted[way.track].append(layout.along(way, 0.0))
    _fill_gaps(layout, wanted)
    tracks = list(islice(wanted or _outwards(layout), MOST_TRACKS))
    shown = set(tracks)
    nodes = {
        node
        for track in tracks
        for node in (layout.tracks[track].start, layout.tracks[track].end)
        if all(way.track in shown for way in layout.leaving[node])
    }
    spans = {}
    for name in tracks:
        one = layout.tracks[name]
        places = wanted.get(name) or [0.0, one.length_m]
        low = 0.0 if one.start in nodes else max(min(places) - _BEYOND_M, 0.0)
        high = one.length_m if one.end in nodes else min(max(places) + _BEYOND_M, one.length_m)
        spans[name] = (low, high)
    return Extent(spans, nodes)


def _reached(layout: Layout, name: str, places: list[float]) -> Iterator[str]:
    track = layout.tracks[name]
    if min(places) < 0.01:
        yield track.start
    if max(places) > track.length_m - 0.01:
        yield track.end


def _fill_gaps(layout: Layout, wanted: dict[str, list[float]]) -> None:
    """Plain track between two wanted pieces is wanted too."""
    for way in [Way(track, forward) for track in wanted for forward in (True, False)]:
        between: list[str] = []
        while len(between) < 50 and (turns := layout.turns(way)) and not turns[0].junction:
            way = turns[0].way
            if way.track in wanted:
                wanted.update({track: [0.0, layout.tracks[track].length_m] for track in between})
                break
            between.append(way.track)


def _outwards(layout: Layout) -> Iterator[str]:
    """All tracks, the neighbours of the first one first."""
    seen: set[str] = set()
    for first in layout.tracks:
        waiting = [first]
        for name in waiting:
            if name not in seen:
                seen.add(name)
                yield name
                track = layout.tracks[name]
                waiting += [way.track for node in (track.start, track.end) for way in layout.leaving[node]]
