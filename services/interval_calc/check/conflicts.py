"""The conflicts between two trips: their clashes that overlap, one for each kind, place and order."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from interval_calc.clashes import Clash, Kind, contests, place_of
from interval_calc.timed import TimedTrip

#: An overlap shorter than this is floating point.
_TOLERANCE_S = 1e-3
#: Where an interval is this short, the order of the timetable's events says little about who is first.
_SHORT_INTERVAL_S = 30.0

#: The two trains, the kind and the place.
Key = tuple[frozenset[int], Kind, str]
#: Says which conflicts need not be worked out.
Skip = Callable[[Key], bool]


@dataclass(frozen=True)
class Conflict:
    clash: Clash  # the one that governs
    overlapping: list[Clash]
    delay_s: float  # the least delay of the second train that ends every clash of this kind here
    swap_s: float  # and of the first train

    @property
    def first(self) -> TimedTrip:
        return self.clash.first.trip

    @property
    def second(self) -> TimedTrip:
        return self.clash.second.trip

    @property
    def key(self) -> Key:
        trains = frozenset((self.first.working.train, self.second.working.train))
        return trains, self.clash.kind, self.clash.place


def conflicts_between(one: TimedTrip, other: TimedTrip, skip: Skip | None = None) -> Iterator[Conflict]:
    for kind, group in _groups_that_meet(one, other, skip):
        if kind == "opposing":
            yield from _opposing(group)
            continue
        # An overtaken train is first on arrival and second on departure, so each is ordered by itself.
        by_events = defaultdict(list)
        for pair in group:
            if all(map(_overlaps, pair)):
                by_events[tuple(clash.events[1] for clash in pair)].append(pair)
        by_order: dict[int, list[Clash]] = defaultdict(list)
        for pairs in by_events.values():
            ahead, behind = zip(*pairs, strict=True)
            side = 0 if _comes_first(_governing(ahead), _governing(behind)) else 1
            by_order[side] += (ahead, behind)[side]
        for side, found in by_order.items():
            yield Conflict(_governing(found), found, _least_delay(group, side), _least_delay(group, 1 - side))


def _groups_that_meet(
    one: TimedTrip, other: TimedTrip, skip: Skip | None
) -> Iterator[tuple[Kind, list[tuple[Clash, Clash]]]]:
    """The clashes of each kind and place in both orders, where any would overlap with all switches thrown."""
    layout = one.occupation.placer.layout
    groups: dict[tuple[Kind, str], list[tuple[int, int]]] = defaultdict(list)
    for mine, theirs, kind in contests(one, other):
        groups[kind, place_of(one.claims[mine], other.claims[theirs], kind, layout)].append((mine, theirs))
    my_start, their_start = (trip.times(trip.occupation.earliest) for trip in (one, other))
    my_end, their_end = (trip.times(trip.occupation.end) for trip in (one, other))
    trains = frozenset((one.working.train, other.working.train))
    for (kind, place), rows in groups.items():
        if skip and skip((trains, kind, place)):
            continue
        if any(
            my_start[mine] < their_end[theirs] and their_start[theirs] < my_end[mine] for mine, theirs in rows
        ):
            found = (Clash(one.use(mine), other.use(theirs), kind) for mine, theirs in rows)
            yield kind, [(clash, clash.reverse) for clash in found]


def _opposing(group: list[tuple[Clash, Clash]]) -> Iterator[Conflict]:
    """One train must have the whole section first, so all its claims count, even those already over."""
    overlapping = [pair for pair in group if all(map(_overlaps, pair))]
    if overlapping:
        ahead, behind = (_governing(order) for order in zip(*group, strict=True))
        side = 0 if ahead.shortfall_s <= behind.shortfall_s else 1
        found = [pair[side] for pair in overlapping]
        yield Conflict((ahead, behind)[side], found, _least_delay(group, side), _least_delay(group, 1 - side))


def _governing(found: Iterable[Clash]) -> Clash:
    return max(found, key=lambda clash: round(clash.shortfall_s, 6))


def _overlaps(clash: Clash) -> bool:
    at_most_s = clash.first.end_s - clash.second.begin_s + clash.second.claim.setting.longest_throwing_s
    return at_most_s > _TOLERANCE_S and clash.shortfall_s > _TOLERANCE_S


def _comes_first(ahead: Clash, behind: Clash) -> bool:
    """The timetable's order, where it shows one; else the order that is nearer to working."""
    lead_s = ahead.events[1].time_s - behind.events[1].time_s
    if not lead_s or min(ahead.interval_s, behind.interval_s) < _SHORT_INTERVAL_S:
        return ahead.shortfall_s <= behind.shortfall_s
    return lead_s > 0


def _least_delay(group: list[tuple[Clash, Clash]], side: int) -> float:
    """Each clash forbids a range of delays; a delay that ends one may begin another."""
    delay_s = 0.0
    for from_s, to_s in sorted((-pair[1 - side].shortfall_s, pair[side].shortfall_s) for pair in group):
        if from_s < delay_s + 1.0:  # options are whole seconds
            delay_s = max(delay_s, to_s)
    return delay_s
