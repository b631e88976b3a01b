"""One train before one target: the inputs, turned into curves that can be asked."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from etcs_ma.braking import KMH
from etcs_ma.braking.brakes import Brakes, brakes_of
from etcs_ma.braking.curves import Curve, Deceleration
from etcs_ma.braking.limits import IndicationRule, Supervision, Times, ebi_margin
from etcs_ma.braking.slopes import Gravity, Slope, Stretch, stretches_of
from etcs_ma.braking.stopping import Driver
from etcs_ma.braking.train import BrakingTrain, National, NationalValues, Odometry
from etcs_ma.meaning import ReleaseSource
from rail_topology.errors import Fault, InputError

BALISE_TO_EOA_M = 200.0


@dataclass(frozen=True, kw_only=True)
class Case:
    """The fields are those of the `braking-curves` request."""

    train: BrakingTrain
    eoa_m: float = 0.0
    danger_point_m: float | None = None
    overlap_m: float | None = None
    target_speed_kmh: float = 0.0
    release_speed_kmh: float | None = None
    release_speed_source: ReleaseSource = "fixed"
    approach_speed_kmh: float | None = None
    acceleration_ms2: float = 0.0
    gradients: Sequence[Slope] = ()
    unknown_gradient_permille: float | None = None
    reduced_adhesion: bool = False
    indication_rule: IndicationRule | None = None
    national_values: NationalValues = field(default_factory=NationalValues)
    odometry: Odometry = field(default_factory=Odometry)
    driver: Driver | None = None
    speeds_kmh: Sequence[float] | None = None

    def __post_init__(self) -> None:
        if faults := list(self._faults()):
            raise InputError(faults)

    def _faults(self) -> Iterator[Fault]:
        if self.top_kmh > self.train.max_speed_kmh:
            yield Fault("/approach_speed_kmh", "must not be above the train's `max_speed_kmh`")
        if self.target_speed_kmh >= self.top_kmh:
            yield Fault("/target_speed_kmh", f"must be below the approach speed of {self.top_kmh:g} km/h")
        if self.release_speed_kmh is not None and self.release_speed_source != "fixed":
            yield Fault("/release_speed_kmh", "goes only with the `release_speed_source` fixed")
        for index, speed_kmh in enumerate(self.speeds_kmh or ()):
            if not self.target_speed_kmh <= speed_kmh <= self.train.max_speed_kmh:
                yield Fault(f"/speeds_kmh/{index}", "must lie from the target speed to the train's highest")
        for name in ("danger_point_m", "overlap_m", "release_speed_kmh", "release_speed_source", "driver"):
            if not self.to_stop and getattr(self, name) not in (None, "fixed"):
                yield Fault(f"/{name}", "goes only with a stop, and `target_speed_kmh` is above 0")

    @property
    def to_stop(self) -> bool:
        return self.target_speed_kmh == 0

    @property
    def top_kmh(self) -> float:
        return self.approach_speed_kmh or self.train.max_speed_kmh

    @property
    def svl_m(self) -> float:
        """The supervised location: the overlap's end, else the danger point, else the EoA."""
        return self.eoa_m + (self.overlap_m if self.overlap_m is not None else self.danger_point_m or 0.0)

    @cached_property
    def national(self) -> National:
        return National(self.national_values)

    @cached_property
    def brakes(self) -> Brakes:
        return brakes_of(
            self.train, self.national, to_stop=self.to_stop, reduced_adhesion=self.reduced_adhesion
        )

    @cached_property
    def stretches(self) -> list[Stretch]:
        return stretches_of(self.gradients, self.unknown_gradient_permille)

    @cached_property
    def safe(self) -> Deceleration:
        gravity = Gravity.of(self.stretches, self.train.length_m, self.train.rotating_mass_pct)
        steps = self.brakes.steps
        return Deceleration(
            [step.from_kmh * KMH for step in steps], [step.safe_ms2 for step in steps], gravity
        )

    @cached_property
    def expected(self) -> Deceleration:
        return Deceleration(
            self.safe.speeds_ms, [s.service_ms2 for s in self.brakes.steps], self.safe.gravity
        )

    @cached_property
    def supervision(self) -> Supervision:
        first = self.stretches[0]
        known_from_m = first.to_m + self.train.length_m if first.assumed else -math.inf
        target_ms = self.target_speed_kmh * KMH
        passing_ms = 0.0 if self.to_stop else target_ms + ebi_margin(target_ms)
        inaccuracy_kmh = self.odometry.speed_inaccuracy_kmh
        return Supervision(
            ebd=Curve(self.safe, self.svl_m, passing_ms, known_from_m),
            sbd=Curve(self.expected, self.eoa_m, 0.0, known_from_m) if self.to_stop else None,
            times=Times.of(
                self.train, self.brakes, self.national, self.indication_rule or "with_driver_time"
            ),
            target_ms=target_ms,
            acceleration_ms2=self.acceleration_ms2,
            position_inaccuracy_m=self.position_inaccuracy_m,
            speed_inaccuracy_ms=None if inaccuracy_kmh is None else inaccuracy_kmh * KMH,
            inaccuracy_inhibited=bool(self.national["q_nvinhsmicperm"]),
        )

    @property
    def position_inaccuracy_m(self) -> float:
        given_m = self.odometry.position_inaccuracy_m
        return self._worst_position_inaccuracy_m if given_m is None else given_m

    @property
    def trip_m(self) -> float:
        """Where the max safe front is when the min safe front passes the EoA (SUBSET-026 3.13.9.4.8)."""
        return self.eoa_m + 2 * max(self._worst_position_inaccuracy_m, self.position_inaccuracy_m)

    @property
    def _worst_position_inaccuracy_m(self) -> float:
        accuracy_m, run_m = self.odometry.location_accuracy_m, self.odometry.balise_to_eoa_m
        if accuracy_m is None:
            accuracy_m = self.national["q_nvlocacc_m"]
        return accuracy_m + 5 + 0.05 * (BALISE_TO_EOA_M if run_m is None else run_m)  # SUBSET-041 5.3.1.1
