"""A day under one method: simulated trains report to the same desk that answers `decisions`."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from math import inf

from asvc_trigger.approaches import setting_of
from asvc_trigger.control.desk import Command, Desk, Hindrance, Round
from asvc_trigger.control.progress import Progress
from asvc_trigger.control.timing import Due, Timing
from asvc_trigger.itineraries import Itinerary
from asvc_trigger.method import AsvcMethod
from asvc_trigger.replay.driver import Deviation, Driver
from asvc_trigger.triggers import Triggers
from rail_topology.exclusions import exclusions_between
from rail_topology.model import Leg

#: Of trains that wait for each other, one is taken off after this long, so that the day goes on.
DEADLOCK_AFTER_S = 120.0
#: So is any train that a signal has held this long.
STUCK_AFTER_S = 3600.0
#: The order of trains changes with time alone, so a command that gives way is looked at again this often.
_RETRY_S = 5.0
_PASSING = ("train_order", "exit_blocked")
#: A forecast that moves with the clock is followed in steps no shorter than this.
_SLIDING_S = 1.0


@dataclass(slots=True)
class Record:
    """What became of one route."""

    due: Due | None = None
    commanded_s: float | None = None
    held_by: dict[Hindrance, None] = field(default_factory=dict)


class Day:
    def __init__(
        self,
        plans: Sequence[Itinerary],
        triggers: Triggers,
        method: AsvcMethod,
        deviations: Mapping[Itinerary, Deviation],
        compulsory_stops: Collection[str],
        *,
        geographic: bool,
    ) -> None:
        self.desk = Desk(method, [], geographic=geographic, sets_variants=True)
        self.drivers = [
            Driver(
                Progress(plan, triggers.of(plan)), method, deviations.get(plan, Deviation()), compulsory_stops
            )
            for plan in plans
        ]
        self.records: dict[tuple[Progress, int], Record] = {}
        self.stuck: dict[Driver, float] = {}
        self._active: dict[Progress, Driver] = {}
        self._lying: dict[str, Leg] = {}
        self._coming = sorted(((self._wakes_s(one), i) for i, one in enumerate(self.drivers)), reverse=True)
        self._reports = sorted(
            (row for i in range(len(plans)) for row in self._outside_report(i)), reverse=True
        )
        now_s = -inf
        while self._active or self._coming:
            now_s = self._step(now_s)

    def _wakes_s(self, driver: Driver) -> float:
        """Before anything can fall due for it, however early it is reported."""
        timing = Timing(driver.train, self.desk.method, -inf, geographic=False)
        early_s = min(driver.deviation.delay_s, 0.0) + min(driver.deviation.typed_late_s, 0.0)
        return min(
            [driver.appears_s, *(timing.by_time(i).time_s + early_s for i in driver.train.pending()[:1])]
        )

    def _outside_report(self, number: int) -> list[tuple[float, int, int, float]]:
        """The neighbouring station types its departure in as the train leaves, perhaps with a wrong time."""
        driver = self.drivers[number]
        call = driver.part.calls[0] - 1
        if call < 0:
            return []
        left_s = driver.calls[call].departure_s + driver.deviation.delay_s
        return [(min(left_s, driver.appears_s), number, call, left_s + driver.deviation.typed_late_s)]

    def _step(self, now_s: float) -> float:
        """Does all that happens at `now_s`, and says when to look again."""
        while self._coming and self._coming[-1][0] <= now_s:
            driver = self.drivers[self._coming.pop()[1]]
            self._active[driver.train] = driver
        while self._reports and self._reports[-1][0] <= now_s:
            _, number, call, typed_s = self._reports.pop()
            self.drivers[number].train.depart(call, typed_s)
        for driver in list(self._active.values()):
            driver.advance(now_s)
            if not driver.finished and now_s >= driver.stands_since_s() + STUCK_AFTER_S:
                self._take_off(driver)
            if driver.finished:
                del self._active[driver.train]
        self._let_in(now_s)
        self.desk.trains = list(self._active)
        decision = Round(self.desk, now_s)
        self._carry_out(decision)
        for driver in self._active.values():
            self._clear_blocks(driver, now_s)
            driver.advance(now_s)
        if locked := self._deadlocked(decision):
            self._take_off(min(locked, key=Driver.stands_since_s))
        return self._next_s(decision)

    def _take_off(self, driver: Driver) -> None:
        self.stuck[driver] = driver.stands_since_s()
        driver.finished = driver.train.gone = True

    def _deadlocked(self, decision: Round) -> list[Driver]:
        """The trains that stand in a ring, each waiting for track that the next one holds."""
        waits_for = {
            driver: {one.train for one in wait.hindrances if one.rule not in _PASSING and not one.ends_in_s}
            for (train, _), wait in decision.waits.items()
            if (driver := self._active[train]).present
            and driver.stands_since_s() + DEADLOCK_AFTER_S <= decision.now_s
        }
        ring = list(waits_for)
        while True:
            numbers = {driver.train.itinerary.number for driver in ring}
            awaited = {number for driver in ring for number in waits_for[driver]}
            kept = [one for one in ring if waits_for[one] & numbers and one.train.itinerary.number in awaited]
            if kept == ring:
                return ring
            ring = kept

    def _next_s(self, decision: Round) -> float:
        now_s, drivers = decision.now_s, self._active.values()
        times = [row[-1][0] for row in (self._coming, self._reports) if row]
        times += [one.next_s(now_s) for one in drivers]
        limits = (one.stands_since_s() + s for one in drivers for s in (DEADLOCK_AFTER_S, STUCK_AFTER_S))
        times += [limit_s for limit_s in limits if limit_s > now_s]
        times += [now_s for one in drivers if one.finished]
        overdue = any(one.standing_at is not None and one.stands_since_s() <= now_s for one in drivers)
        times.append(max(decision.next_s, now_s + _SLIDING_S) if overdue else decision.next_s)
        hindrances = (one for wait in decision.waits.values() for one in wait.hindrances)
        if any(one.rule in _PASSING for one in hindrances):
            times.append(now_s + _RETRY_S)
        return max(min(times, default=now_s), now_s)

    def _carry_out(self, decision: Round) -> None:
        for key, wait in decision.waits.items():
            record = self.records.setdefault(key, Record())
            record.held_by |= dict.fromkeys(one._replace(ends_in_s=None) for one in wait.hindrances)
        for command in decision.commands:
            self._set(command, decision.now_s)

    def _set(self, command: Command, now_s: float) -> None:
        driver = self._active[command.train]
        route = driver.stages[command.stage].route
        setting = setting_of(route, self.desk.method, len(route.switches_thrown(self._lying)))
        self._lying |= route.positions
        driver.log.clear_s[command.stage] = now_s + setting.setting_s + setting.signal_delay_s
        record = self.records.setdefault((command.train, command.stage), Record())
        record.due, record.commanded_s = command.due, now_s

    # The open line, which works by itself

    def _let_in(self, now_s: float) -> None:
        waiting = [one for one in self._active.values() if not one.present and one.appears_s <= now_s]
        for driver in sorted(waiting, key=lambda one: one.appears_s):
            first = driver.part.stages[0]
            free = driver.stages[first].role != "line" or self._is_free(driver, first)
            if free and (driver.calls[driver.part.calls[0]].begins or self._may_enter(driver)):
                self._clear_blocks(driver, now_s, appearing=True)
                driver.appear(now_s)

    def _may_enter(self, driver: Driver) -> bool:
        """The neighbour sends no train against another, nor ahead of the one whose entry is already set."""
        for index in driver.part.stages:
            stage = driver.stages[index]
            for other in self._active.values():
                if other is driver:
                    continue
                if stage.role == "line" and self._clashes(driver, index, other, "opposing"):
                    return False
                if stage.role != "line" and not other.present and not driver.train.done(index):
                    theirs = (one.route.start for one in other.locked())
                    if stage.route.start in theirs:
                        return False
            if stage.role != "line" or stage.route.station:
                break
        return True

    def _clear_blocks(self, driver: Driver, now_s: float, *, appearing: bool = False) -> None:
        while (driver.present or appearing) and (index := driver.first_uncleared()) is not None:
            if driver.stages[index].role != "line" or not self._is_free(driver, index):
                return
            driver.log.clear_s[index] = now_s

    def _is_free(self, driver: Driver, index: int) -> bool:
        others = (other for other in self._active.values() if other is not driver)
        return not any(self._clashes(driver, index, other, "overlap") for other in others)

    def _clashes(self, driver: Driver, index: int, other: Driver, rule: str) -> bool:
        route = driver.stages[index].route
        return any(
            exclusion.rule == rule
            for one in other.locked()
            if self.desk.excludes(route, one.route)
            for exclusion in exclusions_between(route, one.route, one.cleared_m)
        )
