"""What was asked for, before any track is laid."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

Block = Literal["automatic", "automatic_post", "telephone"]
Fields = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class StationPlan:
    id: str
    prefix: str
    loops: tuple[int, ...]
    length_m: float
    speed_kmh: float
    loop_speed_kmh: float
    entry_m: float
    traps: str | None
    crossovers: bool
    sidings: int
    platform_m: float
    platforms: bool
    branch: "LinePlan | None"
    signal_fields: Fields
    fields: Fields

    @property
    def simplified(self) -> bool:
        return self.fields.get("regime") == "D3"


@dataclass(frozen=True, kw_only=True)
class SectionPlan:
    id: str | None
    length_m: float
    speed_kmh: float
    block: Block | None
    block_m: float
    forward_m: Sequence[float] | None
    backward_m: Sequence[float] | None
    distant: bool
    halts: list[tuple[float, float, Fields]] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class LinePlan:
    prefix: str
    mains: tuple[int, ...]
    start_km: float
    towards: dict[str, list[str]]
    parts: list[StationPlan | SectionPlan] = field(default_factory=list)
