"""The remedies for a conflict, each priced in seconds and given as adjustments that can be sent back."""

from collections.abc import Hashable, Iterator
from math import ceil
from typing import Any

from interval_calc.check.conflicts import Conflict, Key, conflicts_between
from interval_calc.check.traffic import Traffic
from interval_calc.explanation import seconds
from interval_calc.timed import TimedTrip, time_lost_s
from rail_topology.collector import collector_paused
from rail_topology.occupation import Occupation
from rail_topology.routes import Route
from rail_topology.workings import Adjustment
from service_kit.railway import vco_assumptions

Option = dict[str, Any]


class Remedies:
    """`known` holds the keys of the conflicts that the timetable already has."""

    def __init__(self, traffic: Traffic, known: set[Hashable]) -> None:
        self._traffic, self._known = traffic, known
        self.assumptions: set[str] = set()

    @collector_paused()
    def options(self, conflict: Conflict, *, search: bool) -> list[Option]:
        """Cheapest first. Only with `search` are they tried against other trains, and free tracks sought."""
        self._search = search
        found = [*self._shifts(conflict), *self._vco(conflict), *(self._tracks(conflict) if search else ())]
        return sorted(found, key=lambda option: option["cost_s"])

    def _number(self, conflict: Conflict, trip: TimedTrip) -> str:
        return self._traffic.number(trip.working.train, conflict.clash.events[trip is conflict.second].row)

    def _new_conflicts(self, changes: dict[TimedTrip, Adjustment]) -> int | None:
        if not self._search:
            return None
        changed = (self._traffic.changed(trip.working.train, change) for trip, change in changes.items())
        return sum(len(set(self._brought(one))) for one in changed)

    def _brought(self, changed: Occupation, to_end: Key | None = None) -> Iterator[Hashable]:
        """What is new, and the conflict `to_end` if it stays."""
        found = self._traffic.encounters_of(changed, lambda key: key in self._known and key != to_end)
        yield from (one.conflict.key for one in found if not one.excuse)
        yield from self._traffic.holds_against(changed)

    def _shifts(self, conflict: Conflict) -> Iterator[Option]:
        first, second = conflict.first, conflict.second
        delay_s, swap_s = (ceil(round(value, 3)) for value in (conflict.delay_s, conflict.swap_s))
        for kind, trip, shift_s in (
            ("shift", second, delay_s),
            ("shift", first, -delay_s),
            ("swap", first, swap_s),
        ):
            number = self._number(conflict, trip)
            order = f", after {self._number(conflict, second)}" if kind == "swap" else ""
            yield {
                "kind": kind,
                "train": number,
                "cost_s": abs(shift_s),
                "shift_s": shift_s,
                "detail": f"Run {number} {abs(shift_s)} s {'later' if shift_s > 0 else 'earlier'}{order}.",
                "adjustments": [{"train": number, "shift_s": shift_s}],
                "new_conflicts": self._new_conflicts({trip: Adjustment(shift_s)}),
            }

    def _vco(self, conflict: Conflict) -> Iterator[Option]:
        """A slower train meets the other at other times, so routes are added until no threat is left."""
        if conflict.clash.kind != "protective_distance":
            return
        trips = (conflict.first, conflict.second)
        routes: dict[int, set[Route]] = {trip.working.train: set() for trip in trips}
        left: Conflict | None = conflict
        while left:
            for clash in left.overlapping:
                if route := clash.exposed.claim.setting.route:
                    routes[clash.exposed.trip.working.train].add(route)
            changes = {
                trip: Adjustment(vco=frozenset(r.id for r in routes[trip.working.train])) for trip in trips
            }
            after = [self._after(trip, change) for trip, change in changes.items()]
            left = next(conflicts_between(after[0], after[1], lambda key: key != conflict.key), None)
        slowed = {trip: change for trip, change in changes.items() if change.vco}
        twins = sorted(
            (route.vco_twin for found in routes.values() for route in found), key=lambda twin: twin.id
        )
        self.assumptions.update(vco_assumptions(twins))
        numbers = [self._number(conflict, trip) for trip in slowed]
        limits = ", ".join(f"{twin.id} at {twin.speed_kmh:g} km/h" for twin in twins)
        yield {
            "kind": "vco",
            "train": numbers[0],
            "cost_s": seconds(sum(map(time_lost_s, trips, after))),
            "speeds_kmh": {twin.id: twin.speed_kmh for twin in twins},
            "detail": f"Plan VCO for {' and '.join(numbers)}: {limits}.",
            "adjustments": [
                {"train": number, "vco": sorted(change.vco)}
                for number, change in zip(numbers, slowed.values(), strict=True)
            ],
            "new_conflicts": self._new_conflicts(slowed),
        }

    def _after(self, trip: TimedTrip, change: Adjustment) -> TimedTrip:
        changed = self._traffic.changed(trip.working.train, change)
        return TimedTrip(changed, trip.working.plan.trips.index(trip.planned), trip.shift_s)

    def _tracks(self, conflict: Conflict) -> Iterator[Option]:
        """Another track is free if the train gets there and back with no new conflict or finding."""
        traffic = self._traffic
        for trip, event in zip((conflict.first, conflict.second), conflict.clash.events, strict=True):
            call, train = event.call, trip.working.train
            station = call.station
            if conflict.clash.place != station.id or self._turns_round(trip, station.id):
                continue
            for track in traffic.placer.berths.names(station):
                if track == call.track:
                    continue
                changed = traffic.changed(train, Adjustment(tracks={station.id: track}))
                plan, before = changed.trips[0].working.plan if changed.trips else None, trip.working.plan
                if (
                    not plan
                    or len(plan.trips) != len(before.trips)
                    or set(plan.findings) - set(before.findings)
                ):
                    continue
                after = TimedTrip(changed, before.trips.index(trip.planned))
                if (
                    call.stop
                    and call.platform
                    and trip.planned.trip.train.passenger
                    and not all(one.platform for one in after.calls if one.station is station)
                ):
                    continue
                if not any(self._brought(changed, conflict.key)):
                    number = self._number(conflict, trip)
                    yield {
                        "kind": "track",
                        "train": number,
                        "cost_s": seconds(time_lost_s(trip, after)),
                        "track": track,
                        "detail": f"Take {number} over track {track} at {station.name}.",
                        "adjustments": [{"train": number, "station": station.id, "track": track}],
                        "new_conflicts": 0,
                    }

    def _turns_round(self, trip: TimedTrip, station: str) -> bool:
        """Then its track is not its own to change."""
        ends, starts = (trip.calls[side].station.id == station for side in (-1, 0))
        linked = self._traffic.turnarounds if ends or starts else ()
        return any(
            (ends and one.ender == trip.index) or (starts and one.starter == trip.index) for one in linked
        )
