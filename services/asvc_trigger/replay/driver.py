"""A simulated train. It runs as fast as it can, leaves no stop early, and brakes for signals at Stop."""

from collections.abc import Collection
from dataclasses import dataclass, field
from math import inf
from typing import Literal, NamedTuple

from asvc_trigger.control.progress import SHORT_OF_M, Progress
from asvc_trigger.itineraries import Part
from asvc_trigger.method import AsvcMethod
from rail_topology.exclusions import locks
from rail_topology.path_parts import NEAR_M
from rail_topology.route_setting import SetRoute
from rail_topology.running import Limit, Run, fastest_run

#: A driver who has passed the distant at caution learns that the signal has cleared this near it.
IN_SIGHT_M = 200.0

Action = Literal["seen", "announced", "in_sight", "tail", "pass", "stop", "end"]


class Landmark(NamedTuple):
    at_m: float
    order: int  # at one place, a stop comes before whatever needs the train to move on
    action: Action
    subject: int = 0  # the index of the route or the call


class Deviation(NamedTuple):
    """How a train's day differs from its plan."""

    delay_s: float = 0.0
    typed_late_s: float = 0.0


@dataclass
class Log:
    """By the index of the route, or of the call."""

    clear_s: dict[int, float] = field(default_factory=dict)
    needed_s: dict[int, float] = field(default_factory=dict)
    lost_s: float = 0.0
    delay_s: float = 0.0  # at its last call so far


class Driver:
    def __init__(
        self, train: Progress, method: AsvcMethod, deviation: Deviation, compulsory_stops: Collection[str]
    ) -> None:
        self.train, self.method, self.deviation, self.log = train, method, deviation, Log()
        self.stages, self.calls = train.itinerary.stages, train.itinerary.calls
        timed = {stage.call for stage in self.stages if stage.role != "line"}
        self._stops = {
            index
            for index, call in enumerate(self.calls)
            if call.station and call.stop
            if call.at_station
            or call.begins
            or call.ends
            or index in timed
            or call.station.id in compulsory_stops
        }
        self._parts = list(train.itinerary.parts)
        self._releases: list[tuple[float, float]] = []
        self.finished = False
        self.standing_at: int | None = None
        self._begin(self._parts.pop(0), -inf, deviation.delay_s)

    def _begin(self, part: Part, now_s: float, delay_s: float) -> None:
        first = self.calls[part.calls[0]]
        self.part, self.present, self.standing_at = part, False, None
        self._marks = sorted(self._landmarks(), reverse=True)
        self._limits = [
            Limit(low + part.start_m, high + part.start_m, kmh) for low, high, kmh in part.course.limits
        ]
        self._run: Run | None = None
        self._from_m, self._from_s, self._to_m = part.start_m, now_s, part.start_m
        self._ready_s = max(first.departure_s + delay_s, now_s + self.method.short_dwell_s)
        #: When it wants to come onto the topology.
        self.appears_s = max(
            self._ready_s - self.method.terminal_hold_s if first.begins else part.enters_s + delay_s, now_s
        )
        self._free_s: float | None = None  # when it would next stop if no signal held it

    def _landmarks(self) -> list[Landmark]:
        part, length_m = self.part, self.train.itinerary.length_m
        marks = [Landmark(part.start_m + part.course.length_m, 2, "end")]
        for index in part.calls:
            call = self.calls[index]
            if index in self._stops and not call.begins:
                marks.append(Landmark(call.at_m, 0, "stop", index))
            elif call.at_station and not call.begins:
                marks.append(Landmark(call.at_m, 1, "pass", index))
        for index in part.stages:
            stage = self.stages[index]
            marks.append(Landmark(stage.announced_m, 1, "announced", index))
            marks.append(Landmark(stage.start_m - IN_SIGHT_M, 1, "in_sight", index))
            marks.append(Landmark(stage.start_m + stage.route.destination_from_m + 2 * SHORT_OF_M, 1, "seen"))
            for release_m in {stage.route.length_m, *(lock.release_m for lock in locks(stage.route))}:
                marks.append(Landmark(stage.start_m + release_m + length_m + SHORT_OF_M, 1, "tail", index))
            if (trigger := self.train.triggers.get(index)) and trigger.initiation:
                marks.append(
                    Landmark(stage.start_m - trigger.initiation.element.distance_m + SHORT_OF_M, 1, "seen")
                )
        return marks

    # What the simulation asks

    def first_uncleared(self) -> int | None:
        """The first route that has not been given to it."""
        return next((index for index in self.part.stages if index not in self.log.clear_s), None)

    def locked(self) -> list[SetRoute]:
        """What it has really been given, and has not released."""
        tail_m, stages = self.train.tail_m, self.stages
        given = (stages[index] for index in self.log.clear_s if stages[index].end_m > tail_m)
        return [SetRoute(stage.route, None, max(tail_m - stage.start_m, -1.0)) for stage in given]

    def next_s(self, now_s: float) -> float:
        """When it next does something by itself."""
        times = [time_s for time_s, _ in self._releases]
        times += [time_s for time_s in self.log.clear_s.values() if time_s > now_s]
        if not self.present:
            times += [self.appears_s] * (self.appears_s > now_s)
        elif self._run:
            times.append(self._time_at(min(self._marks[-1].at_m, self._to_m)))
        elif self.standing_at is not None and (leaves_s := self._leaves_s()) > now_s:
            times.append(leaves_s)
        return min(times, default=inf)

    def stands_since_s(self) -> float:
        """Since when a signal has kept it from moving."""
        if not self.present:
            return self.appears_s
        if self._run:
            return inf
        return self._from_s if self.standing_at is None else self._ready_s

    # Moving

    def appear(self, now_s: float) -> None:
        part, first = self.part, self.part.calls[0]
        self.present = True
        self.train.clear(part.start_m - self.train.itinerary.length_m)
        if self.calls[first].begins:
            self.standing_at = first
            self.train.arrive(first, now_s)
            self._note_standing()
            return
        self.log.lost_s += now_s - self.appears_s
        self.train.see(part.start_m, now_s)
        self._from_s = now_s
        self._note_free(now_s, inf)
        self._drive(now_s, part.start_m, inf)
        # Signals that are announced outside the topology were needed before it came.
        free = self._fastest(part.start_m, self._next_stop_m(), inf, stop=False)
        while self._marks[-1].at_m < part.start_m:
            mark = self._marks.pop()
            if mark.action == "announced":
                sighted_s = self.appears_s + free.time_at(mark.at_m - part.start_m) - self.method.sighting_s
                self.log.needed_s.setdefault(mark.subject, sighted_s)

    def advance(self, now_s: float) -> None:
        for _, tail_m in [one for one in self._releases if one[0] <= now_s]:
            self.train.clear(tail_m)
        self._releases = [one for one in self._releases if one[0] > now_s]
        while (
            self._run and self._marks[-1].at_m <= self._to_m and self._time_at(self._marks[-1].at_m) <= now_s
        ):
            self._reach(self._marks.pop(), now_s)
        if self._run and self._time_at(self._to_m) <= now_s:
            self._run, self._from_m, self._from_s = None, self._to_m, now_s
        if not self.present:
            return
        if self.standing_at is not None:
            if self._leaves_s() <= now_s:
                self._leave(now_s)
        elif self._target_m(now_s, at_m := self._place(now_s)) > self._to_m + NEAR_M:
            self._drive(now_s, at_m, self._run.speed_at(at_m - self._from_m) if self._run else 0.0)

    def _reach(self, mark: Landmark, now_s: float) -> None:
        train = self.train
        if mark.action in ("seen", "tail"):
            train.see(mark.at_m - SHORT_OF_M, now_s)
        if mark.action == "tail":
            station = train.itinerary.stages[mark.subject].route.layout.stations.get(
                self.stages[mark.subject].route.station or ""
            )
            release_s = self.method.at(station).release_s(
                remote_controlled=bool(station and station.remote_controlled)
            )
            self._releases.append((now_s + release_s, mark.at_m - train.itinerary.length_m))
        elif mark.action == "announced" and not self._stops_before(mark.subject):
            self.log.needed_s.setdefault(mark.subject, self._unbraked_s(mark, now_s) - self.method.sighting_s)
        elif mark.action == "pass":
            train.depart(mark.subject, now_s)
            self.log.delay_s = now_s - self.calls[mark.subject].departure_s
        elif mark.action == "stop":
            self._stop(mark.subject, now_s)
        elif mark.action == "end":
            self._note_lost(now_s)
            train.clear(mark.at_m + NEAR_M)
            self._next_part(now_s)

    def _stop(self, index: int, now_s: float) -> None:
        call = self.calls[index]
        self._note_lost(now_s)
        self.train.arrive(index, now_s)
        self.log.delay_s = now_s - call.arrival_s
        self._run, self._from_m, self._to_m, self.standing_at = None, call.at_m, call.at_m, index
        dwell_s = min(call.departure_s - call.arrival_s, self.method.short_dwell_s)
        self._ready_s = max(call.departure_s, now_s + dwell_s)
        if call.ends and self._parts:
            self._next_part(now_s)
        elif call.ends:
            self._ready_s = now_s + self.method.terminal_hold_s
        else:
            self._note_standing()

    def _leave(self, now_s: float) -> None:
        index, self.standing_at = self.standing_at, None
        assert index is not None
        if self.calls[index].ends:
            self._next_part(now_s)
            return
        self.log.lost_s += now_s - self._ready_s
        self._from_s = now_s
        if self.calls[index].at_station or self._own_exit(index) is not None:
            self.train.depart(index, now_s)
        self._note_free(now_s, 0.0)
        self._drive(now_s, self._from_m, 0.0)

    def _next_part(self, now_s: float) -> None:
        if self._parts:
            self._begin(self._parts.pop(0), now_s, 0.0 if self.standing_at is not None else self.log.delay_s)
            self.appears_s = now_s if self.calls[self.part.calls[0]].begins else self.appears_s
        else:
            self._run, self.present, self.finished, self.train.gone = None, False, True, True

    # Signals

    def _own_exit(self, call: int) -> int | None:
        return next(
            (i for i in self.part.stages if self.stages[i].role == "exit" and self.stages[i].call == call),
            None,
        )

    def _dispatch_s(self, stage: int) -> float:
        route = self.stages[stage].route
        own = self.method.at(route.layout.stations.get(route.station or ""))
        return own.dispatch_s(passenger=self.part.course.train.passenger)

    def _leaves_s(self) -> float:
        """It is dispatched only once its exit signal is clear."""
        own = None if self.standing_at is None else self._own_exit(self.standing_at)
        if own is None:
            return self._ready_s
        return max(self._ready_s, self.log.clear_s.get(own, inf) + self._dispatch_s(own))

    def _stops_before(self, stage: int) -> bool:
        return any(
            mark.action == "stop" and mark.at_m <= self.stages[stage].start_m + NEAR_M for mark in self._marks
        )

    def _note_standing(self) -> None:
        """A signal that was announced before this stop, or that starts the train, is needed only to leave."""
        own = None if self.standing_at is None else self._own_exit(self.standing_at)
        for index in self.part.stages:
            stage = self.stages[index]
            ahead = stage.start_m >= self._from_m - NEAR_M and not self._stops_before(index)
            if index == own or (ahead and stage.announced_m <= self._from_m):
                self.log.needed_s[index] = self._ready_s - self._dispatch_s(index)

    def _target_m(self, now_s: float, at_m: float) -> float:
        """The next stop, or the place before the first signal that the driver must take to be at Stop."""
        stop_m = self._next_stop_m()
        for index in self.part.stages:
            stage = self.stages[index]
            if stage.start_m >= stop_m - NEAR_M:
                break
            clear_s = self.log.clear_s.get(index, inf)
            if stage.start_m < self._to_m - NEAR_M:
                continue  # it is already known to be clear
            warned = (
                self._run is not None
                and stage.announced_m < at_m - NEAR_M < stage.start_m - IN_SIGHT_M - 2 * NEAR_M
            )
            if clear_s > now_s or warned:
                return max(stage.start_m - max(self.method.stop_margin_m, 2 * SHORT_OF_M), at_m)
        return stop_m

    def _next_stop_m(self) -> float:
        return next(mark.at_m for mark in reversed(self._marks) if mark.action in ("stop", "end"))

    # Running

    def _fastest(self, from_m: float, to_m: float, speed: float, *, stop: bool) -> Run:
        train = self.part.course.train
        limits = [Limit(low - from_m, high - from_m, kmh) for low, high, kmh in self._limits if low <= to_m]
        length_m = max(to_m - from_m, NEAR_M)
        return fastest_run(train, length_m, limits, {length_m: 0.0} if stop else {}, speed)

    def _halts_at(self, to_m: float) -> bool:
        return not any(mark.action == "end" and mark.at_m <= to_m for mark in self._marks) or any(
            mark.action == "stop" for mark in self._marks
        )

    def _drive(self, now_s: float, at_m: float, speed: float) -> None:
        to_m = self._target_m(now_s, at_m)
        self._run = self._fastest(at_m, to_m, speed, stop=self._halts_at(to_m))
        self._from_m, self._from_s, self._to_m = at_m, now_s, to_m

    def _unbraked_s(self, mark: Landmark, now_s: float) -> float:
        """A heavy train brakes before the distant signal, which must not make the route look less late."""
        if self._run is None or self._to_m < self.stages[mark.subject - 1].start_m:
            return now_s
        stop_m = self._next_stop_m()
        free = self._fastest(self._from_m, stop_m, self._run.speeds[0], stop=self._halts_at(stop_m))
        return min(self._from_s + free.time_at(max(mark.at_m - self._from_m, 0.0)), now_s)

    def _note_free(self, now_s: float, speed: float) -> None:
        stop_m = self._next_stop_m()
        self._free_s = now_s + self._fastest(self._from_m, stop_m, speed, stop=self._halts_at(stop_m)).time_s

    def _note_lost(self, now_s: float) -> None:
        self.log.lost_s += max(now_s - self._free_s, 0.0) if self._free_s is not None else 0.0
        self._free_s = None

    def _time_at(self, at_m: float) -> float:
        assert self._run
        return self._from_s + self._run.time_at(max(at_m - self._from_m, 0.0))

    def _place(self, now_s: float) -> float:
        if self._run is None:
            return self._from_m
        return min(self._from_m + self._run.place_at(now_s - self._from_s), self._to_m)
