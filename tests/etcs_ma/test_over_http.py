import json
import re

import pytest

from etcs_ma.app import SERVICE
from service_kit.app import create_app
from tests.etcs_ma.calls import alfa
from tests.support import ROOT

DOCUMENTED = dict(re.findall(r"```json (\S+)\n(.*?)```", (ROOT / "docs/etcs.md").read_text("utf-8"), re.S))


@pytest.fixture(scope="module")
def post():
    client = create_app([SERVICE]).test_client()
    return lambda operation, request: client.post(f"/etcs-ma/v1/{operation}", json=request)


def test_documented_requests_give_what_the_page_says(post):
    requests = {name: json.loads(text) for name, text in DOCUMENTED.items()}
    requests["movement-authorities"]["topology"] = alfa()
    release, authority, message, braking = (
        post(each.name, requests[each.name]).json for each in SERVICE.operations
    )
    assert (release["release_speed_kmh"], release["eoa_shift_m"]) == (20, 10)
    assert (authority["eoa"]["distance_m"], authority["release_speed_kmh"]) == (1800, 10)
    assert message["fields"][0] == ["NID_MESSAGE", 3]
    assert braking["can_stop"]


def test_refusals_are_422s_that_point_at_the_cause(post):
    train = {"length_m": 200, "max_speed_kmh": 230, "brake_position": "passenger_P", "lambda_pct": 135}
    for operation, request, pointer, words in (
        ("message-decodings", {"hex": "0305400AA9"}, "/hex", "truncated"),
        ("braking-curves", {"train": train}, "/train/max_speed_kmh", "conversion model"),
    ):
        response = post(operation, request)
        (error,) = response.json["errors"]
        assert (response.status_code, error["pointer"]) == (422, pointer)
        assert words in error["detail"]
