"""The track schematic (schéma kolejiště), laid out from the topology alone."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise, product
from statistics import mean
from typing import Any

from interlocking_rules.pictures import symbols
from interlocking_rules.pictures.extent import MOST_TRACKS, extent_of
from interlocking_rules.pictures.names import short_names
from interlocking_rules.pictures.plan import NAME_PX, Drawn, Plan, number_of, plan_of
from interlocking_rules.pictures.shown_route import draw_route, shown_route, summary
from interlocking_rules.pictures.unfolding import Node
from interlocking_rules.references import station_named
from rail_topology.layout import Layout, Way
from rail_topology.model import Position, Signal, Station
from service_kit.svg.canvas import MARGIN, Canvas, words_of
from service_kit.svg.labels import Box, Spot, around
from service_kit.svg.markup import Point, box, line, polyline, tag, text
from service_kit.svg.palette import BAND, DOTTED, INK, MUTED, PAPER, RULE
from service_kit.svg.words import shortened, width_of

_SIDE_PX = 70.0
_SIDE_TRACKS = ("handling", "siding", "trap")


def draw(request: dict[str, Any], result: dict[str, Any]) -> Canvas:
    layout, picture, say = Layout.of(request["topology"]), request.get("picture", {}), words_of(request)
    route = shown_route(layout, result, picture["route"]) if "route" in picture else None
    stations = [
        station_named(layout, name, f"/picture/stations/{index}").id
        for index, name in enumerate(picture.get("stations", ()))
    ] or list(filter(None, [result["station"] or (route and route.listed["station"])]))
    extent = extent_of(layout, stations, route.stretches if route else ())
    names = short_names(layout.topology)
    plan = plan_of(layout, extent, names)
    name = ", ".join(layout.stations[station].name for station in stations) or result["name"]
    title = say("Track schematic", "Schéma kolejiště") + (f": {name}" if name else "")
    count = len(result["routes"])
    said = (
        summary(route, names, say)
        if route
        else say(f"Routes in the table: {count}.", f"Jízdních cest v tabulce: {count}.")
    )
    natural = plan.corner[0]
    canvas = Canvas(request, "schematic", title, said, max(natural + 2 * _SIDE_PX, 900))
    canvas.width = max(canvas.width, natural + 2 * _SIDE_PX)  # any narrower, and symbols would collide
    plan.move(_SIDE_PX, canvas.bottom + 66, (canvas.width - 2 * _SIDE_PX) / max(natural, 1))
    drawing = _Schematic(canvas, layout, plan, names)
    drawing.ground()
    if route:
        draw_route(canvas, layout, plan, route, names)
    drawing.tracks_and_signals(result["routes"], route.colours if route else {})
    canvas.note(
        say(
            "Not to scale. The order of tracks is guessed from their numbers and connections.",
            "Bez měřítka. Pořadí kolejí je odhadnuto z jejich čísel a napojení.",
        )
    )
    if len(extent.spans) == MOST_TRACKS < len(layout.tracks):
        canvas.note(
            say(
                f"Only {MOST_TRACKS} of {len(layout.tracks)} tracks are drawn. Choose a part with station.",
                f"Zakresleno je jen {MOST_TRACKS} z {len(layout.tracks)} kolejí. Část zvolíte polem station.",
            )
        )
    return canvas


class _Schematic:
    """Symbols take their room first; then labels are placed, the most needed first."""

    def __init__(self, canvas: Canvas, layout: Layout, plan: Plan, names: dict[str, str]) -> None:
        self.canvas, self.layout, self.plan, self.say, self.names = canvas, layout, plan, canvas.say, names
        for drawn in plan.pieces:
            for ends in pairwise(drawn.corners):
                canvas.labels.reserve_line(*ends, half=2)
        self.area = Box(2, canvas.bottom + 22, canvas.width - 2, plan.corner[1] + 46)
        canvas.bottom = self.area.bottom
        self._halts: list[tuple[Station, list[Point]]] = []

    def ground(self) -> None:
        self._kilometres()
        self._stations()
        for platform in self.layout.topology.platforms:
            for track in platform.tracks:
                span = self.layout.tracks[track].span(platform)
                for points in self.plan.paths(track, *span) if span else ():
                    (x1, y), (x2, y2) = max(pairwise(points), key=lambda ends: ends[1][0] - ends[0][0])
                    self.canvas.add(line(x1, y - 6, max(x2, x1 + 6), y2 - 6, **symbols.PLATFORM))
                    self.canvas.key_line(self.say("Platform", "Nástupiště"), **symbols.PLATFORM)

    def tracks_and_signals(self, routes: list[dict[str, Any]], colours: dict[str, str]) -> None:
        canvas, topology, say = self.canvas, self.layout.topology, self.say
        for name, parts in self.plan.tracks.items():
            canvas.add(self._track(name, parts))
        starting = defaultdict(list)
        for route in routes:
            starting[route["start"]].append(route["id"])
        signals = [(one, *place) for one in topology.signals if (place := self._signal_place(one))]
        crossings = [(one.id, one.positions) for one in topology.level_crossings]
        named = [
            *self._points(
                say("Derailer", "Výkolejka"),
                symbols.derailer,
                [(d.name or d.id, [d]) for d in topology.derailers],
            ),
            *self._points(say("Level crossing", "Přejezd"), symbols.crossing, crossings),
        ]
        for detector in topology.detectors:
            if drawn := self.plan.find(detector.track, detector.at_m):
                canvas.add(symbols.detector(*drawn.at(detector.at_m)))
                canvas.key(say("Detector", "Počítací bod, styk"), _on_track(symbols.detector))
        self._numbers()
        for signal, x, y, way in sorted(signals, key=lambda row: (row[0].id not in colours, not row[0].main)):
            canvas.add(self._signal(signal, (x, y), way, colours.get(signal.id), starting[signal.id]))
        for node, point in sorted(self.plan.nodes.items(), key=lambda row: row[0].name in self.layout.ends):
            canvas.add(self._node(node, point))
        canvas.add(*(self._halt(*halt) for halt in self._halts))
        for name, (x, y) in named:
            canvas.add(self._label(name, around(x, y, 12), 9, fill=MUTED))

    def _label(self, words: str, spots: Iterator[Spot] | list[Spot], size: float, **style: Any) -> str:
        return self.canvas.labels.place(shortened(words, NAME_PX, size), spots, self.area, size, **style)

    def _stations(self) -> None:
        layout = self.layout
        spans: dict[str, list[Point]] = defaultdict(list)
        for drawn in self.plan.pieces:
            if owner := layout.tracks[drawn.piece.track].station:
                spans[owner] += drawn.corners
        placed: list[Any] = [
            *(one for one in layout.topology.signals if one.kind == "entry"),
            *layout.topology.stops,
        ]
        for thing in placed:
            if thing.station and (found := self.plan.find(thing.track, thing.at_m)):
                spans[thing.station].append(found.at(thing.at_m))
        for name, points in spans.items():
            station, (xs, ys) = layout.stations[name], zip(*points, strict=True)
            if station.kind == "halt":
                self._halts.append((station, points))
                continue
            middle, top = (min(xs) + max(xs)) / 2, min(ys) - 36
            ground = box(min(xs) - 6, top, max(xs) + 6, max(ys) + 36, fill=BAND, rx=6)
            spots = [Spot(middle + dx, top - dy) for dy in (10, 24, -6) for dx in (0, -40, 40, -90, 90)]
            within = self.area._replace(top=self.area.top - 26)
            label = self.canvas.labels.place(
                shortened(station.name, 240), spots, within, 13, font_weight="bold"
            )
            self.canvas.add(tag("g", ground, label, tip=station.name, data_station=name))

    def _halt(self, halt: Station, stops: list[Point]) -> str:
        """A mark on each of its tracks, and its name on a thread."""
        levels = sorted({y for _, y in stops})
        marks = [(mean(x for x, level in stops if level == y), y) for y in levels]
        self.canvas.key(self.say("Halt", "Zastávka"), _on_track(symbols.halt))
        parts, name = [symbols.halt(*mark) for mark in marks], shortened(halt.name, 200)
        for rise, side in product((-38, 38, -26, 26), ("middle", "start", "end")):
            x, y = marks[0 if rise < 0 else -1]
            if label := self.canvas.labels.place(name, [Spot(x, y + rise, side)], self.area, fill=MUTED):
                parts += [line(x, y, x, y + rise * 0.8, stroke=RULE, stroke_dasharray=DOTTED), label]
                break
        return tag("g", *parts, tip=halt.name, data_station=halt.id)

    def _kilometres(self) -> None:
        """Along the longest straight run, wherever something stands."""
        canvas, y, ticks = self.canvas, self.area.bottom + 4, []
        strip = Box(MARGIN + 22, y, canvas.width, y + 24)
        for drawn in self.plan.longest:
            track, sign = self.layout.tracks[drawn.piece.track], 1 if drawn.piece.forward else -1
            for along_m, x in drawn.knots:
                km = track.km_at(drawn.piece.left_m + sign * along_m)
                words = "" if km is None else f" {self.say.number(km, 3, fixed=True)} "
                if words and (label := canvas.labels.place(words, [Spot(x, y + 13)], strip, 9, fill=MUTED)):
                    ticks += [line(x, y, x, y + 5, stroke=MUTED), label]
        if ticks:
            left, right = self.plan.longest[0].corners[0][0], self.plan.longest[-1].corners[-1][0]
            canvas.add(
                line(left, y, right, y, stroke=RULE), text(MARGIN, y + 13, "km", 10, fill=MUTED), *ticks
            )
            canvas.bottom = y + 22

    def _track(self, name: str, parts: Sequence[Drawn]) -> str:
        track, say = self.layout.tracks[name], self.say
        side = track.kind in _SIDE_TRACKS
        style: dict[str, Any] = {"stroke": INK, "stroke_width": 1 if side else 2.2, "stroke_linecap": "round"}
        meaning = ("Siding or trap", "Manipulační, vlečková, odvratná kolej") if side else ("Track", "Kolej")
        self.canvas.key_line(say(*meaning), **style)
        tip = f"{track.name or name}: {say.number(track.length_m, 0)} m, {say.number(track.speed_kmh)} km/h"
        return tag("g", *(polyline(drawn.corners, **style) for drawn in parts), tip=tip, data_track=name)

    def _numbers(self) -> None:
        """Each number once for a track of a station, on its longest free stretch."""
        best: dict[tuple[bool, str, str], tuple[float, float, float]] = {}
        for drawn in self.plan.pieces:
            track = self.layout.tracks[drawn.piece.track]
            label = number_of(track)
            (_, start), (_, end) = max(pairwise(drawn.knots), key=lambda ends: ends[1][0] - ends[0][0])
            for (x1, y1), (x2, y2) in pairwise(drawn.corners):
                left, right = max(x1, start), min(x2, end)
                if label and y1 == y2 and left < right:
                    key = (track.kind == "line", track.station or track.id, label)
                    best[key] = max(best.get(key, (0.0, 0.0, 0.0)), (right - left, (left + right) / 2, y1))
        for (on_line, _, label), (room, x, y) in best.items():
            label = shortened(label, max(room - 20, 22), 11)
            half = width_of(label, 11) / 2 + 5
            self.canvas.labels.reserve(Box.around(x, y, half, 7))
            self.canvas.add(symbols.track_number(x, y, label, half, on_line=on_line))
            meaning = ("Line track", "Traťová kolej") if on_line else ("Station track", "Staniční kolej")
            self.canvas.key(self.say(*meaning), partial(symbols.track_number, on_line=on_line))

    def _points(
        self,
        meaning: str,
        symbol: Callable[[float, float], str],
        things: Sequence[tuple[str, Sequence[Position]]],
    ) -> Iterator[tuple[str, Point]]:
        for name, positions in things:
            points = [
                drawn.at(one.at_m) for one in positions if (drawn := self.plan.find(one.track, one.at_m))
            ]
            for point in points:
                self.canvas.add(tag("g", symbol(*point), tip=f"{meaning} {name}"))
                self.canvas.labels.reserve(Box.around(*point, 5, 9))
                self.canvas.key(meaning, _on_track(symbol))
            yield from ((name, point) for point in points[:1])

    def _signal_place(self, signal: Signal) -> tuple[float, float, int] | None:
        """To the right of its track, as the driver sees it."""
        if not (drawn := self.plan.find(signal.track, signal.at_m)):
            return None
        way = 1 if (signal.direction == "forward") == drawn.piece.forward else -1
        x, y = drawn.at(signal.at_m)
        self.canvas.labels.reserve(Box.around(x + way * symbols.SIGNAL_PX / 2, y + way * 13, 9, 4.5))
        return x, y + way * 13, way

    def _signal(self, signal: Signal, point: Point, way: int, colour: str | None, routes: list[str]) -> str:
        (x, y), kind = point, signal.kind if signal.kind in symbols.SIGNAL_NAMES else "main"
        self.canvas.key(self.say(*symbols.SIGNAL_NAMES[kind]), lambda x, y: symbols.signal(kind, x - 9, y))
        behind, ahead = ("end", "start")[::way]
        spots = [Spot(x - way * 4, y, behind), Spot(x + way * 9, y + way * 11), Spot(x + way * 22, y, ahead)]
        spots += [
            Spot(x + way * dx, y + way * dy, side)
            for dy in (11, 22)
            for dx, side in ((0, ahead), (18, behind))
        ]
        label = self._label(self.names[signal.id], spots, 10, fill=colour, font_weight=colour and "bold")
        km = self.layout.tracks[signal.track].km_at(signal.at_m)
        return tag(
            "g",
            box(x - way * 2, y - 8, x + way * 20, y + 8, fill=PAPER, fill_opacity=0),  # easier to click
            symbols.signal(kind, x, y, way, colour or INK),
            label,
            tip=signal.id + ("" if km is None else f", km {self.say.number(km, 3, fixed=True)}"),
            data_signal=signal.id,
            data_routes=json.dumps(routes, ensure_ascii=False) if routes else None,
        )

    def _node(self, node: Node, point: Point) -> str:
        layout, (x, y) = self.layout, point
        if not node.way and (junction := layout.switches.get(node.name) or layout.diamonds.get(node.name)):
            self.canvas.key(self.say("Switch or diamond", "Výhybka, křižovatka"), _on_track(symbols.switch))
            label = self._label(self.names[junction.id], around(x, y, 7), 9, fill=MUTED)
            return tag("g", symbols.switch(x, y), label, tip=junction.id, data_switch=junction.id)
        end = None if node.way else layout.ends.get(node.name)
        if not (end or node.way):
            return ""
        way = 1 if any(drawn.piece.right == node for drawn in self.plan.pieces) else -1
        if end and end.kind != "line":
            self.canvas.key(
                self.say("Buffer stop", "Zarážedlo"), partial(_on_track(symbols.buffer_stop), right=0)
            )
            return tag("g", symbols.buffer_stop(x, y, way), tip=end.name or end.id)
        if node.cut:
            self.canvas.note(
                self.say("Ends with the same * are joined.", "Konce se stejnou * na sebe navazují.")
            )
        name = (
            f"*{node.cut}" if node.cut else self._beyond(node.way) if node.way else self._end_name(node.name)
        )
        outward, inward = ("start", "end")[::way]
        spots = [Spot(x + way * 13, y, outward)]
        spots += [Spot(x + way * dx, y + dy, inward) for dy in (-11, 11, -25, 25) for dx in (62, 10)]
        return tag("g", symbols.arrow(x, y, way), self._label(name, spots, 10, font_style="italic"), tip=name)

    def _end_name(self, node: str) -> str:
        end = self.layout.ends[node]
        return end.name or next((name for name in end.towards if not name.isdigit()), end.id)

    def _beyond(self, way: Way) -> str:
        """The next station or end straight on."""
        layout, here = self.layout, self.layout.tracks[way.track].station
        for _ in range(200):
            if not (turns := layout.turns(way)):
                return self._end_name(layout.node_ahead(way))
            way = turns[0].way
            if (station := layout.tracks[way.track].station) and station != here:
                return layout.stations[station].name
        return ""


def _on_track(symbol: Callable[[float, float], str]) -> Callable[..., str]:
    """A legend's sample."""
    return lambda x, y, right=12: line(x - 12, y, x + right, y, stroke=INK, stroke_width=1.5) + symbol(x, y)
