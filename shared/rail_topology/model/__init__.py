"""The topology as frozen dataclasses. Each field's description is its documentation."""

from rail_topology.model.base import Direction, Leg, Position, Range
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
from rail_topology.model.topology import Topology

__all__ = [
    "Diamond",
    "Direction",
    "End",
    "Gradient",
    "Leg",
    "LevelCrossing",
    "Marker",
    "Platform",
    "Position",
    "Range",
    "RouteOverride",
    "ShuntingArea",
    "Signal",
    "SpeedLimit",
    "Station",
    "Stop",
    "Switch",
    "Topology",
    "Track",
    "Waiver",
]
