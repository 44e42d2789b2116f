"""The reader of text containers. It takes lines with any line ends, and holds a bounded number of bytes."""

import re
from abc import abstractmethod
from typing import ClassVar

from glonav.errors import InputError
from glonav.framing.batch import Batch, OneString, to_batches
from glonav.framing.counts import Counts
from glonav.framing.reader import Reader
from glonav.layouts.catalogue import BY_LENGTH
from glonav.records.table import Table

LONGEST_LINE = 1 << 20
# DOS ends a file with Ctrl-Z, and a crash with zeros.
PADDING = "\x1a\x00"
_TERMINAL_COLOURS = re.compile(r"\x1b\[[0-9;]*[mK]")
_NO_BREAK_SPACE = "\xa0"
_BYTE_ORDER_MARK = "\ufeff"


class LineReader(Reader):
    """A reader that goes line by line. A subclass gives `read_line`, and `position` is the number of that line."""

    unit = "line"
    origin = 1
    splits = True
    # Without check bits, padding within a line is damage: to drop it could hide that a digit was overwritten.
    has_check_bits: ClassVar[bool] = True

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        # The strings that have been read but not yet returned.
        self.strings: list[OneString] = []
        self._after_carriage_return = False

    @abstractmethod
    def read_line(self, line: str) -> None:
        """Add the strings of one line to `strings`, or raise a ValueError that says why it is damaged."""

    def finish(self) -> None:
        """Read whatever has been waiting for later lines, as the file has ended."""

    def drain(self) -> list[Batch | Table]:
        """Return what has been read since the last call."""
        batches = to_batches(self.strings)
        self.strings = []
        return list(batches)

    def feed(self, data: bytes) -> list[Batch | Table]:
        if not data:
            return []
        data = self._with_line_feeds(data)
        last_end = data.rfind(b"\n")
        if last_end >= 0:
            # The first line is read by itself, so that the chunk need not be copied to join it to `leftover`.
            first_end = data.find(b"\n")
            self.read_block(self.leftover + data[:first_end])
            self.leftover = b""
            if first_end < last_end:
                self.read_block(memoryview(data)[first_end + 1 : last_end])
        self.leftover = _bounded(self.leftover + data[last_end + 1 :])
        return self.drain()

    def close(self) -> list[Batch | Table]:
        if self.leftover:
            self.read_block(self.leftover)
        self.leftover = b""
        self.finish()
        return self.drain()

    def pause(self) -> list[Batch | Table]:
        if not self.splits or self._holds_a_sound_string(self.leftover):
            return self.close()
        self.finish()
        return self.drain()

    def read_block(self, block: bytes | memoryview) -> None:
        """Read whole lines, given without the last line end. A subclass may take a quicker way where it can."""
        for padded in self.plain_text(block).split("\n"):
            line = padded.strip(PADDING)
            if len(line) > LONGEST_LINE:
                self.counts.lose("line longer than the limit of 1 MiB", [self.position])
            else:
                try:
                    self.read_line(line)
                except ValueError as problem:
                    self.lose(problem, self.position)
            self.position += 1

    def plain_text(self, block: bytes | memoryview) -> str:
        """Decode UTF-8, and take out what terminals, web pages and crashes add."""
        text = str(block, "utf-8", "replace")
        text = _TERMINAL_COLOURS.sub("", text)
        text = text.replace(_NO_BREAK_SPACE, " ")
        text = text.replace(_BYTE_ORDER_MARK, "")  # one turns up wherever files were joined
        if self.has_check_bits:
            for mark in PADDING:
                text = text.replace(mark, "")
        return text

    def lose(self, problem: ValueError, line: int) -> None:
        """Count a line as lost. An InputError names its own cause, as "cause: detail"."""
        cause, _, detail = str(problem).partition(": ")
        if not isinstance(problem, InputError):
            cause = "damaged line"
        self.counts.lose(cause, [line], detail)

    def _with_line_feeds(self, data: bytes) -> bytes:
        """Turn CR LF and a lone CR into LF, even where a chunk ends between CR and LF."""
        if self._after_carriage_return:
            data = data.removeprefix(b"\n")
        self._after_carriage_return = data.endswith(b"\r")
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        return data

    def _holds_a_sound_string(self, line: bytes) -> bool:
        """Tell whether a last line without a line end is whole, by reading it with a reader of its own."""
        trial = type(self)(Counts())
        trial.read_block(line)
        trial.finish()
        return any(BY_LENGTH[string.length].code.passes(string.value) for string in trial.strings)


def _bounded(unfinished_line: bytes) -> bytes:
    """Return what to keep of a line that has not ended yet, so that an endless one does not fill the memory."""
    if len(unfinished_line) <= LONGEST_LINE:
        return unfinished_line
    without_zeros = unfinished_line.replace(b"\0", b"")
    if len(without_zeros) <= LONGEST_LINE:
        return without_zeros
    return b"?" * (LONGEST_LINE + 1)  # just enough to be refused when it ends


def whole_number(text: str, low: int, high: int) -> int:
    """Read a field as an integer from `low` to `high`, or raise a ValueError.

    It allows for what spreadsheets add: quotes, a true minus sign and ".0".
    """
    digits = text.strip(" \t\"'").replace("\N{MINUS SIGN}", "-").removesuffix(".0")
    value = int(digits)
    if not low <= value <= high:
        raise InputError(f"damaged line: {value} is not from {low} to {high}")
    return value
