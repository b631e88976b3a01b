"""The two faults and the closed time, found in what a crossing's relays really did."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise, zip_longest
from math import floor, inf
from typing import Annotated, Literal, NamedTuple, TypedDict

from crossing_timing.closures import (
    HOUR_S,
    TOLERANCE_S,
    FaultKind,
    Hour,
    Totals,
    clock,
    closed_per_hour,
    hours_of,
    totals,
)
from crossing_timing.figures import Assumptions, Notes
from crossing_timing.method import CrossingMethod
from crossing_timing.warning_times import RISING_S, Phase, phase
from rail_topology.timetable import DAY_S

Relay = Literal["warning", "booms"]


class Change(NamedTuple):
    at_s: float
    relay: Relay
    active: bool  # a warning, or booms down
    line: int


@dataclass(frozen=True, slots=True)
class RelayLog:
    changes: Sequence[Change]  # in order of time, and at least one
    first_day: date | None = None
    assumptions: Sequence[str] = ()
    notes: Sequence[str] = ()


class Span(NamedTuple):
    start_s: float
    end_s: float
    line: int


class LoggedWarning(TypedDict):
    start_s: float
    end_s: Annotated[float, "With the booms' rise."]
    phases: Annotated[list[Phase], "`down` and `rising`; `lights` while the warning relay shows a warning."]


class LoggedViolation(TypedDict):
    kind: FaultKind
    at_s: float
    time: Annotated[str, "By the log's clock."]
    duration_s: Annotated[float, "How long the crossing had been open, or the booms off their lower end."]
    line: Annotated[int, "The row of the file that shows the new warning."]


class LogAudit(TypedDict):
    date: Annotated[str | None, "Times count from its midnight; null where the log has no dates."]
    from_s: float
    to_s: float
    rising_s: Annotated[float | None, "Null where the log shows no booms."]
    summary: Totals
    warnings: list[LoggedWarning]
    violations: list[LoggedViolation]
    closed_per_hour: list[Hour]
    assumptions: Assumptions
    notes: Notes


def audit(
    log: RelayLog, rising_s: float | None, method: CrossingMethod, *, commands: bool = False
) -> LogAudit:
    """`commands`: in a log without booms, the warning relay lets go when they are told to rise."""
    notes, assumptions = list(log.notes), list(log.assumptions)
    warnings, down = _spans(log, "warning", notes), _spans(log, "booms", notes)
    if not warnings and down:
        notes.append("The log shows no warning relay, so pre-ringing is missing from closed and open times.")
    if not down and not commands:
        notes.append("The log shows no booms down, so only short openings can be found.")
    released = down or (warnings if commands else [])
    if released and rising_s is None:
        rising_s = RISING_S["together"]
        assumptions.append(f"rising_s = {rising_s:g}; give the measured time, since a longer one finds more")
    rise_s = (rising_s or 0.0) if released else 0.0
    closed = _merged([*warnings, *(span._replace(end_s=span.end_s + rise_s) for span in released)])
    faults = [*_short_openings(closed, method), *_without_pre_ringing(warnings, released, closed, rise_s)]
    faults.sort(key=lambda fault: fault[1].start_s)
    from_s, to_s = log.changes[0].at_s, log.changes[-1].at_s
    spans = [(span.start_s, span.end_s) for span in closed]
    if to_s - from_s > HOUR_S and sum(end - start for start, end in spans) > 0.6 * (to_s - from_s):
        notes.append("The crossing is closed for most of the log: check warning_when and booms_down_when.")
    hours = hours_of(from_s, max([to_s + TOLERANCE_S, *(span.end_s for span in closed[-1:])]))
    rows = closed_per_hour(spans, [(kind, span.start_s) for kind, span, _ in faults], hours)
    return {
        "date": log.first_day.isoformat() if log.first_day else None,
        "from_s": round(from_s, 6),
        "to_s": round(to_s, 6),
        "rising_s": rise_s if released else None,
        "summary": totals(spans, rows),
        "warnings": _periods(closed, warnings, down, rise_s),
        "violations": [
            {
                "kind": kind,
                "at_s": round(span.start_s, 6),
                "time": _time(log, span.start_s),
                "duration_s": round(max(0.0, seconds), 6),
                "line": span.line,
            }
            for kind, span, seconds in faults
        ],
        "closed_per_hour": rows,
        "assumptions": assumptions,
        "notes": notes,
    }


def _spans(log: RelayLog, relay: Relay, notes: list[str]) -> list[Span]:
    """When the relay was active. A row that repeats its state is a sample, not a change."""
    first, last = log.changes[0], log.changes[-1]
    own = [change for change in log.changes if change.relay == relay]
    spans, since = [], None
    if own and not own[0].active and own[0].at_s > first.at_s:
        since = first
        notes.append(
            f"The {relay} relay is first seen letting go, so it counts as active from the log's start."
        )
    for change in own:
        if change.active:
            since = since or change
        elif since:
            spans.append(Span(since.at_s, change.at_s, since.line))
            since = None
    if since:
        spans.append(Span(since.at_s, last.at_s, since.line))
        notes.append(
            f"The {relay} relay is active from line {since.line} to the log's end, and counts so far."
        )
    return spans


def _merged(spans: list[Span]) -> list[Span]:
    merged: list[Span] = []
    for span in sorted(spans):
        if merged and span.start_s < merged[-1].end_s - TOLERANCE_S:
            merged[-1] = merged[-1]._replace(end_s=max(merged[-1].end_s, span.end_s))
        else:
            merged.append(span)
    return merged


def _short_openings(closed: list[Span], method: CrossingMethod) -> Iterator[tuple[FaultKind, Span, float]]:
    for before, span in pairwise(closed):
        if span.start_s - before.end_s < method.shortest_open_s - TOLERANCE_S:
            yield "short_open", span, span.start_s - before.end_s


def _without_pre_ringing(
    warnings: list[Span], released: list[Span], closed: list[Span], rise_s: float
) -> Iterator[tuple[FaultKind, Span, float]]:
    """A new warning while the booms rise; or, where the relay never lets go, booms that come down again."""
    starts, closings = [span.start_s for span in warnings], [span.start_s for span in closed]
    for span, again in zip_longest(released, released[1:]):
        index = bisect_left(starts, span.end_s - TOLERANCE_S)
        new = warnings[index] if index < len(warnings) and warnings[index] is not span else None
        if new and new.start_s < min(span.end_s + rise_s - TOLERANCE_S, again.end_s if again else inf):
            yield "no_pre_ringing", new, new.start_s - span.end_s
        elif again and bisect_right(closings, again.start_s) == bisect_right(closings, span.start_s):
            yield "no_pre_ringing", again, again.start_s - span.end_s


def _periods(
    closed: list[Span], warnings: list[Span], down: list[Span], rise_s: float
) -> list[LoggedWarning]:
    periods = [LoggedWarning(start_s=round(s.start_s, 6), end_s=round(s.end_s, 6), phases=[]) for s in closed]
    starts = [span.start_s for span in closed]
    for span in warnings:
        periods[bisect_right(starts, span.start_s) - 1]["phases"].append(phase("lights", *span[:2]))
    for span, again in zip_longest(down, down[1:]):
        risen_s = min(span.end_s + rise_s, again.start_s if again else inf)
        phases = periods[bisect_right(starts, span.start_s) - 1]["phases"]
        phases += [phase("down", *span[:2]), phase("rising", span.end_s, risen_s)]
    return periods


def _time(log: RelayLog, at_s: float) -> str:
    day = f"{log.first_day + timedelta(floor(at_s / DAY_S))} " if log.first_day else ""
    return day + clock(at_s)
