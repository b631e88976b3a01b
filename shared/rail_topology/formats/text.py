"""Text and JSON as people's programs save them."""

import codecs
import json
import math
import re
from itertools import accumulate
from typing import Any

from rail_topology.errors import Fault, InputError, TooLargeError

MAX_JSON_DEPTH = 64
MAX_JSON_VALUES = 10_000_000  # an object or list counts as three; a national timetable has 3 million

_MARKS = (  # the UTF-32 mark starts with the UTF-16 one, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
# Not any UTF-8 sequence: in cp1250, capitals such as "ĚŠ" happen to form one.
_ACCENT_IN_UTF8 = re.compile(b"|".join([rb"\xc3[\x80-\xbf]", *(c.encode() for c in "čěňřšťůžČŘŠŽ")]))
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_STEP = [(byte in b"[{") - (byte in b"]}") for byte in range(256)]
_TOKEN = re.compile(r'("[^"\\]*+(?:\\.[^"\\]*+)*+"?)(\s*+:)?|[\[\]{}]|-?Infinity|NaN|-?\d[\d.eE+-]*')
_LONE_SURROGATE = re.compile("[\ud800-\udfff]")
_SURROGATE_ESCAPE = re.compile(r"\\u[dD][89a-fA-F]")


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of unmarked UTF-16, give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) * 4 > len(head) and min(even, odd) * 20 <= len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode(data: bytes) -> str:
    """UTF-8 or UTF-16, with or without a byte-order mark; anything else is Czech Windows' cp1250."""
    marked = marked_encoding(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked or _ACCENT_IN_UTF8.search(data):
            line = data.count(b"\n", 0, error.start) + 1
            detail = f"not valid {error.encoding.upper()} here: the file is cut short or mixes encodings"
            raise InputError([Fault("", detail, line)]) from None
        text = data.decode("cp1250", errors="replace")
    if _CONTROL.search(text, 0, 4096):
        raise InputError.at("", "this is a binary file, not text in UTF-8, UTF-16 or Windows-1250")
    return text.lstrip("\ufeff").rstrip("\x1a")


def parse_json(data: bytes | str) -> Any:
    """Strict JSON: no NaN or infinity, no key given twice, no deep nesting. Faults name their line."""
    text = decode(data) if isinstance(data, bytes) else data.lstrip("\ufeff")
    if 2 * (text.count("[") + text.count("{")) + text.count(",") > MAX_JSON_VALUES:
        raise TooLargeError.at("", f"the JSON has more than {MAX_JSON_VALUES:,} values")
    if _depth(text) > MAX_JSON_DEPTH:
        raise _first_fault(text)
    try:
        document = json.loads(text, object_pairs_hook=_object, parse_float=_finite, parse_constant=_finite)
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the text ends too early" if cut else f"{error.msg} (column {error.colno})"
        raise InputError([Fault("", f"not valid JSON: {cause}", error.lineno)]) from None
    except (ValueError, RecursionError):
        raise _first_fault(text) from None
    if _SURROGATE_ESCAPE.search(text) and _LONE_SURROGATE.search(json.dumps(document, ensure_ascii=False)):
        raise _first_fault(text)
    return document


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    document = dict(pairs)
    if len(document) != len(pairs):
        raise ValueError
    return document


def _finite(text: str) -> float:
    number = float(text)
    if not math.isfinite(number):
        raise ValueError
    return number


def _depth(text: str) -> int:
    """Measured before parsing, because the parser recurses."""
    data = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = data.translate(None, _NOT_STRUCTURE).replace(b'""', b"")
    return max(accumulate(map(_STEP.__getitem__, re.sub(rb'"[^"]*"', b"", marks))), default=0)


def _first_fault(text: str) -> InputError:
    """The parser's hooks do not know their place, so a refused text is scanned again for it."""
    open_keys: list[set[str]] = []
    for token in _TOKEN.finditer(text):
        detail = _token_fault(token, open_keys)
        if detail:
            return InputError([Fault("", detail, text.count("\n", 0, token.start()) + 1)])
    return InputError.at("", "not valid JSON")


def _token_fault(token: re.Match[str], open_keys: list[set[str]]) -> str | None:
    word = token[0]
    if word in "[{":
        open_keys.append(set())
        return f"nested more than {MAX_JSON_DEPTH} deep" if len(open_keys) > MAX_JSON_DEPTH else None
    if word in "]}":
        del open_keys[-1:]
        return None
    try:
        value = json.loads(token[1]) if token[1] else float(word)
    except ValueError:
        return f"not valid JSON at {word[:40]}"
    if isinstance(value, float):
        return None if math.isfinite(value) else f"{word[:40]} is not a finite number"
    if _LONE_SURROGATE.search(value):
        return "a \\u escape gives half a character"
    if token[2] and open_keys:
        if value in open_keys[-1]:
            return f'the key "{value[:100]}" is given twice'
        open_keys[-1].add(value)
    return None
