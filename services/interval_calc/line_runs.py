"""A train's fastest run from one station to another, with the stations and halts between them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from interval_calc.movements import fastest_trip, followed_on, lines_beside
from interval_calc.timed import TimedTrip
from rail_topology.berths import Call
from rail_topology.errors import InputError, unknown
from rail_topology.layout import path_length
from rail_topology.legs import Visit
from rail_topology.model import Station
from rail_topology.paths import reversed_ways, steps_over
from rail_topology.placing import Placer
from rail_topology.trains import Train
from rail_topology.trips import Leg, Trip


@dataclass(frozen=True, kw_only=True)
class LineRun:
    """A train that stops at the first station starts there, and one that stops at the last ends there."""

    train: Train
    stops: frozenset[str]  # station ids
    tracks: Mapping[str, str] = field(default_factory=dict)
    dwell_s: float = 30.0
    vco: frozenset[str] = frozenset()


def stations_between(placer: Placer, origin: Station, target: Station) -> list[Station]:
    """Both of them, and the stations and halts on the plainest path from one to the other."""
    options = [
        dict.fromkeys(placer.berths.calls(one, "", stop=False, passenger=True), 0.0)
        for one in (origin, target)
    ]
    leg = _visits(placer, options, origin, target)[1].leg
    layout, found = placer.layout, [origin.id]
    for step in leg.steps if leg else ():
        track = layout.tracks[step.way.track]
        found += [track.station] * (track.kind == "running") if track.station else []
        halts = sorted(placer.berths.halt_points.get(step.way, ()))
        found += [halt for at_m, halt in halts if step.from_m < at_m < step.to_m]
    between = [name for name in dict.fromkeys(found) if name != target.id]
    return [*(layout.stations[name] for name in between), target]


def timed_run(placer: Placer, stations: list[Station], run: LineRun) -> TimedTrip:
    """It leaves or passes the first station at time 0."""
    berths = placer.berths
    called = [
        one
        for one in stations
        if one.id in run.stops or berths.has_tracks(one) or one in (stations[0], stations[-1])
    ]
    options = []
    for station in called:
        written = run.tracks.get(station.id, "")
        track = berths.name_of(station, written) if written else ""
        if track is None:
            raise InputError.at(
                "/tracks", unknown(f"track of {station.name}", written, berths.names(station))
            )
        calls = berths.calls(station, track, stop=station.id in run.stops, passenger=run.train.passenger)
        options.append(dict.fromkeys(calls, 0.0))
    visits = _visits(placer, options, stations[0], stations[-1])
    calls = [visit.arrival for visit in visits]
    legs = (
        _open_line(placer, calls[0], True),
        *(visit.leg for visit in visits[1:]),
        _open_line(placer, calls[-1], False),
    )
    dwells = [run.dwell_s * call.stop for call in calls]
    for end in (0, -1):
        dwells[end] = placer.method.terminal_hold_s * calls[end].stop
    return fastest_trip(placer, Trip(run.train, tuple(calls), legs, run.vco), dwells, 0, departure=True)


def _visits(
    placer: Placer, options: list[dict[Call, float]], origin: Station, target: Station
) -> list[Visit]:
    journeys = placer.journeys(options, None, None) if all(options) else []
    if len(journeys) != 1 or any(visit.departure is not visit.arrival for visit in journeys[0].visits):
        raise InputError.at("", f"no path leads from {origin.name} to {target.name} without reversing")
    return journeys[0].visits


def _open_line(placer: Placer, call: Call, entering: bool) -> Leg | None:
    """How a passing train comes or goes."""
    if call.stop:
        return None
    layout = placer.layout
    lines = lines_beside(layout, call, entering=entering)
    if not lines:
        raise InputError.at(
            "", f"no train can pass {call.station.name}, where the line ends; let it stop there"
        )
    ways = followed_on(layout, lines[0])
    steps = (
        steps_over(layout, reversed_ways(ways), 0.0, call.at_m)
        if entering
        else steps_over(layout, ways, call.at_m)
    )
    return Leg(steps, path_length(steps), 0.0)
