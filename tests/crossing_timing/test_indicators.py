"""Rakovník – Louny předměstí: Tab. 5 and 6 of a thesis on D3 control of that line (data of 2008)."""

import pytest
from pytest import approx

from rail_topology.formats.topologies import read_topology
from tests.crossing_timing.support import ask, refusal, topology, track
from tests.support import EXAMPLES

PUBLISHED = {
    (0.796,): [],
    (1.181,): [],
    (3.9,): [4.3],
    (7.204,): [6.804, 7.604],
    (11.948,): [11.548, 12.348],
    (13.182,): [12.782, 13.582],
    (15.095,): [14.695, 15.495],
    (16.916,): [16.516, 17.316],
    (18.078,): [17.678, 18.478],
    (19.139, 19.474): [18.739, 19.874],
    (21.959, 22.166): [21.559],
    (25.124,): [24.724, 25.524],
    (27.004, 27.379): [27.779],
    (30.21,): [29.81, 30.61],
    (31.89,): [31.49, 32.29],
    (34.357,): [33.957, 34.757],
    (36.927,): [36.227, 37.627],
    (39.742,): [39.042, 40.442],
    (41.16, 41.485, 41.897, 42.438): [40.46],
}
STATIONS = {
    "Rakovník": 0,
    "Chrášťany": 8.707,
    "Svojetín": 15.79,
    "Mutějovice": 22.5,
    "Domoušice": 26.655,
    "Hřivice": 36.434,
    "Louny": 44.18,
}
HALTS = {"Hořesedly": 12.083, "Kounov": 19.49, "Solopysky": 31.546, "Konětopy": 34.377, "Jimlín": 41.827}


def listed():
    def crossing(km):
        if km < 2:
            return {"km": km, "station": "Rakovník"}
        return {"km": km, "supervised_from": "Rakovník" if km < 4 else "Louny" if km > 41 else "Svojetín"}

    return {
        "line_speed_kmh": 50,
        "speed_sections": [{"from_km": 36.434, "to_km": 44.18, "speed_kmh": 70}],
        "stations": [{"id": id, "km": km} for id, km in STATIONS.items()]
        + [{"id": id, "km": km, "kind": "halt"} for id, km in HALTS.items()],
        "crossings": [crossing(km) for group in PUBLISHED for km in group],
    }


def positions(plan):
    return {tuple(group["crossing_km"]): group["indicator_km"] for group in plan["groups"]}


def provision(plan, km, heading):
    (group,) = (each for each in plan["groups"] if km in each["crossing_km"])
    return next(each for each in group["provisions"] if each["heading"] == heading)


def test_the_list_of_crossings_gives_the_published_positions():
    plan = ask("indicator-plans", listed())
    assert positions(plan) == PUBLISHED
    assert (plan["two_sided"], plan["one_sided"], plan["staffed_stations"]) == (13, 4, ["Louny", "Rakovník"])


def test_departures_close_to_a_platform_get_a_covering_signal_and_the_rest_repeaters():
    plan = ask("indicator-plans", listed())
    covering = provision(plan, 21.959, "falling_km")
    assert (covering["kind"], covering["crossings"]) == ("covering_signal", ["km 22.166", "km 21.959"])
    assert provision(plan, 27.004, "rising_km")["kind"] == "covering_signal"
    shared = provision(plan, 41.16, "rising_km")
    assert shared["marker_board"]["km"] == approx(40.26)
    assert [each["to_km"] for each in shared["repeaters"]] == [41.485, 41.897, 42.438]
    assert provision(plan, 36.927, "rising_km")["repeaters"][0]["after"] == "platform Hřivice"


def test_without_its_dispatcher_a_crossing_needs_both_indicators():
    assert positions(ask("indicator-plans", listed(), staffed_stations=["Louny"]))[3.9,] == [3.5, 4.3]


@pytest.mark.parametrize(("speed_kmh", "expected"), [(60, [9.6, 10.4]), (61, [9.3, 10.7]), (100, [])])
def test_the_distance_follows_the_speed(speed_kmh, expected):
    plan = ask("indicator-plans", line_speed_kmh=speed_kmh, crossings=[{"km": 10}])
    assert positions(plan) == {(10,): expected}
    assert provision(plan, 10, "rising_km")["kind"] == ("indicator" if expected else "not_allowed")


def test_crossings_exactly_the_distance_apart_share_nothing():
    plan = ask("indicator-plans", line_speed_kmh=50, crossings=[{"km": 10}, {"km": 10.4}, {"km": 10.799}])
    assert list(positions(plan)) == [(10,), (10.4, 10.799)]


def test_distances_come_from_lengths_where_the_kilometres_jump():
    tracks = [
        track("a", "w", "m", 2000, 50, from_km=52, to_km=50),
        track("b", "m", "e", 2000, 50, from_km=2, to_km=4),
    ]
    assert positions(ask("indicator-plans", topology=topology(tracks, ("b", 100)))) == {(2.1,): [2.5, 50.3]}


def test_on_a_circle_no_crossing_is_left_without_an_indicator():
    document = topology([track("x", "a", "b", 300, 50), track("y", "b", "a", 300, 50)], ("x", 100))
    document["level_crossings"].append({"id": "Y", "positions": [{"track": "y", "at_m": 100}]})
    (group,) = ask("indicator-plans", topology=document)["groups"]
    assert [sorted(each["crossings"]) for each in group["provisions"]] == [["X", "Y"]] * 2


def test_a_misspelt_station_gets_the_nearest_name():
    fault = refusal("indicator-plans", listed(), staffed_stations=["Rakovnik"])
    assert (fault.pointer, "Rakovník" in fault.detail) == ("/staffed_stations/0", True)


@pytest.mark.parametrize("name", ["rakovnik-louny.yaml", "rakovnik-louny-d3.yaml"])
def test_the_example_topologies_give_the_published_positions(name):
    plan = ask("indicator-plans", topology=read_topology((EXAMPLES / name).read_bytes())[0])
    assert positions(plan) == PUBLISHED
    assert (plan["two_sided"], plan["one_sided"]) == (13, 4)
