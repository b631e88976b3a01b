"""Tables as CSV and XLSX, in which a user's text stays text: a train named `=1+1` is no formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r\n]")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NOT_IN_TITLE = re.compile(r"[\\*?:/\[\]'\x00-\x1f]")
_SHEET_ROWS = 1_048_575  # under the heading
_CELL_CHARACTERS = 32_767


@dataclass(frozen=True)
class Sheet:
    """A row is a sequence in the order of `columns`, or a mapping by column. Lists are joined with `; `."""

    title: str
    columns: Sequence[str]
    rows: Iterable[Sequence[Any] | Mapping[str, Any]]

    def cells(self) -> list[list[Any]]:
        return [
            [_flat(value) for value in (map(row.get, self.columns) if isinstance(row, Mapping) else row)]
            for row in self.rows
        ]


def to_csv(sheet: Sheet) -> bytes:
    """UTF-8 with a byte order mark, without which Excel garbles Czech letters."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerows([_csv_cell(value) for value in row] for row in [sheet.columns, *sheet.cells()])
    return text.getvalue().encode("utf-8-sig")


def to_xlsx(*sheets: Sheet) -> bytes:
    """One workbook. A sheet with more rows than Excel holds goes on in further sheets."""
    from openpyxl import Workbook  # slow to import, and most runs write no workbook

    book = Workbook(write_only=True)
    for sheet in sheets:
        rows = sheet.cells()
        for start in range(0, len(rows) or 1, _SHEET_ROWS):
            page = book.create_sheet(_NOT_IN_TITLE.sub(" ", sheet.title)[:28].strip() or None)
            _fill(page, sheet.columns, rows[start : start + _SHEET_ROWS])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _fill(page: Any, columns: Sequence[str], rows: list[list[Any]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def text_cell(text: str, bold: bool = False) -> Any:
        text = _NOT_IN_XML.sub("\ufffd", text)
        if len(text) > _CELL_CHARACTERS:
            text = text[: _CELL_CHARACTERS - 1] + "…"
        cell = WriteOnlyCell(page, text)
        cell.data_type = "s"
        if bold:
            cell.font = Font(bold=True)
        elif _FORMULA.match(text):
            cell.quotePrefix = True  # so that it also stays text when someone edits the cell
        return cell

    for index, column in enumerate(columns):
        seen = [len(str(row[index])) for row in rows[:200] if index < len(row) and row[index] is not None]
        page.column_dimensions[get_column_letter(index + 1)].width = min(70, max([len(column), *seen]) + 3)
    page.freeze_panes = "A2"
    if columns:
        page.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(rows) + 1}"
    page.append([text_cell(column, bold=True) for column in columns])
    for row in rows:
        page.append([text_cell(value) if isinstance(value, str) else value for value in row])


def _flat(value: Any) -> Any:
    if isinstance(value, Mapping):
        return ", ".join(f"{key}: {_flat(item)}" for key, item in value.items() if item is not None)
    if isinstance(value, list | tuple):
        return "; ".join(str(_flat(item)) for item in value)
    return value


def _csv_cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "true" if value else "false"
    # CSV has no types; a leading apostrophe is how spreadsheets are told that text follows.
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value
