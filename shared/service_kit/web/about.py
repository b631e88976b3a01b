"""The routes by which a service describes itself: probes, metrics, OpenAPI and Swagger UI."""

from functools import cached_property
from html import escape
from importlib.resources import files

from flask import Request, Response, send_from_directory

from service_kit.backend import Backend
from service_kit.documents import dumps
from service_kit.operation import Service
from service_kit.web import metrics
from service_kit.web.answers import json_answer

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Zhlaví: {name}</title>
<link rel="icon" href="/{name}/docs/favicon-32x32.png">
<link rel="stylesheet" href="/{name}/docs/swagger-ui.css">
<div id="api" data-url="/{name}/v1/openapi.json"></div>
<script src="/{name}/docs/swagger-ui-bundle.js"></script>
<script src="/{name}/docs/start.js"></script>
</html>
"""
_START = """const domNode = document.getElementById("api");
SwaggerUIBundle({ domNode, url: domNode.dataset.url, deepLinking: true, validatorUrl: null });
"""
_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; frame-ancestors 'none'"
)


class About:
    def __init__(self, service: Service, backend: Backend) -> None:
        self._service, self._backend = service, backend

    def health(self, request: Request) -> Response:
        return json_answer({"status": "ok"})

    def readiness(self, request: Request) -> Response:
        self._backend.database.impatient.ping()
        return json_answer({"status": "ok", "durable": self._backend.database.has_append_only_file()})

    def metrics(self, request: Request) -> Response:
        text = metrics.exposition(self._service.name, self._backend.ledger)
        return Response(text, content_type=metrics.MEDIA_TYPE)

    @cached_property
    def _document(self) -> bytes:
        from service_kit.web.openapi import describe  # Most processes are never asked.

        return dumps(describe(self._service))

    def openapi(self, request: Request) -> Response:
        return json_answer(self._document)

    def docs(self, request: Request) -> Response:
        page = _PAGE.format(name=escape(self._service.name))
        return Response(page, mimetype="text/html", headers={"Content-Security-Policy": _POLICY})

    def docs_asset(self, request: Request, name: str) -> Response:
        if name == "start.js":
            return Response(_START, mimetype="text/javascript")
        return send_from_directory(str(files("flask_swagger_ui") / "dist"), name, max_age=3600)
