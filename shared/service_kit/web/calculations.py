"""The routes that run operations: at once, and as jobs."""

import re
from functools import partial
from typing import Any

import orjson
from flask import Request, Response
from marshmallow import ValidationError

from rail_topology.errors import InputError, TooLargeError
from service_kit.backend import Backend
from service_kit.fields import faults_of
from service_kit.inputs import KINDS
from service_kit.interruption import Interrupted, TimeLimit
from service_kit.jobs.items import load_common, merge
from service_kit.jobs.ledger import PAGE_ITEMS, Job, Submission
from service_kit.operation import Operation, Service
from service_kit.problems import Problem
from service_kit.web import bodies
from service_kit.web.answers import file_answer, json_answer, wanted_format
from service_kit.web.gate import CLIENT, JOB_ID, REQUEST_ID
from service_kit.web.resources import JobRequest

MAX_PAGE_ITEMS = 10_000
MAX_IDEMPOTENCY_KEY = 255
_ASYNC = re.compile(r"(^|,)\s*respond-async\s*($|[,;])", re.IGNORECASE)
_USE_A_JOB = "send it again with the header `Prefer: respond-async`, and it runs as a job"
_JOB_REQUEST = JobRequest()


class Calculations:
    def __init__(self, service: Service, backend: Backend, time_limit: TimeLimit) -> None:
        self._service, self._backend, self._time_limit = service, backend, time_limit
        self._ledger, self._settings = backend.ledger, backend.settings

    def calculate(self, request: Request, operation: Operation) -> Response:
        format = wanted_format(request, operation)
        document = bodies.operation_request(request, operation)
        prefer = request.environ.get("HTTP_PREFER")
        if prefer and _ASYNC.search(prefer):
            self._within_limit(request, partial(operation.load, document))
            response = self._submit(request, operation, [document], {})
            response.headers["Preference-Applied"] = "respond-async"
            return response
        return self._within_limit(request, partial(self._answer, operation, document, format), _USE_A_JOB)

    def _answer(self, operation: Operation, document: Any, format: str) -> Response:
        loaded = operation.load(document)
        if operation.cost and (cost_s := operation.cost(loaded)) > self._settings.request_limit_s / 2:
            raise Problem(413, "use_a_job", f"this is about {cost_s:,.0f} s of work; {_USE_A_JOB}")
        result = operation.run(loaded)
        if format == "json":
            return json_answer(result)
        return file_answer(operation, format, operation.render(format, loaded, result))

    def _within_limit(self, request: Request, work: Any, advice: str = "") -> Any:
        """Do the work with the caller's stored inputs at hand, and stop it at the time limit."""
        with self._backend.store.loan(request.environ[CLIENT]) as loan:
            try:
                return self._time_limit.run(work)
            except Interrupted:
                loan.spoil()
                limit_s = self._settings.request_limit_s
                detail = f"this took more than {limit_s:g} s; {advice or 'send less at once'}"
                raise Problem(413, "use_a_job" if advice else "time_limit", detail) from None

    def submit_batch(self, request: Request) -> Response:
        bodies.refuse_other_parameters(request)
        try:
            batch = _JOB_REQUEST.load(bodies.json_object(bodies.raw_body(request)))
        except ValidationError as error:
            raise InputError(faults_of(error.messages, _JOB_REQUEST)) from None
        operation, items, common = (
            self._service.operation(batch["operation"]),
            batch["items"],
            batch["common"],
        )
        if not isinstance(items, list) or not items:
            raise InputError.at("/items", "must list at least one request")
        if len(items) > self._settings.max_items:
            raise TooLargeError.at(
                "/items", f"must list at most {self._settings.max_items:,} items; split the job"
            )
        # What would fail every item is refused now, not found in the morning.
        self._within_limit(request, partial(load_common, operation, common))
        for kind in KINDS:
            if isinstance(input_id := common.get(f"{kind}_id"), str):
                self._backend.store.require(request.environ[CLIENT], kind, input_id)
        return self._submit(request, operation, items, common)

    def _submit(
        self, request: Request, operation: Operation, items: list[Any], common: dict[str, Any]
    ) -> Response:
        key = request.headers.get("Idempotency-Key")
        if key and len(key) > MAX_IDEMPOTENCY_KEY:
            raise InputError.at("", f"Idempotency-Key may have at most {MAX_IDEMPOTENCY_KEY} characters")
        submission = Submission(
            client=request.environ[CLIENT],
            service=self._service.name,
            operation=operation.name,
            items=items,
            common=common,
            request_id=request.environ[REQUEST_ID],
            idempotency_key=key,
        )
        job = self._ledger.submit(submission)
        request.environ[JOB_ID] = job.id
        self._backend.broker.wake(self._service.name)
        return json_answer(job.document(), 202, {"Location": job.path})

    def _find(self, request: Request, job_id: str) -> Job:
        job = self._ledger.find(request.environ[CLIENT], self._service.name, job_id)
        request.environ[JOB_ID] = job.id
        return job

    def _finished(self, request: Request, job_id: str) -> Job:
        """Rows of a running job would have gaps, and could be taken for the whole."""
        job = self._find(request, job_id)
        if not job.is_finished:
            detail = f"the job has done {job.record['done']} of {job.total} items; wait until it has finished"
            raise Problem(409, "not_finished", detail, headers={"Retry-After": "1"})
        return job

    def job(self, request: Request, job_id: str) -> Response:
        return json_answer(self._find(request, job_id).document())

    def cancel(self, request: Request, job_id: str) -> Response:
        return json_answer(self._ledger.cancel(self._find(request, job_id)).document())

    def results(self, request: Request, job_id: str) -> Response:
        bodies.refuse_other_parameters(request, "offset", "limit", "format")
        job = self._finished(request, job_id)
        if wanted_format(request, self._service.operation(job.record["operation"])) != "json":
            if job.total > 1:
                detail = f"a file holds one item's result; ask for {job.path}/results/INDEX"
                raise Problem(406, "not_acceptable", detail)
            return self.result(request, job_id, 0)
        offset = bodies.whole_parameter(request, "offset", 0, 0, 10**9)
        limit = bodies.whole_parameter(request, "limit", PAGE_ITEMS, 1, MAX_PAGE_ITEMS)
        rows, after = self._ledger.page(job, offset, limit)
        following = f"{job.path}/results?offset={after}&limit={limit}" if after else None
        results = orjson.Fragment(b"[" + b",".join(rows) + b"]")
        return json_answer({"status": job.record["status"], "results": results, "next": following})

    def result(self, request: Request, job_id: str, index: int) -> Response:
        """One item's answer, just as the operation would have given it at once."""
        bodies.refuse_other_parameters(request, "format")
        job = self._finished(request, job_id)
        operation = self._service.operation(job.record["operation"])
        format = wanted_format(request, operation)
        stored = self._ledger.row(job.id, index) if index < job.total else None
        if stored is None:
            raise Problem(404, "not_found", "the job has no result with this index")
        row = orjson.loads(stored)
        if "error" in row:
            raise Problem.from_document(row["error"])
        if format == "json":
            return json_answer(row["result"])
        (item,) = self._ledger.items(job.id, index, index + 1)
        document = merge(self._ledger.common(job.id), item)
        content = self._within_limit(
            request, lambda: operation.render(format, operation.load(document), row["result"])
        )
        return file_answer(operation, format, content)
