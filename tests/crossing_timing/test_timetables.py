from pytest import approx

from tests.crossing_timing.support import ask, refusal, topology, track

#: It reaches the line's 72 km/h in 200 m and 20 s, and so needs 320 s from A to B.
TYPES = {"T": {"max_speed_kmh": 72, "length_m": 193, "acceleration_ms2": 1, "deceleration_ms2": 1}}


def line(at_m, **more):
    """Halts A at 1,000 m and B at 7,000 m."""
    stops = [
        {"id": id + way, "station": id, "track": "t", "at_m": place, "direction": way}
        for id, place in (("A", 1000), ("B", 7000))
        for way in ("forward", "backward")
    ]
    stations = [{"id": id, "name": id, "kind": "halt"} for id in "AB"]
    return topology([track("t", "w", "e", 8000, 72)], ("t", at_m), stations=stations, stops=stops, **more)


def run(number, departure, arrival, **more):
    both = {"train": number, "type": "T", **more}
    return [{"location": "A", "departure": departure, **both}, {"location": "B", "arrival": arrival, **both}]


def simulate(document, calls, **fields):
    return ask("simulations", topology=document, timetable={"calls": calls}, train_types=TYPES, **fields)


def test_a_train_reaches_the_crossing_when_the_hand_calculation_says():
    # 3,000 m from rest: 20 s + 2,800 m at 20 m/s.
    result = simulate(line(4003.5), run("1", "8:00:00", "8:05:20"))
    (train,) = result["trains"]
    assert (train["at_s"], train["clear_s"], train["warning_s"]) == approx((28960, 28970, 32.68), abs=0.01)
    assert [row["closed_s"] for row in result["closed_per_hour"]] == approx([0] * 8 + [43.68] + [0] * 15)


def test_the_request_sets_both_the_train_types_and_the_crossing_s_norms():
    calls = run("1", "8:00:00", "8:05:20", type="Os")
    result = simulate(line(4003.5), calls, type_by_category={"Os": "T"}, method={"added_safety_s": 0})
    assert result["summary"]["closed_s"] == approx(29.68 + 10 + 1)


def test_a_train_that_starts_inside_the_approach_starts_the_warning_before_it_moves():
    # 65 m take 10 s at the highest acceleration, and this train 11.4 s.
    for logic in ("conventional", "auxiliary_section", "timer"):
        (train,) = simulate(line(1068.5), run("1", "8:00:00", "8:05:20"), logic=logic)["trains"]
        assert (train["command_s"], train["warning_s"]) == approx((28800 - 22.68, 22.68 + 11.40), abs=0.01)


def test_a_detector_further_out_keeps_the_same_start_for_a_train_at_line_speed():
    detectors = [{"id": "D", "track": "t", "at_m": 2500}]
    document = line(4003.5, crossing={"strike_in_detectors": ["D"]}, detectors=detectors)
    assert simulate(document, run("1", "8:00:00", "8:05:20"))["trains"][0]["warning_s"] == approx(32.68)
    detectors[0]["at_m"] = 3800
    assert simulate(document, run("1", "8:00:00", "8:05:20"))["trains"][0]["too_short"]


def test_a_train_of_the_day_before_counts_after_midnight():
    calls = run("1", "23:57:30", "24:02:50", days="2026-03-10")
    assert simulate(line(4003.5), calls, date="2026-03-11")["summary"]["closed_s"] == approx(21, abs=0.01)
    assert simulate(line(4003.5), calls)["date"] == "2026-03-10"
    assert "No train" in simulate(line(4003.5), calls, date="2026-03-13")["notes"][-1]


def test_a_train_that_ends_before_the_crossing_does_not_close_it():
    assert simulate(line(7100), run("1", "8:00:00", "8:05:20"))["warnings"] == []


def test_a_train_that_cannot_be_placed_is_reported():
    calls = run("1", "8:00:00", "8:05:20")
    calls[1]["location"] = "Nowhere"
    assert simulate(line(4000), calls)["timetable_problems"][0]["trains"] == ["1"]


def test_traffic_comes_from_one_source():
    request = {"topology": line(4000), "timetable": {"calls": run("1", "8:00:00", "8:05:20")}}
    assert refusal("simulations", request, trains=[]).pointer == "/trains"
    assert refusal("simulations", timetable=request["timetable"]).pointer == "/topology"
