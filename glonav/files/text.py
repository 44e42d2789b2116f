"""Text, however it was saved. UTF-16 and UTF-32 become UTF-8; legacy code pages differ only in comments."""

import codecs
from collections.abc import Iterator

from glonav.errors import InputError
from glonav.framing.lines import LONGEST_LINE, PADDING

# The encoding is told from so many bytes at the start.
_SAMPLE_SIZE = 16
# The marks of UTF-32 come first, because the little-endian one starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PLAIN_ASCII = range(ord("\t"), ord("~") + 1)


class Transcoder:
    """Turns a stream of UTF-16 or UTF-32 into UTF-8. Anything else, binary logs included, passes unchanged."""

    def __init__(self) -> None:
        self._is_decided = False
        self._held = b""
        self._decoder: codecs.IncrementalDecoder | None = None

    def feed(self, data: bytes, ended: bool) -> bytes:
        """Takes the next bytes, and gives those that are ready. `ended` says that no more will come."""
        if not self._is_decided:
            data = self._held + data
            if len(data) < _SAMPLE_SIZE and not ended:
                self._held = data
                return b""
            self._is_decided = True
            encoding = _wide_encoding(data[:_SAMPLE_SIZE])
            if encoding:
                self._decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
        if self._decoder is None:
            return data
        return self._decoder.decode(data, ended).encode(errors="replace")


def _wide_encoding(sample: bytes) -> str | None:
    """Gives the name of the encoding if these first bytes are UTF-16 or UTF-32, and otherwise None."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if sample.startswith(mark):
            return encoding
    if len(sample) < _SAMPLE_SIZE:
        return None
    # Without a mark, UTF-16 shows by the zero beside each ASCII character.
    even_bytes, odd_bytes = sample[0::2], sample[1::2]
    if _is_plain_ascii(even_bytes) and not any(odd_bytes):
        return "utf-16-le"
    if _is_plain_ascii(odd_bytes) and not any(even_bytes):
        return "utf-16-be"
    return None


def _is_plain_ascii(data: bytes) -> bool:
    return all(byte in _PLAIN_ASCII for byte in data)


def lines_of(chunks: Iterator[bytes]) -> Iterator[str]:
    """Gives the lines of a text in any encoding, without their ends. Raises `InputError` if one does not end."""
    transcoder = Transcoder()
    last_line = b""
    for chunk in chunks:
        data = last_line + transcoder.feed(chunk, ended=False)
        if not data:
            continue
        # The last line waits even if it has ended, since the LF of its CR LF may be in the next chunk.
        *lines, last_line = data.splitlines(keepends=True)
        yield from map(_as_text, lines)
        if len(last_line) > LONGEST_LINE:
            raise InputError("a line is longer than the limit of 1 MiB")
    data = last_line + transcoder.feed(b"", ended=True)
    yield from map(_as_text, data.splitlines())


def _as_text(line: bytes) -> str:
    text = line.decode("utf-8", "replace")
    text = text.replace("\N{BYTE ORDER MARK}", "")
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    return text.rstrip("\r\n" + PADDING)
