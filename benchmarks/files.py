"""Whole processes on files: a generated country, and the real national timetable."""

import hashlib
import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.country import Planted, missed, unplanted
from benchmarks.measuring import (
    BASELINES,
    PYTHON,
    ROOT,
    ZHLAVI,
    Figure,
    Options,
    Unavailable,
    Usage,
    at_most,
    in_turn,
    process,
    typical,
    under,
)
from zhlavi.export import EXAMPLES

_READ = "import pathlib, sys; from rail_topology.formats.timetables import read_timetable as read; "
_READ += "read(pathlib.Path(sys.argv[1]))"


def country(options: Options, times: int = 1) -> Path:
    """The folder of a country's files. They are made again when the generator changes."""
    sources = sorted((ROOT / "benchmarks" / "country").glob("*.py"))
    version = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:8]
    folder = options.folder / f"country-{options.stations * times}-{version}"
    if not (folder / "planted.json").exists():  # in a process of its own, so that this one stays small
        process(PYTHON[0], "-m", "benchmarks.country", options.stations * times, folder)
    return folder


def inputs(folder: Path) -> tuple[Path, Path]:
    return folder / "topology.json", folder / "timetable.csv"


def checking(topology: Path, timetable: Path, result: Path) -> Usage:
    """Conflicts end it with 1, but so does a crash; only the result tells them apart."""
    result.unlink(missing_ok=True)
    usage = process(*ZHLAVI, "check", topology, timetable, "-o", result, exits=(0, 1))
    result.stat()
    return usage


def _check(folder: Path) -> Usage:
    return checking(*inputs(folder), folder / "result.json")


def _verdict(folder: Path) -> Iterator[Figure]:
    planted = [Planted(*row) for row in json.loads((folder / "planted.json").read_bytes())]
    result = json.loads((folder / "result.json").read_bytes())
    conflicts, trains = result["conflicts"], result["summary"]["trains_checked"]
    found = len(planted) - len(missed(planted, conflicts))
    yield Figure(f"{found:,} of {len(planted):,} planted conflicts found", "all", found == len(planted))
    others = len(unplanted(planted, conflicts))
    yield Figure(
        f"{trains:,} trains, {len(conflicts):,} conflicts listed, {others} of them between other trains"
    )


def check(options: Options) -> Iterator[Figure]:
    """zhlavi check on a generated country, beside reading its files with json and csv"""
    folder = country(options)
    works = partial(_check, folder), partial(process, *BASELINES, "read_files", *inputs(folder))
    ours, beside = map(typical, in_turn(options.repeat, *works))
    yield at_most(ours.seconds, beside.seconds, 25)
    yield under(ours.peak_mb, 1000)
    yield from _verdict(folder)


def tenfold(options: Options) -> Iterator[Figure]:
    """zhlavi check on ten times the country, beside the country"""
    large, small = country(options, 10), country(options)
    ours, beside = map(typical, in_turn(options.repeat, partial(_check, large), partial(_check, small)))
    yield at_most(ours.seconds, beside.seconds, 12)
    ratio = ours.peak_mb / beside.peak_mb
    yield Figure(
        f"{ours.peak_mb:,.0f} MB beside {beside.peak_mb:,.0f} MB: {ratio:.3g}×", "at most 12×", ratio <= 12
    )
    yield from _verdict(large)


def _beside_parsing(options: Options, work: Callable[[Path], Usage]) -> list[Usage]:
    if not options.archive:
        raise Unavailable("give --archive, a year's CZPTT export such as JR2026.zip")
    ours = partial(work, options.archive)
    parsing = partial(process, *BASELINES, "parse_archive", options.archive)
    return list(map(typical, in_turn(options.repeat, ours, parsing)))


def corridor(options: Options) -> Iterator[Figure]:
    """zhlavi check of the corridor against a whole year's archive, beside parsing its files with lxml"""
    work = partial(checking, EXAMPLES / "uhrineves-strancice.yaml", result=options.folder / "corridor.json")
    ours, beside = _beside_parsing(options, work)
    yield at_most(ours.seconds, beside.seconds, 1)
    yield under(ours.peak_mb, 500)


def archive(options: Options) -> Iterator[Figure]:
    """reading a whole year's archive into the timetable model, beside parsing its files with lxml"""
    ours, beside = _beside_parsing(options, partial(process, *PYTHON, "-c", _READ))
    yield at_most(ours.seconds, beside.seconds, 1.5)
    yield Figure(f"{ours.peak_mb:,.0f} MB at its peak")
