"""The operation: one declaration that becomes a route, a batch, an OpenAPI entry and an offline call."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from marshmallow import Schema, ValidationError

from rail_topology.errors import InputError, unknown
from service_kit.documents import plain
from service_kit.fields import faults_of

Renderer = Callable[[Any, Any], bytes]

MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "svg": "image/svg+xml",
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Operation:
    """A calculation that a service offers.

    `run` gets what `request` loads. It returns dicts, lists, tuples, dataclasses, dates and NumPy values
    in any mix, or raises `InputError`. The result is written as it stands, None as null: `response`
    documents it and tests hold it to that, but a result of 50,000 rows never passes through marshmallow.
    """

    name: str
    summary: str
    request: type[Schema]
    response: type[Schema]
    run: Callable[[Any], Any]
    #: A request that really runs, or a function that returns one.
    example: Mapping[str, Any] | Callable[[], Mapping[str, Any]]
    description: str = ""
    #: By format (csv, xlsx, svg). Each gets the loaded request, and the result as plain JSON values.
    renderers: Mapping[str, Renderer] = field(default_factory=dict)
    #: Rough seconds of work for a loaded request. Above the limit, the caller is told to use a job.
    cost: Callable[[Any], float] | None = None
    #: The request's `File` field, if any. A raw or multipart body fills it.
    upload: str | None = None

    @cached_property
    def schema(self) -> Schema:
        return self.request()

    @property
    def formats(self) -> tuple[str, ...]:
        return ("json", *self.renderers)

    def example_request(self) -> dict[str, Any]:
        """A fresh copy, which the caller may change."""
        return plain(self.example() if callable(self.example) else self.example)

    def load(self, document: Any) -> Any:
        if not isinstance(document, dict):
            raise InputError.at("", "the request must be a JSON object")
        try:
            return self.schema.load(document)
        except ValidationError as error:
            raise InputError(faults_of(error.messages, self.schema)) from None

    def render(self, format: str, request: Any, result: Any) -> bytes:
        return self.renderers[format](request, plain(result))


@dataclass(frozen=True, kw_only=True, eq=False)
class Service:
    """Operations under one prefix, such as `interval-calc`."""

    name: str
    summary: str
    operations: tuple[Operation, ...]
    description: str = ""

    def operation(self, name: str) -> Operation:
        for operation in self.operations:
            if operation.name == name:
                return operation
        names = [operation.name for operation in self.operations]
        raise InputError.at("/operation", f"{unknown('operation', name, names)} (valid: {', '.join(names)})")
