"""The records that a Javad receiver has decoded itself (NE, NA and NU), and its date (RD).

Offsets count from the start of the body, and the sizes leave out the checksum.
"""

import numpy as np

from glonav.formats.fields import Flag, offset_of, raw_fields, split_flags
from glonav.framing import decoded
from glonav.framing.counts import Counts
from glonav.records.table import Table
from glonav.time.calendar import DAY, day_of, day_start, valid_date
from glonav.types import Bytes, Ints

# GREIS gives the largest value of its type for a number that is not known.
UNKNOWN_CHANNEL = (127,)

NE = decoded.message(
    88,
    ("sv", 0, "u1"),
    ("frqNum", 1, "i1"),
    ("dne", 2, "<i2"),  # N_T
    ("tk", 4, "<i4"),  # s of the Moscow day
    ("tb", 8, "<i4"),  # s of the Moscow day
    ("health", 12, "u1"),
    ("age", 13, "u1"),  # days
    ("flags", 14, "u1"),
    ("r", 15, "3<f8"),  # km
    ("v", 39, "3<f4"),  # km/s
    ("w", 51, "3<f4"),  # km/s^2
    ("tau", 71, "<f4"),  # s
    ("gamma", 75, "<f4"),  # old firmware ends after this
    ("fDeltaTauN", 79, "<f4"),  # s
    ("nFt", 83, "u1"),
    ("nN4", 84, "u1"),
    ("flags2", 85, "<u2"),
    ("navType", 87, "u1"),  # 0 is FDMA; only new firmware has it
)
_NE_HEALTH = {
    "top bit of B_n": Flag(0),
    "doubts": Flag(1, width=2),  # about the clock, and about the orbit
    "C_n": Flag(3),
    "C_n is known": Flag(4),
}
_NE_FLAGS = {
    "P1": Flag(0, width=2),
    "P2": Flag(2),
    "P3": Flag(3),
    "low bits of B_n": Flag(4, width=2),
}
_NE_FLAGS2 = {
    "l_n of string 3": Flag(0),
    "P": Flag(1, width=2),
    "P4": Flag(3),
    "M": Flag(4, width=2),
    "l_n of string 5": Flag(6),
}
# Byte 45 of NA, which the manual calls N4, is noise in real files.
NA = decoded.message(
    45,
    ("sv", 0, "u1"),
    ("frqNum", 1, "i1"),
    ("dna", 2, "<i2"),  # N^A
    ("tlam", 4, "<f4"),  # s of the Moscow day
    ("flags", 8, "u1"),
    ("tauN", 9, "<f4"),  # s
    ("ecc", 21, "<f4"),
    ("lambda", 25, "<f4"),  # semicircles
    ("argPer", 29, "<f4"),  # semicircles
    ("delT", 33, "<f4"),  # s/orbit
    ("delTdt", 37, "<f4"),  # s/orbit^2
    ("deli", 41, "<f4"),  # semicircles
)
_NA_FLAGS = {
    "healthy": Flag(0),
    "M": Flag(1),
}
NU = decoded.message(
    24,
    ("tauSys", 0, "<f8"),  # tau_c, s
    ("tauGps", 8, "<f4"),  # s
    ("B1", 12, "<f4"),  # s
    ("B2", 16, "<f4"),  # s/day
    ("KP", 20, "u1"),
    ("N4", 21, "u1"),
    ("Dn", 22, "<i2"),  # N^A
)
RD = decoded.message(
    5,
    ("year", 0, "<u2"),
    ("month", 2, "u1"),
    ("day", 3, "u1"),
)
_TOP_BIT_OF_B_N = 0b100
# The years in which a date of the receiver is believed.
_FIRST_YEAR = 1996
_LAST_YEAR = 2099


def ephemerides(bodies: Bytes, places: Ints, counts: Counts) -> Table:
    """Return the ephemerides in NE bodies of one size, and note their dates, which the almanacs need."""
    fields = decoded.fields_of(NE, bodies)
    health = split_flags(fields["health"], _NE_HEALTH)
    flags = split_flags(fields["flags"], _NE_FLAGS)

    days = day_of(fields["nN4"].astype(np.int64), fields["dne"].astype(np.int64))
    epochs = day_start(days) + fields["tb"] % DAY
    counts.note_time(np.where(valid_date(fields["nN4"], fields["dne"]), epochs, np.nan), places)

    doubts = np.full(len(bodies), None, object)
    doubts[health["doubts"] > 0] = "the receiver itself doubts it"
    doubts[fields["navType"] > 0] = "the receiver took it from another signal than FDMA"

    words = {
        "slot": fields["sv"],
        "channel": decoded.unless_filler(fields["frqNum"], UNKNOWN_CHANNEL),
        "day_number": fields["dne"],
        "t_b": fields["tb"],
        "t_k": fields["tk"],
        "position": 1000 * fields["r"],
        "velocity": 1000 * fields["v"],
        "acceleration": 1000 * fields["w"],
        "e_n": fields["age"],
        "tau": fields["tau"],
        "gamma": fields["gamma"],
        "p1": flags["P1"],
        "p2": flags["P2"],
        "p3": flags["P3"],
        "b_n": _TOP_BIT_OF_B_N * health["top bit of B_n"] + flags["low bits of B_n"],
        "c_n": np.where(health["C_n is known"], health["C_n"], np.nan),
    }
    is_old_firmware = bodies.shape[1] < offset_of(NE, "navType")
    if not is_old_firmware:
        flags2 = split_flags(fields["flags2"], _NE_FLAGS2)
        words |= {
            "delta_tau": fields["fDeltaTauN"],
            "f_t": fields["nFt"],
            "n4": fields["nN4"],
            "model": flags2["M"],
            "l_n": np.maximum(flags2["l_n of string 3"], flags2["l_n of string 5"]),
            "p": flags2["P"],
            "p4": flags2["P4"],
        }
    return decoded.ephemerides(decoded.places_of(places, suspect=doubts), counts, **words)


def almanacs(bodies: Bytes, places: Ints, counts: Counts) -> Table:
    """Return the almanacs in NA bodies of one size."""
    fields = decoded.fields_of(NA, bodies)
    flags = split_flags(fields["flags"], _NA_FLAGS)
    return decoded.almanacs(
        decoded.places_of(places),
        counts,
        slot=fields["sv"],
        channel=decoded.unless_filler(fields["frqNum"], UNKNOWN_CHANNEL),
        day_number=fields["dna"],
        t_lambda=fields["tlam"],
        node_longitude=np.pi * fields["lambda"],
        perigee=np.pi * fields["argPer"],
        delta_i=np.pi * fields["deli"],
        tau_a=fields["tauN"],
        eccentricity=fields["ecc"],
        delta_t=fields["delT"],
        period_rate=fields["delTdt"],
        healthy=flags["healthy"],
        model=flags["M"],
    )


def times(bodies: Bytes, places: Ints) -> Table:
    """Return the time corrections in NU bodies of one size."""
    fields = decoded.fields_of(NU, bodies)
    return decoded.times(
        decoded.places_of(places),
        day_number=fields["Dn"],
        n4=fields["N4"],
        kp=fields["KP"],
        tau_c=fields["tauSys"],
        tau_gps=fields["tauGps"],
        ut1_utc=fields["B1"],
        ut1_utc_dot=fields["B2"] / DAY,
    )


def note_dates(bodies: Bytes, places: Ints, counts: Counts) -> None:
    """Note noon of the date in each RD body as the receiver's time."""
    fields = raw_fields(RD, bodies)
    years = fields["year"].astype(np.int64)
    months_since_1970 = 12 * (years - 1970) + fields["month"] - 1
    first_days = months_since_1970.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
    days = first_days + fields["day"] - 1
    plausible = (years >= _FIRST_YEAR) & (years <= _LAST_YEAR)
    counts.note_time(np.where(plausible, days * DAY + DAY / 2, np.nan), places)
