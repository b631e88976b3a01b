import gzip
from datetime import date, timedelta
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rail_topology.errors import InputError
from rail_topology.formats.archives import members
from rail_topology.formats.czptt_messages import read_message
from rail_topology.formats.czptt_rows import RowReader
from rail_topology.formats.timetables import (
    read_timetable,
    timetable_digest,
    timetable_from_document,
    timetable_to_document,
)
from tests.rail_topology.czptt_files import START, cancellation, line_rows, parameter, path, row, zipped
from tests.support import outside_data


def runs(timetable):
    """Each train's points (their last digits) and its days, from Monday 9 March 2026."""
    t = timetable
    return sorted(
        (
            "".join(t.locations[i][-1] for i in t.location[a:b]),
            f"{t.calendars[calendar].mask(START, 7):07b}"[::-1],
        )
        for (a, b), calendar in zip(pairwise(t.first_call), t.calendar, strict=True)
    )


def labels(timetable, column):
    return [timetable.labels[i] for i in column]


def test_offsets_stops_tracks_and_numbers_are_read_from_each_row():
    rows = [
        row("DE:01582", None, ("23:50", -1), kind=""),
        row("10001", ("23:59", -1), "00:01", track="5a", kind="C2"),
        row("10001", track="103"),
        row("10002", "00:05", "00:05", number="102", kind=""),
        row("10003", "00:05", "00:05", number="102", kind="ZZ", activity="CZ02"),
        row("10004", ("00:10", 1), number="102", kind=""),
    ]
    t = read_timetable(path("A", rows))
    assert [t.locations[i] for i in t.location] == ["DE:01582", "10001", "10002", "10003", "10004"]
    assert t.arrival.tolist() == [-600, -60, 300, 300, 87000]
    assert t.departure.tolist() == [-600, 60, 300, 300, 87000]
    assert t.stop.tolist() == [True, True, False, True, True]
    assert labels(t, t.number) == ["101", "101", "102", "102", "102"]
    assert labels(t, t.type) == ["czptt:R"] * 3 + ["czptt:ZZ"] * 2
    assert labels(t, t.track) == ["", "5a", "", "", ""]
    assert "to track 103 at Žďár" in t.warnings[0]
    assert timetable_digest(timetable_from_document(timetable_to_document(t))) == timetable_digest(t)


@pytest.mark.parametrize(
    "saved",
    [
        gzip.compress,
        lambda data: gzip.compress(data[:500]) + gzip.compress(data[500:]),
        lambda data: zipped(zipped(gzip.compress(data)), **{"__MACOSX/._0.xml": b"\0\5"}),
        lambda data: zipped(data, data),
        lambda data: b"\xef\xbb\xbf \n" + data,
        lambda data: data.decode().encode("utf-16"),
        lambda data: data.decode().encode("cp1250"),
        lambda data: data.decode().replace('"1.0"', '"1.0" encoding="ISO-8859-2"').encode("iso-8859-2"),
        lambda data: data.replace(b"<CZPTTCISMessage>", b'<CZPTTCISMessage xmlns="urn:x">'),
        lambda data: data.replace(b"<Planned", b"<!--" + row("7", "09:00").encode() + b"--><Planned"),
        lambda data: data.replace(b"Code>1000", b"Code> &#49;000"),
    ],
)
@pytest.mark.parametrize("touching", [None, {"10002"}])
def test_a_path_reads_the_same_however_it_is_saved(saved, touching):
    t = read_timetable(saved(path("A")), touching=touching)
    assert runs(t) == [("1234", "1111111")]
    assert (t.location_names[:2], t.warnings) == (("Žďár", "Říčany"), ())


def test_a_folder_is_read_with_its_subfolders_and_reports_progress(tmp_path):
    (tmp_path / "JR.zip").write_bytes(zipped(path("A"), path("B")))
    (tmp_path / "2026-02").mkdir()
    (tmp_path / "2026-02" / "cancel.xml.zip").write_bytes(gzip.compress(cancellation("A", "1")))
    steps = []
    t = read_timetable(tmp_path, progress=lambda done, total: steps.append(done / total))
    assert runs(t) == [("1234", "0111111"), ("1234", "1111111")]
    assert steps == [0, 0.5, 0.75, 1]


def test_a_cancellation_is_subtracted_by_date_not_by_position():
    t = read_timetable(zipped(cancellation("A", "10001", start=START - timedelta(2)), path("A")))
    assert runs(t) == [("1234", "1101111")]


def test_a_cancelled_section_leaves_the_parts_on_each_side():
    t = read_timetable(zipped(path("A"), cancellation("A", "011", section=("10002", "10003"))))
    assert runs(t) == [("12", "0110000"), ("1234", "1001111"), ("34", "0110000")]
    assert (t.departure[1], t.arrival[-2]) == (8 * 3600 + 600, 8 * 3600 + 1260)
    assert t.path_count == 1


@given(st.lists(st.tuples(st.text("01", min_size=7, max_size=7), st.integers(0, 2), st.integers(1, 3))))
def test_a_hop_runs_exactly_on_the_days_when_nothing_cancels_it(cancelled):
    cancelled = [(days, a, b) for days, a, b in cancelled if a < b]
    files = [cancellation("A", days, section=(f"1000{a + 1}", f"1000{b + 1}")) for days, a, b in cancelled]
    trains = runs(read_timetable(zipped(path("A"), *files)))
    for day in range(7):
        for hop in range(3):
            gone = any(days[day] == "1" and a <= hop < b for days, a, b in cancelled)
            running = sum(f"{hop + 1}{hop + 2}" in points and days[day] == "1" for points, days in trains)
            assert running == (not gone)


@pytest.mark.parametrize(
    ("message", "warning"),
    [
        (cancellation("A", "1", created="2025-01-01"), "older than the path"),
        (cancellation("A", "1", section=("10003", "10002")), "is not on the path"),
        (cancellation("B", "1"), "PA_0054_B_00_2026"),
    ],
)
def test_a_doubtful_cancellation_leaves_the_train_running_and_says_so(message, warning):
    t = read_timetable(zipped(path("A"), message))
    assert runs(t) == [("1234", "1111111")]
    assert warning in t.warnings[0]


def test_a_bus_occupies_no_track():
    t = read_timetable(zipped(path("A", line_rows(buses={1})), path("B", line_rows(buses={0, 1, 2, 3}))))
    assert runs(t) == [("12", "1111111"), ("1234", "0000000"), ("34", "1111111")]
    assert "replacement buses" in t.warnings[0]


def test_a_reroute_elsewhere_still_takes_its_days_from_the_original():
    original_days = parameter("CZOriginalCalendarBitmap", "1") + parameter(
        "CZOriginalCalendarStartDate", "2026-03-10T00:00:00"
    )
    reroute = path("B", line_rows(20005), bitmap="001", related="A", parameters=original_days)
    data = zipped(reroute, path("A"), path("C", line_rows(20005)), cancellation("C", "1"))
    assert runs(read_timetable(data)) == [("1234", "1011111"), ("5678", "0010000"), ("5678", "0111111")]
    near = read_timetable(data, touching=["10002"])
    assert (runs(near), near.trains_elsewhere, near.warnings) == ([("1234", "1011111")], 2, ())


def test_a_related_path_that_is_no_reroute_replaces_nothing():
    t = read_timetable(zipped(path("A"), path("B", bitmap="1", related="A")))
    assert runs(t) == [("1234", "1000000"), ("1234", "1111111")]
    assert "both were kept" in t.warnings[0]


@pytest.mark.parametrize("order", [1, -1])
def test_the_newest_version_of_a_path_holds_even_if_it_runs_elsewhere(order):
    data = zipped(*[path("A"), path("A", line_rows(20005), created="2026-01-01")][::order])
    assert runs(read_timetable(data)) == [("5678", "1111111")]
    near = read_timetable(data, touching=["10002"])
    assert (near.train_count, near.trains_elsewhere) == (0, 1)


@pytest.mark.parametrize(
    ("broken", "cause"),
    [
        (path("B", [row("10001", None, "08:00"), row("10002", "07:00")]), "line 7: time runs backwards"),
        (path("B")[:-300], "cut short"),
        (gzip.compress(path("B"))[:-60], "cut short"),
        (zipped(path("B"))[:-30], "cut short"),
        (path("B").replace(b"08:10", b"8h10"), "not a valid <Time>"),
        (path("B").replace(b"1111111", b"111"), "has 3 days, but its period has 7"),
        (path("B", [row("10001", None, "08:00"), row("10002")]), "no time at Říčany"),
        (path("B").replace(b"</TrafficType>", b"</Traffic>", 1), "line 6: not well-formed"),
        (b"<html/>", "not a timetable: the XML is <html>"),
        (b"", "empty"),
    ],
)
def test_a_broken_path_is_refused_alone_and_named_among_others(broken, cause):
    with pytest.raises(InputError, match=cause):
        read_timetable(broken)
    t = read_timetable(zipped(path("A"), broken), touching=["10001"])
    assert t.train_count == 1
    (warning,) = t.warnings
    assert warning.startswith("1.xml") and cause in warning


def test_a_cut_file_is_reported_even_where_it_seems_to_run_elsewhere():
    t = read_timetable(zipped(path("A"), path("B", line_rows(20005))[:-300]), touching=["10001"])
    assert "cut short" in t.warnings[0]


def test_line_221_has_the_published_number_of_paths():
    t = read_timetable(outside_data("czptt/line221.zip"))
    assert t.train_count == 299
    assert sum(t.calendars[i].mask(date(2026, 3, 11), 1) for i in t.calendar) == 216
    assert timetable_digest(timetable_from_document(timetable_to_document(t))) == timetable_digest(t)


def test_each_quirk_loads_and_reading_by_parts_agrees_with_parsing_whole():
    reader = RowReader()
    for file in sorted(outside_data("czptt/quirks").iterdir()):
        assert read_timetable(file).path_count == 1
        data = next(members(file)).data
        whole, by_parts = read_message(data), read_message(data, reader)
        for call in whole.calls + by_parts.calls:
            call.line = None
        assert whole == by_parts


def test_the_national_timetable_loads_whole():
    t = read_timetable(outside_data("czptt/JR2026.zip"))
    assert t.train_count == 13252
    assert sum(":" not in location for location in t.locations) == 3328
    assert (~t.stop).sum() == 122_437  # the passes, counted in the export independently
