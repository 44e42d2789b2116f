"""Which strings one satellite sent on one signal within one frame. CDMA types 10 to 12 in a row count as a frame.

Whether a string continues a frame depends only on the string before it, and a set of strings is given out when its
last member arrives. So the result does not depend on where the input is cut.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from glonav.bits.codec import extract_field
from glonav.framing.batch import BAD, CORRECTED, NO_CHANNEL, NO_TIME, Batch, join_batches
from glonav.framing.reader import well_formed
from glonav.framing.words import frame_start
from glonav.layouts import fdma
from glonav.layouts.catalogue import FDMA, Form
from glonav.records.columns import Column, Kind
from glonav.records.table import Table, concatenate
from glonav.time.calendar import DAY
from glonav.types import Array, Bools

ABSENT = np.int32(2**31 - 1)
# A stream is one sender on one signal. A sender is a slot or, where the container gives none, a channel.
_SENDERS, _CHANNEL_0 = 128, 71
_STREAMS = 3 * _SENDERS
# Time tags may lag by this much, in seconds, and still be far from the 30 s of another frame.
_JITTER = 10
# Tags that only give the minute still tell frames further apart than this.
_COARSE_GAP = 90
_CROWDED = -1
_UNSEEN, _IN_FIRST_FRAME, _PAST_FIRST_FRAME = 0, 1, 2

FOUND = Kind(
    "found sets",
    (
        Column("frame", np.int64, "", "the place of its frame in `Frames.rows`"),
        Column("row", np.int64, "", "the row in the batch of the string that completed it"),
        Column("flagged", np.bool_, "", "whether a string of its frame has l_n set", False),
        Column("copies", np.int64, "", "1; or -1, to take back a copy that was counted as sound", 1),
    ),
)


class Frames:
    """`rows[number, frame]` is the row in `batch` of each frame's first string of that number, or ABSENT.

    The first `carried` rows of the batch have been seen before.
    """

    def __init__(self, batch: Batch, rows: Array, carried: int, order: Array, begins: Array) -> None:
        self.batch, self.rows, self._carried, self._order, self._begins = batch, rows, carried, order, begins

    def new_rows(self, wanted: Bools) -> Table:
        """The `frame` and the `row` of each wanted string that has just come, repeats included."""
        at = np.flatnonzero(wanted[self._order] & (self._order >= self._carried))
        return Table(FOUND, len(at), frame=self._begins.searchsorted(at, "right") - 1, row=self._order[at])

    def completed(self, numbers: Sequence[int]) -> Table:
        """Each `frame` that has just come to hold all these strings, and the `row` that completed it.

        l_n speaks for a whole FDMA frame, which is then `flagged`. Where it comes late, the frame is given twice more:
        with `copies` -1, to take back what was counted as sound, and as flagged.
        """
        last = np.maximum.reduce([self.rows[number] for number in numbers])
        frames = np.flatnonzero((last >= self._carried) & (last != ABSENT))
        found = Table(FOUND, len(frames), frame=frames, flagged=False)
        if (raised := self._raised(numbers)) is not None:
            late = np.flatnonzero((raised != ABSENT) & (raised >= self._carried) & (raised > last))
            taken_back = Table(FOUND, len(late), frame=late, flagged=False, copies=-1)
            found["flagged"] = raised[frames] <= last[frames]
            found = concatenate([found, taken_back, taken_back.having(flagged=True, copies=1)])
        found["row"] = last[found["frame"]].astype(np.intp)
        return found

    def string(self, number: int, found: Table) -> Array:
        """The words of one string of each frame; zeros where it had not come by the frame's `row`."""
        rows = self.rows[number].take(found["frame"])
        words: Array = self.batch.packed.take(rows, axis=0, mode="clip")
        if (missing := rows > found["row"]).any():
            words[missing] = 0
        return words

    def has(self, number: int, found: Table) -> Bools:
        return np.asarray(self.rows[number].take(found["frame"]) <= found["row"])

    def corrected(self, numbers: Sequence[int], found: Table) -> Bools | bool:
        """Whether any of these strings was repaired."""
        if not self.batch.status.any():
            return False
        status = [
            (self.batch.status.take(self.rows[n][found["frame"]], mode="clip") == CORRECTED) & self.has(n, found)
            for n in numbers
        ]
        return np.asarray(np.any(status, axis=0))

    def _raised(self, numbers: Sequence[int]) -> Array | None:
        """The first row of each frame that has l_n set. A repaired string speaks only for the sets that it is in."""
        if not self._with_l_n:
            return None
        rows = np.array(list(self._with_l_n.values()))
        if self.batch.status.any():
            outside = np.array([[number not in numbers] for number in self._with_l_n])
            rows[outside & (self.batch.status.take(rows, mode="clip") == CORRECTED)] = ABSENT
        return np.asarray(rows.min(axis=0))

    @cached_property
    def _with_l_n(self) -> dict[int, Array]:
        found = {}
        for number in range(3, 16, 2) if self.batch.length == FDMA.length else ():
            words = self.batch.packed.take(self.rows[number], axis=0, mode="clip")
            if (raised := extract_field(fdma.BY_TYPE[number], words, "l_n") & (self.rows[number] != ABSENT)).any():
                found[number] = np.where(raised, self.rows[number], ABSENT)
        return found


class Joiner:
    """Finds the frames of one message.

    With `withhold`, each stream's first frame goes to `heads` and gives no set: it may have begun in the file before.
    """

    def __init__(self, form: Form, withhold: bool = False) -> None:
        self._form = form
        self._open: Batch | None = None
        self._bad_since = np.zeros(_STREAMS, np.int64)
        self._phase = np.full(_STREAMS, _UNSEEN if withhold else _PAST_FIRST_FRAME)
        self._heads: list[Batch] = []

    def feed(self, new: Batch) -> Frames | None:
        new = self._usable(new)
        if not new.size:
            return None
        carried = self._open.size if self._open else 0
        batch = join_batches([self._open, new]) if self._open else new
        streams = self._streams(batch)
        order = streams.argsort(kind="stable")
        streams, numbers = streams.take(order), self._numbers(batch).take(order)
        same_stream = streams[1:] == streams[:-1]
        continues, clash = (self._fdma_links if self._form is FDMA else self._cdma_links)(batch, order, numbers)
        fresh = np.append(True, ~(same_stream & (continues | (order[1:] < carried))))
        begins = np.flatnonzero(fresh)
        members = np.full((16, len(begins)), ABSENT)
        places = np.repeat(np.arange(len(begins), dtype=np.int32), np.diff(begins, append=len(order)))
        places += numbers.astype(np.int32) * np.int32(len(begins))
        members.ravel()[places[::-1]] = order[::-1]  # backwards, so that the first of two equal numbers stays
        batch.skipped[order[1:][clash & same_stream & fresh[1:]]] = _CROWDED
        crowded = batch.skipped[order[begins]] == _CROWDED
        withheld = self._carry(batch, members, streams[begins], order[np.append(begins[1:], len(order)) - 1])
        members[:, crowded | withheld] = ABSENT
        return Frames(batch, members, carried, order, begins)

    def edges(self) -> tuple[Batch | None, Batch | None]:
        """The withheld first frames, and the frames that are still open."""
        if not self._open:
            return None, None
        first = self._phase[self._streams(self._open)] == _IN_FIRST_FRAME
        heads = join_batches([*self._heads, self._open.take(first)])
        return heads.take(heads.place.argsort(kind="stable")), self._open.take(~first)

    def adopt(self, tails: Batch) -> None:
        """Go on from another joiner's open frames."""
        others = [self._open.take(~np.isin(self._streams(self._open), self._streams(tails)))] if self._open else []
        self._open = join_batches([*others, tails])

    def _carry(self, batch: Batch, members: Array, streams: Array, last_rows: Array) -> Bools:
        """Keep each stream's last frame for the next batch. Returns the frames to withhold."""

        def rows_of(frames: Bools) -> Batch:
            rows = np.zeros(batch.size + 1, np.bool_)
            rows[np.minimum(members[:, frames], batch.size)] = rows[last_rows[frames]] = True
            return batch.take(rows[:-1])

        changes = streams[1:] != streams[:-1]
        first, last = np.append(True, changes), np.append(changes, True)
        withheld: Bools = first & (self._phase[streams] != _PAST_FIRST_FRAME)
        if (withheld & ~last).any():
            self._heads.append(rows_of(withheld & ~last))
        self._phase[streams[withheld]] = np.where(last[withheld], _IN_FIRST_FRAME, _PAST_FIRST_FRAME)
        self._open = rows_of(last)
        return withheld

    def _usable(self, batch: Batch) -> Batch:
        good = (batch.status != BAD) & well_formed(batch, self._form)
        if self._form is not FDMA:
            return batch.take(good & np.isin(self._numbers(batch), (10, 11, 12)))
        if good.all() and not self._bad_since.any():
            return batch
        streams = self._streams(batch)
        for stream in np.flatnonzero(np.bincount(streams[~good], minlength=_STREAMS) + self._bad_since).tolist():
            mine = np.flatnonzero(streams == stream)
            bad_so_far = np.cumsum(~good[mine]) + self._bad_since[stream]
            gaps = np.diff(np.concatenate([[0], bad_so_far[good[mine]], bad_so_far[-1:]]))
            if mine.size:
                batch.skipped[mine[good[mine]]] = np.maximum(batch.skipped[mine[good[mine]]], gaps[:-1].clip(max=15))
                self._bad_since[stream] = gaps[-1]
        return batch.take(good)

    def _numbers(self, batch: Batch) -> Array:
        return extract_field(self._form.other, batch.packed, "type").astype(np.int8)

    def _streams(self, batch: Batch) -> Array:
        if self._form is not FDMA:
            return extract_field(self._form.other, batch.packed, "slot").astype(np.uint16)
        senders = batch.slot
        if not senders.all():
            senders = np.where((senders == 0) & (batch.channel != NO_CHANNEL), batch.channel + _CHANNEL_0, senders)
        return np.asarray(senders + batch.signal * np.int16(_SENDERS)).astype(np.uint16)

    def _fdma_links(self, batch: Batch, order: Array, numbers: Array) -> tuple[Bools, Bools]:
        """For each sorted row but the first: does it continue the frame, and does it prove two senders?"""
        steps, clocks = np.diff(numbers), batch.clock.take(order)
        elapsed = np.diff(clocks)
        continues = elapsed == 0
        apart = np.flatnonzero((elapsed != 0) & (steps >= -1))
        continues[apart] = np.abs(elapsed[apart] - 2 * steps[apart]) < _JITTER
        continues &= steps >= -1
        untimed = clocks == NO_TIME
        loose = untimed[1:] | untimed[:-1]
        if untimed.any():
            rows = np.flatnonzero(loose)
            continues[rows] = _untimed_links(batch, order[rows], order[rows + 1], steps[rows], numbers[rows + 1])
        clash = np.zeros(len(steps), np.bool_)
        again = np.flatnonzero(continues & (steps <= 0))
        before, after = order[again], order[again + 1]
        differ = (batch.packed[before] != batch.packed[after]).any(axis=1)
        clash[again] = differ & (batch.slot[after] == 0)
        continues[again] = ~(clash[again] | (differ & loose[again]))
        return continues, clash

    def _cdma_links(self, batch: Batch, order: Array, numbers: Array) -> tuple[Bools, Bools]:
        layout, steps = self._form.other, np.diff(numbers)
        in_step = np.diff(extract_field(layout, batch.packed, "ts")[order]) % DAY == steps * layout["ts"].lsb
        continues = in_step & (steps >= 0) & _near_in_utc(batch, order[:-1], order[1:])
        return continues & (numbers[1:] != 10), np.zeros(len(steps), np.bool_)


def _untimed_links(batch: Batch, before: Array, after: Array, steps: Array, numbers: Array) -> Bools:
    """With no clock, only the string numbers are left: they must rise, by no more than one unexplained gap."""
    bad = batch.skipped[after].clip(min=0)
    repeats = (steps == 0) & (bad == 0)
    # Strings 14 and 15 of frame 5 are often kept without the almanac before them.
    reach = np.where((numbers == 14) & names_no_almanac(batch.packed[after]), 15, 2 + bad)
    frames = batch.frame[before], batch.frame[after]
    other_frame = (frames[0] != frames[1]) & (frames[0] > 0) & (frames[1] > 0)
    rising = (steps > bad) & (steps <= reach)
    return np.asarray((repeats | rising) & ~other_frame & _near_in_utc(batch, before, after))


def _near_in_utc(batch: Batch, before: Array, after: Array) -> Bools:
    earlier, later = batch.utc[before], batch.utc[after]
    return np.asarray((earlier == NO_TIME) | (later == NO_TIME) | (np.abs(later - earlier) < _COARSE_GAP))


def names_no_almanac(string_14: Array) -> Bools:
    """In frames 1 to 4, string 14 describes slot 5, 10, 15 or 20, or is empty."""
    slot = extract_field(fdma.ALMANAC_EVEN, string_14, "slot")
    return np.asarray((slot % 5 != 0) | (slot > 20))


def frame_numbers(frames: Frames, found: Table) -> Array:
    """From the best evidence that each frame has: t_k, the receiver, an almanac's slot or P3. Else 0."""
    by_t_k = frame_start(fdma.STRING_1, frames.string(1, found)) // 30 % 5 + 1
    numbers = np.where(frames.has(1, found), by_t_k, frames.batch.frame[found["row"]])
    if (unknown := numbers == 0).any():
        numbers[unknown] = _numbers_by_content(frames, found.view(unknown))
    # Without a clock that evidence may be of an earlier frame, and the bits of string 14 weigh more.
    unsure = np.flatnonzero((numbers == 0) | (frames.batch.clock[found["row"]] == NO_TIME))
    numbers[unsure[names_no_almanac(frames.string(14, found.view(unsure)))]] = 5
    return numbers


def _numbers_by_content(frames: Frames, found: Table) -> Array:
    numbers: Array = 5 * (frames.has(3, found) & (extract_field(fdma.STRING_3, frames.string(3, found), "p3") == 0))
    for number in range(6, 14, 2):
        slots = extract_field(fdma.ALMANAC_EVEN, frames.string(number, found), "slot")
        numbers = np.where((slots <= 24) & (slots % 5 == number // 2 - 2), (slots + 4) // 5, numbers)
    return numbers
