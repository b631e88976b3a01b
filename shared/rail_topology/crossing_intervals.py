"""The crossing interval (interval křižování): from one train's arrival until an opposing one may leave.

The times of the activities are those of ČD D23, appendix 3.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from rail_topology.activities import Scheduled, schedule
from rail_topology.berths import Berths, Call
from rail_topology.layout import Layout, Way, path_length, with_origins
from rail_topology.method import Method, braking_distance_m
from rail_topology.model import Station
from rail_topology.model.stations import Activity, EntryRun, Equipment
from rail_topology.paths import between, cheapest_ways, reversed_ways, steps_over
from rail_topology.routes import signalled
from rail_topology.sections import headings

_ON_ENTRY = (
    Activity(name="Unlock, throw and lock the switch for the entry", duration_min=0.45),
    Activity(name="Restore that switch behind the train", duration_min=0.4),
)
_REPORTS = (
    Activity(name="Check the train's end and walk to the office", duration_min=0.4),
    Activity(name="Enter the office", duration_min=0.1),
    Activity(name="Call: the first train has arrived", duration_min=0.25),
    Activity(name="Call: the second train has arrived and asks to go on", duration_min=0.25),
    Activity(name="Call: the first train asks to go on", duration_min=0.25),
)
_RETURN = Activity(name="Walk back to the train", duration_min=0.4)
_CLOSING = Activity(name="Close the level crossing and clear its covering signal", duration_min=0.5)
_ON_EXIT = (
    Activity(name="Unlock, throw and lock the switch for the exit", duration_min=0.45),
    Activity(name="Restore that switch after the exit", duration_min=0.4),
)


@dataclass(frozen=True, slots=True)
class CrossingInterval:
    activities: list[Scheduled]
    entry: EntryRun | None  # None where there is no dynamic part
    dynamic_min: float
    assumptions: tuple[str, ...] = ()

    @property
    def static_min(self) -> float:
        return max((one.end_min for one in self.activities), default=0.0)

    @property
    def total_min(self) -> float:
        return self.static_min + self.dynamic_min


def crossing_interval(
    activities: Sequence[Activity], entry: EntryRun | None, method: Method, said: Sequence[str] = ()
) -> CrossingInterval:
    dynamic_min = 0.0
    if entry:
        run_m = entry.braking_distance_m + entry.throat_m + entry.stop_m
        dynamic_min = method.sighting_s / 60 + 0.06 * run_m / entry.speed_kmh  # ČD D23
    if len({one.predecessors is None for one in activities[1:]}) > 1:
        said = (*said, "An activity with no `predecessors` follows the one listed before it.")
    return CrossingInterval(schedule(activities), entry, dynamic_min, tuple(said))


def activities_of(equipment: Equipment) -> tuple[Activity, ...]:
    """Those stated, or else those of a D3 station. Switches not known to be sprung are worked by hand."""
    if equipment.activities:
        return equipment.activities
    if equipment.static_min is not None:
        return (Activity(name="The station's stated static part", duration_min=equipment.static_min),)
    closing = (_CLOSING,) * bool(equipment.crossing_before_departure)
    if equipment.switches == "spring":
        return (*_REPORTS, _RETURN, *closing)
    return (*_ON_ENTRY, *_REPORTS, replace(_RETURN, duration_min=0.5), *closing, *_ON_EXIT)


def is_stated(equipment: Equipment) -> bool:
    return bool(equipment.activities) or equipment.static_min is not None


def worked_by_staff(station: Station) -> bool:
    """Its crossing interval is the work of people, and not the times of an interlocking."""
    equipment = station.equipment
    return station.regime == "D3" or bool(equipment and (equipment.switches or is_stated(equipment)))


def at_station(
    layout: Layout,
    station: Station,
    method: Method,
    *,
    passing: bool = False,
    equipment: Equipment | None = None,
    entry: EntryRun | None = None,
) -> CrossingInterval:
    """With `passing`, the second train does not stop. `equipment` and `entry` replace the station's own."""
    derived, key = layout.topology.derived, (CrossingInterval, station.id, passing)
    asked, known = (method, equipment, entry), derived.get(key)
    if known is None or known[0] != asked:
        own = station.equipment or Equipment()
        equipment = replace(equipment, dynamic=equipment.dynamic or own.dynamic) if equipment else own
        equipment, said = _completed(layout, station, equipment)
        if not entry and (passing or not station.simultaneous_entries):
            entry = _entry(layout, station, equipment, method, passing, said)
        known = derived[key] = (asked, crossing_interval(activities_of(equipment), entry, method, said))
    return known[1]


def _completed(layout: Layout, station: Station, equipment: Equipment) -> tuple[Equipment, list[str]]:
    """What the equipment does not state is read from the topology."""
    said: list[str] = []
    if is_stated(equipment):
        return equipment, said
    if station.regime != "D3":
        said.append(f"{station.name} states no activities, so those of a D3 station stand in.")
    if equipment.switches is None:
        sprung = _has_spring_switches(layout, station)
        equipment = replace(equipment, switches="spring" if sprung else "hand")
        if not sprung:
            said.append(f"{station.name} lacks a spring switch in a throat, so switches are worked by hand.")
    if equipment.crossing_before_departure is None and any(
        crossing.station == station.id for crossing in layout.topology.level_crossings
    ):
        equipment = replace(equipment, crossing_before_departure=True)
        said.append(f"A level crossing lies in {station.name}; it is taken to close before a departure.")
    return equipment, said


def _has_spring_switches(layout: Layout, station: Station) -> bool:
    outermost = [
        switch
        for switch in layout.topology.switches
        if layout.tracks[switch.toe].kind == "line"
        and station.id
        in (switch.station, *(layout.tracks[leg].station for leg in (switch.straight, switch.diverging)))
    ]
    return bool(outermost) and all(switch.spring for switch in outermost)


def _entry(
    layout: Layout, station: Station, equipment: Equipment, method: Method, passing: bool, said: list[str]
) -> EntryRun | None:
    if equipment.dynamic and not passing:
        return equipment.dynamic
    berths = Berths(layout, method.stop_margin_m)
    calls = berths.calls(station, "", stop=not passing, passenger=True) if berths.has_tracks(station) else []
    runs = [run for call in calls for run in _entries(layout, call)]
    if equipment.dynamic:
        stop_m = max(run.stop_m for run in (equipment.dynamic, *runs))
        said.append(f"A train that passes {station.name} is taken to run its longest track, {stop_m:g} m.")
        return replace(equipment.dynamic, stop_m=stop_m)
    if not runs:
        said.append(f"No line track leads into {station.name}, so it has no dynamic part.")
        return None
    said.append(f"The dynamic part at {station.name} is that of its slowest entry.")
    return max(runs, key=lambda run: (run.braking_distance_m + run.throat_m + run.stop_m) / run.speed_kmh)


def _entries(layout: Layout, call: Call) -> Iterator[EntryRun]:
    """From each line track to a call."""
    lines = headings(layout)
    reached = cheapest_ways(layout, call.way.reverse, lines.__contains__, {call.station.id}, backwards=True)
    for _, ways in reached.values():
        if not any(way in lines for way in ways[1:-1]):
            yield _entry_over(layout, _back_to_the_signal(layout, ways), call)


def _back_to_the_signal(layout: Layout, ways: list[Way]) -> list[Way]:
    """The line may be drawn in several pieces."""
    ways = list(ways)
    while not any(signal.main for _, signal in layout.signals_on(ways[-1].reverse)):
        turns = layout.turns(ways[-1])
        if not turns or turns[0].junction or turns[0].way in ways or turns[0].way not in headings(layout):
            break
        ways.append(turns[0].way)
    return reversed_ways(ways)


def _entry_over(layout: Layout, ways: list[Way], call: Call) -> EntryRun:
    steps = steps_over(layout, ways, 0.0, call.at_m)
    length_m, placed = path_length(steps), list(with_origins(steps))
    line_end_m = max(
        origin + step.to_m for origin, step in placed if step.way in headings(layout) or not origin
    )
    entries = (
        origin + along_m
        for origin, step in placed
        for along_m, signal in layout.signals_on(step.way)
        if signal.kind == "entry" or (signal.kind == "board" and origin + along_m <= line_end_m)
    )
    signal_m = min(max(entries, default=line_end_m), length_m)
    turns = [(origin, step.turn) for origin, step in placed if step.turn and origin >= signal_m]
    fouling = (at_m + turn.junction.fouling_m * turn.facing for at_m, turn in turns if turn.junction)
    fouling_m = min(max(fouling, default=max(line_end_m, signal_m)), length_m)
    speeds = [signalled(turn.speed_kmh) for _, turn in turns if turn.speed_kmh]
    speeds += [limit.speed_kmh for limit in layout.limits_along(between(steps, signal_m, length_m))]
    approach = layout.limits_along(between(steps, 0.0, signal_m))
    line_kmh = approach[-1].speed_kmh if approach else layout.tracks[ways[0].track].speed_kmh
    useful_m = max(layout.tracks[way.track].useful_length_m or 0.0 for way in call.ways)
    return EntryRun(
        braking_distance_m=braking_distance_m(line_kmh),
        throat_m=round(fouling_m - signal_m, 3),
        stop_m=round(useful_m if useful_m and not call.stop else length_m - fouling_m, 3),
        speed_kmh=min(speeds, default=line_kmh),
    )
