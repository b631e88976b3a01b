"""How much of a time window its trains need: with protective distances, with VCO, and with trap switches."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from functools import cache, cached_property
from itertools import combinations_with_replacement
from typing import Any

from interval_calc import explanation
from interval_calc.capacity.compression import Cycle, steady_cycle
from interval_calc.capacity.ordering import Link, Order, as_timetabled, in_sequence
from interval_calc.capacity.passages import Passage
from interval_calc.check.traffic import Traffic
from interval_calc.clashes import Clash
from interval_calc.explanation import clock, seconds
from interval_calc.timed import TimedTrip, time_lost_s
from rail_topology.errors import InputError
from rail_topology.exclusions import EXPOSED, THREAT
from rail_topology.workings import Adjustment

MAX_TRAINS = 600


class Compression:
    def __init__(
        self, traffic: Traffic, trains: list[Passage], window_s: float, limit_percent: float
    ) -> None:
        if len(trains) > MAX_TRAINS:
            raise InputError.at(
                "",
                f"{len(trains)} trains are too many to compress (at most {MAX_TRAINS}); narrow the "
                "window or the scope",
            )
        self._traffic, self._trains, self._window_s, self._limit = traffic, trains, window_s, limit_percent
        #: The timetable's order at each place could not be kept.
        self.reordered = False
        uses = [use for train in trains for use in train.uses if use.claim.rule == "protective_distance"]
        threatened = {use.claim.resource for use in uses if use.claim.side == THREAT}
        self._exposed = [
            use for use in uses if use.claim.side == EXPOSED and use.claim.resource in threatened
        ]

    def with_ov(self) -> dict[str, Any]:
        return self._figures(self._trains, *self._with_ov)

    def with_vco(self) -> dict[str, Any]:
        """Each train takes VCO wherever a train of the window threatens its route."""
        routes = defaultdict(set)
        for use in self._exposed:
            routes[use.trip].add(explanation.route_id(use) or "")
        trains, lost_s = [], 0.0
        for train in self._trains:
            if vco := frozenset().union(*(routes[trip] for trip in train.trips)):
                own = train.trips[0].working
                changed = self._traffic.changed(own.train, Adjustment(vco=vco))
                trips = tuple(
                    TimedTrip(changed, own.plan.trips.index(one.planned), one.shift_s) for one in train.trips
                )
                lost_s += sum(map(time_lost_s, train.trips, trips))
                train = replace(train, trips=trips)
            trains.append(train)
        return self._figures(trains, *self._compress(trains)) | {"running_time_lost_s": seconds(lost_s)}

    def with_traps(self) -> dict[str, Any]:
        """A trap switch, coupled with each threatened switch, removes its protective distance."""
        switches = {use.claim.element for use in self._exposed}

        @cache
        def trapped(order: Order) -> tuple[float, Order] | None:
            """By how much the separation grows, and what sets it then."""
            needed = {
                clash: clash.shortfall_s + _throwing_s(clash, switches)
                for clash in order.clashes
                if clash.kind != "protective_distance"
            }
            clash = max(needed, key=lambda one: round(needed[one], 6), default=None)
            return (needed[clash] - order.governing.shortfall_s, Order([clash], 0.0)) if clash else None

        def with_traps(links: Iterable[Link]) -> list[Link]:
            changes = ((separation, trapped(order)) for separation, order in links)
            return [Link(one._replace(time_s=one.time_s + new[0]), new[1]) for one, new in changes if new]

        found = self._settle(self._trains, with_traps(self._with_ov[1]), with_traps)
        return self._figures(self._trains, *found) | {"trap_switches_at": sorted(switches)}

    @cached_property
    def _with_ov(self) -> tuple[Cycle, list[Link]]:
        return self._compress(self._trains)

    def _compress(self, trains: list[Passage]) -> tuple[Cycle, list[Link]]:
        times = [train.event.time_s for train in trains]
        links = [
            link
            for whole, i, j in _pairs(trains)
            for link in as_timetabled(whole, i, j, times[j] - times[i], self._window_s)
        ]
        return self._settle(trains, links, list)

    def _settle(
        self, trains: list[Passage], links: list[Link], adapt: Callable[[Iterable[Link]], list[Link]]
    ) -> tuple[Cycle, list[Link]]:
        while (cycle := steady_cycle(len(trains), [link.separation for link in links])) is None:
            self.reordered = True  # a plain sequence has no contradiction, so this happens once at most
            links = adapt(link for pair in _pairs(trains) for link in in_sequence(*pair))
        return cycle, links

    def _figures(self, trains: list[Passage], cycle: Cycle, links: list[Link]) -> dict[str, Any]:
        cycle_s, chain, held = cycle.time_s, [], Counter[tuple[str, str, str]]()
        for (i, j, separation_s, _), order in (links[index] for index in cycle.chain):
            clash = order.governing
            held[clash.element, clash.kind, explanation.what(clash)] += round(
                clash.first.end_s - clash.first.begin_s
            )
            numbers = {"first_train": self.number(trains[i]), "second_train": self.number(trains[j])}
            chain.append(
                numbers
                | {"separation_s": seconds(separation_s), "kind": clash.kind, "element": clash.element}
            )
        element, kind, what = max(held, key=held.__getitem__, default=(None, None, None))
        percent = 100 * cycle_s / self._window_s
        return {
            "occupied_s": seconds(cycle_s),
            "occupancy_percent": round(percent, 2),
            "within_limit": round(percent, 6) <= self._limit,
            "critical_element": element,
            "critical_kind": kind,
            "critical_place": what,
            "critical_chain": chain,
        }

    def number(self, train: Passage) -> str:
        return self._traffic.number(train.trips[0].working.train, train.event.row)

    def trains(self) -> list[dict[str, str]]:
        return [{"train": self.number(one), "time": clock(one.event.time_s)} for one in self._trains]


def _pairs(trains: list[Passage]) -> Iterator[tuple[Order, int, int]]:
    """Each two trains that share a place, and each with itself. Trains of one shape are compared once."""

    @cache
    def whole(ahead: Passage, behind: Passage) -> Order:
        return Order(ahead.clashes_with(behind), behind.event.time_s - ahead.event.time_s)

    models: dict[Hashable, Passage] = {}
    alike = [models.setdefault(train.shape, train) for train in trains]
    for i, j in combinations_with_replacement(range(len(trains)), 2):
        if (order := whole(alike[i], alike[j])).clashes:
            yield order, i, j


def _throwing_s(clash: Clash, trapped: set[str]) -> float:
    """Each trap switch moves with the switch that it guards."""
    setting = clash.second.claim.setting
    return setting.switch_s * len(trapped.intersection(setting.switches_thrown(clash.first.claim.setting)))
