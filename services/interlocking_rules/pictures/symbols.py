"""The symbols of a schematic. `way` is 1 for what faces right and -1 for what faces left."""

from typing import Any

from service_kit.svg.markup import box, line, polygons, polyline, tag, text
from service_kit.svg.palette import INK, MUTED, PAPER, RULE

SIGNAL_PX = 18.0
SIGNAL_NAMES = {
    "main": ("Main signal", "Hlavní návěstidlo"),
    "block": ("Block signal", "Oddílové návěstidlo"),
    "distant": ("Distant signal", "Předvěst"),
    "shunting": ("Shunting signal", "Seřaďovací návěstidlo"),
    "board": ("Board", "Tabulka"),
}
PLATFORM: dict[str, Any] = {"stroke": RULE, "stroke_width": 4}


def signal(kind: str, x: float, y: float, way: int = 1, colour: str = INK) -> str:
    """It lies on its side, with its foot at its place and its head in the direction of travel."""
    head = x + way * (SIGNAL_PX - 4)
    shapes = {
        "distant": polygons(
            [[(head - way * 4, y - 4.5), (head + way * 4, y), (head - way * 4, y + 4.5)]], fill=PAPER
        ),
        "shunting": box(head - 3, y - 3, head + 3, y + 3, fill=colour),
        "board": polygons(
            [[(head - 3, y - 5), (head + 3, y - 3), (head + 3, y + 3), (head - 3, y + 5)]], fill=PAPER
        ),
    }
    lamp = shapes.get(kind) or tag("circle", cx=head, cy=y, r=4, fill=PAPER if kind == "block" else colour)
    return tag("g", line(x, y - 4, x, y + 4), line(x, y, head, y), lamp, stroke=colour, stroke_width=1.4)


def buffer_stop(x: float, y: float, way: int = 1) -> str:
    bar = [(x + way * 4, y - 6), (x, y - 6), (x, y + 6), (x + way * 4, y + 6)]
    return polyline(bar, stroke=INK, stroke_width=2)


def arrow(x: float, y: float, way: int = 1, colour: str = INK, size: float = 4.5) -> str:
    return polygons([[(x, y - size), (x + way * size * 2, y), (x, y + size)]], fill=colour)


def derailer(x: float, y: float) -> str:
    return polygons([[(x - 5, y), (x + 5, y), (x + 5, y - 9)]], fill=INK)


def crossing(x: float, y: float) -> str:
    return "".join(line(x + dx, y - 9, x + dx, y + 9, stroke=MUTED, stroke_width=1.4) for dx in (-3, 3))


def detector(x: float, y: float) -> str:
    return line(x, y - 4, x, y + 4, stroke=INK)


def switch(x: float, y: float) -> str:
    return tag("circle", cx=x, cy=y, r=3, fill=INK)


def track_number(x: float, y: float, number: str = "1", half: float = 8, *, on_line: bool) -> str:
    frame = box(x - half, y - 8, x + half, y + 8, fill=PAPER, stroke=MUTED, rx=None if on_line else 8)
    return frame + text(x, y, number, 11, "middle", font_weight=None if on_line else "bold")


def halt(x: float, y: float) -> str:
    return box(x - 3.5, y - 3.5, x + 3.5, y + 3.5, fill=PAPER, stroke=INK, stroke_width=1.4)
