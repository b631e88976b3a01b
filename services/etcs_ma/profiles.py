"""The speed and gradient profiles of an authority, from the train's front to the danger point."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

from etcs_ma.braking.slopes import unknown_gradient
from etcs_ma.hazards import metres
from etcs_ma.paths import Path
from etcs_ma.survey import ways_within
from rail_topology.layout import Layout, Step
from rail_topology.model import Signal
from rail_topology.records import about

Span = tuple[float, float, float]
T = TypeVar("T", float, tuple[float, bool])


@dataclass(frozen=True, slots=True)
class ProfileSpeed:
    from_m: float = about("From the train's front.")
    to_m: float = about("The speed holds until the train's tail has passed here.")
    speed_kmh: float = about("The lowest of the track's speed, its limits and the route's signalled speed.")


@dataclass(frozen=True, slots=True)
class ProfileGradient:
    from_m: float = about("From the train's front.")
    to_m: float = about("Its end.")
    gradient_permille: float = about("Positive uphill in the direction of travel.")
    assumed: bool = about("No data covers it.")


def speed_profile(layout: Layout, path: Path, end_m: float) -> tuple[ProfileSpeed, ...]:
    spans = [
        (start_m + low, start_m + high, kmh)
        for start_m, steps in _stretches(layout, path, end_m)
        for low, high, kmh in layout.limits_along(steps)
    ]
    spans += [(at_m + low, at_m + high, kmh) for at_m, route in path.legs for low, high, kmh in route.limits]
    return tuple(ProfileSpeed(*span) for span in _lowest(spans, end_m))


def gradient_profile(layout: Layout, path: Path, end_m: float) -> tuple[ProfileGradient, ...]:
    """A topology with no gradients is level. In one with some, a gap may hide a fall."""
    stated = [gradient.gradient_permille for gradient in layout.topology.gradients]
    unknown = unknown_gradient(stated) if stated else 0.0
    known: list[Span] = []
    gaps: list[Span] = []
    for start_m, steps in _stretches(layout, path, end_m):
        reached_m, length_m = 0.0, sum(step.to_m - step.from_m for step in steps)
        for low, high, permille in [*layout.gradients_along(steps), (length_m, length_m, 0.0)]:
            gaps.append((start_m + reached_m, start_m + low, unknown))
            known.append((start_m + low, start_m + high, permille + 0.0))
            reached_m = max(reached_m, high)
    flagged = [(*span[:2], (span[2], spans is gaps)) for spans in (known, gaps) for span in spans]
    return tuple(ProfileGradient(low, high, *value) for low, high, value in _lowest(flagged, end_m))


def _stretches(layout: Layout, path: Path, end_m: float) -> Iterator[tuple[float, Sequence[Step]]]:
    """The routes; then, since no switch past the last signal is locked, every way on from it."""
    yield from ((start_m, route.steps) for start_m, route in path.legs)
    if isinstance(path.end, Signal):
        start = layout.place(path.end, path.end.direction)
        for origin_m, way in ways_within(layout, *start, end_m - path.length_m):
            yield path.length_m + max(origin_m, 0.0), [Step(way, max(-origin_m, 0.0), layout.length(way))]


def _lowest(spans: Sequence[tuple[float, float, T]], end_m: float) -> list[tuple[float, float, T]]:
    """The lower envelope from 0 to `end_m`, with equal neighbours joined."""
    clipped = [(metres(max(low, 0.0)), metres(min(high, end_m)), value) for low, high, value in spans]
    clipped = [span for span in clipped if span[0] < span[1]]
    cuts = sorted({at_m for span in clipped for at_m in span[:2]})
    cells: dict[int, T] = {}
    for low, high, value in clipped:
        for index in range(bisect_left(cuts, low), bisect_left(cuts, high)):
            cells[index] = min(cells.get(index, value), value)
    joined: list[tuple[float, float, T]] = []
    for index, (low, high) in enumerate(pairwise(cuts)):
        if index in cells:
            same = joined and joined[-1][2] == cells[index]
            joined.append((joined.pop()[0] if same else low, high, cells[index]))
    return joined
