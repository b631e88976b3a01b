"""The track schematic."""

import json
from itertools import combinations, pairwise

import pytest
from hypothesis import given, settings

from interlocking_rules.pictures.extent import MOST_TRACKS
from rail_topology.builder import Line
from rail_topology.errors import InputError
from rail_topology.samples import alfa_document
from tests.pictures import reading
from tests.pictures.reading import having, shapes, texts, topology, values
from tests.rail_topology.random_layouts import layouts
from tests.support import outside_data


def drawn(layout, station=None, **picture):
    return reading.drawn(
        "route-tables", {"topology": layout} | ({"station": station} if station else {}), **picture
    )


def corners(group):
    return [shapes(path)[0] for path in group.findall("path")]


def segments(root):
    return [
        ends for track in root.xpath("//g[@data-track]") for line in corners(track) for ends in pairwise(line)
    ]


def meetings(root):
    """How many pairs of tracks lie along each other, and how many cross away from a node."""
    along = across = 0
    for ((x1, y1), (x2, y2)), ((x3, y3), (x4, y4)) in combinations(segments(root), 2):
        left, right = max(x1, x3), min(x2, x4)
        if right - left > 1:
            a, b = (
                y1 + (y2 - y1) * (x - x1) / (x2 - x1) - y3 - (y4 - y3) * (x - x3) / (x4 - x3)
                for x in (left, right)
            )
            along += max(abs(a), abs(b)) < 0.5
            across += a * b < -1
    return along, across


def place(root, kind, name):
    return float(having(root, kind, name)[0].xpath(".//circle")[0].get("cx"))


@pytest.mark.parametrize(
    "name", ["uhrineves-strancice.yaml", "rakovnik-louny.yaml", "rakovnik-louny-d3.yaml"]
)
def test_the_examples_are_drawn_whole_with_no_track_over_another(name):
    root, layout = drawn(topology(name)), topology(name)
    assert meetings(root) == (0, 0)
    assert values(root, "track") == {track.id for track in layout.tracks}
    assert {signal.name or signal.id for signal in layout.signals} <= set(texts(root))


@pytest.mark.parametrize(
    "name",
    [
        "railjson/small_infra.json",
        "railjson/circle_infra.json",
        "railml/eidsvoll.railml",
        "railml/weert.railml",
        "railml/simple_example_v11_3.1.xml",
    ],
)
def test_real_layouts_have_no_track_over_another(name):
    assert meetings(drawn(topology(outside_data(name)))) == (0, 0)


def test_tracks_lie_in_the_order_of_their_numbers_and_signals_in_that_of_their_kilometres():
    root = drawn(topology())
    level = {name: corners(having(root, "track", name)[0])[0][1][1] for name in values(root, "track")}
    assert level["RIC3"] < level["RIC1"] < level["RIC2"] < level["RIC4"]
    assert level["UHR1"] < level["UHR0"] < level["UHR2"]
    xs = [place(root, "signal", f"R.{name}") for name in ("2L", "Lc2a", "L1", "L2", "L4", "L3")]
    assert xs == sorted(set(xs))


def test_a_route_shows_its_path_its_flank_and_its_protective_distance():
    root = drawn(alfa_document(), route="L-L1")
    (route,) = having(root, "route", "L-L1")
    xs = [x for line in corners(route)[:-1] for x, _ in line]
    assert [min(xs), max(xs)] == pytest.approx(
        [place(root, "signal", name) - 14 for name in ("L", "L1")], abs=0.02
    )
    assert values(root, "flank") == values(root, "protective-distance") == {"S3"}
    assert "L-L1" in json.loads(having(root, "signal", "L")[0].get("data-routes"))

    root = drawn(alfa_document(), route="L-L3")
    (overrun,) = having(root, "protective-distance", "L3")
    assert corners(overrun)[-1][-1][0] == place(root, "switch", "2")


def test_a_station_is_drawn_out_to_its_entry_signals():
    root = drawn(topology(), "Říčany")
    assert values(root, "signal") == {one.id for one in topology().signals if one.station == "RIC"}
    assert {"Strančice", "Praha-Uhříněves"} <= set(texts(root))
    assert values(drawn(topology(), stations=["STR", "RIC"]), "station") == {"STR", "SVE", "RIC"}
    assert values(drawn(topology(), "Světice"), "track") == {"STR-RIC.1", "STR-RIC.2"}


def test_a_ring_is_cut_and_its_ends_are_named():
    ends = ("a", "b"), ("b", "a")
    ring = [
        {"id": a + b, "from": a, "to": b, "length_m": 900, "speed_kmh": 80, "kind": "line"} for a, b in ends
    ]
    root = drawn({"format": "zhlavi-topology/1", "tracks": ring})
    assert texts(root).count("*1") == 2 and meetings(root) == (0, 0)


def test_a_network_is_bounded_and_says_so():
    line = Line(tracks=2, block="telephone")
    for number in range(30):
        line.section(2000).station(f"S{number}", loops=2)
    root = drawn(line.document())
    assert len(values(root, "track")) == MOST_TRACKS and f"Only {MOST_TRACKS} of" in root.findtext("desc")


@pytest.mark.parametrize(
    ("picture", "pointer"),
    [
        ({"route": "R.1S-X"}, "/picture/route"),
        ({"route": "S.2L-S.L2"}, "/picture/route"),
        ({"stations": ["X"]}, "/picture/stations/0"),
    ],
)
def test_an_unknown_name_is_refused_at_its_place(picture, pointer):
    with pytest.raises(InputError) as refusal:
        drawn(topology(), "RIC", **picture)
    assert [fault.pointer for fault in refusal.value.faults] == [pointer]


@settings(max_examples=20)
@given(layouts)
def test_any_layout_is_drawn_whole_with_no_track_along_another(layout):
    root = drawn(layout)
    assert values(root, "track") == {track["id"] for track in layout["tracks"]}
    assert values(root, "signal") == {signal["id"] for signal in layout.get("signals", ())}
    assert meetings(root)[0] == 0
    assert all(x1 < x2 for (x1, _), (x2, _) in segments(root))
    for route in reading.answer("route-tables", {"topology": layout})["routes"][:1]:
        assert values(drawn(layout, route=route["id"]), "route") == {route["id"]}
