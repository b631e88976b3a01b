"""Between the raw fields of message 3 and metres, seconds and km/h."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from etcs_ma.hazards import SPEED_STEP_KMH
from etcs_ma.messages import AUTHORITY_PACKET, FOREVER, MOVEMENT_AUTHORITY, NATIONAL, ON_BOARD, WIDTHS, Field
from rail_topology.errors import InputError
from rail_topology.records import about

BaliseDirection = Literal["reverse", "nominal", "both"]
ReleaseSource = Literal["fixed", "on_board", "national"]

DIRECTIONS: tuple[BaliseDirection, ...] = ("reverse", "nominal", "both")
UNITS_DM = (1, 10, 100)  # by Q_SCALE
GROUPS_PER_COUNTRY = 16384
UNKNOWN_TIME = 2 ** WIDTHS["T_TRAIN"] - 1
UNKNOWN_LRBG = 2 ** WIDTHS["NID_LRBG"] - 1
MAX_DISTANCE = 2 ** WIDTHS["L_SECTION"] - 1
MAX_SECTIONS = 2 ** WIDTHS["N_ITER"]  # with the end section


@dataclass(frozen=True, slots=True)
class Timer:
    time_s: int | None = about("null is infinite.")
    distance_m: float = about(
        "A section timer stops this far into its section; the others start this far before the EoA."
    )


@dataclass(frozen=True, slots=True)
class SentSection:
    length_m: float = about("Its length.")
    timer: Timer | None = about("Its section timer.")


@dataclass(frozen=True, slots=True)
class SentDangerPoint:
    distance_m: float = about("Past the EoA.")
    release_speed_kmh: int | None = about("null unless it is fixed.")
    release_speed_source: ReleaseSource = about("Fixed, calculated on board, or the national V_NVREL.")


@dataclass(frozen=True, slots=True)
class SentOverlap(SentDangerPoint):
    timer: Timer = about("Its timer, which starts `distance_m` before the EoA.")


@dataclass(frozen=True, slots=True, kw_only=True)
class SentAuthority:
    direction: BaliseDirection = about("For trains that pass the reference balise group this way.")
    scale_m: float = about("The unit of its distances.")
    end: Literal["EoA", "LoA"] = about("An end of authority, or a limit that may be passed at a speed.")
    end_m: float = about("From the reference balise group: the sum of the sections.")
    end_speed_kmh: int = about("The speed at the end.")
    end_speed_valid_s: int | None = about("How long that speed holds; null is infinite.")
    sections: tuple[SentSection, ...] = about("In order; the last is the end section.")
    end_timer: Timer | None = about("The end section's timer.")
    danger_point: SentDangerPoint | None = about("The danger point.")
    overlap: SentOverlap | None = about("The overlap.")


@dataclass(frozen=True, slots=True)
class SkippedPacket:
    nid_packet: int = about("Its number.")
    length_bits: int = about("Its length.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Meaning:
    train_time_s: float | None = about("The time stamp; null is unknown.")
    acknowledge: bool = about("The train must acknowledge the message.")
    nid_c: int | None = about("The country or region of the reference balise group (LRBG); null is unknown.")
    nid_bg: int | None = about("The group's number; null is unknown.")
    authorities: tuple[SentAuthority, ...] = about("One for each packet 15, so usually one.")
    skipped_packets: tuple[SkippedPacket, ...] = about("Other packets, which are not decoded.")


def meaning_of(fields: Sequence[Field]) -> Meaning:
    header, *packets = _split(fields, ("NID_PACKET",))
    head = dict(header)
    known = head["NID_LRBG"] != UNKNOWN_LRBG
    return Meaning(
        train_time_s=None if head["T_TRAIN"] == UNKNOWN_TIME else head["T_TRAIN"] / 100,
        acknowledge=bool(head["M_ACK"]),
        nid_c=head["NID_LRBG"] // GROUPS_PER_COUNTRY if known else None,
        nid_bg=head["NID_LRBG"] % GROUPS_PER_COUNTRY if known else None,
        authorities=tuple(_authority(packet) for packet in packets if packet[0][1] == AUTHORITY_PACKET),
        skipped_packets=tuple(
            SkippedPacket(packet[0][1], dict(packet)["L_PACKET"])
            for packet in packets
            if packet[0][1] != AUTHORITY_PACKET
        ),
    )


def _split(fields: Sequence[Field], before: tuple[str, ...]) -> list[Sequence[Field]]:
    cuts = [index for index, (name, _) in enumerate(fields) if name in before]
    return [fields[start:end] for start, end in pairwise([0, *cuts, len(fields)])]


def _authority(packet: Sequence[Field]) -> SentAuthority:
    raw = dict(packet)
    unit_dm = UNITS_DM[raw["Q_SCALE"]]
    sections = _split(packet, ("L_SECTION", "L_ENDSECTION"))[1:]

    def timer(values: dict[str, int], time: str, distance: str) -> Timer | None:
        return Timer(_seconds(values[time]), values[distance] * unit_dm / 10) if time in values else None

    danger_point = overlap = None
    if raw["Q_DANGERPOINT"]:
        danger_point = SentDangerPoint(raw["D_DP"] * unit_dm / 10, *_release(raw["V_RELEASEDP"]))
    if overlap_timer := timer(raw, "T_OL", "D_STARTOL"):
        overlap = SentOverlap(raw["D_OL"] * unit_dm / 10, *_release(raw["V_RELEASEOL"]), overlap_timer)
    return SentAuthority(
        direction=DIRECTIONS[raw["Q_DIR"]],
        scale_m=unit_dm / 10,
        end="LoA" if raw["V_EMA"] else "EoA",
        end_m=sum(section[0][1] for section in sections) * unit_dm / 10,
        end_speed_kmh=raw["V_EMA"] * SPEED_STEP_KMH,
        end_speed_valid_s=_seconds(raw["T_EMA"]),
        sections=tuple(
            SentSection(
                each[0][1] * unit_dm / 10, timer(dict(each), "T_SECTIONTIMER", "D_SECTIONTIMERSTOPLOC")
            )
            for each in sections
        ),
        end_timer=timer(raw, "T_ENDTIMER", "D_ENDTIMERSTARTLOC"),
        danger_point=danger_point,
        overlap=overlap,
    )


def _seconds(raw: int) -> int | None:
    return None if raw == FOREVER else raw


def _release(raw: int) -> tuple[int | None, ReleaseSource]:
    if raw in (ON_BOARD, NATIONAL):
        return None, "on_board" if raw == ON_BOARD else "national"
    return raw * SPEED_STEP_KMH, "fixed"


@dataclass(frozen=True, slots=True, kw_only=True)
class MessageHeader:
    nid_c: int | None = about(
        "The reference balise group's country or region.", None, minimum=0, maximum=1023
    )
    nid_bg: int | None = about("That group's number.", None, minimum=0, maximum=GROUPS_PER_COUNTRY - 2)
    direction: Literal["nominal", "reverse"] | None = about(
        "How the train passed the group. By default, nominal is the track's `forward`.", None
    )
    train_time_s: float | None = about("The time stamp.", None, minimum=0, maximum=42_949_672)
    acknowledge: bool = about("The train must acknowledge the message.", True)


def authority_fields(
    header: MessageHeader, section_ends_m: Sequence[float], danger_point_m: float, release_speed_kmh: float
) -> list[Field]:
    """The fields for these places, all measured from the reference balise group.

    Places are rounded down, not lengths, so errors do not add up and none lies beyond the true one.
    """
    scale, lengths, danger = _scaled(section_ends_m, danger_point_m)
    lrbg = UNKNOWN_LRBG
    if header.nid_c is not None and header.nid_bg is not None:
        lrbg = header.nid_c * GROUPS_PER_COUNTRY + header.nid_bg
    fields = [
        ("NID_MESSAGE", MOVEMENT_AUTHORITY),
        ("T_TRAIN", UNKNOWN_TIME if header.train_time_s is None else round(header.train_time_s * 100)),
        ("M_ACK", int(header.acknowledge)),
        ("NID_LRBG", lrbg),
        ("NID_PACKET", AUTHORITY_PACKET),
        ("Q_DIR", DIRECTIONS.index(header.direction or "nominal")),
        ("Q_SCALE", scale),
        ("V_EMA", 0),
        ("T_EMA", FOREVER),
        ("N_ITER", len(lengths) - 1),
    ]
    for length in lengths[:-1]:
        fields += [("L_SECTION", length), ("Q_SECTIONTIMER", 0)]
    fields += [("L_ENDSECTION", lengths[-1]), ("Q_SECTIONTIMER", 0), ("Q_ENDTIMER", 0)]
    release = int(release_speed_kmh // SPEED_STEP_KMH)
    return [*fields, ("Q_DANGERPOINT", 1), ("D_DP", danger), ("V_RELEASEDP", release), ("Q_OVERLAP", 0)]


def _scaled(section_ends_m: Sequence[float], danger_point_m: float) -> tuple[int, list[int], int]:
    """The finest Q_SCALE in which all distances fit, with the section lengths and D_DP in its unit."""
    for scale, unit_dm in enumerate(UNITS_DM):
        *ends, danger = (
            math.floor(round(at_m * 10, 6)) // unit_dm for at_m in (*section_ends_m, danger_point_m)
        )
        lengths = _joined([end - start for start, end in pairwise([0, *ends])])
        if max(*lengths, danger - ends[-1]) <= MAX_DISTANCE:
            return scale, lengths, danger - ends[-1]
    # The sections carry no timers, so they may be cut anywhere.
    whole, rest = divmod(ends[-1], MAX_DISTANCE)
    if whole >= MAX_SECTIONS:
        raise InputError.at("", f"an authority of {section_ends_m[-1] / 1000:.0f} km does not fit packet 15")
    return scale, [MAX_DISTANCE] * whole + [rest], min(danger - ends[-1], MAX_DISTANCE)


def _joined(lengths: list[int]) -> list[int]:
    """At most as many sections as the packet holds: neighbours are joined evenly."""
    size = -(-len(lengths) // MAX_SECTIONS)
    return [sum(lengths[start : start + size]) for start in range(0, len(lengths), size)]
