import gzip
import io
import json
from datetime import date, datetime, time, timedelta
from itertools import pairwise

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rail_topology.errors import InputError
from rail_topology.formats.cells import clock_text, parse_clock, parse_moment, parse_number
from rail_topology.formats.days import days_text, parse_days
from rail_topology.formats.tables import Faults, read_table
from rail_topology.formats.timetables import (
    pack_timetable,
    read_timetable,
    timetable_digest,
    timetable_from_document,
    timetable_to_document,
    unpack_timetable,
)
from rail_topology.timetable import Calendar
from tests.support import DATA

HEADER = "train,type,location,track,arrival,departure"
CLEAN = f"{HEADER}\n9101,Os,99000,,,8:00:00\n9101,Os,Říčany,3,8:06:00,8:12:00\n9101,Os,99002,,8:18:00,\n"
CZECH = CLEAN.replace(HEADER, "Vlak,DRUH,Dopravna,Kolej,Příjezd (h:mm),Odjezd").replace(",", ";")


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def sheet_of(first, arrival, departure, last):
    rows = [[9101, "Os", 99000, None, None, first], [9101, "Os", "Říčany", 3.0, arrival, departure]]
    return [["Jízdní řád"], [], HEADER.split(","), *rows, [9101, "Os", 99002, None, last]]


def read(rows, header="train,location,arrival,departure,days"):
    return read_timetable("\n".join([header, *rows.split(), ""]).encode())


def routes(t):
    return ["".join(t.locations[i] for i in t.location[a:b]) for a, b in pairwise(t.first_call)]


def test_the_clean_table_gives_its_times_tracks_and_stops():
    t = read_timetable(CLEAN.encode())
    assert [t.locations[i] for i in t.location] == ["99000", "Říčany", "99002"]
    assert [t.labels[i] for i in t.track] == ["", "3", ""]
    assert (t.arrival.tolist(), t.departure.tolist()) == ([28800, 29160, 29880], [28800, 29520, 29880])
    assert (t.sources, t.calendars[t.calendar[0]]) == (("line 2",), Calendar())


SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "unmarked utf-16": CLEAN.encode("utf-16-be"),
    "czech excel": f"GVD 2026, trať 221;;\n\n{CZECH};;;;;\n".replace("\n", "\r\n").encode("cp1250"),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "spaces": CLEAN.replace(",", " , ").encode(),
    "quotes": CLEAN.replace("Os", '"Os"').replace("99000", '="99000"').encode(),
    "header again": CLEAN.replace("9101,Os,99002", f"{HEADER}\n9101,Os,99002").encode(),
    "written once": CLEAN.replace("9101,Os,Ř", ",,Ř").replace("9101,Os,99002", ",,99002").encode(),
    "dots": CLEAN.replace(":00,", ",").replace(":00\n", "\n").replace(":", ".").encode(),
    "two rows for a stop": CLEAN.replace("8:06:00,", "8:06:00,\n9101,Os,Říčany,,,").encode(),
    "codes as numbers": CZECH.replace("9101", "9\xa0101").replace(";3;", ";3,0;").encode(),
    "gzip": gzip.compress(CLEAN.encode()),
    "xlsx": workbook(sheet_of(time(8), timedelta(minutes=486), "8:12", 498 / 1440)),
    "json": json.dumps(
        {
            "calls": [
                {"train": 9101, "type": "Os", "location": 99000, "departure": "8:00", "days": "1-7"},
                {"train": "9101", "location": "Říčany", "track": 3, "arrival": "8:06", "departure": "8:12"},
                {"train": 9101, "location": "99002", "arrival": 498 / 1440, "departure": None},
            ]
        }
    ).encode("utf-16"),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_table_as_people_save_it_has_the_digest_of_the_clean_one(form):
    t = read_timetable(SAVED[form])
    assert (timetable_digest(t), t.warnings) == (timetable_digest(read_timetable(CLEAN.encode())), ())


@pytest.mark.parametrize(
    ("old", "new"), [("8:12:00", "8:12:01"), (",3,", ",1,"), ("Os", "R"), ("002", "003")]
)
def test_other_content_has_another_digest(old, new):
    changed, clean = (read_timetable(text.encode()) for text in (CLEAN.replace(old, new), CLEAN))
    assert timetable_digest(changed) != timetable_digest(clean)


def test_spreadsheet_times_pass_midnight_and_all_sheets_are_accounted_for():
    late = sheet_of(time(23, 50), datetime(1900, 1, 1, 0, 5), timedelta(hours=24, minutes=6), time(0, 10))
    t = read_timetable(workbook(late, [["Legenda"]]))
    assert t.arrival.tolist() == [85800, 86700, 87000]
    assert t.sources == ('sheet "Sheet1", line 4',)
    assert "Sheet2" in t.warnings[0]


def test_a_formula_that_was_never_calculated_is_not_an_empty_cell():
    with pytest.raises(InputError, match="cell F5 holds a formula"):
        read_timetable(workbook(sheet_of("8:00", "8:06", "=E5+6/1440", "8:18")))


def test_a_step_back_of_over_twelve_hours_is_midnight():
    t = read("1,A,,23:50 1,B,23:59,0:01 1,C,24:10,24:10 1,D,0:20")
    assert t.arrival.tolist() == [85800, 86340, 87000, 87600]
    assert t.departure[1] == 86460


def test_one_time_is_a_pass_unless_stop_says_otherwise():
    t = read(
        "1,A,,8:00,ne 1,B,8:05 1,C,,8:10 1,D,8:15,8:15,ano 1,E,8:20", "vlak,dopravna,příjezd,odjezd,stop"
    )
    assert t.stop.tolist() == [False, False, False, True, True]


@pytest.mark.parametrize(
    ("rows", "expected", "warned"),
    [
        ("2,A,,8:00 1,C,,8:01 2,B,8:05,8:05 1,B,8:06,8:07 2,C,8:10 1,A,8:12", ["ABC", "CBA"], False),
        ("1,A,,8:00,1-5 1,B,8:05,,Po-Pá 1,A,,8:00,67 1,C,8:05,,67", ["AB", "AC"], False),
        ("1,A,,8:00,1-5 1,B,8:05 1,A,,9:00,67 1,C,9:05", ["AB", "AC"], False),
        ("1,A,,8:00,1-5 1,B,8:05,,1-5 1,C,,9:00 1,D,9:05", ["AB", "CD"], False),
        ("1,A,,8:00 1,B,8:05 1,A,,9:00 1,B,9:05", ["AB", "AB"], True),
        ("1,A,,20:00 1,B,20:05 1,C,,6:00 1,D,6:05", ["AB", "CD"], True),
        ("1,A,8:00,8:00 1,B,8:05,8:05 2,C,,8:00 1,A,9:00,9:00 1,B,9:05", ["AB", "AB", "C"], True),
        ("1,A,,8:00 1,B,8:05,8:10 1,A,8:15,8:20 1,B,8:25", ["ABAB"], False),
    ],
)
def test_rows_are_sorted_into_trains(rows, expected, warned):
    t = read(rows)
    assert (routes(t), bool(t.warnings)) == (expected, warned)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("1,A,,8:00 1,B,7:59,8:10", "line 3: arrival: time runs backwards for train 1 at B"),
        ("1,A,,8:00 1,B,8:10,8:09", "line 3: departure: time runs backwards"),
        ("1,A,,8:00 1,B,8:10 1,C,,8:05", "line 4: this row of train 1 fits none"),
        ("1,B,0:03,0:04 2,A,,8:00 1,A,,23:58", "line 4: over 6 h after"),
        ("1,A,,8:00 1,B,8:61", 'line 3: arrival: "8:61" is not a time'),
        ("1,A,,0.25 1,B,0.50", "clock time or a fraction"),
        ("1,A,,8:00 1,B", "line 3: the row has neither"),
        ("1,A,,8:00 1,,8:05", "line 3: location: missing"),
        ("1,A,,8:00 1,B,8:05,8:05 ,C,8:10", "line 4: train: missing"),
        ("1,A,,8:00,1,2,3", "line 2: the row has more cells"),
        ('1,A,,8:00 1,"B,8:05,8:05, 1,C,8:10,,', "line 3: a quotation mark"),
        ("1,A,,8:00,1.1.2026 2,A,,8:00,1.1.2062", "over 3,660 days"),
        ("1,#N/A,,8:00", "line 2: location: #N/A is a spreadsheet's error"),
        ("1,A,,8:00,11/03/2026", "day or the month first"),
        ("", "no calls"),
    ],
)
def test_a_fault_names_its_line_and_cause(rows, cause):
    with pytest.raises(InputError, match=cause):
        read(rows)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (CLEAN.encode()[:-11], "line 4: the last row is incomplete"),
        (CLEAN.replace("track", "trak").encode(), 'did you mean "track"'),
        (CLEAN.replace("location", "locaton").encode(), 'lacks the column "location"'),
        (CLEAN.replace("type", "vlak").encode(), 'both the column "train"'),
        (CLEAN.encode() + "1,Os,Žďár,,,8:00\n".encode("cp1250"), "line 5: not valid UTF-8"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\1\2", "binary"),
        (b"id: alfa\n", "no header row"),
        (SAVED["xlsx"][:-100], "cut short"),
        (SAVED["gzip"][:-10], "cut short"),
        (b'{"stations": []}', "/calls: missing"),
        (b'{"calls": [{"train": 1, "locaton": "A"}]}', '/calls/0/locaton: .*did you mean "location"'),
        (b'{"calls": [{"train": 1, "location": "A", "arrival": 28800}]}', "/calls/0/arrival: must be a time"),
        (b'{"calls": [\n{"train": 1,\n"train": 2}]}', 'line 3: the key "train" is given twice'),
        (b'{"calls": [\nNaN]}', "line 2: NaN is not a finite"),
        (b'{"calls": [\n1e999]}', "line 2: 1e999 is not a finite"),
        (b'{"calls": [\n{"tra', "line 2: not valid JSON: the text ends too early"),
    ],
)
def test_a_cut_or_foreign_file_is_refused_with_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        read_timetable(data)


@pytest.mark.parametrize("dates", [("11/03/2026", "24/03/2026"), ("3/11/2026", "3/24/2026")])
def test_one_clear_date_settles_the_order_of_day_and_month(dates):
    t = read("1,A,,8:00,{} 2,A,,9:00,{}".format(*dates))
    assert t.calendars[t.calendar[0]] == Calendar(1, date(2026, 3, 11))


@pytest.mark.parametrize(
    ("written", "name"), [("=1+1", "=1+1"), ("'=1+1", "=1+1"), ("'@a", "@a"), ("'s", "'s")]
)
def test_a_name_like_a_formula_is_text_with_or_without_its_guard(written, name):
    t = read(f"{written},A,,8:00")
    assert t.labels[t.number[0]] == name


def test_capitals_in_cp1250_are_not_taken_for_damaged_utf8():
    assert read_timetable(CLEAN.replace("Říčany", "TĚŠÍN").encode("cp1250")).locations.count("TĚŠÍN") == 1
    with pytest.raises(InputError, match="not valid UTF-8"):
        read_timetable(CLEAN.replace("Říčany", "Mödling").encode() + b"\xff")


def test_all_faults_come_at_once_up_to_a_cap():
    with pytest.raises(InputError) as caught:
        read("1,A,,8:00 1,B,7:00 " + " ".join(f"{n},A,,x" for n in range(2, 101)))
    faults = caught.value.faults
    assert [fault.line for fault in faults[:50]] == list(range(3, 53))
    assert faults[50].detail == "and 50 more faults"


@pytest.mark.parametrize(
    ("text", "days"),
    [
        *[
            (text, "11111001111100")
            for text in ("Po–Pá", "mon-fri", "1-5", "12345", "1111100", "kromě So, Ne")
        ],
        ("Pá až Po", "10001111000111"),
        ("So a Ne", "00000110000011"),
        ("denně", "11111111111111"),
        ("2026-03-11; 13. 3. 2026, 3/15/2026", "00101010000000"),
        ("2026-03-10..2026-03-12,20260322", "01110000000001"),
        ("10.3.2026-12.3.2026", "01110000000000"),
        ("1-5 od 12.3.2026 do 18.3.2026 kromě 17. března 2026", "00011001010000"),
    ],
)
def test_days_from_monday_9_march(text, days):
    assert f"{parse_days(text).mask(date(2026, 3, 9), 14):014b}"[::-1] == days


@pytest.mark.parametrize(
    "text",
    ["8", "46092", "1.5.", "03/04/2026", "30.2.2026", "Mon 2026-03-11", "2.1.2026-1.1.2026", "Mondy", ","],
)
def test_days_that_are_wrong_or_read_two_ways_are_refused(text):
    with pytest.raises(ValueError, match=r"\w \w"):
        parse_days(text)


@given(
    st.integers(0, 127).map(Calendar) | st.builds(Calendar, st.integers(0, 2**400), st.just(date(2026, 1, 1)))
)
def test_a_calendar_reads_back_from_its_text(calendar):
    assert parse_days(days_text(calendar)) == calendar.trimmed()


@given(st.integers(-(10**8), 10**9))
def test_a_time_reads_back_from_its_text(milliseconds):
    assert parse_clock(clock_text(milliseconds / 1000)) == pytest.approx(milliseconds / 1000, abs=1e-6)


@given(st.lists(st.lists(st.text("ař1 ", max_size=10), min_size=3, max_size=3), min_size=1))
def test_plain_and_quoted_files_give_the_same_cells(rows):
    expected = [[" ".join(cell.split()) for cell in row] for row in rows if "".join(row).strip()]
    for quote in ("", '"'):
        text = "a;b;c\n" + "".join(";".join(quote + cell + quote for cell in row) + "\n" for row in rows)
        table = read_table(text.encode(), dict.fromkeys("abc", ()), required="ab")
        assert [[table.columns[name][i] for name in "abc"] for i in range(len(table))] == expected


@given(st.data())
def test_a_damaged_table_is_read_or_refused_and_never_crashes(data):
    file = bytearray(data.draw(st.sampled_from([CLEAN.encode(), *SAVED.values()])))
    for _ in range(3):
        file[data.draw(st.integers(0, len(file) - 1))] = data.draw(st.sampled_from(b'\0\n",:9-[\xff'))
    try:
        t = read_timetable(bytes(file))
    except InputError as error:
        assert error.faults
    else:
        assert (t.arrival <= t.departure).all()


def test_a_relay_log_from_czech_excel():
    data = "Záznam\r\n\r\nČas;Relé;U\r\n11.03.2026 8:06:07,5;SR;1 234,5\r\n".encode("cp1250")
    table = read_table(data, {"time": ["čas"], "relay": ["relé"], "u": []}, required=["time", "relay"])
    assert table.parsed("time", parse_moment, Faults(table)) == [datetime(2026, 3, 11, 8, 6, 7, 500_000)]
    assert (table.parsed("u", parse_number, Faults(table)), table.place(0)) == ([1234.5], "line 4")


STORED = "p,7,DE:1,,-0:10,11.3.2026 p,8,B,0:05,0:06:30.5, q,7,B,,23:00,So q,7,DE:1,1:00,,"


def test_documents_and_packing_keep_calendars_negative_times_and_number_changes():
    t = read(STORED, "path,train,location,arrival,departure,days")
    for copy in (timetable_from_document(timetable_to_document(t)), unpack_timetable(pack_timetable(t))):
        assert pack_timetable(copy) == pack_timetable(t)


def test_a_timetable_stored_in_format_1_still_opens():
    """The file was packed from STORED. Never write it again: users hold such files."""
    t = unpack_timetable((DATA / "timetable-format-1.bin").read_bytes())
    assert (routes(t), t.sources) == (["DE:1B", "BDE:1"], ("p", "q"))
    assert [t.labels[i] for i in t.number] == ["7", "8", "7", "7"]
    assert t.departure.tolist() == [-600, 390.5, 82800, 90000]
    assert [t.calendars[i] for i in t.calendar] == [Calendar(1, date(2026, 3, 11)), Calendar(0b0100000)]


def test_a_later_stored_format_is_refused():
    with pytest.raises(InputError, match="format 2"):
        unpack_timetable(b"ZHTT\2...")
