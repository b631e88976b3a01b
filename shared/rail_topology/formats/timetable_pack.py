"""The stored form of a timetable, and the hash of its content.

Format 1: the bytes `ZHTT`, a version byte, then one zlib stream that holds the length of a JSON head
(4 bytes), the head, and the columns in the order of `_COLUMNS`. Numbers are little-endian.
"""

import hashlib
import json
import zlib
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rail_topology.errors import InputError
from rail_topology.timetable import Calendar, Timetable

MAGIC = b"ZHTT"
VERSION = 1

_COLUMNS = {
    "first_call": "<i8",
    "calendar": "<i4",
    "location": "<i4",
    "number": "<i4",
    "type": "<i4",
    "track": "<i4",
    "arrival": "<f8",
    "departure": "<f8",
    "stop": "?",
}


def pack_timetable(timetable: Timetable) -> bytes:
    timetable = _normalised(timetable)
    head = _content(timetable) | {
        "location_names": timetable.location_names,
        "sources": timetable.sources,
        "warnings": timetable.warnings,
    }
    text = json.dumps(head).encode()
    packer = zlib.compressobj(1)
    parts = [len(text).to_bytes(4, "little"), text, *_columns(timetable)]
    return b"".join([MAGIC, bytes([VERSION]), *map(packer.compress, parts), packer.flush()])


def timetable_digest(timetable: Timetable) -> str:
    """SHA-256, in hex, of the trains and their calls: not of sources, place names or warnings."""
    timetable = _normalised(timetable)
    digest = hashlib.sha256(json.dumps(_content(timetable)).encode())
    for column in _columns(timetable):
        digest.update(column)
    return digest.hexdigest()


def unpack_timetable(data: bytes) -> Timetable:
    """Open what `pack_timetable` wrote. This is for our own store, not for uploads."""
    if not data.startswith(MAGIC) or len(data) <= len(MAGIC):
        raise InputError.at("", "not a stored timetable")
    if data[len(MAGIC)] != VERSION:
        raise InputError.at("", f"the timetable was stored in format {data[len(MAGIC)]}, by a later release")
    try:
        return _unpacked(zlib.decompress(data[len(MAGIC) + 1 :]))
    except (zlib.error, ValueError, KeyError) as error:
        raise InputError.at("", f"the stored timetable is damaged: {error}") from None


def _unpacked(body: bytes) -> Timetable:
    offset = 4 + int.from_bytes(body[:4], "little")
    head = json.loads(body[4:offset])
    counts = {"first_call": head["trains"] + 1, "calendar": head["trains"]}
    columns: dict[str, Any] = {}
    for name, kind in _COLUMNS.items():
        columns[name] = np.frombuffer(body, kind, counts.get(name, head["calls"]), offset).copy()
        offset += columns[name].nbytes
    return Timetable(
        locations=tuple(head["locations"]),
        location_names=tuple(head["location_names"]),
        labels=tuple(head["labels"]),
        calendars=tuple(
            Calendar(int(bits, 16), date.fromisoformat(day) if day else None)
            for day, bits in head["calendars"]
        ),
        sources=tuple(head["sources"]),
        warnings=tuple(head["warnings"]),
        trains_elsewhere=head["trains_elsewhere"],
        **columns,
    )


def _content(timetable: Timetable) -> dict[str, Any]:
    return {
        "trains": timetable.train_count,
        "calls": timetable.call_count,
        "trains_elsewhere": timetable.trains_elsewhere,
        "locations": timetable.locations,
        "labels": timetable.labels,
        "calendars": [_calendar_key(calendar) for calendar in timetable.calendars],
    }


def _columns(timetable: Timetable) -> list[bytes]:
    return [np.asarray(getattr(timetable, name), kind).tobytes() for name, kind in _COLUMNS.items()]


def _calendar_key(calendar: Calendar) -> tuple[str, str]:
    return (calendar.first_day.isoformat() if calendar.first_day else "", f"{calendar.bits:x}")


def _normalised(timetable: Timetable) -> Timetable:
    """Tables sorted, with nothing unused or repeated, so that equal content gives equal bytes."""
    calendars = [calendar.trimmed() for calendar in timetable.calendars]
    kept_calendars, new_calendar = _sorted_used([*map(_calendar_key, calendars)], timetable.calendar)
    kept_locations, new_location = _sorted_used(timetable.locations, timetable.location)
    blank = np.zeros(1, np.int32)
    kept_labels, new_label = _sorted_used(
        timetable.labels, blank, timetable.number, timetable.type, timetable.track
    )
    return replace(
        timetable,
        locations=tuple(timetable.locations[i] for i in kept_locations),
        location_names=tuple(timetable.location_names[i] for i in kept_locations),
        labels=tuple(timetable.labels[i] for i in kept_labels),
        calendars=tuple(calendars[i] for i in kept_calendars),
        calendar=new_calendar[timetable.calendar],
        location=new_location[timetable.location],
        number=new_label[timetable.number],
        type=new_label[timetable.type],
        track=new_label[timetable.track],
    )


def _sorted_used(table: Sequence[Any], *columns: NDArray[np.int32]) -> tuple[list[int], NDArray[np.int32]]:
    """The old indices of the sorted distinct entries in use, and the new index of every old one."""
    used = np.zeros(len(table), bool)
    for column in columns:
        used[column] = True
    old = {table[i]: i for i in np.flatnonzero(used).tolist()}
    new = {entry: i for i, entry in enumerate(sorted(old))}
    return [old[entry] for entry in new], np.array([new.get(entry, 0) for entry in table], np.int32)
