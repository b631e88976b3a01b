from fractions import Fraction
from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as st

from etcs_ma.meaning import MessageHeader, authority_fields, meaning_of
from etcs_ma.messages import decode, encode
from rail_topology.errors import InputError
from tests.etcs_ma.calls import REFERENCE, ask, refusal

VECTORS = {vector["id"]: vector for vector in REFERENCE["message_vectors"]}
V3 = VECTORS["V3"]["hex"]


def decoded(text):
    return ask("message-decodings", hex=text)


def bits_of(text):
    return f"{int(text, 16):0{4 * len(text)}b}"


def hex_of(bits):
    return f"{int(bits, 2):0{len(bits) // 4}X}"


def patched(text, start, width, value):
    bits = bits_of(text)
    return hex_of(f"{bits[:start]}{value:0{width}b}{bits[start + width :]}")


def with_packet(number, length, body=""):
    """V3, whose packet 15 ends at bit 163, with one more packet."""
    bits = f"{bits_of(V3)[:163]}{number:08b}01{length:013b}{body}"
    bits += "0" * (-len(bits) % 8)
    return patched(hex_of(bits), 8, 10, len(bits) // 8)


@pytest.mark.parametrize("vector", VECTORS.values(), ids=VECTORS)
def test_vector_decodes_to_its_fields_and_encodes_to_its_bytes(vector):
    assert decoded(vector["hex"])["fields"] == vector["fields"]
    assert encode(map(tuple, vector["fields"])).hex().upper() == vector["hex"]


def test_meaning_of_the_vectors():
    v1, v2, _, v4 = (decoded(vector["hex"])["meaning"] for vector in VECTORS.values())
    assert (v1["nid_c"], v1["nid_bg"], v1["acknowledge"]) == (426, 354, True)
    assert v1["authorities"][0]["danger_point"]["release_speed_source"] == "national"
    names = ("direction", "end", "end_m", "end_speed_kmh", "end_speed_valid_s", "danger_point")
    assert [v2["authorities"][0][name] for name in names] == ["reverse", "LoA", 12500, 80, 60, None]
    assert v2["train_time_s"] == 1234.56
    (full,) = v4["authorities"]
    assert full["sections"] == [
        {"length_m": 1200.5, "timer": None},
        {"length_m": 800, "timer": {"time_s": 180, "distance_m": 50}},
        {"length_m": 3276.7, "timer": {"time_s": None, "distance_m": 30}},
    ]
    assert (full["end_m"], full["end_timer"]) == (5277.2, {"time_s": 90, "distance_m": 650})
    assert full["danger_point"] == {
        "distance_m": 25,
        "release_speed_kmh": None,
        "release_speed_source": "on_board",
    }
    assert full["overlap"] == {
        "distance_m": 100,
        "release_speed_kmh": 20,
        "release_speed_source": "fixed",
        "timer": {"time_s": 95, "distance_m": 700},
    }


def test_hex_is_read_as_logs_print_it():
    pairs = [V3[i : i + 2] for i in range(0, len(V3), 2)]
    for text in (
        V3.lower(),
        f"0x{V3}\r\n",
        " ".join(pairs),
        ":".join(pairs),
        ", ".join(f"0x{p}" for p in pairs),
    ):
        assert decoded(text) == decoded(V3)


def test_unknown_packet_is_skipped_by_its_length():
    result = decoded(with_packet(21, 54, "1" * 31))
    assert result["fields"][-3:] == [["NID_PACKET", 21], ["Q_DIR", 1], ["L_PACKET", 54]]
    assert result["meaning"]["skipped_packets"] == [{"nid_packet": 21, "length_bits": 54}]
    assert result["meaning"]["authorities"] == decoded(V3)["meaning"]["authorities"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "truncated: NID_MESSAGE"),
        (V3[:-1], "truncated: 41 hexadecimal digits"),
        (V3[:-2], "L_MESSAGE says 21 bytes, but 20 are given"),
        (V3 + "00", "a wrong length field: L_MESSAGE says 21 bytes, but 22"),
        (patched(V3[:12], 8, 10, 6), "truncated: T_TRAIN"),
        (patched(V3, 85, 13, 87), "says 87 bits, but its fields take 88"),
        (patched(V3, 85, 13, 200), "says 200 bits, but only 93 are left"),
        (with_packet(21, 0), "less than its own head"),
        (with_packet(255, 23), "packet 255"),
        (patched(V3, 83, 2, 3), "Q_DIR at bit 83 is 3, a spare value"),
        (patched(V3, 98, 2, 3), "Q_SCALE at bit 98 is 3, a spare value"),
        (patched(V3, 100, 7, 121), "V_EMA at bit 100 is 121, a spare value"),
        (patched(V3, 155, 7, 121), "V_RELEASEDP at bit 155 is 121, a spare value"),
        (patched(V3, 155, 7, 125), "V_RELEASEDP at bit 155 is 125, a spare value"),
        (patched(VECTORS["V4"]["hex"], 310, 7, 123), "V_RELEASEOL at bit 310 is 123, a spare value"),
        (patched(V3, 0, 8, 24), "only message 3"),
        (patched(V3, 75, 8, 21), "must start with packet 15"),
        ("03G5", "'G' after 2 digits"),
    ],
)
def test_bad_message_is_refused_with_its_cause(text, words):
    assert words in refusal("message-decodings", hex=text)


@given(st.integers(18, 319), st.integers(18, 319))
def test_flipped_bits_are_refused_or_read_as_something_else(one, other):
    original = bytes.fromhex(VECTORS["V4"]["hex"])
    data = (int.from_bytes(original) ^ (1 << 319 - one | 1 << 319 - other)).to_bytes(40)
    try:
        fields = decode(data)
    except InputError as error:
        assert error.faults[0].pointer == "/hex"
    else:
        assert (meaning_of(fields) == meaning_of(decode(original))) == (min(one, other) >= 317)


@st.composite
def authorities(draw):
    def bits(name, width):
        return name, draw(st.integers(0, 2**width - 1))

    def release(name):
        return name, draw(st.integers(0, 120) | st.sampled_from([126, 127]))

    def group(flag, *fields):
        return [(flag, 1), *fields] if draw(st.booleans()) else [(flag, 0)]

    def section(name):
        timer = bits("T_SECTIONTIMER", 10), bits("D_SECTIONTIMERSTOPLOC", 15)
        return [bits(name, 15), *group("Q_SECTIONTIMER", *timer)]

    count = bits("N_ITER", 5)
    return [
        *(
            ("NID_MESSAGE", 3),
            bits("T_TRAIN", 32),
            bits("M_ACK", 1),
            bits("NID_LRBG", 24),
            ("NID_PACKET", 15),
        ),
        *(
            (name, draw(st.integers(0, most)))
            for name, most in (("Q_DIR", 2), ("Q_SCALE", 2), ("V_EMA", 120))
        ),
        *(bits("T_EMA", 10), count),
        *(field for _ in range(count[1]) for field in section("L_SECTION")),
        *section("L_ENDSECTION"),
        *group("Q_ENDTIMER", bits("T_ENDTIMER", 10), bits("D_ENDTIMERSTARTLOC", 15)),
        *group("Q_DANGERPOINT", bits("D_DP", 15), release("V_RELEASEDP")),
        *group(
            "Q_OVERLAP", bits("D_STARTOL", 15), bits("T_OL", 10), bits("D_OL", 15), release("V_RELEASEOL")
        ),
    ]


@given(authorities())
def test_random_authority_survives_the_round_trip(fields):
    back = decode(encode(fields))
    assert [field for field in back if field[0] not in ("L_MESSAGE", "L_PACKET")] == fields
    raw = dict(back)
    timers = sum(value for name, value in fields if name in ("Q_SECTIONTIMER", "Q_ENDTIMER"))
    assert (
        raw["L_PACKET"]
        == 66 + 16 * raw["N_ITER"] + 25 * timers + 22 * raw["Q_DANGERPOINT"] + 47 * raw["Q_OVERLAP"]
    )


MILLIMETRES = st.integers(0, 3_300_000) | st.integers(32_000_000, 33_000_000) | st.integers(0, 400_000_000)


@given(
    st.lists(MILLIMETRES, min_size=1, max_size=4) | st.lists(st.integers(0, 10**7), min_size=30, max_size=99),
    MILLIMETRES,
)
def test_encoded_places_never_lie_beyond_the_true_ones(lengths_mm, beyond_mm):
    ends_mm = list(accumulate(lengths_mm))
    danger_mm = ends_mm[-1] + beyond_mm // 2
    fields = decode(
        encode(authority_fields(MessageHeader(), [mm / 1000 for mm in ends_mm], danger_mm / 1000, 19))
    )
    raw = dict(fields)
    unit_mm = 100 * 10 ** raw["Q_SCALE"]
    eoa = sum(value for name, value in fields if name in ("L_SECTION", "L_ENDSECTION"))
    assert 0 <= Fraction(ends_mm[-1], unit_mm) - eoa < 1
    assert 0 <= Fraction(danger_mm, unit_mm) - eoa - raw["D_DP"] < 1
    assert raw["V_RELEASEDP"] == 3


@pytest.mark.parametrize(("length_m", "scale"), [(3276.7, 0), (3276.8, 1), (32767.9, 1), (32768, 2)])
def test_finest_scale_that_fits_is_chosen(length_m, scale):
    assert dict(authority_fields(MessageHeader(), [length_m], length_m, 0))["Q_SCALE"] == scale


def test_authority_that_no_packet_holds_is_refused():
    with pytest.raises(InputError, match="does not fit"):
        authority_fields(MessageHeader(), [2e7], 2e7, 0)
