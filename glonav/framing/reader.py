"""What every reader offers, and the check that all their strings go through."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from glonav.bits.codec import extract_field
from glonav.bits.packed import to_ints
from glonav.framing.batch import BAD, CORRECTED, STATUS_NAMES, Batch
from glonav.framing.counts import DETAILS_KEPT, Counts
from glonav.layouts.catalogue import BY_LENGTH, FDMA, Form
from glonav.records.table import Table
from glonav.time.calendar import GPS_EPOCH, WEEK
from glonav.time.leaps import leap_table


class Reader(ABC):
    """Takes bytes in any cutting, and gives the same strings and records. `start` is the place of the first byte."""

    name: ClassVar[str]
    title: ClassVar[str]
    advice: ClassVar[str] = ""
    unit: ClassVar[str] = "byte"
    origin: ClassVar[int] = 0
    # Whether a file may end in the middle of a frame or line that the next file finishes.
    splits: ClassVar[bool] = False
    # Whether `recognises` is proof enough, with no trial reading.
    known_by_its_start: ClassVar[bool] = False

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        self.counts = counts
        self.position = self.origin if start is None else start
        self.leftover = b""
        self.covered = self.position

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        """A quick look, beyond the mark in the list of formats: could this stretch of a file be of this container?"""
        return True

    @classmethod
    def contents(cls, data: bytes) -> list[str]:
        """The names of the first messages, to tell the user what a log without GLONASS does hold."""
        return []

    @classmethod
    def convincing(cls, trial: Counts) -> bool:
        """Whether a trial reading proves the container."""
        return trial.sound > 0

    @abstractmethod
    def feed(self, data: bytes) -> list[Batch | Table]:
        """What `data` completes. What may be the start of another stays in `leftover`."""

    @abstractmethod
    def close(self) -> list[Batch | Table]:
        """The input has ended for good."""

    def pause(self) -> list[Batch | Table]:
        """The file has ended, but the next one may finish `leftover`."""
        return [] if self.splits else self.close()


def gps_seconds(week: Any, seconds: Any) -> Any:
    return GPS_EPOCH + week * WEEK + seconds


def gps_to_utc(seconds: Any) -> Any:
    return seconds - leap_table().gps_utc_at_count(np.asarray(seconds))


def checked(found: list[Batch | Table], counts: Counts, repair: bool) -> list[Batch | Table]:
    """What lies within the window of `counts`, counted, with the verdict of the check bits on each string."""
    kept = []
    for item in found:
        places = item["first"] if isinstance(item, Table) else item.place
        if places.size and not counts.window.start <= places[0] <= places[-1] < counts.window.stop:
            item = item.take((places >= counts.window.start) & (places < counts.window.stop))
        if isinstance(item, Table):
            counts.records += item.size
        elif item.size:
            _judge(item, BY_LENGTH[item.length], counts, repair)
        kept += [item] if item.size else []
    return kept


def _judge(batch: Batch, form: Form, counts: Counts, repair: bool) -> None:
    failed = np.flatnonzero(form.code.syndromes(batch.packed))
    if failed.size:
        batch.status[failed] = BAD
        if repair:
            words = batch.packed[failed]
            batch.status[failed[form.code.repair(words)]] = CORRECTED
            changes = to_ints(words ^ batch.packed[failed], form.length)
            batch.packed[failed], batch.mended[failed] = words, [change.bit_length() for change in changes]
        bad = failed[batch.status[failed] == BAD]
        counts.lose("failed check bits", batch.place[bad])
        bad = bad[: max(DETAILS_KEPT - len(counts.errors), 0)]
        counts.errors += [(int(batch.place[row]), form.message, int(batch.slot[row])) for row in bad]
    impossible = ~well_formed(batch, form)
    if impossible.any():
        cause = "string 0 or a wrong idle bit" if form is FDMA else "wrong preamble"
        counts.lose(cause, batch.place[impossible & (batch.status != BAD)])
    totals = np.bincount(batch.slot * len(STATUS_NAMES) + batch.status)
    for index in np.flatnonzero(totals).tolist():
        slot, status = divmod(index, len(STATUS_NAMES))
        counts.strings[form.message, slot, status] += int(totals[index])


def well_formed(batch: Batch, form: Form) -> Any:
    """All zeros pass every check code, but are no string."""
    if form is FDMA:
        return (batch.packed[:, 0] >> np.uint64(59)) - np.uint64(1) < 15  # the idle bit and a number from 1 to 15
    return extract_field(form.other, batch.packed, "preamble") == form.lead.fixed
