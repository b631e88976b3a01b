"""`zhlavi serve` with its real processes."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests
from click.testing import CliRunner

from rail_topology.samples import alfa_document
from service_kit import offline
from tests.service_kit.processes import Process, environment, free_port, wait_for
from tests.support import EXAMPLES, ROOT
from tests.zhlavi.serving import Server
from zhlavi import Client, services
from zhlavi.main import main

CROSSING = {"line_speed_kmh": 100, "barriers": "none"}


def refusal(*arguments, cwd, **settings):
    command = [sys.executable, "-m", *map(str, arguments)]
    done = subprocess.run(
        command, cwd=cwd, env=environment(**settings), capture_output=True, text=True, timeout=60
    )
    assert done.returncode == 2, done.stderr
    assert "Traceback" not in done.stderr
    return done.stderr


def test_a_batch_survives_the_death_of_the_worker_of_redis_and_of_the_whole_server(tmp_path):
    data_dir = tmp_path / ("dlouhá cesta #1? " * 8)  # too long and too odd for a socket's address
    speeds = [20 + index / 1000 for index in range(30_000)]
    arguments = ("crossing-timing", "--data-dir", data_dir, "--workers", 1, "--concurrency", 1)
    with Server(tmp_path, *arguments, port=free_port(), lease_s=1.5) as server, Client(server.url) as client:
        inputs = {
            "topologies": client.upload_topology(
                EXAMPLES / "uhrineves-strancice.yaml", service="crossing-timing"
            ),
            "timetables": client.upload_timetable(
                EXAMPLES / "uhrineves-strancice.csv", service="crossing-timing"
            ),
        }

        def stored():
            paths = [f"{server.url}/crossing-timing/v1/{kind}/{each['id']}" for kind, each in inputs.items()]
            return [requests.get(path).json() for path in paths]

        before = stored()
        items = [{"line_speed_kmh": speed} for speed in speeds]
        job = client.submit("crossing-timing", "warning-times", items, common={"barriers": "none"})

        def await_progress():
            start = job.status()["progress"]["done"]
            wait_for(lambda: job.status()["progress"]["done"] > start)
            assert job.status()["status"] == "running", "the batch is too short for this machine"

        for child in ("worker", "redis"):
            await_progress()
            server.kill_child(child)
            wait_for(lambda: child in [event["process"] for event in server.events("process died")])  # noqa: B023
        await_progress()
        server.popen.kill()  # The launcher alone: its children must not stay behind.
        server.popen.wait()
        server.start()
        rows = list(job.results())
        assert [row["index"] for row in rows] == list(range(len(speeds)))
        # The model crossing's approach time is 32.68 s.
        lengths = [row["result"]["approach_length_m"] for row in rows]
        assert lengths == pytest.approx([speed / 3.6 * 32.68 for speed in speeds], abs=0.001)
        assert job.status()["progress"] == {"done": len(speeds), "total": len(speeds)}
        assert stored() == before
        assert len(before[0]["tracks"]) == inputs["topologies"]["tracks"]

        server.popen.send_signal(signal.SIGTERM)
        assert server.popen.wait(40) == 0
        assert server.survivors() == []
        assert server.log.read_text().endswith("}\n")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("serve"), "--workers", 2, "--concurrency", 0) as server:
        yield server


@pytest.fixture(scope="module")
def worker(server):
    """A worker of its own, beside a server that runs none."""
    folder = server.log.parent
    command = [sys.executable, "-m", "zhlavi", "worker", "--concurrency", "1", "--alive-file", "alive"]
    worker = Process(command, folder / "worker.log", env=environment(), cwd=folder)
    try:
        wait_for((folder / "alive").exists)
        yield worker
    finally:
        worker.kill()


def test_the_main_job_gives_the_same_result_as_a_job_at_once_and_offline(server, worker):
    topology, timetable = (EXAMPLES / f"uhrineves-strancice.{suffix}" for suffix in ("yaml", "csv"))
    client = Client(server.url)
    request = {
        "topology_id": client.upload_topology(topology)["id"],
        "timetable_id": client.upload_timetable(timetable)["id"],
    }
    (row,) = client.submit("interval-calc", "timetable-checks", [request]).results()
    files = ["--topology", str(topology), "--timetable", str(timetable)]
    with_no_server = json.loads(
        CliRunner().invoke(main, ["call", "interval-calc", "timetable-checks", *files]).stdout
    )
    assert row["result"] == with_no_server == client.call("interval-calc", "timetable-checks", request)
    assert row["result"]["conflicts"]


def code_on(page, language, server):
    blocks = re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)
    return "\n".join(blocks).replace("http://127.0.0.1:8000", server.url)


def test_the_integration_page_runs(server, worker, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    CliRunner().invoke(main, ["examples", "."])
    exec(code_on("integration.md", "python", server), {})
    printed = capsys.readouterr().out
    assert len(re.findall(r"^2026-03-\d\d \d+ conflicts$", printed, re.M)) == 7
    assert "422 invalid_input /date" in printed


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed; .ci/run installs it")
def test_the_api_pages_commands_run(server, tmp_path):
    path = {"PATH": f"{os.path.dirname(sys.executable)}:{os.environ['PATH']}"}
    script = "zhlavi examples .\n" + code_on("api.md", "sh", server)
    done = subprocess.run(
        ["sh", "-ec", script], cwd=tmp_path, env=environment() | path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout[-500:] + done.stderr
    assert (tmp_path / "check.xlsx").exists()


def test_metrics_add_up_over_gunicorns_workers(server):
    def counted():
        text = requests.get(f"{server.url}/crossing-timing/metrics").text
        return sum(map(float, re.findall(r'requests_total\{.*warning-times.*status="200"\} (\S+)', text)))

    def ask(_):
        return requests.post(f"{server.url}/crossing-timing/v1/warning-times", json=CROSSING).status_code

    before = counted()
    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(ask, range(120))) == {200}
    assert {counted() - before for _ in range(6)} == {120}
    assert "warning-times" not in requests.get(f"{server.url}/etcs-ma/metrics").text


def test_a_chunked_body_is_read_whole(server):
    body = json.dumps({"topology": alfa_document()}).encode()
    response = requests.post(
        f"{server.url}/interlocking-rules/v1/route-tables", data=iter([body[:99], body[99:]])
    )
    assert response.json() == offline.call(
        services.load("interlocking-rules"), "route-tables", json.loads(body)
    )


def test_a_busy_port_or_data_folder_is_explained(server, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert f"port {port} is in use" in refusal("zhlavi", "serve", "--port", port, cwd=tmp_path)
    assert f"process {server.popen.pid}" in refusal("zhlavi", "serve", "--port", 0, cwd=server.log.parent)


def test_a_redis_that_cannot_read_its_files_is_explained_and_they_are_kept(tmp_path):
    damaged = tmp_path / ".zhlavi" / "appendonlydir" / "appendonly.aof.manifest"
    damaged.parent.mkdir(parents=True)
    damaged.write_text("damaged\n")
    assert "redis.log" in refusal("zhlavi", "serve", "--port", 0, cwd=tmp_path)
    assert damaged.read_text() == "damaged\n"


def test_with_no_keys_nothing_listens_beyond_loopback(tmp_path):
    assert "ZHLAVI_API_KEYS" in refusal("zhlavi", "serve", "--host", "0.0.0.0", "--port", 0, cwd=tmp_path)
    gunicorn = ("gunicorn", "-c", "python:service_kit.gunicorn_config", "-b", "0.0.0.0:0")
    assert "ZHLAVI_API_KEYS" in refusal(*gunicorn, 'zhlavi.wsgi:create_app("crossing-timing")', cwd=tmp_path)


def test_a_worker_with_no_redis_says_what_it_needs(tmp_path):
    assert "ZHLAVI_REDIS_URL" in refusal("zhlavi", "worker", cwd=tmp_path)


def test_ctrl_c_stops_every_process_and_the_log_is_json(server):
    os.killpg(server.popen.pid, signal.SIGINT)
    assert server.popen.wait(40) == 0
    assert server.survivors() == []
    after_greeting = server.log.read_text().partition(server.command_to_paste)[2]
    assert [json.loads(line) for line in after_greeting.splitlines() if line][-1]["message"] == "stopping"
