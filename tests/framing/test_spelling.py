import pytest

from glonav.framing.spelling import Spelling, digits_of, hex_text, spellings, what_is_wrong
from tests.framing.bit_strings import cdma, fdma, flipped

STRINGS = {85: fdma(), **{length: cdma(length) for length in (125, 200, 250, 300, 375, 400)}}
# For each length, its hex digits when padded to whole digits, bytes and 32-bit numbers.
HEX_DIGITS = {85: (22, 24), 125: (32,), 200: (50, 56), 250: (63, 64), 300: (75, 76, 80), 375: (94, 96), 400: (100, 104)}
# For each length, its bits when padded to whole bytes and, for FDMA, to 32-bit numbers.
BINARY_DIGITS = {85: (88, 96), 125: (128,), 250: (256,), 300: (304,), 375: (376,)}


def pairs(counts_by_length):
    return [(length, count) for length, counts in counts_by_length.items() for count in counts]


def as_hex(value, count):
    return f"{value:0{count}X}"


def as_bits(value, count):
    return f"{value:0{count}b}"


def test_the_strings_of_these_tests_have_the_published_check_bits():
    assert fdma(5, 0x04000000008400003C) == 0x0504000000008400003CCD
    assert cdma(250, string_type=0) & 0xFFFF == 0x4EB4
    assert cdma(375, string_type=0) & 0xFFFFFF == 0xD2BFD8


@pytest.mark.parametrize(("length", "count"), pairs(HEX_DIGITS))
def test_hex_may_be_padded_on_either_side(length, count):
    value = STRINGS[length]
    spare = 4 * count - length
    assert spellings(as_hex(value, count)) == [Spelling(length, value, False if spare else None, sound=True)]
    assert spellings(as_hex(value << spare, count)) == [Spelling(length, value, True if spare else None, sound=True)]


@pytest.mark.parametrize(("length", "count"), pairs(BINARY_DIGITS))
def test_bits_may_be_padded_on_either_side(length, count):
    value = STRINGS[length]
    assert spellings(as_bits(value, count)) == [Spelling(length, value, left=False, sound=True)]
    assert spellings(as_bits(value << count - length, count)) == [Spelling(length, value, left=True, sound=True)]


@pytest.mark.parametrize("length", STRINGS)
def test_bits_without_padding_have_no_side(length):
    assert spellings(as_bits(STRINGS[length], length)) == [Spelling(length, STRINGS[length], left=None, sound=True)]


def test_hex_may_be_in_lower_case():
    assert spellings(as_hex(fdma(), 22).lower()) == [Spelling(85, fdma(), left=False, sound=True)]


@pytest.mark.parametrize("digits", ["", "A" * 20, "A" * 23, "A" * 25, "1" * 84, "1" * 86, "2" * 85, "2" * 77, "G" * 22])
def test_other_lengths_and_other_characters_are_no_string(digits):
    assert spellings(digits) == []


def test_77_bits_are_an_fdma_string_whose_check_bits_are_computed():
    expected = Spelling(85, fdma(), left=None, sound=True, has_check_bits=False)
    assert spellings(as_bits(fdma() >> 8, 77)) == [expected]


@pytest.mark.parametrize(("length", "count"), [(85, 21), (300, 74)])
def test_a_sound_string_may_lack_its_leading_zero(length, count):
    assert spellings(as_hex(STRINGS[length], count)) == [Spelling(length, STRINGS[length], left=None, sound=True)]


@pytest.mark.parametrize("value", [flipped(fdma(), 20), 0], ids=["damaged", "all zeros"])
def test_nothing_else_may_lack_a_digit(value):
    assert spellings(as_hex(value, 21)) == []


def sound_both_ways(number):
    """Return a right-aligned FDMA string that also passes the check when it is read from the left."""
    for data in range(10_000):
        value = fdma(number, data)
        from_the_left = value >> 3
        data_from_the_left = from_the_left >> 8 & (1 << 72) - 1
        if value % 8 == 0 and from_the_left == fdma(number >> 3, data_from_the_left):
            return value
    raise AssertionError("there is none")


def test_where_both_sides_are_sound_the_right_aligned_one_is_first():
    value = sound_both_ways(number=8)
    assert spellings(as_hex(value, 22)) == [Spelling(85, value, False, True), Spelling(85, value >> 3, True, True)]


def test_a_side_that_gives_string_0_yields_to_the_other():
    value = sound_both_ways(number=7)
    assert spellings(as_hex(value, 22)) == [Spelling(85, value, left=False, sound=True)]


def test_string_0_is_kept_where_both_sides_give_it():
    assert [spelling.left for spelling in spellings("0" * 22)] == [False, True]


def test_padding_that_is_not_zero_makes_a_string_doubtful():
    [spelling] = spellings(as_hex(1 << 300 | cdma(300), 76))
    assert spelling == Spelling(300, cdma(300), left=False, sound=False)


def test_an_idle_bit_of_1_is_not_sound_though_the_check_passes():
    [spelling] = spellings(as_bits(fdma(idle=1), 85))
    assert not spelling.sound


def test_a_damaged_string_is_likeliest_on_the_side_where_the_padding_is_zero():
    value = flipped(fdma(number=15), 20) | 1
    assert spellings(as_hex(value, 22))[0] == Spelling(85, value, left=False, sound=False)
    assert spellings(as_hex(value << 3, 22))[0] == Spelling(85, value, left=True, sound=False)


def test_wrong_padding_weighs_as_much_as_a_wrong_idle_bit():
    # From the right the padding is wrong, and from the left the idle bit. In a tie the right comes first.
    assert [spelling.left for spelling in spellings("80" + "0" * 18 + "80")] == [False, True]
    # From the right the idle bit is wrong, and from the left the padding.
    assert [spelling.left for spelling in spellings("10" + "0" * 18 + "03")] == [False, True]


@pytest.mark.parametrize(("wrong_bits", "count"), [((300, 281), 1), ((300, 290, 281), 0), ((300, 290, 280), 1)])
def test_a_damaged_string_has_at_most_two_wrong_bits_in_its_preamble(wrong_bits, count):
    value = flipped(cdma(300), *wrong_bits)
    assert spellings(as_hex(value, 75)) == [Spelling(300, value, left=None, sound=False)] * count


@pytest.mark.parametrize(("length", "count"), [(85, 21), (250, 63), (300, 74)])
def test_an_integer_gets_the_fewest_digits_that_make_it_a_sound_string(length, count):
    assert digits_of(STRINGS[length]) == as_hex(STRINGS[length], count)


def test_a_sound_string_with_more_digits_comes_before_a_damaged_one_with_fewer():
    left_aligned = fdma(number=0, data=0x1234_5678_9ABC_DEF1) << 11
    assert not spellings(as_hex(left_aligned, 22))[0].sound
    assert digits_of(left_aligned) == as_hex(left_aligned, 24)


def test_an_integer_that_is_no_sound_string_gets_the_fewest_digits_of_a_damaged_one():
    assert digits_of(flipped(fdma(), 20)) == as_hex(flipped(fdma(), 20), 22)


@pytest.mark.parametrize(("value", "digits"), [(-255, "-FF"), (16**30 - 1, "F" * 30)])
def test_an_integer_that_can_be_no_string_gets_no_zeros(value, digits):
    assert digits_of(value) == digits


@pytest.mark.parametrize(
    ("length", "text"), [(85, "0" * 21 + "1"), (125, "0" * 31 + "8"), (250, "0" * 62 + "4"), (300, "0" * 74 + "1")]
)
def test_fdma_is_written_right_aligned_and_cdma_left_aligned(length, text):
    assert hex_text(1, length) == text


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1.23E+21", "is what a spreadsheet has made of it"),
        ("1,23E+21", "is what a spreadsheet has made of it"),
        ("12O4", "has 'O' in it, which is no hex digit"),
        ("0x1234", "has 4 digits"),
        ("F" * 62, "has 62 digits"),
        ("F" * 80, "has 80 digits"),
        *[("F" * count, "has the length of a CDMA string, but not its preamble") for count in (63, 64, 75, 76)],
    ],
)
def test_the_user_is_told_why_text_is_no_string(text, reason):
    assert what_is_wrong(text) == f"'{text}' {reason}"


def test_no_more_than_80_characters_are_quoted():
    assert what_is_wrong("F" * 81) == f"'{'F' * 80}' has 81 digits"
