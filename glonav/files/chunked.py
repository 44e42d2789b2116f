"""Takes out the sizes of HTTP chunks, which stay between the bytes of an NTRIP 2 stream that is saved as it came."""

import re

from glonav.files.http_head import announces_chunks, length_of_head

_LINE_END = b"\r\n"
_STATUS_LINE = re.compile(rb"(?:HTTP/1\.[01]|ICY) \d{3}")
# The end of the chunk before, the size of the next one in hex, and perhaps an extension. Some casters pad the
# size with zeros, to 8 or 16 digits.
_SIZE_LINE = re.compile(rb"(?:\A|\r\n)(?P<size>0{0,15}[0-9A-Fa-f]{1,5})(?:;[ -~]{0,40})?\r\n")
_LONGEST_SIZE_LINE = 67
_SIZE_DIGITS = 5
# The first few bytes of a status line, or of a size line.
_UNFINISHED_START = re.compile(rb"H(T(T(P/?.{0,7})?)?)?|0{0,15}[0-9A-Fa-f]{0,5}\r?", re.DOTALL)
# So many bytes at the start decide whether a stream is chunked.
_SAMPLE_SIZE = 1 << 14


class Dechunker:
    """Takes the sizes out of a chunked stream. Any other stream passes unchanged.

    `is_chunked` is None until the start of the stream has told, unless the caller knows it already.
    A size that damage has made wrong costs only its own chunk.
    """

    def __init__(self, is_chunked: bool | None = None) -> None:
        self.is_chunked = is_chunked
        self._held = b""
        self._left_in_chunk = 0

    def feed(self, data: bytes, ended: bool) -> bytes:
        """Takes the next bytes, and gives those that are ready. `ended` says that no more will come."""
        data = self._held + data
        self._held = b""
        if self.is_chunked is None:
            sample = data[:_SAMPLE_SIZE]
            self.is_chunked = _is_chunked(sample, is_whole=ended or len(sample) == _SAMPLE_SIZE)
            if self.is_chunked is None:
                self._held = data
                return b""
            if self.is_chunked and _STATUS_LINE.match(sample):
                data = data[length_of_head(sample) :]
        if not self.is_chunked:
            return data
        return self._payload(data, ended)

    def _payload(self, data: bytes, ended: bool) -> bytes:
        parts = []
        at = 0
        while at < len(data):
            if self._left_in_chunk:
                part = data[at : at + self._left_in_chunk]
                parts.append(part)
                at += len(part)
                self._left_in_chunk -= len(part)
            elif line := _SIZE_LINE.search(data, at):
                parts.append(data[at : line.start()])  # there is something only after a size that was too small
                at = line.end()
                self._left_in_chunk = _size(line)
            elif ended:
                parts.append(data[at:].removesuffix(_LINE_END))
                break
            else:
                # The last bytes may be the start of a size line.
                held_from = max(at, len(data) - _LONGEST_SIZE_LINE)
                parts.append(data[at:held_from])
                self._held = data[held_from:]
                break
        return b"".join(parts)


def _is_chunked(sample: bytes, is_whole: bool) -> bool | None:
    """Tells from the start of a stream whether it is chunked. Unless the sample `is_whole`, None asks for more."""
    if _STATUS_LINE.match(sample):
        head_length = length_of_head(sample)
        if head_length is not None:
            return announces_chunks(sample[:head_length])
        if is_whole or sample.startswith(b"ICY"):  # NTRIP 1 has no chunks
            return False
        return None
    # Lines of short numbers can look like chunks too, but they are text.
    if not sample.isascii() and _has_sizes_that_fit(sample):
        return True
    if is_whole or not _may_yet_be_chunked(sample):
        return False
    return None


def _has_sizes_that_fit(sample: bytes) -> bool:
    """Whether size lines stand where the ones before them say: two from the very start, or three from elsewhere."""
    for first in _SIZE_LINE.finditer(sample):
        second = _SIZE_LINE.match(sample, _end_of_chunk(first))
        if not second:
            continue
        if first.start() == 0 or _SIZE_LINE.match(sample, _end_of_chunk(second)):
            return True
    return False


def _may_yet_be_chunked(sample: bytes) -> bool:
    """Whether the sample ends within its first line, or before its second size line would."""
    if _UNFINISHED_START.fullmatch(sample):
        return True
    first = _SIZE_LINE.match(sample)
    if not first:
        return False
    digits = max(len(first["size"]), _SIZE_DIGITS)
    return len(sample) < _end_of_chunk(first) + digits + 2 * len(_LINE_END)


def _size(line: re.Match[bytes]) -> int:
    return int(line["size"], 16)


def _end_of_chunk(line: re.Match[bytes]) -> int:
    return line.end() + _size(line)
