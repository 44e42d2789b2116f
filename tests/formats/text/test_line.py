"""One line, sorted into its strings, its tag and the rest."""

import pytest

from glonav.formats.text.line import parse

STRING_1 = "0117B70257071207D6F52D"
STRING_4 = "0419F51000000040009547"


def texts(tokens):
    return [token.text for token in tokens]


def test_a_line_is_sorted_into_tag_strings_and_other_tokens():
    line = parse(f"00:00:07 R05 {STRING_1} 45 {STRING_4}", 9)
    assert (line.number, line.tag.clock) == (9, 7)
    assert line.first_string.value == int(STRING_1, 16)
    assert [ways[0].value for ways in line.strings] == [int(STRING_1, 16), int(STRING_4, 16)]
    assert (texts(line.bits), texts(line.others), line.damaged) == ([STRING_1, STRING_4], ["R05", "45"], [])


def test_a_line_without_a_string_gives_none():
    assert parse("00:00:07 R05 45", 1) is None


def test_a_string_may_have_lost_its_leading_zero():
    assert parse(STRING_4[1:], 1).first_string.value == int(STRING_4, 16)


def test_a_decimal_piece_is_not_taken_for_a_unix_time():
    bits = int(STRING_1, 16) << 11
    pieces = [bits >> 64, bits >> 32 & 0xFFFFFFFF, bits & 0xFFFFFFFF]
    pieces[1] = 1_700_000_000
    line = parse(" ".join(map(str, pieces)), 1)
    assert not line.tag.is_present
    assert len(line.bits) == 3


@pytest.mark.parametrize(
    ("token", "is_damaged"),
    [
        pytest.param("A" * 15, False, id="15 hex digits"),
        pytest.param("A" * 16, True, id="16 hex digits"),
        pytest.param("A" * 20 + "zz", True, id="two wrong digits"),
        pytest.param("A" * 19 + "zzz", False, id="three wrong digits"),
        pytest.param("9" * 20, False, id="a counter"),
        pytest.param("9" * 15 + ".999", False, id="a time"),
        pytest.param("9" * 23, True, id="decimal and one longer than the string"),
        pytest.param("9" * 25, False, id="decimal and much longer than the string"),
    ],
)
def test_which_tokens_are_damaged_strings(token, is_damaged):
    line = parse(f"{STRING_4} {token}", 1)
    assert texts(line.damaged if is_damaged else line.others) == [token]
