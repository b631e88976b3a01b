"""Results as JSON, fast enough for results of many thousand rows."""

from collections.abc import Mapping
from typing import Any

import orjson

_OPTIONS = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS


def dumps(value: Any, *, indent: bool = False) -> bytes:
    return orjson.dumps(value, default=_other, option=_OPTIONS | orjson.OPT_INDENT_2 if indent else _OPTIONS)


def plain(value: Any) -> Any:
    """`value` as a caller over HTTP would see it: dicts, lists, text and numbers."""
    return orjson.loads(dumps(value))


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
