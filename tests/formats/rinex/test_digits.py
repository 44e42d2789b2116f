import math

import numpy as np
import pytest

from glonav.formats.rinex.digits import read_usual_fields

USUAL = "-1.234567890123E-04"


def read(*texts):
    values, is_usual = read_usual_fields(np.frombuffer("".join(texts).encode(), np.uint8).reshape(-1, 19))
    return values.tolist(), is_usual.tolist()


@pytest.mark.parametrize("letter", "EeDd")
@pytest.mark.parametrize("start", [" 9", "-9", "  ", " -", " 0"])
def test_a_usual_field_has_the_value_that_float_gives(start, letter):
    exponents = [f"{exponent:+03}" for exponent in range(-99, 13)]
    values, is_usual = read(*(f"{start}.876543210987{letter}{exponent}" for exponent in exponents))
    assert values == [float(f"{start}.876543210987e{exponent}") for exponent in exponents]
    assert all(is_usual)


def test_an_exponent_above_12_is_left_to_the_slow_way():
    assert read(" 1.000000000000E+12", " 1.000000000000E+13")[1] == [True, False]


def test_a_blank_field_is_usual_and_nan():
    (value,), is_usual = read(" " * 19)
    assert math.isnan(value)
    assert is_usual == [True]


@pytest.mark.parametrize("wrong", ":/xCFcf")
def test_a_wrong_character_in_any_column_is_not_usual(wrong):
    fields = [USUAL[:column] + wrong + USUAL[column + 1 :] for column in range(19)]
    assert not any(read(*fields)[1])


@pytest.mark.parametrize("start", ["- ", "--", "+1", "11"])
def test_other_starts_are_not_usual(start):
    assert read(start + USUAL[2:])[1] == [False]
