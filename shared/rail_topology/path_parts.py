"""The routes and speed limits of a path, put together from parts that many paths share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from rail_topology.layout import Layout, Way, path_length
from rail_topology.model import Signal
from rail_topology.paths import Steps, joined
from rail_topology.routes import Route
from rail_topology.running import Limit
from rail_topology.sections import Whereabouts, unsignalled_limits

#: Distances that differ by less are the same place.
NEAR_M = 1e-4


@dataclass(frozen=True, slots=True, eq=False)
class PathPart:
    """Each begins where the one before it ends."""

    steps: Steps
    length_m: float
    derived: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, steps: Steps) -> "PathPart":
        return PathPart(steps, path_length(steps))


class _Mark(NamedTuple):
    """Where one route ends and the next starts."""

    at_m: float  # from the start of its part
    step: int
    along_m: float
    signal: Signal | None


class _Cut(NamedTuple):
    ways: tuple[Way, ...]
    marks: list[_Mark]
    routes: list[tuple[float, Route]]  # between its marks


def limits_of(layout: Layout, parts: Sequence[PathPart], *, tilting: bool) -> list[Limit]:
    """The permitted speeds of the tracks, with neighbours of one speed as one."""
    spans: list[list[float]] = []
    origin = 0.0
    for part in parts:
        if (own := part.derived.get((Limit, tilting))) is None:
            own = part.derived[Limit, tilting] = layout.limits_along(part.steps, tilting=tilting)
        for low, high, kmh in own:
            if spans and spans[-1][2] == kmh:
                spans[-1][1] = origin + high
            else:
                spans.append([origin + low, origin + high, kmh])
        origin += part.length_m
    return list(map(Limit._make, spans))


def routes_of(layout: Layout, parts: Sequence[PathPart]) -> list[tuple[float, Route]]:
    """The path, cut at its main signals, and where a station lacks one; each route with its start."""
    unsignalled: dict[int, float] = {}
    if not _signalled_throughout(layout, parts):
        parts = [PathPart.of(joined(part.steps for part in parts))]
        unsignalled = unsignalled_limits(layout, parts[0].steps, Whereabouts())[0]
    found = []
    # The route that is under way: its signal, its start on the path and on its first way, and its ways.
    start, start_m, from_m = None, 0.0, parts[0].steps[0].from_m
    ways: tuple[Way, ...] = (parts[0].steps[0].way,)
    origin, reached_m = 0.0, -1.0
    for part in parts:
        if (cut := part.derived.get((_Cut, reached_m))) is None:
            cut = part.derived[_Cut, reached_m] = _cut(layout, part.steps, reached_m, unsignalled)
        if cut.marks:
            first, last = cut.marks[0], cut.marks[-1]
            if start or origin + first.at_m > NEAR_M:
                over = ways + cut.ways[1 : first.step + 1]
                found.append((start_m, layout.routes.along(start, over, from_m, first.along_m, first.signal)))
            found += [(origin + at_m, route) for at_m, route in cut.routes]
            start, start_m, from_m, ways = (
                last.signal,
                origin + last.at_m,
                last.along_m,
                cut.ways[last.step :],
            )
        else:
            ways += cut.ways[1:]
        origin, reached_m = origin + part.length_m, part.steps[-1].to_m
    if origin - start_m > NEAR_M or start_m == 0.0:
        found.append((start_m, layout.routes.along(start, ways, from_m, reached_m, None)))
    return found


def _signalled_throughout(layout: Layout, parts: Sequence[PathPart]) -> bool:
    """It may be wrong only in saying no."""
    where = Whereabouts()
    for part in parts:
        if (known := part.derived.get(where)) is None:
            known = part.derived[where] = unsignalled_limits(layout, part.steps, where)
        missing, where = known
        if missing:
            return False
    return True


def _cut(layout: Layout, steps: Steps, reached_m: float, unsignalled: dict[int, float]) -> _Cut:
    """The part before has the signals of the first step up to `reached_m`."""
    ways = tuple([step.way for step in steps])
    marks = [mark for mark in _marks(layout, steps, unsignalled) if mark.step or mark.along_m > reached_m]
    routes = [
        (
            one.at_m,
            layout.routes.along(one.signal, ways[one.step : to.step + 1], one.along_m, to.along_m, to.signal),
        )
        for one, to in pairwise(marks)
        if one.signal or to.at_m > NEAR_M
    ]
    return _Cut(ways, marks, routes)


def _marks(layout: Layout, steps: Steps, unsignalled: dict[int, float]) -> Iterator[_Mark]:
    run_m = 0.0
    for index, (way, low, high, _) in enumerate(steps):
        marks: Sequence[tuple[float, Signal | None]] = layout.main_signals.get(way, ())
        if index in unsignalled:
            marks = sorted([*marks, (unsignalled[index], None)], key=lambda mark: mark[0])
        for along_m, signal in marks:
            if low <= along_m <= high:
                yield _Mark(run_m - low + along_m, index, along_m, signal)
        run_m += high - low
