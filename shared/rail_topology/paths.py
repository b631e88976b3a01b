"""The path that a train takes from one place to another, and ways of cutting and joining paths."""

from collections.abc import Callable, Collection, Iterable, Sequence
from heapq import heappop, heappush
from math import inf

from rail_topology.layout import Layout, Step, Way, path_length, with_origins

Steps = tuple[Step, ...]

# A path's cost is its length plus these, in metres of detour.
_DIVERGING = 200.0
_NOT_FOR_TRAINS = 20_000.0
_WRONG_LINE_FACTOR = 4.0
#: How much dearer than the first goal reached another may be and still be looked for.
_HORIZON = 50_000.0


def weight(layout: Layout, way: Way) -> float:
    preferred = layout.tracks[way.track].preferred_direction
    return _WRONG_LINE_FACTOR if preferred and preferred != way.direction else 1.0


def cheapest_ways(
    layout: Layout,
    start: Way,
    is_goal: Callable[[Way], bool],
    stations: Collection[str | None] | None = None,
    *,
    backwards: bool = False,
) -> dict[Way, tuple[float, list[Way]]]:
    """From the end of `start` to the beginning of each goal: the cost, and the ways with both of them.

    With `stations`, other stations' tracks are not entered, which keeps the search local. With
    `backwards` the train will run the other way, so it is the other direction that is preferred.
    """
    before: dict[Way, Way | None] = {}
    found = {}
    horizon = inf
    waiting: list[tuple[float, int, Way, Way | None]] = []

    def go_on(cost: float, way: Way, trail: Way | None) -> None:
        for turn in layout.turns(way):
            track = layout.tracks[turn.way.track]
            if track.kind != "trap" and (stations is None or not track.station or track.station in stations):
                diverging = turn.setting == "diverging"
                extra = _DIVERGING * diverging + _NOT_FOR_TRAINS * (track.kind in ("handling", "siding"))
                heappush(waiting, (cost + extra, 2 * len(before) + diverging, turn.way, trail))

    go_on(0.0, start, None)
    while waiting and waiting[0][0] <= horizon:
        cost, _, way, trail = heappop(waiting)
        if way in before:
            continue
        before[way] = trail
        if is_goal(way):
            horizon = min(horizon, cost + _HORIZON)
            ways = [way]
            while trail is not None:
                ways.append(trail)
                trail = before[trail]
            found[way] = (cost, [start, *reversed(ways)])
        go_on(cost + layout.length(way) * weight(layout, way.reverse if backwards else way), way, way)
    return found


def steps_over(layout: Layout, ways: Sequence[Way], from_m: float = 0.0, to_m: float | None = None) -> Steps:
    """The path over consecutive ways, from `from_m` on the first to `to_m` on the last."""
    steps = [Step(ways[0], from_m, layout.length(ways[0])), *map(layout.step_onto, ways[1:], ways)]
    if to_m is not None:
        steps[-1] = steps[-1].until(to_m)
    return tuple(steps)


def reversed_ways(ways: Sequence[Way]) -> list[Way]:
    return [way.reverse for way in reversed(ways)]


def straight_on(layout: Layout, way: Way, at_m: float, distance_m: float = 0.0, signals: int = 0) -> Steps:
    """Straight on from a place until `distance_m` is run and that many main signals are reached."""
    steps = [Step(way, at_m, layout.length(way))]
    seen = {way}
    while True:
        step = steps[-1]
        ahead = [m for m, signal in layout.signals_on(step.way) if signal.main and m >= step.from_m]
        to_m = max([step.from_m + distance_m, *ahead[:signals]])
        signals = max(signals - len(ahead), 0)
        if not signals and to_m <= step.to_m:
            return (*steps[:-1], step.until(to_m))
        distance_m = max(distance_m - (step.to_m - step.from_m), 0.0)
        turns = [turn for turn in layout.turns(step.way) if layout.tracks[turn.way.track].kind != "trap"]
        if not turns or turns[0].way in seen:
            return tuple(steps)
        seen.add(turns[0].way)
        steps.append(Step(turns[0].way, 0.0, layout.length(turns[0].way), turns[0]))


def behind(layout: Layout, way: Way, at_m: float, distance_m: float) -> Steps:
    """The path that leads straight up to a place, `distance_m` long where the track allows."""
    back = straight_on(layout, way.reverse, layout.length(way) - at_m, distance_m)
    ways = reversed_ways([step.way for step in back])
    return steps_over(
        layout, ways, min(layout.length(ways[0]) - back[-1].to_m, inf if ways[1:] else at_m), at_m
    )


def joined(parts: Iterable[Steps]) -> Steps:
    """One path from paths that each begin where the one before ends."""
    steps: list[Step] = []
    for part in filter(None, parts):
        if steps:
            steps[-1] = steps[-1].until(part[0].to_m)
        steps += part[1:] if steps else part
    return tuple(steps)


def locate(steps: Steps, distance_m: float) -> tuple[Way, float]:
    """The place that lies so far along a path; its ends stand in for what lies beyond them."""
    for origin, step in with_origins(steps):
        if distance_m <= origin + step.to_m:
            return step.way, max(distance_m - origin, step.from_m)
    return steps[-1].way, steps[-1].to_m


def between(steps: Steps, from_m: float, to_m: float) -> Steps:
    """The part of a path between two distances along it."""
    part = [
        step._replace(
            from_m=max(step.from_m, round(from_m - origin, 6)), to_m=min(step.to_m, round(to_m - origin, 6))
        )
        for origin, step in with_origins(steps)
        if origin + step.to_m >= from_m - 1e-6 and origin + step.from_m <= to_m + 1e-6
    ]
    while len(part) > 1 and part[-1].to_m <= part[-1].from_m and to_m < path_length(steps) - 1e-6:
        part.pop()  # a cut at a node belongs to the track before it
    return (part[0]._replace(turn=None), *part[1:])
