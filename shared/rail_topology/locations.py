"""What a timetable's locations mean in a topology."""

import unicodedata
from collections import Counter, defaultdict
from functools import lru_cache

from rail_topology.errors import InputError, unknown
from rail_topology.layout import Layout
from rail_topology.model import Station


class Locations:
    """A location is a station's code, id or name, in that order; or it lies beyond an end."""

    def __init__(self, layout: Layout) -> None:
        stations = layout.topology.stations
        self.names = [
            name for station in stations for name in (station.name, station.id, station.code) if name
        ]
        self._exact = layout.stations | {station.code: station for station in stations if station.code}
        spellings = [(key, s) for s in stations for key in {_folded(s.name), _folded(s.id)}]
        uses = Counter(key for key, _ in spellings)
        self._loose = {key: station for key, station in spellings if uses[key] == 1}
        beyond = defaultdict(set)
        for end in layout.topology.ends:
            for location in end.towards:
                beyond[_folded(location)].add(end.id)
                self.names.append(location)
        self._beyond = {location: frozenset(ends) for location, ends in beyond.items()}

    @classmethod
    def of(cls, layout: Layout) -> "Locations":
        derived = layout.topology.derived
        if cls not in derived:
            derived[cls] = cls(layout)
        return derived[cls]

    def station(self, location: str) -> Station | None:
        return self._exact.get(location) or self._loose.get(_folded(location))

    def require(self, location: str, pointer: str) -> Station:
        station = self.station(location)
        if station is None:
            raise InputError.at(pointer, unknown("station", location, self.names))
        return station

    def ends_towards(self, location: str) -> frozenset[str] | None:
        return self._beyond.get(_folded(location))


@lru_cache(maxsize=65536)
def _folded(name: str) -> str:
    """Without case, accents, spaces and dashes, which people type as they like."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    return "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Zs", "Pd"))
