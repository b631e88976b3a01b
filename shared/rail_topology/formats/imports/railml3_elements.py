"""railML 3's net elements: their lengths, places on them, and the relations that join them."""

import math
from collections import defaultdict
from itertools import pairwise

from rail_topology.formats.imports import railml as xml
from rail_topology.formats.imports.draft import OVERHANG_M, Arm, Draft, Edge, Junction, Link, Span, Spot
from rail_topology.formats.imports.railml import Element, child, children, identity, tag, text, word

_EARTH_RADIUS_M = 6_371_000


def name_of(element: Element) -> str | None:
    """Its Czech name, else its first."""
    names = sorted(children(element, "name"), key=lambda name: text(name, "language") not in ("cs", "cz"))
    return text(names[0], "name") if names else None


def _outside(value: float, one: float, other: float) -> float:
    return max(min(one, other) - value, value - max(one, other), 0.0)


class Elements:
    """The elements of the micro level become the draft's edges; coarser ones stand for their parts."""

    def __init__(self, draft: Draft, root: Element) -> None:
        self.draft = draft
        self.by_id: dict[str, Element] = {}
        for element in xml.descendants(root, "netElement"):
            if self.by_id.setdefault(identity(element), element) is not element:
                xml.fault(draft, element, f'repeated netElement id "{identity(element)}"')
        systems = xml.descendants(root, "linearPositioningSystem", "geometricPositioningSystem")
        self._systems: dict[str | None, Element] = {identity(system): system for system in systems}
        self._marks: dict[str, dict[str | None, list[tuple[float, float]]]] = {}
        track_lengths = self._track_lengths(root)
        for id in self._micro(root):
            element = self.by_id[id]
            self._marks[id] = self._measures(element)
            length_m = xml.number(draft, element, "length") or track_lengths.get(id) or self._extent(element)
            if length_m is None or length_m < 0:
                xml.fault(draft, element, "has no length, and no coordinates that would give one")
            edge = draft.edges[id] = Edge(id=id, length_m=max(round(length_m or 0.0, 6), 0.0))
            marks = max(self._marks[id].values(), key=len, default=[])
            edge.mileage = [(share * edge.length_m, measure) for share, measure in marks]

    def _micro(self, root: Element) -> list[str]:
        levels: dict[bool, set[str | None]] = {True: set(), False: set()}
        for level in xml.descendants(root, "level"):
            micro = word(level, "descriptionLevel") == "micro"
            levels[micro] |= {text(resource, "ref") for resource in children(level, "networkResource")}
        coarse = levels[False] - levels[True] if levels[True] else set()
        if levels[False] and not levels[True]:
            self.draft.note("read a network with no micro level as if its elements were single tracks")
        return [id for id, element in self.by_id.items() if id not in coarse and not self._part_ids(element)]

    def _part_ids(self, element: Element) -> list[str]:
        return [text(part, "ref") or "" for part in xml.descendants(element, "elementPart")]

    def _track_lengths(self, root: Element) -> dict[str | None, float | None]:
        """A track that is exactly one element gives that element's length."""
        lengths = {}
        for track in xml.descendants(root, "track"):
            parts = children(track, "linearLocation/associatedNetElement")
            physical = [
                each for each in children(track, "length") if text(each, "type") in (None, "physical")
            ]
            if len(parts) == 1 and physical and self._whole(parts[0]):
                lengths[text(parts[0], "netElementRef")] = xml.number(self.draft, physical[0], "value")
        return lengths

    def _whole(self, part: Element) -> bool:
        shares = {xml.number(self.draft, part, f"intrinsicCoord{end}") for end in ("Begin", "End")}
        return shares in ({None}, {0.0, 1.0}) and not xml.number(self.draft, part, "posBegin")

    def _measure(self, coordinate: Element) -> float | None:
        measure = xml.number(self.draft, coordinate, "measure")
        units = (text(self._systems.get(text(coordinate, "positioningSystemRef")), "units") or "m").lower()
        factor = 1000 if units.startswith(("km", "kilom")) else 1609.344 if units.startswith("mile") else 1
        return None if measure is None else measure * factor

    def _measures(self, element: Element) -> dict[str | None, list[tuple[float, float]]]:
        """(share of the length, mileage in metres) in each positioning system."""
        marks = defaultdict(list)
        for point in xml.descendants(element, "intrinsicCoordinate"):
            share = xml.number(self.draft, point, "intrinsicCoord")
            for coordinate in children(point, "linearCoordinate"):
                if share is not None and (measure := self._measure(coordinate)) is not None:
                    marks[text(coordinate, "positioningSystemRef")].append((share, measure))
        return {system: sorted(found) for system, found in marks.items()}

    def _extent(self, element: Element) -> float | None:
        id = identity(element)
        for marks in self._marks[id].values():
            if marks[0][0] < marks[-1][0] and marks[0][1] != marks[-1][1]:
                self.draft.note("took the length from the mileage, for", id)
                return abs(marks[-1][1] - marks[0][1]) / (marks[-1][0] - marks[0][0])
        for system in children(element, "associatedPositioningSystem"):
            points = children(system, "intrinsicCoordinate/geometricCoordinate")
            points.sort(key=lambda point: xml.number(self.draft, point.getparent(), "intrinsicCoord") or 0.0)
            if len(points) > 1:
                self.draft.note("took the length from the coordinates, which may be a sketch's, for", id)
                return sum(self._distance(*pair) for pair in pairwise(points))
        return 0.0 if text(element, "length") else None

    def _distance(self, one: Element, other: Element) -> float:
        x1, y1, x2, y2 = (
            xml.number(self.draft, point, axis) or 0.0 for point in (one, other) for axis in "xy"
        )
        system = text(self._systems.get(text(one, "positioningSystemRef")), "crsDefinition") or ""
        if system.endswith("4326") and max(abs(x1), abs(x2)) <= 180 and max(abs(y1), abs(y2)) <= 90:
            east = (x2 - x1) * math.cos(math.radians((y1 + y2) / 2))
            return math.radians(math.hypot(east, y2 - y1)) * _EARTH_RADIUS_M
        return math.hypot(x2 - x1, y2 - y1)

    # Places

    def edges(self, location: Element) -> list[Edge]:
        """The edge that a location refers to, or the edges that make up a coarser element."""
        id = text(location, "netElementRef")
        if not xml.refer(self.draft, location, "netElement", id, self.by_id):
            return []
        ids, seen = [id or ""], {id}
        for each in ids:
            parts = self._part_ids(self.by_id[each]) if each in self.by_id else []
            ids += [part for part in dict.fromkeys(parts) if part not in seen]
            seen.update(parts)
        return [self.draft.edges[each] for each in ids if each in self.draft.edges]

    def _by_mileage(self, edge: Edge, coordinate: Element | None) -> float | None:
        measure = None if coordinate is None else self._measure(coordinate)
        marks = self._marks[edge.id].get(text(coordinate, "positioningSystemRef"), [])
        steps = [(a, b) for a, b in pairwise(marks) if a[0] != b[0] and a[1] != b[1]]
        if measure is None or not steps:
            return None
        # The step that holds the measure, or else the nearest one.
        (a, low), (b, high) = min(steps, key=lambda step: _outside(measure, step[0][1], step[1][1]))
        return round((a + (b - a) * (measure - low) / (high - low)) * edge.length_m, 6)

    def _metres(self, edge: Edge, location: Element, side: str = "") -> float | None:
        if text(location, "netElementRef") == edge.id:
            if (pos := xml.number(self.draft, location, f"pos{side}")) is not None:
                return pos
            if (share := xml.number(self.draft, location, f"intrinsicCoord{side}")) is not None:
                return round(share * edge.length_m, 6)
        return self._by_mileage(edge, child(location, f"linearCoordinate{side}"))

    def spots(self, element: Element) -> list[tuple[Spot, str | None]]:
        """Each with its applicationDirection. On a coarser element, a mileage gives a spot on each track."""
        found = []
        for location in children(element, "spotLocation"):
            for edge in self.edges(location):
                at_m, own = self._metres(edge, location), text(location, "netElementRef") == edge.id
                if at_m is not None and (own or 0 <= at_m <= edge.length_m):
                    found.append((own, Spot(edge, at_m), word(location, "applicationDirection")))
        exact = [row for row in found if row[0]]
        return list(dict.fromkeys(row[1:] for row in exact or found))

    def spans(self, element: Element) -> list[tuple[Span, bool | None]]:
        """Each runs the way of its location, with whether it holds that way (True), against it, or both."""
        found = []
        for location in children(element, "linearLocation") + children(element, "areaLocation"):
            holds = {"normal": True, "reverse": False}.get(word(location, "applicationDirection") or "")
            for part in children(location, "associatedNetElement"):
                for edge in self.edges(part):
                    begin, end = (self._metres(edge, part, side) for side in ("Begin", "End"))
                    stated = begin is not None and end is not None
                    low, high = sorted((begin or 0.0, edge.length_m if end is None else end))
                    if high <= 0 or low >= edge.length_m:
                        continue
                    keeps = xml.flag(part, "keepsOrientation") is not False
                    span = Span(edge, low, high) if keeps else Span(edge, high, low)
                    if not stated and tag(element) != "line" and children(part, "linearCoordinateBegin"):
                        self.draft.note(
                            "assumed to cover its whole element, for want of mileage", identity(element)
                        )
                    found.append((span, holds))
        return found

    def arm_at(self, spot: Spot) -> Arm | None:
        edge, at_m = spot
        gap_m, arm = min((at_m, edge.start), (edge.length_m - at_m, edge.end), key=lambda side: side[0])
        return arm if gap_m <= OVERHANG_M else None


class Relations:
    """Relations that share an element's end, navigable or not, make one junction."""

    def __init__(self, elements: Elements, root: Element) -> None:
        self.draft = elements.draft
        self.links: dict[str | None, Link] = {}
        self._groups: dict[Arm, list[Arm]] = {}
        self._between: dict[frozenset[Arm], Link] = {}
        self._labels: list[tuple[Arm, Element]] = []
        for relation in xml.descendants(root, "netRelation"):
            one, other = (self._arm(elements, relation, side) for side in "AB")
            if one is None or other is None or one is other:
                continue
            self.gather([one, other])
            navigability = word(relation, "navigability")
            if navigability != "none":
                self.links[text(relation, "id")] = self.link(one, other)
            if navigability in ("ab", "ba"):
                self.draft.note("assumed to be passable both ways: netRelation", identity(relation))

    def _arm(self, elements: Elements, relation: Element, side: str) -> Arm | None:
        id = text(child(relation, f"element{side}"), "ref")
        position = xml.number(self.draft, relation, f"positionOn{side}")
        if not xml.refer(self.draft, relation, "netElement", id, elements.by_id):
            return None
        edge = self.draft.edges.get(id or "")
        if edge and position not in (0, 1):
            xml.fault(self.draft, relation, f"positionOn{side} must be 0 or 1")
        return None if edge is None else edge.end if position else edge.start

    def link(self, one: Arm, other: Arm) -> Link:
        return self._between.setdefault(frozenset((one, other)), Link(one, other))

    def gather(self, arms: list[Arm], label: Element | None = None) -> None:
        """Put arms into one junction, which the first `label` given for it names."""
        groups = sorted((self._groups.setdefault(arm, [arm]) for arm in arms), key=len, reverse=True)
        for group in groups[1:]:
            if self._groups[group[0]] is not groups[0]:
                groups[0] += group
                self._groups.update(dict.fromkeys(group, groups[0]))
        if label is not None:
            self._labels.append((arms[0], label))

    def junctions(self) -> list[Junction]:
        found: dict[Arm, Junction] = defaultdict(lambda: Junction([]))
        for link in self._between.values():
            found[self._groups[link.one][0]].links.append(link)
        for arm, label in self._labels:
            junction = found[self._groups[arm][0]]
            if len(junction.links) < 2:
                self.draft.note("dropped, as no tracks part or cross there", identity(label))
            elif junction.id is None:
                junction.id, junction.name = identity(label), name_of(label)
        return list(found.values())
