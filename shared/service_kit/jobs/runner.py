"""Running one leased chunk of a job."""

import os
import threading
import time
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from redis import RedisError

from rail_topology.errors import InputError
from service_kit import logs
from service_kit.documents import dumps
from service_kit.interruption import Interrupted, Interruptible
from service_kit.jobs.items import load_common, merge
from service_kit.jobs.ledger import Chunk, Ledger
from service_kit.loans import Loan
from service_kit.operation import Service
from service_kit.problems import Problem
from service_kit.settings import Settings
from service_kit.store import Store

#: An item whose worker has died this many times is given up.
MAX_DEATHS = 4
MAX_CHUNK_ITEMS = 2000
#: Chunks are sized to take this long: Redis then costs little, and other jobs get their turn soon.
_CHUNK_S = 0.25
#: How long a running item may go on once its worker is told to stop.
_STOP_GRACE_S = 3


class Runner:
    def __init__(
        self, service: Service, ledger: Ledger, store: Store, settings: Settings, stopping: Callable[[], bool]
    ) -> None:
        self._service, self._ledger, self._store, self._settings = service, ledger, store, settings
        self._stopping = stopping
        self._common = lru_cache(maxsize=4)(self._load_common)

    def run(self, chunk: Chunk) -> None:
        started = time.monotonic()
        with _Watch(chunk, self._ledger, self._settings, self._stopping) as watch:
            rows, failed = self._work(chunk, watch, started + 4 * _CHUNK_S)
            took_s = time.monotonic() - started
            kept = self._commit(chunk, rows, failed, _next_size(len(rows), took_s))
        outcome = {"items": len(rows), "failed": failed, "duration_ms": round(took_s * 1000, 1)}
        logs.event("chunk done" if kept else "chunk dropped", **self._facts(chunk), **outcome)

    def _work(self, chunk: Chunk, watch: "_Watch", until: float) -> tuple[list[bytes], int]:
        """The rows of as many of the chunk's items as fit in its time, and how many are errors."""
        rows: list[bytes] = []
        failed = 0
        try:
            items = self._ledger.items(chunk.job_id, chunk.start, chunk.stop)
            with self._store.loan(chunk.client) as loan:
                for index, item in enumerate(items, chunk.start):
                    outcome = self._attempt(chunk, watch, loan, item)
                    if isinstance(outcome, Problem):
                        failed += 1
                        rows.append(dumps({"index": index, "error": outcome.document()}))
                    elif outcome is not None:
                        rows.append(b'{"index":%d,"result":%b}' % (index, outcome))
                    if watch.abandoned or time.monotonic() > until:
                        break
        except RedisError as error:  # No fault of the item, which goes back with the rest.
            logs.event("chunk interrupted", "warning", reason=str(error), **self._facts(chunk))
        return rows, failed

    def _attempt(self, chunk: Chunk, watch: "_Watch", loan: Loan, item: Any) -> bytes | Problem | None:
        if chunk.deaths >= MAX_DEATHS:
            return Problem(500, "worker_lost", f"{chunk.deaths} workers died while they ran this item")
        try:
            return watch.calls.run(self._calculate, chunk, item)
        except Interrupted:
            self._forget_inputs(loan)
            if watch.abandoned:
                return None
            detail = f"the item ran for longer than {self._settings.item_limit_s:g} s; split it"
            return Problem(413, "time_limit", detail)
        except InputError as error:
            return Problem.of(error)
        except Problem as problem:
            return problem
        except RedisError:
            raise
        except Exception as error:
            self._forget_inputs(loan)
            logs.failure("item failed", error, **self._facts(chunk))
            return Problem.unexpected(error)

    def _forget_inputs(self, loan: Loan) -> None:
        loan.spoil()
        self._common.cache_clear()

    def _calculate(self, chunk: Chunk, item: Any) -> bytes:
        operation = self._service.operation(chunk.operation)
        request = merge(self._common(chunk.job_id, chunk.operation), item)
        return dumps(operation.run(operation.load(request)))

    def _load_common(self, job_id: str, operation: str) -> dict[str, Any]:
        return load_common(self._service.operation(operation), self._ledger.common(job_id))

    def _commit(self, chunk: Chunk, rows: list[bytes], failed: int, next_size: int) -> bool:
        """Waits out a restart of Redis, so that finished work is not done again."""
        give_up = time.monotonic() + 3 * self._settings.lease_s
        while True:
            try:
                return self._ledger.commit(chunk, rows, failed, next_size)
            except RedisError:
                if self._stopping() or time.monotonic() > give_up:
                    raise
                time.sleep(0.2)

    def _facts(self, chunk: Chunk) -> dict[str, Any]:
        return {
            "request_id": chunk.request_id,
            "job_id": chunk.job_id,
            "client": chunk.client,
            "service": self._service.name,
            "operation": chunk.operation,
            "start": chunk.start,
            "pid": os.getpid(),
        }


def _next_size(items: int, took_s: float) -> int:
    """It grows gradually, because the first few items may be the quick ones."""
    fitting = int(items * _CHUNK_S / max(took_s, 1e-6))
    return max(1, min(fitting, 8 * items, MAX_CHUNK_ITEMS))


class _Watch:
    """Beside the work: renews the lease, and stops an item that is overdue or no longer wanted."""

    def __init__(
        self, chunk: Chunk, ledger: Ledger, settings: Settings, stopping: Callable[[], bool]
    ) -> None:
        self._chunk, self._ledger, self._settings, self._stopping = chunk, ledger, settings, stopping
        self._over = threading.Event()
        self.calls = Interruptible()
        self.abandoned = False

    def __enter__(self) -> "_Watch":
        threading.Thread(target=self._loop, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()

    def _loop(self) -> None:
        interval_s = min(1, self._settings.lease_s / 4, self._settings.item_limit_s / 4)
        stopping_s = 0.0
        while not self._over.wait(interval_s):
            stopping_s += interval_s * self._stopping()
            if stopping_s >= _STOP_GRACE_S or not self._still_held():
                self.abandoned = True
            self.calls.interrupt(after_s=0 if self.abandoned else self._settings.item_limit_s)

    def _still_held(self) -> bool:
        try:
            return self._ledger.renew(self._chunk)
        except RedisError:
            return True  # Nobody else can take it meanwhile.
