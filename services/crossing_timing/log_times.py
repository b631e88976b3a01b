"""The times of a diagnostic log: with or without dates, across midnight, oldest or newest first."""

import re
from collections.abc import Sequence
from datetime import date
from functools import partial
from itertools import groupby, pairwise

from rail_topology.formats.cells import (
    DATE,
    Dots,
    fold,
    meaning_of_dots,
    parse_clock,
    parse_moment,
)
from rail_topology.formats.tables import Faults, Table
from rail_topology.timetable import DAY_S

MOST_DAYS = 400
#: Rows of different relays may be written this far out of order.
JITTER_S = 60

_DATED = re.compile(rf"(?:{DATE})(?:[ t,].*)?|[2-7]\d{{4}}(?:[.,]\d+)?")
_FINE_FRACTION = re.compile(r"[01][.,]\d{4,}")
_WITHOUT_HOURS = re.compile(r"\d\d?:\d\d[.,]\d+")
_FORMAT_IT = "format the column as h:mm:ss,000 before saving, or send the XLSX"

Stamp = tuple[date | None, float]


def row_times(table: Table, faults: Faults) -> tuple[dict[int, float], date | None]:
    """Each row's seconds from the first day's midnight, in the order written or its reverse; and that day."""
    stamps = _stamps(table, faults)
    first_day = min((day for day, _ in stamps if day), default=None)
    days = [(day - first_day).days if day and first_day else None for day, _ in stamps]
    order = list(range(len(stamps)))
    if None in days:
        keys: Sequence[float] = [seconds for _, seconds in stamps]
    else:
        keys = [(day or 0) * DAY_S + seconds for day, (_, seconds) in zip(days, stamps, strict=True)]
    steps = [later - earlier for earlier, later in pairwise(keys) if later != earlier]
    if sum(-1 if -DAY_S / 2 < step < 0 else 1 for step in steps) < 0:
        order.reverse()
    if first_day and days[order[0]] is None:
        faults.add(order[0], "date", "is missing in the earliest row, though other rows have one")
        faults.raise_any()
    # A log may list one relay after the other, each from its beginning.
    relays = table.columns["relay"].codes.tolist()
    blocks = [list(rows) for _, rows in groupby(order, relays.__getitem__)]
    times: dict[int, float] = {}
    for block in blocks if len(blocks) == len(set(relays)) else [order]:
        own = _unwrapped(block, stamps, days, faults)
        if times and days[block[0]] is None:
            shift_s = DAY_S * round((times[order[0]] - own[block[0]]) / DAY_S)
            own = {row: at_s + shift_s for row, at_s in own.items()}
        times |= own
    last = max(times, key=times.__getitem__)
    if times[last] - min(times.values()) > MOST_DAYS * DAY_S:
        faults.add(last, "time", f"is more than {MOST_DAYS} days after the log's start")
    if first_day and not 1900 <= first_day.year <= 2200:
        faults.add(days.index(0), "date", "must be in the years 1900 to 2200")
    faults.raise_any()
    return times, first_day


def _stamps(table: Table, faults: Faults) -> list[Stamp]:
    texts = table.columns["time"].texts[1:]
    cells = table.parsed("time", partial(_stamp, dots=meaning_of_dots(texts)), faults)
    dates = table.parsed("date", lambda text: parse_moment(text).date(), faults)
    faults.add_where(table.columns["time"].codes == 0, "time", "is missing")
    if texts and all(text.count(":") == 1 and not _WITHOUT_HOURS.fullmatch(text) for text in texts):
        faults.add(0, "time", f"no time has seconds, which the faults are measured in; {_FORMAT_IT}")
    faults.raise_any()
    return [(cell[0] or day, cell[1]) for cell, day in zip(cells, dates, strict=True) if cell]


def _stamp(text: str, dots: Dots) -> Stamp:
    if _WITHOUT_HOURS.fullmatch(text):
        raise ValueError(f'"{text[:60]}" has lost its hours, as Excel shows tenths of a second; {_FORMAT_IT}')
    if _FINE_FRACTION.fullmatch(text):
        return None, round(float(text.replace(",", ".")) * DAY_S, 3)
    if not _DATED.fullmatch(fold(text)):
        return None, parse_clock(text, dots)
    moment = parse_moment(text)
    return moment.date(), moment.hour * 3600 + moment.minute * 60 + moment.second + moment.microsecond / 1e6


def _unwrapped(
    rows: list[int], stamps: list[Stamp], days: list[int | None], faults: Faults
) -> dict[int, float]:
    """A row without a date is on the day of the row before; a step back of over 12 h passes midnight."""
    times: dict[int, float] = {}
    day, before = 0, stamps[rows[0]][1]
    for row in rows:
        seconds, stated = stamps[row][1], days[row]
        step = seconds - before
        if stated is not None:
            day = stated
        elif step < -DAY_S / 2:
            day += 1
        elif step > DAY_S - JITTER_S and seconds < DAY_S and day:
            day -= 1
        elif step < -JITTER_S:
            faults.add(row, "time", "runs backwards; sort the log, or give its dates")
        times[row], before = day * DAY_S + seconds, seconds
    return times
