"""SVG elements as text. Every value is escaped here, so users' text stays text."""

import re
from collections.abc import Iterable
from math import isfinite
from typing import Any

Point = tuple[float, float]

#: What XML forbids, and the marks that would turn the rest of a label round.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_ENTITIES = str.maketrans({char: f"&#{ord(char)};" for char in "&<>\"'\t\n\r"})
#: Browsers draw nothing at all for a shape that reaches much further.
_FAR_PX = 1e7


def escaped(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", text).translate(_ENTITIES)


def number(value: float) -> str:
    value = min(max(value, -_FAR_PX), _FAR_PX) if isfinite(value) else 0.0
    return f"{value:.2f}".rstrip("0").rstrip(".")


def tag(name: str, /, *children: str, tip: str | None = None, **attributes: Any) -> str:
    """`children` are markup and `tip` is text. `stroke_width` is written `stroke-width`; None is left out."""
    written = "".join(
        f' {key.replace("_", "-")}="{number(value) if isinstance(value, float) else escaped(str(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    inside = (f"<title>{escaped(tip)}</title>" if tip else "") + "".join(children)
    return f"<{name}{written}>{inside}</{name}>" if inside else f"<{name}{written}/>"


def text(x: float, y: float, words: str, size: float = 12, anchor: str | None = None, **style: Any) -> str:
    """`y` is the middle of the line."""
    return tag("text", escaped(words), x=x, y=y + size * 0.35, font_size=size, text_anchor=anchor, **style)


def line(x1: float, y1: float, x2: float, y2: float, **style: Any) -> str:
    return tag("line", x1=x1, y1=y1, x2=x2, y2=y2, **style)


def box(x1: float, y1: float, x2: float, y2: float, least: float = 0.0, **style: Any) -> str:
    """Between two corners, and at least `least` each way."""
    width, height = max(abs(x2 - x1), least), max(abs(y2 - y1), least)
    return tag("rect", x=(x1 + x2 - width) / 2, y=(y1 + y2 - height) / 2, width=width, height=height, **style)


def polyline(points: Iterable[Point], **style: Any) -> str:
    return tag("path", d=_path(points) or None, **{"fill": "none"} | style)


def polygons(shapes: Iterable[Iterable[Point]], **style: Any) -> str:
    return tag("path", d="".join(f"{_path(shape)}Z" for shape in shapes) or None, **style)


def diamond(x: float, y: float, radius: float, **style: Any) -> str:
    return polygons([[(x - radius, y), (x, y - radius), (x + radius, y), (x, y + radius)]], **style)


def _path(points: Iterable[Point]) -> str:
    written = " ".join(f"{number(x)},{number(y)}" for x, y in points)
    return written and f"M{written}"
