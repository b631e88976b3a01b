import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rail_topology.builder import Line, network_document
from rail_topology.formats.topologies import topology_from_document, topology_to_document
from rail_topology.samples import alfa_document


def by_id(records):
    return {record["id"]: record for record in records}


def test_the_builder_lays_out_alfa():
    line = Line(speed_kmh=160, block=None, west=["99000"], east=["99002"])
    line.section(5000, id="W", forward_m=[2400, 3500], backward_m=[3500])
    line.station("ALF", name="Alfa", code="99001", remote_controlled=True, prefix="", platforms=False)
    line.section(5000, id="E", forward_m=[1500], backward_m=[1500, 2600])
    built = line.document("Alfa")
    names = {"W.f1": "B1", "W.f2": "B2", "E.f1": "B3", "E.b1": "B4", "E.b2": "B5", "W.b1": "B6"}
    for signal in built["signals"]:
        signal["id"] = names.get(signal["id"], signal["id"])

    ours, alfa = (topology_to_document(topology_from_document(each)) for each in (built, alfa_document()))

    assert ours.keys() == alfa.keys()
    for key, value in alfa.items():
        assert by_id(ours[key]) == by_id(value) if isinstance(value, list) else ours[key] == value


def signals(line, direction):
    return {s["id"]: s["km"] for s in line.document()["signals"] if s["direction"] == direction}


@pytest.mark.parametrize(
    ("block", "expected"),
    [
        ("automatic", {"west_A.f1": 1.2, "west_A.f2": 2.4, "west_A.f3": 3.6}),
        ("automatic_post", {"west_A.f1.Pr": 1.7, "west_A.f1": 2.4, "A.PrL": 4.1}),
        ("telephone", {"A.PrL": 4.1}),
    ],
)
def test_the_block_system_decides_the_line_signals(block, expected):
    line = Line(speed_kmh=100, block=block).section(5200).station("A", loops=0)
    assert signals(line, "forward") == expected | {"A.L": 4.8, "A.L1": 6.0}


def test_a_trap_switch_lies_between_the_exit_signal_and_the_main_track():
    document = Line().section(2000).station("A", traps="east").section(2000).document()
    switches, tracks = by_id(document["switches"]), by_id(document["tracks"])
    trap = switches["A.t3e"]
    assert (trap["toe"], trap["coupled_with"]) == ("A.T3", "A.2")
    assert tracks[trap["straight"]]["kind"] == "trap"
    assert trap["diverging"] == switches["A.2"]["diverging"]
    assert by_id(document["signals"])["A.L3"]["km"] < tracks["A.T3"]["to_km"] == 2.82


def test_a_d3_station_has_boards_and_spring_switches_that_lead_to_different_tracks():
    topology = Line(block="telephone").section(3000).station("A", regime="D3").section(3000).topology()
    assert {signal.kind for signal in topology.signals} == {"board"}
    assert [(s.spring, s.normal) for s in topology.switches] == [(True, "straight"), (True, "diverging")]


def test_lines_and_branches_share_a_document():
    branch = Line("R", speed_kmh=60).section(3000).halt("H", 1500).station("T")
    main = Line("M", tracks=2).section(3000).station("J", branch=branch).section(3000)
    document = network_document([main, Line("N").section(1000)])
    topology = topology_from_document(document)
    assert {end.id for end in topology.ends} == {
        *("M.west1", "M.west2", "M.east1", "M.east2", "R.east", "N.west", "N.east")
    }
    assert by_id(document["signals"])["J.BS"]["track"] == "J_T"
    assert "J_T" in {switch.diverging for switch in topology.switches if switch.station == "J"}


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Line().station("A").station("B"), "needs a section between"),
        (lambda: Line().halt("H", 100), "needs a section before"),
        (lambda: Line().section(300).station("A").document(), "no room for an entry signal"),
        (lambda: Line().document(), "needs a section or a station"),
    ],
)
def test_an_impossible_plan_is_refused(build, cause):
    with pytest.raises(ValueError, match=cause):
        build()


STATIONS = st.fixed_dictionaries(
    {
        "loops": st.integers(0, 4),
        "length_m": st.integers(300, 1200),
        "traps": st.sampled_from([None, "west", "east", "both"]),
        "crossovers": st.booleans(),
        "sidings": st.integers(0, 2),
        "regime": st.sampled_from(["D2", "D3"]),
    }
)


@settings(max_examples=60)
@given(st.sampled_from([1, 2]), st.lists(STATIONS, min_size=1, max_size=3), st.booleans(), st.integers(0, 2))
def test_every_plan_gives_a_valid_topology_with_its_running_tracks(tracks, stations, terminus, sections):
    line = Line(tracks=tracks)
    for n, options in enumerate(stations):
        if n or not terminus:
            line.section(2500).halt(f"H{n}", 1200)
        line.station(f"S{n}", **options)
    for _ in range(sections):
        line.section(1500, block="automatic_post")
    running = [track.station for track in line.topology().tracks if track.kind == "running"]
    assert [running.count(f"S{n}") for n in range(len(stations))] == [tracks + s["loops"] for s in stations]
