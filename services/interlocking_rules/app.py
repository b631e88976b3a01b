"""The operations of interlocking-rules."""

from typing import Any

from interlocking_rules.audits import audit
from interlocking_rules.d3.plans import d3_plan
from interlocking_rules.locking_table import locking_csv, locking_xlsx
from interlocking_rules.references import station_named
from interlocking_rules.route_requests import route_requests
from interlocking_rules.route_tables import route_tables
from interlocking_rules.schemas.audits import AuditRequest, AuditResult
from interlocking_rules.schemas.d3_plans import D3Plan, D3PlanRequest
from interlocking_rules.schemas.route_requests import RouteDecision, RouteRequest
from interlocking_rules.schemas.route_tables import RouteTableRequest, RouteTableResult
from interlocking_rules.schemas.signal_aspects import AspectRequest, AspectResult
from interlocking_rules.signal_aspects import signal_aspects
from rail_topology.builder import Line
from rail_topology.layout import Layout
from rail_topology.method import Method
from rail_topology.samples import alfa_document
from service_kit.operation import Operation, Service
from service_kit.sheets import Sheet, to_csv, to_xlsx
from service_kit.svg.options import drawn_by

Request = dict[str, Any]


def _place(request: Request) -> tuple[Layout, str | None]:
    layout = Layout.of(request["topology"])
    return layout, request["station"] and station_named(layout, request["station"]).id


def _cost_s(request: Request) -> float:
    return len(request["topology"].signals) * (0.00005 if request["station"] else 0.002)


def _findings(result: dict[str, Any]) -> Sheet:
    columns = (
        "severity",
        "kind",
        "station",
        "elements",
        "routes",
        "detail",
        "remedy",
        "remedy_is_proposal",
        "basis",
    )
    notes = [{"kind": "assumption", "detail": text} for text in result["assumptions"]]
    return Sheet("Findings", columns, [*result["findings"], *notes])


def _d3_example() -> Request:
    line = Line(speed_kmh=70, block="telephone").station("A").section(8000).station("B").section(6000)
    staff = [{"station": "B", "dispatchers": 4.5, "pointsmen": 2.1}]
    return {"topology": line.station("C").document("A branch line"), "staff": staff}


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
            renderers={"csv": locking_csv, "xlsx": locking_xlsx}
            | drawn_by("interlocking_rules.pictures.schematic"),
            cost=_cost_s,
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
        Operation(
            name="signal-aspects",
            summary="What each signal shows along consecutive routes, and where a VCO drags speeds down.",
            request=AspectRequest,
            response=AspectResult,
            run=lambda request: signal_aspects(Layout.of(request["topology"]), request["routes"], request),
            example=lambda: {"topology": alfa_document(), "routes": ["B2-L", "L-L1", "L1-B3/O"]},
        ),
        Operation(
            name="audits",
            summary="What is wrong with a design or restricts its traffic, each with a remedy.",
            request=AuditRequest,
            response=AuditResult,
            run=lambda request: audit(*_place(request)),
            example=lambda: {"topology": alfa_document()},
            renderers={
                "csv": lambda _, result: to_csv(_findings(result)),
                "xlsx": lambda _, result: to_xlsx(_findings(result)),
            },
            cost=_cost_s,
        ),
        Operation(
            name="d3-plans",
            summary="Whether a line may go over to simplified control (D3), what it needs and what it saves.",
            request=D3PlanRequest,
            response=D3Plan,
            run=lambda request: d3_plan(Layout.of(request["topology"]), request),
            example=_d3_example,
        ),
    ),
)
