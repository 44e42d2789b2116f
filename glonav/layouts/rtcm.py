"""The payload of RTCM 3 message 1020. Bit 1 is sent first; the FDMA words keep their coding and scale."""

from glonav.bits.field import Field, U, reserved
from glonav.bits.layout import Layout
from glonav.layouts.fdma import STRING_1, STRING_2, STRING_3, STRING_4, STRING_5

# The message gives the channel plus this.
CHANNEL_OFFSET = 7


def _word(string: Layout, name: str, first: int) -> Field:
    return string[name]._replace(first=first, last=first + string[name].width - 1)


MESSAGE_1020 = Layout(
    "RTCM 3 message 1020",
    360,
    (
        Field("type", 1, 12, U, meaning="always 1020", fixed=1020),
        Field("slot", 13, 18, U, meaning="the satellite"),
        Field("channel_code", 19, 23, U, meaning="channel + 7"),
        Field("c_n", 24, 24, U, meaning="1 = healthy in the almanac"),
        Field("has_c_n", 25, 25, U, meaning="1 = c_n is given"),
        _word(STRING_1, "p1", 26),
        _word(STRING_1, "t_k_hours", 28),
        _word(STRING_1, "t_k_minutes", 33),
        _word(STRING_1, "t_k_seconds", 39),
        Field("b_n", 40, 40, U, 4, meaning="top bit of B_n; 4 = faulty"),
        _word(STRING_2, "p2", 41),
        _word(STRING_2, "t_b", 42),
        _word(STRING_1, "vx", 49),
        _word(STRING_1, "x", 73),
        _word(STRING_1, "ax", 100),
        _word(STRING_2, "vy", 105),
        _word(STRING_2, "y", 129),
        _word(STRING_2, "ay", 156),
        _word(STRING_3, "vz", 161),
        _word(STRING_3, "z", 185),
        _word(STRING_3, "az", 212),
        _word(STRING_3, "p3", 217),
        _word(STRING_3, "gamma", 218),
        _word(STRING_3, "p", 229),
        _word(STRING_3, "l_n", 231),
        _word(STRING_4, "tau", 232),
        _word(STRING_4, "delta_tau", 254),
        _word(STRING_4, "e_n", 259),
        _word(STRING_4, "p4", 264),
        _word(STRING_4, "f_t", 265),
        _word(STRING_4, "n_t", 269),
        _word(STRING_4, "model", 280),
        Field("has_string_5", 282, 282, U, meaning="1 = the words after this are given"),
        _word(STRING_5, "n_a", 283),
        _word(STRING_5, "tau_c", 294),
        _word(STRING_5, "n4", 326),
        _word(STRING_5, "tau_gps", 331),
        _word(STRING_5, "l_n", 353)._replace(name="l_n_5"),
        reserved(354, 360),
    ),
)
