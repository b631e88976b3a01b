"""A picture: its heading, its drawing, then a legend and notes. It grows downwards."""

from collections.abc import Callable, Mapping
from typing import Any
from zlib import crc32

from service_kit.svg.labels import Labels
from service_kit.svg.markup import box, escaped, line, tag, text
from service_kit.svg.palette import INK, MUTED, PAPER
from service_kit.svg.words import Words, width_of, wrapped

MARGIN = 16.0
DEFAULT_WIDTH = 1000
_MOST_LINES = 4

#: Draws a legend's sample, 24 px wide, around a point.
Sample = Callable[[float, float], str]


def words_of(request: Mapping[str, Any]) -> Words:
    return Words(request.get("picture", {}).get("language", "en"))


class Canvas:
    """Styles are attributes, not CSS, so a picture can stand inside a page with a strict policy."""

    def __init__(
        self, request: Mapping[str, Any], kind: str, title: str, summary: str, width: float = DEFAULT_WIDTH
    ) -> None:
        self.width = float(request.get("picture", {}).get("width_px", round(width)))
        self.say = words_of(request)
        self.labels = Labels()
        #: The root's `data-` attributes.
        self.data: dict[str, Any] = {"picture": kind}
        #: Where the next thing may be drawn.
        self.bottom = MARGIN - 4
        self._title, self._summary = title, summary
        self._parts: list[str] = []
        self._patterns: dict[str, str] = {}
        self._legend: dict[str, Sample] = {}
        self._notes: list[str] = []
        self.paragraph(title, 16, font_weight="bold")
        self.paragraph(summary, fill=MUTED)
        self.bottom += 10

    def add(self, *markup: str) -> None:
        self._parts += markup

    def paragraph(self, words: str, size: float = 12, **style: Any) -> None:
        room = (min(self.width, 1400) - 2 * MARGIN) / (1.08 if "font_weight" in style else 1)
        lines = wrapped(words[:2000], room, size)
        for index, one in enumerate(lines[:_MOST_LINES], 1):
            cut = "…" if index == _MOST_LINES < len(lines) else ""
            self.add(text(MARGIN, self.bottom + size * 0.75, one + cut, size, **style))
            self.bottom += size * 1.45

    def hatching(self, colour: str, angle: int = 45) -> str:
        """A fill. Its id differs between pictures, since several may share one page."""
        name = f"hatch-{crc32(ascii((self._title, self._summary, colour, angle)).encode()):x}"
        self._patterns[name] = tag(
            "pattern",
            box(0, 0, 5, 5, fill=colour, fill_opacity=0.15),
            line(2.5, 0, 2.5, 5, stroke=colour, stroke_width=1.4),
            id=name,
            width=5,
            height=5,
            patternUnits="userSpaceOnUse",
            patternTransform=f"rotate({angle})",
        )
        return f"url(#{name})"

    def key(self, meaning: str, sample: Sample) -> None:
        self._legend.setdefault(meaning, sample)

    def key_line(self, meaning: str, **style: Any) -> None:
        self.key(meaning, lambda x, y: line(x - 12, y, x + 12, y, **style))

    def key_box(self, meaning: str, **style: Any) -> None:
        self.key(meaning, lambda x, y: box(x - 12, y - 6, x + 12, y + 6, **style))

    def note(self, words: str) -> None:
        if words not in self._notes:
            self._notes.append(words)

    def document(self) -> bytes:
        """Finishes the picture."""
        self._draw_legend()
        for note in self._notes:
            self.paragraph(note, 11, fill=MUTED)
        width, height = round(self.width), round(self.bottom + MARGIN - 4)
        return tag(
            "svg",
            tag("title", escaped(self._title)),
            tag("desc", escaped(" ".join([self._summary, *self._notes]))),
            tag("defs", *self._patterns.values()),
            box(0, 0, width, height, fill=PAPER),
            "\n".join(self._parts),
            xmlns="http://www.w3.org/2000/svg",
            width=width,
            height=height,
            viewBox=f"0 0 {width} {height}",
            role="img",
            lang=self.say.language,
            font_family="Arial, Helvetica, Liberation Sans, sans-serif",
            fill=INK,
            **{f"data_{name}": value for name, value in self.data.items()},
        ).encode()

    def _draw_legend(self) -> None:
        x, y, entries = MARGIN, self.bottom + 16, []
        for meaning, sample in self._legend.items():
            room = 30 + width_of(meaning, 11)
            if x > MARGIN and x + room > min(self.width, 1400) - MARGIN:
                x, y = MARGIN, y + 22
            entries += [sample(x + 12, y), text(x + 30, y, meaning, 11)]
            x += room + 12
        if entries:
            self.add(tag("g", *entries, data_legend=""))
            self.bottom = y + 16
