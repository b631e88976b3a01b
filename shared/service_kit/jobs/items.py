"""From a job's `common` and one of its items to a request."""

from typing import Any

from marshmallow import ValidationError

from rail_topology.errors import Fault, InputError, pointer_to, unknown
from service_kit.fields import faults_of
from service_kit.inputs import KINDS
from service_kit.operation import Operation

_ALTERNATIVE = {kind: f"{kind}_id" for kind in KINDS} | {f"{kind}_id": kind for kind in KINDS}


def load_common(operation: Operation, common: dict[str, Any]) -> dict[str, Any]:
    """`common` with its topology and timetable loaded, so that this is done once and not for each item.

    Other fields are checked with each item, which may complete or replace them.
    """
    fields = {field.data_key or name: field for name, field in operation.schema.load_fields.items()}
    loaded = dict(common)
    faults: list[Fault] = []
    for key, value in common.items():
        if key not in fields:
            faults.append(
                Fault(pointer_to("", key), unknown("field", key, fields if len(faults) < 100 else ()))
            )
        elif key in KINDS:
            try:
                loaded[key] = fields[key].deserialize(value, key, common)
            except ValidationError as error:
                faults += faults_of(error.messages, fields[key], f"/{key}")
    if faults:
        raise InputError(faults).under("/common")
    return loaded


def merge(common: dict[str, Any], item: Any) -> Any:
    """The item over `common`. Objects merge field by field; a topology or timetable is replaced whole."""
    if not common or type(item) is not dict:
        return item
    merged = common | item
    for key, value in item.items():
        if key in _ALTERNATIVE:
            if _ALTERNATIVE[key] not in item and value is not None:
                merged.pop(_ALTERNATIVE[key], None)
        elif type(value) is dict and type(common.get(key)) is dict:
            merged[key] = merge(common[key], value)
    return merged
