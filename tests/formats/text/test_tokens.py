"""Tokens, their decoration, and comments."""

import pytest

from glonav.formats.text.tokens import Token, bare_digits, tokens_in, without_comments


def test_a_token_knows_where_it_starts_and_ends():
    [token] = tokens_in('  "abc";')
    assert (token.text, token.start, token.end) == ("abc", 3, 6)


@pytest.mark.parametrize("separator", " \t,;|\"'`=()[]{}\u201c\u200b")
def test_each_separator_parts_tokens(separator):
    assert tokens_in(f"a{separator}b") == [Token("a", 0), Token("b", 2)]


@pytest.mark.parametrize(("line", "texts"), [("slot 12 3", ["slot 12", "3"]), ("slot 123", ["slot", "123"])])
def test_a_satellite_with_up_to_two_digits_is_one_token(line, texts):
    assert [token.text for token in tokens_in(line)] == texts


@pytest.mark.parametrize("text", ["0x1F2E", "$1F2E", "1F2Eh", "0X1F2EULL", "1F2EL", r"\x1F\x2E", "1F:2E", "1_F-2E"])
def test_decoration_is_removed(text):
    assert bare_digits(Token(text, 0)) == "1F2E"


@pytest.mark.parametrize(("bits", "kept"), [(76, "0b"), (77, "")])
def test_0b_is_a_prefix_only_before_the_bits_of_a_whole_string(bits, kept):
    assert bare_digits(Token("0b" + "1" * bits, 0)) == kept + "1" * bits


@pytest.mark.parametrize(
    ("line", "rest"),
    [("a # b", "a"), ("a // b", "a"), ("a/* b */c/* # */d", "a c d"), ("a /* b", "a /* b"), ("/**/a /*", " a /*")],
)
def test_comments_are_removed(line, rest):
    assert without_comments(line) == rest


def test_a_line_full_of_unclosed_comments_is_searched_once():
    line = "/**/" + " /*" * 300_000
    assert without_comments(line) == " " + line[4:]


def test_python_bytes_become_hex_even_if_they_hold_a_comment_mark():
    assert without_comments(r"R05 b'\x01#\q' # c") == "R05 01235c71"


def test_python_bytes_that_are_not_valid_stay():
    assert without_comments(r"b'\x0'") == r"b'\x0'"


@pytest.mark.parametrize(("count", "text"), [(20, "41" * 20), (21, "A" * 21)])
def test_python_bytes_of_21_digits_or_more_are_the_digits_themselves(count, text):
    assert without_comments(repr(b"A" * count)) == text
