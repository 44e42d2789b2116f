"""The fields of NovAtel's decoded logs: by name, the offset and `struct` format in the binary log, and a value."""

import math

from tests.support import messages, wrap
from tests.support.messages import ALMANAC, EPHEMERIS, GPS_WEEK

GLOEPHEMERIS = {
    "slot": (0, "H", 39),
    "channel": (2, "H", 3),
    "M": (4, "B", 1),
    "counter": (5, "B", 77),
    "week": (6, "H", GPS_WEEK),
    "ms": (8, "I", 1000 * messages.T_B_GPS),
    "offset": (12, "I", 10_782),
    "N_T": (16, "H", messages.DAY_NUMBER),
    "spare": (18, "2B", (0, 0)),
    "quarter": (20, "I", 61),
    "B_n": (24, "I", 3),
    "position": (28, "3d", EPHEMERIS.position),
    "velocity": (52, "3d", EPHEMERIS.velocity),
    "acceleration": (76, "3d", EPHEMERIS.acceleration),
    "tau": (100, "d", EPHEMERIS.tau),
    "delta_tau": (108, "d", messages.DELTA_TAU),
    "gamma": (116, "d", EPHEMERIS.gamma),
    "t_k": (124, "I", messages.T_K),
    "P": (128, "I", 2),
    "F_T": (132, "I", 6),
    "E_n": (136, "I", 9),
    "flags": (140, "I", 0),
}
GLOCLOCK = {
    "spare": (0, "I2d", (0, 0.0, 0.0)),
    "M": (20, "B", 1),
    "N4": (21, "B", messages.N4),
    "tau_GPS": (24, "d", messages.TAU_GPS),
    "N_A": (32, "H", messages.DAY_NUMBER),
    "tau_c": (36, "d", messages.TAU_C),
    "B1": (44, "d", messages.B1),
    "B2": (52, "d", messages.B2),
    "KP": (60, "B", 0),
}
# The node is passed on Wednesday at 02:00:18.5 GPS time. In text that time is in s.
GLOALMANAC = {
    "week": (0, "I", GPS_WEEK),
    "time": (4, "I", 266_418_499),
    "slot": (8, "B", 3),
    "channel": (9, "b", 5),
    "M": (10, "B", 1),
    "health": (11, "B", 0),
    "t_lambda": (12, "d", messages.T_LAMBDA),
    "node_longitude": (20, "d", ALMANAC.node_longitude),
    "delta_i": (28, "d", round(math.pi * messages.DELTA_I, 9)),
    "eccentricity": (36, "d", ALMANAC.eccentricity),
    "perigee": (44, "d", ALMANAC.perigee),
    "delta_t": (52, "d", messages.DELTA_T),
    "period_rate": (60, "d", ALMANAC.period_rate),
    "tau": (68, "d", ALMANAC.tau_a),
}


def packet(log_id, body, week=GPS_WEEK):
    return wrap.novatel_packet(log_id, body, week, 100_999)


def line(name, fields, abbreviated=False):
    return wrap.novatel_line(name, fields, GPS_WEEK, "100.999", abbreviated)


def text_fields(fields, **changed):
    """Return the values of a log's fields in the order of its text."""
    assert changed.keys() <= fields.keys()
    if fields is GLOALMANAC:
        changed.setdefault("time", "266418.499")
    values = []
    for name, (_, _, value) in fields.items():
        value = changed.get(name, value)
        values += value if isinstance(value, tuple) else [value]
    return values
