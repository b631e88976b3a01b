"""Requests to etcs-ma, each held to its response schema."""

import json

import pytest

from etcs_ma.app import SERVICE
from rail_topology.errors import InputError
from rail_topology.samples import alfa_document
from service_kit.offline import call
from tests.support import DATA

REFERENCE = json.loads((DATA / "etcs.json").read_text("utf-8"))


def ask(operation, **request):
    return call(SERVICE, operation, request, verify=True)


def refusal(operation, **request):
    with pytest.raises(InputError) as caught:
        ask(operation, **request)
    return str(caught.value)


def alfa(*, moved=None, **more):
    """Alfa with signals moved to other kilometres, and with more items in its lists."""
    document = alfa_document()
    for name, km in (moved or {}).items():
        item(document, "signals", name)["km"] = km
    for name, items in more.items():
        document[name] = [*document.get(name, []), *items]
    return document


def item(document, kind, name):
    return next(each for each in document[kind] if each["id"] == name)


def track(name, start, end, length_m, speed_kmh=100, kind="running"):
    return {"id": name, "from": start, "to": end, "length_m": length_m, "speed_kmh": speed_kmh, "kind": kind}


def signal(name, on, at_m, kind, direction="forward"):
    return {"id": name, "track": on, "at_m": at_m, "direction": direction, "kind": kind}


def topology(tracks, signals, **more):
    return {"format": "zhlavi-topology/1", "tracks": tracks, "signals": signals, **more}
