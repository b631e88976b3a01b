"""Stored inputs stay loaded in each process, so that what is derived from them stays warm.

That derived state is built lazily and is not thread-safe. So an input is lent to one calculation at a
time, and is thrown away if that calculation was cut short and may have left it half built.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from rail_topology.errors import InputError
from service_kit.inputs import OPENER
from service_kit.problems import Problem

_MAX_CACHED = 64


@dataclass(eq=False)
class Cached:
    value: Any
    #: Rough bytes of memory while it is in use.
    weight: int
    lock: threading.RLock = field(default_factory=threading.RLock)
    spoiled: bool = False


class Cache:
    def __init__(self) -> None:
        self._entries: OrderedDict[str, Cached] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: str, weight: int, capacity: float, load: Callable[[], Any]) -> Cached:
        with self._lock:
            if key in self._entries and not self._entries[key].spoiled:
                self._entries.move_to_end(key)
                return self._entries[key]
            self._entries.pop(key, None)
        loaded = Cached(load(), weight)
        with self._lock:
            loaded = self._entries.setdefault(key, loaded)
            # The newest two always stay: a check needs its topology and its timetable.
            while len(self._entries) > 2 and (
                len(self._entries) > _MAX_CACHED
                or sum(each.weight for each in self._entries.values()) > capacity
            ):
                self._entries.popitem(last=False)
        return loaded


CACHE = Cache()


class Loan:
    """The stored inputs that one request, or one chunk of a job, has opened."""

    def __init__(self, find: Callable[[str, str], Cached]) -> None:
        self._find = find
        self._held: dict[tuple[str, str], Cached] = {}

    def __enter__(self) -> "Loan":
        self._token = OPENER.set(self._open)
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        OPENER.reset(self._token)
        if error is not None and not isinstance(error, InputError | Problem):
            self.spoil()
        self._release()

    def spoil(self) -> None:
        for cached in self._held.values():
            if cached.lock.acquire(blocking=False):  # One that it was only waiting for is untouched.
                cached.spoiled = True
                cached.lock.release()
        self._release()
        self._held.clear()

    def _open(self, kind: str, input_id: str) -> Any:
        if (kind, input_id) not in self._held:
            found = self._find(kind, input_id)
            # All are taken again in one order, so that two requests never wait for each other.
            self._release()
            self._held[kind, input_id] = found
            for cached in sorted(self._held.values(), key=id):
                while not cached.lock.acquire(timeout=0.5):  # in steps, so that a time limit can end the wait
                    pass
            if any(cached.spoiled for cached in self._held.values()):
                detail = f"the {kind} is being loaded afresh; try again"
                raise Problem(503, "try_again", detail, headers={"Retry-After": "1"})
        return self._held[kind, input_id].value

    def _release(self) -> None:
        for cached in self._held.values():
            with suppress(RuntimeError):  # It was interrupted before it had this one.
                cached.lock.release()
