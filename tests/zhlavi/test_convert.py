import json

import pytest
from click.testing import CliRunner

from rail_topology.formats.topologies import read_topology, topology_from_document
from rail_topology.samples import alfa_document
from zhlavi.main import main

RAILJSON = '{"track_sections": [{"id": "Říčany", "length": 250}]}'


@pytest.fixture
def convert(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "alfa.json").write_text(json.dumps(alfa_document()))
    (tmp_path / "osrd.json").write_text(RAILJSON, "utf-8")
    return lambda *arguments: CliRunner().invoke(main, ["convert", *arguments])


def test_json_to_yaml_and_back_keeps_the_topology_and_its_kilometres(convert, tmp_path):
    assert convert("alfa.json", "a.yaml").exit_code == convert("a.yaml", "b.json").exit_code == 0
    assert read_topology((tmp_path / "b.json").read_bytes())[0] == topology_from_document(alfa_document())
    line = "  - {id: L, track: W, km: 4.6, direction: forward, kind: entry, station: ALF}"
    assert line in (tmp_path / "a.yaml").read_text().splitlines()


def test_an_import_goes_to_standard_output_and_its_assumptions_to_standard_error(convert):
    result = convert("osrd.json", "-", "--format", "json")
    assert json.loads(result.stdout)["tracks"][0]["id"] == "Říčany"
    assert "Warning: assumed 100 km/h" in result.stderr


def test_a_broken_file_gives_exit_code_2_and_leaves_the_output_alone(convert, tmp_path):
    (tmp_path / "bad.yaml").write_text("tracks:\n  - {id: A}\n")
    (tmp_path / "out.json").write_text("kept")
    result = convert("bad.yaml", "out.json")
    assert (result.exit_code, (tmp_path / "out.json").read_text()) == (2, "kept")
    assert "bad.yaml, line 2, /tracks/0/from: is required" in result.stderr


@pytest.mark.parametrize(
    ("target", "cause"),
    [("out.txt", "must end in"), ("alfa.json", "same file"), ("nowhere/out.json", "No such file")],
)
def test_an_output_that_cannot_be_written_is_refused(convert, target, cause):
    result = convert("alfa.json", target)
    assert (result.exit_code, cause in result.stderr) == (2, True)


TIMETABLE = "vlak;druh;dopravna;příjezd;odjezd\n9;Os;A;;23:58\n9;Os;B;0:03;0:04\n9;Os;C;0:10;\n"


def test_a_timetable_goes_to_json_and_csv_and_reads_back_the_same(convert, tmp_path):
    (tmp_path / "in.csv").write_text(TIMETABLE, "cp1250")
    for source, target in [("in.csv", "a.json"), ("a.json", "b.csv"), ("b.csv", "c.json")]:
        assert convert(source, target).exit_code == 0
    first, again = (json.loads((tmp_path / name).read_bytes())["calls"] for name in ("a.json", "c.json"))
    assert [(call["train"], call["location"]) for call in first] == [("9", place) for place in "ABC"]
    assert again == first


def test_a_train_s_name_is_no_formula_in_csv(convert, tmp_path):
    (tmp_path / "in.csv").write_text(TIMETABLE.replace("9;Os", "=1+1;Os"), "utf-8")
    assert convert("in.csv", "-", "--format", "csv").stdout.splitlines()[1].startswith("'=1+1,")


def test_a_foreign_file_is_refused_as_both_a_topology_and_a_timetable(convert, tmp_path):
    (tmp_path / "page.xml").write_text("<html/>")
    result = convert("page.xml", "out.json")
    assert result.exit_code == 2
    assert "is not a topology" in result.stderr and "as a timetable" in result.stderr
