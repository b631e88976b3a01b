import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rail_topology.builder import Line
from rail_topology.errors import InputError
from rail_topology.formats.cells import parse_clock
from rail_topology.samples import alfa_document
from tests.interval_calc.helpers import EAST, WEST, ask, check, hms, rows, through

THROUGH_ALFA = [{"location": WEST}, {"location": "ALF", "track": "3"}, {"location": EAST}]


def paths(*trains, topology=None, calls=THROUGH_ALFA, train="Os", **more):
    timetable = {"calls": [row for one in trains for row in one]}
    return ask(
        "path-requests",
        topology=topology or alfa_document(),
        timetable=timetable,
        train=train,
        calls=calls,
        **more,
    )


def test_a_train_follows_at_the_headway_rounded_up():
    calls = [{"location": WEST}, {"location": "ALF"}, {"location": EAST}]
    result = paths(through("1", "R", "1", "8:00"), calls=calls, train="R", earliest="8:00", latest="9:00")
    # The last block: (1,600 + 3,500 + 213) m at 120 km/h, and 30 s, make 189.4 s.
    assert [(one["departure"], one["latest_departure"]) for one in result["paths"]] == [
        ("8:03:30", "9:00:00")
    ]
    assert result["obstacles"] == [{"train": "1", "kind": "headway", "place": "E", "until": "8:03:09.400"}]


def test_a_full_window_has_no_path_and_says_who_is_in_the_way():
    result = paths(through("1", "Os", "3", "7:00", "10:00"), earliest="8:00", latest="9:00")
    assert (result["paths"], [one["train"] for one in result["obstacles"]]) == ([], ["1"])


def test_a_vehicle_that_waits_for_its_return_working_is_in_the_way():
    waiting = (
        through("1", "Os", "3", "8:00", ends=(WEST, None)),
        through("2", "Os", "3", "8:50", ends=(None, EAST)),
    )
    assert parse_clock(
        paths(*waiting, earliest="8:10", latest="9:30")["paths"][0]["departure"]
    ) > parse_clock("8:50")


@pytest.mark.parametrize(("date", "free"), [("2026-03-11", True), ("2026-03-12", False), (None, False)])
def test_only_the_trains_of_its_days_count(date, free):
    thursdays = through("1", "Os", "3", "7:00", "10:00", days="4")
    assert (
        bool(paths(thursdays, earliest="8:00", latest="9:00", **{"date": date} if date else {})["paths"])
        == free
    )


@pytest.mark.parametrize(
    ("call", "pointer"),
    [({"location": "Alfaa"}, "/calls/1/location"), ({"location": "ALF", "track": "9"}, "/calls")],
)
def test_a_train_that_cannot_be_placed_is_refused(call, pointer):
    with pytest.raises(InputError) as raised:
        paths(
            through("1", "R", "1", "8:00"),
            calls=[THROUGH_ALFA[0], call, THROUGH_ALFA[2]],
            earliest="8:00",
            latest="9:00",
        )
    assert [fault.pointer for fault in raised.value.faults] == [pointer]


@st.composite
def cases(draw):
    line = Line(tracks=draw(st.sampled_from([1, 2])), speed_kmh=160, west=["W"], east=["E"]).section(2000)
    topology = line.station("A").section(5000).halt("H", 2500).station("B").section(2000).document()
    start_s = draw(st.sampled_from([8 * 3600, 24 * 3600 - 600]))
    trains = []
    for number in range(draw(st.integers(1, 3))):
        time_s, calls = start_s - 600 + draw(st.integers(0, 1100)), []
        for place in draw(st.sampled_from(["WABE", "EBAW"])):
            dwell_s = draw(st.sampled_from([0, 120]))
            calls.append((place, None, time_s, time_s + dwell_s))
            time_s += dwell_s + 330
        trains.append(rows(str(number), draw(st.sampled_from(["Os", "express"])), *calls))
    wanted = [
        {"location": place} | draw(st.sampled_from([{}, {"dwell_s": 0}, {"dwell_s": 60}]))
        for place in draw(st.sampled_from(["WAHBE", "EBHAW", "AHB", "BAW"]))
    ]
    return topology, trains, start_s, wanted, draw(st.sampled_from(["Os", "Nex", "express"]))


@settings(max_examples=12)
@given(cases())
def test_an_offered_path_is_clean_and_a_search_of_every_half_minute_finds_no_earlier_one(case):
    topology, trains, start_s, wanted, kind = case
    window = {"earliest": hms(start_s), "latest": hms(start_s + 3600), "count": 2}
    offered = paths(*trains, topology=topology, calls=wanted, train=kind, **window)["paths"]

    def clean(path, shift_s=0):
        moved = [{"train": "new", "shift_s": shift_s}]
        result = check(*trains, path["calls"], topology=topology, adjustments=moved, search_limit=0)
        assert not any(
            "new" in finding["trains"] for finding in result["findings"] if finding["kind"] == "too_fast"
        )
        coupled = any("new" in finding["trains"] for finding in result["findings"])
        return not coupled and all(
            "new" not in (c["first_train"], c["second_train"]) for c in result["conflicts"]
        )

    for path in offered:
        assert clean(path)
        assert clean(path, parse_clock(path["latest_departure"]) - parse_clock(path["departure"]))
    assert not any(
        clean(offered[0], -earlier_s) for earlier_s in range(30, int(offered[0]["delay_s"]) + 1, 30)
    )
