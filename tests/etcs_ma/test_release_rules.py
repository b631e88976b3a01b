"""Expected values are read from clause 2 of SŽDC's interim rules."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.etcs_ma.calls import ask, refusal


def fast(distance_m, **more):
    return {"kind": "fouling_point", "distance_m": distance_m, "route_speed_kmh": 100, **more}


def at(kind, distance_m, **more):
    return {"kind": kind, "distance_m": distance_m, **more}


def release(*hazards, kind="exit", **facts):
    return ask("release-speeds", signal_kind=kind, hazards=list(hazards), **facts)


def outcome(*hazards, **facts):
    result = release(*hazards, **facts)
    return result["release_speed_kmh"], result["eoa_shift_m"]


@pytest.mark.parametrize("kind", ["exit", "route"])
@pytest.mark.parametrize("hazard", [fast, lambda distance_m: at("buffer_stop", distance_m)])
@pytest.mark.parametrize(
    ("distances", "expected"),
    [
        ((0, 39.99, 40), (0, 0)),
        ((40.01, 41, 49.99), (10, 10)),
        ((50, 50.01, 64.99, 65, (5.85 - 5.80) * 1000), (10, 0)),
        ((65.01, 66, 74.99), (20, 10)),
        ((75, 75.01), (20, 0)),
    ],
)
def test_protective_path_to_a_fast_route_or_a_buffer_stop(kind, hazard, distances, expected):
    assert {outcome(hazard(distance_m), kind=kind) for distance_m in distances} == {expected}


@pytest.mark.parametrize(("speed_kmh", "expected"), [(59.99, 20), (60, 20), (60.01, 0)])
def test_routes_up_to_60_need_no_protective_path(speed_kmh, expected):
    assert outcome(fast(5, route_speed_kmh=speed_kmh)) == (expected, 0)


def test_shunting_routes_need_no_protective_path():
    assert outcome(at("fouling_point", 5, shunting_only=True)) == (20, 0)


def test_a_route_of_unknown_speed_is_fast_and_said_to_be():
    result = release(at("fouling_point", 55))
    assert result["release_speed_kmh"] == 10
    assert any("over 60 km/h" in each for each in result["assumptions"])


@pytest.mark.parametrize("kind", ["level_crossing", "derailer"])
@pytest.mark.parametrize(("distance_m", "expected"), [(0, 10), (45, 10), (49.99, 10), (50, 10), (50.01, 20)])
def test_crossing_or_derailer_within_50_m_gives_10_and_no_shift(kind, distance_m, expected):
    assert outcome(at(kind, distance_m)) == (expected, 0)


@pytest.mark.parametrize(
    ("distances", "expected"),
    [((0, 45, 49.99, 50), (10, 10)), ((50.01, 74.99, 75), (20, 10)), ((75.01,), (20, 0))],
)
def test_opposing_signal_counts_from_the_signal(distances, expected):
    assert {outcome(at("opposing_main_signal", each)) for each in distances} == {expected}


@pytest.mark.parametrize(
    ("distance_m", "expected"), [(10, (5, 0)), (40, (5, 0)), (40.01, (10, 10)), (50, (10, 0))]
)
def test_exceptional_approval_gives_5_only_where_there_would_be_none(distance_m, expected):
    assert outcome(at("buffer_stop", distance_m), exceptional_approval=True) == expected
    assert outcome(fast(10), exceptional_approval=True) == (0, 0)


@pytest.mark.parametrize(
    ("distance_m", "rated_kmh", "expected"),
    [(5, 15, 15), (5, 14.9, 10), (5, 4, 0), (5, 40, 20), (74.99, 10, 10), (75, 10, 10), (75.01, 10, 20)],
)
def test_dynamic_buffer_stop_gives_its_rated_speed(distance_m, rated_kmh, expected):
    assert outcome(at("dynamic_buffer_stop", distance_m, rated_speed_kmh=rated_kmh)) == (expected, 0)


def test_unrated_dynamic_buffer_stop_is_a_fixed_one():
    result = release(at("dynamic_buffer_stop", 20))
    assert result["release_speed_kmh"] == 0
    assert any("fixed" in each for each in result["assumptions"])


def test_shunting_signal_and_facing_switch_have_no_effect():
    assert outcome(at("shunting_signal", 1), at("facing_switch", 2)) == (20, 0)


@pytest.mark.parametrize(
    ("hazards", "expected"),
    [
        ([fast(70), at("level_crossing", 20)], (10, 0)),  # a shift would gain nothing
        ([fast(70), at("level_crossing", 45)], (20, 10)),  # the crossing is then 55 m off
        ([fast(45), at("opposing_main_signal", 60)], (10, 10)),  # once only: 55 m, not 65
        ([fast(60), at("opposing_main_signal", 60)], (10, 10)),
        ([fast(65), at("opposing_main_signal", 60)], (20, 10)),
        ([fast(70), at("opposing_main_signal", 45)], (10, 10)),
        ([fast(45), at("buffer_stop", 20)], (0, 0)),
        ([fast(70, route_speed_kmh=50), at("derailer", 45)], (10, 0)),  # a slow route lacks nothing
    ],
)
def test_shift_is_made_once_and_only_if_demanded_or_useful(hazards, expected):
    assert outcome(*hazards) == expected


@pytest.mark.parametrize(("length_m", "expected"), [(939.99, 20), (940, 0), (940.01, 0)])
def test_track_200_m_longer_than_the_longest_train_gets_none(length_m, expected):
    assert outcome(track_length_m=length_m) == (expected, 0)


@pytest.mark.parametrize(("end_m", "expected"), [(99.99, 20), (100, 20), (100.01, 0)])
def test_platform_within_100_m_keeps_it_on_a_long_track(end_m, expected):
    assert outcome(track_length_m=1000, platform_end_m=end_m) == (expected, 0)
    shifting = at("opposing_main_signal", 60)
    assert outcome(shifting, track_length_m=1000, platform_end_m=end_m + 10) == (expected, 10)


def test_longest_train_is_never_under_740_m_on_the_ten_t_core():
    assert outcome(track_length_m=700, longest_train_m=500) == (0, 0)
    assert outcome(track_length_m=700, longest_train_m=500, ten_t_core=True) == (20, 0)
    assert outcome(track_length_m=1000, longest_train_m=850, ten_t_core=True) == (20, 0)


def test_signal_where_no_train_route_ends_gets_none():
    assert outcome(fast(45), train_route_ends_here=False) == (0, 0)


@pytest.mark.parametrize(("end_m", "expected"), [(49.99, 20), (50, 0), (50.01, 0)])
def test_entry_signal_just_behind_a_halt(end_m, expected):
    assert outcome(kind="entry", halt_end_m=end_m) == (expected, 0)


def test_entry_and_block_signals_get_none_as_a_rule():
    assert outcome(kind="entry") == (0, 0)
    assert outcome(kind="entry", leaves_etcs_area=True) == (20, 0)
    assert outcome(kind="block", leaves_etcs_area=True, halt_end_m=10) == (0, 0)
    assert "not judged" in release(fast(10), kind="entry")["assumptions"][0]


@pytest.mark.parametrize(
    ("state", "expected", "clause"),
    [
        ({"mode": "OS"}, 10, "2.1.1, bullet 2"),
        ({"mode": "SR"}, 0, "2.2.1"),
        ({"vehicle_threat": True}, 0, "2.2.1"),
        ({"train_stopped": True}, 0, "2.2.2"),
        ({"protective_path_occupied": True}, 10, "2.1.1, bullet 2"),
    ],
)
def test_run_time_conditions_move_neither_the_eoa_nor_the_danger_point(state, expected, clause):
    result = release(fast(45), state=state)
    assert (result["release_speed_kmh"], result["reasons"][0]["clause"]) == (expected, clause)
    assert (result["design_release_speed_kmh"], result["eoa_shift_m"], result["danger_point_m"]) == (
        10,
        10,
        55,
    )


def test_timed_exclusion_makes_good_only_what_it_must():
    def excluding(*hazards):
        result = release(*hazards, options={"timed_exclusion": True})
        return result["release_speed_kmh"], result["eoa_shift_m"], result["timed_exclusions"]

    assert excluding(fast(20, routes=["A-B"])) == (20, 0, ["A-B"])
    assert excluding(fast(70, routes=["A-B"])) == (20, 10, [])
    assert excluding(fast(55, routes=["A-B"]), at("derailer", 5)) == (10, 0, [])
    assert excluding(fast(20, routes=["A-B"]), at("buffer_stop", 30)) == (0, 0, [])


def test_real_train_length_can_replace_the_longest():
    assert outcome(track_length_m=700, ten_t_core=True, options={"train_length_m": 500}) == (0, 0)
    assert outcome(track_length_m=700, options={"train_length_m": 501}) == (20, 0)


def test_changed_thresholds_show_in_the_rule_sets_name():
    assert release()["rule_set"] == "szdc-interim"
    result = release(fast(80), method={"full_path_m": 100})
    assert (result["release_speed_kmh"], result["rule_set"]) == (10, "szdc-interim with full_path_m = 100")


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        ({}, "give `signal_kind`"),
        ({"topology": None, "topology_id": None, "signal_kind": None}, "give `signal_kind`"),
        ({"signal_kind": "exit", "station": "A"}, "/station: needs a topology"),
        ({"signal_kind": "exit", "hazards": [at("derailler", 5)]}, 'did you mean "derailer"'),
        ({"signal_kind": "exit", "hazards": [at("derailer", -5)]}, "/hazards/0/distance_m"),
        ({"signal_kind": "exit", "method": {"full_path_m": 20}}, "/method/reduced_path_m"),
    ],
)
def test_bad_facts_are_refused(request_, words):
    assert words in refusal("release-speeds", **request_)


def test_null_topology_is_not_given():
    assert outcome(topology=None) == (20, 0)


def hazards(distances):
    kinds = "fouling_point level_crossing derailer opposing_main_signal buffer_stop dynamic_buffer_stop"
    return st.fixed_dictionaries(
        {
            "kind": st.sampled_from([*kinds.split(), "shunting_signal", "facing_switch"]),
            "distance_m": distances,
        },
        optional={"route_speed_kmh": st.sampled_from([40, 60, 100]), "rated_speed_kmh": st.integers(0, 30)},
    )


NEAR = st.lists(hazards(st.integers(35, 80) | st.floats(0, 100)), max_size=5)


@given(NEAR, hazards(st.floats(75.001, 500)), st.booleans())
def test_hazard_beyond_the_protective_path_changes_nothing(near, far, excluding):
    before, after = (release(*each, options={"timed_exclusion": excluding}) for each in (near, [*near, far]))
    for name in ("release_speed_kmh", "eoa_shift_m", "timed_exclusions", "assumptions"):
        assert before[name] == after[name]


@given(NEAR.flatmap(lambda each: st.tuples(st.just(each), st.permutations(each))))
def test_order_of_hazards_never_matters(orders):
    assert release(*orders[0]) == release(*orders[1])


@given(NEAR)
def test_granted_speed_always_has_its_protective_path(near):
    speed_kmh, shift_m = outcome(*near)
    for hazard in near:
        endangers = hazard["kind"] == "fouling_point" and hazard.get("route_speed_kmh", 100) > 60
        if speed_kmh and (endangers or hazard["kind"] == "buffer_stop"):
            assert hazard["distance_m"] + shift_m >= (75 if speed_kmh > 10 else 50) - 1e-6
