"""A station as the open line sees it: from which sides it is entered, and onto which tracks."""

from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count

from rail_topology.layout import Layout, Step, Turn, Way, with_origins
from rail_topology.model import Signal, Track


@dataclass(frozen=True, slots=True)
class Approach:
    """One line track that leads to a station."""

    station: str
    outward: tuple[Step, ...]  # from the station's outermost track to the next station or the end
    beyond: str | None  # the next station
    #: By running track's number: the turns that lead onto it, and the way onto it.
    entries: dict[str, tuple[Turn, ...]]

    def place(self, layout: Layout, distance_m: float) -> tuple[Way, float] | None:
        """So far out from the station, as an arriving train passes it; None beyond this line track."""
        for origin, step in with_origins(self.outward):
            if distance_m - origin <= step.to_m:
                return step.way.reverse, layout.length(step.way) - (distance_m - origin)
        return None

    def entry_signal(self, layout: Layout) -> tuple[float, Signal] | None:
        """The signal or board that bounds the station, and how far out it stands."""
        found = (
            (origin + layout.length(step.way) - at_m, signal)
            for origin, step in with_origins(self.outward)
            for at_m, signal in reversed(layout.signals_on(step.way.reverse))
            if signal.kind in ("entry", "board") and signal.station in (None, self.station)
        )
        return next(found, None)


def number_of(track: Track) -> str:
    return track.number or track.id


def approaches(layout: Layout) -> dict[str, list[Approach]]:
    """By station, those from lower kilometres first."""
    found: dict[str, list[Approach]] = {}
    for track in layout.topology.tracks:
        for way in (Way(track.id, True), Way(track.id, False)) if track.kind == "line" else ():
            if station := _station_ahead(layout, way):
                outward, beyond = _outward(layout, way.reverse)
                entries = dict(_entries(layout, way, station))
                found.setdefault(station, []).append(Approach(station, outward, beyond, entries))
    for sides in found.values():
        sides.sort(key=lambda side: layout.km(side.outward[0].way, 0.0) or 0.0)
    return found


def _station_ahead(layout: Layout, way: Way) -> str | None:
    """The station whose own tracks begin at the far node; a siding on the open line is none."""
    tracks = (layout.tracks[turn.way.track] for turn in layout.turns(way))
    names = (track.station for track in tracks if track.kind in ("running", "connecting"))
    return next((name for name in names if name and layout.stations[name].kind == "station"), None)


def _outward(layout: Layout, way: Way) -> tuple[tuple[Step, ...], str | None]:
    steps, seen = [Step(way, 0.0, layout.length(way))], {way}
    while not (beyond := _station_ahead(layout, way)):
        turn = next((one for one in layout.turns(way) if layout.tracks[one.way.track].kind == "line"), None)
        if turn is None or turn.way in seen:
            break
        way = turn.way
        seen.add(way)
        steps.append(Step(way, 0.0, layout.length(way), turn))
    return tuple(steps), beyond


def _entries(layout: Layout, way: Way, station: str) -> Iterator[tuple[str, tuple[Turn, ...]]]:
    """To each running track by the fewest diverging switches, as far as its last piece."""
    order = count()
    waiting: list[tuple[int, int, tuple[Turn, ...]]] = [(0, next(order), ())]
    seen: set[Way] = set()
    reached: dict[str, tuple[Turn, ...]] = {}
    while waiting:
        diverged, _, turns = heappop(waiting)
        last = turns[-1].way if turns else way
        if last in seen:
            continue
        seen.add(last)
        track = layout.tracks[last.track]
        if track.kind == "running":
            before = reached.get(number_of(track))
            if before is None or turns[: len(before)] == before:
                reached[number_of(track)] = turns
        for turn in layout.turns(last):
            onward = layout.tracks[turn.way.track]
            if onward.kind in ("running", "connecting") and onward.station in (None, station):
                heappush(waiting, (diverged + (turn.setting == "diverging"), next(order), (*turns, turn)))
    yield from reached.items()
