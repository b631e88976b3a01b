import csv
import io
import json

import openpyxl
import pytest
from click.testing import CliRunner

from interval_calc.clashes import KINDS
from tests.support import EXAMPLES, outside_data
from zhlavi.main import main

CORRIDOR, TIMETABLE = (EXAMPLES / f"uhrineves-strancice.{suffix}" for suffix in ("yaml", "csv"))
HEADER = "train,type,location,track,arrival,departure\n"
ONE_TRAIN = HEADER + "1,Os,Říčany,2,,8:00\n1,Os,Praha-Uhříněves,2,8:07,\n"


def check(*arguments):
    return CliRunner().invoke(main, ["check", *map(str, arguments)], catch_exceptions=False)


def written(folder, name, content):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def test_the_example_shows_each_kind_of_conflict():
    result = check(CORRIDOR, TIMETABLE, "--format", "json")
    document = json.loads(result.stdout)
    assert (result.exit_code, document["findings"]) == (1, [])
    assert {conflict["kind"] for conflict in document["conflicts"]} == set(KINDS)


def test_the_table_explains_a_conflict():
    text = " ".join(check(CORRIDOR, TIMETABLE, "--explain").stdout.split())
    assert "06:17:00 Říčany protective distance, PIPVO(OV) 9001 601" in text
    assert "Plan VCO for 601: R.S1-B1S1632/O at 60 km/h." in text
    assert "t3 = 9.0 s: setting R.S1-B1S1632" in text


def test_a_clean_timetable_exits_with_0(tmp_path):
    result = check(CORRIDOR, written(tmp_path, "one.csv", ONE_TRAIN))
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (
        0,
        "1 train checked: 0 conflicts, 0 restrictions, 0 findings.",
    )


def test_a_train_named_like_a_formula_stays_text(tmp_path):
    timetable = written(tmp_path, "t.csv", TIMETABLE.read_text("utf-8").replace("9001,", "=1+1,"))
    rows = csv.DictReader(io.StringIO(check(CORRIDOR, timetable, "--format", "csv").stdout))
    assert next(rows)["first_train"] == "'=1+1"
    check(CORRIDOR, timetable, "-o", tmp_path / "out.xlsx")
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "out.xlsx")["Conflicts"] for cell in row]
    assert "=1+1" in [cell.value for cell in cells]
    assert all(cell.data_type != "f" for cell in cells)


def test_a_request_file_applies_an_option(tmp_path):
    request = written(tmp_path, "r.json", '{"adjustments": [{"train": 601, "vco": ["R.S1-B1S1632"]}]}')
    assert "PIPVO" not in check(CORRIDOR, TIMETABLE, "--request", request).stdout


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (ONE_TRAIN.replace("8:07", "7:50"), ["t.csv", "line 3"]),
        (b"%PDF-1.7\n\x00\x01", ["t.csv"]),
        ("<CZPTTCISMessage><Identifiers>", ["t.csv", "line 1"]),
        (
            ONE_TRAIN.replace("Říčany", "Brno").replace("Praha-Uhříněves", "Blansko"),
            ["no train could be placed"],
        ),
    ],
)
def test_a_bad_timetable_exits_with_2(tmp_path, content, words):
    result = check(CORRIDOR, written(tmp_path, "t.csv", content))
    assert result.exit_code == 2
    assert all(word in result.stderr for word in words), result.stderr


def test_a_broken_topology_names_its_line(tmp_path):
    text = CORRIDOR.read_text("utf-8").replace("name: S4, track: STR4", "name: S4, track: STR44")
    line = text[: text.index("STR44")].count("\n") + 1
    result = check(written(tmp_path, "broken.yaml", text), TIMETABLE)
    assert result.exit_code == 2
    assert f"broken.yaml, line {line}" in result.stderr
    assert 'did you mean "STR4"' in result.stderr


def test_the_real_day_is_checked_whole():
    result = check(CORRIDOR, outside_data("czptt/line221.zip"), "--date", "2026-03-11", "--format", "json")
    summary = json.loads(result.stdout)["summary"]
    assert (summary["trains_checked"], summary["trains_not_placed"], summary["trains_outside"]) == (216, 0, 0)
    assert summary["conflicts"] <= 10  # it runs every day; docs/corridor.md accounts for each


def test_a_download_says_which_adjustments_were_applied(tmp_path):
    changes = [{"train": 1, "shift_s": -90}, {"train": 1, "station": "RIC", "track": "1"}]
    request = written(tmp_path, "r.json", json.dumps({"adjustments": changes}))
    arguments = (CORRIDOR, written(tmp_path, "t.csv", ONE_TRAIN), "--request", request, "-o")
    expected = [("1", "90 s earlier"), ("1", "track 1 at RIC")]
    check(*arguments, tmp_path / "out.xlsx")
    assert list(openpyxl.load_workbook(tmp_path / "out.xlsx")["Adjustments"].values)[1:] == expected
    check(*arguments, tmp_path / "out.csv")
    rows = csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text("utf-8-sig")))
    assert [
        (row["first_train"], row["detail"]) for row in rows if row["severity"] == "adjustment"
    ] == expected
