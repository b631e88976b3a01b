"""The whole description of the track: `zhlavi-topology/1`."""

from dataclasses import dataclass, field
from typing import Any, Literal

from rail_topology.model.crossings import LevelCrossing
from rail_topology.model.network import (
    Diamond,
    End,
    Gradient,
    Platform,
    SpeedLimit,
    Station,
    Stop,
    Switch,
    Track,
)
from rail_topology.model.signalling import Marker, RouteOverride, ShuntingArea, Signal, Waiver
from rail_topology.records import about


@dataclass(frozen=True, kw_only=True)
class Topology:
    format: Literal["zhlavi-topology/1"] = about("The format and its version.", "zhlavi-topology/1")
    name: str | None = about("A title.", None)
    note: str | None = about("A remark for readers, such as where the figures come from.", None)
    stations: tuple[Station, ...] = about("Stations and halts.", ())
    tracks: tuple[Track, ...] = about("Tracks, each between two nodes.")
    switches: tuple[Switch, ...] = about("One for each node of three tracks.", ())
    diamonds: tuple[Diamond, ...] = about("One for each node of four tracks.", ())
    ends: tuple[End, ...] = about("Nodes of one track; a line end where not listed.", ())
    signals: tuple[Signal, ...] = about("Signals and boards.", ())
    stops: tuple[Stop, ...] = about("Where the front of a passenger train stops.", ())
    derailers: tuple[Marker, ...] = about("Derailers (výkolejky).", ())
    detectors: tuple[Marker, ...] = about("Axle counters and insulated joints, which bound zones.", ())
    balises: tuple[Marker, ...] = about("Balise groups.", ())
    level_crossings: tuple[LevelCrossing, ...] = about("Level crossings.", ())
    platforms: tuple[Platform, ...] = about("Platforms.", ())
    speed_limits: tuple[SpeedLimit, ...] = about("Limits; where they overlap, the lowest wins.", ())
    gradients: tuple[Gradient, ...] = about("Gradients.", ())
    route_overrides: tuple[RouteOverride, ...] = about("Facts from a locking or signalling table.", ())
    waivers: tuple[Waiver, ...] = about("Exclusions that the operator has waived.", ())
    shunting_areas: tuple[ShuntingArea, ...] = about("Areas where shunting can be permitted.", ())

    #: What has been worked out from this immutable topology; it lives as long as the topology.
    derived: dict[Any, Any] = field(default_factory=dict, init=False, repr=False, compare=False)
