"""Stored topologies and timetables."""

import io
import json
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import yaml

from rail_topology.samples import alfa_document
from service_kit.inputs import OPENER
from service_kit.loans import Cached, Loan

TIMETABLE = b"""train,type,location,track,arrival,departure
9101,Os,99000,,,8:00:00
9101,Os,99001,3,8:06:00,8:12:00
9101,Os,99002,,8:18:00,
"""


def test_the_id_depends_on_the_content_alone_and_holds_in_every_service(http):
    first = http.post("/toy/v1/topologies", data=json.dumps(alfa_document()))
    as_yaml = yaml.safe_dump(alfa_document(), sort_keys=True).encode()
    again = http.post("/other/v1/topologies", data={"anything": (io.BytesIO(as_yaml), "alfa.txt")})
    renamed = http.post("/toy/v1/topologies", json=alfa_document() | {"name": "Beta"})
    assert (first.status_code, again.status_code) == (201, 201)
    assert first.json["id"] == again.json["id"] != renamed.json["id"]
    assert len(http.get("/other/v1/topologies").json["topologies"]) == 2


def test_a_fetched_input_stores_under_the_same_id(http):
    for kind, data in (("topologies", json.dumps(alfa_document())), ("timetables", TIMETABLE)):
        stored = http.post(f"/toy/v1/{kind}", data=data)
        fetched = http.get(stored.headers["Location"])
        assert http.post(f"/toy/v1/{kind}", data=fetched.data).json["id"] == stored.json["id"]


def test_what_is_derived_from_a_stored_input_stays_warm_until_it_is_deleted(http):
    topology = http.post("/toy/v1/topologies", json=alfa_document() | {"name": "warm"})
    timetable = http.post("/toy/v1/timetables", data=TIMETABLE).json
    assert (timetable["trains"], timetable["calls"], timetable["warnings"]) == (1, 3, [])
    request = {"topology_id": topology.json["id"], "timetable_id": timetable["id"]}
    answers = [http.post(f"/{service}/v1/counts", json=request).json for service in ("toy", "other")]
    assert answers == [{"name": "warm", "trains": 1, "uses": uses} for uses in (1, 2)]
    assert http.delete(topology.headers["Location"]).status_code == 204
    gone = http.post("/toy/v1/counts", json=request)
    assert (gone.status_code, gone.json["errors"][0]["pointer"]) == (404, "/topology_id")


def test_a_topology_is_given_inline_or_by_id_but_not_both(http):
    stored = http.post("/toy/v1/topologies", json=alfa_document()).json["id"]

    def ask(**request):
        return http.post("/toy/v1/counts", json=request)

    assert "not both" in ask(topology=alfa_document(), topology_id=stored).json["detail"]
    assert "`topology` or `topology_id`" in ask().json["detail"]
    assert ask(topology=None, topology_id=stored).status_code == 200


def test_a_fault_in_an_inline_topology_has_its_whole_pointer(http):
    broken = alfa_document()
    broken["signals"][1]["track"] += "x"
    errors = http.post("/toy/v1/counts", json={"topology": broken}).json["errors"]
    assert errors[0]["pointer"] == "/topology/signals/1/track"


@pytest.mark.parametrize("kind", ["topologies", "timetables"])
@pytest.mark.parametrize(
    "data", [b"", b"\x89PNG\r\n\x1a\n\0\0", b"PK\x03\x04cut", b'{"a": ', b"<a>", b"words"]
)
def test_a_foreign_or_truncated_file_is_a_422_and_nothing_is_stored(http, kind, data):
    response = http.post(f"/toy/v1/{kind}", data=data)
    assert response.status_code == 422
    assert response.json["errors"]
    assert http.get(f"/toy/v1/{kind}").json == {kind: []}


def test_deleting_frees_the_clients_quota(http_with):
    http = http_with(max_stored_mb=0.005)
    answers = [http.post("/toy/v1/topologies", json=alfa_document() | {"name": f"{n}"}) for n in range(20)]
    assert (answers[0].status_code, answers[-1].json["code"]) == (201, "storage_full")
    for answer in answers[:2]:
        http.delete(answer.headers["Location"])
    assert http.post("/toy/v1/topologies", json=alfa_document() | {"name": "19"}).status_code == 201


def test_a_stored_input_is_lent_to_one_calculation_at_a_time_in_whatever_order_they_ask():
    shelf = {"topology": Cached([], 0), "timetable": Cached([], 0)}

    def calculate(turn):
        with Loan(lambda kind, _: shelf[kind]):
            kinds = sorted(shelf, reverse=turn % 2 == 0)
            used = [OPENER.get()(kind, "id") for kind in kinds]
            for step in ("start", "end"):
                time.sleep(0.001)
                for users in used:
                    users.append((turn, step))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(calculate, range(40), timeout=30))
    users = shelf["topology"].value
    assert [turn for turn, _ in users[::2]] == [turn for turn, _ in users[1::2]]
    assert len(users) == 80


def test_what_a_calculation_left_half_built_is_not_used_again(http_with):
    http = http_with(request_limit_s=0.3)
    request = {
        "topology_id": http.post("/toy/v1/topologies", json=alfa_document() | {"name": "cut"}).json["id"]
    }
    assert http.post("/toy/v1/counts", json=request | {"endless": True}).status_code == 413
    assert [http.post("/toy/v1/counts", json=request).json["uses"] for _ in range(2)] == [1, 2]
