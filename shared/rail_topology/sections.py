"""Line sections: stretches of open line on which two trains cannot pass each other."""

from collections import defaultdict
from typing import NamedTuple

from rail_topology.layout import Layout, Step, Turn, Way


class Heading(NamedTuple):
    section: str  # the id of one of its tracks
    side: int  # 1 or -1


def headings(layout: Layout) -> dict[Way, Heading]:
    """Line tracks, joined over plain joints and over the switches of sidings on the open line."""
    derived = layout.topology.derived
    if Heading not in derived:
        found: dict[Way, Heading] = {}
        for track in layout.topology.tracks:
            waiting = [(Way(track.id, True), 1)]
            for way, side in waiting:
                if layout.tracks[way.track].kind == "line" and way not in found:
                    found[way] = Heading(track.id, side)
                    waiting.append((way.reverse, -side))
                    waiting += [(turn.way, side) for turn in layout.turns(way) if _no_way_past(layout, turn)]
        derived[Heading] = found
    return derived[Heading]


def _no_way_past(layout: Layout, turn: Turn) -> bool:
    if turn.junction is None:
        return True
    beside = (layout.tracks[way.track].kind for way in turn.flanks)
    return not turn.junction.station and all(kind in ("siding", "handling", "trap") for kind in beside)


def in_a_throat(layout: Layout, track: str) -> bool:
    """A line track between two switches of one station."""
    known: dict[str, bool] = layout.topology.derived.setdefault(in_a_throat, {})
    if track not in known:
        ahead = (layout.turns(Way(track, forward)) for forward in (True, False))
        one, other = (turns[0].junction.station if turns and turns[0].junction else None for turns in ahead)
        known[track] = one is not None and one == other
    return known[track]


def blocks(layout: Layout) -> dict[str, str]:
    """The sections with a telephone block or an automatic post; of two stated systems, the slower."""
    derived = layout.topology.derived
    if blocks not in derived:
        stated = defaultdict(set)
        for way, heading in headings(layout).items():
            stated[heading.section].add(layout.tracks[way.track].block)
        derived[blocks] = {
            section: "telephone" if "telephone" in kinds else "automatic_post"
            for section, kinds in stated.items()
            if kinds & {"telephone", "automatic_post"}
        }
    return derived[blocks]


def side_in_station(layout: Layout, station: str, way: Way) -> int:
    """1 or -1: opposing trains get opposite sides, however the station's tracks are drawn."""
    sides: dict[Way, int] = layout.topology.derived.setdefault((side_in_station, station), {})
    if way not in sides:
        found: dict[Way, int] = {}
        waiting = [(way, 1)]
        for one, side in waiting:
            if one not in found:
                found[one] = side
                waiting.append((one.reverse, -side))
                if layout.tracks[one.track].station == station or in_a_throat(layout, one.track):
                    waiting += [(turn.way, side) for turn in layout.turns(one)]
                else:  # the line: only back into the station
                    inside = (
                        t.way for t in layout.turns(one) if layout.tracks[t.way.track].station == station
                    )
                    waiting += [(other, side) for other in inside]
        # The same answer whichever way is asked for first.
        sides |= {one: side * found[min(found)] for one, side in found.items()}
    return sides[way]


class Whereabouts(NamedTuple):
    """Where a path has come to, as far as a missing signal goes."""

    line: str | None = None  # the last line track
    inside: bool = False  # it has taken a station's running track since
    signalled: bool = False  # it has passed the signal that lets it in, or once inside, out


def unsignalled_limits(
    layout: Layout, steps: tuple[Step, ...], before: Whereabouts
) -> tuple[dict[int, float], Whereabouts]:
    """Where a path enters or leaves a station with no signal or board, and where it has come to in the end.

    Trains wait there all the same, clear of the switch ahead, so a route ends there. Each place is given
    by its step, and along that; by step -1 if it lies before these steps.
    """
    line, inside, signalled = before
    last_line = last_running = -1
    found = []
    for index, (way, from_m, to_m, _) in enumerate(steps):
        track = layout.tracks[way.track]
        signals = layout.main_signals.get(way)
        met = {signal.kind for at_m, signal in signals if from_m <= at_m <= to_m} if signals else None
        if track.kind == "line":
            if inside:
                if not signalled:
                    found.append(last_running)
                inside = signalled = False
            line, last_line = track.id, index
        if met and not inside:
            signalled |= "entry" in met or (track.kind != "running" and ("board" in met or "route" in met))
        if track.kind == "running" and track.station:
            if not inside:
                if line is not None and not signalled and not in_a_throat(layout, line):
                    found.append(last_line)
                signalled = False
            line, inside, last_running = None, True, index
        if met and inside:
            signalled |= met != {"entry"}
    places = {index: _clear_of_the_switch(steps, index) if index >= 0 else 0.0 for index in found}
    return places, Whereabouts(line, inside, signalled)


def _clear_of_the_switch(steps: tuple[Step, ...], index: int) -> float:
    step, turn = steps[index], steps[index + 1].turn
    fouling_m = turn.junction.fouling_m if turn and turn.junction and not turn.facing else 0.0
    return max(step.to_m - fouling_m, step.from_m)
