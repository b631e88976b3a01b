"""Timetables from any of their forms, recognised by content."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from rail_topology.formats.timetable_pack import pack_timetable, timetable_digest, unpack_timetable
from rail_topology.timetable import Timetable

__all__ = [
    "pack_timetable",
    "read_timetable",
    "timetable_digest",
    "timetable_from_document",
    "timetable_to_document",
    "unpack_timetable",
]


def read_timetable(
    source: bytes | Path,
    *,
    touching: Collection[str] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Timetable:
    raise NotImplementedError


def timetable_from_document(document: Any) -> Timetable:
    raise NotImplementedError


def timetable_to_document(timetable: Timetable) -> dict[str, Any]:
    raise NotImplementedError
