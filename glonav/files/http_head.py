"""The head of a caster's answer: a first line, header lines, and an empty line that some casters leave out."""

import re

_HEADER_NAME = rb"[A-Za-z][\w!#$%&'*+.^`|~-]*+"
_HEADER_VALUE = rb":[\t -~\x80-\xff]*+\r?"
_FIRST_LINE_AND_HEADERS = re.compile(rb"[^\n]*+\n(?:%b%b\n)*+" % (_HEADER_NAME, _HEADER_VALUE))
_FIRST_LINE_ALONE = re.compile(rb"[^\n]*+\n(?:\r?\n)?")
_EMPTY_LINE = re.compile(rb"\r?\n")
_UNFINISHED_LINE = re.compile(rb"\r?|%b(?:%b)?" % (_HEADER_NAME, _HEADER_VALUE))


def length_of_head(answer: bytes) -> int | None:
    """Gives the place in an answer at which the stream starts, or None if only more bytes can tell.

    That is after the empty line, or else at the first thing that is no header line. NTRIP 1 has no header lines, so
    whatever follows its first line is of the stream.
    """
    if not answer.startswith(b"HTTP"):
        first_line = _FIRST_LINE_ALONE.match(answer)
        return first_line.end() if first_line else None
    head = _FIRST_LINE_AND_HEADERS.match(answer)
    if head is None or _UNFINISHED_LINE.fullmatch(answer, head.end()):
        return None
    empty_line = _EMPTY_LINE.match(answer, head.end())
    return empty_line.end() if empty_line else head.end()


def header_value(head: bytes, name: str) -> str:
    """Gives the value of a header line such as "Location", or "" if the head has none."""
    for line in head.decode("latin-1").split("\n")[1:]:
        line_name, _, value = line.partition(":")
        if line_name.lower() == name.lower():
            return value.strip()
    return ""


def announces_chunks(head: bytes) -> bool:
    """Tells whether the stream comes in chunks that each start with their size."""
    return "chunked" in header_value(head, "Transfer-Encoding").lower()
