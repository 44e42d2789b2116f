"""What NovAtel's binary and text logs share: the CRC, and the records that the receiver has decoded.

Unicore, ComNav and Bynav copy these logs. Offsets count from the start of the body. A log in text has the same fields
in the same order, so one table serves both forms, and lists even the fields that are not used.
"""

import zlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from glonav.formats.fields import Flag, MessageTable, nearest_t_b, split_flags
from glonav.framing import decoded
from glonav.framing.counts import Counts
from glonav.framing.reader import gps_seconds
from glonav.records.table import Table
from glonav.time.calendar import DAY, MOSCOW
from glonav.types import Ints

ADVICE = "log GLORAWFRAME (or GLORAWSTRING, GLORAWEPHEM or GLOEPHEMERIS) onnew"
SLOT_OFFSET = 37
CHANNEL_OFFSET = 7
_ALL_ONES = 0xFFFFFFFF

GLOEPHEMERIS = decoded.message(
    144,
    ("sloto", 0, "<u2"),  # the slot + 37
    ("freqo", 2, "<u2"),  # the channel + 7
    ("sat_type", 4, "u1"),  # M
    ("reserved_1", 5, "u1"),
    ("e_week", 6, "<u2"),
    ("e_time", 8, "<u4"),  # t_b in ms of the GPS week
    ("t_offset", 12, "<u4"),  # Moscow time minus GPS time, s
    ("Nt", 16, "<u2"),
    ("reserved_2", 18, "2u1"),
    ("issue", 20, "<u4"),  # t_b in quarters of an hour
    ("health", 24, "<u4"),  # B_n
    ("pos", 28, "3<f8"),  # m
    ("vel", 52, "3<f8"),  # m/s
    ("LS_acc", 76, "3<f8"),  # m/s^2
    ("tau_n", 100, "<f8"),  # s
    ("delta_tau_n", 108, "<f8"),  # s
    ("gamma", 116, "<f8"),
    ("Tk", 124, "<u4"),  # s of the Moscow day
    ("P", 128, "<u4"),
    ("Ft", 132, "<u4"),
    ("age", 136, "<u4"),  # days
    ("flags", 140, "<u4"),
)
_EPHEMERIS_FLAGS = {
    "P1": Flag(0, width=2),
    "P2": Flag(2),
    "P3": Flag(3),
    "P4": Flag(4),
}
GLOCLOCK = decoded.message(
    61,
    ("reserved_1", 0, "<u4"),
    ("reserved_2", 4, "2<f8"),
    ("sat_type", 20, "u1"),
    ("N4", 21, "u1"),
    ("tau_GPS", 24, "<f8"),  # s
    ("NA", 32, "<u2"),
    ("tau_C", 36, "<f8"),  # s
    ("b1", 44, "<f8"),  # s
    ("b2", 52, "<f8"),  # s/day
    ("Kp", 60, "u1"),
)
# The body of GLOALMANAC is a count, and then this for each satellite.
GLOALMANAC = decoded.message(
    76,
    ("week", 0, "<u4"),
    ("time", 4, "<u4"),  # the passage of the node in ms of the GPS week; in text it is in s
    ("slot", 8, "u1"),  # without an offset, except from Unicore
    ("frequency", 9, "i1"),  # the channel, without an offset
    ("sat_type", 10, "u1"),  # M
    ("health", 11, "u1"),  # 0 is healthy
    ("TlambdaN", 12, "<f8"),  # s of the Moscow day
    ("lambdaN", 20, "<f8"),  # rad
    ("deltaI", 28, "<f8"),  # rad
    ("ecc", 36, "<f8"),
    ("ArgPerig", 44, "<f8"),  # rad
    ("deltaT", 52, "<f8"),  # s/orbit
    ("deltaTD", 60, "<f8"),  # s/orbit^2
    ("tau", 68, "<f8"),  # s
)
MOST_ALMANACS = 63


class RecordLog(NamedTuple):
    """A log that the receiver has decoded: its table, and the function that turns its fields into records."""

    table: MessageTable
    records: Callable[[decoded.Fields, Ints, Counts], Table]


def crc32(data: bytes) -> int:
    """Return NovAtel's CRC-32. Unlike zlib's, it starts from zero and is not inverted at the end."""
    return zlib.crc32(data, _ALL_ONES) ^ _ALL_ONES


def _ephemerides(fields: decoded.Fields, places: Ints, counts: Counts) -> Table:
    # The day does not come from Nt, which Bynav gives a day too small.
    gps_times = gps_seconds(fields["e_week"], fields["e_time"] / 1000)
    day, t_b = nearest_t_b(gps_times + fields["t_offset"])
    flags = split_flags(fields["flags"], _EPHEMERIS_FLAGS)
    return decoded.ephemerides(
        decoded.places_of(places),
        counts,
        slot=fields["sloto"] - SLOT_OFFSET,
        channel=fields["freqo"] - CHANNEL_OFFSET,
        model=fields["sat_type"],
        day=day,
        t_b=t_b,
        t_k=fields["Tk"],
        b_n=fields["health"],
        e_n=fields["age"],
        f_t=fields["Ft"],
        position=fields["pos"],
        velocity=fields["vel"],
        acceleration=fields["LS_acc"],
        p=fields["P"],
        tau=fields["tau_n"],
        delta_tau=fields["delta_tau_n"],
        gamma=fields["gamma"],
        p1=flags["P1"],
        p2=flags["P2"],
        p3=flags["P3"],
        p4=flags["P4"],
    )


def _times(fields: decoded.Fields, places: Ints, counts: Counts) -> Table:
    return decoded.times(
        decoded.places_of(places),
        day_number=fields["NA"],
        n4=fields["N4"],
        kp=fields["Kp"],
        tau_c=fields["tau_C"],
        tau_gps=fields["tau_GPS"],
        ut1_utc=fields["b1"],
        ut1_utc_dot=fields["b2"] / DAY,
    )


def _almanacs(fields: decoded.Fields, places: Ints, counts: Counts) -> Table:
    # The GPS time is not exact, so it only tells the day. Rounding takes out the leap seconds too.
    passages = gps_seconds(fields["week"], fields["time"] / 1000)
    midnights = passages + MOSCOW - fields["TlambdaN"]
    has_offset = fields["slot"] > SLOT_OFFSET
    return decoded.almanacs(
        decoded.places_of(places),
        counts,
        slot=np.where(has_offset, fields["slot"] - SLOT_OFFSET, fields["slot"]),
        channel=fields["frequency"],
        model=fields["sat_type"],
        healthy=fields["health"] == 0,
        day=np.rint(midnights / DAY),
        t_lambda=fields["TlambdaN"],
        node_longitude=fields["lambdaN"],
        delta_i=fields["deltaI"],
        tau_a=fields["tau"],
        eccentricity=fields["ecc"],
        perigee=fields["ArgPerig"],
        delta_t=fields["deltaT"],
        period_rate=fields["deltaTD"],
    )


EPHEMERIS_LOG = RecordLog(GLOEPHEMERIS, _ephemerides)
CLOCK_LOG = RecordLog(GLOCLOCK, _times)
ALMANAC_LOG = RecordLog(GLOALMANAC, _almanacs)
