"""railML 3.x: functional infrastructure placed on net elements, and what the interlocking part adds."""

from collections.abc import Iterator

from rail_topology.formats.imports import railml as xml
from rail_topology.formats.imports.draft import Area, Arm, Draft, Limit, Link, Place, Point, Spot
from rail_topology.formats.imports.railml import Element, child, children, identity, tag, text, word
from rail_topology.formats.imports.railml3_elements import Elements, Relations, name_of
from rail_topology.model import Direction

_DIRECTIONS: dict[str | None, Direction] = {"normal": "forward", "reverse": "backward"}
_SIGNAL_KINDS: dict[str | None, str | None] = {
    **{kind: kind for kind in ("entry", "exit", "block", "distant", "shunting")},
    "intermediate": "route",
    "blockInterface": "block",
    "repeater": None,
    "barrage": "shunting",
}
_BARRIERS = {"none": "none", "singleHalfBarrier": "half", "doubleHalfBarrier": "half"}
_READ = {
    *("bufferStops", "borders", "crossings", "derailersIS", "levelCrossingsIS", "lines", "operationalPoints"),
    *("platforms", "platformEdges", "signalsIS", "speeds", "switchesIS", "tracks", "trainDetectionElements"),
    *("balises", "baliseGroups", "stoppingPlaces", "gradientCurves", "signalsIL", "switchesIL", "routes"),
    *(
        "metadata",
        "common",
        "infrastructure",
        "interlocking",
        "topology",
        "geometry",
        "functionalInfrastructure",
    ),
}


def read_railml3(root: Element) -> Draft:
    return _Reader(root).read()


class _Reader:
    def __init__(self, root: Element) -> None:
        self.root, self.draft = root, Draft("railML 3")
        self.elements = Elements(self.draft, root)
        self.controls = {
            text(child(control, "refersTo"), "ref"): control
            for control in xml.descendants(root, "signalIL", "switchIL")
        }
        self.owners: dict[str | None, str] = {}

    def read(self) -> Draft:
        draft, root = self.draft, self.root
        draft.name = xml.title(root)
        self._junctions()
        self._tracks()
        self._ends()
        self._places()
        self._signals()
        self._markers()
        self._platforms()
        self._speeds()
        self._gradients()
        draft.assume_no_more_than_stated()
        if routes := sum(len(children(each)) for each in xml.descendants(root, "routes")):
            draft.note(f"dropped the file's {routes} routes: routes are derived from the signals")
        parents = (
            "infrastructure",
            "functionalInfrastructure",
            "geometry",
            "assetsForIL",
            "assetsForInterlocking",
        )
        holders = dict.fromkeys([root, *xml.descendants(root, *parents)])
        xml.skip_unread(draft, (each for holder in holders for each in children(holder)), _READ)
        return draft

    def _all(self, *names: str) -> Iterator[Element]:
        for part in xml.descendants(self.root, "functionalInfrastructure", "geometry"):
            yield from (each for name in names for each in children(part, f"*/{name}"))

    def _spots(self, element: Element) -> list[tuple[Spot, str | None]]:
        spots = self.elements.spots(element)
        if not spots:
            self.draft.note("dropped, as it has no place on a track", identity(element))
        return spots

    def _junctions(self) -> None:
        relations = Relations(self.elements, self.root)
        # A slip may be described both whole and as its two halves; the whole names it.
        for element in sorted(
            self._all("switchIS", "crossing"), key=lambda e: text(e, "type") == "switchCrossingPart"
        ):
            branches = [
                (branch, relations.links[ref])
                for branch in children(element)
                if (ref := text(branch, "netRelationRef")) and ref in relations.links
            ]
            arms = [arm for _, link in branches for arm in link.arms] or self._arms_at(element, relations)
            if arms:
                relations.gather(arms, element)
                self._legs(element, branches)
            else:
                self.draft.note("dropped, as no tracks part or cross there", identity(element))
        self.draft.junctions = relations.junctions()

    def _arms_at(self, element: Element, relations: Relations) -> list[Arm]:
        """A plain crossing may lie in the middle of two elements, which no relation then joins."""
        spots = [spot for spot, _ in self.elements.spots(element)]
        arms = []
        for spot in spots:
            if arm := self.elements.arm_at(spot):
                arms.append(arm)
            elif tag(element) == "crossing" and len(spots) == 2:
                arms += relations.link(*spot.edge.cut(spot.at_m)).arms
        return arms

    def _legs(self, element: Element, branches: list[tuple[Element, Link]]) -> None:
        control = self.controls.get(text(element, "id"))
        radii, speeds = {}, {}
        for branch, link in branches:
            stated = (xml.number(self.draft, branch, name) for name in ("branchingSpeed", "joiningSpeed"))
            link.speed_kmh = link.speed_kmh or min(filter(None, stated), default=None)
            link.normal = tag(branch) == f"{text(control, 'preferredPosition')}Branch"
            radius = xml.number(self.draft, branch, "radius")
            if radius is not None:
                radii[tag(branch)] = abs(radius) or float("inf")
            if link.speed_kmh:
                speeds[tag(branch)] = link.speed_kmh
        opposite = {"left": "right", "right": "left"}.get(word(element, "branchCourse") or "")
        course = word(element, "continueCourse") or opposite
        names = {tag(branch) for branch, _ in branches}
        gentlest = [
            max(each, key=each.__getitem__) for each in (speeds, radii) if len(set(each.values())) > 1
        ]
        straight = next(
            (name for name in ("straightBranch", *gentlest, f"{course}Branch") if name in names), None
        )
        for branch, link in branches:
            if link.straight is None and straight:
                link.straight = tag(branch) == straight
        if control is not None and children(control, "relatedMovableElement"):
            self.draft.note("dropped its coupling with another switch or a derailer", identity(element))

    def _tracks(self) -> None:
        for track in self._all("track"):
            for (edge, begin, end), _ in self.elements.spans(track):
                edge.name, edge.kind = name_of(track), xml.TRACK_KINDS.get(text(track, "type") or "")
                if direction := _DIRECTIONS.get(word(track, "mainDirection")):
                    edge.preferred_direction = _oriented(direction == "forward", begin < end)
        for line in self._all("line"):
            speed_kmh = xml.number(self.draft, child(line, "linePerformance"), "maxSpeed")
            for (edge, *_), _ in self.elements.spans(line):
                if speed_kmh and edge.kind != "handling":
                    edge.speed_kmh = min(speed_kmh, edge.speed_kmh or speed_kmh)

    def _ends(self) -> None:
        for stop in self._all("bufferStop"):
            for spot, _ in self._spots(stop)[:1]:
                if self.draft.on_track(identity(stop), spot):
                    self.draft.buffer_stops.append(Point(identity(stop), spot, {"name": name_of(stop)}))
        joined = {arm for junction in self.draft.junctions for link in junction.links for arm in link.arms}
        for border in self._all("border"):
            arms = [self.elements.arm_at(spot) for spot, _ in self.elements.spots(border)]
            if arms and arms[0] and arms[0] not in joined:
                arms[0].end = {"id": identity(border), "name": name_of(border), "kind": "line"}
            else:
                self.draft.note("dropped, as it is not at the end of the network: border", identity(border))

    def _places(self) -> None:
        for point in self._all("operationalPoint"):
            id = identity(point)
            purposes = [text(each, "operationalType") for each in children(point, "opOperations/opOperation")]
            known = [purpose for purpose in purposes or [None] if purpose in xml.PLACE_KINDS]
            if not known:
                self.draft.note("dropped, as it is neither a station nor a halt", id)
                continue
            place = self.draft.places[id] = Place(id=id, name=name_of(point) or id, code=xml.sr70_code(point))
            place.kind = xml.PLACE_KINDS[known[0]]
            place.passengers = known[0] in (None, "station", "stoppingPoint")
            place.spots = [spot for spot, _ in self.elements.spots(point)] or self._middles(point)
            self.owners |= {text(owned, "ref"): id for owned in children(point, "opEquipment/*")}

    def _middles(self, point: Element) -> list[Spot]:
        """For a station given only as an area or as a coarser element: the middle of its longer tracks."""
        spans = [(edge, begin, end) for (edge, begin, end), _ in self.elements.spans(point)]
        spans = spans or [
            (edge, 0.0, edge.length_m)
            for location in children(point, "spotLocation")
            for edge in self.elements.edges(location)
        ]
        longest_m = max((abs(end - begin) for _, begin, end in spans), default=0.0)
        return [
            Spot(edge, (begin + end) / 2) for edge, begin, end in spans if abs(end - begin) >= longest_m / 2
        ]

    def _signal_kind(self, signal: Element, interlocked: bool) -> str | None:
        """None for a board. Where a file has an interlocking part, a signal outside it bounds no route."""
        control, movement = self.controls.get(text(signal, "id")), child(signal, "isTrainMovementSignal")
        stated = text(movement, "type")
        if control is not None:
            function = text(control, "function") or text(child(control, "hasFunction"), "function")
            return _SIGNAL_KINDS.get(function, _SIGNAL_KINDS.get(stated, "main"))
        purposes = {name for name in map(tag, children(signal)) if name.startswith("is")} - {"isValid"}
        if purposes and not purposes & {"isTrainMovementSignal", "isEtcsSignal"}:
            return None
        return _SIGNAL_KINDS.get(stated, "minor" if interlocked and stated is None else "main")

    def _signals(self) -> None:
        interlocked = any(tag(control) == "signalIL" for control in self.controls.values())
        for signal in self._all("signalIS"):
            id, kind = identity(signal), self._signal_kind(signal, interlocked)
            if kind is None:
                self.draft.note("dropped, as it is a board or a repeater: signal", id)
                continue
            fields = {"kind": kind, "name": name_of(signal), "station": self.owners.get(id)}
            for spot, applies in self._spots(signal)[:1]:
                if applies is None:
                    self.draft.note("assumed to govern both directions, as it names none: signal", id)
                for direction in _directions(applies):
                    self.draft.add_point("signals", id, spot, direction=direction, **fields)

    def _markers(self) -> None:
        draft = self.draft
        lists = {"derailerIS": "derailers", "trainDetectionElement": "detectors", "balise": "balises"}
        for marker in self._all(*lists):
            for spot, _ in self._spots(marker)[:1]:
                if text(marker, "type") in ("clearancePoint", "virtualClearancePoint"):
                    draft.clearance_points.append(spot)
                else:
                    draft.add_point(lists[tag(marker)], identity(marker), spot, name=name_of(marker))
        grouped = {text(balise, "belongsToBaliseGroup") for balise in self._all("balise")}
        for group in self._all("baliseGroup"):
            for spot, _ in self._spots(group)[:1] if text(group, "id") not in grouped else ():
                draft.add_point("balises", identity(group), spot, name=name_of(group))
        for stop in self._all("stoppingPlace"):
            for spot, applies in self._spots(stop)[:1]:
                for direction in _directions(applies):
                    station = self.owners.get(identity(stop))
                    draft.add_point("stops", identity(stop), spot, direction=direction, station=station)
        for crossing in self._all("levelCrossingIS"):
            barriers = text(child(crossing, "protection"), "barriers") or ""
            fields = {"id": identity(crossing), "name": name_of(crossing)}
            fields["barriers"] = "full" if "full" in barriers.lower() else _BARRIERS.get(barriers)
            exit_booms = {"exit_booms": True} if barriers == "doubleHalfBarrier" else {}
            draft.crossings.append((fields | exit_booms, [spot for spot, _ in self._spots(crossing)]))

    def _platforms(self) -> None:
        platforms = list(self._all("platform", "platformEdge"))
        for platform in platforms:
            if station := self.owners.get(identity(platform)):
                self.owners |= {text(edge, "ref"): station for edge in children(platform, "ownsPlatformEdge")}
        parents = {text(each, "belongsToPlatform", "belongsToParent") for each in platforms}
        for platform in platforms:
            id = identity(platform)
            if id in parents or children(platform, "ownsPlatformEdge"):
                continue
            station = self.owners.get(id) or self.owners.get(
                text(platform, "belongsToPlatform", "belongsToParent")
            )
            if spans := [span for span, _ in self.elements.spans(platform)]:
                self.draft.platforms.append(Area(id, spans, {"name": name_of(platform), "station": station}))
            else:
                self.draft.note("dropped, as it has no length: platform", id)

    def _speeds(self) -> None:
        tilting = {identity(each) for each in xml.descendants(self.root, "speedProfile") if xml.tilts(each)}
        for section in self._all("speedSection"):
            speed_kmh, spans = xml.number(self.draft, section, "maxSpeed"), self.elements.spans(section)
            if speed_kmh is None or not spans:
                self.draft.note("dropped, as it has no speed or no extent: speed section", identity(section))
                continue
            if xml.flag(section, "isTemporary"):
                self.draft.note("kept as if permanent: temporary speed section", identity(section))
            profiles = {text(ref, "ref") for ref in children(section, "validForSpeedProfile")}
            for span, holds in spans:
                direction = None if holds is None else _oriented(holds, span.from_m < span.to_m)
                self.draft.limits.append(
                    Limit(span, speed_kmh, direction, bool(profiles) and profiles <= tilting)
                )

    def _gradients(self) -> None:
        for curve in self._all("gradientCurve"):
            permille, spans = xml.number(self.draft, curve, "gradient"), self.elements.spans(curve)
            if permille is None or not spans:
                self.draft.note("dropped, as it has no constant gradient or no extent", identity(curve))
                continue
            for span, holds in spans:
                rises = _oriented(holds is not False, span.from_m < span.to_m) == "forward"
                self.draft.gradients.append((span, permille if rises else -permille))


def _oriented(with_location: bool, location_runs_forward: bool) -> Direction:
    return "forward" if with_location == location_runs_forward else "backward"


def _directions(applies: str | None) -> list[Direction]:
    return [_DIRECTIONS[applies]] if applies in _DIRECTIONS else ["forward", "backward"]
