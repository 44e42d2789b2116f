"""L1OF and L2OF, after the FDMA ICD, edition 5.1. Bit 85 is sent first."""

import math

from glonav.bits.field import CHECK, RESERVED, SM, Field, U, reserved
from glonav.bits.layout import Layout
from glonav.layouts import codes

# What the almanac's delta_i and delta_t are added to.
NOMINAL_INCLINATION = math.radians(63)
NOMINAL_PERIOD = 43200


def _string(name: str, *fields: Field) -> Layout:
    frame = (
        Field("idle", 85, 85, U, meaning="always 0", fixed=0),
        Field("type", 84, 81, U, meaning="string number m"),
        Field("check", 8, 1, CHECK, meaning="Hamming check bits KX"),
    )
    return Layout(f"FDMA {name}", 85, (*frame, *fields), descending=True)


def _axis(axis: str) -> tuple[Field, ...]:
    return (
        Field(f"v{axis}", 64, 41, SM, 2**-20, "km/s", "velocity at t_b"),
        Field(f"a{axis}", 40, 36, SM, 2**-30, "km/s^2", "lunisolar acceleration"),
        Field(axis, 35, 9, SM, 2**-11, "km", "phase centre at t_b, PZ-90"),
    )


_L_N = Field("l_n", 9, 9, U, meaning="1 = the sender is faulty")

STRING_1 = _string(
    "string 1",
    reserved(80, 79),
    Field("p1", 78, 77, U, meaning="spacing of t_b", codes=codes.P1),
    Field("t_k_hours", 76, 72, U, 1, "h", "frame start, Moscow time"),
    Field("t_k_minutes", 71, 66, U, 1, "min", "frame start"),
    Field("t_k_seconds", 65, 65, U, 30, "s", "frame start"),
    *_axis("x"),
)
STRING_2 = _string(
    "string 2",
    Field("b_n", 80, 78, U, meaning="health: 4 and up = faulty"),
    Field("p2", 77, 77, U, meaning="t_b is odd (1) or even (0)"),
    Field("t_b", 76, 70, U, 900, "s", "epoch, Moscow time of day"),
    reserved(69, 65),
    *_axis("y"),
)
# Every t_b is a multiple of this many seconds.
T_B_STEP = int(STRING_2["t_b"].scale)
STRING_3 = _string(
    "string 3",
    Field("p3", 80, 80, U, meaning="almanacs in this frame", codes={0: "four", 1: "five"}),
    Field("gamma", 79, 69, SM, 2**-40, "s/s", "relative frequency offset"),
    reserved(68, 68),
    Field("p", 67, 66, U, meaning="origin of tau_c, tau_gps", codes=codes.P),
    _L_N._replace(first=65, last=65),
    *_axis("z"),
)
STRING_4 = _string(
    "string 4",
    Field("tau", 80, 59, SM, 2**-30, "s", "GLONASS time - satellite clock"),
    Field("delta_tau", 58, 54, SM, 2**-30, "s", "L2 delay - L1 delay"),
    Field("e_n", 53, 49, U, 1, "day", "age of the data"),
    reserved(48, 35),
    Field("p4", 34, 34, U, meaning="1 = fresh upload"),
    Field("f_t", 33, 30, U, meaning="range accuracy", codes=codes.FDMA_F),
    reserved(29, 27),
    Field("n_t", 26, 16, U, 1, "day", "day of the four-year block"),
    Field("slot", 15, 11, U, meaning="the sender, n"),
    Field("model", 10, 9, U, meaning="satellite type M", codes=codes.FDMA_MODEL),
)
STRING_5 = _string(
    "string 5",
    Field("n_a", 80, 70, U, 1, "day", "day of tau_c and the almanac"),
    Field("tau_c", 69, 38, SM, 2**-31, "s", "UTC(SU) + 3 h - GLONASS time"),
    reserved(37, 37),
    Field("n4", 36, 32, U, meaning="four-year block; 1 starts in 1996"),
    Field("tau_gps", 31, 10, SM, 2**-30, "s", "GPS - GLONASS time, fraction"),
    _L_N,
)
ALMANAC_EVEN = _string(
    "almanac, even string",
    Field("c_n", 80, 80, U, meaning="1 = the subject is healthy"),
    Field("model", 79, 78, U, meaning="type of the subject", codes=codes.FDMA_MODEL),
    Field("slot", 77, 73, U, meaning="the subject, n^A"),
    Field("tau_a", 72, 63, SM, 2**-18, "s", "coarse clock correction"),
    Field("node_longitude", 62, 42, SM, 2**-20, "semicircle", "lambda, first node of day N^A"),
    Field("delta_i", 41, 24, SM, 2**-20, "semicircle", "inclination - 63 deg"),
    Field("eccentricity", 23, 9, U, 2**-20, "", "epsilon"),
)
ALMANAC_ODD = _string(
    "almanac, odd string",
    Field("perigee", 80, 65, SM, 2**-15, "semicircle", "omega, argument of perigee"),
    Field("t_lambda", 64, 44, U, 2**-5, "s", "Moscow time of the first node"),
    Field("delta_t", 43, 22, SM, 2**-9, "s", "period - 43200 s"),
    Field("period_rate", 21, 15, SM, 2**-14, "s/rev^2", "rate of the period"),
    Field("h_n", 14, 10, U, meaning="channel; 25..31 mean -7..-1"),
    _L_N,
)
FRAME_5_STRING_14 = _string(
    "string 14 of frame 5",
    Field("ut1_utc", 80, 70, SM, 2**-10, "s", "B1, UT1 - UTC(SU) on day N^A"),
    Field("ut1_utc_dot", 69, 60, SM, 2**-16, "s/day", "B2, its rate"),
    Field("kp", 59, 58, U, meaning="leap second this quarter", codes=codes.KP),
    reserved(57, 9),
)
FRAME_5_STRING_15 = _string("string 15 of frame 5", reserved(80, 10), _L_N)
# String 0, which does not exist, and strings 14 and 15 of an unknown frame.
OTHER = _string("string, not interpreted", Field("payload", 80, 9, RESERVED, meaning="raw bits"))

BY_TYPE = {1: STRING_1, 2: STRING_2, 3: STRING_3, 4: STRING_4, 5: STRING_5} | {
    number: ALMANAC_ODD if number % 2 else ALMANAC_EVEN for number in range(6, 16)
}
IN_FRAME_5 = {14: FRAME_5_STRING_14, 15: FRAME_5_STRING_15}
