"""Where exactly a train stops or passes when a timetable names a station and a track."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

from rail_topology.layout import Layout, Way, with_origins
from rail_topology.model import Station, Stop, Track
from rail_topology.routes import Route
from rail_topology.trains import Train

# How much worse a choice is, in metres of detour.
_NO_PLATFORM = 3000.0
_NO_SIGNAL = 6000.0


@dataclass(frozen=True, slots=True, eq=False)
class Call:
    """A timetable event's place on the track. Each is made once, so identity is equality."""

    station: Station
    track: str  # its number, or its id where it has none
    way: Way
    at_m: float  # of the front, along `way`
    stop: bool
    ways: tuple[Way, ...]  # the whole numbered track, in running order
    room_m: float = inf  # the longest train that stands here clear of the switches behind it
    platform: bool = False
    penalty: float = 0.0
    assumption: str | None = None
    doubtful: bool = False  # the stated track is unusable, so the routes here are only a guess


def too_long(train: Train, call: Call) -> str | None:
    if not call.stop or train.length_m <= call.room_m + 1e-6:
        return None
    return (
        f"A train of {train.length_m:g} m stands on {call.station.name} track {call.track}, which has room "
        f"for {max(call.room_m, 0):.0f} m there. Whatever its tail stands on stays locked."
    )


def track_name(track: Track) -> str:
    return track.number or track.id


class Berths:
    def __init__(self, layout: Layout, stop_margin_m: float) -> None:
        self._layout = layout
        self._margin_m = stop_margin_m
        self._tracks: dict[str, list[Track]] = defaultdict(list)
        self._stops: dict[str, list[Stop]] = defaultdict(list)
        for track in layout.topology.tracks:
            if track.station and track.kind != "trap":
                self._tracks[track.station].append(track)
        for stop in layout.topology.stops:
            self._stops[stop.station].append(stop)
        self._platforms = layout.index_ranges(layout.topology.platforms)
        self._calls: dict[tuple[str, str, bool, bool], list[Call]] = {}
        self._doubtful: dict[Call, Call] = {}
        self._names: dict[tuple[str, str], str | None] = {}
        self._halts: dict[Route, list[tuple[float, str]]] = {}
        self._marks: dict[str, dict[Way, float]] = {}

    def has_tracks(self, station: Station) -> bool:
        """False for a halt, whose trains stand on tracks that are not its own."""
        return station.kind == "station" and station.id in self._tracks

    def has_calls(self, station: Station) -> bool:
        return self.has_tracks(station) or bool(self.calls(station, "", stop=True, passenger=True))

    def names(self, station: Station) -> list[str]:
        """The tracks that a train may be given when the timetable names none."""
        tracks = self._tracks[station.id] if self.has_tracks(station) else []
        return list(dict.fromkeys(map(track_name, [t for t in tracks if t.kind == "running"] or tracks)))

    def name_of(self, station: Station, written: str) -> str | None:
        """The track that a number or an id means."""
        if (station.id, written) not in self._names:
            self._names[station.id, written] = self._name_of(station, written)
        return self._names[station.id, written]

    def _name_of(self, station: Station, written: str) -> str | None:
        tracks = self._tracks.get(station.id, [])
        if not self.has_tracks(station):
            calls = self.calls(station, "", stop=True, passenger=True)
            tracks = [self._layout.tracks[call.way.track] for call in calls]
        by_number = (track for track in tracks if (track.number or "").casefold() == written.casefold())
        track = next(by_number, None) or next((track for track in tracks if track.id == written), None)
        return track_name(track) if track else None

    def calls(self, station: Station, track: str, *, stop: bool, passenger: bool) -> list[Call]:
        """In both directions, on one named track or, for "", on each that may be chosen."""
        key = (station.id, track, stop, passenger)
        if key not in self._calls:
            if not self.has_tracks(station) and track:
                everywhere = self.calls(station, "", stop=stop, passenger=passenger)
                found = [call for call in everywhere if call.track == track]
            elif not self.has_tracks(station):
                found = self._at_halt(station, stop)
            elif track:
                found = [
                    self._on_track(station, ways, stop, passenger) for ways in self._chains(station, track)
                ]
            else:
                names = self.names(station)
                found = [
                    c for name in names for c in self.calls(station, name, stop=stop, passenger=passenger)
                ]
            self._calls[key] = found
        return self._calls[key]

    def doubtful(self, call: Call) -> Call:
        return self._doubtful.setdefault(call, replace(call, doubtful=True))

    @cached_property
    def halt_points(self) -> dict[Way, list[tuple[float, str]]]:
        """The places of the stations that have no tracks of their own."""
        points = defaultdict(list)
        for station in self._layout.topology.stations:
            if not self.has_tracks(station):
                for call in self.calls(station, "", stop=True, passenger=True):
                    points[call.way].append((call.at_m, station.id))
        return dict(points)

    def halts_on(self, route: Route) -> list[tuple[float, str]]:
        """With their distance from its start."""
        if route not in self._halts:
            self._halts[route] = [
                (origin + along_m, halt)
                for origin, step in with_origins(route.steps)
                for along_m, halt in self.halt_points.get(step.way, ())
                if step.from_m <= along_m <= step.to_m
            ]
        return self._halts[route]

    def _marked(self, station: Station) -> dict[Way, float]:
        if station.id not in self._marks:
            stops = self._stops.get(station.id, ())
            self._marks[station.id] = dict(self._layout.place(stop, stop.direction) for stop in stops)
        return self._marks[station.id]

    @cached_property
    def _platform_ends(self) -> dict[str | None, dict[Way, float]]:
        ends: dict[str | None, dict[Way, float]] = defaultdict(dict)
        for way, platforms in self._platforms.items():
            for _, to_m, platform in platforms:
                ends[platform.station or self._layout.tracks[way.track].station][way] = to_m
        return ends

    def _at_halt(self, station: Station, stop: bool) -> list[Call]:
        layout = self._layout
        places = self._platform_ends[station.id] | self._marked(station)
        calls = []
        for way, at_m in places.items():
            name = track_name(layout.tracks[way.track])
            calls.append(Call(station, name, way, at_m, stop, (way,), platform=True))
            if way.reverse not in places:
                said = f"{station.name} has a stopping point for one direction only; it serves for both."
                back = (way.reverse, layout.length(way) - at_m, stop, (way.reverse,))
                calls.append(Call(station, name, *back, platform=True, penalty=_NO_PLATFORM, assumption=said))
        return calls

    def _chains(self, station: Station, name: str) -> list[tuple[Way, ...]]:
        """The pieces of a numbered track, joined up in each direction."""
        layout = self._layout
        pieces = [track.id for track in self._tracks[station.id] if track_name(track) == name]
        chains = []
        while pieces:
            chain = [Way(pieces.pop(0), True)]
            for _ in range(2):
                while onward := [turn.way for turn in layout.turns(chain[-1]) if turn.way.track in pieces]:
                    pieces.remove(onward[0].track)
                    chain.append(onward[0])
                chain = [way.reverse for way in reversed(chain)]
            chains += [tuple(chain), tuple(way.reverse for way in reversed(chain))]
        return chains

    def _on_track(self, station: Station, ways: tuple[Way, ...], stop: bool, passenger: bool) -> Call:
        layout = self._layout
        origins, length = {}, 0.0
        for way in ways:
            origins[way] = length
            length += layout.length(way)
        signals = [
            origins[way] + along_m
            for way in ways
            for along_m, signal in layout.signals_on(way)
            if signal.main and signal.kind != "entry"
        ]
        limit_m = signals[-1] if signals else max(length - self._fouling_ahead(ways[-1]), 0.0)
        name = track_name(layout.tracks[ways[0].track])
        marked = [origins[way] + at_m for way, at_m in self._marked(station).items() if way in origins]
        ends = [
            origins[way] + at_m for way, at_m in self._platform_ends[station.id].items() if way in origins
        ]
        front_m, assumption = max(limit_m - self._margin_m, 0.0) if stop else limit_m, None
        if stop and passenger and marked:
            front_m = max(marked)
        elif stop and passenger:
            front_m = min(max(ends, default=inf), front_m)
            where = (
                "at the platform's end" if ends else f"{self._margin_m:g} m before the track's signal or end"
            )
            assumption = f"{station.name} track {name} has no stopping point, so trains stop {where}."
        way = next(way for way in ways if front_m <= origins[way] + layout.length(way) + 1e-9)
        useful = [useful for one in ways if (useful := layout.tracks[one.track].useful_length_m)]
        return Call(
            station,
            name,
            way,
            min(round(front_m - origins[way], 6), layout.length(way)),
            stop,
            ways,
            room_m=min(front_m + self._clear_ahead(ways[0].reverse), max(useful, default=inf)),
            platform=bool(marked or ends),
            penalty=_NO_PLATFORM * (stop and passenger and not (marked or ends)) + _NO_SIGNAL * (not signals),
            assumption=assumption,
        )

    def _fouling_ahead(self, way: Way) -> float:
        turns = self._layout.turns(way)
        return turns[0].junction.fouling_m if turns and turns[0].junction and not turns[0].facing else 0.0

    def _clear_ahead(self, way: Way) -> float:
        """From the end of a way to the next switch's zone or buffer stop; negative inside that zone."""
        layout, run, seen = self._layout, 0.0, {way}
        while (turns := layout.turns(way)) and not turns[0].junction:
            way = turns[0].way
            if way in seen:
                return inf
            seen.add(way)
            run += layout.length(way)
        if not turns and layout.ends[layout.node_ahead(way)].kind == "line":
            return inf
        return run - self._fouling_ahead(way)
