"""The schemas of what the kit itself takes and gives: jobs, stored inputs and problems."""

from typing import Any

from marshmallow import fields

from service_kit.schemas import Choice, Flag, Integer, ListOf, Nested, Schema, Text

STATUSES = ("queued", "running", "succeeded", "failed", "cancelled")


def _moment(description: str, **options: Any) -> Text:
    return Text(description, metadata={"format": "date-time"}, **options)


def _object(description: str, **options: Any) -> fields.Dict:
    messages: dict[str, Any] = {"invalid": "must be an object"}
    return fields.Dict(metadata={"description": description}, error_messages=messages, **options)


class ProblemError(Schema):
    pointer = Text("A JSON pointer into the request, or the element of a file.", required=True)
    detail = Text("What is wrong there.", required=True)
    line = Integer("The line or row of a file.")
    file = Text("The file within an archive.")


class Problem(Schema):
    """RFC 9457."""

    type = Text("Always `about:blank`; `code` tells problems apart.", required=True)
    title = Text("The name of the status.", required=True)
    status = Integer("The HTTP status.", required=True)
    code = Text("A stable word for programs, such as `invalid_input` or `use_a_job`.", required=True)
    detail = Text("The cause, for people.", required=True)
    errors = ListOf("Each fault in the input, up to 200.", ProblemError)


class JobRequest(Schema):
    operation = Text("The operation that runs for each item.", required=True)
    items = fields.Raw(
        required=True,
        error_messages={"required": "is required"},
        metadata={
            "description": "The operation's requests. One that is wrong fails alone.",
            "type": "array",
            "items": {"type": "object"},
            "minItems": 1,
        },
    )
    common = _object("Fields merged under each item, such as `topology_id`.", load_default=dict)


class JobProgress(Schema):
    done = Integer("Items that have a result or an error.", required=True)
    total = Integer("Items in the job.", required=True)


class Job(Schema):
    id = Text("The job's id.", required=True)
    operation = Text("The operation that it runs.", required=True)
    status = Choice("`failed` where every item failed, or where `error` is set.", STATUSES, required=True)
    progress = Nested("How far it is.", JobProgress, required=True)
    failed_items = Integer("Items that have an error. A job that succeeded may have some.", required=True)
    request_id = Text("The id of the request that made it, as in the workers' logs.", required=True)
    results_url = Text("Where its results are, once it has finished.", required=True)
    created_at = _moment("When it was accepted.", required=True)
    finished_at = _moment("When it finished.")
    expires_at = _moment("When it and its results are removed.")
    error = Nested("Why it stopped before its last item.", Problem)


class JobRow(Schema):
    index = Integer("The item's place in `items`, from 0.", required=True)
    result = _object("What the operation answers for it.")
    error = Nested("Why it has no result.", Problem)


class JobResults(Schema):
    status = Choice(
        "The job's status. A job that was stopped has rows for its done items only.", STATUSES, required=True
    )
    results = ListOf("In the order of the items.", JobRow, required=True)
    next = Text(
        "The next page's URL, relative to the server; null on the last.", required=True, allow_none=True
    )


class _Stored(Schema):
    id = Text("A hash of the content, valid in all five services.", required=True)
    created_at = _moment("When it was first stored.", required=True)
    warnings = ListOf("What the reader left out or assumed.", Text(), required=True)


class StoredTopology(_Stored):
    name = Text("Its title.", required=True, allow_none=True)
    stations = Integer("How many stations and halts it has.", required=True)
    tracks = Integer("How many tracks.", required=True)
    signals = Integer("How many signals.", required=True)


class StoredTimetable(_Stored):
    trains = Integer("How many paths it has.", required=True)
    calls = Integer("How many calls.", required=True)


class StoredTopologies(Schema):
    topologies = ListOf("Yours, oldest first.", StoredTopology, required=True)


class StoredTimetables(Schema):
    timetables = ListOf("Yours, oldest first.", StoredTimetable, required=True)


class Health(Schema):
    status = Choice("Always `ok`.", ["ok"], required=True)
    durable = Flag(
        "From /readyz: whether Redis has the append-only file that jobs need to survive its restart."
    )
