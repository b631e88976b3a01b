"""railML 2's tracks, and the connections, switches and crossings that join them."""

from dataclasses import dataclass

from rail_topology.formats.imports import railml as xml
from rail_topology.formats.imports.draft import OVERHANG_M, Arm, Draft, Edge, Junction, Link, Spot
from rail_topology.formats.imports.railml import Element, child, children, identity, tag, text, word
from rail_topology.model import Direction

_MAIN_DIRECTIONS: dict[str | None, Direction] = {"up": "forward", "down": "backward"}


@dataclass(frozen=True, slots=True)
class Track:
    draft: Draft
    element: Element
    edge: Edge
    begin: Element
    end: Element
    origin_m: float  #: the `pos` of its beginning, which need not be 0

    def spot(self, element: Element) -> Spot | None:
        pos, mileage = (xml.number(self.draft, element, name) for name in ("pos", "absPos"))
        if pos is not None:
            return Spot(self.edge, round(pos - self.origin_m, 6))
        begin, end = (xml.number(self.draft, each, "absPos") for each in (self.begin, self.end))
        if mileage is None or begin is None or end is None or begin == end:
            xml.fault(self.draft, element, "has no pos")
            return None
        return Spot(self.edge, round((mileage - begin) / (end - begin) * self.edge.length_m, 6))


def read_track(draft: Draft, element: Element) -> Track | None:
    begin, end = child(element, "trackTopology/trackBegin"), child(element, "trackTopology/trackEnd")
    origin_m, end_m = xml.number(draft, begin, "pos") or 0.0, xml.number(draft, end, "pos")
    if begin is None or end_m is None or end_m < origin_m:
        xml.fault(draft, element, "needs a trackBegin, and a trackEnd whose pos is not below the beginning's")
        return None
    edge = Edge(
        id=identity(element),
        length_m=round(end_m - origin_m, 6),
        name=text(element, "name", "code"),
        kind=xml.TRACK_KINDS.get(text(element, "type") or ""),
        preferred_direction=_MAIN_DIRECTIONS.get(word(element, "mainDir")),
    )
    for each in element.iterfind(".//*[@absPos]"):
        pos = xml.number(draft, each, "pos")
        for mileage in (xml.number(draft, each, name) for name in ("absPos", "absPosIn")):
            if pos is not None and mileage is not None:
                edge.mileage.append((pos - origin_m, mileage))
    draft.add_edge(edge, xml.pointer(element), element.sourceline)
    return Track(draft, element, edge, begin, end, origin_m)


def connect(draft: Draft, tracks: list[Track]) -> None:
    _Connections(draft, tracks).join()


class _Connections:
    def __init__(self, draft: Draft, tracks: list[Track]) -> None:
        self.draft = draft
        self.arms: dict[Element, Arm] = {}  # what lies on the owner's side of each connection
        self.spots: dict[Element, Spot] = {}  # of switches and crossings
        self.partners: dict[Element, Element] = {}
        for track in tracks:
            self._end(track.begin, track.edge.start)
            self._end(track.end, track.edge.end)
            for element in children(track.element, "trackTopology/connections/*"):
                if spot := track.spot(element):
                    self.spots[element] = spot
                    if not -OVERHANG_M <= spot.at_m <= spot.edge.length_m + OVERHANG_M:
                        xml.fault(
                            draft, element, f"lies off its track, which is {spot.edge.length_m:g} m long"
                        )
        self.taken = set(self.arms.values())
        self._pair([*self.arms, *(each for owner in self.spots for each in children(owner, "connection"))])

    def _end(self, element: Element, arm: Arm) -> None:
        for each in children(element):
            if tag(each) == "connection":
                self.arms[each] = arm
            elif tag(each) in ("bufferStop", "openEnd", "macroscopicNode"):
                beyond = text(each, "ocpRef")
                arm.end = {
                    "id": text(each, "id"),
                    "name": text(each, "name"),
                    "towards": [beyond] if beyond else None,
                }
                arm.end["kind"] = "buffer_stop" if tag(each) == "bufferStop" else "line"

    def _pair(self, connections: list[Element]) -> None:
        by_id: dict[str | None, Element] = {}
        for connection in connections:
            if (id := text(connection, "id")) and by_id.setdefault(id, connection) is not connection:
                xml.fault(self.draft, connection, f'repeated connection id "{id}"')
        for connection in connections:
            other = by_id.get(text(connection, "ref"))
            if other is None or other is connection:
                continue
            for one, two in ((connection, other), (other, connection)):
                if self.partners.setdefault(one, two) is not two:
                    xml.fault(self.draft, one, "is connected to two others; a connection joins exactly two")
        for connection in connections:
            if connection not in self.partners:
                name = f"{text(connection, 'id')} to {text(connection, 'ref')}"
                self.draft.note("assumed an open end, as the file lacks the other side of connection", name)

    def join(self) -> None:
        self.draft.check()
        twins = {element: twin for element in self.spots if (twin := self._twin(element)) is not None}
        done = set()
        for element, spot in self.spots.items():
            if element in twins:
                if twins[element] not in done:
                    self._crossing(element, *_cut(spot), *_cut(self.spots[twins[element]]))
                done.add(element)
            elif tag(element) == "crossing":
                self._branched_crossing(element, spot)
            else:
                self._switch(element, spot)
        joined: set[Arm] = set()
        for connection, arm in self.arms.items():
            other = self.arms.get(self.partners.get(connection))
            if other is not None and other is not arm and not (arm in joined and other in joined):
                if arm in joined or other in joined:
                    xml.fault(
                        self.draft, connection, "joins a track end that is already joined; use a switch"
                    )
                joined |= {arm, other}
                self.draft.junctions.append(Junction([Link(arm, other)]))

    def _twin(self, element: Element) -> Element | None:
        """Two tracks that cross may each hold a crossing that refers to the other's."""

        def sole_neighbour(owner: Element) -> Element | None:
            partners = [self.partners.get(each) for each in children(owner, "connection")]
            owners = {None if each is None else each.getparent() for each in partners}
            return owners.pop() if tag(owner) == "crossing" and len(owners) == 1 else None

        twin = sole_neighbour(element)
        return twin if twin is not None and twin is not element and sole_neighbour(twin) is element else None

    def _branch(self, connection: Element) -> Arm:
        """A branch is a track of no length up to its connection, which vanishes once it is joined."""
        edge = Edge(id=f"{identity(connection.getparent())}.branch", length_m=0.0, kind="connecting")
        self.draft.made_up.append(edge)
        self.arms[connection] = edge.end
        return edge.start

    def _outgoing(self, connection: Element) -> bool:
        """Whether the branch leaves the track on the side of rising positions."""
        orientation = word(connection, "orientation")
        if orientation in ("incoming", "outgoing"):
            return orientation == "outgoing"
        owner, partner = connection.getparent(), self.partners.get(connection)
        self.draft.note("assumed the orientation of", identity(owner))
        if tag(owner) == "switch" and word(owner, "dir") in ("up", "down"):
            return word(owner, "dir") == "up"
        return partner is None or tag(partner.getparent()) != "trackEnd"

    def _add(self, element: Element, links: list[Link]) -> None:
        self.draft.junctions.append(Junction(links, identity(element), text(element, "name", "code")))

    def _switch(self, element: Element, spot: Spot) -> None:
        connections = children(element, "connection")
        if not connections:
            self.draft.note("dropped, as it has no branch: switch", identity(element))
            return
        outgoing = [self._outgoing(connection) for connection in connections]
        toe = self._bare_end(spot, outgoing)
        down, up = (toe, toe) if toe else spot.edge.cut(spot.at_m, rank=1 if outgoing[0] else -1)
        bends = xml.number(self.draft, element, "trackContinueRadius")
        links = []
        for connection, leaves in zip(connections, outgoing, strict=True):
            radius, speed_kmh = (xml.number(self.draft, connection, name) for name in ("radius", "maxSpeed"))
            straight = word(connection, "course") == "straight" or bool(bends and radius == 0)
            links.append(Link(down if leaves else up, self._branch(connection), straight, speed_kmh))
            if xml.flag(connection, "passable") is False:
                self.draft.note("kept a branch that the file marks as not passable, at", identity(element))
        through = Link(down, up, not any(link.straight for link in links))
        lies = word(element, "normalPosition")
        for link, connection in zip(links, connections, strict=True):
            link.normal = lies is not None and lies == word(connection, "course")
        through.normal = lies is not None and not any(link.normal for link in links)
        self._add(element, links if toe else [through, *links])

    def _bare_end(self, spot: Spot, outgoing: list[bool]) -> Arm | None:
        """A switch at the very end of a track that goes no further lists all its legs as connections."""
        edge = spot.edge
        arm, gap_m = (edge.end, edge.length_m - spot.at_m) if outgoing[0] else (edge.start, spot.at_m)
        bare = gap_m <= 0 and arm.end is None and arm not in self.taken
        if not bare or len(outgoing) < 2 or len(set(outgoing)) > 1:
            return None
        self.taken.add(arm)
        return arm

    def _branched_crossing(self, element: Element, spot: Spot) -> None:
        connections = sorted(children(element, "connection"), key=self._outgoing)
        if len(connections) == 2:
            self._crossing(element, *_cut(spot), *map(self._branch, connections))
        elif connections:
            xml.fault(
                self.draft, element, f"needs two connections to the crossing track, not {len(connections)}"
            )
        else:
            self.draft.note("dropped, as it names no other track: crossing", identity(element))

    def _crossing(self, element: Element, down: Arm, up: Arm, incoming: Arm, outgoing: Arm) -> None:
        connections = sorted(children(element, "connection"), key=self._outgoing)
        kind = text(element, "type")
        links = [Link(down, up, True), Link(incoming, outgoing, True)]
        for slip, connection in (((incoming, up), connections[0]), ((down, outgoing), connections[-1])):
            passable = xml.flag(connection, "passable")
            if kind == "doubleSwitchCrossing" or (kind == "simpleSwitchCrossing" and passable):
                links.append(Link(*slip, False, xml.number(self.draft, connection, "maxSpeed")))
        if kind == "simpleSwitchCrossing" and len(links) == 2:
            self.draft.note("dropped the slip, as no connection is marked passable, of", identity(element))
        self._add(element, links)


def _cut(spot: Spot) -> tuple[Arm, Arm]:
    return spot.edge.cut(spot.at_m)
