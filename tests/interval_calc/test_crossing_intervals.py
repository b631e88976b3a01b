import pytest

from interval_calc.schemas.crossing_intervals import OPERATION
from rail_topology.errors import InputError
from rail_topology.formats.topologies import topology_from_document, topology_to_document
from service_kit.offline import call
from service_kit.operation import Service
from tests.interval_calc.lines import example, single_track

SERVICE = Service(name="interval-calc", summary="", operations=(OPERATION,))
HRIVICE = {"braking_distance_m": 700, "throat_m": 314, "stop_m": 166, "speed_kmh": 40}
D3 = [0.4, 0.1, 0.25, 0.25, 0.25, 0.4]


def crossing(**request):
    return call(SERVICE, "crossing-intervals", request, verify=True)


def figures(**request):
    result = crossing(**request)
    return result["total_min"], result["rounded_min"]


def activity(name, minutes, *predecessors):
    return {"name": name, "duration_min": minutes} | ({"predecessors": predecessors} if predecessors else {})


@pytest.mark.parametrize(
    ("durations", "dynamic", "expected"),
    [
        pytest.param([0.4, 0.4, 0.1, 0.25, 0.25, 0.2, 0.2, 0.5], None, (2.3, 2.5), id="Chrášťany"),
        pytest.param([0.45, 0.4, 0.5, 0.25, 0.25, 0.25, 0.5, 0.45, 0.4], None, (3.45, 3.5), id="by hand"),
        pytest.param([0.4, 0.25, 0.1, 0.2, 0.35, 0.1], None, (1.4, 1.5), id="Svojetín"),
        pytest.param([0.5, 0.25, 0.1, 0.7, 0.2, 0.4, 0.1], None, (2.25, 2.5), id="Mutějovice"),
        pytest.param([0.4, 0.4, 0.1, 0.25, 0.25, 0.7, 0.2, 0.4, 0.1], None, (2.8, 3.0), id="Domoušice"),
        pytest.param(
            [0.1, 0.25, 0.25, 0.25, 0.6, 0.2, 0.4, 0.25, 0.25, 0.6, 0.2, 0.2],
            HRIVICE,
            (5.52, 6.0),
            id="Hřivice",
        ),
        pytest.param(D3, None, (1.65, 2.0), id="D3"),
        pytest.param([*D3, 0.5], None, (2.15, 2.5), id="D3 with a crossing"),
        pytest.param([0.1] * 15, None, (1.5, 1.5), id="an exact half minute stays"),
    ],
)
def test_published_intervals_come_from_their_activities(durations, dynamic, expected):
    request = {"activities": [activity("task", minutes) for minutes in durations]}
    assert figures(**request, **({"dynamic": dynamic} if dynamic else {})) == expected


@pytest.mark.parametrize(
    ("equipment", "expected"),
    [
        ({"switches": "spring"}, (1.65, 2.0)),
        ({"switches": "spring", "crossing_before_departure": True}, (2.15, 2.5)),
        ({"switches": "hand"}, (3.45, 3.5)),
        ({}, (3.45, 3.5)),
    ],
)
def test_d3_intervals_come_from_equipment(equipment, expected):
    assert figures(equipment=equipment) == expected


@pytest.mark.parametrize(
    ("station", "d2", "d3"),
    [
        ("Chrášťany", (2.3, 2.5), (1.65, 2.0)),
        ("SVO", (1.4, 1.5), (1.65, 2.0)),
        ("55028", (2.25, 2.5), (2.15, 2.5)),
        ("DOM", (2.8, 3.0), (2.15, 2.5)),
        ("HRI", (5.52, 6.0), (1.65, 2.0)),
    ],
)
def test_the_examples_give_the_published_intervals(station, d2, d3):
    assert figures(topology=example("rakovnik-louny"), station=station) == d2
    assert figures(topology=example("rakovnik-louny-d3"), station=station) == d3
    bare = topology_to_document(example("rakovnik-louny-d3"))
    for one in bare["stations"]:
        one.pop("equipment", None)
    assert figures(topology=bare, station=station) == d3


def test_a_d3_station_with_no_spring_switches_is_worked_by_hand():
    document = single_track(regime="D3")
    for switch in document["switches"]:
        switch.pop("spring", None)
    result = crossing(topology=document, station="B")
    assert result["total_min"] == 3.45
    assert "by hand" in result["assumptions"][0]


def test_the_dynamic_part_is_measured_on_the_topology():
    # Into track 2 from Rakovník: board 8.203, fouling point 8.453, useful length 465 m; into 1: 8.493, 418 m.
    result = crossing(topology=example("rakovnik-louny-d3"), station="CHR", passing=True)
    assert result["dynamic"] == {"braking_distance_m": 400, "throat_m": 250, "stop_m": 465, "speed_kmh": 40}
    assert result["total_min"] == pytest.approx(1.65 + 0.2 + 0.06 * 1115 / 40)


def test_parallel_work_gives_a_critical_path():
    result = crossing(
        activities=[
            activity("walk", 0.4),
            activity("call", 0.25),
            activity("throw", 0.6, "walk"),
            activity("dispatch", 0.4, "call", "throw"),
        ]
    )
    assert result["total_min"] == 1.4
    assert [one["name"] for one in result["activities"] if one["critical"]] == ["walk", "throw", "dispatch"]


@pytest.mark.parametrize(
    ("request_", "pointer"),
    [
        ({}, "/activities"),
        ({"activities": [activity("a", 1, "b"), activity("b", 1, "a")]}, "/activities/0/predecessors"),
        ({"activities": [activity("a", 1, "a")]}, "/activities/0/predecessors"),
        ({"activities": [activity("a", 1, "x")]}, "/activities/0/predecessors/0"),
        (
            {"activities": [activity("a", 1), activity("a", 1), activity("b", 1, "a")]},
            "/activities/2/predecessors/0",
        ),
        ({"activities": [activity("a", -1)]}, "/activities/0/duration_min"),
        ({"equipment": {}, "dynamic": HRIVICE | {"speed_kmh": 0}}, "/dynamic/speed_kmh"),
        ({"equipment": {"static_min": 1, "activities": [activity("a", 1)]}}, "/equipment/static_min"),
        ({"topology": single_track(), "station": "H"}, "/station"),
        ({"topology": single_track(), "station": "A"}, "/station"),
    ],
)
def test_bad_input_names_its_field(request_, pointer):
    with pytest.raises(InputError) as raised:
        crossing(**request_)
    assert [fault.pointer for fault in raised.value.faults] == [pointer]


def test_a_topology_with_activities_in_a_circle_is_refused():
    with pytest.raises(InputError, match=r"/equipment/activities/0/predecessors: these wait for each other"):
        topology_from_document(single_track(equipment={"activities": [activity("a", 1, "a")]}))
