"""What makes a topology whole: every fault at once, and positions resolved to metres.

The checks also run on a salvaged topology, in which any faulty value is None. They pass over such
values, so that one mistake is reported once.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any

from rail_topology.activities import faults_of
from rail_topology.errors import Fault, unknown
from rail_topology.model import Diamond, Position, Range, Topology, Track

POSITION_LISTS = ("signals", "stops", "derailers", "detectors", "balises")
RANGE_LISTS = ("platforms", "speed_limits", "gradients")
_NODE_LISTS = ("switches", "diamonds", "ends")
_OWN_NAMESPACES = (
    "stations",
    "tracks",
    "level_crossings",
    "shunting_areas",
    *POSITION_LISTS[1:],
    *RANGE_LISTS,
)
_LISTS_WITH_STATION = ("tracks", "switches", "diamonds", "signals", "stops", "platforms", "level_crossings")
_ROUNDING_M = 0.001
_AGREEMENT_M = 1.0
_SIGNALS_TO_SEARCH = 500
_set = object.__setattr__


class Faults(list[Fault]):
    """The faults so far. Looking for the nearest name is slow, so a ruined file gets only some hints."""

    comparisons_left = 50_000

    def add(self, pointer: str, detail: str) -> None:
        self.append(Fault(pointer, detail))

    def refer(self, pointer: str, what: str, name: str | None, known: Collection[str]) -> bool:
        """Whether `name` is one of `known`; a fault if it is given and is not."""
        if name is None or name in known:
            return name is not None
        self.add(pointer, unknown(what, name, known if self.comparisons_left > 0 else ()))
        self.comparisons_left -= len(known)
        return False


def resolve(topology: Topology) -> list[Fault]:
    """Set lengths, put positions in metres, and give all that is wrong.

    The topology must be freshly read and not yet shared: it is completed in place, since copying a
    country's records would double the time to load it.
    """
    faults = Faults()
    for at, track in _each(topology, "tracks"):
        _set(track, "length_m", _length(track, at, faults))
    if topology.tracks == ():
        faults.add("/tracks", "a topology needs at least one track")
    tracks = {track.id: track for track in reversed(topology.tracks) if track.id is not None}
    for name in POSITION_LISTS:
        for at, item in _each(topology, name):
            _place(item, at, tracks, faults)
    for name in RANGE_LISTS:
        for at, item in _each(topology, name):
            _spread(item, at, tracks, faults)
    for at, crossing in _each(topology, "level_crossings"):
        if crossing.positions == ():
            faults.add(f"{at}/positions", "a level crossing needs a position on at least one track")
        for n, item in enumerate(crossing.positions or ()):
            _place(item, f"{at}/positions/{n}", tracks, faults)
    _check_ids(topology, faults)
    _check_stations(topology, faults)
    _check_references(topology, tracks, faults)
    if tracks:
        _check_nodes(topology, tracks, faults)
    return faults


def route_faults(topology: Topology) -> list[Fault]:
    """Overrides and waivers that name no route. The topology must be valid in all else."""
    if not topology.route_overrides and not topology.waivers:
        return []
    from rail_topology.layout import Layout

    layout, faults = Layout.of(topology), Faults()
    named = [(f"{at}/route", override.route) for at, override in _each(topology, "route_overrides")]
    for at, waiver in _each(topology, "waivers"):
        named += [(f"{at}/routes/{n}", route) for n, route in enumerate(waiver.routes)]
        if waiver.routes[0] == waiver.routes[1]:
            faults.add(f"{at}/routes", "a waiver names two different routes")
    for pointer, name in named:
        route = layout.routes.get(name)
        if route is None:
            starts = (layout.signals.get(name[:n]) for n, char in enumerate(name) if char == "-")
            near = [route for signal in starts if signal for route in layout.routes.starting_at(signal)]
            if not near and len(layout.signals) <= _SIGNALS_TO_SEARCH:
                near = layout.routes.all
            faults.refer(pointer, "route", name, [route.id for route in near])
        elif route.vco and pointer.startswith("/route_overrides"):
            base = name.removesuffix("/O")
            faults.add(
                pointer, f'a VCO route takes its figures from the override of "{base}"; name that route'
            )
    return faults


def overhangs(topology: Topology) -> list[str]:
    """Warnings about ranges that reach less far than they say: what lies off their tracks has no effect."""
    tracks, found = {track.id: track for track in topology.tracks}, []
    for name in RANGE_LISTS:
        for at, item in _each(topology, name):
            own = [tracks[id] for id in item.tracks]
            if missed := [track.id for track in own if not track.span(item)]:
                found.append(f"{at}: the range covers no part of {', '.join(missed[:10])}")
            kms = [km for track in own for km in (track.from_km, track.to_km) if km is not None]
            longest_m = max(track.length_m for track in own)
            if any(
                km is not None and not min(kms) <= km <= max(kms) for km in (item.from_km, item.to_km)
            ) or (max(item.from_m or 0, item.to_m or 0) > longest_m + _ROUNDING_M):
                found.append(f"{at}: the range runs past its tracks, and holds only on them")
    return found


def _each(topology: Topology, name: str) -> Iterator[tuple[str, Any]]:
    return ((f"/{name}/{index}", item) for index, item in enumerate(getattr(topology, name) or ()))


def _ids(topology: Topology, name: str) -> set[str]:
    return {item.id for item in getattr(topology, name) or () if item.id is not None}


def _length(track: Track, at: str, faults: Faults) -> float:
    """Negative where it cannot be had."""
    length_m, field = track.length_m, "length_m"
    if (track.from_km is None) != (track.to_km is None):
        faults.add(f"{at}/{'to_km' if track.to_km is None else 'from_km'}", "give both from_km and to_km")
        return -1.0
    if length_m is None:
        return -1.0
    if length_m < 0:
        if track.from_km is None or track.to_km is None:
            faults.add(f"{at}/length_m", "give length_m, or from_km and to_km")
            return -1.0
        length_m, field = round(abs(track.to_km - track.from_km) * 1000, 6), "to_km"
    if _ROUNDING_M <= length_m <= 1e7:
        return length_m
    cause = "has zero length" if length_m < 1 else "is over 10,000 km long; are these metres?"
    faults.add(f"{at}/{field}", f'track "{track.id}" {cause}')
    return -1.0


def _extent(track: Track, in_km: bool) -> str:
    runs = (
        f"runs from km {track.from_km} to km {track.to_km}" if in_km else f"is {track.length_m:.10g} m long"
    )
    return f'track "{track.id}", which {runs}'


def _place(item: Position, at: str, tracks: dict[str, Track], faults: Faults) -> None:
    track, km, stated_m = tracks.get(item.track), item.km, item.at_m
    if track is None:
        faults.refer(f"{at}/track", "track", item.track, tracks)
    if km is None and stated_m is not None and stated_m < 0:
        faults.add(f"{at}/km", "give km or at_m")
        return
    if track is None or track.length_m < 0 or stated_m is None:
        return
    at_m = stated_m if km is None else track.metres_at(km)
    if at_m is None:
        faults.add(f"{at}/km", f'track "{track.id}" has no kilometres; give at_m')
    elif not -_ROUNDING_M <= at_m <= track.length_m + _ROUNDING_M:
        field, place = ("at_m", f"{at_m:.10g} m") if km is None else ("km", f"km {km}")
        faults.add(f"{at}/{field}", f"{place} is off {_extent(track, km is not None)}")
    elif stated_m >= 0 and abs(stated_m - at_m) > _AGREEMENT_M:
        faults.add(f"{at}/at_m", f"disagrees with km {km}, which is at {at_m:.10g} m; give one of them")
    elif km is not None or at_m > track.length_m:
        _set(item, "km", None)
        _set(item, "at_m", min(stated_m if stated_m >= 0 else max(at_m, 0.0), track.length_m))


def _spread(item: Range, at: str, tracks: dict[str, Track], faults: Faults) -> None:
    named = {f"{at}/track": item.track} if item.track is not None else {}
    named |= {f"{at}/tracks/{n}": name for n, name in enumerate(item.tracks or ())}
    if not named:
        faults.add(f"{at}/track", "give track or tracks")
    found = [tracks[name] for pointer, name in named.items() if faults.refer(pointer, "track", name, tracks)]
    in_km = item.from_km is not None or item.to_km is not None
    unmarked = [track for track in found if in_km and track.length_m > 0 and track.metres_at(0) is None]
    if in_km and (item.from_m is not None or item.to_m is not None):
        faults.add(at, "give the range in kilometres or in metres, not both")
    elif unmarked:
        faults.add(at, f'track "{unmarked[0].id}" has no kilometres; give from_m and to_m')
    elif found and len(found) == len(named) and not any(t.length_m < 0 or t.span(item) for t in found):
        others = ", nor of its other tracks" if len(found) > 1 else ""
        faults.add(at, f"the range covers no part of {_extent(found[0], in_km)}{others}")
    _set(item, "track", None)
    _set(item, "tracks", tuple(dict.fromkeys(named.values())))


def _check_unique(topology: Topology, lists: Sequence[str], field: str, faults: Faults) -> None:
    first: dict[str, str] = {}
    values = [getattr(item, field) for name in lists for item in getattr(topology, name) or ()]
    if len(set(values)) == len(values):
        return
    for name in lists:
        for at, item in _each(topology, name):
            value = getattr(item, field)
            if value is not None and first.setdefault(value, at) != at:
                shared = not first[value].startswith(f"/{name}/")
                hint = "; signals, switches, diamonds and ends share one set of ids" if shared else ""
                faults.add(f"{at}/{field}", f'repeated {field} "{value}", first used at {first[value]}{hint}')


def _check_ids(topology: Topology, faults: Faults) -> None:
    _check_unique(topology, (*_NODE_LISTS, "signals"), "id", faults)
    for name in _OWN_NAMESPACES:
        _check_unique(topology, (name,), "id", faults)
    _check_unique(topology, ("stations",), "code", faults)
    _check_unique(topology, ("route_overrides",), "route", faults)


def _check_stations(topology: Topology, faults: Faults) -> None:
    if topology.stations is None:
        return
    stations = _ids(topology, "stations")
    for name in _LISTS_WITH_STATION:
        for n, item in enumerate(getattr(topology, name) or ()):
            if item.station is not None and item.station not in stations:
                faults.refer(f"/{name}/{n}/station", "station", item.station, stations)
    for at, crossing in _each(topology, "level_crossings"):
        faults.refer(f"{at}/supervised_from", "station", crossing.supervised_from, stations)
    numbers = defaultdict(set)
    for track in topology.tracks or ():
        if track.number is not None:
            numbers[track.station].add(track.number)
    for at, station in _each(topology, "stations"):
        if station.code is not None and not re.fullmatch("[0-9]{5}", station.code):
            faults.add(
                f"{at}/code", f'"{station.code[:20]}" is not five digits (SR70 without its check digit)'
            )
        if station.equipment:
            faults += (replace(f, pointer=f"{at}/equipment{f.pointer}") for f in faults_of(station.equipment))
        for n, pair in enumerate(station.platform_conflicts or ()):
            for side, number in enumerate(pair):
                faults.refer(
                    f"{at}/platform_conflicts/{n}/{side}", "track number", number, numbers[station.id]
                )


def _check_references(topology: Topology, tracks: dict[str, Track], faults: Faults) -> None:
    switches = _ids(topology, "switches")
    junctions = switches | _ids(topology, "diamonds")
    neighbours = junctions | tracks.keys()
    for at, switch in _each(topology, "switches"):
        if switch.coupled_with is not None and switch.coupled_with == switch.id:
            faults.add(f"{at}/coupled_with", "a switch cannot be coupled with itself")
        faults.refer(f"{at}/coupled_with", "switch", switch.coupled_with, switches)
        faults.refer(f"{at}/selective_trap_for", "track or switch", switch.selective_trap_for, neighbours)
    detectors = _ids(topology, "detectors")
    for at, crossing in _each(topology, "level_crossings"):
        for n, name in enumerate(crossing.strike_in_detectors or ()):
            faults.refer(f"{at}/strike_in_detectors/{n}", "detector", name, detectors)
    for at, area in _each(topology, "shunting_areas"):
        for n, name in enumerate(area.switches or ()):
            faults.refer(f"{at}/switches/{n}", "switch", name, junctions)
        for n, name in enumerate(area.tracks or ()):
            faults.refer(f"{at}/tracks/{n}", "track", name, tracks)


def _check_nodes(topology: Topology, tracks: dict[str, Track], faults: Faults) -> None:
    meeting: dict[str, list[str]] = defaultdict(list)
    first_use: dict[str, str] = {}
    for at, track in _each(topology, "tracks"):
        for key, node in (("from", track.start), ("to", track.end)):
            if node is not None:
                meeting[node].append(track.id)
                first_use.setdefault(node, f"{at}/{key}")
    for at, switch in _each(topology, "switches"):
        if switch.id in meeting and _same(
            [switch.toe, switch.straight, switch.diverging], meeting[switch.id]
        ):
            continue
        arms = {f"{at}/{leg}": getattr(switch, leg) for leg in ("toe", "straight", "diverging")}
        _check_junction("switch", switch.id, at, arms, meeting, tracks, faults)
    for at, diamond in _each(topology, "diamonds"):
        if diamond.pairs is not None:
            arms = {f"{at}/pairs/{n}/{side}": diamond.pairs[n][side] for n in (0, 1) for side in (0, 1)}
            _check_junction("diamond", diamond.id, at, arms, meeting, tracks, faults)
            _check_slips(diamond, at, faults)
    for at, end in _each(topology, "ends"):
        if faults.refer(f"{at}/id", "node", end.id, meeting) and len(meeting[end.id]) > 1:
            faults.add(f"{at}/id", f"an end needs one track, but {_meeting(end.id, meeting)}")
    declared = set().union(*(_ids(topology, name) for name in _NODE_LISTS))
    for node, names in meeting.items():
        if len(names) > 2 and node not in declared:
            need = {3: "it needs a switch", 4: "it needs a diamond"}.get(len(names), "four is the most")
            faults.add(first_use[node], f"{_meeting(node, meeting)}: {need}")
    for at, signal in _each(topology, "signals"):
        if signal.id not in declared and len(meeting.get(signal.id, ())) == 1:
            faults.add(
                f"{at}/id", f'"{signal.id}" is also the end of a track; signals and ends share their ids'
            )


def _same(named: list[str], met: list[str]) -> bool:
    return len(met) == len(set(named)) and set(named) == set(met)


def _meeting(node: str, meeting: dict[str, list[str]]) -> str:
    names = meeting[node]
    listed = ", ".join(map(str, names[:8])) + (", ..." if len(names) > 8 else "")
    return f'node "{node}" has {len(names)} track{"s" if len(names) > 1 else ""} ({listed})'


def _check_junction(
    what: str,
    node: str,
    at: str,
    arms: dict[str, str],
    meeting: dict[str, list[str]],
    tracks: dict[str, Track],
    faults: Faults,
) -> None:
    known = {pointer: name for pointer, name in arms.items() if faults.refer(pointer, "track", name, tracks)}
    if not faults.refer(f"{at}/id", "node", node, meeting):
        return
    if any(tracks[name].start is None or tracks[name].end is None for name in known.values()):
        return
    if len(meeting[node]) != len(arms):
        faults.add(f"{at}/id", f"a {what} needs {len(arms)} tracks, but {_meeting(node, meeting)}")
    free = Counter(meeting[node])
    for pointer, name in known.items():
        if name not in free:
            track = tracks[name]
            runs = f'it runs from "{track.start}" to "{track.end}"'
            faults.add(pointer, f'track "{name}" does not meet {what} "{node}": {runs}')
        elif free[name] == 0:
            faults.add(pointer, f'track "{name}" is named twice, but {_meeting(node, meeting)}')
        else:
            free[name] -= 1


def _check_slips(diamond: Diamond, at: str, faults: Faults) -> None:
    first, second = diamond.pairs
    used: set[str] = set()
    for n, (a, b) in enumerate(diamond.slips or ()):
        if not ((a in first and b in second) or (a in second and b in first)):
            faults.add(f"{at}/slips/{n}", "a slip joins a track of one pair to a track of the other pair")
        elif used & {a, b} and len({*first, *second}) == 4:
            faults.add(f"{at}/slips/{n}", "the two slips of a diamond share no track")
        used |= {a, b}
