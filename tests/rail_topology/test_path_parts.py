"""A path gives the same routes and speeds wherever it is cut into parts."""

from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rail_topology.builder import Line
from rail_topology.formats.topologies import topology_from_document
from rail_topology.layout import Layout, path_length, with_origins
from rail_topology.path_parts import PathPart, limits_of, routes_of
from rail_topology.paths import between, steps_over


@st.composite
def cut_paths(draw):
    """Over two stations that lack some signals, cut anywhere: at signals and at nodes too."""
    line = Line(tracks=1, speed_kmh=100).section(2500).station("A", loops=2)
    document = line.section(4000, speed_kmh=80).station("B").section(2500).document()
    missing = draw(st.sets(st.integers(0, len(document["signals"]))))
    document["signals"] = [one for index, one in enumerate(document["signals"]) if index not in missing]
    layout = Layout.of(topology_from_document(document))
    ways = list(
        layout.leaving[draw(st.sampled_from([e.id for e in layout.ends.values() if e.kind == "line"]))]
    )
    while turns := layout.turns(ways[-1]):
        ways.append(turns[draw(st.integers(0, 1)) % len(turns)].way)
    steps = steps_over(layout, ways)
    telling = [
        origin + at_m
        for origin, step in with_origins(steps)
        for at_m in (step.to_m, *(at_m for at_m, _ in layout.signals_on(step.way)))
    ]
    places = st.sampled_from(telling) | st.integers(0, int(path_length(steps)))
    cuts = sorted(draw(st.lists(places, min_size=3, max_size=8, unique_by=round)))
    parts = [PathPart.of(between(steps, *ends)) for ends in pairwise(cuts)]
    return layout, PathPart.of(between(steps, cuts[0], cuts[-1])), parts


@settings(max_examples=150)
@given(cut_paths())
def test_the_parts_have_the_routes_and_speeds_of_the_whole(case):
    layout, whole, parts = case
    starts, routes = zip(*routes_of(layout, [whole]), strict=True)
    for _ in range(2):  # the second time from what the parts have kept
        found = routes_of(layout, parts)
        assert tuple(route for _, route in found) == routes
        assert [at_m for at_m, _ in found] == pytest.approx(starts, abs=1e-5)
    limits = limits_of(layout, parts, tilting=False)
    for low, high, kmh in layout.limits_along(whole.steps):
        assert [one.speed_kmh for one in limits if one.from_m < (low + high) / 2 <= one.to_m] == [kmh]
