"""Is each train route protected as TNŽ 34 2620 asks, and what do its protective distances cost?"""

from collections.abc import Iterator

from interlocking_rules.audits.findings import Finding
from rail_topology.exclusions import waiver
from rail_topology.flank import DERAILER_CLEARANCE_M, SIDE_TRACKS, Flank, clearance_m, junction_named
from rail_topology.layout import Layout, Step, with_origins
from rail_topology.routes import Route

FALLING_PERMILLE = 1.0
#: A switch at the far end of a longer side track does not protect against what stands on it. An assumption.
STANDING_ROOM_M = 100.0

_USES = {
    "loading": "it is used for loading",
    "leased": "it is leased to a contractor",
    "unattended_vehicles": "it may hold vehicles while unattended",
}


def flank_findings(route: Route) -> Iterator[Finding]:
    layout = route.layout
    for flank in route.flank.reach:
        yield from _missing_direct(route, flank)
        room_m = clearance_m(layout, flank)
        if flank.kind == "derailer" and flank.switch in route.fast_at and room_m < DERAILER_CLEARANCE_M:
            yield Finding(
                "derailer_too_close",
                route,
                (flank.element, flank.switch),
                f"Derailer {flank.element} is {room_m:g} m from the fouling point of {flank.switch}, "
                f"where trains are fast; it needs {DERAILER_CLEARANCE_M:g} m.",
                f"Move it {DERAILER_CLEARANCE_M - room_m:g} m further away, or use a trap switch.",
                (room_m, DERAILER_CLEARANCE_M, "m"),
            )
    for flank in route.flank.branches:
        room_m = clearance_m(layout, flank)
        if flank.kind == "open":
            yield Finding(
                "open_flank",
                route,
                (flank.switch, flank.element),
                f"Nothing protects {flank.switch} from the direction of {flank.element}.",
                "Add a signal for movements towards it, a trap switch or a derailer.",
            )
        elif flank.kind in ("signal", "derailer") and room_m < 0:
            yield Finding(
                "signal_foul",
                route,
                (flank.element, flank.switch),
                f"{flank.element} stands {-room_m:g} m inside the fouling point of {flank.switch}, so a "
                "vehicle that waits there is not clear.",
                f"Move it back by {-room_m:g} m or more, or state the switch's real fouling_m.",
                (room_m, 0.0, "m"),
            )


def _missing_direct(route: Route, flank: Flank) -> Iterator[Finding]:
    layout = route.layout
    side = [step for step in flank.steps if layout.tracks[step.way.track].kind in SIDE_TRACKS]
    if not side or flank.kind == "derailer":
        return
    if flank.kind == "switch" and _standing_room_m(layout, flank) <= STANDING_ROOM_M:
        return
    if reasons := _why_direct(route, flank, side):
        track = layout.tracks[side[0].way.track]
        room = f"at least {DERAILER_CLEARANCE_M:g} m from" if flank.switch in route.fast_at else "outside"
        yield Finding(
            "missing_direct_protection",
            route,
            (track.id, flank.switch),
            f"{flank.switch} has no direct protection against track {track.id}, and needs it: "
            f"{'; '.join(reasons)}.",
            f"Add a trap switch, or a derailer {room} the fouling point.",
        )


def _standing_room_m(layout: Layout, flank: Flank) -> float:
    """The side track that lies between the fouling point and the protection."""
    fouling_m = junction_named(layout, flank.switch).fouling_m
    return sum(
        max(0.0, step.to_m - max(step.from_m, fouling_m - origin))
        for origin, step in with_origins(flank.steps)
        if layout.tracks[step.way.track].kind in SIDE_TRACKS
    )


def _why_direct(route: Route, flank: Flank, side: list[Step]) -> list[str]:
    layout = route.layout
    tracks = [layout.tracks[step.way.track] for step in side]
    if any(track.kind == "siding" for track in tracks):
        return ["it is a siding"]
    reasons = ["the route is fast there"] if flank.switch in route.fast_at else []
    reasons += [text for use, text in _USES.items() if any(use in track.uses for track in tracks)]
    whole = [Step(step.way, 0.0, layout.length(step.way)) for step in side]
    rise = sum((high - low) * permille for low, high, permille in layout.gradients_along(whole))
    falling = round(rise / sum(step.to_m for step in whole), 6)  # uphill outwards is downhill towards us
    if falling > FALLING_PERMILLE:
        reasons.append(f"it falls {falling:.3g} ‰ towards the route")
    signals = (
        signal.kind != "distant" and layout.length(step.way) - at_m <= step.to_m + 1e-6
        for step in flank.steps
        for at_m, signal in layout.signals_on(step.way.reverse)
    )
    return reasons if any(signals) else [*reasons, "it has no signal"]


def protective_distances(route: Route, ending: dict[str, list[Route]]) -> Iterator[Finding]:
    """By the signal that could be overrun, since one trap switch there removes all its pairs."""
    for switch, signal, distance_m in route.flank.exposures:
        arrivals = [one for one in ending.get(signal.id, ()) if switch in route.fast_at and one is not route]
        if threats := tuple(one for one in arrivals if not waiver(one, route, "protective_distance")):
            yield Finding(
                "protective_distance",
                route,
                (signal.id, switch),
                f"A movement that overruns {signal.id} reaches {switch} after {distance_m:.0f} m, where "
                "trains are fast. Either it or the fast train waits, or the fast train runs on VCO.",
                f"Add a trap switch between {signal.id} and {switch}; it removes these exclusions.",
                threats=threats,
            )
