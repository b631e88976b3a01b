"""The crossing's logic: what trains do to its detectors, when it commands a warning, and what follows."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Literal, NamedTuple, get_args

from crossing_timing.closures import TOLERANCE_S, FaultKind
from crossing_timing.warning_times import Phase, WarningTimes, boom_phases, phase
from rail_topology.running import Run

Logic = Literal["conventional", "auxiliary_section", "timer"]
LOGICS: tuple[Logic, ...] = get_args(Logic)


class Stand(NamedTuple):
    """A train's last stop before the crossing, where the warning waits for its departure."""

    distance_m: float
    departure_s: float
    run_s: float  # the quickest from there to the road
    signal_delay_s: float
    origin: bool  # it begins its run there, so it has passed no detector


@dataclass(frozen=True, slots=True, kw_only=True)
class Movement:
    """One train over the crossing. Distances count outwards from the road's edge."""

    id: str
    track: str
    direction: str | None
    arrival_s: float
    clear_s: float
    #: The permitted speeds on its way, which the detectors are placed for.
    fastest: Run
    #: When its front really is at a distance.
    passes: Callable[[float], float]
    detectors_m: tuple[float, ...] = ()  # rising
    stand: Stand | None = None


class Passage(NamedTuple):
    movement: Movement
    hold_s: float  # from then on it keeps a commanded warning on
    command_s: float  # then it starts one


class Command(NamedTuple):
    on_s: float
    off_s: float
    passages: list[Passage]  # the one that started it first


class Lapse(NamedTuple):
    kind: FaultKind
    at_s: float
    seconds: float  # how long the crossing had been open, or the booms rising
    leaving: Movement
    coming: Movement


@dataclass(slots=True)
class Closure:
    start_s: float
    end_s: float
    commands: list[Command] = field(default_factory=list)


def passage(movement: Movement, times: WarningTimes, logic: Logic, least_m: float = 0.0) -> Passage:
    """When a train holds and starts the warning. `least_m` is the approach that obstacle detection needs."""
    fastest, quiet_s = movement.fastest, times["time_without_command_s"]
    strike_in_m = max(least_m, fastest.place_at(times["approach_time_s"]))
    needed_s = fastest.time_at(strike_in_m)
    # Detection would bring new detectors; without it, one that is too near stays where it is.
    fallback_m = movement.detectors_m[-1] if movement.detectors_m and not least_m else strike_in_m
    detector_m = next((each for each in movement.detectors_m if each >= strike_in_m), fallback_m)
    delay_s = max(0.0, fastest.time_at(detector_m) - needed_s)
    detected_s = movement.passes(detector_m)
    command_s = detected_s + delay_s
    stand = movement.stand
    if logic == "conventional" or delay_s >= quiet_s:
        hold_s = max(detected_s, command_s - quiet_s)  # the delay is dropped where it would open too briefly
    else:
        early_m = fastest.place_at(fastest.time_at(detector_m) + quiet_s - delay_s)
        hold_s = movement.passes(early_m)
        if stand and detector_m <= stand.distance_m < early_m:  # it counts from its departure
            announced_s = min(stand.departure_s, command_s - quiet_s)
            hold_s = announced_s if stand.origin else max(hold_s, announced_s)
        if logic == "timer":
            command_s = hold_s + quiet_s
    if stand and stand.distance_m < detector_m:
        route_s = stand.departure_s - max(stand.signal_delay_s, needed_s - stand.run_s, 0.0)
        if stand.origin or route_s > command_s:
            command_s, hold_s = route_s, route_s - quiet_s * (logic != "conventional")
    command_s = min(command_s, movement.arrival_s)
    return Passage(movement, min(hold_s, command_s), command_s)


def commands(passages: Sequence[Passage]) -> Iterator[Command]:
    """The command comes on for the next train, and goes off when no train holds it."""
    holding = sorted(range(len(passages)), key=lambda i: passages[i].hold_s, reverse=True)
    served: set[int] = set()
    for first in sorted(range(len(passages)), key=lambda i: passages[i].command_s):
        if first in served:
            continue
        served.add(first)
        joined, off_s = [passages[first]], passages[first].movement.clear_s
        while holding and passages[holding[-1]].hold_s <= off_s:
            if (index := holding.pop()) not in served:
                served.add(index)
                joined.append(passages[index])
                off_s = max(off_s, passages[index].movement.clear_s)
        yield Command(passages[first].command_s, off_s, joined)


def closures(
    passages: Sequence[Passage], times: WarningTimes, shortest_open_s: float
) -> tuple[list[Closure], list[Lapse]]:
    """The warnings that the road sees. They count from the command, which gives the shortest open time."""
    found: list[Closure] = []
    lapses: list[Lapse] = []
    for command in commands(passages):
        open_s = command.on_s - found[-1].end_s if found else inf
        rising = times["barriers"] != "none" and open_s < -TOLERANCE_S
        if rising or open_s < shortest_open_s - TOLERANCE_S:
            before = found[-1].commands[-1]
            leaving = max((each.movement for each in before.passages), key=lambda each: each.clear_s)
            kind: FaultKind = "no_pre_ringing" if rising else "short_open"
            seconds = command.on_s - before.off_s if rising else max(0.0, open_s)
            lapses.append(Lapse(kind, command.on_s, seconds, leaving, command.passages[0].movement))
        if not rising:
            if found:
                found[-1].end_s = min(found[-1].end_s, command.on_s)
            found.append(Closure(command.on_s, command.on_s))
        found[-1].end_s = command.off_s + times["ending_s"]
        found[-1].commands.append(command)
    return found, lapses


def phases(closure: Closure, times: WarningTimes) -> list[Phase]:
    """What the booms do during one warning; without barriers, the lights."""
    if times["booms_down_s"] is None:
        return [phase("lights", closure.start_s, closure.end_s)]
    found: list[Phase] = []
    ends = [command.on_s for command in closure.commands[1:]] + [closure.end_s]
    risen = None
    for (on_s, off_s, _), end_s in zip(closure.commands, ends, strict=True):
        if risen is None:
            falling_s = on_s + times["reaction_s"] + (times["pre_ringing_s"] or 0.0)
            found += boom_phases(on_s, falling_s, on_s + times["booms_down_s"], off_s)
        else:  # they turn round at once, from as far as they had risen
            found += boom_phases(on_s, on_s, on_s + risen * (times["lowering_s"] or 0.0), off_s)
        found.append(phase("rising", off_s, end_s))
        risen = (end_s - off_s) / times["ending_s"]
    return found
