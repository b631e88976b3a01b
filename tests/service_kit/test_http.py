"""Operations, errors and limits over HTTP."""

import base64
import io
import json

import openpyxl
import pytest

from rail_topology.samples import alfa_document
from service_kit.app import create_app
from service_kit.operation import MEDIA_TYPES
from service_kit.settings import Settings
from tests.service_kit.processes import RedisServer
from tests.service_kit.toy import SERVICE

SUMS, JOBS = "/toy/v1/sums", "/toy/v1/jobs"
BATCH = {"operation": "sums", "items": [{"value": 1}]}


def problem(response, status):
    assert (response.status_code, response.content_type) == (status, "application/problem+json"), (
        response.text
    )
    assert response.json["status"] == status
    return response.json


def test_json_is_read_whatever_the_content_type_and_encoding(http):
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1250"):
        body = '{"value": 2, "label": "Říčany"}'.encode(encoding)
        response = http.post(
            f"{SUMS}?format=csv", data=body, content_type="application/x-www-form-urlencoded"
        )
        assert response.data.decode("utf-8-sig").splitlines() == ["label,value", "Říčany,4.0"]


def test_every_fault_is_listed_with_its_pointer_and_the_nearest_name(http):
    request = {"value": "1", "sleep_s": -1, "weights": {"facter": 2}, "accident": "dye"}
    assert problem(http.post(SUMS, json=request), 422)["errors"] == [
        {
            "pointer": "/accident",
            "detail": 'unknown value "dye"; did you mean "die"? (valid: die, raise, refuse)',
        },
        {"pointer": "/sleep_s", "detail": "must be at least 0, not -1"},
        {"pointer": "/value", "detail": "must be a finite number, not '1'"},
        {"pointer": "/weights/facter", "detail": 'unknown field "facter"; did you mean "factor"?'},
    ]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b"", "empty"),
        (b"[]", "must be a JSON object"),
        (b'{\n"value": }', "line 2"),
        (b'{"value": NaN}', "not a finite number"),
        (b'{"value": 1e999}', "not a finite number"),
        (b'{"value": 1e300}', "finite number"),
        (b'{"value": true}', "finite number"),
        (b'{"value": null}', "must not be null"),
        (b'{"value": 1, "label": "\\ud800"}', "half a character"),
        (b'{"value": 1, "value": 2}', "given twice"),
        (b'{"value": ' + b"[" * 64 + b"]" * 64 + b"}", "more than 64 deep"),
        (b'{"value": ' + b"[" * 63 + b"]" * 63 + b', "label": []}', "finite number"),
        (b'{"value": 1, "accident": "refuse"}', "will not do"),
    ],
)
def test_bad_input_is_a_422_that_names_the_cause(http, body, cause):
    assert cause in problem(http.post(SUMS, data=body), 422)["detail"]


def test_wrong_paths_methods_and_parameters_are_problems_too(http):
    assert 'did you mean "/toy/v1/sums"' in problem(http.post("/toy/v1/sum"), 404)["detail"]
    assert problem(http.get(SUMS), 405)["detail"] == "this path takes OPTIONS, POST"
    assert (
        'did you mean "format"' in problem(http.post(f"{SUMS}?fromat=csv", json={"value": 1}), 422)["detail"]
    )


def test_a_fault_of_ours_is_logged_under_the_request_id_and_not_shown(http, capfd):
    response = http.post(SUMS, json={"value": 1, "accident": "raise"})
    assert "secret" not in str(problem(response, 500))
    events = [json.loads(line) for line in capfd.readouterr().err.splitlines()]
    assert {event["request_id"] for event in events} == {response.headers["X-Request-Id"]}
    assert "a secret" in events[0]["traceback"]


@pytest.mark.parametrize(
    ("query", "accept", "format"),
    [
        ("", "text/csv; charset=utf-8", "csv"),
        ("", "text/html,application/xml;q=0.9,*/*;q=0.8", "json"),
        ("", f"application/json;q=0.1, {MEDIA_TYPES['xlsx']}", "xlsx"),
        ("?format=CSV", "application/json", "csv"),
        ("?format=svg", "*/*", None),
        ("", "image/svg+xml", None),
    ],
)
def test_the_format_comes_from_the_query_or_else_from_accept(http, query, accept, format):
    response = http.post(SUMS + query, json={"value": 1}, headers={"Accept": accept})
    assert response.mimetype == MEDIA_TYPES.get(format, "application/problem+json")
    assert response.status_code == (200 if format else 406)


def test_a_formula_stays_text_in_a_workbook(http):
    data = http.post(f"{SUMS}?format=xlsx", json={"value": -1, "label": "=1+1"}).data
    label, value = openpyxl.load_workbook(io.BytesIO(data)).active[2]
    assert [(cell.value, cell.data_type) for cell in (label, value)] == [("=1+1", "s"), (-2, "n")]


def test_a_file_arrives_alike_as_json_raw_body_or_multipart(http):
    text, fields = "čas;relé\n", {"skip": 2, "relay": "12"}
    data, path = text.encode(), "/toy/v1/logs"
    responses = [
        http.post(path, json={"log": text, **fields}),
        http.post(path, json={"log": base64.b64encode(data).decode(), **fields}),
        http.post(f"{path}?skip=2&relay=12", data=data),
        http.post(path, data={"log": (io.BytesIO(data), "a.csv"), **fields}),
        http.post(path, data={"file": (io.BytesIO(data), "a.csv"), "request": json.dumps(fields)}),
    ]
    assert [response.json for response in responses] == [{"text": "as;relé\n", "relay": "12"}] * 5


def test_work_too_large_to_answer_at_once_is_told_to_use_a_job(http_with):
    http = http_with(request_limit_s=0.2)
    for request in ({"value": 1, "estimate_s": 5}, {"value": 1, "sleep_s": 1000}):
        assert problem(http.post(SUMS, json=request), 413)["code"] == "use_a_job"
        assert http.post(SUMS, json=request, headers={"Prefer": "respond-async"}).status_code == 202
    assert http.post(SUMS, json={"value": 1}).json["value"] == 2


def test_bodies_and_items_over_their_limits_get_413(http_with):
    http = http_with(max_body_mb=0.01, max_items=2)
    for path in (SUMS, JOBS, "/toy/v1/timetables"):
        assert "0.01 MB" in problem(http.post(path, data=b" " * 20_000), 413)["detail"]
    assert problem(http.post(JOBS, json=BATCH | {"items": [{}] * 3}), 413)["errors"][0]["pointer"] == "/items"


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"operation": "sum"}, "/operation"),
        ({"items": []}, "/items"),
        ({"items": {}}, "/items"),
        ({"common": []}, "/common"),
        ({"common": {"valeu": 1}}, "/common/valeu"),
        ({"operation": "counts", "common": {"topology": {"tracks": []}}}, "/common/topology/tracks"),
    ],
)
def test_what_would_fail_every_item_is_refused_at_once(http, change, pointer):
    errors = problem(http.post(JOBS, json=BATCH | change), 422)["errors"]
    assert pointer in [error["pointer"] for error in errors]


def test_an_async_request_is_checked_before_it_is_accepted(http):
    problem(http.post(SUMS, json={}, headers={"Prefer": "respond-async"}), 422)


def test_an_idempotency_key_returns_the_same_job_for_the_same_request_only(http):
    def submit(body, key="night"):
        return http.post(JOBS, json=body, headers={"Idempotency-Key": key})

    assert submit(BATCH).json["id"] == submit(BATCH).json["id"] != submit(BATCH, "day").json["id"]
    assert problem(submit(BATCH | {"items": [{"value": 2}]}), 422)["code"] == "idempotency_key_reused"
    assert 'zhlavi_jobs_open{service="toy"} 2.0' in http.get("/toy/metrics").text


def test_with_redis_down_only_inline_calculations_work(tmp_path):
    with RedisServer(tmp_path) as redis:
        http = create_app([SERVICE], Settings(redis_url=redis.url, rate_limit=100)).test_client()
        assert http.get("/toy/readyz").json == {"status": "ok", "durable": True}
        redis.kill()
        for response in (
            http.get("/toy/readyz"),
            http.post(JOBS, json=BATCH),
            http.post("/toy/v1/topologies", json=alfa_document()),
            http.post("/toy/v1/counts", json={"topology_id": "a"}),
        ):
            problem(response, 503)
            assert response.headers["Retry-After"] == "2"
        assert http.get("/toy/healthz").status_code == 200
        assert http.post("/toy/v1/counts", json={"topology": alfa_document()}).status_code == 200
        assert 'zhlavi_redis_up{service="toy"} 0.0' in http.get("/toy/metrics").text
        redis.start()
        assert http.post(JOBS, json=BATCH).status_code == 202


def test_a_full_redis_accepts_no_job(tmp_path):
    with RedisServer(tmp_path, options=["--maxmemory", "1"]) as redis:
        http = create_app([SERVICE], Settings(redis_url=redis.url)).test_client()
        assert "Redis is full" in problem(http.post(JOBS, json=BATCH), 503)["detail"]
        assert redis.client.keys() == []
