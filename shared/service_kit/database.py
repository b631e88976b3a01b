"""The connection to Redis, and what makes a write durable."""

from functools import cached_property
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from service_kit.problems import Problem

#: The version of the key layout. A later layout takes another prefix and migrates this one.
PREFIX = "zhlavi:1:"
_FSYNC_WAIT_MS = 10_000


def unavailable(reason: str = "Redis does not answer") -> Problem:
    detail = f"{reason}, so jobs and stored inputs are unavailable; calculations on inline input still work"
    return Problem(503, "storage_unavailable", detail, headers={"Retry-After": "2"})


class Database:
    def __init__(self, url: str | None) -> None:
        self.url = url

    @cached_property
    def redis(self) -> Any:
        return self._connect(timeout_s=30)

    @cached_property
    def impatient(self) -> Any:
        """For probes and counters, which must not hang when Redis does."""
        return self._connect(timeout_s=2)

    def _connect(self, timeout_s: float) -> Any:
        if self.url is None:
            raise redis.ConnectionError("ZHLAVI_REDIS_URL is not set")
        # No retries: a repeated write could be applied twice, and the caller is better off with a quick 503.
        return redis.Redis.from_url(
            self.url, socket_timeout=timeout_s, socket_connect_timeout=2, retry=Retry(NoBackoff(), 0)
        )

    def has_append_only_file(self) -> bool:
        return bool(self.impatient.info("persistence").get("aof_enabled"))

    def execute_durably(self, pipeline: Any) -> list[Any]:
        """Run a pipeline, and return once its writes are on disk.

        `appendfsync always` gives that by itself. Under `everysec`, WAITAOF waits for the next fsync.
        A server older than 7.2, or with no append-only file, refuses it; /readyz reports the latter.
        """
        pipeline.execute_command("WAITAOF", 1, 0, _FSYNC_WAIT_MS)
        *replies, synced = pipeline.execute(raise_on_error=False)
        for reply in replies:
            if isinstance(reply, Exception):
                raise reply
        if not isinstance(synced, Exception) and not synced[0]:
            raise redis.TimeoutError("the append-only file was not synced in time")
        return replies
