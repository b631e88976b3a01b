import pytest

from rail_topology.errors import InputError
from tests.interlocking_rules.calls import call
from tests.rail_topology.signalling_layouts import (
    alfa,
    alfa_with_trap,
    crossover,
    middle_track,
    side_track,
    with_switch_in_track_1,
    yard,
)


def ask(plan, route, *set_routes, **state):
    held = [{"route": one} if isinstance(one, str) else one for one in set_routes]
    return call("route-requests", plan, route=route, state={"set_routes": held, **state})


def verdict(*arguments, **state):
    answer = ask(*arguments, **state)
    return answer["decision"], *sorted({reason["rule"] for reason in answer["reasons"]})


def entered(route, for_s):
    return {"route": route, "destination_occupied_for_s": for_s}


ALLOWED, ONLY_VCO = ("allowed",), ("vco_only", "protective_distance")


@pytest.mark.parametrize(
    ("for_s", "decision", "left_s"),
    [
        (None, "vco_only", None),
        (0, "vco_only", 95),
        (94, "vco_only", 1),
        (95, "allowed", 0),
        (600, "allowed", 0),
    ],
)
def test_a_protective_distance_ends_95_s_after_the_track_is_entered(for_s, decision, left_s):
    answer = ask(alfa(), "L1-B3", entered("L-L3", for_s), occupied=["T1"] + ["T3"] * (for_s is not None))
    assert (answer["decision"], answer["full_speed_in_s"]) == (decision, left_s)
    assert answer["offer"]["route"] == ("L1-B3" if decision == "allowed" else "L1-B3/O")


def test_a_full_speed_route_makes_the_threatening_route_wait_whatever_its_own_timer():
    for held in ("L1-B3", entered("L1-B3", 900)):
        assert verdict(alfa(), "L-L3", held) == ("refused", "protective_distance")


def test_after_vco_nobody_waits():
    assert verdict(alfa(), "L-L3", "L1-B3/O") == verdict(alfa(), "L1-B3/O", "L-L3") == ALLOWED


def test_the_state_may_be_left_out():
    answer = call("route-requests", alfa(), route="L-L3")
    assert answer["offer"] == {
        "route": "L-L3",
        "speed_kmh": 50,
        "switches_to_throw": {"1": "diverging"},
        "setting_s": 15,
    }


def test_method_overrides_the_time_to_stop():
    state = {"set_routes": [entered("L-L3", 95)]}
    answer = call("route-requests", alfa(), route="L1-B3", state=state, method={"stop_timer_base_s": 30})
    assert answer["full_speed_in_s"] == 5


def test_a_waived_protective_distance_bars_nothing():
    plan = alfa().add("waivers", routes=["L-L3", "L1-B3"], rule="protective_distance")
    assert verdict(plan, "L1-B3", "L-L3") == ALLOWED


def test_the_time_to_stop_frees_opposing_shunting_but_no_opposing_train():
    plan = alfa().signal("Se", "E", 100, "backward", "shunting")
    assert ask(plan, "Se-S3", entered("L-L3", 94), occupied=["T3"])["full_speed_in_s"] == 1
    assert verdict(plan, "Se-S3", entered("L-L3", 95), occupied=["T3"]) == ALLOWED
    assert verdict(plan, "S-S3", entered("L-L3", 95)) == ("refused", "opposing", "overlap")


def test_a_route_releases_what_its_tail_has_cleared():
    assert verdict(alfa(120), "L-L1", {"route": "L-L3", "cleared_m": 449})[0] == "refused"
    assert verdict(alfa(120), "L-L1", {"route": "L-L3", "cleared_m": 450}) == ALLOWED


def test_a_set_route_cannot_be_set_again():
    assert verdict(alfa(), "L-L1", "L-L1") == ("refused", "already_set")


@pytest.mark.parametrize("name", ["T1", "1", "W", "T1@100"])
def test_a_train_route_must_be_clear(name):
    assert verdict(alfa(), "L-L1", occupied=[name]) == ("refused", "occupied")


def test_a_train_on_its_own_or_the_next_track_bars_no_departure():
    assert verdict(alfa(), "L1-B3", occupied=["T1", "T3", "W"]) == ALLOWED


def test_a_shunting_route_must_be_clear_only_up_to_its_last_switch():
    assert verdict(yard(), "Se1-LT", occupied=["T"]) == ALLOWED
    assert verdict(yard(), "Se1-LT", occupied_zones=["1"]) == ("refused", "occupied")


def standing(track, from_m, to_m):
    return {"vehicles": [{"track": track, "from_m": from_m, "to_m": to_m}]}


def test_a_vehicle_inside_the_fouling_point_bars_the_route():
    assert verdict(alfa(120), "L-L1", **standing("T3", 49, 300)) == ("refused", "occupied")
    assert verdict(alfa(120), "L-L1", **standing("T3", 50, 300)) == ALLOWED


@pytest.mark.parametrize(("detector_m", "expected"), [(49, ("refused", "fouling")), (50, ALLOWED)])
def test_a_section_that_reaches_inside_the_fouling_point_must_be_clear(detector_m, expected):
    plan = side_track(speed_kmh=100).marks("detectors", d=("V", detector_m))
    assert verdict(plan, "A-B", occupied=["V"]) == expected


def test_a_fouling_section_may_be_occupied_where_its_switch_is_locked_away():
    plan = crossover().marks("detectors", d=("X", 40))
    assert verdict(plan, "A1-B1", "A2-B2", occupied=["2"]) == ALLOWED
    assert verdict(crossover(), "A1-B1", "A2-B2", occupied=["2"]) == ALLOWED
    assert verdict(crossover(), "A1-B1", "A2-B2", **standing("X", 75, 90))[0] == "vco_only"


@pytest.mark.parametrize(("speed_kmh", "expected"), [(120, ALLOWED), (121, ("vco_only", "flank_area"))])
def test_only_a_fast_route_needs_its_flank_area_clear(speed_kmh, expected):
    assert verdict(alfa(speed_kmh), "L1-B3", **standing("T3", 700, 801)) == expected
    assert verdict(alfa(speed_kmh), "L1-B3", **standing("T3", 700, 800)) == ALLOWED


@pytest.mark.parametrize(("from_m", "expected"), [(199, ("vco_only", "flank_area")), (200, ALLOWED)])
def test_the_flank_area_reaches_200_m_from_the_fouling_point(from_m, expected):
    plan = side_track().marks("derailers", Vk=("V", 350))
    assert verdict(plan, "A-B", **standing("V", 50 + from_m, 340)) == expected


def test_a_route_leading_away_may_occupy_the_flank_area():
    tail = standing("T3", 60, 260)
    assert verdict(alfa(), "L-L1", {"route": "L-L3", "cleared_m": 460}, **tail) == ALLOWED
    assert verdict(alfa(), "L-L1", **tail) == ("vco_only", "flank_area")


def test_wagons_behind_a_derailer_are_outside_the_flank_area():
    assert verdict(side_track().marks("derailers", Vk=("V", 90)), "A-B", occupied=["V"]) == ALLOWED


def test_a_handling_track_is_no_trap_while_it_is_occupied_or_has_a_route_set():
    plan = alfa_with_trap(kind="handling").change("tracks", "O", uses=["trap"])
    assert "L1-B3/O" in plan.ids()
    assert verdict(plan, "L1-B3", "L-L3") == ALLOWED
    assert verdict(plan, "L1-B3", "L-L3", occupied=["O"]) == ONLY_VCO
    assert verdict(plan, "L1-B3", "L-L3", "L3-stop") == ONLY_VCO
    assert verdict(plan, "L-L3", "L1-B3", occupied=["O"]) == ("refused", "protective_distance")


def test_no_route_may_take_away_a_trap_that_a_fast_route_relies_on():
    plan = alfa_with_trap(kind="handling").change("tracks", "O", uses=["trap"])
    assert verdict(plan, "L3-stop", "L1-B3", "L-L3") == ("refused", "protective_distance")
    assert verdict(plan, "L3-stop", "L1-B3", entered("L-L3", 95)) == ALLOWED
    assert verdict(plan, "L3-stop", "L1-B3/O", "L-L3") == ALLOWED


def test_a_selective_trap_protects_its_other_neighbour_while_it_is_locked_that_way():
    assert verdict(middle_track(), "L1-B1", "A0-L0") == ONLY_VCO
    assert verdict(middle_track(), "L1-B1", "A0-L0", "L2-B2") == ONLY_VCO
    assert verdict(middle_track(), "L1-B1", "A0-L0", "L0-B2") == ALLOWED


def test_every_switch_that_a_route_needs_must_be_detected():
    assert verdict(crossover(), "A1-B1", not_detected=["2"]) == ("refused", "not_detected")
    assert verdict(alfa(), "L-L1", not_detected=["2"]) == ALLOWED
    for route in ("L1-B3", "S1-B6"):
        assert verdict(with_switch_in_track_1(), route, not_detected=["m"]) == ("refused", "not_detected")


@pytest.mark.parametrize("held", [{"clamped": ["2"]}, {"occupied": ["2"]}])
def test_a_clamped_or_occupied_switch_must_be_known_to_lie_right(held):
    assert verdict(crossover(), "A1-B1", positions={"2": "straight"}, **held) == ALLOWED
    assert verdict(crossover(), "A1-B1", positions={"2": "diverging"}, **held) == ("refused", "cannot_throw")
    assert verdict(crossover(), "A1-B1", **held) == ("refused", "cannot_throw")


def test_emergency_hand_operation_bars_only_the_routes_over_that_switch():
    assert verdict(crossover(), "A1-B1", hand_operated=["1"]) == ("refused", "hand_operation")
    assert verdict(crossover(), "A1-B1", hand_operated=["2"]) == ALLOWED


def test_a_dark_end_signal_bars_a_train_but_not_shunting():
    assert verdict(alfa(), "L-L3", dark_signals=["L3"]) == ("refused", "dark_signal")
    assert verdict(yard(), "Se1-LT", dark_signals=["LT"]) == ALLOWED


def test_a_level_crossing_must_work_and_delays_the_signal():
    plan = alfa().add("level_crossings", id="P1", positions=[{"track": "E", "km": 6.0}], signal_delay_s=20)
    assert verdict(plan, "L1-B3", failed_crossings=["P1"]) == ("refused", "level_crossing")
    assert verdict(plan, "L-L1", failed_crossings=["P1"]) == ALLOWED
    assert ask(plan, "L1-B3")["offer"]["setting_s"] == 9 + 20


def test_a_departure_needs_the_line_set_for_its_direction():
    assert verdict(alfa(), "L1-B3", line_directions={"E": "forward"}) == ALLOWED
    for granted in ("backward", "none"):
        assert verdict(alfa(), "L1-B3", line_directions={"E": granted}) == ("refused", "line_direction")
    far = alfa().signal("B0", "E", 4000, "backward", "block")
    assert verdict(far, "L1-B3", "B0-B4") == ("refused", "line_direction")


def test_stated_consents_and_confirmations_must_be_given():
    plan = alfa().add("route_overrides", route="L-L1", consents=["St 1"], confirmations=["track seen clear"])
    assert verdict(plan, "L-L1") == ("refused", "confirmation", "consent")
    assert verdict(plan, "L-L1/O", consents=["St 1"]) == ("refused", "confirmation")
    assert verdict(plan, "L-L1", consents=["St 1"], confirmations=["track seen clear"]) == ALLOWED


def test_permitted_shunting_bars_the_routes_that_its_area_excludes():
    plan = alfa().add("shunting_areas", id="PSt", tracks=["T3"])
    assert verdict(plan, "L-L3") == ALLOWED
    assert verdict(plan, "L-L3", shunting_permitted=["PSt"]) == ("refused", "shunting_area")
    assert verdict(plan, "L-L1", shunting_permitted=["PSt"]) == ("vco_only", "shunting_area")


def test_every_unknown_name_is_reported_with_its_place():
    with pytest.raises(InputError) as error:
        ask(alfa(), "L-L2", "L-L3/O", "X-Y", occupied=["T33"], dark_signals=["Q"], **standing("T1", 0, 901))
    faults = {fault.pointer: fault.detail for fault in error.value.faults}
    assert "those from L are: L-L1, L-L3" in faults.pop("/route")
    assert "no VCO twin" in faults.pop("/state/set_routes/0/route")
    assert 'did you mean "T3"' in faults.pop("/state/occupied/0")
    assert set(faults) == {"/state/set_routes/1/route", "/state/dark_signals/0", "/state/vehicles/0"}
