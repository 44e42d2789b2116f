"""A batch holds strings of one length as columns, together with what their container says about each."""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import Annotated, Final, NamedTuple, get_type_hints, overload

import numpy as np

from glonav.bits.packed import from_ints
from glonav.records.names import HIGHEST_CHANNEL, LAST_SLOT, LOWEST_CHANNEL
from glonav.records.names import NO_SLOT as NO_SLOT
from glonav.types import Array, Bools, Packed

# What a column holds where the container does not say. NO_SLOT is one more, and can be imported from here.
NO_CHANNEL = -128
NO_FRAME = 0
NO_TIME = -(1 << 60)


class Signal(IntEnum):
    """The band on which an FDMA string was received. A CDMA string needs none, as its length tells its signal."""

    UNKNOWN = 0
    L1 = 1
    L2 = 2


class Status(IntEnum):
    """What the check bits say of a string. It is UNCHECKED if its container left the check bits out."""

    OK = 0
    CORRECTED = 1
    BAD = 2
    UNCHECKED = 3


# Short names for the members, since the readers use them often.
L1: Final = Signal.L1
L2: Final = Signal.L2
OK: Final = Status.OK
CORRECTED: Final = Status.CORRECTED
BAD: Final = Status.BAD
UNCHECKED: Final = Status.UNCHECKED
# What the output calls each `Status`, in the order of their codes.
STATUS_NAMES: Final = ("ok", "corrected", "bad", "unchecked")


class BatchColumn(NamedTuple):
    """The declaration of one column of a `Batch`.

    `not_known` fills the column where a reader does not give it.
    """

    dtype: type[np.integer]
    unit: str
    meaning: str
    not_known: int


class Batch(NamedTuple):
    """Strings of `length` bits, one to a row of `packed`. Every other field is a column with one value a string.

    Beside each column stand its type, its unit, its meaning and its value for "not known".
    """

    length: int
    packed: Packed
    place: Annotated[Array, BatchColumn(np.int64, "the reader's unit", "byte, bit or line where it starts", 0)]
    slot: Annotated[Array, BatchColumn(np.int16, "", "slot of the satellite that sent it", NO_SLOT)]
    channel: Annotated[Array, BatchColumn(np.int16, "", "FDMA frequency channel", NO_CHANNEL)]
    signal: Annotated[Array, BatchColumn(np.int8, "", "its `Signal`", Signal.UNKNOWN)]
    frame: Annotated[Array, BatchColumn(np.int8, "", "number of its frame in the superframe, 1 to 5", NO_FRAME)]
    clock: Annotated[Array, BatchColumn(np.int64, "s", "its start, or its frame's, on any steady clock", NO_TIME)]
    utc: Annotated[Array, BatchColumn(np.int64, "s", "UTC label, from 1970, near its start", NO_TIME)]
    status: Annotated[Array, BatchColumn(np.int8, "", "its `Status`, which is OK until it is checked", Status.OK)]
    # Joining strings into frames fills this one, and puts -1 where strings of two satellites seem to be mixed.
    skipped: Annotated[Array, BatchColumn(np.int8, "strings", "bad strings of its satellite just before it", 0)]
    mended: Annotated[Array, BatchColumn(np.int16, "", "bit that a repair changed; the last is number 1", 0)]

    @property
    def size(self) -> int:
        """The number of strings."""
        return len(self.packed)

    def take(self, rows: Array) -> "Batch":
        """Return a copy of the rows that a mask or an array of row numbers picks."""
        if rows.dtype == np.bool_:
            rows = np.flatnonzero(rows)
        columns = {name: getattr(self, name).take(rows) for name in COLUMNS}
        return Batch(self.length, self.packed.take(rows, axis=0), **columns)


def _declared_columns() -> dict[str, BatchColumn]:
    """Collect the `BatchColumn` that stands beside each field of `Batch`."""
    hints = get_type_hints(Batch, include_extras=True)
    del hints["length"], hints["packed"]
    return {name: hint.__metadata__[0] for name, hint in hints.items()}


COLUMNS: Final = _declared_columns()


class OneString(NamedTuple):
    """One row of a `Batch`, for the readers that go string by string. `value` holds the bits, the first highest."""

    length: int
    value: int
    place: int
    slot: int = COLUMNS["slot"].not_known
    channel: int = COLUMNS["channel"].not_known
    signal: int = COLUMNS["signal"].not_known
    frame: int = COLUMNS["frame"].not_known
    clock: int = COLUMNS["clock"].not_known
    utc: int = COLUMNS["utc"].not_known
    status: int = COLUMNS["status"].not_known


def make_batch(length: int, packed: Packed, **given: int | Sequence[int] | Array) -> Batch:
    """Build a batch from the columns that a container has. A single value stands for a whole column.

    The other columns are "not known". A name that is no column raises a TypeError.
    """
    for name in given:
        if name not in COLUMNS:
            raise TypeError(f"a batch has no column {name!r}: its columns are {', '.join(COLUMNS)}")
    columns = {}
    for name, column in COLUMNS.items():
        values = np.empty(len(packed), column.dtype)
        values[:] = given.get(name, column.not_known)
        columns[name] = values
    return Batch(length, packed, **columns)


def to_batches(strings: Iterable[OneString]) -> list[Batch]:
    """Turn single strings into one batch for each length. The strings keep their order."""
    by_length: dict[int, list[OneString]] = {}
    for string in strings:
        by_length.setdefault(string.length, []).append(string)
    batches = []
    for length, rows in by_length.items():
        transposed = zip(*rows, strict=True)
        columns = dict(zip(OneString._fields, transposed, strict=True))
        del columns["length"]
        packed = from_ints(columns.pop("value"), length)
        batches.append(make_batch(length, packed, **columns))
    return batches


def join_batches(batches: Sequence[Batch]) -> Batch:
    """Put batches of one length end to end."""
    if len(batches) == 1:
        return batches[0]
    packed = np.concatenate([batch.packed for batch in batches])
    columns = {}
    for name in COLUMNS:
        columns[name] = np.concatenate([getattr(batch, name) for batch in batches])
    return Batch(batches[0].length, packed, **columns)


def in_order(batches: Iterable[Batch]) -> list[Batch]:
    """Merge batches that are each sorted by place into one sorted batch for each length."""
    by_length: dict[int, list[Batch]] = {}
    for batch in batches:
        by_length.setdefault(batch.length, []).append(batch)
    merged = []
    for parts in by_length.values():
        batch = join_batches(parts)
        if len(parts) > 1:
            batch = batch.take(batch.place.argsort(kind="stable"))
        merged.append(batch)
    return merged


@overload
def known_slot(slot: int) -> int: ...
@overload
def known_slot(slot: Array) -> Array: ...
def known_slot(slot: int | Array) -> int | Array:
    """Return a slot, or an array of slots, with NO_SLOT for any that no satellite can have."""
    possible = (slot >= 1) & (slot <= LAST_SLOT)
    if isinstance(slot, np.ndarray):
        return np.where(possible, slot, NO_SLOT)
    return slot if possible else NO_SLOT


def channels_of(numbers: Array, offset: int = 0, fillers: tuple[int, ...] = ()) -> Array:
    """Return the channels for a container's numbers, which are `offset` higher, or one of `fillers` if unknown.

    A channel that no satellite can have is kept, for a rule to judge.
    """
    channels = numbers.astype(np.int32) - offset
    for filler in fillers:
        channels[numbers == filler] = NO_CHANNEL
    return np.asarray(channels.clip(max=np.iinfo(np.int16).max))


def is_channel(channels: Array) -> Bools:
    """Tell which numbers are the channel of one of today's satellites."""
    return (channels >= LOWEST_CHANNEL) & (channels <= HIGHEST_CHANNEL)
