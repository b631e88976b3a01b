"""What every request passes: its id, access, the rate limit, then the log and the metrics.

This is WSGI middleware because Flask's hooks would cost a small calculation more than the calculation.
"""

import random
import re
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from service_kit import logs
from service_kit.backend import Backend
from service_kit.problems import Problem
from service_kit.web import metrics
from service_kit.web.access import Keys, RateLimit, require_local
from service_kit.web.answers import problem_answer

#: Keys of the WSGI environment.
CLIENT, REQUEST_ID, ROUTE, JOB_ID = "zhlavi.client", "zhlavi.request_id", "zhlavi.route", "zhlavi.job_id"

_PROBES = {"healthz", "readyz"}
_OPEN = {*_PROBES, "docs", "v1/openapi.json"}
_GIVEN_ID = re.compile(r"[A-Za-z0-9_.:-]{1,128}")


class Gate:
    """Paths outside the services' prefixes need no key, so no client's data may be served there."""

    def __init__(
        self, app: Callable[..., Iterable[bytes]], services: Sequence[str], backend: Backend
    ) -> None:
        self._app, self._services = app, set(services)
        self._local_only = not backend.settings.api_keys
        self._keys = Keys(backend.settings)
        self._rate = RateLimit(backend.settings.requests_per_s, backend.database)

    def __call__(self, environ: dict[str, Any], start_response: Callable[..., Any]) -> Iterable[bytes]:
        started = time.perf_counter()
        given = environ.get("HTTP_X_REQUEST_ID")
        environ[REQUEST_ID] = (
            given if given and _GIVEN_ID.fullmatch(given) else f"{random.getrandbits(128):032x}"
        )
        service, _, rest = environ.get("PATH_INFO", "").lstrip("/").partition("/")
        service = service if service in self._services else ""

        def start(status: str, headers: list[tuple[str, str]], *error: Any) -> Any:
            headers += (("X-Request-Id", environ[REQUEST_ID]), ("X-Content-Type-Options", "nosniff"))
            if rest not in _PROBES or status[0] != "2":
                _record(environ, service, int(status[:3]), time.perf_counter() - started)
            return start_response(status, headers, *error)

        try:
            if self._local_only:
                require_local(environ)
            if service and rest not in _OPEN and not rest.startswith("docs/"):
                environ[CLIENT] = client = self._keys.client(environ)
                self._rate.admit(client)
        except Problem as problem:
            return problem_answer(problem)(environ, start)
        return self._app(environ, start)


def _record(environ: dict[str, Any], service: str, status: int, duration_s: float) -> None:
    method = environ["REQUEST_METHOD"]
    if service:
        metrics.record(service, environ.get(ROUTE, "other"), method, status, duration_s)
    logs.event(
        "request",
        "error" if status >= 500 else "info",
        request_id=environ[REQUEST_ID],
        client=environ.get(CLIENT),
        method=method,
        path=environ.get("PATH_INFO", "")[:200],
        status=status,
        duration_ms=round(duration_s * 1000, 2),
        job_id=environ.get(JOB_ID),
    )
