"""From a fault's JSON pointer to its line in the file. Only a faulty file is read again for this."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from rail_topology.errors import InputError, pointer_to

_TOKEN = re.compile(r'("[^"\\]*+(?:\\.[^"\\]*+)*+")(\s*+:)?|[\[\]{}\n]|[^\s\[\]{},"]++')


def with_lines(error: InputError, lines: Iterable[tuple[str, int]]) -> InputError:
    """The faults in the file's order. One about a missing field gets the line of its record."""
    wanted = {pointer for fault in error.faults for pointer in _upwards(fault.pointer)}
    found: dict[str, int] = {}
    for pointer, line in lines:
        if pointer in wanted:
            found.setdefault(pointer, line)
    faults = [
        replace(fault, line=next((found[each] for each in _upwards(fault.pointer) if each in found), None))
        for fault in error.faults
    ]
    return type(error)(sorted(faults, key=lambda fault: (not fault.pointer, fault.line or 0)))


def _upwards(pointer: str) -> Iterator[str]:
    while pointer:
        yield pointer
        pointer = pointer.rpartition("/")[0]


def json_lines(text: str) -> Iterator[tuple[str, int]]:
    """The pointer and line of each value in valid JSON."""
    stack: list[list[Any]] = []  # the pointer of each open collection, and its next index or current key
    line = 1
    for token in _TOKEN.finditer(text):
        word = token[0]
        if word in ("]", "}"):
            stack.pop()
        elif token[2]:
            stack[-1][1] = json.loads(token[1]) if "\\" in word else token[1][1:-1]
        elif word != "\n":
            pointer = pointer_to(*stack[-1]) if stack else ""
            yield pointer, line
            if stack and isinstance(stack[-1][1], int):
                stack[-1][1] += 1
            if word in ("[", "{"):
                stack.append([pointer, 0 if word == "[" else ""])
        line += word.count("\n")
