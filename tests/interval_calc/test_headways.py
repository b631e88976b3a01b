from math import ceil, floor

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from rail_topology.builder import Line
from rail_topology.errors import InputError
from rail_topology.formats.cells import clock_text
from tests.interval_calc.helpers import ask, check, rows

NOON = 12 * 3600


def line(speed_kmh=160, tracks=1, **section):
    laid = Line(speed_kmh=speed_kmh, tracks=tracks, west=["W"], east=["E"]).section(700).station("A")
    return laid.section(9000, **section).halt("H", 4000).station("B").section(700).document()


def headways(topology, *trains, ends="AB"):
    result = ask("headways", topology=topology, trains=list(trains), **{"from": ends[0], "to": ends[1]})
    return {(one["first"], one["second"]): one for one in result["headways"]}, result["runs"]


def test_the_longest_block_with_its_approach_is_critical():
    found = headways(line(120, forward_m=[1500, 3000, 7000], distant=False), "R")[0]["R", "R"]
    # Approach 4,000 m, block 1,600 m and the train's 213 m at 120 km/h; release, setting and sighting.
    assert found["headway_s"] == pytest.approx((4000 + 1600 + 213) * 0.03 + 9 + 9 + 12, abs=0.01)
    assert (found["critical"]["block"], found["rounded_min"]) == ("A_B.f3-B.L", 3.5)


def test_a_protective_distance_lengthens_the_headway_and_vco_or_a_trap_removes_it():
    found = headways(line(), {"train": "Os", "tracks": {"B": "3"}}, "R")[0]["Os", "R"]
    assert found["critical"]["name"] == "PIPVO(OV)"
    assert found["headway_s"] > found["without_ov"]["headway_s"] >= found["line_only"]["headway_s"]
    assert found["with_vco"]["critical"]["kind"] != "protective_distance"
    assert (found["with_vco"]["first_lost_s"], found["with_vco"]["second_lost_s"] > 0) == (0, True)


def test_a_train_that_passes_the_last_station_needs_the_block_of_its_exit_route():
    laid = Line(speed_kmh=120, tracks=1).section(700).station("A").section(3000).station("B")
    topology = laid.section(6000, block="telephone").station("C").section(700).document()
    passing = headways(topology, "R")[0]["R", "R"]
    assert passing["critical"]["block"] == "B.L1-C.L"
    assert passing["headway_s"] > 6000 / 120 * 3.6 > passing["line_only"]["headway_s"]
    ending = headways(topology, {"train": "R", "stops": ["B"]})[0]["R", "R"]
    assert ending["critical"]["block"] != "B.L1-C.L"


def test_a_stop_off_the_way_is_refused():
    with pytest.raises(InputError, match="/trains/0/stops/0: B is not between A and H"):
        headways(line(), {"train": "Os", "stops": ["B"]}, ends="AH")


runs = st.fixed_dictionaries(
    {
        "train": st.sampled_from(["Os", "R", "Nex", "express"]),
        "stops": st.lists(st.sampled_from("AHB"), unique=True),
        "tracks": st.dictionaries(st.sampled_from("AB"), st.sampled_from("13")),
    }
)


THROUGH_THE_LOOP = {"train": "Os", "stops": [], "tracks": {"B": "3"}}


def train_of(number, kind, run, start_s, ends):
    calls = [
        (
            one["station"],
            one["track"],
            *(clock_text(start_s + one[key]) for key in ("arrival_s", "departure_s")),
        )
        for one in run["calls"]
    ]
    before, after = (
        [(end, None, clock_text(start_s + shift_s), None)]
        for end, shift_s in zip(ends, (-600, 3600), strict=True)
    )
    return rows(
        number, kind, *before * (not run["calls"][0]["stop"]), *calls, *after * (not run["calls"][-1]["stop"])
    )


@settings(max_examples=30)
@given(runs, runs, st.sampled_from(["automatic", "automatic_post", "telephone"]), st.booleans())
@example(THROUGH_THE_LOOP, THROUGH_THE_LOOP | {"tracks": {}}, "automatic", True)
def test_two_trains_at_the_headway_are_clean_and_a_second_closer_are_not(first, second, block, eastbound):
    topology = line(block=block)
    found, timed = headways(
        topology, first | {"name": "1"}, second | {"name": "2"}, ends="AB" if eastbound else "BA"
    )
    headway_s = found["1", "2"]["headway_s"]

    def conflicts(gap_s):
        ends = "WE" if eastbound else "EW"
        trains = (
            train_of("1", first["train"], timed[0], NOON, ends),
            train_of("2", second["train"], timed[1], NOON + gap_s, ends),
        )
        return check(*trains, topology=topology, search_limit=0)["conflicts"]

    assert conflicts(ceil(headway_s + 0.02)) == []
    assert conflicts(floor(headway_s - 0.02)) != []
