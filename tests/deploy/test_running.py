"""The whole deployment, each part by its manifest's command, behind real nginx and on Debian's Redis."""

import http.client
import json
import re
import secrets
import signal
import socket
import time
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
import redis
import requests

from interval_calc.clashes import KINDS
from tests.deploy import manifests
from tests.deploy.cluster import Cluster
from tests.deploy.programs import require
from tests.service_kit.processes import wait_for
from tests.support import EXAMPLES
from zhlavi import Client
from zhlavi.services import NAMES, load

KEY, OTHER_KEY, PASSWORD = (secrets.token_hex(24) for _ in range(3))
SECRETS = {"api_keys": f"planner:{KEY},other:{OTHER_KEY}", "redis_password": PASSWORD}
KUBERNETES, COMPOSE = manifests.kubernetes(manifests.documents(), **SECRETS), manifests.compose(**SECRETS)
KEYED = {"Authorization": f"Bearer {KEY}"}
CROSSING = {"line_speed_kmh": 100, "barriers": "none"}
WARNING_TIMES, UPLOAD = "/crossing-timing/v1/warning-times", "/interval-calc/v1/timetables"


@pytest.fixture(scope="module")
def site():
    """Kubernetes' pods. Compose's have the same commands, so only its gateway, which differs, is added."""
    require("nginx", "redis-server", "redis-cli")
    with Cluster() as cluster:
        pods = {name: cluster.start(name, container) for name, container in KUBERNETES.items()}
        for pod in pods.values():
            pod.wait_until_ready()
        pods["compose"] = cluster.start("compose", COMPOSE["gateway"])
        pods["compose"].wait_until_ready(KUBERNETES["gateway"].ready)
        yield SimpleNamespace(cluster=cluster, pods=pods, url=pods["gateway"].url(8080))


def call(url, method, path, headers=(), **options):
    return requests.request(method, url + path, headers=KEYED | dict(headers), timeout=60, **options)


@contextmanager
def sent(url, line, *headers):
    """A request's head exactly as written, which requests would tidy up."""
    address = urlsplit(url)
    with socket.create_connection((address.hostname, address.port), timeout=30) as connection:
        head = [f"{line} HTTP/1.1", "Host: zhlavi.example", f"Authorization: Bearer {KEY}", *headers]
        connection.sendall("\r\n".join([*head, "", ""]).encode())
        yield connection


def refusal(connection):
    answer = http.client.HTTPResponse(connection)
    answer.begin()
    problem = json.loads(answer.read())
    assert (answer.headers["Content-Type"], problem["status"]) == ("application/problem+json", answer.status)
    assert answer.headers["X-Request-Id"]
    return answer.status, problem["code"]


def logged(pod, request_id):
    return wait_for(lambda: [event for event in pod.events() if event.get("request_id") == request_id])


def redis_of(site):
    pod = site.pods["redis"]
    return redis.Redis(pod.address, site.cluster.ports["6379"], password=PASSWORD, retry=None)


def test_each_listens_on_its_own_loopback_address_alone(site):
    for name, pod in site.pods.items():
        assert pod.listening() == (set() if name == "worker" else {pod.address})


def test_every_probe_passes(site):
    for name, container in KUBERNETES.items():
        assert site.pods[name].passes(container.alive), name
        assert name == "gateway" or site.pods[name].passes(COMPOSE[name].ready), name


@pytest.mark.parametrize("gateway", ["gateway", "compose"])
def test_the_main_job_passes_through(site, gateway):
    send = partial(call, site.pods[gateway].url(8080))
    corridor, trains = ((EXAMPLES / f"uhrineves-strancice.{end}").read_bytes() for end in ("yaml", "csv"))
    topology = send("POST", "/interlocking-rules/v1/topologies", data=corridor)
    timetable = send("POST", UPLOAD, files={"file": ("trains.csv", trains)})
    assert (topology.status_code, timetable.status_code) == (201, 201)
    assert send("GET", topology.headers["Location"]).status_code == 200

    request = {"topology_id": topology.json()["id"], "timetable_id": timetable.json()["id"]}
    accepted = send("POST", "/interval-calc/v1/timetable-checks", {"Prefer": "respond-async"}, json=request)
    job = accepted.headers["Location"]
    assert (accepted.status_code, job) == (202, f"/interval-calc/v1/jobs/{accepted.json()['id']}")
    wait_for(lambda: send("GET", job).json()["status"] not in ("queued", "running"))
    (row,) = send("GET", f"{job}/results").json()["results"]
    assert {conflict["kind"] for conflict in row["result"]["conflicts"]} == set(KINDS)  # as it was made to
    assert send("GET", f"{job}/results?format=xlsx").content.startswith(b"PK")
    assert send("GET", job, {"Authorization": f"Bearer {OTHER_KEY}"}).status_code == 404
    for name in (gateway, "interval-calc", "worker"):
        assert logged(site.pods[name], accepted.headers["X-Request-Id"])


@pytest.mark.parametrize("name", NAMES)
def test_each_service_runs_alone_and_its_jobs_reach_the_worker(site, name):
    operation, client = load(name).operations[0], Client(site.url, KEY, retry_s=0)
    at_once = client.call(name, operation.name, operation.example_request())
    job = client.submit(name, operation.name, [operation.example_request()])
    assert job.wait(timeout_s=60)["status"] == "succeeded"
    assert list(job.results()) == [{"index": 0, "result": at_once}]
    answering = [
        o for o in NAMES if call(site.pods[name].url(8000), "GET", f"/{o}/readyz").status_code == 200
    ]
    assert answering == [name]
    assert call(site.url, "GET", f"/{name}/readyz").json() == {"status": "ok", "durable": True}
    assert requests.get(f"{site.url}/{name}/docs").status_code == 200


def test_a_caller_on_the_public_name_is_served_and_gets_urls_that_hold_there(site):
    public = {"Host": "zhlavi.example", "Origin": "https://zhlavi.example", "X-Forwarded-Proto": "https"}
    batch = {"operation": "warning-times", "items": [CROSSING] * 1001}
    job = call(site.url, "POST", "/crossing-timing/v1/jobs", public, json=batch).headers["Location"]
    wait_for(lambda: call(site.url, "GET", job, public).json()["status"] == "succeeded")
    first = call(site.url, "GET", f"{job}/results", public)
    assert first.headers["Content-Encoding"] == "gzip"
    assert first.json()["next"].startswith(f"{job}/results?")
    last = call(site.url, "GET", first.json()["next"], public).json()
    assert ([row["index"] for row in last["results"]], last["next"]) == ([1000], None)


def test_the_web_page_and_its_assets_are_at_the_root_and_need_no_key(site):
    page = requests.get(site.url)
    assert (page.status_code, page.headers["Content-Type"].partition(";")[0]) == (200, "text/html")
    assets = re.findall(r'(?:src|href)="(/?web/[^"]+)"', page.text)
    assert {requests.get(f"{site.url}/{asset.lstrip('/')}").status_code for asset in assets} == {200}


@pytest.mark.parametrize(("given", "kept"), [("night-run:7", True), ('a "b"', False), ("x" * 129, False)])
def test_the_gateway_and_the_service_log_the_id_that_the_caller_gets(site, given, kept):
    answer = call(site.url, "POST", WARNING_TIMES, {"X-Request-Id": given}, json=CROSSING)
    request_id = answer.headers["X-Request-Id"]
    assert (request_id == given) is kept
    assert logged(site.pods["gateway"], request_id)[0]["request"] == f"POST {WARNING_TIMES}"
    assert logged(site.pods["crossing-timing"], request_id)[0]["client"] == "planner"


def test_metrics_are_at_the_pod_and_not_at_the_gateway(site):
    assert "zhlavi_redis_up" in call(site.pods["etcs-ma"].url(8000), "GET", "/etcs-ma/metrics").text
    paths = [f"/{name}/metrics" for name in NAMES]
    for path in (*paths, "//etcs-ma/metrics", "/etcs-ma/%6detrics?a", "/etcs-ma%2Fmetrics"):
        with sent(site.url, f"GET {path}") as connection:
            assert refusal(connection) == (404, "not_found")


@pytest.mark.parametrize(
    ("line", "header", "expected"),
    [
        (f"POST {UPLOAD}", f"Content-Length: {128 * 2**20 + 1}", (413, "too_large")),
        (f"POST {UPLOAD}", "Content-Length: many", (400, "bad_request")),
        (f"POST {UPLOAD}", "Transfer-Encoding: zip", (501, "bad_request")),
        ("GET /%zz", "A: b", (400, "bad_request")),
        ("GET /" + "a" * 9000, "A: b", (414, "bad_request")),
        ("GET /" + "a" * 8170, "A: " + "b" * 8180, (404, "not_found")),
        ("GET /", "A: " + "b" * 9000, (400, "bad_request")),
        ("TRACE /", "A: b", (405, "method_not_allowed")),
        ("GET /.problem", "A: b", (404, "not_found")),
        ("GET /interval-calk/v1/jobs", "A: b", (404, "not_found")),
    ],
    ids=lambda value: str(value)[:32],
)
def test_every_refusal_is_a_problem_document(site, line, header, expected):
    with sent(site.url, line, header) as connection:
        assert refusal(connection) == expected


def test_a_body_of_the_largest_size_passes_both_nginx_and_the_service(site):
    body = json.dumps(CROSSING).encode().ljust(128 * 2**20)
    assert call(site.url, "POST", WARNING_TIMES, data=body).status_code == 200


def test_a_large_upload_with_a_wrong_key_is_told_so(site):
    """The service answers without reading the body, while nginx is still sending it."""
    for _ in range(5):
        answer = call(site.url, "POST", UPLOAD, {"Authorization": "Bearer wrong"}, data=b" " * 25_000_000)
        assert (answer.status_code, answer.json()["code"]) == (401, "unauthorized")


def test_large_bodies_take_turns_and_do_not_hold_up_small_ones(site):
    url = site.pods["compose"].url(8080)  # to which no other test sends a large body
    upload = partial(sent, url, f"POST {UPLOAD}", "Content-Length: 2000000", "Expect: 100-continue")
    with ExitStack() as uploads:
        for _ in range(32):
            assert uploads.enter_context(upload()).recv(100).startswith(b"HTTP/1.1 100")
        with upload() as one_more:
            assert refusal(one_more) == (429, "rate_limit")
        assert call(url, "POST", WARNING_TIMES, json=CROSSING).status_code == 200


def test_redis_wants_its_password_and_does_not_show_it(site):
    pod = site.pods["redis"]
    with pytest.raises(redis.AuthenticationError):
        redis.Redis(pod.address, site.cluster.ports["6379"], retry=None).ping()
    assert redis_of(site).config_get("appendfsync") == {"appendfsync": "always"}
    for pod in site.pods.values():
        text = pod.log.read_text() + " ".join(pod.command)
        assert not [secret for secret in (KEY, PASSWORD) if secret in text]


@pytest.mark.parametrize("password", ["", "short", "long enough, but with / and @"])
def test_redis_does_not_start_with_an_unfit_password(site, password):
    pod = site.cluster.start("unfit", replace(KUBERNETES["redis"], environment={"REDISCLI_AUTH": password}))
    assert pod.popen.wait(20) == 2
    assert "16 or more letters" in pod.log.read_text()


def test_a_full_redis_refuses_new_jobs_and_drops_none(site):
    client, server = Client(site.url, KEY, retry_s=0), redis_of(site)
    job = client.submit("crossing-timing", "warning-times", [CROSSING])
    rows, limit = list(job.results()), server.config_get("maxmemory")["maxmemory"]
    server.config_set("maxmemory", 1)
    try:
        refused = call(site.url, "POST", WARNING_TIMES, {"Prefer": "respond-async"}, json=CROSSING)
    finally:
        server.config_set("maxmemory", limit)
    assert (refused.status_code, refused.json()["code"]) == (503, "storage_unavailable")
    assert list(job.results()) == rows


def test_without_redis_pods_stay_in_service_and_afterwards_nothing_is_lost(site):
    client, server = Client(site.url, KEY), site.pods["redis"]
    job = client.submit("crossing-timing", "warning-times", [CROSSING] * 3)
    rows = list(job.results())
    server.kill()
    try:
        assert not server.passes(server.container.ready)
        for pod in (site.pods[name] for name in (*NAMES, "worker", "gateway")):
            assert (pod.passes(pod.container.ready), pod.passes(pod.container.alive)) == (True, True)
        assert call(site.url, "POST", WARNING_TIMES, json=CROSSING).status_code == 200
        for path in ("/crossing-timing/readyz", f"/crossing-timing/v1/jobs/{job.id}"):
            answer = call(site.url, "GET", path)
            assert (answer.status_code, answer.json()["code"]) == (503, "storage_unavailable")
    finally:
        server.start()
        server.wait_until_ready()
    assert (len(rows), list(job.results())) == (3, rows)
    later = client.submit("crossing-timing", "warning-times", [CROSSING])
    assert later.wait(timeout_s=60)["status"] == "succeeded"


def test_a_worker_that_stands_still_fails_its_probes(site):
    worker = site.pods["worker"]
    worker.popen.send_signal(signal.SIGSTOP)
    try:
        wait_for(lambda: worker.passes(["sh", "-c", f"grep -q 'State:.T' /proc/{worker.popen.pid}/status"]))
        assert worker.passes(["touch", "-d", f"@{int(time.time()) - 200}", "/tmp/alive"])
        assert (worker.passes(worker.container.ready), worker.passes(worker.container.alive)) == (
            False,
            False,
        )
    finally:
        worker.popen.send_signal(signal.SIGCONT)
    worker.wait_until_ready()


def stop_during_a_request(pod, line, body):
    """The answer to a request whose body is sent only once the pod's idle process has gone."""
    children = Path(f"/proc/{pod.popen.pid}/task/{pod.popen.pid}/children")
    with sent(pod.url(8000), line, f"Content-Length: {len(body)}", "Expect: 100-continue") as connection:
        assert connection.recv(100).startswith(b"HTTP/1.1 100")
        pod.popen.terminate()
        wait_for(lambda: len(children.read_text().split()) == 1)
        connection.sendall(body)
        return connection.recv(12)


def test_a_stopped_service_finishes_its_request_then_is_a_503_and_compose_finds_it_elsewhere(site):
    old, url = site.pods["crossing-timing"], site.pods["compose"].url(8080)
    send = partial(call, method="POST", path=WARNING_TIMES, json=CROSSING)
    assert send(url).status_code == 200
    answer = stop_during_a_request(old, f"POST {WARNING_TIMES}", json.dumps(CROSSING).encode())
    assert (answer, old.popen.wait(20)) == (b"HTTP/1.1 200", 0)
    for gateway in (site.url, url):
        answer = send(gateway)
        assert (answer.status_code, answer.json()["code"]) == (503, "try_again")
        assert answer.headers["Retry-After"] == "2"
        assert call(gateway, "GET", "/etcs-ma/readyz").status_code == 200

    new = site.cluster.start("made-anew", COMPOSE["crossing-timing"])
    old.start()
    site.cluster.addresses["crossing-timing"] = new.address
    wait_for(lambda: send(url).status_code == 200 and new.events("request"))
    old.wait_until_ready()
