"""`zhlavi.Client` against the real application, behind a connection that can fail."""

import threading

import pytest
import requests
from werkzeug.serving import make_server

from rail_topology.samples import alfa_document
from service_kit.app import create_app
from service_kit.settings import Settings
from tests.service_kit.processes import RedisServer, free_port, toy_worker
from tests.service_kit.toy import SERVICE
from zhlavi import ApiError, Client


class Unreliable:
    """Lets the application do its work, then loses the next few answers on their way back."""

    def __init__(self, app):
        self.app, self.mishaps = app, []

    def __call__(self, environ, start_response):
        if not self.mishaps:
            return self.app(environ, start_response)
        list(self.app(environ, lambda *_: None))
        if self.mishaps.pop() == "cut":
            start_response("202 Accepted", [("Content-Length", "1000"), ("Connection", "close")])
        else:
            start_response("502 Bad Gateway", [("Content-Type", "text/html")])
        return [b"<"]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("client")
    with RedisServer(folder) as redis:
        worker = toy_worker(folder / "worker.log", redis_url=redis.url)
        site = Unreliable(create_app([SERVICE], Settings(redis_url=redis.url, api_keys={"k": "anna"})))
        server = make_server("127.0.0.1", 0, site)
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        site.url, site.redis = f"http://127.0.0.1:{server.port}", redis.client
        yield site
        server.shutdown()
        worker.kill()


@pytest.fixture
def client(site):
    with Client(site.url, "k") as client:
        yield client


def test_upload_call_and_delete(client, site):
    stored = client.upload_topology(alfa_document() | {"name": "Žďár"}, service="toy")
    assert client.call("toy", "counts", {"topology_id": stored["id"]})["name"] == "Žďár"
    site.mishaps[:] = ["gateway"]
    client.delete_topology(stored["id"], service="toy")
    with pytest.raises(ApiError, match="404"):
        client.call("toy", "counts", {"topology_id": stored["id"]})
    with pytest.raises(ApiError, match="404"):
        client.delete_topology(stored["id"], service="misspelt")


def test_a_refusal_carries_its_faults(client, site):
    with pytest.raises(ApiError, match="422: /value: is required") as raised:
        client.call("toy", "sums", {})
    assert raised.value.errors == [{"pointer": "/value", "detail": "is required"}]
    assert raised.value.request_id
    with pytest.raises(ApiError, match="401"):
        Client(site.url, "wrong").call("toy", "sums", {"value": 1})


def test_a_job_reports_progress_and_yields_every_page(client):
    job = client.submit("toy", "sums", ({"value": index} for index in range(2100)))
    seen = []
    assert job.wait(progress=lambda *counts: seen.append(counts))["status"] == "succeeded"
    assert seen == sorted(set(seen))
    assert seen[-1] == (2100, 2100)
    assert [row["result"]["value"] for row in client.job("toy", job.id).results()] == list(range(0, 4200, 2))


def test_a_submission_whose_answer_was_lost_makes_one_job(client, site):
    def jobs():
        return len(site.redis.keys("zhlavi:1:job:*:items"))

    before = jobs()
    site.mishaps[:] = ["cut", "gateway"]
    (row,) = client.submit("toy", "sums", [{"value": 4}]).results()
    assert (row["result"]["value"], jobs() - before, site.mishaps) == (8, 1, [])


def test_work_too_large_for_a_call_runs_as_a_job(client):
    request = {"value": 4, "estimate_s": 1e6, "label": "a"}
    assert client.call("toy", "sums", request)["value"] == 8
    assert client.render("toy", "sums", request, "csv").endswith(b"a,8.0\r\n")


def test_a_cancelled_jobs_rows_are_not_passed_off_as_whole(client):
    job = client.submit("toy", "sums", [{"value": 1, "sleep_s": 1000}])
    with pytest.raises(TimeoutError):
        job.wait(timeout_s=0.05)
    assert job.cancel()["status"] == "cancelled"
    with pytest.raises(ApiError, match="0 of 1 items"):
        list(job.results())
    assert list(job.results(partial=True)) == []


def test_retries_end():
    with pytest.raises(requests.ConnectionError):
        Client(f"http://127.0.0.1:{free_port()}", retry_s=0.2).call("toy", "sums", {})
