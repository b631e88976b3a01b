"""A table from CSV or XLSX as people save it: any delimiter, a title above the header, empty rows.

table = read_table(data, {"time": ["čas"], "relay": ["relé"]}, required=["time", "relay"])
faults = Faults(table)
times = table.parsed("time", parse_moment, faults)  # one for each row; parsers are in `cells`
faults.raise_any()
"""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import chain, count, islice
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from rail_topology.errors import Fault, InputError, TooLargeError, suggestion
from rail_topology.formats.archives import is_zip
from rail_topology.formats.cells import fold, tidy
from rail_topology.formats.csv_text import BATCH_ROWS, MAX_ROWS, Batch, check_size, csv_batches, plain_columns
from rail_topology.formats.text import decode
from rail_topology.formats.workbooks import sheets

MAX_FAULTS = 50
HEADER_WITHIN = 50  # rows that are not empty

T = TypeVar("T")
_NOTES = {"note", "notes", "comment", "remark", "remarks", "poznamka", "poznamky", "pozn"}


@dataclass(frozen=True, slots=True)
class Column:
    """Row i holds `texts[codes[i]]`, so each distinct text is converted once. `texts[0]` is ""."""

    texts: list[str]
    codes: NDArray[np.int32]

    @classmethod
    def of(cls, cells: Iterable[str]) -> "Column":
        builder = _ColumnBuilder()
        builder.add(cells)
        return builder.column()

    @classmethod
    def tidied(cls, texts: list[str], codes: NDArray[np.int32]) -> "Column":
        if not re.search(r"[^!-&(-<>-~]", "".join(texts)):  # nothing that `tidy` would change
            return cls(texts, codes)
        return cls(texts, codes).rewritten(tidy)

    def rewritten(self, rewrite: Callable[[str], str]) -> "Column":
        index: dict[str, int] = {}
        merged = np.array([index.setdefault(rewrite(text), len(index)) for text in self.texts], np.int32)
        return Column(list(index), merged[self.codes])

    def __getitem__(self, row: int) -> str:
        return self.texts[self.codes[row]]


@dataclass(frozen=True, slots=True)
class Table:
    """The rows under the header. A column that the file lacks is there too, empty."""

    columns: dict[str, Column]
    lines: NDArray[np.int64]
    sheets: tuple[tuple[int, str], ...] = ()  # the first row and the name of each
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    def place(self, row: int) -> str:
        sheet = self._sheet(row)
        return f"{sheet}, line {self.lines[row]}" if sheet else f"line {self.lines[row]}"

    def fault(self, row: int, column: str, detail: str) -> Fault:
        return Fault("", f"{column}: {detail}" if column else detail, int(self.lines[row]), self._sheet(row))

    def distinct(self, name: str, parse: Callable[[str], T], faults: "Faults") -> list[T | None]:
        """The value of each of the column's `texts`; None for the empty one and for those at fault."""
        column = self.columns[name]
        values: list[T | None] = [None]
        causes = {}
        for text in column.texts[1:]:
            try:
                values.append(parse(text))
            except ValueError as error:
                causes[len(values)] = str(error)
                values.append(None)
        if causes:
            faults.add_where(np.isin(column.codes, list(causes)), name, lambda row: causes[column.codes[row]])
        return values

    def parsed(self, name: str, parse: Callable[[str], T], faults: "Faults") -> list[T | None]:
        """The value in each row; None where the cell is empty or at fault."""
        return list(map(self.distinct(name, parse, faults).__getitem__, self.columns[name].codes.tolist()))

    def _sheet(self, row: int) -> str | None:
        if not self.sheets:
            return None
        return self.sheets[bisect_right(self.sheets, row, key=lambda sheet: sheet[0]) - 1][1]


class Faults:
    """Gathers a table's faults, so that one answer lists them all, up to `MAX_FAULTS`."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._found: list[tuple[int, Fault]] = []
        self._count = 0

    def add(self, row: int, column: str, detail: str) -> None:
        self._count += 1
        if len(self._found) < 10 * MAX_FAULTS:
            self._found.append((row, self._table.fault(row, column, detail)))

    def add_where(self, wrong: NDArray[np.bool_], column: str, detail: str | Callable[[int], str]) -> None:
        rows = np.flatnonzero(wrong)
        for row in rows[:MAX_FAULTS].tolist():
            self.add(row, column, detail if isinstance(detail, str) else detail(row))
        self._count += len(rows[MAX_FAULTS:])

    def raise_any(self) -> None:
        if self._found:
            raise capped([fault for _, fault in sorted(self._found, key=lambda f: f[0])], self._count)


def capped(faults: Sequence[Fault], total: int = 0) -> InputError:
    shown = faults[:MAX_FAULTS]
    more = max(total, len(faults)) - len(shown)
    return InputError([*shown, *([Fault("", f"and {more:,} more faults")] if more else [])])


def read_table(data: bytes, columns: Mapping[str, Collection[str]], *, required: Collection[str]) -> Table:
    """`columns` gives each column's name and its other headings. A workbook's sheets are joined."""
    reader = _Reader(columns, required)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError.at("", "this is an old XLS or a password-protected workbook; save it as XLSX or CSV")
    if is_zip(data):
        for name, rows in sheets(data):
            reader.read(_numbered(rows), f'sheet "{name}"')
    else:
        text = decode(data)
        delimiter = reader.delimiter_of(text)
        check_size(text, delimiter)
        if table := reader.plain_table(text, delimiter):
            return table
        reader = _Reader(columns, required)
        reader.read(csv_batches(text, delimiter), None)
    return reader.table()


def _numbered(rows: Iterator[list[str]]) -> Iterator[Batch]:
    line = 1
    while batch := list(islice(rows, BATCH_ROWS)):
        yield range(line, line + len(batch)), batch
        line += len(batch)


def _heading(text: str) -> str:
    """`Příjezd (hh:mm)` and `PRIJEZD` are the same heading."""
    return "".join(re.findall("[a-z0-9]+", re.split(r"[(\[]", fold(text[:100]))[0]))


class _ColumnBuilder:
    def __init__(self) -> None:
        self.index: defaultdict[str, int] = defaultdict(count(1).__next__, {"": 0})
        self.codes: list[int] = []

    def add(self, cells: Iterable[str]) -> None:
        self.codes += map(self.index.__getitem__, cells)

    def column(self) -> Column:
        return Column.tidied(list(self.index), np.fromiter(self.codes, np.int32, len(self.codes)))


class _Reader:
    def __init__(self, columns: Mapping[str, Collection[str]], required: Collection[str]) -> None:
        self.names = {_heading(word): name for name, words in columns.items() for word in (name, *words)}
        self.required = required
        self.builders = {name: _ColumnBuilder() for name in columns}
        self.lines: list[int] = []
        self.sheets: list[tuple[int, str]] = []
        self.warnings: list[str] = []
        self.faults: list[Fault] = []
        self.headless: list[Fault] = []
        self.has_header = False

    def known(self, row: Iterable[str]) -> set[str]:
        return {self.names.get(_heading(cell), "") for cell in islice(row, 1000)} - {""}

    def delimiter_of(self, text: str) -> str:
        """The one that splits some line near the top into the most headings."""
        lines = [line[:2000] for line in text[:200_000].splitlines() if line.strip(" \t,;|")][:HEADER_WITHIN]
        return max(",;\t|", key=lambda d: max((len(self.known(x.split(d))) for x in lines), default=0))

    def plain_table(self, text: str, delimiter: str) -> Table | None:
        """The quick way, for a file as a program writes it: the header first, then even rows."""
        header = text[:2000].partition("\n")[0].rstrip("\r").split(delimiter)
        if not self.known(header).issuperset(self.required) or not header[-1].strip():
            return None
        split = plain_columns(text, delimiter)
        if not split or len(split) != len(header) or header[0] in split[0][0]:
            return None
        rows = len(split[0][1])
        columns = dict.fromkeys(self.builders, Column([""], np.zeros(rows, np.int32)))
        columns |= {name: Column.tidied(*split[at]) for name, at in self._positions(header, 1, None).items()}
        return self._filled_rows(columns, np.arange(2, rows + 2))

    def read(self, batches: Iterator[Batch], sheet: str | None) -> None:
        found = self._find_header(batches, sheet)
        if not found:
            return
        self.has_header = True
        line, header, rest = found
        positions = self._positions(header, line, sheet)
        if sheet:
            self.sheets.append((len(self.lines), sheet))
        width, key = len(header), min(positions.values())
        for lines, rows in chain([rest], batches):
            cells = list(zip(*rows, strict=False)) if set(map(len, rows)) == {width} else []
            if not cells or header[key] in cells[key] or not header[-1].strip() or "#" in "".join(cells[0]):
                lines, rows = self._data_rows(lines, rows, header, sheet)
                cells = list(zip(*rows, strict=True)) or [()] * width
            self.lines += lines
            for name, position in positions.items():
                self.builders[name].add(cells[position])
            if max(len(self.lines), sum(len(b.index) for b in self.builders.values())) > MAX_ROWS:
                raise TooLargeError.at("", f"the table has more than {MAX_ROWS:,} rows or different values")
        for builder in self.builders.values():
            builder.codes += [0] * (len(self.lines) - len(builder.codes))

    def _find_header(
        self, batches: Iterator[Batch], sheet: str | None
    ) -> tuple[int, list[str], Batch] | None:
        above: list[tuple[int, list[str]]] = []
        for lines, rows in batches:
            for i, row in enumerate(rows):
                if not "".join(row).strip():
                    continue
                if self.known(row).issuperset(self.required):
                    self._warn_of_rows_above(above, row)
                    return lines[i], row, (lines[i + 1 :], rows[i + 1 :])
                above.append((lines[i], row))
            if len(above) >= HEADER_WITHIN or len(rows) < BATCH_ROWS:
                break
        if above:
            self.headless.append(self._no_header(*max(above, key=lambda at: len(self.known(at[1]))), sheet))
        return None

    def _warn_of_rows_above(self, above: list[tuple[int, list[str]]], header: list[str]) -> None:
        for line, row in above:
            if sum(map(bool, row)) > max(3, len(header) // 2):
                self.warnings.append(f"line {line} looks like data but is above the header; it was not read")

    def _no_header(self, line: int, row: list[str], sheet: str | None) -> Fault:
        known = self.known(row)
        if not known:
            detail = f"no header row with the columns {', '.join(self.required)} was found"
            return Fault("", f'{detail}; the table starts with "{",".join(row)[:60]}"', line, sheet)
        others = [cell for cell in row[:100] if _heading(cell) not in self.names]
        missing = [
            f'"{name}"'
            + "".join(f' (is "{cell}" a misspelling?)' for cell in get_close_matches(name, others, 1))
            for name in self.required
            if name not in known
        ]
        return Fault("", f"the header lacks the column {' and '.join(missing)}", line, sheet)

    def _positions(self, header: list[str], line: int, sheet: str | None) -> dict[str, int]:
        positions: dict[str, int] = {}
        present = self.known(header)
        absent = [word for word, name in self.names.items() if name not in present]
        for position, cell in enumerate(header[:1000]):
            word = _heading(cell)
            name = self.names.get(word)
            if name in positions:
                detail = f'"{header[positions[name]]}" and "{cell}" are both the column "{name}"'
                self.faults.append(Fault("", detail, line, sheet))
            elif name:
                positions[name] = position
            elif close := get_close_matches(word, absent, 1, 0.8):
                hint = suggestion(close[0], close)
                self.faults.append(Fault("", f'unknown column "{cell[:60]}"{hint}', line, sheet))
            elif word and word not in _NOTES:
                self.warnings.append(str(Fault("", f'the column "{cell[:60]}" was not read', line, sheet)))
        return positions

    def _data_rows(
        self, lines: Sequence[int], rows: list[list[str]], header: list[str], sheet: str | None
    ) -> Batch:
        """Rows of the header's width, without empty ones, comments and the header's repeats."""
        width = len(header)
        named = max(i for i, cell in enumerate(header) if cell.strip()) + 1
        kept_lines, kept = [], []
        for line, row in zip(lines, rows, strict=True):
            if not any(row) or row == header or (row[0].startswith("#") and not any(row[2:])):
                continue
            if len(row) > named and "".join(row[named:]).strip():
                detail = "the row has more cells than the header; quote a value that holds the delimiter"
                self.faults.append(Fault("", detail, line, sheet))
                if len(self.faults) >= MAX_FAULTS:
                    raise InputError(self.faults)
            kept_lines.append(line)
            kept.append(row if len(row) == width else (row + [""] * width)[:width])
        return kept_lines, kept

    def table(self) -> Table:
        if not self.has_header:
            raise capped(self.headless or [Fault("", "the file is empty")])
        columns = {name: builder.column() for name, builder in self.builders.items()}
        return self._filled_rows(columns, np.fromiter(self.lines, np.int64, len(self.lines)))

    def _filled_rows(self, columns: dict[str, Column], lines: NDArray[np.int64]) -> Table:
        if self.faults:
            raise capped(self.faults)
        filled = np.logical_or.reduce([column.codes > 0 for column in columns.values()])
        before = np.concatenate([[0], np.cumsum(filled)])
        return Table(
            {name: Column(column.texts, column.codes[filled]) for name, column in columns.items()},
            lines[filled],
            tuple((int(before[row]), name) for row, name in self.sheets),
            (*self.warnings[:MAX_FAULTS], *(f"{fault}; the sheet was not read" for fault in self.headless)),
        )
