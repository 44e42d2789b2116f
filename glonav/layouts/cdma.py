"""The payloads that L1OC and L3OC share, in the bit numbers of the L3 ICD, edition 1.0."""

import math

from glonav.bits.field import SM, Field, U
from glonav.layouts import codes

# What the almanac's delta_i and delta_t are added to.
NOMINAL_INCLINATION = math.radians(64.8)
NOMINAL_PERIOD = 40544

_T_B = Field("t_b", 58, 67, U, 90, "s", "epoch, Moscow time of day")
# Every t_b is a multiple of this many seconds.
T_B_STEP = int(_T_B.scale)

CLOCK = (
    Field("n4", 58, 62, U, meaning="four-year block; 1 starts in 1996"),
    Field("n_t", 63, 73, U, 1, "day", "day of t_b in the block"),
    Field("model", 74, 76, U, meaning="satellite type M", codes=codes.CDMA_MODEL),
    Field("ps", 77, 82, U, meaning="strings to the next type 10"),
    _T_B._replace(first=83, last=92),
    Field("e_e", 93, 100, U, 1, "6 h", "age of the ephemeris"),
    Field("e_t", 101, 108, U, 1, "6 h", "age of the clock"),
    Field("r_e", 109, 110, U, meaning="ephemeris origin", codes=codes.ORIGIN),
    Field("r_t", 111, 112, U, meaning="clock origin", codes=codes.ORIGIN),
    Field("f_e", 113, 117, SM, meaning="ephemeris accuracy", codes=codes.CDMA_F),
    Field("f_t", 118, 122, SM, meaning="clock accuracy", codes=codes.CDMA_F),
    Field("tau", 123, 154, SM, 2**-38, "s", "GLONASS time - satellite clock"),
    Field("gamma", 155, 173, SM, 2**-48, "s/s", "relative frequency offset"),
    Field("beta", 174, 188, SM, 2**-57, "1/s", "half the rate of gamma"),
    Field("tau_c", 189, 228, SM, 2**-31, "s", "UTC(SU) + 3 h - GLONASS time"),
    Field("tau_c_dot", 229, 241, SM, 2**-49, "s/s", "rate of tau_c"),
)
YAW_TURN = (
    Field("t_in", 58, 79, U, 2**-5, "s", "start of the turn, time of day"),
    Field("psi_in", 80, 94, U, 2**-14, "semicircle", "yaw at t_in"),
    Field("sn", 95, 95, U, meaning="direction of the turn"),
    Field("omega_max", 96, 112, U, 2**-26, "semicircle/s", "highest yaw rate"),
    Field("omega_in", 113, 129, U, 2**-26, "semicircle/s", "yaw rate at t_in"),
    Field("omega_dot", 130, 144, U, 2**-30, "semicircle/s^2", "yaw acceleration"),
    Field("tau_1", 145, 157, U, 2**-5, "s", "length of the spin-up"),
    Field("tau_2", 158, 174, U, 2**-5, "s", "time at omega_max"),
)
ALMANAC = (
    Field("orbit_type", 58, 59, U, meaning="TO; the rest is defined for 0"),
    Field("n_s", 60, 65, U, meaning="satellites in the almanac"),
    Field("e_a", 66, 71, U, 1, "day", "age on day N_A"),
    Field("n_a", 72, 82, U, 1, "day", "day of the almanac"),
    Field("sr_a", 83, 87, U, meaning="signals on air, raw"),
    Field("model", 88, 90, U, meaning="type of the subject", codes=codes.CDMA_MODEL),
    Field("tau_a", 91, 104, SM, 2**-20, "s", "coarse clock correction"),
    Field("node_longitude", 105, 125, SM, 2**-20, "semicircle", "lambda, first node of day N_A"),
    Field("t_lambda", 126, 146, U, 2**-5, "s", "Moscow time of the first node"),
    Field("delta_i", 147, 161, SM, 2**-20, "semicircle", "inclination - 64.8 deg"),
    Field("eccentricity", 162, 176, U, 2**-20, "", "epsilon"),
    Field("perigee", 177, 192, SM, 2**-15, "semicircle", "omega, argument of perigee"),
    Field("delta_t", 193, 211, SM, 2**-9, "s", "period - 40544 s"),
    Field("period_rate", 212, 218, SM, 2**-14, "s/rev^2", "rate of the period"),
)
EARTH = (
    Field("n_b", 58, 68, U, 1, "day", "Moscow day of these words"),
    Field("x_p", 69, 84, SM, 2**-14, "arcsec", "pole"),
    Field("y_p", 85, 100, SM, 2**-14, "arcsec", "pole"),
    Field("x_p_dot", 101, 109, SM, 2**-14, "arcsec/day", "pole rate"),
    Field("y_p_dot", 110, 118, SM, 2**-14, "arcsec/day", "pole rate"),
    Field("x_p_ddot", 119, 125, SM, 2**-14, "arcsec/day^2", "pole, second order"),
    Field("y_p_ddot", 126, 132, SM, 2**-14, "arcsec/day^2", "pole, second order"),
    Field("ut1_utc", 133, 157, SM, 2**-16, "s", "B0, UT1 - UTC(SU)"),
    Field("ut1_utc_dot", 158, 167, SM, 2**-16, "s/day", "B1, its rate"),
    Field("ut1_utc_ddot", 168, 175, SM, 2**-16, "s/day^2", "B2, second order"),
    Field("c_a", 176, 184, U, 2**-7, "", "F2 peak density factor"),
    Field("c_f107", 185, 197, U, 2**-4, "sfu", "solar index F10.7"),
    Field("c_ap", 198, 206, U, 1, "nT", "geomagnetic index"),
    Field("utc_tai", 207, 215, SM, 1, "s", "UTC(SU) - TAI"),
)
LONG_TERM_1 = (
    _T_B,
    Field("ax0", 68, 72, SM, 2**-42, "km/s^2", "added to the acceleration"),
    Field("ay0", 73, 77, SM, 2**-42, "km/s^2", "added to the acceleration"),
    Field("az0", 78, 82, SM, 2**-42, "km/s^2", "added to the acceleration"),
    Field("ax1", 83, 100, SM, 2**-54, "km/s^3", "acceleration, times dt"),
    Field("ay1", 101, 118, SM, 2**-54, "km/s^3", "acceleration, times dt"),
    Field("az1", 119, 136, SM, 2**-54, "km/s^3", "acceleration, times dt"),
    Field("ax2", 137, 154, SM, 2**-67, "km/s^4", "acceleration, times dt^2"),
    Field("ay2", 155, 172, SM, 2**-67, "km/s^4", "acceleration, times dt^2"),
    Field("az2", 173, 190, SM, 2**-67, "km/s^4", "acceleration, times dt^2"),
)
LONG_TERM_2 = (
    _T_B,
    Field("ax3", 68, 85, SM, 2**-80, "km/s^5", "acceleration, times dt^3"),
    Field("ay3", 86, 103, SM, 2**-80, "km/s^5", "acceleration, times dt^3"),
    Field("az3", 104, 121, SM, 2**-80, "km/s^5", "acceleration, times dt^3"),
    Field("ax4", 122, 139, SM, 2**-95, "km/s^6", "acceleration, times dt^4"),
    Field("ay4", 140, 157, SM, 2**-95, "km/s^6", "acceleration, times dt^4"),
    Field("az4", 158, 175, SM, 2**-95, "km/s^6", "acceleration, times dt^4"),
)

# These words have the same coding on both signals, but other places.
_WORDS = {
    "type": (U, 1, "", "string type"),
    "slot": (U, 1, "", "j, the sender; in type 20 the subject"),
    "h_j": (U, 1, "", "1 = the signal is unhealthy"),
    "l_j": (U, 1, "", "1 = this string is invalid"),
    "p1": (U, 1, "", "call to ground control"),
    "p2": (U, 1, "", "1 = yaw turn or mode change"),
    "kp": (U, 1, "", "leap second this quarter"),
    "a": (U, 1, "", "1 = the next string takes the leap"),
    **dict.fromkeys(("x", "y", "z"), (SM, 2**-20, "km", "centre of mass at t_b, PZ-90")),
    **dict.fromkeys(("vx", "vy", "vz"), (SM, 2**-30, "km/s", "velocity at t_b")),
    **dict.fromkeys(("ax", "ay", "az"), (SM, 2**-39, "km/s^2", "fitted acceleration")),
    **dict.fromkeys(("dx_pc", "dy_pc", "dz_pc"), (SM, 2**-10, "m", "phase centre, body axes")),
    "delta_tau": (SM, 2**-38, "s", "offset between signals"),
    "tau_gps": (SM, 2**-38, "s", "GPS - GLONASS time, fraction"),
}


def word(name: str, first: int, last: int, *, inferred: bool = False) -> Field:
    return Field(name, first, last, *_WORDS[name], codes=codes.KP if name == "kp" else None, inferred=inferred)
