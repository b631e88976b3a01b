"""Questions that the tests of every import ask of a topology."""

from itertools import groupby

from rail_topology.layout import Layout, Way


def passable(topology, tracks):
    """Which of these tracks a train can run between, over any others, and how: {"ab": "straight"}."""
    layout, found = Layout.of(topology), {}
    for start in set(tracks) & layout.tracks.keys():
        waiting = [(Way(start, forward), "straight") for forward in (True, False)]
        for way, manner in waiting:
            for turn in layout.turns(way):
                onward = "diverging" if turn.setting == "diverging" else manner
                if turn.way.track in set(tracks):
                    found["".join(sorted((start, turn.way.track)))] = onward
                else:
                    waiting.append((turn.way, onward))
    return found


def speeds(topology, track, direction, **options):
    """(from, to, km/h) in the track's own metres."""
    layout, way = Layout.of(topology), Way.of(track, direction)
    rows = sorted(
        (*sorted(layout.along(way, m) for m in row[:2]), row[2]) for row in layout.limits(way, **options)
    )
    runs = [list(run) for _, run in groupby(rows, key=lambda row: row[2])]
    return [(run[0][0], run[-1][1], run[0][2]) for run in runs]


def has_warning(warnings, *words):
    return any(all(word in warning for word in words) for warning in warnings)
