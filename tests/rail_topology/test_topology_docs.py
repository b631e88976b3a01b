import re

from rail_topology.formats.topologies import read_topology
from rail_topology.layout import Layout
from tests.support import ROOT

PAGE = (ROOT / "docs" / "topology.md").read_text("utf-8")


def example(language):
    return re.search(f"```{language}\n(.*?)```", PAGE, re.DOTALL)[1]


def test_the_page_s_topology_has_its_four_routes():
    topology, _ = read_topology(example("yaml").encode())
    routes = {route.id for route in Layout.of(topology).routes.all}
    assert routes == {"L-east1", "L-east3", "S1-west", "S3-west"}


def test_the_page_s_builder_example_runs():
    names = {}
    exec(example("python"), names)
    assert {station.id for station in names["topology"].stations} == {"A", "H", "B", "C"}
