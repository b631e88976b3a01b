"""The constants of automatic route setting, beside those of route setting itself."""

from dataclasses import dataclass

from rail_topology.method import Method
from rail_topology.model.base import duration
from rail_topology.records import about


@dataclass(frozen=True, slots=True, kw_only=True)
class AsvcMethod(Method):
    """The leads are those of the traffic system GTN in 2020; the last two fields are this project's."""

    entry_lead_s: float = duration("An entry route is commanded this long before the arrival.", 300.0)
    standing_exit_lead_s: float = duration("An exit route, this long before a standing train leaves.", 120.0)
    passing_exit_lead_s: float = duration("Likewise for a train that passes or has a short dwell.", 300.0)
    short_dwell_s: float = duration("The longest dwell that the time method treats as a pass.", 60.0)
    yellow_after_s: float = duration("A command that has waited this long turns yellow.", 60.0)
    keep_order: bool = about("A command gives way to a train that needs the same track sooner.", True)
    forget_after_s: float = duration(
        "A train is dropped this long after both its forecast end and its last report.", 3600.0
    )
