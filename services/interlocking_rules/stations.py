"""The station that a request names."""

from rail_topology.errors import InputError, unknown
from rail_topology.layout import Layout
from rail_topology.model import Station


def station_named(layout: Layout, name: str, pointer: str = "/station") -> Station:
    """By id, else by code, else by name."""
    stations = layout.topology.stations
    for key in ("id", "code", "name"):
        found = [station for station in stations if getattr(station, key) == name]
        if len(found) > 1:
            ids = ", ".join(station.id for station in found)
            raise InputError.at(pointer, f'several stations are called "{name}"; give one of the ids {ids}')
        if found:
            return found[0]
    known = [text for station in stations for text in (station.id, station.name)]
    raise InputError.at(pointer, unknown("station", name, known))
