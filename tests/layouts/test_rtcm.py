import pytest

from glonav.bits.codec import extract
from glonav.layouts.rtcm import CHANNEL_OFFSET, MESSAGE_1020


def test_the_message_number_is_fixed_at_1020():
    assert MESSAGE_1020["type"].fixed == 1020


@pytest.mark.parametrize(("bit", "b_n"), [("0", 0), ("1", 4)])
def test_the_health_bit_reads_as_the_top_bit_of_b_n(bit, b_n):
    payload = int("0" * 39 + bit + "0" * 320, 2)
    assert extract(MESSAGE_1020, payload)["b_n"] == b_n


def test_code_0_is_channel_minus_7():
    assert 0 - CHANNEL_OFFSET == -7
