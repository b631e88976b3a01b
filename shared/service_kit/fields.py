"""Strict marshmallow fields. Each takes its description first, then marshmallow's own keywords."""

import base64
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from marshmallow import Schema, ValidationError, fields, validate

from rail_topology.errors import Fault, InputError, TooLargeError, pointer_to, unknown
from rail_topology.records import MAX_TEXT, json_schema, read_record

#: No railway quantity is larger, and below it no product of a few inputs overflows.
LARGEST = 1e15
_UNKNOWN_FIELD = "Unknown field."
_CONTAINERS: dict[type, str] = {dict: "an object", list: "a list"}
_MESSAGES = {"required": "is required", "null": "must not be null"}


def described(description: str, options: dict[str, Any], *checks: Any) -> dict[str, Any]:
    """marshmallow's keywords for a field with this description and these further validators."""
    given = options.get("validate") or []
    metadata = {"description": description} if description else {}
    return options | {
        "metadata": metadata | options.get("metadata", {}),
        "validate": [*checks, *([given] if callable(given) else given)],
        "error_messages": _MESSAGES | options.get("error_messages", {}),
    }


def _expected(what: str, value: Any) -> ValidationError:
    found = _CONTAINERS.get(type(value)) or repr(value)[:60]
    return ValidationError(f"must be {what}, not {found}")


def _bounds(minimum: float | None, maximum: float | None, above: float | None = None) -> list[Any]:
    limits = {"at least": minimum, "above": above, "at most": maximum}
    words = " and ".join(f"{word} {limit:g}" for word, limit in limits.items() if limit is not None)
    if not words:
        return []
    lowest = minimum if above is None else above
    error = f"must be {words}, not {{input:g}}"
    return [validate.Range(lowest, maximum, min_inclusive=above is None, error=error)]


class Number(fields.Float):
    """A finite JSON number; never text or a boolean. `above` is a lower bound that is itself refused."""

    def __init__(
        self,
        description: str = "",
        *,
        minimum: float | None = None,
        maximum: float | None = None,
        above: float | None = None,
        **options: Any,
    ) -> None:
        if above is not None:
            options["metadata"] = {"exclusiveMinimum": above} | options.get("metadata", {})
        super().__init__(**described(description, options, *_bounds(minimum, maximum, above)))

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> float:
        if type(value) is bool or not isinstance(value, int | float) or not -LARGEST <= value <= LARGEST:
            raise _expected("a finite number", value)
        return float(value)


class Integer(fields.Integer):
    def __init__(
        self, description: str = "", *, minimum: int | None = None, maximum: int | None = None, **options: Any
    ) -> None:
        super().__init__(**described(description, options, *_bounds(minimum, maximum)))

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> int:
        if type(value) not in (int, float) or not -LARGEST <= value <= LARGEST or value != int(value):
            raise _expected("a whole number", value)
        return int(value)


class Flag(fields.Boolean):
    def __init__(self, description: str = "", **options: Any) -> None:
        super().__init__(**described(description, options))

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> bool:
        if type(value) is not bool:
            raise _expected("true or false", value)
        return value


class Text(fields.String):
    def __init__(self, description: str = "", **options: Any) -> None:
        super().__init__(**described(description, options))

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> str:
        if not isinstance(value, str):
            raise _expected("text", value)
        return value


class Name(Text):
    """An id or a name. A whole number, such as a train's or a track's, is read as its digits."""

    def __init__(self, description: str = "", **options: Any) -> None:
        size = validate.Length(1, MAX_TEXT, error="must have {min} to {max} characters")
        super().__init__(**described(description, options, size))

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> str:
        return super()._deserialize(str(value) if type(value) is int else value, attr, data)


class Choice(Text):
    """One of a few words; a misspelt one gets the nearest."""

    def __init__(self, description: str, choices: Iterable[str], **options: Any) -> None:
        self.choices = tuple(choices)
        super().__init__(**described(description, options, validate.OneOf(self.choices)))

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> str:
        if super()._deserialize(value, attr, data) not in self.choices:
            raise ValidationError(
                f"{unknown('value', value, self.choices)} (valid: {', '.join(self.choices)})"
            )
        return value


class Day(fields.Date):
    def __init__(self, description: str = "", **options: Any) -> None:
        super().__init__(**described(description, options))

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> date:
        try:
            day = value if type(value) is date else date.fromisoformat(value)
        except (TypeError, ValueError):
            raise _expected("a date such as 2026-03-11", value) from None
        if not 1900 <= day.year <= 2200:
            raise _expected("a date in the years 1900 to 2200", value)
        return day


class Nested(fields.Nested):
    def __init__(self, description: str, schema: Any, **options: Any) -> None:
        super().__init__(schema, **described(description, options))


class ListOf(fields.List):
    """A list of a field, or of a schema's objects. The length is checked before any item is read."""

    def __init__(
        self,
        description: str,
        item: Any,
        *,
        minimum: int | None = None,
        maximum: int | None = None,
        **options: Any,
    ) -> None:
        self.maximum = maximum
        is_schema = isinstance(item, Schema) or (isinstance(item, type) and issubclass(item, Schema))
        size = []
        if minimum is not None or maximum is not None:
            size.append(validate.Length(minimum, maximum, error="must list at least {min} item(s)"))
        super().__init__(Nested("", item) if is_schema else item, **described(description, options, *size))

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> list[Any]:
        if not isinstance(value, list | tuple):
            raise _expected("a list", value)
        if self.maximum is not None and len(value) > self.maximum:
            raise ValidationError(f"must list at most {self.maximum} items, not {len(value)}")
        return super()._deserialize(value, attr, data, **kwargs)


class File(fields.String):
    """A file's bytes. JSON holds its text or its base64; see also `Operation.upload`."""

    def __init__(self, description: str = "", **options: Any) -> None:
        description = f"{description} In JSON, the file's text or its base64.".strip()
        super().__init__(**described(description, options))

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        if isinstance(value, bytes):
            return value
        if not isinstance(value, str):
            raise _expected("a file's text or its base64", value)
        try:  # The text of a table holds separators, which base64 does not.
            return base64.b64decode(value.replace("\n", "").replace("\r", ""), validate=True)
        except ValueError:
            return value.encode()


class Component(fields.Field):
    """A value that the topology library reads. OpenAPI names its JSON Schema `component`."""

    component: str

    def __init__(self, description: str = "", **options: Any) -> None:
        super().__init__(**described(description, options))

    def json_schema(self) -> dict[str, Any]:
        raise NotImplementedError

    def read(self, value: Any) -> Any:
        raise NotImplementedError

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        try:
            return self.read(value)
        except TooLargeError as error:
            raise error.under(f"/{attr}" if attr else "") from None
        except InputError as error:
            raise ValidationError(list(error.faults)) from None


class RecordField(Component):
    """A frozen dataclass declared with `rail_topology.records.about`; results hold its `write_record`."""

    def __init__(self, record: type, description: str = "", **options: Any) -> None:
        self.record = record
        self.component = record.__name__
        super().__init__(description, **options)

    def json_schema(self) -> dict[str, Any]:
        return json_schema(self.record)

    def read(self, value: Any) -> Any:
        return value if isinstance(value, self.record) else read_record(self.record, value)


def faults_of(messages: Any, owner: Any, pointer: str = "") -> Iterator[Fault]:
    """marshmallow's nested messages as faults. `owner` is the schema or field that made them."""
    if isinstance(messages, Fault):
        yield Fault(pointer + messages.pointer, messages.detail, messages.line, messages.file)
    elif isinstance(messages, list):
        for message in messages:
            yield from faults_of(message, owner, pointer)
    elif isinstance(messages, dict):
        yield from _faults_by_key(
            messages, owner.schema if isinstance(owner, fields.Nested) else owner, pointer
        )
    else:
        yield Fault(pointer, str(messages))


def _faults_by_key(messages: dict[Any, Any], owner: Any, pointer: str) -> Iterator[Fault]:
    known = (
        {f.data_key or name: f for name, f in owner.load_fields.items()} if isinstance(owner, Schema) else {}
    )
    for position, (key, inner) in enumerate(messages.items()):
        place = pointer_to(pointer, key)
        if inner == [_UNKNOWN_FIELD]:
            yield Fault(place, unknown("field", str(key), known if position < 100 else ()))
        elif key == "_schema":
            yield from faults_of(inner, owner, pointer)
        elif isinstance(owner, fields.Mapping) and isinstance(inner, dict):
            yield from faults_of(list(inner.values()), owner.value_field, place)
        else:
            child = owner if isinstance(owner, Schema) and type(key) is int else getattr(owner, "inner", None)
            yield from faults_of(inner, known.get(key, child), place)
