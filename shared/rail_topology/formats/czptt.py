"""A set of CZPTT messages as one timetable: the newest version of each path, less what is cancelled."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain, count, groupby

import numpy as np
from numpy.typing import NDArray

from rail_topology.errors import Fault, InputError, TooLargeError
from rail_topology.formats.archives import Member
from rail_topology.formats.czptt_messages import Cancellation, TrainPath, path_elsewhere, read_message
from rail_topology.formats.czptt_rows import RowReader
from rail_topology.formats.days import check_span
from rail_topology.formats.tables import MAX_ROWS, capped
from rail_topology.formats.xml import looks_like_xml
from rail_topology.timetable import Calendar, Timetable

MAX_UNREAD_FILES = 1000
MAX_SECTIONS = 200  # distinct cancelled sections of one path

_LOCATION, _NUMBER, _TYPE, _TRACK, _ARRIVAL, _DEPARTURE, _STOP, _BY_BUS = range(8)
_BATCH_BYTES = 1_000_000

_Outcome = TrainPath | Cancellation | InputError


@dataclass(frozen=True, slots=True)
class _Version:
    """A path with its calls as rows of numbers, which take a tenth of the memory."""

    path: TrainPath
    calls: NDArray[np.int32] | None  # None for a path elsewhere
    file: str


def read_czptt(
    files: Iterable[Member], touching: Collection[str] | None, progress: Callable[[float], None]
) -> Timetable:
    messages = _Messages(None if touching is None else frozenset(touching))
    for member, outcome in _outcomes(files, touching):
        messages.add(member, outcome)
        progress(member.done)
    return messages.timetable()


def _outcomes(files: Iterable[Member], touching: Collection[str] | None) -> Iterator[tuple[Member, _Outcome]]:
    codes = None if touching is None else frozenset(code.rpartition(":")[2].encode() for code in touching)
    reader = RowReader()
    for member in files:
        yield member, _outcome(member, codes, reader)


def _outcome(member: Member, codes: frozenset[bytes] | None, reader: RowReader) -> _Outcome:
    try:
        if codes is not None and not member.damage and (path := path_elsewhere(member.data, codes)):
            return path
        if not looks_like_xml(member.data):
            raise InputError.at(
                "", "not a CZPTT message; a table must be given alone" if member.data else "the file is empty"
            )
        return read_message(member.data, reader)
    except TooLargeError:
        raise
    except InputError as error:
        return InputError.at("", member.damage) if member.damage else error


class _Messages:
    def __init__(self, touching: frozenset[str] | None) -> None:
        self.touching = touching
        self.versions: dict[str, _Version] = {}
        self.cancellations: defaultdict[str, list[Cancellation]] = defaultdict(list)
        self.locations: defaultdict[str, int] = defaultdict(count().__next__)
        self.labels: defaultdict[str, int] = defaultdict(count(1).__next__, {"": 0})
        self.names: dict[str, str] = {}
        self.unread: list[Fault] = []
        self.warnings: list[str] = []
        self.call_count = 0

    def add(self, member: Member, outcome: _Outcome) -> None:
        if isinstance(outcome, InputError):
            self.unread += [replace(fault, file=member.name or None) for fault in outcome.faults]
            if len(self.unread) > MAX_UNREAD_FILES:
                raise capped(self.unread)
            return
        if member.damage:
            self.warnings.append(
                f"{member.name or outcome.id}: {member.damage}, but its message is whole and was read"
            )
        if isinstance(outcome, Cancellation):
            self.cancellations[outcome.id].append(outcome)
        else:
            self._add_version(_Version(replace(outcome, calls=()), self._numbered(outcome), member.name))

    def _numbered(self, path: TrainPath) -> NDArray[np.int32] | None:
        if not path.calls or (
            self.touching is not None and self.touching.isdisjoint(c.location for c in path.calls)
        ):
            return None
        self._count(len(path.calls))
        self.warnings += [
            f"{path.id}: train {c.number} goes on from track {c.track} to track {c.later_track} at {c.name}, "
            f"with no time given; only track {c.track} is used"
            for c in path.calls
            if c.later_track
        ]
        locations, labels, known = self.locations, self.labels, len(self.locations)
        rows = [
            (
                locations[c.location],
                labels[c.number],
                labels[c.type],
                labels[c.track],
                c.arrival,
                c.departure,
                c.stop,
                c.by_bus,
            )
            for c in path.calls
        ]
        if len(locations) > known:
            for call in path.calls:
                self.names.setdefault(call.location, call.name or call.location)
        return np.fromiter(chain.from_iterable(rows), np.int32, 8 * len(rows)).reshape(-1, 8)

    def _count(self, calls: int) -> None:
        self.call_count += calls
        if self.call_count > MAX_ROWS:
            raise TooLargeError.at("", f"the timetable has more than {MAX_ROWS:,} calls")

    def _add_version(self, new: _Version) -> None:
        old = self.versions.get(new.path.id)
        if old and old.path.created == new.path.created and not _same(old, new):
            files = f"{old.file} and {new.file}"
            self.warnings.append(
                f"{files} differ, but are the same path made at the same time; the last was read"
            )
        if not old or old.path.created <= new.path.created:
            self.versions[new.path.id] = new

    def timetable(self) -> Timetable:
        if not self.versions:
            only = (
                "cancellations but no path that they could apply to" if self.cancellations else "no timetable"
            )
            raise capped(self.unread or [Fault("", f"the input holds {only}")])
        check_span(v.path.calendar for v in self.versions.values() if v.path.calendar)
        self._note_reroutes()
        self.call_count = 0
        trains = []
        for _, version in sorted(self.versions.items()):
            if version.calls is not None:
                trains += self._trains(version.path, version.calls)
        self._warn_of(
            "cancellations name a path that is not here", self.cancellations.keys() - self.versions.keys()
        )
        buses = [id for id, v in self.versions.items() if v.calls is not None and v.calls[:-1, _BY_BUS].any()]
        self._warn_of("replacement buses occupy no track, and were left out of", buses)
        return self._columns(trains)

    def _warn_of(self, what: str, paths: Collection[str]) -> None:
        if paths:
            more = f" and {len(paths) - 20:,} more" if len(paths) > 20 else ""
            self.warnings.append(f"{what}: {', '.join(sorted(paths)[:20])}{more}")

    def _note_reroutes(self) -> None:
        """A reroute cancels the path that it replaces, on the days that it names."""
        for version in self.versions.values():
            path = version.path
            original = self.versions.get(path.related)
            if not original or original.calls is None or original is version:
                continue
            if path.replaced_days:
                self.cancellations[path.related].append(
                    Cancellation(path.related, "", path.replaced_days, None)
                )
            else:
                self.warnings.append(
                    f"{path.id} is related to {path.related} but is no reroute; both were kept"
                )

    def _trains(
        self, path: TrainPath, calls: NDArray[np.int32]
    ) -> list[tuple[str, Calendar, NDArray[np.int32]]]:
        """The path, or on days when a part is cancelled or run by bus, each part that is left."""
        calendar = path.calendar or Calendar(0)
        if path.id not in self.cancellations and not calls[:, _BY_BUS].any():
            return [(path.id, calendar, calls)]
        start = calendar.first_day or date.min
        parts: defaultdict[tuple[int, int], int] = defaultdict(int)
        for hops, days in self._days_by_missing_hops(path, calls, calendar).items():
            for part in _stretches(hops, len(calls)):
                parts[part] |= days
        trains = []
        for (first, last), days in sorted(parts.items()):
            part_calls = calls[first : last + 1].copy()
            self._count(len(part_calls))
            part_calls[[0, -1], _STOP] = True
            if first > 0:
                part_calls[0, _ARRIVAL] = part_calls[0, _DEPARTURE]
            if last < len(calls) - 1:
                part_calls[-1, _DEPARTURE] = part_calls[-1, _ARRIVAL]
            trains.append((path.id, Calendar(days, start).trimmed(), part_calls))
        return trains or [(path.id, Calendar(0), calls)]  # it never runs, and still counts as a path

    def _days_by_missing_hops(
        self, path: TrainPath, calls: NDArray[np.int32], calendar: Calendar
    ) -> dict[int, int]:
        """Both as bits: hop i leads from call i to the next, and days count as in `calendar`."""
        running = calendar.bits
        sections: defaultdict[tuple[str, str], int] = defaultdict(int)
        for cancellation in self.cancellations.get(path.id, ()):
            days = cancellation.calendar.mask(calendar.first_day or date.min, calendar.bits.bit_length())
            if "" < cancellation.created < path.created:
                if days & calendar.bits:
                    older = f"a cancellation of {cancellation.created} is older than the path"
                    self.warnings.append(f"{path.id}: {older}, and was not applied")
            elif cancellation.section:
                sections[cancellation.section] |= days
            else:
                running &= ~days
        if len(sections) > MAX_SECTIONS:
            raise TooLargeError.at("", f"{path.id} has more than {MAX_SECTIONS} different cancelled sections")
        groups = {sum(1 << hop for hop in np.flatnonzero(calls[:-1, _BY_BUS]).tolist()): running}
        for section, cancelled in sections.items():
            hops = self._hops(path, calls, section)
            split: defaultdict[int, int] = defaultdict(int)
            for missing, days in groups.items():
                split[missing] |= days & ~cancelled
                split[missing | hops] |= days & cancelled
            groups = {missing: days for missing, days in split.items() if days}
        return {missing: days for missing, days in groups.items() if days}

    def _hops(self, path: TrainPath, calls: NDArray[np.int32], section: tuple[str, str]) -> int:
        """The hops of a cancelled section. Where it is in doubt the train is left running."""
        starts, ends = (
            np.flatnonzero(calls[:, _LOCATION] == self.locations.get(code, -1)) for code in section
        )
        fits = [(b - a, a) for a in starts[:50].tolist() for b in ends[:50].tolist() if a < b]
        what = f"{path.id}: the cancelled section from {section[0]} to {section[1]}"
        if not fits:
            self.warnings.append(f"{what} is not on the path, and was not applied")
            return 0
        if len(fits) > 1:
            self.warnings.append(f"{what} fits the path in several ways; the shortest was applied")
        length, first = min(fits)
        return (1 << length) - 1 << first

    def _columns(self, trains: list[tuple[str, Calendar, NDArray[np.int32]]]) -> Timetable:
        calls = np.concatenate([np.empty((0, 8), np.int32), *(calls for _, _, calls in trains)])
        calendars: defaultdict[Calendar, int] = defaultdict(count().__next__)
        calendar = np.array([calendars[days] for _, days, _ in trains], np.int32)
        return Timetable(
            locations=tuple(self.locations),
            location_names=tuple(self.names[location] for location in self.locations),
            labels=tuple(self.labels),
            calendars=tuple(calendars),
            first_call=np.cumsum([0, *(len(calls) for _, _, calls in trains)], dtype=np.int64),
            calendar=calendar,
            sources=tuple(source for source, _, _ in trains),
            location=calls[:, _LOCATION].copy(),
            number=calls[:, _NUMBER].copy(),
            type=calls[:, _TYPE].copy(),
            track=calls[:, _TRACK].copy(),
            arrival=calls[:, _ARRIVAL].astype(np.float64),
            departure=calls[:, _DEPARTURE].astype(np.float64),
            stop=calls[:, _STOP].astype(bool),
            warnings=(*(f"{fault}; this file was left out" for fault in self.unread), *self.warnings),
            trains_elsewhere=sum(version.calls is None for version in self.versions.values()),
        )


def _same(a: _Version, b: _Version) -> bool:
    if a.calls is None or b.calls is None:
        return a.calls is b.calls
    return a.path == b.path and np.array_equal(a.calls, b.calls)


def _stretches(missing_hops: int, call_count: int) -> Iterator[tuple[int, int]]:
    """The first and last call of each stretch that the train still runs."""
    if not missing_hops:
        yield 0, call_count - 1
        return
    for missing, run in groupby(range(call_count - 1), lambda hop: missing_hops >> hop & 1):
        if not missing:
            hops = list(run)
            yield hops[0], hops[-1] + 1
