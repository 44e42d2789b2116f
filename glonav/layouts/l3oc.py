"""L3OC, after the L3 ICD, edition 1.0. Bit 1 is sent first."""

from glonav.bits.field import CHECK, RESERVED, Field, U, reserved
from glonav.bits.layout import Layout
from glonav.layouts import cdma
from glonav.layouts.cdma import word

PREAMBLE = Field("preamble", 1, 20, U, meaning="always 0x0494E", fixed=0x0494E)
SERVICE = (
    PREAMBLE,
    word("type", 21, 26),
    Field("ts", 27, 41, U, 3, "s", "start of this string, time of day"),
    word("slot", 42, 47),
    word("h_j", 48, 48),
    word("l_j", 49, 49),
    word("p1", 50, 53),
    word("p2", 54, 54),
    word("kp", 55, 56),
    word("a", 57, 57),
)


def _string(name: str, *fields: Field, length: int = 300) -> Layout:
    check = Field("check", length - 23, length, CHECK, meaning="CRC-24")
    return Layout(f"L3OC {name}", length, (*SERVICE, *fields, check))


BY_TYPE = {
    10: _string("type 10", *cdma.CLOCK, reserved(242, 276)),
    11: _string(
        "type 11",
        word("x", 58, 97),
        word("y", 98, 137),
        word("z", 138, 177),
        word("vx", 178, 212),
        word("vy", 213, 247),
        reserved(248, 276),
    ),
    12: _string(
        "type 12",
        word("vz", 58, 92),
        word("ax", 93, 107),
        word("ay", 108, 122),
        word("az", 123, 137),
        word("dx_pc", 138, 150),
        word("dy_pc", 151, 163),
        word("dz_pc", 164, 176),
        word("delta_tau", 177, 194),
        word("tau_gps", 195, 224),
        reserved(225, 276),
    ),
    16: _string("type 16", *cdma.YAW_TURN, reserved(175, 276)),
    20: _string("type 20", *cdma.ALMANAC, reserved(219, 276)),
    25: _string("type 25", *cdma.EARTH, reserved(216, 276)),
    31: _string("type 31", *cdma.LONG_TERM_1, reserved(191, 276)),
    32: _string("type 32", *cdma.LONG_TERM_2, reserved(176, 276)),
}
# Types 0 (test), 50 (search and rescue), 60 (text) and any that are yet to come.
OTHER = _string("string, not interpreted", Field("payload", 58, 276, RESERVED, meaning="raw bits"))
SHORT = _string("type 1, a day 1 s shorter", reserved(58, 176), length=200)
LONG = _string(
    "type 2, a day 1 s longer",
    reserved(58, 300),
    PREAMBLE._replace(name="preamble_2", first=301, last=320),
    reserved(321, 376),
    length=400,
)
