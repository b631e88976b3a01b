"""One route on the schematic, with its flank protection and the protective distances that concern it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from typing import Any, NamedTuple

from interlocking_rules.pictures import symbols
from interlocking_rules.pictures.extent import Stretch
from interlocking_rules.pictures.plan import Plan
from interlocking_rules.pictures.unfolding import Node
from interlocking_rules.references import References
from rail_topology.errors import InputError
from rail_topology.layout import Layout, Step
from rail_topology.model import Signal
from service_kit.svg.canvas import Canvas
from service_kit.svg.labels import Box
from service_kit.svg.markup import Point, box, polyline, tag
from service_kit.svg.palette import AMBER, BLUE, GREEN, PURPLE, RED
from service_kit.svg.words import Words

_ROUTE: dict[str, Any] = {"stroke": GREEN, "stroke_width": 7, "stroke_linejoin": "round"}
_FLANK: dict[str, Any] = {"stroke": BLUE, "stroke_width": 6, "stroke_dasharray": "2 3"}
_OPEN: dict[str, Any] = {"stroke": PURPLE, "stroke_width": 6, "stroke_dasharray": "10 3 2 3"}
_OVERRUN: dict[str, Any] = {
    "stroke": AMBER,
    "stroke_width": 13,
    "stroke_opacity": 0.4,
    "stroke_linejoin": "round",
}


class Overrun(NamedTuple):
    """A protective distance: past `signal`, a train would reach `switch`, where a route is fast."""

    signal: Signal
    switch: str
    path: list[Stretch]
    excluded: list[str]  # the other routes
    time_to_stop_s: float


class ShownRoute(NamedTuple):
    listed: dict[str, Any]
    overruns: list[Overrun]

    @property
    def stretches(self) -> list[Stretch]:
        paths = [self.listed["path"], *(flank["path"] for flank in self.listed["flank"])]
        found = [stretch for path in paths for stretch in _stretches(path)]
        return found + [stretch for overrun in self.overruns for stretch in overrun.path]

    @property
    def colours(self) -> dict[str, str]:
        """Of the signals that take part."""
        colours = {flank["element"]: BLUE for flank in self.listed["flank"]}
        return colours | {self.listed["start"]: GREEN, self.listed["end"]: RED}


def shown_route(layout: Layout, result: dict[str, Any], name: str) -> ShownRoute:
    listed = next((route for route in result["routes"] if route["id"] == name), None)
    if listed is None:
        references = References(layout)
        references.route("/picture/route", name)
        references.check()
        raise InputError.at("/picture/route", f'"{name}" is not among the routes of this table')
    found: dict[tuple[str, str], list[dict[str, Any]]] = defaultdict(list)
    for one in result["exclusions"]:
        if one["rule"] == "protective_distance" and name in one["routes"]:
            threat = layout.routes.get(one["routes"][0])
            if threat and isinstance(threat.end, Signal):
                for switch in one["elements"]:
                    found[threat.end.id, switch].append(one)
    overruns = [
        Overrun(
            layout.signals[signal],
            switch,
            _path_to(layout, layout.signals[signal], switch),
            list(dict.fromkeys(other for one in rows for other in one["routes"] if other != name)),
            max(one["time_to_stop_s"] for one in rows),
        )
        for (signal, switch), rows in found.items()
    ]
    return ShownRoute(listed, overruns)


def summary(route: ShownRoute, names: dict[str, str], say: Words) -> str:
    one = route.listed
    speed = (
        f"{say.number(one['speed_kmh'])} km/h" if one["speed_kmh"] else say("line speed", "traťová rychlost")
    )
    said = f"{say('Route', 'Cesta')} {one['id']}: {say.number(one['length_m'], 0)} m, {speed}."
    for key, heading in (
        ("switches", say("Switches", "Výhybky")),
        ("other_switches", say("Also locks", "Dále uzavírá")),
    ):
        lying = (
            f"{names.get(name, name)} {say(leg, 'přímo' if leg == 'straight' else 'odbočkou')}"
            for name, leg in one[key].items()
        )
        said += f" {heading}: {', '.join(lying)}." if one[key] else ""
    return said


def draw_route(canvas: Canvas, layout: Layout, plan: Plan, route: ShownRoute, names: dict[str, str]) -> None:
    """Under the tracks, which are drawn next."""
    say, one = canvas.say, route.listed
    canvas.key_line(say("Route", "Jízdní cesta"), **_ROUTE)
    parts = [_overrun(canvas, plan, overrun, names) for overrun in route.overruns]
    for flank in one["open_flanks"]:
        canvas.key_line(say("Flank with no protection", "Bok bez ochrany"), **_OPEN)
        parts.append(
            tag("g", *_lines(plan, _stretches(flank["path"]), _OPEN), data_open_flank=flank["switch"])
        )
    for flank in one["flank"]:
        direct = flank["protection"] == "direct"
        meaning = say("Flank protection", "Boční ochrana")
        canvas.key_line(meaning, **_FLANK)
        shapes = list(_lines(plan, _stretches(flank["path"]), _FLANK))
        if direct and (point := _place_of(layout, plan, flank)):
            canvas.key(say("Protects directly", "Přímá boční ochrana"), _guard)
            canvas.labels.reserve(Box.around(*point, 8, 8))
            shapes.append(_guard(*point))
        tip = f"{meaning}: {flank['element']} → {flank['switch']}"
        parts.append(tag("g", *shapes, tip=tip, data_flank=flank["element"]))
    parts += _lines(plan, _stretches(one["path"]), _ROUTE)
    if end := next(
        (piece for piece in reversed(one["path"]) if plan.find(piece["track"], piece["to_m"])), None
    ):
        drawn = plan.find(end["track"], end["to_m"])
        assert drawn
        way = 1 if (end["direction"] == "forward") == drawn.piece.forward else -1
        x, y = drawn.at(end["to_m"])
        parts.append(symbols.arrow(x - way * 12, y, way, GREEN, 8))
    canvas.add(tag("g", *parts, tip=one["id"], data_route=one["id"]))


def _overrun(canvas: Canvas, plan: Plan, overrun: Overrun, names: dict[str, str]) -> str:
    say, signal, switch = canvas.say, names[overrun.signal.id], names[overrun.switch]
    canvas.key_line(say("Protective distance", "Ochranná vzdálenost"), **_OVERRUN)
    metres = say.number(sum(abs(to_m - from_m) for _, from_m, to_m in overrun.path), 0)
    routes = ", ".join(overrun.excluded[:8]) + "…" * (len(overrun.excluded) > 8)
    timer = say.seconds(overrun.time_to_stop_s)
    said = say(
        f"Protective distance: {metres} m past {signal} is switch {switch}, taken at over 120 km/h. "
        f"It excludes {routes}; the time to stop is {timer}.",
        f"Ochranná vzdálenost: {metres} m za {signal} je výhybka {switch} pojížděná rychlostí nad 120 km/h. "
        f"Vylučuje {routes}; doba na zastavení je {timer}.",
    )
    canvas.note(said)
    return tag(
        "g", *_lines(plan, overrun.path, _OVERRUN), tip=said, data_protective_distance=overrun.signal.id
    )


def _guard(x: float, y: float) -> str:
    return box(x - 7, y - 7, x + 7, y + 7, fill="none", stroke=BLUE, stroke_width=2.5)


def _place_of(layout: Layout, plan: Plan, flank: dict[str, Any]) -> Point | None:
    if flank["kind"] == "switch":
        return plan.nodes.get(Node(flank["element"]))
    derailer = next(one for one in layout.topology.derailers if one.id == flank["element"])
    drawn = plan.find(derailer.track, derailer.at_m)
    return drawn.at(derailer.at_m) if drawn else None


def _stretches(path: Iterable[dict[str, Any]]) -> list[Stretch]:
    return [(piece["track"], piece["from_m"], piece["to_m"]) for piece in path]


def _lines(plan: Plan, stretches: Iterable[Stretch], style: dict[str, Any]) -> Iterator[str]:
    return (polyline(points, **style) for stretch in stretches for points in plan.paths(*stretch))


def _path_to(layout: Layout, signal: Signal, node: str) -> list[Stretch]:
    """The shortest way on from a signal to a node."""
    way, along_m = layout.place(signal, signal.direction)
    waiting = [(layout.length(way) - along_m, [Step(way, along_m, layout.length(way))])]
    seen = {way}
    while waiting:
        run_m, steps = heappop(waiting)
        if layout.node_ahead(steps[-1].way) == node:
            return [(s.way.track, layout.along(s.way, s.from_m), layout.along(s.way, s.to_m)) for s in steps]
        for turn in layout.turns(steps[-1].way):
            if turn.way not in seen:
                seen.add(turn.way)
                length_m = layout.length(turn.way)
                heappush(waiting, (run_m + length_m, [*steps, Step(turn.way, 0.0, length_m)]))
    return []
