"""Named rows of bars along one axis."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from service_kit.svg.axes import Plot, Scale
from service_kit.svg.canvas import MARGIN, Canvas
from service_kit.svg.labels import Box, Spot
from service_kit.svg.markup import box, tag, text
from service_kit.svg.palette import BAND, INK, PAPER, RULE
from service_kit.svg.words import shortened, width_of

ROW_PX = 26.0


class Bar(NamedTuple):
    start: float
    end: float
    colour: str
    label: str = ""
    hatched: bool = False
    tip: str | None = None


class Row(NamedTuple):
    name: str
    bars: Sequence[Bar] = ()
    heading: bool = False  # it runs across the picture, above the rows that belong to it


def range_of(rows: Sequence[Row], *others: float) -> tuple[float, float]:
    """With room for a label at each end."""
    values = [value for row in rows for bar in row.bars for value in (bar.start, bar.end)] + list(others)
    low, high = min(values, default=0.0), max(values, default=1.0)
    span = max(high - low, 1.0)
    return low - span * 0.03, low + span * 1.1


class Timeline:
    """Draw an axis on `plot`, then `draw_bars`, then whatever lies over them, and finish the plot."""

    def __init__(
        self, canvas: Canvas, rows: Sequence[Row], low: float, high: float, right: float = 28
    ) -> None:
        self.canvas, self.rows = canvas, rows
        self._room = min(
            max((width_of(row.name) for row in rows if not row.heading), default=0), canvas.width / 3
        )
        scale = Scale(low, high, MARGIN + self._room + 10, canvas.width - right)
        self.plot = Plot(canvas, scale, canvas.bottom + 4, ROW_PX * max(len(rows), 1))

    def middle(self, row: int) -> float:
        return self.plot.area.top + ROW_PX * (row + 0.5)

    def style(self, colour: str, hatched: bool = False) -> dict[str, Any]:
        return {"fill": self.canvas.hatching(colour) if hatched else colour, "stroke": colour}

    def draw_bars(self) -> None:
        canvas, plot, area = self.canvas, self.plot, self.plot.area
        for index, row in enumerate(self.rows):
            y = self.middle(index)
            if row.heading:
                name = shortened(row.name, (area.right - MARGIN - 12) / 1.08)
                band = box(MARGIN, y - ROW_PX / 2, area.right + 1, y + ROW_PX / 2, fill=BAND, stroke=RULE)
                plot.over.append(tag("g", band, text(MARGIN + 6, y, name, font_weight="bold"), tip=row.name))
                continue
            canvas.add(text(area.left - 8, y, shortened(row.name, self._room), 12, "end"))
            seen = []
            for bar in row.bars:
                left, right = sorted((plot.x(bar.start), plot.x(bar.end)))
                if left > area.right or right < area.left:
                    continue
                left, right = max(left, area.left), min(right, area.right)
                seen.append((bar, left, right))
                plot.add(
                    box(left, y - 8, right, y + 8, 1, tip=bar.tip, **self.style(bar.colour, bar.hatched))
                )
                canvas.labels.reserve(Box(left, y - 8, right, y + 8))
            plot.add(*(self._label(bar, left, right, y) for bar, left, right in seen if bar.label))

    def _label(self, bar: Bar, left: float, right: float, y: float) -> str:
        if not bar.hatched and width_of(bar.label, 11) + 8 < right - left:
            return text((left + right) / 2, y, bar.label, 11, "middle", fill=PAPER)
        spots = Spot(right + 5, y, "start"), Spot(left - 5, y, "end")
        return self.canvas.labels.place(bar.label, spots, self.plot.area, fill=INK)
