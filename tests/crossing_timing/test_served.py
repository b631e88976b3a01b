"""Against a real `zhlavi serve`: gunicorn, Redis and a Celery worker."""

import json
import subprocess
import sys

import pytest
import requests
from pytest import approx

from tests.crossing_timing.support import MODEL, train
from tests.crossing_timing.test_log_audits import PLANTED, czech_csv, faults, workbook
from tests.support import EXAMPLES, outside_data
from tests.zhlavi.serving import Server
from zhlavi import Client


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with Server(
        tmp_path_factory.mktemp("serve"), "crossing-timing", "--workers", 1, "--concurrency", 1
    ) as server:
        yield server.url.rstrip("/")


def post(url, operation, **options):
    return requests.post(f"{url}/crossing-timing/v1/{operation}", timeout=60, **options)


@pytest.mark.parametrize(
    ("operation", "request_", "pointer"),
    [
        ("warning-times", MODEL | {"angle_deg": 0}, "/angle_deg"),
        ("warning-times", MODEL | {"line_speed_kmh": 0}, "/line_speed_kmh"),
        ("obstacle-detection", MODEL | {"final_speed_kmh": 101}, "/final_speed_kmh"),
        ("simulations", {"crossing": MODEL, "trains": [train(1, 0, speed_kmh=0)]}, "/trains/0/speed_kmh"),
        (
            "simulations",
            {"crossing": MODEL, "trains": [], "detection": {"final_speed_kmh": 101}},
            "/detection/final_speed_kmh",
        ),
    ],
)
def test_an_impossible_figure_gets_a_422_that_names_its_field(url, operation, request_, pointer):
    response = post(url, operation, json=request_)
    assert (response.status_code, [each["pointer"] for each in response.json()["errors"]]) == (422, [pointer])


@pytest.mark.parametrize("saved", [czech_csv, workbook])
def test_a_log_file_is_audited_as_a_body_as_a_form_and_from_the_command(url, saved, tmp_path):
    data = saved()
    assert faults(post(url, "log-audits?rising_s=7.6", data=data).json()) == PLANTED
    assert faults(post(url, "log-audits", files={"log": data}, data={"rising_s": "7.6"}).json()) == PLANTED
    (tmp_path / "log").write_bytes(data)
    command = [sys.executable, "-m", "zhlavi", "call", "crossing-timing", "log-audits", "-", "--file", "log"]
    done = subprocess.run(command, input=b'{"rising_s": 7.6}', cwd=tmp_path, capture_output=True, check=True)
    assert faults(json.loads(done.stdout)) == PLANTED


def test_a_real_day_on_the_corridor_is_compared_as_a_job(url):
    timetable, service = outside_data("czptt/line221.zip"), "crossing-timing"
    with Client(url) as client:
        common = {
            "topology_id": client.upload_topology(EXAMPLES / "uhrineves-strancice.yaml", service=service)[
                "id"
            ],
            "timetable_id": client.upload_timetable(timetable, service=service)["id"],
        }
        (row,) = client.submit(service, "simulations", [{"date": "2026-03-11"}], common=common).results()
    result = row["result"]
    # 216 paths start on that Wednesday, and as many pass within it.
    assert sum(0 <= each["at_s"] < 86400 for each in result["trains"]) == 216
    assert not any(each["too_short"] for each in result["trains"])
    assert (
        len({(each["logic"], each["transmission"], each["stopping"]) for each in result["comparison"]}) == 48
    )
    for each in result["comparison"]:
        assert len(each["closed_min_by_hour"]) == 24
        assert sum(each["closed_min_by_hour"]) / 24 == approx(each["closed_min_per_hour"], abs=1e-4)
        assert each["added_closed_s"] >= 0
        assert each["logic"] == "conventional" or each["short_open"] == each["no_pre_ringing"] == 0
    assert any(each["short_open"] + each["no_pre_ringing"] for each in result["comparison"])
