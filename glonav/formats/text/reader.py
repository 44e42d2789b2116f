"""Text dumps: `[UTC start of string] [satellite] bits` on each line, however it was typed or saved."""

import re

import numpy as np

from glonav.errors import InputError
from glonav.formats.text.heading import UNKNOWN_SATELLITES, Annotations, Columns, number_in
from glonav.formats.text.line import Line, parse
from glonav.formats.text.same_shape import have_the_shape, read_same_shape
from glonav.formats.text.timestamps import looks_like_a_tag, split_tag
from glonav.formats.text.tokens import tokens_in, without_comments
from glonav.framing.batch import NO_CHANNEL, NO_SLOT, NO_TIME, OK, UNCHECKED, Batch, OneString, in_order, to_batches
from glonav.framing.counts import Counts
from glonav.framing.lines import LineReader
from glonav.framing.protocol import rows_at
from glonav.framing.spelling import ADVICE, Spelling, what_is_wrong
from glonav.records.table import Table
from glonav.types import Bools, Bytes, Ints

# Many hex digits, or three hex numbers in a row. A line that has them is no title.
_MAYBE_BITS = re.compile(r"[0-9A-Fa-f]{12}|(?:\b(?:0x)?[0-9A-Fa-f]{2,8}\W{1,3}){3}")
# The control characters that text does not hold. It may hold escape, for colours.
_CONTROLS = bytes([*range(1, 9), *range(14, 27), *range(28, 32)])
# In a text, more than this share of the bytes are none of those.
_LEAST_TEXT_SHARE = 0.97
_NMEA_STARTS = ("$G", "$P")
_SAMPLED_BYTES = 65536
_LONGEST_STRING_LINE = 8000
# A single sound string may be chance, so it proves a dump only if few other lines failed.
_MOST_LOSSES_BESIDE_ONE_STRING = 8

# The first lines are read together, to learn the dump's habits. More of them are, if its columns are hard to tell.
_SURVEYED_LINES = 3
_MOST_SURVEYED_LINES = 120

# Lines are read by their shape only where that saves time. These limits change no result.
_SMALLEST_BLOCK = 16384  # bytes
_TOO_WIDE = 400  # bytes in a line
_FEWEST_OF_A_WIDTH = 64  # lines
_FEWEST_LEFT = 16  # lines of a width that fit none of the shapes so far
_MOST_SHAPES = 24  # for each width


class TextReader(LineReader):
    """Reads the strings of a text dump. A string's place is its line."""

    name = "text"
    title = "text dump"
    advice = ADVICE

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        self._columns = Columns()
        self._is_surveying = True
        self._surveyed: list[Line] = []
        # For each length of string, whether the dump pads it on the right. It is None where there is no padding.
        self._left_aligned: dict[int, bool | None] = {}
        self._warned_of: set[str] = set()
        self._read_by_shape: list[Batch] = []

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        sample = data[:_SAMPLED_BYTES].strip(b"\0")
        text = sample.translate(None, _CONTROLS)
        return len(text) > _LEAST_TEXT_SHARE * len(sample)

    @classmethod
    def convincing(cls, trial: Counts) -> bool:
        impossible = trial.losses["string 0 or a wrong idle bit"]
        has_unchecked = any(status == UNCHECKED for _, _, status in trial.strings)
        # Half of all random lines of 77 bits start as a string does, so nine in ten must.
        if has_unchecked and 10 * impossible > trial.found:
            return False
        # One random hex number in 256 passes the Hamming check, so one in eight must.
        sound = trial.sound - impossible
        if 8 * sound < trial.found:
            return False
        if sound == 1:
            return trial.losses.total() <= _MOST_LOSSES_BESIDE_ONE_STRING
        return sound > 1

    def read_block(self, block: bytes | memoryview) -> None:
        """Read whole lines: by their shape where many are alike, and the rest one by one."""
        if len(block) < _SMALLEST_BLOCK:
            super().read_block(block)
            return
        data = np.frombuffer(block, np.uint8)
        ends = np.append(np.flatnonzero(data == ord("\n")), len(block))
        starts = np.append(0, ends[:-1] + 1)
        first_line = self.position
        is_unread = np.ones(len(ends), np.bool_)

        for index in range(len(ends)):
            if index >= _SURVEYED_LINES and not self._is_surveying:
                break
            super().read_block(block[starts[index] : ends[index]])
            is_unread[index] = False

        widths = np.minimum(ends - starts, _TOO_WIDE)
        for width in _common_widths(widths):
            indices = np.flatnonzero(is_unread & (widths == width))
            for batch in self._read_shapes(rows_at(data, starts[indices], width), indices):
                is_unread[batch.place] = False
                self._read_by_shape.append(batch._replace(place=first_line + batch.place))

        for index in np.flatnonzero(is_unread).tolist():
            self.position = first_line + index
            super().read_block(block[starts[index] : ends[index]])
        self.position = first_line + len(ends)

    def read_line(self, line: str) -> None:
        text = without_comments(line)
        if not text.strip():
            # numpy.savetxt writes the heading as a comment.
            if self._is_at_the_top and any(separator in line for separator in ",;\t"):
                self._columns.read_heading(line)
            return
        if text.lstrip().startswith(_NMEA_STARTS):
            return
        parsed = parse(text, self.position) if len(text) <= _LONGEST_STRING_LINE else None
        if parsed is None:
            self._skip(text[:_LONGEST_STRING_LINE].strip())
        elif self._is_surveying:
            self._survey(parsed)
        else:
            self._accept(parsed)

    def finish(self) -> None:
        """End the survey: learn the padding and the columns from the lines that waited, and then read them."""
        lines = self._surveyed
        self._surveyed = []
        self._is_surveying = False
        for line in reversed(lines):  # so that the first line has the last say
            for ways in line.strings:
                self._learn_padding(ways)
        warning = self._columns.learn(lines)
        if warning:
            self.counts.note(warning)
        for line in lines:
            try:
                self._accept(line)
            except InputError as problem:
                self.lose(problem, line.number)

    def drain(self) -> list[Batch | Table]:
        batches = [*to_batches(self.strings), *self._read_by_shape]
        self.strings = []
        self._read_by_shape = []
        return list(in_order(batches))

    @property
    def _is_at_the_top(self) -> bool:
        """Whether no line has held a string yet."""
        return self._is_surveying and not self._surveyed

    def _survey(self, line: Line) -> None:
        self._surveyed.append(line)
        is_hard = self._columns.needs_more(self._surveyed[:_SURVEYED_LINES])
        needed = _MOST_SURVEYED_LINES if is_hard else _SURVEYED_LINES
        if len(self._surveyed) >= needed:
            self.finish()

    def _read_shapes(self, rows: Bytes, indices: Ints) -> list[Batch]:
        """Give the strings that can be read by shape in lines of one width. `indices` has the place of each row."""
        batches = []
        for _ in range(_MOST_SHAPES):
            if len(rows) < _FEWEST_LEFT:
                break
            is_alike, batch = self._read_shape_of_first(rows)
            if batch is not None:
                batches.append(batch._replace(place=indices[is_alike][batch.place]))
            rows = rows[~is_alike]
            indices = indices[~is_alike]
        return batches

    def _read_shape_of_first(self, rows: Bytes) -> tuple[Bools, Batch | None]:
        """Tell which rows have the shape of the first, and give what `read_same_shape` finds in them, if anything."""
        parsed = self._parse_model(rows[0].tobytes())
        if parsed is None:
            return np.arange(len(rows)) == 0, None
        model, annotations = parsed
        is_alike = have_the_shape(rows, model, annotations)
        length = model.first_string.length
        if length not in self._left_aligned:
            return is_alike, None
        self._warn_of_unused_annotations(model, annotations)
        return is_alike, read_same_shape(rows[is_alike], model, annotations, self._left_aligned[length])

    def _parse_model(self, line: bytes) -> tuple[Line, Annotations] | None:
        """Take apart a line that may stand for others of its shape. Give None if it cannot."""
        if not line.isascii():  # its bytes would not be its characters
            return None
        text = line.decode()
        if not text.replace("\t", " ").isprintable() or text != without_comments(text):
            return None
        try:
            model = parse(text, 0)
            if model is None:
                return None
            return model, self._columns.annotations(model)
        except InputError:  # it is counted when the line is read by itself
            return None

    def _skip(self, text: str) -> None:
        """Pass over a line without a string if it is only punctuation, a heading or a title. Any other is an error."""
        tokens = [token.text for token in tokens_in(text)]
        if not any(character.isalnum() for character in "".join(tokens)):
            return
        tag, rest = split_tag(text)
        starts_with_a_tag = tag.clock != NO_TIME and text.lstrip("\"'")[0].isdigit()
        if not starts_with_a_tag and not _MAYBE_BITS.search(rest):
            # A heading may come again where files were joined, but a title stands only at the top.
            is_heading = self._columns.read_heading(text)
            if is_heading or self._is_at_the_top:
                return
        longest = max(tokens, key=len)
        if longest not in rest and not _MAYBE_BITS.search(rest):  # it is part of the tag
            raise InputError("line without a string: it has a time tag, but no bits")
        raise InputError(f"line without a string: {what_is_wrong(longest)}")

    def _accept(self, line: Line) -> None:
        """Add the strings of a line to those that were read, and count its damaged ones."""
        annotations = self._columns.annotations(line)
        self._warn_of_unused_annotations(line, annotations)
        for ways in line.strings:
            self._learn_padding(ways)
            spelling = self._with_usual_padding(ways)
            if not spelling.has_check_bits:
                self.counts.note("strings of 77 bits have no check bits, so they are unchecked")
            string = OneString(
                length=spelling.length,
                value=spelling.value,
                place=line.number,
                slot=annotations.slot,
                channel=annotations.channel_number,
                signal=annotations.signal_code,
                clock=line.tag.clock,
                utc=line.tag.utc,
                status=OK if spelling.has_check_bits else UNCHECKED,
            )
            self.strings.append(string)
        for token in line.damaged:
            self.counts.lose("field that is no whole string", [line.number], what_is_wrong(token.text))

    def _warn_of_unused_annotations(self, line: Line, annotations: Annotations) -> None:
        """Say so if a line's time, satellite or channel is there but cannot be used. Its strings are still read."""
        if line.tag.doubt:
            self._warn_once("date", line.tag.doubt)
        elif line.tag.utc == NO_TIME:
            for token in line.others:
                if token == annotations.time or looks_like_a_tag(token.text):
                    self._warn_once("tag", f"{token.text[:40]!r} is in no time tag that can be read, so it is not used")
        if annotations.sat and annotations.sat_is_certain and annotations.slot == NO_SLOT:
            number = number_in(annotations.sat)
            if number not in UNKNOWN_SATELLITES:
                self._warn_once("sat", f"{number} is no GLONASS satellite, so such lines count as naming none")
        if annotations.channel and annotations.channel_number == NO_CHANNEL:
            self._warn_once("channel", f"{annotations.channel.text[:20]!r} is no frequency channel, so it is not used")

    def _warn_once(self, subject: str, warning: str) -> None:
        if subject not in self._warned_of:
            self._warned_of.add(subject)
            self.counts.note(warning)

    def _learn_padding(self, ways: list[Spelling]) -> None:
        """Note on which side a string is padded, if just one way to read it is sound."""
        if len(ways) == 1 and ways[0].sound:
            self._left_aligned[ways[0].length] = ways[0].left

    def _with_usual_padding(self, ways: list[Spelling]) -> Spelling:
        """Choose the way to read a string that is padded as the dump's others are, or else the likeliest."""
        likeliest = ways[0]
        for way in ways:
            if way.left == self._left_aligned.get(way.length, likeliest.left):
                return way
        return likeliest


def _common_widths(widths: Ints) -> list[int]:
    """Give the widths of which there are enough lines to read them by their shape."""
    frequent = np.flatnonzero(np.bincount(widths) >= _FEWEST_OF_A_WIDTH)
    return [width for width in frequent.tolist() if 0 < width < _TOO_WIDE]
