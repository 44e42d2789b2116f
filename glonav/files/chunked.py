"""An NTRIP 2 stream that was saved as it came has the size of each HTTP chunk between its bytes."""

import re

_REPLY = re.compile(rb"(?:HTTP/1\.[01]|ICY) \d{3}")
_SIZE = re.compile(rb"(?:\A|\r\n)([0-9A-Fa-f]{1,5})(?:;[ -~]{0,40})?\r\n")
_MAY_BE_A_START = re.compile(rb"H(T(T(P/?.{0,7})?)?)?|[0-9A-Fa-f]{0,5}\r?", re.DOTALL)
_SEARCHED, _LONGEST_SIZE_LINE = 1 << 14, 52


class Dechunker:
    """Anything else passes unchanged. A size that damage has made wrong costs only its own chunk."""

    def __init__(self, is_chunked: bool | None = None) -> None:
        self.is_chunked = is_chunked
        self._held, self._left = b"", 0

    def feed(self, data: bytes, ended: bool) -> bytes:
        if self.is_chunked is False:
            return data
        data, self._held = self._held + data, b""
        if self.is_chunked is None:
            self.is_chunked, start = _decide(data[:_SEARCHED], ended or len(data) >= _SEARCHED)
            if self.is_chunked is None:
                self._held = data
                return b""
            data = data[start:]
        return self._payload(data, ended) if self.is_chunked else data

    def _payload(self, data: bytes, ended: bool) -> bytes:
        parts, at = [], 0
        while at < len(data):
            if self._left:
                parts.append(data[at : at + self._left])
                at, self._left = at + len(parts[-1]), self._left - len(parts[-1])
            elif size := _SIZE.search(data, at):
                parts.append(data[at : size.start()])
                at, self._left = size.end(), int(size[1], 16)
            else:
                kept = max(at, len(data) - _LONGEST_SIZE_LINE)
                parts.append(data[at:].removesuffix(b"\r\n") if ended else data[at:kept])
                self._held, at = b"" if ended else data[kept:], len(data)
        return b"".join(parts)


def _decide(head: bytes, is_all: bool) -> tuple[bool | None, int]:
    """Whether the stream is chunked, or None if it is too early to say; and where its body starts."""
    if _REPLY.match(head):
        if (end := head.find(b"\r\n\r\n")) < 0:
            return False if is_all or head.startswith(b"ICY") else None, 0
        return (True, end + 2) if b"chunked" in head[:end].lower() else (False, 0)
    # Lines of short numbers can look like chunks too, but they are text.
    for size in () if head.isascii() else _SIZE.finditer(head):
        second = _SIZE.match(head, size.end() + int(size[1], 16))
        if second and (size.start() == 0 or _SIZE.match(head, second.end() + int(second[1], 16))):
            return True, 0
    first = _SIZE.match(head)
    is_short = first and len(head) < first.end() + int(first[1], 16) + 9
    return None if not is_all and (_MAY_BE_A_START.fullmatch(head) or is_short) else False, 0
