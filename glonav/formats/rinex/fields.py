"""Which word stands in which field of a GLONASS record. The reader and the writer both go by these tables."""

from glonav.formats.fields import Flag
from glonav.formats.rinex.version import Version
from glonav.layouts.cdma import EARTH
from glonav.records.codes import MessageCode
from glonav.records.columns import Column, Kind, optional_number
from glonav.records.kinds import EARTH_ROTATION, EPHEMERIS, IONOSPHERE, TIME, YAW_TURN
from glonav.records.words import ACCELERATION, POSITION, VELOCITY

# For each line of a record, the names of its four fields.
LineNames = tuple[tuple[str, str, str, str], ...]
FIELDS_IN_A_LINE = 4

FDMA_LINES: LineNames = (
    ("epoch", "tau", "gamma", "frame_time"),
    ("x", "vx", "ax", "faulty"),
    ("y", "vy", "ay", "channel"),
    ("z", "vz", "az", "e_n"),
)
FDMA_FIFTH_LINE = ("status_flags", "delta_tau", "f_t", "health_flags")
CDMA_LINES: LineNames = (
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
# The first line of an STO record has only its epoch and text.
STO_SECOND_LINE = ("frame_time", "offset", "rate", "quadratic")
EOP_LINES: LineNames = (
    ("epoch", "x_p", "x_p_dot", "x_p_ddot"),
    ("spare", "y_p", "y_p_dot", "y_p_ddot"),
    ("frame_time", "ut1_utc", "ut1_utc_dot", "ut1_utc_ddot"),
)
ION_LINES: LineNames = (("epoch", "c_a", "c_f107", "c_ap"),)

# The fields that are no word of a record. The reader and the writer work them out.
_OF_THE_FILE = (
    optional_number("frame_time", "s", "when the record was sent, as a time of the week or the day"),
    optional_number("faulty", "", "the top bit of B_n"),
    optional_number("status_flags", "", "the words of STATUS_FLAGS"),
    optional_number("health_flags", "", "the bits of HEALTH_FLAGS"),
    optional_number("origins", "", "the words of ORIGINS"),
    optional_number("t_in", "s", "the start of a yaw turn, as a time of the UTC day"),
    optional_number("offset", "s", "the constant term of an STO record"),
    optional_number("rate", "s/s", "the linear term of an STO record"),
    optional_number("quadratic", "s/s^2", "the quadratic term of an STO record, which GLONASS does not have"),
    optional_number("spare", "", "a field that is left blank; some programs put the frame time there"),
)

# The fields that hold several words.
STATUS_FLAGS = {"p": Flag(0, 2), "p1": Flag(2, 2), "p2": Flag(4), "p3": Flag(5), "p4": Flag(6), "model": Flag(7, 2)}
HEALTH_FLAGS = {"c_n": Flag(0), "has_c_n": Flag(1), "l_n": Flag(2)}
ORIGINS = {"r_t": Flag(0, 2), "r_e": Flag(2, 2)}

# What RINEX calls the corrections to GLONASS time. Each is written with the sign opposite to the broadcast one.
CORRECTIONS = {"GLUT": "tau_c", "GLGP": "tau_gps"}
# In place of an F_T that is not known.
UNKNOWN_F_T = 15

_KILOMETRE = 1000
# The file gives an age in days, and E_E and E_T count steps of 6 h.
_AGE_STEPS_PER_DAY = 4
# The word's value for a 1 in the file, where that is not 1.
_UNITS: dict[str, float] = {
    "tau": -1,
    **dict.fromkeys((*POSITION, *VELOCITY, *ACCELERATION), _KILOMETRE),
    "e_e": _AGE_STEPS_PER_DAY,
    "e_t": _AGE_STEPS_PER_DAY,
    # The file has the ICD's own arcseconds and days. A step is `scale` in SI and `lsb` in those units.
    **{field.name: field.scale / field.lsb for field in EARTH},
}


def _columns() -> list[Column]:
    columns = [*_OF_THE_FILE, *EPHEMERIS, *TIME]
    for kind in (EPHEMERIS, YAW_TURN, EARTH_ROTATION, IONOSPHERE):
        columns += [kind[word].as_optional_number() for word in kind.words]
    return columns


# The fields of records in a file. Any of their words may be blank.
FIELDS = Kind("RINEX fields", _columns())


def ephemeris_lines(message: MessageCode, version: Version) -> LineNames:
    """Return the names of the fields of an ephemeris of this message, in this version."""
    if message != MessageCode.FDMA:
        return CDMA_LINES
    if version.has_fifth_line:
        return (*FDMA_LINES, FDMA_FIFTH_LINE)
    return FDMA_LINES


def unit_of(name: str) -> float:
    """Return the value of a word for a 1 in its field, such as 1000 for "x", which the file has in kilometres."""
    return _UNITS.get(name, 1)
