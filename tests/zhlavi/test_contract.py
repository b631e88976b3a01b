"""The five OpenAPI documents are current, valid and true, whatever operations the services list."""

import copy
import json
import os
import random

import jsonschema_rs
import pytest
import schemathesis
from hypothesis import Phase, given, settings
from openapi_spec_validator import validate
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_headers_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from service_kit.app import create_app
from service_kit.backend import Backend
from service_kit.jobs.runner import Runner
from service_kit.operation import MEDIA_TYPES
from service_kit.settings import Settings
from service_kit.web.openapi import describe
from tests.service_kit.processes import RedisServer
from tests.support import ROOT
from zhlavi import services
from zhlavi.export import openapi_file

#: CONTRACT_DEPTH=20 searches twenty times as long.
DEPTH = int(os.environ.get("CONTRACT_DEPTH", "1"))
SERVICES = {service.name: service for service in services.load_all()}
OPERATIONS = [
    (name, operation.name) for name, service in SERVICES.items() for operation in service.operations
]
CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_headers_conformance,
    response_schema_conformance,
]
NUMBERS = [0, -1, 1, 1e-9, 1e-300, 0.5, 90, 500, 86400, 1e6, 1e9, -1e9, 1e15]
TEXTS = ["", " ", "=1+1", "<b>ř\0", "25:61", "0", "9999-12-31"]


class Site:
    def __init__(self, redis):
        self.settings = Settings(redis_url=redis.url, request_limit_s=10)
        self.app = create_app(list(SERVICES.values()), self.settings)
        self.http = self.app.test_client()
        self.documents = {name: describe(service) for name, service in SERVICES.items()}
        self._validators = {}

    def check(self, name, path, method, response):
        """The status, media type and body are as the document says."""
        document = self.documents[name]
        declared = document["paths"][f"/{name}{path}"][method]["responses"].get(str(response.status_code))
        assert declared, response.text
        if "$ref" in declared:
            declared = document["components"]["responses"][declared["$ref"].rpartition("/")[2]]
        if response.status_code != 204:
            schema = declared["content"][response.mimetype]["schema"]
            if response.is_json:
                self.validate(name, schema, response.json)
        return response

    def validate(self, name, schema, value):
        key = name, json.dumps(schema)
        if key not in self._validators:
            whole = schema | {"components": self.documents[name]["components"]}
            self._validators[key] = jsonschema_rs.Draft202012Validator(whole)
        faults = [
            f"{error.instance_path}: {error.message[:200]}"
            for error in self._validators[key].iter_errors(value)
        ]
        assert faults == []

    def work(self, name):
        backend = Backend(self.settings)
        runner = Runner(SERVICES[name], backend.ledger, backend.store, self.settings, lambda: False)
        while chunk := backend.ledger.claim(name, "test"):
            runner.run(chunk)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("contract")) as redis:
        yield Site(redis)


@pytest.mark.parametrize("name", SERVICES)
def test_the_committed_document_is_current_and_valid(site, name):
    committed = (ROOT / "openapi" / f"{name}.json").read_bytes()
    is_current = committed == openapi_file(name)
    assert is_current, "run `make openapi`"
    assert site.http.get(f"/{name}/v1/openapi.json").json == json.loads(committed)
    validate(json.loads(committed))


@pytest.mark.parametrize(("name", "operation"), OPERATIONS)
def test_the_example_runs_in_every_format_at_once_and_as_a_job(site, name, operation):
    path = f"/v1/{operation}"
    body = site.documents[name]["paths"][f"/{name}{path}"]["post"]["requestBody"]["content"][
        "application/json"
    ]
    site.validate(name, body["schema"], body["example"])
    accepted = site.http.post(f"/{name}{path}", json=body["example"], headers={"Prefer": "respond-async"})
    job = site.check(name, path, "post", accepted).headers["Location"]
    site.work(name)
    site.check(name, "/v1/jobs/{job_id}", "get", site.http.get(job))
    page = site.check(name, "/v1/jobs/{job_id}/results", "get", site.http.get(f"{job}/results"))
    for format in SERVICES[name].operation(operation).formats:
        now = site.check(
            name, path, "post", site.http.post(f"/{name}{path}?format={format}", json=body["example"])
        )
        later = site.http.get(f"{job}/results/0?format={format}")
        site.check(name, "/v1/jobs/{job_id}/results/{index}", "get", later)
        assert (
            (now.status_code, now.mimetype)
            == (later.status_code, later.mimetype)
            == (200, MEDIA_TYPES[format])
        )
        assert format == "xlsx" or now.data == later.data  # A workbook holds the time of its making.
        assert format != "json" or page.json["results"] == [{"index": 0, "result": now.json}]


@pytest.mark.parametrize("name", SERVICES)
def test_the_examples_of_jobs_and_stored_inputs_run(site, name):
    paths = site.documents[name]["paths"]
    (batch,) = paths[f"/{name}/v1/jobs"]["post"]["requestBody"]["content"]["application/json"][
        "examples"
    ].values()
    job = site.check(name, "/v1/jobs", "post", site.http.post(f"/{name}/v1/jobs", json=batch["value"]))
    site.work(name)
    assert site.http.get(job.headers["Location"]).json["status"] == "succeeded"
    for plural, kind in (("topologies", "topology"), ("timetables", "timetable")):
        content = paths[f"/{name}/v1/{plural}"]["post"]["requestBody"]["content"]
        (example,) = (entry["example"] for entry in content.values() if "example" in entry)
        data = example if isinstance(example, str) else json.dumps(example)
        stored = site.check(name, f"/v1/{plural}", "post", site.http.post(f"/{name}/v1/{plural}", data=data))
        site.check(name, f"/v1/{plural}", "get", site.http.get(f"/{name}/v1/{plural}"))
        for method, status in (("get", 200), ("delete", 204), ("get", 404)):
            response = site.http.open(stored.headers["Location"], method=method)
            assert site.check(name, f"/v1/{plural}/{{{kind}_id}}", method, response).status_code == status


@pytest.mark.parametrize("name", SERVICES)
def test_schemathesis_finds_no_500_and_no_answer_outside_the_schema(site, name):
    schema = schemathesis.openapi.from_wsgi(f"/{name}/v1/openapi.json", site.app)
    for found in schema.get_all_operations():
        operation = found.ok()
        # Uploads are the same code in all five services, and topologies are slow to generate.
        is_upload = operation.path.endswith(("/topologies", "/timetables"))
        examples = DEPTH * (1 if is_upload and name != "interval-calc" else 4)
        for mode in schemathesis.GenerationMode:

            @settings(max_examples=examples, phases=[Phase.generate])
            @given(operation.as_strategy(generation_mode=mode))
            def holds(case):
                case.call_and_validate(checks=CHECKS)

            if mode.is_positive or operation.body:
                holds()


def places(value, path=()):
    children = (
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    )
    for key, child in children:
        yield (*path, key), child
        yield from places(child, (*path, key))


def odd_value(chance, old, schema, texts):
    if "enum" in schema:
        return chance.choice(schema["enum"])
    kinds = schema.get("type", [])
    if isinstance(old, bool) or "boolean" in kinds:
        return not old
    if isinstance(old, int | float) or "number" in kinds or "integer" in kinds:
        limits = [schema[key] for key in ("minimum", "maximum") if key in schema]
        limits += [schema["exclusiveMinimum"] + 1e-300] if "exclusiveMinimum" in schema else []
        return chance.choice(limits if limits and chance.random() < 0.7 else NUMBERS)
    if isinstance(old, list):
        return chance.choice([[], old[:1], old[1:], old[::-1], old + old])
    if isinstance(old, dict):
        return chance.choice([{}, None])
    return chance.choice(chance.choice([TEXTS, texts]))


def mutated(chance, example, request_schema, components):
    """The example with a value or two made odd, or an optional field added at one of its limits."""

    def resolved(schema):
        schema = next(iter(schema.get("anyOf", [schema])))
        return components[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema

    texts = sorted({value for _, value in places(example) if isinstance(value, str)}) or TEXTS
    request = copy.deepcopy(example)
    for _ in range(chance.choice([1, 1, 2, 3])):
        owner, schema = request, resolved(request_schema)
        while True:
            if isinstance(owner, list):
                key, inner = chance.randrange(len(owner)), resolved(schema.get("items", {}))
                old = owner[key]
            else:
                known = schema.get("properties", {})
                key = chance.choice(
                    list(owner if owner and chance.random() < 0.6 else known or owner or ["x"])
                )
                inner = resolved(known.get(key, {}))
                old = owner.get(key, {} if "properties" in inner else None)
            if not (isinstance(old, dict) or (isinstance(old, list) and old)) or chance.random() < 0.1:
                break
            owner[key] = old
            owner, schema = old, inner
        owner[key] = odd_value(chance, old, inner, texts)
    return request


def differences(example, request):
    before = dict(places(example))
    changed = {path: value for path, value in places(request) if before.get(path, ...) != value}
    deepest = [path for path in changed if not any(other[: len(path)] == path != other for other in changed)]
    return str({"/".join(map(str, path)): changed[path] for path in deepest})[:400]


@pytest.mark.parametrize(("name", "operation"), OPERATIONS)
def test_odd_variants_of_the_example_get_an_answer_within_the_schema(site, name, operation):
    """Generated requests seldom hold a valid topology; these start from one, and so reach the rules."""
    path, document = f"/v1/{operation}", site.documents[name]
    body = document["paths"][f"/{name}{path}"]["post"]["requestBody"]["content"]["application/json"]
    formats = SERVICES[name].operation(operation).formats
    failures = []
    for seed in range(20 * DEPTH):
        chance = random.Random(seed)
        request = mutated(chance, body["example"], body["schema"], document["components"]["schemas"])
        format = chance.choice(["json", *formats])
        try:
            site.check(name, path, "post", site.http.post(f"/{name}{path}?format={format}", json=request))
        except AssertionError as error:
            failures.append(
                f"seed {seed}, {format}, {differences(body['example'], request)}: {str(error)[:200]}"
            )
    assert not failures, "\n".join(failures)
