"""Stored topologies and timetables. Each client has its own copies, under the hash of their content."""

import hashlib
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from typing import Any

import orjson

from rail_topology.errors import Fault
from rail_topology.formats.timetables import (
    pack_timetable,
    read_timetable,
    timetable_digest,
    timetable_to_document,
    unpack_timetable,
)
from rail_topology.formats.topologies import read_topology, topology_from_document, topology_to_document
from service_kit.database import PREFIX, Database
from service_kit.documents import dumps
from service_kit.loans import CACHE, Cached, Loan
from service_kit.problems import Problem
from service_kit.settings import Settings

_ADD = """
local index, content, used, id, entry, data, quota = KEYS[1], KEYS[2], KEYS[3], unpack(ARGV)
local known = redis.call('HGET', index, id)
if known then return known end
if tonumber(redis.call('GET', used) or 0) + #data > tonumber(quota) then return false end
redis.call('SET', content, data)
redis.call('HSET', index, id, entry)
redis.call('INCRBY', used, #data)
return entry
"""
_DELETE = """
if redis.call('HDEL', KEYS[1], ARGV[1]) == 0 then return 0 end
redis.call('DECRBY', KEYS[3], redis.call('STRLEN', KEYS[2]))
return redis.call('DEL', KEYS[2])
"""


@dataclass(frozen=True)
class _Upload:
    id: str
    packed: bytes
    facts: dict[str, Any]
    #: Rough bytes of memory once it is loaded and in use.
    weight: int


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def _read_topology(data: bytes) -> _Upload:
    topology, warnings = read_topology(data)
    text = dumps(topology_to_document(topology))
    counts = {name: len(getattr(topology, name)) for name in ("stations", "tracks", "signals")}
    facts = {"name": topology.name, **counts, "warnings": warnings}
    return _Upload(_digest(text), zlib.compress(text, 3), facts, 50 * len(text))


def _read_timetable(data: bytes) -> _Upload:
    timetable = read_timetable(data)
    facts = {"trains": timetable.path_count, "calls": timetable.call_count, "warnings": timetable.warnings}
    return _Upload(
        timetable_digest(timetable)[:32], pack_timetable(timetable), facts, 300 * timetable.call_count
    )


def _unpack_topology(packed: bytes) -> Any:
    return topology_from_document(orjson.loads(zlib.decompress(packed)))


_READ = {"topology": _read_topology, "timetable": _read_timetable}
_UNPACK: dict[str, Callable[[bytes], Any]] = {"topology": _unpack_topology, "timetable": unpack_timetable}
_DOCUMENT: dict[str, Callable[[Any], Any]] = {
    "topology": topology_to_document,
    "timetable": timetable_to_document,
}


class Store:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._settings = database, settings

    def add(self, client: str, kind: str, data: bytes) -> dict[str, Any]:
        self._database.impatient.ping()  # before a national timetable is read in vain
        upload = _READ[kind](data)
        summary = {"id": upload.id, "created_at": datetime.now(UTC).replace(microsecond=0), **upload.facts}
        entry = {"format": 1, "content": _digest(upload.packed), "weight": upload.weight, "summary": summary}
        quota_mb = self._settings.max_stored_mb
        pipeline = self._database.redis.pipeline(transaction=False)
        keys = _keys(client, kind, upload.id)
        pipeline.eval(_ADD, 3, *keys, upload.id, dumps(entry), upload.packed, int(quota_mb * 2**20))
        (stored,) = self._database.execute_durably(pipeline)
        if not stored:
            raise Problem(413, "storage_full", f"your stored inputs would pass {quota_mb:g} MB; delete some")
        return orjson.loads(stored)["summary"] | {"warnings": upload.facts["warnings"]}

    def summaries(self, client: str, kind: str) -> list[dict[str, Any]]:
        entries = self._database.redis.hvals(_keys(client, kind, "")[0])
        found = [orjson.loads(entry)["summary"] for entry in entries]
        return sorted(found, key=lambda summary: (summary["created_at"], summary["id"]))

    def require(self, client: str, kind: str, input_id: str) -> dict[str, Any]:
        """The input's entry in the client's index, or a 404."""
        stored = self._database.redis.hget(_keys(client, kind, input_id)[0], input_id)
        if stored is None:
            raise _not_stored(kind, input_id)
        return orjson.loads(stored)

    def loan(self, client: str) -> Loan:
        """Within this context, requests find the client's stored inputs by their ids."""
        return Loan(partial(self._open, client))

    def _open(self, client: str, kind: str, input_id: str) -> Cached:
        """Redis is asked every time whether the client has it; only the content comes from the cache."""
        entry = self.require(client, kind, input_id)

        def load() -> Any:
            packed = self._database.redis.get(_keys(client, kind, input_id)[1])
            if packed is None:
                raise _not_stored(kind, input_id)
            return _UNPACK[kind](packed)

        return CACHE.get(entry["content"], entry["weight"], self._settings.cache_mb * 2**20, load)

    def document(self, client: str, kind: str, input_id: str) -> Any:
        return _DOCUMENT[kind](self._open(client, kind, input_id).value)

    def delete(self, client: str, kind: str, input_id: str) -> None:
        pipeline = self._database.redis.pipeline(transaction=False)
        pipeline.eval(_DELETE, 3, *_keys(client, kind, input_id), input_id)
        if self._database.execute_durably(pipeline) != [1]:
            raise _not_stored(kind, input_id)


def _keys(client: str, kind: str, input_id: str) -> tuple[str, str, str]:
    index = f"{PREFIX}{kind}:{client}"
    return index, f"{index}:{input_id}", f"{PREFIX}stored-bytes:{client}"


def _not_stored(kind: str, input_id: str) -> Problem:
    detail = f'you have no stored {kind} "{input_id[:100]}"'
    return Problem(404, "not_found", detail, faults=[Fault(f"/{kind}_id", detail)])
