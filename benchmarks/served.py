"""The services as their callers meet them: over HTTP, and as jobs."""

import csv
import json
import re
import shutil
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from itertools import count, groupby, islice
from pathlib import Path
from random import Random
from statistics import median
from typing import Any

import requests

from benchmarks.files import country, inputs
from benchmarks.measuring import Figure, Options, Unavailable, at_most, in_turn, seconds_of
from benchmarks.servers import empty_route, zhlavi_serve
from service_kit.documents import dumps
from zhlavi import Client, Job, services
from zhlavi.export import EXAMPLES

Document = dict[str, Any]

_PATHS_PER_CHECK = 30
_LOAD_S = 5
_LIGHT_ITEMS, _HEAVY_ITEMS = 100_000, 60


def _stored(client: Client, topology: Path, timetable: Path) -> Document:
    return {
        "topology_id": client.upload_topology(topology)["id"],
        "timetable_id": client.upload_timetable(timetable)["id"],
    }


def _wanted_paths(timetable: Path) -> Iterator[Document]:
    """Each over the way of another train, as a railcar that stops at every other call, within two hours."""
    with timetable.open(newline="") as file:
        trains = [[row["location"] for row in rows] for _, rows in groupby(csv.DictReader(file), _number)]
    random = Random(1)
    while True:
        way, hour = random.choice(trains), random.randrange(4, 22)
        calls = [{"location": name, **({"dwell_s": 30} if n % 2 else {})} for n, name in enumerate(way)]
        yield {"train": "railcar", "calls": calls, "earliest": f"{hour}:00", "latest": f"{hour + 2}:00"}


def _number(row: dict[str, str]) -> str:
    return row["train"]


def paths(options: Options) -> Iterator[Figure]:
    """path-requests against the stored country, warm, beside its timetable-checks after an edit"""
    topology, timetable = inputs(country(options))
    wanted = _wanted_paths(timetable)
    edits = ({"train": str(train), "shift_s": 60} for train in count(1000))
    with zhlavi_serve("interval-calc", workers=1, concurrency=1) as address, Client(address) as client:
        stored = _stored(client, topology, timetable)

        def call(operation: str, request: Document) -> float:
            return seconds_of(lambda: client.call("interval-calc", operation, stored | request))

        first_s = call("path-requests", next(wanted))
        asked, checked = in_turn(
            options.repeat,
            lambda: [call("path-requests", request) for request in islice(wanted, _PATHS_PER_CHECK)],
            lambda: [call("timetable-checks", {"adjustments": [next(edits)]})],
        )
    each = sorted(seconds for some in asked for seconds in some)
    check_s = median(seconds for (seconds,) in checked)
    share = 100 * median(each) / check_s
    yield Figure(
        f"{median(each) * 1000:.3g} ms beside {check_s:.3g} s: {share:.2g} %", "at most 2 %", share <= 2
    )
    yield Figure(
        f"the slowest of {len(each)} took {each[-1] * 1000:.0f} ms; the first, cold, {first_s:.3g} s"
    )


def edits(options: Options) -> Iterator[Figure]:
    """timetable-checks of the country over HTTP after each edit is uploaded, beside the first"""
    topology, timetable = inputs(country(options))
    wanted, edited = _wanted_paths(timetable), options.folder / "edited.csv"
    rows, peaks_mb, rounds = timetable.read_text().splitlines(), list[float](), []
    with (
        zhlavi_serve("interval-calc", workers=1, concurrency=0, peaks_mb=peaks_mb) as address,
        Client(address) as client,
    ):
        stored = {"topology_id": client.upload_topology(topology)["id"]}
        for train in range(1, 2 + 2 * options.repeat):
            edited.write_text("\n".join(row for row in rows if not row.startswith(f"{train},")))
            started = time.perf_counter()
            stored["timetable_id"] = client.upload_timetable(edited)["id"]
            client.call("interval-calc", "timetable-checks", stored)
            rounds.append(time.perf_counter() - started)
            client.call("interval-calc", "path-requests", stored | next(wanted))
    first_s, later_s = rounds[0], median(rounds[1:])
    yield Figure(f"{later_s:.3g} s beside {first_s:.3g} s: {later_s / first_s:.2g}×")
    yield Figure(
        f"{peaks_mb[0]:,.0f} MB at the server's peak, with a path request after each of {len(rounds)} checks"
    )


def _crossings(items: int) -> list[Document]:
    random = Random(1)
    return [
        {"line_speed_kmh": random.randint(30, 160), "barriers": random.choice(("none", "half", "full"))}
        for _ in range(items)
    ]


def _load(url: str, script: Path) -> tuple[float, int]:
    """Requests a second, and errors."""
    command = ["wrk", "--threads", "1", "--connections", "16", "--duration", f"{_LOAD_S}s", "--script"]
    said = subprocess.run(
        [*command, str(script), url], capture_output=True, text=True, check=True, timeout=10 * _LOAD_S
    ).stdout
    errors = re.findall(r"(?:responses:|connect|read|write|timeout) (\d+)", said)
    return float(re.findall(r"Requests/sec: +([\d.]+)", said)[0]), sum(map(int, errors))


def http(options: Options) -> Iterator[Figure]:
    """warning-times over HTTP under wrk, beside an empty Flask route under the same gunicorn"""
    if not shutil.which("wrk"):
        raise Unavailable("install wrk (apt-get install wrk)")
    body, script = {"line_speed_kmh": 100, "barriers": "half"}, options.folder / "post.lua"
    script.write_text(
        f"wrk.method = 'POST'\nwrk.body = '{json.dumps(body)}'\n"
        "wrk.headers['Content-Type'] = 'application/json'\n"
    )
    with (
        zhlavi_serve("crossing-timing", workers=2, concurrency=0) as address,
        empty_route(workers=2) as empty,
    ):
        urls = f"{address}/crossing-timing/v1/warning-times", empty
        for url in urls:
            requests.post(url, json=body, timeout=60).raise_for_status()
        runs = in_turn(options.repeat, *(partial(_load, url, script) for url in urls))
    ours, beside = (median(rate for rate, _ in each) for each in runs)
    errors, share = sum(failed for each in runs for _, failed in each), 100 * ours / beside
    yield Figure(f"{ours:,.0f} beside {beside:,.0f} a second: {share:.0f} %", "at least 40 %", share >= 40)
    yield Figure(f"{errors} errors", "none", not errors)


class _Batch:
    """A job, timed from before its items are sent until it has finished."""

    def __init__(self, client: Client, service: str, operation: str, items: list[Document], **common: Any):
        self._submit = partial(client.submit, service, operation, items, common=common)
        self._job: Job

    def seconds(self) -> float:
        return seconds_of(self._run)

    def _run(self) -> None:
        self._job = self._submit()
        while self._job.status()["status"] in ("queued", "running"):
            time.sleep(0.05)  # `Job.wait` may look only once a second

    def failures(self) -> int:
        return sum("error" in row for row in self._job.results())


def batch(options: Options) -> Iterator[Figure]:
    """100,000 warning-times items on one worker process, beside a plain loop"""
    items, operation = _crossings(_LIGHT_ITEMS), services.load("crossing-timing").operation("warning-times")

    def loop() -> None:
        for item in items:
            dumps(operation.run(operation.load(item)))

    with zhlavi_serve("crossing-timing", workers=1, concurrency=1) as address, Client(address) as client:
        job = _Batch(client, "crossing-timing", "warning-times", items)
        ours, beside = map(median, in_turn(options.repeat, job.seconds, partial(seconds_of, loop)))
        started, failures = time.perf_counter(), job.failures()
        yield at_most(ours, beside, 2)
        yield Figure(f"{failures} failed", "none", not failures)
        yield Figure(f"reading all results took {time.perf_counter() - started:.2g} s more")


def workers(options: Options) -> Iterator[Figure]:
    """checks of the corridor's day on two worker processes, beside one"""
    files = [EXAMPLES / f"uhrineves-strancice.{suffix}" for suffix in ("yaml", "csv")]
    items = [{"method": {"sighting_s": 6 + n / 10}} for n in range(_HEAVY_ITEMS)]
    with ExitStack() as stack:
        jobs = []
        for concurrency in (2, 1):
            address = stack.enter_context(zhlavi_serve("interval-calc", workers=1, concurrency=concurrency))
            client = stack.enter_context(Client(address))
            jobs.append(_Batch(client, "interval-calc", "timetable-checks", items, **_stored(client, *files)))
        two, one = map(median, in_turn(options.repeat, *(job.seconds for job in jobs)))
        failures = sum(job.failures() for job in jobs)
    said = f"{len(items)} items in {two:.3g} s beside {one:.3g} s: {one / two:.3g}× faster"
    yield Figure(said, "at least 1.6×", one / two >= 1.6)
    yield Figure(f"{failures} failed", "none", not failures)
