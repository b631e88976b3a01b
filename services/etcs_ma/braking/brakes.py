"""A train's decelerations and build-up times: the conversion model for lambda trains, or gamma data."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from etcs_ma.braking.train import BrakingTrain, GammaBrakes, National, NationalValues
from rail_topology.errors import Fault, InputError
from rail_topology.records import about

MAX_STEPS = 20

#: SUBSET-026 A.3.7: above V_lim, A = a0 + a1·λ + a2·λ² + a3·λ³, by the speed above which a row holds.
_POLYNOMIALS = {
    0.0: (0.0663, 4.72e-3, 6.10e-5, -6.30e-7),
    100.0: (0.1300, 5.14e-3, -4.54e-6, 2.73e-7),
    120.0: (0.0479, 5.81e-3, -6.76e-6, 5.58e-8),
    150.0: (0.0480, 5.52e-3, -3.85e-6, 3.00e-8),
    180.0: (0.0559, 5.06e-3, 1.66e-6, 3.23e-9),
}
_SERVICE_LAMBDA_PCT = 135.0


@dataclass(frozen=True, slots=True)
class BrakeStep:
    from_kmh: float = about("It holds above this speed, up to the next step.")
    emergency_ms2: float = about("A_brake_emergency.")
    safe_ms2: float = about("A_brake_safe: after the correction factors and any cap for adhesion.")
    service_ms2: float = about("A_brake_service.")


@dataclass(frozen=True, slots=True)
class Brakes:
    steps: tuple[BrakeStep, ...]
    emergency_build_up_s: float
    service_build_up_s: float


def brakes_of(train: BrakingTrain, national: National, *, to_stop: bool, reduced_adhesion: bool) -> Brakes:
    if faults := [*_train_faults(train), *_national_faults(national.given)]:
        raise InputError(faults)
    if train.gamma is not None:
        brakes = _gamma_brakes(train.gamma, national)
    else:
        brakes = _lambda_brakes(train, train.lambda_pct or 0.0, national, to_stop)
    if not reduced_adhesion:
        return brakes
    group = 3 if train.brake_position != "passenger_P" else 1 if train.adhesion_independent_brakes else 2
    cap = national[f"a_nvmaxredadh{group}_ms2"]
    return replace(brakes, steps=tuple(replace(s, safe_ms2=min(s.safe_ms2, cap)) for s in brakes.steps))


def _gamma_brakes(gamma: GammaBrakes, national: National) -> Brakes:
    steps = []
    for step in gamma.steps:
        wet = step.kwet + national["m_nvavadh"] * (1 - step.kwet)
        safe_ms2 = step.kdry * wet * step.emergency_ms2
        steps.append(BrakeStep(step.from_kmh, step.emergency_ms2, safe_ms2, step.service_ms2))
    return Brakes(tuple(steps), gamma.emergency_build_up_s, gamma.service_build_up_s)


def _lambda_brakes(train: BrakingTrain, lambda_pct: float, national: National, to_stop: bool) -> Brakes:
    service_pct = min(lambda_pct, _SERVICE_LAMBDA_PCT)
    edges = {0.0, _limit_speed_kmh(lambda_pct), _limit_speed_kmh(service_pct)}
    edges |= {kmh for kmh in _POLYNOMIALS if kmh > _limit_speed_kmh(service_pct)}
    edges |= {step.from_kmh for step in national.given.kv_int_steps}
    largest_ms2 = max(_deceleration(lambda_pct, kmh) for kmh in edges if kmh < train.max_speed_kmh)
    kr = _kr(national, train.length_m)
    steps = []
    for kmh in sorted(edges):
        emergency_ms2 = _deceleration(lambda_pct, kmh)
        kv = _kv(national, kmh, largest_ms2 if train.brake_position == "passenger_P" else None)
        steps.append(BrakeStep(kmh, emergency_ms2, kv * kr * emergency_ms2, _deceleration(service_pct, kmh)))
    emergency_s, service_s = _build_up_times(train)
    kto = 1.0 if to_stop else 1.16 if train.brake_position == "freight_G" else 1.20
    return Brakes(tuple(steps), national["kt_int"] * kto * emergency_s, kto * service_s)


def _limit_speed_kmh(lambda_pct: float) -> float:
    return 16.85 * lambda_pct**0.428


def _deceleration(lambda_pct: float, above_kmh: float) -> float:
    if above_kmh < _limit_speed_kmh(lambda_pct):
        return 0.0075 * lambda_pct + 0.076
    row = _POLYNOMIALS[max(kmh for kmh in _POLYNOMIALS if kmh <= above_kmh)]
    return sum(factor * lambda_pct**power for power, factor in enumerate(row))


def _build_up_times(train: BrakingTrain) -> tuple[float, float]:
    """Emergency and service, for a stop (SUBSET-026 A.3.8 and A.3.9)."""
    n = train.length_m / 100
    m = max(4.0, n)
    if train.brake_position == "passenger_P":
        return 2.3 + 0.17 * m**2, 3 + 1.5 * n + 0.1 * n**2
    if train.length_m > 900:
        return -0.4 + 1.6 * n + 0.03 * n**2, 10.5 + 0.32 * n + 0.18 * n**2
    if train.brake_position == "freight_P":
        return 2.3 + 0.17 * m**2, 3 + 2.77 * n
    return 12 + 0.05 * n**2, 3 + 2.77 * m


def _kr(national: National, length_m: float) -> float:
    steps = national.given.kr_int_steps
    return steps[bisect_left([s.from_m for s in steps], length_m) - 1].value if steps else national["kr_int"]


def _kv(national: National, above_kmh: float, passenger_ms2: float | None) -> float:
    given = national.given
    if not given.kv_int_steps:
        return national["kv_int"]
    step = [step for step in given.kv_int_steps if step.from_kmh <= above_kmh][-1]
    low, high = given.a_nvp12_ms2, given.a_nvp23_ms2
    if passenger_ms2 is None or step.value_b is None or low is None or high is None or passenger_ms2 <= low:
        return step.value
    if passenger_ms2 >= high:
        return step.value_b
    return step.value + (step.value_b - step.value) * (passenger_ms2 - low) / (high - low)


def _train_faults(train: BrakingTrain) -> Iterator[Fault]:
    if (train.lambda_pct is None) == (train.gamma is None):
        yield Fault("/train", "give either `lambda_pct` or `gamma`")
    elif train.gamma is not None:
        yield from _step_faults("/train/gamma/steps", [step.from_kmh for step in train.gamma.steps])
    else:
        longest_m = 900 if train.brake_position == "passenger_P" else 1500
        for name, value, low, high, unit in (
            ("lambda_pct", train.lambda_pct or 0, 30, 250, "%"),
            ("max_speed_kmh", train.max_speed_kmh, 0, 200, "km/h"),
            ("length_m", train.length_m, 0, longest_m, f"m in {train.brake_position}"),
        ):
            if not low <= value <= high:
                span = f"from {low} to {high} {unit}" if low else f"up to {high} {unit}"
                detail = f"{value:g} is outside the conversion model, which holds {span}; give `gamma` data"
                yield Fault(f"/train/{name}", detail)


def _national_faults(values: NationalValues) -> Iterator[Fault]:
    for name, single, starts in (
        ("kv_int", values.kv_int, [step.from_kmh for step in values.kv_int_steps]),
        ("kr_int", values.kr_int, [step.from_m for step in values.kr_int_steps]),
    ):
        if starts:
            yield from _step_faults(f"/national_values/{name}_steps", starts)
            if single is not None:
                yield Fault(f"/national_values/{name}", f"give `{name}` or `{name}_steps`, not both")
    if any(step.value_b is not None for step in values.kv_int_steps):
        if values.a_nvp12_ms2 is None or values.a_nvp23_ms2 is None:
            yield Fault("/national_values", "Kv set b needs `a_nvp12_ms2` and `a_nvp23_ms2`")
        elif values.a_nvp12_ms2 > values.a_nvp23_ms2:
            yield Fault("/national_values/a_nvp12_ms2", "must not be above `a_nvp23_ms2`")


def _step_faults(pointer: str, starts: Sequence[float]) -> Iterator[Fault]:
    if not 1 <= len(starts) <= MAX_STEPS:
        yield Fault(pointer, f"must list 1 to {MAX_STEPS} steps, not {len(starts)}")
    elif starts[0] != 0 or any(before >= after for before, after in pairwise(starts)):
        yield Fault(pointer, "the steps must start from 0 and rise")
