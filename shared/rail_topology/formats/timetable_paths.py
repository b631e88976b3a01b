"""Which rows of a table make one train: they may be interleaved, and a number may come twice."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rail_topology.formats.tables import MAX_FAULTS, Faults, Table
from rail_topology.timetable import DAY_S

MAX_GAP_S = 6 * 3600  # between two rows of a train that other trains' rows separate


@dataclass(frozen=True, slots=True)
class Paths:
    rows: NDArray[np.intp]  # the table's rows, train after train
    first: NDArray[np.bool_]  # beside `rows`: a train starts here
    number: NDArray[np.int32]  # by the table's row, with empty cells filled
    days: NDArray[np.int32]
    warnings: list[str]


def filled_down(codes: NDArray[np.int32], first: NDArray[np.bool_] | None = None) -> NDArray[np.int32]:
    """Each 0 replaced by the value above it, but not across a row marked `first`."""
    given = codes > 0 if first is None else (codes > 0) | first
    return codes[np.maximum.accumulate(np.where(given, np.arange(len(codes)), 0))]


def changes(values: NDArray[np.integer]) -> NDArray[np.bool_]:
    return np.concatenate([[True], values[1:] != values[:-1]])


def find_paths(
    table: Table,
    days: NDArray[np.int32],
    arrival: NDArray[np.float64],
    departure: NDArray[np.float64],
    faults: Faults,
) -> Paths:
    """`days` numbers the distinct calendars: 0 for an empty cell, 1 for daily. A missing time is NaN."""
    if table.columns["path"].codes.any():
        return _named_paths(table, days, faults)
    number = _numbers(table, faults)
    days = np.maximum(_days_on_first_rows(number, days), 1)
    rows, first = _grouped(number.astype(np.int64) * (int(days.max()) + 1) + days)
    again = _starts_again(table, rows, first, arrival[rows], departure[rows], faults)
    first = first | again
    starts = rows[first]
    alone = first & np.append(first[1:], True) & (np.bincount(number[starts])[number[rows]] > 1)
    names = table.columns["train"].texts
    for row in rows[alone].tolist():
        detail = "fits none of its other rows: check its days, and that its times do not run backwards"
        faults.add(row, "", f"this row of train {names[number[row]]} {detail}")
    warnings = [
        f"{table.place(row)}: train {names[number[row]]} starts again on the same days; read as another train"
        for row in rows[again][:MAX_FAULTS].tolist()
    ]
    if again.sum() > MAX_FAULTS:
        warnings.append(f"and {again.sum() - MAX_FAULTS:,} more trains start again")
    return Paths(rows, first, number, days, warnings)


def _grouped(key: NDArray[np.integer]) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """Rows with one key together, in the order of the file."""
    blocks = np.flatnonzero(changes(key))
    _, seen_at, group = np.unique(key[blocks], return_index=True, return_inverse=True)
    rows = np.argsort(np.repeat(seen_at[group], np.diff(blocks, append=len(key))), kind="stable")
    return rows, changes(key[rows])


def _named_paths(table: Table, days: NDArray[np.int32], faults: Faults) -> Paths:
    path = table.columns["path"].codes
    faults.add_where(path == 0, "path", "missing; give it on every row or on none")
    rows, first = _grouped(path)
    number, days = table.columns["train"].codes.copy(), days.copy()
    number[rows] = filled_down(number[rows], first)
    days[rows] = np.maximum(filled_down(days[rows], first), 1)
    faults.add_where(number == 0, "train", "missing")
    for row in rows[changes(days[rows]) & ~first].tolist():
        faults.add(row, "days", "differs from the rows above in this path; a path has one calendar")
    return Paths(rows, first, number, days, [])


def _numbers(table: Table, faults: Faults) -> NDArray[np.int32]:
    """An empty cell means "as above" only in a table that writes each number once, as merged cells do."""
    number = table.columns["train"].codes
    repeated = ((number[1:] == number[:-1]) & (number[1:] > 0)).any()
    filled = filled_down(number)
    faults.add_where((number if repeated else filled) == 0, "train", "missing")
    return filled


def _days_on_first_rows(number: NDArray[np.int32], days: NDArray[np.int32]) -> NDArray[np.int32]:
    """Days written on one row alone hold for the train's rows below. Elsewhere an empty cell is daily."""
    if days.all() or not days.any():
        return days
    rows, first = _grouped(number)
    given = days[rows]
    repeats = ~first & ~changes(given) & (given > 0)
    inherited = filled_down(np.where(repeats, 1, given).astype(np.int32), first)
    days = days.copy()
    days[rows] = np.where(given > 0, given, inherited)
    return days


def _starts_again(
    table: Table,
    rows: NDArray[np.intp],
    first: NDArray[np.bool_],
    arrival: NDArray[np.float64],
    departure: NDArray[np.float64],
    faults: Faults,
) -> NDArray[np.bool_]:
    """Where rows with one number and calendar turn out to be a second train."""
    location = table.columns["location"].codes[rows]
    origin = np.flatnonzero(first)[np.cumsum(first) - 1]
    following = np.append(np.where(first[1:], -1, location[1:]), -1)
    apart = np.diff(rows, prepend=0) != 1
    ended, starts = np.roll(np.isnan(departure), 1), np.isnan(arrival)
    step = np.where(starts, departure, arrival) - np.roll(
        np.where(np.isnan(departure), arrival, departure), 1
    )
    step = np.where(step < -DAY_S / 2, step + DAY_S, step)
    same_way = (location == location[origin]) & (following == following[origin])
    elsewhere = changes(location)
    at_origin = (location == location[origin]) & elsewhere
    long_gap = step > MAX_GAP_S
    again = ~first & (
        (ended & starts & (at_origin | (step < 0) | long_gap | (apart & elsewhere)))
        | (same_way & (apart | ended | starts))
    )
    for at in np.flatnonzero(~first & ~again & apart & long_gap).tolist():
        detail = (
            f"over {MAX_GAP_S // 3600} h after this train's row at {table.place(rows[at - 1])}; "
            "put a train's rows together in running order, or tell two trains of one number "
            "apart by `days` or `path`"
        )
        faults.add(rows[at], "", detail)
    return again
