import math

import numpy as np
import pytest

from glonav.errors import InputError
from glonav.formats.rinex.numbers import as_broadcast, read_numbers, without_fillers, write_numbers
from tests.support.rinex import numbers


@pytest.mark.parametrize(
    "text", ["-1.250000000000E-04", "-1.250000000000d-04", "-.125D-03", "-1,25e-04", "-1.25E-004", "-1.25-004"]
)
def test_each_spelling_of_a_number(text):
    assert read_numbers(numbers(1, text), 2, 0) == [1, -1.25e-4]


def test_a_number_without_exponent_must_reach_the_end_of_its_field():
    assert read_numbers(" " * 17 + "12", 1, 0) == [12]
    with pytest.raises(InputError, match="'12' is cut short or is no number"):
        read_numbers(" " * 16 + "12", 1, 0)


def test_blank_and_missing_fields_are_nan():
    assert read_numbers("    " + numbers(1, None, 3), 4, 4) == pytest.approx([1, math.nan, 3, math.nan], nan_ok=True)


def test_a_line_with_all_its_numbers_needs_no_columns():
    assert read_numbers("1.0E+00-2.0E+00\t3.0E+00", 3, 4) == [1, -2, 3]


@pytest.mark.parametrize("line", ["   1.0E+00", "    " + numbers(1, 2) + "x"], ids=["in the indent", "after the end"])
def test_any_other_line_must_keep_within_its_columns(line):
    with pytest.raises(InputError, match="has lost its columns"):
        read_numbers(line, 2, 4)


def test_a_last_exponent_that_is_shorter_than_all_others_has_been_cut():
    with pytest.raises(InputError, match=r"the exponent of '3\.0E-01' is cut short"):
        read_numbers("1.0E+000 2.0E+000 3.0E-01", 3, 0)
    assert read_numbers("1.0E+000 2.0E+00 3.0E-01", 3, 0) == [1, 2, 0.3]
    assert read_numbers("1.0E+000 2.0E+000 3.0E-010", 3, 0) == [1, 2, 3e-10]


def test_one_number_alone_has_no_other_exponent_to_compare_with():
    assert read_numbers("3.0E-01", 1, 0) == [0.3]


@pytest.mark.parametrize("text", ["1.0E+30", "-1.0E+30", "1e308", "-1e308", "1e400", "1.0E+400", "inf"])
def test_a_number_from_1e30_is_too_large(text):
    with pytest.raises(InputError, match="is too large for any word"):
        read_numbers(numbers(1, text), 2, 0)


def test_a_number_below_1e30_is_read():
    assert read_numbers(numbers("9.9E+29", 1), 2, 0) == [9.9e29, 1]


@pytest.mark.parametrize("text", ["nan", "x", "1.0E"])
def test_what_is_no_number_is_quoted(text):
    with pytest.raises(InputError, match=f"'{text}' is cut short or is no number"):
        read_numbers(numbers(text, 1), 2, 0)


@pytest.mark.parametrize("text", ["9" * 20, "9" * 5000, "9" * 400 + ".0E+00", "0." + "9" * 400 + "E+00"], ids=len)
def test_a_long_run_of_digits_is_a_line_of_a_wrong_length(text):
    with pytest.raises(InputError, match="wrong length"):
        read_numbers(numbers(text, 1), 2, 0)


def test_a_filler_is_within_about_a_hundredth_of_1e9():
    values = np.array([9.989e8, 9.99e8, -1e9, 1.01e9, 1.011e9])
    assert np.isnan(without_fillers(values)).tolist() == [False, True, True, True, False]


def test_a_value_becomes_a_multiple_of_the_lsb_only_within_the_rounding_of_12_digits():
    near, far = 0.75 * (1 + 1.9e-11), 0.75 * (1 + 2.1e-11)
    assert as_broadcast(np.array([near, -near, far]), 0.25).tolist() == [0.75, -0.75, far]


@pytest.mark.parametrize("lsb", [None, 0.25])
def test_minus_zero_is_read_as_zero(lsb):
    assert str(as_broadcast(np.array([-0.0]), lsb)[0]) == "0.0"


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-(2**-12), b"-2.441406250000E-04"),
        (math.nan, b" " * 19),
        (-0.0, b" 0.000000000000E+00"),
        (-1e-99, b"-1.000000000000E-99"),
        (-9e-100, b" 0.000000000000E+00"),
    ],
)
def test_a_written_number_has_19_columns(value, text):
    fields = write_numbers(np.array([1.0, value, 1.0]))
    assert [field.tobytes() for field in fields] == [b" 1.000000000000E+00", text, b" 1.000000000000E+00"]
