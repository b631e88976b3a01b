import json

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from rail_topology.builder import Line
from rail_topology.errors import InputError
from rail_topology.formats.readable import readable_document
from rail_topology.formats.topologies import read_topology, topology_from_document, topology_to_document
from rail_topology.formats.yaml_text import write_yaml
from rail_topology.samples import alfa_document

SMALL = """\
format: zhlavi-topology/1
stations:
  - {id: RI, name: Říčany, code: 05498, remote_controlled: yes}
tracks:
  - id: A
    from: a
    to: b
    length_m: 1e3
    speed_kmh: 080
    kind: line
signals:
  - {id: L, track: A, at_m: 10, direction: forward, kind: entry}
"""


def read(text):
    return read_topology(text.encode())[0]


def refusal(text):
    with pytest.raises(InputError) as caught:
        read_topology(text if isinstance(text, bytes) else text.encode())
    return caught.value


def test_each_unquoted_value_means_what_its_field_says():
    topology = read(SMALL)
    assert (topology.stations[0].code, topology.stations[0].remote_controlled) == ("05498", True)
    assert (topology.tracks[0].length_m, topology.tracks[0].speed_kmh) == (1000, 80)


@pytest.mark.parametrize("id", ["01", "1.10", "1e3", "NO", "on", "1:30", "0x1F", "1_0", "2026-03-11", ".inf"])
def test_a_yaml_id_keeps_its_text(id):
    signal = read(SMALL.replace("id: L,", f"id: {id},")).signals[0]
    assert (signal.id, type(signal.id)) == (id, str)


@pytest.mark.parametrize("id", ["1.10", "1e3", "1E+3", "7", "2.5"])
def test_a_json_number_as_an_id_keeps_its_text(id):
    assert read(json.dumps(alfa_document()).replace('"B1"', id)).signals[0].id == id


def test_json_and_yaml_of_the_same_content_have_the_same_normal_form():
    texts = [json.dumps(alfa_document()), yaml.safe_dump(alfa_document())]
    texts.append(yaml.safe_dump(alfa_document(), default_flow_style=True))
    assert len({json.dumps(topology_to_document(read(text))) for text in texts}) == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1250"])
def test_a_file_reads_the_same_however_it_was_saved(encoding):
    for text in (SMALL, json.dumps(topology_to_document(read(SMALL)), ensure_ascii=False, indent=1)):
        assert read_topology(("\n" + text).replace("\n", "\r\n").encode(encoding))[0] == read(SMALL)


def test_anchors_and_merge_keys_save_typing():
    text = """tracks:
      - &main {id: A, from: a, to: b, length_m: 5, speed_kmh: 60, kind: line}
      - {id: B, <<: *main, from: b, to: c}"""
    assert [(t.id, t.start, t.speed_kmh) for t in read(text).tracks] == [("A", "a", 60), ("B", "b", 60)]


def test_each_fault_of_a_yaml_file_has_its_line():
    text = SMALL.replace("080", "fast").replace("    kind: line\n", "").replace("track: A", "track: Z")
    assert [(fault.line, fault.pointer) for fault in refusal(text).faults] == [
        (5, "/tracks/0/kind"),
        (9, "/tracks/0/speed_kmh"),
        (11, "/signals/0/track"),
    ]


def test_each_fault_of_a_json_file_has_its_line():
    document = alfa_document() | {"name": 'a "[{" \\'}
    document["signals"][4]["track"] = "wrong"
    document["ends"][1]["towards"].append([])
    rows = json.dumps(document, indent=1).split("\n")
    lines = [fault.line for fault in refusal("\n".join(rows)).faults]
    assert [rows[line - 1].strip() for line in lines] == ["[]", '"track": "wrong",']


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(30))
ENTITIES = '<!DOCTYPE r [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><railml>&b;</railml>'


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SMALL + "tracks: []\n", 'line 13: the key "tracks" is given twice'),
        ('{"tracks": [],\n"tracks": []}', 'line 2: the key "tracks" is given twice'),
        (SMALL.replace("at_m: 10", "at_m: 10,5"), "line 12, /signals/0/5: .*decimal comma"),
        (SMALL.replace("1e3", "999,5"), "line 8, /tracks/0/length_m: .*decimal point"),
        (SMALL.replace("    to: b", "\tto: b"), "line 7: .*not tabs"),
        (SMALL.replace("tracks:", "Tracks:"), 'did you mean "tracks"'),
        (SMALL[:-9], "not valid YAML"),
        (SMALL + "---\n" + SMALL, "second document"),
        (json.dumps(alfa_document())[:900], "ends too early"),
        ("// mine\n{}", "line 1: neither JSON nor YAML allows //"),
        (SMALL.replace("format: ", "format:\xa0"), "non-breaking space"),
        (BOMB, "aliases expand"),
        ("tracks: &a [*a]", "no finished anchor"),
        ("tracks: " + "[" * 100_000, "nested more than|nesting depth"),
        ("tracks:\n" + "- " * 100_000, "nested more than|nesting depth"),
        ('{"tracks": ' + "[" * 100_000, "nested more than"),
        ("tracks: !!python/name:os.getcwd ''", "is not supported"),
        ("{[a]: b}", "a key must be a word"),
        (ENTITIES, "DOCTYPE"),
        ("<html/>", "root <html> is not a topology"),
        ("train;station\n1;A\n", "not a topology"),
        ('{"trains": []}', "not a topology"),
        ("", "empty"),
        (b"PK\x03\x04", "archive"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
    ],
    ids=lambda value: repr(value[-24:]),
)
def test_a_bad_file_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        raise refusal(text)


def test_a_range_that_runs_past_its_tracks_gets_a_warning():
    document = alfa_document()
    document["speed_limits"] = [{"tracks": ["T1", "E"], "from_km": 4, "to_km": 5.5, "speed_kmh": 40}]
    assert read_topology(json.dumps(document).encode())[1] == [
        "/speed_limits/0: the range covers no part of E",
        "/speed_limits/0: the range runs past its tracks, and holds only on them",
    ]


@settings(max_examples=60)
@given(
    st.text(min_size=1) | st.sampled_from(["null", "~", "01", "<<", "a: b", "a\nb", " a"]), st.floats(0, 900)
)
def test_written_yaml_loads_to_the_same_topology(name, at_m):
    document = Line(start_km=1.234).section(900).station("A", name=name, traps="both").document(name)
    document["detectors"] = [{"id": name, "track": "A.T1", "at_m": at_m}]
    topology = topology_from_document(document)
    assert read(write_yaml(readable_document(topology))) == topology
