import pytest

from rail_topology.builder import Line
from rail_topology.errors import InputError
from tests.interlocking_rules.calls import call, example
from tests.rail_topology.signalling_layouts import alfa, side_track

#: Tab. 10 of the thesis on Rakovník – Louny: each spring switch and the track to which it leads.
PUBLISHED_SPRING_SWITCHES = {
    "CHR": {"1": "1", "6": "2"},
    "SVO": {"1": "1", "4": "2"},
    "MUT": {"1": "1", "7": "2"},
    "DOM": {"1": "1", "4": "3"},
    "HRI": {"1": "1", "6": "3"},
}


def branch_line(speed_kmh=60, tracks=1, **station):
    line = Line(speed_kmh=speed_kmh, tracks=tracks, block="telephone").station("A").section(8000)
    return line.station("B", **station).section(6000).station("C").document()


def unmet(topology, **request):
    plan = call("d3-plans", topology, **request)
    failed = [one["condition"] for one in plan["conditions"] if not one["met"]]
    assert plan["eligible"] == (not failed) == bool(plan["stations"]) == bool(plan["staff_saved"])
    return failed


def test_rakovnik_louny_saves_the_published_35_posts():
    plan = call("d3-plans", example("rakovnik-louny"))
    saved = plan["staff_saved"]
    assert [station["station"] for station in plan["stations"]] == list(PUBLISHED_SPRING_SWITCHES)
    assert (saved["dispatchers_exact"], saved["pointsmen_exact"]) == (22.5, 12.4)
    assert (saved["dispatchers"], saved["pointsmen"], saved["total"]) == (23, 12, 35)


def test_rakovnik_louny_needs_one_cross_board_at_hrivice_from_louny():
    plan = call("d3-plans", example("rakovnik-louny"))
    assert plan["totals"] == {
        "boundary_boards": 10,
        "cross_boards": 1,
        "stop_markers": 5,
        "spring_switches": 10,
    }
    boundary, cross = plan["stations"][-1]["boards"][-2:]
    assert (cross["kind"], cross["from_station"], cross["direction"]) == ("cross", "LOP", "backward")
    assert cross["km"] == pytest.approx(boundary["km"] + 0.7)


def test_the_plan_picks_the_published_switches_and_keeps_those_already_designed():
    def springs(name):
        stations = call("d3-plans", example(name))["stations"]
        return {
            one["station"]: {
                switch["switch"][4:]: switch["leads_to_track"] for switch in one["spring_switches"]
            }
            for one in stations
        }

    assert springs("rakovnik-louny-d3") == PUBLISHED_SPRING_SWITCHES
    for station, switches in springs("rakovnik-louny").items():  # which way round is the designer's choice
        published = PUBLISHED_SPRING_SWITCHES[station]
        assert (set(switches), set(switches.values())) == (set(published), set(published.values()))


def test_d3_allows_90_kmh_at_most():
    assert (unmet(branch_line(90)), unmet(branch_line(91))) == ([], ["speed"])


def test_d3_needs_single_track():
    assert unmet(branch_line(tracks=2)) == ["single_track"]
    assert unmet(Line(tracks=2, speed_kmh=60).section(3000).station("A").section(3000).document()) == [
        "single_track"
    ]


def test_a_junction_is_not_simple_traffic_unless_the_request_says_so():
    topology = branch_line(branch=Line("b", speed_kmh=60).section(3000))
    assert (unmet(topology), unmet(topology, simple_traffic=True)) == (["simple_traffic"], [])
    assert unmet(branch_line(), simple_traffic=False) == ["simple_traffic"]


@pytest.mark.parametrize(("speed_kmh", "boards"), [(60, 0), (61, 2)])
def test_a_cross_board_is_needed_over_60_kmh(speed_kmh, boards):
    assert call("d3-plans", branch_line(speed_kmh))["totals"]["cross_boards"] == boards


@pytest.mark.parametrize(("together", "numbers"), [(True, ["1", "3"]), (False, [None, None])])
def test_boards_carry_a_track_number_where_entries_are_simultaneous(together, numbers):
    (station,) = call("d3-plans", branch_line(), simultaneous_entries=together)["stations"]
    assert [board["track_number"] for board in station["boards"]] == numbers
    assert bool(station["stop_marker"]) is together


def test_a_spring_switch_allows_60_kmh_only_when_trailed_in_its_preferred_position():
    speeds = [
        (one["facing_speed_kmh"], one["trailing_speed_kmh"], one["trailing_preferred_speed_kmh"])
        for one in call("d3-plans", branch_line(90))["stations"][0]["spring_switches"]
    ]
    assert speeds == [(40, 40, 60), (40, 40, 50)]  # the second leads over its 50 km/h diverging leg


@pytest.mark.parametrize(
    ("tonnes", "passage", "speed_kmh"),
    [(2.61, "free", 40), (2.6, "slow", 5), (2.0, "slow", 5), (1.99, "by_hand", None)],
)
def test_light_axles_pass_a_spring_switch_slowly_or_not_at_all(tonnes, passage, speed_kmh):
    rule = call("d3-plans", branch_line(), min_axle_load_t=tonnes)["axle_load"]
    assert (rule["passage"], rule["speed_kmh"]) == (passage, speed_kmh)


def test_staff_counts_only_where_a_station_goes_over_and_says_what_is_missing():
    staff = [{"station": "A", "dispatchers": 5}, {"station": "B", "dispatchers": 2.5, "pointsmen": 0.49}]
    plan = call("d3-plans", branch_line(), staff=staff, stations=["B", "C"])
    assert plan["staff_saved"]["total"] == 3
    assert (
        sum(
            "A does not go over" in text or "No staff is stated for C" in text for text in plan["assumptions"]
        )
        == 2
    )


def test_a_station_alone_is_planned_and_a_topology_with_none_is_refused():
    assert unmet(alfa(80)) == []
    with pytest.raises(InputError, match="nothing can be planned"):
        call("d3-plans", side_track())
