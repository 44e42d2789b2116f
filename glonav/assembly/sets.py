"""Picks the sets of `set_kinds.py` out of batches of strings."""

from collections.abc import Iterator, Sequence

import numpy as np

from glonav.assembly.frames import ABSENT, FOUND, Frames
from glonav.assembly.joining import Joiner
from glonav.assembly.loose import loose_strings
from glonav.assembly.set_kinds import (
    CDMA_SET_KINDS,
    FDMA_ALMANAC,
    FDMA_CLOCK,
    FDMA_EARTH,
    FDMA_EPHEMERIS,
    FDMA_TIME,
)
from glonav.assembly.superframe import ALMANACS_IN_A_FRAME, frame_numbers
from glonav.bits.codec import extract_field
from glonav.framing.batch import BAD, CORRECTED, NO_CHANNEL, NO_FRAME, NO_TIME, Batch
from glonav.framing.reader import well_formed
from glonav.framing.words import frame_start, masked, timing_from_t_b
from glonav.layouts import fdma
from glonav.layouts.catalogue import BY_LENGTH, FDMA, ORDINARY, Form
from glonav.layouts.fdma_timing import FRAME_SECONDS, LAST_FRAME
from glonav.records.stages import SetKind
from glonav.records.table import Table
from glonav.records.words import FIRST_GENERATION
from glonav.time.calendar import DAY, HALF_HOUR, HOUR, MOSCOW, wrap
from glonav.types import Array, Floats, Packed

_ALMANAC_PAIRS = ((6, 7), (8, 9), (10, 11), (12, 13), (14, 15))
# These words of a CDMA string speak of the moment of sending, and would make repeats differ.
_CALL_TO_GROUND = ("p1",)
_STATE_OF_THE_SENDER = (*_CALL_TO_GROUND, "p2", "kp", "h_j")


class Assembler:
    """Takes batches of any message, and gives tables of sets. `withhold` is that of `Joiner`."""

    def __init__(self, withhold: bool = False) -> None:
        self.joiners = {message: Joiner(form, withhold) for message, form in ORDINARY.items()}

    def feed(self, batch: Batch) -> list[Table]:
        """The sets that these strings make or complete."""
        form = BY_LENGTH[batch.length]
        if not form.by_type:  # the shorter and longer strings of a leap second hold no words
            return []
        if form is FDMA:
            return self.join(batch)
        return [*_single_cdma_strings(form, batch), *self.join(batch)]

    def join(self, batch: Batch) -> list[Table]:
        """Like `feed`, but only the sets that need a frame. It is for strings that a joiner has withheld."""
        form = BY_LENGTH[batch.length]
        frames = self.joiners[form.message].feed(batch)
        if frames is None:
            return []
        if form is FDMA:
            whole = [*_ephemerides(frames), *_clocks(frames), *_times(frames), *_dated_by_string_5(frames)]
            return [*whole, *loose_strings(frames)]
        return list(_from_type_10(form, frames))

    def adopt(self, tails: Batch) -> list[Table]:
        """Go on from the frames that a file left open. Gives the sets of the open frames that this ends."""
        form = BY_LENGTH[tails.length]
        ended = self.joiners[form.message].adopt(tails)
        if ended is None or form is not FDMA:
            return []
        return list(loose_strings(ended))

    def close(self) -> list[Table]:
        """No more strings will come. Gives the sets of the frames that were still open."""
        ended = self.joiners[FDMA.message].close()
        if ended is None:
            return []
        return list(loose_strings(ended))


def _sets(kind: SetKind, batch: Batch, found: Table, strings: Packed) -> Table:
    """A set for each row of `found`, with what the container says of the string that completed it."""
    rows = found["row"]
    places = batch.place[rows]
    sets = Table(
        kind,
        len(found),
        strings=strings,
        label=batch.slot[rows],
        first=places,
        last=places,
        copies=found["copies"],
        flagged=found["flagged"],
    )
    tags = batch.utc[rows]
    if (tags != NO_TIME).any():
        sets["utc"] = np.where(tags == NO_TIME, np.nan, tags)
    return sets


def _fdma_sets(kind: SetKind, frames: Frames, found: Table, strings: Sequence[Packed]) -> Table:
    # l_n speaks for the whole frame, and is in the column `flagged`.
    return _sets(kind, frames.batch, found, masked(kind.layouts, strings, also=["l_n"]))


def _ephemerides(frames: Frames) -> Iterator[Table]:
    numbers = (1, 2, 3, 4)
    found = frames.completed(numbers)
    if not found:
        return
    strings = {number: frames.string(number, found) for number in numbers}
    t_k = frame_start(fdma.STRING_1, strings[1])
    t_b = extract_field(fdma.STRING_2, strings[2], "t_b")
    channels = frames.batch.channel[found["row"]]
    yield _fdma_sets(FDMA_EPHEMERIS, frames, found, list(strings.values())).having(
        corrected=frames.corrected(numbers, found),
        channel=np.where(channels == NO_CHANNEL, np.nan, channels),
        p3=extract_field(fdma.STRING_3, strings[3], "p3"),
        **timing_from_t_b(t_k, t_b),
    )


def _clocks(frames: Frames) -> Iterator[Table]:
    """The sets of the frames that have strings 3 and 4, but lack string 1 or 2 and so make no ephemeris."""
    found = frames.completed((3, 4))
    makes_an_ephemeris = frames.has(1, found) & frames.has(2, found)
    found = found.view(~makes_an_ephemeris)
    if not found:
        return
    time_of_day = np.where(frames.has(1, found), _t_k(frames, found), _frame_start_by_tag(frames, found))
    numbers = (2, 3, 4)
    strings = [frames.string(number, found) for number in numbers]
    yield _fdma_sets(FDMA_CLOCK, frames, found, strings).having(
        corrected=frames.corrected(numbers, found),
        time_of_day=time_of_day,
        last_time_of_day=time_of_day,
        half_hour=time_of_day // HALF_HOUR,
    )


def _times(frames: Frames) -> Iterator[Table]:
    found = frames.completed((5,))
    if not found:
        return
    sets = _fdma_sets(FDMA_TIME, frames, found, [frames.string(5, found)])
    t_k = _t_k(frames, found)
    yield sets.having(
        corrected=frames.corrected((4, 5), found),
        n_t=extract_field(fdma.STRING_4, frames.string(4, found), "n_t"),
        time_of_day=t_k,
        last_time_of_day=t_k,
        last_utc=sets["utc"],
        **_from_string_4(frames, found),
    )


def _dated_by_string_5(frames: Frames) -> Iterator[Table]:
    """The almanacs and the Earth's rotation."""
    context = _up_to_string_5(frames)
    frame_number = _numbers_of_frames_with_string_14(frames)

    def sets(kind: SetKind, found: Table, numbers: Sequence[int]) -> Table:
        strings = [frames.string(number, found) for number in numbers]
        table = _fdma_sets(kind, frames, found, strings)
        table["corrected"] = frames.corrected((5, *numbers), found)
        for name, of_each_frame in context.items():
            table[name] = of_each_frame[found["frame"]]
        return table

    for pair in _ALMANAC_PAIRS:
        found = frames.completed((5, *pair))
        if pair == (14, 15):
            found = _with_fifth_almanac(frames, found, frame_number[found["frame"]])
        if found:
            yield sets(FDMA_ALMANAC, found, pair)

    found = frames.completed((5, 14))
    found = found.view(frame_number[found["frame"]] == LAST_FRAME)
    if found:
        yield sets(FDMA_EARTH, found, (14,))


def _with_fifth_almanac(frames: Frames, found: Table, frame_number: Array) -> Table:
    """The frames whose string 14 describes the satellite that its frame number calls for."""
    slots = extract_field(fdma.ALMANAC_EVEN, frames.string(14, found), "slot")
    has_a_fifth_almanac = frame_number < LAST_FRAME
    is_expected_slot = slots == ALMANACS_IN_A_FRAME * frame_number
    return found.view(has_a_fifth_almanac & is_expected_slot)


def _up_to_string_5(frames: Frames) -> dict[str, Array]:
    """For every frame, what its strings 4 and 5 said by the time of string 5."""
    count = frames.count
    # A frame that lacks string 5 is taken as it is at the end of the batch.
    rows = frames.rows[5].clip(max=frames.batch.size - 1)
    every_frame = Table(FOUND, count, frame=np.arange(count), row=rows)
    string_5 = frames.string(5, every_frame)
    context = _from_string_4(frames, every_frame)
    context["n_a"] = extract_field(fdma.STRING_5, string_5, "n_a").astype(np.int16)
    context["n4"] = extract_field(fdma.STRING_5, string_5, "n4").astype(np.int16)
    return context


def _numbers_of_frames_with_string_14(frames: Frames) -> Array:
    """For every frame its number, 1 to 5. It is `NO_FRAME` where that is not known, or the frame has no string 14."""
    with_14 = np.flatnonzero(frames.rows[14] != ABSENT)
    found = Table(FOUND, len(with_14), frame=with_14, row=frames.rows[14][with_14])
    numbers = np.full(frames.count, NO_FRAME, np.int64)
    numbers[with_14] = frame_numbers(frames, found)
    return numbers


def _from_string_4(frames: Frames, found: Table) -> dict[str, Array]:
    """The columns `sender` and `first_generation` of each set. They are zero and false where string 4 had not come."""
    string_4 = frames.string(4, found)
    model = extract_field(fdma.STRING_4, string_4, "model")
    return {
        "sender": extract_field(fdma.STRING_4, string_4, "slot").astype(np.int16),
        "first_generation": frames.has(4, found) & (model == FIRST_GENERATION),
    }


def _t_k(frames: Frames, found: Table) -> Floats:
    """The start of each frame in seconds of the Moscow day, or NaN where string 1 did not come."""
    t_k = frame_start(fdma.STRING_1, frames.string(1, found))
    return np.where(frames.has(1, found), t_k, np.nan)


def _frame_start_by_tag(frames: Frames, found: Table) -> Floats:
    """The start of each frame in seconds of the Moscow day, or NaN where the log has no time tag."""
    tags = frames.batch.utc[found["row"]]
    time_of_day = (tags + MOSCOW) % DAY
    return np.where(tags == NO_TIME, np.nan, time_of_day - time_of_day % FRAME_SECONDS)


def _from_type_10(form: Form, frames: Frames) -> Iterator[Table]:
    for kind in CDMA_SET_KINDS[form.message].from_type_10:
        found = frames.completed(kind.types)
        if not found:
            continue
        strings = [frames.string(number, found) for number in kind.types]
        ts = extract_field(kind.layouts[0], strings[0], "ts")
        t_b = extract_field(kind.layouts[0], strings[0], "t_b")
        lead = wrap(ts - t_b)
        sets = _sets(kind, frames.batch, found, masked(kind.layouts, strings, also=_CALL_TO_GROUND))
        yield sets.having(corrected=frames.corrected(kind.types, found), lead=lead, last_lead=lead)


def _single_cdma_strings(form: Form, batch: Batch) -> Iterator[Table]:
    set_kinds = CDMA_SET_KINDS[form.message]
    is_sound = (batch.status != BAD) & well_formed(batch, form)
    types = extract_field(form.other, batch.packed, "type")
    for kind in set_kinds.single_strings:
        rows = np.flatnonzero(is_sound & (types == kind.types[0]))
        if not rows.size:
            continue
        strings = batch.packed[rows]
        found = Table(FOUND, len(rows), row=rows)
        sets = _sets(kind, batch, found, masked(kind.layouts, [strings], also=_STATE_OF_THE_SENDER))
        sets["corrected"] = batch.status[rows] == CORRECTED
        if kind is set_kinds.earth:
            sets["time_of_day"] = extract_field(kind.layouts[0], strings, "ts")
            sets["hour"] = sets["time_of_day"] // HOUR
        yield sets
