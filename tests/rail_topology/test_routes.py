import pytest

from rail_topology.errors import TooLargeError
from rail_topology.method import Method
from rail_topology.route_finding import MAX_VARIANTS
from tests.rail_topology.signalling_layouts import (
    Plan,
    alfa,
    alfa_with_trap,
    ladder,
    side_track,
    with_switch_in_track_1,
    yard,
)


def test_a_train_route_runs_to_the_next_main_signal_or_an_end():
    plan = alfa().signal("Pr", "W", 3600, kind="distant").signal("Se", "W", 4800, kind="shunting")
    assert {"B2-L", "L-L1", "B3-east"} <= plan.ids()
    assert not any("Pr" in name or "Se" in name for name in plan.ids())
    assert plan.route("L1-B3").length_m == 1600


def test_shunting_routes_run_between_shunting_and_main_signals():
    assert yard().ids("shunting") == {"Se1-LT", "Se1-LU", "Se2-ST", "Se2-SU"}
    plan = alfa().signal("Se", "E", 200, kind="shunting")
    assert plan.ids("shunting") == {"L1-Se", "L3-Se", "Se-B3"}
    assert (plan.route("L1-Se").speed_kmh, plan.route("L1-Se").fast_at) == (40, frozenset())


def test_no_route_ends_on_a_trap_track():
    plan = alfa_with_trap()
    assert not any(name.endswith("stop") for name in plan.ids() | plan.ids("shunting"))


def test_a_trap_that_is_a_handling_track_is_reached_only_by_shunting():
    plan = alfa_with_trap(kind="handling").change("tracks", "O", uses=["trap"])
    assert plan.route("L3-stop").kind == "shunting" and "L3-stop" not in plan.ids()


def test_two_paths_between_the_same_signals_are_both_listed():
    plan = alfa().drop("signals", "L1", "L3")
    assert plan.route("L-B3").switches == {"1": "straight", "2": "straight"}
    assert plan.route("L-B3~2").switches == {"1": "diverging", "2": "diverging"}
    assert plan.rules("L-B3", "L-B3~2") == {"overlap", "switch_position"}


@pytest.mark.parametrize(
    ("diverging", "signalled"),
    [(30, 30), (49, 40), (50, 50), (79, 60), (80, 80), (109, 100), (129, 120), (160, 130)],
)
def test_the_signalled_speed_is_rounded_down_to_a_step(diverging, signalled):
    assert alfa().change("switches", "1", diverging_speed_kmh=diverging).route("L-L3").speed_kmh == signalled


def test_the_lowest_diverging_speed_holds_until_the_last_switch_is_left():
    route = alfa_with_trap(diverging_speed_kmh=40).route("S-S3")
    assert (route.speed_kmh, route.speed_length_m) == (40, 480)
    assert alfa().route("L-L1").speed_kmh is None


@pytest.mark.parametrize(("speed_kmh", "fast"), [(120, False), (121, True)])
def test_a_route_is_fast_over_120_kmh(speed_kmh, fast):
    assert bool(alfa(speed_kmh).route("L-L1").fast_at) is fast
    assert len(alfa(speed_kmh).pairs()) == 4 * fast
    assert ("L-L1/O" in alfa(speed_kmh).ids()) is fast


@pytest.mark.parametrize(("tilting_kmh", "fast"), [(120, False), (121, True)])
def test_tilting_trains_alone_make_a_route_fast(tilting_kmh, fast):
    plan = alfa(110).add("speed_limits", tracks=["W", "T1"], speed_kmh=110, tilting_speed_kmh=tilting_kmh)
    assert bool(plan.route("L-L1").fast_at) is fast and not plan.route("L1-B3").fast_at


def test_a_diverging_switch_is_not_fast_whatever_an_override_says():
    plan = (
        alfa().change("tracks", "T3", speed_kmh=160).add("route_overrides", route="L-L3", speed_length_m=10)
    )
    assert not plan.route("L-L3").fast_at


def test_the_vco_twin_takes_the_signals_speed_and_is_never_fast():
    twin = alfa().change("signals", "L1", vco_speed_kmh=100).route("L1-B3/O")
    assert (twin.speed_kmh, twin.fast_at) == (100, frozenset())
    assert alfa().route("L-L3/O") is None


def time_to_stop_s(plan):
    return Method().time_to_stop_s(plan.route("L-L3").stop_timer_length_m)


def test_the_time_to_stop_runs_over_the_track_between_its_signals():
    assert time_to_stop_s(alfa()) == 95


def test_without_an_opposite_signal_the_track_starts_at_the_fouling_point():
    assert time_to_stop_s(alfa().drop("signals", "S3")) == 100


def test_a_track_may_state_the_length_of_its_timer():
    assert time_to_stop_s(alfa().change("tracks", "T3", stop_timer_length_m=850)) == 110


@pytest.mark.parametrize(("detector_m", "expected_s"), [(800, 99), (810, 100), (790, 98)])
def test_with_detectors_the_track_is_its_section(detector_m, expected_s):
    plan = alfa().marks("detectors", a=("T3", 60), b=("T3", detector_m))
    assert time_to_stop_s(plan) == expected_s
    assert plan.route("L-L3").destination_from_m == 460


def diamond(*slips):
    plan = Plan().add(
        "diamonds", id="D", pairs=[["a", "b"], ["c", "d"]], slips=list(slips), slip_speed_kmh=30
    )
    for name in "abcd":
        plan.track(name, name.upper() + "0", "D", 500).signal(f"in_{name}", name, 400, kind="entry")
    return plan


def test_a_diamond_is_only_crossed():
    plan = diamond()
    assert {name for name in plan.ids() if name.startswith("in_a") and "/" not in name} == {"in_a-B0"}
    assert plan.route("in_a-B0").switches == {}
    assert plan.rules("in_a-B0", "in_c-D0") == {"overlap"}
    assert plan.flank("in_a-B0") == {("D", "in_c", "indirect"), ("D", "in_d", "indirect")}


def test_a_slip_adds_a_diverging_way_over_a_diamond():
    plan = diamond(["a", "d"])
    assert (plan.route("in_a-D0").switches, plan.route("in_a-D0").speed_kmh) == ({"D": "diverging"}, 30)
    assert plan.route("in_d-A0") and plan.route("in_c-B0") is None


def test_a_balloon_loop_gives_no_route_back_over_its_own_switch():
    plan = Plan().track("in", "west", "1", 500).track("loop", "1", "1", 900).switch("1", "in", "loop", "loop")
    layout = plan.signal("A", "in", 100).layout()
    assert layout.routes.all == [] and layout.routes.looping == {"A"}
    assert plan.signal("B", "loop", 450).ids() >= {"A-B", "B-west"}


def test_a_ring_finishes_with_no_signals_and_with_one():
    plan = Plan().track("a", "x", "y", 500).track("b", "y", "x", 500)
    assert plan.ids() == set() and len(plan.layout().zones.all) == 1
    assert plan.signal("A", "a", 100).route("A-A").length_m == 1000


def test_a_ladder_of_30_crossovers_is_bounded_and_keeps_the_straight_path_first():
    plan = ladder(30)
    layout = plan.layout()
    assert len(layout.routes.starting_at(layout.signals["Aa"])) == 2 * MAX_VARIANTS
    assert layout.routes.bounded == {"Aa"}
    assert set(plan.route("Aa-Ba").switches.values()) == {"straight"}


def test_a_short_ladder_keeps_every_path():
    layout = ladder(4).layout()  # the paths over n crossovers are Fibonacci numbers
    assert len([route for route in layout.routes.all if route.start.id[0] == "A"]) == 13
    assert not layout.routes.bounded


@pytest.mark.parametrize(
    "limit", ["exclusions.MAX_TABLE_STEPS", "exclusions.MAX_TABLE_PAIRS", "flank.MAX_FLANK_STEPS"]
)
def test_a_table_too_large_to_hold_is_refused(monkeypatch, limit):
    monkeypatch.setattr(f"rail_topology.{limit}", 10)
    with pytest.raises(TooLargeError, match="missing signals"):
        ladder(8).ids()


def test_a_departure_locks_the_facing_switches_of_its_track():
    plan = with_switch_in_track_1()
    assert plan.route("L1-B3").positions == {"m": "straight", "2": "straight"}
    assert plan.route("S1-B6").departure_switches == {"m": None}
    assert plan.drop("signals", "S1").route("L1-B3").departure_switches == {}


def test_a_route_runs_over_a_derailer_beyond_its_start_but_not_at_its_end():
    plan = side_track().marks("derailers", Vk=("V", 90)).signal("Se", "V", 90, "backward", "shunting")
    plan.signal("Far", "V", 300, "backward", "shunting")
    assert (list(plan.route("Far-Se").derailers), list(plan.route("Se-west").derailers)) == ([], ["Vk"])
