"""The named JSON Schemas of an OpenAPI document, from marshmallow schemas and topology records."""

from collections.abc import Iterable, Iterator
from inspect import cleandoc
from itertools import count
from typing import Any, cast

from apispec import APISpec
from apispec.ext.marshmallow import MarshmallowPlugin
from marshmallow import Schema, fields

from service_kit.fields import Component

OPENAPI_VERSION = "3.1.0"


class Components:
    """Names each schema after its class, with a number where two classes share a name."""

    def __init__(self, fixed: Iterable[type[Schema]], inputs: Iterable[Component]) -> None:
        self._names: dict[Any, str] = {}
        self._records: dict[str, dict[str, Any]] = {}
        plugin = MarshmallowPlugin(schema_name_resolver=self._schema_name)
        self._spec = APISpec("", "", OPENAPI_VERSION, plugins=[plugin])
        self._converter = cast(Any, plugin.converter)
        self._converter.attribute_functions.append(self._component_properties)
        # These come first, so that they have the same names in all five documents.
        for field in inputs:
            self._record_name(field)
        for schema in fixed:
            self._schema_name(schema)

    def reference(self, schema: type[Schema]) -> dict[str, Any]:
        return self._converter.resolve_nested_schema(schema)

    def document(self) -> dict[str, Any]:
        schemas = self._spec.to_dict()["components"]["schemas"]
        for owner, name in self._names.items():
            if name in schemas and owner.__doc__:
                schemas[name].setdefault("description", cleandoc(owner.__doc__))
        return dict(sorted((schemas | self._records).items()))

    def _name(self, owner: Any, wanted: str) -> str:
        if owner not in self._names:
            taken = set(self._names.values())
            self._names[owner] = next(name for name in _numbered(wanted) if name not in taken)
        return self._names[owner]

    def _schema_name(self, schema: Any) -> str:
        cls = schema if isinstance(schema, type) else type(schema)
        return self._name(cls, cls.__name__.lstrip("_").removesuffix("Schema") or "Schema")

    def _record_name(self, field: Component) -> str:
        name = self._name(getattr(field, "record", type(field)), field.component)
        if name not in self._records:
            self._records[name] = field.json_schema()
        return name

    def _component_properties(
        self, field: fields.Field[Any], ret: dict[str, Any], **_: Any
    ) -> dict[str, Any]:
        ret.pop("writeOnly", None)
        if ret.get("default", ...) is None:  # Leaving the field out says the same.
            del ret["default"]
        if "exclusiveMinimum" in ret:
            ret.pop("minimum", None)
        if not isinstance(field, Component):
            return {}
        ret.pop("type", None)
        ret.pop("default", None)
        reference = {"$ref": f"#/components/schemas/{self._record_name(field)}"}
        return {"anyOf": [reference, {"type": "null"}]} if field.allow_none else reference


def _numbered(name: str) -> Iterator[str]:
    yield name
    yield from (f"{name}{number}" for number in count(2))
