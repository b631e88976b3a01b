"""Response schemas, derived from the result dataclasses so that the two cannot drift apart."""

import dataclasses
import types
from functools import cache
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from marshmallow import fields

from etcs_ma.messages import Field
from service_kit.schemas import Choice, Flag, Integer, ListOf, Nested, Number, Schema, Text

_SCALARS = {str: Text, bool: Flag, int: Integer, float: Number}


@cache
def schema_of(result: type) -> type[Schema]:
    return type(f"{result.__name__}Result", (Schema,), fields_of(result))


def fields_of(result: type, *, required: bool = True) -> dict[str, Any]:
    hints = get_type_hints(result)
    return {
        field.name: _field(hints[field.name], field.metadata["description"], required=required)
        for field in dataclasses.fields(result)
    }


def _field(kind: Any, description: str = "", **options: Any) -> Any:
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (Union, types.UnionType):
        return _field(parts[0], description, allow_none=True, **options)
    if origin is Literal:
        return Choice(description, parts, **options)
    if kind == Field:
        name_or_value = fields.Raw(metadata={"oneOf": [{"type": "string"}, {"type": "integer"}]})
        return ListOf(description, name_or_value, minimum=2, maximum=2, **options)
    if origin is tuple:
        size = None if parts[-1] is ... else len(parts)
        return ListOf(description, _field(parts[0]), minimum=size, maximum=size, **options)
    if kind in _SCALARS:
        return _SCALARS[kind](description, **options)
    return Nested(description, schema_of(kind), **options)
