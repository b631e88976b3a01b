"""Scales, and the plot that they span with its grid and axes."""

from dataclasses import dataclass
from itertools import pairwise
from math import ceil, floor, log10
from typing import Any

from service_kit.svg.canvas import Canvas
from service_kit.svg.labels import Box
from service_kit.svg.markup import Point, box, line, number, polyline, tag, text
from service_kit.svg.palette import GRID, MUTED, RULE
from service_kit.svg.words import clock

_CLOCK_STEPS_S = (1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 10_800, 21_600, 43_200, 86_400)


@dataclass(frozen=True)
class Scale:
    """Values from `low` to `high` as pixels from `start` to `end`, which may run either way."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        return self.start + (value - self.low) / self.span * (self.end - self.start)

    @property
    def span(self) -> float:
        return max(self.high - self.low, 1e-6)

    @property
    def px_per_unit(self) -> float:
        return abs(self.end - self.start) / self.span

    def round_step(self, least_px: float) -> float:
        least = least_px / self.px_per_unit
        power = 10.0 ** floor(log10(least))
        return next(power * times for times in (1, 2, 5, 10) if power * times >= least * (1 - 1e-9))

    def clock_step(self, least_px: float) -> float:
        fitting = (step for step in _CLOCK_STEPS_S if step * self.px_per_unit >= least_px)
        return next(fitting, None) or ceil(least_px / self.px_per_unit / 86_400) * 86_400

    def ticks(self, step: float) -> list[float]:
        return [i * step for i in range(ceil(self.low / step - 1e-9), floor(self.high / step + 1e-9) + 1)]


class Plot:
    """A framed area. What is added to it is cut off at the frame."""

    def __init__(self, canvas: Canvas, x: Scale, top: float, height: float) -> None:
        self.canvas, self.x = canvas, x
        self.area = Box(min(x.start, x.end), top, max(x.start, x.end), top + height)
        self._parts: list[str] = []
        #: Drawn last, and not cut off.
        self.over: list[str] = []
        canvas.bottom = self.area.bottom

    def add(self, *markup: str) -> None:
        self._parts += markup

    def curve(self, points: list[Point], **style: Any) -> None:
        """A line that labels keep clear of."""
        self.add(polyline(points, stroke_linejoin="round", **style))
        for start, end in pairwise(points[:: len(points) // 2000 + 1]):
            self.canvas.labels.reserve_line(start, end, 1)

    def upright(self, value: float, **style: Any) -> None:
        self.add(line(self.x(value), self.area.top, self.x(value), self.area.bottom, **style))

    def level(self, y: float, **style: Any) -> None:
        self.add(line(self.area.left, y, self.area.right, y, **style))

    def clock_axis(self, *, above: bool = False) -> None:
        """Times of day below the plot, and if asked above it."""
        step = self.x.clock_step(64)
        finer = (one for one in _CLOCK_STEPS_S if not step % one and one * self.x.px_per_unit >= 12)
        for tick in self.x.ticks(next(finer, step)):
            self.upright(
                tick, stroke=GRID if tick % step else RULE, stroke_width=1 if tick % 3600 == 0 else 0.6
            )
        for tick in self.x.ticks(step):
            for y in (self.area.bottom + 12, self.area.top - 10)[: 1 + above]:
                label = "24:00" if tick == 86_400 else clock(tick, seconds=step < 60)
                self.canvas.add(text(self.x(tick), y, label, 11, "middle"))
        self._name_x(self.canvas.say("Time", "Čas") + (" (h:min:s)" if step < 60 else " (h:min)"))

    def x_axis(self, name: str) -> None:
        longest = max(len(f"{value:.0f}") for value in (self.x.low, self.x.high))
        for tick, label in self._labelled(self.x, max(56, 9 * longest)):
            self.upright(tick, stroke=GRID if tick else RULE)
            self.canvas.add(text(self.x(tick), self.area.bottom + 12, label, 11, "middle"))
        self._name_x(name)

    def y_axis(self, low: float, high: float, name: str) -> Scale:
        area = self.area
        y = Scale(low, high, area.bottom, area.top)
        for tick, label in self._labelled(y, 28):
            self.level(y(tick), stroke=GRID if tick else RULE)
            self.canvas.add(text(area.left - 6, y(tick), label, 11, "end"))
        x, middle = area.left - 46, (area.top + area.bottom) / 2
        turn = f"rotate(-90 {number(x)} {number(middle)})"
        self.canvas.add(text(x, middle, name, 11, "middle", fill=MUTED, transform=turn))
        return y

    def finish(self) -> None:
        left, top, right, bottom = self.area
        frame: dict[str, Any] = {"x": left, "y": top, "width": right - left, "height": bottom - top}
        view = " ".join(map(number, frame.values()))
        self.canvas.add(
            tag("svg", "\n".join(self._parts), viewBox=view, overflow="hidden", data_plot="", **frame),
            box(*self.area, fill="none", stroke=MUTED),
            *self.over,
        )
        for name, value in frame.items():
            self.canvas.data.setdefault(f"plot_{name}", value)

    def _labelled(self, scale: Scale, least_px: float) -> list[tuple[float, str]]:
        step = scale.round_step(least_px)
        places = max(-floor(log10(step)), 0)
        return [(tick, self.canvas.say.number(tick, places, fixed=True)) for tick in scale.ticks(step)]

    def _name_x(self, name: str) -> None:
        middle = (self.area.left + min(self.area.right, 1400)) / 2
        self.canvas.add(text(middle, self.area.bottom + 29, name, 11, "middle", fill=MUTED))
        self.canvas.bottom = self.area.bottom + 36
