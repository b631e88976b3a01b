"""A timetable as the JSON document `{"calls": [rows]}`, with the columns of the table as fields."""

from collections import Counter
from functools import cache
from itertools import chain, pairwise
from typing import Any

import numpy as np

from rail_topology.errors import Fault, InputError, TooLargeError, pointer_to, unknown
from rail_topology.formats.cells import clock_text
from rail_topology.formats.days import days_text
from rail_topology.formats.tables import MAX_FAULTS, MAX_ROWS, Column, Table, capped
from rail_topology.formats.timetable_rows import COLUMNS, timetable_from_table
from rail_topology.timetable import Calendar, Timetable


class _Calls(Table):
    """Places are JSON pointers, not lines."""

    def place(self, row: int) -> str:
        return f"/calls/{row}"

    def fault(self, row: int, column: str, detail: str) -> Fault:
        return Fault(pointer_to(self.place(row), column) if column else self.place(row), detail)


def timetable_from_document(document: Any) -> Timetable:
    calls = _calls_of(document)
    faults: list[Fault] = []
    given = set(chain.from_iterable(calls))
    if not given <= COLUMNS.keys():
        for row, call in enumerate(calls):
            for name in [name for name in call if name not in COLUMNS][: max(MAX_FAULTS - len(faults), 0)]:
                faults.append(Fault(pointer_to(f"/calls/{row}", name), unknown("field", str(name), COLUMNS)))
    empty = Column([""], np.zeros(len(calls), np.int32))
    columns = {name: _column(calls, name, faults) if name in given else empty for name in COLUMNS}
    if "path" not in given:  # no "as above" here: a program that leaves the number out has a fault
        faults += [
            Fault(f"/calls/{row}/train", "missing")
            for row, call in enumerate(calls)
            if call.get("train") in (None, "")
        ]
    if faults:
        raise capped(faults)
    return timetable_from_table(_Calls(columns, np.arange(len(calls))))


def _calls_of(document: Any) -> list[dict[str, Any]]:
    if not isinstance(document, dict):
        raise InputError.at("", 'a timetable is an object: {"calls": [rows]}')
    if "calls" not in document:
        found = ", ".join(str(key)[:40] for key in list(document)[:5]) or "nothing"
        raise InputError.at("/calls", f'missing: a timetable is {{"calls": [rows]}}, and this has {found}')
    others = [key for key in document if key != "calls"][:MAX_FAULTS]
    if others:
        raise InputError(Fault(pointer_to("", key), unknown("field", str(key), ["calls"])) for key in others)
    calls = document["calls"]
    if not isinstance(calls, list) or not calls:
        raise InputError.at("/calls", "must be a list of at least one call")
    if len(calls) > MAX_ROWS:
        raise TooLargeError.at("/calls", f"more than {MAX_ROWS:,} calls")
    wrong = [row for row, call in enumerate(calls) if not isinstance(call, dict)]
    if wrong:
        raise capped([Fault(f"/calls/{row}", "must be an object") for row in wrong[:MAX_FAULTS]], len(wrong))
    return calls


def _column(calls: list[dict[str, Any]], name: str, faults: list[Fault]) -> Column:
    cells = [call.get(name) for call in calls]
    texts = []
    for row, cell in enumerate(cells):
        try:
            texts.append(cell if type(cell) is str else "" if cell is None else _text(name, cell))
        except ValueError as error:
            faults.append(Fault(f"/calls/{row}/{name}", str(error)))
            if len(faults) > MAX_FAULTS:
                raise InputError(faults[:MAX_FAULTS]) from None
    return Column.of(texts)


def _text(name: str, value: Any) -> str:
    if name in ("arrival", "departure"):
        if type(value) in (int, float) and 0 <= value < 2 and value != 1:  # a spreadsheet's share of a day
            return f"{value:.10f}"
        raise ValueError('must be a time such as "8:06" or "8:06:30"')
    if name == "days" and isinstance(value, list) and value and all(type(day) in (str, int) for day in value):
        return ",".join(map(str, value))
    if type(value) is int or (type(value) is bool and name == "stop"):
        return str(value)
    if type(value) is float and value.is_integer():
        return str(int(value))
    raise ValueError("must be true or false" if name == "stop" else "must be text or a whole number")


def timetable_to_document(timetable: Timetable) -> dict[str, Any]:
    """A document that reads back as the same trains.

    Every row names its `path`, so numbers may change on the way or come twice. A calendar can be
    long, and stands on the path's first row alone.
    """
    t = timetable
    clock, days = cache(clock_text), cache(days_text)
    columns = (t.number, t.type, t.location, t.track, t.arrival, t.departure, t.stop)
    uses = Counter(t.sources)
    calls: list[dict[str, Any]] = []
    for train, (start, end) in enumerate(pairwise(t.first_call.tolist())):
        path = t.sources[train] if uses[t.sources[train]] == 1 else f"{t.sources[train]} #{train + 1}"
        for number, kind, location, track, arrival, departure, stop in zip(
            *(column[start:end].tolist() for column in columns), strict=True
        ):
            name = t.location_names[location]
            call = {
                "path": path,
                "train": t.labels[number],
                "type": t.labels[kind],
                "location": t.locations[location],
                "location_name": "" if name == t.locations[location] else name,
                "track": t.labels[track],
                "arrival": clock(arrival),
                "departure": clock(departure),
                "stop": stop,
            }
            calls.append({field: value for field, value in call.items() if value != ""})
        calendar = t.calendars[t.calendar[train]]
        if calendar != Calendar():
            calls[start]["days"] = days(calendar)
    return {"calls": calls}
