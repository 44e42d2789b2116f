"""One line of a text dump: its strings, its time tag, and the other tokens, each with where it stands."""

from string import hexdigits
from typing import NamedTuple

from glonav.formats.text.pieces import strings_in_pieces
from glonav.formats.text.timestamps import TAG_MARK, Tag, split_tag
from glonav.formats.text.tokens import Token, bare_digits, tokens_in
from glonav.framing.spelling import Spelling, spellings

# A token with this many hex digits, or all but a few of them, was probably meant as a string.
_SUSPICIOUSLY_LONG = 16
_MOST_WRONG_DIGITS = 2


class Line(NamedTuple):
    """A line that holds at least one string.

    `text` has blanks in the place of the tag. `strings` has the ways to read each string, the likeliest first. The
    tokens are sorted into `bits`, which spell the strings, `damaged`, which only look like a string, and `others`.
    """

    number: int
    text: str
    tag: Tag
    strings: list[list[Spelling]]
    bits: list[Token]
    others: list[Token]
    damaged: list[Token]

    @property
    def first_string(self) -> Spelling:
        """The likeliest way to read the line's first string."""
        return self.strings[0][0]


def parse(text: str, number: int) -> Line | None:
    """Take apart line `number`, which has no comment. Give None if it holds no string."""
    tag, rest = split_tag(text)
    line = _parse_tokens(rest, number, tag)
    if line is None and tag.is_present:
        # A decimal piece of a string can look like a Unix time.
        return _parse_tokens(text, number, Tag())
    return line


def _parse_tokens(text: str, number: int, tag: Tag) -> Line | None:
    tokens = tokens_in(text)
    digits = [bare_digits(token) for token in tokens]
    strings, taken = _whole_strings(digits)
    if not strings:
        strings, taken = strings_in_pieces(tokens, digits)
    if not strings:
        return None

    usual_size = len(digits[taken[0]])
    line = Line(number, text, tag, strings, bits=[], others=[], damaged=[])
    for index, token in enumerate(tokens):
        if index in taken:
            line.bits.append(token)
        elif _looks_like_a_string(digits[index], usual_size):
            line.damaged.append(token)
        elif token.text != TAG_MARK:
            line.others.append(token)
    return line


def _whole_strings(digits: list[str]) -> tuple[list[list[Spelling]], list[int]]:
    """Give the ways to read each token that is a whole string, and the indices of those tokens."""
    strings = []
    indices = []
    for index, text in enumerate(digits):
        if len(text) < _SUSPICIOUSLY_LONG:
            continue
        ways = spellings(text)
        if ways:
            strings.append(ways)
            indices.append(index)
    return strings, indices


def _looks_like_a_string(digits: str, usual_size: int) -> bool:
    """Whether a token is a damaged string, on a line whose first string has `usual_size` digits."""
    if len(digits) < _SUSPICIOUSLY_LONG:
        return False
    wrong_digits = sum(character not in hexdigits for character in digits)
    if wrong_digits > _MOST_WRONG_DIGITS:
        return False
    if digits.replace(".", "").isdigit():
        # A long decimal number may be a counter or a time, unless it is about as long as the strings.
        return abs(len(digits) - usual_size) <= 1
    return True
