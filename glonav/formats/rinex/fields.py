"""Which word stands in which field of a GLONASS record. The reader and the writer both go by these tables."""

from glonav.layouts.cdma import EARTH
from glonav.records.columns import Kind, optional_number
from glonav.records.kinds import EARTH_ROTATION, EPHEMERIS, IONOSPHERE, TIME, YAW_TURN
from glonav.records.words import ACCELERATION, POSITION, VELOCITY
from glonav.time.calendar import DAY, WEEK, Number

# A name that no record has is worked out by the reader and the writer.
FDMA_LINES = (
    ("epoch", "tau", "gamma", "frame_time"),
    ("x", "vx", "ax", "faulty"),
    ("y", "vy", "ay", "channel"),
    ("z", "vz", "az", "e_n"),
    ("status_flags", "delta_tau", "f_t", "health_flags"),  # from version 3.05
)
CDMA_LINES = (
    ("epoch", "tau", "gamma", "beta"),
    ("x", "vx", "ax", "h_j"),
    ("y", "vy", "ay", "l_j"),
    ("z", "vz", "az", "delta_tau"),
    ("model", "origins", "e_e", "e_t"),
    ("p2", "t_in", "tau_1", "tau_2"),
    ("psi_in", "sn", "omega_in", "omega_dot"),
    ("omega_max", "dx_pc", "dy_pc", "dz_pc"),
    ("f_e", "f_t", "spare", "frame_time"),
)
EOP_LINES = (
    ("epoch", "x_p", "x_p_dot", "x_p_ddot"),
    ("spare", "y_p", "y_p_dot", "y_p_ddot"),
    ("frame_time", "ut1_utc", "ut1_utc_dot", "ut1_utc_ddot"),
)
ION_LINES = (("epoch", "c_a", "c_f107", "c_ap"),)

_OF_THE_FILE = (
    optional_number("frame_time", "s", "when the record was sent, as a time of the week or the day"),
    optional_number("faulty", "", "the top bit of B_n"),
    optional_number("status_flags", "", "the words of STATUS_FLAGS"),
    optional_number("health_flags", "", "C_n, whether that is given, and l_n"),
    optional_number("origins", "", "4 r_e + r_t"),
    optional_number("t_in", "s", "the start of a yaw turn, as a time of the UTC day"),
    optional_number("offset", "s", "the constant term of an STO record"),
    optional_number("rate", "s/s", "the linear term of an STO record"),
    optional_number("zero", "s/s^2", "the quadratic term of an STO record, which GLONASS does not have"),
    optional_number("spare", "", "a field that is left blank"),
)
# The fields of records in a file. Any of their words may be blank.
FIELDS = Kind(
    "RINEX fields",
    (
        *_OF_THE_FILE,
        *(column for kind in (EPHEMERIS, TIME) for column in kind),
        *(
            kind[word].as_optional_number()
            for kind in (EPHEMERIS, YAW_TURN, EARTH_ROTATION, IONOSPHERE)
            for word in kind.words
        ),
    ),
)

# The word's value for a 1 in the file. The ages of CDMA count 6 h, and the file has days.
UNITS: dict[str, float] = {
    "tau": -1,
    **dict.fromkeys((*POSITION, *VELOCITY, *ACCELERATION), 1000),
    **dict.fromkeys(("e_e", "e_t"), 4),
    **{field.name: field.scale / field.lsb for field in EARTH},
}
# (word, lowest bit, width) of the status flags.
STATUS_FLAGS = (("p", 0, 2), ("p1", 2, 2), ("p2", 4, 1), ("p3", 5, 1), ("p4", 6, 1), ("model", 7, 2))
# The bits of the health flags.
C_N, HAS_C_N, L_N = 1, 2, 4


def week_seconds(label: Number) -> Number:
    """From Sunday 00:00 UTC."""
    seconds: Number = (label - 3 * DAY) % WEEK
    return seconds
