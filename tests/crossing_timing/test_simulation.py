from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.crossing_timing.support import ask, refusal, train

#: At 72 km/h, a train of 193 m strikes in 40 s before the road and clears it 10 s after.
CROSSING = {"line_speed_kmh": 72, "barriers": "half", "approach_time_s": 40}
REMEDIES = ("auxiliary_section", "timer")


def simulate(trains, logic="conventional", **crossing):
    return ask("simulations", crossing=CROSSING | crossing, logic=logic, trains=trains)


def pair(gap_s, track=1, direction="forward"):
    """The second train strikes in so long after the first has cleared, at 110 s."""
    first = train("A", 100, 1, 72, 193, direction="forward")
    return [first, train("B", 150 + gap_s, track, 72, 193, direction=direction)]


def spans(result):
    return [(each["start_s"], each["end_s"]) for each in result["warnings"]]


@pytest.mark.parametrize(
    ("relation", "track", "direction"),
    [("following", 1, "forward"), ("parallel", 2, "forward"), ("opposing", 2, "backward")],
)
@pytest.mark.parametrize(("gap_s", "kind", "seconds"), [(5, "no_pre_ringing", 5), (15, "short_open", 3)])
def test_conventional_logic_shows_both_faults_and_the_remedies_neither(
    relation, track, direction, gap_s, kind, seconds
):
    trains = pair(gap_s, track, direction)
    assert simulate(trains)["violations"] == [
        {"kind": kind, "at_s": 110 + gap_s, "duration_s": seconds, "trains": ["A", "B"], "relation": relation}
    ]
    for logic in REMEDIES:
        held = simulate(trains, logic)
        assert (held["violations"], spans(held)) == ([], [(60, 172 + gap_s)])


@pytest.mark.parametrize(
    ("crossing", "quiet_s"), [({"barriers": "none"}, 8), ({}, 19), ({"boom_rising": "in_turn"}, 31)]
)
def test_the_time_without_a_command_is_the_boundary_of_the_fault(crossing, quiet_s):
    assert simulate(pair(quiet_s), **crossing)["violations"] == []
    assert simulate(pair(quiet_s - 0.01), **crossing)["summary"]["short_open"] == 1
    assert len(simulate(pair(quiet_s + 0.01), "timer", **crossing)["warnings"]) == 2
    assert len(simulate(pair(quiet_s - 0.01), "timer", **crossing)["warnings"]) == 1


def test_lights_alone_have_no_pre_ringing_to_lose():
    result = simulate(pair(0.5), barriers="none")
    assert [each["kind"] for each in result["violations"]] == ["short_open"]
    assert result["summary"]["closed_s"] == approx(101.5)


@pytest.mark.parametrize(
    ("logic", "seconds"), [("conventional", 112), ("auxiliary_section", 112), ("timer", 153.8)]
)
def test_the_slow_train_of_the_source(logic, seconds):
    """Published as 111 and 153 s. By hand: 35 · 3.2, and (35 + 19) · 3.2 − 19."""
    result = simulate([train("slow", 500, speed_kmh=50)], logic, line_speed_kmh=160, approach_time_s=35)
    assert result["trains"][0]["warning_s"] == approx(seconds)
    assert result["warnings"][0]["start_s"] == approx(500 - seconds)


def test_a_delay_is_dropped_only_where_the_crossing_would_open_too_briefly():
    far = {"detector_distance_m": 1400}  # 30 s further out
    assert spans(simulate(pair(15), **far)) == [(60, 187)]
    assert spans(simulate(pair(25), **far)) == [(60, 122), (135, 197)]
    # With 10 s of delay the second train is not yet detected when the first one clears.
    assert simulate(pair(15), detector_distance_m=1000)["summary"]["short_open"] == 1


def test_booms_turn_round_from_where_they_are():
    phases = simulate(pair(6))["warnings"][0]["phases"]
    assert [(each["name"], each["start_s"]) for each in phases[3:]] == [
        ("rising", 110),
        ("lowering", 116),
        ("down", 121),
        ("rising", 166),
    ]


def test_closed_time_is_split_at_the_hour():
    rows = simulate([train("A", 3610, 1, 72, 193)])["closed_per_hour"]
    assert [(row["hour"], row["closed_s"], row["warnings"]) for row in rows] == [(0, 30, 1), (1, 32, 0)]


def test_the_comparison_prices_each_logic_and_variant():
    result = ask("simulations", crossing=CROSSING, trains=pair(15))
    rows = {(row["logic"], row["transmission"], row["stopping"]): row for row in result["comparison"]}
    assert len(rows) == 48
    assert [rows[logic, None, None]["added_closed_s"] for logic in ("conventional", *REMEDIES)] == [0, 3, 3]
    # 31 + 3 + 12 s and 700 m at 20 m/s make 81 s of approach: closed from 19 s to 187 s.
    assert rows["conventional", "signal", "braking_distance"]["closed_s"] == approx(168)
    detection = {"transmission": "signal", "stopping": "braking_distance"}
    alone = ask("simulations", crossing=CROSSING, trains=pair(15), logic="timer", detection=detection)
    assert spans(alone) == [(19, 187)]


def test_what_the_guarantee_does_not_cover_is_pointed_out():
    result = simulate([train("fast", 100, speed_kmh=144), train("B", 500, 2), train("C", 501, 2)])
    assert result["trains"][0]["too_short"]
    notes = " ".join(result["notes"])
    assert all(words in notes for words in ("given to: fast", "B and C", "use 2 tracks"))


def test_no_trains_is_an_open_crossing_and_an_endless_span_is_refused():
    assert simulate([])["summary"]["closed_s"] == 0
    assert refusal("simulations", crossing=CROSSING, trains=[train(1, 0), train(2, 1e9)]).pointer == "/trains"


@st.composite
def traffic(draw):
    tracks = draw(st.integers(1, 4))
    crossing = {
        "line_speed_kmh": draw(st.integers(30, 160)),
        "barriers": draw(st.sampled_from(["none", "half", "full"])),
        "boom_rising": draw(st.sampled_from(["together", "in_turn"])),
        "track_count": tracks,
    }
    if spare_m := draw(st.sampled_from([0, 0, 50, 400, 2000])):
        crossing["detector_distance_m"] = ask("warning-times", crossing)["approach_length_m"] + spare_m
    rows = st.tuples(st.integers(0, 150_000), st.integers(1, tracks), st.floats(0.3, 1), st.integers(15, 700))
    trains = [
        train(n, at / 100, track, share * crossing["line_speed_kmh"], length_m)
        for n, (at, track, share, length_m) in enumerate(draw(st.lists(rows, min_size=2, max_size=14)))
    ]
    return {"crossing": crossing, "trains": trains}


@given(traffic(), st.sampled_from(REMEDIES))
def test_under_the_remedies_random_traffic_has_neither_fault(request_, logic):
    result = ask("simulations", request_, logic=logic)
    assert result["violations"] == []
    # Seen in the warnings themselves, not only in the list of faults.
    found = spans(result)
    assert all(later[0] - earlier[1] > 7 - 1e-4 for earlier, later in pairwise(found))
    for warning in result["warnings"]:
        assert [phase["name"] for phase in warning["phases"]].count("rising") <= 1
    for each in request_["trains"]:
        gone_s = each["at_s"] + 3.6 * each["length_m"] / each["speed_kmh"]
        assert any(a <= each["at_s"] - result["approach_time_s"] + 1e-4 and gone_s <= b for a, b in found)


@given(traffic())
def test_conventional_logic_agrees_with_the_union_of_the_trains_own_warnings(request_):
    request_["crossing"].pop("detector_distance_m", None)
    table = ask("warning-times", request_["crossing"])
    own = sorted(
        (
            each["at_s"] - 3.6 * table["approach_length_m"] / each["speed_kmh"],
            each["at_s"] + 3.6 * (each["length_m"] + 7) / each["speed_kmh"] + table["ending_s"],
        )
        for each in request_["trains"]
    )
    closed_s, reached = 0, -1e9
    for start, end in own:
        closed_s += max(0, end - max(start, reached))
        reached = max(reached, end)
    assert ask("simulations", request_, logic="conventional")["summary"]["closed_s"] == approx(
        closed_s, abs=1e-3
    )
