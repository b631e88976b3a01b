from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.crossing_timing.support import ask, refusal, topology, track

TL = 32.68
EDGE_M = 3.5


def table(document, **fields):
    return ask("warning-times", topology=document, **fields)


def forward(result):
    return [each for each in result["approaches"] if each["direction"] == "forward"]


def straight(speed_kmh=100, crossing=None, **lists):
    return topology(
        [track("t", "a", "b", 6000, speed_kmh, from_km=10, to_km=16)], ("t", 3000), crossing, **lists
    )


def test_on_plain_line_the_strike_ins_lie_lp_before_the_edges_of_the_road():
    result = table(straight())
    assert [each["strike_in"]["km"] for each in result["approaches"]] == approx([12.088722, 13.911278])
    assert result["approach_length_m"] == approx(907.78, abs=0.01)


def test_a_speed_change_is_counted_stretch_by_stretch():
    # 200 m at 36 km/h take 20 s; the other 12.68 s at 144 km/h are 507.2 m.
    limit = {"track": "t", "from_m": 2796.5, "to_m": 3100, "speed_kmh": 36, "direction": "forward"}
    result = table(straight(144, speed_limits=[limit]))
    assert [each["approach_length_m"] for each in result["approaches"]] == approx([707.2, 1307.2])
    assert [step["time_s"] for step in forward(result)[0]["speeds"]] == approx([12.68, 20])


def test_a_tilting_speed_counts():
    limit = {"track": "t", "speed_kmh": 100, "tilting_speed_kmh": 144}
    assert table(straight(144, speed_limits=[limit]))["approach_length_m"] == approx(1307.2)


def test_a_strike_in_outside_the_topology_is_counted_on_and_flagged():
    result = table(topology([track("t", "a", "b", 3000, 100)], ("t", 503.5)))
    assert forward(result)[0]["strike_in"]["beyond_end_m"] == approx(407.78, abs=0.01)
    assert "outside the topology" in result["notes"][0]


def test_a_detector_further_out_gives_a_delay_and_a_named_one_too_near_is_reported():
    detectors = [{"id": id, "track": "t", "at_m": at} for id, at in (("far", 1746.5), ("near", 2496.5))]
    (found,) = forward(table(straight(detectors=detectors)))[0]["detectors"]
    assert (found["id"], found["delay_s"]) == ("far", approx(45 - TL))
    result = table(straight(crossing={"strike_in_detectors": ["near"]}, detectors=detectors))
    assert forward(result)[0]["detectors"][0]["short_by_s"] == approx(TL - 18)
    assert any("too near" in note for note in result["notes"])


def test_a_train_that_starts_inside_the_approach_gets_a_signal_delay():
    # From rest at 1.3 m/s²: 65 m take 10 s, and 260 m take 20 s.
    stand = {"track": "t", "direction": "forward", "station": "A"}
    result = table(
        straight(
            stations=[{"id": "A", "name": "A"}],
            signals=[{"id": "L1", "kind": "exit", "at_m": 2931.5, **stand}],
            stops=[{"id": "p", "at_m": 2736.5, **stand}],
        )
    )
    signal, stop = forward(result)[0]["starts"]
    assert (signal["signal_delay_s"], stop["signal_delay_s"]) == approx((TL - 10, TL - 20))
    assert signal["delay_if_moving_s"] == approx(TL - 2.34)
    assert (stop["signal"], result["signal_delay_s"]) == ("L1", approx(TL - 10))
    assert "the topology gives 0 s" in result["notes"][0]


def test_a_platform_with_no_signal_after_it_is_reported():
    result = table(straight(platforms=[{"id": "P", "track": "t", "from_m": 2600, "to_m": 2736.5}]))
    (start,) = forward(result)[0]["starts"]
    assert (start["signal"], start["signal_delay_s"]) == (None, approx(TL - 20))
    assert "covering signal" in result["notes"][0]


def test_a_dead_end_inside_the_approach_has_a_start_and_no_strike_in():
    tracks = [track("stub", "a", "b", 100, 100), track("t", "b", "c", 3000, 100)]
    (approach,) = forward(table(topology(tracks, ("t", 68.5), ends=[{"id": "a", "kind": "buffer_stop"}])))
    assert approach["strike_in"] is None
    assert approach["starts"][0]["signal_delay_s"] == approx(TL - 10)


def loops(lengths, speeds, signal_share=0.5):
    """A lead track, two loops in a row, and the crossing's track. The loops' second legs lie reversed."""
    ends = [("w", "1"), ("1", "2"), ("2", "1"), ("2", "3"), ("3", "4"), ("4", "3"), ("4", "e")]
    tracks = [
        track(id, *nodes, *figures)
        for id, nodes, *figures in zip("abcdefg", ends, lengths, speeds, strict=True)
    ]
    switches = [
        {"id": id, "toe": toe, "straight": one, "diverging": other, "fouling_m": 5}
        for id, toe, one, other in ("1abc", "2dbc", "3def", "4gef")
    ]
    signal = {
        "id": "S",
        "kind": "exit",
        "track": "b",
        "direction": "forward",
        "at_m": lengths[1] * signal_share,
    }
    return topology(tracks, ("g", 10), switches=switches, signals=[signal])


def test_a_branch_that_passes_none_of_the_named_detectors_is_reported():
    document = loops([3000, 100, 100, 2000, 100, 100, 3000], [100] * 7)
    document["detectors"] = [{"id": "D", "track": "b", "at_m": 50}]
    document["level_crossings"][0]["strike_in_detectors"] = ["D"]
    result = table(document)
    assert [(len(each["detectors"]), each["lacks_detector"]) for each in forward(result)] == [(1, True)] * 2
    assert "none of the crossing's strike_in_detectors" in result["notes"][0]


def test_the_slower_way_to_a_shared_track_is_marked_as_inside_the_faster():
    result = table(loops([3000, 100, 100, 50, 100, 100, 3000], [100, 100, 50, 100, 100, 100, 100]))
    marks = {"".join(each["tracks"]): each["inside_another"] for each in forward(result)}
    assert marks == {"abdeg": False, "acdeg": True, "abdfg": False, "acdfg": True}


@given(
    st.lists(st.integers(20, 500), min_size=5, max_size=5),
    st.lists(st.integers(20, 160), min_size=7, max_size=7),
)
def test_on_every_branch_a_train_at_the_permitted_speed_gets_the_approach_time(inner, speeds):
    """The train is run forwards over the document's own figures, along each of the four paths."""
    document = loops([3000, *inner, 3000], speeds)
    tracks = {each["id"]: each for each in document["tracks"]}
    approaches = forward(table(document))
    for path in ("abdeg", "acdeg", "abdfg", "acdfg"):
        (approach,) = (each for each in approaches if path.endswith("".join(each["tracks"])))
        point, seconds = approach["strike_in"], 0
        for id in approach["tracks"]:
            metres = 10 - EDGE_M if id == "g" else tracks[id]["length_m"]
            if id == point["track"]:
                metres = point["at_m"] if id in "cf" else metres - point["at_m"]
            seconds += 3.6 * metres / tracks[id]["speed_kmh"]
        assert seconds == approx(TL, abs=1e-5)


@given(
    st.lists(st.integers(20, 90), min_size=5, max_size=5),
    st.lists(st.integers(40, 160), min_size=7, max_size=7),
)
def test_the_signal_delay_and_the_quickest_start_make_up_the_approach_time(inner, speeds):
    """The start is integrated in steps of 10 cm, with no braking before a lower limit."""
    document = loops([3000, *inner, 3000], speeds)
    tracks = {each["id"]: each for each in document["tracks"]}
    approaches = [each for each in forward(table(document)) if "b" in each["tracks"]]
    assert len(approaches) == 2
    for approach in approaches:
        speed = seconds = 0
        for id in approach["tracks"][approach["tracks"].index("b") :]:
            metres = {"b": inner[0] / 2, "g": 10 - EDGE_M}.get(id, tracks[id]["length_m"])
            limit = tracks[id]["speed_kmh"] / 3.6
            speeds_ms = [
                min(limit, (speed**2 + 0.26 * step) ** 0.5) for step in range(round(metres * 10) + 1)
            ]
            seconds += sum(0.2 / (one + other) for one, other in pairwise(speeds_ms))
            speed = speeds_ms[-1]
        assert approach["starts"][0]["signal_delay_s"] == approx(max(0, TL - seconds), abs=0.005)


def test_a_circle_is_walked_round_and_a_tiny_one_is_refused_without_hanging():
    def circle(length_m):
        return topology([track("x", "a", "b", length_m, 100), track("y", "b", "a", length_m, 100)], ("x", 0))

    assert table(circle(200))["approach_length_m"] == approx(907.78, abs=0.01)
    assert "too often" in refusal("warning-times", topology=circle(0.01)).detail


def test_missing_barriers_are_taken_as_full_and_the_request_overrides_the_topology():
    document = straight(crossing={"barriers": None})
    assert table(document)["approach_time_s"] == 44.48
    assert table(document, barriers="none")["approach_time_s"] == TL
    assert table(straight(), line_speed_kmh=144)["approach_length_m"] == approx(1307.2)


def test_without_an_id_every_crossing_is_given():
    document = straight()
    document["level_crossings"].append({"id": "Y", "positions": [{"track": "t", "at_m": 100}]})
    assert [each["crossing_id"] for each in table(document)["further_crossings"]] == ["Y"]
    assert table(document, crossing_id="Y")["crossing_id"] == "Y"


@pytest.mark.parametrize(
    ("crossing", "fields", "pointer"),
    [
        ({}, {"crossing_id": "x1"}, "/crossing_id"),
        ({"strike_in_detectors": ["gone"]}, {}, "/topology/level_crossings/0/strike_in_detectors/0"),
        ({"lane_width_m": 9, "road_width_m": 7}, {}, "/topology/level_crossings/0/lane_width_m"),
        ({"road_width_m": 7}, {"lane_width_m": 9}, "/lane_width_m"),
    ],
)
def test_a_fault_is_pointed_out_where_it_was_written(crossing, fields, pointer):
    assert refusal("warning-times", topology=straight(crossing=crossing), **fields).pointer == pointer
