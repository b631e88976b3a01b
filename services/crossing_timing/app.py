"""The operations of crossing-timing."""

from typing import Any

from crossing_timing import answers, sheets
from crossing_timing.audit import LogAudit
from crossing_timing.detection import ObstacleDetection
from crossing_timing.indicators import IndicatorPlan
from crossing_timing.schemas import requests
from crossing_timing.schemas.derived import response_schema
from crossing_timing.simulation import Simulation
from service_kit.operation import Operation, Service
from service_kit.svg.options import drawn_by

_LOG = """time,relay,state
7:59:10,warning,1
7:59:45,booms,1
8:00:05,warning,0
8:00:05,booms,0
8:00:16,warning,1
8:00:51,booms,1
8:01:10,warning,0
8:01:10,booms,0
"""


def _per_crossing(request: dict[str, Any]) -> float:
    whole = request["topology"] is not None and "crossing_id" not in request
    return 0.005 * len(request["topology"].level_crossings) if whole else 0.0


def _per_train(request: dict[str, Any]) -> float:
    timetable = request["timetable"]
    return 0.001 * (len(request.get("trains", ())) if timetable is None else timetable.train_count)


SERVICE = Service(
    name="crossing-timing",
    summary="Level crossings: warning times, obstacle detection, and the faults of their logic.",
    operations=(
        Operation(
            name="warning-times",
            summary="A crossing's table, and on a topology its strike-in points and signal delays.",
            request=requests.WarningTimesRequest,
            response=response_schema(answers.CrossingTables),
            run=answers.warning_tables,
            example={"line_speed_kmh": 100, "barriers": "none"},
            renderers=sheets.renderers(sheets.warning_sheets) | drawn_by("crossing_timing.pictures.warning"),
            cost=_per_crossing,
        ),
        Operation(
            name="obstacle-detection",
            summary="The approach lengths that obstacle detection and road blockers need.",
            request=requests.ObstacleDetectionRequest,
            response=response_schema(ObstacleDetection),
            run=answers.detection_variants,
            example={"line_speed_kmh": 100, "barriers": "none"},
            renderers=sheets.renderers(sheets.detection_sheets),
        ),
        Operation(
            name="simulations",
            summary="Warnings, faults and closed time for a list of trains or a day of a timetable.",
            request=requests.SimulationRequest,
            response=response_schema(Simulation),
            run=answers.simulated,
            example={
                "crossing": {
                    "line_speed_kmh": 120,
                    "barriers": "half",
                    "track_count": 2,
                    "outer_tracks_m": 4,
                },
                "logic": "conventional",
                "trains": [
                    {"id": "9101", "track": "1", "speed_kmh": 120, "length_m": 160, "at_s": 100},
                    {"id": "9102", "track": "2", "speed_kmh": 120, "length_m": 160, "at_s": 150},
                ],
            },
            renderers=sheets.renderers(sheets.closure_sheets)
            | drawn_by("crossing_timing.pictures.simulation"),
            cost=_per_train,
        ),
        Operation(
            name="log-audits",
            summary="Faults and closed time in a diagnostic log of the warning and boom relays.",
            request=requests.LogAuditRequest,
            response=response_schema(LogAudit),
            run=answers.log_audit,
            example={"log": _LOG, "rising_s": 7.6},
            renderers=sheets.renderers(sheets.closure_sheets),
            cost=lambda request: 1e-6 * len(request["log"]),
            upload="log",
        ),
        Operation(
            name="indicator-plans",
            summary="Where a D3 line needs crossing indicators (přejezdníky) and covering signals.",
            request=requests.IndicatorPlanRequest,
            response=response_schema(IndicatorPlan),
            run=answers.indicators,
            example={"line_speed_kmh": 50, "crossings": [{"km": 7.204}, {"km": 19.139}, {"km": 19.474}]},
            renderers=sheets.renderers(sheets.indicator_sheets),
            cost=_per_crossing,
        ),
    ),
)
