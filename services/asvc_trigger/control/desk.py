"""The rules that turn due routes into commands. A live decision and a replay both go through them."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from heapq import heapify, heappop, heappush
from math import inf
from typing import NamedTuple

from asvc_trigger.control.progress import STOOD_LONG_S, Progress, Report
from asvc_trigger.control.suppression import Suppressions
from asvc_trigger.control.timing import Due, Timing
from asvc_trigger.method import AsvcMethod
from rail_topology.occupancy import Occupied
from rail_topology.route_setting import Obstacle, SetRoute, State, obstacles, time_to_stop_left_s
from rail_topology.routes import Route

_SAME_TIME_S = 1e-6


class Hindrance(NamedTuple):
    """`rule` is a condition of `route_setting`, or one of this module's."""

    rule: str
    detail: str
    route: str | None = None
    train: str | None = None
    ends_in_s: float | None = None


class Command(NamedTuple):
    train: Progress
    stage: int
    due: Due


class Wait(NamedTuple):
    since: Due
    hindrances: list[Hindrance]


@dataclass(eq=False)
class Desk:
    """All that is known. `sets_variants` lets a replay stand in for the dispatcher too."""

    method: AsvcMethod
    trains: list[Progress]
    geographic: bool = True
    sets_variants: bool = False
    suppressions: Suppressions = field(default_factory=Suppressions)
    other_routes: list[tuple[SetRoute, str | None]] = field(default_factory=list)  # in no train's plan
    occupied: tuple[Occupied, ...] = ()
    _obstacles: dict[Hashable, list[Obstacle]] = field(default_factory=dict)
    _excluded: dict[tuple[Route, Route], bool] = field(default_factory=dict)

    def excludes(self, route: Route, other: Route) -> bool:
        if (route, other) not in self._excluded:
            found = obstacles(route, State(set_routes=(SetRoute(other),)), self.method)
            self._excluded[route, other] = any(one.route for one in found)
        return self._excluded[route, other]

    def bears_on(self, route: Route, other: Route) -> bool:
        """A route of the same station may also take a trap away, or lock one."""
        return other.station == route.station or self.excludes(route, other)

    def obstacles(self, route: Route, held: Iterable[SetRoute]) -> list[Obstacle]:
        """The same few situations come back all day, so each is judged once."""
        key = (route, tuple(map(self._settled, held)), self.occupied)
        if key not in self._obstacles:
            state = State(
                set_routes=key[1],
                occupied=self.occupied,
                # A route that needs these is the dispatcher's, who sees to them.
                consents=frozenset(route.override.consents if route.override else ()),
                confirmations=frozenset(route.override.confirmations if route.override else ()),
            )
            self._obstacles[key] = obstacles(route, state, self.method)
        return self._obstacles[key]

    def _settled(self, one: SetRoute) -> SetRoute:
        """Once the time to stop has run, it no longer matters how long ago."""
        stopped = time_to_stop_left_s(one, self.method) == 0
        return SetRoute(one.route, STOOD_LONG_S, one.cleared_m) if stopped else one

    def may_command(self, train: Progress, index: int) -> bool:
        """It has not failed, been cancelled or been taken over by the dispatcher."""
        by_hand = not self.sets_variants and train.itinerary.stages[index].by_hand
        return index not in train.routes and not by_hand and not self.suppressions.on(train, index)[0]


class Round:
    """One decision. It notes its commands in the trains' progress, so that none is given twice."""

    def __init__(self, desk: Desk, now_s: float) -> None:
        self.desk, self.now_s = desk, now_s
        self.commands: list[Command] = []
        self.waits: dict[tuple[Progress, int], Wait] = {}
        #: When something next falls due, or a wait may end, with no further report.
        self.next_s = inf
        self._timings: dict[Progress, Timing] = {}
        self._held: dict[Progress, list[SetRoute]] = {}
        self._pending = {train: train.pending() for train in desk.trains}
        queue = [entry for train in desk.trains for entry in self._queued(train)]
        heapify(queue)
        while queue:
            train = heappop(queue)[-1]
            if self._try(train):
                for entry in self._queued(train):
                    heappush(queue, entry)

    def timing(self, train: Progress) -> Timing:
        if train not in self._timings:
            self._timings[train] = Timing(
                train, self.desk.method, self.now_s, geographic=self.desk.geographic
            )
        return self._timings[train]

    def _is_past(self, time_s: float) -> bool:
        if time_s > self.now_s + _SAME_TIME_S:
            self.next_s = min(self.next_s, time_s)
            return False
        return True

    def _queued(self, train: Progress) -> Iterator[tuple[tuple[float, int, float], Progress]]:
        """A train's routes are commanded in running order, so only its next one can be."""
        for index in self._pending[train][:1]:
            if self.desk.may_command(train, index) and self._is_past(self.timing(train).due(index).time_s):
                yield self._turn(train, index), train

    def _turn(self, train: Progress, index: int) -> tuple[float, int, float]:
        """Its place in the order of trains. One that is overdue at a signal is that much later everywhere."""
        timing = self.timing(train)
        overdue_s = max(self.now_s - timing.needed_s(self._pending[train][0]), 0.0)
        return round(timing.needed_s(index) + overdue_s, 3), *train.key

    def _try(self, train: Progress) -> bool:
        timing, stages = self.timing(train), train.itinerary.stages
        index = self._pending[train][0]
        due, group = timing.due(index), [index]
        found = self._hindrances(train, index)
        if due.method == "geographic" and stages[index].passing and stages[index].role == "entry":
            rest = [i for i in self._pending[train][1:] if stages[i].visit == stages[index].visit]
            blocked = [one for i in rest for one in self._exit_hindrances(train, i)]
            if not blocked:
                group += rest
            elif self._is_past(timing.by_time(index).time_s):
                due = timing.by_time(index)
            else:
                found += blocked
        if found:
            self._wait(train, index, found)
            return False
        for one in group:
            self.commands.append(Command(train, one, due))
            train.routes[one] = Report("commanded", self.now_s)
        self._pending[train] = self._pending[train][len(group) :]
        self._timings.pop(train)
        self._held.pop(train, None)
        return True

    def _wait(self, train: Progress, index: int, found: list[Hindrance]) -> None:
        """The wait counts from when the route was due, free of the dispatcher, and its turn had come."""
        due, previous = self.timing(train).due(index), train.previous(index)
        turn_s = -inf if previous is None else train.done_since_s(previous)
        since_s = min(max(due.time_s, turn_s, self.desk.suppressions.on(train, index)[1]), self.now_s)
        self.waits[train, index] = Wait(due._replace(time_s=since_s), found)
        for one in found:
            if one.ends_in_s:
                self._is_past(self.now_s + one.ends_in_s)

    # What keeps a route from being commanded

    def _hindrances(self, train: Progress, index: int) -> list[Hindrance]:
        return self._obstacles(train, index) or list(self._earlier_trains(train, index))

    def _exit_hindrances(self, train: Progress, index: int) -> Iterator[Hindrance]:
        name = train.itinerary.stages[index].route.id
        said = f"The train passes, and its exit {name} cannot be set."
        if not self.desk.may_command(train, index):
            yield Hindrance("exit_blocked", f"{said} That is left to the dispatcher.", name)
            return
        for one in self._hindrances(train, index):
            yield one._replace(rule="exit_blocked", detail=f"{said} {one.detail}")

    def _obstacles(self, train: Progress, index: int) -> list[Hindrance]:
        desk = self.desk
        holders = list(desk.other_routes)
        for other in desk.trains:
            if other is not train:
                if other not in self._held:
                    self._held[other] = other.held(self.now_s)
                holders += [(one, other.itinerary.number) for one in self._held[other]]
        route = train.itinerary.stages[index].route
        holders = [row for row in holders if desk.bears_on(route, row[0].route)]
        owners: dict[Route | None, str | None] = {one.route: number for one, number in holders}
        found = [
            Hindrance(
                one.rule,
                one.detail,
                one.route.id if one.route else None,
                owners.get(one.route),
                one.ends_in_s,
            )
            for one in desk.obstacles(route, (one for one, _ in holders))
        ]
        return [*dict.fromkeys(found), *self._trains_ahead(train, index)]

    def _trains_ahead(self, train: Progress, index: int) -> Iterator[Hindrance]:
        """A route from a signal is taken by whichever train comes to it first."""
        signal = train.itinerary.stages[index].route.start
        if signal is None or signal.kind != "entry":
            return
        for other, pending in self._pending.items():
            theirs = other.itinerary.stages[pending[0]].route if pending and other is not train else None
            if theirs and theirs.start is signal and _is_ahead(other, pending[0], train, index):
                number = other.itinerary.number
                yield Hindrance(
                    "train_ahead", f"Train {number} comes to {signal.id} first.", theirs.id, number
                )

    def _earlier_trains(self, train: Progress, index: int) -> Iterator[Hindrance]:
        """Give way only to a train that nothing stops from going first, or two could wait for each other."""
        if not self.desk.method.keep_order:
            return
        route, turn = train.itinerary.stages[index].route, self._turn(train, index)
        for other, pending in self._pending.items():
            for count, theirs in enumerate(pending if other is not train else (), 1):
                if self._turn(other, theirs) > turn:
                    break
                wanted = other.itinerary.stages[theirs].route
                if self.desk.excludes(route, wanted):
                    if all(
                        self.desk.may_command(other, i) and not self._obstacles(other, i)
                        for i in pending[:count]
                    ):
                        number = other.itinerary.number
                        said = (
                            f"Train {number} needs {wanted.id} sooner, and the two routes exclude each other."
                        )
                        yield Hindrance("train_order", said, wanted.id, number)
                    break


def _is_ahead(one: Progress, its: int, other: Progress, theirs: int) -> bool:
    """By the order in which they were let onto the line; failing that, by where they were last seen."""
    (let_s, seen_m), (other_let_s, other_seen_m) = _on_line(one, its), _on_line(other, theirs)
    if let_s is not None and other_let_s is not None and let_s != other_let_s:
        return let_s < other_let_s
    if seen_m == other_seen_m:
        return let_s is not None and other_let_s is None
    return seen_m > other_seen_m


def _on_line(train: Progress, index: int) -> tuple[float | None, tuple[float, float]]:
    """When its exit onto this line was commanded; and how near the signal it was seen, and how early."""
    itinerary, previous = train.itinerary, train.previous(index)
    inside = previous is not None and previous in itinerary.part_of(index).stages
    let_s = train.done_since_s(previous) if inside and previous is not None and train.done(previous) else None
    seen_s = train.reached_s(train.front_m)
    if seen_s is None or train.front_m < itinerary.part_of(index).start_m or (inside and let_s is None):
        return let_s, (-inf, -inf)
    return let_s, (round(train.front_m - itinerary.stages[index].start_m, 3), -seen_s)
