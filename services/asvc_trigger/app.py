"""The operations of asvc-trigger."""

from asvc_trigger.schemas import critical_points, decisions, replays, risk_analyses
from service_kit.operation import Service

SERVICE = Service(
    name="asvc-trigger",
    summary="Where and when automatic route setting (ASVC) must send its commands",
    operations=(critical_points.OPERATION, risk_analyses.OPERATION, decisions.OPERATION, replays.OPERATION),
)
