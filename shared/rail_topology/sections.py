"""Line sections: stretches of open line on which two trains cannot pass each other."""

from typing import NamedTuple

from rail_topology.layout import Layout, Way


class Heading(NamedTuple):
    section: str  # the id of one of its tracks
    side: int  # 1 or -1


def headings(layout: Layout) -> dict[Way, Heading]:
    """Line tracks, joined over plain joints."""
    derived = layout.topology.derived
    if Heading not in derived:
        found: dict[Way, Heading] = {}
        for track in layout.topology.tracks:
            waiting = [(Way(track.id, True), 1)]
            for way, side in waiting:
                if layout.tracks[way.track].kind == "line" and way not in found:
                    found[way] = Heading(track.id, side)
                    waiting.append((way.reverse, -side))
                    waiting += [(turn.way, side) for turn in layout.turns(way) if not turn.junction]
        derived[Heading] = found
    return derived[Heading]
