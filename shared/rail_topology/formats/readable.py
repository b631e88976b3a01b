"""A topology as a person would write it: kilometres where they say the same, and no needless figures."""

from typing import Any

from rail_topology.formats.topologies import topology_to_document
from rail_topology.model import Topology, Track
from rail_topology.validation import POSITION_LISTS, RANGE_LISTS


def readable_document(topology: Topology) -> dict[str, Any]:
    """It loads to the very same topology."""
    document = topology_to_document(topology)
    tracks = {track.id: track for track in topology.tracks}
    for record, track in zip(document["tracks"], topology.tracks, strict=True):
        kms = track.from_km, track.to_km
        if (
            kms[0] is not None
            and kms[1] is not None
            and round(abs(kms[1] - kms[0]) * 1000, 6) == track.length_m
        ):
            del record["length_m"]
    for name in POSITION_LISTS:
        document |= {name: [_in_km(each, tracks) for each in document[name]]} if name in document else {}
    for crossing in document.get("level_crossings", ()):
        crossing["positions"] = [_in_km(each, tracks) for each in crossing["positions"]]
    for name in RANGE_LISTS:
        for index, record in enumerate(document.get(name, ())):
            if len(record["tracks"]) == 1:
                document[name][index] = _respelt(record, "tracks", "track", record["tracks"][0])
    return _without_idle_zeros(document)


def _in_km(position: dict[str, Any], tracks: dict[str, Track]) -> dict[str, Any]:
    track = tracks[position["track"]]
    km = track.km_at(position["at_m"])
    exact = km is not None and track.metres_at(km) == position["at_m"]
    return _respelt(position, "at_m", "km", km) if exact else position


def _respelt(record: dict[str, Any], old: str, new: str, value: Any) -> dict[str, Any]:
    return dict((new, value) if key == old else (key, kept) for key, kept in record.items())


def _without_idle_zeros(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_idle_zeros(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_without_idle_zeros(each) for each in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
