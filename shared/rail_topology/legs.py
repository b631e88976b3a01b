"""Choosing a train's tracks and path where its timetable leaves them open."""

from collections.abc import Hashable, Iterator, Sequence
from math import inf
from typing import NamedTuple

from rail_topology.berths import Call
from rail_topology.layout import Layout, Way, path_length
from rail_topology.model import Switch
from rail_topology.paths import Steps, cheapest_ways, reversed_ways, steps_over, weight
from rail_topology.trips import Leg

_REVERSAL = 100_000.0  # in metres of detour
_BY_HAND = 2000.0  # more than a diverging turn, less than having no platform

#: The ends by which a train may enter or leave: these, any line end nearby (empty), or none (None).
Ends = frozenset[str] | None
_Reached = dict[Way, tuple[float, list[Way]]]


class Visit(NamedTuple):
    """The choice at one call. A train that reverses leaves as another call than it came."""

    leg: Leg | None
    arrival: Call
    departure: Call


class Journey(NamedTuple):
    """Visits that a path joins. It covers the calls from `first` on."""

    first: int
    visits: list[Visit]
    way_out: Leg | None


class _Choice(NamedTuple):
    cost: float
    visit: Visit
    before: "_Choice | None"


class Legs:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._between: dict[tuple[Call, tuple[Call, ...], bool], dict[Call, Leg]] = {}
        self._searched: dict[Hashable, _Reached] = {}
        self._made: dict[tuple[Call, Call, tuple[Way, ...]], Leg] = {}
        self._at_ends: dict[tuple[Call, frozenset[str], bool, bool], Leg | None] = {}

    def journeys(
        self, options: Sequence[dict[Call, float]], way_in: Ends, way_out: Ends
    ) -> Iterator[Journey]:
        """The cheapest choice among each call's options; several journeys where no path joins two calls."""
        first = 0
        choices = self._enter(options[0], way_in)
        for index in range(1, len(options)):
            onward = self._go_on(choices, options[index], True) or self._go_on(choices, options[index], False)
            if not onward:
                yield self._leave(first, choices, None)
                first, onward = index, self._enter(options[index], None)
            choices = onward
        yield self._leave(first, choices, way_out)

    def _enter(self, options: dict[Call, float], ends: Ends) -> dict[Call, _Choice]:
        legs = self._end_legs(list(options), ends, entering=True)
        arrivals = {
            call: _Choice(
                extra + call.penalty + (legs[call].cost if legs else 0.0),
                Visit(legs.get(call), call, call),
                None,
            )
            for call, extra in options.items()
            if call in legs or not legs
        }
        return _with_reversals(arrivals, options) if legs else arrivals

    def _go_on(
        self, choices: dict[Call, _Choice], options: dict[Call, float], local: bool
    ) -> dict[Call, _Choice]:
        arrivals: dict[Call, _Choice] = {}
        targets = tuple(options)
        for origin, choice in choices.items():
            for call, leg in self._legs_to(origin, targets, local).items():
                cost = choice.cost + leg.cost + call.penalty + options[call]
                if call not in arrivals or cost < arrivals[call].cost:
                    arrivals[call] = _Choice(cost, Visit(leg, call, call), choice)
        return _with_reversals(arrivals, options)

    def _leave(self, first: int, choices: dict[Call, _Choice], ends: Ends) -> Journey:
        legs = self._end_legs(list(choices), ends, entering=False)
        last = min(
            choices,
            key=lambda call: choices[call].cost + (legs[call].cost if call in legs else inf if legs else 0.0),
        )
        visits = []
        choice: _Choice | None = choices[last]
        while choice:
            visits.append(choice.visit)
            choice = choice.before
        return Journey(first, visits[::-1], legs.get(last))

    def _stations_of(self, *calls: Call) -> frozenset[str | None]:
        return frozenset(self._layout.tracks[call.way.track].station for call in calls)

    def _search(self, start: Way, goals: frozenset[Way], stations: frozenset[str | None] | None) -> _Reached:
        """Trains that stop and that pass, with passengers or with none, ask for the same ways."""
        key = (start, goals, stations)
        if key not in self._searched:
            self._searched[key] = cheapest_ways(self._layout, start, goals.__contains__, stations)
        return self._searched[key]

    def _legs_to(self, origin: Call, targets: tuple[Call, ...], local: bool) -> dict[Call, Leg]:
        legs = self._between.get((origin, targets, local))
        if legs is None:
            layout = self._layout
            legs = self._between[origin, targets, local] = {}
            stations = self._stations_of(origin, *targets) if local else None
            reached = self._search(origin.way, frozenset(call.way for call in targets), stations)
            for call in targets:
                rest = (layout.length(origin.way) - origin.at_m) * weight(layout, origin.way)
                if call.way == origin.way and call.at_m >= origin.at_m:
                    cost, ways = rest - layout.length(origin.way) * weight(layout, origin.way), [origin.way]
                elif call.way in reached:
                    cost, ways = reached[call.way][0] + rest, reached[call.way][1]
                else:
                    continue
                key = (origin, call, tuple(ways))
                if key not in self._made:
                    steps = steps_over(layout, ways, origin.at_m, call.at_m)
                    self._made[key] = _leg(steps, cost + call.at_m * weight(layout, call.way))
                legs[call] = self._made[key]
        return legs

    def _end_legs(self, calls: list[Call], ends: Ends, *, entering: bool) -> dict[Call, Leg]:
        if ends is None:
            return {}
        for local in (True, False) if ends else (True,):
            for call in calls:
                if (call, ends, entering, local) not in self._at_ends:
                    self._at_ends[call, ends, entering, local] = self._end_leg(call, ends, entering, local)
            if legs := {call: leg for call in calls if (leg := self._at_ends[call, ends, entering, local])}:
                return legs
        return {}

    def _end_leg(self, call: Call, ends: frozenset[str], entering: bool, local: bool) -> Leg | None:
        layout = self._layout

        def leads_out(way: Way) -> bool:
            end = layout.ends.get(layout.node_ahead(way))
            return end is not None and (end.id in ends if ends else end.kind == "line")

        def cost_of(way: Way, length_m: float) -> float:
            return length_m * weight(layout, way.reverse if entering else way)

        start = call.way.reverse if entering else call.way
        stations = self._stations_of(call) if local else None
        reached = cheapest_ways(layout, start, leads_out, stations, backwards=entering)
        found = [(cost + cost_of(way, layout.length(way)), ways) for way, (cost, ways) in reached.items()]
        if leads_out(start):
            found = [(0.0, [start])]
        if not found:
            return None
        cost, ways = min(found, key=lambda row: row[0])
        cost += cost_of(start, call.at_m if entering else layout.length(start) - call.at_m)
        if entering:
            steps = steps_over(layout, reversed_ways(ways), 0.0, call.at_m)
        else:
            steps = steps_over(layout, ways, call.at_m)
        return _leg(steps, cost)


def _leg(steps: Steps, cost: float) -> Leg:
    by_hand = tuple(_thrown_by_hand(steps))
    return Leg(steps, path_length(steps), cost + _BY_HAND * len(by_hand), by_hand)


def _thrown_by_hand(steps: Steps) -> list[Switch]:
    """The spring switches that a path faces and leaves by the leg to which they do not lead."""
    turns = (step.turn for step in steps if step.turn and step.turn.facing)
    return [
        switch
        for turn in turns
        if isinstance(switch := turn.junction, Switch) and switch.spring and turn.setting != switch.normal
    ]


def _with_reversals(arrivals: dict[Call, _Choice], options: dict[Call, float]) -> dict[Call, _Choice]:
    """A train that stops may leave the way it came."""
    choices = dict(arrivals)
    for call, choice in arrivals.items():
        if not call.stop:
            continue
        cost, way_back = choice.cost + _REVERSAL, call.ways[-1].reverse
        for back in options:
            if back.ways[0] == way_back and (back not in choices or cost < choices[back].cost):
                choices[back] = _Choice(cost, Visit(choice.visit.leg, call, back), choice.before)
    return choices
