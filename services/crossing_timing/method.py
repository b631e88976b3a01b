"""The norm constants of level crossings. A request overrides them under `method`."""

from dataclasses import dataclass
from typing import Any

from rail_topology.method import Method
from rail_topology.records import about


def _seconds(description: str, default: float) -> Any:
    return about(description, default, minimum=0, maximum=600)


def _rate(description: str, default: float) -> Any:
    return about(description, default, minimum=0.05, maximum=10)


@dataclass(frozen=True, slots=True, kw_only=True)
class CrossingMethod:
    """ČSN 34 2650 ed. 2 as a 2017 thesis describes it, and this project's assumptions."""

    basic_safety_s: float = _seconds("tb1, the basic safety time.", 6.0)
    added_safety_s: float = _seconds("tb2, for tolerances.", 3.0)
    viewing_m: float = about("d8, from a waiting vehicle to the lamps.", 1.0, minimum=0, maximum=50)
    slowest_train_kmh: float = about("Vv, for the passage times.", 20.0, minimum=1, maximum=500)
    shortest_open_s: float = _seconds("The least time between two warnings.", 7.0)
    starting_acceleration_ms2: float = _rate("The highest acceleration of a starting train.", 1.3)

    detection_reaction_s: float = _seconds("From an obstacle to the signal or the cab.", 3.0)
    sighting_s: float = _seconds("Sighting a signal.", Method().sighting_s)
    ls90_brake_s: float = _seconds("Until LS90 brakes by itself.", 17.0)
    etcs_brake_s: float = _seconds("Until ETCS brakes by itself.", 29.0)
    emergency_deceleration_ms2: float = _rate("For the `emergency_` variants.", 1.3)
    service_deceleration_ms2: float = _rate("For the `service_` variants.", 0.45)

    marker_board_m: float = about("From the marker board to its indicator.", 200.0, minimum=0, maximum=2000)
    platform_clearance_m: float = about(
        "A crossing nearer than this to a station's stopping place gets a covering signal.",
        400.0,
        minimum=0,
        maximum=2000,
    )

    @property
    def safety_s(self) -> float:
        return self.basic_safety_s + self.added_safety_s


NORM = CrossingMethod()
