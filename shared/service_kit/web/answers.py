"""Responses: JSON, problems, and results in the format that the caller asked for."""

from typing import Any

from flask import Request, Response

from service_kit import problems
from service_kit.documents import dumps
from service_kit.operation import MEDIA_TYPES, Operation
from service_kit.problems import Problem

#: A picture that is opened by itself may run no script and load nothing.
_INERT = "default-src 'none'; style-src 'unsafe-inline'"


def json_answer(document: Any, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    body = document if isinstance(document, bytes) else dumps(document)
    return Response(body, status, headers, content_type="application/json")


def problem_answer(problem: Problem) -> Response:
    return Response(
        dumps(problem.document()), problem.status, problem.headers, content_type=problems.MEDIA_TYPE
    )


def file_answer(operation: Operation, format: str, content: bytes) -> Response:
    disposition = "inline" if format == "svg" else "attachment"
    headers = {
        "Content-Disposition": f'{disposition}; filename="{operation.name}.{format}"',
        "Content-Security-Policy": _INERT,
        "Vary": "Accept",
    }
    return Response(content, headers=headers, mimetype=MEDIA_TYPES[format])


def wanted_format(request: Request, operation: Operation) -> str:
    """`?format=` wins over `Accept`."""
    if request.query_string and (format := request.args.get("format")) is not None:
        if format.lower() in operation.formats:
            return format.lower()
    elif request.environ.get("HTTP_ACCEPT", "") in ("", "*/*", "application/json"):
        return "json"
    else:
        offered = {MEDIA_TYPES[format]: format for format in operation.formats}
        # Parameters are dropped: `text/csv; charset=utf-8` asks for CSV.
        accepted = type(request.accept_mimetypes)(
            [(media_type.partition(";")[0], quality) for media_type, quality in request.accept_mimetypes]
        )
        if best := accepted.best_match(offered):
            return offered[best]
    raise Problem(406, "not_acceptable", f"{operation.name} answers in: {', '.join(operation.formats)}")
