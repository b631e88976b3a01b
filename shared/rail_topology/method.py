"""The norm constants of intervals and blocking times. A request overrides them under `method`."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from rail_topology.model import Station
from rail_topology.model.base import duration, length, speed
from rail_topology.model.stations import TechnologicalTimes
from rail_topology.records import about, write_record


@dataclass(frozen=True, slots=True, kw_only=True)
class Method:
    """Times measured on ESA 11 interlockings (Fiala 2010, Tab. 4), and this project's assumptions."""

    command_s: float = duration("Entering the command for a route.", 3.0)
    vco_command_s: float = duration("Added to the command for a VCO route.", 3.0)
    switch_s: float = duration("Throwing one switch; they move one after another.", 6.0)
    locking_s: float = duration("Locking the route and clearing its signal.", 6.0)
    detection_s: float = duration("Detecting that a zone is clear.", 3.0)
    unlocking_s: float = duration("Unlocking a zone.", 6.0)
    remote_s: float = duration("Added to a release in a remote-controlled station.", 3.0)
    sighting_s: float = duration("Sighting a signal (dohlednost).", 12.0)
    passenger_dispatch_s: float = duration("Dispatching a standing passenger train (výprava).", 15.0)
    freight_dispatch_s: float = duration("Dispatching a standing freight train.", 21.0)
    telephone_s: float = duration("A call that reports a train clear and offers the next (ČD D23).", 15.0)
    train_end_check_s: float = duration("Checking that a train has arrived whole (ČD D23).", 24.0)
    line_consent_s: float = duration("Getting an automatic post's consent (traťový souhlas; ČD D23).", 6.0)
    d3_report_s: float = duration("From an arrival in a D3 station until it is reported; assumed.", 45.0)
    d3_permission_s: float = duration("Asking to leave a D3 station and walking back; assumed.", 39.0)
    stop_timer_base_s: float = duration("The constant of the time to stop, l/10 + 25.", 25.0)
    stop_timer_speed_ms: float = about("The divisor of the time to stop.", 10.0, minimum=0.1, maximum=100)
    stop_margin_m: float = length("How far before the signal a train stops that uses no platform.", 20.0)
    two_block_speed_kmh: float = speed("A train that approaches faster needs one more block.", 120.0)
    passage: Literal["per_signal", "whole"] = about(
        "`whole` sets a passing train's exit route together with the route onto its station track.",
        "per_signal",
    )
    terminal_hold_s: float = duration(
        "How long a train holds its track after it ends or before it starts.", 60.0
    )
    turnaround_s: float = duration("The longest wait between a train's end and its return working.", 3600.0)
    timetable_rounding_s: float = duration("A run this much too short is put down to rounding.", 30.0)

    def at(self, station: Station | None) -> "Method":
        """The method with a station's own technological times in it."""
        return _with_times(self, station.times) if station and station.times else self

    def setting_s(self, switches_thrown: int = 0, *, vco: bool = False) -> float:
        return self.command_s + vco * self.vco_command_s + switches_thrown * self.switch_s + self.locking_s

    def release_s(self, *, remote_controlled: bool) -> float:
        return self.detection_s + self.unlocking_s + remote_controlled * self.remote_s

    def dispatch_s(self, *, passenger: bool) -> float:
        return self.passenger_dispatch_s if passenger else self.freight_dispatch_s

    def time_to_stop_s(self, track_length_m: float) -> float:
        return track_length_m / self.stop_timer_speed_ms + self.stop_timer_base_s  # TNŽ 34 2620


@lru_cache(maxsize=256)
def _with_times(method: Method, times: TechnologicalTimes) -> Method:
    return replace(method, **write_record(times))


def braking_distance_m(line_speed_kmh: float) -> float:
    """Zábrzdná vzdálenost."""
    return 400.0 if line_speed_kmh <= 60 else 700.0 if line_speed_kmh <= 100 else 1000.0
