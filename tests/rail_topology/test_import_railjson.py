import json

import pytest

from rail_topology.errors import InputError
from rail_topology.formats.topologies import read_topology
from tests.rail_topology.imported import has_warning, passable, speeds


def section(id, length=1000, **fields):
    return {"id": id, "length": length} | fields


def switch(kind, id="X", **ports):
    """A port `a>` is the end of track a, and `<a` its beginning."""
    ends = {
        port: {"track": t.strip("<>"), "endpoint": "END" if ">" in t else "BEGIN"}
        for port, t in ports.items()
    }
    return {"id": id, "switch_type": kind, "ports": ends}


def signal(id, track, position, direction="START_TO_STOP", **settings):
    logical = [{"signaling_system": "BAL", "settings": settings}]
    return {
        "id": id,
        "track": track,
        "position": position,
        "direction": direction,
        "logical_signals": logical,
    }


def load(tracks, **lists):
    sections = [section(each) if isinstance(each, str) else each for each in tracks]
    return read_topology(
        json.dumps({"version": "3.4.12", "track_sections": sections} | lists, indent=1).encode()
    )


FOUR = {"A1": "a>", "A2": "b>", "B1": "<c", "B2": "<d"}


@pytest.mark.parametrize(
    ("kind", "ports", "expected"),
    [
        ("link", {"A": "a>", "B": "c>"}, {"ac": "straight"}),
        ("point_switch", {"A": "a>", "B1": "<c", "B2": "d>"}, {"ac": "straight", "ad": "diverging"}),
        ("crossing", FOUR, {"ac": "straight", "bd": "straight"}),
        ("single_slip_switch", FOUR, {"ac": "straight", "bd": "straight", "ad": "diverging"}),
        (
            "double_slip_switch",
            FOUR,
            {"ac": "straight", "bd": "straight", "ad": "diverging", "bc": "diverging"},
        ),
    ],
)
def test_each_built_in_switch_type_joins_the_right_tracks(kind, ports, expected):
    assert passable(load("abcd", switches=[switch(kind, **ports)])[0], "abcd") == expected


def own_type(*pairs):
    groups = {f"{src}_{dst}": [{"src": src, "dst": dst}] for src, dst in pairs}
    return [{"id": "own", "ports": sorted({*"".join(pairs)}), "groups": groups}]


@pytest.mark.parametrize(
    "pairs", [("AB", "AC"), ("AB", "AC", "AD"), ("AC", "AD", "BC", "BD", "BE"), ("AB", "BC", "AC")]
)
def test_a_switch_type_of_the_file_s_own_gives_exactly_its_ways(pairs):
    ports = {port: f"{port.lower()}>" for port in "".join(pairs)}
    topology, _ = load("abcde", extended_switch_types=own_type(*pairs), switches=[switch("own", **ports)])
    assert passable(topology, "abcde").keys() == {pair.lower() for pair in pairs}


def test_early_versions_with_links_and_typed_references_are_read():
    ends = [{"track": {"id": id, "type": "TrackSection"}, "endpoint": "END"} for id in "ab"]
    topology, _ = load("ab", track_section_links=[{"id": "k", "src": ends[0], "dst": ends[1]}])
    assert passable(topology, "ab") == {"ab": "straight"}


def test_a_balloon_loop_keeps_which_of_its_ends_is_straight():
    topology, _ = load("ab", switches=[switch("point_switch", A="a>", B1="b>", B2="<b")])
    assert (topology.switches[0].straight, topology.switches[0].diverging) == ("b.2", "b.1")
    assert [track.length_m for track in topology.tracks] == [1000, 500, 500]


def speed_section(kmh, begin, end, directions="BOTH", **fields):
    ranges = [{"track": "a", "begin": begin, "end": end, "applicable_directions": directions}]
    return {"id": f"v{kmh}", "speed_limit": kmh / 3.6, "track_ranges": ranges} | fields


def test_the_lowest_speed_section_wins_in_its_direction_and_a_gap_is_an_assumption():
    sections = [speed_section(160, 0, 900), speed_section(60, 200, 300, "STOP_TO_START")]
    topology, warnings = load("a", speed_sections=[*sections, speed_section(30, 0, 900, on_routes=["r"])])
    assert speeds(topology, "a", "forward") == [(0, 900, 160), (900, 1000, 100)]
    assert speeds(topology, "a", "backward") == [
        (0, 200, 160),
        (200, 300, 60),
        (300, 900, 160),
        (900, 1000, 100),
    ]
    assert has_warning(warnings, "assumed 100 km/h", ": a") and has_warning(warnings, "dropped", "v30")
    assert "speed_kmh" in topology.tracks[0].inferred


def test_slopes_crossings_and_the_kinds_of_signals():
    topology, warnings = load(
        [section("a", slopes=[{"begin": 100, "end": 400, "gradient": -6.5}])],
        signals=[
            signal("C", "a", 10, Nf="true"),
            signal("S", "a", 20, Nf="false"),
            signal("D", "a", 5, distant="true"),
        ],
        level_crossings=[{"id": "PN", "name": "Road", "parts": [{"track": "a", "position": 77}]}],
        electrifications=[{}],
    )
    assert [(g.from_m, g.to_m, g.gradient_permille) for g in topology.gradients] == [(100, 400, -6.5)]
    assert {each.id: each.kind for each in topology.signals} == {"C": "route", "S": "block", "D": "distant"}
    assert topology.level_crossings[0].positions[0].at_m == 77
    assert has_warning(warnings, "dropped", "electrifications (1)")


def test_operational_points_become_stations_with_tracks_and_halts_with_stops():
    named = [section(id, 800, extensions={"sncf": {"track_name": f"V{n}"}}) for n, id in enumerate("bc", 1)]
    parts = [{"track": id, "position": 400} for id in "bc"]
    topology, _ = load(
        [section("a", 9000), *named],
        switches=[switch("point_switch", A="a>", B1="<b", B2="<c")],
        buffer_stops=[{"id": f"end_{id}", "track": id, "position": 800} for id in "bc"],
        signals=[signal("in", "a", 8600, Nf="true"), signal("out", "b", 90, "STOP_TO_START", Nf="true")],
        operational_points=[
            {"id": "R", "parts": parts, "extensions": {"identifier": {"name": "Říčany", "uic": 5454986}}},
            {"id": "H", "parts": [{"track": "a", "position": 3000}]},
        ],
    )
    assert [(s.name, s.kind, s.code) for s in topology.stations] == [
        ("Říčany", "station", "54986"),
        ("H", "halt", None),
    ]
    assert [(t.kind, t.station, t.number) for t in topology.tracks] == [
        ("line", None, None),
        ("running", "R", "1"),
        ("running", "R", "2"),
    ]
    assert [(s.kind, s.station) for s in topology.signals] == [("entry", "R"), ("exit", "R")]
    assert {(s.track, s.at_m) for s in topology.stops if s.station == "H"} == {("a", 3000)}


def test_a_buffer_stop_short_of_the_end_shortens_its_track():
    stops = [{"id": "west", "track": "a", "position": 20}, {"id": "east", "track": "a", "position": 950}]
    detectors = [
        {"id": id, "track": "a", "position": at} for id, at in (("in", 120), ("out", 990), ("off", 2000))
    ]
    topology, warnings = load("a", buffer_stops=stops, detectors=detectors)
    assert [(t.start, t.end, t.length_m) for t in topology.tracks] == [("west", "east", 930)]
    assert [(each.id, each.at_m) for each in topology.detectors] == [("in", 100)]
    assert has_warning(warnings, "behind a buffer stop", "out") and has_warning(
        warnings, "off its track", "off at"
    )


def test_an_id_that_a_signal_and_a_switch_share_stays_with_the_signal():
    junction = switch("point_switch", A="a>", B1="<b", B2="<c")
    topology, warnings = load("abc", switches=[junction], signals=[signal("X", "a", 9)])
    assert (topology.signals[0].id, topology.switches[0].id) == ("X", "X.2")
    assert has_warning(warnings, "renamed", "X to X.2")


@pytest.mark.parametrize(
    ("tracks", "lists", "cause"),
    [
        ([], {}, "describes no track"),
        ("aa", {}, 'line 9, /track_sections/1/id: repeated track id "a"'),
        ([section("a", "long")], {}, "line 6, /track_sections/0/length: must be a finite number"),
        (["tr1"], {"signals": [signal("S", "tr7", 1)]}, '/signals/0/track: .*did you mean "tr1"'),
        ("ab", {"switches": [switch("point_switch", A="a>", B1="<b")]}, "/switches/0/ports/B2: is required"),
        ("ab", {"switches": [switch("lnk", A="a>", B="<b")]}, 'did you mean "link"'),
        ("ab", {"switches": [switch("link", A="a>", B="a>")]}, "already joined"),
        ("a", {"detectors": 5}, "/detectors: must be a list"),
        (
            [section("a", slopes=[{"begin": 0, "end": 9, "gradient": 900}])],
            {},
            'on "a": gradient_permille must',
        ),
    ],
)
def test_a_broken_file_names_the_place_and_the_cause(tracks, lists, cause):
    with pytest.raises(InputError, match=cause):
        load(tracks, **lists)
