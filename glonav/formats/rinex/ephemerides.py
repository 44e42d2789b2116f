"""Reads the text of ephemerides, many at once, and rejects the damaged ones."""

from itertools import chain, repeat

import numpy as np

from glonav.errors import InputError
from glonav.formats.rinex.body import Records
from glonav.formats.rinex.ephemeris_words import cdma_ephemerides, fdma_ephemerides, yaw_turns
from glonav.formats.rinex.fields import FDMA_LINES, FIELDS, ephemeris_lines, unit_of
from glonav.formats.rinex.grid import Problems, read_grid
from glonav.formats.rinex.numbers import as_broadcast, without_fillers
from glonav.formats.rinex.pending import PendingText, written_lines
from glonav.formats.rinex.ranges import MINOR_FIELDS, NEEDED_FIELDS
from glonav.formats.rinex.titles import TITLE_LINES, slot_in
from glonav.formats.rinex.version import Version
from glonav.layouts import cdma, fdma
from glonav.layouts.catalogue import least_bit
from glonav.records.codes import MessageCode
from glonav.records.names import LOWEST_CHANNEL, NO_SLOT
from glonav.records.table import Table, values_in
from glonav.records.words import CLOCK_AND_ORBIT
from glonav.time.calendar import wrap
from glonav.types import Array, Floats

# A stale leap-second table, or GPS time, puts every epoch of a file up to this many seconds off its t_b.
_LARGEST_EPOCH_ERROR = 20
# A record is damaged if it has one of these fields and leaves it blank.
_NEEDED = (*CLOCK_AND_ORBIT, "faulty")
_UNSIGNED_BITS = (5, 8, 16, 32)


def read_ephemerides(records: Records, message: MessageCode, version: Version, pending: PendingText) -> list[Table]:
    """Return a table of the sound ephemerides and, for CDMA, one of their yaw turns. If none is sound, return none.

    The records are without their titles. The damaged ones are counted as lost in `pending`.
    """
    fields = _Reading(records, message, version, pending).sound_fields()
    if not fields:
        return []
    if message is MessageCode.FDMA:
        return [fdma_ephemerides(fields)]
    return [cdma_ephemerides(fields), yaw_turns(fields)]


class _Reading:
    """The steps from the text of some ephemerides to their fields. Of a record's problems, the first found counts."""

    def __init__(self, records: Records, message: MessageCode, version: Version, pending: PendingText) -> None:
        self._records = records
        self._message = message
        self._version = version
        self._pending = pending
        self._line_names = ephemeris_lines(message, version)
        self._names = list(chain.from_iterable(self._line_names))
        self._problems: Problems = {}

    def sound_fields(self) -> Table:
        """Return a table of the kind `FIELDS` with a row for each record that is not rejected."""
        fields = Table(
            FIELDS,
            len(self._records.texts),
            slot=self._slots(),
            message=self._message,
            first=np.add(self._records.places, self._pending.bytes_before),
        )
        numbers, problems = read_grid(self._lines(), len(self._line_names), self._version)
        for row, problem in problems.items():
            self._problems.setdefault(row, problem)
        self._add_numbers(fields, numbers)
        self._require_needed(fields)
        self._require_ranges(fields)
        fields = self._without_rejected(fields)
        self._forget_impossible_minor_fields(fields)
        self._round_to_t_b(fields)
        return fields

    def _reject(self, row: int, reason: str) -> None:
        self._problems.setdefault(row, InputError(reason))

    def _slots(self) -> Array:
        slots = np.array([slot_in(text) for text in self._records.texts], np.int16)
        for row in np.flatnonzero(slots == NO_SLOT).tolist():
            self._reject(row, "damaged record: it names no GLONASS satellite")
        return slots

    def _lines(self) -> list[bytes]:
        """Return the lines of all records in one list, in which each has as many as a whole record has."""
        texts = self._records.texts
        lines = _split_lines(b"".join(texts))
        line_counts = set(map(bytes.count, texts, repeat(b"\n")))
        has_no_blank_line = all(map(bytes.strip, lines))
        if line_counts == {len(self._line_names)} and has_no_blank_line:
            return lines
        lines = []
        for row in range(len(texts)):
            lines += self._lines_of_one(row)
        return lines

    def _lines_of_one(self, row: int) -> list[bytes]:
        """Return the lines of one record, without the surplus ones, and with empty ones for any that it lacks."""
        lines = _split_lines(self._records.texts[row])
        whole_count = len(self._line_names)
        indices = written_lines(lines)
        if self._message is MessageCode.FDMA:
            needed_count = len(FDMA_LINES)  # the fifth line may be missing
        else:
            needed_count = whole_count
            if len(indices) < whole_count:  # the lines of the yaw turn may be blank, so blank lines count
                indices = list(range(len(lines)))
        if len(indices) < needed_count:
            self._reject(row, f"record cut short: it has {len(indices)} of its {needed_count} lines")

        surplus = [index for index in indices[whole_count:] if lines[index].strip()]
        title_lines = TITLE_LINES if self._version.has_titles else 0
        self._pending.lose_strays(self._records.places[row], [title_lines + index for index in surplus])

        own_lines = [lines[index] for index in indices[:whole_count]]
        missing_lines = [b""] * (whole_count - len(own_lines))
        return own_lines + missing_lines

    def _add_numbers(self, fields: Table, numbers: Floats) -> None:
        """Add a column in SI for each field, unless it is blank in all records."""
        columns = numbers.reshape(len(fields), len(self._names)).T
        for name, values in zip(self._names, columns, strict=True):
            if name == "epoch":
                fields[name] = values.copy()
                continue
            if name not in CLOCK_AND_ORBIT:
                values = without_fillers(values)
            if name == "channel":
                values = _signed_channels(values)
            if not np.isnan(values).all():
                fields[name] = as_broadcast(values * unit_of(name), least_bit(self._message.text, name))

    def _require_needed(self, fields: Table) -> None:
        for name in _NEEDED:
            if name not in self._names:
                continue
            subject = "its health" if name == "faulty" else name
            for row in np.flatnonzero(np.isnan(fields[name])).tolist():
                self._reject(row, f"damaged record: {subject} is blank")

    def _require_ranges(self, fields: Table) -> None:
        for name, possible in NEEDED_FIELDS.items():
            for row in np.flatnonzero(possible.excludes(fields[name])).tolist():
                self._reject(row, f"damaged record: {name} = {fields[name][row]:.6g} is outside its range")

    def _without_rejected(self, fields: Table) -> Table:
        if not self._problems:
            return fields
        is_sound = np.ones(len(fields), np.bool_)
        for row in sorted(self._problems):
            self._pending.lose(self._problems[row], self._records.places[row])
            is_sound[row] = False
        return fields.take(is_sound)

    def _forget_impossible_minor_fields(self, fields: Table) -> None:
        for name, possible in MINOR_FIELDS.items():
            is_impossible = possible.excludes(fields[name])
            if is_impossible.any():
                fields[name] = np.where(is_impossible, np.nan, fields[name])
                self._pending.counts.note(f"values of {name} that are outside its range were read as unknown")

    def _round_to_t_b(self, fields: Table) -> None:
        spacing = fdma.T_B_STEP if self._message is MessageCode.FDMA else cdma.T_B_STEP
        errors = wrap(fields["epoch"], spacing)
        errors = np.where(np.abs(errors) <= _LARGEST_EPOCH_ERROR, errors, 0.0)
        if not errors.any():
            return
        fields["epoch"] = fields["epoch"] - errors
        fields["epoch_error"] = errors
        for seconds in values_in(errors[errors != 0]):
            self._pending.counts.note(f"epochs that are {seconds:+.0f} s off a t_b were rounded to it")


def _split_lines(text: bytes) -> list[bytes]:
    """Return the lines of a text that ends with a line end."""
    return text.split(b"\n")[:-1]


def _signed_channels(channels: Floats) -> Floats:
    """Some programs write a channel from an unsigned number, so that -1 is 255, or 31 as it is in the almanac."""
    for bits in _UNSIGNED_BITS:
        is_negative = (channels >= 2**bits + LOWEST_CHANNEL) & (channels < 2**bits)
        channels = np.where(is_negative, channels - 2**bits, channels)
    return channels
