"""Expected distances are worked out from Alfa's kilometres."""

import pytest

from tests.etcs_ma.calls import alfa, ask, item, refusal, signal, topology, track


def train(on="W", km=4.0, direction="forward"):
    return {"track": on, "km": km, "direction": direction}


def authority(*routes, document=None, at=None, **more):
    request = {"topology": document or alfa(), "train": at or train(), "set_routes": list(routes)}
    return ask("movement-authorities", **request, **more)


def ending(result):
    eoa, danger = result["eoa"], result["danger_point"]
    return eoa["at"], eoa["distance_m"], danger["distance_m"], result["release_speed_kmh"]


def spans(profile):
    return [tuple(span.values()) for span in profile]


def sent(result):
    return ask("message-decodings", hex=result["message"]["hex"])["meaning"]["authorities"][0]


@pytest.mark.parametrize(
    ("routes", "expected"),
    [
        ([], ("L", 600, 600, 0)),
        (["L-L3"], ("L3", 1800, 1850, 10)),
        (["L-L1"], ("L1", 1800, 1850, 20)),
        (["L1-B3", "B2-L", "L-L1"], ("B3", 3400, 3400, 0)),
        (["L-L1", "L1-B3", "B3-east"], ("east", 6900, 6900, 0)),
        (["L1-B3"], ("L", 600, 600, 0)),
    ],
)
def test_authority_ends_at_the_first_signal_with_no_route_set(routes, expected):
    result = authority(*routes)
    assert ending(result) == expected
    message = sent(result)
    assert message["end_m"] == expected[1] == sum(section["length_m"] for section in result["sections"])
    assert list(message["danger_point"].values()) == [expected[2] - expected[1], expected[3], "fixed"]


def test_routes_off_the_trains_way_are_listed():
    assert authority("L-L3", "B4-B5")["unused_routes"] == ["B4-B5"]


def test_against_the_kilometres():
    result = authority("S-S3", at=train("E", 7.0, "backward"))
    assert (ending(result), sent(result)["direction"]) == (("S3", 1900, 1950, 10), "reverse")


def test_train_within_a_route_or_right_at_a_signal():
    assert ending(authority("L-L3", at=train(km=4.9))) == ("L3", 900, 950, 10)
    assert ending(authority(at=train("T3", 5.5))) == ("L3", 300, 350, 10)
    assert ending(authority(at=train(km=4.6))) == ("L", 0, 0, 0)
    assert [each["route"] for each in authority("L-L1", at=train(km=4.6))["sections"]] == ["L-L1"]


def test_shifted_eoa_leaves_the_danger_point_where_it_is():
    result = authority("L-L3", document=alfa(moved={"L3": 5.805}))
    assert ending(result) == ("L3", 1795, 1850, 10)
    assert (sent(result)["end_m"], sent(result)["danger_point"]["distance_m"]) == (1795, 55)


@pytest.mark.parametrize(
    "more", [{"mode": "SR"}, {"state": {"mode": "SR"}}, {"state": {"vehicle_threat": True}}]
)
def test_danger_point_is_sent_without_a_release_speed_too(more):
    danger = sent(authority("L-L3", **more))["danger_point"]
    assert (danger["distance_m"], danger["release_speed_kmh"]) == (50, 0)


def test_route_out_of_the_etcs_area_ends_the_authority_at_the_entry_signal_with_20():
    assert ending(authority("L-L3", tracks_outside_etcs=["T3"])) == ("L", 600, 600, 20)
    assert ending(authority("L-L1", tracks_outside_etcs=["T3"]))[0] == "L1"


def test_speed_profile_takes_the_lowest_of_track_limit_and_route():
    document = alfa(speed_limits=[{"track": "W", "from_km": 4.2, "to_km": 4.7, "speed_kmh": 100}])
    profile = authority("L-L3", "L3-B3", document=document)["speed_profile"]
    assert spans(profile) == [(0, 200, 160), (200, 600, 100), (600, 1900, 50), (1900, 3400, 160)]


def test_gradients_follow_the_direction_and_a_gap_is_a_steep_fall():
    document = alfa(
        gradients=[
            {"track": "E", "gradient_permille": 4},
            {"track": "T1", "from_km": 5.4, "to_km": 5.9, "gradient_permille": -2},
        ]
    )
    result = authority("S-S1", document=document, at=train("E", 7.0, "backward"))
    assert spans(result["gradient_profile"]) == [
        (0, 1100, -4, False),
        (1100, 1600, 2, False),
        (1600, 1950, -35, True),
    ]
    assert any("missing at 1600 to 1950 m" in each for each in result["assumptions"])


def test_message_measures_from_the_last_balise_group():
    balises = [{"id": f"BG{km}", "track": "W", "km": km} for km in (3.0, 3.75, 4.5)]
    document, header = alfa(balises=balises), {"nid_c": 513, "nid_bg": 77}
    result = authority("L-L3", document=document, message=header)
    assert (result["lrbg"], sent(result)["end_m"]) == ({"id": "BG3.75", "behind_m": 250}, 2050)
    assert ["NID_LRBG", 8405069] in result["message"]["fields"]
    assert authority(document=document, at=train("T3", 5.5))["lrbg"] == {"id": "BG4.5", "behind_m": 1000}
    assert sent(authority(document=document, lrbg_behind_m=12.34))["end_m"] == 612.3


def test_authority_over_32_km_is_rounded_towards_the_train():
    document = alfa()
    item(document, "tracks", "W")["from_km"] = -40
    document["signals"] = [each for each in document["signals"] if each["id"] not in ("B1", "B2")]
    result = authority("L-L3", document=document, at=train(km=-35.0079))
    assert ending(result) == ("L3", 40807.9, 40857.9, 10)
    message = sent(result)
    assert (message["scale_m"], message["end_m"], message["danger_point"]["distance_m"]) == (10, 40800, 50)


def test_ring_is_run_once():
    tracks = [track("a", "p", "q", 1000), track("b", "q", "p", 1000)]
    at = {"track": "a", "at_m": 100, "direction": "forward"}
    ring = topology(tracks, [signal("A", "a", 500, "block"), signal("B", "b", 500, "block")])
    assert ending(authority("A-B", "B-A", document=ring, at=at))[:2] == ("B", 1400)
    assert "loop with no main signal" in refusal(
        "movement-authorities", topology=topology(tracks, []), train=at
    )


def test_exclusion_that_can_run_out_is_only_remarked_on():
    assert any("protective_distance" in each for each in authority("L-L3", "L1-B3")["assumptions"])


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"set_routes": ["L-L33"]}, 'did you mean "L-L3"'),
        ({"set_routes": ["L-L1", "L-L3"]}, "/set_routes/1: L-L1 is already set"),
        ({"set_routes": ["L-L1", "S-S1"]}, "cannot both be set (opposing)"),
        ({"train": train(km=4.8)}, "set the route that it is on: L-L1, L-L3"),
        ({"train": train("T1", 5.85)}, "set the route that it is on: L1-B3"),
        ({"train": train(km=7)}, "/train/km: lies off track"),
        ({"train": train("X")}, "/train/track"),
        ({"train": train() | {"at_m": 3}}, "either `km` or `at_m`"),
        ({"message": {"nid_c": 1}}, "give both"),
        ({"mode": "FS", "state": {"mode": "OS"}}, "/mode: differs"),
        ({"tracks_outside_etcs": ["W"]}, "`tracks_outside_etcs`"),
        ({"topology": alfa(moved={"L3": 5.805}), "train": train("T3", 5.8)}, "past the EoA"),
    ],
)
def test_impossible_situation_is_refused(more, words):
    assert words in refusal("movement-authorities", **{"topology": alfa(), "train": train()} | more)
