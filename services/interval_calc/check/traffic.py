"""A timetable on a topology, ready to be asked for conflicts: its own, or those of a changed train."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from datetime import date
from functools import cached_property, lru_cache, partial
from itertools import product
from math import floor
from typing import NamedTuple

from interval_calc.check.conflicts import Conflict, Skip, conflicts_between
from interval_calc.check.index import ClaimIndex, Meeting
from interval_calc.check.turnarounds import Turnaround, turnarounds
from interval_calc.timed import TimedTrip
from rail_topology.collector import collector_paused
from rail_topology.days import Days, later
from rail_topology.occupation import Occupation
from rail_topology.placing import Finding, Placer
from rail_topology.timetable import DAY_S, Timetable
from rail_topology.workings import Adjustment, Working, numbers_of, working, workings

Progress = Callable[[int, int], None]


class Encounter(NamedTuple):
    """A conflict on the days of `mask`. With an `excuse` it is a finding instead."""

    conflict: Conflict
    mask: int
    excuse: Finding | None


class Traffic:
    @collector_paused()
    def __init__(
        self,
        placer: Placer,
        timetable: Timetable,
        day: date | None = None,
        adjustments: Mapping[int, Adjustment] | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.placer, self.timetable, self.adjustments = placer, timetable, adjustments or {}
        shifts = [abs(adjustment.shift_s) for adjustment in self.adjustments.values()]
        self.days = Days.covering(timetable, day, max(shifts, default=0.0))
        masks = [self.days.mask(calendar) for calendar in timetable.calendars]
        #: For each train, the days on which it starts.
        self.masks = [masks[calendar] for calendar in timetable.calendar.tolist()]
        running = [train for train, mask in enumerate(self.masks) if mask]
        # Neighbours in turn: what is worked out for one place then lies together in memory.
        running.sort(key=lambda train: timetable.locations[timetable.location[timetable.first_call[train]]])
        self.workings = list(workings(placer, timetable, running, self.adjustments))
        for done, one in enumerate(self.workings, 1):
            for planned in one.plan.trips:
                placer.movements.of(planned.trip)
            if progress and (done % 50 == 0 or done == len(running)):
                progress(done, len(running))
        self.workings.sort(key=lambda one: one.train)
        self.occupation = Occupation(placer, self.workings)
        self.index = ClaimIndex(self.occupation)

    @cached_property
    def turnarounds(self) -> list[Turnaround]:
        return list(turnarounds(self.index, lambda trip: self.masks[self.train_of(trip)]))

    @cached_property
    def partly_placed(self) -> int:
        """How many trains have a stretch that a finding keeps from being checked."""
        gaps = {"unknown_track", "unknown_direction", "no_path"}
        return sum(any(finding.kind in gaps for finding in one.plan.findings) for one in self.workings)

    def train_of(self, trip: int) -> int:
        return self.occupation.trips[trip].working.train

    def number(self, train: int, row: int = 0) -> str:
        timetable = self.timetable
        return timetable.labels[timetable.number[timetable.first_call[train] + row]]

    def encounters(self) -> Iterator[Encounter]:
        return self._encounters(self.occupation, self.index.meetings())

    def changed(self, train: int, change: Adjustment) -> Occupation:
        """One train alone, with a further adjustment."""
        adjustment = self.adjustments.get(train, Adjustment()).then(change)
        return self.beside([working(self.placer, self.timetable, train, adjustment)])

    def beside(self, trains: Iterable[Working]) -> Occupation:
        return Occupation(self.placer, trains)

    def encounters_of(self, changed: Occupation, skip: Skip | None = None) -> Iterator[Encounter]:
        """Between changed trains and all the others."""
        return self._encounters(changed, ClaimIndex(changed).meetings_with(self.index), skip)

    def _encounters(
        self, occupation: Occupation, meetings: list[Meeting], skip: Skip | None = None
    ) -> Iterator[Encounter]:
        timed = lru_cache(maxsize=1)(partial(TimedTrip, occupation))  # a trip's meetings come together
        for one, other, days in meetings:
            train, their_train = occupation.trips[one].working.train, self.train_of(other)
            mask = self.masks[train] & later(self.masks[their_train], -days)
            if not mask or train == their_train:
                continue
            mine, theirs = timed(one), TimedTrip(self.occupation, other, days * DAY_S)
            mask &= ~(
                self._same_vehicle(mine, theirs, days) | later(self._same_vehicle(theirs, mine, -days), -days)
            )
            for conflict in conflicts_between(mine, theirs, skip) if mask else ():
                on_day = floor(max(event.time_s for event in conflict.clash.events) / DAY_S)
                asked = self.days.asked
                if days_seen := later(mask & (asked | later(asked, -days) | later(asked, -on_day)), on_day):
                    yield Encounter(conflict, days_seen, self._excuse(conflict))

    @cached_property
    def _returns(self) -> dict[tuple[int, int, int], int]:
        return {
            (self.train_of(one.ender), self.train_of(one.starter), one.days): one.mask
            for one in self.turnarounds
        }

    def _same_vehicle(self, ender: TimedTrip, starter: TimedTrip, days: int) -> int:
        """The days on which one train is the other's return working."""
        if not (ender.working.plan.trips[-1].terminates and starter.working.plan.trips[0].begins):
            return 0
        mask = self._returns.get((ender.working.train, starter.working.train, days), 0)
        in_order = ender.working.arrival[-1] + ender.shift_s <= starter.working.departure[0] + starter.shift_s
        return mask if in_order else 0

    def _excuse(self, conflict: Conflict) -> Finding | None:
        first, second = conflict.first, conflict.second
        numbers = [set(numbers_of(self.timetable, trip.working.train)) for trip in (first, second)]
        if common := numbers[0] & numbers[1]:
            said = f"Two paths of train {min(common)} run at the same time. They are read as one train."
            return Finding("same_number", said)
        if conflict.clash.kind == "track_occupied":
            return _coupling(first, second, conflict.clash.place) or _coupling(
                second, first, conflict.clash.place
            )
        return None

    @cached_property
    def _holds(self) -> dict[Hashable, list[Turnaround]]:
        """By zone."""
        found: dict[Hashable, list[Turnaround]] = defaultdict(list)
        for turnaround in self.turnarounds:
            for zone in turnaround.zones:
                found[zone].append(turnaround)
        return found

    def holds_against(self, changed: Occupation) -> set[Turnaround]:
        """The waiting vehicles that stand in the way of changed trains."""
        return {
            hold
            for index, (one, _) in enumerate(changed.trips)
            for hold, _, _ in self.holds_in_the_way(TimedTrip(changed, index), self.masks[one.train])
            if one.train not in (self.train_of(hold.ender), self.train_of(hold.starter))
        }

    def holds_in_the_way(
        self, trip: TimedTrip, mask: int, later_s: float = 0.0
    ) -> Iterator[tuple[Turnaround, float, float]]:
        """Each with the delays, up to `later_s`, between which a trip on these days would meet it."""
        for zone in filter(self._holds.__contains__, trip.rows):
            for hold, use in product(self._holds[zone], map(trip.use, trip.rows[zone])):
                from_s, to_s = hold.from_s - use.end_s, hold.to_s - use.begin_s
                # The trip starts so many days after the train that waits.
                for days in range(floor((from_s - later_s) / DAY_S) + 1, floor(to_s / DAY_S) + 1):
                    if later(hold.mask, days) & mask:
                        yield hold, from_s - days * DAY_S, to_s - days * DAY_S


def _coupling(part: TimedTrip, whole: TimedTrip, station: str) -> Finding | None:
    """A train that ends or starts on a track while another stands there on its way joins or leaves it."""
    for call, kind, verb in ((len(part.calls) - 1, "joining", "ends"), (0, "splitting", "starts")):
        here = part.calls[call]
        if here.station.id != station or not (
            part.terminates_at(call) if kind == "joining" else part.begins_at(call)
        ):
            continue
        time_s = part.event(call, departure=kind == "splitting").time_s
        for index, there in enumerate(whole.calls):
            arrival, departure = (whole.event(index, departure=side) for side in (False, True))
            stands = arrival.kind == "arrival" and departure.kind == "departure"
            if (
                stands
                and (there.station, there.track) == (here.station, here.track)
                and arrival.time_s <= time_s <= departure.time_s
            ):
                said = f"A train {verb} on {here.station.name} track {here.track} while another stands there."
                return Finding(kind, f"{said} That is read as {kind}; if it is not, they conflict.", station)
    return None
