"""The record of each job in Redis: what was asked, what is done, and who holds the rest.

`ledger.lua` makes each change atomic and describes the keys.
"""

import hashlib
import json
import uuid
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from importlib.resources import files
from typing import Any

from rail_topology.errors import Fault
from service_kit.database import PREFIX, Database, unavailable
from service_kit.documents import dumps
from service_kit.problems import Problem
from service_kit.settings import Settings

PAGE_ITEMS = 1000
#: A page ends early after this much, so that results of megabytes each do not exhaust the server.
PAGE_BYTES = 256 * 2**20
_SCRIPT = files(__package__).joinpath("ledger.lua").read_text("utf-8")
_UPLOAD_EXPIRY_S = 3600
_PUSH_ITEMS = 5000
#: Not orjson, which refuses a whole number over 64 bits: that must fail its item, not the job.
_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


@dataclass(frozen=True, kw_only=True)
class Submission:
    client: str
    service: str
    operation: str
    items: Sequence[Any]
    common: dict[str, Any]
    request_id: str
    idempotency_key: str | None = None


@dataclass(frozen=True)
class Job:
    record: dict[str, str]

    @property
    def id(self) -> str:
        return self.record["id"]

    @property
    def total(self) -> int:
        return int(self.record["total"])

    @property
    def is_finished(self) -> bool:
        return "finished_at" in self.record

    @property
    def path(self) -> str:
        return f"/{self.record['service']}/v1/jobs/{self.id}"

    def document(self) -> dict[str, Any]:
        record = self.record
        document = {
            "id": self.id,
            "operation": record["operation"],
            "status": record["status"],
            "progress": {"done": int(record["done"]), "total": self.total},
            "failed_items": int(record["failed"]),
            "request_id": record["request_id"],
            "results_url": f"{self.path}/results",
            "created_at": _time(float(record["created_at"])),
        }
        if self.is_finished:
            finished = float(record["finished_at"])
            document["finished_at"] = _time(finished)
            document["expires_at"] = _time(finished + int(record["retention_ms"]) / 1000)
        if "overflowed" in record:
            detail = f"the results passed {int(record['overflowed']) / 2**20:g} MB; split the job"
            document["error"] = Problem(413, "too_large", detail).document()
        return document


@dataclass(frozen=True, slots=True)
class Chunk:
    """The items `start` to `stop` of a job, leased to the worker that holds `token`."""

    token: str
    job_id: str
    client: str
    operation: str
    request_id: str
    start: int
    stop: int
    #: How many workers have died while they held these items.
    deaths: int


class Ledger:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._settings = database, settings

    @cached_property
    def _script(self) -> Any:
        return self._database.redis.register_script(_SCRIPT)

    def _step(self, name: str, *arguments: Any) -> Any:
        return self._script(args=[PREFIX, name, *arguments])

    def _durable_step(self, pipeline: Any, name: str, *arguments: Any) -> Any:
        pipeline.eval(_SCRIPT, 0, PREFIX, name, *arguments)
        return self._database.execute_durably(pipeline)[-1]

    def submit(self, submission: Submission) -> Job:
        """Returns once the job is on disk. With a known idempotency key, returns that key's job."""
        items = [_encode(item) for item in submission.items]
        record = self._new_record(submission)
        name = f"{PREFIX}job:{record['id']}"
        pipeline = self._database.redis.pipeline(transaction=False)
        pipeline.set(f"{name}:common", _encode(submission.common), ex=_UPLOAD_EXPIRY_S)
        for start in range(0, len(items), _PUSH_ITEMS):
            pipeline.rpush(f"{name}:items", *items[start : start + _PUSH_ITEMS])
            pipeline.expire(f"{name}:items", _UPLOAD_EXPIRY_S)
        outcome, job_id = self._durable_step(pipeline, "submit", dumps(record), self._settings.max_open_jobs)
        if outcome == b"too_many":
            detail = f"you have {self._settings.max_open_jobs} unfinished jobs; wait, or cancel some"
            raise Problem(429, "too_many_jobs", detail, headers={"Retry-After": "10"})
        job = self._read(job_id.decode())
        if job is None:
            raise unavailable("Redis could not take the whole job")
        if job.record["fingerprint"] != record["fingerprint"]:
            detail = "this Idempotency-Key was already used for a different request"
            raise Problem(422, "idempotency_key_reused", detail, faults=[Fault("", detail)])
        return job

    def _new_record(self, submission: Submission) -> dict[str, str]:
        once = fingerprint = ""
        if submission.idempotency_key:
            once = _digest([submission.service, submission.idempotency_key])
            fingerprint = _digest([submission.operation, submission.common, submission.items])
        return {
            "format": "1",
            "id": uuid.uuid4().hex,
            "client": submission.client,
            "service": submission.service,
            "operation": submission.operation,
            "total": str(len(submission.items)),
            "request_id": submission.request_id,
            "retention_ms": str(round(self._settings.retention_s * 1000)),
            "once": once,
            "fingerprint": fingerprint,
        }

    def _read(self, job_id: str) -> Job | None:
        record = self._database.redis.hgetall(f"{PREFIX}job:{job_id}") if job_id.isalnum() else None
        return Job({key.decode(): value.decode() for key, value in record.items()}) if record else None

    def find(self, client: str, service: str, job_id: str) -> Job:
        job = self._read(job_id)
        if job is None or (job.record["client"], job.record["service"]) != (client, service):
            raise Problem(
                404, "not_found", f'you have no job "{job_id[:100]}" in {service}; it may have expired'
            )
        return job

    def cancel(self, job: Job) -> Job:
        self._durable_step(self._database.redis.pipeline(transaction=False), "cancel", job.id)
        return self._read(job.id) or job

    def page(self, job: Job, offset: int, limit: int) -> tuple[list[bytes], int | None]:
        """A finished job's rows from the index `offset`, and where the next page starts, if there is one."""
        rows: list[bytes] = []
        size = 0
        for index, row in self._rows_from(job.id, offset):
            if len(rows) == limit or size >= PAGE_BYTES:
                return rows, index
            rows.append(row)
            size += len(row)
        self.find(job.record["client"], job.record["service"], job.id)  # It may have expired meanwhile.
        return rows, None

    def row(self, job_id: str, index: int) -> bytes | None:
        found, row = next(self._rows_from(job_id, index), (None, None))
        return row if found == index else None

    def _rows_from(self, job_id: str, offset: int) -> Iterator[tuple[int, bytes]]:
        redis, key = self._database.redis, _key(job_id, "results")
        blocks = redis.zrevrangebyscore(key, offset, 0, start=0, num=1, withscores=True)
        after = offset
        while True:
            for block, start in blocks:
                rows = enumerate(zlib.decompress(block).split(b"\n"), int(start))
                yield from ((index, row) for index, row in rows if index >= offset)
                after = max(after, int(start))
            blocks = redis.zrangebyscore(key, f"({after}", "+inf", start=0, num=8, withscores=True)
            if not blocks:
                return

    def items(self, job_id: str, start: int, stop: int) -> list[Any]:
        items = self._database.redis.lrange(_key(job_id, "items"), start, stop - 1)
        return json.loads(b"[" + b",".join(items) + b"]")

    def common(self, job_id: str) -> dict[str, Any]:
        return json.loads(self._database.redis.get(_key(job_id, "common")) or b"{}")

    def claim(self, service: str, token: str) -> Chunk | None:
        reply = self._step("claim", service, token, self._settings.lease_s)
        if not reply:
            return None
        job_id, client, operation, request_id = (text.decode() for text in reply[:4])
        return Chunk(token, job_id, client, operation, request_id, *reply[4:])

    def renew(self, chunk: Chunk) -> bool:
        return bool(self._step("renew", chunk.token, self._settings.lease_s))

    def commit(self, chunk: Chunk, rows: Sequence[bytes], failed: int, next_size: int) -> bool:
        """Record the rows of the chunk's first items, and give the rest back."""
        max_bytes = int(self._settings.max_results_mb * 2**20)
        block = zlib.compress(b"\n".join(rows), 1)  # Rows are much alike, and Redis holds them in memory.
        return bool(self._step("commit", chunk.token, len(rows), failed, block, next_size, max_bytes))

    def take_back(self, token: str) -> None:
        self._step("take_back", token)

    def sweep(self, service: str) -> int:
        """Take back the chunks whose leases have run out, and count them."""
        return self._step("sweep", service)

    def has_work(self, service: str) -> bool:
        return bool(self._database.redis.exists(f"{PREFIX}clients:{service}"))

    def counts(self, service: str) -> dict[str, int]:
        counts = self._database.impatient.hgetall(f"{PREFIX}counts:{service}")
        return {name.decode(): int(value) for name, value in counts.items()}


def _key(job_id: str, part: str) -> str:
    return f"{PREFIX}job:{job_id}:{part}"


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _time(seconds: float) -> str:
    return f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%dT%H:%M:%SZ}"
