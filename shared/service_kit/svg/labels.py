"""Placing labels so that none covers another."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from math import ceil, cos, radians, sin
from typing import Any, NamedTuple

from service_kit.svg.markup import number, text
from service_kit.svg.palette import PAPER
from service_kit.svg.words import width_of

_CELL = 48
#: A white edge keeps a label readable over lines.
HALO: dict[str, Any] = {
    "stroke": PAPER,
    "stroke_width": 3,
    "stroke_linejoin": "round",
    "paint_order": "stroke",
}


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, x: float, y: float, half_width: float, half_height: float) -> "Box":
        return cls(x - half_width, y - half_height, x + half_width, y + half_height)

    def meets(self, other: "Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom

    def holds(self, other: "Box") -> bool:
        across = self.left <= other.left and other.right <= self.right
        return across and self.top <= other.top and other.bottom <= self.bottom


class Spot(NamedTuple):
    """Where a label might go. A turned label is centred."""

    x: float
    y: float
    anchor: str = "middle"
    angle: float = 0.0


class Labels:
    """Remembers the room that is taken. What matters most is placed first."""

    def __init__(self) -> None:
        self._taken: dict[tuple[int, int], list[Box]] = defaultdict(list)

    def reserve(self, area: Box) -> None:
        for cell in _cells(area):
            self._taken[cell].append(area)

    def reserve_line(self, start: tuple[float, float], end: tuple[float, float], half: float = 1.5) -> None:
        (x1, y1), (x2, y2) = start, end
        if x1 == x2 or y1 == y2:
            self.reserve(Box(min(x1, x2) - half, min(y1, y2) - half, max(x1, x2) + half, max(y1, y2) + half))
            return
        count = min(ceil(max(abs(x2 - x1), abs(y2 - y1)) / 5), 400)
        for i in range(count + 1):
            self.reserve(Box.around(x1 + (x2 - x1) * i / count, y1 + (y2 - y1) * i / count, half, half))

    def free(self, area: Box) -> bool:
        return not any(area.meets(other) for cell in _cells(area) for other in self._taken.get(cell, ()))

    def place(self, words: str, spots: Iterable[Spot], within: Box, size: float = 11, **style: Any) -> str:
        """The label at the first free spot; nothing if there is none."""
        width = width_of(words, size) * (1.06 if style.get("font_weight") else 1)
        for spot in spots if words else ():
            areas = _covered(spot, width, size)
            if all(within.holds(area) and self.free(area) for area in areas):
                for area in areas:
                    self.reserve(area)
                turn = (
                    f"rotate({number(spot.angle)} {number(spot.x)} {number(spot.y)})" if spot.angle else None
                )
                return text(spot.x, spot.y, words, size, spot.anchor, transform=turn, **HALO | style)
        return ""


def around(x: float, y: float, gap: float = 6, rings: int = 2) -> Iterator[Spot]:
    """The spots beside a point, nearest first."""
    for ring in range(rings):
        rise = gap + 4 + 13 * ring
        for dy in (-rise, rise):
            yield from (Spot(x, y + dy), Spot(x + gap / 2, y + dy, "start"), Spot(x - gap / 2, y + dy, "end"))
        if not ring:
            yield from (Spot(x + gap, y, "start"), Spot(x - gap, y, "end"))


def spread(wanted: list[float], gap: float, low: float, high: float) -> list[float]:
    """Rising positions, moved as little as keeps them `gap` apart between two bounds."""
    places: list[float] = []
    for one in wanted:
        places.append(max(one, places[-1] + gap if places else low))
    for index in reversed(range(len(places))):
        places[index] = high = min(places[index], high)
        high -= gap
    return places


def _covered(spot: Spot, width: float, size: float) -> list[Box]:
    half = size * 0.56
    if not spot.angle:
        shift = {"start": width / 2, "end": -width / 2}.get(spot.anchor, 0.0)
        return [Box.around(spot.x + shift, spot.y, width / 2 + 1.5, half)]
    dx, dy, count = cos(radians(spot.angle)), sin(radians(spot.angle)), ceil(width / half)
    along = (width * ((i + 0.5) / count - 0.5) for i in range(count))
    return [Box.around(spot.x + dx * step, spot.y + dy * step, half, half) for step in along]


def _cells(area: Box) -> Iterator[tuple[int, int]]:
    left, top, right, bottom = (int(min(max(edge, -_CELL), 60_000) // _CELL) for edge in area)
    return product(range(left, right + 1), range(top, bottom + 1))
