"""A timetable check as text for a terminal."""

import re
import shutil
import sys
import textwrap
from collections.abc import Iterator
from typing import Any

import click

_COLUMNS = ("Time", "Station", "Kind", "First", "Second", "Needs", "Has", "Days")
_NUMERIC = ("Needs", "Has")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_SHOWN_OPTIONS = 3
_SHOWN_TRAINS = 8


def report(result: dict[str, Any], *, explain: bool, styled: bool) -> str:
    styled = styled and sys.stdout.isatty()
    lines = [*_conflicts(result["conflicts"], explain, styled)]
    sections = {
        "Findings": [_finding(one) for one in result["findings"]],
        "Assumptions": result["assumptions"],
    }
    for title, items in sections.items():
        if items:
            lines += [_bold(title, styled), *(_wrapped(item, "  - ") for item in items), ""]
    return "\n".join([*lines, _bold(_summary(result["summary"]), styled), ""])


def _conflicts(conflicts: list[dict[str, Any]], explain: bool, styled: bool) -> Iterator[str]:
    rows = [_COLUMNS, *([_printable(cell) for cell in _row(conflict)] for conflict in conflicts)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    heading, *lines = (
        "  ".join(
            cell.rjust(width) if name in _NUMERIC else cell.ljust(width)
            for name, cell, width in zip(_COLUMNS, row, widths, strict=True)
        ).rstrip()
        for row in rows
    )
    if conflicts:
        yield _bold(heading, styled)
    for conflict, line in zip(conflicts, lines, strict=True):
        yield _bold(line, styled, "red" if conflict["severity"] == "conflict" else "yellow")
        yield _wrapped(conflict["detail"], "    ")
        if explain:
            yield from (_wrapped(step, "      ") for step in conflict["working"])
        options = conflict["options"]
        yield from (
            _wrapped(_option(one), "    > ") for one in (options if explain else options[:_SHOWN_OPTIONS])
        )
        yield ""


def _row(conflict: dict[str, Any]) -> list[str]:
    kind = conflict["kind"].replace("_", " ")
    days = conflict["days"]
    dated = len(days) > 1 and days[0][0].isdigit()
    return [
        conflict["time"],
        conflict["station_name"],
        f"{kind}, {conflict['name']}" if conflict["name"] else kind,
        conflict["first_train"],
        conflict["second_train"],
        f"{conflict['required_s']:.1f} s",
        f"{conflict['actual_s']:.0f} s",
        f"{len(days)} from {days[0]}" if dated else "daily" if len(days) == 7 else " ".join(days),
    ]


def _option(option: dict[str, Any]) -> str:
    cost = "" if "shift_s" in option else f" It costs {option['cost_s']:.0f} s."
    brings = (
        f" It brings {_count(option['new_conflicts'], 'new conflict')}." if option["new_conflicts"] else ""
    )
    return option["detail"] + cost + brings


def _finding(finding: dict[str, Any]) -> str:
    trains = finding["trains"][:_SHOWN_TRAINS]
    more = f" and {finding['train_count'] - len(trains)} more" if finding["train_count"] > len(trains) else ""
    return finding["detail"] + (f" Trains: {', '.join(trains)}{more}." if trains else "")


def _summary(summary: dict[str, Any]) -> str:
    others = {
        "from other days also checked": summary["trains_from_other_days"],
        "could not be placed": summary["trains_not_placed"],
        "outside the topology": summary["trains_outside"],
    }
    aside = ", ".join(f"{count} {words}" for words, count in others.items() if count)
    counts = (_count(summary[f"{noun}s"], noun) for noun in ("conflict", "restriction", "finding"))
    day = f" on {summary['date']}" if summary["date"] else ""
    checked = f"{_count(summary['trains_checked'], 'train')} checked{day}"
    return f"{checked}{f' ({aside})' if aside else ''}: {', '.join(counts)}."


def _count(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _printable(text: str) -> str:
    """A name from a file must not steer the terminal."""
    return _CONTROL.sub("\ufffd", text)


def _wrapped(text: str, lead: str) -> str:
    width = max(shutil.get_terminal_size((110, 24)).columns, 40)
    return textwrap.fill(_printable(text), width, initial_indent=lead, subsequent_indent=" " * len(lead))


def _bold(text: str, styled: bool, colour: str | None = None) -> str:
    return click.style(text, bold=True, fg=colour) if styled else text
