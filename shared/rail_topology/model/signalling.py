"""Signals, train detection and what only a locking table knows."""

from dataclasses import dataclass
from typing import Literal

from rail_topology.model.base import Direction, Element, Position, length, speed
from rail_topology.records import about

MAIN_KINDS = frozenset({"entry", "route", "exit", "block", "board"})


@dataclass(frozen=True, slots=True, kw_only=True)
class Signal(Position):
    id: str = about("Unique among signals, switches, diamonds and ends.")
    direction: Direction = about("The way the movements run that it governs.")
    kind: Literal["entry", "route", "exit", "block", "distant", "shunting", "board"] = about(
        "vjezdové, cestové, odjezdové, oddílové, předvěst, seřaďovací, or a D3 board."
    )
    name: str | None = about("A label; it may repeat.", None)
    station: str | None = about("The id of its station.", None)
    vco_speed_kmh: float | None = about("The speed of its VCO routes.", None, minimum=1, maximum=120)
    group: str | None = about("The group signal (skupinové návěstidlo) whose aspect it stands for.", None)
    regular_side: bool = about("It stands on the regular side of its track.", True)
    beside_track: bool = about("It stands right beside or above its track.", True)
    stop_marked: bool = about("The stopping place is marked, and Stop clearly belongs to this track.", False)
    speed_plate_50: bool = about("A fixed plate lets it show 50 km/h with no indicator light.", False)

    @property
    def main(self) -> bool:
        """It bounds train routes."""
        return self.kind in MAIN_KINDS


@dataclass(frozen=True, slots=True, kw_only=True)
class Marker(Position):
    """A derailer, a detector or a balise."""

    id: str = about("Unique in its list.")
    name: str | None = about("A label.", None)


@dataclass(frozen=True, slots=True, kw_only=True)
class RouteOverride(Element):
    route: str = about("The route's id, such as `L-L3`.")
    speed_kmh: float | None = speed("The signalled speed.", None)
    speed_length_m: float | None = length("How far from the signal that speed holds.", None)
    vco_speed_kmh: float | None = about("The speed of its VCO twin.", None, minimum=1, maximum=120)
    vco_length_m: float | None = length("How far from the signal the VCO speed holds.", None)
    switches_thrown: int | None = about(
        "Switches thrown one after another to set it, whatever ran before.", None, minimum=0, maximum=100
    )
    consents: tuple[str, ...] = about("Consents (souhlasy) that it needs from other signal boxes.", ())
    confirmations: tuple[str, ...] = about("What the operator must confirm before it is set.", ())


@dataclass(frozen=True, slots=True, kw_only=True)
class Waiver(Element):
    routes: tuple[str, str] = about("The two routes that the operator allows together.")
    rule: Literal["protective_distance", "uncovered_continuation"] = about("The exclusion that is waived.")
    reason: str | None = about("Who decided it, and why.", None)


@dataclass(frozen=True, slots=True, kw_only=True)
class ShuntingArea(Element):
    id: str = about("Unique among shunting areas.")
    name: str | None = about("A label.", None)
    switches: tuple[str, ...] = about("The switches that shunting may use.", ())
    tracks: tuple[str, ...] = about("The tracks that shunting may use.", ())
