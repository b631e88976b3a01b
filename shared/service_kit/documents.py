"""JSON in and out, fast enough for results of many thousand rows."""

from collections.abc import Mapping
from typing import Any

import orjson

from rail_topology.errors import Fault, InputError, TooLargeError

MAX_DEPTH = 64
MAX_VALUES = 10_000_000
_TOO_DEEP = f"the JSON is nested more than {MAX_DEPTH} deep"
_OPTIONS = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS


def dumps(value: Any, *, indent: bool = False) -> bytes:
    return orjson.dumps(value, default=_other, option=_OPTIONS | orjson.OPT_INDENT_2 if indent else _OPTIONS)


def plain(value: Any) -> Any:
    """`value` as a caller over HTTP would see it: dicts, lists, text and numbers."""
    return orjson.loads(dumps(value))


def loads(data: bytes) -> Any:
    """Parse a caller's JSON within the limits. NaN and infinities are not JSON, and are refused."""
    containers = data.count(b"[") + data.count(b"{")
    if len(data) > MAX_VALUES and 2 * containers + data.count(b",") > MAX_VALUES:
        raise TooLargeError.at(
            "", f"the JSON holds more than {MAX_VALUES:,} values; upload large inputs as files"
        )
    try:
        document = _parse(data)
    except orjson.JSONDecodeError as error:
        if "depth" in error.msg or "recursion" in error.msg:
            raise InputError.at("", _TOO_DEEP) from None
        if "memory" in error.msg:
            raise TooLargeError.at("", "the JSON is too large for this server's memory") from None
        detail = f"not valid JSON at column {error.colno}: {error.msg}"
        raise InputError([Fault("", detail, line=error.lineno)]) from None
    if containers > MAX_DEPTH and _deeper_than(MAX_DEPTH, document):
        raise InputError.at("", _TOO_DEEP)
    return document


def _parse(data: bytes) -> Any:
    try:
        return orjson.loads(data)
    except orjson.JSONDecodeError:
        if data.isascii() and b"\0" not in data[:4]:
            raise
    from rail_topology.formats.text import decode  # Windows tools save a BOM, UTF-16 or cp1250

    return orjson.loads(decode(data))


def _deeper_than(depth: int, document: Any) -> bool:
    level = [document] if type(document) in (dict, list) else []
    for _ in range(depth):
        level = [
            child
            for parent in level
            for child in (parent.values() if type(parent) is dict else parent)
            if type(child) is dict or type(child) is list
        ]
    return bool(level)


def _other(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, set | frozenset):
        return sorted(value)
    if isinstance(value, tuple):
        return list(value)
    if hasattr(value, "tolist"):  # NumPy arrays that are not contiguous
        return value.tolist()
    raise TypeError(f"{type(value).__name__} has no JSON form")
