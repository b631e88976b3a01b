"""Radio message 3 with packet 15, bit by bit (SUBSET-026 v3.6.0, chapters 7 and 8).

The layout is written once, as a walk over a `_Wire`, which either reads bits or takes given values.
"""

import re
from collections.abc import Iterable
from typing import Protocol

from rail_topology.errors import InputError

Field = tuple[str, int]

MOVEMENT_AUTHORITY = 3
AUTHORITY_PACKET = 15
END_OF_INFORMATION = 255
PACKET_HEAD_BITS = 23
ON_BOARD, NATIONAL = 126, 127  # release speeds that are no speed
FOREVER = 1023  # a timer that never runs out

WIDTHS = {
    "NID_MESSAGE": 8,
    "L_MESSAGE": 10,
    "T_TRAIN": 32,
    "M_ACK": 1,
    "NID_LRBG": 24,
    "NID_PACKET": 8,
    "Q_DIR": 2,
    "L_PACKET": 13,
    "Q_SCALE": 2,
    "V_EMA": 7,
    "T_EMA": 10,
    "N_ITER": 5,
    "L_SECTION": 15,
    "L_ENDSECTION": 15,
    "Q_SECTIONTIMER": 1,
    "T_SECTIONTIMER": 10,
    "D_SECTIONTIMERSTOPLOC": 15,
    "Q_ENDTIMER": 1,
    "T_ENDTIMER": 10,
    "D_ENDTIMERSTARTLOC": 15,
    "Q_DANGERPOINT": 1,
    "D_DP": 15,
    "V_RELEASEDP": 7,
    "Q_OVERLAP": 1,
    "D_STARTOL": 15,
    "T_OL": 10,
    "D_OL": 15,
    "V_RELEASEOL": 7,
}
_SPARE = {
    "Q_DIR": range(3, 4),
    "Q_SCALE": range(3, 4),
    "V_EMA": range(121, 128),
    "V_RELEASEDP": range(121, 126),
    "V_RELEASEOL": range(121, 126),
}
#: The fields that follow a flag which is set.
_GROUPS = {
    "Q_SECTIONTIMER": ("T_SECTIONTIMER", "D_SECTIONTIMERSTOPLOC"),
    "Q_ENDTIMER": ("T_ENDTIMER", "D_ENDTIMERSTARTLOC"),
    "Q_DANGERPOINT": ("D_DP", "V_RELEASEDP"),
    "Q_OVERLAP": ("D_STARTOL", "T_OL", "D_OL", "V_RELEASEOL"),
}
_HEADER = ("NID_MESSAGE", "L_MESSAGE", "T_TRAIN", "M_ACK", "NID_LRBG")
_HEX_NOISE = re.compile(r"\b0[xX]|[\s:,\-\ufeff]")


def bytes_of(text: str) -> bytes:
    """Hex as logs and analysers print it: either case, with `0x`, spaces, colons, commas or hyphens."""
    digits = _HEX_NOISE.sub("", text)
    if stray := re.search("[^0-9a-fA-F]", digits):
        raise _bad(f"{stray.group()!a} after {stray.start()} digits is not a hexadecimal digit")
    if len(digits) % 2:
        raise _bad(f"truncated: {len(digits)} hexadecimal digits do not make whole bytes")
    return bytes.fromhex(digits)


def decode(data: bytes) -> list[Field]:
    """Raw fields in wire order. Of a packet other than 15 only the head is listed."""
    wire = _Reader(data)
    number = wire.take("NID_MESSAGE")
    if number != MOVEMENT_AUTHORITY:
        raise _bad(f"NID_MESSAGE is {number}; only message 3, the movement authority, is decoded")
    length = wire.take("L_MESSAGE")
    if length != len(data):
        cause = "truncated, or a wrong length field" if length > len(data) else "a wrong length field"
        raise _bad(f"{cause}: L_MESSAGE says {length} bytes, but {len(data)} are given")
    for name in _HEADER[2:]:
        wire.take(name)
    _read_packet(wire, first=True)
    while wire.left >= 8:
        _read_packet(wire, first=False)
    return wire.fields


def encode(fields: Iterable[Field]) -> bytes:
    """A header and packet 15 as bytes. The two length fields are worked out, whatever is given for them."""
    wire = _Writer(field for field in fields if field[0] not in ("L_MESSAGE", "L_PACKET"))
    for name in (*_HEADER, "NID_PACKET", "Q_DIR", "L_PACKET"):
        wire.take(name)
    _walk_authority(wire)
    if extra := next(wire.given, None):
        raise ValueError(f"{extra[0]} follows the end of packet 15")
    bits = sum(WIDTHS[name] for name, _ in wire.fields)
    lengths = {"L_MESSAGE": -(-bits // 8), "L_PACKET": bits - sum(WIDTHS[name] for name in _HEADER)}
    number = 0
    for name, value in wire.fields:
        number = number << WIDTHS[name] | lengths.get(name, value)
    return (number << -bits % 8).to_bytes(lengths["L_MESSAGE"])


class _Wire(Protocol):
    def take(self, name: str) -> int: ...


def _walk_authority(wire: _Wire) -> None:
    """Packet 15 after its head."""
    for name in ("Q_SCALE", "V_EMA", "T_EMA"):
        wire.take(name)
    for _ in range(wire.take("N_ITER")):
        wire.take("L_SECTION")
        _walk_group(wire, "Q_SECTIONTIMER")
    wire.take("L_ENDSECTION")
    for flag in _GROUPS:
        _walk_group(wire, flag)


def _walk_group(wire: _Wire, flag: str) -> None:
    if wire.take(flag):
        for name in _GROUPS[flag]:
            wire.take(name)


class _Reader:
    def __init__(self, data: bytes) -> None:
        self.number, self.size, self.at = int.from_bytes(data), 8 * len(data), 0
        self.fields: list[Field] = []

    @property
    def left(self) -> int:
        return self.size - self.at

    def take(self, name: str) -> int:
        width = WIDTHS[name]
        if width > self.left:
            raise _bad(f"truncated: {name} at bit {self.at} needs {width} bits, but {self.left} are left")
        value = self.number >> self.left - width & (1 << width) - 1
        if value in _SPARE.get(name, ()):
            raise _bad(f"{name} at bit {self.at} is {value}, a spare value")
        self.at += width
        self.fields.append((name, value))
        return value


class _Writer:
    def __init__(self, given: Iterable[Field]) -> None:
        self.given = iter(given)
        self.fields: list[Field] = []

    def take(self, name: str) -> int:
        found, value = (name, 0) if name in ("L_MESSAGE", "L_PACKET") else next(self.given, ("nothing", 0))
        if found != name:
            raise ValueError(f"{name} is due, not {found}")
        if not 0 <= value < 1 << WIDTHS[name] or value in _SPARE.get(name, ()):
            raise ValueError(f"{name} cannot be {value}")
        self.fields.append((name, value))
        return value


def _read_packet(wire: _Reader, *, first: bool) -> None:
    start = wire.at
    number = wire.take("NID_PACKET")
    if first and number != AUTHORITY_PACKET:
        raise _bad(f"message 3 must start with packet 15, not packet {number}")
    if number == END_OF_INFORMATION:
        raise _bad(f"packet 255 at bit {start} ends balise telegrams; a radio message has none")
    wire.take("Q_DIR")
    length = wire.take("L_PACKET")
    wrong = f"a wrong length field: L_PACKET of packet {number} at bit {start} says {length} bits"
    if start + length > wire.size:
        raise _bad(f"{wrong}, but only {wire.size - start} are left")
    if number == AUTHORITY_PACKET:
        _walk_authority(wire)
        if wire.at - start != length:
            raise _bad(f"{wrong}, but its fields take {wire.at - start}")
    elif length < PACKET_HEAD_BITS:
        raise _bad(f"{wrong}, less than its own head of {PACKET_HEAD_BITS}")
    wire.at = start + length


def _bad(detail: str) -> InputError:
    return InputError.at("/hex", detail)
