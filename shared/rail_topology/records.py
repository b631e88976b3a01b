"""Frozen dataclasses as documents: one declaration gives reading, writing and JSON Schema.

A national topology has tens of thousands of records, so each field's reader is built once.
"""

import dataclasses
import math
import re
import types
from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass
from functools import cache
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from rail_topology.errors import Fault, InputError, pointer_to, unknown

T = TypeVar("T")
Reader = Callable[[Any], Any]

MAX_TEXT = 2000
MAX_FAULTS = 1000  # reading stops here, so that a ruined file is refused quickly
_JSON_TYPES = {str: "string", bool: "boolean", int: "integer", float: "number"}
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]+,[0-9]+")
_PLACES = {"id": -1, "inferred": 1, "note": 2}  # in documents; the other fields lie between
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


class Unquoted(str):
    """A file's value that stood without quotes. Its field decides what it means, so an id `1.10` stays so."""

    __slots__ = ()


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
    return _record_reader(cls)(document)


def _new_record_reader(cls: type) -> Reader:
    readers = {key: (field.name, field.read) for key, field in _fields(cls).items()}
    required = frozenset(_fields(cls)[key].name for key in _required(cls))

    def read(document: Any) -> Any:
        if not isinstance(document, dict):
            raise _expected("an object", document)
        values = {}
        faults: list[Fault] = []
        for key, value in document.items():
            try:
                name, read_value = readers[key]
                if value is not None:
                    values[name] = read_value(value)
            except InputError as error:
                faults += error.under(f"/{key}").faults
            except KeyError:
                faults.append(Fault(pointer_to("", key), _unknown_field(str(key), value, _fields(cls))))
                if len(faults) > MAX_FAULTS:
                    break
        if faults or not required <= values.keys():
            faults += [Fault(f"/{key}", "is required") for key in _required(cls) if document.get(key) is None]
            raise InputError(faults)
        return cls(**values)

    return read


_record_reader: Callable[[type], Reader] = cache(_new_record_reader)


def salvage_record(cls: type[T], document: Any) -> T:
    """What can be read of a faulty document, for finding its other faults. A faulty value becomes None."""
    given = document if isinstance(document, dict) else {}
    return cls(**{field.name: _salvage(field, given.get(key)) for key, field in _fields(cls).items()})


def _salvage(field: _Field, value: Any) -> Any:
    if value is None:
        return None if field.default is MISSING else field.default
    try:
        return field.read(value)
    except InputError:
        item = get_args(field.kind)[0] if get_origin(field.kind) is tuple else None
        if isinstance(item, type) and dataclasses.is_dataclass(item) and isinstance(value, list | tuple):
            return tuple(salvage_record(item, each) for each in value)
        return None


def write_record(record: Any) -> Any:
    """The document of a record, without the fields that hold their default."""
    if type(record) in _JSON_TYPES:
        return record
    if isinstance(record, tuple):
        return [write_record(item) for item in record]
    if record is None:
        return None
    return {
        key: write_record(value)
        for key, field in _fields(record.__class__).items()
        if (value := getattr(record, field.name)) != field.default
    }


def json_schema(cls: type) -> dict[str, Any]:
    properties = {}
    for key, field in _fields(cls).items():
        schema = _schema(field.kind, field.metadata) | {"description": field.metadata["description"]}
        unset = type(field.default) is float and field.default < field.metadata["minimum"]
        if field.default not in (MISSING, None, ()) and not unset:
            schema["default"] = write_record(field.default)
        properties[key] = schema
    result = {"type": "object", "properties": properties, "additionalProperties": False}
    return result | ({"required": list(_required(cls))} if _required(cls) else {})


def _declared_fields(cls: type) -> dict[str, _Field]:
    hints = get_type_hints(cls)
    found = {}
    for field in sorted(dataclasses.fields(cls), key=lambda field: _PLACES.get(field.name, 0)):
        if "description" in field.metadata:
            kind = _without_none(hints[field.name])
            reader = _reader(kind, field.metadata)
            found[field.metadata["key"] or field.name] = _Field(
                field.name, kind, field.default, field.metadata, reader
            )
    return found


_fields: Callable[[type], dict[str, _Field]] = cache(_declared_fields)
_required: Callable[[type], tuple[str, ...]] = cache(
    lambda cls: tuple(key for key, field in _fields(cls).items() if field.default is MISSING)
)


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
        return read_text
    if kind is bool:
        return _flag
    if kind in (int, float):
        return _number(kind, metadata["minimum"], metadata["maximum"])
    if get_origin(kind) is Literal:
        return _choice(get_args(kind))
    if get_origin(kind) is tuple:
        items = get_args(kind)
        return _sequence(_reader(items[0], metadata), None if items[-1] is ... else len(items))
    return _record_reader(kind)


def _unknown_field(key: str, value: Any, fields: Mapping[str, _Field]) -> str:
    if key.isdecimal() and value is None:  # YAML reads {km: 5,8} as km 5 and a field "8"
        return f'stray "{key[:20]}": write numbers with a decimal point, not a decimal comma'
    return unknown("field", key, fields)


def _expected(what: str, value: Any) -> InputError:
    if isinstance(value, int) and abs(value) > 1e60:
        found = "a number of over 60 digits"
    elif isinstance(value, str):
        found = value[:60] if type(value) is Unquoted else f'the text "{value[:60]}"'
    elif value is None or isinstance(value, bool):
        found = {None: "null", True: "true", False: "false"}[value]
    else:
        found = (
            "an object"
            if isinstance(value, dict)
            else "a list"
            if isinstance(value, list)
            else repr(value)[:60]
        )
    return InputError.at("", f"must be {what}, not {found}")


def read_text(value: Any) -> str:
    if type(value) is str and value.isascii() and 0 < len(value) <= MAX_TEXT:
        return value
    if type(value) is not str:
        if type(value) is not Unquoted and not (type(value) in (int, float) and abs(value) < 1e60):
            raise _expected("text", value)
        value = str(value)
    if not 0 < len(value) <= MAX_TEXT:
        raise InputError.at("", f"must have 1 to {MAX_TEXT} characters")
    if not value.isascii():
        try:
            value.encode()
        except UnicodeEncodeError:
            raise InputError.at("", "holds half of a surrogate pair, which is not text") from None
    return value


def _flag(value: Any) -> bool:
    if type(value) is Unquoted:
        value = _FLAGS.get(value.lower(), value)
    if type(value) is not bool:
        raise _expected("true or false", value)
    return value


def _number(kind: type, minimum: float, maximum: float) -> Reader:
    def read(value: Any) -> Any:
        if kind is float and type(value) in (float, int) and minimum <= value <= maximum:
            return value + 0.0
        number = float(value) if type(value) is Unquoted and _NUMBER.fullmatch(value) else value
        if type(number) not in (int, float) or (type(number) is float and not math.isfinite(number)):
            if isinstance(value, str) and _DECIMAL_COMMA.fullmatch(value):
                raise _expected("a number with a decimal point in place of the comma", value)
            raise _expected("a finite number", value)
        if not minimum <= number <= maximum:
            raise _expected(f"from {minimum:.10g} to {maximum:.10g}", value)
        if kind is int and number != int(number):
            raise _expected("a whole number", value)
        return kind(number) + 0  # adding zero turns -0.0 into 0.0, so that equal content hashes alike

    return read


read_number = _number(float, -1e12, 1e12)


def _choice(options: tuple[str, ...]) -> Reader:
    def read(value: Any) -> str:
        if value in options:
            return options[options.index(value)]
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
                if len(faults) > MAX_FAULTS:
                    break
        if faults:
            raise InputError(faults)
        return tuple(items)

    return read
