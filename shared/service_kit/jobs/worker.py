"""The Celery worker. Its processes take chunks from the ledger; its main process recovers lost ones."""

import logging.config
import mmap
import os
import socket
import time
import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from celery import signals
from celery.exceptions import SecurityWarning
from celery.worker import state
from redis import RedisError

from service_kit import logs
from service_kit.backend import Backend
from service_kit.interruption import Ticker
from service_kit.jobs.broker import TASK, queue_of
from service_kit.jobs.runner import Runner
from service_kit.operation import Service
from service_kit.settings import Settings

#: A process works for one service this long, then lets Celery choose among the services again.
_TURN_S = 1
_SWEEP_S = 1
_DEAF_SWEEPS = 10
#: Celery kills a process this long after the item's limit: it is then stuck outside Python.
_KILL_AFTER_S = 60


class Worker:
    def __init__(
        self, services: Sequence[Service], settings: Settings, alive_file: Path | None = None
    ) -> None:
        self._settings, self._alive_file = settings, alive_file
        self._backend = backend = Backend(settings)
        self._stop_flag = mmap.mmap(-1, 1)  # shared with the processes that Celery forks
        self._deaf_sweeps = 0
        self._runners = {
            service.name: Runner(service, backend.ledger, backend.store, settings, self._stopping)
            for service in services
        }

    def run(self, processes: int) -> int:
        """Works until SIGTERM or Ctrl-C, and returns the exit code."""
        app = self._backend.broker.celery

        @app.task(name=TASK, bind=True, shared=False, time_limit=self._settings.item_limit_s + _KILL_AFTER_S)
        def work(task: Any, service: str) -> None:
            self._take_turn(service, task.request.id)

        # The warning against running as root is about pickle, which this worker does not accept.
        warnings.filterwarnings("ignore", category=SecurityWarning)
        logging.captureWarnings(True)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Celery prints its farewell there, beside the JSON log.
        sweeper = Ticker(_SWEEP_S, self._sweep)
        signals.setup_logging.connect(lambda **_: logging.config.dictConfig(logs.CONFIGURATION), weak=False)
        signals.worker_ready.connect(lambda **_: sweeper.ensure_running(), weak=False)
        signals.worker_shutting_down.connect(self._stop, weak=False)
        signals.task_failure.connect(self._process_lost, weak=False)
        self._celery_worker = worker = app.Worker(
            hostname=f"zhlavi-{os.getpid()}@{socket.gethostname()}",
            queues=[queue_of(service) for service in self._runners],
            concurrency=processes,
            pool="prefork",
            quiet=True,
            redirect_stdouts=False,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        )
        worker.start()
        return worker.exitcode or 0

    def _take_turn(self, service: str, token: str) -> None:
        ledger, until = self._backend.ledger, time.monotonic() + _TURN_S
        try:
            while not self._stopping() and time.monotonic() < until:
                chunk = ledger.claim(service, token)
                if chunk is None:
                    return
                self._call_for_help(service)
                self._runners[service].run(chunk)
            self._call_for_help(service)
        except RedisError as error:
            logs.event("Redis does not answer", "warning", service=service, reason=str(error))

    def _call_for_help(self, service: str) -> None:
        if self._backend.ledger.has_work(service):
            self._backend.broker.wake(service)

    def _sweep(self) -> None:
        if self._alive_file:
            with suppress(OSError):
                self._alive_file.touch()
        with suppress(RedisError):  # Celery logs the outage.
            for service in self._runners:
                if lost := self._backend.ledger.sweep(service):
                    logs.event("chunks taken back from dead workers", "warning", service=service, chunks=lost)
                self._call_for_help(service)
            self._reconnect_if_deaf()

    def _reconnect_if_deaf(self) -> None:
        """After a broken connection Celery can sit idle for ever beside a waiting message."""
        waiting = any(map(self._backend.broker.has_message, self._runners))
        self._deaf_sweeps = self._deaf_sweeps + 1 if waiting and not state.active_requests else 0
        if self._deaf_sweeps >= _DEAF_SWEEPS and not self._stopping():
            self._deaf_sweeps = 0
            self._celery_worker.consumer.call_soon(_drop_connection)

    def _process_lost(self, task_id: str, **_: Any) -> None:
        """Celery saw one of its processes die, so there is no need to wait for the lease to run out."""
        with suppress(RedisError):
            self._backend.ledger.take_back(task_id)

    def _stop(self, **_: Any) -> None:
        self._stop_flag[0] = 1

    def _stopping(self) -> bool:
        return bool(self._stop_flag[0])


def _drop_connection() -> None:
    """Raised in Celery's own loop, this makes it connect afresh."""
    raise ConnectionResetError("no message has arrived though one is waiting")
