"""One running time in closed form, and by stepping a simulator."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.measuring import Figure, Options, Unavailable, in_turn, seconds_of
from rail_topology.running import KMH, Limit, fastest_run
from rail_topology.trains import TRAIN_TYPES

_TRAIN = TRAIN_TYPES["R"]
_LIMITS = [Limit(0.0, 3000.0, 120.0), Limit(3000.0, 5000.0, 50.0)]
_END_M = _LIMITS[-1].to_m
_numbers = count()


def closed_form_s() -> float:
    return fastest_run(_TRAIN, _END_M, _LIMITS, {_END_M: 0.0}).time_s


def _network() -> str:
    """One edge for each limit, with no internal links."""
    edges = "".join(
        f'<edge id="e{n}" from="n{n}" to="n{n + 1}"><lane id="e{n}_0" index="0" allow="rail" '
        f'speed="{kmh * KMH}" length="{high - low}" shape="{low},0 {high},0"/></edge>'
        for n, (low, high, kmh) in enumerate(_LIMITS)
    )
    nodes = (("dead_end", 0, ""), ("priority", _LIMITS[1].from_m, "e0_0"), ("dead_end", _END_M, "e1_0"))
    junctions = "".join(
        f'<junction id="n{n}" type="{kind}" x="{at_m}" y="0" incLanes="{lanes}" intLanes="">'
        + '<request index="0" response="0" foes="0"/>' * (kind == "priority")
        + "</junction>"
        for n, (kind, at_m, lanes) in enumerate(nodes)
    )
    link = '<connection from="e0" to="e1" fromLane="0" toLane="0" dir="s" state="M"/>'
    return f'<net version="1.20">{edges}{junctions}{link}</net>'


def _routes() -> str:
    return (
        f'<routes><vType id="train" vClass="rail" carFollowModel="Krauss" sigma="0" speedDev="0" '
        f'length="{_TRAIN.length_m}" accel="{_TRAIN.acceleration_ms2}" decel="{_TRAIN.deceleration_ms2}" '
        f'maxSpeed="{_TRAIN.max_speed_kmh * KMH}"/><route id="line" edges="e0 e1"/></routes>'
    )


@contextmanager
def _started(libsumo: Any, folder: Path, step_s: float) -> Iterator[None]:
    network, routes = folder / "line.net.xml", folder / "line.rou.xml"
    network.write_text(_network())
    routes.write_text(_routes())
    stepping = ["--step-length", str(step_s), "--step-method.ballistic", "--no-step-log", "--no-warnings"]
    libsumo.start(["sumo", "-n", str(network), "-r", str(routes), "--xml-validation", "never", *stepping])
    try:
        yield
    finally:
        libsumo.close()


def _simulated_s(libsumo: Any) -> float:
    """One train, from its start until it stands. Loading the network is not counted against SUMO."""
    name, vehicle = str(next(_numbers)), libsumo.vehicle
    vehicle.add(name, "line", "train", departPos="0", departSpeed="0")
    vehicle.setStop(name, "e1", _END_M - _LIMITS[-1].from_m, duration=1000)
    libsumo.simulationStep()
    left_s = libsumo.simulation.getTime()
    while not vehicle.isStopped(name):
        libsumo.simulationStep()
    vehicle.remove(name)
    return libsumo.simulation.getTime() - left_s


def sumo(options: Options) -> Iterator[Figure]:
    """one running time at constant rates, beside SUMO at steps of 1 s"""
    try:
        import libsumo
    except ImportError:
        raise Unavailable("install libsumo (pip install -e '.[sumo]')") from None
    with _started(libsumo, options.folder, 1.0):
        works = (
            lambda: seconds_of(closed_form_s, 10_000),
            lambda: seconds_of(lambda: _simulated_s(libsumo), 100),
        )
        ours, beside = map(median, in_turn(options.repeat, *works))
    with _started(libsumo, options.folder, 0.1):
        fine_s = _simulated_s(libsumo)
    said = f"{ours * 1e6:.3g} µs beside {beside * 1e6:,.0f} µs: {beside / ours:.0f}× faster"
    yield Figure(said, "at least 100×", beside / ours >= 100)
    said = f"{closed_form_s():.2f} s beside {fine_s:.1f} s at steps of 0.1 s"
    yield Figure(said, "within 0.5 s", abs(closed_form_s() - fine_s) <= 0.5)
