import numpy as np
import pytest

from glonav.errors import InputError
from glonav.formats import fields
from glonav.formats.fields import Flag
from glonav.framing import decoded
from tests.support.messages import ABSURD_NUMBERS

TABLE = decoded.message(4, ("small", 0, "i1"), ("large", 2, "<u2"))


def test_raw_fields_reads_each_row_and_ignores_the_bytes_after_the_table():
    rows = np.array([[0xFF, 9, 1, 2, 9], [5, 9, 0, 1, 9]], np.uint8)
    assert fields.raw_fields(TABLE, rows).tolist() == [(-1, 0x0201), (5, 0x0100)]


def test_setting_a_raw_field_sets_the_bytes():
    rows = np.zeros((1, 5), np.uint8)
    fields.raw_fields(TABLE, rows)["large"] = 0x0102
    assert rows.tolist() == [[0, 0, 2, 1, 0]]


def test_the_offset_of_a_field():
    assert fields.offset_of(TABLE, "large") == 2


def test_a_flag_is_one_bit_unless_it_has_a_width():
    flags = fields.split_flags(np.array([0b110110]), {"one": Flag(1), "two": Flag(3, width=2)})
    assert {name: values.tolist() for name, values in flags.items()} == {"one": [1], "two": [2]}


@pytest.mark.parametrize(("seconds", "day", "t_b"), [(449, 0, 0), (451, 0, 900), (85_949, 0, 85_500), (85_951, 1, 0)])
def test_t_b_is_the_nearest_quarter_of_an_hour(seconds, day, t_b):
    assert fields.nearest_t_b(np.float64(seconds)) == (day, t_b)


def test_a_quote_is_cut_after_30_characters():
    assert fields.quoted("7" * 30) == f"'{'7' * 30}'"
    assert fields.quoted("7" * 31) == f"'{'7' * 30}'..."


@pytest.mark.parametrize(("text", "number"), [("-1.5", -1.5), ("\u22121", -1), ("25e-1", 2.5)])
def test_a_number_within_its_limits_is_read(text, number):
    assert fields.number_within(text, "x", -1.5, 2.5) == number


@pytest.mark.parametrize("text", ["-1.6", "2.6", "", "1,5"])
def test_any_other_number_is_refused_with_its_name_and_limits(text):
    with pytest.raises(InputError) as refusal:
        fields.number_within(text, "x", -1.5, 2.5)
    assert str(refusal.value) == f"damaged line: '{text}' for x is not a number from -1.5 to 2.5"


@pytest.mark.parametrize(("text", "number"), [("-7", -7), ("13", 13), ("4.0", 4)])
def test_an_integer_within_its_limits_is_read(text, number):
    assert fields.integer_within(text, "k", -7, 13) == number


@pytest.mark.parametrize("text", ["-8", "14", "1.5", "1.2E+01"])
def test_any_other_integer_is_refused_with_its_name_and_limits(text):
    with pytest.raises(InputError) as refusal:
        fields.integer_within(text, "k", -7, 13)
    assert str(refusal.value) == f"damaged line: '{text}' for k is not a whole number from -7 to 13"


@pytest.mark.parametrize(("text", "seconds"), [("0", 0), ("59.999", 59), ("60.000", 60)])
def test_a_time_loses_its_fraction(text, seconds):
    assert fields.whole_seconds(text, "t", 60) == seconds


@pytest.mark.parametrize("text", ["-0.5", "60.001", "1.2E+01"])
def test_a_time_out_of_range_or_with_an_exponent_is_refused(text):
    with pytest.raises(InputError, match="for t is not a number"):
        fields.whole_seconds(text, "t", 60)


@pytest.mark.parametrize("name", ABSURD_NUMBERS)
@pytest.mark.parametrize("read", [fields.number_within, fields.integer_within])
def test_an_absurd_number_gets_a_short_message(read, name):
    with pytest.raises(InputError, match=r"^damaged line: '.{1,30}'(\.\.\.)? for x is not a .*from 0 to 9$"):
        read(ABSURD_NUMBERS[name], "x", 0, 9)
