"""Two pieces of work in turn, several times, so that both meet the same state of the machine."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import NamedTuple, TypeVar

T = TypeVar("T")

ROOT = Path(__file__).parent.parent
PYTHON = (sys.executable, "-P")
ZHLAVI = (*PYTHON, "-m", "zhlavi")
BASELINES = (*PYTHON, str(ROOT / "benchmarks" / "baselines.py"))


class Unavailable(Exception):
    """A row needs something that this machine lacks."""


@dataclass(frozen=True)
class Options:
    repeat: int
    folder: Path  # for generated inputs, which are kept between runs
    archive: Path | None
    stations: int


class Figure(NamedTuple):
    said: str
    target: str = ""
    met: bool = True


class Usage(NamedTuple):
    seconds: float
    peak_mb: float


def in_turn(repeat: int, *works: Callable[[], T]) -> list[list[T]]:
    """For each work, what it gave each time."""
    rounds = [[work() for work in works] for _ in range(repeat)]
    return [list(column) for column in zip(*rounds, strict=True)]


def seconds_of(work: Callable[[], object], times: int = 1) -> float:
    started = time.perf_counter()
    for _ in range(times):
        work()
    return (time.perf_counter() - started) / times


def process(*command: object, exits: Collection[int] = (0,)) -> Usage:
    """A whole process, from its start to its end. Its peak is never less than this process's size."""
    started = time.perf_counter()
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, cwd=ROOT) as child:
        peak_mb = peak_mb_at_end(child)
    if child.returncode not in exits:
        raise subprocess.CalledProcessError(child.returncode, child.args)
    return Usage(time.perf_counter() - started, peak_mb)


def peak_mb_at_end(child: subprocess.Popen[bytes]) -> float:
    """Waits for it. The peak is that of the largest process: itself, or one that it has waited for."""
    _, status, used = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    return used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def typical(runs: list[Usage]) -> Usage:
    """The median time, and the highest peak."""
    return Usage(median(run.seconds for run in runs), max(run.peak_mb for run in runs))


def at_most(ours_s: float, beside_s: float, times: float) -> Figure:
    ratio = ours_s / beside_s
    return Figure(
        f"{ours_s:.3g} s beside {beside_s:.3g} s: {ratio:.3g}×", f"at most {times:g}×", ratio <= times
    )


def under(peak_mb: float, limit_mb: float) -> Figure:
    return Figure(f"{peak_mb:,.0f} MB at its peak", f"under {limit_mb:,.0f} MB", peak_mb < limit_mb)
