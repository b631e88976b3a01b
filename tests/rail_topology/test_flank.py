from rail_topology.builder import Line
from tests.rail_topology.signalling_layouts import (
    Plan,
    alfa,
    alfa_with_trap,
    crossover,
    middle_track,
    side_track,
)


def test_a_signal_towards_the_route_is_indirect_protection():
    assert alfa().flank("L-L1") == {("1", "S3", "indirect")}


def test_a_switch_reached_by_a_leg_is_direct_protection_on_its_other_leg():
    plan = crossover()
    assert plan.flank("A1-B1") == {("1", "2", "direct")}
    assert plan.route("A1-B1").positions == {"1": "straight", "2": "straight"}
    assert plan.rules("A1-B1", "A2-B2") == set()


def test_a_derailer_is_direct_protection():
    assert side_track().marks("derailers", Vk=("V", 90)).flank("A-B") == {("1", "Vk", "direct")}


def test_a_signal_for_the_other_direction_and_a_distant_protect_nothing():
    plan = side_track().signal("Out", "V", 90).signal("Pr", "V", 100, "backward", "distant")
    assert plan.flank("A-B") == {("1", "stop", None)}


def test_a_switch_reached_by_its_toe_is_walked_on_both_legs():
    plan = side_track().change("tracks", "V", to="2", length_m=100).switch("2", "V", "Va", "Vb")
    plan.track("Va", "2", "stop", 300, "siding").track("Vb", "2", "stop2", 300, "siding")
    plan.marks("derailers", Vk=("Va", 60)).signal("Se", "Vb", 60, "backward", "shunting")
    assert plan.flank("A-B") == {("1", "Vk", "direct"), ("1", "Se", "indirect")}


def test_a_trap_switch_removes_the_protective_distance():
    plan = alfa_with_trap()
    assert plan.flank("L1-B3") == {("2", "t", "direct")}
    assert plan.pairs() == {("S-S3", "L-L1"), ("S-S3", "S1-B6")}
    assert not {"L1-B3/O", "S-S1/O"} & plan.ids()


def test_a_selective_trap_protects_only_its_neighbour():
    for neighbour in ("2", "T2"):
        plan = middle_track(protects=neighbour)
        assert plan.flank("L2-B2") == {("2", "t", "direct")}
        assert plan.flank("L1-B1") == {("1", "L0", "indirect")}
        assert {fast for _, fast in plan.pairs()} == {"L1-B1", "S1-west1"}
        assert plan.rules("L1-B1", "L2-B2") == set()


def test_a_trap_that_is_not_selective_cannot_serve_both_mains_at_once():
    assert middle_track(protects=None).rules("L1-B1", "L2-B2") == {"switch_position"}


def test_coupled_switches_move_together():
    plan = middle_track().change("switches", "t", coupled_with="2")
    assert plan.route("L0-B1").positions["2"] == "straight"
    assert plan.route("L0-B2").positions == {"t": "diverging", "2": "diverging", "1": "straight"}


def test_a_coupled_switch_protects_only_as_its_partner_leaves_it():
    """Over one crossover of a V: the other lies normal with its partner, and so guards one side only."""
    line = Line(tracks=2).section(3000).station("A", loops=0, prefix="").section(3000)
    plan = Plan(line.document())
    assert plan.route("1L-L2").positions == {
        "1": "diverging",
        "2": "diverging",
        "3": "straight",
        "4": "straight",
    }
    assert plan.flank("1L-L2") == {("1", "S1", "indirect"), ("2", "2L", "indirect"), ("3", "4", "direct")}


def test_a_switch_asked_for_both_ways_serves_the_nearer_branch():
    document = Line(tracks=2).section(3000).station("A", loops=0, prefix="").section(3000).document()
    for switch in document["switches"]:
        del switch["coupled_with"]
    plan = Plan(document)
    assert {("1", "S1", "indirect"), ("3", "4", "direct")} <= plan.flank("1L-L2")


def test_a_switch_asked_for_both_ways_from_equally_far_serves_neither():
    line = Line(tracks=2).section(3000).station("A", loops=0, prefix="").section(3000)
    plan = Plan(line.document()).change("tracks", "Xw1", length_m=360)
    for switch in plan.document["switches"]:
        del switch["coupled_with"]
    assert "4" not in plan.route("1L-L2").positions
    assert {("1", "S1", "indirect"), ("3", "S1", "indirect")} <= plan.flank("1L-L2")


def test_a_shunting_route_needs_no_direct_protection():
    plan = crossover().signal("Se", "W1", 1900, kind="shunting")
    assert plan.route("Se-B1").positions == {"1": "straight"} and plan.flank("Se-B1") == set()


def behind_a_shunting_signal(speed_kmh):
    plan = crossover().signal("Se", "X", 60, "backward", "shunting")
    return plan.change("tracks", "E1", speed_kmh=speed_kmh)


def test_a_shunting_signal_is_enough_for_a_slow_route():
    assert behind_a_shunting_signal(120).flank("A1-B1") == {("1", "Se", "indirect")}
    assert "2" not in behind_a_shunting_signal(120).route("A1-B1").positions


def test_a_fast_route_also_holds_the_switch_behind_a_shunting_signal():
    plan = behind_a_shunting_signal(121)
    assert plan.flank("A1-B1") == {("1", "Se", "indirect"), ("1", "2", "direct")}
    assert plan.route("A1-B1").positions["2"] == "straight"


def test_a_route_locks_no_switch_of_the_next_station():
    document = Line().section(3000).station("A").section(9000).station("B").section(3000).document()
    plan = Plan(document)
    plan.track("branch", "A.t", "B.t", 9000, "line")
    for name, station, track in (("A.t", "A", "A.T3"), ("B.t", "B", "B.T3")):
        old = next(one for one in document["tracks"] if one["id"] == track)
        plan.track(f"{name}c", name, old["to"], 80, "connecting", station=station)
        plan.change("switches", old["to"], diverging=f"{name}c").switch(
            name, track, f"{name}c", "branch", station=station
        )
        old["to"] = name
    route = next(one for one in plan.layout().routes.all if one.id == "A.S-A.S3")
    assert [(one.element, one.kind) for one in route.flank.branches if one.switch == "A.t"] == [
        ("B.t", "open")
    ]
    assert "B.t" not in route.positions
