"""The permanent way: stations, tracks and what joins and limits them."""

from dataclasses import dataclass
from typing import Literal

from rail_topology.model.base import Direction, Element, Leg, Position, Range, length, speed
from rail_topology.model.stations import Equipment, TechnologicalTimes
from rail_topology.records import about


@dataclass(frozen=True, slots=True, kw_only=True)
class Station(Element):
    id: str = about("Unique among stations.")
    name: str = about("The name that people use.")
    code: str | None = about("Five-digit SR70 code, as in CZPTT.", None)
    kind: Literal["station", "halt"] = about("A halt (zastávka) has platforms but no routes.", "station")
    remote_controlled: bool = about("Worked from elsewhere (DOZ), which delays each release.", False)
    regime: Literal["D2", "D3"] = about("D3 is simplified control.", "D2")
    simultaneous_entries: bool = about("Opposing trains may enter at the same time.", True)
    times: TechnologicalTimes | None = about("Its own technological times.", None)
    equipment: Equipment | None = about("How staff work it when trains cross.", None)
    platform_conflicts: tuple[tuple[str, str], ...] = about(
        "Pairs [nearer, farther] of track numbers: passengers cross the nearer to reach the farther.", ()
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Track(Element):
    """Once a topology is loaded, `length_m` is set."""

    id: str = about("Unique among tracks.")
    start: str = about("The node where it starts; `forward` leads away from it.", key="from")
    end: str = about("The node where it ends.", key="to")
    from_km: float | None = about("Kilometre at `from`.", None, minimum=-1e5, maximum=1e5)
    to_km: float | None = about("Kilometre at `to`.", None, minimum=-1e5, maximum=1e5)
    length_m: float = length("Its length, where the kilometres do not give it.", -1.0)
    speed_kmh: float = speed("Highest speed.")
    kind: Literal["line", "running", "connecting", "handling", "siding", "trap"] = about(
        "traťová, dopravní, spojovací, manipulační, vlečková or odvratná kolej."
    )
    name: str | None = about("A label.", None)
    station: str | None = about("The id of its station.", None)
    number: str | None = about("Its number as timetables write it; pieces of one track share it.", None)
    useful_length_m: float | None = length("The longest train that it holds (užitečná délka).", None)
    stop_timer_length_m: float | None = length("The length that its time to stop is set for.", None)
    preferred_direction: Direction | None = about("The way trains normally run on it.", None)
    block: Literal["automatic", "automatic_post", "telephone"] | None = about("Its block system.", None)
    uses: tuple[Literal["loading", "leased", "unattended_vehicles", "trap"], ...] = about(
        "What else a handling track serves for; this decides the flank protection against it.", ()
    )

    def km_at(self, at_m: float) -> float | None:
        if self.from_km is None or self.to_km is None:
            return None
        return round(self.from_km + (self.to_km - self.from_km) * at_m / self.length_m, 6)

    def metres_at(self, km: float) -> float | None:
        """Metres from `from` to a kilometre, which may lie off the track; None without kilometres."""
        if self.from_km is None or self.to_km is None or self.from_km == self.to_km:
            return None
        return round((km - self.from_km) / (self.to_km - self.from_km) * self.length_m, 6) + 0.0

    def span(self, stretch: Range) -> tuple[float, float] | None:
        """The part of this track that a range covers, in rising metres."""
        ends = [stretch.from_m or 0.0, self.length_m if stretch.to_m is None else stretch.to_m]
        for side, km in enumerate((stretch.from_km, stretch.to_km)):
            if km is not None:
                at_m = self.metres_at(km)
                if at_m is None:
                    return None
                ends[side] = at_m
        low, high = max(min(ends), 0.0), min(max(ends), self.length_m)
        return (low, high) if low < high else None


@dataclass(frozen=True, slots=True, kw_only=True)
class Switch(Element):
    id: str = about("The name of its node.")
    toe: str = about("The track at its toe (hrot).")
    straight: str = about("The track on its straight leg.")
    diverging: str = about("The track on its diverging leg.")
    diverging_speed_kmh: float = speed("Speed over the diverging leg.", 40.0)
    fouling_m: float = length("From the switch to the fouling point (námezník) on each leg.", 50.0)
    name: str | None = about("A label.", None)
    station: str | None = about("The id of its station.", None)
    normal: Leg = about("How it lies at rest.", "straight")
    coupled_with: str | None = about("The switch that leaves its normal position with this one.", None)
    selective_trap_for: str | None = about("The only neighbour, a track or switch, that it protects.", None)
    spring: bool = about("It returns to normal by itself (samovratná výhybka).", False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Diamond(Element):
    id: str = about("The name of its node.")
    pairs: tuple[tuple[str, str], tuple[str, str]] = about("The two pairs of tracks that run straight over.")
    slips: tuple[tuple[str, str], ...] = about("Pairs of tracks joined by a slip.", ())
    slip_speed_kmh: float = speed("Speed over a slip.", 40.0)
    fouling_m: float = length("From its middle to the fouling point on each track.", 50.0)
    name: str | None = about("A label.", None)
    station: str | None = about("The id of its station.", None)


@dataclass(frozen=True, slots=True, kw_only=True)
class End(Element):
    id: str = about("The name of its node.")
    kind: Literal["line", "buffer_stop", "dynamic_buffer_stop"] = about("A line goes on beyond it.", "line")
    name: str | None = about("A label.", None)
    towards: tuple[str, ...] = about("Codes or names of the locations beyond it.", ())
    rated_speed_kmh: float | None = speed("The speed that a dynamic buffer stop absorbs.", None)


@dataclass(frozen=True, slots=True, kw_only=True)
class Stop(Position):
    id: str = about("Unique among stops.")
    station: str = about("The id of its station or halt.")
    direction: Direction = about("The way the train runs whose front stops here.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Platform(Range):
    id: str | None = about("Unique among platforms.", None)
    name: str | None = about("A label.", None)
    station: str | None = about("The id of its station or halt.", None)


@dataclass(frozen=True, slots=True, kw_only=True)
class SpeedLimit(Range):
    id: str | None = about("Unique among speed limits.", None)
    speed_kmh: float = speed("The limit.")
    tilting_speed_kmh: float | None = speed("The limit for tilting trains.", None)
    direction: Direction | None = about("The only direction in which it holds.", None)


@dataclass(frozen=True, slots=True, kw_only=True)
class Gradient(Range):
    id: str | None = about("Unique among gradients.", None)
    gradient_permille: float = about("Positive where the track rises forward.", minimum=-200, maximum=200)
