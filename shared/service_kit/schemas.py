"""What a service builds its request and response schemas from."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import marshmallow
from marshmallow import RAISE, ValidationError, missing, validates_schema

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

    class Meta:
        register = False

    @cached_property
    def _plan(self) -> tuple[dict[str, Any], dict[str, Any], list[str]]:
        """The fields by key, the constant defaults, and the keys that need a look even when absent."""
        fields, defaults, always = {}, {}, []
        for name, field in self.load_fields.items():
            key, attribute = field.data_key or name, field.attribute or name
            fields[key] = (attribute, field)
            if field.required or callable(field.load_default):
                always.append(key)
            elif field.load_default is not missing:
                defaults[attribute] = field.load_default
        return fields, defaults, always

    def _deserialize(self, data: Any, *, error_store: Any, **options: Any) -> Any:
        # marshmallow visits every declared field. A small request names 2 of 30, and this is the hot path.
        if options.get("many") or options.get("partial") or options.get("unknown", RAISE) != RAISE:
            return super()._deserialize(data, error_store=error_store, **options)
        index = options.get("index")
        if not isinstance(data, Mapping):
            error_store.store_error(["must be an object"], index=index)
            return {}
        fields, defaults, always = self._plan
        loaded = defaults.copy()
        for key in [*data, *[key for key in always if key not in data]]:
            if key not in fields:
                error_store.store_error([self.error_messages["unknown"]], key, index)
                continue
            attribute, field = fields[key]
            try:
                value = field.deserialize(data.get(key, missing), key, data)
            except ValidationError as error:
                error_store.store_error(error.messages, key, index)
                loaded.pop(attribute, None)
            else:
                if value is not None or loaded.get(attribute) is defaults.get(attribute):
                    loaded[attribute] = value
        return loaded


class TopologyField(Component):
    component = "Topology"

    def json_schema(self) -> dict[str, Any]:
        return json_schema(Topology)

    def read(self, value: Any) -> Any:
        from rail_topology.formats.topologies import topology_from_document

        return value if isinstance(value, Topology) else topology_from_document(value)


_LABEL = ("string", "integer")
_CALL_FIELDS = {
    "train": (_LABEL, "The train's number (vlak)."),
    "type": (_LABEL, "Os, Sp, R, Ex, Pn, or a type that the request defines (druh)."),
    "location": (_LABEL, "A station's code, id or name (dopravna)."),
    "track": (_LABEL, "The station track's number (kolej)."),
    "arrival": (("string", "number"), "H:MM or H:MM:SS (příjezd); it may pass 24:00."),
    "departure": (("string", "number"), "Likewise (odjezd)."),
    "days": ((*_LABEL, "array"), "The weekdays or dates on which the train starts; daily where left out."),
    "stop": (("boolean", *_LABEL), "Whether it stops, where its times do not show that."),
    "path": (_LABEL, "Tells apart paths that share a number, and joins one whose number changes."),
    "location_name": (_LABEL, "The location's name, for messages."),
}


class TimetableField(Component):
    component = "Timetable"

    def json_schema(self) -> dict[str, Any]:
        fields = {
            name: {"type": [*kinds, "null"], "description": text}
            for name, (kinds, text) in _CALL_FIELDS.items()
        }
        call = {
            "type": "object",
            "properties": fields,
            "required": ["location"],
            "additionalProperties": False,
        }
        calls = {
            "type": "array",
            "items": call,
            "minItems": 1,
            "description": "Each train's, in running order.",
        }
        return {
            "type": "object",
            "properties": {"calls": calls},
            "required": ["calls"],
            "additionalProperties": False,
        }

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
        return OPENER.get()(self.kind, super()._deserialize(value, attr, data))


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
    topology = TopologyField("The track layout, inline.", load_default=None, load_only=True)
    topology_id = _StoredField("topology")

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _one_topology(self, data: dict[str, Any], original: Any, **_: Any) -> None:
        _one_of("topology", self.needs_topology, original)


class WithTopology(OptionalTopology):
    needs_topology = True


class OptionalTimetable(_WithStoredFields):
    """Takes `timetable` or `timetable_id`. The operation finds a `Timetable`, or None, under `timetable`."""

    needs_timetable = False
    timetable = TimetableField("The timetable, inline.", load_default=None, load_only=True)
    timetable_id = _StoredField("timetable")

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _one_timetable(self, data: dict[str, Any], original: Any, **_: Any) -> None:
        _one_of("timetable", self.needs_timetable, original)


class WithTimetable(OptionalTimetable):
    needs_timetable = True
