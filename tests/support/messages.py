"""One ephemeris, one almanac and one set of time corrections, and the means to put them into a receiver's message.

Every value is a whole number of the broadcast's LSBs. No two are equal, so a field that is read from the wrong place
shows.
"""

import math
import struct
from types import SimpleNamespace

import glonav
from glonav.framing.batch import Batch
from glonav.framing.counts import Counts
from tests.support.samples import utc

# Wednesday 2024-01-10 is day 10 of the four-year block 8, and lies in GPS week 2296. GPS time is 18 s ahead of UTC.
N4, DAY_NUMBER, GPS_WEEK = 8, 10, 2296
# The start of that week, in seconds since 1970.
WEEK_START = 1_704_585_600
# 15:15 in Moscow, as seconds of the Moscow day and as seconds of the GPS week.
T_B, T_B_GPS = 54_900, 303_318
# 15:02:30 in Moscow.
T_K = 54_150

POSITION_STEPS = 14_342_162, -24_999_172, 43_583_008
VELOCITY_STEPS = 821_603, 2_940_472, 1_418_215
ACCELERATION_STEPS = 1, 2, -6
POSITION_KM = tuple(steps * 2**-11 for steps in POSITION_STEPS)
VELOCITY_KM = tuple(steps * 2**-20 for steps in VELOCITY_STEPS)
ACCELERATION_KM = tuple(steps * 2**-30 for steps in ACCELERATION_STEPS)
EPHEMERIS = SimpleNamespace(
    sat="R02",
    channel=-4,
    epoch=utc("2024-01-10T12:15"),
    position=tuple(1000 * km for km in POSITION_KM),
    velocity=tuple(1000 * km for km in VELOCITY_KM),
    acceleration=tuple(1000 * km for km in ACCELERATION_KM),
    tau=-123_457 * 2**-30,
    gamma=3 * 2**-40,
)
DELTA_TAU = -5 * 2**-30

# In semicircles.
NODE_LONGITUDE, DELTA_I, PERIGEE = -400_001 * 2**-20, 10_003 * 2**-20, 7_001 * 2**-15
# 05:00:00.5 in Moscow, and the period less 43,200 s.
T_LAMBDA, DELTA_T = 18_000.5, -1_359_871 * 2**-9
ALMANAC = SimpleNamespace(
    sat="R03",
    channel=5,
    epoch=utc("2024-01-10T02:00:00.5"),
    healthy=True,
    model=1,
    tau_a=-51 * 2**-18,
    node_longitude=math.pi * NODE_LONGITUDE,
    inclination=math.radians(63) + math.pi * DELTA_I,
    perigee=math.pi * PERIGEE,
    eccentricity=1_307 * 2**-20,
    period=43_200 + DELTA_T,
    period_rate=-7 * 2**-14,
)

TAU_C, TAU_GPS = -16 * 2**-31, 11 * 2**-30
# In s and in s a day.
B1, B2 = -79 * 2**-10, 13 * 2**-16

# A string 5 with made-up words, which passes its check and ends in a one.
STRING_HEX = "059a40b4b4b4aaa6af37eb"
STRING_BITS = f"{int(STRING_HEX, 16):085b}"


def laid_out(size, fields, **changed):
    """Return `size` bytes that hold `fields`: by name, the offset, `struct` format and value. `changed` overrides.

    The other bytes are 0xEE, so that a field that is read too wide shows.
    """
    assert changed.keys() <= fields.keys()
    data = bytearray(b"\xee" * 256)
    for name, (offset, form, value) in fields.items():
        value = changed.get(name, value)
        values = value if isinstance(value, tuple) else (value,)
        struct.pack_into("<" + form, data, offset, *values)
    return bytes(data[:size])


def records(data, container, kind, **options):
    """Return every record of one kind in the data, suspect or not."""
    nav = glonav.read(data, container=container, use="all", **options)
    return [record for record in nav.records if record.kind == kind]


def record(data, container, kind="ephemeris", **options):
    """Return the only record of its kind in the data."""
    (only,) = records(data, container, kind, **options)
    return only


def assert_has(found, expected, **more):
    """Assert that a record has the attributes of `expected`, and `more`. Angles may differ by the rounding of pi."""
    for name, value in (vars(expected) | more).items():
        if name in ("node_longitude", "inclination", "perigee"):
            assert math.isclose(getattr(found, name), value, rel_tol=1e-15), name
        else:
            assert getattr(found, name) == value, name


def assert_time_corrections(data, container):
    """Assert that the data hold TAU_C, TAU_GPS, B1 and B2, dated to the day DAY_NUMBER."""
    time = record(data, container, "time")
    assert (time.tau_c, time.tau_gps, time.epoch) == (TAU_C, TAU_GPS, utc("2024-01-09T21:00"))
    rotation = record(data, container, "earth_rotation")
    assert rotation.ut1_utc == B1
    assert math.isclose(rotation.ut1_utc_dot * 86400, B2, rel_tol=1e-15)


class Reading:
    """What a reader makes of some chunks, before any string is checked or any record is dated.

    `strings` has the columns of each string as attributes, `record_places` the place of each record, and `losses`
    the place and the description of each loss.
    """

    def __init__(self, container, *chunks):
        self.counts = Counts()
        reader = container(self.counts)
        found = []
        for chunk in chunks:
            found += reader.feed(chunk.encode() if isinstance(chunk, str) else chunk)
        found += reader.close()

        self.losses = self.counts.details
        self.strings = []
        self.record_places = []
        for item in found:
            if isinstance(item, Batch):
                self.strings += [_string(item, row) for row in range(item.size)]
            else:
                self.record_places += item["first"].tolist()

    @property
    def string(self):
        """The only string."""
        (only,) = self.strings
        return only


def _string(batch, row):
    columns = "place", "slot", "channel", "signal", "frame", "clock", "utc"
    digits = "".join(f"{piece:064b}" for piece in batch.packed[row].tolist())
    assert "1" not in digits[batch.length :]
    return SimpleNamespace(bits=digits[: batch.length], **{name: getattr(batch, name)[row] for name in columns})


# What no numeric field of a text log can hold.
ABSURD_NUMBERS = {
    "1e308": "1e308",
    "1.5e308": "1.5e308",
    "-1e308": "-1e308",
    "1e400": "1e400",
    "nan": "nan",
    "inf": "inf",
    "20 digits": "9" * 20,
    "400 digits": "9" * 400,
    "5000 digits": "9" * 5000,
}
