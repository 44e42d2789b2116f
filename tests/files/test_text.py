import pytest

import glonav
from glonav.files.text import Transcoder, lines_of

TEXT = "R05 0419F51000000040009547 # τ\r\n"


def transcoded(data, size=1000):
    transcoder = Transcoder()
    parts = [transcoder.feed(data[at : at + size], ended=False) for at in range(0, len(data), size)]
    return b"".join(parts) + transcoder.feed(b"", ended=True)


def lines(*chunks):
    return list(lines_of(iter(chunks)))


@pytest.mark.parametrize("size", [1, 7, 1000])
@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_wide_text_with_a_byte_order_mark_becomes_utf_8(encoding, size):
    assert transcoded(f"\ufeff{TEXT}".encode(encoding), size) == TEXT.encode()


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf_16_without_a_mark_takes_eight_ascii_characters_to_tell(encoding):
    assert transcoded("\t234567~τ".encode(encoding)) == "\t234567~τ".encode()
    for text in "1234567", "1234567τ", "1234567\x08", "1234567\x7f":
        assert transcoded(text.encode(encoding)) == text.encode(encoding)


@pytest.mark.parametrize("data", [TEXT.encode(), "привет, это заметка".encode("cp1251"), bytes(40), b"ab", b""])
def test_anything_else_passes_unchanged(data):
    assert transcoded(data, size=3) == data


def test_only_the_first_15_bytes_are_held_back():
    transcoder = Transcoder()
    assert transcoder.feed(b"a" * 15, ended=False) == b""
    assert transcoder.feed(b"b", ended=False) == b"a" * 15 + b"b"
    assert transcoder.feed(b"c", ended=False) == b"c"


def test_half_a_character_at_the_end_is_replaced():
    assert transcoded(b"\xff\xfea\0b") == "a\ufffd".encode()


def test_lines_may_end_in_any_way_or_not_at_all():
    assert lines(b"unix\ndos\r\nold mac\r\n\nlast") == ["unix", "dos", "old mac", "", "last"]


def test_a_chunk_may_end_anywhere_in_a_line():
    assert lines(b"a", b" first long line of te", b"xt\r", b"\nnext\n") == ["a first long line of text", "next"]


def test_no_bytes_are_no_lines():
    assert lines() == lines(b"") == []


def test_what_editors_add_is_taken_out():
    assert lines("\ufeffa\xa0b\n".encode(), b"c\xffd\x1a\0\0") == ["a b", "c\ufffdd"]


def test_the_lines_of_wide_text_are_read_too():
    assert lines("one\r\ntwo".encode("utf-16")) == ["one", "two"]


def test_a_line_may_be_1_mib_long_and_no_longer():
    line = b"x" * 1024 * 1024
    assert lines(line) == [line.decode()]
    with pytest.raises(glonav.InputError, match="longer than the limit of 1 MiB"):
        lines(line, b"x")
