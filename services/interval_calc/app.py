"""The operations of interval-calc."""

from interval_calc.schemas import intervals, running_times, timetable_checks
from service_kit.operation import Service

SERVICE = Service(
    name="interval-calc",
    summary="Running times, operating intervals and timetable checks, with protective distances",
    operations=(running_times.OPERATION, intervals.OPERATION, timetable_checks.OPERATION),
)
