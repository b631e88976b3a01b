"""Trains and the method, as every operation that runs trains takes them."""

from collections.abc import Iterable
from typing import Any

from marshmallow import fields

from rail_topology.errors import InputError, pointer_to, unknown
from rail_topology.fleet import Fleet
from rail_topology.layout import Layout
from rail_topology.method import Method
from rail_topology.placing import Placer
from rail_topology.records import json_schema, read_record
from rail_topology.routes import Route
from rail_topology.trains import ASSUMED_TYPES, TRAIN_TYPES, Train, describe
from service_kit.fields import Component, described
from service_kit.schemas import ListOf, Name, RecordField, Schema, Text


class TrainField(Component):
    """A type's id, or the train itself."""

    component = "TrainOrType"

    def json_schema(self) -> dict[str, Any]:
        named = {"type": "string", "description": f"{', '.join(TRAIN_TYPES)}, or one of `train_types`."}
        return {"anyOf": [named, json_schema(Train)]}

    def read(self, value: Any) -> Any:
        return value if isinstance(value, str) else read_record(Train, value)


def by_name(description: str, values: fields.Field, **options: Any) -> fields.Dict:
    return fields.Dict(keys=Name(), values=values, **described(description, options))


def sentences(description: str) -> ListOf:
    return ListOf(description, Text(), required=True)


class WithMethod(Schema):
    method = RecordField(Method, "Norm constants to override.", load_default=Method)
    train_types = by_name("Further train types, by id.", RecordField(Train), load_default=dict)


class WithFleet(WithMethod):
    type_by_category = by_name(
        'The type for a category, such as {"Os": "railcar"}.', Name(), load_default=dict
    )
    type_by_train = by_name("The type for a train number.", Name(), load_default=dict)


def fleet_of(request: dict[str, Any]) -> Fleet:
    mappings = {key: request.get(key, {}) for key in ("type_by_category", "type_by_train")}
    fleet = Fleet(request["train_types"], *mappings.values())
    for key, mapping in mappings.items():
        for name, kind in mapping.items():
            train_of(fleet, kind, pointer_to(f"/{key}", name))
    return fleet


def placer_of(request: dict[str, Any]) -> Placer:
    return Placer(Layout.of(request["topology"]), request["method"], fleet_of(request))


def train_of(fleet: Fleet, given: str | Train, pointer: str) -> Train:
    train = fleet.get(given) if isinstance(given, str) else given
    if train is None:
        raise InputError.at(pointer, unknown("train type", str(given), fleet.names))
    return train


def type_assumptions(fleet: Fleet, given: Iterable[str | Train]) -> list[str]:
    assumed = {
        name for name in given if isinstance(name, str) and name in ASSUMED_TYPES and name not in fleet.types
    }
    return [f"The type {name} is assumed: {describe(ASSUMED_TYPES[name])}." for name in sorted(assumed)]


def vco_routes(layout: Layout, names: Iterable[str], pointer: str) -> frozenset[str]:
    """The ids of the full-speed routes whose twins are meant."""
    found = set()
    for index, name in enumerate(names):
        route = layout.routes.get(name.removesuffix("/O"))
        if route is None:
            raise InputError.at(
                f"{pointer}/{index}", unknown("route", name, (r.id for r in layout.routes.all))
            )
        if not route.fast_at:
            raise InputError.at(
                f"{pointer}/{index}", f"{route.id} is nowhere over 120 km/h, so it has no VCO"
            )
        found.add(route.id)
    return frozenset(found)


def vco_assumptions(twins: Iterable[Route]) -> list[str]:
    return [
        f"{twin.id} has no stated speed, so its throat's highest diverging speed stands in: "
        f"{twin.vco_speed_kmh:g} km/h."
        for twin in twins
        if not twin.stated_vco_speed_kmh
    ]
