"""A draft as a `zhlavi-topology/1` document."""

from bisect import bisect, insort
from collections import defaultdict
from collections.abc import Iterator

from rail_topology.errors import InputError
from rail_topology.formats.imports.draft import FOULING_M, Draft, Fields, Names, Point, Spot
from rail_topology.formats.imports.mileage import kilometres
from rail_topology.formats.imports.network import Network, Node, Piece
from rail_topology.formats.imports.roles import Anchor, assign_roles
from rail_topology.formats.imports.speeds import plausible, speed_limits

_FARTHEST_CLEARANCE_M = 300.0
_FARTHEST_STOP_M = 1000.0  # from the middle of its station


def assemble(draft: Draft) -> Fields:
    draft.check()
    if not draft.edges:
        raise InputError.at("", f"the {draft.source} file describes no track")
    return _Assembly(draft).document()


class _Assembly:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.lists: dict[str, list[Fields]] = defaultdict(list)
        self.names: dict[str, Names] = defaultdict(lambda: Names(draft))
        # Signals share their ids with the nodes, and choose first because routes are named after them.
        draft.points["signals"] = [
            point._replace(id=self.names["signals"].take(point.id)) for point in draft.points["signals"]
        ]
        self.network = Network(draft, self.names["signals"])
        self.clearances: dict[Piece, list[float]] = defaultdict(list)
        for piece, at_m in filter(None, map(self.network.locate, draft.clearance_points)):
            self.clearances[piece].append(at_m)

    def document(self) -> Fields:
        draft, network = self.draft, self.network
        for point in draft.points["signals"]:
            if found := self._put("signals", point):
                found[0].signals.append(found[1])
        anchors = self._anchors()
        platformed = {
            row[0] for area in draft.platforms for span in area.spans for row in network.spread(span)
        }
        assign_roles(network, anchors, platformed)
        self.lists["speed_limits"] = speed_limits(network)
        self.lists["stations"] = [
            {"id": place.id, "name": place.name, "code": place.code, "kind": place.kind}
            for place in draft.places.values()
        ]
        for piece, ends in kilometres(network):
            piece.fields |= ends
        self.lists["tracks"] = [self._track(piece) for piece in network.pieces]
        for node in network.nodes:
            self._node(node)
        for name in ("derailers", "detectors", "balises"):
            for point in draft.points[name]:
                self._put(name, point._replace(id=self.names[name].take(point.id)))
        self._stops(anchors)
        self._crossings()
        self.lists["gradients"] = [
            {"track": piece.id, "from_m": low, "to_m": high, "gradient_permille": permille}
            for span, permille in draft.gradients
            for piece, low, high in network.spread(span)
        ]
        title = {"format": "zhlavi-topology/1", "name": draft.name, "note": f"Imported from {draft.source}."}
        return title | self.lists

    def _position(self, id: str, spot: Spot, direction: str | None = None) -> tuple[Piece, Fields] | None:
        found = self.network.locate(spot, direction)
        if found is None:
            self.draft.note("dropped, as it lies behind a buffer stop", id)
            return None
        return found[0], {"track": found[0].id, "at_m": found[1]}

    def _put(self, list_name: str, point: Point) -> tuple[Piece, Fields] | None:
        found = self._position(point.id, point.spot, point.fields.get("direction"))
        if found:
            found[1].update(point.fields, id=point.id)
            self.lists[list_name].append(found[1])
        return found

    def _anchors(self) -> list[Anchor]:
        anchors: list[Anchor] = []
        codes = set()
        for place in list(self.draft.places.values()):
            spots = [spot for spot in place.spots if self.draft.on_track(place.id, spot)]
            found = [(place, *row) for row in map(self.network.locate, spots) if row]
            anchors += found
            if not found:
                self.draft.note("dropped, as it lies on no track: station", place.id)
                del self.draft.places[place.id]
            elif place.code and place.code in codes:
                self.draft.note("dropped a code that another station has, at", place.id)
                place.code = None
            else:
                codes.add(place.code)
        return anchors

    def _track(self, piece: Piece) -> Fields:
        start, end = (self.network.node_of[arm].id for arm in piece.arms)
        track = {
            "id": piece.id,
            "from": start,
            "to": end,
            "length_m": piece.length_m,
            "name": piece.edge.name,
        }
        track["preferred_direction"] = piece.edge.preferred_direction
        return track | piece.fields

    def _node(self, node: Node) -> None:
        record = {"id": node.id, "name": node.name} | node.fields
        ids = {arm: self.network.piece_of[arm].id for arm in node.arms}
        if len(node.arms) == 1:
            self.lists["ends"].append(record)
        elif len(node.arms) == 3:
            toe, straight, diverging = node.arms
            record |= {"toe": ids[toe], "straight": ids[straight], "diverging": ids[diverging]}
            record["normal"] = "diverging" if node.links[1].normal else "straight"
            self.lists["switches"].append(record | self._junction_figures(node, "diverging_speed_kmh"))
        elif len(node.arms) == 4:
            pairs = [[ids[arm] for arm in link.arms] for link in node.links]
            record |= {"pairs": pairs[:2], "slips": pairs[2:]}
            self.lists["diamonds"].append(record | self._junction_figures(node, "slip_speed_kmh"))

    def _junction_figures(self, node: Node, speed_field: str) -> Fields:
        figures: Fields = {"inferred": []}
        turning = [link.speed_kmh for link in node.links if not link.straight]
        if turning and all(turning):
            figures[speed_field] = plausible(min(filter(None, turning)))
        elif turning:
            figures["inferred"].append(speed_field)
            self.draft.note("assumed 40 km/h over the diverging way of", node.id)
        marked, signalled = [], []
        for arm in node.arms[len(node.arms) == 3 :]:
            piece = self.network.piece_of[arm]
            here_m, towards = (0.0, "backward") if arm is piece.arms[0] else (piece.length_m, "forward")
            marked += sorted(abs(at_m - here_m) for at_m in self.clearances[piece])[:1]
            signalled += [
                abs(signal["at_m"] - here_m)
                for signal in piece.signals
                if signal["direction"] == towards and signal["kind"] != "distant"
            ]
        marked = [metres for metres in marked if metres <= _FARTHEST_CLEARANCE_M]
        if not marked:
            figures["inferred"].append("fouling_m")
            self.draft.note(
                f"assumed the fouling point at {FOULING_M:g} m, or at a nearer signal, for", node.id
            )
        return figures | {"fouling_m": round(max(marked, default=min([FOULING_M, *signalled])), 6)}

    def _stops(self, anchors: list[Anchor]) -> None:
        """Stated stops come first, then the ends of platforms, then the station's middle."""
        middles: dict[object, list[tuple[float, str]]] = defaultdict(list)
        for place, piece, at_m in anchors:
            insort(middles[piece.edge], (piece.from_m + at_m, place.id))
        served = set()
        for point, source in [*((point, "") for point in self.draft.points["stops"]), *self._derived_stops()]:
            station = self._station_at(point, middles[point.spot.edge])
            key = (station, point.spot.edge, point.fields["direction"])
            if station is None:
                self.draft.note("dropped, as it belongs to no station: stop", point.id)
            elif not source or key not in served:
                served.add(key)
                fields = point.fields | {"station": station, "inferred": ["at_m"] if source else None}
                self._put(
                    "stops", Point(self.names["stops"].take(point.id, ours=bool(source)), point.spot, fields)
                )
                if source:
                    self.draft.note(f"assumed that trains stop with their front at {source}, at", station)
        for area in self.draft.platforms:
            for span in area.spans:
                middle = Point(area.id, Spot(span.edge, (span.from_m + span.to_m) / 2), area.fields)
                fields = area.fields | {"station": self._station_at(middle, middles[span.edge])}
                for piece, low, high in self.network.spread(span):
                    id = self.names["platforms"].take(area.id, ours=True)
                    self.lists["platforms"].append(
                        fields | {"id": id, "track": piece.id, "from_m": low, "to_m": high}
                    )

    def _derived_stops(self) -> Iterator[tuple[Point, str]]:
        ends = [
            (area.id, area.fields.get("station"), span.edge, sorted(span[1:]), "the platform's end")
            for area in self.draft.platforms
            for span in area.spans
        ] + [
            (f"{place.id}.{edge.id}", place.id, edge, [at_m, at_m], "the place given for the station")
            for place in self.draft.places.values()
            for edge, at_m in place.spots
            if place.passengers and edge.kind not in ("handling", "connecting") and 0 <= at_m <= edge.length_m
        ]
        for id, station, edge, (low, high), source in ends:
            for direction, at_m in (("forward", min(high, edge.length_m)), ("backward", max(low, 0.0))):
                fields = {"station": station, "direction": direction}
                yield Point(f"{id}.{direction[0]}", Spot(edge, at_m), fields), source

    def _station_at(self, point: Point, middles: list[tuple[float, str]]) -> str | None:
        if point.fields.get("station") in self.draft.places:
            return point.fields["station"]
        after = bisect(middles, (point.spot.at_m, ""))
        middles = middles[max(after - 1, 0) : after + 1]
        gap_m, nearest = min(((abs(at_m - point.spot.at_m), id) for at_m, id in middles), default=(0, None))
        found = self.network.locate(point.spot)
        return (
            nearest
            if nearest and gap_m <= _FARTHEST_STOP_M
            else found[0].fields["station"]
            if found
            else None
        )

    def _crossings(self) -> None:
        for fields, spots in self.draft.crossings:
            found = [
                self._position(fields["id"], spot)
                for spot in spots
                if self.draft.on_track(fields["id"], spot)
            ]
            if positions := [row[1] for row in found if row]:
                id = self.names["level_crossings"].take(fields["id"])
                self.lists["level_crossings"].append(fields | {"id": id, "positions": positions})
