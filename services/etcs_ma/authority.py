"""The movement authority (oprávnění k jízdě) that a radio block centre would send."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from etcs_ma.hazards import Reason, metres
from etcs_ma.meaning import Meaning, MessageHeader, authority_fields, meaning_of
from etcs_ma.messages import Field, decode, encode
from etcs_ma.paths import Path, TrainPosition, front_of, last_balise, path_of
from etcs_ma.profiles import ProfileGradient, ProfileSpeed, gradient_profile, speed_profile
from etcs_ma.release import Release, RunState
from etcs_ma.stations import Area
from rail_topology.errors import InputError
from rail_topology.layout import Layout, Way
from rail_topology.model import End, Signal
from rail_topology.records import about


@dataclass(frozen=True, slots=True)
class Message:
    hex: str = about("Its bytes.")
    fields: tuple[Field, ...] = about("[name, raw value] in wire order.")
    meaning: Meaning = about("The same in metres, seconds and km/h.")

    @classmethod
    def of(cls, data: bytes) -> "Message":
        fields = decode(data)
        return cls(data.hex().upper(), tuple(fields), meaning_of(fields))


@dataclass(frozen=True, slots=True)
class Section:
    route: str | None = about("The set route; null for the way to the first signal.")
    end: str = about("The signal or track end that it leads to.")
    from_m: float = about("From the train's front.")
    to_m: float = about("Its end; the last section ends at the EoA.")
    length_m: float = about("Its length.")


@dataclass(frozen=True, slots=True)
class EndOfAuthority:
    distance_m: float = about("From the train's front.")
    at: str = about("The signal or track end.")
    shift_m: float = about("How far before that it lies.")
    reason: str = about("Why the authority ends there.")


@dataclass(frozen=True, slots=True)
class DangerPoint:
    distance_m: float = about("From the train's front.")
    past_eoa_m: float = about("From the EoA.")
    at: str = about("What it is.")


@dataclass(frozen=True, slots=True)
class ReferenceBalise:
    id: str | None = about("The topology's balise group, if that is where it was found.")
    behind_m: float = about("How far behind the train's front it lies.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Authority:
    rule_set: str = about("The release-speed rules applied.")
    sections: tuple[Section, ...] = about("One for each route.")
    eoa: EndOfAuthority = about("The end of authority.")
    danger_point: DangerPoint = about("It is sent whatever the release speed.")
    release_speed_kmh: float = about("0 means none.")
    reasons: tuple[Reason, ...] = about("For the release speed, the lowest first.")
    timed_exclusions: tuple[str, ...] = about("Routes to exclude for the release speed to hold.")
    speed_profile: tuple[ProfileSpeed, ...] = about("To the danger point.")
    gradient_profile: tuple[ProfileGradient, ...] = about("To the danger point.")
    lrbg: ReferenceBalise = about("The last relevant balise group, from which the message measures.")
    message: Message = about("Message 3 with packet 15. Its places are rounded towards the train.")
    unused_routes: tuple[str, ...] = about("Set routes that are not on this train's way.")
    assumptions: tuple[str, ...] = about("Each default that changed the answer.")


def movement_authority(
    area: Area,
    train: TrainPosition,
    set_routes: Sequence[str],
    state: RunState,
    header: MessageHeader,
    lrbg_behind_m: float | None,
) -> Authority:
    layout = area.layout
    if (header.nid_c is None) != (header.nid_bg is None):
        raise InputError.at("/message", "give both `nid_c` and `nid_bg`, or neither")
    way, along_m = front_of(layout, train)
    path = path_of(area, way, along_m, set_routes)
    end = path.end
    release = (
        area.release_at(end, state, path.route_beyond) if isinstance(end, Signal) else _at_track_end(end)
    )
    eoa_m = metres(path.length_m - release.eoa_shift_m)
    if eoa_m < 0:
        detail = f"the front is past the EoA, which lies {release.eoa_shift_m:g} m before {end.id}"
        raise InputError.at("/train", detail)
    danger_m = metres(eoa_m + release.danger_point_m)
    sections = _sections(path, eoa_m)
    lrbg, passed_on = _reference(layout, way, along_m, path, lrbg_behind_m)
    fields = authority_fields(
        replace(header, direction=header.direction or ("nominal" if passed_on.forward else "reverse")),
        [metres(lrbg.behind_m + section.to_m) for section in sections],
        metres(lrbg.behind_m + danger_m),
        release.release_speed_kmh,
    )
    gradients = gradient_profile(layout, path, danger_m)
    return Authority(
        rule_set=area.policy.rules.name,
        sections=sections,
        eoa=EndOfAuthority(eoa_m, end.id, release.eoa_shift_m, _why_it_ends(area, path)),
        danger_point=DangerPoint(danger_m, release.danger_point_m, release.danger_point),
        release_speed_kmh=release.release_speed_kmh,
        reasons=release.reasons,
        timed_exclusions=release.timed_exclusions,
        speed_profile=speed_profile(layout, path, danger_m),
        gradient_profile=gradients,
        lrbg=lrbg,
        message=Message.of(encode(fields)),
        unused_routes=tuple(route.id for route in path.unused),
        assumptions=(
            *path.assumptions,
            *release.assumptions,
            *_profile_assumptions(layout, gradients, state),
            *_message_assumptions(header, lrbg, lrbg_behind_m),
        ),
    )


def _at_track_end(end: End) -> Release:
    what = "the end of the known track" if end.kind == "line" else f"{end.kind.replace('_', ' ')} {end.id}"
    return Release(
        release_speed_kmh=0.0,
        design_release_speed_kmh=0.0,
        eoa_shift_m=0.0,
        danger_point_m=0.0,
        danger_point=what,
        reasons=(
            Reason("track_end", "2.1", 0.0, f"the EoA is {what}, and only signals get a release speed"),
        ),
        timed_exclusions=(),
        assumptions=(),
    )


def _sections(path: Path, eoa_m: float) -> tuple[Section, ...]:
    sections = []
    for start_m, route in path.legs:
        from_m, to_m = metres(max(start_m, 0.0)), min(metres(start_m + route.length_m), eoa_m)
        end = route.end.id if route.end else ""
        sections.append(Section(route.id or None, end, from_m, to_m, metres(to_m - from_m)))
    return tuple(section for section in sections if section.length_m > 0) or (sections[0],)


def _reference(
    layout: Layout, way: Way, along_m: float, path: Path, behind_m: float | None
) -> tuple[ReferenceBalise, Way]:
    if behind_m is None and (found := last_balise(layout, way, along_m, path)):
        return ReferenceBalise(found[1].id, found[0]), found[2]
    return ReferenceBalise(None, behind_m or 0.0), way


def _why_it_ends(area: Area, path: Path) -> str:
    if isinstance(path.end, End):
        return "the track ends"
    if path.route_beyond is None:
        return f"no train route is set from {path.end.id}"
    if area.leaves_etcs(path.route_beyond):
        return f"{path.route_beyond.id} leads out of the ETCS area"
    return f"{path.route_beyond.id} is already part of this authority"


def _profile_assumptions(
    layout: Layout, gradients: Sequence[ProfileGradient], state: RunState
) -> Iterator[str]:
    gaps = [each for each in gradients if each.assumed]
    if not layout.topology.gradients:
        yield "The topology has no gradients; the track is taken as level."
    elif gaps:
        where = ", ".join(f"{gap.from_m:.0f} to {gap.to_m:.0f} m" for gap in gaps)
        yield f"Gradient data is missing at {where}; a fall of {-gaps[0].gradient_permille:g} ‰ is taken."
    if state.mode != "FS":
        yield f"The speed profile leaves out the ceiling of mode {state.mode}; the train applies that itself."


def _message_assumptions(
    header: MessageHeader, lrbg: ReferenceBalise, behind_m: float | None
) -> Iterator[str]:
    if behind_m is None and lrbg.id is None:
        yield "No balise group is known behind the train, so the message measures from its front."
    if header.nid_c is None:
        yield "NID_LRBG is sent as unknown; a real train needs `message.nid_c` and `message.nid_bg`."
    if header.direction is None:
        yield "The balise group's nominal direction is taken to be its track's forward."
