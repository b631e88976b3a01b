"""A server meets a new timetable after every edit, and the cycle collector seldom walks a large heap."""

import gc

import pytest

from interval_calc.app import SERVICE
from rail_topology.collector import collector_paused
from rail_topology.occupation import Occupation


def occupations():
    return sum(isinstance(one, Occupation) for one in gc.get_objects())


@pytest.mark.parametrize("name", ["timetable-checks", "path-requests", "capacity"])
def test_the_arrays_kept_with_a_timetable_are_freed_with_it(name):
    operation = SERVICE.operation(name)
    gc.collect()
    with collector_paused():
        before = occupations()
        request = operation.load(operation.example())
        result = operation.run(request)
        if "svg" in operation.formats:
            operation.render("svg", request, result)
        assert occupations() > before
        del request, result
        assert occupations() == before
