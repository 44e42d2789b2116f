"""A batch: strings of one length as columns, with what their container knows."""

from collections.abc import Iterable, Sequence
from typing import Any, Final, NamedTuple

import numpy as np

from glonav.bits.packed import from_ints
from glonav.records.names import HIGHEST_CHANNEL, LOWEST_CHANNEL
from glonav.types import Array, Packed

NO_CHANNEL = -128
NO_TIME = -(1 << 60)
L1, L2 = 1, 2
OK, CORRECTED, BAD, UNCHECKED = range(4)
STATUS_NAMES: Final = ("ok", "corrected", "bad", "unchecked")
_COLUMNS = {
    "place": (np.int64, 0),
    "slot": (np.int16, 0),
    "channel": (np.int16, NO_CHANNEL),
    "signal": (np.int8, 0),
    "frame": (np.int8, 0),
    "clock": (np.int64, NO_TIME),
    "utc": (np.int64, NO_TIME),
    "status": (np.int8, OK),
    "skipped": (np.int8, 0),
    "mended": (np.int16, 0),
}


class Batch(NamedTuple):
    """`slot`, `signal` and `frame` are 0 where unknown, and `place` is the byte offset or the line.

    `clock` is the start of the string, or of its frame, in seconds of any steady clock; `utc` is a UTC label near it.
    `skipped` counts the bad strings of the same satellite just before this one. `mended` is the bit that a repair
    changed, where the last is 1.
    """

    length: int
    packed: Packed
    place: Array
    slot: Array
    channel: Array
    signal: Array
    frame: Array
    clock: Array
    utc: Array
    status: Array
    skipped: Array
    mended: Array

    @property
    def size(self) -> int:
        return len(self.packed)

    def take(self, rows: Array) -> "Batch":
        index = np.flatnonzero(rows) if rows.dtype == np.bool_ else rows
        return Batch(self.length, *(column.take(index, axis=0) for column in self[1:]))


class OneString(NamedTuple):
    """One string, for the readers that go line by line."""

    length: int
    value: int
    place: int
    slot: int = 0
    channel: int = NO_CHANNEL
    signal: int = 0
    frame: int = 0
    clock: int = NO_TIME
    utc: int = NO_TIME
    status: int = OK


def make_batch(length: int, words: Packed, **given: Any) -> Batch:
    """A batch from the columns, or single values, that a container has."""
    columns = {}
    for name, (kind, default) in _COLUMNS.items():
        columns[name] = np.empty(len(words), kind)
        columns[name][:] = given.get(name, default)
    return Batch(length, words, **columns)


def to_batches(rows: Iterable[OneString]) -> list[Batch]:
    by_length: dict[int, list[OneString]] = {}
    for row in rows:
        by_length.setdefault(row.length, []).append(row)
    batches = []
    for length, group in by_length.items():
        _, values, *columns = zip(*group, strict=True)
        batches.append(
            make_batch(length, from_ints(values, length), **dict(zip(OneString._fields[2:], columns, strict=True)))
        )
    return batches


def join_batches(batches: Sequence[Batch]) -> Batch:
    if len(batches) == 1:
        return batches[0]
    return Batch(batches[0].length, *map(np.concatenate, zip(*(batch[1:] for batch in batches), strict=True)))


def in_order(batches: Iterable[Batch]) -> list[Batch]:
    """One batch for each length, by place."""
    by_length: dict[int, list[Batch]] = {}
    for batch in batches:
        by_length.setdefault(batch.length, []).append(batch)
    merged = ((join_batches(parts), len(parts)) for parts in by_length.values())
    return [batch.take(batch.place.argsort(kind="stable")) if parts > 1 else batch for batch, parts in merged]


def known_slot(slot: Any) -> Any:
    return slot * ((slot >= 1) & (slot <= 63))


def known_channel(channel: Any) -> Any:
    return np.where((channel >= LOWEST_CHANNEL) & (channel <= HIGHEST_CHANNEL), channel, NO_CHANNEL)
