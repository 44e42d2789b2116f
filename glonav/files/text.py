"""Text, however it was saved. UTF-16 and UTF-32 become UTF-8; legacy code pages differ only in comments."""

import codecs
from collections.abc import Iterator

from glonav.errors import InputError
from glonav.framing.lines import LONGEST_LINE

_SNIFFED = 16
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Transcoder:
    """Anything else, binary logs included, passes unchanged."""

    def __init__(self) -> None:
        self._unsniffed: bytes | None = b""
        self._decoder: codecs.IncrementalDecoder | None = None

    def feed(self, data: bytes, ended: bool) -> bytes:
        if self._unsniffed is not None:
            data = self._unsniffed = self._unsniffed + data
            if len(data) < _SNIFFED and not ended:
                return b""
            self._unsniffed = None
            if encoding := _wide_encoding(data[:_SNIFFED]):
                self._decoder = codecs.getincrementaldecoder(encoding)("replace")
        return self._decoder.decode(data, ended).encode(errors="replace") if self._decoder else data


def _wide_encoding(start: bytes) -> str | None:
    if marked := next((name for mark, name in _MARKS.items() if start.startswith(mark)), None):
        return marked
    for name, text, zeros in ("utf-16-le", start[::2], start[1::2]), ("utf-16-be", start[1::2], start[::2]):
        if len(start) == _SNIFFED and not any(zeros) and all(9 <= byte < 127 for byte in text):
            return name
    return None


def lines_of(chunks: Iterator[bytes]) -> Iterator[str]:
    transcoder, rest = Transcoder(), b""
    for chunk in chunks:
        *lines, rest = (rest + transcoder.feed(chunk, False)).splitlines(keepends=True) or [b""]
        yield from map(_text, lines)
        if len(rest) > LONGEST_LINE:
            raise InputError("a line is longer than the limit of 1 MiB")
    yield from map(_text, (rest + transcoder.feed(b"", True)).splitlines())


def _text(line: bytes) -> str:
    return line.decode("utf-8", "replace").replace("\ufeff", "").replace("\xa0", " ").rstrip("\r\n\x1a\0")
