"""Schemas made from the types that the rules use, so that the two cannot drift apart."""

import types
from functools import cache
from typing import Annotated, Any, Literal, NotRequired, Union, get_args, get_origin, get_type_hints

from marshmallow.fields import Field

from rail_topology.model.crossings import CrossingDesign
from rail_topology.records import json_schema
from service_kit.schemas import Choice, Flag, Integer, ListOf, Nested, Number, Schema, Text

_PLAIN: dict[Any, Any] = {float: Number, int: Integer, bool: Flag, str: Text}


@cache
def response_schema(result: type) -> type[Schema]:
    """The schema of a TypedDict. `Annotated` text describes a field."""
    hints = get_type_hints(result, include_extras=True)
    fields = {name: _field(hint, "", required=True) for name, hint in hints.items()}
    return type(result.__name__, (Schema,), fields)


def _field(hint: Any, description: str, **options: Any) -> Field:
    origin, parts = get_origin(hint), get_args(hint)
    if origin is NotRequired:
        return _field(parts[0], description, **options | {"required": False})
    if origin is Annotated:
        return _field(parts[0], parts[1], **options)
    if origin in (Union, types.UnionType):
        (kind,) = (part for part in parts if part is not type(None))
        return _field(kind, description, **options, allow_none=True)
    if origin is Literal:
        return Choice(description, parts, **options)
    if origin is list:
        return ListOf(description, _field(parts[0], ""), **options)
    if hint in _PLAIN:
        return _PLAIN[hint](description, **options)
    return Nested(description, response_schema(hint), **options)


def _design_field(schema: dict[str, Any]) -> Field:
    if "enum" in schema:
        return Choice(schema["description"], schema["enum"])
    if schema["type"] == "boolean":
        return Flag(schema["description"])
    kind = Integer if schema["type"] == "integer" else Number
    return kind(schema["description"], minimum=schema["minimum"], maximum=schema["maximum"])


#: A crossing's protection and geometry have the same names in a request as in a topology.
DESIGN_FIELDS = {
    name: _design_field(schema)
    for name, schema in json_schema(CrossingDesign)["properties"].items()
    if name not in ("note", "inferred")
}
DesignFields: Any = type("DesignFields", (Schema,), dict(DESIGN_FIELDS))
