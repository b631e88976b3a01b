"""Timetables from any of their forms, recognised by content."""

from collections.abc import Callable, Collection
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from rail_topology.errors import InputError
from rail_topology.formats.archives import Member, members
from rail_topology.formats.czptt import read_czptt
from rail_topology.formats.tables import read_table
from rail_topology.formats.text import parse_json
from rail_topology.formats.timetable_json import timetable_from_document, timetable_to_document
from rail_topology.formats.timetable_pack import pack_timetable, timetable_digest, unpack_timetable
from rail_topology.formats.timetable_rows import COLUMNS, REQUIRED, timetable_from_table
from rail_topology.formats.xml import looks_like_xml
from rail_topology.timetable import Timetable

__all__ = [
    "pack_timetable",
    "read_timetable",
    "timetable_digest",
    "timetable_from_document",
    "timetable_to_document",
    "unpack_timetable",
]

_STEPS = 1000


def read_timetable(
    source: bytes | Path,
    *,
    touching: Collection[str] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Timetable:
    """Read CSV, XLSX, JSON or CZPTT: one file, packed or not, or an archive or folder of CZPTT messages.

    CZPTT paths that call at none of the location codes in `touching` are only counted, in
    `trains_elsewhere`; a table is always read whole. `progress(done, total)` follows the reading.
    """
    reported = -1

    def report(share: float) -> None:
        nonlocal reported
        if progress and round(share * _STEPS) > reported:
            reported = round(share * _STEPS)
            progress(reported, _STEPS)

    report(0)
    files = members(source)
    head = list(islice(files, 2))
    if len(head) == 1 and not looks_like_xml(head[0].data):
        timetable = _read_rows(head[0])
    else:
        timetable = read_czptt(chain(head, files), touching, report)
    report(1)
    return timetable


def _read_rows(file: Member) -> Timetable:
    try:
        if file.damage:
            raise InputError.at("", file.damage)
        if _looks_like_json(file.data):
            return timetable_from_document(parse_json(file.data))
        return timetable_from_table(read_table(file.data, COLUMNS, required=REQUIRED))
    except InputError as error:
        raise type(error)(
            replace(fault, file=", ".join(filter(None, (file.name, fault.file))) or None)
            for fault in error.faults
        ) from None


def _looks_like_json(data: bytes) -> bool:
    """A table's title may start with a bracket too."""
    head = data[:4096].translate(None, b"\0\xef\xbb\xbf\xff\xfe \t\r\n")
    return head.startswith((b"{", b"[{", b"[[", b"[]", b'["'))
