"""What several operations' schemas share."""

from typing import Any

from marshmallow import fields

from rail_topology.method import Method
from service_kit.schemas import Choice, ListOf, Name, RecordField, Text

LEGS = ("straight", "diverging")
DIRECTIONS = ("forward", "backward")


def texts(description: str) -> ListOf:
    return ListOf(description, Text(), required=True)


def assumptions() -> ListOf:
    return texts("Each default that shaped the answer.")


def choices_by_id(description: str, choices: tuple[str, ...], **options: Any) -> fields.Dict:
    return fields.Dict(Name(), Choice("", choices), metadata={"description": description}, **options)


def station_filter(what: str) -> Name:
    return Name(f"Only the {what} of this station: its id, code or name.", load_default=None)


def method() -> RecordField:
    return RecordField(
        Method,
        "Norm constants to override; those of the time to stop and of setting count.",
        load_default=None,
    )
