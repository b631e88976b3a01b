"""When each route of a train falls due, by the time method and by the geographic one."""

from functools import cached_property
from typing import Literal, NamedTuple

from asvc_trigger.control.progress import Forecast, Progress
from asvc_trigger.critical import Initiation
from asvc_trigger.method import AsvcMethod
from rail_topology.formats.cells import clock_text

MethodName = Literal["time", "geographic"]


class Due(NamedTuple):
    time_s: float
    method: MethodName


class Timing:
    """One train's times as they look at one moment."""

    def __init__(self, train: Progress, method: AsvcMethod, now_s: float, *, geographic: bool) -> None:
        self.train, self.method, self.now_s, self.geographic = train, method, now_s, geographic
        self.stages, self.calls = train.itinerary.stages, train.itinerary.calls

    @cached_property
    def forecast(self) -> dict[int, Forecast]:
        return self.train.forecast(self.method, self.now_s)

    def due(self, index: int) -> Due:
        """Whichever method comes first."""
        by_time, by_place = self.by_time(index), self.by_place(index)
        return by_place if by_place and by_place.time_s < by_time.time_s else by_time

    def by_time(self, index: int) -> Due:
        return Due(self._event_s(index) - self._lead_s(index), "time")

    def by_place(self, index: int) -> Due | None:
        """None until the train has operated the initiation point."""
        initiation = self.initiation(index)
        if initiation is None:
            return None
        entry = self.stages[self.stages[index].visit]
        reached_s = self.train.reached_s(entry.start_m - initiation.element.distance_m)
        return None if reached_s is None else Due(reached_s + initiation.timer_s, "geographic")

    def initiation(self, index: int) -> Initiation | None:
        """A train that stops gets its exit route by time only."""
        stage = self.stages[index]
        trigger = self.train.triggers.get(stage.visit)
        applies = self.geographic and (stage.role == "entry" or stage.passing)
        return trigger.initiation if trigger and applies else None

    def needed_s(self, index: int) -> float:
        """When the train is expected at the route's signal, were nothing to hold it up further."""
        stage = self.stages[index]
        call = self.calls[stage.call]
        planned_s = call.arrival_s if stage.role == "entry" else call.departure_s
        expected_s = stage.planned_s + self._event_s(index) - planned_s
        if (seen := self.by_place(index)) and (initiation := self.initiation(index)):
            far_m = initiation.element.distance_m
            near_m = self.stages[stage.visit].start_m - stage.start_m
            run_s = self.train.triggers[stage.visit].point.speeds.seconds(far_m, near_m)
            return min(expected_s, seen.time_s - initiation.timer_s + run_s)
        return expected_s

    def reason(self, index: int, due: Due) -> str:
        stage, initiation = self.stages[index], self.initiation(index)
        if due.method == "geographic" and initiation:
            seen = clock_text(round(due.time_s - initiation.timer_s))
            timer = f", and its timer of {initiation.timer_s:g} s has run" * bool(initiation.timer_s)
            both = " It passes, so entry and exit go together." * stage.passing
            return f"The train reached the initiation point {initiation.element.id} by {seen}{timer}.{both}"
        call, event_s = self.calls[stage.call], self._event_s(index)
        arriving = stage.role == "entry"
        event = "pass of" if not call.stop else "arrival at" if arriving else "departure from"
        planned_s = call.arrival_s if arriving else call.departure_s
        moved = f" (planned for {clock_text(round(planned_s))})" * (round(planned_s) != round(event_s))
        name = call.station.name if call.station else call.location
        return f"{self._lead_s(index):g} s before the {event} {name} at {clock_text(round(event_s))}{moved}."

    def _event_s(self, index: int) -> float:
        stage = self.stages[index]
        expected = self.forecast[stage.call]
        return expected.arrival_s if stage.role == "entry" else expected.departure_s

    def _lead_s(self, index: int) -> float:
        stage, method = self.stages[index], self.method
        call = self.calls[stage.call]
        if stage.role == "entry":
            return method.entry_lead_s
        standing = call.begins or call.departure_s - call.arrival_s > method.short_dwell_s
        return method.standing_exit_lead_s if standing else method.passing_exit_lead_s
