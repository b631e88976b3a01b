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
