"""One error shape, RFC 9457, for a refused request and for a batch's failed item alike."""

from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from rail_topology.errors import Fault, InputError, TooLargeError

MEDIA_TYPE = "application/problem+json"
MAX_LISTED_FAULTS = 200


class Problem(Exception):
    """A refusal that is not about a value in the input. `code` is a stable word for programs."""

    def __init__(
        self,
        status: int,
        code: str,
        detail: str,
        *,
        faults: Sequence[Fault] = (),
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(detail)
        self.status, self.code, self.detail = status, code, detail
        self.faults = faults
        self.headers = dict(headers or {})

    @classmethod
    def of(cls, error: InputError) -> "Problem":
        faults = error.faults
        detail = str(faults[0]) if faults else "the input cannot be used"
        if len(faults) > 1:
            detail += f" (and {len(faults) - 1} more)"
        status, code = (413, "too_large") if isinstance(error, TooLargeError) else (422, "invalid_input")
        return cls(status, code, detail, faults=faults[:MAX_LISTED_FAULTS])

    @classmethod
    def from_document(cls, document: Mapping[str, Any]) -> "Problem":
        faults = [Fault(**entry) for entry in document.get("errors", ())]
        return cls(document["status"], document["code"], document["detail"], faults=faults)

    @classmethod
    def unexpected(cls, error: Exception) -> "Problem":
        if isinstance(error, MemoryError):
            return cls(413, "too_large", "this needs more memory than the server has; send less at once")
        return cls(500, "internal_error", "a fault of ours; the log has it under the request id")

    def document(self) -> dict[str, Any]:
        document = {
            "type": "about:blank",
            "title": HTTPStatus(self.status).phrase,
            "status": self.status,
            "code": self.code,
            "detail": _text(self.detail),
        }
        return document | ({"errors": [_entry(fault) for fault in self.faults]} if self.faults else {})


def _entry(fault: Fault) -> dict[str, Any]:
    place = {"line": fault.line, "file": fault.file and _text(fault.file)}
    entry = {"pointer": _text(fault.pointer), "detail": _text(fault.detail)}
    return entry | {key: value for key, value in place.items() if value}


def _text(text: str) -> str:
    """A message quotes the input, which may be huge or hold half of a surrogate pair."""
    return text[:4000].encode(errors="backslashreplace").decode()
