"""The Flask application that serves any choice of services, each under its own prefix."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from flask import Flask, Response, request
from redis import RedisError
from werkzeug.exceptions import HTTPException, MethodNotAllowed, NotFound, RequestEntityTooLarge

from rail_topology.errors import InputError, suggestion
from service_kit import logs
from service_kit.backend import Backend
from service_kit.database import unavailable
from service_kit.inputs import PLURALS
from service_kit.interruption import TimeLimit
from service_kit.operation import Service
from service_kit.problems import Problem
from service_kit.settings import Settings
from service_kit.web.about import About
from service_kit.web.answers import problem_answer
from service_kit.web.calculations import Calculations
from service_kit.web.gate import REQUEST_ID, ROUTE, Gate
from service_kit.web.stored import StoredInputs

View = Callable[..., Response]


def create_app(services: Sequence[Service], settings: Settings | None = None) -> Flask:
    """With no `settings` there are no keys and no Redis, which serves calculations on inline input."""
    settings = settings or Settings()
    backend, time_limit = Backend(settings), TimeLimit(settings.request_limit_s)
    app = Flask("zhlavi", static_folder=None, root_path=".")
    app.config["MAX_CONTENT_LENGTH"] = app.config["MAX_FORM_MEMORY_SIZE"] = int(settings.max_body_mb * 2**20)
    app.url_map.merge_slashes = False
    for service in services:
        for method, route, view in _routes(service, backend, time_limit):
            rule = f"/{service.name}{route}"
            app.add_url_rule(rule, f"{method} {rule}", _given_request(view, route), methods=[method])
    app.register_error_handler(Exception, lambda error: problem_answer(_problem(error, app, settings)))
    app.wsgi_app = Gate(app.wsgi_app, [service.name for service in services], backend)  # type: ignore[method-assign]
    return app


def _routes(service: Service, backend: Backend, time_limit: TimeLimit) -> Iterator[tuple[str, str, View]]:
    calculations = Calculations(service, backend, time_limit)
    for operation in service.operations:
        yield "POST", f"/v1/{operation.name}", partial(calculations.calculate, operation=operation)
    yield "POST", "/v1/jobs", calculations.submit_batch
    yield "GET", "/v1/jobs/<job_id>", calculations.job
    yield "DELETE", "/v1/jobs/<job_id>", calculations.cancel
    yield "GET", "/v1/jobs/<job_id>/results", calculations.results
    yield "GET", "/v1/jobs/<job_id>/results/<int:index>", calculations.result
    for kind, plural in PLURALS.items():
        stored = StoredInputs(kind, backend.store)
        yield "POST", f"/v1/{plural}", stored.add
        yield "GET", f"/v1/{plural}", stored.list
        yield "GET", f"/v1/{plural}/<input_id>", stored.fetch
        yield "DELETE", f"/v1/{plural}/<input_id>", stored.delete
    about = About(service, backend)
    yield "GET", "/healthz", about.health
    yield "GET", "/readyz", about.readiness
    yield "GET", "/metrics", about.metrics
    yield "GET", "/v1/openapi.json", about.openapi
    yield "GET", "/docs", about.docs
    yield "GET", "/docs/", about.docs
    yield "GET", "/docs/<name>", about.docs_asset


def _given_request(view: View, route: str) -> View:
    """Views take the request itself, because each use of Flask's proxy costs a look-up."""

    def call(**arguments: Any) -> Response:
        current = request._get_current_object()  # type: ignore[attr-defined]
        current.environ[ROUTE] = route
        return view(current, **arguments)

    return call


def _problem(error: Exception, app: Flask, settings: Settings) -> Problem:
    if isinstance(error, Problem):
        return error
    if isinstance(error, InputError):
        return Problem.of(error)
    if isinstance(error, RedisError):
        logs.event("Redis failed", "error", request_id=request.environ[REQUEST_ID], reason=str(error)[:300])
        return unavailable("Redis is full" if "maxmemory" in str(error) else "Redis does not answer")
    if isinstance(error, HTTPException):
        return _http_problem(error, app, settings)
    logs.failure("request failed", error, request_id=request.environ[REQUEST_ID])
    return Problem.unexpected(error)


def _http_problem(error: HTTPException, app: Flask, settings: Settings) -> Problem:
    if isinstance(error, RequestEntityTooLarge):
        return Problem(
            413, "too_large", f"the body may have at most {settings.max_body_mb:g} MB and 1,000 parts"
        )
    if isinstance(error, NotFound):
        paths = [rule.rule for rule in app.url_map.iter_rules() if not rule.arguments]
        return Problem(404, "not_found", f"there is nothing at this path{suggestion(request.path, paths)}")
    if isinstance(error, MethodNotAllowed):
        allowed = ", ".join(sorted(error.valid_methods or ()))
        return Problem(405, "method_not_allowed", f"this path takes {allowed}", headers={"Allow": allowed})
    return Problem(error.code or 400, "bad_request", error.description or "the request cannot be read")
