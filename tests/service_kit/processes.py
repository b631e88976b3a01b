"""Real processes for tests. Each is started in its own process group and ended by its id."""

import json
import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

import pytest
import redis

from tests.support import ROOT
from zhlavi.launcher import embedded_redis
from zhlavi.launcher.resources import scratch_folder


def wait_for(condition, timeout_s=60):
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def environment(**settings):
    """This process's environment, with these ZHLAVI_ settings and no others."""
    clean = {name: value for name, value in os.environ.items() if not name.startswith("ZHLAVI_")}
    return clean | {f"ZHLAVI_{name.upper()}": str(value) for name, value in settings.items()}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        return taken.getsockname()[1]


class Process:
    def __init__(self, command, log, **options):
        self.command, self.log, self.options = [str(part) for part in command], log, options
        self.start()

    def start(self):
        with self.log.open("ab") as log:
            self.popen = subprocess.Popen(
                self.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                **self.options,
            )

    def kill(self):
        if self.popen.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.popen.pid, signal.SIGKILL)
            self.popen.wait()

    def events(self, message=None):
        lines = self.log.read_text(errors="replace").split("\n")[:-1]
        found = [json.loads(line) for line in lines if line.startswith("{")]
        return [event for event in found if message in (None, event["message"])]


class RedisServer(Process):
    """`embedded` is the shipped Valkey on a socket; `debian` is redis-server on loopback, with a password."""

    def __init__(self, folder, kind="embedded", options=()):
        self.scratch = None
        if kind == "embedded":
            self.scratch = scratch_folder()
            command, self.url = (
                embedded_redis.server(folder).command,
                embedded_redis.url(folder, self.scratch),
            )
        else:
            if not shutil.which("redis-server"):
                pytest.skip("Debian's redis-server is not installed; .ci/run installs it")
            port, password = free_port(), secrets.token_hex(8)
            command = ["redis-server", "--bind", "127.0.0.1", "--port", port, "--requirepass", password]
            command += ["--dir", folder, "--appendonly", "yes", "--appendfsync", "always", "--save", ""]
            self.url = f"redis://:{password}@127.0.0.1:{port}/3"
        self.client = redis.Redis.from_url(self.url, retry=None)
        super().__init__([*command, *options], folder / "redis.out")

    def start(self):
        super().start()
        wait_for(self._answers)

    def _answers(self):
        assert self.popen.poll() is None, self.log.read_text()
        with suppress(redis.RedisError):
            return self.client.ping()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        if self.scratch:
            shutil.rmtree(self.scratch)


def toy_worker(log, processes=1, **settings):
    command = [sys.executable, "-m", "tests.service_kit.toy", processes]
    return Process(command, log, env=environment(**settings), cwd=ROOT)
