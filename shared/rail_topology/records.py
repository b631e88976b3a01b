"""Frozen dataclasses as documents: one declaration gives reading, writing and JSON Schema.

A national topology has tens of thousands of records, so each field's reader is built once.
"""

import dataclasses
import math
import types
from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass
from functools import cache
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from rail_topology.errors import Fault, InputError, pointer_to, unknown

T = TypeVar("T")
Reader = Callable[[Any], Any]

MAX_TEXT = 2000
_JSON_TYPES = {str: "string", bool: "boolean", int: "integer", float: "number"}


def about(
    description: str,
    default: Any = MISSING,
    *,
    key: str | None = None,
    minimum: float = -1e9,
    maximum: float = 1e9,
) -> Any:
    """Declare a field. `key` is its name in documents, where Python forbids that name."""
    metadata = {"description": description, "key": key, "minimum": minimum, "maximum": maximum}
    return dataclasses.field(default=default, metadata=metadata)


@dataclass(frozen=True, slots=True)
class _Field:
    name: str
    kind: Any
    default: Any
    metadata: Mapping[str, Any]
    read: Reader


def read_record(cls: type[T], document: Any) -> T:
    """Build `cls` from parsed JSON or YAML, or raise with every fault in it."""
    if not isinstance(document, dict):
        raise _expected("an object", document)
    fields = _fields(cls)
    values, faults = {}, []
    for key, value in document.items():
        field = fields.get(key)
        if field is None:
            faults.append(Fault(pointer_to("", key), unknown("field", str(key), fields)))
        elif value is not None:
            try:
                values[field.name] = field.read(value)
            except InputError as error:
                faults.extend(error.under(f"/{key}").faults)
    faults += [Fault(f"/{key}", "is required") for key in _required(cls) if document.get(key) is None]
    if faults:
        raise InputError(faults)
    return cls(**values)


def write_record(record: Any) -> Any:
    """The document of a record, without the fields that hold their default."""
    if isinstance(record, tuple):
        return [write_record(item) for item in record]
    if not dataclasses.is_dataclass(record):
        return record
    return {
        key: write_record(value)
        for key, field in _fields(record.__class__).items()
        if (value := getattr(record, field.name)) != field.default
    }


def json_schema(cls: type) -> dict[str, Any]:
    properties = {}
    for key, field in _fields(cls).items():
        schema = _schema(field.kind, field.metadata) | {"description": field.metadata["description"]}
        if field.default not in (MISSING, None, ()):
            schema["default"] = write_record(field.default)
        properties[key] = schema
    result = {"type": "object", "properties": properties, "additionalProperties": False}
    return result | ({"required": list(_required(cls))} if _required(cls) else {})


@cache
def _fields(cls: type) -> dict[str, _Field]:
    hints = get_type_hints(cls)
    found = {}
    for field in dataclasses.fields(cls):
        if "description" in field.metadata:
            kind = _without_none(hints[field.name])
            reader = _reader(kind, field.metadata)
            found[field.metadata["key"] or field.name] = _Field(
                field.name, kind, field.default, field.metadata, reader
            )
    return found


@cache
def _required(cls: type) -> tuple[str, ...]:
    return tuple(key for key, field in _fields(cls).items() if field.default is MISSING)


def _without_none(kind: Any) -> Any:
    if get_origin(kind) in (Union, types.UnionType):
        (kind,) = (option for option in get_args(kind) if option is not type(None))
    return kind


def _schema(kind: Any, metadata: Mapping[str, Any]) -> dict[str, Any]:
    if get_origin(kind) is Literal:
        return {"type": "string", "enum": list(get_args(kind))}
    if get_origin(kind) is tuple:
        items = get_args(kind)
        size = {} if items[-1] is ... else {"minItems": len(items), "maxItems": len(items)}
        return {"type": "array", "items": _schema(items[0], metadata), **size}
    if kind in (int, float):
        return {"type": _JSON_TYPES[kind], "minimum": metadata["minimum"], "maximum": metadata["maximum"]}
    return {"type": _JSON_TYPES[kind]} if kind in _JSON_TYPES else json_schema(kind)


def _reader(kind: Any, metadata: Mapping[str, Any]) -> Reader:
    if kind is str:
        return _text
    if kind is bool:
        return _flag
    if kind in (int, float):
        return _number(kind, metadata["minimum"], metadata["maximum"])
    if get_origin(kind) is Literal:
        return _choice(get_args(kind))
    if get_origin(kind) is tuple:
        items = get_args(kind)
        return _sequence(_reader(items[0], metadata), None if items[-1] is ... else len(items))
    return lambda value: read_record(kind, value)


def _expected(what: str, value: Any) -> InputError:
    found = {dict: "an object", list: "a list"}.get(type(value)) or repr(value)[:60]
    return InputError.at("", f"must be {what}, not {found}")


def _text(value: Any) -> str:
    if type(value) in (int, float):
        value = str(value)
    if type(value) is not str:
        raise _expected("text", value)
    if not 0 < len(value) <= MAX_TEXT:
        raise InputError.at("", f"must have 1 to {MAX_TEXT} characters")
    if not value.isascii():
        try:
            value.encode()
        except UnicodeEncodeError:
            raise InputError.at("", "holds half of a surrogate pair, which is not text") from None
    return value


def _flag(value: Any) -> bool:
    if type(value) is not bool:
        raise _expected("true or false", value)
    return value


def _number(kind: type, minimum: float, maximum: float) -> Reader:
    def read(value: Any) -> Any:
        if type(value) not in (int, float) or (type(value) is float and not math.isfinite(value)):
            raise _expected("a finite number", value)
        if not minimum <= value <= maximum:
            raise _expected(f"from {minimum:g} to {maximum:g}", value)
        if kind is int and value != int(value):
            raise _expected("a whole number", value)
        return kind(value)

    return read


def _choice(options: tuple[str, ...]) -> Reader:
    def read(value: Any) -> str:
        if value in options:
            return value
        if not isinstance(value, str):
            raise _expected(f"one of {', '.join(options)}", value)
        raise InputError.at("", f"{unknown('value', value, options)} (valid: {', '.join(options)})")

    return read


def _sequence(read_item: Reader, size: int | None) -> Reader:
    def read(value: Any) -> tuple[Any, ...]:
        if not isinstance(value, list | tuple):
            raise _expected("a list", value)
        if size is not None and len(value) != size:
            raise InputError.at("", f"must list {size} items, not {len(value)}")
        items: list[Any] = []
        faults: list[Fault] = []
        for index, item in enumerate(value):
            try:
                items.append(read_item(item))
            except InputError as error:
                faults.extend(error.under(f"/{index}").faults)
        if faults:
            raise InputError(faults)
        return tuple(items)

    return read
