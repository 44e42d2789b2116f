"""The tokens of a line of a text dump: what stands between its separators, outside its comments."""

import re
import warnings
from ast import literal_eval
from typing import NamedTuple

# A satellite's name such as "slot 2" is one token, although it holds a separator.
_TOKEN = re.compile(
    r"(?i:\b(?:R|GLO(?:NASS)?|SLOT|SAT|SV|PRN)[ :=]+\d\d?\b)"
    r"|[^\s,;|\"'`=()\[\]{}\u2018\u2019\u201c\u201d\u200b\ufffd]+"
)
# What languages put before, after and between digits: 0x, 0b, $, h, UL, \x and separators.
_DECORATION = re.compile(r"^0[xX]|^0[bB](?=[01]{77})|^\$|[hH]$|(?<=[0-9A-Fa-f])(?:[uU][lL]{0,2}|[lL]{1,2})$|\\x|[_:-]")
_PYTHON_BYTES = re.compile(r"""(?<!\w)b(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")""")
_C_COMMENT = re.compile(r"/\*.*?\*/")
# An FDMA string in hex that has lost its leading zero.
_FEWEST_DIGITS = 21


class Token(NamedTuple):
    """A piece of a line, and the index at which it starts."""

    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)


def tokens_in(line: str) -> list[Token]:
    return [Token(match[0], match.start()) for match in _TOKEN.finditer(line)]


def bare_digits(token: Token) -> str:
    """Give the token without its decoration, such as "1F2E" for "0x1F_2EUL"."""
    return _DECORATION.sub("", token.text)


def without_comments(line: str) -> str:
    """Give the line without `#`, `//` and `/* */` comments. Python bytes may hold those marks, so they become hex."""
    if "b'" in line or 'b"' in line:
        line = _PYTHON_BYTES.sub(_hex_of_python_bytes, line)
    if "*/" in line:
        # Beyond the last closing mark, the pattern would search the rest of the line from each opening mark.
        end = line.rindex("*/") + len("*/")
        line = _C_COMMENT.sub(" ", line[:end]) + line[end:]
    line = line.partition("#")[0]
    line = line.partition("//")[0]
    return line.rstrip()


def _hex_of_python_bytes(match: re.Match[str]) -> str:
    try:
        with warnings.catch_warnings(action="ignore"):  # of unknown escapes
            data: bytes = literal_eval(match[0])
    except (ValueError, SyntaxError):
        return match[0]
    is_digits_already = len(data) >= _FEWEST_DIGITS and data.isalnum()
    return data.decode() if is_digits_already else data.hex()
