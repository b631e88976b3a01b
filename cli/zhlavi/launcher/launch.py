"""Starts Redis, gunicorn and a worker in order, keeps them running, and stops them in order."""

import http.client
import os
import signal
import socket
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from redis import RedisError

from service_kit import logs
from service_kit.database import Database
from service_kit.settings import Settings
from zhlavi.launcher import embedded_redis, resources
from zhlavi.launcher.supervisor import Child, Supervisor

_STOP_PATIENCE_S = 30
#: `-P` keeps the current folder off the import path, where a user's `csv.py` would break the children.
_PYTHON = (sys.executable, "-P", "-m")


@dataclass(frozen=True, kw_only=True)
class Plan:
    services: Sequence[str]
    host: str
    port: int
    data_dir: Path
    web_processes: int
    job_processes: int
    settings: Settings


class _Stop(Exception):
    """The user asked to stop."""


class Launcher:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._stop_requests = 0

    def run(self, announce: Callable[[str], None]) -> None:
        """Runs until Ctrl-C or SIGTERM. `announce` gets the address once the services answer."""
        plan = self._plan
        for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if stop != signal.SIGHUP or signal.getsignal(stop) != signal.SIG_IGN:  # respect nohup
                signal.signal(stop, self._request_stop)
        lock = resources.lock_folder(plan.data_dir)
        listener = resources.listen(plan.host, plan.port)
        redis = [] if plan.settings.redis_url else [embedded_redis.server(plan.data_dir)]
        scratch = resources.scratch_folder()
        self._supervisor = supervisor = Supervisor(lock, scratch)
        redis_url = plan.settings.redis_url or embedded_redis.url(plan.data_dir, scratch)
        children = self._children(listener, redis_url, scratch)
        try:
            for child in redis:
                supervisor.start(child)
                self._wait_until(partial(_redis_answers, Database(redis_url)))
            for child in children:
                supervisor.start(child)
            host, port = _reachable(listener)
            self._wait_until(lambda: _web_answers(host, port, plan.services[0]))
            announce(f"http://{f'[{host}]' if ':' in host else host}:{port}")
            self._wait_until(lambda: False, has_served=True)
        except _Stop:
            logs.event("stopping")
        finally:
            listener.close()
            for group in (children, redis):
                supervisor.stop(group, _STOP_PATIENCE_S, hurried=lambda: self._stop_requests > 2)
            supervisor.close()

    def _children(self, listener: socket.socket, redis_url: str, scratch: Path) -> list[Child]:
        plan = self._plan
        environment = {name: value for name, value in os.environ.items() if name != "ZHLAVI_REDIS_URL_FILE"}
        environment |= {"ZHLAVI_REDIS_URL": redis_url, "PROMETHEUS_MULTIPROC_DIR": str(scratch)}
        web = [
            *(*_PYTHON, "gunicorn", "--config", "python:service_kit.gunicorn_config"),
            *("--bind", f"fd://{listener.fileno()}", "--workers", str(plan.web_processes)),
            f"zhlavi.wsgi:create_app({', '.join(map(repr, plan.services))})",
        ]
        # gunicorn puts its current folder on the import path, so it runs in the scratch folder.
        if keys := environment.get("ZHLAVI_API_KEYS_FILE"):
            environment["ZHLAVI_API_KEYS_FILE"] = os.path.abspath(keys)
        children = [Child("gunicorn", web, environment, [listener.fileno()], folder=scratch)]
        if plan.job_processes:
            worker = [*_PYTHON, "zhlavi", "worker", "--concurrency", str(plan.job_processes), *plan.services]
            children.append(Child("worker", worker, environment))
        return children

    def _wait_until(self, done: Callable[[], bool], has_served: bool = False) -> None:
        while not done():
            time.sleep(0.1)
            if self._stop_requests:
                raise _Stop
            self._supervisor.restart_the_dead(has_served)

    def _request_stop(self, *_: object) -> None:
        # Under make or a process manager, one Ctrl-C can arrive twice; only a third means "now".
        self._stop_requests += 1


def _reachable(listener: socket.socket) -> tuple[str, int]:
    host, port = listener.getsockname()[:2]
    return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port


def _redis_answers(database: Database) -> bool:
    try:
        return database.impatient.ping()
    except RedisError:
        return False


def _web_answers(host: str, port: int, service: str) -> bool:
    connection = http.client.HTTPConnection(host, port, timeout=1)
    try:
        connection.request("GET", f"/{service}/healthz")
        return connection.getresponse().status == 200
    except (OSError, http.client.HTTPException):
        return False
    finally:
        connection.close()
