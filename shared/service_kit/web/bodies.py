"""Reading requests: JSON, uploaded files, and the fields that come beside a file."""

import base64
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from flask import Request
from marshmallow import fields

from rail_topology.errors import InputError, unknown
from rail_topology.formats.text import parse_json
from service_kit.operation import Operation

_MULTIPART = "multipart/form-data"


def raw_body(request: Request) -> bytes:
    """Whatever the Content-Type says: curl calls everything a form unless it is told otherwise."""
    body = request.stream.read()
    limit = request.max_content_length
    if limit is not None and len(body) >= limit and request.content_length is None:
        request.stream.read(1)  # A chunked body is cut at the limit in silence; reading on raises the 413.
    return body


def json_object(body: bytes) -> dict[str, Any]:
    if not body:
        raise InputError.at("", "the body is empty; send a JSON object")
    document = parse_json(body)
    if not isinstance(document, dict):
        raise InputError.at("", "the request must be a JSON object")
    return document


def uploaded_file(request: Request) -> bytes:
    """The raw body, or the one file of a multipart body, whatever its part is called."""
    if request.mimetype != _MULTIPART:
        data = raw_body(request)
    else:
        parts = [part for name, part in request.files.items(multi=True) if name != "request"]
        if len(parts) != 1:
            raise InputError.at("", f"a multipart body must hold one file, not {len(parts)}")
        data = parts[0].read()
    if not data:
        raise InputError.at("", "the file is empty")
    return data


def operation_request(request: Request, operation: Operation) -> dict[str, Any]:
    """The request's document. An uploaded file goes into it as base64, so that a job can hold it."""
    if operation.upload is None:
        refuse_other_parameters(request, "format")
        return json_object(raw_body(request))
    data = uploaded_file(request)
    if request.mimetype != _MULTIPART and data[:100].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] == b"{":
        refuse_other_parameters(request, "format")
        return json_object(data)
    beside = [(key, value) for key, value in request.args.items(multi=True) if key != "format"]
    if request.mimetype == _MULTIPART:
        beside += request.form.items(multi=True)
        beside += [
            ("request", part.read().decode(errors="replace")) for part in request.files.getlist("request")
        ]
    return _typed(beside, operation) | {operation.upload: base64.b64encode(data).decode()}


def _typed(texts: Iterable[tuple[str, str]], operation: Operation) -> dict[str, Any]:
    """Form and query values are text; those of other fields are read as JSON. `request` holds many."""
    document: dict[str, Any] = {}
    for key, text in texts:
        if key == "request":
            document |= json_object(text.encode())
            continue
        document[key] = text
        if not isinstance(operation.schema.load_fields.get(key), fields.String):
            with suppress(InputError):  # The field then says what it expected.
                document[key] = parse_json(text.encode())
    return document


def refuse_other_parameters(request: Request, *known: str) -> None:
    """A parameter that was ignored would look as if it had been applied."""
    if request.query_string:
        for name in request.args:
            if name not in known:
                raise InputError.at("", unknown("query parameter", name, known))


def whole_parameter(request: Request, name: str, default: int, minimum: int, maximum: int) -> int:
    text = request.args.get(name, str(default))
    if not (text.isascii() and text.isdigit() and len(text) < 16 and minimum <= int(text) <= maximum):
        raise InputError.at(
            "", f"the query parameter {name} must be a whole number from {minimum} to {maximum}"
        )
    return int(text)
