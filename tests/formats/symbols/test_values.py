"""How symbols and prompts are written."""

import struct

import numpy as np
import pytest

from glonav.formats.symbols.values import (
    are_absurd,
    is_text,
    looks_signed,
    numbers_in,
    tracking_breaks,
    tracking_row_type,
)

# The prompt's I and Q, the sample count, the code rate and the satellite, as GNSS-SDR's source lays them out.
UP_TO_0_0_20 = "<20xffQ8xf36xI"
FROM_0_0_21 = "<20xffQ12xf40xI12x"


def with_rates(*rates):
    return b"".join(struct.pack(UP_TO_0_0_20, 0, 0, 0, rate, 0) for rate in rates)


def rows_of(samples, satellites):
    return np.array(list(zip(samples, satellites, strict=True)), [("sample", "u8"), ("satellite", "u4")])


@pytest.mark.parametrize(("layout", "size"), [(UP_TO_0_0_20, 88), (FROM_0_0_21, 108)])
def test_the_rows_of_both_versions_of_the_tracking_dump(layout, size):
    data = struct.pack(layout, 1.5, -2.5, 2**40, 511_000, 7) * 3
    row_type = tracking_row_type(data)
    assert row_type.itemsize == size
    assert np.frombuffer(data, row_type)[2].tolist() == (1.5 - 2.5j, 2**40, 511_000, 7)


@pytest.mark.parametrize(("rate", "fits"), [(510_000, False), (510_001, True), (511_999, True), (512_000, False)])
def test_the_code_rate_of_a_tracking_dump_is_within_1000_of_511_000(rate, fits):
    assert (tracking_row_type(with_rates(*[rate] * 3)) is not None) == fits


@pytest.mark.parametrize(("good", "bad", "fits"), [(2, 0, False), (3, 0, True), (7, 3, False), (36, 64, True)])
def test_a_tracking_dump_has_three_rows_and_over_70_per_cent_of_the_first_50_fit(good, bad, fits):
    assert (tracking_row_type(with_rates(*[511_000] * good, *[0] * bad)) is not None) == fits


def test_a_change_of_satellite_is_a_break():
    rows = rows_of([0, 100, 200], [1, 2, 2])
    assert tracking_breaks(rows, rows[:0]) == [1]


@pytest.mark.parametrize(("step", "breaks"), [(125, []), (126, [2]), (75, []), (74, [2])])
def test_a_step_that_changes_by_more_than_a_quarter_is_a_break(step, breaks):
    rows = rows_of([0, 100, 100 + step], [1, 1, 1])
    assert tracking_breaks(rows, rows[:0]) == breaks


def test_a_break_at_the_first_row_shows_against_the_rows_before():
    rows = rows_of([0, 100, 900], [1, 1, 1])
    assert tracking_breaks(rows[2:], rows[:2]) == [0]


@pytest.mark.parametrize(
    ("other", "count", "text"), [(b"x", 149, True), (b"x", 150, False), (b"\xff", 49, True), (b"\xff", 50, False)]
)
def test_text_has_under_5_per_cent_of_other_characters_beside_an_ascii_title(other, count, text):
    assert is_text((other * count).ljust(1000, b"1")) == text


def test_true_minus_signs_and_no_break_spaces_are_numerals():
    assert looks_signed("\u22121\xa0".encode() * 100)


@pytest.mark.parametrize(
    ("negative", "size", "signed"), [(40, 200, False), (41, 200, True), (50, 10_000, False), (51, 10_000, True)]
)
def test_signed_text_has_over_40_negative_numbers_and_over_one_in_200_bytes(negative, size, signed):
    assert looks_signed((b"-1 " * negative).ljust(size)) == signed


@pytest.mark.parametrize(("prose", "signed"), [(8, True), (9, False)])
def test_signed_text_has_prose_on_three_lines_and_one_in_twenty(prose, signed):
    assert looks_signed(b"abc\n" * prose + b"-1\n" * (100 - prose)) == signed


def float32(negative, positive, *others):
    return np.array([-1.1] * negative + [1.1] * positive + list(others), "<f4").tobytes()


@pytest.mark.parametrize(
    ("negative", "positive", "signed"),
    [(100, 100, False), (100, 101, True), (30, 270, False), (31, 269, True), (269, 31, True), (270, 30, False)],
)
def test_signed_float32_has_over_200_values_and_over_a_tenth_of_each_sign(negative, positive, signed):
    assert looks_signed(float32(negative, positive)) == signed


@pytest.mark.parametrize(
    ("value", "likely"), [(0, True), (9e-10, False), (1.1e-9, True), (9e8, True), (1.1e9, False), (np.nan, False)]
)
def test_over_99_per_cent_of_signed_float32_are_zero_or_from_1e_minus_9_to_1e9(value, likely):
    assert looks_signed(float32(150, 147, *[value] * 3)) == likely
    assert looks_signed(float32(150, 148, *[value] * 2))


@pytest.mark.parametrize(
    ("line", "values"),
    [
        pytest.param("\u22121.5  # weak", [-1.5], id="one value"),
        pytest.param("(1-2j)", [1 - 2j], id="complex"),
        pytest.param('"1";"-2"', [1 - 2j], id="I and Q"),
        pytest.param("[1, 2, 3]", [1, 2, 3], id="a row"),
        pytest.param("7 1.5 -2 0 0 0 0 0 0", [1.5 - 2j], id="GNSS-DSP-tools"),
        pytest.param("1 " * 9, [1] * 9, id="nine whole numbers"),
        pytest.param("1.5 " * 9, [1.5] * 9, id="nine soft values"),
        pytest.param("1 1 " + "1.5 " * 7, [1, 1] + [1.5] * 7, id="nine values of which the second is whole"),
        pytest.param("", [], id="nothing"),
    ],
)
def test_the_values_on_a_line(line, values):
    assert numbers_in(line) == values


def test_other_text_is_an_error():
    with pytest.raises(ValueError, match="malformed"):
        numbers_in("prompt 1")


@pytest.mark.parametrize("index", [0, 1])
@pytest.mark.parametrize(
    ("value", "absurd"), [(2000, False), (-2001, True), (2001j, True), (np.inf, True), (np.nan, True), (0, False)]
)
def test_a_value_is_absurd_above_1000_times_the_usual_size(value, absurd, index):
    values = [2.0] * 200
    values[index] = value
    assert np.flatnonzero(are_absurd(np.array(values))).tolist() == ([index] if absurd else [])


@pytest.mark.parametrize(("value", "absurd"), [(9e29, False), (1e30, True)])
def test_values_of_1e30_are_absurd_even_if_all_are_so_large(value, absurd):
    assert are_absurd(np.full(100, value)).tolist() == [absurd] * 100


@pytest.mark.parametrize(("strong", "absurd"), [(80, True), (120, False)])
def test_the_usual_size_is_that_of_the_largest_tenth(strong, absurd):
    assert are_absurd(np.array([1e-6] * (1000 - strong) + [1.0] * strong)).any() == absurd


def test_silence_does_not_make_a_signal_absurd():
    assert not are_absurd(np.array([0.0] * 1000 + [1.0] * 20)).any()
