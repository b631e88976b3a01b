"""`zhlavi check`: the main job, with no server."""

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import click

from interval_calc.check.report import check as check_traffic
from interval_calc.schemas import timetable_checks
from rail_topology.collector import collector_paused
from rail_topology.errors import InputError
from rail_topology.formats.timetables import read_timetable
from rail_topology.formats.topologies import read_topology
from service_kit.documents import dumps, plain
from zhlavi.files import FILE, FILE_OR_FOLDER, faults_in, read_request, write
from zhlavi.report import report

_OPERATION = timetable_checks.OPERATION


@click.command()
@click.argument("topology_file", metavar="TOPOLOGY", type=FILE)
@click.argument("timetable_file", metavar="TIMETABLE", type=FILE_OR_FOLDER)
@click.option("--date", metavar="YYYY-MM-DD", help="Check this day only.  [default: every day]")
@click.option(
    "--format",
    type=click.Choice(["table", *_OPERATION.formats]),
    help="[default: the output's suffix, or table]",
)
@click.option(
    "-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="Write the result here."
)
@click.option("--explain", is_flag=True, help="Show t1 to t4 of each conflict in words, and every option.")
@click.option(
    "--request",
    type=click.File("rb"),
    help="A JSON file with further fields of the request, such as method, train_types or adjustments.",
)
def check(
    topology_file: Path,
    timetable_file: Path,
    date: str | None,
    format: str | None,
    output: Path | None,
    explain: bool,
    request: IO[bytes] | None,
) -> None:
    """Check a timetable against a track layout.

    TIMETABLE is CSV, XLSX, JSON or CZPTT (a file, an archive or a folder).
    Exits with 0 if it is clean, 1 if it has conflicts or restrictions, and 2 on bad input.
    """
    suffix = output.suffix.lower().lstrip(".") if output else ""
    format = format or (suffix if suffix in _OPERATION.formats else "table")
    if format == "xlsx" and output is None and sys.stdout.isatty():
        raise click.UsageError("a workbook cannot be shown on a terminal; add -o FILE.xlsx")
    document = read_request(request) | ({"date": date} if date else {})
    with faults_in(topology_file):
        topology, warnings = read_topology(topology_file.read_bytes())
    for warning in warnings:
        click.echo(f"Warning: {topology_file}: {warning}", err=True)
    # A CZPTT path names its points by code, and one that names none of these need not be read.
    codes = {code for station in topology.stations for code in (station.code, station.id) if code}
    with faults_in(timetable_file), _progress("Reading") as progress:
        timetable = read_timetable(timetable_file, touching=codes, progress=progress)
    loaded = _OPERATION.load(document | {"topology": topology, "timetable": timetable})
    with _progress("Checking") as progress, collector_paused():
        traffic = timetable_checks.kept_traffic(loaded, progress)
        gc.freeze()  # all this lasts as long as the process, so the collector need never walk it
    result = check_traffic(traffic, loaded["search_limit"])
    gc.freeze()  # nor, at exit, what trying the options has added
    if format == "table":
        write(report(plain(result), explain=explain, styled=output is None).encode(), output)
    elif format == "json":
        write(dumps(result, indent=True) + b"\n", output)
    else:
        write(_OPERATION.render(format, loaded, result), output)
    summary = result["summary"]
    if (
        not summary["trains_checked"]
        and not result["conflicts"]
        and summary["trains_not_placed"] + summary["trains_outside"]
    ):
        raise InputError.at(
            "", f"{timetable_file}: no train could be placed on the topology; see the findings"
        )
    sys.exit(1 if result["conflicts"] else 0)


@contextmanager
def _progress(label: str) -> Iterator[Callable[[int, int], None] | None]:
    """A bar on a terminal; nothing in a pipe or a log."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bars:
        bar = bars.add_task(label, total=None)
        yield lambda done, total: bars.update(bar, completed=done, total=total)
