import pytest

from crossing_timing.app import SERVICE
from rail_topology.errors import InputError
from service_kit.offline import call

MODEL = {"line_speed_kmh": 100, "barriers": "none"}


def ask(operation, request=None, **fields):
    return call(SERVICE, operation, {**(request or {}), **fields}, verify=True)


def refusal(operation, request=None, **fields):
    """The first fault of a request that must fail."""
    with pytest.raises(InputError) as caught:
        ask(operation, request, **fields)
    return caught.value.faults[0]


def train(id, at_s, track=1, speed_kmh=100, length_m=200, **more):
    return {"id": id, "track": track, "speed_kmh": speed_kmh, "length_m": length_m, "at_s": at_s, **more}


def track(id, start, end, length_m, speed_kmh, **more):
    fields = {"id": id, "from": start, "to": end, "length_m": length_m, "speed_kmh": speed_kmh}
    return {"kind": "line", **fields, **more}


def topology(tracks, at, crossing=None, **lists):
    """With one crossing, X, at (track, metres)."""
    position = {"track": at[0], "at_m": at[1]}
    crossings = [{"id": "X", "positions": [position], "barriers": "none", **(crossing or {})}]
    return {"format": "zhlavi-topology/1", "tracks": tracks, "level_crossings": crossings, **lists}
