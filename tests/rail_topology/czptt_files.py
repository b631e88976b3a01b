"""Made-up CZPTT messages, laid out as KANGO lays them out."""

import io
import zipfile
from datetime import date, timedelta

START = date(2026, 3, 9)
NAMES = {"10001": "Žďár", "10002": "Říčany"}


def identifiers(core, tag="PlannedTransportIdentifiers", kind="PA"):
    return (
        f"<{tag}><ObjectType>{kind}</ObjectType><Company>0054</Company><Core>{core}</Core>"
        f"<Variant>00</Variant><TimetableYear>2026</TimetableYear></{tag}>\n"
    )


def parameter(name, value):
    return f"<NetworkSpecificParameter><Name>{name}</Name><Value>{value}</Value></NetworkSpecificParameter>"


def calendar(bitmap, start):
    return (
        f"<PlannedCalendar><BitmapDays>{bitmap}</BitmapDays><ValidityPeriod>"
        f"<StartDateTime>{start}T00:00:00</StartDateTime>"
        f"<EndDateTime>{start + timedelta(len(bitmap) - 1)}T00:00:00</EndDateTime>"
        "</ValidityPeriod></PlannedCalendar>\n"
    )


def place(code):
    country, _, code = code.rpartition(":")
    return (
        f"<CountryCodeISO>{country or 'CZ'}</CountryCodeISO><LocationPrimaryCode>{code}</LocationPrimaryCode>"
        f"<PrimaryLocationName>{NAMES.get(code, code)}</PrimaryLocationName>"
    )


def row(code, arrival=None, departure=None, *, track="", number="101", kind="11", activity="", bus=0):
    """A time is "HH:MM", or ("HH:MM", offset in days)."""
    timings = ""
    for qualifier, time in (("ALA", arrival), ("ALD", departure)):
        if time:
            clock, offset = time if isinstance(time, tuple) else (time, 0)
            timings += (
                f'<Timing TimingQualifierCode="{qualifier}"><Time>{clock}:00.0000000+01:00</Time>'
                f"<Offset>{offset}</Offset></Timing>"
            )
    track = track and (
        '<LocationSubsidiaryIdentification><LocationSubsidiaryCode LocationSubsidiaryTypeCode="1">'
        f"{track}</LocationSubsidiaryCode></LocationSubsidiaryIdentification>"
    )
    details = timings and (
        f"<TimingAtLocation>{timings}</TimingAtLocation>"
        + (kind and f"<TrafficType>{kind}</TrafficType>")
        + (activity and f"<TrainActivity><TrainActivityType>{activity}</TrainActivityType></TrainActivity>")
        + f"<OperationalTrainNumber>{number}</OperationalTrainNumber>"
        + parameter("CZAlternativeTransport", bus)
    )
    return f"<CZPTTLocation><Location>{place(code)}{track}</Location>{details}</CZPTTLocation>\n"


def line_rows(first=10001, buses=()):
    """Four points, ten minutes apart, with a minute's stop at each."""
    return [
        row(str(first + i), i and f"08:{i}0", i < 3 and f"08:{i}1", bus=int(i in buses)) for i in range(4)
    ]


def path(core, rows=None, *, bitmap="1111111", start=START, created="2025-11-05", related="", parameters=""):
    return (
        '<?xml version="1.0"?>\n<CZPTTCISMessage>\n<Identifiers>'
        + identifiers(core)
        + identifiers("TRAIN", kind="TR")
        + (related and identifiers(related, "RelatedPlannedTransportIdentifiers"))
        + f"</Identifiers><CZPTTCreation>{created}T10:00:00</CZPTTCreation><CZPTTInformation>\n"
        + "".join(rows or line_rows())
        + f"{calendar(bitmap, start)}</CZPTTInformation>{parameters}</CZPTTCISMessage>"
    ).encode()


def cancellation(core, bitmap, *, start=START, section=None, created="2026-02-01"):
    section = section and (
        f"<CZDeactivatedSection><StartLocation>{place(section[0])}</StartLocation>"
        f"<EndLocation>{place(section[1])}</EndLocation></CZDeactivatedSection>"
    )
    return (
        f"<CZCanceledPTTMessage>{identifiers('TRAIN', kind='TR')}{identifiers(core)}"
        f"<CZPTTCancelation>{created}T10:00:00</CZPTTCancelation>{section or ''}"
        f"{calendar(bitmap, start)}</CZCanceledPTTMessage>"
    ).encode()


def zipped(*files, method=zipfile.ZIP_DEFLATED, **named):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, data in ({f"{i}.xml": data for i, data in enumerate(files)} | named).items():
            archive.writestr(name, data)
    return stream.getvalue()
