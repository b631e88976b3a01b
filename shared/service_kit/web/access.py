"""Who is calling, and whether they may call so often."""

import hashlib
import threading
import time
from contextlib import suppress
from functools import lru_cache
from typing import Any

from redis import RedisError

from service_kit.database import PREFIX, Database
from service_kit.interruption import Ticker
from service_kit.problems import Problem
from service_kit.settings import LOCAL_CLIENT, Settings, is_loopback

_SHARE_S = 0.1


class Keys:
    def __init__(self, settings: Settings) -> None:
        # Looked up by digest, so the time taken says nothing about how much of a key was right.
        self._clients = {_digest(key): client for key, client in settings.api_keys.items()}

    def client(self, environ: dict[str, Any]) -> str:
        if not self._clients:
            return LOCAL_CLIENT
        scheme, _, key = environ.get("HTTP_AUTHORIZATION", "").partition(" ")
        client = self._clients.get(_digest(key.strip())) if scheme.lower() == "bearer" else None
        if client is None:
            detail = "send a valid API key as `Authorization: Bearer KEY`"
            raise Problem(401, "unauthorized", detail, headers={"WWW-Authenticate": 'Bearer realm="zhlavi"'})
        return client


def require_local(environ: dict[str, Any]) -> None:
    """With no keys, only this machine may call, and not on behalf of a web page from elsewhere."""
    host, origin = environ.get("HTTP_HOST", "localhost"), environ.get("HTTP_ORIGIN")
    if not _is_local(environ.get("REMOTE_ADDR") or "localhost", host):
        detail = "with no API keys set, this server answers only on this machine, as localhost or 127.0.0.1"
        raise Problem(403, "forbidden", detail)
    if origin is not None and origin.partition("://")[2].lower() != host.lower():
        raise Problem(403, "forbidden", "with no API keys set, this server answers no page of another origin")


@lru_cache(maxsize=64)
def _is_local(peer: str, host: str) -> bool:
    name, _, port = host.rpartition(":")
    return is_loopback(peer) and is_loopback(name if name and port.isdigit() else host)


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode()).digest()


class RateLimit:
    """Requests per client in each second, over all processes.

    A request never waits for Redis: each process counts for itself and shares its counts ten times a
    second. A burst can therefore pass the limit by a little, and without Redis it holds for each process.
    """

    def __init__(self, per_s: int, database: Database) -> None:
        self._per_s, self._database = per_s, database
        self._lock = threading.Lock()
        self._second = 0
        self._ours: dict[str, int] = {}
        self._shared: dict[str, int] = {}
        self._theirs: dict[str, int] = {}
        self._ticker = Ticker(_SHARE_S, self._share)

    def admit(self, client: str) -> None:
        if not self._per_s:
            return
        self._ticker.ensure_running()
        with self._lock:
            if (second := int(time.time())) != self._second:
                self._second, self._ours, self._shared, self._theirs = second, {}, {}, {}
            ours = self._ours.get(client, 0)
            if ours + self._theirs.get(client, 0) < self._per_s:
                self._ours[client] = ours + 1
                return
        detail = f"more than {self._per_s} requests a second; wait, or send the work as one job"
        raise Problem(429, "rate_limit", detail, headers={"Retry-After": "1"})

    def _share(self) -> None:
        with self._lock:
            second, ours, shared, theirs = self._second, dict(self._ours), self._shared, self._theirs
        if not ours or second != int(time.time()):
            return
        with suppress(RedisError):
            pipeline = self._database.impatient.pipeline()
            for client, count in ours.items():
                key = f"{PREFIX}rate:{client}:{second}"
                pipeline.incrby(key, count - shared.get(client, 0)).expire(key, 5)
            for (client, count), total in zip(ours.items(), pipeline.execute()[::2], strict=True):
                shared[client], theirs[client] = count, total - count
