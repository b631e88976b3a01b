"""A crossing's table: clearing time, approach time and approach length (ČSN 34 2650 ed. 2, annexes B, C)."""

from typing import Annotated, Literal, NamedTuple, TypedDict

from crossing_timing.figures import Assumed, Assumptions, Notes, design, exact
from crossing_timing.geometry import Geometry, closes_exit, geometry
from crossing_timing.method import NORM, CrossingMethod
from rail_topology.model.crossings import CrossingDesign

RISING_S = {"together": 12.0, "in_turn": 24.0}

_FOR_EXIT_BOOMS = ("zone_to_far_boom_m", "last_boom_delay_s")
_FOR_HALF_BARRIERS = ("exit_booms", "boom_clearing_m", "half_barrier_extra_s")
_FOR_BOOMS = ("boom_rising", "boom_distance_m", "opposite_boom_distance_m", "lowering_s", "rising_s")
#: By (barriers, whether a boom closes the exit).
_WITHOUT_EFFECT = {
    ("none", False): _FOR_BOOMS + _FOR_HALF_BARRIERS + _FOR_EXIT_BOOMS,
    ("half", False): _FOR_EXIT_BOOMS,
    ("half", True): ("half_barrier_extra_s",),
    ("full", True): _FOR_HALF_BARRIERS[1:],
}

PhaseName = Literal[
    "reaction", "clearing", "pre_ringing", "lowering", "down", "rising", "safety", "passage", "lights"
]


class Phase(TypedDict):
    name: PhaseName
    start_s: float
    end_s: float


class WarningTimes(TypedDict):
    line_speed_kmh: Annotated[float, "Vt; from a topology, the highest on any approach."]
    barriers: Literal["none", "half", "full"]
    clearing_time_s: Annotated[float, "tv = 3.6 · (dp + ds) / Vs (vyklizovací doba)."]
    approach_time_s: Annotated[float, "tL (přibližovací doba)."]
    approach_length_m: Annotated[float, "Lp, to the road's edge; from a topology, the longest."]
    approach_length_design_m: Annotated[int, "Lp, rounded up."]
    rule: Annotated[str, "How tL is made up."]
    reaction_s: Annotated[float, "tr."]
    safety_s: Annotated[float, "tb1 + tb2."]
    barrier_s: Annotated[float, "What the barriers add: tx, or tu + tu2."]
    pre_ringing_s: Annotated[float | None, "From the lights to the first boom's fall (předzváněcí doba)."]
    exit_pre_ringing_s: Annotated[float | None, "The same for a boom that closes the exit."]
    lowering_s: Annotated[float | None, "tu."]
    booms_down_s: Annotated[float | None, "From the strike-in until the last boom is down."]
    ending_s: Annotated[float, "From the end of the command to the end of the warning."]
    time_without_command_s: Annotated[float, "The least that leaves the crossing open long enough."]
    strike_out_m: Annotated[float, "How far past the road a train's rear ends the command."]
    passage_time_s: Annotated[float, "td, the slowest and longest train over the road."]
    departure_time_s: Annotated[float, "tt, the slowest train through the departure section."]
    geometry: Geometry
    timeline: Annotated[list[Phase], "Seconds from the strike-in, for a train at line speed."]
    assumptions: Assumptions
    notes: Notes


class _Booms(NamedTuple):
    rule: str
    extra_s: float = 0.0
    pre_ringing_s: float | None = None
    lowering_s: float | None = None
    down_s: float | None = None  # from the lights


_NO_BOOMS = _Booms("tL = tr + tv + tb1 + tb2")


def warning_times(
    crossing: CrossingDesign, line_speed_kmh: float, method: CrossingMethod = NORM
) -> WarningTimes:
    assert crossing.barriers is not None
    assumed, notes = Assumed(), _unused(crossing)
    lengths = geometry(crossing, method, assumed)
    on_road = crossing.kind in (None, "road")
    slowest = assumed.take(
        crossing.vehicle_speed_kmh,
        5.0 if on_road else 3.0,
        "vehicle_speed_kmh = 5" if on_road else "vehicle_speed_kmh = 3",
    )
    vud = crossing.equipment == "vud"
    reaction = assumed.take(crossing.reaction_s, 6.0 if vud else 1.0, f"reaction_s = {6 if vud else 1}")
    clearing = exact(3.6 * (lengths["crossing_length_m"] + lengths["vehicle_length_m"]) / slowest)
    booms = _booms(crossing, clearing, 3.6 * (lengths["boom_clearing_m"] or 0.0) / slowest, assumed, notes)
    approach, rule = exact(reaction + clearing + method.safety_s + booms.extra_s), booms.rule
    if crossing.approach_time_s is not None:
        if crossing.approach_time_s < approach:
            notes.append(f"The given approach time is shorter than the calculated {approach:.2f} s.")
        approach, rule = crossing.approach_time_s, "tL as given"
    ending = reaction if booms is _NO_BOOMS else _rising_s(crossing, assumed)
    train = assumed.take(crossing.train_length_m, 740.0, "train_length_m = 740, for the passage only")
    passing_m = train + lengths["crossing_width_m"]
    length = line_speed_kmh * approach / 3.6
    times: WarningTimes = {
        "line_speed_kmh": line_speed_kmh,
        "barriers": crossing.barriers,
        "clearing_time_s": clearing,
        "approach_time_s": approach,
        "approach_length_m": exact(length),
        "approach_length_design_m": design(length),
        "rule": rule,
        "reaction_s": reaction,
        "safety_s": method.safety_s,
        "barrier_s": booms.extra_s,
        "pre_ringing_s": booms.pre_ringing_s,
        "exit_pre_ringing_s": clearing if closes_exit(crossing) else None,
        "lowering_s": booms.lowering_s,
        "booms_down_s": booms.down_s and exact(reaction + booms.down_s),
        "ending_s": ending,
        "time_without_command_s": method.shortest_open_s + ending,
        "strike_out_m": crossing.strike_out_m or 0.0,
        "passage_time_s": exact(3.6 * passing_m / method.slowest_train_kmh),
        "departure_time_s": exact(3.6 * (crossing.departure_section_m or 0.0) / method.slowest_train_kmh),
        "geometry": lengths,
        "timeline": [],
        "assumptions": list(assumed),
        "notes": notes,
    }
    times["timeline"] = _timeline(times, 3.6 * (passing_m + times["strike_out_m"]) / line_speed_kmh)
    return times


def _booms(crossing: CrossingDesign, tv: float, tz: float, assumed: Assumed, notes: list[str]) -> _Booms:
    if crossing.barriers == "none":
        return _NO_BOOMS
    tu = assumed.take(crossing.lowering_s, 10.0, "lowering_s = 10")
    if closes_exit(crossing):
        tu2 = assumed.take(crossing.last_boom_delay_s, 0.0, "the far booms fall together (tu2 = 0)")
        first = tv if crossing.barriers == "full" else min(exact(tz), tv)
        return _Booms("tL = tr + tv + tb1 + tb2 + tu + tu2", tu + tu2, first, tu, tv + tu + tu2)
    needed = exact(max(0.0, tz + tu - tv))
    tx = assumed.take(crossing.half_barrier_extra_s, needed, "tx = max(0, tz + tu − tv)")
    if tx < needed:
        notes.append(f"With tx under {needed:.2f} s the booms are still falling in the safety time.")
    return _Booms("tL = tr + tv + tb1 + tb2 + tx", tx, exact(tz), tu, tz + tu)


def _rising_s(crossing: CrossingDesign, assumed: Assumed) -> float:
    if crossing.rising_s is not None:
        return crossing.rising_s
    seconds = RISING_S[assumed.take(crossing.boom_rising, "together", "the booms rise together")]
    assumed.append(f"rising_s = {seconds:g}")
    return seconds


def _unused(crossing: CrossingDesign) -> list[str]:
    names = _WITHOUT_EFFECT[crossing.barriers or "none", closes_exit(crossing)]
    notes = [f"{name} has no effect with these barriers." for name in names if getattr(crossing, name)]
    if crossing.equipment in ("mechanical", "crosses_only"):
        notes.append("This crossing has no automatic warning; the figures are for one to be built.")
    return notes


def _timeline(times: WarningTimes, passage_s: float) -> list[Phase]:
    lights, arrival = times["reaction_s"], times["approach_time_s"]
    clear = arrival + passage_s
    end = clear + times["ending_s"]
    phases = [
        phase("reaction", 0.0, lights),
        phase("lights", lights, end),
        phase("clearing", lights, lights + times["clearing_time_s"]),
        phase("safety", max(0.0, arrival - times["safety_s"]), arrival),
        phase("passage", arrival, clear),
    ]
    if times["booms_down_s"]:
        phases += boom_phases(lights, lights + (times["pre_ringing_s"] or 0.0), times["booms_down_s"], clear)
        phases.append(phase("rising", clear, end))
    return phases


def phase(name: PhaseName, start_s: float, end_s: float) -> Phase:
    return {"name": name, "start_s": round(start_s, 6), "end_s": round(end_s, 6)}


def boom_phases(start_s: float, falling_s: float, down_s: float, released_s: float) -> list[Phase]:
    """What the booms do until the command ends, which may cut any phase short."""
    spans: tuple[tuple[PhaseName, float, float], ...] = (
        ("pre_ringing", start_s, min(falling_s, released_s)),
        ("lowering", falling_s, min(down_s, released_s)),
        ("down", down_s, released_s),
    )
    return [phase(*span) for span in spans if span[1] < span[2]]
