"""The rules of the job record, step by step, with the test in the workers' place."""

import random
import time
from dataclasses import replace

import pytest

from service_kit.backend import Backend
from service_kit.jobs import ledger as ledger_module
from service_kit.jobs.ledger import Submission
from service_kit.problems import Problem
from service_kit.settings import Settings
from tests.service_kit.processes import RedisServer, wait_for


def submission(count, client="a", **more):
    items = [{"value": index} for index in range(count)]
    return Submission(
        client=client, service="toy", operation="sums", items=items, common={}, request_id="r", **more
    )


def finish(ledger, chunk, size=1):
    return ledger.commit(chunk, [b"%d" % index for index in range(chunk.start, chunk.stop)], 0, size)


def test_a_worker_that_lost_its_lease_cannot_write(settings_with):
    ledger = Backend(settings_with(lease_s=0.01)).ledger
    job = ledger.submit(submission(1))
    slow = ledger.claim("toy", "slow")
    wait_for(lambda: ledger.sweep("toy"))
    quick = ledger.claim("toy", "quick")
    assert (quick.start, quick.deaths) == (0, 1)
    assert not ledger.renew(slow)
    assert not ledger.commit(slow, [b"late"], 0, 1)
    assert finish(ledger, quick)
    assert not finish(ledger, quick)
    assert ledger.page(ledger.find("a", "toy", job.id), 0, 10) == ([b"0"], None)


@pytest.mark.parametrize("seed", range(5))
def test_any_order_of_deaths_and_partial_commits_gives_each_row_once(settings_with, seed):
    chance, ledger = random.Random(seed), Backend(settings_with()).ledger
    job = ledger.submit(submission(120))
    held = []
    for turn in range(5000):
        if chunk := chance.random() < 0.55 and ledger.claim("toy", f"t{turn}"):
            held.append(chunk)
        elif held:
            chunk = held.pop(chance.randrange(len(held)))
            if chance.random() < 0.2:
                ledger.take_back(chunk.token)
            finish(
                ledger, replace(chunk, stop=chance.randint(chunk.start, chunk.stop)), chance.randint(1, 30)
            )
        elif not ledger.has_work("toy"):
            break
    job = ledger.find("a", "toy", job.id)
    assert (job.record["status"], job.record["done"]) == ("succeeded", "120")
    assert ledger.page(job, 0, 1000)[0] == [b"%d" % index for index in range(120)]
    assert [ledger.row(job.id, index) for index in (0, 57, 119, 120)] == [b"0", b"57", b"119", None]
    assert ledger.page(job, 50, 25) == ([b"%d" % index for index in range(50, 75)], 75)
    counts = ledger.counts("toy")
    assert (counts["items_waiting"], counts["jobs_open"], counts["items_succeeded"]) == (0, 0, 120)


def test_a_client_with_many_jobs_takes_no_more_turns_than_a_client_with_one(settings_with):
    ledger = Backend(settings_with()).ledger
    for _ in range(20):
        ledger.submit(submission(5, "greedy"))
    ledger.submit(submission(3, "modest"))
    assert [ledger.claim("toy", f"t{turn}").client for turn in range(6)] == ["greedy", "modest"] * 3


def test_an_unfinished_job_never_expires_and_a_finished_one_leaves_nothing(settings_with, redis_server):
    ledger = Backend(settings_with(retention_s=0.05)).ledger
    job = ledger.submit(submission(1, idempotency_key="k"))
    time.sleep(0.1)
    assert {redis_server.client.ttl(key) for key in redis_server.client.scan_iter()} == {-1}
    finish(ledger, ledger.claim("toy", "t"))
    counters = {b"zhlavi:1:counts:toy", b"zhlavi:1:open:a"}
    wait_for(lambda: set(redis_server.client.keys()) == counters, timeout_s=5)
    assert ledger.submit(submission(1, idempotency_key="k")).id != job.id


def test_a_job_whose_results_outgrow_the_limit_fails_and_says_so(settings_with):
    ledger = Backend(settings_with(max_results_mb=0.001)).ledger
    job = ledger.submit(submission(2))
    ledger.commit(ledger.claim("toy", "t"), [random.Random(0).randbytes(2000).hex().encode()], 0, 1)
    document = ledger.find("a", "toy", job.id).document()
    assert (document["status"], document["error"]["code"]) == ("failed", "too_large")
    assert ledger.claim("toy", "t") is None


def test_a_page_of_heavy_results_ends_early(settings_with, monkeypatch):
    monkeypatch.setattr(ledger_module, "PAGE_BYTES", 3)
    ledger = Backend(settings_with()).ledger
    job = ledger.submit(submission(5))
    while chunk := ledger.claim("toy", "t"):
        finish(ledger, chunk)
    job = ledger.find("a", "toy", job.id)
    assert [ledger.page(job, offset, 1000) for offset in (0, 3)] == [
        ([b"0", b"1", b"2"], 3),
        ([b"3", b"4"], None),
    ]


def test_unfinished_jobs_are_limited_for_each_client(settings_with):
    ledger = Backend(settings_with(max_open_jobs=1)).ledger
    first = ledger.submit(submission(1))
    with pytest.raises(Problem, match="1 unfinished"):
        ledger.submit(submission(1))
    ledger.submit(submission(1, "b"))
    ledger.cancel(first)
    ledger.submit(submission(1))


def test_an_accepted_job_is_in_the_append_only_file_even_under_everysec(tmp_path):
    with RedisServer(tmp_path, options=["--appendfsync", "everysec"]) as redis:
        ledger = Backend(Settings(redis_url=redis.url)).ledger
        job = ledger.submit(submission(3))
        assert redis.client.info("commandstats")["cmdstat_waitaof"]["failed_calls"] == 0
        redis.kill()
        redis.start()
        assert ledger.find("a", "toy", job.id).total == 3
        assert ledger.items(job.id, 2, 3) == [{"value": 2}]


def test_a_cancelled_jobs_pages_step_over_its_gaps(settings_with):
    ledger = Backend(settings_with()).ledger
    job = ledger.submit(submission(6))
    chunks = [ledger.claim("toy", f"t{index}") for index in range(5)]
    for index in (1, 4):
        finish(ledger, chunks[index])
    job = ledger.cancel(job)
    assert not finish(ledger, chunks[0])
    assert [ledger.page(job, offset, 1) for offset in (0, 4)] == [([b"1"], 4), ([b"4"], None)]
    assert ledger.row(job.id, 2) is None
