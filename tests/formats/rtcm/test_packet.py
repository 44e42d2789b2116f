import numpy as np
import pytest

from glonav.formats.rtcm.packet import has_right_crc, packets_of
from tests.support import rtcm


def rows(*packets):
    return np.array([list(packet) for packet in packets], np.uint8)


def test_the_crc_of_these_tests_has_the_check_value_of_crc_24q():
    assert rtcm.crc24(b"123456789").hex() == "cde703"


@pytest.mark.parametrize("size", [0, 45, 58, 59, 1023])
def test_the_crc_covers_a_packet_of_any_size_from_its_first_byte(size):
    sound = rtcm.packet(b"\x5a" * size)
    wrong_start = b"\xd2" + sound[1:]
    wrong_end = sound[:-1] + bytes([sound[-1] ^ 1])
    assert has_right_crc(rows(sound, wrong_start, wrong_end)).tolist() == [True, False, False]


@pytest.mark.parametrize("size", [45, 256])
def test_each_payload_gets_the_preamble_its_length_and_its_crc(size):
    first, second = b"\x01" * size, b"\xfe" * size
    assert packets_of(rows(first, second)) == rtcm.packet(first) + rtcm.packet(second)
