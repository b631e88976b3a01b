"""The time-distance diagram (nákresný jízdní řád), with blocking-time stairs and conflicts."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from math import atan2, degrees, hypot
from typing import Any, NamedTuple

import numpy as np

from interval_calc.clashes import Clash
from interval_calc.pictures import marks
from interval_calc.pictures.day import Day, Mark, Span
from interval_calc.pictures.line import Line, Stretch, line_of
from interval_calc.timed import TimedTrip, Use
from rail_topology.model import Station
from rail_topology.placing import PlannedTrip
from rail_topology.zones import Zone
from service_kit.svg.axes import Scale
from service_kit.svg.canvas import MARGIN, Canvas, words_of
from service_kit.svg.labels import Box, Spot, spread
from service_kit.svg.markup import Point, box, line, polygons, polyline, tag, text
from service_kit.svg.palette import BLUE, DASHED, DOTTED, GREEN, INK, MUTED, RULE
from service_kit.svg.words import clock, shortened, width_of

MOST_STATIONS = 60
#: Unless they are asked for, stairs need this many pixels to a minute.
_STAIRS_PX = 1.5
_MINUTES_PX = 7.0
#: The line shown before the first station and after the last, or around a conflict.
_AROUND_M = 2500.0
_SWITCH_M = 80.0


class Run(NamedTuple):
    trip: TimedTrip
    stretch: Stretch
    points: list[Point]
    wait: Span | None


def time_distance(request: dict[str, Any], day: Day, stations: Sequence[Station]) -> Canvas:
    title = words_of(request)("Time–distance diagram", "Nákresný jízdní řád")
    canvas = marks.canvas_for(request, day, "diagram", title)
    use = _contenders(day.chosen.conflict.clash)[0] if day.chosen else None
    along = line_of(day.traffic.occupation, stations, use and (use.trip.index, _places(use)[1]))
    picture = request.get("picture", {})
    _Diagram(canvas, day, along, stations, picture.get("height_px")).draw(picture.get("stairs"))
    return canvas


class _Diagram:
    def __init__(
        self, canvas: Canvas, day: Day, along: Line, stations: Sequence[Station], height_px: int | None
    ) -> None:
        self.canvas, self.day, self.line, self.say = canvas, day, along, canvas.say
        self._stretches: dict[PlannedTrip, list[Stretch]] = {}
        low, high = self._extent(stations)
        self.points = [point for point in along.points if low <= point.at_m <= high]
        names_px = max((width_of(point.station.name) * 1.06 for point in self.points), default=0.0)
        self.names_px = min(names_px, 170.0, canvas.width / 6)
        left = MARGIN + self.names_px + 62
        self.both_sides = canvas.width > 2000
        self.names = [_name_lines(point.station.name, self.names_px / 1.06) for point in self.points]
        self.pitch = 2 + 13.0 * max(map(len, self.names), default=1)
        height = max(height_px or max(520.0, 34.0 * len(self.points)), self.pitch * len(self.points) + 10)
        self.plot = marks.time_plot(canvas, day, left, left if self.both_sides else 28, height)
        self.x, self.y = self.plot.x, Scale(low, high, self.plot.area.top, self.plot.area.bottom)

    def draw(self, stairs: bool | None) -> None:
        canvas, plot, day, say = self.canvas, self.plot, self.day, self.say
        plot.clock_axis(above=True)
        self._stations()
        runs = sorted(self._runs(), key=lambda run: not day.in_focus(run.trip))
        drawn = runs[: marks.MOST_TRAINS]
        if stairs is None and not (stairs := self.x.px_per_unit * 60 >= _STAIRS_PX):
            canvas.note(
                say(
                    "A shorter time range shows blocking times and train numbers.",
                    "Doby obsazení a čísla vlaků ukáže kratší časový úsek.",
                )
            )
        stairs = bool(stairs)
        self._legend(stairs)
        ordered = sorted(day.marks, key=lambda mark: not day.chosen or mark.place != day.chosen.place)
        conflicts = [(mark.place, shape) for mark in ordered if (shape := self._conflict(mark))]
        numbers = [self._number(run) for run in drawn]
        plot.add(*reversed([self._train(run, stairs) for run in drawn]))
        for run, label in zip(drawn, numbers, strict=True):
            if label := label + "".join(self._minutes(run)):
                plot.add(tag("g", label, data_train=day.number(run.trip, run.stretch.calls[0])))
        plot.add(*reversed([shape for _, shape in conflicts]))
        plot.finish()
        marks.note_the_rest(canvas, day, {place for place, _ in conflicts}, len(runs))

    # The line

    def stretches(self, trip: TimedTrip) -> list[Stretch]:
        if trip.planned not in self._stretches:
            self._stretches[trip.planned] = list(self.line.stretches(trip.occupation.course(trip.index)))
        return self._stretches[trip.planned]

    def _extent(self, stations: Sequence[Station]) -> Span:
        along, chosen = self.line, self.day.chosen
        places = [along.at_station[station.id] for station in stations if station.id in along.at_station]
        if not places and chosen and (where := self._where(chosen.conflict.clash)):
            measured = (along.at_station.get(event.call.station.id) for event in chosen.conflict.clash.events)
            places = [*where, *(at_m for at_m in measured if at_m is not None)]
        if not places:
            places = self._busiest_part() or [0.0, along.length_m]
            if others := len(self.day.traffic.placer.layout.stations) - min(len(along.points), MOST_STATIONS):
                self.canvas.note(
                    self.say(
                        f"Stations and halts not drawn: {others}. Choose a line with picture.stations.",
                        f"Nezakreslené dopravny: {others}. Trať zvolíte polem picture.stations.",
                    )
                )
        low, high = (
            max(min(places) - _AROUND_M, min(0.0, *places)),
            min(max(places) + _AROUND_M, along.length_m),
        )
        high = max(high, *places, low + 1)
        return low - (high - low) * 0.02, high + (high - low) * 0.02

    def _busiest_part(self) -> list[float]:
        trips, points = self.day.traffic.occupation.trips, self.line.points
        calls = Counter(call.station.id for trip in trips for call in trip.planned.trip.calls)
        parts = (points[i : i + MOST_STATIONS] for i in range(max(len(points) - MOST_STATIONS, 0) + 1))
        return [one.at_m for one in max(parts, key=lambda part: sum(calls[one.station.id] for one in part))]

    def _stations(self) -> None:
        canvas, area, points = self.canvas, self.plot.area, self.points
        has_km = all(point.km is not None for point in points)
        rows = spread([self.y(point.at_m) for point in points], self.pitch, area.top + 12, area.bottom - 8)
        canvas.add(text(area.left - 28, area.top - 10, "km", 10, "end", fill=MUTED))
        if not has_km:
            canvas.note(
                self.say(
                    "Kilometres count from the top of the line.", "Kilometry se počítají od začátku tratě."
                )
            )
        for point, name, row in zip(points, self.names, rows, strict=True):
            y, halt = self.y(point.at_m), point.station.kind == "halt"
            self.plot.level(y, stroke=MUTED, stroke_width=0.8, stroke_dasharray=DOTTED if halt else None)
            lines = [(row + 13 * (index - (len(name) - 1) / 2), words) for index, words in enumerate(name)]
            style: dict[str, Any] = {"fill": MUTED} if halt else {"font_weight": "bold"}
            km = self.say.number(
                point.km if has_km and point.km is not None else point.at_m / 1000, fixed=True
            )
            parts = [text(area.left - 58, level, words, 12, "end", **style) for level, words in lines]
            parts += [text(area.left - 14, row, km, 10, "end", fill=MUTED)]
            parts += [line(area.left - 11, row, area.left, y, stroke=RULE)]
            if self.both_sides:
                parts += [line(area.right + 11, row, area.right, y, stroke=RULE)]
                parts += [text(area.right + 14, level, words, **style) for level, words in lines]
            canvas.add(tag("g", *parts, tip=point.station.name, data_station=point.station.id))

    def _legend(self, stairs: bool) -> None:
        canvas, say = self.canvas, self.say
        for meaning, colour, slope in (
            (say("Train running down", "Vlak směrem dolů"), BLUE, 6),
            (say("Train running up", "Vlak směrem nahoru"), GREEN, -6),
        ):
            canvas.key(meaning, partial(_sloping, slope, colour))
        if stairs:
            canvas.key_box(say("Blocking time", "Doba obsazení"), **_stair_style(BLUE))
            canvas.note(
                say(
                    "Stairs on different tracks may overlap freely. Only hatched overlaps are conflicts.",
                    "Doby obsazení různých kolejí se smějí překrývat. Konfliktem je jen šrafovaný překryv.",
                )
            )

    # Trains

    def _runs(self) -> Iterator[Run]:
        waits, (from_s, to_s) = self.day.waits(), self.day.shown
        for trip in self.day.trips:
            near = any(call.station.id in self.line.at_station for call in trip.calls)
            for stretch in self.stretches(trip) if near else ():
                if max(stretch.on_line) < self.y.low or min(stretch.on_line) > self.y.high:
                    continue
                path = self._path(trip, stretch)
                wait = (
                    waits.get((trip.index, trip.shift_s)) if stretch.calls.stop == len(trip.calls) else None
                )
                # Its stairs begin before it and end after it.
                if wait or (path[0][0] - 300 < to_s and path[-1][0] + 120 > from_s):
                    yield Run(trip, stretch, [(self.x(t), self.y(at_m)) for t, at_m in path], wait)

    def _path(self, trip: TimedTrip, stretch: Stretch) -> list[Point]:
        """Times and places of the front: the same run that the blocking times come from."""
        occupation = trip.occupation
        course = occupation.course(trip.index)
        low = max(stretch.places[0], course.places[0] if trip.planned.trip.legs[0] is None else 0.0)
        high = min(
            stretch.places[-1], course.places[-1] if trip.planned.trip.legs[-1] is None else course.length_m
        )
        count = min(int((high - low) * self.y.px_per_unit / (14 if self.x.px_per_unit < 0.1 else 5)), 300)
        between = sorted({*np.linspace(low, high, max(count, 0) + 2).tolist()} - {*course.places})
        reached: list[float] = occupation.times_at(trip.index, between).tolist()
        timed = [(place, time_s + trip.shift_s) for place, time_s in zip(between, reached, strict=True)]
        for call in stretch.calls:
            timed += [
                (course.places[call], trip.event(call, departure=side).time_s) for side in (False, True)
            ]
        timed.sort()
        on_line = np.interp([place for place, _ in timed], stretch.places, stretch.on_line)
        return [(time_s, float(on_line[index])) for index, (_, time_s) in enumerate(timed)]

    def _train(self, run: Run, stairs: bool) -> str:
        trip, colour, focus = run.trip, _colour(run), self.day.in_focus(run.trip)
        parts = [polygons(self._stairs(run), **_stair_style(colour))] if stairs else []
        width = 2.4 if focus else 1.5 if stairs else 0.9
        parts.append(polyline(run.points, stroke=colour, stroke_width=width, stroke_linejoin="round"))
        if run.wait:
            style: dict[str, Any] = {"stroke": colour, "stroke_width": 2, "stroke_dasharray": DOTTED}
            y = run.points[-1][1]
            parts.append(line(self.x(run.wait[0]), y, self.x(run.wait[1]), y, **style))
            self.canvas.key_line(self.say("Waits for its next train", "Obrat soupravy"), **style)
        first, last = trip.event(0, departure=True), trip.event(len(trip.calls) - 1, departure=False)
        ends = " → ".join(f"{one.call.station.name} {clock(one.time_s)}" for one in (first, last))
        number = self.day.number(trip, run.stretch.calls[0])
        faded = 0.4 if self.day.chosen and not focus else None
        return tag(
            "g",
            *parts,
            tip=f"{self.day.named(trip, run.stretch.calls[0])}: {ends}",
            data_train=number,
            opacity=faded,
        )

    def _stairs(self, run: Run) -> Iterator[list[Point]]:
        """One step for each route: set as a whole, and released zone by zone."""
        routes = defaultdict(list)
        for resource, uses in run.trip.uses.items():
            for use in uses if isinstance(resource, Zone) else ():
                routes[use.leg, use.claim.setting].append((*_places(use), use.begin_s, use.end_s))
        stretch, area = run.stretch, self.plot.area
        for zones in routes.values():
            zones = sorted(z for z in zones if z[1] > stretch.places[0] and z[0] < stretch.places[-1])
            edge = [(self.x(zone[3]), self.y(stretch.at(place))) for zone in zones for place in zone[:2]]
            if edge and (left := self.x(zones[0][2])) < area.right and max(edge)[0] > area.left:
                yield [(left, edge[0][1]), *edge, (left, edge[-1][1])]

    def _number(self, run: Run) -> str:
        """Along the train's line, where it is under way."""
        area, spots = self.plot.area, []
        seen = [p for p in run.points if area.left < p[0] < area.right and area.top < p[1] < area.bottom]
        moving = [(a, b) for a, b in pairwise(seen) if abs(b[1] - a[1]) > 2]
        levels = [self.y(point.at_m) for point in self.points]

        def awkward(index: int) -> tuple[bool, float]:
            y = (moving[index][0][1] + moving[index][1][1]) / 2
            return any(abs(y - level) < 32 for level in levels), abs(index - len(moving) / 4)

        for index in sorted(range(len(moving)), key=awkward)[:40]:
            (x1, y1), (x2, y2) = moving[index]
            dx, dy = ((end - start) / hypot(x2 - x1, y2 - y1) for start, end in ((x1, x2), (y1, y2)))
            spots.append(Spot((x1 + x2) / 2 + dy * 7, (y1 + y2) / 2 - dx * 7, angle=degrees(atan2(dy, dx))))
        spots += [Spot(x, y - 8, "start") for x, y in seen[:1]]
        label = shortened(self.day.named(run.trip, run.stretch.calls[0]), 110)
        weight = "bold" if self.day.in_focus(run.trip) else None
        if self.x.px_per_unit * 60 < _STAIRS_PX and not weight and len(self.day.trips) > 60:
            return ""
        return self.canvas.labels.place(label, spots, area, 11, fill=_colour(run), font_weight=weight)

    def _minutes(self, run: Run) -> Iterator[str]:
        """The minute of each event, beside the train's line."""
        trip, down = run.trip, 1 if run.stretch.down else -1
        places = trip.occupation.course(trip.index).places
        for call in run.stretch.calls if self.x.px_per_unit * 60 >= _MINUTES_PX else ():
            y = self.y(run.stretch.at(places[call]))
            for event in dict.fromkeys(trip.event(call, departure=side) for side in (True, False)):
                minute, second = divmod(round(event.time_s) % 3600, 60)
                label = f"{minute:02}" + {0: "", 30: "½"}.get(second, f":{second:02}")
                x, leaves = self.x(event.time_s), event.kind != "arrival"
                spot = Spot(x + 3, y - 7 * down, "start") if leaves else Spot(x - 3, y + 7 * down, "end")
                yield self.canvas.labels.place(
                    label, [spot], self.plot.area, 9, fill=_colour(run), stroke=None
                )

    # Conflicts

    def _where(self, clash: Clash) -> Span | None:
        """On the line: the zone or the section, or else the switch that is fought over."""
        for use in _contenders(clash):
            from_m, to_m = _places(use)
            if not isinstance(use.claim.resource, Zone) and clash.kind != "opposing":
                from_m = to_m - _SWITCH_M
            for stretch in self.stretches(use.trip):
                if from_m <= stretch.places[-1] and to_m >= stretch.places[0]:
                    ends = stretch.at(from_m), stretch.at(to_m)
                    return min(ends), max(ends)
        at_m, use = self.line.at_station.get(clash.place), _contenders(clash)[0]
        if at_m is None and self.day.chosen and clash is self.day.chosen.conflict.clash:
            at_m = self.line.beside(use.trip.occupation.course(use.trip.index), _places(use)[1])
        return None if at_m is None else (at_m, at_m)

    def _conflict(self, mark: Mark) -> str:
        governing, x, y = mark.conflict.clash, self.x, self.y
        where = self._where(governing)
        if not where or where[1] < y.low or where[0] > y.high:
            return ""
        style = marks.overlap_style(self.canvas, mark)
        if governing.kind == "opposing":  # it covers a whole section, and must not hide the trains
            style["fill_opacity"] = 0.4
        shapes: list[str] = []
        if self.day.chosen and self.day.chosen.place == mark.place:
            shapes += self._claims(mark, where)
        zones = (one for one in mark.conflict.overlapping if isinstance(one.first.claim.resource, Zone))
        for clash in dict.fromkeys([*zones, governing]):
            if place := self._where(clash):
                from_s, to_s = mark.overlap(clash)
                shapes.append(box(x(from_s), y(place[0]), x(to_s), y(place[1]), 5, **style))
        middle = x(sum(mark.overlap()) / 2), y((max(where[0], y.low) + min(where[1], y.high)) / 2)
        self.canvas.labels.reserve(Box.around(*middle, 6, 6))
        return marks.marked(self.plot, self.day, mark, *middle, shapes)

    def _claims(self, mark: Mark, where: Span) -> Iterator[str]:
        """How long each train holds the place. Stairs alone do not show a flank or a protective distance."""
        clash, say = mark.conflict.clash, self.say
        needed_s = clash.first.end_s - clash.shortfall_s
        for (from_s, to_s), dashes, meaning in (
            (
                (clash.first.begin_s, clash.first.end_s),
                None,
                say("The first train holds it", "Drží první vlak"),
            ),
            (
                (needed_s, clash.second.end_s),
                DASHED,
                say("The second train needs it", "Potřebuje druhý vlak"),
            ),
        ):
            style: dict[str, Any] = {"fill": "none", "stroke": INK, "stroke_dasharray": dashes}
            self.canvas.key_box(meaning, **style)
            left, right = self.x(from_s + mark.shift_s), self.x(to_s + mark.shift_s)
            yield box(left, self.y(where[0]), right, self.y(where[1]), 7, **style)


def _name_lines(name: str, width: float) -> list[str]:
    """A long name breaks once, after a space or a hyphen."""
    breaks = [i for i, char in enumerate(name[:60], 1) if char in " -_" and width_of(name[:i]) <= width]
    if width_of(name) <= width + 0.01 or not breaks:
        return [shortened(name, width)]
    return [name[: breaks[-1]].rstrip(), shortened(name[breaks[-1] :], width)]


def _contenders(clash: Clash) -> list[Use]:
    """First the train that runs over the place; the other may hold it only for its flank."""
    uses = [clash.exposed] if clash.kind == "protective_distance" else [clash.second, clash.first]
    return sorted(uses, key=lambda use: not use.claim.run_over)


def _places(use: Use) -> Span:
    places = use.trip.occupation.course(use.trip.index).places
    origin_m = places[min(use.leg, len(places) - 1)]
    origin_m += use.claim.origin_m
    return origin_m + use.claim.from_m, origin_m + use.claim.to_m


def _colour(run: Run) -> str:
    return BLUE if run.stretch.down else GREEN


def _sloping(slope: float, colour: str, x: float, y: float) -> str:
    return line(x - 9, y - slope, x + 9, y + slope, stroke=colour, stroke_width=1.6)


def _stair_style(colour: str) -> dict[str, Any]:
    return {
        "fill": colour,
        "fill_opacity": 0.13,
        "stroke": colour,
        "stroke_opacity": 0.4,
        "stroke_width": 0.6,
    }
