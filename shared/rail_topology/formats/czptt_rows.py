"""The rows (`CZPTTLocation`) of a CZPTT path."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from rail_topology.errors import Fault, InputError
from rail_topology.formats.cells import clock_text
from rail_topology.formats.xml import parse_utf8
from rail_topology.timetable import DAY_S

if TYPE_CHECKING:
    from lxml.etree import _Element

_TRAFFIC_TYPES = {
    "11": "Os", "C1": "Ex", "C2": "R", "C3": "Sp", "C4": "Sv", "C5": "Nex",
    "C6": "Pn", "C7": "Mn", "C8": "Lv", "C9": "Vleč", "CA": "Služ", "CB": "Pom",
}  # fmt: skip
_STOPPING = {"0001", "0002", "CZ02"}  # for passengers, for traffic reasons, for under half a minute
_MAX_OFFSET_DAYS = 30
_CLOCK = re.compile(r"([01]?\d|2[0-4]):([0-5]\d):([0-5]\d)(?:[.,]\d+)?(?:Z|[+-][\d:]+)?")
_PLAIN_NUMBER = re.compile(rb"<OperationalTrainNumber>(\d{1,9})</OperationalTrainNumber>[ \t\r\n]*$")
_REMEMBERED_BYTES = 16_000_000  # for each of a row's four parts


@dataclass(slots=True)
class Call:
    location: str
    name: str
    track: str
    arrival: Any  # seconds; None only until `timed_calls` has seen the row
    departure: Any
    number: str
    type: str
    stop: bool
    by_bus: bool  # from here to the next call
    line: Any = None
    later_track: str = ""


def fault_at(line: Any, detail: str) -> InputError:
    return InputError([Fault("", detail, line)])


def child_texts(parent: "_Element") -> dict[str, str]:
    return {child.tag: (child.text or "").strip() for child in parent}


def parameters_of(parent: "_Element") -> dict[str, str]:
    pairs = map(child_texts, parent.iterchildren("NetworkSpecificParameter"))
    return {pair.get("Name", ""): pair.get("Value", "") for pair in pairs}


def location_code(element: "_Element") -> str:
    country, code = _text(element, "CountryCodeISO"), _text(element, "LocationPrimaryCode")
    if not code:
        raise fault_at(element.sourceline, f"<{element.tag}> has no <LocationPrimaryCode>")
    return code if country in ("CZ", "") else f"{country}:{code}"


def read_row(row: "_Element") -> Call:
    values = (*_place(row), *_times(row), *_train(row), *_by_bus(row), row.sourceline)
    return Call(*values)


class RowReader:
    """Reads rows as `read_row` does, but parses each distinct part of them only once.

    A row is a place, its times, the train's details and its parameters. The 280,000 rows of a national
    timetable, which are nearly all of its 500 MB, are made of a few tens of thousands of such parts.
    """

    def __init__(self) -> None:
        train = "ResponsibleRU ResponsibleIM TrainType TrafficType CommercialTrafficType TrainActivity"
        self._places = _Parts(_place, {"Location"}, b"")
        self._times = _Parts(_times, {"TimingAtLocation"}, b"<TimingAtLocation>", b"</TimingAtLocation>")
        self._trains = _Parts(_train, {*train.split(), "OperationalTrainNumber"}, b"")
        self._buses = _Parts(_by_bus, {"NetworkSpecificParameter"}, b"<NetworkSpecificParameter>")

    def read(self, rows: bytes) -> list[Call]:
        """Takes what lies between the first row's opening tag and the last one's closing tag.

        Raises `InputError` for any fault or unusual layout; the whole file must then be parsed.
        """
        calls = []
        for row in re.split(rb"</CZPTTLocation>[ \t\r\n]*<CZPTTLocation>", rows):
            place, _, rest = row.partition(b"<TimingAtLocation>")
            times, closed, rest = rest.partition(b"</TimingAtLocation>")
            train, opened, parameters = rest.partition(b"<NetworkSpecificParameter>")
            if not closed:
                raise InputError.at("", "a row with no times")
            by_bus = self._buses[parameters] if opened else (False,)
            details = self._trains.get(train) or self._numbered(train)
            calls.append(Call(*self._places[place], *self._times[times], *details, *by_bus))
        return calls

    def _numbered(self, train: bytes) -> tuple[Any, ...]:
        """Most trains' details differ in the number alone."""
        number = _PLAIN_NUMBER.search(train)
        if not number:
            return self._trains[train]
        return self._trains.remember(train, (number[1].decode(), *self._trains[train[: number.start()]][1:]))


class _Parts(dict[bytes, tuple[Any, ...]]):
    def __init__(
        self, read: Callable[["_Element"], tuple[Any, ...]], tags: set[str], before: bytes, after: bytes = b""
    ) -> None:
        self._read, self._tags, self._before, self._after = read, tags, before, after
        self._size = 0

    def __missing__(self, part: bytes) -> tuple[Any, ...]:
        row = parse_utf8(b"<row>%b%b%b</row>" % (self._before, part, self._after))
        if b"xmlns" in part or not self._tags.issuperset([child.tag for child in row]):
            raise InputError.at("", "a row in an unusual order")
        return self.remember(part, self._read(row))

    def remember(self, part: bytes, values: tuple[Any, ...]) -> tuple[Any, ...]:
        self._size += len(part) + 200
        if self._size > _REMEMBERED_BYTES:
            self.clear()
            self._size = 0
        self[part] = values
        return values


def _text(parent: "_Element", tag: str) -> str:
    for element in parent.iter(tag):
        return (element.text or "").strip()[:100]
    return ""


def _place(row: "_Element") -> tuple[str, str, str]:
    tracks = [
        (code.text or "").strip()[:100]
        for code in row.iter("LocationSubsidiaryCode")
        if code.get("LocationSubsidiaryTypeCode", "1") == "1"
    ]
    return location_code(row), _text(row, "PrimaryLocationName"), tracks[0] if tracks else ""


def _times(row: "_Element") -> tuple[int | None, int | None]:
    """Local clock time. The zone suffix says +01:00 in summer too, so it is ignored."""
    times: dict[str | None, int] = {}
    for timing in row.iter("Timing"):
        fields = child_texts(timing)
        time, offset = fields.get("Time", ""), fields.get("Offset") or "0"
        clock = _CLOCK.fullmatch(time)
        if not clock:
            raise fault_at(timing.sourceline, f'"{time[:40]}" is not a valid <Time>')
        if not re.fullmatch(r"[+-]?\d\d?", offset) or abs(int(offset)) > _MAX_OFFSET_DAYS:
            raise fault_at(timing.sourceline, f'"{offset[:40]}" is not a valid <Offset> in days')
        hours, minutes, seconds = map(int, clock.groups())
        times[timing.get("TimingQualifierCode")] = int(offset) * DAY_S + hours * 3600 + minutes * 60 + seconds
    return times.get("ALA"), times.get("ALD")


def _train(row: "_Element") -> tuple[str, str, bool]:
    number, kind, stop = "", "", False
    for element in row.iter("OperationalTrainNumber", "TrafficType", "TrainActivityType"):
        tag, text = element.tag, (element.text or "").strip()[:100]
        if tag == "OperationalTrainNumber":
            number = text
        elif tag == "TrafficType":
            kind = text and f"czptt:{_TRAFFIC_TYPES.get(text, text)}"
        else:
            stop = stop or text in _STOPPING
    return number, kind, stop


def _by_bus(row: "_Element") -> tuple[bool]:
    return (parameters_of(row).get("CZAlternativeTransport") in ("1", "true"),)


def timed_calls(rows: list[Call], identity: str) -> list[Call]:
    """The timed rows, each with both times, a number and a type."""
    calls: list[Call] = []
    number = next((row.number for row in rows if row.number), identity)
    kind = next((row.type for row in rows if row.type), "")
    latest = float("-inf")
    for row in rows:
        row.number = number = row.number or number
        row.type = kind = row.type or kind
        if row.arrival is None:
            row.arrival = row.departure
        elif row.departure is None:
            row.departure = row.arrival
        if row.arrival is None:
            if not calls or calls[-1].location != row.location:
                raise fault_at(row.line, f"train {number} has no time at {row.name or row.location}")
            calls[-1].track = calls[-1].track or row.track
            if row.track not in ("", calls[-1].track):
                calls[-1].later_track = row.track
            continue
        if not latest <= row.arrival <= row.departure:
            before, after = (latest, row.arrival) if row.arrival < latest else (row.arrival, row.departure)
            step = f"{clock_text(after)} comes after {clock_text(before)}"
            raise fault_at(
                row.line, f"time runs backwards for train {number} at {row.name or row.location}: {step}"
            )
        latest = row.departure
        row.stop = row.stop or latest > row.arrival
        calls.append(row)
    if calls:
        calls[0].stop = calls[-1].stop = True
    return calls
