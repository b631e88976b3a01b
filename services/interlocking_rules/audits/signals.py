"""Where signals slow trains more than they have to."""

from collections.abc import Iterator

from interlocking_rules.aspects import distant_signals, route_braking_m, too_short
from interlocking_rules.audits.findings import Finding
from rail_topology.model import Signal
from rail_topology.routes import FAST_KMH, Route, signalled


def vco_speeds(twin: Route) -> Iterator[Finding]:
    """VCO needs no less than 120 km/h, or the step below the line speed of ordinary trains."""
    assert twin.start and twin.speed_kmh
    layout = twin.layout

    def highest_kmh(tilting: bool) -> float:
        limits = layout.limits_along(twin.steps, tilting=tilting)
        return max((one.speed_kmh for one in limits if one.from_m <= twin.speed_length_m), default=0.0)

    full = layout.routes.get(twin.id[:-2])
    wanted = signalled(min(highest_kmh(False), (full and full.speed_kmh) or FAST_KMH, FAST_KMH))
    if twin.speed_kmh >= wanted:
        return
    assumed = "" if twin.stated_vco_speed_kmh else " (assumed, as no vco_speed_kmh is stated)"
    remedy = f"Fit {twin.start.id} with an indicator for {wanted:g} km/h."
    if highest_kmh(False) <= FAST_KMH and highest_kmh(True) < 130:
        remedy += " Or lower the speed of tilting trains to 120 km/h, which removes the protective distance."
    yield Finding(
        "low_vco_speed",
        twin,
        (twin.start.id,),
        f"{twin.start.id} signals VCO at {twin.speed_kmh:g} km/h{assumed}, where {wanted:g} km/h would do.",
        remedy,
        (twin.speed_kmh, wanted, "kmh"),
    )


def signal_spacing(route: Route) -> Iterator[Finding]:
    start, end = route.start, route.end
    if start is None or not isinstance(end, Signal) or end.kind == "board":
        return
    braking_m = route_braking_m(route)
    if start.kind != "board" and too_short(route):
        yield _too_close(
            route,
            start,
            round(route.length_m, 3),
            f"Move them apart, or let {start.id} repeat with a white light; it can then show no speed "
            "above 40 km/h (50 with a plate) other than line speed, unless the next signal shows it.",
        )
    elif distants := list(distant_signals(route)):
        distance_m, distant = distants[0]  # a later one only repeats the first
        if distance_m < braking_m:
            yield _too_close(
                route, distant, distance_m, f"Move {distant.id} back by {braking_m - distance_m:g} m."
            )


def _too_close(route: Route, signal: Signal, distance_m: float, remedy: str) -> Finding:
    assert route.end
    braking_m = route_braking_m(route)
    return Finding(
        "short_signal_spacing",
        route,
        (signal.id, route.end.id),
        f"{signal.id} stands {distance_m:g} m before {route.end.id}; braking takes {braking_m:g} m.",
        remedy,
        (distance_m, braking_m, "m"),
        station=signal.station,
    )
