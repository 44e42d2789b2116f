import struct

import numpy as np
import pytest

from glonav.formats.sbf.blocks import block_numbers, slots_of, time_stamps
from tests.support.messages import GPS_WEEK, WEEK_START
from tests.support.wrap import sbf_block


def block(block_id=4026, milliseconds=0, week=GPS_WEEK):
    data = sbf_block(block_id, struct.pack("<IHH", milliseconds, week, 0))
    return np.frombuffer(data, np.uint8)[np.newaxis]


@pytest.mark.parametrize(("svid", "slot"), [(37, 0), (38, 1), (61, 24), (62, 0), (63, 25), (68, 30), (69, 0), (255, 0)])
def test_the_slot_of_an_svid(svid, slot):
    assert slots_of(np.array([svid], np.uint8)).tolist() == [slot]


def test_the_top_three_bits_of_the_id_are_no_part_of_the_number():
    assert block_numbers(block(0b111 << 13 | 5891)).tolist() == [5891]


@pytest.mark.parametrize(("milliseconds", "seconds"), [(600_000_499, 600_000), (600_000_500, 600_001)])
def test_a_time_stamp_is_rounded_to_the_second(milliseconds, seconds):
    times, _ = time_stamps(block(milliseconds=milliseconds))
    assert times.tolist() == [WEEK_START + seconds]


@pytest.mark.parametrize(
    ("milliseconds", "week", "is_known"),
    [(604_800_000, 65_534, True), (604_800_001, GPS_WEEK, False), (2**32 - 1, GPS_WEEK, False), (0, 65_535, False)],
)
def test_a_time_beyond_the_week_or_of_all_ones_is_unknown(milliseconds, week, is_known):
    _, known = time_stamps(block(milliseconds=milliseconds, week=week))
    assert known.tolist() == [is_known]
