"""Stopping a calculation from another thread, for time limits and cancellation.

Operations are pure functions that never look up from their work, and under gunicorn they do not run in
the main thread, where a signal could reach them.
"""

import ctypes
import os
import threading
import time
from collections.abc import Callable
from typing import Any

from service_kit import logs

_raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc


class Interrupted(BaseException):
    """Not an `Exception`, so that no calculation catches it by mistake."""


class Interruptible:
    """Runs calls for one thread, and lets another thread stop the one that is running."""

    def __init__(self) -> None:
        self._thread = threading.get_ident()
        self._lock = threading.Lock()
        self._started: float | None = None

    def run(self, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            self._started = time.monotonic()
            return function(*arguments)
        finally:
            with self._lock:
                interrupted, self._started = self._started is None, None
            if interrupted:  # It may be still on its way, and must not arrive after the call.
                _raise_in(ctypes.c_ulong(self._thread), None)
                raise Interrupted

    def interrupt(self, after_s: float = 0) -> None:
        """Raise `Interrupted` in the call, if one has been running for that long."""
        with self._lock:
            if self._started is not None and time.monotonic() - self._started >= after_s:
                self._started = None
                _raise_in(ctypes.c_ulong(self._thread), ctypes.py_object(Interrupted))


class Ticker:
    """Calls a function at intervals in a background thread of each process that asks for it.

    A thread does not survive gunicorn's fork, so it is started on first use.
    """

    def __init__(self, interval_s: float, tick: Callable[[], None]) -> None:
        self._interval_s, self._tick = interval_s, tick
        self._lock = threading.Lock()
        self._process = 0

    def ensure_running(self) -> None:
        if self._process != os.getpid():
            with self._lock:
                if self._process != os.getpid():
                    self._process = os.getpid()
                    threading.Thread(target=self._loop, daemon=True).start()

    def _loop(self) -> None:
        while True:
            time.sleep(self._interval_s)
            try:
                self._tick()
            except Exception as error:  # Recovery and time limits depend on this thread going on.
                logs.failure("background step failed", error)


class TimeLimit:
    """Stops any thread's call that runs for longer than `limit_s`."""

    def __init__(self, limit_s: float) -> None:
        self._limit_s = limit_s
        self._threads: dict[int, Interruptible] = {}
        self._ticker = Ticker(min(1, limit_s / 4), self._stop_overdue)

    def run(self, function: Callable[..., Any], *arguments: Any) -> Any:
        self._ticker.ensure_running()
        thread = threading.get_ident()
        if thread not in self._threads:
            self._threads[thread] = Interruptible()
        return self._threads[thread].run(function, *arguments)

    def _stop_overdue(self) -> None:
        for calls in list(self._threads.values()):
            calls.interrupt(after_s=self._limit_s)
