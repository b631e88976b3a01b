"""The model crossing is appendix A of a 2017 thesis on ČSN 34 2650 ed. 2; the rest is worked by hand."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.crossing_timing.support import MODEL, ask, refusal


def times(**fields):
    return ask("warning-times", MODEL, **fields)


def test_the_model_crossing_gives_the_published_table():
    result = times()
    assert (result["clearing_time_s"], result["approach_time_s"]) == (22.68, 32.68)
    assert result["approach_length_m"] == approx(907.8, abs=0.05)
    assert result["approach_length_design_m"] == 908
    assert (result["geometry"]["zone_to_light_m"], result["geometry"]["crossing_length_m"]) == (3.5, 9.5)


def test_a_skewed_double_track_crossing_with_full_barriers_matches_the_hand_calculation():
    # sin 60° = 0.866025, cot 60° = 0.577350; lights 5 m and booms 4.5 m from the axis, 1 m beside the road.
    # d1 = (4.75 + 5) / 0.866025 = 11.2583          d2 = 2.5 / 0.866025 + 0.5774 = 3.4641
    # far boom = 2 / 0.866025 + (7 + 1) · 0.577350 = 6.9282, which is more than d6 = 2.0207
    # dp = 1 + (3.4641 + 1) + 11.2583 + 6.9282 = 23.6506      tv = 0.72 · 45.6506 = 32.8685
    # tL = 1 + 32.8685 + 9 + 10 + 2 = 54.8685                 Lp = 54.8685 · 160 / 3.6 = 2438.60
    result = times(
        line_speed_kmh=160,
        barriers="full",
        angle_deg=60,
        track_count=2,
        outer_tracks_m=4.75,
        boom_distance_m=4.5,
        last_boom_delay_s=2,
        train_length_m=600,
        departure_section_m=1000,
    )
    lengths = result["geometry"]
    names = ("zone_along_road_m", "skew_m", "light_to_zone_m", "zone_to_far_boom_m", "crossing_length_m")
    assert [lengths[name] for name in names] == approx([11.2583, 2.0207, 3.4641, 6.9282, 23.6506], abs=1e-4)
    assert result["clearing_time_s"] == result["pre_ringing_s"] == approx(32.8685, abs=1e-4)
    assert result["approach_time_s"] == approx(54.8685, abs=1e-4)
    assert result["approach_length_m"] == approx(2438.60, abs=0.01)
    assert result["approach_length_design_m"] == 2439
    assert result["passage_time_s"] == approx(109.455, abs=1e-3)  # 0.18 · (600 + 7 / 0.866025)
    assert result["departure_time_s"] == 180


@pytest.mark.parametrize(
    ("fields", "clearing_s", "approach_s"),
    [
        ({"kind": "footpath"}, 15, 25),  # 1.2 · (9.5 + 3)
        ({"equipment": "vud"}, 22.68, 37.68),
        ({"barriers": "half"}, 22.68, 37.28),  # tz = 0.72 · 24, tx = 17.28 + 10 − 22.68
        ({"barriers": "half", "lowering_s": 5}, 22.68, 32.68),
        ({"barriers": "half", "boom_clearing_m": 25}, 22.68, 38),
        ({"barriers": "half", "exit_booms": True}, 24.48, 44.48),  # dp = 12
        ({"barriers": "full"}, 24.48, 44.48),
        ({"barriers": "full", "boom_distance_m": 8}, 28.08, 48.08),  # dp = 1 + 5.5 + 5 + 5.5
        ({"track_count": 3}, 29.88, 39.88),
        ({"opposite_light_distance_m": 10}, 26.28, 36.28),
        ({"lamp_overhang_m": 0.5}, 21.96, 31.96),
        ({"lamp_overhang_m": 1.6}, 23.4, 33.4),
        ({"angle_deg": 30, "light_to_zone_m": 5}, 32.4448, 42.4448),  # dp = 10 + 6.0622 + 1 + 6
        ({"angle_deg": 150, "light_to_zone_m": 5}, 28.08, 38.08),  # no d6
        ({"method": {"added_safety_s": 0}}, 22.68, 29.68),
    ],
)
def test_each_kind_of_crossing_matches_its_hand_calculation(fields, clearing_s, approach_s):
    result = times(**fields)
    assert (result["clearing_time_s"], result["approach_time_s"]) == approx(
        (clearing_s, approach_s), abs=1e-4
    )


def test_a_default_is_listed_and_a_given_value_is_not():
    assert "lowering_s = 10" in times(barriers="full")["assumptions"]
    assert "lowering_s = 10" not in times(barriers="full", lowering_s=10)["assumptions"]


def test_input_that_is_unused_or_unsafe_is_pointed_out():
    assert "lowering_s has no effect" in times(lowering_s=8)["notes"][0]
    assert "shorter than the calculated 32.68" in times(approach_time_s=30)["notes"][0]
    assert "still falling" in times(barriers="half", half_barrier_extra_s=0)["notes"][0]
    assert "3.9 s short" in times(detector_distance_m=800)["notes"][0]


def test_a_detector_further_out_gives_a_delay():
    assert times(detector_distance_m=1250)["start_delay_s"] == approx(45 - 32.68)


@given(
    barriers=st.sampled_from(["half", "full"]),
    exit_booms=st.booleans(),
    angle_deg=st.floats(10, 170),
    track_count=st.integers(1, 6),
    boom_distance_m=st.floats(2.5, 20),
    lowering_s=st.floats(1, 40),
)
def test_booms_are_down_before_the_safety_time_and_no_exit_closes_on_a_vehicle(**fields):
    result = times(**fields)
    phases = {phase["name"]: phase for phase in result["timeline"]}
    assert phases["down"]["start_s"] <= phases["safety"]["start_s"] + 1e-5
    assert result["exit_pre_ringing_s"] in (None, result["clearing_time_s"])
    bare = times(angle_deg=fields["angle_deg"], track_count=fields["track_count"])
    assert result["approach_time_s"] >= bare["approach_time_s"]


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [
        ({"angle_deg": 180}, "/angle_deg"),
        ({"vehicle_speed_kmh": 0}, "/vehicle_speed_kmh"),
        ({"lane_width_m": 8, "road_width_m": 7}, "/lane_width_m"),
        ({"track_count": 2, "outer_tracks_m": 0}, "/outer_tracks_m"),
        ({"crossing_id": "X"}, "/crossing_id"),
    ],
)
def test_impossible_figures_are_refused_by_name(fields, pointer):
    assert refusal("warning-times", MODEL, **fields).pointer == pointer


def test_barriers_are_never_guessed_from_figures():
    assert refusal("warning-times", line_speed_kmh=100).pointer == "/barriers"
