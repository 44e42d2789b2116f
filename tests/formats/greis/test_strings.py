import pytest

from glonav.formats.greis.reader import GreisReader
from glonav.framing.batch import L1, L2, NO_TIME
from tests.support import wrap
from tests.support.messages import STRING_BITS, Reading, laid_out
from tests.support.samples import strings

LD = {
    "slot": (0, "B", 17),
    "channel": (1, "b", -4),
    "time": (2, "I", 86_000),
    "signal": (6, "B", 0),
    "string": (8, "16s", wrap.words(STRING_BITS, 25)),
}


def ld(**changed):
    return wrap.greis_message(b"lD", laid_out(25, LD, **changed))


def ud(digits, extra=b""):
    return wrap.greis_message(b"ud", b"\xee" * 7 + wrap.words(digits) + extra)


def cdma_bits(message):
    return wrap.bits(strings(message)[0])


def test_every_field_of_ld():
    reading = Reading(GreisReader, ld())
    string = reading.string
    assert (string.bits, string.slot, string.channel, string.signal) == (STRING_BITS, 17, -4, L1)
    assert (string.clock, reading.counts.notes) == (86_000, {})


def test_only_the_low_25_bits_of_each_number_and_85_in_all_are_the_string():
    padded = STRING_BITS + "1" * 15
    digits = "".join("1" * 7 + padded[at : at + 25] for at in range(0, 100, 25))
    assert Reading(GreisReader, ld(string=wrap.words(digits))).string.bits == STRING_BITS


def test_a_time_of_all_ones_is_unknown():
    assert Reading(GreisReader, ld(time=2**32 - 1)).string.clock == NO_TIME


@pytest.mark.parametrize("other", [1, 3, 4])
def test_l2_is_read_but_l3_and_the_p_code_are_only_noted(other):
    reading = Reading(GreisReader, ld(signal=other) + ld(signal=2))
    assert (reading.string.signal, reading.string.place) == (L2, 32)
    assert "P-code" in "".join(reading.counts.notes)


def test_missing_check_bits_are_made_up_with_a_note():
    reading = Reading(GreisReader, ld(string=wrap.words(STRING_BITS[:77] + "0" * 8, 25)))
    assert reading.string.bits == STRING_BITS
    assert "no check bits" in "".join(reading.counts.notes)


def test_wrong_check_bits_are_left_wrong():
    wrong = STRING_BITS[:-1] + "0"
    assert Reading(GreisReader, ld(string=wrap.words(wrong, 25))).string.bits == wrong


def test_check_bits_that_are_rightly_zero_get_no_note():
    assert Reading(GreisReader, ld(string=bytes(16))).counts.notes == {}


@pytest.mark.parametrize("message", ["L1OC", "L3OC"])
@pytest.mark.parametrize("extra", [b"", b"\xff", b"\xff" * 24])
def test_ud_gives_its_string_whatever_follows_it(message, extra):
    digits = cdma_bits(message)
    assert Reading(GreisReader, ud(digits + "1111", extra)).string.bits == digits


@pytest.mark.parametrize("message", ["L1OC", "L3OC"])
def test_a_string_that_fails_its_crc_is_taken_to_have_the_ordinary_length(message):
    digits = cdma_bits(message)
    wrong = digits[:-1] + wrap.inverted(digits[-1])
    assert Reading(GreisReader, ud(wrong, bytes(24))).string.bits == wrong


@pytest.mark.parametrize(("message", "length"), [("L1OC", 375), ("L3OC", 400)])
def test_the_crc_tells_the_long_string_of_a_leap_second(message, length):
    around_a_leap = strings(message, 12, start="2016-12-31T23:59:54", leap_second=1)
    (digits,) = [wrap.bits(string) for string in around_a_leap if len(wrap.bits(string)) == length]
    assert Reading(GreisReader, ud(digits)).string.bits == digits


def test_ud_without_a_preamble_is_counted():
    reading = Reading(GreisReader, ud(cdma_bits("L3OC")) + ud("1" * 300))
    assert (reading.string.place, reading.losses) == (0, [(54, "ud message that is not L1OC or L3OC")])
