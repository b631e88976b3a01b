import pytest

from tests.interlocking_rules.calls import call, example
from tests.rail_topology.signalling_layouts import alfa, alfa_with_trap, crossover, middle_track, side_track


def found(plan, kind, **request):
    return [one for one in call("audits", plan, **request)["findings"] if one["kind"] == kind]


def signalled_side_track(kind="handling", speed_kmh=120, **track):
    return side_track(kind, speed_kmh, **track).signal("Se", "V", 70, "backward", "shunting")


def why_direct(plan):
    return [one["detail"].split(": ")[1] for one in found(plan, "missing_direct_protection")]


def test_a_siding_always_needs_direct_protection():
    assert why_direct(signalled_side_track("siding", 40)) == ["it is a siding."]
    for at_m in (60, 90):  # before the signal, or behind it
        assert why_direct(signalled_side_track("siding", 40).marks("derailers", Vk=("V", at_m))) == []


def test_a_handling_track_needs_direct_protection_over_120_kmh():
    assert why_direct(signalled_side_track(speed_kmh=120)) == []
    assert why_direct(signalled_side_track(speed_kmh=121)) == ["the route is fast there."]


@pytest.mark.parametrize(
    ("use", "word"), [("loading", "loading"), ("leased", "leased"), ("unattended_vehicles", "unattended")]
)
def test_a_handling_track_needs_direct_protection_for_its_use(use, word):
    assert word in why_direct(signalled_side_track(uses=[use]))[0]


def test_a_handling_track_with_no_signal_needs_direct_protection():
    assert why_direct(side_track("handling", 120)) == ["it has no signal."]


@pytest.mark.parametrize(("permille", "needed"), [(1.0, False), (1.1, True), (-5, False)])
def test_a_handling_track_needs_direct_protection_if_it_falls_over_1_permille_towards_the_route(
    permille, needed
):
    assert (
        bool(why_direct(signalled_side_track().add("gradients", track="V", gradient_permille=permille)))
        is needed
    )


@pytest.mark.parametrize(("length_m", "needed"), [(150, False), (151, True)])
def test_a_switch_at_the_far_end_of_a_siding_does_not_protect_against_it(length_m, needed):
    assert bool(why_direct(crossover().change("tracks", "X", kind="siding", length_m=length_m))) is needed


@pytest.mark.parametrize(
    ("speed_kmh", "room_m", "close"), [(121, 29, True), (121, 30, False), (120, 5, False)]
)
def test_a_fast_route_needs_its_derailer_30_m_from_the_fouling_point(speed_kmh, room_m, close):
    plan = side_track(speed_kmh=speed_kmh).marks("derailers", Vk=("V", 50 + room_m))
    assert [(one["found_m"], one["needed_m"]) for one in found(plan, "derailer_too_close")] == [
        (29, 30)
    ] * close


def test_the_proposed_trap_switch_removes_just_the_pairs_that_its_finding_names():
    finding = next(one for one in found(alfa(), "protective_distance") if one["elements"] == ["L3", "2"])
    assert finding["remedy_is_proposal"] and "trap switch between L3 and 2" in finding["remedy"]
    assert set(map(tuple, finding["pairs"])) == alfa().pairs() - alfa_with_trap().pairs() != set()


def test_alfa_at_120_kmh_has_nothing_to_mend():
    assert call("audits", alfa(120))["findings"] == []


def vco_advice(plan, vco_kmh):
    advice = found(plan.change("signals", "L1", vco_speed_kmh=vco_kmh), "low_vco_speed")
    return [one["needed_kmh"] for one in advice if one["elements"] == ["L1"]]


def test_vco_needs_no_less_than_120_kmh():
    assert (vco_advice(alfa(), 110), vco_advice(alfa(), 120)) == ([120], [])


def test_where_only_tilting_trains_are_fast_vco_needs_the_step_below_the_line_speed():
    plan = alfa(105).add("speed_limits", tracks=["T1", "E"], speed_kmh=105, tilting_speed_kmh=135)
    assert (vco_advice(plan, 60), vco_advice(plan, 100)) == ([100], [])


@pytest.mark.parametrize(("usual", "wrong"), [("forward", False), ("backward", True), (None, True)])
def test_a_selective_trap_should_leave_open_only_the_end_where_trains_leave(usual, wrong):
    plan = middle_track().change("tracks", "T1", preferred_direction=usual)
    assert [one["elements"] for one in found(plan, "selective_trap")] == [["t", "1"]] * wrong


@pytest.mark.parametrize(("stub_m", "short"), [(79, True), (80, False)])
def test_a_trap_track_should_end_100_m_past_its_signal(stub_m, short):
    assert [one["found_m"] for one in found(alfa_with_trap(stub_m), "short_trap_track")] == [99] * short


@pytest.mark.parametrize(
    ("into", "speed_kmh", "slow"),
    [("diverging", 49, True), ("diverging", 50, False), ("straight", 40, False)],
)
def test_a_trap_switch_should_allow_50_kmh_into_its_trap(into, speed_kmh, slow):
    assert bool(found(alfa_with_trap(into=into, diverging_speed_kmh=speed_kmh), "slow_trap_switch")) is slow


@pytest.mark.parametrize(("at_m", "behind"), [(99, True), (100, False)])
def test_no_derailer_should_lie_within_100_m_behind_a_trap_switch(at_m, behind):
    plan = alfa_with_trap(400, "siding").marks("derailers", Vk=("O", at_m))
    assert bool(found(plan, "derailer_behind_trap")) is behind


@pytest.mark.parametrize(("gap_m", "short"), [(999, True), (1000, False)])
def test_main_and_distant_signals_need_the_braking_distance(gap_m, short):
    for plan in (alfa().move("B2", 4600 - gap_m), alfa().signal("Pr", "W", 4600 - gap_m, kind="distant")):
        assert [one["found_m"] for one in found(plan, "short_signal_spacing")] == [999] * short


@pytest.mark.parametrize(("at_m", "foul"), [(850, False), (851, True)])
def test_a_signal_must_stand_clear_of_the_fouling_point(at_m, foul):
    assert bool(found(alfa().move("L3", at_m), "signal_foul")) is foul


def test_a_branch_with_no_signal_is_an_open_flank():
    plan = side_track("line").change("ends", "stop", kind="line")
    assert ["1", "stop"] in [one["elements"] for one in found(plan, "open_flank")]


def test_a_coupling_that_a_route_contradicts_is_found():
    assert found(crossover(coupled_with="1"), "impossible_coupling") == []
    assert found(crossover(coupled_with="1", normal="diverging"), "impossible_coupling")[0]["elements"] == [
        "1",
        "2",
    ]


def test_an_invalid_waiver_is_found():
    plan = alfa().change("signals", "L3", regular_side=False)
    assert found(plan.add("waivers", routes=["L-L3", "S-S1"], rule="protective_distance"), "invalid_waiver")


def test_the_corridor_has_the_published_faults():
    corridor = example("uhrineves-strancice")
    names = {station.id: station.name.removeprefix("Praha-") for station in corridor.stations}

    def stations(kind, **figures):
        return {names[one["station"]] for one in found(corridor, kind) if figures.items() <= one.items()}

    assert stations("protective_distance") == {"Uhříněves", "Říčany", "Strančice"}
    assert stations("low_vco_speed", found_kmh=60) == {"Říčany", "Strančice"}
    assert stations("selective_trap") == {"Uhříněves"}
    assert {names[one["station"]] for one in found(corridor, "low_vco_speed", station="54986")} == {"Říčany"}
