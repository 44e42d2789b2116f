import struct

import numpy as np

from glonav.bits.packed import from_ints
from glonav.formats.ubx.writer import write_ubx
from glonav.framing.batch import make_batch
from glonav.time.leaps import leap_table
from tests.support import wrap
from tests.support.messages import GPS_WEEK, STRING_BITS, WEEK_START


def written(*seconds):
    """Return the UBX of one string at each of these seconds after Sunday 00:00 UTC."""
    packed = from_ints([int(STRING_BITS, 2)] * len(seconds), 85)
    return write_ubx(make_batch(85, packed, slot=17, channel=-4, utc=WEEK_START + np.array(seconds, int)), leap_table())


def timegps(week, seconds):
    return wrap.ubx_frame(b"\x01\x20", struct.pack("<IihbBI", 1000 * seconds, 0, week, 18, 0b111, 0))


def sfrbx(frame, superframe):
    payload = bytes([6, 17, 0, 3, 4, 0, 2, 0]) + wrap.words(STRING_BITS) + struct.pack("<HH", frame, superframe)
    return wrap.ubx_frame(b"\x02\x13", payload)


def test_no_strings_give_no_bytes():
    assert written() == b""


def test_each_frame_has_one_time_message_in_front():
    # Three hours, or 72 superframes, of the Moscow week have passed.
    first_frame = timegps(GPS_WEEK, 26 + 18) + 2 * sfrbx(frame=1, superframe=73)
    second_frame = timegps(GPS_WEEK, 30 + 18) + sfrbx(frame=2, superframe=73)
    assert written(26, 28, 30) == first_frame + second_frame


def test_superframes_count_from_sunday_in_moscow():
    last = timegps(GPS_WEEK - 1, 594_000 - 2 + 18) + sfrbx(frame=5, superframe=4032)
    first = timegps(GPS_WEEK - 1, 594_000 + 18) + sfrbx(frame=1, superframe=1)
    assert written(-10_802, -10_800) == last + first
