"""Results as tables. A workbook holds all of an operation's; CSV holds the first."""

from collections.abc import Callable, Sequence
from typing import Any

from service_kit.operation import Renderer
from service_kit.sheets import Sheet, to_csv, to_xlsx

Result = dict[str, Any]


def renderers(sheets: Callable[[Result], list[Sheet]]) -> dict[str, Renderer]:
    return {
        "csv": lambda _, result: to_csv(sheets(result)[0]),
        "xlsx": lambda _, result: to_xlsx(*sheets(result), _remarks(result)),
    }


def _table(title: str, rows: Sequence[Result], without: Sequence[str] = ()) -> Sheet:
    columns = dict.fromkeys(name for row in rows for name in row if name not in without)
    return Sheet(title, list(columns), rows)


def _remarks(result: Result) -> Sheet:
    rows = [
        (each.get("crossing_id"), kind.removesuffix("s"), text)
        for each in (result, *result.get("further_crossings", ()))
        for kind in ("notes", "assumptions")
        for text in each[kind]
    ]
    return Sheet("Remarks", ("crossing_id", "kind", "text"), rows)


def warning_sheets(result: Result) -> list[Sheet]:
    tables = [result, *result.get("further_crossings", ())]
    rows = [{"crossing_id": table.get("crossing_id")} | table | table["geometry"] for table in tables]
    approaches = [
        {"crossing_id": table["crossing_id"]} | approach
        for table in tables
        for approach in table.get("approaches", ())
    ]
    starts = [
        {name: approach[name] for name in ("crossing_id", "track", "direction")} | start
        for approach in approaches
        for start in approach["starts"]
    ]
    crossings = _table("Crossings", rows, ("geometry", "timeline", "approaches", "further_crossings"))
    return [
        crossings,
        *[_table("Approaches", approaches, ("starts",)), _table("Starts", starts)] * bool(approaches),
    ]


def detection_sheets(result: Result) -> list[Sheet]:
    return [_table("Variants", result["variants"])]


def closure_sheets(result: Result) -> list[Sheet]:
    """For a simulation or an audit. The log or the comparison comes first where there is one."""
    titles = {
        "log": "Log",
        "comparison": "Comparison",
        "closed_per_hour": "Hours",
        "violations": "Violations",
        "warnings": "Warnings",
        "trains": "Trains",
        "timetable_problems": "Timetable problems",
    }
    return [_table(title, result[key], ("phases",)) for key, title in titles.items() if key in result]


def indicator_sheets(result: Result) -> list[Sheet]:
    points = ("indicator", "marker_board", "platform")
    rows = [
        provision | {f"{name}_km": (provision[name] or {}).get("km") for name in points}
        for group in result["groups"]
        for provision in group["provisions"]
    ]
    return [_table("Indicators", rows, points)]
