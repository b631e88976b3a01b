"""Supervision limits before a target (SUBSET-026 3.13.9.3), and release speeds (3.13.9.4)."""

from dataclasses import dataclass
from typing import Literal

from etcs_ma.braking import KMH
from etcs_ma.braking.brakes import Brakes
from etcs_ma.braking.curves import Curve
from etcs_ma.braking.train import BrakingTrain, National
from rail_topology.records import about

IndicationRule = Literal["with_driver_time", "without_driver_time"]

WARNING_S = 2.0
DRIVER_S = 4.0
_LARGEST_LATE_ACCELERATION_MS2 = 0.4


def worst_speed_inaccuracy(speed_ms: float) -> float:
    """SUBSET-041 5.3.1.2."""
    return (2 + 10 * min(max(speed_ms / KMH - 30, 0), 470) / 470) * KMH


def ebi_margin(speed_ms: float) -> float:
    """dV_ebi (SUBSET-026 A.3.1)."""
    return (7.5 + 7.5 * min(max(speed_ms / KMH - 110, 0), 100) / 100) * KMH


@dataclass(frozen=True, slots=True, kw_only=True)
class Times:
    emergency_build_up_s: float = about("T_be.")
    service_build_up_s: float = about("T_bs.")
    service_command_s: float = about(
        "T_bs1 and T_bs2: T_bs where ETCS may command the service brake, else 0."
    )
    traction_s: float = about("T_traction.")
    remaining_build_up_s: float = about("T_berem.")
    indication_s: float = about("T_indication.")

    @classmethod
    def of(cls, train: BrakingTrain, brakes: Brakes, national: National, rule: IndicationRule) -> "Times":
        commanded = train.service_brake_interface and national["q_nvsbtsmperm"]
        command_s = brakes.service_build_up_s if commanded else 0.0
        traction_s = train.traction_cut_off_s or 0.0
        if train.traction_cut_off_interface:
            traction_s = max(0.0, traction_s - WARNING_S - command_s)
        driver_s = DRIVER_S if rule == "with_driver_time" else 0.0
        return cls(
            emergency_build_up_s=brakes.emergency_build_up_s,
            service_build_up_s=brakes.service_build_up_s,
            service_command_s=command_s,
            traction_s=traction_s,
            remaining_build_up_s=max(0.0, brakes.emergency_build_up_s - traction_s),
            indication_s=max(0.8 * brakes.service_build_up_s, 5.0) + driver_s,
        )

    @property
    def until_braking_s(self) -> float:
        return self.traction_s + self.remaining_build_up_s


@dataclass(frozen=True, slots=True)
class Limits:
    """Places on the axis, for one speed. None where there is no such curve, or the train cannot brake."""

    ebd: float | None
    sbd: float | None
    ebi: float | None
    sbi1: float | None
    sbi2: float | None
    sbi: float | None
    warning: float | None
    permitted: float | None
    indication: float | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Supervision:
    """All limits are for the estimated front, so those from the EBD are moved back by its inaccuracy."""

    ebd: Curve
    sbd: Curve | None
    times: Times
    target_ms: float
    acceleration_ms2: float
    position_inaccuracy_m: float
    speed_inaccuracy_ms: float | None
    inaccuracy_inhibited: bool

    def inaccuracy(self, speed_ms: float) -> float:
        if self.inaccuracy_inhibited:
            return 0.0
        return (
            worst_speed_inaccuracy(speed_ms) if self.speed_inaccuracy_ms is None else self.speed_inaccuracy_ms
        )

    def limits(self, speed_ms: float) -> Limits:
        command_m = speed_ms * self.times.service_command_s
        sbd = self.sbd.place_of(speed_ms) if self.sbd else None
        acting, d_bec = self.brakes_acting(speed_ms)
        ebi = _back(acting, d_bec + self.position_inaccuracy_m)
        sbi1, sbi2 = _back(sbd, command_m), _back(ebi, command_m)
        sbi = _first(sbi1, sbi2) if self.sbd else sbi2
        permitted = _back(sbi, speed_ms * DRIVER_S)
        warning = _back(sbi, speed_ms * WARNING_S)
        indication = _back(permitted, speed_ms * self.times.indication_s)
        return Limits(self.ebd.place_of(speed_ms), sbd, ebi, sbi1, sbi2, sbi, warning, permitted, indication)

    def brakes_acting(self, speed_ms: float) -> tuple[float | None, float]:
        """Where the emergency brake must act, and D_bec: how far the train runs from the command to there."""
        traction_s, remaining_s = self.times.traction_s, self.times.remaining_build_up_s
        gaining_ms2 = max(0.0, self.acceleration_ms2)
        safe_ms = speed_ms + self.inaccuracy(speed_ms)
        delta1 = gaining_ms2 * traction_s
        delta2 = min(gaining_ms2, _LARGEST_LATE_ACCELERATION_MS2) * remaining_s
        cut_off_ms = max(safe_ms + delta1, self.target_ms)
        d_bec = (
            max(safe_ms + delta1 / 2, self.target_ms) * traction_s + (cut_off_ms + delta2 / 2) * remaining_s
        )
        return self.ebd.place_of(cut_off_ms + delta2), d_bec

    def monitoring_start(self, release_ms: float) -> float | None:
        """Where release-speed monitoring starts: the first SBI at that speed, without acceleration."""
        command_m = release_ms * self.times.service_command_s
        safe_ms = release_ms + self.inaccuracy(release_ms)
        s1 = _back(self.sbd.place_of(release_ms) if self.sbd else None, command_m)
        s2 = _back(self.ebd.place_of(safe_ms), safe_ms * self.times.until_braking_s + command_m)
        return _first(s1, _back(s2, self.position_inaccuracy_m))

    def calculated_release_speed(self, trip_m: float, highest_ms: float) -> float:
        """The highest speed at which a train tripped at `trip_m` still keeps to the EBD."""

        def stops(speed_ms: float) -> bool:
            if not self.inaccuracy_inhibited:
                speed_ms += max(worst_speed_inaccuracy(speed_ms), self.inaccuracy(speed_ms))
            place_m = self.ebd.place_of(speed_ms)
            return place_m is not None and trip_m + speed_ms * self.times.until_braking_s <= place_m

        if stops(highest_ms):
            return highest_ms
        low_ms, high_ms = 0.0, highest_ms
        for _ in range(40):
            middle_ms = (low_ms + high_ms) / 2
            low_ms, high_ms = (middle_ms, high_ms) if stops(middle_ms) else (low_ms, middle_ms)
        return low_ms


def _back(place_m: float | None, distance_m: float) -> float | None:
    return None if place_m is None else place_m - distance_m


def _first(one_m: float | None, other_m: float | None) -> float | None:
    return None if one_m is None or other_m is None else min(one_m, other_m)
