"""A binary log as hex text: plain, from `xxd`, `hexdump` or `od`, from a console, or within lines such as JSON."""

import re
from collections import Counter

from glonav.errors import InputError
from glonav.formats import hex_in_text
from glonav.formats.catalogue import container_named, guests_in, open_reader
from glonav.framing.batch import Batch
from glonav.framing.counts import Counts
from glonav.framing.lines import LineReader
from glonav.records.table import Table

# What a console puts before the bytes, such as "10:15:02.5 RX < ".
_TIME_STAMP = re.compile(
    r"^\W*(?:\d{4}-\d\d-\d\d[T ])?\d\d?:\d\d:\d\d(?:[.,]\d+)?Z?\]?(?:\s+(?:[RT]X?\b)?[ <>:-]*)", re.IGNORECASE
)
# `hexdump -C` and `od -t x1` show single bytes, perhaps with a wider gap after eight, and perhaps the characters.
_SINGLE_BYTES = re.compile(
    r"(?P<offset>[0-9a-f]{4,16}):?\s+"
    r"(?P<bytes>(?:[0-9a-f]{2} ){8} (?:[0-9a-f]{2} ){0,7}[0-9a-f]{2}(?=\s+\||\s\s|$)|[0-9a-f]{2}(?: [0-9a-f]{2})*)"
    r"(?:\s+[|>].*|\s\s.*|\t.*)?",
    re.IGNORECASE,
)
# `xxd` shows groups of bytes in their order, and perhaps the characters.
_GROUPED_BYTES = re.compile(
    r"(?P<offset>[0-9a-f]{4,16}): (?P<bytes>(?:[0-9a-f]{2})+(?: (?:[0-9a-f]{2})+)*)(?:\s\s.*|\t.*|\s*)", re.IGNORECASE
)
# Plain `hexdump` shows pairs of bytes, the second first.
_SWAPPED_PAIRS = re.compile(r"(?P<offset>[0-9a-f]{7})(?P<bytes>(?: [0-9a-f]{4})+)", re.IGNORECASE)
_END_OFFSET = re.compile(r"[0-9a-fA-F]{6,16}")
_OCTAL = re.compile(r"[0-7]+")
# A line that starts with "#" is a comment, unless that starts a log of NovAtel or a count of packets.
_COMMENT = re.compile(r"\s*#(?![A-Z0-9]+A,|\d+:?\s)")
# So many bytes in front of a "#" are data, and what follows is a comment on them. Fewer may be a port's number.
_FEWEST_BYTES_BEFORE_A_COMMENT = 6
_DECORATION = re.compile(r"0x|\\x|[\s,;:\"'{}\[\]-]", re.IGNORECASE)

# A `*` line says that the line before is repeated up to the next offset, so a short text can stand for gigabytes.
# One such line gives at most this many bytes.
_LONGEST_REPEAT = 1 << 20
# All of them together give at most a fixed number of bytes, and so many more for each character of the text.
_REPEAT_ALLOWANCE = 8 << 20
_REPEAT_ALLOWANCE_PER_CHARACTER = 100

# A file with a zero among so many of its first bytes is no text.
_BYTES_WITHOUT_ZERO = 1024
_SAMPLED_BYTES = 16384
_SAMPLED_LINES = 400


class HexTextReader(LineReader):
    """Turns the lines into bytes, and hands those to the reader of binary logs. A string's place is its byte."""

    name = "hex"
    title = "binary log as hex text"
    advice = "the log needs raw GLONASS strings or ephemerides"
    splits = False
    has_check_bits = False

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        self._log = open_reader(container_named("ubx"), Counts())  # the other protocols come as its guests
        self._unread: list[bytes] = []
        # The last line that had an offset.
        self._last_offset = ""
        self._last_bytes = b""
        self._last_is_repeated = False
        self._offset_base = 16
        self._allowance = _REPEAT_ALLOWANCE
        # How many lines had nothing but bytes, and how many had them within other text.
        self._plain_lines = 0
        self._lines_with_text = 0
        # The key of JSON under which the last bytes stood. A logger may cut a stream into pieces too short to tell.
        self._key = ""

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        if b"\0" in data[:_BYTES_WITHOUT_ZERO]:
            return False
        return bool(cls.contents(data))

    @classmethod
    def contents(cls, data: bytes) -> list[str]:
        names = cls._contents_of_the_start(data)
        if names:
            return names
        # A log of text may have many other lines before its first packet.
        start = hex_in_text.start_of_first_line_with_a_packet(data)
        if start is None or start == 0:
            return []
        return cls._contents_of_the_start(data[start:])

    @classmethod
    def _contents_of_the_start(cls, data: bytes) -> list[str]:
        first_lines = data[:_SAMPLED_BYTES].splitlines()[:_SAMPLED_LINES]
        trial = cls(Counts())
        trial.read_block(b"\n".join(first_lines))
        log = b"".join(trial._unread)
        if not log:
            return []
        return [name for reader in guests_in(log, is_text=False) for name in reader.contents(log)]

    @classmethod
    def starts_with_offsets(cls, data: bytes) -> bool:
        """Whether the text starts as a dump of `hexdump`, `xxd` or `od` does, whatever its bytes are."""
        lines = data[:_SAMPLED_BYTES].decode("ascii", "replace").splitlines()
        first_two = [line.strip() for line in lines if line.strip() != "*"][:2]
        for layout in (_SINGLE_BYTES, _GROUPED_BYTES, _SWAPPED_PAIRS):
            matches = [match for line in first_two if (match := layout.fullmatch(line))]
            offsets = [int(match["offset"], 16) for match in matches]
            if len(offsets) == 2 and offsets[0] == 0 < offsets[1]:
                return True
        return False

    def read_line(self, line: str) -> None:
        self._allowance += _REPEAT_ALLOWANCE_PER_CHARACTER * len(line)
        if _COMMENT.match(line):
            return
        line = _TIME_STAMP.sub("", line).strip()
        if match := _SINGLE_BYTES.fullmatch(line) or _GROUPED_BYTES.fullmatch(line):
            self._add_at(match["offset"], bytes.fromhex(match["bytes"]))
        elif match := _SWAPPED_PAIRS.fullmatch(line):
            pairs = [bytes.fromhex(pair)[::-1] for pair in match["bytes"].split()]
            self._add_at(match["offset"], b"".join(pairs))
        elif line == "*":
            self._last_is_repeated = True
        elif self._last_bytes and _END_OFFSET.fullmatch(line):
            self._add_at(line, b"")
        else:
            self._add_plain(line)

    def drain(self) -> list[Batch | Table]:
        data = b"".join(self._unread)
        self._unread = []
        found = self._log.feed(data)
        self._take_over_counts()
        return found

    def close(self) -> list[Batch | Table]:
        found = super().close() + self._log.close()
        self._take_over_counts()
        return found

    def _add_plain(self, line: str) -> None:
        """Add the bytes of a line that has no offset."""
        before_comment, _, comment = line.partition("#")
        try:
            data = bytes.fromhex(_DECORATION.sub("", before_comment))
        except ValueError:
            self._add_from_text(line)
            return
        if len(data) < _FEWEST_BYTES_BEFORE_A_COMMENT and hex_in_text.has_much_hex(_DECORATION.sub("", comment)):
            self._add_from_text(line)
        elif data:
            self._unread.append(data)
            self._plain_lines += 1

    def _add_from_text(self, line: str) -> None:
        """Add the packets that stand within a line of other text. A line without any is lost if it should have some."""
        by_key = hex_in_text.hex_by_key(line)
        packets = hex_in_text.packets_in(line) or by_key.get(self._key)
        for key, data in by_key.items():
            if data == packets:
                self._key = key
        if packets:
            self._unread.append(packets)
            self._lines_with_text += 1
            return
        if not hex_in_text.has_much_hex(line):
            is_a_title = not self._unread and not self._log.position
            is_among_other_text = self._lines_with_text > self._plain_lines
            if is_a_title or is_among_other_text:
                return
        raise InputError(f"line that is no hex: {line[:40]!r}")

    def _add_at(self, offset: str, data: bytes) -> None:
        """Add the bytes of a line that starts with this offset, after the repeats that lead up to it."""
        if self._last_bytes and self._last_is_repeated:
            self._repeat_up_to(offset)
        elif self._last_bytes and self._follows_in_octal(offset):
            self._offset_base = 8
        self._unread.append(data)
        self._plain_lines += 1
        self._last_offset = offset
        self._last_bytes = data
        self._last_is_repeated = False

    def _follows_in_octal(self, offset: str) -> bool:
        """Whether only octal, as `od` writes it, makes this offset the end of the last line."""
        size = len(self._last_bytes)
        if int(offset, 16) - int(self._last_offset, 16) == size:
            return False
        if not _OCTAL.fullmatch(self._last_offset + offset):
            return False
        return int(offset, 8) - int(self._last_offset, 8) == size

    def _repeat_up_to(self, offset: str) -> None:
        """Add the copies of the last line that a `*` line stands for, or count the loss if that cannot be."""
        base = self._offset_base if _OCTAL.fullmatch(self._last_offset + offset) else 16
        line_size = len(self._last_bytes)
        size = int(offset, base) - int(self._last_offset, base) - line_size
        star_line = self.position - 1
        if size < 0:
            detail = f"{self._last_offset}, {offset}"
            self.counts.lose("`*` line before an offset that goes back", [star_line], detail)
            return
        if size > _LONGEST_REPEAT:
            self.counts.note("a `*` line stands for more than 1 MiB, so bytes of the log are miscounted after it")
            size = _LONGEST_REPEAT
        if size > self._allowance:
            limit = f"{_REPEAT_ALLOWANCE >> 20} MiB and {_REPEAT_ALLOWANCE_PER_CHARACTER} times the size of the text"
            detail = f"together they may stand for {limit}; give the binary log itself"
            self.counts.lose("`*` line beyond the limit of repeated bytes", [star_line], detail)
            return
        self._allowance -= size
        self._unread.append(self._last_bytes * (size // line_size))

    def _take_over_counts(self) -> None:
        """Move what the reader of the binary log has counted to our own counts, at the line last read."""
        inner = self._log.counts
        listed: Counter[str] = Counter()
        for byte, description in inner.details:
            cause, _, detail = description.partition(": ")
            where = f"at or before it, byte {byte} of the log"
            self.counts.lose(cause, [self.position - 1], f"{detail}: {where}" if detail else where)
            listed[cause] += 1
        self.counts.losses += inner.losses - listed
        self.counts.hours = inner.hours
        self.counts.weeks = inner.weeks
        self.counts.notes |= inner.notes
        for title in inner.protocols:
            self.counts.protocols[f"{title} as hex text"] = None
        inner.details.clear()
        inner.losses.clear()
