import pytest

from glonav.files.chunked import Dechunker
from tests.support import wrap

PAYLOAD = bytes(range(128, 256))
CHUNKED_REPLY = b"HTTP/1.1 200 OK\r\nTransfer-Encoding: Chunked\r\n\r\n"
# Its size line, with the end of the chunk before, and its two bytes.
CHUNK = b"\r\n2\r\n\xd3\xd4"


def dechunked(data, size=1 << 20, is_chunked=None):
    dechunker = Dechunker(is_chunked)
    parts = [dechunker.feed(data[at : at + size], ended=False) for at in range(0, len(data), size)]
    return b"".join(parts) + dechunker.feed(b"", ended=True)


def verdict(start):
    """Whether a stream that has not ended is known to be chunked by these bytes, or None."""
    dechunker = Dechunker()
    dechunker.feed(start, ended=False)
    return dechunker.is_chunked


@pytest.mark.parametrize("size", [1, 5, 1000])
@pytest.mark.parametrize("head", [b"", CHUNKED_REPLY], ids=["body alone", "with its head"])
def test_the_sizes_are_taken_out_however_the_stream_is_cut(head, size):
    assert dechunked(head + wrap.chunked(PAYLOAD, 0x1A) + b"0\r\n\r\n", size) == PAYLOAD


def test_a_size_may_have_an_extension():
    assert dechunked(b"2;name=value\r\n\xd3\xd4" + CHUNK, is_chunked=True) == b"\xd3\xd4" * 2


def test_what_looks_like_a_size_within_a_chunk_is_payload():
    assert dechunked(b"7\r\n" + CHUNK + CHUNK, is_chunked=True) == CHUNK + b"\xd3\xd4"


def test_a_size_that_is_too_small_costs_nothing():
    assert dechunked(b"1\r\n" + PAYLOAD + CHUNK, size=3, is_chunked=True) == PAYLOAD + b"\xd3\xd4"


def test_payload_is_given_at_once_and_at_most_67_other_bytes_are_held():
    dechunker = Dechunker(is_chunked=True)
    assert dechunker.feed(b"2\r\n\xd3", ended=False) == b"\xd3"
    assert dechunker.feed(b"\xd4" + PAYLOAD, ended=False) == b"\xd4" + PAYLOAD[:-67]
    assert dechunker.feed(b"", ended=True) == PAYLOAD[-67:]


@pytest.mark.parametrize(
    "data",
    [
        PAYLOAD,
        b"1\r\n2\r\n1\r\n3\r\n1\r\n4\r\n",
        b"HTTP/1.0 200 OK\r\n\r\nchunked" + CHUNK * 3,
        b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked",
        b"ICY 200 OK\r\n" + PAYLOAD,
        b"1F",
    ],
    ids=["binary", "lines of numbers", "a plain reply", "a cut head", "NTRIP 1", "two digits"],
)
def test_anything_else_passes_unchanged(data):
    assert dechunked(data, size=4) == dechunked(data) == data


def test_a_stream_that_is_known_not_to_be_chunked_is_not_looked_at():
    assert dechunked(CHUNK * 3, is_chunked=False) == CHUNK * 3


def test_two_sizes_prove_it_at_the_start_and_three_elsewhere():
    assert verdict(CHUNK * 2) is True
    assert verdict(b"\xff" + CHUNK * 2) is False
    assert verdict(b"\xff" + CHUNK * 3) is True


def test_a_stray_size_line_does_not_hide_the_real_ones():
    assert verdict(b"\xff\r\n1\r\n\xff\xff" + CHUNK * 3) is True


@pytest.mark.parametrize("start", [b"", b"H", b"HTTP/1.1 20", b"HTTP/1.1 200 OK\r\n", b"1FFFF\r", b"5\r\n\xd3"])
def test_a_start_that_may_be_either_waits_for_more(start):
    assert verdict(start) is None


@pytest.mark.parametrize("start", [b"\xd3", b"Hello", b"1FFFFF", b"ICY 200 OK\r\n"])
def test_a_start_that_cannot_be_chunked_does_not_wait(start):
    assert verdict(start) is False


def test_the_wait_for_a_second_size_ends_9_bytes_after_the_first_chunk():
    assert verdict(b"2\r\n\xd3\xd4" + bytes(8)) is None
    assert verdict(b"2\r\n\xd3\xd4" + bytes(9)) is False


def test_the_wait_for_the_end_of_a_head_ends_after_16_kib():
    assert verdict(b"HTTP/1.1 200 OK\r\nServer:".ljust(16383)) is None
    assert verdict(b"HTTP/1.1 200 OK\r\nServer:".ljust(16384)) is False
