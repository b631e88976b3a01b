import csv
import io

import pytest
from openpyxl import load_workbook

from etcs_ma.app import SERVICE
from service_kit.offline import render
from tests.etcs_ma.calls import alfa, ask, item, refusal, signal, topology, track


def signals(document, **request):
    return {each["signal"]: each for each in ask("release-speeds", topology=document, **request)["signals"]}


def outcome(document, name, **request):
    result = signals(document, **request)[name]
    return result["release_speed_kmh"], result["eoa_shift_m"]


def found(document, name):
    return [(each["kind"], each["id"], each["distance_m"]) for each in signals(document)[name]["hazards"]]


def switch(name, toe, straight, diverging, **more):
    return {"id": name, "toe": toe, "straight": straight, "diverging": diverging, **more}


def test_alfa():
    result = signals(alfa())
    speeds = {name: each["release_speed_kmh"] for name, each in result.items() if each["release_speed_kmh"]}
    assert speeds == {"L1": 20, "L3": 10, "S1": 20, "S3": 10}
    assert len(result) == 12
    (fast,), (slow,) = result["L3"]["hazards"], result["L1"]["hazards"]
    assert (fast["distance_m"], fast["route_speed_kmh"], fast["routes"]) == (50, 160, ["L1-B3", "S-S1"])
    assert (slow["distance_m"], slow["route_speed_kmh"]) == (50, 50)


@pytest.mark.parametrize(
    ("km", "expected"),
    [(5.81, (0, 0)), (5.809, (10, 10)), (5.785, (10, 0)), (5.784, (20, 10)), (5.775, (20, 0))],
)
def test_kilometres_meet_the_limits_exactly(km, expected):
    assert outcome(alfa(moved={"L3": km}), "L3") == expected
    assert outcome(alfa(moved={"S3": round(10.9 - km, 3)}), "S3") == expected


def test_fouling_point_takes_the_fastest_route_even_if_only_one_is_fast():
    limit = {"track": "T1", "speed_kmh": 60}
    assert outcome(alfa(speed_limits=[limit]), "L3") == (20, 0)
    assert outcome(alfa(speed_limits=[limit | {"tilting_speed_kmh": 70}]), "L3") == (10, 0)
    one_way = signals(alfa(speed_limits=[limit | {"direction": "forward"}]))["L3"]
    assert (one_way["release_speed_kmh"], one_way["hazards"][0]["routes"]) == (10, ["S-S1"])


def forked(**more):
    """X stands 10 m before a joint, which is 10 m before a facing switch."""
    return topology(
        [
            track("a", "w", "j", 600),
            track("b", "f", "j", 10),  # laid the other way round
            track("left", "f", "l", 1000),
            track("right", "r", "f", 1000),
        ],
        [signal("E", "a", 0, "entry"), signal("X", "a", 590, "exit"), *more.pop("signals", [])],
        switches=[switch("f", "b", "left", "right")],
        **more,
    )


@pytest.mark.parametrize(("leg", "at_m"), [("left", 25), ("right", 975)])
def test_hazards_are_found_across_joints_and_past_both_legs(leg, at_m):
    place = {"track": leg, "at_m": at_m}
    document = forked(derailers=[{"id": "Vk", **place}])
    assert found(document, "X") == [("facing_switch", "f", 20), ("derailer", "Vk", 45)]
    assert outcome(document, "X") == (10, 0)
    assert outcome(forked(level_crossings=[{"id": "P", "positions": [place]}]), "X") == (10, 0)
    towards = "backward" if leg == "left" else "forward"
    assert outcome(forked(signals=[signal("O", leg, at_m, "route", towards)]), "X") == (10, 10)
    assert outcome(forked(signals=[signal("Se", leg, at_m, "shunting", towards)]), "X") == (20, 0)


@pytest.mark.parametrize(
    ("end", "approved", "expected"),
    [
        ({"kind": "buffer_stop"}, [], 0),
        ({"kind": "buffer_stop"}, ["X"], 5),
        ({"kind": "dynamic_buffer_stop", "rated_speed_kmh": 17}, [], 15),
        ({"kind": "line"}, ["X"], 0),
    ],
)
def test_short_leg_ends(end, approved, expected):
    document = forked(ends=[{"id": "r", **end}])
    item(document, "tracks", "right")["length_m"] = 15
    result = signals(document, exceptional_approvals=approved)["X"]
    assert (result["release_speed_kmh"], result["danger_point_m"]) == (expected, 35)
    assert any("not known" in each for each in result["assumptions"]) == (end["kind"] == "line")


def crossover(other_kind="running", signalled=True):
    """The diverging leg of the facing switch leads in 80 m to a trailing switch in another track."""
    document = forked(signals=[signal("M", "m1", 10, "entry")] if signalled else [])
    item(document, "tracks", "right").update(length_m=80, kind="connecting")
    document["tracks"] += [track("m1", "mw", "r", 900, 120, other_kind), track("m2", "r", "me", 900, 120)]
    document["switches"].append(switch("r", "m2", "m1", "right", fouling_m=45))
    return document


def test_fouling_point_past_a_facing_switch():
    assert found(crossover(), "X")[1] == ("fouling_point", "r", 55)
    assert outcome(crossover(), "X") == (10, 0)


def test_track_without_routes_is_shunting_only_if_trains_cannot_use_it():
    assert outcome(crossover("handling", signalled=False), "X") == (20, 0)
    result = signals(crossover(signalled=False))["X"]
    assert result["release_speed_kmh"] == 10
    assert any("120 km/h" in each for each in result["assumptions"])


def test_diamond_endangers_the_routes_across_it():
    document = topology(
        [
            track("a", "w", "x", 600),
            track("b", "x", "e", 900),
            track("c", "n", "x", 900),
            track("d", "x", "s", 900),
        ],
        [signal("E", "a", 0, "entry"), signal("X", "a", 500, "exit"), signal("N", "c", 0, "entry")],
        diamonds=[{"id": "x", "pairs": [["a", "b"], ["c", "d"]], "fouling_m": 40}],
    )
    (hazard,) = signals(document)["X"]["hazards"]
    assert (hazard["distance_m"], hazard["routes"]) == (60, ["N-s"])


def test_signal_past_its_fouling_point_is_called_out():
    result = signals(alfa(moved={"L3": 5.86}))["L3"]
    assert result["release_speed_kmh"] == 0
    assert any("10 m past the fouling point" in each for each in result["assumptions"])


def test_signal_that_no_route_reaches_gets_none():
    document = forked()
    del document["signals"][0]
    assert signals(document)["X"]["reasons"][0]["rule"] == "no_train_route"


def test_long_track_keeps_its_speed_only_with_a_platform_near():
    def with_platform(to_km):
        return alfa(platforms=[{"track": "T1", "from_km": 5.4, "to_km": to_km, "station": "ALF"}])

    assert outcome(alfa(), "L1", longest_train_m=501) == (20, 0)
    assert outcome(with_platform(5.699), "L1", longest_train_m=500) == (0, 0)
    assert outcome(with_platform(5.7), "L1", longest_train_m=500) == (20, 0)
    assert outcome(with_platform(5.7), "S1", longest_train_m=500) == (0, 0)
    stated = alfa()
    item(stated, "tracks", "T1")["useful_length_m"] = 940
    assert outcome(stated, "L1") == (0, 0)


@pytest.mark.parametrize(("km", "expected"), [(4.551, 20), (4.55, 0), (4.549, 0)])
def test_halt_before_an_entry_signal(km, expected):
    halt = [{"id": "H", "name": "H", "kind": "halt"}]
    platform = {"track": "W", "from_km": 4.4, "to_km": km, "station": "H"}
    stop = {"id": "h", "station": "H", "track": "W", "km": km, "direction": "forward"}
    assert outcome(alfa(stations=halt, platforms=[platform]), "L") == (expected, 0)
    assert outcome(alfa(stations=halt, stops=[stop]), "L") == (expected, 0)
    assert outcome(alfa(stations=halt, stops=[stop | {"direction": "backward"}]), "L") == (0, 0)


def test_entry_signal_is_given_per_route():
    entry = signals(alfa(), tracks_outside_etcs=["T3"])["L"]
    assert entry["release_speed_kmh"] == 0
    assert {each["route"]: each["release_speed_kmh"] for each in entry["routes"]} == {"L-L1": 0, "L-L3": 20}


def test_timed_exclusion_names_the_routes():
    result = signals(alfa(), options={"timed_exclusion": True})["L3"]
    assert (result["release_speed_kmh"], result["timed_exclusions"]) == (20, ["L1-B3", "S-S1"])
    assert any("95 s" in each for each in result["assumptions"])


def test_tiny_ring_does_not_hang():
    ring = topology([track("a", "p", "q", 0.01), track("b", "q", "p", 0.01)], [signal("X", "a", 0, "exit")])
    assert list(signals(ring)) == ["X"]


def test_signals_can_be_chosen():
    assert set(signals(alfa(), station="ALF")) == {"L", "L1", "L3", "S", "S1", "S3"}
    assert list(signals(alfa(), signals=["L3"])) == ["L3"]
    assert 'did you mean "ALF"' in refusal("release-speeds", topology=alfa(), station="ALFA")
    assert "/signals/0" in refusal("release-speeds", topology=alfa(), station="ALF", signals=["B1"])
    assert "/tracks_outside_etcs/0" in refusal("release-speeds", topology=alfa(), tracks_outside_etcs=["T9"])
    assert "/hazards" in refusal("release-speeds", topology=alfa(), hazards=[])


def test_sheets_hold_each_signal_and_keep_text_as_text():
    document = alfa()
    item(document, "signals", "L3")["id"] = "=1+1"
    request = {"topology": document, "station": "ALF", "tracks_outside_etcs": ["T3"]}
    text = render(SERVICE, "release-speeds", request, "csv").decode("utf-8-sig")
    speeds = {
        (row["signal"], row["route"]): row["release_speed_kmh"] for row in csv.DictReader(io.StringIO(text))
    }
    assert (speeds["'=1+1", ""], speeds["S", ""], speeds["S", "S-S3"], len(speeds)) == (
        "10.0",
        "0.0",
        "20.0",
        8,
    )
    book = load_workbook(io.BytesIO(render(SERVICE, "release-speeds", request, "xlsx")))
    (row,) = (row for row in book["Release speeds"].iter_rows() if row[1].value == "=1+1")
    assert (row[1].data_type, row[6].value) == ("s", 10)
    assert ("=1+1", "fouling_point", "2.1.1, bullet 2") in [row[:3] for row in book["Reasons"].values]


def test_facts_make_a_sheet_too():
    text = render(SERVICE, "release-speeds", {"signal_kind": "exit"}, "csv").decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(text))
    assert (row["signal_kind"], row["release_speed_kmh"]) == ("exit", "20.0")
