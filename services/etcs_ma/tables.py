"""Results as sheets."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from etcs_ma.braking.study import LimitRow
from service_kit.sheets import Sheet, to_csv, to_xlsx

Document = Mapping[str, Any]

_SIGNAL_COLUMNS = (
    "station",
    "signal",
    "signal_kind",
    "route",
    "track",
    "km",
    "release_speed_kmh",
    "design_release_speed_kmh",
    "eoa_shift_m",
    "danger_point_m",
    "danger_point",
    "reasons",
    "timed_exclusions",
    "assumptions",
    "rule_set",
)
_REASON_COLUMNS = ("signal", "rule", "clause", "release_speed_kmh", "element", "distance_m", "detail")


def release_csv(request: Document, result: Document) -> bytes:
    return to_csv(_signal_sheet(request, result))


def release_xlsx(request: Document, result: Document) -> bytes:
    signals = result.get("signals", [result])
    reasons = [
        {"signal": signal.get("signal"), **reason} for signal in signals for reason in signal["reasons"]
    ]
    return to_xlsx(_signal_sheet(request, result), Sheet("Reasons", _REASON_COLUMNS, reasons))


def _signal_sheet(request: Document, result: Document) -> Sheet:
    """A row for each signal, and one more for each route that changes an entry signal's speed."""
    rows = []
    for signal in result.get("signals", [result]):
        reasons = [f"{reason['detail']} ({reason['clause']})" for reason in signal["reasons"]]
        row = {"signal_kind": request.get("signal_kind"), **signal, "rule_set": result["rule_set"]}
        rows.append(row | {"reasons": reasons})
        rows += [
            row | route | {"design_release_speed_kmh": None, "reasons": route["reason"]}
            for route in signal.get("routes", ())
            if route["release_speed_kmh"] != signal["release_speed_kmh"]
        ]
    return Sheet("Release speeds", _SIGNAL_COLUMNS, rows)


def limits_csv(_: Document, result: Document) -> bytes:
    return to_csv(_limit_sheet(result))


def limits_xlsx(_: Document, result: Document) -> bytes:
    notes = [[note] for note in (result["verdict"], *result["assumptions"])]
    return to_xlsx(_limit_sheet(result), Sheet("Notes", ["note"], notes))


def _limit_sheet(result: Document) -> Sheet:
    return Sheet("Metres before the EoA", [field.name for field in fields(LimitRow)], result["rows"])
