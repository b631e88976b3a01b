"""Our routes beside those that other people's files state. The expected values come from the files alone."""

import json
from collections import Counter

import pytest
from lxml import etree

from rail_topology.exclusions import exclusions_between
from rail_topology.formats.readable import readable_document
from rail_topology.formats.topologies import read_topology
from rail_topology.formats.yaml_text import write_yaml
from rail_topology.layout import Layout
from rail_topology.model import Signal
from tests.support import outside_data


def load(name):
    return read_topology(outside_data(name).read_bytes())[0]


class Osrd:
    """OSRD's routes in our terms. Three definitions differ:

    1. Its routes run between detectors. Each stands for the Nf signal just before it.
    2. Its routes run through block signals (Nf=false), where ours end; so ours are chained over them.
    3. It also has routes from buffer stops, where no signal stands and so none of ours starts.
    """

    def __init__(self, name):
        self.file = json.loads(outside_data(name).read_bytes())
        self.switches = {each["id"]: each for each in self.file["switches"]}
        self.detectors = {each["id"]: each for each in self.file["detectors"]}
        self.bounds = [s for s in self.file["signals"] if s["logical_signals"][0]["settings"]["Nf"] == "true"]
        routes = self.file["routes"]
        self.from_signals = [route for route in routes if route["entry_point"]["type"] == "Detector"]
        self.from_buffers = [route for route in routes if route["entry_point"]["type"] == "BufferStop"]

    def signal(self, point, direction):
        if point["type"] == "BufferStop":
            return point["id"]
        detector = self.detectors[point["id"]]
        sign = 1 if direction == "START_TO_STOP" else -1
        (found,) = (
            each["id"]
            for each in self.bounds
            if (each["track"], each["direction"]) == (detector["track"], direction)
            and 0 <= sign * (detector["position"] - each["position"]) <= 50
        )
        return found

    def path(self, route):
        """(start, end, tracks, switch positions), by following the route's groups from port to port."""
        direction = route["entry_point_direction"]
        start = self.signal(route["entry_point"], direction)
        tracks, positions = [self.detectors[route["entry_point"]["id"]]["track"]], {}
        waiting = dict(route["switches_directions"])
        while waiting:
            here = {"track": tracks[-1], "endpoint": "END" if direction == "START_TO_STOP" else "BEGIN"}
            ((id, port),) = (
                (id, port)
                for id in waiting
                for port, end in self.switches[id]["ports"].items()
                if end == here
            )
            group = waiting.pop(id)
            if group == "STATIC":
                onward = {"A": "B", "B": "A"}[port[0]] + port[1:]
            else:
                (onward,) = set(group.split("_")) - {port}
                positions[id] = "straight" if group in ("A_B1", "A1_B1", "A2_B2") else "diverging"
            end = self.switches[id]["ports"][onward]
            tracks.append(end["track"])
            direction = "START_TO_STOP" if end["endpoint"] == "BEGIN" else "STOP_TO_START"
        return start, self.signal(route["exit_point"], direction), tuple(tracks), frozenset(positions.items())


def chained(layout, signal, tracks=(), positions=frozenset()):
    for route in layout.routes.starting_at(signal):
        ways = tuple(dict.fromkeys((*tracks, *(step.way.track for step in route.steps))))
        lying = positions | set(route.switches.items())
        if isinstance(route.end, Signal) and route.end.kind == "block":
            yield from chained(layout, route.end, ways, lying)
        else:
            yield route.end.id, ways, lying


@pytest.mark.parametrize(
    ("name", "from_signals", "from_buffers"),
    [("small_infra", 62, 8), ("tiny_infra", 5, 3), ("overlapping_routes", 6, 6), ("circle_infra", 0, 0)],
)
def test_our_paths_and_switch_positions_are_those_that_osrd_states(name, from_signals, from_buffers):
    osrd, layout = Osrd(f"railjson/{name}.json"), Layout.of(load(f"railjson/{name}.json"))
    starts = [signal for signal in layout.topology.signals if signal.kind != "block"]
    ours = Counter((signal.id, *path) for signal in starts for path in chained(layout, signal))
    assert ours == Counter(map(osrd.path, osrd.from_signals))
    assert (ours.total(), len(osrd.from_buffers)) == (from_signals, from_buffers)
    assert {route["entry_point"]["id"] for route in osrd.from_buffers} <= layout.ends.keys()


def test_the_simple_example_s_three_routes_and_their_conflict():
    """The file states only some routes, and gives a switch's position as left or right."""
    name = "railml/simple_example_v11_3.1.xml"
    root, layout = etree.parse(outside_data(name)).getroot(), Layout.of(load(name))
    by_id = {element.get("id"): element for element in root.iterfind(".//*[@id]")}

    def referred(element, name):
        return by_id[element.find(f"{{*}}{name}").get("ref")]

    def physical(element):
        return element if element.find("{*}refersTo") is None else physical(referred(element, "refersTo"))

    ours = {}
    for stated in root.iterfind(".//{*}routes/{*}route"):
        start, end = (physical(stated.find(f"{{*}}route{side}")).get("id") for side in ("Entry", "Exit"))
        route = ours[stated.get("id")] = layout.routes.get(f"{start}-{end}")
        expected = {}
        for setting in stated.iterfind("{*}facingSwitchInPosition"):
            switch = physical(referred(setting, "refersToSwitch"))
            straight = setting.get("inPosition") == switch.get("continueCourse")
            expected[switch.get("id")] = "straight" if straight else "diverging"
        assert route.switches == expected != {}
    assert [route.id for route in ours.values()] == ["sig02-sig04", "sig04-bus03", "sig01-sig04"]

    conflicts = {
        frozenset(referred(each, side).get("id") for side in ("refersToRoute", "conflictsWithRoute"))
        for each in root.iterfind(".//{*}conflictingRoute")
    }
    found = {
        frozenset((a, b)): {exclusion.rule for exclusion in exclusions}
        for a in ours
        for b in ours
        if a < b and (exclusions := exclusions_between(ours[a], ours[b]))
    }
    assert found.keys() == conflicts and len(conflicts) == 1
    assert {"switch_position", "overlap"} <= found[conflicts.pop()]  # the file's two reasons


def test_the_simple_example_has_the_same_routes_in_every_version():
    def routes(version):
        found = Layout.of(load(f"railml/simple_example_v11_{version}.xml")).routes.all
        return Counter(
            (route.start.name[:3], route.length_m, tuple(route.switches.values()))
            for route in found
            if route.kind == "train"
        )

    assert routes("2.3") == routes("2.4") == routes("3.1")
    assert routes("3.1")["69A", 700, ("straight",)] == 1  # from km 4.3 to the buffer stop at km 5.0


@pytest.mark.parametrize("name", ["eidsvoll.railml", "weert.railml", "simple_example_v11_2.4.xml"])
def test_railml_2_keeps_every_switch_detector_and_metre_of_track(name):
    root = etree.fromstring(outside_data(f"railml/{name}").read_bytes().lstrip())
    topology = load(f"railml/{name}")

    def ids(*tags):
        return {element.get("id") for element in root.iter(*(f"{{*}}{tag}" for tag in tags))}

    assert {switch.id for switch in topology.switches} == ids("switch")
    assert {detector.id for detector in topology.detectors} == ids("trainDetector", "trackCircuitBorder")
    assert sum(t.length_m for t in topology.tracks) == sum(
        float(e.get("pos")) for e in root.iter("{*}trackEnd")
    )


@pytest.mark.parametrize("folder", ["railml", "railjson"])
def test_every_file_imports_and_survives_as_yaml(folder):
    paths = sorted(outside_data(folder).iterdir())
    assert len(paths) >= 4
    for path in paths:
        topology, warnings = read_topology(path.read_bytes())
        assert topology.switches and warnings
        assert read_topology(write_yaml(readable_document(topology)).encode()) == (topology, [])
