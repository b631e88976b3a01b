import pytest

from rail_topology.exclusions import locks, route_table, waiver_fault
from rail_topology.shunting_areas import area_exclusions
from tests.rail_topology.signalling_layouts import Plan, alfa, alfa_with_trap, crossover, side_track, yard


def test_opposing_routes_onto_one_track_are_excluded():
    assert "opposing" in alfa().rules("L-L1", "S-S1")
    assert alfa(120).rules("L-L1", "S-S3") == set()


@pytest.mark.parametrize(("track_m", "rules"), [(100, {"opposing", "overlap"}), (101, set())])
def test_two_shunting_routes_may_oppose_on_a_track_over_100_m(track_m, rules):
    assert yard(track_m).rules("Se1-LT", "Se2-ST") == rules
    assert yard(300).change("tracks", "T", useful_length_m=track_m).rules("Se1-LT", "Se2-ST") == rules


def test_a_train_and_a_shunting_route_never_oppose_on_one_track():
    assert "opposing" in yard(700).signal("L", "W", 100, kind="entry").rules("L-LT", "Se2-ST")


def test_two_shunting_routes_that_stop_short_of_each_other_may_share_a_long_track():
    plan = yard(700).signal("a", "T", 300, kind="shunting").signal("b", "T", 400, "backward", "shunting")
    assert plan.rules("Se1-a", "Se2-b") == set()


def test_routes_that_share_a_zone_overlap():
    assert "overlap" in alfa().rules("L-L1", "S3-B6")


def test_a_route_does_not_overlap_its_continuation():
    assert alfa().rules("L-L1", "L1-B3") == set()
    assert alfa().move("L3", 880).rules("L-L3", "L3-B3") == set()
    assert yard().signal("Se0", "W", 100, kind="shunting").rules("Se0-Se1", "Se1-LT") == set()


def test_a_signal_inside_the_fouling_point_makes_its_route_overlap_the_switch():
    assert alfa(120).move("L3", 850).rules("L-L3", "L1-B3") == set()
    assert alfa(120).move("L3", 851).rules("L-L3", "L1-B3") == {"overlap"}


def facing(gap_m, kind="route", **flags):
    plan = Plan().track("T", "west", "east", 2000, speed_kmh=100)
    plan.signal("A", "T", 100, kind=kind).signal("B", "T", 1000, kind=kind, **flags)
    return plan.signal("Y", "T", 1900, "backward", kind).signal("Z", "T", 1000 + gap_m, "backward", kind)


@pytest.mark.parametrize(("gap_m", "rules"), [(0, {"short_gap"}), (19.9, {"short_gap"}), (20, set())])
def test_opposing_routes_need_20_m_between_their_end_signals(gap_m, rules):
    assert facing(gap_m).rules("A-B", "Y-Z") == rules


def test_two_shunting_routes_need_no_gap():
    assert facing(5, "shunting").rules("A-B", "Y-Z") == set()


@pytest.mark.parametrize("flag", [{"regular_side": False}, {"beside_track": False}, {"group": "L1-3"}])
def test_a_continuation_must_be_covered_by_a_signal_of_its_own_on_the_regular_side(flag):
    assert alfa(120).change("signals", "L3", **flag).rules("L-L3", "S-S1") == {"uncovered_continuation"}
    assert facing(200, **flag).rules("A-B", "Y-Z") == {"uncovered_continuation"}
    assert alfa_with_trap().change("signals", "L3", **flag).rules("L-L3", "S-S1") == set()


def test_routes_that_follow_one_group_signal_are_excluded_even_where_a_trap_parts_them():
    plan = alfa_with_trap().change("signals", "L1", group="L1-3").change("signals", "L3", group="L1-3")
    assert plan.rules("L-L3", "L1-B3") == {"group_signal"}
    assert "group_signal" in plan.rules("L3-B3", "L1-B3")
    assert plan.rules("L-L3", "L3-B3") == set()


def test_a_flank_switch_counts_for_switch_position():
    assert alfa_with_trap(kind="handling").rules("L3-stop", "L1-B3") == set()
    assert "switch_position" in crossover().rules("A2-B2", "A1-B2")


def test_a_route_over_a_derailer_excludes_those_that_it_protects():
    plan = side_track().marks("derailers", Vk=("V", 200)).signal("Far", "V", 300, "backward", "shunting")
    plan.signal("Se", "V", 100, "backward", "shunting").change("tracks", "M2", speed_kmh=100)
    assert plan.rules("Far-Se", "A-B") == {"switch_position"}


def test_shunting_threatens_a_fast_route_as_a_train_does():
    assert ("Se-L3", "L1-B3") in alfa().signal("Se", "W", 4900, kind="shunting").pairs()


def test_a_further_main_signal_ends_the_protective_distance():
    plan = alfa().signal("Lc3", "T3", 500, kind="route")
    assert {threat for threat, fast in plan.pairs() if fast == "L1-B3"} == {"Lc3-L3"}


def test_the_vco_twin_is_free_of_the_protective_distance():
    assert (alfa().rules("L-L3", "L1-B3"), alfa().rules("L-L3", "L1-B3/O")) == (
        {"protective_distance"},
        set(),
    )


def test_only_locks_past_the_end_signal_end_when_the_train_has_stopped():
    held = locks(alfa().change("signals", "L3", regular_side=False).route("L-L3"))
    assert {lock.rule for lock in held if lock.until_stopped} == {
        "protective_distance",
        "uncovered_continuation",
    }


def waived(plan, rule, *routes):
    layout = plan.add("waivers", routes=list(routes), rule=rule).layout()
    return [one.rule for one in route_table(layout).waived], waiver_fault(layout, layout.topology.waivers[0])


def test_a_protective_distance_may_be_waived_behind_a_signal_on_the_regular_side():
    plan = alfa()
    assert waived(plan, "protective_distance", "L1-B3", "L-L3") == (["protective_distance"], None)
    assert len(plan.pairs()) == 3 and "L1-B3/O" not in plan.ids()


@pytest.mark.parametrize("flag", ["regular_side", "beside_track"])
def test_a_protective_distance_may_not_be_waived_behind_any_other_signal(flag):
    found, fault = waived(
        alfa().change("signals", "L3", **{flag: False}), "protective_distance", "L-L3", "L1-B3"
    )
    assert found == [] and "L3 is no signal of its own on the regular side" in fault


@pytest.mark.parametrize("marked", [True, False])
def test_an_uncovered_continuation_may_be_waived_only_at_a_marked_stop(marked):
    plan = alfa(120).change("signals", "L3", regular_side=False, stop_marked=marked)
    found, fault = waived(plan, "uncovered_continuation", "L-L3", "S-S1")
    assert (found, fault is None) == (["uncovered_continuation"] * marked, marked)


def test_a_waiver_of_no_exclusion_says_so():
    assert (
        waived(alfa(), "protective_distance", "L-L1", "L1-B3")[1]
        == "the two have no protective_distance exclusion"
    )


def area_rule(plan, route, **area):
    found = area_exclusions(plan.add("shunting_areas", id="PSt", **area).route(route))
    return found[0].rule if found else None


def test_permitted_shunting_excludes_routes_through_its_switches_and_trains_onto_its_tracks():
    assert area_rule(alfa(120), "L1-B3", switches=["2"]) == "through_switches"
    assert area_rule(yard(), "Se1-LT", switches=["1"]) == "through_switches"
    assert area_rule(alfa(120), "L-L3", tracks=["T3"]) == "onto_tracks"
    assert area_rule(alfa(120), "L-L1", tracks=["T3"]) is None


@pytest.mark.parametrize(("useful_m", "rule"), [(99, "onto_tracks"), (100, None)])
def test_permitted_shunting_excludes_shunting_routes_onto_its_tracks_under_100_m(useful_m, rule):
    assert area_rule(yard().change("tracks", "T", useful_length_m=useful_m), "Se1-LT", tracks=["T"]) == rule


@pytest.mark.parametrize(("gap_m", "rule"), [(19.9, "short_gap"), (20, None)])
def test_permitted_shunting_excludes_train_routes_that_end_under_20_m_from_it(gap_m, rule):
    assert area_rule(alfa(120).move("L3", 850 - gap_m), "L-L3", switches=["2"]) == rule
    plan = Plan().track("a", "west", "x", 1000).track("b", "x", "east", 500)
    assert area_rule(plan.signal("A", "a", 0).signal("B", "a", 1000 - gap_m), "A-B", tracks=["b"]) == rule


@pytest.mark.parametrize(("clearance_m", "rule"), [(30, "not_separated"), (30.1, None)])
def test_permitted_shunting_needs_a_derailer_over_30_m_from_a_fast_route(clearance_m, rule):
    plan = side_track().marks("derailers", Vk=("V", 50 + clearance_m))
    assert area_rule(plan, "A-B", tracks=["V"]) == rule
    assert ("A-B/O" in plan.ids()) == bool(rule)


def test_a_trap_switch_separates_a_fast_route_from_permitted_shunting_and_a_signal_does_not():
    assert area_rule(alfa_with_trap(), "L1-B3", tracks=["T3"]) is None
    assert area_rule(alfa(), "L1-B3", tracks=["T3"]) == "not_separated"
    assert area_rule(alfa(), "L1-B3/O", tracks=["T3"]) is None
