"""The time-distance diagram and the track occupation say what the check says."""

from random import Random

import hypothesis
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from interval_calc.pictures import marks
from rail_topology.builder import Line
from rail_topology.errors import InputError
from rail_topology.formats.timetables import timetable_from_document
from rail_topology.formats.topologies import topology_from_document
from rail_topology.samples import alfa_document
from tests.interval_calc.helpers import at, rows, through
from tests.interval_calc.test_check_properties import traffic
from tests.pictures import reading
from tests.pictures.reading import corridor, edges, example, having, shapes, texts, time_at, timetable, values
from tests.rail_topology.random_layouts import randoms, tangle
from tests.support import outside_data

CHECK = "timetable-checks"
VIEWS = ("diagram", "occupation")


def drawn(request, **picture):
    return reading.drawn(CHECK, request, **picture)


def request_of(*trains, topology=None, **more):
    calls = [row for train in trains for row in train]
    return {"topology": topology or alfa_document(), "timetable": {"calls": calls}, "search_limit": 0, **more}


def course(root, train):
    return shapes(having(root, "train", train)[0].xpath("path[@fill='none']")[0])[0]


def stairs(root, train):
    return shapes(having(root, "train", train)[0].xpath("path[@fill-opacity]")[0])


def level(root, station):
    return float(having(root, "station", station)[0].find("line").get("y2"))


def hatched(mark):
    return mark.xpath("rect[starts-with(@fill, 'url')]")


def every_index(request):
    return {str(index) for index in range(len(reading.answer(CHECK, request)["conflicts"]))}


def test_a_train_stands_at_its_station_for_the_times_of_the_timetable():
    root = drawn(corridor(), from_time="6:00", to_time="6:40")
    points = course(root, "9001")  # at Říčany from 6:15:30 to 6:21:00
    y = next(y for x, y in points if time_at(root, x) == approx(at("6:15:30"), abs=0.1))
    assert [time_at(root, x) for x, other in points if other == y] == approx(
        [at("6:15:30"), at("6:21")], abs=0.1
    )
    assert y == approx(level(root, "RIC"), abs=8)
    assert points == sorted(points, key=lambda point: -point[1]) == sorted(points, key=lambda point: point[0])


def test_stations_lie_at_their_distances():
    line = Line().station("A").section(2100).station("B").section(8100).station("C")
    calls = ("A", None, None, "8:00"), ("B", None, "8:05", "8:06"), ("C", None, "8:15", None)
    root = drawn(request_of(rows("1", "Os", *calls), topology=line.document()))
    a, b, c = (level(root, name) for name in "ABC")
    assert (c - b) / (b - a) == approx(3, rel=0.08)  # 9 km to 3 km, with 900 m for a station


def test_a_restriction_is_marked_for_as_long_as_it_falls_short():
    request = example(CHECK)
    (conflict,) = reading.answer(CHECK, request)["conflicts"]
    for view in VIEWS:
        root = drawn(request, conflict=0, view=view)
        (mark,) = having(root, "selected", "true")
        from_s, to_s = (time_at(root, x) for x in edges(hatched(mark)[0]))
        assert mark.get("data-severity") == "restriction"
        assert to_s - from_s == approx(conflict["shortfall_s"], abs=0.05)
        assert to_s == approx(at("8:06") + conflict["components"]["t1_s"], abs=0.05)


def test_stairs_overlap_exactly_when_the_check_finds_a_headway_conflict():
    line = (
        Line(tracks=2, west=["W"], east=["E"])
        .section(9000)
        .station("A", loops=0, crossovers=False)
        .section(9000)
    )

    def at_gap(gap_s):
        pair = (through(str(n), "R", "2", at("8:00") + n * gap_s, ends="WE", station="A") for n in (0, 1))
        return request_of(*pair, topology=line.document())

    def overlap(root):
        return any(
            a[0][1] == b[0][1] and max(a)[0] > min(b)[0] for a in stairs(root, "0") for b in stairs(root, "1")
        )

    needed_s = max(one["required_s"] for one in reading.answer(CHECK, at_gap(60))["conflicts"])
    inside, outside = (drawn(at_gap(round(needed_s) + more)) for more in (-2, 2))
    assert overlap(inside) and values(inside, "conflict")
    assert not overlap(outside) and not values(outside, "conflict")


@pytest.mark.parametrize("view", VIEWS)
def test_every_conflict_of_the_example_is_marked_and_can_be_seen_close_up(view):
    request = corridor()
    conflicts = reading.answer(CHECK, request)["conflicts"]
    assert values(drawn(request, view=view), "conflict") == {str(index) for index in range(len(conflicts))}
    for index, conflict in enumerate(conflicts):
        root = drawn(request, view=view, conflict=index)
        (mark,) = having(root, "selected", "true")
        assert mark.get("data-conflict") == str(index)
        assert f"{conflict['time']}, {conflict['first_train']} → {conflict['second_train']}" in mark.findtext(
            "title"
        )
        assert float(root.get("data-from-s")) < at(conflict["time"]) < float(root.get("data-to-s"))
        assert conflict["second_train"] in values(root, "train")


def test_the_real_day_is_drawn_whole():
    day = corridor() | {"timetable": timetable(outside_data("czptt/line221.zip")), "date": "2026-03-11"}
    root = drawn(day)
    assert values(root, "conflict") == every_index(day)
    assert len(root.xpath("//g[@data-train][path]")) >= 216
    assert (root.get("data-day"), root.get("data-from-s"), root.get("data-to-s")) == (
        "2026-03-11",
        "0",
        "86400",
    )


@settings(max_examples=8)
@given(traffic(), st.sampled_from(VIEWS), st.sampled_from([{}, {"date": "2026-03-11"}]))
def test_no_conflict_or_train_is_lost_even_over_midnight(case, view, date):
    request = request_of(*case[1], topology=case[0], **date)
    root, wanted = drawn(request, view=view), every_index(request)
    assert values(root, "conflict") == wanted
    assert values(root, "train") == {train[0]["train"] for train in case[1]}
    if wanted:
        assert having(drawn(request, view=view, conflict=len(wanted) - 1), "selected", "true")


def test_trains_of_different_days_are_not_drawn_together():
    request = request_of(
        through("1", "Os", "1", "8:00", days="1"),
        *(through(number, "Os", "1", "8:00", days="3") for number in "23"),
        *(through(number, "Os", "1", "9:00", days="5") for number in "45"),
    )
    conflicts = reading.answer(CHECK, request)["conflicts"]
    for index in (0, len(conflicts) - 1):
        root = drawn(request, conflict=index, from_time=0, to_time="24:00")
        assert [root.get("data-day")] == conflicts[index]["days"]
        assert values(root, "train") == {conflicts[index]["first_train"], conflicts[index]["second_train"]}
        assert "at other places, times or days" in root.findtext("desc")


def test_a_track_shows_its_train_from_arrival_to_departure():
    root = drawn(example(CHECK), view="occupation")
    (stand,) = having(root, "train", "9101")[0].xpath("rect[not(@fill-opacity)]")
    assert [time_at(root, x) for x in edges(stand)] == approx([at("8:06"), at("8:12")], abs=0.1)
    name = next(one for one in root.iter("text") if one.text == "track 3")
    assert float(name.get("y")) == approx(float(stand.get("y")) + 4, abs=6)


def network():
    branch = Line().section(4000).station("X").section(4000).station("Y")
    line = Line().station("A").section(5000).station("B", branch=branch).section(5000).station("C")
    main = ("A", None, None, "8:00"), ("B", None, "8:06", "8:07"), ("C", None, "8:13", None)
    side = ("B", None, None, "8:20"), ("X", None, "8:26", "8:27"), ("Y", None, "8:33", None)
    return request_of(
        rows("1", "Os", *main),
        rows("2", "Os", *main[:2], ("C", None, "8:14", None)),
        rows("3", "Os", *side),
        topology=line.document(),
    )


def test_on_a_network_the_busiest_line_is_drawn_unless_another_is_chosen():
    root = drawn(network())
    assert values(root, "station") == set("ABC")
    assert "Stations and halts not drawn: 2." in root.findtext("desc")
    assert max(y for _, y in course(root, "3")) < (level(root, "B") + level(root, "C")) / 2
    root = drawn(network(), stations=["A", "Y"])
    assert values(root, "station") == set("ABXY")
    assert course(root, "3")[-1][1] == approx(level(root, "Y"), abs=10)


@pytest.mark.parametrize(
    ("picture", "pointer"),
    [
        ({"conflict": 99}, "/picture/conflict"),
        ({"stations": ["A", "Z"]}, "/picture/stations/1"),
        ({"stations": ["C", "Y"]}, "/picture/stations/1"),
        ({"from_time": "9:00", "to_time": "8:00"}, "/picture/to_time"),
        ({"from_time": "9:75"}, "/picture/from_time"),
    ],
)
def test_what_cannot_be_drawn_is_refused_at_its_place(picture, pointer):
    with pytest.raises(InputError) as refusal:
        drawn(network(), **picture)
    assert [fault.pointer for fault in refusal.value.faults] == [pointer]


@pytest.mark.parametrize("view", VIEWS)
def test_an_empty_picture_and_a_full_one_say_so(view, monkeypatch):
    elsewhere = request_of(rows("1", "Os", ("P", None, None, "8:00"), ("Q", None, "8:10", None)))
    for root in (drawn(elsewhere, view=view), drawn(example(CHECK), view=view, to_time=-5000)):
        assert "No train runs here at this time." in texts(root)
    monkeypatch.setattr(marks, "MOST_TRAINS", 1)
    root = drawn(example(CHECK), view=view)
    assert len(values(root, "train")) == 1 and "Only 1 of 2 trains" in root.findtext("desc")


@settings(max_examples=15)
@given(randoms, st.sampled_from(VIEWS))
@hypothesis.example(Random(187), "diagram")  # the conflict lies on a leg of a wye
def test_trains_on_loops_and_wyes_are_drawn(random, view):
    topology = tangle(random)
    tracks = random.sample(topology["tracks"], 3)
    topology["stations"] = [{"id": name, "name": name} for name in "ABC"]
    for name, track in zip("ABC", tracks, strict=True):
        track |= {"station": name, "kind": "running"}
    trains = [
        rows(
            str(n),
            "Os",
            *((name, None, 600 + 200 * i, 630 + 200 * i) for i, name in enumerate(random.sample("ABC", 3))),
        )
        for n in range(2)
    ]
    request = request_of(*trains, topology=topology)
    wanted = every_index(request)
    root = drawn(request, view=view)
    assert values(root, "conflict") == wanted or "at other places" in root.findtext("desc")
    if wanted:
        assert having(drawn(request, view=view, conflict=len(wanted) - 1), "selected", "true")


def test_a_kept_answer_is_not_shown_for_changed_trains():
    request = request_of(through("1", "Os", "1", "8:00"), through("2", "Os", "1", "8:00"))
    request |= {
        "topology": topology_from_document(request["topology"]),
        "timetable": timetable_from_document(request["timetable"]),
    }
    moved = request | {"adjustments": [{"train": "2", "shift_s": 3600}]}
    assert [bool(values(drawn(one), "conflict")) for one in (request, request, moved, request)] == [
        1,
        1,
        0,
        1,
    ]


def test_a_small_diagram_keeps_its_names_whole():
    root = drawn(corridor(), width_px=600, height_px=260)
    assert root.get("data-plot-height") == "260"
    assert {"Praha-", "Uhříněves", "Praha-Horní", "Měcholupy"} <= set(texts(root))
