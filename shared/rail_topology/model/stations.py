"""How a station is worked: its own times, and its equipment where staff do the work."""

from dataclasses import dataclass
from typing import Literal

from rail_topology.model.base import duration, length, speed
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
class Activity:
    """One task of the staff while two trains cross (úkon)."""

    name: str = about("What is done.")
    duration_min: float = about("How long it takes.", minimum=0, maximum=1440)
    predecessors: tuple[str, ...] | None = about(
        "The activities that must end first, by name; [] for none. By default, the one listed before it.",
        None,
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class EntryRun:
    """The second train's way in, which gives a crossing interval's dynamic part (dynamická složka)."""

    braking_distance_m: float = length("The braking distance before the entry signal.")
    throat_m: float = length("From the entry signal to the entry fouling point.")
    stop_m: float = length("From there to the stop; for a passing train, the track's useful length.")
    speed_kmh: float = speed("The entry speed.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Equipment:
    """`static_min` or `activities` state the static part; otherwise it is built from the rest."""

    switches: Literal["spring", "hand"] | None = about(
        "How the switches are worked. In a D3 station, the topology's `spring` switches tell by default.",
        None,
    )
    crossing_before_departure: bool | None = about(
        "A level crossing must close before a train can leave. By default, where one lies in the station.",
        None,
    )
    activities: tuple[Activity, ...] = about("What its staff do when trains cross.", ())
    static_min: float | None = about(
        "The measured static part, as one figure.", None, minimum=0, maximum=1440
    )
    dynamic: EntryRun | None = about("A stopping train's entry, in place of the topology's distances.", None)
    dispatchers: float | None = about(
        "Dispatchers' posts on its roster (turnusová potřeba).", None, minimum=0, maximum=1000
    )
    pointsmen: float | None = about("Pointsmen's posts on its roster.", None, minimum=0, maximum=1000)
