"""An operation with no server. `topology` and `timetable` may be documents or loaded objects."""

from collections.abc import Mapping
from typing import Any

from rail_topology.errors import InputError
from service_kit.documents import dumps, plain
from service_kit.fields import faults_of
from service_kit.operation import Service


def call(service: Service, operation: str, request: Mapping[str, Any], *, verify: bool = False) -> Any:
    """The result as it would come over HTTP, or `InputError`.

    `verify` holds the result to the response schema, which is slow and meant for tests.
    """
    chosen = service.operation(operation)
    result = plain(chosen.run(chosen.load(request)))
    if verify:
        schema = chosen.response()
        if messages := schema.validate(result):
            faults = InputError(faults_of(messages, schema))
            raise AssertionError(f"the result of {operation} breaks its response schema:\n{faults}")
    return result


def render(service: Service, operation: str, request: Mapping[str, Any], format: str) -> bytes:
    """The result as a file: json, or one of the operation's other formats."""
    chosen = service.operation(operation)
    if format not in chosen.formats:
        raise InputError.at("", f"{operation} gives {', '.join(chosen.formats)}, not {format}")
    loaded = chosen.load(request)
    result = chosen.run(loaded)
    return dumps(result, indent=True) + b"\n" if format == "json" else chosen.render(format, loaded, result)
