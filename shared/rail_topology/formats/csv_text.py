"""CSV text split into cells: by rows in general, and by whole columns where the file is plain."""

import csv
import io
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from rail_topology.errors import Fault, InputError, TooLargeError
from rail_topology.formats.workbooks import MAX_CELLS

MAX_ROWS = 3_000_000
MAX_LINE_LENGTH = 500_000

Batch = tuple[Sequence[int], list[list[str]]]  # rows, and the line on which each starts
BATCH_ROWS = 256  # few enough to stay in the processor's cache, and under the garbage collector's threshold
_FIRST_BYTES = np.array([(1 << 8 * n) - 1 for n in range(9)], "<u8")
_MAX_PLAIN_CELLS = 16_000_000
_MAX_PLAIN_TEXTS = 300_000


def check_size(text: str, delimiter: str) -> None:
    if len(text) > MAX_ROWS and max(text.count("\n"), text.count("\r") // 2) > MAX_ROWS:
        raise TooLargeError.at("", f"the table has more than {MAX_ROWS:,} lines")
    if len(text) > MAX_CELLS and text.count(delimiter) > MAX_CELLS:
        raise TooLargeError.at("", f"the table has more than {MAX_CELLS:,} cells")
    for at in range(0, len(text) - MAX_LINE_LENGTH, MAX_LINE_LENGTH):
        if text.find("\n", at, at + MAX_LINE_LENGTH) < 0 and text.find("\r", at, at + MAX_LINE_LENGTH) < 0:
            raise TooLargeError.at("", f"a line is longer than {MAX_LINE_LENGTH:,} characters")


def plain_columns(text: str, delimiter: str) -> list[tuple[list[str], NDArray[np.int32]]] | None:
    """Each column under the first line, as its distinct texts ("" first) and the rows' indices into them.

    This makes no Python object for a cell of up to 8 bytes, which is most of a timetable. It gives None
    for a file with quotes, comments or uneven rows.
    """
    data = text.encode().replace(b"\r\n", b"\n").rstrip(b"\n") + b"\n"
    width = data.count(delimiter.encode(), 0, data.index(b"\n")) + 1
    cells = data.count(b"\n") * width
    if any(mark in data for mark in (b'"', b"#", b"\r", b"\0")) or width > 50 or cells > _MAX_PLAIN_CELLS:
        return None
    array = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero((array == ord(delimiter)) | (array == ord("\n")))
    if len(ends) != cells or (array[ends[width - 1 :: width]] != ord("\n")).any():
        return None
    words: NDArray[np.uint64] = np.ndarray(len(data), "<u8", data + bytes(8), strides=(1,))
    columns = []
    for position in range(width):
        start = ends[width + position - 1 : -1 : width] + 1
        end = ends[width + position :: width]
        if (end - start).max(initial=0) <= 8:
            keys, codes = _distinct(words[start] & _FIRST_BYTES[end - start])
            found = keys.view("S8")[: _MAX_PLAIN_TEXTS + 1].tolist()
        else:
            index = {b"": 0}
            spans = zip(start.tolist(), end.tolist(), strict=True)
            codes = np.fromiter((index.setdefault(data[a:b], len(index)) for a, b in spans), np.int32)
            found = list(index)
        if len(found) > _MAX_PLAIN_TEXTS:
            return None
        columns.append((b"\n".join(found).decode().split("\n"), codes))
    return columns


def _distinct(keys: NDArray[np.uint64]) -> tuple[NDArray[np.uint64], NDArray[np.int32]]:
    """Zero first. Runs of one value, as in a train's rows, are sorted as one."""
    keys = np.append(np.uint64(0), keys)
    runs = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
    distinct, codes = np.unique(keys[runs], return_inverse=True)
    return distinct.astype("<u8"), np.repeat(codes.astype(np.int32), np.diff(runs, append=len(keys)))[1:]


def csv_batches(text: str, delimiter: str) -> Iterator[Batch]:
    stream = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline=None)
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
    line = 1
    tail: list[list[str]] = []
    try:
        while batch := list(islice(reader, BATCH_ROWS)):
            lines: Sequence[int] = range(line, reader.line_num + 1)
            if len(lines) != len(batch) or "\n" in "".join(batch[-1]):
                lines = _starting_lines(batch, line, delimiter)
            line = reader.line_num + 1
            tail = (tail + batch)[-6:]
            yield lines, batch
        if tail and text[-1] not in "\r\n":
            _refuse_cut_row(tail, line - 1)
    except csv.Error as error:
        raise InputError([Fault("", f"not readable as CSV from about here: {error}", line)]) from None


def _starting_lines(rows: list[list[str]], line: int, delimiter: str) -> list[int]:
    """Where quoted cells hold line breaks. One that holds whole rows comes from a stray quote."""
    lines = []
    for row in rows:
        lines.append(line)
        if any("\n" in cell and cell.count(delimiter) >= max(len(row) - 1, 2) for cell in row):
            raise InputError([Fault("", "a quotation mark opens here and swallows the rows below", line)])
        line += 1 + sum(cell.count("\n") for cell in row)
    return lines


def _refuse_cut_row(rows: list[list[str]], line: int) -> None:
    """The last row lacks its line end. With fewer cells than the rows above too, it was cut off."""
    widths = {len(row) for row in rows[:-1] if len(row) > 1}
    last = "".join(rows[-1]).strip()
    if last and not last.startswith("#") and len(widths) == 1 and len(rows[-1]) < min(widths):
        detail = "the last row is incomplete: the file seems cut short; if it is whole, add a line break"
        raise InputError([Fault("", detail, line)])
