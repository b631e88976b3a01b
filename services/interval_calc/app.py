"""The operations of interval-calc."""

from interval_calc.schemas import (
    capacity,
    crossing_intervals,
    headways,
    interval_tables,
    intervals,
    path_requests,
    route_choices,
    running_times,
    timetable_checks,
)
from service_kit.operation import Service

SERVICE = Service(
    name="interval-calc",
    summary="Running times, operating intervals, timetable checks and capacity, with protective distances",
    operations=(
        timetable_checks.OPERATION,
        running_times.OPERATION,
        intervals.OPERATION,
        interval_tables.OPERATION,
        headways.OPERATION,
        route_choices.OPERATION,
        capacity.OPERATION,
        path_requests.OPERATION,
        crossing_intervals.OPERATION,
    ),
)
