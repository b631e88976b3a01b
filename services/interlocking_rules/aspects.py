"""What signals show along consecutive routes, where some stand closer than the braking distance.

The rules are those of Fiala 2010, 3.5.2. Speeds are in km/h: 0 is Stop and infinity the line's own.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf

from rail_topology.layout import with_origins
from rail_topology.method import braking_distance_m
from rail_topology.model import Signal
from rail_topology.routes import Route

STOP, LINE = 0.0, inf

#: With a white light lit there is no room for a speed indicator: three lights at most.
REPEATING_KMH, REPEATING_WITH_PLATE_KMH = 40.0, 50.0


@dataclass(frozen=True, slots=True)
class Aspect:
    route: Route
    speed_kmh: float
    announced_kmh: float
    white_light: bool
    #: The signal that makes it show less than its route allows.
    lowered_by: str | None


def route_braking_m(route: Route) -> float:
    """The braking distance belongs to the line: that of its highest speed, whatever is signalled."""
    speeds = [limit.speed_kmh for limit in route.layout.limits_along(route.steps, tilting=True)]
    return braking_distance_m(max(speeds, default=route.layout.tracks[route.steps[0].way.track].speed_kmh))


def too_short(route: Route) -> bool:
    """Nedostatečná zábrzdná vzdálenost."""
    return round(route.length_m, 6) < route_braking_m(route)


def distant_signals(route: Route) -> Iterator[tuple[float, Signal]]:
    """Those that announce the route's end, each with its distance before that end."""
    for origin, step in with_origins(route.steps):
        for along_m, signal in route.layout.signals_on(step.way):
            if signal.kind == "distant" and step.from_m <= along_m and origin + along_m < route.length_m:
                yield round(route.length_m - origin - along_m, 6), signal


def aspects(routes: Sequence[Route], beyond_kmh: float) -> list[Aspect]:
    """Of each route's start signal. They are worked out from the far end, where `beyond_kmh` holds."""
    braking = [route_braking_m(route) for route in routes]
    speeds = [LINE] * len(routes) + [beyond_kmh]
    found = []

    def lowest_within_braking(start: int) -> tuple[float, int]:
        """Of the signals too close behind signal `start` to be announced there first."""
        lowest, run_m, needed_m = (LINE, start), 0.0, 0.0
        for index in range(start, len(routes)):
            run_m, needed_m = run_m + routes[index].length_m, max(needed_m, braking[index])
            if round(run_m, 6) >= needed_m:
                break
            lowest = min(lowest, (speeds[index + 1], index + 1))
        return lowest

    for index, route in reversed(list(enumerate(routes))):
        near_kmh, near = lowest_within_braking(index)
        allowed = route.speed_kmh or LINE
        own = _beside_white_light(route, allowed, near_kmh)
        speeds[index] = own
        announced = min(speeds[index + 1], lowest_within_braking(index + 1)[0], near_kmh)
        cause = routes[near - 1].end if own < allowed else None
        found.append(Aspect(route, own, announced, near_kmh < own, cause.id if cause else None))
    return found[::-1]


def _beside_white_light(route: Route, allowed: float, near_kmh: float) -> float:
    """A speed shown by an indicator drops to what is repeated, which needs no white light, or to 40 or 50."""
    if allowed == LINE or near_kmh >= allowed or (route.start and route.start.kind == "board"):
        return allowed
    plate = route.start is not None and route.start.speed_plate_50
    return min(allowed, max(near_kmh, REPEATING_WITH_PLATE_KMH if plate else REPEATING_KMH))
