"""The cells of an XLSX workbook as text, so that a sheet reads like a CSV file."""

import io
import re
import warnings
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any

from rail_topology.errors import Fault, InputError, TooLargeError
from rail_topology.formats.archives import MAX_FILE_BYTES, open_zip, read_entry
from rail_topology.formats.cells import clock_text

MAX_WORKBOOK_BYTES = 200_000_000  # unpacked; 200,000 calls take some 60 MB
MAX_SHEET_ROWS = 1_048_576  # Excel's own
MAX_CELLS = 30_000_000
MAX_TAGS_AT_ONCE = 1_000_000  # openpyxl streams a sheet's rows, and holds all else in memory

_UNCALCULATED = re.compile(rb"</f>\s*(?:<v\s*/>|<v></v>)?\s*</c>")


def sheets(data: bytes) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """Each sheet's name and rows, empty ones too."""
    _check_parts(data)
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that we do not use
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    except Exception as error:  # openpyxl lets through whatever its parts raise
        raise _damaged(error) from None
    for sheet in book.worksheets:
        yield sheet.title, _rows(sheet)


def _damaged(error: Exception) -> InputError:
    return InputError.at("", f"not a readable XLSX workbook ({str(error)[:100]}); save it as XLSX or CSV")


def _check_parts(data: bytes) -> None:
    archive = open_zip(data)
    sizes = [entry.file_size for entry in archive.infolist()]
    if sum(sizes) > MAX_WORKBOOK_BYTES or max(sizes, default=0) > MAX_FILE_BYTES:
        limits = f"{MAX_WORKBOOK_BYTES // 10**6} MB, or {MAX_FILE_BYTES // 10**6} MB for one sheet"
        raise TooLargeError.at("", f"the workbook unpacks to more than the limit of {limits}")
    if not any(name.startswith("xl/") for name in archive.namelist()):
        raise InputError.at("", "this is not an XLSX workbook; save the table as XLSX or CSV")
    for entry in archive.infolist():
        part = read_entry(archive, entry)
        if b"<!DOCTYPE" in part or b"<\0!\0D\0O\0C\0" in part:
            raise InputError([Fault("", "XML with a DOCTYPE is not accepted", file=entry.filename)])
        tags = _tags_at_once(part) if "worksheets/" in entry.filename else part.count(b"<")
        if tags > MAX_TAGS_AT_ONCE:
            raise TooLargeError.at(
                "", f"{entry.filename} has more than {MAX_TAGS_AT_ONCE:,} tags in one place"
            )
        _refuse_uncalculated(part)


def _tags_at_once(part: bytes) -> int:
    """The most tags between the ends of two rows."""
    if part.count(b"</row>") > MAX_SHEET_ROWS:
        raise TooLargeError.at("", f"a sheet has more than {MAX_SHEET_ROWS:,} rows")
    ends = [0, *(found.end() for found in re.finditer(b"</row>", part)), len(part)]
    return max(part.count(b"<", ends[i], ends[i + 1]) for i in range(len(ends) - 1))


def _refuse_uncalculated(part: bytes) -> None:
    """A formula that was never calculated would read as an empty cell."""
    for found in _UNCALCULATED.finditer(part):
        cell = part[max(found.start() - 10_000, 0) : found.start()].rpartition(b"<c ")[2].partition(b">")[0]
        if b't="str"' not in cell:  # a formula whose value is the empty text
            name = re.search(rb'r="(\w+)"', cell)
            detail = "holds a formula with no saved value; open the workbook and save it again"
            raise InputError.at("", f"cell {name[1].decode() if name else '?'} {detail}")


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs declare a wrong size, which would cut rows off
    cells = 0
    try:
        for number, row in enumerate(sheet.iter_rows(), 1):
            cells += len(row)
            if number > MAX_SHEET_ROWS or cells > MAX_CELLS:
                raise TooLargeError.at("", f"a sheet is over {MAX_SHEET_ROWS:,} rows or {MAX_CELLS:,} cells")
            yield ["" if cell.value is None else _text(cell) for cell in row]
    except InputError:
        raise
    except Exception as error:
        raise _damaged(error) from None


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, str):
        return value
    if isinstance(value, datetime):
        return _moment_text(value, cell.number_format.lower())
    if isinstance(value, time):
        return clock_text(value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6)
    if isinstance(value, timedelta):
        return clock_text(value.total_seconds())
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and re.fullmatch("0{2,12}", cell.number_format):  # a code shown as 01582
        return str(value).zfill(len(cell.number_format))
    return str(value)


def _moment_text(value: datetime, shown: str) -> str:
    if value.year <= 1904:  # a time past 24:00
        epoch = datetime(1904, 1, 1) if value.year == 1904 else datetime(1899, 12, 31)
        return clock_text((value - epoch).total_seconds())
    if value.time() != time() or "h" in shown:
        return value.isoformat(" ")
    if "y" not in shown:  # Excel has made a date of something like "1-5"; its year is a guess
        return f"{value.day}.{value.month}."
    return value.date().isoformat()
