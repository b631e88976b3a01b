"""The situation that a plan and its events add up to, in whatever order and however often they come."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from math import inf

from asvc_trigger.control.desk import Desk
from asvc_trigger.control.diversions import diverted
from asvc_trigger.control.events import Event, Names, UnusedError
from asvc_trigger.control.progress import LOCKING, Progress, Report, Status
from asvc_trigger.control.suppression import Scope
from asvc_trigger.itineraries import Itinerary
from asvc_trigger.method import AsvcMethod
from asvc_trigger.triggers import Triggers
from rail_topology.occupancy import track_occupied
from rail_topology.path_parts import NEAR_M
from rail_topology.placing import Placer
from rail_topology.route_setting import SetRoute
from rail_topology.routes import Route
from rail_topology.timetable import Timetable

#: Of two reports at one time, the later in this list holds.
_STATUSES: dict[str, Status] = {
    "commanded": "commanded",
    "route_set": "set",
    "route_failed": "failed",
    "route_cancelled": "cancelled",
    "route_set_by_hand": "set_by_hand",
    "route_released": "released",
}
_RANKS = {kind: rank for rank, kind in enumerate(_STATUSES)}


def report_of(events: Sequence[Event]) -> Report:
    """A command's own record never overrules what the interlocking has said."""
    last = max(events, key=lambda event: (event.kind != "commanded", event.time_s, _RANKS[event.kind]))
    status = _STATUSES[last.kind]
    by_hand = [event.time_s for event in events if event.kind == "route_set_by_hand"]
    if status not in LOCKING:
        return Report(status, last.time_s)
    return Report(
        "set_by_hand" if by_hand and status == "set" else status, min(by_hand or [e.time_s for e in events])
    )


class Situation:
    def __init__(
        self,
        placer: Placer,
        timetable: Timetable,
        plans: Sequence[Itinerary],
        triggers: Triggers,
        method: AsvcMethod,
        now_s: float,
    ) -> None:
        self.placer, self.timetable, self.plans, self.triggers = placer, timetable, plans, triggers
        self.now_s, self.names = now_s, Names(placer.layout, plans)
        self.desk = Desk(method, [])
        #: By each train's plan as the timetable has it.
        self.trains: dict[Itinerary, Progress] = {}
        self.unused: dict[Event, UnusedError] = {}
        self.assumptions: set[str] = set()
        self.forgotten: list[Progress] = []

    def take(self, events: Iterable[Event]) -> None:
        known = []
        for event in sorted(set(events)):
            if event.known_s <= self.now_s:
                known.append(event)
            else:
                self.unused[event] = UnusedError("after_now", event.train, "it lies after `now`")
        self._take_routes([event for event in known if event.kind in _STATUSES])
        self._take_calls([event for event in known if event.kind in ("arrival", "departure")])
        tracks: dict[str, tuple[float, bool]] = {}
        for event in known:
            with self._reporting(event):
                self._take_other(event, tracks)
        layout = self.placer.layout
        taken = sorted(name for name, (_, occupied) in tracks.items() if occupied)
        self.desk.occupied = tuple(track_occupied(layout, name) for name in taken)
        for train in self.trains.values():
            train.gone = train.gone or self._has_gone(train)
        self.desk.trains = [train for train in self.trains.values() if not train.gone]

    @contextmanager
    def _reporting(self, event: Event) -> Iterator[None]:
        try:
            yield
        except UnusedError as error:
            self.unused.setdefault(event, error)

    def _train(self, event: Event) -> Progress:
        train = self.trains[self.names.plan(event)]
        train.heard_s = max(train.heard_s, event.known_s)
        return train

    # Routes

    def _take_routes(self, events: list[Event]) -> None:
        """These come first, since a route set by hand changes the way on which all else is placed."""
        reports: dict[Itinerary | str, dict[Route, list[Event]]] = defaultdict(lambda: defaultdict(list))
        for event in events:
            with self._reporting(event):
                route = self.names.route(event)
                owner: Itinerary | str = event.train  # an unknown train's route is locked all the same
                with self._reporting(event):
                    owner = self.names.plan(event) if event.train else ""
                reports[owner][route].append(event)
        for plan in self.plans:
            own = reports.pop(plan, {})
            by_hand = {
                route: report.since_s
                for route, said in own.items()
                if any(event.kind == "route_set_by_hand" for event in said)
                and (report := report_of(said)).status in LOCKING
            }
            actual = diverted(self.placer, self.timetable, plan, sorted(by_hand, key=by_hand.__getitem__))
            train = self.trains[plan] = Progress(actual, self.triggers.of(actual))
            for route, said in own.items():
                self._take_own_route(
                    train, route, said, [other.start for other in by_hand if other is not route]
                )
        for owner, routes in reports.items():
            for route, said in routes.items():
                self._take_other_route(route, said, str(owner) or None)

    def _take_own_route(
        self, train: Progress, route: Route, said: list[Event], by_hand: list[object]
    ) -> None:
        stages = train.itinerary.stages
        train.heard_s = max(train.heard_s, *(event.known_s for event in said))
        uses = [index for index, stage in enumerate(stages) if stage.route is route]
        if not uses:
            if route.start not in by_hand and self._take_other_route(route, said, train.itinerary.number):
                detail = f"{route.id} is not on the way of train {said[0].train}; it counts as locked"
                self.unused |= dict.fromkeys(said, UnusedError("not_on_path", route.id, detail))
            return
        by_stage = defaultdict(list)
        for event in said:
            by_stage[min((abs(stages[index].planned_s - event.time_s), index) for index in uses)[1]].append(
                event
            )
        for index, events in by_stage.items():
            train.routes[index] = report = report_of(events)
            if report.status == "released":  # the throat, that is; the train still holds what lies beyond
                throat_m = max((span.to_m for span in route.zones if span.zone.junctions), default=0.0)
                tail_m = stages[index].start_m + min(throat_m + NEAR_M, route.length_m - 1.0)
                train.see(max(tail_m, stages[index].start_m), max(event.time_s for event in events))
                train.clear(tail_m)

    def _take_other_route(self, route: Route, said: list[Event], number: str | None) -> bool:
        """Whether it is locked. With no train to follow, it is all free once it is released."""
        locked = report_of(said).status in ("commanded", "set", "set_by_hand")
        if locked:
            self.desk.other_routes.append((SetRoute(route), number))
        elif number is None and all(event.kind != "route_set_by_hand" for event in said):
            detail = f"{route.id} was not set without a train; name the train that it was set for"
            self.unused |= dict.fromkeys(said, UnusedError("no_train", route.id, detail))
        return locked

    # Trains

    def _take_calls(self, events: list[Event]) -> None:
        reports: dict[tuple[Progress, int, str], list[Event]] = defaultdict(list)
        for event in events:
            with self._reporting(event):
                train = self._train(event)
                reports[train, self.names.call(train, event), event.kind].append(event)
        for (train, call, kind), said in reports.items():
            # A correction holds; otherwise the earliest time, which makes no route late.
            best = max(said, key=lambda event: (event.reported_s, -event.time_s))
            (train.depart if kind == "departure" else train.arrive)(call, best.time_s)
            for event in said:
                if event.time_s != best.time_s:
                    detail = f"another {kind} of train {event.train} there is earlier, or was reported later"
                    self.unused[event] = UnusedError("superseded", event.train, detail)

    def _take_other(self, event: Event, tracks: dict[str, tuple[float, bool]]) -> None:
        if event.kind == "element_occupied":
            train = self._train(event)
            mark = self.names.mark(train, event)
            train.see(mark.at_m, event.time_s)
            train.clear(mark.at_m - train.itinerary.length_m if mark.exact else -inf)
        elif event.kind == "train_left":
            self._train(event).gone = True
        elif event.kind.startswith("track_"):
            name = self.names.track(event)
            tracks[name] = max(
                tracks.get(name, (-inf, False)), (event.time_s, event.kind == "track_occupied")
            )
        elif event.kind.startswith(("criterion_", "asvc_")):
            in_force = event.kind in ("criterion_set", "asvc_off")
            self.desk.suppressions.note(self._scope(event), event.time_s, in_force=in_force)

    def _scope(self, event: Event) -> Scope:
        train = self._train(event) if event.train else None
        station = self.names.station(event).id if event.station else None
        route = self.names.route(event).id if event.route else None
        own = [stage.route for stage in train.itinerary.stages if stage.role != "line"] if train else None
        if own is not None and not any(
            route in (None, one.id) and station in (None, one.station) for one in own
        ):
            name = event.route or event.station
            raise UnusedError("not_on_path", name, f'train {event.train} has no route at or named "{name}"')
        return Scope("criterion" if event.kind.startswith("criterion") else "asvc_off", train, station, route)

    def _has_gone(self, train: Progress) -> bool:
        """Nothing need report that a train has been put away, or has cleared the line beyond the topology."""
        method, calls, part = self.desk.method, train.itinerary.calls, train.itinerary.parts[-1]
        last = part.calls[-1]
        if any(index > last for index in (*train.arrivals, *train.departures)):
            return True
        if calls[last].ends and self.now_s >= train.arrivals.get(last, inf) + method.terminal_hold_s:
            self.assumptions.add(
                f"A train that ends frees its track {method.terminal_hold_s:g} s after it arrives."
            )
            return True
        leaves_s = max([part.leaves_s, *(call.arrival_s for call in calls[last + 1 : last + 2])])
        if self.now_s >= leaves_s + train.departures.get(last, inf) - calls[last].departure_s:
            self.assumptions.add(
                "A train that leaves the topology clears the line in its planned running time."
            )
            return True
        ends_s = max(train.forecast(method, -inf)[last].departure_s, train.heard_s)
        if self.now_s > ends_s + method.forget_after_s:
            self.forgotten.append(train)
            return True
        return False
