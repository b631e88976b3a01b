"""railML 2.x infrastructure: tracks with their own positions, and switches anywhere along them."""

from collections import defaultdict
from collections.abc import Iterator

from rail_topology.formats.imports import railml as xml
from rail_topology.formats.imports.draft import Area, Draft, Limit, Place, Span, Spot
from rail_topology.formats.imports.railml import Element, child, children, identity, tag, text, word
from rail_topology.formats.imports.railml2_tracks import Track, connect, read_track
from rail_topology.formats.imports.roles import track_number
from rail_topology.model import Direction

_DIRECTIONS: dict[str | None, tuple[Direction, ...]] = {
    "up": ("forward",),
    "down": ("backward",),
    "both": ("forward", "backward"),
}
_MAIN_KINDS = {"home": "entry", "exit": "exit", "intermediate": "route", "blocking": "block"}
_MARKERS = {
    "derailers/derailer": "derailers",
    "trainDetectionElements/trainDetector": "detectors",
    "trainDetectionElements/trackCircuitBorder": "detectors",
    "balises/balise": "balises",
}
_READ = {
    *("speedChanges", "gradientChanges", "levelCrossings", "platformEdges", "signals", "derailers"),
    *("trainDetectionElements", "balises", "stopPosts", "trackBegin", "trackEnd", "connections"),
    *("crossSections", "mileageChanges", "tracks", "operationControlPoints", "infraAttrGroups"),
    *("speedProfiles", "infrastructure", "metadata"),
}


def read_railml2(root: Element) -> Draft:
    draft = Draft("railML 2")
    draft.name = xml.title(root)
    parts = list(xml.descendants(root, "infrastructure"))
    found = (read_track(draft, element) for part in parts for element in children(part, "tracks/track"))
    tracks = [track for track in found if track]
    connect(draft, tracks)
    _places(draft, root, tracks)
    profiles = {identity(each): each for each in xml.descendants(root, "speedProfile", "infraAttributes")}
    for track in tracks:
        _signals(draft, track)
        _markers(draft, track)
        _platforms(draft, track)
        _speeds(draft, track, profiles)
        _gradients(draft, track)
    draft.assume_no_more_than_stated()
    groups = ("trackTopology/*", "trackElements/*", "ocsElements/*")
    containers = [each for track in tracks for path in groups for each in children(track.element, path)]
    containers += [each for part in dict.fromkeys([root, *parts]) for each in children(part)]
    xml.skip_unread(draft, containers, _READ)
    return draft


def _located(track: Track, path: str) -> Iterator[tuple[Element, Spot]]:
    for element in children(track.element, path):
        if spot := track.spot(element):
            if xml.flag(child(element, "states/state"), "disabled") or xml.flag(
                child(element, "state"), "disabled"
            ):
                track.draft.note("kept, though the file marks it as disabled", identity(element))
            yield element, spot


def _places(draft: Draft, root: Element, tracks: list[Track]) -> None:
    for ocp in xml.descendants(root, "ocp"):
        id, operational = identity(ocp), child(ocp, "propOperational")
        purpose = text(operational, "operationalType")
        if purpose not in xml.PLACE_KINDS:
            draft.note("dropped, as it is neither a station nor a halt", id)
            continue
        place = draft.places[id] = Place(id=id, name=text(ocp, "name", "code") or id, code=xml.sr70_code(ocp))
        place.kind = xml.PLACE_KINDS[purpose]
        place.passengers = purpose in (None, "station", "stoppingPoint")
    for track in tracks:
        for section, spot in _located(track, "trackTopology/crossSections/crossSection"):
            if found := draft.places.get(text(section, "ocpRef") or ""):
                found.spots.append(spot)
                number = text(section, "ocpTrackID") or track_number(text(section, "name"))
                track.edge.number = track.edge.number or number
    for ocp in xml.descendants(root, "ocp"):
        if (found := draft.places.get(identity(ocp))) and not found.spots:
            edges = (
                draft.edges.get(text(ref, "ref") or "") for ref in children(ocp, "propEquipment/trackRef")
            )
            found.spots = [Spot(edge, edge.length_m / 2) for edge in edges if edge]


def _signal_kind(signal: Element) -> str | None:
    """None for what governs no movement, such as a speed board."""
    kind, function = word(signal, "type"), word(signal, "function")
    if kind in ("distant", "shunting"):
        return kind
    boards = {tag(part) for part in children(signal)} - {"geoCoord", "additionalName", "signalAspect", "etcs"}
    if kind in ("main", "combined") or (kind is None and (function in _MAIN_KINDS or not boards)):
        return _MAIN_KINDS.get(function or "", "main")
    return None


def _signals(draft: Draft, track: Track) -> None:
    for signal, spot in _located(track, "ocsElements/signals/signal"):
        id, kind, directions = (
            identity(signal),
            _signal_kind(signal),
            _DIRECTIONS.get(word(signal, "dir"), ()),
        )
        if kind is None:
            draft.note("dropped, as it is a board or a repeater: signal", id)
            continue
        if not directions:
            draft.note("dropped, as it has no direction: signal", id)
        fields = {
            "kind": kind,
            "name": text(signal, "name", "code"),
            "station": text(signal, "ocpStationRef"),
        }
        for direction in directions:
            draft.add_point("signals", id, spot, direction=direction, **fields)


def _markers(draft: Draft, track: Track) -> None:
    for path, list_name in _MARKERS.items():
        for marker, spot in _located(track, f"ocsElements/{path}"):
            draft.add_point(list_name, identity(marker), spot, name=text(marker, "name", "code"))
    for post, spot in _located(track, "ocsElements/stopPosts/stopPost"):
        for direction in _DIRECTIONS.get(word(post, "dir"), _DIRECTIONS["both"]):
            draft.add_point("stops", identity(post), spot, direction=direction, station=text(post, "ocpRef"))
    for crossing, spot in _located(track, "trackElements/levelCrossings/levelCrossing"):
        draft.crossings.append(({"id": identity(crossing), "name": text(crossing, "name", "code")}, [spot]))
        draft.note("dropped the protection and geometry of level crossing", identity(crossing))


def _platforms(draft: Draft, track: Track) -> None:
    for platform, (edge, at_m) in _located(track, "trackElements/platformEdges/platformEdge"):
        id, length_m = identity(platform), xml.number(draft, platform, "length")
        if not length_m:
            draft.note("dropped, as it has no length: platform", id)
        elif draft.on_track(id, Spot(edge, at_m)):
            # `pos` is the lower end, but some files give the end met first in the direction `dir`.
            downwards = word(platform, "dir") == "down" and at_m + length_m > edge.length_m
            span = Span(edge, at_m - length_m, at_m) if downwards else Span(edge, at_m, at_m + length_m)
            fields = {"name": text(platform, "name"), "station": text(platform, "ocpRef")}
            draft.platforms.append(Area(id, [span], fields))


def _profile_speed(draft: Draft, profile: Element | None) -> list[float]:
    speeds = children(profile, "speeds/speed") if profile is not None else []
    return [speed for each in speeds if (speed := xml.number(draft, each, "vMax"))]


def _speeds(draft: Draft, track: Track, profiles: dict[str, Element]) -> None:
    """Each speed profile is a chain of its own in each direction; where chains overlap, the lowest wins."""
    edge = track.edge
    shared = (profiles.get(text(ref, "ref") or "") for ref in children(track.element, "infraAttrGroupRefs/*"))
    edge.speed_kmh = min((speed for each in shared for speed in _profile_speed(draft, each)), default=None)
    chains: dict[tuple[Direction, Element], dict[float, list[float]]] = defaultdict(lambda: defaultdict(list))
    for change, spot in _located(track, "trackElements/speedChanges/speedChange"):
        profile = profiles.get(text(change, "profileRef") or "")
        ends = text(change, "vMax") in ("end", "999")  # 999 is how versions before 2.2 say it
        stated = [] if ends else [xml.number(draft, change, "vMax"), *_profile_speed(draft, profile)]
        chain = profile if profile is not None and tag(profile) == "speedProfile" else None
        for direction in _DIRECTIONS.get(word(change, "dir"), _DIRECTIONS["both"]):
            chains[direction, chain][spot.at_m] += [speed for speed in stated if speed is not None]
    for (direction, profile), changes in chains.items():
        tilting = profile is not None and xml.tilts(profile)
        restricts = text(profile, "influence") == "decreasing"
        places = sorted(changes, reverse=direction == "backward")
        last_m = edge.length_m if direction == "forward" else 0.0
        earlier: list[float] = []
        for at_m, until_m in zip(places, [*places[1:], last_m], strict=True):
            # The end of a restriction brings back the speed that held before it.
            earlier = (
                [*earlier[-1:], min(changes[at_m])] if changes[at_m] else [] if restricts else earlier[:-1]
            )
            if earlier:
                continues = at_m == places[-1]
                draft.limits.append(
                    Limit(Span(edge, at_m, until_m), earlier[-1], direction, tilting, continues)
                )


def _gradients(draft: Draft, track: Track) -> None:
    """A slope holds upwards from its place. Some files repeat each for trains that run down."""
    changes = [
        (spot.at_m, slope, word(change, "dir") == "down")
        for change, spot in _located(track, "trackElements/gradientChanges/gradientChange")
        if (slope := xml.number(draft, change, "slope")) is not None
    ]
    down = all(change[2] for change in changes)
    kept = sorted((change for change in changes if change[2] == down), key=lambda row: row[0], reverse=down)
    if down and kept:
        draft.note(
            'assumed that a slope with dir="down" is as a train running down meets it, on', track.edge.id
        )
    for index, (at_m, slope, _) in enumerate(kept, 1):
        until_m = kept[index][0] if index < len(kept) else 0.0 if down else track.edge.length_m
        draft.gradients.append((Span(track.edge, at_m, until_m), -slope if down else slope))
