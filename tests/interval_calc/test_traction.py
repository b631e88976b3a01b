import json
from itertools import pairwise
from math import atanh, cosh, log, sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rail_topology.errors import InputError
from rail_topology.samples import alfa_document
from tests.interval_calc.helpers import EAST, WEST, ask, check, interval, kinds, movement, only, through
from tests.support import DATA

REFERENCE = json.loads((DATA / "traction-runs.json").read_text())
#: 50 kN on 100 t, with no resistance: 0.5 m/s² on the level, and none on 50.99 ‰.
EVEN = {
    "max_speed_kmh": 100,
    "length_m": 100,
    "deceleration_ms2": 0.5,
    "mass_t": 100,
    "rotating_mass_factor": 1,
    "tractive_effort_kmh_n": [[0, 50_000], [100, 50_000]],
    "resistance_n": {"a": 0},
}


def constant(rate):
    return {"max_speed_kmh": 100, "length_m": 100, "deceleration_ms2": 0.5, "acceleration_ms2": rate}


def slope(from_m, to_m, permille):
    return {"from_m": from_m, "to_m": to_m, "gradient_permille": permille}


def alfa_with(track, permille):
    return alfa_document() | {"gradients": [{"track": track, "gradient_permille": permille}]}


@pytest.mark.parametrize("case", REFERENCE["runs"], ids=lambda case: f"{case['train']} {case['path']}")
def test_the_runs_of_trainruns_hold_within_one_percent(case):
    rows = list(pairwise(REFERENCE["paths"][case["path"]]))
    result = ask(
        "running-times",
        train=REFERENCE["trains"][case["train"]],
        length_m=rows[-1][1][0],
        speed_limits=[{"from_m": a[0], "to_m": b[0], "speed_kmh": a[1]} for a, b in rows],
        gradients=[slope(a[0], b[0], a[2]) for a, b in rows],
        stops=[{"at_m": rows[-1][1][0]}],
    )
    assert result["time_s"] == pytest.approx(case["time_s"], rel=0.01)


def test_air_resistance_gives_the_hyperbolic_solution():
    # m·v' = F − c·v² gives v = top·tanh(t/τ) and s = top·τ·ln cosh(t/τ).
    top = sqrt(50_000 / 10) / 3.6
    tau = top / 0.5
    time_s = tau * atanh(0.95)
    train = EVEN | {"resistance_n": {"a": 0, "c_per_kmh2": 10}}
    result = ask("running-times", train=train, length_m=top * tau * log(cosh(time_s / tau)))
    assert result["time_s"] == pytest.approx(time_s, rel=1e-3)


@given(
    st.lists(st.tuples(st.integers(0, 5000), st.integers(0, 900), st.integers(10, 120)), max_size=5),
    st.sets(st.integers(0, 5000), max_size=3),
    st.integers(-40, 40),
)
def test_an_even_effort_on_one_gradient_is_a_constant_rate(spans, stops, permille):
    request = {
        "length_m": 5000,
        "speed_limits": [{"from_m": a, "to_m": a + gap, "speed_kmh": kmh} for a, gap, kmh in spans],
        "stops": [{"at_m": at_m, "dwell_s": 20} for at_m in stops],
    }
    pulled = ask("running-times", train=EVEN, gradients=[slope(0, 5000, permille)], **request)
    closed = ask("running-times", train=constant(0.5 - 9.80665 * permille / 1000), **request)
    assert pulled["time_s"] == pytest.approx(closed["time_s"], abs=0.002)


@given(
    st.floats(1, 1e5),
    st.lists(st.floats(0, 1e7), min_size=1, max_size=4),
    st.tuples(st.floats(0, 1e5), st.floats(-1e4, 1e5), st.floats(0, 1e4)),
    st.lists(st.tuples(st.floats(0, 1e4), st.floats(0, 1e4), st.floats(-200, 200)), max_size=4),
    st.floats(0.01, 10),
)
def test_any_train_either_stalls_or_reaches_the_end(mass_t, efforts, resistance, slopes, down):
    train = EVEN | {
        "mass_t": mass_t,
        "deceleration_ms2": down,
        "tractive_effort_kmh_n": [[30 * index, effort] for index, effort in enumerate(efforts)],
        "resistance_n": dict(zip(("a", "b_per_kmh", "c_per_kmh2"), resistance, strict=True)),
    }
    gradients = [slope(a, a + gap, permille) for a, gap, permille in slopes]
    try:
        result = ask("running-times", train=train, length_m=1e4, gradients=gradients, stops=[{"at_m": 1e4}])
    except InputError as error:
        said = str(error)
        assert "stalls" in said
    else:
        places, times, speeds = np.array(
            [[p["at_m"], p["time_s"], p["speed_kmh"]] for p in result["profile"]]
        ).T
        assert (places[-1], speeds[-1]) == (1e4, 0)
        assert min(np.diff(places).min(), np.diff(times).min()) >= 0
        assert result["time_s"] >= 360 and speeds.max() <= 100


def test_momentum_carries_a_train_over_a_short_bank_and_it_stalls_on_a_long_one():
    # On 70 ‰ it loses 0.1865 m/s², so 100 km/h last for 2,069 m.
    request = {"train": EVEN, "length_m": 5000, "start_speed_kmh": 100}
    over = ask("running-times", gradients=[slope(1000, 3000, 70)], **request)
    assert "slowing" in {point["phase"] for point in over["profile"]}
    with pytest.raises(
        InputError, match=r"/train: the train stalls 3069 m into its run, on a gradient of 70"
    ):
        ask("running-times", gradients=[slope(1000, 4000, 70)], **request)


def test_a_train_that_cannot_start_stalls_however_short_its_run():
    with pytest.raises(InputError, match="stalls 0 m"):
        ask("running-times", train=EVEN, length_m=0.01, gradients=[slope(0, 1, 60)], stops=[{"at_m": 0.01}])


def test_a_path_feels_the_topologys_gradients_in_its_own_direction():
    for direction, rate in (("forward", 0.5 - 0.196133), ("backward", 0.5 + 0.196133)):
        request = {"topology": alfa_with("W", 20), "path": ["W"], "direction": direction}
        closed = ask("running-times", train=constant(rate), **request)
        assert ask("running-times", train=EVEN, **request)["time_s"] == pytest.approx(
            closed["time_s"], abs=0.01
        )
        assert "does not feel the gradients" in closed["assumptions"][0]


def test_intervals_feel_the_gradient():
    def interval_s(train, topology):
        leaves = movement(train, None, "T3", "E", "departure")
        return interval(leaves, movement("R", "W", "T1", "E", "pass"), topology)["interval_s"]

    uphill = alfa_document() | {"gradients": [{"tracks": ["T3", "E"], "gradient_permille": 30}]}
    assert interval_s(EVEN, uphill) == pytest.approx(interval_s(constant(0.5 - 0.2942), uphill), abs=0.02)
    assert interval_s(EVEN, uphill) > interval_s(EVEN, alfa_document()) + 5


def test_a_stall_in_the_check_is_a_finding_and_the_train_is_still_checked():
    result = check(
        through("1", "heavy", "3", "8:00", "8:05"),
        through("2", "Os", "3", "8:02", "8:03", ends=(EAST, WEST)),
        topology=alfa_with("T3", 60),
        train_types={"heavy": EVEN},
    )
    stall = only(result["findings"], "stalls")
    assert stall["trains"] == ["1"]
    assert "track T3 at km 5.600" in stall["detail"]
    assert "track_occupied" in kinds(result["conflicts"])


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"mass_t": None}, "/train/mass_t"),
        ({"acceleration_ms2": 0.5}, "/train/mass_t"),
        ({"tractive_effort_kmh_n": [[5, 1], [5, 2]]}, "/train/tractive_effort_kmh_n/1/0"),
        ({"tractive_effort_kmh_n": [[0, 0]]}, "/train"),
    ],
)
def test_a_faulty_train_names_its_field(change, pointer):
    with pytest.raises(InputError) as raised:
        ask("running-times", train=EVEN | change, length_m=1000)
    assert [fault.pointer for fault in raised.value.faults] == [pointer]
