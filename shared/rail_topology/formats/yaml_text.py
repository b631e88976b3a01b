"""YAML as plain data: bounded, with no repeated keys, and with unquoted values left as they were typed.

YAML's own guesses would turn the ids `01`, `1.10`, `NO` and `1:30` into 1, 1.1, false and 90.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

from rail_topology.errors import Fault, InputError, TooLargeError, pointer_to
from rail_topology.records import Unquoted

MAX_YAML_DEPTH = 32
MAX_YAML_VALUES = 8_000_000
MAX_YAML_ALIASED_VALUES = 1_000_000

_NULLS = frozenset({"", "~", "null", "Null", "NULL"})
_PLAIN_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("int", "float", "bool", "null", "seq", "map")}
_TEXT_TAGS = {"!", "tag:yaml.org,2002:str"}
_Loader: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_Dumper: Any = getattr(yaml, "CSafeDumper", yaml.SafeDumper)


@dataclass(slots=True)
class _Open:
    """A list or mapping that is being read."""

    value: Any
    anchor: str | None = None
    values_before: int = 0
    key: str | None = None
    merged: list[dict[str, Any]] = field(default_factory=list)

    def put(self, value: Any, event: Any) -> None:
        if type(self.value) is list:
            self.value.append(value)
        elif self.key is None:
            if not isinstance(value, str):
                raise _refusal("a key must be a word", event)
            if value in self.value:
                raise _refusal(f'the key "{value[:100]}" is given twice', event)
            self.key = str(value)
        elif self.key == "<<":
            sources = value if isinstance(value, list) else [value]
            if not all(isinstance(each, dict) for each in sources):
                raise _refusal("only mappings can be merged with <<", event)
            self.merged += sources
            self.key = None
        else:
            self.value[self.key], self.key = value, None

    def close(self) -> Any:
        for each in self.merged:
            for key, value in each.items():
                self.value.setdefault(key, value)
        return self.value


def parse_yaml(text: str) -> Any:
    if sum(map(text.count, (",", "\n", "{", "[", "- - "))) > MAX_YAML_VALUES:  # an estimate, before parsing
        raise TooLargeError.at("", f"the YAML has more than {MAX_YAML_VALUES:,} values")
    stack = [_Open([])]
    anchors: dict[str, tuple[Any, int]] = {}
    values = aliased = 0
    for event in _events(text):
        kind = type(event)
        if kind is yaml.ScalarEvent:
            value, anchor, size = _scalar(event), event.anchor, 1
            values += 1
        elif kind in (yaml.MappingStartEvent, yaml.SequenceStartEvent):
            _check_tag(event)
            if len(stack) > MAX_YAML_DEPTH:
                raise _refusal(f"nested more than {MAX_YAML_DEPTH} deep", event)
            stack.append(_Open({} if kind is yaml.MappingStartEvent else [], event.anchor, values))
            values += 1
            continue
        elif kind in (yaml.MappingEndEvent, yaml.SequenceEndEvent):
            done = stack.pop()
            value, anchor, size = done.close(), done.anchor, values - done.values_before
        elif kind is yaml.AliasEvent:
            if event.anchor not in anchors:
                raise _refusal(f"*{event.anchor[:100]} refers to no finished anchor", event)
            (value, size), anchor = anchors[event.anchor], None
            values, aliased = values + size, aliased + size
            if aliased > MAX_YAML_ALIASED_VALUES:
                raise _refusal(f"its aliases expand to more than {MAX_YAML_ALIASED_VALUES:,} values", event)
        else:
            continue
        if anchor:
            anchors[anchor] = value, size
        if len(stack) == 1 and value is None:
            continue
        if len(stack) == 1 and stack[0].value:
            raise _refusal("a second document ends here; a file holds one", event)
        stack[-1].put(value, event)
    return next(iter(stack[0].value), None)


def yaml_lines(text: str) -> Iterator[tuple[str, int]]:
    """The JSON pointer and line of each value in a text that `parse_yaml` accepts."""
    stack: list[list[Any]] = []  # the pointer of each open collection, and its next index or current key
    for event in _events(text):
        if isinstance(event, yaml.CollectionEndEvent):
            stack.pop()
        elif isinstance(event, yaml.NodeEvent):
            parent, place = stack[-1] if stack else ("", "")
            if place is None:
                stack[-1][1] = getattr(event, "value", "")
                yield pointer_to(parent, stack[-1][1]), _line(event)
                continue
            pointer = pointer_to(parent, place) if stack else ""
            if stack:
                stack[-1][1] = place + 1 if isinstance(place, int) else None
            yield pointer, _line(event)
            if isinstance(event, yaml.CollectionStartEvent):
                stack.append([pointer, 0 if isinstance(event, yaml.SequenceStartEvent) else None])


def write_yaml(document: dict[str, Any]) -> str:
    """One record to a line, as a person would write it."""

    def line(value: Any) -> str:
        return yaml.dump([value], Dumper=_Dumper, **options).strip()[1:-1]

    options: dict[str, Any] = {
        "default_flow_style": True,
        "allow_unicode": True,
        "sort_keys": False,
        "width": 2**30,
    }
    lines = []
    for key, value in document.items():
        if isinstance(value, list):
            lines += ["", f"{key}:", *(f"  - {line(item)}" for item in value)]
        else:
            lines.append(f"{key}: {line(value)}")
    return "\n".join(lines) + "\n"


def _events(text: str) -> Iterator[Any]:
    try:
        yield from iter(_Loader(text).get_event, None)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        start = f" from line {error.context_mark.line + 1}" if error.context_mark else ""
        detail = f"not valid YAML: {error.problem}" + (f" ({error.context}{start})" if error.context else "")
        rows = text.split("\n", line or 0)
        if line and line <= len(rows) and rows[line - 1].lstrip(" ").startswith("\t"):
            detail += "; indent with spaces, not tabs"
        elif any("\xa0" in row for row in rows[max((line or 0) - 2, 0) : line or 0]):
            detail += "; a non-breaking space stands here or on the line before"
        raise InputError([Fault("", detail, line)]) from None
    except yaml.YAMLError as error:
        raise InputError.at("", f"not valid YAML: {' '.join(str(error).split())[:200]}") from None


def _scalar(event: Any) -> str | None:
    if event.tag:
        _check_tag(event)
    if event.tag in _TEXT_TAGS or (event.style and not event.tag):
        return event.value
    return None if event.value in _NULLS else Unquoted(event.value)


def _check_tag(event: Any) -> None:
    if event.tag and event.tag not in _PLAIN_TAGS and event.tag not in _TEXT_TAGS:
        raise _refusal(f"the tag {event.tag[:100]} is not supported", event)


def _line(event: Any) -> int:
    return event.start_mark.line + 1


def _refusal(detail: str, event: Any) -> InputError:
    return InputError([Fault("", detail, _line(event))])
