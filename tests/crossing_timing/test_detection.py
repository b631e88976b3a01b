from pytest import approx

from tests.crossing_timing.support import MODEL, ask, refusal, topology, track

#: Sections 4.2 and 4.3 of a 2017 thesis on ČSN 34 2650 ed. 2, at 100 km/h. It rounds each part.
PUBLISHED_M = [
    *(1777, 1374, 1934, 1300, 1719),
    *(1443, 1040, 1600, 966, 1385),
    *(1915, 1512, 2072, 1438, 1857),
]


def variant(transmission, stopping, **fields):
    (found,) = ask("obstacle-detection", MODEL, transmission=transmission, stopping=stopping, **fields)[
        "variants"
    ]
    return found


def test_all_fifteen_published_lengths_hold_within_three_metres():
    variants = ask("obstacle-detection", MODEL)["variants"]
    assert [each["approach_length_m"] for each in variants] == approx(PUBLISHED_M, abs=3)
    assert [each["accepts_collision"] for each in variants] == [False, False, False, True, True] * 3


def test_braking_time_divides_by_3_6_once():
    assert variant("cab", "emergency_slowdown")["braking_time_s"] == approx(50 / 3.6 / 1.3)


def test_etcs_waits_twelve_seconds_longer_than_ls90():
    found = variant("cab_auto_brake", "braking_distance", train_protection="etcs")
    assert found["approach_length_m"] == approx((23.68 + 3 + 29) * 100 / 3.6 + 700)


def test_detection_never_shortens_the_approach():
    # At 40 km/h the parts give 26.68 s · 11.11 + 47.5 = 343.9 m, and Lp is 363.1 m.
    found = variant("cab", "emergency_stop", line_speed_kmh=40)
    assert (found["approach_length_m"], found["governed_by"]) == (approx(363.11, abs=0.01), "approach_time")


def test_a_late_obstacle_is_hit_at_full_speed_past_the_signal_and_slower_with_cab_signalling():
    def impacts(transmission):
        found = variant(transmission, "emergency_stop", obstacle_at_m=[5000, 381, 379, 183.333333, 50])
        return [each["impact_speed_kmh"] for each in found["late_obstacles"]]

    assert variant("signal", "emergency_stop")["signal_distance_m"] == approx(296.77, abs=0.01)
    assert impacts("signal") == [0, 0, 100, 100, 100]
    # 83.33 m go to the reaction; after 100 m of braking v² = 771.6 − 260.
    assert impacts("cab") == approx([0, 0, 6.10, 81.43, 100], abs=0.01)


def test_road_blockers_add_their_activation_with_and_without_detection():
    result = ask("obstacle-detection", MODEL, blocker_activation_s=9, road_driver_reaction_s=18)
    assert result["variants"][0]["approach_length_m"] == approx(1774.44 + 250, abs=0.01)
    assert result["blockers_without_detection"]["approach_length_m"] == approx(907.78 + 250 + 500, abs=0.01)
    assert refusal("obstacle-detection", MODEL, road_driver_reaction_s=5).pointer == "/blocker_activation_s"


def test_above_160_the_braking_distance_grows_and_says_so():
    result = ask("obstacle-detection", MODEL, line_speed_kmh=200, stopping="braking_distance")
    assert result["variants"][0]["stopping_m"] == approx(1562.5)
    assert "above 160" in result["notes"][0]


def test_on_a_topology_a_faster_stretch_that_only_detection_reaches_sets_the_speed():
    tracks = [track("far", "a", "b", 5000, 120), track("near", "b", "c", 9000, 60)]
    assert ask("obstacle-detection", topology=topology(tracks, ("near", 800)))["line_speed_kmh"] == 120
    assert ask("obstacle-detection", topology=topology(tracks, ("near", 3000)))["line_speed_kmh"] == 60
