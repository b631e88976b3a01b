import random

import pytest

from rail_topology.errors import InputError, TooLargeError
from rail_topology.formats.topologies import (
    MAX_TOPOLOGY_ELEMENTS,
    topology_from_document,
    topology_to_document,
)
from rail_topology.samples import alfa_document


def faults(document):
    with pytest.raises(InputError) as caught:
        topology_from_document(document)
    return {fault.pointer: fault.detail for fault in caught.value.faults}


def alfa_with(pointer, value):
    """Alfa with the value at a pointer set; `-` appends."""
    document = holder = alfa_document()
    *path, last = (int(key) if key.isdigit() else key for key in pointer.split("/")[1:])
    for key in path:
        holder = holder[key] if isinstance(key, int) else holder.setdefault(key, [])
    if last == "-":
        holder.append(value)
    else:
        holder[last] = value
    return document


def track(id, start, end, **fields):
    return {"id": id, "from": start, "to": end, "length_m": 100, "speed_kmh": 40, "kind": "line"} | fields


def test_positions_become_metres_also_where_kilometres_fall_or_differ_from_the_length():
    topology = topology_from_document(
        {
            "tracks": [track("A", "a", "b", from_km=10, to_km=9, length_m=1010)],
            "signals": [{"id": 1, "track": "A", "km": 9.75, "direction": "forward", "kind": "block"}],
            "level_crossings": [{"id": "P1", "positions": [{"track": "A", "km": 9}]}],
            "speed_limits": [{"track": "A", "speed_kmh": 20}],
        }
    )
    assert (topology.signals[0].id, topology.signals[0].km, topology.signals[0].at_m) == ("1", None, 252.5)
    assert topology.level_crossings[0].positions[0].at_m == 1010
    assert (topology.speed_limits[0].track, topology.speed_limits[0].tracks) == (None, ("A",))


LIMIT = {"track": "T1", "speed_kmh": 40}
WAIVER = {"rule": "protective_distance"}


@pytest.mark.parametrize(
    ("change", "value", "pointer", "cause"),
    [
        ("/signals/3/track", "t1", None, 'unknown track "t1"; did you mean "T1"?'),
        ("/signals/3/km", 5.95, None, 'km 5.95 is off track "T1", which runs from km 5.0 to km 5.9'),
        ("/signals/3/km", None, None, "give km or at_m"),
        ("/signals/3/km", "5,8", None, "decimal point"),
        ("/signals/3/km", float("nan"), None, "finite"),
        ("/signals/3/at_m", 700, None, "disagrees with km 5.8"),
        ("/signals/3/id", "L", None, 'repeated id "L", first used at /signals/2'),
        ("/signals/3/id", "2", None, "share one set of ids"),
        ("/signals/3/kind", "exits", None, 'did you mean "exit"'),
        ("/signals/3/staton", "ALF", None, 'did you mean "station"'),
        ("/signals/3", "L1", None, "must be an object"),
        ("/stops/0/station", "ALFA", None, 'did you mean "ALF"'),
        ("/stations/0/code", "990011", None, "five digits"),
        ("/stations/-", {"id": "B", "name": "B", "code": 99001}, "/stations/1/code", "repeated code"),
        ("/stations/0/platform_conflicts", [[1, 2]], "/stations/0/platform_conflicts/0/1", "track number"),
        ("/tracks/1/to_km", 5.0, None, 'track "T1" has zero length'),
        ("/tracks/1/length_m", 0, None, "zero length"),
        ("/tracks/1/to_km", None, None, "give both"),
        ("/tracks/1/to_km", 59000, None, "are these metres?"),
        ("/tracks/1/from_km", "x", None, "finite number"),
        ("/tracks/1/speed_kmh", None, None, "is required"),
        ("/tracks/1/from", None, None, "is required"),
        ("/tracks/-", track("X", "east", "x"), "/ends/1/id", 'node "east" has 2 tracks (E, X)'),
        ("/tracks/-", track("X", "2", "x"), "/switches/1/id", "a switch needs 3 tracks"),
        ("/tracks/-", track("X", "x", "L"), "/signals/2/id", "also the end of a track"),
        ("/switches/0/toe", "E", None, 'track "E" does not meet switch "1"'),
        ("/switches/0/diverging", "T1", None, "named twice"),
        ("/switches/0/coupled_with", "1", None, "itself"),
        ("/switches/0/coupled_with", "9", None, "unknown switch"),
        ("/switches/0/selective_trap_for", "T9", None, "unknown track or switch"),
        ("/ends/0/id", "vest", None, 'did you mean "west"'),
        ("/speed_limits/-", {"speed_kmh": 40}, "/speed_limits/0/track", "give track or tracks"),
        ("/speed_limits/-", LIMIT | {"from_km": 7, "to_km": 8}, "/speed_limits/0", "covers no part"),
        ("/speed_limits/-", LIMIT | {"from_km": 5, "to_m": 80}, "/speed_limits/0", "not both"),
        ("/level_crossings/-", {"id": "P", "positions": []}, "/level_crossings/0/positions", "at least one"),
        ("/shunting_areas/-", {"id": "A", "tracks": ["T2"]}, "/shunting_areas/0/tracks/0", "unknown track"),
        ("/route_overrides/-", {"route": "L-L5"}, "/route_overrides/0/route", 'did you mean "L-L'),
        ("/route_overrides/-", {"route": "L-L1/O"}, "/route_overrides/0/route", 'override of "L-L1"'),
        ("/waivers/-", WAIVER | {"routes": ["L-L3", "L1B3"]}, "/waivers/0/routes/1", 'mean "L1-B3"'),
        ("/format", "zhlavi-topology/2", None, "valid: zhlavi-topology/1"),
    ],
)
def test_one_mistake_gives_one_fault_with_its_place_and_cause(change, value, pointer, cause):
    found = faults(alfa_with(change, value))
    assert list(found) == [pointer or change]
    assert cause in found[pointer or change]


def test_field_faults_and_reference_faults_come_together():
    document = alfa_document()
    document["tracks"][0]["speed_kmh"] = "fast"
    document["signals"][0] |= {"kind": "blok", "km": 77}
    document["stops"][1]["track"] = "T7"
    del document["switches"][1]
    expected = {"/tracks/0/speed_kmh", "/signals/0/kind", "/signals/0/km", "/stops/1/track", "/tracks/1/to"}
    assert faults(document).keys() == expected


def test_real_routes_may_be_overridden_and_waived():
    document = alfa_with("/route_overrides/-", {"route": "L-L3", "speed_kmh": 40})
    document["waivers"] = [WAIVER | {"routes": ["L-L3", "L1-B3"]}]
    assert topology_from_document(document).route_overrides[0].speed_kmh == 40


def test_a_ring_of_one_track_and_a_balloon_loop_are_valid():
    ring = topology_from_document({"tracks": [track("R", "a", "a")]})
    switch = {"id": "1", "toe": "A", "straight": "B", "diverging": "B"}
    balloon = topology_from_document(
        {"tracks": [track("A", "a", "1"), track("B", "1", "1")], "switches": [switch]}
    )
    assert (len(ring.tracks), balloon.switches[0].straight) == (1, "B")


def test_a_diamond_needs_its_four_tracks_and_slips_across_its_pairs():
    tracks = [track(name, name.lower(), "x") for name in "ABCD"]
    assert "it needs a diamond" in faults({"tracks": tracks})["/tracks/0/to"]
    diamond = {"id": "x", "pairs": [["A", "B"], ["C", "D"]]}
    assert topology_from_document({"tracks": tracks, "diamonds": [diamond | {"slips": [["A", "D"]]}]})
    for change, pointer in [
        ({"slips": [["A", "B"]]}, "/diamonds/0/slips/0"),
        ({"slips": [["A", "C"], ["A", "D"]]}, "/diamonds/0/slips/1"),
        ({"pairs": [["A", "B"], ["C", "A"]]}, "/diamonds/0/pairs/1/1"),
    ]:
        assert list(faults({"tracks": tracks, "diamonds": [diamond | change]})) == [pointer]


def test_the_normal_form_does_not_depend_on_spelling_and_loads_back():
    respelt = alfa_document()
    respelt["signals"][0] = dict(reversed(respelt["signals"][0].items())) | {"km": None, "at_m": 2400}
    respelt["tracks"][0] |= {"from_km": -0.0, "length_m": 5000}
    respelt["switches"][0] |= {"id": 1, "normal": "straight"}
    del respelt["format"]
    topology = topology_from_document(alfa_document())
    normal = topology_to_document(topology)
    assert repr(topology_to_document(topology_from_document(respelt))) == repr(normal)
    assert normal["format"] == "zhlavi-topology/1"
    assert topology_from_document(normal) == topology


def test_too_many_elements_are_refused_before_they_are_read():
    with pytest.raises(TooLargeError, match="the limit is 2,000,000"):
        topology_from_document({"tracks": [None] * (MAX_TOPOLOGY_ELEMENTS + 1)})


def test_a_ruined_document_gets_a_bounded_list_of_faults():
    found = faults({"tracks": [7] * 500_000})
    assert len(found) == 1001
    assert "more faults" in found[""]


def pointers(value, parent=""):
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    return [each for key, item in items for each in (f"{parent}/{key}", *pointers(item, f"{parent}/{key}"))]


JUNK = [None, True, -1, 0, 1e308, 10**5000, "", "T1", "1", "\ud800", [], [[]], [{}], {}, {"id": 1}]


def test_any_damage_is_either_harmless_or_an_input_error():
    chance = random.Random(1)
    for pointer in pointers(alfa_document()):
        for value in chance.sample(JUNK, 4):
            try:
                topology = topology_from_document(alfa_with(pointer, value))
            except InputError as error:
                assert error.faults and all(fault.pointer.startswith("/") for fault in error.faults)
            else:
                assert topology_from_document(topology_to_document(topology)) == topology
