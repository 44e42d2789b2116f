"""What every reader offers, and the check that all their strings go through."""

from abc import ABC, abstractmethod
from typing import ClassVar, overload

import numpy as np

from glonav.bits.checks import HAMMING
from glonav.bits.codec import extract_field
from glonav.bits.packed import to_ints
from glonav.framing.batch import NO_TIME, Batch, Status
from glonav.framing.counts import DETAILS_KEPT, Counts
from glonav.layouts.catalogue import BY_LENGTH, FDMA, Form
from glonav.records.table import Table
from glonav.time.calendar import GPS_EPOCH, WEEK
from glonav.time.leaps import leap_table
from glonav.types import Array, Bools, Ints, Packed

# An FDMA string starts with the idle bit, which is zero, and its number in four bits.
FDMA_HEAD_BITS = 5
STRINGS_IN_FRAME = 15
# The GPS weeks that are believed, from 1995 to 2114. A receiver that has no time yet counts from week 0.
_FIRST_WEEK = 801
_LAST_WEEK = 6999


class Reader(ABC):
    """The reader of one container. It gives the same strings and records wherever its input is cut into chunks.

    It reports its losses to `counts`. `start` is the place of the first byte that it will be fed.
    """

    # What `--from` calls the container.
    name: ClassVar[str]
    # What warnings and errors call the container.
    title: ClassVar[str]
    # What to tell a user whose file is of this container but holds nothing of GLONASS.
    advice: ClassVar[str] = ""
    # What a place counts, such as "byte", "line" or "bit".
    unit: ClassVar[str] = "byte"
    # The place at which a file starts: bytes count from 0, and lines from 1.
    origin: ClassVar[int] = 0
    # Whether a file may end in the middle of a packet or line that the next file finishes.
    splits: ClassVar[bool] = False
    # Whether `recognises` is proof enough, with no trial reading.
    known_by_its_start: ClassVar[bool] = False

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        self.counts = counts
        # The bytes that have been fed but not yet read, and the place at which they start.
        self.leftover = b""
        self.position = self.origin if start is None else start
        # The place at which the packets seen so far end. It lies after `position` while a long one is passed over.
        self.covered = self.position

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        """Tell at a quick look whether this stretch of a file could be of this container."""
        return True

    @classmethod
    def contents(cls, data: bytes) -> list[str]:
        """Name the first messages in this stretch of a file, to tell the user what a log without GLONASS holds."""
        return []

    @classmethod
    def convincing(cls, trial: Counts) -> bool:
        """Tell whether the counts of a trial reading prove that the input is of this container."""
        return trial.sound > 0

    @classmethod
    def starts_afresh(cls, opening: bytes) -> bool:
        """Tell whether a file that starts with these bytes surely does not finish a packet or line of another."""
        return False

    @abstractmethod
    def feed(self, data: bytes) -> list[Batch | Table]:
        """Take the next bytes, and return the strings and records that they complete. The rest stays in `leftover`."""

    @abstractmethod
    def close(self) -> list[Batch | Table]:
        """Return the last strings and records, as the input has ended for good."""

    def pause(self) -> list[Batch | Table]:
        """Return the last strings and records of a file, but keep in `leftover` what the next file may finish."""
        if self.splits:
            return []
        return self.close()


@overload
def gps_seconds(week: int, seconds: int) -> int: ...
@overload
def gps_seconds(week: float, seconds: float) -> float: ...
@overload
def gps_seconds(week: Array, seconds: Array | float) -> Array: ...
@overload
def gps_seconds(week: float, seconds: Array) -> Array: ...
def gps_seconds(week: float | Array, seconds: float | Array) -> float | Array:
    """Turn a GPS week and the seconds of that week into seconds from 1970 on the GPS time scale."""
    return GPS_EPOCH + week * WEEK + seconds


def plausible_gps_seconds(weeks: Array, seconds: Array) -> Ints:
    """Like `gps_seconds`, in whole seconds, and with `NO_TIME` where a receiver's week or seconds cannot be right."""
    plausible = (weeks >= _FIRST_WEEK) & (weeks <= _LAST_WEEK)
    plausible &= (seconds >= 0) & (seconds < WEEK)
    whole_seconds = np.where(plausible, seconds, 0).astype(np.int64)
    return np.where(plausible, gps_seconds(weeks.astype(np.int64), whole_seconds), NO_TIME)


def gps_to_utc(seconds: float | Array) -> Array:
    """Turn seconds from 1970 on the GPS time scale into UTC labels, by taking off the leap seconds."""
    gps_minus_utc = leap_table().gps_utc_at_count(np.asarray(seconds))
    return seconds - gps_minus_utc


def checked(found: list[Batch | Table], counts: Counts, repair: bool) -> list[Batch | Table]:
    """Return the strings and records that lie within the window of `counts`, and count them.

    The `status` of each string is set from its check bits. With `repair`, a single wrong bit is put right.
    """
    kept = []
    for item in found:
        item = _within_window(item, counts)
        if item.size == 0:
            continue
        if isinstance(item, Table):
            counts.records += item.size
        else:
            _check_strings(item, counts, repair)
        kept.append(item)
    return kept


def seal_stripped_strings(packed: Packed) -> Bools:
    """Fill in, in place, the check bits of FDMA strings whose receiver has put zeros there. Tell which those were.

    Check bits of zero can also be genuine, and then the string passes its check.
    """
    has_zero_check = extract_field(FDMA.other, packed, "check") == 0
    stripped: Bools = has_zero_check & (HAMMING.syndromes(packed) != 0)
    if stripped.any():
        packed[stripped] = HAMMING.seal(packed[stripped])
    return stripped


def well_formed(batch: Batch, form: Form) -> Bools:
    """Tell which strings start as a string must. This is needed because all zeros pass every check code."""
    if form is FDMA:
        # With an idle bit of zero, the head is the string number.
        heads = batch.packed[:, 0] >> np.uint64(64 - FDMA_HEAD_BITS)
        return (heads >= 1) & (heads <= STRINGS_IN_FRAME)
    preambles = extract_field(form.other, batch.packed, "preamble")
    return np.asarray(preambles == form.lead.fixed)


def _within_window(item: Batch | Table, counts: Counts) -> Batch | Table:
    """Drop the rows whose place is not counted."""
    places = item["first"] if isinstance(item, Table) else item.place
    # Places rise, so the first and the last tell for all.
    if places.size == 0 or counts.window.start <= places[0] <= places[-1] < counts.window.stop:
        return item
    return item.take(counts.in_window(places))


def _check_strings(batch: Batch, counts: Counts, repair: bool) -> None:
    """Set the status of each string in place, and count the strings and the losses."""
    form = BY_LENGTH[batch.length]
    failed = np.flatnonzero(form.code.syndromes(batch.packed))
    if failed.size:
        batch.status[failed] = Status.BAD
        if repair:
            _repair(batch, form, failed)
        still_bad = failed[batch.status[failed] == Status.BAD]
        _lose_bad_strings(batch, form, still_bad, counts)
    _lose_impossible_strings(batch, form, counts)
    _count_strings(batch, form, counts)


def _repair(batch: Batch, form: Form, failed: Ints) -> None:
    """Put right, in place, those of the `failed` rows that one wrong bit explains, and note which bit it was."""
    strings = batch.packed[failed]
    is_repaired = form.code.repair(strings)
    changes = to_ints(strings ^ batch.packed[failed], form.length)
    batch.packed[failed] = strings
    batch.mended[failed] = [change.bit_length() for change in changes]
    batch.status[failed[is_repaired]] = Status.CORRECTED


def _lose_bad_strings(batch: Batch, form: Form, bad: Ints, counts: Counts) -> None:
    """Count the `bad` rows as lost, and list the first of them with their satellite."""
    counts.lose("failed check bits", batch.place[bad])
    room = max(DETAILS_KEPT - len(counts.errors), 0)
    for row in bad[:room]:
        counts.errors.append((int(batch.place[row]), form.message, int(batch.slot[row])))


def _lose_impossible_strings(batch: Batch, form: Form, counts: Counts) -> None:
    """Count as lost the strings that pass their check but do not start as a string must."""
    impossible = ~well_formed(batch, form)
    if impossible.any():
        cause = "string 0 or a wrong idle bit" if form is FDMA else "wrong preamble"
        counts.lose(cause, batch.place[impossible & (batch.status != Status.BAD)])


def _count_strings(batch: Batch, form: Form, counts: Counts) -> None:
    """Add the number of strings of each slot and status to `counts`."""
    slot_and_status = batch.slot * len(Status) + batch.status
    totals = np.bincount(slot_and_status)
    for index in np.flatnonzero(totals).tolist():
        slot, status = divmod(index, len(Status))
        counts.strings[form.message, slot, Status(status)] += int(totals[index])
