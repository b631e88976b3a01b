import pytest

from rail_topology.errors import InputError
from tests.asvc_trigger.lines import POST, STOPPING, call, klatovy, line183, single_track, timetable, train

# From the stop at km 4.6 to the critical point at km 13.05, at 100 km/h.
IDEAL_S = 8450 * 3.6 / 100


def analyse(*trains, **more):
    return call("risk-analyses", topology=single_track(), timetable=timetable(*trains), **more)


def test_the_lead_is_the_planned_run_less_the_ideal_run_to_the_critical_point():
    section = analyse(STOPPING)["sections"][0]
    assert (section["rank"], section["from_station"], section["to_station"]) == (1, "A", "B")
    assert section["worst_lead_s"] == pytest.approx(13 * 60 - IDEAL_S)
    assert (section["at_risk"], section["initiation_point"]["id"]) == (True, POST)


def test_the_ideal_train_runs_straight_through_the_previous_station():
    from_the_loop = train("1", "West 7:55, A/3 7:59 8:01, B/1 8:14 8:16, East 8:20")
    assert analyse(from_the_loop)["sections"][0]["trains"][0]["ideal_run_s"] == pytest.approx(IDEAL_S)


def test_a_compulsory_stop_takes_its_dwell_off_the_lead():
    section = analyse(STOPPING, compulsory_stops=["H"])["sections"][0]
    assert section["worst_lead_s"] == pytest.approx(12 * 60 - IDEAL_S)


def test_a_lead_of_exactly_five_minutes_is_not_at_risk():
    runs = [train(n, f"A/1 8:00, B/1 {time}") for n, time in (("1", "8:10:04.2"), ("2", "8:10:04.4"))]
    assert analyse(*runs)["sections"][0]["trains_affected"] == ["2"]


def test_the_share_counts_runs_in_a_week_and_freight_has_its_own_worst():
    slow = train("1", "A/1 8:00, B/1 8:20", "Pn", days="1,3")
    section = analyse(slow, train("2", "A/1 9:00, B/1 9:08"))["sections"][0]
    assert (section["trains_per_week"], section["affected_per_week"]) == (9, 2)
    assert section["affected_share"] == pytest.approx(2 / 9, abs=1e-4)
    assert section["worst_passenger_lead_min"] == pytest.approx((480 - IDEAL_S) / 60, abs=0.005)
    assert section["worst_freight_lead_min"] > 14


def test_a_section_from_outside_the_topology_is_listed_as_unknown_not_as_safe():
    section = analyse(STOPPING)["sections"][-1]
    assert (section["to_station"], section["rank"], section["at_risk"]) == ("A", None, None)
    assert "not in the topology" in section["remark"]


def test_observed_times_give_a_histogram_and_the_late_share():
    seen = [
        {"time": "8:10:30"},  # 3.5 min
        {"time": "8:09:00"},  # 5 min, which is in time
        {"time": "8:08:30"},  # 5.5 min
        {"time": "8:18:30", "departure": "8:11:00"},  # 5.5 min on a plan that has moved by 10
        {"time": "8:04:00", "element": POST},  # 3,350 m = 120.6 s before the critical point: 7.99 min
    ]
    result = analyse(STOPPING, observations=[{"train": 1, "station": "B", **one} for one in seen])
    observed = result["sections"][0]["observed"]
    assert (observed["count"], observed["late"], observed["late_share"]) == (5, 3, 0.6)
    assert [(one["over_min"], one["count"]) for one in observed["histogram"]] == [
        (3, 1),
        (4, 1),
        (5, 2),
        (6, 0),
        (7, 1),
    ]
    assert observed["worst_lead_s"] == pytest.approx(600 - 120.6)
    assert result["observed"] == observed


def test_an_observation_after_midnight_belongs_to_the_train_of_the_day_before():
    night = train("1", "A/1 23:55, B/1 24:08", days="2026-03-10")
    seen = [
        {"train": "1", "station": "B", "time": "0:02", "date": day} for day in ("2026-03-11", "2026-03-10")
    ]
    result = analyse(night, observations=seen)
    assert (result["observed"]["worst_lead_s"], [one["index"] for one in result["unused_observations"]]) == (
        360,
        [1],
    )


def test_observations_that_fit_nothing_are_reported_by_name():
    seen = [
        {"train": "77", "station": "B"},
        {"train": "1", "station": "Zed"},
        {"train": "1", "station": "B", "element": "P9"},
    ]
    result = analyse(STOPPING, observations=[one | {"time": "8:08"} for one in seen])
    said = [one["detail"] for one in result["unused_observations"]]
    assert [name in detail for name, detail in zip(('"77"', '"Zed"', '"P9"'), said, strict=True)] == [
        True
    ] * 3
    assert result["observed"] is None


def test_a_train_that_cannot_be_placed_is_reported():
    result = analyse(STOPPING, train("9", "X 8:00, Y 8:10"))
    assert [(one["kind"], one["trains"]) for one in result["findings"]] == [("outside", ["9"])]


def test_an_initiation_point_must_be_an_element_of_the_approach():
    with pytest.raises(InputError, match=r'/initiation_points/0/element.*did you mean "A_B.f1"'):
        analyse(STOPPING, initiation_points=[{"signal": "B.L", "element": "A_B.f2"}])


def test_line_183_is_placed_whole_and_ranked_by_lead():
    result = call("risk-analyses", topology=klatovy(), timetable=line183())
    assert result["summary"]["trains"] == 56
    assert {one["kind"] for one in result["findings"]} == {"skipped_points"}
    leads = [one["worst_lead_s"] for one in result["sections"] if one["rank"]]
    assert len(leads) == 12
    assert leads == sorted(leads, reverse=True)
    # Train 7546 leaves Hamry (km 15.911) at 13:17:30 for Špičák at 13:26:30. Its critical point lies
    # 700 m + 27 s at 75 km/h before the entry signal at km 9.800.
    (section,) = (one for one in result["sections"] if one["signal"] == "SPI.L")
    lead_s = next(one["lead_s"] for one in section["trains"] if one["train"] == "7546")
    assert lead_s == pytest.approx(540 - ((15911 - 9800 - 700) * 3.6 / 75 - 27), abs=0.05)
