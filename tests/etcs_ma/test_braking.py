"""Against ERA's tool and hand calculations. test_braking_by_simulation.py covers what the tool does not."""

import csv
import io

import pytest
from pytest import approx

from etcs_ma.app import SERVICE
from service_kit.offline import render
from tests.etcs_ma.calls import REFERENCE, ask, refusal

PASSENGER = {"length_m": 200, "max_speed_kmh": 160, "brake_position": "passenger_P", "lambda_pct": 135}
FREIGHT = {"length_m": 600, "max_speed_kmh": 100, "brake_position": "freight_G", "lambda_pct": 70}
EXACT = {"position_inaccuracy_m": 0, "speed_inaccuracy_kmh": 0}


def curves(train=PASSENGER, **request):
    return ask("braking-curves", train=train, **request)


def gamma(*steps, build_up_s=2.5, **more):
    """Each step is (from km/h, m/s²)."""
    rows = [{"from_kmh": kmh, "emergency_ms2": a, "service_ms2": a, "kdry": 1, "kwet": 1} for kmh, a in steps]
    brakes = {"steps": rows, "emergency_build_up_s": build_up_s, "service_build_up_s": build_up_s}
    return {"length_m": 100, "max_speed_kmh": 160, "brake_position": "freight_G", "gamma": brakes, **more}


def era_request(case):
    train = gamma((0, 1.0)) if "gamma" in case else {"max_speed_kmh": 160, "lambda_pct": case["lambda_pct"]}
    train |= {name: case[name] for name in ("length_m", "brake_position")}
    train |= {name: case[name] for name in ("traction_cut_off_interface", "service_brake_interface")}
    train |= {"rotating_mass_pct": case["m_rotating_nom"], "traction_cut_off_s": case["t_traction_cut_off_s"]}
    return {
        "train": train,
        "eoa_m": 7000,
        "release_speed_kmh": 30,
        "gradients": [{"from_m": at_m, "gradient_permille": permille} for at_m, permille in case["gradient"]],
        "national_values": {name: case[name] for name in ("kv_int", "kr_int", "kt_int")},
        "odometry": EXACT,
        "speeds_kmh": [row[0] for row in case["rows"]],
    }


@pytest.mark.parametrize("case", REFERENCE["braking_cases"], ids=lambda case: case["id"])
@pytest.mark.parametrize(("rule", "more_s"), [("without_driver_time", 0), ("with_driver_time", 4)])
def test_era_case(case, rule, more_s):
    result = curves(**era_request(case), indication_rule=rule)
    assert len(result["rows"]) == 14
    for row, (speed_kmh, *expected) in zip(result["rows"], case["rows"], strict=True):
        expected[-1] += more_s * speed_kmh / 3.6
        for name, expected_m in zip(REFERENCE["columns"][1:], expected, strict=True):
            if expected_m is not None:
                assert row[f"{name.lower()}_m"] == approx(expected_m, abs=0.3), (speed_kmh, name)
    assert result["release"]["monitoring_start_m"] == approx(case["rsm_start_m"], abs=0.3)
    assert result["can_stop"]


@pytest.mark.parametrize(
    "case", [case for case in REFERENCE["braking_cases"] if "gamma" not in case], ids=lambda case: case["id"]
)
def test_era_build_up_times_before_a_speed_reduction(case):
    request = era_request(case)
    del request["release_speed_kmh"]
    result, tool = curves(**request, target_speed_kmh=20), case["tool_intermediates"]
    assert result["times"]["emergency_build_up_s"] == approx(tool["t_eb_cmt"])
    assert result["times"]["service_build_up_s"] == approx(tool["t_sb_cmt"])
    assert result["decelerations"][-1]["emergency_ms2"] == approx(tool["a_eb_above_180"], abs=1e-5)


@pytest.mark.parametrize(
    ("position", "length_m", "expected"),
    [
        ("freight_P", 300, (5.02, 11.31)),
        ("freight_G", 300, (12.45, 14.08)),
        ("freight_G", 1000, (18.6, 31.7)),
    ],
)
def test_build_up_times_by_hand(position, length_m, expected):
    train = FREIGHT | {"brake_position": position, "length_m": length_m}
    times = curves(train, national_values={"kt_int": 1})["times"]
    assert (times["emergency_build_up_s"], times["service_build_up_s"]) == approx(expected)


@pytest.mark.parametrize(
    ("train", "expected"), [(PASSENGER, (3.44, 19.76, 39.22, 53.21)), (FREIGHT, (0.25, 9.20, 22.01, 31.86))]
)
def test_calculated_release_speed_meets_its_closed_form(train, expected):
    """V_r + δ = A·(√(T² + 2·gap/A) − T), with the trip location 40 m past the EoA."""
    odometry = {"location_accuracy_m": 5, "balise_to_eoa_m": 200}
    for path_m, speed_kmh in zip((50, 100, 200, 300), expected, strict=True):
        release = curves(train, danger_point_m=path_m, odometry=odometry, release_speed_source="on_board")[
            "release"
        ]
        assert release["release_speed_kmh"] == approx(speed_kmh, abs=0.011)
        assert 0 <= release["tripped"]["margin_m"] < 0.1
    assert curves(train, danger_point_m=40, odometry=odometry)["release"]["calculated_release_speed_kmh"] == 0


def test_tripped_run_by_hand():
    """18 km/h is 5 m/s: 2 × 3 m of odometry, 12.5 m of build-up and 12.5 m of braking."""
    request = {"release_speed_kmh": 18, "odometry": EXACT | {"position_inaccuracy_m": 3}}
    tripped = curves(gamma((0, 1.0)), danger_point_m=30, **request)["release"]["tripped"]
    assert (tripped["past_eoa_m"], tripped["margin_m"], tripped["stops_within"]) == (31, -1, False)
    assert curves(gamma((0, 1.0)), danger_point_m=30, overlap_m=50, **request)["release"]["tripped"][
        "stops_within"
    ]


def test_release_speed_lets_a_train_come_closer_and_sooner():
    release = curves(FREIGHT, release_speed_kmh=20)["release"]
    with_, without = release["approach_with"], release["approach_without"]
    # 27 m of odometry, and 2 km/h for 15.18 s and then braked at 0.63 × 0.601 m/s²
    assert without["closest_m"] == approx(
        27 + 15.18 * 2 / 3.6 + (2 / 3.6) ** 2 / (2 * 0.63 * 0.601), abs=0.01
    )
    assert with_["stops_short_m"] == 0 < without["closest_m"] < without["stops_short_m"]
    assert 0 < with_["time_lost_s"] < without["time_lost_s"]


def test_national_release_speed_is_a_stated_default():
    result = curves(release_speed_source="national")
    assert result["release"]["release_speed_kmh"] == 40
    assert "v_nvrel_kmh = 40" in result["assumptions"][-1]
    assert "kv_int" not in curves(national_values={"kv_int": 1})["assumptions"][-1]


@pytest.mark.parametrize(("low", "high", "kv"), [(1.1, 1.2, 0.9), (0.9885, 1.1885, 0.8), (0.5, 1.0, 0.7)])
def test_passenger_kv_lies_between_its_two_sets(low, high, kv):
    values = {
        "kv_int_steps": [{"value": 0.9, "value_b": 0.7}],
        "a_nvp12_ms2": low,
        "a_nvp23_ms2": high,
        "kr_int": 1,
    }
    assert curves(national_values=values)["decelerations"][0]["safe_ms2"] == approx(kv * 1.0885)


def test_kv_steps_by_speed_and_kr_by_length():
    values = {
        "kv_int_steps": [{"value": 1}, {"from_kmh": 50, "value": 0.5}],
        "kr_int_steps": [{"value": 0.8}, {"from_m": 200, "value": 0.4}],
    }
    for length_m, kr in ((200, 0.8), (201, 0.4)):
        steps = curves(PASSENGER | {"length_m": length_m}, national_values=values)["decelerations"]
        assert [step["safe_ms2"] for step in steps[:2]] == approx([kr * 1.0885, kr * 0.5 * 1.0885])


def test_service_brake_can_be_forbidden_nationally():
    train = PASSENGER | {"service_brake_interface": True}
    assert curves(train)["times"]["service_command_s"] == approx(6.4)
    assert curves(train, national_values={"q_nvsbtsmperm": False})["times"]["service_command_s"] == 0


def test_downhill_on_which_the_train_cannot_stop_is_a_result():
    result = curves(FREIGHT, gradients=[{"gradient_permille": -45}], release_speed_kmh=20, danger_point_m=75)
    assert not result["can_stop"]
    assert "cannot stop from 100 km/h: a gradient of -45 ‰" in result["verdict"]
    assert {row["p_m"] for row in result["rows"]} == {None}
    release = result["release"]
    assert (release["tripped"]["past_eoa_m"], release["tripped"]["stops_within"]) == (None, False)
    assert (release["calculated_release_speed_kmh"], release["approach_with"]) == (0, None)


def test_verdict_blames_the_known_fall_and_not_the_unknown_track_behind_it():
    result = curves(FREIGHT | {"lambda_pct": 40}, gradients=[{"from_m": -5000, "gradient_permille": -30}])
    assert "a gradient of -30 ‰" in result["verdict"]


def test_downhill_that_only_the_low_speed_brakes_can_hold():
    result = curves(gamma((0, 1.0), (80, 0.2)), gradients=[{"gradient_permille": -30}], odometry=EXACT)
    assert not result["can_stop"]
    assert "It can from 80 km/h" in result["verdict"]


def test_short_steep_fall_is_braked_for_before_it():
    """Felt over 200 m at a net −0.481 m/s², between level stretches at 0.5 m/s²."""
    gradients = [{"to_m": -600, "gradient_permille": 0}, {"gradient_permille": -100, "to_m": -500}]
    train = gamma((0, 0.5), rotating_mass_pct=0)
    result = curves(train, gradients=[*gradients, {"gradient_permille": 0}], speeds_kmh=[36, 54])
    assert [row["ebd_m"] for row in result["rows"]] == approx([100, 600 + 225 - (400 - 2 * 0.481 * 200)])


def test_gradient_data_that_ends_early_is_said_and_taken_as_a_fall():
    def braking(*gradients, **more):
        return curves(
            eoa_m=7000, gradients=[{"from_m": 0, "gradient_permille": 0, **g} for g in gradients], **more
        )

    short, level = braking({"to_m": 6500}), braking({"to_m": 7000})
    assert "ends before the target: from 6500 m to 7000 m, -35 ‰" in short["assumptions"][0]
    assert not any("gradient data" in each for each in level["assumptions"])
    assert short["rows"] == braking({}, {"from_m": 6500, "gradient_permille": -35})["rows"]
    assert all(a["p_m"] > b["p_m"] for a, b in zip(short["rows"], level["rows"], strict=True))
    assert braking({"to_m": 6500}, unknown_gradient_permille=0)["rows"] == level["rows"]
    assert "ends before the target" in braking({"to_m": 7000}, danger_point_m=50)["assumptions"][0]


def test_unknown_track_far_behind_does_not_condemn_a_weak_train():
    result = curves(
        FREIGHT | {"lambda_pct": 40}, eoa_m=9000, gradients=[{"from_m": 0, "gradient_permille": 0}]
    )
    assert result["can_stop"]
    assert not any(each["assumed"] for each in result["gradients"])


def test_points_to_draw_agree_with_the_rows():
    result = curves(danger_point_m=50)
    assert [curve["name"] for curve in result["curves"]] == ["EBD", "SBD", "EBI", "SBI", "W", "P", "I"]
    for curve in result["curves"]:
        assert curve["points"][::5] == [
            [row[f"{curve['name'].lower()}_m"], row["speed_kmh"]] for row in result["rows"]
        ]


def test_limits_as_csv():
    text = render(SERVICE, "braking-curves", {"train": gamma((0, 1.0)), "speeds_kmh": [36]}, "csv")
    assert [row["ebd_m"] for row in csv.DictReader(io.StringIO(text.decode("utf-8-sig")))] == ["50.0"]


@pytest.mark.parametrize(
    ("train", "name", "inside", "outside"),
    [
        (PASSENGER, "lambda_pct", 30, 29.9),
        (PASSENGER, "lambda_pct", 250, 250.1),
        (PASSENGER, "max_speed_kmh", 200, 201),
        (PASSENGER, "length_m", 900, 901),
        (FREIGHT, "length_m", 1500, 1501),
    ],
)
def test_train_outside_the_conversion_model_is_refused(train, name, inside, outside):
    assert curves(train | {name: inside})["can_stop"]
    words = f"/train/{name}: {outside} is outside the conversion model"
    assert words in refusal("braking-curves", train=train | {name: outside})


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"train": gamma((0, 1), lambda_pct=100)}, "either `lambda_pct` or `gamma`"),
        ({"train": gamma((10, 1))}, "start from 0"),
        ({"train": gamma()}, "/train/gamma/steps"),
        ({"target_speed_kmh": 160}, "/target_speed_kmh"),
        ({"target_speed_kmh": 40, "release_speed_kmh": 0}, "/release_speed_kmh: goes only with a stop"),
        ({"approach_speed_kmh": 170}, "/approach_speed_kmh"),
        ({"speeds_kmh": [10, 170]}, "/speeds_kmh/1"),
        (
            {"gradients": [{"from_m": 5, "gradient_permille": 0}, {"from_m": 1, "gradient_permille": 0}]},
            "rising",
        ),
        ({"national_values": {"kv_int_steps": [{"value": 1, "value_b": 0.8}]}}, "a_nvp12_ms2"),
    ],
)
def test_contradictory_request_is_refused(more, words):
    assert words in refusal("braking-curves", **{"train": PASSENGER} | more)
