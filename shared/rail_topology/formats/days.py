"""The `days` cell of a timetable: weekdays, dates and ranges, in Czech or English."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import reduce
from operator import or_

from rail_topology.errors import InputError, suggestion
from rail_topology.formats.cells import DATE, fold, parse_date
from rail_topology.timetable import EVERY_WEEKDAY, Calendar

MAX_SPAN_DAYS = 3660  # from a timetable's first dated day to its last
YEARS = range(1950, 2200)

_WEEKDAYS = (
    "mon mo monday po pondeli",
    "tue tu tues tuesday ut utery",
    "wed we wednesday st streda",
    "thu th thur thurs thursday ct ctvrtek",
    "fri fr friday pa patek",
    "sat sa saturday so sobota",
    "sun su sunday ne nedele",
)
_WEEKDAY = {word: day for day, words in enumerate(_WEEKDAYS) for word in (*words.split(), str(day + 1))}
_GROUPS = {
    **dict.fromkeys(("daily", "denne", "every day", "kazdy den", "all"), EVERY_WEEKDAY),
    **dict.fromkeys(("weekdays", "workdays", "pracovni dny", "vsedni dny"), 0b0011111),
    **dict.fromkeys(("weekends", "weekend", "vikendy", "vikend"), 0b1100000),
    **dict.fromkeys(("never", "nikdy"), 0),
}
_TO = r" ?(?:\.\.|--?|/|\bto\b|\baz\b|\bdo\b) ?"
_TERM = re.compile(
    rf"[ ,;+/]*(?:(?:a|and|od|from|v|ve|on|jede) )*"
    rf"(?:(?P<first>{DATE})(?:[ t]00:00:00)?(?:{_TO}(?P<last>{DATE}))?|"
    rf"(?P<group>{'|'.join(_GROUPS)})\b|"
    r"(?P<day>[a-z]+|\d+)(?: ?(?:\.\.|-|\bto\b|\baz\b) ?(?P<until>[a-z]+|\d+))?)(?![.\d])"
)
_FORMS = "write weekdays (Mon-Fri, Po-Pá, 1-5), dates (2026-03-11, 11.3.2026) or a range (date..date)"


def parse_days(text: str) -> Calendar:
    """Weekdays beside date ranges mean those weekdays within the ranges. Raises `ValueError`."""
    words = re.sub("[–—−]", "-", fold(text))
    runs, *exceptions = re.split(r"\b(?:except|krome|mimo|nejede)\b", words)
    weekdays, periods = _terms(runs)
    if weekdays is not None and any(first == last for first, last in periods):
        raise ValueError(f'"{text[:60]}" mixes weekdays with single dates, which reads two ways')
    if weekdays is None and not periods and not exceptions:
        raise ValueError(f'"{text[:60]}" names no day; {_FORMS}')
    off_weekdays, off_periods = _terms(",".join(exceptions))
    week = Calendar((EVERY_WEEKDAY if weekdays is None else weekdays) & ~(off_weekdays or 0))
    if not periods:
        if off_periods:
            raise ValueError(f'"{text[:60]}" excepts dates, so it needs a range of dates to take them from')
        return week
    start = min(first for first, _ in periods + off_periods)
    span = (max(last for _, last in periods + off_periods) - start).days + 1
    if span > MAX_SPAN_DAYS:
        raise ValueError(f"the dates span more than {MAX_SPAN_DAYS:,} days")
    bits = _bits(periods, start) & ~_bits(off_periods, start) & week.mask(start, span)
    return Calendar(bits, start).trimmed()


def days_text(calendar: Calendar) -> str:
    """What `parse_days` reads back."""
    if not calendar.bits:
        return "never"
    runs = [(run.start(), run.end() - 1) for run in re.finditer("1+", f"{calendar.bits:b}"[::-1])]
    start = calendar.first_day

    def name(day: int) -> str:
        return (start + timedelta(day)).isoformat() if start else _WEEKDAYS[day][:3].title()

    to = ".." if start else "-"
    return ",".join(name(a) if a == b else f"{name(a)}{to}{name(b)}" for a, b in runs)


def check_span(calendars: Iterable[Calendar]) -> None:
    """A mistyped year would make a check run over centuries."""
    dated = [(c.first_day, c.bits.bit_length() - 1) for c in calendars if c.first_day]
    if dated:
        first, last = min(day for day, _ in dated), max(day + timedelta(more) for day, more in dated)
        if (last - first).days >= MAX_SPAN_DAYS:
            raise InputError.at("", f"the trains run from {first} to {last}: over {MAX_SPAN_DAYS:,} days")


def _bits(periods: list[tuple[date, date]], start: date) -> int:
    return reduce(or_, ((2 << (b - start).days) - (1 << (a - start).days) for a, b in periods), 0)


def _terms(text: str) -> tuple[int | None, list[tuple[date, date]]]:
    text = text.strip(" ,;.")
    weekdays: int | None = None
    periods: list[tuple[date, date]] = []
    at, periods_before = 0, 0
    while at < len(text):
        term = _TERM.match(text, at)
        if not term:
            raise ValueError(f'"{text[at : at + 40].strip()}" is not understood; {_FORMS}')
        at = term.end()
        if term["first"]:
            periods.append(_period(term["first"], term["last"] or term["first"]))
            continue
        if weekdays is not None and len(periods) != periods_before:
            raise ValueError("give the weekdays once, before or after all the date ranges")
        periods_before = len(periods)
        bits = _GROUPS[term["group"]] if term["group"] else _weekdays(term["day"], term["until"])
        weekdays = (weekdays or 0) | bits
    return weekdays, periods


def _period(first_text: str, last_text: str) -> tuple[date, date]:
    first, last = parse_date(first_text), parse_date(last_text)
    if last < first:
        raise ValueError(f"the range {first}..{last} ends before it starts")
    if first.year not in YEARS or last.year not in YEARS:
        raise ValueError(f"dates must lie in the years {YEARS[0]} to {YEARS[-1]}")
    return first, last


def _weekdays(word: str, until: str | None) -> int:
    if until is None and re.fullmatch("[01]{7}", word):
        return int(word[::-1], 2)
    if until is None and re.fullmatch("1?2?3?4?5?6?7?", word):
        return sum(1 << int(digit) - 1 for digit in word)
    for name in (word, until or word):
        if name not in _WEEKDAY:
            hint = "" if name.isdigit() else suggestion(name, [*_WEEKDAY, *_GROUPS])
            raise ValueError(f'"{name[:40]}" is not a day{hint or f"; {_FORMS}"}')
    first, last = _WEEKDAY[word], _WEEKDAY[until or word]
    return sum(1 << (first + day) % 7 for day in range((last - first) % 7 + 1))
