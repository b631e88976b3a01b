"""The files that a subcommand is given, read so that each fault names its file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import click

from rail_topology.errors import InputError
from rail_topology.formats.text import parse_json

FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
FILE_OR_FOLDER = click.Path(exists=True, path_type=Path)


@contextmanager
def faults_in(file: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(replace(fault, file=fault.file or str(file)) for fault in error.faults) from None


def read_request(request: IO[bytes] | None) -> dict[str, Any]:
    if request is None:
        return {}
    with faults_in(getattr(request, "name", "standard input")):
        document = parse_json(request.read())
        if not isinstance(document, dict):
            raise InputError.at("", "the request must be a JSON object")
    return document


def write(content: bytes, output: Path | None) -> None:
    if output is None:
        click.echo(content, nl=False)
    else:
        output.write_bytes(content)
