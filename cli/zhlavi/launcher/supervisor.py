"""Child processes that are started again when they die, and never outlive the launcher."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from service_kit import logs
from zhlavi.launcher import janitor

#: A child that dies this many times in a row, each time within `_SETTLED_S`, will never run.
_MAX_EARLY_DEATHS = 5
_SETTLED_S = 10


class LaunchError(Exception):
    """Why the server cannot run, in words for the person who started it."""


@dataclass(eq=False)
class Child:
    name: str
    command: Sequence[str]
    environment: Mapping[str, str] | None = None
    descriptors: Sequence[int] = ()
    folder: Path | None = None
    #: Where to look when it will not run.
    log: str = "the lines above"
    process: subprocess.Popen[bytes] | None = field(default=None, init=False)
    started: float = field(default=0, init=False)
    early_deaths: int = field(default=0, init=False)


class Supervisor:
    """Every child inherits `lock`, so the data folder is free only when the last of them has gone."""

    def __init__(self, lock: int, scratch: Path) -> None:
        self._lock = lock
        self._children: list[Child] = []
        self._janitor = subprocess.Popen(
            [sys.executable, "-I", "-S", janitor.__file__, str(scratch)],
            stdin=subprocess.PIPE,
            bufsize=0,
            start_new_session=True,
        )

    def start(self, child: Child) -> None:
        # In a session of its own, Ctrl-C does not reach it, and the launcher chooses the order of stopping.
        child.process = subprocess.Popen(
            child.command,
            cwd=child.folder,
            env=child.environment,
            stdin=subprocess.DEVNULL,
            pass_fds=[self._lock, *child.descriptors],
            start_new_session=True,
        )
        child.started = time.monotonic()
        self._tell_janitor(f"+{child.process.pid}")
        if child not in self._children:
            self._children.append(child)
        logs.event("process started", process=child.name, pid=child.process.pid)

    def restart_the_dead(self, has_served: bool) -> None:
        """Before the server has first answered, an error exit is a fault in its set-up, and is final."""
        for child in self._children:
            if child.process is None or (code := child.process.poll()) is None:
                continue
            self._bury(child)
            early = time.monotonic() - child.started < _SETTLED_S
            child.early_deaths = child.early_deaths + 1 if early else 0
            if child.early_deaths >= _MAX_EARLY_DEATHS or (code > 0 and not has_served):
                raise LaunchError(f"{child.name} will not run (exit code {code}); see {child.log}")
            logs.event("process died", "warning", process=child.name, exit_code=code)
            self.start(child)

    def stop(self, children: Sequence[Child], patience_s: float, hurried: Callable[[], bool]) -> None:
        """Ask them to stop, and kill those that have not when the time is up or the user insists."""
        running = [child.process for child in children if child.process]
        for process in running:
            process.terminate()
        deadline = time.monotonic() + patience_s
        while (
            any(process.poll() is None for process in running)
            and time.monotonic() < deadline
            and not hurried()
        ):
            time.sleep(0.05)
        for child in children:
            self._bury(child)

    def close(self) -> None:
        self._janitor.communicate()

    def _bury(self, child: Child) -> None:
        if child.process is not None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child.process.pid, signal.SIGKILL)  # its own children
            child.process.wait()
            self._tell_janitor(f"-{child.process.pid}")
            child.process = None

    def _tell_janitor(self, line: str) -> None:
        assert self._janitor.stdin is not None
        with suppress(BrokenPipeError):
            self._janitor.stdin.write(f"{line}\n".encode())
