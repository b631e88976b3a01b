import pytest

from rail_topology.errors import InputError
from rail_topology.formats.topologies import topology_from_document
from rail_topology.samples import alfa_document
from tests.asvc_trigger.lines import (
    A_ENTRY,
    A_EXIT,
    B_ENTRY,
    B_EXIT,
    PASSING,
    POST,
    STOPPING,
    commands,
    decide,
    document,
    event,
    route,
    train,
)

LEFT_A = event("departure", "8:01", "1", station="A")
AT_POST = event("element_occupied", "8:04", "1", element=POST)
ENTRY_SET = event("route_set", "8:04", "1", route=B_ENTRY)
TRACK_TAKEN = event("track_occupied", "7:00", element="B.T1")

# The time method


def test_an_entry_route_is_commanded_five_minutes_before_the_arrival():
    before = decide("8:08:59", [LEFT_A])
    assert (commands(before), before["next_due"]) == ([], "8:09:00")
    assert commands(decide("8:09", [LEFT_A])) == [(B_ENTRY, "time")]


@pytest.mark.parametrize(
    ("times", "due"), [("8:14 8:15:01", "8:13:01"), ("8:14 8:15", "8:10:00"), ("8:14", "8:09:00")]
)
def test_an_exit_is_due_two_minutes_before_a_standing_train_and_five_before_a_short_dwell_or_a_pass(
    times, due
):
    plan = train("1", f"West 7:55, A/1 7:59 8:01, B/1 {times}, East 8:20")
    assert route(decide("8:02", [LEFT_A], [plan]), B_EXIT)["due"] == due


def test_a_train_that_starts_is_a_standing_train():
    assert route(decide("7:00", [], [train("1", "A/1 8:01, B/1 8:14")]), A_EXIT)["due"] == "7:59:00"


@pytest.mark.parametrize(("left", "due"), [("8:04", "8:12:00"), ("7:59:30", "8:07:30")])
def test_the_plan_moves_with_the_reported_departure(left, due):
    events = [event("departure", left, "1", station="A")]
    assert route(decide("8:05", events, [PASSING]), B_ENTRY)["due"] == due


def test_a_dwell_takes_up_delay():
    events = [event("departure", "8:04", "1", station="A")]  # at B 8:17, away after a minute
    assert route(decide("8:05", events), B_EXIT)["due"] == "8:16:00"


def test_a_train_that_still_stands_gets_no_route_into_the_next_station():
    events = [event("arrival", "7:59", "1", station="A"), event("route_set", "7:59", "1", route=A_EXIT)]
    result = decide("8:20", events)
    assert (commands(result), route(result, B_ENTRY)["due"]) == ([], "8:28:00")


def test_only_basic_routes_are_set_so_a_fast_train_waits_rather_than_take_vco():
    slow = train("2", "99000 8:00, 99001/3 8:06 8:12, 99002 8:18")
    fast = train("1", "99000 8:03, 99001/1 8:09, 99002 8:12", "R")
    events = [event("route_set", "8:01", "2", route="L-L3"), event("arrival", "8:06", "2", station="Alfa")]
    waiting = decide("8:06:30", events, [slow, fast], alfa_document())
    assert commands(waiting) == [("L-L1", "time")]
    (obstacle,) = route(waiting, "L1-B3")["obstacles"]
    assert (obstacle["rule"], obstacle["train"], obstacle["ends_in_s"]) == ("protective_distance", "2", 65)
    assert ("L1-B3", "time") in commands(decide("8:07:35", events, [slow, fast], alfa_document()))


def test_a_route_on_a_track_that_the_station_lacks_is_left_to_the_dispatcher():
    result = decide("8:10", [LEFT_A], [train("1", "A/1 8:01, B/9 8:14")])
    assert commands(result) == []
    assert (result["routes"][-1]["state"], result["findings"][0]["kind"]) == ("by_hand_only", "unknown_track")


# The geographic method


def test_the_initiation_point_commands_the_entry_of_a_train_that_gains_time():
    assert commands(decide("8:04", [LEFT_A, AT_POST])) == [(B_ENTRY, "geographic")]
    assert commands(decide("8:04", [LEFT_A, AT_POST], geographic=False)) == []


def test_whichever_method_comes_first_sends_the_command_and_only_once():
    (command,) = decide("8:04", [LEFT_A, AT_POST])["commands"]
    later = decide("8:09", [LEFT_A, AT_POST, command["event"]])
    assert (commands(later), route(later, B_ENTRY)["state"]) == ([], "commanded")
    assert decide("8:09", [LEFT_A, AT_POST])["commands"][0]["id"] == command["id"]
    assert commands(decide("8:10", [LEFT_A, AT_POST | {"time": "8:10"}])) == [(B_ENTRY, "time")]


def test_an_element_before_the_initiation_point_commands_nothing_and_one_beyond_it_does():
    assert commands(decide("8:04", [AT_POST | {"element": "A.2"}])) == []
    distant = next(
        one["id"] for one in document()["signals"] if one["kind"] == "distant" and one["km"] == 13.8
    )
    assert commands(decide("8:04", [AT_POST | {"element": distant}])) == [(B_ENTRY, "geographic")]


def test_a_request_may_add_a_timer_or_switch_an_initiation_point_off():
    timer = [{"signal": "B.L", "element": POST, "timer_s": 100}]
    assert decide("8:04", [AT_POST], initiation_points=timer)["next_due"] == "8:05:40"
    assert commands(decide("8:05:40", [AT_POST], initiation_points=timer)) == [(B_ENTRY, "geographic")]
    assert commands(decide("8:06", [AT_POST], initiation_points=[{"signal": "B.L", "element": None}])) == []


@pytest.mark.parametrize("dwell", ["8:14 8:16", "8:14 8:14:30"])
def test_a_train_that_stops_gets_its_exit_route_by_time_only(dwell):
    plan = train("1", f"A/1 8:01, B/1 {dwell}, East 8:20")
    result = decide("8:08", [AT_POST, ENTRY_SET], [plan])
    assert (commands(result), route(result, B_EXIT)["method"]) == ([], "time")


def test_a_passing_train_gets_entry_and_exit_together_from_the_initiation_point():
    assert commands(decide("8:04", [AT_POST], [PASSING])) == [(B_ENTRY, "geographic"), (B_EXIT, "geographic")]


def test_the_geographic_entry_of_a_passing_train_waits_while_its_exit_is_blocked():
    blocked = [AT_POST, event("track_occupied", "7:00", element="B_east")]
    result = decide("8:04", blocked, [PASSING])
    assert commands(result) == []
    assert {one["rule"] for one in route(result, B_ENTRY)["obstacles"]} == {"exit_blocked"}
    freed = [*blocked, event("track_cleared", "8:05", element="B_east")]
    assert commands(decide("8:05", freed, [PASSING])) == [(B_ENTRY, "geographic"), (B_EXIT, "geographic")]
    assert commands(decide("8:09", blocked, [PASSING])) == [(B_ENTRY, "time")]


def meeting(first_at_b):
    eastward = train("1", f"A/1 8:01, B/1 {first_at_b}, East 8:20")
    westward = train("2", "East 8:03, B/3 8:14 8:15, A/1 8:28")
    events = [
        AT_POST,
        event("departure", "8:03", "2", station="East"),
        event("element_occupied", "8:04", "2", element="B_east.b1"),
    ]
    return events, [eastward, westward]


def test_two_trains_with_short_dwells_meet_on_single_track():
    events, trains = meeting("8:14 8:15")
    entries = decide("8:04", events, trains)
    assert sorted(commands(entries)) == [(B_ENTRY, "geographic"), ("B.S-B.S3", "geographic")]
    events += [one["event"] for one in entries["commands"]]
    waiting = decide("8:10", events, trains)
    assert commands(waiting) == []
    assert {one["train"] for one in route(waiting, B_EXIT)["obstacles"]} == {"2"}
    events += [event("arrival", "8:12", number, station="B") for number in "12"]
    assert sorted(commands(decide("8:12", events, trains))) == [(B_EXIT, "time"), ("B.S3-A_B.b1", "time")]


def test_a_train_that_really_passes_has_no_such_exemption():
    assert commands(decide("8:04", *meeting("8:14"))) == [("B.S-B.S3", "geographic")]


def test_a_departure_typed_in_late_delays_the_time_method_but_not_the_initiation_point():
    typed = event("departure", "8:03", "1", station="West", reported_at="7:55")
    assert route(decide("7:56", [typed]), A_ENTRY)["due"] == "8:02:00"
    seen = [typed, event("element_occupied", "7:56:30", "1", element="west_A.f1")]
    assert commands(decide("7:56:30", seen, geographic=False)) == []
    assert commands(decide("7:56:30", seen)) == [(A_ENTRY, "geographic")]


def test_a_corrected_departure_replaces_the_first():
    wrong = event("departure", "7:56", "1", station="West", reported_at="7:50")
    result = decide("7:53", [wrong | {"time": "8:03", "reported_at": "7:52"}, wrong])
    assert route(result, A_ENTRY)["due"] == "8:02:00"
    assert [one["problem"] for one in result["unused_events"]] == ["superseded"]


# Waiting and failing


def test_a_command_waits_green_while_its_route_cannot_be_set():
    result = decide("8:09:59", [LEFT_A, TRACK_TAKEN])
    state = route(result, B_ENTRY)
    assert (commands(result), state["state"], state["colour"], state["waiting_s"]) == (
        [],
        "waiting",
        "green",
        59,
    )


def test_a_waiting_command_turns_yellow_after_a_minute():
    assert route(decide("8:10", [LEFT_A, TRACK_TAKEN]), B_ENTRY)["colour"] == "yellow"
    assert route(decide("8:05", [AT_POST, TRACK_TAKEN]), B_ENTRY)["colour"] == "yellow"


def test_a_route_is_red_after_a_failure_and_only_the_dispatcher_can_set_it():
    events = [
        AT_POST,
        ENTRY_SET | {"kind": "commanded"},
        event("route_failed", "8:04:10", "1", route=B_ENTRY),
    ]
    result = decide("8:15", events)
    assert (commands(result), route(result, B_ENTRY)["colour"]) == ([], "red")
    result = decide("8:15", [*events, event("route_set_by_hand", "8:06", "1", route=B_ENTRY)])
    assert (commands(result), route(result, B_ENTRY)["state"]) == ([(B_EXIT, "time")], "set_by_hand")


def test_a_cancelled_route_is_not_commanded_again():
    result = decide("8:10", [AT_POST, ENTRY_SET, event("route_cancelled", "8:05", "1", route=B_ENTRY)])
    assert (commands(result), route(result, B_ENTRY)["state"]) == ([], "cancelled")


def test_a_released_entry_frees_the_throat_but_not_the_track():
    other = [train("2", f"A/3 8:03, B/{track} 8:13") for track in "13"]
    events = [
        event("route_released", "8:08", "1", route=B_ENTRY),
        event("departure", "8:03", "2", station="A"),
    ]
    assert commands(decide("8:09", events, [STOPPING, other[0]]), "2") == []
    assert commands(decide("8:09", events, [STOPPING, other[1]]), "2") == [("B.L-B.L3", "time")]


def test_an_entry_is_not_set_for_the_second_train_on_the_line():
    follower = train("2", "A/3 8:05, B/3 8:11")
    result = decide("8:06", [LEFT_A, event("departure", "8:05", "2", station="A")], [STOPPING, follower])
    assert commands(result) == []
    assert route(result, "B.L-B.L3", "2")["obstacles"][0]["rule"] == "train_ahead"


def test_a_passing_train_does_not_take_the_exit_from_one_that_leaves_before_it():
    trains = [train("1", "A/1 8:10, B/1 8:20"), train("2", "West 8:08, A/3 8:12:30, B/3 8:25", "R")]
    result = decide("8:07:30", [], trains)
    assert route(result, "A.L3-A_B.f1", "2")["obstacles"][0]["rule"] == "train_order"
    assert ("A.L3-A_B.f1", "time") in commands(decide("8:07:30", [], trains, method={"keep_order": False}))


# The dispatcher


@pytest.mark.parametrize(
    ("kinds", "names"),
    [
        pytest.param(
            ("criterion_set", "criterion_cleared"), {"train": "1", "route": B_ENTRY}, id="criterion"
        ),
        pytest.param(
            ("criterion_set", "criterion_cleared"), {"train": "1", "station": "B"}, id="criterion here"
        ),
        pytest.param(("asvc_off", "asvc_on"), {"station": "B"}, id="off at the station"),
        pytest.param(("asvc_off", "asvc_on"), {"train": "1"}, id="off for the train"),
        pytest.param(("asvc_off", "asvc_on"), {"train": "1", "station": "B"}, id="off for the train here"),
    ],
)
def test_the_dispatcher_suppresses_a_command_until_that_is_lifted(kinds, names):
    events = [AT_POST, event(kinds[0], "8:00", **names), event(kinds[1], "8:11", **names)]
    result = decide("8:10", events)
    assert (commands(result), route(result, B_ENTRY)["state"]) == ([], "suppressed")
    assert commands(decide("8:11", events)) == [(B_ENTRY, "geographic")]
    assert route(decide("8:11:30", [*events, TRACK_TAKEN]), B_ENTRY)["colour"] == "green"


def test_asvc_off_at_one_station_leaves_the_next_alone():
    assert commands(decide("8:04", [AT_POST, event("asvc_off", "7:00", station="A")])) == [
        (B_ENTRY, "geographic")
    ]


def test_a_route_set_by_hand_onto_another_track_replaces_the_planned_one():
    result = decide("8:14", [AT_POST, event("route_set_by_hand", "8:03", "1", route="B.L-B.L3")])
    states = {one["route"]: one["state"] for one in result["routes"] if one["station"] == "B"}
    assert states == {
        "B.L-B.L3": "set_by_hand",
        "B.L3-B_east.f1": "due",
        B_ENTRY: "replaced",
        B_EXIT: "replaced",
    }
    assert result["unused_events"] == []


def test_a_cancelled_hand_route_gives_the_planned_one_back():
    by_hand = event("route_set_by_hand", "8:02", "1", route="B.L-B.L3")
    events = [AT_POST, by_hand, by_hand | {"kind": "route_cancelled", "time": "8:03"}]
    assert commands(decide("8:04", events)) == [(B_ENTRY, "geographic")]


def test_after_a_route_set_by_hand_onto_the_other_line_the_next_entry_follows():
    double = topology_from_document(document(tracks=2))
    plan = [train("1", "A/1 8:01, B/1 8:14 8:16, East 8:20")]
    planned = [one["route"] for one in decide("7:00", [], plan, double)["routes"]]
    assert planned[:2] == ["A.L1-A_B.1f1", "B.1L-B.L1"]
    events = [event("route_set_by_hand", "7:58", "1", route="A.L1-A_B.2f1"), LEFT_A]
    assert commands(decide("8:09", events, plan, double)) == [("B.2L-B.L1", "time")]
    events.append(event("element_occupied", "8:04", "1", element="A_B.2f1"))
    assert commands(decide("8:04", events, plan, double)) == [("B.2L-B.L1", "geographic")]


def test_a_train_that_reverses_leaves_from_the_track_that_it_was_put_on():
    plan = [train("1", "A/1 8:01, B/1 8:14 8:30, A/1 8:43")]
    events = [
        event("route_set_by_hand", "8:03", "1", route="B.L-B.L3"),
        event("arrival", "8:14", "1", station="B"),
    ]
    assert commands(decide("8:28", events, plan)) == [("B.S3-A_B.b1", "time")]


def test_a_route_set_by_hand_for_no_train_locks_until_it_is_released():
    events = [AT_POST, event("route_set_by_hand", "8:00", route="B.S-B.S1")]
    assert commands(decide("8:05", events)) == []
    assert commands(decide("8:05", [*events, event("route_released", "8:05", route="B.S-B.S1")])) != []


# Input


@pytest.mark.parametrize(
    ("odd", "problem", "name"),
    [
        (event("departure", "8:00", "4711", station="A"), "unknown_train", "4711"),
        (event("element_occupied", "8:00", "1", element="P999"), "unknown_element", "P999"),
        (event("track_occupied", "8:00", element="B.T9"), "unknown_element", "B.T9"),
        (event("arrival", "8:00", "1", station="Atlantis"), "unknown_station", "Atlantis"),
        (event("route_set", "8:00", "1", route="B.L-B.L9"), "unknown_route", "B.L-B.L9"),
        (event("element_occupied", "8:00", "1", element="A_B.b1"), "not_on_path", "A_B.b1"),
        (event("criterion_set", "8:00", "1", route="B.S-B.S1"), "not_on_path", "B.S-B.S1"),
        (event("route_released", "8:00", route=A_EXIT), "no_train", A_EXIT),
        (event("arrival", "9:00", "1", station="B"), "after_now", "1"),
    ],
)
def test_an_event_that_cannot_be_used_is_reported_by_name_and_the_rest_still_count(odd, problem, name):
    result = decide("8:04", [odd, AT_POST])
    assert [(one["problem"], one["name"]) for one in result["unused_events"]] == [(problem, name)]
    assert commands(result) == [(B_ENTRY, "geographic")]


def test_the_route_of_an_unknown_train_is_reported_and_still_locks():
    result = decide("8:04", [AT_POST, event("route_set", "8:00", "4711", route="B.S-B.S1")])
    assert (commands(result), result["unused_events"][0]["name"]) == ([], "4711")
    assert route(result, B_ENTRY)["obstacles"][0]["train"] == "4711"


def test_yesterdays_train_is_still_in_the_plan_after_midnight():
    night = train("1", "A/1 23:58, B/1 24:11", days="2026-03-10")
    result = decide("0:06", [event("departure", "-0:02", "1", station="A")], [night], date="2026-03-11")
    assert commands(result) == [(B_ENTRY, "time")]


def test_a_timetable_with_calendars_needs_the_date():
    with pytest.raises(InputError, match="/date"):
        decide("8:00", [], [train("1", "A/1 8:01, B/1 8:14", days="1,2")])


def test_a_train_that_is_long_overdue_and_silent_is_dropped_by_name():
    result = decide("9:17", [])
    assert (commands(result), result["findings"][0]["kind"], result["findings"][0]["trains"]) == (
        [],
        "dropped",
        ["1"],
    )


@pytest.mark.parametrize(
    ("bad", "place"),
    [
        (event("departure", "8:00", "1"), "/events/0/station"),
        (event("departure", "8.00", "1", station="A"), "/events/0/time"),
        (event("asvc_off", "8:00"), "/events/0/station"),
        (event("train_left", "8:00", "1", element="x"), "/events/0/element"),
    ],
)
def test_a_malformed_event_names_its_field(bad, place):
    with pytest.raises(InputError, match=place):
        decide("8:00", [bad])
