"""Trap switches and trap tracks, held against the proposals of Fiala 2010, 6.1.3 and 6.2."""

from collections.abc import Iterator

from interlocking_rules.audits.findings import Finding
from rail_topology.flank import SIDE_TRACKS, facing_turns, favoured_leg, plain_stretch
from rail_topology.layout import Layout, Step, Turn, path_length, with_origins
from rail_topology.model import Signal, Switch
from rail_topology.routes import Passage, Route

TRAP_TRACK_M = 100.0
TRAP_SWITCH_KMH = 50.0


def selective_traps(route: Route) -> Iterator[Finding]:
    """The place left open should lie where the usual trains leave the station, not where they enter."""
    for flank in route.flank.reach:
        if flank.switch not in route.fast_at:
            continue
        passage = next(way for way in route.passages if way.junction.id == flank.switch)
        for turn in (step.turn for step in flank.steps if step.turn and not step.turn.facing):
            trap = turn.junction
            if not isinstance(trap, Switch) or not trap.selective_trap_for or not passage.turn.facing:
                continue
            usual = _usual(route, passage)
            if usual is False or favoured_leg(route.layout, trap) == turn.setting:
                continue
            bare = (
                f"Selective trap {trap.id} protects {trap.selective_trap_for} and leaves {flank.switch} open"
            )
            yield Finding(
                "selective_trap",
                route,
                (trap.id, flank.switch),
                f"{bare}, at the end where the usual trains enter, so opposing arrivals restrict them."
                if usual
                else f"{bare}: the wrong end if {route.id} runs the usual way (no preferred_direction says).",
                f"Let {trap.id} protect {flank.switch} instead, so that each main track is open only at "
                "the end where its trains leave.",
            )


def _usual(route: Route, passage: Passage) -> bool | None:
    """Whether the route runs the preferred way, by the nearest of its tracks that states one."""
    stated = [
        (
            max(origin + step.from_m - passage.at_m, passage.at_m - origin - step.to_m),
            preferred == step.way.direction,
        )
        for origin, step in with_origins(route.steps)
        if (preferred := route.layout.tracks[step.way.track].preferred_direction)
    ]
    return min(stated)[1] if stated else None


def trap_findings(layout: Layout, routes: list[Route]) -> Iterator[Finding]:
    """For each switch that leads into a trap track, or guards a fast route by leading into a side track."""
    guarding = {
        (flank.element, flank.position)
        for route in routes
        for flank in route.flank.branches
        if flank.switch in route.fast_at
    }
    for switch in layout.topology.switches:
        for leg, turn in facing_turns(layout, switch).items():
            stretch = plain_stretch(layout, turn.way)
            tracks = [layout.tracks[step.way.track] for step in stretch]
            side = (switch.id, leg) in guarding and any(track.kind in SIDE_TRACKS for track in tracks)
            if side or any(track.kind == "trap" or "trap" in track.uses for track in tracks):
                yield from _trap(layout, switch, turn, stretch)


def _trap(layout: Layout, switch: Switch, turn: Turn, stretch: tuple[Step, ...]) -> Iterator[Finding]:
    before = _signal_before(layout, turn)
    if before is None:  # it catches shunting or runaway wagons, not trains
        return
    signal_m, signal = before
    station, name = switch.station or signal.station, stretch[-1].way.track
    if turn.speed_kmh and turn.speed_kmh < TRAP_SWITCH_KMH:
        yield Finding(
            "slow_trap_switch",
            None,
            (switch.id,),
            f"Trap switch {switch.id} allows {turn.speed_kmh:g} km/h into its trap; a train may derail.",
            f"Use a switch for {TRAP_SWITCH_KMH:g} km/h or more, or lead its straight leg into the trap.",
            (turn.speed_kmh, TRAP_SWITCH_KMH, "kmh"),
            station=station,
        )
    reach_m = round(signal_m + path_length(stretch), 6)
    if reach_m < TRAP_TRACK_M and not layout.turns(stretch[-1].way):
        yield Finding(
            "short_trap_track",
            None,
            (name, switch.id, signal.id),
            f"Trap track {name} ends {reach_m:g} m past {signal.id}; it should reach {TRAP_TRACK_M:g} m.",
            f"Lengthen it by {TRAP_TRACK_M - reach_m:g} m, and end it in an earth buffer, clear behind.",
            (reach_m, TRAP_TRACK_M, "m"),
            station=station,
        )
    for origin, step in with_origins(stretch):
        for along_m, derailer in layout.derailers_on(step.way):
            if (behind_m := round(origin + along_m, 6)) < TRAP_TRACK_M:
                yield Finding(
                    "derailer_behind_trap",
                    None,
                    (derailer.id, switch.id),
                    f"Derailer {derailer.id} lies {behind_m:g} m behind trap switch {switch.id}, and "
                    f"would derail a train that overruns {signal.id}.",
                    "Replace it with a trailable derailing switch (vykolejovací výhybka).",
                    (behind_m, TRAP_TRACK_M, "m"),
                    station=station,
                )


def _signal_before(layout: Layout, turn: Turn) -> tuple[float, Signal] | None:
    """The nearest main signal from which a movement comes to the switch's toe, and how far away."""
    waiting = [(0.0, onward.way) for onward in layout.turns(turn.way.reverse)]
    seen, found = set(), []
    while waiting:
        run_m, way = waiting.pop(waiting.index(min(waiting)))
        signals = [(at_m, signal) for at_m, signal in layout.signals_on(way.reverse) if signal.main]
        if signals:
            found.append((run_m + layout.length(way) - signals[-1][0], signals[-1][1]))
        elif way not in seen and layout.tracks[way.track].kind != "line":
            seen.add(way)
            waiting += [(run_m + layout.length(way), onward.way) for onward in layout.turns(way)]
    return min(found, key=lambda row: row[0], default=None)
