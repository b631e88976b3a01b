"""Whatever the schemas accept gets an answer of finite numbers, or a refusal."""

import dataclasses
import json
from itertools import accumulate, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from etcs_ma.app import SERVICE
from rail_topology.builder import Line
from rail_topology.layout import Layout
from service_kit.offline import call
from tests.etcs_ma.calls import ask


def number(low, high):
    return st.sampled_from([low, high]) | st.floats(low, high)


def some(**fields):
    return st.fixed_dictionaries({}, optional=fields)


@st.composite
def braking_requests(draw):
    train = {"length_m": draw(number(1, 900)), "max_speed_kmh": draw(number(5, 200))}
    train |= {"brake_position": draw(st.sampled_from(["passenger_P", "freight_P", "freight_G"]))}
    train |= draw(some(traction_cut_off_s=number(0, 120), service_brake_interface=st.booleans()))
    if draw(st.booleans()):
        train["lambda_pct"] = draw(number(30, 250))
    else:
        rates = {"emergency_ms2": number(0.01, 5), "service_ms2": number(0.01, 5)}
        step = st.fixed_dictionaries(rates | {"kdry": number(0.01, 1), "kwet": number(0.01, 1)})
        steps = [
            draw(step) | {"from_kmh": kmh} for kmh in sorted({0, *draw(st.lists(number(0, 200), max_size=3))})
        ]
        times = {"emergency_build_up_s": draw(number(0, 120)), "service_build_up_s": draw(number(0, 120))}
        train["gamma"] = {"steps": steps, **times}
    places = accumulate(draw(st.lists(number(0.001, 2000), max_size=6)), initial=draw(number(-5000, 100)))
    slope = number(-200, 200) | number(-40, 40)
    gradients = [{"from_m": a, "to_m": b, "gradient_permille": draw(slope)} for a, b in pairwise(places)]
    stop = some(danger_point_m=number(0, 1e5) | number(0, 200), release_speed_kmh=number(0, 200))
    slow = st.fixed_dictionaries({"target_speed_kmh": number(0, train["max_speed_kmh"] - 0.001)})
    rest = some(
        acceleration_ms2=number(-5, 5),
        unknown_gradient_permille=slope,
        odometry=some(position_inaccuracy_m=number(0, 1e4), speed_inaccuracy_kmh=number(0, 50)),
    )
    return {"train": train, "gradients": gradients, **draw(stop | slow), **draw(rest)}


@given(braking_requests())
def test_braking_limits_are_finite_and_in_order(request):
    operation = SERVICE.operation("braking-curves")
    result = dataclasses.asdict(operation.run(operation.load(request)))
    json.dumps(result, allow_nan=False)
    for curve in result["curves"]:
        places = [place_m for place_m, _ in curve["points"]]
        assert all(far >= near - 0.002 for near, far in pairwise(places)), curve["name"]
    for row in result["rows"]:
        if row["i_m"] is not None:
            assert row["ebd_m"] <= row["ebi_m"] <= row["sbi_m"] <= row["w_m"] <= row["p_m"] <= row["i_m"]


LINE = Line(tracks=2).section(4000).station("A", loops=2, traps="east", sidings=1).section(3000).station("B")
TOPOLOGY = LINE.topology()
LAYOUT = Layout.of(TOPOLOGY)


@given(st.data())
def test_authority_over_any_chain_of_routes_adds_up(data):
    chain = [data.draw(st.sampled_from([route for route in LAYOUT.routes.all if route.kind == "train"]))]
    while chain[-1].end.id in LAYOUT.signals and data.draw(st.integers(0, 4)):
        chain.append(data.draw(st.sampled_from(LAYOUT.routes.starting_at(chain[-1].end))))
    start = chain[0].start
    train = {"track": start.track, "at_m": start.at_m, "direction": start.direction}
    result = ask(
        "movement-authorities", topology=TOPOLOGY, train=train, set_routes=[each.id for each in chain]
    )
    assert result["eoa"]["distance_m"] + result["eoa"]["shift_m"] == pytest.approx(
        sum(r.length_m for r in chain)
    )
    for profile in (result["speed_profile"], result["gradient_profile"]):
        assert [span["from_m"] for span in profile] == [0, *(span["to_m"] for span in profile[:-1])]
        assert profile[-1]["to_m"] == pytest.approx(result["danger_point"]["distance_m"])


@pytest.mark.parametrize("operation", SERVICE.operations, ids=lambda operation: operation.name)
def test_example_runs(operation):
    assert call(SERVICE, operation.name, operation.example_request(), verify=True)
