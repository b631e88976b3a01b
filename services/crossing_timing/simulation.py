"""Traffic over one crossing: its warnings and faults, and what each remedy costs the road."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Annotated, Literal, NotRequired, TypedDict

from crossing_timing.branches import at_permitted_speed
from crossing_timing.closures import (
    HOUR_S,
    TOLERANCE_S,
    FaultKind,
    Hour,
    Totals,
    clock,
    closed_per_hour,
    hours_of,
    totals,
)
from crossing_timing.detection import Stopping, Transmission, Variant
from crossing_timing.figures import Assumptions, Notes
from crossing_timing.logic import LOGICS, Closure, Lapse, Logic, Movement, closures, passage, phases
from crossing_timing.method import CrossingMethod
from crossing_timing.warning_times import Phase, WarningTimes
from rail_topology.errors import InputError
from rail_topology.running import KMH, Limit

MOST_DAYS = 32

Relation = Literal["following", "parallel", "opposing", "other_track"]


class WarningPeriod(TypedDict):
    start_s: float
    end_s: float
    trains: list[str]
    phases: list[Phase]


class Violation(TypedDict):
    kind: FaultKind
    at_s: Annotated[float, "When the new warning is commanded."]
    duration_s: Annotated[float, "How long the crossing had been open, or the booms rising."]
    trains: Annotated[list[str], "The train that left, and the one that came."]
    relation: Annotated[Relation, "`other_track` where the trains have no directions."]


class TrainOverCrossing(TypedDict):
    id: str
    track: str
    direction: str | None
    command_s: Annotated[float, "When it would start a warning by itself."]
    at_s: Annotated[float, "Its front reaches the road."]
    clear_s: Annotated[float, "Its rear ends the command."]
    warning_s: Annotated[float, "From the start of its warning to `at_s`."]
    too_short: Annotated[bool, "That is less than the approach time."]


class Outcome(Totals):
    logic: Logic
    transmission: Annotated[Transmission | None, "Null without obstacle detection."]
    stopping: Stopping | None
    approach_length_m: float
    added_closed_s: Annotated[float, "Over conventional logic without detection."]
    closed_min_by_hour: Annotated[list[float], "Beside the rows of `closed_per_hour`."]


class LogRow(TypedDict):
    time: str
    relay: Literal["warning", "booms"]
    state: Annotated[int, "1 is a warning, or booms down."]


class TimetableProblem(TypedDict):
    kind: str
    detail: str
    trains: list[str]


class Simulation(TypedDict):
    crossing_id: NotRequired[str]
    date: NotRequired[Annotated[str | None, "Times count from its midnight; null where no train has dates."]]
    logic: Logic
    line_speed_kmh: float
    approach_time_s: float
    approach_length_m: Annotated[float, "With the obstacle detection that was asked for, if any."]
    time_without_command_s: Annotated[float, "How much earlier the two remedies detect a train."]
    summary: Totals
    warnings: list[WarningPeriod]
    violations: list[Violation]
    closed_per_hour: list[Hour]
    trains: list[TrainOverCrossing]
    comparison: NotRequired[Annotated[list[Outcome], "Each logic with no detection and with each variant."]]
    log: NotRequired[Annotated[list[LogRow], "The relays' states, as `log-audits` reads them."]]
    timetable_problems: NotRequired[
        Annotated[list[TimetableProblem], "A train without a path may be missing from the simulation."]
    ]
    assumptions: Assumptions
    notes: Notes


@dataclass(frozen=True, slots=True, kw_only=True)
class ListedTrain:
    id: str
    track: str
    speed_kmh: float
    length_m: float
    at_s: float
    direction: str | None = None


def listed_movements(
    trains: Iterable[ListedTrain], times: WarningTimes, detector_m: float | None = None
) -> list[Movement]:
    fastest = at_permitted_speed([Limit(0.0, 1.0, times["line_speed_kmh"])])
    beyond_m = times["geometry"]["crossing_width_m"] + times["strike_out_m"]

    def passes(train: ListedTrain, distance_m: float) -> float:
        return train.at_s - distance_m / (train.speed_kmh * KMH)

    return [
        Movement(
            id=train.id,
            track=train.track,
            direction=train.direction,
            arrival_s=train.at_s,
            clear_s=passes(train, -train.length_m - beyond_m),
            fastest=fastest,
            passes=partial(passes, train),
            detectors_m=() if detector_m is None else (detector_m,),
        )
        for train in trains
    ]


@dataclass(frozen=True, slots=True)
class Simulator:
    movements: Sequence[Movement]
    times: WarningTimes
    method: CrossingMethod
    #: Report these hours only. Trains just outside them still act on the crossing.
    hours: range | None = None
    #: The obstacle detection of the main run, and those to compare.
    chosen: Variant | None = None
    compared: Sequence[Variant] = field(default_factory=tuple)

    def run(self, logic: Logic, *, log: bool = False) -> Simulation:
        found, lapses = self._closures(logic, self.chosen)
        others = {
            (each_logic, index): self._spans(*self._closures(each_logic, variant))
            for each_logic in (LOGICS if self.compared else ())
            for index, variant in enumerate([None, *self.compared])
        }
        spans, faults = self._spans(found, lapses)
        hours = self.hours or _hours([spans, *(other[0] for other in others.values())])
        rows = closed_per_hour(spans, faults, hours)
        trains = sorted(self._trains(found), key=lambda train: train["at_s"])
        result: Simulation = {
            "logic": logic,
            "line_speed_kmh": self.times["line_speed_kmh"],
            "approach_time_s": self.times["approach_time_s"],
            "approach_length_m": (self.chosen or self.times)["approach_length_m"],
            "time_without_command_s": self.times["time_without_command_s"],
            "summary": totals(spans, rows),
            "warnings": [self._period(closure) for closure in found],
            "violations": [_violation(lapse) for lapse in lapses],
            "closed_per_hour": rows,
            "trains": trains,
            "assumptions": [
                *(words for words in self.times["assumptions"] if not words.startswith("train_length_m")),
                "a warning counts from its command, which gives the shortest open time",
                f"the command ends when a train's rear is {self.times['strike_out_m']:g} m past the road",
            ],
            "notes": [*self.times["notes"], *self._findings(trains)],
        }
        if self.compared:
            result["comparison"] = []
            for (each_logic, index), (spans, faults) in others.items():
                outcome = self._outcome(each_logic, index, spans, closed_per_hour(spans, faults, hours))
                result["comparison"].append(outcome)
                outcome["added_closed_s"] = round(
                    outcome["closed_s"] - result["comparison"][0]["closed_s"], 6
                )
        if log:
            result["log"] = relay_log(result["warnings"])
        return result

    def _closures(self, logic: Logic, variant: Variant | None) -> tuple[list[Closure], list[Lapse]]:
        least_m = variant["approach_length_m"] if variant else 0.0
        passages = [passage(movement, self.times, logic, least_m) for movement in self.movements]
        found, lapses = closures(passages, self.times, self.method.shortest_open_s)
        if self.hours is None:
            return found, lapses
        start_s, end_s = self.hours.start * HOUR_S, self.hours.stop * HOUR_S
        return (
            [closure for closure in found if closure.end_s > start_s and closure.start_s < end_s],
            [lapse for lapse in lapses if start_s <= lapse.at_s < end_s],
        )

    @staticmethod
    def _spans(
        found: list[Closure], lapses: list[Lapse]
    ) -> tuple[list[tuple[float, float]], list[tuple[FaultKind, float]]]:
        return [(each.start_s, each.end_s) for each in found], [(each.kind, each.at_s) for each in lapses]

    def _outcome(
        self, logic: Logic, index: int, spans: list[tuple[float, float]], rows: list[Hour]
    ) -> Outcome:
        variant = self.compared[index - 1] if index else None
        return {
            "logic": logic,
            "transmission": variant["transmission"] if variant else None,
            "stopping": variant["stopping"] if variant else None,
            "approach_length_m": (variant or self.times)["approach_length_m"],
            **totals(spans, rows),
            "added_closed_s": 0.0,
            "closed_min_by_hour": [row["closed_min"] for row in rows],
        }

    def _period(self, closure: Closure) -> WarningPeriod:
        return {
            "start_s": round(closure.start_s, 6),
            "end_s": round(closure.end_s, 6),
            "trains": [each.movement.id for command in closure.commands for each in command.passages],
            "phases": phases(closure, self.times),
        }

    def _trains(self, found: list[Closure]) -> Iterator[TrainOverCrossing]:
        for closure in found:
            for movement, _, command_s in (each for command in closure.commands for each in command.passages):
                warning_s = movement.arrival_s - closure.start_s
                yield {
                    "id": movement.id,
                    "track": movement.track,
                    "direction": movement.direction,
                    "command_s": round(command_s, 6),
                    "at_s": round(movement.arrival_s, 6),
                    "clear_s": round(movement.clear_s, 6),
                    "warning_s": round(warning_s, 6),
                    "too_short": warning_s < self.times["approach_time_s"] - TOLERANCE_S,
                }

    def _findings(self, trains: list[TrainOverCrossing]) -> Iterator[str]:
        if short := [train["id"] for train in trains if train["too_short"]]:
            yield f"Less than the approach time was given to: {_some(short)}."
        by_track = defaultdict(list)
        for train in trains:
            by_track[train["track"]].append(train)
        together = [
            f"{first['id']} and {second['id']}"
            for on_track in by_track.values()
            for first, second in pairwise(on_track)
            if second["at_s"] < first["clear_s"]
        ]
        if together:
            yield f"These trains are on the same track of the crossing at once: {_some(together)}."
        count = self.times["geometry"]["track_count"]
        if count and len(by_track) > count:
            yield (
                f"The trains use {len(by_track)} tracks, but the times are those of a crossing over {count}: "
                "give its track_count and outer_tracks_m."
            )


def _some(names: list[str]) -> str:
    return ", ".join(names[:10]) + (f" and {len(names) - 10} more" if len(names) > 10 else "")


def _hours(runs: list[list[tuple[float, float]]]) -> range:
    if not runs[0]:
        return range(0)
    hours = hours_of(min(spans[0][0] for spans in runs), max(spans[-1][1] for spans in runs))
    if len(hours) > MOST_DAYS * 24:
        detail = f"their warnings span {len(hours) / 24:.0f} days; at most {MOST_DAYS} are simulated at once"
        raise InputError.at("/trains", detail)
    return hours


def _violation(lapse: Lapse) -> Violation:
    first, second = lapse.leaving, lapse.coming
    directed = first.direction is not None and second.direction is not None
    relation: Relation = "parallel" if directed else "other_track"
    if directed and first.direction != second.direction:
        relation = "opposing"
    elif first.track == second.track:
        relation = "following"
    return {
        "kind": lapse.kind,
        "at_s": round(lapse.at_s, 6),
        "duration_s": round(lapse.seconds, 6),
        "trains": [first.id, second.id],
        "relation": relation,
    }


def relay_log(warnings: Iterable[WarningPeriod]) -> list[LogRow]:
    """What a diagnostic unit records. With booms, the warning relay lets go when they are told to rise."""
    changes: list[tuple[float, Literal["warning", "booms"], int]] = []
    for warning in warnings:
        commanded = False
        for each in warning["phases"]:
            if commanded == (each["name"] == "rising"):
                commanded = not commanded
                changes.append((each["start_s"], "warning", int(commanded)))
            if each["name"] == "down":
                changes += [(each["start_s"], "booms", 1), (each["end_s"], "booms", 0)]
        if commanded:
            changes.append((warning["end_s"], "warning", 0))
    # Clock times alone could not tell a quiet half day from a step back, so hours count on past 24.
    first_day = int(changes[0][0] // 86400) if changes else 0
    return [
        {"time": _running_clock(at_s - first_day * 86400), "relay": relay, "state": state}
        for at_s, relay, state in changes
    ]


def _running_clock(seconds: float) -> str:
    return f"{round(seconds * 1000) // 3_600_000}:{clock(seconds).partition(':')[2]}"
