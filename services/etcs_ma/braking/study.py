"""The result of `braking-curves`: a table, points to draw, and what the release speed means."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from etcs_ma.braking import KMH
from etcs_ma.braking.brakes import BrakeStep
from etcs_ma.braking.case import BALISE_TO_EOA_M, Case
from etcs_ma.braking.limits import Times
from etcs_ma.braking.slopes import Stretch, gradient_deceleration
from etcs_ma.braking.stopping import Approach, Driver, TrippedRun, approach, tripped_run
from etcs_ma.meaning import ReleaseSource
from rail_topology.records import about

CurveName = Literal["EBD", "SBD", "EBI", "SBI", "W", "P", "I"]
CURVES: tuple[CurveName, ...] = ("EBD", "SBD", "EBI", "SBI", "W", "P", "I")
ROW_STEP_KMH = 10
POINT_STEP_KMH = 2


@dataclass(frozen=True, slots=True)
class LimitRow:
    """Metres before the EoA, negative past it; null where the curve is absent or out of reach."""

    speed_kmh: float = about("The estimated speed.")
    ebd_m: float | None = about("Emergency brake deceleration curve, for the max safe front.")
    sbd_m: float | None = about("Service brake deceleration curve.")
    ebi_m: float | None = about(
        "Emergency brake intervention. This and the rest are for the estimated front."
    )
    sbi1_m: float | None = about("Service brake intervention, from the SBD.")
    sbi2_m: float | None = about("Service brake intervention, from the EBD.")
    sbi_m: float | None = about("The one of the two that is reached first.")
    w_m: float | None = about("Warning.")
    p_m: float | None = about("Permitted speed.")
    i_m: float | None = about("Indication.")


@dataclass(frozen=True, slots=True)
class DrawnCurve:
    name: CurveName = about("The curve or limit.")
    points: tuple[tuple[float, float], ...] = about("[metres before the EoA, km/h], by rising speed.")


@dataclass(frozen=True, slots=True)
class GradientUsed:
    from_m: float = about("Its start, in metres before the EoA.")
    to_m: float = about("Its end, likewise.")
    gradient_permille: float = about("Positive uphill.")
    assumed: bool = about("No data covers it.")


@dataclass(frozen=True, slots=True, kw_only=True)
class ReleaseStudy:
    release_speed_kmh: float = about("The release speed in force; 0 means none.")
    source: ReleaseSource = about("Where it comes from.")
    monitoring_start_m: float | None = about("Release-speed monitoring starts this far before the EoA.")
    calculated_release_speed_kmh: float = about("What the train itself would calculate.")
    trip_m: float = about("The trip location of that calculation, past the EoA.")
    tripped: TrippedRun | None = about("A train that passes the EoA at the release speed.")
    approach_with: Approach | None = about("The approach with the release speed.")
    approach_without: Approach | None = about("The approach without one.")


@dataclass(frozen=True, slots=True, kw_only=True)
class BrakingStudy:
    can_stop: bool = about("From the approach speed, both brakes get the train down to the target speed.")
    verdict: str = about("The same in words, with the cause.")
    model: Literal["lambda", "gamma"] = about("The brake model.")
    approach_speed_kmh: float = about("The speed from which the train comes.")
    target_speed_kmh: float = about("0 at an end of authority.")
    supervised_location_m: float = about("The SvL, in metres past the EoA.")
    position_inaccuracy_m: float = about("Max safe front less estimated front.")
    decelerations: tuple[BrakeStep, ...] = about("By speed, on level track.")
    times: Times = about("The times behind the limits.")
    rows: tuple[LimitRow, ...] = about("The limits, in metres before the EoA; null where there is none.")
    curves: tuple[DrawnCurve, ...] = about("The same as points to draw, every 2 km/h.")
    gradients: tuple[GradientUsed, ...] = about("The gradients under the braking train.")
    release: ReleaseStudy | None = about("null where the target speed is above 0.")
    assumptions: tuple[str, ...] = about("Each default that changed the answer.")


def study(case: Case) -> BrakingStudy:
    points = [_row(case, kmh) for kmh in _speeds(case, POINT_STEP_KMH)]
    rows = [_row(case, kmh) for kmh in case.speeds_kmh or _speeds(case, ROW_STEP_KMH)]
    release = _release(case) if case.to_stop else None
    gradients = _gradients(case, [*points, *rows], release)
    can_stop = points[-1].sbi_m is not None
    return BrakingStudy(
        can_stop=can_stop,
        verdict=_verdict(case, points),
        model="lambda" if case.train.gamma is None else "gamma",
        approach_speed_kmh=case.top_kmh,
        target_speed_kmh=case.target_speed_kmh,
        supervised_location_m=round(case.svl_m - case.eoa_m, 3),
        position_inaccuracy_m=round(case.position_inaccuracy_m, 3),
        decelerations=case.brakes.steps,
        times=case.supervision.times,
        rows=tuple(rows),
        curves=tuple(_drawn(name, points) for name in CURVES),
        gradients=gradients,
        release=release,
        assumptions=(
            *_gradient_assumptions(case, gradients),
            *_assumptions(case),
            *case.national.assumptions(),
        ),
    )


def _speeds(case: Case, step_kmh: int) -> list[float]:
    between = range(
        step_kmh * (int(case.target_speed_kmh // step_kmh) + 1), math.ceil(case.top_kmh), step_kmh
    )
    return [case.target_speed_kmh, *map(float, between), case.top_kmh]


def _before(case: Case, place_m: float | None) -> float | None:
    return None if place_m is None else round(case.eoa_m - place_m, 3) + 0.0


def _row(case: Case, speed_kmh: float) -> LimitRow:
    at = case.supervision.limits(speed_kmh * KMH)
    places = (at.ebd, at.sbd, at.ebi, at.sbi1, at.sbi2, at.sbi, at.warning, at.permitted, at.indication)
    return LimitRow(speed_kmh, *(_before(case, place_m) for place_m in places))


def _drawn(name: CurveName, rows: list[LimitRow]) -> DrawnCurve:
    points = ((getattr(row, f"{name.lower()}_m"), row.speed_kmh) for row in rows)
    return DrawnCurve(name, tuple(point for point in points if point[0] is not None))


def _verdict(case: Case, rows: list[LimitRow]) -> str:
    goal = "stop" if case.to_stop else f"slow to {case.target_speed_kmh:g} km/h"
    if rows[-1].sbi_m is not None:
        indication = f"the indication comes {rows[-1].i_m:.0f} m before the target"
        return f"The train can {goal} from {case.top_kmh:g} km/h; {indication}."
    brake = "safe emergency" if rows[-1].ebi_m is None else "service"
    fall = _too_steep(case, emergency=rows[-1].ebi_m is None)
    article = "an assumed" if fall.assumed else "a"
    cause = f"{article} gradient of {fall.permille:g} ‰ overcomes its {brake} braking"
    possible = [
        row.speed_kmh for row in rows if row.sbi_m is not None and row.speed_kmh > case.target_speed_kmh
    ]
    rest = f" It can from {max(possible):g} km/h." if possible else ""
    return f"The train cannot {goal} from {case.top_kmh:g} km/h: {cause}.{rest}"


def _too_steep(case: Case, *, emergency: bool) -> Stretch:
    """The nearest stretch before the target that the brakes cannot hold, else the steepest."""
    steps = [step for step in case.brakes.steps if step.from_kmh < case.top_kmh]
    weakest_ms2 = min(step.safe_ms2 if emergency else step.service_ms2 for step in steps)
    for stretch in reversed(case.stretches):
        gravity_ms2 = gradient_deceleration(stretch.permille, case.train.rotating_mass_pct)
        if stretch.from_m < case.svl_m and weakest_ms2 + gravity_ms2 <= 0:
            return stretch
    return min(case.stretches, key=lambda stretch: stretch.permille)


def _release(case: Case) -> ReleaseStudy:
    supervision, top_ms = case.supervision, case.top_kmh * KMH
    calculated_ms = supervision.calculated_release_speed(case.trip_m, top_ms)
    calculated_kmh = math.floor(round(calculated_ms / KMH * 100, 6)) / 100
    speed_kmh = calculated_kmh if case.release_speed_source == "on_board" else case.release_speed_kmh or 0.0
    if case.release_speed_source == "national":
        speed_kmh = case.national["v_nvrel_kmh"]
    speed_kmh = min(speed_kmh, case.top_kmh)
    speed_ms = speed_kmh * KMH
    driver = case.driver or Driver()
    driving = (driver.creep_speed_kmh * KMH, min(driver.deceleration_ms2, case.brakes.steps[0].service_ms2))
    true_trip_m = case.eoa_m + 2 * case.position_inaccuracy_m
    return ReleaseStudy(
        release_speed_kmh=speed_kmh,
        source=case.release_speed_source,
        monitoring_start_m=_before(case, supervision.monitoring_start(speed_ms)) if speed_ms else None,
        calculated_release_speed_kmh=calculated_kmh,
        trip_m=round(case.trip_m - case.eoa_m, 3),
        tripped=tripped_run(supervision, case.safe, speed_ms, case.eoa_m, true_trip_m, case.svl_m)
        if speed_ms
        else None,
        approach_with=approach(supervision, case.eoa_m, top_ms, speed_ms, *driving) if speed_ms else None,
        approach_without=approach(supervision, case.eoa_m, top_ms, 0.0, *driving),
    )


def _gradients(case: Case, rows: list[LimitRow], release: ReleaseStudy | None) -> tuple[GradientUsed, ...]:
    """From the tail of a train on the first deceleration curve to where the last train comes to rest."""
    before_m = [0.0, case.eoa_m - case.svl_m]
    before_m += [place_m for row in rows for place_m in (row.ebd_m, row.sbd_m) if place_m is not None]
    for row in rows:  # the EBI is taken from the EBD at a higher speed, further back
        before_m.append(_before(case, case.supervision.brakes_acting(row.speed_kmh * KMH)[0]) or 0.0)
    if release and (tripped := release.tripped):
        before_m.append(-(tripped.past_eoa_m or tripped.trip_m + tripped.build_up_m))
    start_m, end_m = case.eoa_m - max(before_m) - case.train.length_m, case.eoa_m - min(before_m)
    return tuple(
        GradientUsed(
            round(case.eoa_m - max(start_m, stretch.from_m), 3),
            round(case.eoa_m - min(end_m, stretch.to_m), 3) + 0.0,
            stretch.permille,
            stretch.assumed,
        )
        for stretch in case.stretches
        if stretch.from_m < end_m and stretch.to_m > start_m
    )


def _gradient_assumptions(case: Case, used: tuple[GradientUsed, ...]) -> Iterator[str]:
    if not case.gradients:
        yield f"No gradients are given; the track is taken as {case.stretches[0].permille:g} ‰ throughout."
        return
    for gap in (each for each in used if each.assumed):
        start_m, end_m = case.eoa_m - gap.from_m, case.eoa_m - gap.to_m
        cause = "The gradient data has a gap"
        if gap is used[-1] and start_m < case.svl_m <= end_m + 1e-3:
            cause = "The gradient data ends before the target"
        yield f"{cause}: from {start_m:.0f} m to {end_m:.0f} m, {gap.gradient_permille:g} ‰ is taken."


def _assumptions(case: Case) -> Iterator[str]:
    train, odometry = case.train, case.odometry
    if train.rotating_mass_pct is None and any(stretch.permille for stretch in case.stretches):
        yield "The rotating mass is taken as 15 % uphill and 2 % downhill."
    if train.traction_cut_off_s is None and case.acceleration_ms2 > 0:
        yield "The traction is taken to cut off at once."
    if case.indication_rule is None:
        yield "T_indication includes T_driver, as in the later versions of the standard."
    if odometry.position_inaccuracy_m is None:
        yield f"The position inaccuracy is taken as {case.position_inaccuracy_m:g} m, the worst allowed."
    if odometry.balise_to_eoa_m is None and (case.to_stop or odometry.position_inaccuracy_m is None):
        yield f"The last balise group is taken to lie {BALISE_TO_EOA_M:g} m before the EoA."
    if odometry.speed_inaccuracy_kmh is None and not case.supervision.inaccuracy_inhibited:
        yield "The speed inaccuracy is taken as the worst allowed: 2 km/h up to 30 km/h, 12 at 500."
    if not case.to_stop:
        return
    if case.danger_point_m is None and case.overlap_m is None:
        yield "With no danger point or overlap, the supervised location is the EoA."
    if case.release_speed_source == "fixed" and case.release_speed_kmh is None:
        yield "No release speed is given, so there is none."
    if (case.release_speed_kmh or 0) > case.top_kmh:
        yield f"The release speed is lowered to the approach speed of {case.top_kmh:g} km/h."
    if case.driver is None:
        driver = Driver()
        yield (
            f"For the time lost, the driver brakes at up to {driver.deceleration_ms2:g} m/s² and stops "
            f"where the permitted speed falls below {driver.creep_speed_kmh:g} km/h."
        )
