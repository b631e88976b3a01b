"""One JSON object a line on standard error, from our code and from the libraries."""

import logging
import os
import traceback
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

import orjson


def event(message: str, level: str = "info", /, **facts: Any) -> None:
    """Written directly: `logging` would cost a small request a tenth of its time."""
    with suppress(OSError):  # a closed log must not fail the request
        os.write(2, _line(message, level, facts) + b"\n")


def failure(message: str, error: BaseException, **facts: Any) -> None:
    trace = "".join(traceback.format_exception(error))
    event(message, "error", traceback=_text(trace), **facts)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        facts = {"logger": record.name}
        if record.exc_info:
            facts["traceback"] = _text(self.formatException(record.exc_info))
        return _line(_text(record.getMessage()), record.levelname.lower(), facts).decode()


#: For `logging.config.dictConfig`.
CONFIGURATION: dict[str, Any] = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": JsonFormatter}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"level": "WARNING", "handlers": ["stderr"]},
    "loggers": {
        name: {"level": "WARNING", "handlers": [], "propagate": True}
        for name in ("gunicorn.error", "gunicorn.access")
    },
}


def _line(message: str, level: str, facts: dict[str, Any]) -> bytes:
    return orjson.dumps({"time": datetime.now(UTC), "level": level, "message": message, **facts}, default=str)


def _text(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()
