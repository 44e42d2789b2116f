"""A log and its own .gz are one witness. Read twice, each record would be confirmed by its own repeat."""

import zlib
from collections.abc import Hashable

import numpy as np

from glonav.files.stream import File
from glonav.framing.batch import COLUMNS, Batch
from glonav.records.table import Table, is_constant
from glonav.types import Array

# Two parts of a split log may well be equal if they are shorter than this, as two lines with one string are.
_SHORTEST_COPY = 64  # bytes


def fingerprint(file: File) -> Hashable | None:
    """Gives what two files share if one is a copy of the other, or None for a file that is never taken for a copy.

    It is made of all that was found and its places, which is far less to sum up than the bytes of a log.
    """
    is_too_short = 0 < len(file.opening) < _SHORTEST_COPY  # files of decoded records keep no opening
    if file.error or not file.counts.found or is_too_short:
        return None
    checksum = zlib.crc32(file.opening + file.leftover)
    for item in (*file.found, *file.heads, *file.tails):
        for column in _columns_of(item):
            checksum = zlib.crc32(_bytes_of(column), checksum)
    return checksum, file.counts.found, file.counts.losses.total(), file.position


def _columns_of(item: Batch | Table) -> list[Array]:
    if isinstance(item, Table):
        return [item[name] for name in sorted(item.names)]
    return [item.packed, *(getattr(item, name) for name in COLUMNS)]


def _bytes_of(column: Array) -> bytes | memoryview:
    if is_constant(column):
        column = column[:1]
    if column.dtype == object:
        return repr(column.tolist()).encode()
    return np.ascontiguousarray(column).data
