"""The operations of interlocking-rules."""

from typing import Any

from interlocking_rules.locking_table import locking_csv, locking_xlsx
from interlocking_rules.references import station_named
from interlocking_rules.route_requests import route_requests
from interlocking_rules.route_tables import route_tables
from interlocking_rules.schemas.route_requests import RouteDecision, RouteRequest
from interlocking_rules.schemas.route_tables import RouteTableRequest, RouteTableResult
from rail_topology.layout import Layout
from rail_topology.method import Method
from rail_topology.samples import alfa_document
from service_kit.operation import Operation, Service

Request = dict[str, Any]


def _place(request: Request) -> tuple[Layout, str | None]:
    layout = Layout.of(request["topology"])
    return layout, request["station"] and station_named(layout, request["station"]).id


def _table_cost_s(request: Request) -> float:
    return len(request["topology"].signals) * (0.0005 if request["station"] else 0.002)


SERVICE = Service(
    name="interlocking-rules",
    summary="Locking tables, route requests, signal aspects and design audits from the track plan.",
    description="The rules are those of TNŽ 34 2620, protective distances (ochranné vzdálenosti) included.",
    operations=(
        Operation(
            name="route-tables",
            summary="Every route with its switches and flank protection, and the routes that it excludes.",
            description="As XLSX it is a locking table (závěrová tabulka) set up for printing.",
            request=RouteTableRequest,
            response=RouteTableResult,
            run=lambda request: route_tables(*_place(request), request["method"] or Method()),
            example=lambda: {"topology": alfa_document()},
            renderers={"csv": locking_csv, "xlsx": locking_xlsx},
            cost=_table_cost_s,
        ),
        Operation(
            name="route-requests",
            summary="Whether a route can be set now, at full speed or only as VCO, and if not, why.",
            request=RouteRequest,
            response=RouteDecision,
            run=lambda request: route_requests(
                Layout.of(request["topology"]),
                request["route"],
                request["state"],
                request["method"] or Method(),
            ),
            example=lambda: {
                "topology": alfa_document(),
                "route": "L1-B3",
                "state": {
                    "set_routes": [{"route": "L-L3", "destination_occupied_for_s": 40}],
                    "occupied": ["T3"],
                },
            },
        ),
    ),
)
