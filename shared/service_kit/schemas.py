"""What a service builds its request and response schemas from."""

from typing import Any, ClassVar

import marshmallow
from marshmallow import ValidationError, validates_schema

from rail_topology.errors import InputError
from rail_topology.model import Topology
from rail_topology.records import json_schema
from service_kit.fields import (
    Choice,
    Component,
    Day,
    File,
    Flag,
    Integer,
    ListOf,
    Name,
    Nested,
    Number,
    RecordField,
    Text,
)
from service_kit.inputs import OPENER

__all__ = [
    "Choice",
    "Day",
    "File",
    "Flag",
    "Integer",
    "ListOf",
    "Name",
    "Nested",
    "Number",
    "OptionalTimetable",
    "OptionalTopology",
    "RecordField",
    "Schema",
    "Text",
    "WithTimetable",
    "WithTopology",
]


class Schema(marshmallow.Schema):
    """The base of every schema. Unknown fields are refused. The class's name is its name in OpenAPI."""

    error_messages: ClassVar[dict[str, str]] = {"type": "must be an object"}  # type: ignore[misc]

    class Meta:
        register = False


class _TopologyField(Component):
    component = "Topology"

    def json_schema(self) -> dict[str, Any]:
        return json_schema(Topology)

    def read(self, value: Any) -> Any:
        from rail_topology.formats.topologies import topology_from_document

        return value if isinstance(value, Topology) else topology_from_document(value)


class _TimetableField(Component):
    component = "Timetable"

    def json_schema(self) -> dict[str, Any]:
        return {"type": "object"}

    def read(self, value: Any) -> Any:
        # Imported here so that a service without timetables does not load NumPy.
        from rail_topology.formats.timetables import timetable_from_document
        from rail_topology.timetable import Timetable

        return value if isinstance(value, Timetable) else timetable_from_document(value)


class _StoredField(Text):
    """An id, which loads as the stored input itself."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        super().__init__(f"The id of a stored {kind}, instead of `{kind}`.", load_only=True)

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        try:
            return OPENER.get()(self.kind, super()._deserialize(value, attr, data))
        except InputError as error:
            raise ValidationError(list(error.faults)) from None


class _WithStoredFields(Schema):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # Set afterwards, because marshmallow refuses to declare two fields that load under one key.
        for field in self.load_fields.values():
            if isinstance(field, _StoredField):
                field.attribute = field.kind


def _one_of(kind: str, required: bool, original: Any) -> None:
    if not isinstance(original, dict):
        return
    given = (original.get(kind) is not None) + (f"{kind}_id" in original)
    if given == 2:
        raise ValidationError(f"give `{kind}` or `{kind}_id`, not both", f"{kind}_id")
    if required and not given:
        raise ValidationError(f"give `{kind}` or `{kind}_id`", kind)


class OptionalTopology(_WithStoredFields):
    """Takes `topology` or `topology_id`. The operation finds a `Topology`, or None, under `topology`."""

    needs_topology = False
    topology = _TopologyField("The track layout, inline.", load_default=None, load_only=True)
    topology_id = _StoredField("topology")

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _one_topology(self, data: dict[str, Any], original: Any, **_: Any) -> None:
        _one_of("topology", self.needs_topology, original)


class WithTopology(OptionalTopology):
    needs_topology = True


class OptionalTimetable(_WithStoredFields):
    """Takes `timetable` or `timetable_id`. The operation finds a `Timetable`, or None, under `timetable`."""

    needs_timetable = False
    timetable = _TimetableField("The timetable, inline.", load_default=None, load_only=True)
    timetable_id = _StoredField("timetable")

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _one_timetable(self, data: dict[str, Any], original: Any, **_: Any) -> None:
        _one_of("timetable", self.needs_timetable, original)


class WithTimetable(OptionalTimetable):
    needs_timetable = True
