import numpy as np
import pytest

from glonav.formats.greis.reader import GreisReader
from glonav.framing.counts import Counts
from tests.support.wrap import greis_message

READER = GreisReader(Counts())


def row(data):
    return np.frombuffer(data, np.uint8)[np.newaxis]


@pytest.mark.parametrize("header", [b"00000", b"~~999", b"lDAAA", b"lDFFF"])
def test_a_header_is_two_characters_and_three_hex_digits(header):
    assert READER.find(row(b"  " + header + b" ")[0]).tolist() == [2]


@pytest.mark.parametrize("text", [b"/0000", b"0\x7f000", b"lD/00", b"lD0:0", b"lD00@", b"lD00G", b"lD00a"])
def test_nothing_else_is_a_header(text):
    assert READER.find(row(text)[0]).tolist() == []


def test_the_digits_give_the_length_of_the_body():
    sizes, wanted = READER.measure(row(b"SI1AF"))
    assert (sizes.tolist(), wanted.tolist()) == ([5 + 0x1AF], [False])


@pytest.mark.parametrize(
    ("name", "lengths"),
    [
        (b"lD", [25, 26]),
        (b"ud", list(range(24, 73))),
        (b"NE", [80, 88, 103]),
        (b"NA", [46, 47, 52]),
        (b"NU", [25, 27]),
        (b"RD", [6]),
        (b"LD", []),
    ],
)
def test_a_message_is_wanted_only_with_a_known_length(name, lengths):
    heads = np.concatenate([row(name + b"%03X" % length) for length in range(128)])
    _, wanted = READER.measure(heads)
    assert np.flatnonzero(wanted).tolist() == lengths


def test_the_checksum_worked_by_hand():
    # Taking in 30, 30, 30, 30 and 31, and rotating after each, gives C0, C3, CF, FF and 3B.
    assert READER.sound(row(b"00001\x3b")).tolist() == [True]
    assert READER.sound(row(b"00001\x3a")).tolist() == [False]


@pytest.mark.parametrize("length", range(1, 6))
def test_the_checksum_of_a_body_of_any_length(length):
    assert READER.sound(row(greis_message(b"SI", b"\x81\xc3\x5a\xff\x17"[:length])[:-1])).tolist() == [True]


def test_messages_are_named_by_their_id_once_there_are_enough_to_rule_out_chance():
    log = b"".join(greis_message(name, b"\x01") for name in (b"~~", b"SI", b"rc", b"rc"))
    assert GreisReader.contents(log) == ["~~", "SI", "rc"]
    assert GreisReader.contents(greis_message(b"SI", b"\x01")) == []
