"""L1OC. Bit 1 is sent first.

Its ICD was not available. Type 10 follows the official timescale description, and types 11 and 12 were
recovered from real bits. The other payloads are INFERRED: they are those of L3OC moved 7 bits earlier, as type 10 is.
"""

from glonav.bits.field import CHECK, RESERVED, Field, U, reserved
from glonav.bits.layout import Layout
from glonav.layouts import cdma
from glonav.layouts.cdma import word

PREAMBLE = Field("preamble", 1, 12, U, meaning="always 0x5F1", fixed=0x5F1)
SERVICE = (
    PREAMBLE,
    word("type", 13, 18),
    word("slot", 19, 24),
    word("h_j", 25, 25),
    word("l_j", 26, 26),
    word("p1", 27, 30),
    word("p2", 31, 31),
    word("kp", 32, 33),
    word("a", 34, 34),
    Field("ts", 35, 50, U, 2, "s", "start of this string, time of day"),
)


def _string(name: str, *fields: Field, length: int = 250, crc: int = 16, inferred: bool = False) -> Layout:
    check = Field("check", length - crc + 1, length, CHECK, meaning=f"CRC-{crc}")
    return Layout(f"L1OC {name}", length, (*SERVICE, *fields, check), inferred=inferred)


def _moved(fields: tuple[Field, ...], *, inferred: bool = True) -> list[Field]:
    return [field._replace(first=field.first - 7, last=field.last - 7, inferred=inferred) for field in fields]


BY_TYPE = {
    10: _string("type 10", *_moved(cdma.CLOCK, inferred=False)),
    11: _string(
        "type 11",
        word("x", 51, 90),
        word("y", 91, 130),
        word("z", 131, 170),
        word("vx", 171, 205),
        word("dx_pc", 206, 218),
        word("dy_pc", 219, 231),
        reserved(232, 234)._replace(inferred=True),
    ),
    12: _string(
        "type 12",
        word("dz_pc", 51, 63),
        word("vy", 64, 98),
        word("vz", 99, 133),
        word("ax", 134, 148),
        word("ay", 149, 163),
        word("az", 164, 178),
        word("delta_tau", 179, 196),
        word("tau_gps", 197, 226),
        reserved(227, 234)._replace(inferred=True),
    ),
    16: _string("type 16", *_moved(cdma.YAW_TURN), reserved(168, 234), inferred=True),
    20: _string("type 20", *_moved(cdma.ALMANAC), reserved(212, 234), inferred=True),
    25: _string("type 25", *_moved(cdma.EARTH), reserved(209, 234), inferred=True),
    31: _string("type 31", *_moved(cdma.LONG_TERM_1), reserved(184, 234), inferred=True),
    32: _string("type 32", *_moved(cdma.LONG_TERM_2), reserved(169, 234), inferred=True),
}
OTHER = _string(
    "string, not interpreted", Field("payload", 51, 234, RESERVED, meaning="raw bits", inferred=True), inferred=True
)
SHORT = _string("type 1, a day 1 s shorter", reserved(51, 109), length=125, inferred=True)
LONG = _string(
    "type 2, a day 1 s longer",
    reserved(51, 250),
    PREAMBLE._replace(name="preamble_2", first=251, last=262, inferred=True),
    reserved(263, 351),
    length=375,
    crc=24,
    inferred=True,
)
