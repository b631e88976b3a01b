import pytest
from hypothesis import given
from hypothesis import strategies as st

from asvc_trigger.app import SERVICE
from rail_topology.builder import Line
from rail_topology.errors import InputError
from rail_topology.samples import alfa_document
from service_kit import offline
from tests.asvc_trigger.lines import B_ENTRY, POST, call, document

WORKED = {"speed_kmh": 72, "distant_m": 700, "route_setting_s": 15, "signal_delay_s": 10}


def facts(*candidates, **more):
    listed = [dict(zip(("id", "distance_m", "kind"), one, strict=False)) for one in candidates]
    return call("critical-points", **WORKED | more, candidates=listed)


def into_b(topology, **more):
    (row,) = call("critical-points", topology=topology, route=B_ENTRY, **more)["routes"]
    return row


def without_post(**lists):
    return document(forward_m=[], backward_m=[]) | lists


def crossing(name, km, **fields):
    return {"id": name, "positions": [{"track": "A_B", "km": km}], **fields}


def test_the_worked_critical_point_is_1440_m():
    result = facts()
    assert result["critical_distance_m"] == 700 + 20 * 37 == 1440
    phases = [(one["name"], one["from_m"], one["to_m"]) for one in result["components"]["phases"]]
    assert phases == [("route_setting", 1440, 1140), ("signal_delay", 1140, 940), ("sighting", 940, 700)]


def test_a_critical_point_across_a_speed_change():
    # 300 m at 20 m/s take 15 s; the other 22 s are run at 30 m/s.
    faster = [{"from_m": 1000, "to_m": 9000, "speed_kmh": 108}]
    assert facts(speed_limits=faster)["critical_distance_m"] == 1000 + 22 * 30
    # 100 m in 5 s, 200 m at 10 m/s in 20 s, and 12 s more at 20 m/s.
    slower = [{"from_m": 1000, "to_m": 800, "speed_kmh": 36}]
    assert facts(speed_limits=slower)["critical_distance_m"] == 1000 + 12 * 20


def test_a_topology_gives_the_same_across_a_speed_change():
    # The distant is at km 13.8. Of 12 + 15 s, 200 m at 54 km/h take 13.33 s; the rest is run at 100 km/h.
    limit = {"track": "A_B", "from_km": 13.6, "to_km": 14.9, "speed_kmh": 54}
    row = into_b(document() | {"speed_limits": [limit]})
    assert row["critical_distance_m"] == pytest.approx(900 + (27 - 200 / 15) * 100 / 3.6, abs=1e-3)
    assert row["critical_point"]["km"] == pytest.approx(13.220, abs=1e-3)
    assert [band["speed_kmh"] for band in row["components"]["speeds"]] == [54, 100]


def test_a_limit_for_the_other_direction_does_not_count():
    limit = {"track": "A_B", "speed_kmh": 40, "direction": "backward"}
    assert into_b(document() | {"speed_limits": [limit]})["critical_distance_m"] == 700 + 27 * 100 / 3.6


def test_a_crossing_in_the_route_adds_its_signal_delay():
    row = into_b(document() | {"level_crossings": [crossing("P1", 14.7, signal_delay_s=18)]})
    assert (row["critical_distance_m"], row["delaying_crossing"]) == (700 + 45 * 100 / 3.6, "P1")


def test_the_nearest_element_before_the_critical_point_is_chosen():
    result = facts(("far", 3000), ("after", 1439), ("near", 1500))
    assert (result["initiation_point"]["id"], result["initiation_point"]["margin_s"]) == ("near", 3)
    assert facts(("exact", 1440), ("near", 1500))["initiation_point"]["id"] == "exact"


def test_the_clearing_of_a_section_is_never_chosen():
    assert facts(("cleared", 1500, "section_clearing"), ("post", 4000))["initiation_point"]["id"] == "post"


def test_under_automatic_block_a_block_boundary_is_chosen():
    # The entry signal is announced 1,100 m before, so the critical point is at 1,850 m: km 12.65.
    topology = document(block="automatic", forward_m=[2000, 6000, 8500])
    row = into_b(topology | {"level_crossings": [crossing("P1", 12.5)]})
    assert row["critical_distance_m"] == 1850
    assert (row["initiation_point"]["km"], row["initiation_point"]["kind"]) == (10.9, "block_boundary")


def test_under_automatic_block_the_first_section_of_the_line_can_serve():
    point = into_b(document(block="automatic", forward_m=[8500]))["initiation_point"]
    assert (point["id"], point["km"]) == ("A.S", 5.3)


def test_under_an_automatic_post_its_signal_serves():
    point = into_b(document())["initiation_point"]
    assert (point["id"], point["kind"], point["distance_m"]) == (POST, "block_post", 4800)


def test_a_strike_in_nearer_than_the_post_is_preferred():
    # The road lies after the critical point (km 13.05), but its strike-in 36 s = 1,000 m earlier does not.
    point = into_b(document() | {"level_crossings": [crossing("P1", 13.5, approach_time_s=36)]})[
        "initiation_point"
    ]
    assert (point["id"], point["kind"], point["km"]) == ("P1", "strike_in", 12.5)


def test_without_the_posts_signal_a_crossings_detector_serves():
    topology = without_post(
        level_crossings=[crossing("P1", 13.5, strike_in_detectors=["D1"])],
        detectors=[{"id": "D1", "track": "A_B", "km": 12.2}],
    )
    point = into_b(topology)["initiation_point"]
    assert (point["id"], point["kind"], point["distance_m"]) == ("D1", "strike_in", 2300)


def merging(kind):
    """A switch at km 11, where a siding or another line joins towards B."""
    topology = without_post()
    (line,) = (track for track in topology["tracks"] if track["id"] == "A_B")
    near = {key: value for key, value in line.items() if key != "length_m"} | {"from": "J", "from_km": 11.0}
    far = near | {"id": "far", "from": line["from"], "to": "J", "from_km": 4.9, "to_km": 11.0}
    side = {"id": "side", "from": "X", "to": "J", "length_m": 3000, "speed_kmh": 60, "kind": kind}
    topology["tracks"] = [*(track for track in topology["tracks"] if track is not line), near, far, side]
    for switch in topology["switches"]:
        switch["toe"] = "far" if switch["id"] == line["from"] else switch["toe"]
    topology["switches"].append({"id": "J", "toe": "A_B", "straight": "far", "diverging": "side"})
    for signal in topology["signals"]:
        signal["track"] = "far" if signal["track"] == "A_B" and signal["km"] < 11 else signal["track"]
    stations = [one for one in topology["stations"] if one["id"] != "H"]
    return topology | {"stations": stations, "stops": [], "platforms": []}


def test_without_the_posts_signal_a_switch_on_the_line_serves():
    point = into_b(merging("siding"))["initiation_point"]
    assert (point["id"], point["kind"], point["distance_m"]) == ("J", "switch", 3500)


def test_each_line_that_merges_has_its_own_answer():
    rows = call("critical-points", topology=merging("line"), route=B_ENTRY)["routes"]
    assert [(row["from_station"], row["line_tracks"]) for row in rows] == [
        ("A", ["far", "A_B"]),
        (None, ["side", "A_B"]),
    ]


def test_where_no_element_serves_the_answer_says_where_one_is_needed():
    unprotected = [crossing("P1", 10, equipment="crosses_only"), crossing("P2", 13.2)]
    row = into_b(without_post(level_crossings=unprotected))
    needed = row["detector_needed"]
    assert row["initiation_point"] is None
    assert (needed["track"], needed["km"], needed["on_open_line"]) == ("A_B", 13.05, True)
    assert "1450 m before B.L, on track A_B at km 13.050" in needed["detail"]
    added = without_post(detectors=[{"id": "new", "track": "A_B", "km": needed["km"]}])
    assert into_b(added)["initiation_point"]["id"] == "new"


def test_a_critical_point_inside_the_previous_station_is_said_to_be_there():
    line = Line(speed_kmh=100, block="telephone").section(3000).station("A").section(1800).station("B")
    needed = into_b(line.section(3000).document())["detector_needed"]
    assert not needed["on_open_line"]
    assert "ends before that, at A" in needed["detail"]


def test_an_element_just_after_the_point_serves_only_on_request_and_flagged():
    assert facts(("after", 1400))["initiation_point"] is None
    point = facts(("after", 1400), ("far", 5000), allow_after_m=50)["initiation_point"]
    assert (point["id"], point["after_critical_point"], point["margin_s"]) == ("after", True, -2)
    assert "2.0 s too late" in point["warning"]


def test_a_timer_is_added_only_on_request_and_flagged():
    assert facts(("far", 3440))["initiation_point"]["timer_s"] == 0
    point = facts(("far", 3440), allow_timer=True)["initiation_point"]
    assert (point["timer_s"], point["margin_s"]) == (100, 0)
    assert "exception" in point["warning"]


def test_over_120_kmh_without_a_distant_the_signal_is_announced_a_block_earlier():
    result = call("critical-points", topology=alfa_document(), route="L-L3")
    assert result["routes"][0]["critical_distance_m"] == 2200 + 27 * 160 / 3.6
    assert any("one block earlier, at B1" in said for said in result["assumptions"])


@given(
    st.lists(st.tuples(st.integers(0, 3000), st.integers(1, 1500), st.integers(10, 160)), max_size=4),
    st.integers(0, 90),
)
def test_the_run_from_the_critical_point_takes_the_three_times_metre_by_metre(bands, setting_s):
    limits = [{"from_m": low, "to_m": low + length, "speed_kmh": kmh} for low, length, kmh in bands]
    distance_m = facts(speed_limits=limits, route_setting_s=setting_s)["critical_distance_m"]
    total_s = 0.0
    for metre in range(700, int(distance_m) + 1):
        kmh = min((kmh for low, length, kmh in bands if low <= metre < low + length), default=72)
        total_s += min(1, distance_m - metre) * 3.6 / kmh
    assert total_s == pytest.approx(22 + setting_s, abs=1e-3)


@pytest.mark.parametrize(
    ("given_request", "pointer", "words"),
    [
        ({"speed_kmh": 72}, "/route_setting_s", "required"),
        (WORKED | {"station": "B"}, "/station", "needs a topology"),
        ({"topology": document(), "speed_kmh": 72}, "/speed_kmh", "comes from the topology"),
        ({"topology": document(), "route": "B.L-B.L2"}, "/route", "did you mean"),
        ({"topology": document(), "station": "C"}, "/station", "unknown station"),
    ],
)
def test_bad_input_names_its_place(given_request, pointer, words):
    with pytest.raises(InputError) as caught:
        call("critical-points", **given_request)
    assert [(fault.pointer, words in fault.detail) for fault in caught.value.faults] == [(pointer, True)]


def test_a_name_stays_text_in_a_sheet():
    request = WORKED | {"candidates": [{"id": "=1+1", "distance_m": 2000}]}
    assert "'=1+1" in offline.render(SERVICE, "critical-points", request, "csv").decode()
