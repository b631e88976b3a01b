"""The routes of stored topologies and timetables."""

from flask import Request, Response

from service_kit.inputs import PLURALS
from service_kit.store import Store
from service_kit.web import bodies
from service_kit.web.answers import json_answer
from service_kit.web.gate import CLIENT


class StoredInputs:
    def __init__(self, kind: str, store: Store) -> None:
        self._kind, self._store = kind, store

    def add(self, request: Request) -> Response:
        bodies.refuse_other_parameters(request)
        summary = self._store.add(request.environ[CLIENT], self._kind, bodies.uploaded_file(request))
        return json_answer(summary, 201, {"Location": f"{request.path}/{summary['id']}"})

    def list(self, request: Request) -> Response:
        return json_answer({PLURALS[self._kind]: self._store.summaries(request.environ[CLIENT], self._kind)})

    def fetch(self, request: Request, input_id: str) -> Response:
        return json_answer(self._store.document(request.environ[CLIENT], self._kind, input_id))

    def delete(self, request: Request, input_id: str) -> Response:
        self._store.delete(request.environ[CLIENT], self._kind, input_id)
        response = Response(status=204)
        del response.headers["Content-Type"]
        return response
