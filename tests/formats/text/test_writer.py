"""Strings as a text dump."""

from glonav.formats.text.writer import write_text
from glonav.framing.batch import OneString, to_batches

FDMA = "0419F51000000040009547"
BILLION = "2001-09-09T01:46:40Z"


def written(*strings):
    return write_text(to_batches(strings)).decode()


def test_an_fdma_string_is_right_aligned_after_its_time_and_satellite():
    string = OneString(85, int(FDMA, 16), place=0, slot=23, utc=10**9)
    assert written(string) == f"{BILLION} R23 {FDMA}\n"


def test_every_bit_of_an_fdma_string_is_written():
    assert written(OneString(85, 2**85 - 1, place=0, slot=1, utc=10**9)).split()[2] == "1" + "F" * 21


def test_a_cdma_string_is_left_aligned_in_whole_digits():
    assert written(OneString(250, 2**250 - 1, place=0, slot=1, utc=10**9)).split()[2] == "F" * 62 + "C"
    assert written(OneString(300, 1, place=0, slot=1, utc=10**9)).split()[2] == "0" * 74 + "1"


def test_strings_of_several_lengths_are_sorted_by_time():
    text = written(*(OneString(length, 0, place=0, slot=1, utc=utc) for length, utc in [(85, 0), (85, 4), (300, 3)]))
    assert [line[17:19] for line in text.splitlines()] == ["00", "03", "04"]
    assert text.endswith("\n")


def test_no_strings_give_no_text():
    assert written() == ""
