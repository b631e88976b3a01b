"""Figures at the limits of their ranges give a result within the response schema, or a refusal."""

import random
from contextlib import suppress

import pytest

from crossing_timing.app import SERVICE
from crossing_timing.method import CrossingMethod
from rail_topology.errors import InputError
from rail_topology.model.crossings import CrossingDesign
from rail_topology.records import json_schema
from service_kit.offline import render
from tests.crossing_timing.support import ask, train
from tests.crossing_timing.test_approaches import loops
from tests.crossing_timing.test_timetables import line, run


def at_limits(chance, record):
    def limit(schema):
        return chance.choice(
            schema.get("enum") or [schema.get("minimum", False), schema.get("maximum", True)]
        )

    fields = {
        name: each
        for name, each in json_schema(record)["properties"].items()
        if name not in ("note", "inferred")
    }
    return {name: limit(schema) for name, schema in fields.items() if chance.random() < 0.2}


def requests(chance):
    figures = {
        "line_speed_kmh": chance.choice([1, 100, 500]),
        "barriers": chance.choice(["none", "half", "full"]),
    }
    figures |= at_limits(chance, CrossingDesign)
    method = {"method": at_limits(chance, CrossingMethod)}
    speeds = [chance.choice([1, 50, 500]) for _ in range(7)]
    station = {"topology": loops([chance.choice([20, 3000]) for _ in range(7)], speeds)}
    trains = [train(n, chance.choice([-5, 0, 60]), n, speeds[n], chance.choice([0, 10000])) for n in range(3)]
    day = {
        "topology": line(chance.choice([0, 1000, 1001, 7000])),
        "timetable": {"calls": run("1", "0:00", "0:01")},
    }
    yield "warning-times", figures | method | chance.choice([{}, station])
    yield "obstacle-detection", figures | method | chance.choice([{}, station])
    simulation = {"crossing": figures, "log": True, "compare": False, "logic": "timer"}
    yield "simulations", simulation | method | chance.choice([{"trains": trains}, day])
    yield "indicator-plans", method | station


@pytest.mark.parametrize("seed", range(25))
def test_limits_never_break_an_operation(seed):
    answered = 0
    for operation, request in requests(random.Random(seed)):
        with suppress(InputError):
            ask(operation, request)
            answered += bool(render(SERVICE, operation, request, "csv"))
    assert answered
