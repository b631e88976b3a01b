"""Level crossings (přejezdy)."""

from dataclasses import dataclass

from rail_topology.model.base import Element, Position, duration
from rail_topology.records import about


@dataclass(frozen=True, slots=True, kw_only=True)
class LevelCrossing(Element):
    id: str = about("Unique among level crossings.")
    name: str | None = about("A label.", None)
    positions: tuple[Position, ...] = about("Where the road's axis crosses each track.")
    signal_delay_s: float = duration("How long a route over it waits before its signal clears (ZRDN).", 0.0)
