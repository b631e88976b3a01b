"""`zhlavi call`: any operation, with no server."""

import sys
from pathlib import Path
from typing import IO, Any

import click

from service_kit import offline
from service_kit.documents import dumps
from service_kit.operation import MEDIA_TYPES, Operation
from zhlavi import services
from zhlavi.files import FILE, FILE_OR_FOLDER, faults_in, read_request, write


@click.command()
@click.argument("service", type=click.Choice(services.NAMES), metavar="SERVICE")
@click.argument("operation", required=False)
@click.argument("request", type=click.File("rb"), required=False)
@click.option("--topology", type=FILE, help="A topology file of any format, for the request's `topology`.")
@click.option("--timetable", type=FILE_OR_FOLDER, help="Likewise a timetable file or folder.")
@click.option("--file", "upload", type=FILE, help="The file of an operation that reads one, such as a log.")
@click.option(
    "--format", type=click.Choice(list(MEDIA_TYPES)), help="[default: the output's suffix, or json]"
)
@click.option(
    "-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="Write the result here."
)
@click.option("--example", is_flag=True, help="Print the operation's example request, and run nothing.")
def call(
    service: str,
    operation: str | None,
    request: IO[bytes] | None,
    topology: Path | None,
    timetable: Path | None,
    upload: Path | None,
    format: str | None,
    output: Path | None,
    example: bool,
) -> None:
    """Run one operation with no server.

    REQUEST is a JSON file, or - for standard input. With no OPERATION, list the service's operations.
    SERVICE is interlocking-rules, interval-calc, crossing-timing, etcs-ma or asvc-trigger.
    """
    offered = services.load(service)
    if operation is None:
        click.echo("\n".join(f"{each.name:24}{each.summary}" for each in offered.operations))
        return
    chosen = offered.operation(operation)
    if example:
        write(dumps(chosen.example_request(), indent=True) + b"\n", output)
        return
    suffix = output.suffix.lower().lstrip(".") if output else ""
    format = format or (suffix if suffix in MEDIA_TYPES else "json")
    if format == "xlsx" and output is None and sys.stdout.isatty():
        raise click.UsageError("a workbook cannot be shown on a terminal; add -o FILE.xlsx")
    document = _with_files(read_request(request), chosen, topology, timetable, upload)
    write(offline.render(offered, operation, document, format), output)


def _with_files(
    document: dict[str, Any],
    operation: Operation,
    topology: Path | None,
    timetable: Path | None,
    upload: Path | None,
) -> dict[str, Any]:
    """A file on the command line takes the place of what the request has for it."""
    for kind, path, read in (("topology", topology, _topology), ("timetable", timetable, _timetable)):
        if path is not None:
            if kind not in operation.schema.load_fields:
                raise click.UsageError(f"{operation.name} takes no {kind}")
            with faults_in(path):
                document[kind], warnings = read(path)
            document.pop(f"{kind}_id", None)
            for warning in warnings:
                click.echo(f"Warning: {path}: {warning}", err=True)
    if upload is not None:
        if operation.upload is None:
            raise click.UsageError(f"{operation.name} takes no --file")
        document[operation.upload] = upload.read_bytes()
    return document


def _topology(path: Path) -> tuple[Any, Any]:
    from rail_topology.formats.topologies import read_topology

    return read_topology(path.read_bytes())


def _timetable(path: Path) -> tuple[Any, Any]:
    from rail_topology.formats.timetables import read_timetable

    timetable = read_timetable(path)
    return timetable, timetable.warnings
