import numpy as np
import pytest

from glonav.formats.ubx.packet import checksums, payloads_of
from tests.support.wrap import ubx_frame


def rows(*packets):
    return np.array([list(packet) for packet in packets], np.uint8)


def test_the_checksum_of_a_poll_worked_by_hand():
    # The bytes 0A 04 00 00 have the running sums 0A, 0E, 0E and 0E, which add up to 34.
    assert checksums(rows(b"\xb5\x62\x0a\x04\x00\x00??")).tolist() == [[0x0E, 0x34]]


@pytest.mark.parametrize("length", [247, 248, 249, 400, 16_376])
def test_the_checksum_is_exact_for_the_largest_bytes(length):
    packet = ubx_frame(b"\xff\xff", b"\xff" * length)
    assert checksums(rows(packet)).tobytes() == packet[-2:]


def test_every_packet_of_many_gets_its_own_checksum():
    kinds = rows(*(ubx_frame(b"\x01\x02", bytes([byte, 7])) for byte in (1, 2, 3)))
    packets = np.tile(kinds, (3000, 1))
    assert np.array_equal(checksums(packets), packets[:, -2:])


def test_the_payload_lies_between_header_and_checksum():
    assert payloads_of(rows(ubx_frame(b"\x01\x02", b"abc"))).tobytes() == b"abc"
