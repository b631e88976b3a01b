"""The base schema, the sheets, and what stays out of the command's start-up."""

import csv
import io
import subprocess
import sys

import marshmallow
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rail_topology.formats.timetable_rows import COLUMNS
from service_kit import offline, sheets
from service_kit.operation import Operation, Service
from service_kit.schemas import (
    Choice,
    Day,
    Flag,
    Integer,
    ListOf,
    Name,
    Nested,
    Number,
    Schema,
    TimetableField,
)


def declared(base):
    inner = base.from_dict({"a": Number(above=0, required=True), "b": Flag(load_default=True)})
    return base.from_dict(
        {
            "a": Integer(minimum=1, load_default=3),
            "b": Nested("", inner, load_default=None),
            "c": ListOf("", inner, maximum=2, load_default=list),
            "start": Name(data_key="from"),
            "d": Choice("", ["x", "y"], load_default="x", allow_none=True),
            "e": Day(),
        }
    )()


SCALARS = st.sampled_from([None, True, 0, 1, 2.5, "x", "y", "", "2026-03-11"])
INNER = st.dictionaries(st.sampled_from("abz"), SCALARS)
DOCUMENTS = st.dictionaries(
    st.sampled_from(["a", "b", "c", "from", "start", "d", "e"]),
    SCALARS | INNER | st.lists(INNER, max_size=3),
    max_size=3,
)


def outcome(schema, document):
    try:
        return schema.load(document)
    except marshmallow.ValidationError as error:
        return repr(sorted(paths(error.messages)))


def paths(messages, above=""):
    if not isinstance(messages, dict):
        return [above]
    return [path for key, inner in messages.items() for path in paths(inner, f"{above}/{key}")]


@settings(max_examples=200)
@given(DOCUMENTS)
def test_the_quick_load_agrees_with_marshmallows_own(document):
    assert outcome(declared(Schema), document) == outcome(declared(marshmallow.Schema), document)


def test_the_timetable_schema_names_the_fields_that_the_reader_takes():
    assert list(TimetableField().json_schema()["properties"]["calls"]["items"]["properties"]) == list(COLUMNS)


def test_verify_holds_a_result_to_its_response_schema():
    response = Schema.from_dict({"time_s": Number(required=True)})
    operation = Operation(
        name="o",
        summary="",
        request=Schema,
        response=response,
        run=lambda _: {"time_s": float("nan")},
        example={},
    )
    with pytest.raises(AssertionError, match="/time_s"):
        offline.call(Service(name="s", summary="", operations=(operation,)), "o", {}, verify=True)


@pytest.mark.parametrize("text", ["=1+1", "+420", "-A1", "@SUM(A1)", " =1", "\t=1"])
def test_text_that_looks_like_a_formula_stays_text(text):
    sheet = sheets.Sheet("a/b", ["train", "margin_s"], [{"train": text, "margin_s": -5}])
    assert list(csv.reader(io.StringIO(sheets.to_csv(sheet).decode("utf-8-sig"))))[1] == [f"'{text}", "-5"]
    row = openpyxl.load_workbook(io.BytesIO(sheets.to_xlsx(sheet))).active[2]
    assert [(cell.value, cell.data_type) for cell in row] == [(text, "s"), (-5, "n")]


def test_a_workbook_loses_no_row_and_survives_control_characters(monkeypatch):
    monkeypatch.setattr(sheets, "_SHEET_ROWS", 2)
    book = openpyxl.load_workbook(
        io.BytesIO(sheets.to_xlsx(sheets.Sheet("S", ["n"], [[1], [["a", "b"]], ["\0"]])))
    )
    assert [[row[0] for row in page.values] for page in book] == [["n", 1, "a; b"], ["n", "\ufffd"]]


def test_offline_work_imports_no_server_library():
    code = (
        "import sys, zhlavi.main, zhlavi.call, service_kit.schemas, service_kit.sheets, zhlavi.services as s;"
        "s.load_all();"
        "print(*sorted({'flask', 'celery', 'redis', 'openpyxl', 'requests'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
