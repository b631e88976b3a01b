"""A check's result as CSV and XLSX."""

from typing import Any

from service_kit.sheets import Sheet, to_csv, to_xlsx

_CONFLICT = (
    *(
        "severity",
        "kind",
        "name",
        "station",
        "station_name",
        "time",
        "first_train",
        "second_train",
        "element",
    ),
    *("required_s", "actual_s", "shortfall_s", "t1_s", "t2_s", "t3_s", "t4_s", "days", "detail", "options"),
)


def _conflicts(result: Any) -> list[dict[str, Any]]:
    return [
        conflict
        | conflict["components"]
        | {"options": [f"{one['detail']} ({one['cost_s']:g} s)" for one in conflict["options"]]}
        for conflict in result["conflicts"]
    ]


def as_csv(_: Any, result: Any) -> bytes:
    """One table, so findings and assumptions follow the conflicts as rows with that `severity`."""
    found = [one | {"severity": "finding", "first_train": one["trains"]} for one in result["findings"]]
    said = [{"severity": "assumption", "detail": text} for text in result["assumptions"]]
    return to_csv(Sheet("Conflicts", _CONFLICT, [*_conflicts(result), *found, *said]))


def as_xlsx(_: Any, result: Any) -> bytes:
    return to_xlsx(
        Sheet("Conflicts", (*_CONFLICT, "working"), _conflicts(result)),
        Sheet("Findings", ("kind", "station", "detail", "train_count", "trains"), result["findings"]),
        Sheet("Assumptions", ("assumption",), [[text] for text in result["assumptions"]]),
        Sheet("Summary", ("figure", "value"), list(result["summary"].items())),
    )
