"""Which of two trains goes first at each place that they share."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import NamedTuple

from interval_calc.capacity.compression import Separation
from interval_calc.clashes import Clash

#: An overtaking or crossing that the timetable makes this much too tight still keeps its order.
TIGHT_S = 60.0


@dataclass(frozen=True, eq=False)
class Order:
    """Clashes at which the same train is first. `gap_s` lies between the two trains' events."""

    clashes: list[Clash]
    gap_s: float

    @cached_property
    def governing(self) -> Clash:
        return max(self.clashes, key=lambda clash: round(clash.shortfall_s, 6))

    @property
    def separation_s(self) -> float:
        return self.governing.shortfall_s + self.gap_s

    @cached_property
    def reverse(self) -> "Order":
        return Order([clash.reverse for clash in self.clashes], -self.gap_s)

    @cached_property
    def together_s(self) -> list[float]:
        """For each clash, the gap at which both trains are at its place together."""
        pairs = zip(self.clashes, self.reverse.clashes, strict=True)
        return [(one.shortfall_s - other.shortfall_s) / 2 + self.gap_s for one, other in pairs]


class Link(NamedTuple):
    separation: Separation
    order: Order


def in_sequence(whole: Order, i: int, j: int, repetitions: int = 0, spared_s: float = 0.0) -> Iterator[Link]:
    """Train j follows train i at all these places, and the next repetition of i follows j."""
    yield Link(Separation(i, j, whole.separation_s, repetitions + (i == j)), whole)
    if i != j:
        yield Link(Separation(j, i, whole.reverse.separation_s - spared_s, 1 - repetitions), whole.reverse)


def as_timetabled(whole: Order, i: int, j: int, gap_s: float, window_s: float) -> Iterator[Link]:
    """Each place keeps the order that it has when the window's timetable repeats.

    Where that cannot be, because the two conflict badly, the earlier train is first everywhere.
    """

    def repetitions(together_s: float) -> int:
        return ceil(round((together_s - gap_s) / window_s, 9))

    first, last = repetitions(min(whole.together_s)), repetitions(max(whole.together_s))
    if i == j or first == last:
        badly = min(whole.separation_s - gap_s, whole.reverse.separation_s + gap_s) > TIGHT_S
        return in_sequence(whole, i, j, 0 if i == j or (badly and first == 1) else first)
    orders: dict[int, Order] = {}
    for clash, together_s in zip(whole.clashes, whole.together_s, strict=True):
        orders.setdefault(repetitions(together_s), Order([], whole.gap_s)).clashes.append(clash)
    excess = {
        count: max(orders[count - 1].separation_s + order.reverse.separation_s, 0.0)
        if count - 1 in orders
        else 0.0
        for count, order in orders.items()
    }
    if max(excess.values()) > TIGHT_S:
        return in_sequence(whole, i, j)
    return (
        link for count, order in orders.items() for link in in_sequence(order, i, j, count, excess[count])
    )
