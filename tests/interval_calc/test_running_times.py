from math import sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rail_topology.errors import InputError
from rail_topology.samples import alfa_document
from tests.interval_calc.helpers import ask
from tests.interval_calc.published import FREIGHT, reference

TOP_SPEEDS = {"Os": 100, "R": 120, "Pn": 70, "Nex": 100}


def stepped_time(train, length_m, limits, stops):
    """An independent integration, half a metre at a time."""
    step = 0.5
    places = np.arange(0, length_m + step / 2, step)
    top = np.full(len(places), train["max_speed_kmh"] / 3.6)
    for limit in limits:
        under = (places >= limit["from_m"]) & (places <= limit["to_m"] + train["length_m"])
        top[under] = np.minimum(top[under], limit["speed_kmh"] / 3.6)
    top[[0, *(int(stop["at_m"] / step) for stop in stops)]] = 0
    speeds = top.tolist()
    for i in range(1, len(speeds)):
        speeds[i] = min(speeds[i], sqrt(speeds[i - 1] ** 2 + 2 * train["acceleration_ms2"] * step))
    for i in range(len(speeds) - 2, -1, -1):
        speeds[i] = min(speeds[i], sqrt(speeds[i + 1] ** 2 + 2 * train["deceleration_ms2"] * step))
    moving = sum(2 * step / (speeds[i] + speeds[i + 1]) for i in range(len(speeds) - 1))
    return moving + sum(stop["dwell_s"] for stop in stops)


@st.composite
def runs(draw):
    length_m = 10 * draw(st.integers(1, 500))
    place = st.integers(0, length_m // 10).map(lambda tens: 10 * tens)
    rate = st.integers(15, 120).map(lambda hundredths: hundredths / 100)
    train = {
        "max_speed_kmh": draw(st.integers(40, 200)),
        "length_m": draw(st.integers(0, 700)),
        "acceleration_ms2": draw(rate),
        "deceleration_ms2": draw(rate),
    }
    spans = draw(st.lists(st.tuples(place, place, st.integers(10, 160)), max_size=6))
    limits = [{"from_m": min(a, b), "to_m": max(a, b) + 1, "speed_kmh": kmh} for a, b, kmh in spans]
    stops = [{"at_m": at_m, "dwell_s": draw(st.integers(0, 90))} for at_m in draw(st.sets(place, max_size=3))]
    return train, length_m, limits, stops


@given(runs())
def test_closed_form_agrees_with_a_step_by_step_integration(run):
    train, length_m, limits, stops = run
    result = ask("running-times", train=train, length_m=length_m, speed_limits=limits, stops=stops)
    assert result["time_s"] == pytest.approx(stepped_time(*run), abs=0.02)


@pytest.mark.parametrize(
    "row", reference("corridor-runs.csv"), ids=lambda row: f"{row['component']} {row['train']}"
)
def test_published_running_components_hold(row):
    start, end = float(row["front_from_km"]), float(row["front_to_km"])
    sign = 1000 if end > start else -1000
    limits = []
    for text in row["limits_km_kmh"].split():
        span, kmh = text.split(":")
        low, high = sorted((float(km) - start) * sign for km in span.split("-"))
        limits.append({"from_m": low, "to_m": high, "speed_kmh": float(kmh)})
    length_m = (end - start) * sign
    entry = min([TOP_SPEEDS[row["train"]], *(one["speed_kmh"] for one in limits if one["from_m"] <= 0)])
    result = ask(
        "running-times",
        train=FREIGHT.get(row["train"], row["train"]),
        length_m=length_m,
        speed_limits=limits,
        stops=[{"at_m": length_m}] * (row["ends"] == "stop"),
        start_speed_kmh=entry * (row["starts"] == "running"),
    )
    minutes = (result["time_s"] + 12 * (row["includes_sighting"] == "yes")) / 60
    assert minutes == pytest.approx(float(row["published_min"]), abs=0.03)


def test_a_train_accelerates_only_when_its_tail_has_left_a_limit():
    limits = [{"from_m": 0, "to_m": 100, "speed_kmh": 36}]
    profile = ask("running-times", train="R", length_m=2000, speed_limits=limits, start_speed_kmh=36)[
        "profile"
    ]
    assert [(point["at_m"], point["phase"]) for point in profile[:2]] == [
        (0, "cruising"),
        (313, "accelerating"),
    ]


def test_a_path_takes_the_signalled_speed_and_stops_at_the_platform():
    result = ask(
        "running-times",
        topology=alfa_document(),
        train="Os",
        path=["W", "T3"],
        stops=[{"station": "Alfa", "dwell_s": 30}],
        start_speed_kmh=100,
    )
    # 4021.3 m at 100 km/h, braking to 50 at L, 807.1 m at 50, braking to rest at km 5.6.
    standing = next(point for point in result["profile"] if point["phase"] == "standing")
    assert (standing["at_m"], standing["time_s"]) == (
        5600,
        pytest.approx(144.77 + 27.78 + 58.11 + 27.78, abs=0.02),
    )
    assert "L-L3" in result["routes"]


def test_gaps_in_a_path_are_filled_by_the_straight_track():
    result = ask("running-times", topology=alfa_document(), train="R", path=["E", "W"], start_speed_kmh=120)
    assert (result["tracks"], result["time_s"]) == (["E", "T1", "W"], pytest.approx(10900 / 120 * 3.6))


@pytest.mark.parametrize(
    ("request_", "pointer"),
    [
        ({"length_m": 0}, "/length_m"),
        ({"length_m": 100, "stops": [{"at_m": 101}]}, "/stops/0/at_m"),
        ({"length_m": 100, "stops": [{"at_m": 100}], "start_speed_kmh": 80}, "/start_speed_kmh"),
        (
            {"length_m": 100, "speed_limits": [{"from_m": 9, "to_m": 1, "speed_kmh": 9}]},
            "/speed_limits/0/to_m",
        ),
        ({"length_m": 100, "train": "Oss"}, "/train"),
        ({"topology": alfa_document(), "path": ["T1", "T3"]}, "/path/1"),
        ({"topology": alfa_document(), "path": ["W", "T9"]}, "/path/1"),
        ({"topology": alfa_document(), "path": ["W"], "stops": [{"station": "ALF"}]}, "/stops/0/station"),
    ],
)
def test_bad_input_names_its_field(request_, pointer):
    with pytest.raises(InputError) as raised:
        ask("running-times", **{"train": "Os"} | request_)
    assert [fault.pointer for fault in raised.value.faults] == [pointer]


@pytest.mark.parametrize(
    ("train", "line_kmh", "vco_kmh", "vco_m", "published_min"),
    [
        ("R", 120, 100, 450, 0.11),
        ("R", 120, 100, 712, 0.14),
        ("R", 105, 60, 494, 0.54),
        ("Nex", 105, 60, 494, 0.64),
        ("Pn", 105, 60, 494, 0.18),
    ],
)
def test_published_vco_losses_hold(train, line_kmh, vco_kmh, vco_m, published_min):
    result = ask(
        "running-times",
        train=FREIGHT.get(train, train),
        length_m=6000,
        speed_limits=[{"from_m": 0, "to_m": 6000, "speed_kmh": line_kmh}],
        vco_limits=[{"from_m": 2000, "to_m": 2000 + vco_m, "speed_kmh": vco_kmh}],
        start_speed_kmh=min(line_kmh, TOP_SPEEDS[train]),
    )
    assert result["vco_lost_min"] == pytest.approx(published_min, abs=0.02)
    assert result["assumptions"] == []


def test_a_vco_route_of_a_topology_costs_braking_crawling_and_accelerating():
    topology = alfa_document() | {
        "route_overrides": [{"route": "L-L1", "vco_speed_kmh": 60, "vco_length_m": 500}]
    }
    request = {"topology": topology, "train": "R", "path": ["W", "E"], "start_speed_kmh": 120}
    fast, slow = 120 / 3.6, 60 / 3.6
    by_hand = (fast - slow) ** 2 / (2 * fast) * (1 / 0.45 + 1 / 0.32) + 713 * (1 / slow - 1 / fast)
    assert ask("running-times", vco=["L-L1"], **request)["vco_lost_s"] == pytest.approx(by_hand, abs=0.01)


def test_a_vco_loss_that_the_end_of_the_run_cuts_short_says_so():
    limits = [{"from_m": 2000, "to_m": 2900, "speed_kmh": 60}]
    result = ask("running-times", train="R", length_m=3000, vco_limits=limits)
    assert "VCO costs more" in result["assumptions"][0]
