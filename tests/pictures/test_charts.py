"""Timelines and curves, read against their axes and compared with hand calculations."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from rail_topology.builder import Line
from rail_topology.samples import alfa_document
from tests.etcs_ma.test_any_request import braking_requests
from tests.pictures.reading import (
    answer,
    axis,
    bars,
    corridor,
    drawn,
    example,
    having,
    shapes,
    texts,
    topology,
    values,
)


def read(root, row, first, second):
    return [axis(root, first, second)(x) for bar in bars(root, row) for x in bar]


def test_the_parts_of_an_interval_follow_one_another():
    root = drawn("intervals", {"components": {"t1_s": -20, "t2_s": 12, "t3_s": 18, "t4_s": 60}})
    found = [value for row in ("t1  ", "t2", "t3", "t4", "t1 +") for value in read(root, row, 0, 20)]
    assert found == approx([-20, 0, -20, -8, -8, 10, 10, 70, 0, 70], abs=0.02)
    assert "70 s, rounded up 1.5 min." in texts(root)


def test_the_speed_follows_the_parabola_of_a_constant_rate():
    train = {"max_speed_kmh": 72, "length_m": 100, "acceleration_ms2": 0.5, "deceleration_ms2": 0.5}
    root = drawn("running-times", {"train": train, "length_m": 2000, "stops": [{"at_m": 2000}]})
    points, metres = shapes(root.find("svg/path"))[0], axis(root, 0, 1000)
    floor, top = points[0][1], min(y for _, y in points)
    for x, y in points:
        to_stop_m = min(metres(x), 2000 - metres(x), 400)  # v² = 2·0.5·s, up to 20 m/s
        assert (20 * (floor - y) / (floor - top)) ** 2 == approx(to_stop_m, abs=0.5)
    assert len(points) > 20 and "140 s" in texts(root)


def test_a_warning_shows_its_approach_time():
    root = drawn("warning-times", {"line_speed_kmh": 100, "barriers": "none"})
    clearing_s = 3.6 * (9.5 + 22) / 5
    assert read(root, "Road users clear", 0, 20) == approx([1, 1 + clearing_s], abs=0.02)
    assert read(root, "Approach time", 0, 20) == approx([0, 1 + clearing_s + 9], abs=0.02)


def test_a_simulation_shows_its_trains_and_its_fault():
    root = drawn("simulations", example("simulations"))
    assert read(root, "Train 9102", 100, 120)[1] == approx(150, abs=0.02)
    assert values(root, "violation") == {"no_pre_ringing"}


def test_a_day_is_shown_by_the_hour_and_a_short_range_by_phase():
    day = {key: value for key, value in corridor().items() if key != "search_limit"} | {
        "logic": "conventional"
    }
    root = drawn("simulations", day)
    assert bars(root, "6:00") and "Booms down" not in texts(root)
    assert "Booms down" in texts(drawn("simulations", day, from_time="6:00", to_time="6:30"))


def test_the_deceleration_curves_end_at_the_eoa_and_the_danger_point():
    root = drawn("braking-curves", example("braking-curves"))
    ends = [axis(root, 0, 1000)(shapes(having(root, "curve", name)[0])[0][0][0]) for name in ("SBD", "EBD")]
    assert ends == approx([0, -75], abs=0.1)
    assert values(root, "curve") == {"EBD", "EBI", "SBD", "SBI", "W", "P", "I"}


def test_the_phases_lie_between_the_critical_point_and_the_distant():
    root = drawn("critical-points", example("critical-points"))
    metres = axis(root, 0, 1000)
    starts = [metres(float(one.get("x"))) for one in root.xpath("svg/rect[title]")]
    assert starts == approx([700 + 20 * 37, 700 + 20 * 22, 700 + 20 * 12], abs=0.1)
    assert "Critical point 1440 m; initiation point P842" in texts(root)


CROSSING = {"line_speed_kmh": 1, "barriers": "full"}
SLOW = {"id": "1", "track": "1", "speed_kmh": 1, "length_m": 10000}
FALL = [{"from_m": -9000, "to_m": 900, "gradient_permille": -200}]


@pytest.mark.parametrize(
    ("operation", "request_", "said"),
    [
        ("intervals", {"components": {f"t{n}_s": 0 for n in range(1, 5)}}, "0 s"),
        ("intervals", {"components": {f"t{n}_min": -1e6 for n in range(1, 5)}}, "−240000000 s"),
        ("running-times", {"train": "R", "length_m": 0.001}, "0 m"),
        (
            "running-times",
            {"train": "Pn", "length_m": 1e7, "stops": [{"at_m": 0, "dwell_s": 86400}]},
            "10000000 m",
        ),
        ("warning-times", CROSSING, "line speed"),
        ("simulations", {"crossing": CROSSING, "trains": []}, "Warnings: 0"),
        (
            "simulations",
            {"crossing": CROSSING, "trains": [SLOW | {"at_s": at} for at in (-1e6, 1e6)]},
            "Hours not",
        ),
        (
            "simulations",
            example("simulations") | {"trains": [SLOW | {"speed_kmh": 120, "at_s": 1e10}]},
            "Warnings: 1",
        ),
        ("braking-curves", example("braking-curves") | {"gradients": FALL}, "cannot stop"),
        (
            "braking-curves",
            {"train": example("braking-curves")["train"], "target_speed_kmh": 80},
            "slow to 80",
        ),
        ("critical-points", {"speed_kmh": 1, "distant_m": 0, "route_setting_s": 0}, "last place"),
        ("critical-points", {"topology": Line().section(900).document()}, "No entry route"),
        ("route-tables", {"topology": Line().section(900).document()}, "table: 0"),
    ],
)
def test_empty_and_extreme_answers_are_drawn(operation, request_, said):
    assert said in drawn(operation, request_).findtext("desc")


@settings(max_examples=10)
@given(braking_requests())
def test_any_braking_study_is_drawn(request_):
    curves = answer("braking-curves", request_)["curves"]
    assert values(drawn("braking-curves", request_), "curve") == {
        one["name"] for one in curves if one["points"]
    }


def test_movements_that_do_not_conflict_say_so():
    west = {"train": "Os", "from": "W", "track": "T3", "event": "arrival"}
    east = {"train": "Os", "track": "T1", "to": "E", "event": "departure", "vco": ["L1-B3"]}
    request = {"topology": alfa_document(), "station": "ALF", "first": west, "second": east}
    assert "The two movements do not conflict." in texts(drawn("intervals", request))


def test_many_crossings_are_bounded_and_counted():
    line = topology("rakovnik-louny.yaml")
    said = drawn("warning-times", {"topology": line}).findtext("desc")
    assert f"Crossings not drawn: {len(line.level_crossings) - 6}." in said


@settings(max_examples=10)
@given(
    st.lists(st.floats(-86400, 259200), min_size=2, max_size=2, unique=True).map(sorted), st.integers(0, 2)
)
def test_any_range_of_time_is_drawn(times, left_out):
    picture = {
        key: value
        for n, (key, value) in enumerate(zip(("from_time", "to_time"), times, strict=True))
        if n != left_out
    }
    for operation in ("simulations", "timetable-checks"):
        root = drawn(operation, example(operation), **picture)
        assert float(root.get("data-to-s")) - float(root.get("data-from-s")) > 9.9
        assert "from_time" not in picture or float(root.get("data-from-s")) == approx(times[0], abs=0.01)
