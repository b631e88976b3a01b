"""Interval tables as CSV, and as a workbook with a matrix for each station."""

import io
from typing import Any

from service_kit.sheets import Sheet, to_csv, to_xlsx

_COLUMNS = (
    *(
        "station",
        "first",
        "second",
        "rounded_min",
        "interval_s",
        "t1_s",
        "t2_s",
        "t3_s",
        "t4_s",
        "kind",
        "name",
    ),
    *("restriction", "element", "route_interval_s", "protective_interval_s", "assumed_dwell"),
)
_CORNER = "Minutes. First train down, second across"
_LEGEND = (
    "Each cell is the operating interval in minutes, rounded up to a half. An empty cell has no conflict.",
    "Point at a cell to see t1 to t4. The sheet Working lists them all.",
    "VCO: a protective distance governs. A shorter gap is possible, at the price of the restricted speed.",
    "OV: a protective distance governs. Once the full-speed route is set, no shorter gap is possible.",
    "*: one train stands where the other must go, so the interval grows with its stop.",
)
_FILLS = {"VCO": "FFF2CC", "OV": "F8CBAD", "*": "E7E6E6"}


def _working(result: Any) -> Sheet:
    rows = [
        cell
        | {"station": table["station_name"]}
        | {side: table["movements"][cell[side]]["label"] for side in ("first", "second")}
        for table in result["tables"]
        for cell in table["cells"]
    ]
    return Sheet("Working", _COLUMNS, rows)


def as_csv(_: Any, result: Any) -> bytes:
    return to_csv(_working(result))


def as_xlsx(_: Any, result: Any) -> bytes:
    from openpyxl import load_workbook  # slow to import

    notes = Sheet("Notes", ("note",), [[text] for text in (*_LEGEND, *result["assumptions"])])
    book: Any = load_workbook(io.BytesIO(to_xlsx(*map(_matrix, result["tables"]), notes, _working(result))))
    for page, table in zip(book, result["tables"], strict=False):
        _dress(page, table)
    book.worksheets[-2].column_dimensions["A"].width = 140
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _matrix(table: Any) -> Sheet:
    labels = [movement["label"] for movement in table["movements"]]
    rows: list[list[Any]] = [[label, *[None] * len(labels)] for label in labels]
    for cell in table["cells"]:
        rows[cell["first"]][cell["second"] + 1] = cell["rounded_min"]
    return Sheet(table["station_name"], [_CORNER, *labels], rows)


def _dress(page: Any, table: Any) -> None:
    from openpyxl.comments import Comment
    from openpyxl.styles import Alignment, PatternFill

    page.auto_filter.ref = None
    page.freeze_panes = "B2"
    page.print_title_rows, page.print_title_cols = "1:1", "A:A"
    page.print_options.gridLines = True
    page.page_setup.orientation = "landscape"
    longest = max((len(movement["label"]) for movement in table["movements"]), default=0)
    page.row_dimensions[1].height = min(6.2 * longest + 15, 409)
    for heading in page[1][1:]:
        heading.alignment = Alignment("center", "bottom", textRotation=90)
        page.column_dimensions[heading.column_letter].width = 8.5
    fills = {mark: PatternFill("solid", fgColor=colour) for mark, colour in _FILLS.items()}
    for cell in table["cells"]:
        target = page.cell(cell["first"] + 2, cell["second"] + 2)
        mark = "*" if cell["assumed_dwell"] else cell["restriction"]
        target.number_format = f'0.0" {mark}"' if mark else "0.0"
        if mark:
            target.fill = fills[mark]
        parts = "\n".join(f"t{i} = {cell[f't{i}_s']:.1f} s" for i in range(1, 5))
        element = "".join(filter(str.isprintable, cell["element"]))
        text = f"{cell['name'] or 'Route'} at {element}\n{parts}\nsum {cell['interval_s']:.1f} s"
        target.comment = Comment(text, "Zhlaví", height=130, width=200)
