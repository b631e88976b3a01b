"""What an audit reports."""

from dataclasses import dataclass
from typing import Literal

from rail_topology.routes import Route

Severity = Literal["violation", "restriction", "advice"]

_NORM = "TNŽ 34 2620"

#: Each kind's severity, the rule behind it, and whether its remedy is only a proposal of Fiala 2010.
KINDS: dict[str, tuple[Severity, str, bool]] = {
    "missing_direct_protection": ("violation", f"{_NORM} (Fiala 2010, 1.3.1 and 1.4.1)", False),
    "derailer_too_close": ("violation", f"{_NORM} (Fiala 2010, 1.4.1)", False),
    "open_flank": ("violation", f"{_NORM} (Fiala 2010, 1.3.1)", False),
    "signal_foul": ("violation", f"{_NORM} (Fiala 2010, 1.3.1)", False),
    "impossible_coupling": ("violation", "The topology's `coupled_with` and `normal`", False),
    "invalid_waiver": ("violation", f"{_NORM} (Fiala 2010, 1.3.2 and 1.4.3)", False),
    "protective_distance": ("restriction", f"{_NORM} (Fiala 2010, 1.4.3); remedy from 6.2.1", True),
    "short_signal_spacing": ("restriction", "Fiala 2010, 3.5.2", False),
    "low_vco_speed": ("advice", "Fiala 2010, 6.1.1", True),
    "selective_trap": ("advice", "Fiala 2010, 6.1.3", True),
    "short_trap_track": ("advice", "Fiala 2010, 6.2.1", True),
    "slow_trap_switch": ("advice", "Fiala 2010, 6.2.1", True),
    "derailer_behind_trap": ("advice", "Fiala 2010, 6.2.2", True),
}


@dataclass(frozen=True, slots=True)
class Finding:
    """As one route shows it. Those of one kind about the same `elements` are merged."""

    kind: str
    route: Route | None
    elements: tuple[str, ...]
    detail: str
    remedy: str
    #: The figure found and the one needed, in the unit.
    figures: tuple[float, float, Literal["m", "kmh"]] | None = None
    threats: tuple[Route, ...] = ()
    station: str | None = None  # where no route tells it
