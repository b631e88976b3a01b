"""One trip's claims with their times, as objects: for the few trains that are looked at closely."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from rail_topology.berths import Call, too_long
from rail_topology.claims import Claim, Moment
from rail_topology.occupation import Occupation
from rail_topology.placing import PlannedTrip
from rail_topology.workings import Times, Working


class Event(NamedTuple):
    """What a timetable prints."""

    call: Call
    kind: Literal["arrival", "departure", "pass"]
    time_s: float
    row: int  # of the train's rows


class Use(NamedTuple):
    """A claim in time. Its setting starts at `begin_s` if no switch has to be thrown."""

    trip: "TimedTrip"
    claim: Claim
    leg: int
    begin_s: float
    end_s: float

    def event(self, moment: Moment) -> Event:
        """The event that a moment of the claim is measured from: at the claim's station, if there is one."""
        calls, anchor = self.trip.calls, self.leg + moment.call
        near = range(max(anchor - 2, 0), min(anchor + 3, len(calls)))
        own = [i for i in near if calls[i].station.id == self.claim.station and self.claim.area == "station"]
        call = min(own, key=lambda i: abs(i - anchor), default=anchor)
        return self.trip.event(call, departure=moment.departure if call == anchor else anchor > call)


@dataclass(frozen=True, eq=False)
class TimedTrip:
    occupation: Occupation
    index: int
    shift_s: float = 0.0

    @property
    def working(self) -> Working:
        return self.occupation.trips[self.index].working

    @property
    def planned(self) -> PlannedTrip:
        return self.occupation.trips[self.index].planned

    @property
    def calls(self) -> tuple[Call, ...]:
        return self.planned.trip.calls

    @cached_property
    def claims(self) -> list[Claim]:
        return self.occupation.placer.movements.claims(self.planned.trip).claims

    @cached_property
    def rows(self) -> dict[Hashable, list[int]]:
        """The places in `claims`, by resource."""
        return self.occupation.placer.movements.claims(self.planned.trip).rows

    def times(self, column: Times) -> list[float]:
        """Its part of the occupation's `begin`, `earliest` or `end`."""
        return (column[self.occupation.rows_of(self.index)] + self.shift_s).tolist()

    @cached_property
    def _used(self) -> dict[int, tuple[Claim, int, float, float]]:
        """Not as `Use`, which points back here: that cycle would keep a country's arrays in memory."""
        return {}

    def use(self, row: int) -> Use:
        """Timed when first asked for: of a long run's hundreds of claims, few ever matter."""
        if row not in self._used:
            occupation = self.occupation
            at = occupation.first_claim.item(self.index) + row
            leg = occupation.leg_of(self.index, at)
            begin_s, end_s = occupation.begin.item(at) + self.shift_s, occupation.end.item(at) + self.shift_s
            self._used[row] = (self.claims[row], leg, begin_s, end_s)
        return Use(self, *self._used[row])

    @property
    def uses(self) -> dict[Hashable, list[Use]]:
        """By resource."""
        return {resource: list(map(self.use, rows)) for resource, rows in self.rows.items()}

    @property
    def assumptions(self) -> set[str]:
        """What its stopping points and the setting of its routes take for granted."""
        train = self.planned.trip.train
        said = {text for call in self.calls for text in (call.assumption, too_long(train, call))}
        said.update(claim.setting.assumption for claim in self.claims)
        return set(filter(None, said))

    def begins_at(self, call: int) -> bool:
        return call == 0 and self.planned.begins

    def terminates_at(self, call: int) -> bool:
        return call == len(self.calls) - 1 and self.planned.terminates

    def event(self, call: int, *, departure: bool) -> Event:
        """A train that starts has only a departure, and one that ends only an arrival."""
        departure = self.begins_at(call) or (departure and not self.terminates_at(call))
        row = (self.planned.departure_rows if departure else self.planned.arrival_rows)[call]
        time_s = float((self.working.departure if departure else self.working.arrival)[row]) + self.shift_s
        place = self.calls[call]
        return Event(place, ("departure" if departure else "arrival") if place.stop else "pass", time_s, row)


def time_lost_s(before: TimedTrip, after: TimedTrip) -> float:
    """How much longer the fastest run takes after a change of route."""
    old, new = (trip.occupation.course(trip.index).run.time_s for trip in (before, after))
    return max(new - old, 0.0)
