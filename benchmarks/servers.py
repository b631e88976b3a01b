"""Real servers on loopback, for as long as a row needs them."""

import os
import re
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from benchmarks.measuring import PYTHON, ROOT, ZHLAVI, peak_mb_at_end

_PATIENCE_S = 60


@contextmanager
def _running(*command: object, peaks_mb: list[float] | None = None, **options: Any) -> Iterator[Path]:
    """Gives the file of its output. The user's own Redis, keys and limits are kept out of it."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("ZHLAVI_")}
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("wb") as log:
        words = list(map(str, command))
        child = subprocess.Popen(words, stdout=log, stderr=log, cwd=folder, env=environment, **options)
        try:
            yield Path(log.name)
        finally:
            child.terminate()
            if peaks_mb is not None:
                peaks_mb.append(peak_mb_at_end(child))
            child.wait(2 * _PATIENCE_S)


@contextmanager
def zhlavi_serve(
    service: str, *, workers: int, concurrency: int, peaks_mb: list[float] | None = None
) -> Iterator[str]:
    """Gives its address. Once it has ended, the peak of its largest process is added to `peaks_mb`."""
    processes = ("--workers", workers, "--concurrency", concurrency)
    with _running(
        *ZHLAVI, "serve", service, "--host", "127.0.0.1", "--port", 0, *processes, peaks_mb=peaks_mb
    ) as log:
        give_up = time.monotonic() + _PATIENCE_S
        while not (found := re.search(r"serving at (http://127\.0\.0\.1:\d+)", log.read_text())):
            if time.monotonic() > give_up:
                raise TimeoutError(f"zhlavi serve did not start:\n{log.read_text()}")
            time.sleep(0.1)
        yield found[1]


@contextmanager
def empty_route(*, workers: int) -> Iterator[str]:
    """Under gunicorn, set up as `zhlavi serve` sets it up. Connections wait until it has started."""
    with (
        socket.create_server(("127.0.0.1", 0)) as listener,
        _running(
            *(*PYTHON, "-m", "gunicorn", "--config", "python:service_kit.gunicorn_config"),
            *("--bind", f"fd://{listener.fileno()}", "--workers", workers, "--pythonpath", ROOT),
            "benchmarks.baselines:empty_app()",
            pass_fds=[listener.fileno()],
        ),
    ):
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/"
