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


def _adjustments(request: Any) -> list[dict[str, Any]]:
    """Without them, a saved result would pass for that of the timetable as it stands."""
    return [
        {"severity": "adjustment", "first_train": one["train"], "detail": _changes(one)}
        for one in request["adjustments"]
    ]


def _changes(adjustment: dict[str, Any]) -> str:
    said = {
        "shift_s": lambda shift_s: f"{abs(shift_s):g} s {'later' if shift_s > 0 else 'earlier'}",
        "track": lambda track: f"track {track} at {adjustment['station']}",
        "vco": lambda routes: f"VCO on {', '.join(routes)}",
    }
    return "; ".join(say(adjustment[key]) for key, say in said.items() if adjustment.get(key))


def as_csv(request: Any, result: Any) -> bytes:
    """One table, so findings and assumptions follow the conflicts as rows with that `severity`."""
    found = [one | {"severity": "finding", "first_train": one["trains"]} for one in result["findings"]]
    said = [{"severity": "assumption", "detail": text} for text in result["assumptions"]]
    return to_csv(Sheet("Conflicts", _CONFLICT, [*_conflicts(result), *found, *said, *_adjustments(request)]))


def as_xlsx(request: Any, result: Any) -> bytes:
    changes = [[row["first_train"], row["detail"]] for row in _adjustments(request)]
    return to_xlsx(
        Sheet("Conflicts", (*_CONFLICT, "working"), _conflicts(result)),
        Sheet("Findings", ("kind", "station", "detail", "train_count", "trains"), result["findings"]),
        Sheet("Assumptions", ("assumption",), [[text] for text in result["assumptions"]]),
        Sheet("Summary", ("figure", "value"), list(result["summary"].items())),
        *([Sheet("Adjustments", ("train", "change"), changes)] if changes else []),
    )
