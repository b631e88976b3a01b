"""A Python client for all five services."""

import os
import random
import time
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import requests

from service_kit.documents import dumps

Document = dict[str, Any]
Source = str | os.PathLike[str] | bytes | Mapping[str, Any]

_FINISHED = ("succeeded", "failed", "cancelled")
_TRY_AGAIN = (429, 502, 503, 504)
_BROKEN = (requests.ConnectionError, requests.Timeout, requests.exceptions.ChunkedEncodingError)
_STORE = "interval-calc"


class ApiError(Exception):
    """A refusal. `problem` is the whole RFC 9457 document; `errors` lists each `pointer` and `detail`."""

    def __init__(self, problem: Document, request_id: str | None = None) -> None:
        super().__init__(problem, request_id)
        self.problem, self.request_id = problem, request_id
        self.status: int = problem["status"]
        self.code: str | None = problem.get("code")
        self.errors: list[Document] = problem.get("errors", [])

    def __str__(self) -> str:
        further = [f"\n  {error['pointer']}: {error['detail']}" for error in self.errors[1:20]]
        return f"{self.status}: {self.problem.get('detail')}{''.join(further)}"


class Client:
    """Every request is safe to repeat, so each is tried again for `retry_s` while the server is away or busy.

    Calculations are pure, stored inputs are named by their content, and jobs carry an idempotency key.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        api_key: str | None = None,
        *,
        timeout_s: float = 300,
        retry_s: float = 60,
    ) -> None:
        self._url, self._timeout_s, self._retry_s = url.rstrip("/"), timeout_s, retry_s
        self._session = requests.Session()
        if api_key:
            self._session.auth = _Bearer(api_key)

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._session.close()

    def upload_topology(self, source: Source, *, service: str = _STORE) -> Document:
        """Store a file (a path or its bytes) or a document. The answer's `id` is valid in every service."""
        return self._send("POST", f"/{service}/v1/topologies", _content(source)).json()

    def upload_timetable(self, source: Source, *, service: str = _STORE) -> Document:
        """Like `upload_topology`. Read the answer's `warnings`: they say what the reader left out."""
        return self._send("POST", f"/{service}/v1/timetables", _content(source)).json()

    def delete_topology(self, topology_id: str, *, service: str = _STORE) -> None:
        self._delete(service, "topologies", topology_id)

    def delete_timetable(self, timetable_id: str, *, service: str = _STORE) -> None:
        self._delete(service, "timetables", timetable_id)

    def _delete(self, service: str, plural: str, input_id: str) -> None:
        try:
            self._send("DELETE", f"/{service}/v1/{plural}/{input_id}")
        except ApiError as error:
            if error.status != 404 or not error.errors:  # Gone already, perhaps by our own first try.
                raise

    def call(self, service: str, operation: str, request: Mapping[str, Any]) -> Document:
        """The operation's result. Work too large to answer at once is run as a job, and waited for."""
        return self._calculate(service, operation, request, "json").json()

    def render(self, service: str, operation: str, request: Mapping[str, Any], format: str) -> bytes:
        """Like `call`, as a file: csv, xlsx or svg, where the operation offers it."""
        return self._calculate(service, operation, request, format).content

    def submit(
        self,
        service: str,
        operation: str,
        items: Iterable[Mapping[str, Any]],
        *,
        common: Mapping[str, Any] | None = None,
        idempotency_key: str | None = None,
    ) -> "Job":
        """Start a job. With a key of your own, a program that is run again finds its job again."""
        body = dumps({"operation": operation, "items": list(items), "common": common or {}})
        headers = {"Idempotency-Key": idempotency_key or uuid.uuid4().hex}
        return self.job(service, self._send("POST", f"/{service}/v1/jobs", body, headers).json()["id"])

    def job(self, service: str, job_id: str) -> "Job":
        """A job that was submitted earlier."""
        return Job(self._send, service, job_id)

    def _calculate(
        self, service: str, operation: str, request: Mapping[str, Any], format: str
    ) -> requests.Response:
        try:
            return self._send("POST", f"/{service}/v1/{operation}?format={format}", dumps(request))
        except ApiError as error:
            if error.code != "use_a_job":
                raise
        job = self.submit(service, operation, [request])
        job.wait()
        return self._send("GET", f"/{service}/v1/jobs/{job.id}/results/0?format={format}")

    def _send(
        self, method: str, path: str, body: bytes | None = None, headers: Mapping[str, str] | None = None
    ) -> requests.Response:
        headers = {"X-Request-Id": uuid.uuid4().hex, **(headers or {})}
        if body is not None:
            headers["Content-Type"] = "application/json" if body[:1] == b"{" else "application/octet-stream"
        give_up, pause_s = time.monotonic() + self._retry_s, 0.1
        while True:
            wait_s = pause_s * random.uniform(0.5, 1)
            try:
                response = self._session.request(
                    method, self._url + path, data=body, headers=headers, timeout=(10, self._timeout_s)
                )
            except _BROKEN as error:
                if isinstance(error, requests.exceptions.SSLError) or time.monotonic() + wait_s > give_up:
                    raise
            else:
                if response.ok:
                    return response
                asked = response.headers.get("Retry-After", "")
                wait_s += int(asked) if asked.isdecimal() else 0
                if response.status_code not in _TRY_AGAIN or time.monotonic() + wait_s > give_up:
                    raise _refusal(response)
            time.sleep(wait_s)
            pause_s = min(2 * pause_s, 5)


class Job:
    """A job on the server, from `Client.submit` or `Client.job`."""

    def __init__(self, send: Callable[..., requests.Response], service: str, job_id: str) -> None:
        self.service, self.id = service, job_id
        self._send, self._path = send, f"/{service}/v1/jobs/{job_id}"

    def status(self) -> Document:
        return self._send("GET", self._path).json()

    def cancel(self) -> Document:
        return self._send("DELETE", self._path).json()

    def wait(
        self, *, timeout_s: float | None = None, progress: Callable[[int, int], object] | None = None
    ) -> Document:
        """The job's status once it has finished. `progress(done, total)` is called at each change.

        After `timeout_s` it raises `TimeoutError`, and the job goes on.
        """
        started, pause_s, reported = time.monotonic(), 0.02, None
        while True:
            job = self.status()
            counts = job["progress"]["done"], job["progress"]["total"]
            if progress and counts != reported:
                progress(*counts)
            if job["status"] in _FINISHED:
                return job
            if timeout_s is not None and time.monotonic() - started >= timeout_s:
                raise TimeoutError(f"job {self.id} has done {counts[0]} of {counts[1]} items")
            time.sleep(pause_s)
            pause_s, reported = min(1.3 * pause_s, 1), counts

    def results(self, *, partial: bool = False) -> Iterator[Document]:
        """Waits for the job, then yields `{index, result}` or `{index, error}` for each item, in order.

        A job that was stopped has no row for some items. That raises `ApiError`, unless `partial` is set.
        """
        job = self.wait()
        done, total = job["progress"]["done"], job["progress"]["total"]
        if done < total and not partial:
            detail = f"the job is {job['status']}, with {done} of {total} items done"
            raise ApiError(job.get("error") or {"status": 409, "code": "cancelled", "detail": detail})
        path = f"{self._path}/results"
        while path:
            page = self._send("GET", path).json()
            yield from page["results"]
            path = page["next"]


class _Bearer(requests.auth.AuthBase):
    """As `auth`, because requests lets a .netrc entry replace a plain header."""

    def __init__(self, key: str) -> None:
        self._key = key

    def __call__(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        request.headers["Authorization"] = f"Bearer {self._key}"
        return request


def _content(source: Source) -> bytes:
    if isinstance(source, Mapping):
        return dumps(source)
    return source if isinstance(source, bytes) else Path(source).read_bytes()


def _refusal(response: requests.Response) -> ApiError:
    problem = {"status": response.status_code, "detail": response.reason}  # all that a proxy's page says
    if response.headers.get("Content-Type", "").startswith("application/problem+json"):
        problem |= response.json()
    return ApiError(problem, response.headers.get("X-Request-Id"))
