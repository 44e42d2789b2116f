"""Soft symbols or prompts. The message, rate, number type and polarity are found by trial. A place counts values."""

from itertools import product
from typing import Literal, NamedTuple

import numpy as np

from glonav.formats.symbols.demodulation import MODULATIONS, STRING_SYMBOLS, Modulation, count_sound, strings_in
from glonav.formats.symbols.values import (
    FLOAT32,
    are_absurd,
    is_text,
    looks_signed,
    numbers_in,
    tracking_breaks,
    tracking_row_type,
)
from glonav.framing.batch import Batch, in_order
from glonav.framing.counts import Counts
from glonav.framing.lines import LONGEST_LINE
from glonav.framing.reader import Reader
from glonav.records.table import Table
from glonav.types import Array

# Values are worked on in windows of this size. Their overlap holds three of the longest strings, even as I and Q.
_WINDOW = 400_000
_OVERLAP = 20_000
# Every signal is tried on this many values at a time.
_TRIAL_SIZE = 80_000
# The type of a file is told once this many of its bytes have come.
_BYTES_TO_TELL_THE_TYPE = 4096


class _Reading(NamedTuple):
    """One way to take the values: with which modulation, and whether they are I and Q in turn."""

    modulation: Modulation
    is_interleaved: bool

    @property
    def values_in_a_prompt(self) -> int:
        return 2 if self.is_interleaved else 1


class SymbolReader(Reader):
    """Finds the strings in the values of one data signal."""

    name = "symbols"
    title = "symbols or prompts"
    unit = "value"
    advice = "it needs two whole strings or more of one data signal, with the carrier in lock"
    known_by_its_start = True

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, 0)
        self._file_type: Literal["text", "float32", "tracking dump"] | None = None
        # The type of the rows of a binary file, and the last two rows of a tracking dump.
        self._row_type: np.dtype[np.generic] = FLOAT32
        self._last_rows: Array = np.zeros(0)
        # The values from `position` on.
        self._waiting: list[Array] = []
        # The strings and losses before this place have been given.
        self._done = 0
        self._last_good_reading: _Reading | None = None

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return tracking_row_type(data) is not None or looks_signed(data)

    def feed(self, data: bytes) -> list[Batch | Table]:
        self.leftover += data
        if self._file_type is None and len(self.leftover) < _BYTES_TO_TELL_THE_TYPE:
            return []
        return list(in_order(self._read_leftover(ended=False)))

    def close(self) -> list[Batch | Table]:
        batches = self._read_leftover(ended=True)
        batches += self._read_window(is_last=True)
        return list(in_order(batches))

    def take_values(self, values: Array) -> list[Batch | Table]:
        """Give the strings that these values complete. This stands in for `feed`, where there is no file to parse."""
        return list(in_order(self._add(values)))

    @property
    def _waiting_count(self) -> int:
        return sum(len(part) for part in self._waiting)

    def _read_leftover(self, ended: bool) -> list[Batch]:
        """Take the whole values out of `leftover`, and give the strings that they complete."""
        if self._file_type is None:
            self._tell_file_type()
        if self._file_type == "text":
            return self._add(self._values_in_text(self._take_text(ended)))
        if self._file_type == "float32":
            return self._add(self._take_rows())
        return self._add_tracking_rows(self._take_rows())

    def _tell_file_type(self) -> None:
        row_type = tracking_row_type(self.leftover)
        if row_type is not None:
            self._file_type = "tracking dump"
            self._row_type = row_type
            self._last_rows = np.zeros(0, row_type)
        elif is_text(self.leftover):
            self._file_type = "text"
        else:
            self._file_type = "float32"

    def _take_rows(self) -> Array:
        rows = np.frombuffer(self.leftover, self._row_type, len(self.leftover) // self._row_type.itemsize)
        self.leftover = self.leftover[rows.nbytes :]
        return rows

    def _take_text(self, ended: bool) -> str:
        end = len(self.leftover) if ended else _end_of_whole_numbers(self.leftover)
        text = self.leftover[:end].decode("utf-8-sig", "replace")
        self.leftover = self.leftover[end:]
        return text

    def _values_in_text(self, text: str) -> Array:
        """Give the values on these lines. Any other line is a title at the top, and a loss further down."""
        first_place = self.position + self._waiting_count
        numbers: list[complex] = []
        for line in text.splitlines():
            try:
                numbers += numbers_in(line)
            except ValueError:
                place = first_place + len(numbers)
                if place > 0:
                    self.counts.lose("line that is no number", [place])
                    numbers.append(0)  # which keeps the others in step
        values = np.array(numbers, np.complex128)
        return values if values.imag.any() else values.real

    def _add_tracking_rows(self, rows: Array) -> list[Batch]:
        """Add the prompts of a tracking dump. No string may span a change of satellite or a gap."""
        breaks = tracking_breaks(rows, self._last_rows)
        self._last_rows = np.concatenate([self._last_rows, rows[-2:]])[-2:]
        continued, *after_breaks = np.split(rows["prompt"], breaks)
        batches = self._add(continued)
        for prompts in after_breaks:
            batches += self._read_window(is_last=True)
            batches += self._add(prompts)
        return batches

    def _add(self, values: Array) -> list[Batch]:
        """Add values to those that wait, and give the strings in each window that they fill."""
        if values.size:
            self._waiting.append(values)
        batches = []
        while self._waiting_count >= _WINDOW:
            batches += self._read_window(is_last=False)
        return batches

    def _read_window(self, is_last: bool) -> list[Batch]:
        """Give the strings in the next window, and count its losses. The last window takes all values that wait."""
        if not self._waiting:
            return []
        start = self.position
        window = self._take_window(is_last)
        # A string or a loss belongs to the window in which it is far from the edges.
        own_stop = start + len(window) if is_last else start + _WINDOW - _OVERLAP // 2
        own = range(self._done, own_stop)
        self._done = own_stop

        is_absurd = are_absurd(window)
        if is_absurd.any():
            window = np.where(is_absurd, 0, window)
            places = start + np.flatnonzero(is_absurd)
            self.counts.lose("value that is no number or far too large", places[_lie_within(places, own)])

        batches, losses = _strings(window, start, self._last_good_reading)
        if not count_sound(batches) and len(window) >= 2 * STRING_SYMBOLS:
            self._last_good_reading = self._try_every_reading(window) or self._last_good_reading
            batches, losses = _strings(window, start, self._last_good_reading)
            if not count_sound(batches):
                losses.append((own.start, "stretch without a signal"))
        for place, cause in losses:
            if place in own:
                self.counts.lose(cause, [place])
        return [batch.take(_lie_within(batch.place, own)) for batch in batches]

    def _take_window(self, is_last: bool) -> Array:
        """Give the values of the next window, and move on. Those that the next window shares with it still wait."""
        values = self._waiting[0] if len(self._waiting) == 1 else np.concatenate(self._waiting)
        if is_last:
            self._waiting = []
            self.position += len(values)
            return values
        self._waiting = [values[_WINDOW - _OVERLAP :]]
        self.position += _WINDOW - _OVERLAP
        return values[:_WINDOW]

    def _try_every_reading(self, window: Array) -> _Reading | None:
        """Give the reading with the most sound strings, in the first stretch of the window that has enough."""
        # Nothing in a file of float32 says whether it is one of complex64.
        interleavings = (False, True) if self._file_type == "float32" else (False,)
        readings = [_Reading(*choice) for choice in product(MODULATIONS, interleavings)]
        # One CDMA string may be chance in a long stretch of noise.
        needed = 2 if len(window) > _TRIAL_SIZE else 1
        for start in range(0, len(window), _TRIAL_SIZE):
            reading, sound = _best_reading(window[start : start + _TRIAL_SIZE], readings)
            if sound >= needed:
                return reading
        return None


def _best_reading(stretch: Array, readings: list[_Reading]) -> tuple[_Reading, int]:
    """Give the first of the readings that find the most sound strings, and how many that is."""
    best = readings[0]
    most_sound = 0
    for reading in readings:
        batches, _ = _strings(stretch, 0, reading)
        sound = count_sound(batches)
        if sound > most_sound:
            best = reading
            most_sound = sound
        values_explained = sound * reading.modulation.values_in_a_string * reading.values_in_a_prompt
        if values_explained > len(stretch) / 2:
            break  # no other signal has room for as much
    return best, most_sound


def _strings(window: Array, start: int, reading: _Reading | None) -> tuple[list[Batch], list[tuple[int, str]]]:
    """Give the strings in values that begin at place `start`, and the place and cause of each loss."""
    if reading is None:
        return [], []
    values_in_a_prompt = reading.values_in_a_prompt
    if reading.is_interleaved:
        whole_pairs = len(window) // 2
        window = window[: 2 * whole_pairs].copy().view("<c8")
    lost = Counts()
    with np.errstate(all="ignore"):  # values may be small enough to vanish when they are squared
        batches = strings_in(window, reading.modulation, lost, start // values_in_a_prompt)
    losses = [(values_in_a_prompt * place, cause) for place, cause in lost.details]
    return [batch._replace(place=values_in_a_prompt * batch.place) for batch in batches], losses


def _lie_within(places: Array, span: range) -> Array:
    return (places >= span.start) & (places < span.stop)


def _end_of_whole_numbers(text: bytes) -> int:
    """Give the end of the last whole line. A line that is too long to wait for is cut after its last whole number."""
    last_line_end = max(text.rfind(b"\n"), text.rfind(b"\r"))
    if last_line_end >= 0 or len(text) <= LONGEST_LINE:
        return last_line_end + 1
    last_separator = max(text.rfind(b" "), text.rfind(b","))
    if last_separator >= 0:
        return last_separator + 1
    return len(text)
