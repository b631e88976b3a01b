"""Jobs on real Celery workers, on the embedded server and on Debian's redis-server."""

import signal
import time

import pytest

from rail_topology.samples import alfa_document
from service_kit.app import create_app
from service_kit.jobs.runner import MAX_DEATHS
from service_kit.settings import Settings
from tests.service_kit.processes import RedisServer, toy_worker, wait_for
from tests.service_kit.toy import SERVICE


class Site:
    def __init__(self, redis, folder, **settings):
        self.redis, self.folder = redis, folder
        self.http = create_app([SERVICE], Settings(redis_url=redis.url)).test_client()
        self.workers = []
        self.worker = self.add_worker(**settings)

    def add_worker(self, **settings):
        log = self.folder / f"worker{len(self.workers)}.log"
        settings = {"redis_url": self.redis.url, "lease_s": 1.5, "item_limit_s": 60} | settings
        self.workers.append(toy_worker(log, **settings))
        return self.workers[-1]

    def submit(self, items, operation="sums", headers=None, **common):
        body = {"operation": operation, "items": items, "common": common}
        response = self.http.post("/toy/v1/jobs", json=body, headers=headers)
        assert response.status_code == 202, response.text
        return response.headers["Location"]

    def status(self, job):
        return self.http.get(job).json

    def done(self, job):
        return self.status(job)["progress"]["done"]

    def rows(self, job):
        wait_for(lambda: "finished_at" in self.status(job))
        rows, page = [], f"{job}/results"
        while page:
            answer = self.http.get(page).json
            rows, page = rows + answer["results"], answer["next"]
        return rows

    def values(self, job):
        return [(row["index"], row["result"]["value"]) for row in self.rows(job)]


@pytest.fixture(scope="module", params=["embedded", "debian"])
def site(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("jobs")
    with RedisServer(folder, request.param) as redis:
        site = Site(redis, folder)
        yield site
        for worker in site.workers:
            worker.kill()


def numbers(count):
    return [{"value": index} for index in range(count)]


def doubled(count):
    return [(index, 2 * index) for index in range(count)]


def test_results_come_in_input_order_in_pages_of_a_thousand(site):
    job = site.submit(numbers(2500))
    assert site.values(job) == doubled(2500)
    assert len(site.http.get(f"{job}/results").json["results"]) == 1000
    assert site.status(job)["status"] == "succeeded"
    assert site.status(job)["progress"] == {"done": 2500, "total": 2500}


def test_a_bad_item_fails_alone(site):
    items = [{"value": 1}, {"valeu": 1}, {"value": 10**30}, {"value": 1, "accident": "raise"}, {"value": 3}]
    rows = site.rows(job := site.submit(items))
    assert [row.get("error", {}).get("status") for row in rows] == [None, 422, 422, 500, None]
    assert 'did you mean "value"' in str(rows[1]["error"]["errors"])
    assert "secret" not in str(rows[3])
    assert (site.status(job)["status"], site.status(job)["failed_items"]) == ("succeeded", 3)
    assert site.http.get(f"{job}/results/1").json == rows[1]["error"]


def test_common_is_merged_under_each_item_field_by_field(site):
    items = [{}, {"value": 2}, {"weights": {"offset": 1}}]
    assert site.values(site.submit(items, value=5, weights={"factor": 10})) == [(0, 50), (1, 20), (2, 51)]


def test_an_items_own_topology_replaces_the_common_one(site):
    stored = site.http.post("/toy/v1/topologies", json=alfa_document() | {"name": "stored"}).json["id"]
    items = [{}, {"topology": alfa_document() | {"name": "own"}}, {"topology_id": "0" * 32}]
    first, second, third = site.rows(site.submit(items, "counts", topology_id=stored))
    assert (first["result"]["name"], second["result"]["name"]) == ("stored", "own")
    assert third["error"]["status"] == 404


def test_prefer_respond_async_gives_a_job_whose_result_renders_like_the_operations(site):
    request = {"value": 4, "label": "=1+1"}
    response = site.http.post("/toy/v1/sums", json=request, headers={"Prefer": "wait=1, respond-async"})
    assert response.status_code == 202
    job = response.headers["Location"]
    assert site.values(job) == [(0, 8)]
    at_once = site.http.post("/toy/v1/sums?format=csv", json=request).data
    assert site.http.get(f"{job}/results", headers={"Accept": "text/csv"}).data == at_once
    assert site.http.get(f"{job}/results/0?format=csv").data == at_once


def test_a_job_whose_every_item_fails_has_failed(site):
    site.rows(job := site.submit([{"value": 1, "accident": "refuse"}]))
    assert site.status(job)["status"] == "failed"


def test_the_request_id_follows_a_job_to_its_worker(site):
    site.rows(job := site.submit(numbers(1), headers={"X-Request-Id": "night-42"}))
    (event,) = wait_for(
        lambda: [each for each in site.worker.events() if each.get("request_id") == "night-42"]
    )
    assert job.endswith(event["job_id"])


def test_a_small_job_overtakes_a_huge_one_and_cancelling_keeps_what_was_done(site):
    huge = site.submit(numbers(50_000), sleep_s=0.01)
    wait_for(lambda: site.done(huge))
    assert site.values(site.submit(numbers(3))) == doubled(3)
    assert site.http.get(f"{huge}/results").status_code == 409
    cancelled = site.http.delete(huge).json
    assert cancelled["status"] == "cancelled"
    site.rows(site.submit(numbers(1)))
    assert site.values(huge) == doubled(cancelled["progress"]["done"])


def test_cancelling_stops_a_running_item(site):
    endless = site.submit([{"value": 1, "sleep_s": 1000}])
    wait_for(lambda: site.status(endless)["status"] == "running")
    site.http.delete(endless)
    following = site.submit(numbers(1))
    wait_for(lambda: site.done(following), timeout_s=30)  # The only process is free again.


def test_an_item_that_keeps_killing_workers_fails_alone(site):
    items = numbers(60)
    items[40]["accident"] = "die"
    rows = site.rows(site.submit(items))
    assert rows.pop(40)["error"]["detail"] == f"{MAX_DEATHS} workers died while they ran this item"
    assert [(row["index"], row["result"]["value"]) for row in rows] == doubled(40) + doubled(60)[41:]


def test_each_result_arrives_once_though_the_worker_and_redis_are_killed(site):
    job = site.submit(numbers(300), sleep_s=0.005)
    wait_for(lambda: site.done(job) > 20)
    site.worker.kill()
    before = site.done(job)
    site.worker.start()
    wait_for(lambda: site.done(job) > before)
    site.redis.kill()
    refused = site.http.get(job)
    assert (refused.status_code, refused.headers["Retry-After"]) == (503, "2")
    site.redis.start()
    assert site.done(job) < 300
    assert site.values(job) == doubled(300)
    assert site.status(job)["progress"] == {"done": 300, "total": 300}


def test_a_lost_celery_message_loses_no_job(site):
    site.worker.kill()
    job = site.submit(numbers(5))
    assert site.redis.client.delete("zhlavi.toy") == 1
    site.worker.start()
    assert site.values(job) == doubled(5)


def test_two_workers_share_one_job(site):
    second = site.add_worker()
    job = site.submit(numbers(20_000), sleep_s=0.005)
    wait_for(lambda: len(second.events("chunk done")) > 1)
    site.http.delete(job)
    second.kill()
    rows = site.rows(job)
    assert len({row["result"]["pid"] for row in rows}) == 2
    assert all(row["result"]["value"] == 2 * row["index"] for row in rows)


def test_an_item_outlives_its_lease_while_its_worker_lives_and_is_handed_back_on_sigterm(site):
    def lost():
        return site.redis.client.hget("zhlavi:1:counts:toy", "chunks_lost")

    wait_for(lambda: not site.redis.client.exists("zhlavi:1:leases:toy"))
    lost_before = lost()
    job = site.submit([{"value": 1, "sleep_s": 1000}, {"value": 2}])
    wait_for(lambda: site.status(job)["status"] == "running")
    site.worker.popen.send_signal(signal.SIGTERM)
    asked = time.monotonic()
    assert site.worker.popen.wait(30) == 0
    assert time.monotonic() - asked > 1.5  # so the lease was renewed meanwhile
    assert not site.redis.client.exists("zhlavi:1:leases:toy")
    assert lost() == lost_before

    site.add_worker(item_limit_s=0.3)
    overdue, quick = site.rows(job)
    assert (overdue["error"]["code"], quick["result"]["value"]) == ("time_limit", 4)


def test_a_worker_that_has_stopped_hearing_redis_connects_afresh(tmp_path):
    with RedisServer(tmp_path) as redis:
        site = Site(redis, tmp_path, toy_deaf=1)
        try:
            for _ in range(2):
                assert site.values(site.submit(numbers(1))) == doubled(1)
        finally:
            site.worker.kill()
    assert "no message has arrived" in site.worker.log.read_text()
