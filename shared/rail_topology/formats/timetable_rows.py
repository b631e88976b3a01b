"""A timetable from a table with one row for each call."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from rail_topology.errors import InputError
from rail_topology.formats.cells import (
    clock_text,
    fold,
    meaning_of_dots,
    parse_clock,
    parse_flag,
    slashes_settled,
)
from rail_topology.formats.days import check_span, parse_days
from rail_topology.formats.tables import Faults, Table
from rail_topology.formats.timetable_paths import Paths, changes, filled_down, find_paths
from rail_topology.timetable import DAY_S, Calendar, Timetable

COLUMNS = {
    "train": ("vlak", "číslo vlaku", "č. vlaku", "train number", "train no"),
    "type": ("druh", "druh vlaku", "typ", "kategorie", "train type"),
    "location": ("dopravna", "stanice", "dopravní bod", "místo", "station"),
    "track": ("kolej", "staniční kolej", "číslo koleje"),
    "arrival": ("příjezd", "příj.", "čas příjezdu", "arr", "arrival time"),
    "departure": ("odjezd", "odj.", "čas odjezdu", "dep", "departure time"),
    "days": ("dny", "dny jízdy", "jede", "kalendář", "datum", "date", "calendar"),
    "stop": ("zastavení", "zastavuje", "zastaví", "stops"),
    "path": (),
    "location_name": ("název dopravny",),
}
REQUIRED = ("train", "location")
MAX_LABEL_LENGTH = 200
MAX_CALENDARS = 100_000

_FORMATTED = re.compile(r"(\d+)[.,]00?|([1-9]\d{0,2})[ ,.](\d{3})")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-ZÁÍÝČ_/0]+[!?]|NENÍ_K_DISPOZICI|#+)")
_NO_TIME = {"-", "–", "—"}
_STOP_WORDS = {"stop": True, "zastavi": True, "zastavuje": True, "pass": False, "prujezd": False}

Times = NDArray[np.float64]


def timetable_from_table(table: Table) -> Timetable:
    if not len(table):
        raise InputError.at("", "the timetable has no calls")
    coded = {name: table.columns[name].rewritten(_plain_code) for name in ("train", "location", "track")}
    table = replace(table, columns=table.columns | coded)
    faults = Faults(table)
    _check_texts(table, faults)
    arrival, departure = _times(table, faults)
    calendars, days = _calendars(table, faults)
    said = np.array([-1 if s is None else s for s in table.distinct("stop", _parse_stop, faults)], np.int8)
    paths = find_paths(table, days, arrival, departure, faults)
    rows, first = paths.rows, paths.first
    arrival, departure = _running_on(table, paths, arrival[rows], departure[rows], faults)
    stop = said[table.columns["stop"].codes[rows]]
    for row in rows[(stop == 0) & (departure > arrival)].tolist():
        faults.add(row, "stop", "says that the train passes, but it departs later than it arrives")
    faults.raise_any()
    check_span(calendars)

    labels = {"": 0}

    def labelled(name: str, codes: NDArray[np.int32]) -> NDArray[np.int32]:
        texts = table.columns[name].texts
        return np.array([labels.setdefault(text, len(labels)) for text in texts], np.int32)[codes]

    last = np.append(first[1:], True)
    types = filled_down(filled_down(table.columns["type"].codes[rows], first)[::-1], last[::-1])[::-1]
    location, path = table.columns["location"], table.columns["path"]
    timetable = Timetable(
        number=labelled("train", paths.number[rows]),
        type=labelled("type", types),
        track=labelled("track", table.columns["track"].codes[rows]),
        labels=tuple(labels),
        locations=tuple(location.texts[1:]),
        location_names=_location_names(table),
        location=location.codes[rows] - 1,
        calendars=tuple(calendars),
        calendar=paths.days[rows[first]] - 1,
        first_call=np.append(np.flatnonzero(first), len(rows)).astype(np.int64),
        sources=tuple(map(path.__getitem__ if path.codes.any() else table.place, rows[first].tolist())),
        arrival=arrival,
        departure=departure,
        stop=np.where(stop < 0, first | last | (departure > arrival), stop > 0),
        warnings=(*table.warnings, *paths.warnings),
    )
    return timetable if path.codes.any() else _split_calls_joined(timetable, first, stop < 0)


def _plain_code(text: str) -> str:
    """A spreadsheet takes a code for a number, and writes 3 as `3.0` or 9101 as `9 101`."""
    formatted = not text.isalnum() and _FORMATTED.fullmatch(text)
    return "".join(formatted.groups("")) if formatted else text


def _parse_stop(text: str) -> bool:
    word = fold(text)
    return _STOP_WORDS[word] if word in _STOP_WORDS else parse_flag(text)


def _check_label(text: str) -> None:
    if len(text) > MAX_LABEL_LENGTH:
        raise ValueError(f"longer than {MAX_LABEL_LENGTH} characters")
    if not text.isprintable() and re.search("[\x00-\x1f\x7f-\x9f\ud800-\udfff]", text):
        raise ValueError(f"{text[:60]!r} holds a control character")
    if text.startswith("#") and _SPREADSHEET_ERROR.fullmatch(text):
        raise ValueError(f"{text} is a spreadsheet's error, not a value")


def _check_texts(table: Table, faults: Faults) -> None:
    for name in ("train", "type", "location", "track", "path", "location_name"):
        table.distinct(name, _check_label, faults)
    faults.add_where(table.columns["location"].codes == 0, "location", "missing")


def _location_names(table: Table) -> tuple[str, ...]:
    location, name = table.columns["location"], table.columns["location_name"]
    named = np.zeros(len(location.texts), np.int32)
    np.maximum.at(named, location.codes, name.codes)
    return tuple(name.texts[code] or text for code, text in zip(named.tolist(), location.texts, strict=True))[
        1:
    ]


def _times(table: Table, faults: Faults) -> tuple[Times, Times]:
    """Arrivals and departures as written; NaN where there is none."""
    columns = [table.columns["arrival"], table.columns["departure"]]
    dots = cache(lambda: meaning_of_dots(columns[0].texts + columns[1].texts))
    clock = cache(lambda text: None if text in _NO_TIME else parse_clock(text, dots()))
    times, untimed = [], np.ones(len(table), bool)
    for name, column in zip(("arrival", "departure"), columns, strict=True):
        seconds = _plain_clocks(column.texts)
        if seconds is None:
            parsed = table.distinct(name, clock, faults)
            seconds = np.array(parsed, np.float64)
            untimed &= np.array([not text or text in _NO_TIME for text in column.texts])[column.codes]
        else:
            untimed &= column.codes == 0
        times.append(seconds[column.codes])
    faults.add_where(untimed, "", "the row has neither an arrival nor a departure")
    return times[0], times[1]


def _plain_clocks(texts: list[str]) -> Times | None:
    """A column's texts converted at once, if all are H:MM:SS: a country has tens of thousands."""
    joined = np.frombuffer("\n".join([*texts, ""]).encode(), np.uint8)
    ends = np.flatnonzero(joined == ord("\n"))
    lengths = np.diff(ends) - 1
    if len(ends) != len(texts) or not np.isin(lengths, (7, 8)).all():
        return None
    digits = joined[ends[1:, None] + np.arange(-8, 0)] - np.uint8(ord("0"))
    digits[lengths == 7, 0] = 0
    if (digits > [9, 9, 10, 5, 9, 10, 5, 9]).any() or (digits[:, [2, 5]] != ord(":") - ord("0")).any():
        return None
    return np.append(np.nan, (digits * [36000, 3600, 0, 600, 60, 0, 10, 1]).sum(axis=1))


def _calendars(table: Table, faults: Faults) -> tuple[list[Calendar], NDArray[np.int32]]:
    """The distinct calendars, daily first, and each row's place among them counted from 1; 0 if empty."""
    if len(table.columns["days"].texts) > MAX_CALENDARS:
        raise InputError.at("", f"the timetable has more than {MAX_CALENDARS:,} different values of days")
    index = {Calendar(): 1}
    settled = slashes_settled(table.columns["days"].texts)
    parsed = table.distinct("days", lambda text: parse_days(settled(text)), faults)
    codes = [index.setdefault(calendar, len(index) + 1) if calendar else 0 for calendar in parsed]
    return list(index), np.array(codes, np.int32)[table.columns["days"].codes]


def _running_on(
    table: Table, paths: Paths, arrival: Times, departure: Times, faults: Faults
) -> tuple[Times, Times]:
    """Both times of every call, counted on through midnight."""
    times = np.empty(2 * len(arrival))
    times[0::2] = np.where(np.isnan(arrival), departure, arrival)
    times[1::2] = np.where(np.isnan(departure), arrival, departure)
    given = np.where(np.isnan(times), 0, np.arange(len(times)))  # a cell at fault is reported already
    unread, times = np.isnan(times), np.nan_to_num(times[np.maximum.accumulate(given)])
    bounds = 2 * np.append(np.flatnonzero(paths.first), len(arrival))
    back = np.diff(times, prepend=0) < 0
    back[bounds[:-1]] = False
    turning = np.logical_or.reduceat(back, bounds[:-1]) & ~unread[bounds[:-1]]
    for train in np.flatnonzero(turning).tolist():
        start, end = bounds[train : train + 2].tolist()
        written = times[start:end].tolist()
        times[start:end], backwards = _unwrapped(written)
        for at in backwards:
            call = (start + at) // 2
            row = paths.rows[call]
            name = "departure" if at % 2 or np.isnan(arrival[call]) else "arrival"
            before = "its arrival" if at % 2 else table.place(paths.rows[call - 1])
            train_number = table.columns["train"].texts[paths.number[row]]
            where = f"train {train_number} at {table.columns['location'][row]}"
            step = f"{clock_text(written[at])} comes after {clock_text(written[at - 1])} ({before})"
            faults.add(row, name, f"time runs backwards for {where}: {step}")
    return times[0::2].copy(), times[1::2].copy()


def _unwrapped(written: list[float]) -> tuple[list[float], list[int]]:
    """A step back of over 12 h is midnight. Also gives the places of smaller steps back."""
    times, backwards = written[:1], []
    for at, time in enumerate(written[1:], 1):
        previous = times[-1]
        if written[at - 1] < DAY_S and time < DAY_S:  # keep the days already counted
            time += round((previous - written[at - 1]) / DAY_S) * DAY_S
        while previous - time > DAY_S / 2:
            time += DAY_S
        if time < previous:
            backwards.append(at)
        times.append(time)
    return times, backwards


def _split_calls_joined(
    timetable: Timetable, first: NDArray[np.bool_], unsaid: NDArray[np.bool_]
) -> Timetable:
    """An arrival on one row and the departure from the same track on the next are one stop."""
    t = timetable
    instant = (t.arrival == t.departure) & unsaid
    same_track = ~changes(t.track) | (t.track == 0) | (np.roll(t.track, 1) == 0)
    second = ~first & ~changes(t.location) & same_track & instant & np.roll(instant, 1)
    second &= (t.arrival > np.roll(t.arrival, 1)) & ~np.roll(second, 1)
    if not second.any():
        return t
    keep, joined = ~second, np.roll(second, -1)
    return replace(
        t,
        first_call=np.append(0, np.cumsum(keep))[t.first_call],
        location=t.location[keep],
        number=t.number[keep],
        type=t.type[keep],
        track=np.where(joined & (t.track == 0), np.roll(t.track, -1), t.track)[keep],
        arrival=t.arrival[keep],
        departure=np.where(joined, np.roll(t.departure, -1), t.departure)[keep],
        stop=(t.stop | joined)[keep],
    )
