"""Single-track lines for tests."""

from functools import cache

from rail_topology.builder import Line
from rail_topology.formats.topologies import read_topology
from tests.support import EXAMPLES


@cache
def example(name):
    return read_topology((EXAMPLES / f"{name}.yaml").read_bytes())[0]


def single_track(block="telephone", **middle):
    """West, A, 5 km with the halt H, B, 5 km, C, east; at 60 km/h. `middle` goes to B."""
    line = Line(speed_kmh=60, block=block, west=["west"], east=["east"]).section(3000)
    size = {"length_m": 400, "entry_m": 200, "platform_m": 100, "loop_speed_kmh": 40}
    line.station("A", **size).section(5000, id="AB").halt("H", 1800, platform_m=100)
    line.station("B", **size, **middle).section(5000, id="BC").station("C", **size)
    return line.section(3000).document()
