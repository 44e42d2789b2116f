"""Sorts the strings of one message into frames, batch after batch.

A stream is one sender on one signal. Its strings are taken in order, and `links.py` says where a new frame starts.
The last frame of each stream stays open, and is carried over to the next batch.
"""

from enum import IntEnum

import numpy as np

from glonav.assembly.frames import ABSENT, Frames
from glonav.assembly.links import CDMA_TYPES_OF_A_FRAME, cdma_links, fdma_links
from glonav.bits.codec import extract_field
from glonav.framing.batch import BAD, Batch, Signal, is_channel, join_batches
from glonav.framing.reader import STRINGS_IN_FRAME, well_formed
from glonav.layouts.catalogue import FDMA, Form
from glonav.records.names import LAST_SLOT, LOWEST_CHANNEL, NO_SLOT
from glonav.types import Array, Bools

# A sender is a slot or, where the container gives none, a channel. The channels are numbered on after the slots.
_SENDER_OF_CHANNEL_0 = LAST_SLOT + 1 - LOWEST_CHANNEL
_SENDERS = 128  # room for all of them
_STREAMS = len(Signal) * _SENDERS
# In the column `skipped`, this marks the first string of a frame in which two satellites seem to be mixed. The mark
# is kept in the batch so that it is carried over with the frame.
_MIXED = -1


class _Stage(IntEnum):
    """How far a stream has come with its first frame, which may have to be withheld."""

    UNSEEN = 0
    IN_FIRST_FRAME = 1
    PAST_FIRST_FRAME = 2


class Joiner:
    """Finds the frames of the message whose strings have this `form`.

    With `withhold`, the first frame of each stream gives no set, since it may have begun in the file before.
    `edges` then hands it over.
    """

    def __init__(self, form: Form, withhold: bool = False) -> None:
        self._form = form
        # The strings of the last frame of each stream.
        self._open: Batch | None = None
        # The strings of the withheld frames that have ended.
        self._withheld: list[Batch] = []
        self._bad_since_last_good = np.zeros(_STREAMS, np.int64)
        self._stages = np.full(_STREAMS, _Stage.UNSEEN if withhold else _Stage.PAST_FIRST_FRAME)

    def feed(self, new: Batch) -> Frames | None:
        """The frames that these strings and the open frames make, or None if no string is of use."""
        batch = self._usable(new)
        if not batch.size:
            return None
        carried = 0
        if self._open is not None:
            carried = self._open.size
            batch = join_batches([self._open, batch])

        streams = self._streams(batch)
        order = streams.argsort(kind="stable")
        streams = streams.take(order)
        numbers = self._numbers(batch).take(order)
        starts = self._frame_starts(batch, carried, order, streams, numbers)
        rows = _rows_by_number(order, numbers, starts)

        ends = np.append(starts[1:], len(order))
        is_withheld = self._carry_over(batch, rows, streams[starts], last_rows=order[ends - 1])
        is_mixed = batch.skipped[order[starts]] == _MIXED
        rows[:, is_mixed | is_withheld] = ABSENT
        # A frame has ended when the next of its stream starts.
        ended_at = np.full(len(starts), ABSENT)
        is_followed = np.flatnonzero(streams[starts[1:]] == streams[starts[:-1]])
        ended_at[is_followed] = order[starts[is_followed + 1]]
        return Frames(batch, rows, carried, order, starts, ended_at)

    def edges(self) -> tuple[Batch | None, Batch | None]:
        """The strings of the withheld first frames, and those of the other frames that are still open.

        They are called the heads and the tails of a file. Both are None if no string was of use.
        """
        if self._open is None:
            return None, None
        is_in_first_frame = self._stages[self._streams(self._open)] == _Stage.IN_FIRST_FRAME
        heads = join_batches([*self._withheld, self._open.take(is_in_first_frame)])
        heads = heads.take(heads.place.argsort(kind="stable"))
        tails = self._open.take(~is_in_first_frame)
        return heads, tails

    def adopt(self, tails: Batch) -> Frames | None:
        """Go on from the open frames of another joiner. Give this one's open frames of those streams, as ended."""
        if self._open is None:
            self._open = tails
            return None
        is_replaced = np.isin(self._streams(self._open), self._streams(tails))
        replaced = self._open.take(is_replaced)
        self._open = join_batches([self._open.take(~is_replaced), tails])
        return self._as_ended(replaced)

    def close(self) -> Frames | None:
        """No more strings will come. Give the open frames as ended, or None if there is none."""
        last_frames = self._open
        self._open = None
        return None if last_frames is None else self._as_ended(last_frames)

    def _as_ended(self, batch: Batch) -> Frames | None:
        """The frames of strings that were carried over, one for each stream. Each ends with its own last string."""
        if not batch.size:
            return None
        streams = self._streams(batch)
        order = streams.argsort(kind="stable")
        starts = np.flatnonzero(np.append(True, streams[order[1:]] != streams[order[:-1]]))
        rows = _rows_by_number(order, self._numbers(batch).take(order), starts)
        rows[:, batch.skipped[order[starts]] == _MIXED] = ABSENT
        last_rows = order[np.append(starts[1:], len(order)) - 1]
        return Frames(batch, rows, batch.size, order, starts, ended_at=last_rows)

    def _usable(self, batch: Batch) -> Batch:
        """The strings of the batch that can be part of a frame."""
        is_good = (batch.status != BAD) & well_formed(batch, self._form)
        if self._form is not FDMA:
            return batch.take(is_good & np.isin(self._numbers(batch), CDMA_TYPES_OF_A_FRAME))
        if is_good.all() and not self._bad_since_last_good.any():
            return batch
        self._count_skipped(batch, is_good)
        return batch.take(is_good)

    def _count_skipped(self, batch: Batch, is_good: Bools) -> None:
        """Enter in the column `skipped` of each good string how many bad ones its stream had just before it."""
        streams = self._streams(batch)
        has_bad_strings = self._bad_since_last_good > 0
        has_bad_strings[streams[~is_good]] = True
        for stream in np.flatnonzero(has_bad_strings).tolist():
            rows = np.flatnonzero(streams == stream)
            if not rows.size:
                continue
            bad_so_far = self._bad_since_last_good[stream] + np.cumsum(~is_good[rows])
            # The runs of bad strings: one before each good string, and one after the last.
            runs = np.diff(bad_so_far[is_good[rows]], prepend=0, append=bad_so_far[-1])
            good_rows = rows[is_good[rows]]
            skipped = runs[:-1].clip(max=STRINGS_IN_FRAME)
            batch.skipped[good_rows] = np.maximum(batch.skipped[good_rows], skipped)
            self._bad_since_last_good[stream] = runs[-1]

    def _numbers(self, batch: Batch) -> Array:
        """The FDMA string number or the CDMA type of each string."""
        return extract_field(self._form.other, batch.packed, "type").astype(np.int8)

    def _streams(self, batch: Batch) -> Array:
        """The stream of each string, as a number of 16 bits, which NumPy sorts much faster than a wider one."""
        if self._form is not FDMA:
            return extract_field(self._form.other, batch.packed, "slot").astype(np.uint16)
        senders = batch.slot
        if (senders == NO_SLOT).any():
            has_only_a_channel = (batch.slot == NO_SLOT) & is_channel(batch.channel)
            senders = np.where(has_only_a_channel, _SENDER_OF_CHANNEL_0 + batch.channel, batch.slot)
        streams = batch.signal * np.int16(_SENDERS) + senders
        return np.asarray(streams, np.uint16)

    def _frame_starts(self, batch: Batch, carried: int, order: Array, streams: Array, numbers: Array) -> Array:
        """The indices in `order` at which a frame starts. A frame that mixes two satellites is marked in the batch.

        `order` lists the rows stream after stream, and `streams` and `numbers` are in that order.
        """
        if self._form is FDMA:
            links = fdma_links(batch, order, numbers)
        else:
            links = cdma_links(self._form, batch, order, numbers)
        next_rows = order[1:]
        is_same_stream = streams[1:] == streams[:-1]
        # The carried strings of a stream are known to be one frame.
        is_same_frame = is_same_stream & (links.continues | (next_rows < carried))
        starts_mixed_frame = links.shows_two_senders & is_same_stream & ~is_same_frame
        batch.skipped[next_rows[starts_mixed_frame]] = _MIXED
        return np.flatnonzero(np.append(True, ~is_same_frame))

    def _carry_over(self, batch: Batch, rows: Array, streams: Array, last_rows: Array) -> Bools:
        """Keep the last frame of each stream open, and put aside first frames. Gives which frames are withheld.

        `rows` is that of `Frames`. `streams` and `last_rows` give the stream and the last string of each frame.
        """
        stream_changes = streams[1:] != streams[:-1]
        is_first = np.append(True, stream_changes)
        is_last = np.append(stream_changes, True)
        self._open = _strings_of_frames(batch, rows[:, is_last], last_rows[is_last])

        is_withheld: Bools = is_first & (self._stages[streams] != _Stage.PAST_FIRST_FRAME)
        has_ended = is_withheld & ~is_last
        if has_ended.any():
            self._withheld.append(_strings_of_frames(batch, rows[:, has_ended], last_rows[has_ended]))
        self._stages[streams[is_withheld]] = _Stage.IN_FIRST_FRAME
        self._stages[streams[has_ended]] = _Stage.PAST_FIRST_FRAME
        return is_withheld


def _rows_by_number(order: Array, numbers: Array, starts: Array) -> Array:
    """The array `Frames.rows`, from the rows frame after frame, their string numbers, and where each frame starts."""
    frame_count = len(starts)
    frame_sizes = np.diff(starts, append=len(order))
    frames = np.repeat(np.arange(frame_count, dtype=np.int32), frame_sizes)
    rows = np.full((STRINGS_IN_FRAME + 1, frame_count), ABSENT)
    # This is `rows[numbers, frames] = order`, but quicker. It goes backwards, so that the first of two repeats stays.
    cells = numbers.astype(np.int32) * np.int32(frame_count) + frames
    rows.ravel()[cells[::-1]] = order[::-1]
    return rows


def _strings_of_frames(batch: Batch, rows: Array, last_rows: Array) -> Batch:
    """The strings of some frames, from their part of `Frames.rows`.

    Repeats are left out, but for the last string of each frame: the next string to come is compared with that one.
    """
    is_kept = np.zeros(batch.size, np.bool_)
    is_kept[rows[rows != ABSENT]] = True
    is_kept[last_rows] = True
    return batch.take(is_kept)
