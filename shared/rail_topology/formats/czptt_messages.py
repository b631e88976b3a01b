"""One CZPTT message, as KANGO exports it: a train's path, or a cancellation."""

import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from rail_topology.errors import Fault, InputError
from rail_topology.formats.cells import clock_text
from rail_topology.formats.days import MAX_SPAN_DAYS, YEARS
from rail_topology.formats.xml import local_name, parse_utf8, root_name
from rail_topology.timetable import DAY_S, Calendar

if TYPE_CHECKING:
    from lxml.etree import _Element

_TRAFFIC_TYPES = {
    "11": "Os", "C1": "Ex", "C2": "R", "C3": "Sp", "C4": "Sv", "C5": "Nex",
    "C6": "Pn", "C7": "Mn", "C8": "Lv", "C9": "Vleč", "CA": "Služ", "CB": "Pom",
}  # fmt: skip
_STOPPING = {"0001", "0002", "CZ02"}  # for passengers, for traffic reasons, for under half a minute
_IDENTITY = ("ObjectType", "Company", "Core", "Variant", "TimetableYear")
_ROW_TAGS = (
    "CZPTTLocation", "CountryCodeISO", "LocationPrimaryCode", "PrimaryLocationName", "LocationSubsidiaryCode",
    "Timing", "Time", "Offset", "TrafficType", "TrainActivityType", "OperationalTrainNumber",
)  # fmt: skip
_MAX_OFFSET_DAYS = 30

_CODES = re.compile(rb"<LocationPrimaryCode>([^<]*)")
_MAYBE_BUS = re.compile(rb"CZAlternativeTransport(?!</Name>\s*<Value>0<)")
_PLAIN_HEAD = re.compile(
    rb"<Identifiers>\s*<PlannedTransportIdentifiers>\s*<ObjectType>(PA)</ObjectType>\s*"
    + b"".join(rb"<%b>([\w-]+)</%b>\s*" % (tag.encode(), tag.encode()) for tag in _IDENTITY[1:])
    + rb"</PlannedTransportIdentifiers>\s*<PlannedTransportIdentifiers>(?:\s*<\w+>[\w-]*</\w+>){5}\s*"
    rb"</PlannedTransportIdentifiers>\s*</Identifiers>\s*<CZPTTCreation>([\w:.+-]+)</CZPTTCreation>"
)


@dataclass(slots=True)
class Call:
    location: str = ""
    name: str = ""
    track: str = ""
    number: str = ""
    type: str = ""
    arrival: Any = None  # seconds; None only while the row is being read
    departure: Any = None
    stop: bool = False
    by_bus: bool = False  # from here to the next call
    line: int | None = None


@dataclass(frozen=True, slots=True)
class TrainPath:
    id: str
    created: str
    calendar: Calendar | None = None  # None, with no calls, for a path left unread
    calls: tuple[Call, ...] = ()
    related: str = ""
    replaced_days: Calendar | None = None  # of the related path, where this one is its reroute


@dataclass(frozen=True, slots=True)
class Cancellation:
    id: str
    created: str
    calendar: Calendar
    section: tuple[str, str] | None


def path_elsewhere(utf8: bytes, codes: frozenset[bytes]) -> TrainPath | None:
    """The identity of a path that plainly touches none of `codes` and replaces no other; else None.

    Whatever is laid out unusually, or cut short, gets None and so is parsed in full.
    """
    head = _PLAIN_HEAD.search(utf8, 0, 2000)
    if not head or not utf8[-100:].rstrip().endswith(b"</CZPTTCISMessage>"):
        return None
    found = _CODES.findall(utf8)
    if not codes.isdisjoint(found) or not b"".join(found).isdigit():
        return None
    return TrainPath(b"_".join(head.groups()[:5]).decode(), head[6].decode()[:19])


def read_message(utf8: bytes) -> TrainPath | Cancellation:
    kind = root_name(utf8)
    if kind and kind not in ("CZPTTCISMessage", "CZCanceledPTTMessage") and b"<!DOCTYPE" not in utf8:
        detail = f"not a timetable: the XML is <{kind[:60]}>, not <CZPTTCISMessage> or <CZCanceledPTTMessage>"
        raise InputError.at("", detail)
    root = parse_utf8(utf8)
    if "}" in root.tag or any("}" in child.tag for child in root):
        for element in root.iter():
            element.tag = local_name(element)
    if root.tag == "CZCanceledPTTMessage":
        return _cancellation(root)
    return _path(root, maybe_bus=bool(_MAYBE_BUS.search(utf8)))


def _fault(line: Any, detail: str) -> InputError:
    return InputError([Fault("", detail, line)])


def _child(parent: "_Element", tag: str) -> "_Element":
    child = next(parent.iterchildren(tag), None)
    if child is None:
        raise _fault(parent.sourceline, f"<{parent.tag}> has no <{tag}>")
    return child


def _texts(parent: "_Element") -> dict[str, str]:
    return {child.tag: (child.text or "").strip() for child in parent}


def _identity(parent: "_Element", tag: str) -> str:
    """The PA among the identifiers, written as in the export's file names."""
    for element in parent.iter(tag):
        fields = _texts(element)
        if fields.get("ObjectType") == "PA" and fields.get("Core"):
            return "_".join(fields.get(name, "")[:30] for name in _IDENTITY)
    return ""


def _own_identity(parent: "_Element") -> str:
    identity = _identity(parent, "PlannedTransportIdentifiers")
    if not identity:
        raise _fault(parent.sourceline, "no <PlannedTransportIdentifiers> with the ObjectType PA and a Core")
    return identity


def _parameters(parent: "_Element") -> dict[str, str]:
    pairs = map(_texts, parent.iterchildren("NetworkSpecificParameter"))
    return {pair.get("Name", ""): pair.get("Value", "") for pair in pairs}


def _planned_calendar(parent: "_Element") -> Calendar:
    element = _child(parent, "PlannedCalendar")
    period = _texts(_child(element, "ValidityPeriod"))
    bitmap = _texts(element).get("BitmapDays")
    return _calendar(bitmap, period.get("StartDateTime", ""), period.get("EndDateTime"), element.sourceline)


def _calendar(bitmap: str | None, start: str, end: str | None, line: Any) -> Calendar:
    try:
        first = date.fromisoformat(start[:10])
        days = (date.fromisoformat(end[:10]) - first).days + 1 if end else None
    except ValueError:
        raise _fault(
            line, f'the calendar\'s period "{start[:30]}" to "{(end or "")[:30]}" is not dates'
        ) from None
    if bitmap is None and days in (None, 1):
        bitmap = "1"
    if not bitmap or bitmap.strip("01"):
        raise _fault(line, "the calendar's bitmap must be made of 0 and 1")
    if days is not None and days != len(bitmap):
        raise _fault(line, f"the calendar's bitmap has {len(bitmap)} days, but its period has {days}")
    if len(bitmap) > MAX_SPAN_DAYS or first.year not in YEARS:
        raise _fault(line, f"a calendar has at most {MAX_SPAN_DAYS:,} days, from {YEARS[0]} to {YEARS[-1]}")
    return Calendar(int(bitmap[::-1], 2), first).trimmed()


def _location(country: str, code: str) -> str:
    return code if country in ("CZ", "") else f"{country}:{code}"


def _cancellation(root: "_Element") -> Cancellation:
    section = None
    for element in root.iter("CZDeactivatedSection"):
        if section:
            raise _fault(element.sourceline, "more than one <CZDeactivatedSection>")
        start, end = (
            _location(
                *((_child(element, tag).findtext(f".//{name}") or "").strip() for name in _ROW_TAGS[1:3])
            )
            for tag in ("StartLocation", "EndLocation")
        )
        section = (start, end)
    created = _texts(root).get("CZPTTCancelation", "")[:19]
    return Cancellation(_own_identity(root), created, _planned_calendar(root), section)


def _path(root: "_Element", maybe_bus: bool) -> TrainPath:
    identifiers, information = _child(root, "Identifiers"), _child(root, "CZPTTInformation")
    identity, calendar = _own_identity(identifiers), _planned_calendar(information)
    rows = _rows(information)
    if maybe_bus:
        for row, element in zip(rows, information.iter("CZPTTLocation"), strict=True):
            row.by_bus = _parameters(element).get("CZAlternativeTransport", "0") in ("1", "true")
    calls = _calls(rows, identity)
    if not calls:
        raise _fault(information.sourceline, "the path has no <CZPTTLocation>")
    related = _identity(identifiers, "RelatedPlannedTransportIdentifiers")
    replaced = _replaced_days(root, calendar) if related else None
    created = (root.findtext("CZPTTCreation") or "").strip()[:19]
    return TrainPath(identity, created, calendar, tuple(calls), related, replaced)


def _replaced_days(root: "_Element", own: Calendar) -> Calendar | None:
    parameters = _parameters(root)
    if bitmap := parameters.get("CZOriginalCalendarBitmap"):
        start = parameters.get("CZOriginalCalendarStartDate", "")
        return _calendar(bitmap, start, parameters.get("CZOriginalCalendarEndDate"), None)
    return own if parameters.get("CZReroute") in ("1", "true") else None


@lru_cache(maxsize=8192)
def _seconds(text: str) -> int:
    """Local clock time. The zone suffix says +01:00 in summer too, so it is ignored."""
    found = re.match(r"\s*([01]?\d|2[0-4]):([0-5]\d):([0-5]\d)(?:[.,]\d+)?(?:Z|[+-][\d:]+)?\s*$", text)
    if not found:
        raise ValueError
    return int(found[1]) * 3600 + int(found[2]) * 60 + int(found[3])


@lru_cache(maxsize=64)
def _type_label(code: str) -> str:
    return f"czptt:{_TRAFFIC_TYPES.get(code, code)}" if code else ""


def _rows(information: "_Element") -> list[Call]:
    """One flat pass with the commonest tags first: a country's timetable has three million of them."""
    rows: list[Call] = []
    row, country, qualifier, time, offset = Call(), "", None, None, 0
    for element in information.iter(*_ROW_TAGS):
        tag = element.tag
        if tag == "Timing":
            qualifier, time, offset = element.get("TimingQualifierCode"), None, 0
            continue
        if tag == "CZPTTLocation":
            row, country = Call(line=element.sourceline), ""  # type: ignore[arg-type]
            rows.append(row)
            continue
        text = element.text or ""
        if tag == "Time" or tag == "Offset":
            try:
                if tag == "Time":
                    time = _seconds(text)
                elif text == "0":
                    continue
                elif abs(offset := int(text)) > _MAX_OFFSET_DAYS:
                    raise ValueError
            except ValueError:
                raise _fault(element.sourceline, f'"{text[:40]}" is not a valid <{tag}>') from None
            if time is not None and qualifier == "ALA":
                row.arrival = time + offset * DAY_S
            elif time is not None and qualifier == "ALD":
                row.departure = time + offset * DAY_S
            continue
        text = text.strip()[:100]
        if tag == "CountryCodeISO":
            country = text
        elif tag == "LocationPrimaryCode":
            row.location = text and _location(country, text)
        elif tag == "PrimaryLocationName":
            row.name = text
        elif tag == "TrafficType":
            row.type = _type_label(text)
        elif tag == "OperationalTrainNumber":
            row.number = text
        elif tag == "TrainActivityType":
            row.stop = row.stop or text in _STOPPING
        elif element.get("LocationSubsidiaryTypeCode", "1") == "1":
            row.track = text
    return rows


def _calls(rows: list[Call], identity: str) -> list[Call]:
    """The timed rows, each with both times, a number and a type."""
    calls: list[Call] = []
    number = next((row.number for row in rows if row.number), identity)
    kind = next((row.type for row in rows if row.type), "")
    latest = float("-inf")
    for row in rows:
        if not row.location:
            raise _fault(row.line, "<CZPTTLocation> has no <LocationPrimaryCode>")
        row.number = number = row.number or number
        row.type = kind = row.type or kind
        if row.arrival is None:
            row.arrival = row.departure
        elif row.departure is None:
            row.departure = row.arrival
        if row.arrival is None:
            if not calls or calls[-1].location != row.location:
                raise _fault(row.line, f"train {number} has no time at {row.name or row.location}")
            calls[-1].track = calls[-1].track or row.track
            continue
        if not latest <= row.arrival <= row.departure:
            before, after = (latest, row.arrival) if row.arrival < latest else (row.arrival, row.departure)
            step = f"{clock_text(after)} comes after {clock_text(before)}"
            raise _fault(
                row.line, f"time runs backwards for train {number} at {row.name or row.location}: {step}"
            )
        latest = row.departure
        row.stop = row.stop or latest > row.arrival
        calls.append(row)
    if calls:
        calls[0].stop = calls[-1].stop = True
    return calls
