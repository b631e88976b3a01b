"""What the road sees, whether simulated or logged: warnings, the two faults, and closed time by the hour."""

from collections.abc import Iterable, Sequence
from math import ceil, floor
from typing import Annotated, Literal, TypedDict

HOUR_S = 3600
#: Times this close count as equal, so that rounding makes no fault.
TOLERANCE_S = 1e-5

FaultKind = Literal["short_open", "no_pre_ringing"]


class Hour(TypedDict):
    hour: Annotated[int, "Whole hours from time 0, so 25 is 01:00 on the second day."]
    closed_s: float
    closed_min: float
    warnings: Annotated[int, "Those that start in it."]
    short_open: int
    no_pre_ringing: int


class Totals(TypedDict):
    warning_count: int
    short_open: Annotated[int, "Times that it was open for under 7 s."]
    no_pre_ringing: Annotated[int, "Times that a new warning came while the booms rose."]
    closed_s: float
    closed_min_per_hour: Annotated[float, "The mean over the hours of `closed_per_hour`."]
    busiest_hour_closed_min: float
    longest_warning_s: float


def hours_of(start_s: float, end_s: float) -> range:
    first = floor(start_s / HOUR_S)
    return range(first, max(first + 1, ceil(end_s / HOUR_S)))


def closed_per_hour(
    warnings: Iterable[tuple[float, float]], faults: Iterable[tuple[FaultKind, float]], hours: range
) -> list[Hour]:
    rows: dict[int, Hour] = {
        hour: Hour(hour=hour, closed_s=0.0, closed_min=0.0, warnings=0, short_open=0, no_pre_ringing=0)
        for hour in hours
    }
    for start_s, end_s in warnings:
        if row := rows.get(floor(start_s / HOUR_S)):
            row["warnings"] += 1
        touched = hours_of(start_s, end_s)
        for hour in range(max(touched.start, hours.start), min(touched.stop, hours.stop)):
            rows[hour]["closed_s"] += min(end_s, (hour + 1) * HOUR_S) - max(start_s, hour * HOUR_S)
    for kind, at_s in faults:
        if row := rows.get(floor(at_s / HOUR_S)):
            row[kind] += 1
    for row in rows.values():
        row["closed_min"] = round(row["closed_s"] / 60, 6)
        row["closed_s"] = round(row["closed_s"], 6)
    return list(rows.values())


def totals(warnings: Sequence[tuple[float, float]], hours: Sequence[Hour]) -> Totals:
    closed_s = sum(row["closed_s"] for row in hours)
    return {
        "warning_count": len(warnings),
        "short_open": sum(row["short_open"] for row in hours),
        "no_pre_ringing": sum(row["no_pre_ringing"] for row in hours),
        "closed_s": round(closed_s, 6),
        "closed_min_per_hour": round(closed_s / 60 / max(1, len(hours)), 6),
        "busiest_hour_closed_min": max((row["closed_min"] for row in hours), default=0.0),
        "longest_warning_s": round(max((end - start for start, end in warnings), default=0.0), 6),
    }


def clock(seconds: float) -> str:
    """H:MM:SS.mmm within its day."""
    minutes, milliseconds = divmod(round(seconds * 1000) % 86_400_000, 60_000)
    return f"{minutes // 60}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"
