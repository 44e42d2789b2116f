import pytest

from glonav.files.chunked import Dechunker
from glonav.files.http_head import header_value, length_of_head

STATUS = b"HTTP/1.1 200 OK\r\n"


@pytest.mark.parametrize("head", [STATUS, STATUS + b"\r\n", STATUS + b"Server: caf\xe9\r\n", STATUS + b"X-a.b: c\n\n"])
@pytest.mark.parametrize("stream", [b"\xd3\x00", b"$GPGGA,", b"R05 0419", b"2024-01-01T12:00:00Z R05\n", b"U:\x00"])
def test_the_stream_starts_after_the_empty_line_or_at_what_is_no_header(head, stream):
    assert length_of_head(head + stream) == len(head)


@pytest.mark.parametrize(
    "answer", [b"", STATUS[:-1], STATUS, STATUS + b"\r", STATUS + b"Serv", STATUS + b"Server: a\r"]
)
def test_a_head_that_may_go_on_has_no_length_yet(answer):
    assert length_of_head(answer) is None


@pytest.mark.parametrize("head", [b"ICY 200 OK\r\n", b"ICY 200 OK\r\n\r\n"])
@pytest.mark.parametrize("stream", [b"", b"R05: 0419F51000000040009547\n"])
def test_version_1_has_no_headers(head, stream):
    assert length_of_head(head + stream) == len(head)


def test_a_header_is_found_in_any_case_and_keeps_that_of_its_value():
    head = STATUS + b"LOCATION:  http://a/EPH \r\n\r\n"
    assert (header_value(head, "Location"), header_value(head, "Server")) == ("http://a/EPH", "")


def test_a_saved_stream_with_a_bare_status_line_is_not_held_back():
    assert Dechunker().feed(STATUS + b"\xd3\x00", ended=False).endswith(b"\xd3\x00")


@pytest.mark.parametrize("digits", [8, 16])
def test_padded_sizes_are_found_in_a_saved_stream_that_comes_byte_by_byte(digits):
    saved = b"%0*X\r\n\xd3\x00\x01\r\n" % (digits, 3) * 3
    dechunker = Dechunker()
    pieces = [dechunker.feed(bytes([byte]), ended=False) for byte in saved]
    assert b"".join(pieces) + dechunker.feed(b"", ended=True) == b"\xd3\x00\x01" * 3
