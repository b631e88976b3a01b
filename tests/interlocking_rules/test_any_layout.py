"""No layout that loads may break an operation or its response schema."""

from contextlib import suppress

import pytest
from hypothesis import given, settings

from interlocking_rules.app import SERVICE
from rail_topology.errors import InputError
from rail_topology.exclusions import route_table
from rail_topology.formats.topologies import topology_from_document
from rail_topology.layout import Layout
from service_kit import offline
from service_kit.app import create_app
from tests.interlocking_rules.calls import call
from tests.rail_topology.random_layouts import randoms, tangle


@pytest.mark.parametrize("operation", SERVICE.operations, ids=lambda operation: operation.name)
def test_each_example_runs_over_http_as_it_does_offline(operation):
    client, request = create_app([SERVICE]).test_client(), operation.example_request()
    answer = client.post(f"/interlocking-rules/v1/{operation.name}", json=request)
    assert answer.status_code == 200
    assert answer.json == offline.call(SERVICE, operation.name, request, verify=True)
    assert all(offline.render(SERVICE, operation.name, request, format) for format in operation.formats)


def furnished_tangle(random):
    document = tangle(random)
    document["stations"] = [{"id": name, "name": name} for name in "AB"]
    for item in (*document["tracks"], *document["switches"]):
        item["station"] = random.choice(["A", "A", "B", None])
    for track in document["tracks"]:
        track["kind"] = random.choice([track["kind"]] * 9 + ["trap"])
        track["speed_kmh"] = random.choice([80, track["speed_kmh"]])
    tracks = [track["id"] for track in document["tracks"]]
    document["shunting_areas"] = [{"id": "PSt", "switches": ["w0"], "tracks": random.sample(tracks, 2)}]
    return document, tracks


@settings(max_examples=25)
@given(randoms)
def test_every_operation_answers_on_a_tangled_layout(random):
    document, tracks = furnished_tangle(random)
    topology = topology_from_document(document)
    routes = (
        call("route-tables", topology, station="B")["routes"]
        + call("route-tables", topology, station="A")["routes"]
    )
    whole = route_table(Layout.of(topology)).exclusions
    ours = [one for one in whole if any(route.station == "B" for route in one.routes)]
    assert route_table(Layout.of(topology), "B").exclusions == ours
    call("audits", topology)
    with suppress(InputError):
        slow = [track | {"speed_kmh": 80} for track in document["tracks"]]
        call("d3-plans", document | {"tracks": slow}, simple_traffic=True)
    for route in random.sample(routes, min(3, len(routes))):
        held = [{"route": random.choice(routes)["id"], "destination_occupied_for_s": 30} for _ in range(2)]
        state = {"set_routes": held, "occupied": random.sample(tracks, 2), "shunting_permitted": ["PSt"]}
        answer = call("route-requests", topology, route=route["id"], state=state)
        assert (answer["decision"] == "allowed") == (not answer["reasons"])
        if route["kind"] == "train":
            assert (
                call("signal-aspects", topology, routes=[route["id"]])["signals"][0]["signal"]
                == route["start"]
            )
