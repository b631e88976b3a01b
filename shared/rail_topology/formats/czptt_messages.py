"""One CZPTT message, as KANGO exports it: a train's path, or a cancellation."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

from rail_topology.errors import InputError
from rail_topology.formats.czptt_rows import (
    Call,
    RowReader,
    child_texts,
    fault_at,
    location_code,
    parameters_of,
    read_row,
    timed_calls,
)
from rail_topology.formats.days import MAX_SPAN_DAYS, YEARS
from rail_topology.formats.xml import as_utf8, local_name, parse_utf8, root_name
from rail_topology.timetable import Calendar

if TYPE_CHECKING:
    from lxml.etree import _Element

_IDENTITY = ("ObjectType", "Company", "Core", "Variant", "TimetableYear")
_USUAL_BYTES = 4_000_000

_CODES = re.compile(rb"<LocationPrimaryCode>([^<]*)")
_PLAIN_HEAD = re.compile(
    rb"<Identifiers>\s*<PlannedTransportIdentifiers>\s*<ObjectType>(PA)</ObjectType>\s*"
    + b"".join(rb"<%b>([\w-]+)</%b>\s*" % (tag.encode(), tag.encode()) for tag in _IDENTITY[1:])
    + rb"</PlannedTransportIdentifiers>\s*<PlannedTransportIdentifiers>(?:\s*<\w+>[\w-]*</\w+>){5}\s*"
    rb"</PlannedTransportIdentifiers>\s*</Identifiers>\s*<CZPTTCreation>([\w:.+-]+)</CZPTTCreation>"
)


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


def read_message(data: bytes, reader: RowReader | None = None) -> TrainPath | Cancellation:
    """`reader` speeds up a run of many messages."""
    if reader and root_name(data) == "CZPTTCISMessage" and len(data) < _USUAL_BYTES:
        with suppress(InputError):  # parsing the whole names the line of a fault
            return _path_by_parts(data, reader)
    utf8 = as_utf8(data)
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
    return _path(root, [read_row(row) for row in _child(root, "CZPTTInformation").iter("CZPTTLocation")])


def _child(parent: "_Element", tag: str) -> "_Element":
    child = next(parent.iterchildren(tag), None)
    if child is None:
        raise fault_at(parent.sourceline, f"<{parent.tag}> has no <{tag}>")
    return child


def _identity(parent: "_Element", tag: str) -> str:
    """The PA among the identifiers, written as in the export's file names."""
    for element in parent.iter(tag):
        fields = child_texts(element)
        if fields.get("ObjectType") == "PA" and fields.get("Core"):
            return "_".join(fields.get(name, "")[:30] for name in _IDENTITY)
    return ""


def _own_identity(parent: "_Element") -> str:
    identity = _identity(parent, "PlannedTransportIdentifiers")
    if not identity:
        raise fault_at(
            parent.sourceline, "no <PlannedTransportIdentifiers> with the ObjectType PA and a Core"
        )
    return identity


def _planned_calendar(parent: "_Element") -> Calendar:
    element = _child(parent, "PlannedCalendar")
    period = child_texts(_child(element, "ValidityPeriod"))
    bitmap = child_texts(element).get("BitmapDays")
    return _calendar(bitmap, period.get("StartDateTime", ""), period.get("EndDateTime"), element.sourceline)


def _calendar(bitmap: str | None, start: str, end: str | None, line: Any) -> Calendar:
    try:
        first = date.fromisoformat(start[:10])
        days = (date.fromisoformat(end[:10]) - first).days + 1 if end else None
    except ValueError:
        raise fault_at(
            line, f'the calendar\'s period "{start[:30]}" to "{(end or "")[:30]}" is not dates'
        ) from None
    if bitmap is None and days in (None, 1):
        bitmap = "1"
    if not bitmap or bitmap.strip("01"):
        raise fault_at(line, "the calendar's bitmap must be made of 0 and 1")
    if days is not None and days != len(bitmap):
        raise fault_at(line, f"the calendar's bitmap has {len(bitmap)} days, but its period has {days}")
    if len(bitmap) > MAX_SPAN_DAYS or first.year not in YEARS:
        raise fault_at(line, f"a calendar has at most {MAX_SPAN_DAYS:,} days, from {YEARS[0]} to {YEARS[-1]}")
    return Calendar(int(bitmap[::-1], 2), first).trimmed()


def _cancellation(root: "_Element") -> Cancellation:
    section = None
    for element in root.iter("CZDeactivatedSection"):
        if section:
            raise fault_at(element.sourceline, "more than one <CZDeactivatedSection>")
        start, end = (location_code(_child(element, tag)) for tag in ("StartLocation", "EndLocation"))
        section = (start, end)
    created = child_texts(root).get("CZPTTCancelation", "")[:19]
    return Cancellation(_own_identity(root), created, _planned_calendar(root), section)


def _path_by_parts(utf8: bytes, reader: RowReader) -> TrainPath:
    """The rows go to `reader`, and the rest is parsed with one empty row in their place."""
    before, _, rest = utf8.partition(b"<CZPTTLocation>")
    rows, _, after = rest.rpartition(b"</CZPTTLocation>")
    root = parse_utf8(before + b"<CZPTTLocation/>" + after)
    standing = list(_child(root, "CZPTTInformation").iter("{*}CZPTTLocation"))
    if len(standing) != 1 or b"CZPTTLocation" in before or b"CZPTTLocation" in after:
        raise InputError.at("", "an unusual layout")
    return _path(root, reader.read(rows))


def _path(root: "_Element", rows: list[Call]) -> TrainPath:
    identifiers, information = _child(root, "Identifiers"), _child(root, "CZPTTInformation")
    identity, calendar = _own_identity(identifiers), _planned_calendar(information)
    calls = timed_calls(rows, identity)
    if not calls:
        raise fault_at(information.sourceline, "the path has no <CZPTTLocation>")
    related = _identity(identifiers, "RelatedPlannedTransportIdentifiers")
    replaced = _replaced_days(root, calendar) if related else None
    created = (root.findtext("CZPTTCreation") or "").strip()[:19]
    return TrainPath(identity, created, calendar, tuple(calls), related, replaced)


def _replaced_days(root: "_Element", own: Calendar) -> Calendar | None:
    parameters = parameters_of(root)
    if bitmap := parameters.get("CZOriginalCalendarBitmap"):
        start = parameters.get("CZOriginalCalendarStartDate", "")
        return _calendar(bitmap, start, parameters.get("CZOriginalCalendarEndDate"), None)
    return own if parameters.get("CZReroute") in ("1", "true") else None
