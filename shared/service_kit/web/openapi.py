"""A service's OpenAPI document, made from its operations."""

from importlib.metadata import version
from typing import Any

from rail_topology.samples import alfa_document
from service_kit import problems
from service_kit.documents import plain
from service_kit.inputs import PLURALS
from service_kit.jobs.ledger import PAGE_ITEMS
from service_kit.operation import MEDIA_TYPES, Operation, Service
from service_kit.schemas import TimetableField, TopologyField
from service_kit.web import resources
from service_kit.web.calculations import MAX_IDEMPOTENCY_KEY, MAX_PAGE_ITEMS
from service_kit.web.components import OPENAPI_VERSION, Components

Document = dict[str, Any]

_REFUSALS = {
    400: "The request cannot be read as HTTP or as multipart.",
    401: "The API key is missing or wrong.",
    403: "The server has no keys, and the call does not come from its own machine and origin.",
    404: "You have no such job or stored input.",
    406: "The operation does not answer in that format.",
    409: "The job has not finished.",
    413: "Over a stated limit. With the code `use_a_job`, send it again with `Prefer: respond-async`.",
    422: "The input is wrong; `errors` says where and why.",
    429: "Too many requests or unfinished jobs; see `Retry-After`.",
    503: "Redis is unavailable; see `Retry-After`.",
}
_ALWAYS = (400, 401, 403, 429, 503)
_BINARY = {"type": "string", "format": "binary"}
_LOCATION = {"Location": {"description": "Its path.", "required": True, "schema": {"type": "string"}}}
_TIMETABLE_EXAMPLE = """train,type,location,track,arrival,departure
9101,Os,99000,,,8:00:00
9101,Os,99001,3,8:06:00,8:12:00
9101,Os,99002,,8:18:00,
"""
_STORED = {
    "topology": (resources.StoredTopology, resources.StoredTopologies, "JSON, YAML, railML or RailJSON"),
    "timetable": (resources.StoredTimetable, resources.StoredTimetables, "CSV, XLSX, JSON or CZPTT"),
}
_KIT_SCHEMAS = [
    schema
    for schema in vars(resources).values()
    if isinstance(schema, type) and schema.__module__ == resources.__name__
]


def describe(service: Service) -> Document:
    components = Components(_KIT_SCHEMAS, [TopologyField(), TimetableField()])
    paths = {f"/v1/{each.name}": {"post": _operation(each, components)} for each in service.operations}
    paths |= _jobs(service, components)
    for kind in PLURALS:
        paths |= _stored(kind, components)
    paths |= _probes(components)
    problem = {problems.MEDIA_TYPE: {"schema": components.reference(resources.Problem)}}
    info = {"title": f"Zhlaví {service.name}", "version": version("zhlavi"), "summary": service.summary}
    return plain(
        {
            "openapi": OPENAPI_VERSION,
            "info": info | {"description": service.description or service.summary},
            "security": [{"apiKey": []}, {}],
            "tags": [{"name": name} for name in ("Operations", "Jobs", "Stored inputs", "Monitoring")],
            "paths": {f"/{service.name}{path}": item for path, item in paths.items()},
            "components": {
                "securitySchemes": {
                    "apiKey": {
                        "type": "http",
                        "scheme": "bearer",
                        "description": "Where the server has keys.",
                    }
                },
                "responses": {
                    f"Problem{status}": {"description": text, "content": problem}
                    for status, text in _REFUSALS.items()
                },
                "schemas": components.document(),
            },
        }
    )


def _entry(tag: str, name: str, summary: str, responses: Document, *refusals: int, **more: Any) -> Document:
    refused = {
        str(status): {"$ref": f"#/components/responses/Problem{status}"}
        for status in sorted((*_ALWAYS, *refusals))
    }
    given = {key: value for key, value in more.items() if value}
    return {"tags": [tag], "operationId": name, "summary": summary, **given, "responses": responses | refused}


def _answer(description: str, schema: Document, formats: tuple[str, ...] = (), **more: Any) -> Document:
    files = {MEDIA_TYPES[format]: {"schema": _BINARY} for format in formats if format != "json"}
    return {"description": description, **more, "content": {"application/json": {"schema": schema}, **files}}


def _parameter(place: str, name: str, description: str, **schema: Any) -> Document:
    described = {"in": place, "name": name, "description": description, "required": place == "path"}
    return described | {"schema": {"type": "string"} | schema}


def _format(formats: tuple[str, ...]) -> list[Document]:
    parameter = _parameter("query", "format", "The answer's format; it wins over `Accept`.", enum=formats)
    return [parameter] if len(formats) > 1 else []


def _idempotency_key() -> Document:
    description = "Sending the same job again with the same key returns the first job."
    return _parameter("header", "Idempotency-Key", description, maxLength=MAX_IDEMPOTENCY_KEY)


def _file_body(part: str, **other_parts: Document) -> Document:
    form = {"type": "object", "properties": {part: _BINARY, **other_parts}, "required": [part]}
    return {"multipart/form-data": {"schema": form}, "application/octet-stream": {"schema": _BINARY}}


def _operation(operation: Operation, components: Components) -> Document:
    request = {"schema": components.reference(operation.request), "example": operation.example_request()}
    content = {"application/json": request}
    if operation.upload:
        others = {"type": "string", "description": "The other fields, as a JSON object."}
        content |= _file_body(operation.upload, request=others)
    responses = {
        "200": _answer("The result.", components.reference(operation.response), operation.formats),
        "202": _answer("Accepted as a job.", components.reference(resources.Job), headers=_LOCATION),
    }
    prefer = _parameter("header", "Prefer", "`respond-async` runs it as a job.", enum=["respond-async"])
    return _entry(
        "Operations",
        operation.name,
        operation.summary,
        responses,
        *(404, 406, 413, 422),
        description=operation.description,
        parameters=[*_format(operation.formats), prefer, _idempotency_key()],
        requestBody={"required": True, "content": content},
    )


def _jobs(service: Service, components: Components) -> Document:
    job, job_id = components.reference(resources.Job), _parameter("path", "job_id", "The job's id.")
    formats = tuple(dict.fromkeys(format for each in service.operations for format in each.formats))
    examples = {
        each.name: {"value": {"operation": each.name, "items": [each.example_request()]}}
        for each in service.operations[:1]
    }
    named = {"properties": {"operation": {"enum": [each.name for each in service.operations]}}}
    body = {"schema": components.reference(resources.JobRequest) | named, "examples": examples}
    paging = [
        _parameter(
            "query", "offset", "The first index.", type="integer", minimum=0, maximum=10**9, default=0
        ),
        _parameter(
            "query",
            "limit",
            "Rows a page.",
            type="integer",
            minimum=1,
            maximum=MAX_PAGE_ITEMS,
            default=PAGE_ITEMS,
        ),
    ]
    index = _parameter("path", "index", "The item's place in `items`.", type="integer", minimum=0)
    page = _answer(
        "A page; or, for a job of one item, a file.", components.reference(resources.JobResults), formats
    )
    one = {"anyOf": [components.reference(each.response) for each in service.operations]}
    accepted = {"202": _answer("Accepted, and written to disk.", job, headers=_LOCATION)}
    as_it_stands = {"200": _answer("The job.", job)}
    return {
        "/v1/jobs": {
            "post": _entry(
                "Jobs",
                "submit-job",
                "Run an operation for many items",
                accepted,
                404,
                413,
                422,
                parameters=[_idempotency_key()],
                requestBody={"required": True, "content": {"application/json": body}},
            )
        },
        "/v1/jobs/{job_id}": {
            "parameters": [job_id],
            "get": _entry("Jobs", "get-job", "A job's status and progress", as_it_stands, 404),
            "delete": _entry(
                "Jobs", "cancel-job", "Cancel a job; a finished one stays as it is", as_it_stands, 404
            ),
        },
        "/v1/jobs/{job_id}/results": {
            "get": _entry(
                "Jobs",
                "get-job-results",
                "A finished job's results, in input order",
                {"200": page},
                404,
                406,
                409,
                413,
                422,
                parameters=[job_id, *paging, *_format(formats)],
            )
        },
        "/v1/jobs/{job_id}/results/{index}": {
            "get": _entry(
                "Jobs",
                "get-job-result",
                "One item's answer, as the operation would have given it at once",
                {"200": _answer("The result.", one, formats)},
                404,
                406,
                409,
                413,
                422,
                parameters=[job_id, index, *_format(formats)],
            )
        },
    }


def _stored(kind: str, components: Components) -> Document:
    summary, listing, formats = _STORED[kind]
    plural, tag = PLURALS[kind], "Stored inputs"
    document = {"$ref": f"#/components/schemas/{kind.title()}"}
    content: Document = {"application/json": {"schema": document}}
    if kind == "topology":
        content["application/json"]["example"] = alfa_document()
    else:
        content = {"text/csv": {"schema": {"type": "string"}, "example": _TIMETABLE_EXAMPLE}, **content}
    created = {"201": _answer("Stored.", components.reference(summary), headers=_LOCATION)}
    return {
        f"/v1/{plural}": {
            "post": _entry(
                tag,
                f"store-{kind}",
                f"Store a {kind} for all five services",
                created,
                413,
                422,
                description=f"A file in {formats}, raw or as multipart. Its content tells its format.",
                requestBody={"required": True, "content": content | _file_body("file")},
            ),
            "get": _entry(
                tag,
                f"list-{plural}",
                f"Your {plural}",
                {"200": _answer("The list.", components.reference(listing))},
            ),
        },
        f"/v1/{plural}/{{{kind}_id}}": {
            "parameters": [_parameter("path", f"{kind}_id", f"The {kind}'s id.")],
            "get": _entry(
                tag, f"get-{kind}", f"A stored {kind}", {"200": _answer("In normal form.", document)}, 404
            ),
            "delete": _entry(
                tag, f"delete-{kind}", f"Delete a {kind}", {"204": {"description": "Deleted."}}, 404
            ),
        },
    }


def _probes(components: Components) -> Document:
    healthy = {"200": _answer("It is.", components.reference(resources.Health))}
    text = {
        "200": {"description": "Prometheus text.", "content": {"text/plain": {"schema": {"type": "string"}}}}
    }
    return {
        "/healthz": {"get": _entry("Monitoring", "health", "Is the process alive?", healthy, security=[{}])},
        "/readyz": {"get": _entry("Monitoring", "readiness", "Is Redis there too?", healthy, security=[{}])},
        "/metrics": {"get": _entry("Monitoring", "metrics", "This service's metrics", text)},
    }
