from itertools import accumulate, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rail_topology.errors import InputError
from tests.interlocking_rules.calls import call
from tests.rail_topology.signalling_layouts import Plan, alfa, side_track, yard


def row_of_signals(gaps_m, speeds, line_kmh=160):
    """Signals s0, s1, ... on one track, each route with its stated speed."""
    plan = Plan().track("T", "west", "east", 20000, speed_kmh=line_kmh)
    for n, at_m in enumerate(accumulate(gaps_m, initial=100)):
        plan.signal(f"s{n}", "T", at_m, kind="route")
    names = [f"s{n}-s{n + 1}" for n in range(len(gaps_m))]
    for name, speed in zip(names, speeds, strict=True):
        plan.add("route_overrides", route=name, speed_kmh=speed)
    return plan, names


def shown(plan, routes, **request):
    rows = call("signal-aspects", plan, routes=routes, **request)["signals"]
    return [(row["speed_kmh"], row["announced_speed_kmh"], row["white_light"]) for row in rows]


def test_each_signal_announces_the_next():
    rows = call("signal-aspects", alfa(), routes=["B1-B2", "B2-L", "L-L3"])["signals"]
    assert {row["signal"]: row["aspect"] for row in rows} == {
        "B1": "line speed, expect line speed",
        "B2": "line speed, expect 50 km/h",
        "L": "50 km/h, expect Stop",
        "L3": "Stop",
    }


def test_the_last_signal_shows_what_the_request_says():
    assert shown(alfa(), ["L-L1"], end_speed_kmh=None)[0] == (None, None, False)
    assert shown(alfa(), ["L-L1"], end_speed_kmh=60) == [(None, 60, False), (60, None, False)]


def test_a_distant_signal_announces_its_main_signal():
    assert shown(alfa().signal("Pr", "W", 3600, kind="distant"), ["B2-L", "L-L3"])[1] == (None, 50, False)


@pytest.mark.parametrize(
    ("line_kmh", "braking_m"), [(60, 400), (61, 700), (100, 700), (101, 1000), (160, 1000)]
)
def test_within_the_braking_distance_a_white_light_repeats_stop(line_kmh, braking_m):
    far = shown(*row_of_signals([1500, braking_m], [None, None], line_kmh))
    near = shown(*row_of_signals([1500, braking_m - 1], [None, None], line_kmh))
    assert far[:2] == [(None, None, False), (None, 0, False)]
    assert near[:2] == [(None, 0, False), (None, 0, True)]


@pytest.mark.parametrize(("plate", "speed_kmh"), [(False, 40), (True, 50)])
def test_a_repeated_aspect_allows_40_kmh_or_50_with_a_plate(plate, speed_kmh):
    plan, routes = row_of_signals([700], [100])
    assert shown(plan.change("signals", "s0", speed_plate_50=plate), routes)[0] == (speed_kmh, 0, True)


def test_a_signal_may_instead_show_the_lower_speed_of_the_next():
    assert shown(*row_of_signals([700, 1500], [100, 60]))[0] == (60, 60, False)


def test_no_white_light_where_the_next_signal_allows_as_much():
    assert shown(*row_of_signals([700, 1500], [60, 100]))[0] == (60, 100, False)


def test_two_short_routes_that_add_up_to_the_braking_distance_need_one_repeat():
    assert shown(*row_of_signals([1500, 600, 600], [None] * 3))[:3] == [
        (None, None, False),
        (None, 0, False),
        (None, 0, True),
    ]
    assert shown(*row_of_signals([1500, 400, 400], [None] * 3))[:3] == [
        (None, 0, False),
        (None, 0, True),
        (None, 0, True),
    ]


def test_a_vco_drags_down_the_signal_that_stands_too_close_before_it():
    plan = alfa().move("L", 4900).move("L1", 700).change("signals", "L1", vco_speed_kmh=60)
    plan.add("route_overrides", route="L-L1", speed_kmh=100)
    first = call("signal-aspects", plan, routes=["L-L1", "L1-B3/O"])["signals"][0]
    assert (first["speed_kmh"], first["speed_without_vco_kmh"]) == (60, 100)
    assert (first["lowered_by"], first["dragged_by_vco"]) == ("L1", True)


@given(
    st.lists(
        st.tuples(st.integers(200, 1400), st.sampled_from([None, 30, 40, 60, 100])), min_size=1, max_size=6
    )
)
def test_every_lower_speed_is_announced_over_the_whole_braking_distance(routes):
    gaps_m, speeds = zip(*routes, strict=True)
    rows = shown(*row_of_signals(gaps_m, speeds))
    places = list(accumulate(gaps_m, initial=0))
    for (before_m, after_m), (own, announced, white) in zip(pairwise(places), rows, strict=False):
        assert not white or own is None or own <= 40
        for at_m, (target, _, _) in zip(places, rows, strict=True):
            if target is not None and at_m > before_m and after_m > at_m - 1000:
                assert announced is not None and announced <= target


@pytest.mark.parametrize(
    ("plan", "request_", "message"),
    [
        (alfa(), {"routes": ["L-L3", "L1-B3"]}, '/routes/1: "L1-B3" does not start where "L-L3" ends'),
        (yard(), {"routes": ["Se1-LT"]}, "is a shunting route"),
        (side_track(), {"routes": ["A-stop"], "end_speed_kmh": 40}, "ends at the buffer stop"),
    ],
)
def test_routes_that_no_train_could_run_are_refused(plan, request_, message):
    with pytest.raises(InputError, match=message):
        call("signal-aspects", plan, **request_)
