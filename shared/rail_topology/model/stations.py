"""How a station is worked: its own times, and its equipment where staff do the work."""

from dataclasses import dataclass
from typing import Literal

from rail_topology.model.base import duration
from rail_topology.records import about


@dataclass(frozen=True, slots=True, kw_only=True)
class TechnologicalTimes:
    """Each stands in for the `Method` field of the same name."""

    command_s: float | None = duration("Entering the command.", None)
    vco_command_s: float | None = duration("Choosing VCO from the menu.", None)
    switch_s: float | None = duration("Throwing one switch.", None)
    locking_s: float | None = duration("Locking the route and clearing the signal.", None)
    detection_s: float | None = duration("Detecting that a zone is clear.", None)
    unlocking_s: float | None = duration("Unlocking a zone.", None)
    remote_s: float | None = duration("Showing the release at a remote desk.", None)
    passenger_dispatch_s: float | None = duration("Dispatching a passenger train.", None)
    freight_dispatch_s: float | None = duration("Dispatching a freight train.", None)


@dataclass(frozen=True, slots=True, kw_only=True)
class Equipment:
    switches: Literal["spring", "hand"] = about("How the switches are worked.", "spring")
