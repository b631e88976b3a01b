"""`zhlavi convert`: a file of any supported format in Zhlaví's own."""

import json
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from rail_topology.errors import InputError
from rail_topology.formats.readable import readable_document
from rail_topology.formats.topologies import NotATopologyError, read_topology

_FORMATS = {".json": "json", ".yaml": "yaml", ".yml": "yaml", ".csv": "csv"}
_TIMETABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".zip", ".gz")


@click.command()
@click.argument("source", metavar="IN", type=click.Path(exists=True, path_type=Path))
@click.argument("target", metavar="OUT", type=click.Path(dir_okay=False, allow_dash=True, path_type=Path))
@click.option("--format", type=click.Choice(["json", "yaml", "csv"]), help="[default: by OUT's suffix]")
def convert(source: Path, target: Path, format: str | None) -> None:
    """Write a topology as JSON or YAML, or a timetable as JSON or CSV.

    IN is a topology (JSON, YAML, RailJSON, railML 2 or 3) or a timetable (CSV, XLSX, JSON, CZPTT).
    OUT is a file, or - for standard output. What was dropped or assumed is listed on standard error.
    """
    to_stdout = str(target) == "-"
    format = format or _FORMATS.get(target.suffix.lower())
    if format is None and not to_stdout:
        raise click.UsageError(f"OUT must end in {', '.join(_FORMATS)}, or --format must say which to write")
    if not to_stdout and target.exists() and target.samefile(source):
        raise click.UsageError("IN and OUT are the same file; its comments and layout would be lost")
    try:
        content, warnings = _converted(source, format)
    except InputError as error:
        raise InputError(replace(fault, file=fault.file or str(source)) for fault in error.faults) from None
    if to_stdout:
        click.echo(content, nl=False)
    else:
        target.write_bytes(content)
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)


def _converted(source: Path, format: str | None) -> tuple[bytes, Iterable[object]]:
    if source.is_dir() or source.suffix.lower() in _TIMETABLE_SUFFIXES:
        return _timetable(source, format)
    try:
        topology, warnings = read_topology(source.read_bytes())
    except NotATopologyError as no_topology:
        try:
            return _timetable(source, format)
        except InputError as no_timetable:
            causes = (
                replace(fault, detail=f"as a timetable: {fault.detail}") for fault in no_timetable.faults
            )
            raise InputError([*no_topology.faults, *causes]) from None
    if format == "csv":
        raise click.UsageError("IN is a topology, which is written as JSON or YAML")
    document = readable_document(topology)
    if format == "json":
        return _json(document), warnings
    from rail_topology.formats.yaml_text import write_yaml

    return write_yaml(document).encode(), warnings


def _timetable(source: Path, format: str | None) -> tuple[bytes, Iterable[object]]:
    from rail_topology.formats.timetables import read_timetable, timetable_to_document

    timetable = read_timetable(source)
    if format == "yaml":
        raise click.UsageError("IN is a timetable, which is written as JSON or CSV")
    document = timetable_to_document(timetable)
    return _csv(document["calls"]) if format == "csv" else _json(document), timetable.warnings


def _csv(calls: list[dict[str, Any]]) -> bytes:
    from rail_topology.formats.timetable_rows import COLUMNS
    from service_kit.sheets import Sheet, to_csv

    used = {column for call in calls for column in call}
    return to_csv(Sheet("Timetable", [column for column in COLUMNS if column in used], calls))


def _json(document: dict[str, Any]) -> bytes:
    """One record to a line, so that the file can be read and compared."""
    encode = json.JSONEncoder(ensure_ascii=False).encode

    def value(content: Any) -> str:
        if not isinstance(content, list) or not content:
            return encode(content)
        return "[\n" + ",\n".join(f"    {encode(item)}" for item in content) + "\n  ]"

    fields = ",\n".join(f"  {encode(key)}: {value(each)}" for key, each in document.items())
    return f"{{\n{fields}\n}}\n".encode()
