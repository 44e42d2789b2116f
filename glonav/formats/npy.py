"""NumPy's .npy: a string in each row, as bits, bytes or 32-bit integers; or one stream of bits, symbols or prompts."""

import io
import math

import numpy as np

from glonav.formats.bitstream import BitTextReader
from glonav.formats.symbols.reader import SymbolReader
from glonav.formats.text.reader import TextReader
from glonav.framing.batch import Batch
from glonav.framing.counts import Counts
from glonav.framing.reader import Reader
from glonav.records.table import Table
from glonav.types import Array, Bools

_MAGIC = b"\x93NUMPY"
# A flat array of one of these sizes is a single string: as 32-bit integers, as bytes, or as bits.
_SIZES_OF_ONE_STRING = (3, 4, 11, 77, 85, 250, 300)
# The longest string has 10 integers of 32 bits. The shortest has 11 bytes, or 77 bits.
_MOST_INTEGERS = 10
_FEWEST_BITS = 77


class NpyReader(Reader):
    """Reads the file whole, since its rows may lie column by column. A place is a row, or a value of a stream."""

    name = "npy"
    title = "NumPy array"
    unit = "item"
    advice = "a row needs the bits, bytes or 32-bit words of one string; a flat array is taken as bits or symbols"
    known_by_its_start = True

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        self._file = io.BytesIO()

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return data.startswith(_MAGIC)

    def feed(self, data: bytes) -> list[Batch | Table]:
        self._file.write(data)
        return []

    def close(self) -> list[Batch | Table]:
        try:
            values = _load(self._file).squeeze()
        except Exception as problem:  # the header is Python text, and NumPy lets its parser's errors through
            self.counts.refusal = f"it is no whole NumPy array of numbers: {str(problem)[:200]}"
            return []
        if values.size == 0:
            self.counts.refusal = "its NumPy array is empty"
            return []
        if _has_a_string_in_each_row(values):
            return self._read_rows(np.atleast_2d(values.real))
        if _are_bits(values).all():  # they are bits if they hold a string, and otherwise hard symbols
            bits = values.real.astype(np.uint8).tobytes()
            if BitTextReader.finds_strings(bits):
                return _read_all(BitTextReader(self.counts), bits)
        return self._read_symbols(values)

    def _read_rows(self, rows: Array) -> list[Batch | Table]:
        """Read the rows as the lines of a text dump. One with a value that does not fit is counted and left blank."""
        if _are_rows_of_bits(rows):
            item = "bit"
            fits = _are_bits(rows).all(axis=1)
            digits = (rows == 1).astype(np.uint8) + ord("0")
            lines = [row.tobytes() for row in digits]
        else:
            size = 1 if rows.shape[1] > _MOST_INTEGERS else 4
            item = "byte" if size == 1 else "32-bit integer"
            # A value may be signed or unsigned, since both hold the same bits.
            modulus = 256**size
            fits = ((rows >= -modulus // 2) & (rows < modulus)).all(axis=1)
            lines = [row.tobytes().hex(" ", size).encode() for row in rows.astype(f">u{size}")]
        unfit = np.flatnonzero(~fits)
        self.counts.lose(f"row with a value that is no {item}", unfit)
        for index in unfit.tolist():
            lines[index] = b""
        return _read_all(TextReader(self.counts, 0), b"\n".join(lines))

    def _read_symbols(self, values: Array) -> list[Batch | Table]:
        is_i_and_q = values.ndim == 2 and values.shape[1] == 2
        if is_i_and_q:
            with np.errstate(all="ignore"):  # values that are no numbers are counted later
                values = values[:, 0] + 1j * values[:, 1]
        reader = SymbolReader(self.counts)
        return reader.take_values(values.ravel()) + reader.close()


def _load(file: io.BytesIO) -> Array:
    """Give the array in a .npy file. Unlike `numpy.load`, this sets no memory aside for what a header only claims."""
    file.seek(0)
    if np.lib.format.read_magic(file) == (1, 0):
        shape, by_columns, dtype = np.lib.format.read_array_header_1_0(file)
    else:
        shape, by_columns, dtype = np.lib.format.read_array_header_2_0(file)
    if dtype.kind not in "biufc":
        raise ValueError(f"it holds {dtype}")
    count = math.prod(shape)
    count_held = (len(file.getbuffer()) - file.tell()) // dtype.itemsize
    if min(shape, default=0) < 0 or count > count_held:
        raise ValueError(f"it holds {count_held:,} values, but its header gives the shape {shape}")
    values = np.frombuffer(file.getbuffer(), dtype, count, file.tell())
    return values.reshape(shape, order="F" if by_columns else "C")


def _has_a_string_in_each_row(values: Array) -> bool:
    """Whether the array has the shape and the type of strings, and not of a stream. Rows of two are I and Q."""
    if values.ndim != 2 and values.size not in _SIZES_OF_ONE_STRING:
        return False
    if values.shape[-1] <= 2:
        return False
    return values.dtype.kind in "iu" or _are_rows_of_bits(values)


def _are_rows_of_bits(rows: Array) -> bool:
    """Whether the rows are long enough for the bits of a string, and more than half of them hold only 0 and 1."""
    if rows.shape[-1] < _FEWEST_BITS:
        return False
    return bool(_are_bits(rows).all(axis=-1).mean() > 0.5)


def _are_bits(values: Array) -> Bools:
    return np.asarray((values == 0) | (values == 1))


def _read_all(reader: Reader, data: bytes) -> list[Batch | Table]:
    return reader.feed(data) + reader.close()
