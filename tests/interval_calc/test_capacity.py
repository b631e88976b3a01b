import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from interval_calc.capacity.compression import Separation, steady_cycle
from rail_topology.formats.timetables import read_timetable
from rail_topology.samples import alfa_document
from tests.interval_calc.helpers import EAST, WEST, ask, through
from tests.interval_calc.published import corridor
from tests.support import outside_data

VARIANTS = ("with_ov", "with_vco", "with_traps")


def capacity(*trains, topology=None, **more):
    timetable = {"calls": [row for train in trains for row in train]}
    return ask("capacity", topology=topology or alfa_document(), timetable=timetable, **more)


def test_three_trains_worked_by_hand():
    """Throat 2 of Alfa: two R pass eastwards, then an Os from the west ends on track 3."""
    trains = (
        through("1", "R", "1", "8:00"),
        through("2", "R", "1", "8:10"),
        through("3", "Os", "3", "8:20", ends=(WEST, None)),
    )
    result = capacity(*trains, throat="2", from_time="8:00", to_time="8:30")
    r_after_r = 9.39 + 12 + 9 + 48  # its tail clears switch 2; release; setting; the run from L with sighting
    os_after_r, r_after_os = 180.82, 102.11  # PIPOV(OV) and PIPVO(OV)
    ov = result["with_ov"]
    assert ov["occupied_s"] == pytest.approx(r_after_r + os_after_r + r_after_os, abs=0.02)
    assert (ov["occupancy_percent"], ov["critical_element"], ov["within_limit"]) == (20.07, "2", True)
    assert [(link["first_train"], link["second_train"]) for link in ov["critical_chain"]] in (
        [("1", "2"), ("2", "3"), ("3", "1")],
        [("2", "3"), ("3", "1"), ("1", "2")],
        [("3", "1"), ("1", "2"), ("2", "3")],
    )
    # With a trap switch the Os never touches the throat.
    assert result["with_traps"]["occupied_s"] == pytest.approx(2 * r_after_r, abs=0.02)
    # At 50 km/h from L1: 313 m to clear; 1,020.2 m of braking in 43.21 s after 179.8 m; 3 s more to command.
    vco_after_vco = 313 / 50 * 3.6 + 12 + 12 + 179.8 * 0.03 + 43.21 + 12
    assert result["with_vco"]["occupied_s"] == pytest.approx(2 * vco_after_vco, abs=0.03)


def test_a_train_that_stops_is_two_movements_in_a_throat():
    result = capacity(through("1", "Os", "3", "8:06", "8:40"), through("2", "R", "1", "8:20"), throat="2")
    assert ([one["train"] for one in result["trains"]], result["limit_percent"]) == (["1", "2", "1"], 60)
    assert result["with_ov"]["occupied_s"] < 600


def test_an_empty_window_is_not_occupied():
    result = capacity(through("1", "R", "1", "8:00"), from_time="9:00", to_time="10:00")
    assert (result["with_ov"]["occupancy_percent"], result["with_ov"]["critical_element"]) == (0, None)


def test_the_peak_is_the_window_with_the_most_trains():
    trains = (through(str(n), "R", "1", time) for n, time in enumerate(("6:00", "23:40", "23:55", "0:20")))
    result = capacity(*trains, peak_min=60)
    assert (result["from_time"], len(result["trains"])) == ("23:40:00", 3)


@given(
    st.integers(1, 6).flatmap(
        lambda n: st.lists(st.none() | st.integers(-50, 200), min_size=n * n, max_size=n * n)
    )
)
def test_the_cycle_time_is_what_repeating_the_sequence_settles_to(cells):
    count = round(len(cells) ** 0.5)
    separations = np.array([-np.inf if cell is None else cell for cell in cells], dtype=float).reshape(
        count, count
    )
    np.fill_diagonal(separations, np.maximum(separations.diagonal(), 1))
    latest, marks = [0.0] * count, []
    for _ in range(2):
        for _ in range(600):  # a multiple of every period that six trains can settle into
            for train in range(count):
                latest[train] = max(latest[other] + separations[other, train] for other in range(count))
        marks.append(max(latest))
    listed = [
        Separation(a, b, time_s, a >= b) for (a, b), time_s in np.ndenumerate(separations) if time_s > -np.inf
    ]
    assert steady_cycle(count, listed).time_s == pytest.approx((marks[1] - marks[0]) / 600, abs=1e-6)


def test_an_overtaking_is_kept():
    """The R passes while the Os stands, so it costs the station no time beyond the Os's own stay."""
    stopping = through("1", "Os", "3", "8:06", "8:16")
    alone, overtaken = (
        capacity(stopping, station="ALF"),
        capacity(stopping, through("2", "R", "1", "8:11"), station="ALF"),
    )
    # Its approach and setting, the dwell, its tail clearing L3, and the release.
    assert overtaken["with_ov"]["occupied_s"] == alone["with_ov"]["occupied_s"]
    assert alone["with_ov"]["occupied_s"] == pytest.approx(144.43 + 9 + 600 + 47.95 + 12, abs=0.02)


@st.composite
def trains(draw):
    found = []
    for number in range(draw(st.integers(2, 5))):
        time_s = 8 * 3600 + draw(st.integers(0, 3000))
        kind, track = draw(st.sampled_from(["Os", "R", "express", "Nex"])), draw(st.sampled_from("13"))
        ends = draw(st.permutations([WEST, EAST]))
        found.append(
            through(str(number), kind, track, time_s, time_s + draw(st.sampled_from([0, 60])), ends=ends)
        )
    return found


scopes = st.sampled_from([{}, {"station": "ALF"}, {"throat": "1"}, {"throat": "2"}])


@settings(max_examples=25)
@given(trains(), scopes)
def test_adding_a_train_never_lowers_occupancy(listed, scope):
    fewer, more = capacity(*listed[1:], **scope), capacity(*listed, **scope)
    for variant in VARIANTS:
        assert more[variant]["occupied_s"] >= fewer[variant]["occupied_s"]


@settings(max_examples=25)
@given(trains(), scopes)
def test_with_no_time_to_throw_them_trap_switches_never_raise_occupancy(listed, scope):
    result = capacity(*listed, method={"switch_s": 0}, **scope)
    assert result["with_traps"]["occupied_s"] <= result["with_ov"]["occupied_s"]


def test_the_real_peak_hour_has_an_occupancy_for_each_variant():
    timetable = read_timetable(outside_data("czptt/line221.zip"))
    request = {"topology": corridor(), "timetable": timetable, "date": "2026-03-11", "peak_min": 60}
    result = ask("capacity", **{"from": "UHR", "to": "STR"}, **request)
    assert all(
        0 < result[name]["occupancy_percent"] < 100 and result[name]["critical_element"] for name in VARIANTS
    )
    assert result["with_traps"]["trap_switches_at"] == ["Sw5", "Uw17"]
