"""RailJSON, the infrastructure format of OSRD."""

import re
from collections.abc import Iterator
from typing import Any

from rail_topology.errors import InputError, pointer_to
from rail_topology.formats.imports.draft import (
    Arm,
    Draft,
    Edge,
    Junction,
    Limit,
    Link,
    Place,
    Point,
    Span,
    Spot,
)
from rail_topology.formats.imports.roles import track_number
from rail_topology.model import Direction
from rail_topology.records import read_number, read_text

#: For each built-in type, the pairs of ports that a train can run between, and whether straight.
_SWITCH_TYPES: dict[str, list[tuple[str, str, bool | None]]] = {
    "link": [("A", "B", True)],
    "point_switch": [("A", "B1", None), ("A", "B2", None)],
    "crossing": [("A1", "B1", True), ("A2", "B2", True)],
    "single_slip_switch": [("A1", "B1", True), ("A2", "B2", True), ("A1", "B2", False)],
    "double_slip_switch": [("A1", "B1", True), ("A2", "B2", True), ("A1", "B2", False), ("A2", "B1", False)],
}
_DIRECTIONS: dict[str, Direction | None] = {
    "START_TO_STOP": "forward",
    "STOP_TO_START": "backward",
    "BOTH": None,
}
_READ = {
    *("track_sections", "track_section_links", "switches", "track_nodes", "speed_sections", "signals"),
    *("switch_types", "extended_switch_types", "extended_track_node_types"),
    *("buffer_stops", "detectors", "operational_points", "level_crossings", "routes"),
}


class _Record:
    """An object of the file, which knows its place and reports its own faults."""

    def __init__(self, draft: Draft, value: Any, pointer: str) -> None:
        self.draft, self.pointer = draft, pointer
        self.values: dict[str, Any] = value if isinstance(value, dict) else {}

    def fault(self, key: str, detail: str) -> None:
        self.draft.faults.add(pointer_to(self.pointer, key), detail)

    def has(self, key: str) -> bool:
        return self.values.get(key) not in (None, "")

    def part(self, *keys: str) -> "_Record":
        inner = _Record(self.draft, self.values.get(keys[0]), pointer_to(self.pointer, keys[0]))
        return inner.part(*keys[1:]) if keys[1:] else inner

    def each(self, *keys: str) -> Iterator["_Record"]:
        for key in keys:
            items = self.values.get(key) or []
            if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
                self.fault(key, "must be a list of objects")
                continue
            for index, item in enumerate(items):
                yield _Record(self.draft, item, f"{pointer_to(self.pointer, key)}/{index}")

    def _read(self, key: str, read: Any) -> Any:
        value = self.values.get(key)
        try:
            # Early versions refer to an object as {"id": ..., "type": ...}.
            return read(value.get("id") if isinstance(value, dict) else value)
        except InputError as error:
            self.fault(key, error.faults[0].detail if self.has(key) else "is required")
            return None

    def text(self, key: str) -> str:
        return self._read(key, read_text) or ""

    def label(self, key: str) -> str | None:
        return self.text(key) if self.has(key) else None

    def number(self, key: str) -> float:
        return self._read(key, read_number) or 0.0

    def choice(self, key: str, what: str, options: dict[str, Any]) -> Any:
        name = self.text(key) or None
        known = self.draft.faults.refer(pointer_to(self.pointer, key), what, name, options)
        return options[name] if name and known else None

    def spot(self) -> Spot | None:
        edge = self.choice("track", "track section", self.draft.edges)
        return Spot(edge, self.number("position")) if edge else None

    def arm(self) -> Arm | None:
        edge = self.choice("track", "track section", self.draft.edges)
        return self.choice("endpoint", "endpoint", {"BEGIN": edge.start, "END": edge.end}) if edge else None


def read_railjson(document: dict[str, Any]) -> Draft:
    draft = Draft("RailJSON")
    root = _Record(draft, document, "")
    _tracks(draft, root)
    _junctions(draft, root)
    _speeds(draft, root)
    for record in root.each("signals"):
        _signal(draft, record)
    for record in root.each("detectors"):
        draft.add_point("detectors", record.text("id"), record.spot())
    for record in root.each("buffer_stops"):
        if (spot := record.spot()) and draft.on_track(record.text("id"), spot):
            draft.buffer_stops.append(Point(record.text("id"), spot, {}))
    for record in root.each("level_crossings"):
        spots = [spot for part in record.each("parts") if (spot := part.spot())]
        draft.crossings.append(({"id": record.text("id"), "name": record.label("name")}, spots))
    for record in root.each("operational_points"):
        _place(draft, record)
    if routes := len(list(root.each("routes"))):
        draft.note(f"dropped the file's {routes} routes: routes are derived from the signals")
    for key, value in document.items():
        if key not in _READ and isinstance(value, list):
            draft.skip(key[:80], len(value))
    return draft


def _tracks(draft: Draft, root: _Record) -> None:
    records = list(root.each("track_sections"))
    for record in records:
        name = record.part("extensions", "sncf").label("track_name")
        name = None if name == "placeholder_track" else name
        edge = Edge(
            id=record.text("id"), length_m=record.number("length"), name=name, number=track_number(name)
        )
        if edge.length_m < 0:
            record.fault("length", "must not be negative")
        draft.add_edge(edge, f"{record.pointer}/id")
        for slope in record.each("slopes"):
            draft.gradients.append(
                (Span(edge, slope.number("begin"), slope.number("end")), slope.number("gradient"))
            )
    for key in ("curves", "loading_gauge_limits"):
        draft.skip(key, sum(len(list(record.each(key))) for record in records))
    draft.skip("geo", sum(record.has("geo") for record in records))


def _junctions(draft: Draft, root: _Record) -> None:
    types = dict(_SWITCH_TYPES)
    for record in root.each("switch_types", "extended_switch_types", "extended_track_node_types"):
        groups = record.part("groups")
        pairs = {frozenset(ports): ports for way in groups.each(*groups.values) if (ports := _ports(way))}
        types.setdefault(record.text("id"), [(one, other, None) for one, other in pairs.values()])
    taken: dict[Arm, str] = {}
    for record in root.each("switches", "track_nodes"):
        ways = record.choice(
            "track_node_type" if record.has("track_node_type") else "switch_type", "type", types
        )
        _junction(draft, record, record.part("ports"), ways or [], taken)
    for record in root.each("track_section_links"):
        _junction(draft, record, record, [("src", "dst", True)], taken)


def _ports(way: _Record) -> tuple[str, str]:
    return way.text("src"), way.text("dst")


def _junction(
    draft: Draft,
    record: _Record,
    ports: _Record,
    ways: list[tuple[str, str, bool | None]],
    taken: dict[Arm, str],
) -> None:
    id, arms = record.text("id"), {}
    for port in dict.fromkeys(port for way in ways for port in way[:2]):
        if not ports.has(port):
            ports.fault(port, "is required for this type of switch")
        elif arm := ports.part(port).arm():
            if arm in taken:
                ports.fault(port, f'this end of the track is already joined at "{taken[arm]}"')
            arms[port], taken[arm] = arm, id
    links = [
        Link(arms[one], arms[other], straight) for one, other, straight in ways if {one, other} <= set(arms)
    ]
    name = record.part("extensions", "sncf").label("label")
    draft.junctions.append(Junction(links, id, None if name == id else name))


def _speeds(draft: Draft, root: _Record) -> None:
    for record in root.each("speed_sections"):
        if record.values.get("speed_limit_by_tag"):
            draft.note("dropped the speeds for single kinds of train, of", record.text("id"))
        if record.values.get("on_routes"):
            draft.note(
                "dropped, as it holds only on some of the file's routes: speed section", record.text("id")
            )
        elif record.has("speed_limit"):
            for part in record.each("track_ranges"):
                edge = part.choice("track", "track section", draft.edges)
                stated = part.has("applicable_directions")
                direction = part.choice("applicable_directions", "direction", _DIRECTIONS) if stated else None
                if edge:
                    span = Span(edge, part.number("begin"), part.number("end"))
                    draft.limits.append(Limit(span, record.number("speed_limit") * 3.6, direction))


def _signal(draft: Draft, record: _Record) -> None:
    """Nf (non franchissable) marks a signal that may not be passed at Stop: one that an interlocking sets."""
    id, systems = record.text("id"), [logical.part("settings") for logical in record.each("logical_signals")]

    def flagged(key: str) -> list[bool]:
        return [str(settings.values.get(key)).lower() == "true" for settings in systems]

    kind = "main" if any(flagged("Nf")) or not systems else "distant" if all(flagged("distant")) else "block"
    if not systems:
        draft.note("assumed to be a main signal, as it has no signalling system", id)
    direction = record.choice("direction", "direction", {k: v for k, v in _DIRECTIONS.items() if v})
    name = record.part("extensions", "sncf").label("label")
    draft.add_point(
        "signals", id, record.spot(), direction=direction, kind=kind, name=None if name == id else name
    )


def _place(draft: Draft, record: _Record) -> None:
    id, identifier = record.text("id"), record.part("extensions", "identifier")
    name = identifier.label("name") or record.label("name") or id
    czech = re.fullmatch("54([0-9]{5})", identifier.label("uic") or record.label("uic") or "")
    place = draft.places.setdefault(id, Place(id=id, name=name, code=czech[1] if czech else None))
    place.spots += [spot for part in record.each("parts") if (spot := part.spot())]
