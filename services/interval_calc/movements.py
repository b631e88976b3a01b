"""A movement through one station, as `intervals` takes it, laid out as a trip with times."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, takewhile
from typing import Literal

import numpy as np

from interval_calc.timed import Event, TimedTrip, Use
from rail_topology.berths import Call, too_long
from rail_topology.errors import InputError, unknown
from rail_topology.layout import Layout, Way, path_length, with_origins
from rail_topology.model import Station
from rail_topology.occupation import Occupation
from rail_topology.paths import Steps, between, cheapest_ways, reversed_ways, steps_over, straight_on
from rail_topology.placing import Placer, Plan, PlannedTrip
from rail_topology.trains import Train
from rail_topology.trips import Leg, Trip
from rail_topology.workings import Working

#: The line is followed this far beyond the named tracks, so that announcing signals and limits are found.
_APPROACH_M = 8000.0
_APPROACH_SIGNALS = 3


@dataclass(frozen=True, kw_only=True)
class StationMovement:
    train: Train
    track: str
    event: Literal["arrival", "departure", "pass"]
    origin: str | None = None  # track ids
    destination: str | None = None
    dwell_s: float | None = None
    halts: Mapping[str, float] = field(default_factory=dict)  # the dwell at each halt where it stops
    vco: frozenset[str] = frozenset()


@dataclass(frozen=True)
class TimedMovement:
    """Its event is at time 0."""

    movement: StationMovement
    trip: TimedTrip
    call: int

    @cached_property
    def event(self) -> Event:
        return self.trip.event(self.call, departure=self.movement.event == "departure")

    @property
    def assumptions(self) -> set[str]:
        call, train = self.event.call, self.movement.train
        uses = (use for uses in self.trip.uses.values() for use in uses if self.covers(use))
        said = {call.assumption, too_long(train, call), *(use.claim.setting.assumption for use in uses)}
        return set(filter(None, said))

    def distance_before_m(self, lead_s: float) -> float:
        """How far from its event the train is so long before it."""
        occupation = self.trip.occupation
        course = occupation.course(0)
        stood_s = np.clip(occupation.departure, -lead_s, 0) - np.clip(occupation.arrival, -lead_s, 0)
        running_s = course.call_times[self.call] - lead_s + float(stood_s.sum())
        return course.places[self.call] - course.run.place_at(running_s)

    def covers(self, use: Use) -> bool:
        """The station's routes; and with no dwell given, not those that only brought a departing train."""
        claim = use.claim
        if claim.area != "station" or claim.station != self.trip.calls[self.call].station.id:
            return False
        if self.movement.event != "departure" or self.movement.dwell_s is not None:
            return True
        return (use.leg + claim.cleared.call, claim.cleared.departure) >= (self.call, True)


def timed_movement(placer: Placer, station: Station, movement: StationMovement) -> TimedMovement:
    """Faults point into the movement."""
    call, way_in, way_out = _path(placer, station, movement)
    if movement.event == "arrival" and movement.dwell_s is None:
        way_out = ()
    halts_in, legs_in = _split_at_halts(placer, way_in, movement)
    halts_out, legs_out = _split_at_halts(placer, way_out, movement)
    calls = (*halts_in, call, *halts_out)
    for halt in movement.halts:
        if all(one.station.id != halt for one in (*halts_in, *halts_out)):
            raise InputError.at("/halts", f'"{halt}" is no halt on the path of this movement')
    trip = Trip(movement.train, calls, (*legs_in, *legs_out), movement.vco)
    standing_s = placer.method.terminal_hold_s if movement.dwell_s is None else movement.dwell_s
    dwells = [standing_s * call.stop if one is call else movement.halts[one.station.id] for one in calls]
    index = len(halts_in)
    timed = fastest_trip(placer, trip, dwells, index, departure=movement.event != "arrival")
    return TimedMovement(movement, timed, index)


def fastest_trip(placer: Placer, trip: Trip, dwells: list[float], call: int, *, departure: bool) -> TimedTrip:
    """A trip with no slack, with its arrival or departure at one call at time 0."""
    leaving = np.array(trip.course(placer.layout).call_times) + np.cumsum(dwells)
    leaving -= leaving[call] - (0.0 if departure else dwells[call])
    rows = list(range(len(dwells)))
    plan = Plan([PlannedTrip(trip, "", rows, rows, [], begins=False, terminates=False)])
    return TimedTrip(Occupation(placer, [Working(0, plan, leaving - dwells, leaving)]), 0)


def _path(placer: Placer, station: Station, movement: StationMovement) -> tuple[Call, Steps, Steps]:
    layout = placer.layout
    needed = {"from": movement.event != "departure", "to": movement.event != "arrival"}
    for key, track in (("from", movement.origin), ("to", movement.destination)):
        if track is None and needed[key]:
            raise InputError.at(f"/{key}", f"is required where the event is {movement.event}")
        if track is not None and track not in layout.tracks:
            raise InputError.at(f"/{key}", unknown("track", track, layout.tracks))
    calls = _calls(placer, station, movement)
    found = []
    for call in calls:
        back = _towards(layout, call.way.reverse, movement.origin, backwards=True)
        ahead = _towards(layout, call.way, movement.destination)
        through = movement.event == "pass" or (
            movement.dwell_s is not None and all((movement.origin, movement.destination))
        )
        if (back or not (needed["from"] or through)) and (ahead or not (needed["to"] or through)):
            way_in = steps_over(layout, reversed_ways(back[1]), 0.0, call.at_m) if back else ()
            way_out = steps_over(layout, ahead[1], call.at_m) if ahead else ()
            found.append((sum(way[0] for way in (back, ahead) if way), call, way_in, way_out))
    if not found:
        stages = filter(None, (movement.origin, movement.track, movement.destination))
        raise InputError.at("", f"no path leads {' → '.join(stages)} without reversing")
    return min(found, key=lambda row: row[0])[1:]


def _calls(placer: Placer, station: Station, movement: StationMovement) -> list[Call]:
    berths, track = placer.berths, placer.layout.tracks.get(movement.track)
    own = track and track.station == station.id
    name = berths.name_of(station, (track.number or track.id) if track and own else movement.track)
    if name is None or not berths.has_tracks(station):
        tracks = [track.id for track in placer.layout.topology.tracks if track.station == station.id]
        raise InputError.at("/track", unknown(f"track of {station.name}", movement.track, tracks))
    return berths.calls(station, name, stop=movement.event != "pass", passenger=movement.train.passenger)


def _towards(
    layout: Layout, start: Way, track: str | None, *, backwards: bool = False
) -> tuple[float, list[Way]] | None:
    """The way from the station track to a named track, and straight on beyond it."""
    if not track:
        return None
    reached = cheapest_ways(layout, start, lambda way: way.track == track, backwards=backwards)
    if not reached:
        return None
    cost, ways = min(reached.values(), key=lambda row: row[0])
    return cost, followed_on(layout, ways)


def followed_on(layout: Layout, ways: list[Way]) -> list[Way]:
    beyond = straight_on(layout, ways[-1], 0.0, layout.length(ways[-1]) + _APPROACH_M, _APPROACH_SIGNALS)
    return [*ways, *takewhile(lambda way: way not in ways, (step.way for step in beyond[1:]))]


def lines_beside(layout: Layout, call: Call, *, entering: bool) -> list[list[Way]]:
    """The ways from a call out to each line track that it can reach, the plainest first.

    For a train that enters they lead away from the call too, so it runs them in reverse.
    """

    def on_the_line(way: Way) -> bool:
        track = layout.tracks[way.track]
        return track.kind == "line" or (
            not layout.turns(way) and layout.ends[layout.node_ahead(way)].kind == "line"
        )

    def in_the_throat(way: Way) -> bool:
        """A line track between two of the station's switches, with no entry signal on it."""
        ahead = [turn.junction.station for turn in layout.turns(way) if turn.junction]
        entry = any(signal.kind in ("entry", "board") for _, signal in layout.signals_on(way.reverse))
        return call.station.id in ahead and not entry

    def is_goal(way: Way) -> bool:
        return on_the_line(way) and not in_the_throat(way)

    start = call.way.reverse if entering else call.way
    reached = cheapest_ways(layout, start, is_goal, {call.station.id}, backwards=entering)
    found = [ways for _, ways in sorted(reached.values()) if not any(map(is_goal, ways[1:-1]))]
    return found or [[start]] * is_goal(start)


def _split_at_halts(
    placer: Placer, steps: Steps, movement: StationMovement
) -> tuple[list[Call], list[Leg | None]]:
    if not steps:
        return [], [None]
    stations = [placer.layout.stations[halt] for halt in movement.halts]
    halts = [
        call
        for halt in stations
        if not placer.berths.has_tracks(halt)
        for call in placer.berths.calls(halt, "", stop=True, passenger=True)
    ]
    on_path = [
        (origin + call.at_m, call)
        for origin, step in with_origins(steps)
        for call in sorted(halts, key=lambda call: call.at_m)
        if call.way == step.way and step.from_m < call.at_m <= step.to_m
    ]
    cuts = [0.0, *(place for place, _ in on_path), path_length(steps)]
    return [call for _, call in on_path], [Leg(between(steps, a, b), b - a, 0.0) for a, b in pairwise(cuts)]
