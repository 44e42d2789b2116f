"""Whether a string belongs to the same frame as the string that its satellite sent before it.

That depends on these two strings alone, and so not on where the input is cut.
"""

from typing import NamedTuple

import numpy as np

from glonav.assembly.superframe import names_no_almanac
from glonav.bits.codec import extract_field
from glonav.framing.batch import NO_FRAME, NO_TIME, Batch
from glonav.layouts.catalogue import Form
from glonav.layouts.fdma_timing import STRING_SECONDS
from glonav.records.names import NO_SLOT
from glonav.time.calendar import DAY
from glonav.types import Array, Bools

# A receiver's clock may be off by less than this many seconds, and still be far from the 30 s of another frame.
_CLOCK_JITTER = 10
# Two strings whose time tags are this many seconds apart are of two frames, even if the tags only give the minute.
_COARSE_GAP = 90
# With no clock, the string number may rise by this much: one string may be missing with no bad one in its place.
_LONGEST_UNTIMED_STEP = 2
CDMA_TYPES_OF_A_FRAME = (10, 11, 12)


class Links(NamedTuple):
    """What holds between each string and the next, so there is one cell fewer than there are strings.

    `continues` says that the next is of the same frame. `shows_two_senders` says that the two cannot be of one
    satellite, although the container does not tell them apart.
    """

    continues: Bools
    shows_two_senders: Bools


def fdma_links(batch: Batch, order: Array, numbers: Array) -> Links:
    """The links between the rows of an FDMA batch, taken in this `order`. `numbers` are their string numbers."""
    steps = np.diff(numbers)
    clocks = batch.clock.take(order)
    continues = _fit_the_clock(steps, np.diff(clocks))

    has_no_clock = clocks == NO_TIME
    is_untimed = has_no_clock[:-1] | has_no_clock[1:]
    if is_untimed.any():
        untimed = np.flatnonzero(is_untimed)
        before, after = order[untimed], order[untimed + 1]
        continues[untimed] = _fit_without_a_clock(batch, before, after, steps[untimed], numbers[untimed + 1])

    # Where the number does not rise, other bits show another satellite or, with no clock, another frame.
    not_rising = np.flatnonzero(continues & (steps <= 0))
    before, after = order[not_rising], order[not_rising + 1]
    bits_differ = (batch.packed[before] != batch.packed[after]).any(axis=1)
    is_other_sender = bits_differ & (batch.slot[after] == NO_SLOT)
    is_other_frame = bits_differ & is_untimed[not_rising]
    continues[not_rising] = ~(is_other_sender | is_other_frame)
    shows_two_senders = np.zeros_like(continues)
    shows_two_senders[not_rising] = is_other_sender
    return Links(continues, shows_two_senders)


def cdma_links(form: Form, batch: Batch, order: Array, types: Array) -> Links:
    """The links between the rows of a batch of types 10 to 12, taken in this `order`. `types` are in that order too.

    Types 11 and 12 carry no t_b. They belong to a type 10 only if TS rises by one count from each type to the next.
    """
    steps = np.diff(types)
    ts = extract_field(form.other, batch.packed, "ts")[order]
    elapsed = np.diff(ts) % DAY
    string_seconds = form.other["ts"].lsb
    is_in_step = (steps >= 0) & (elapsed == steps * string_seconds)
    # TS repeats every day, so only the time tags can tell two days apart.
    is_near = _are_near_in_utc(batch, order[:-1], order[1:])
    starts_a_frame = types[1:] == CDMA_TYPES_OF_A_FRAME[0]
    continues = is_in_step & is_near & ~starts_a_frame
    return Links(continues, shows_two_senders=np.zeros_like(continues))


def _fit_the_clock(steps: Array, elapsed: Array) -> Bools:
    """Whether two strings whose numbers differ by `steps`, and whose clocks by `elapsed` seconds, are of one frame."""
    # Some receivers give every string the time of its frame, and others its own.
    have_time_of_frame = elapsed == 0
    are_in_step = np.abs(elapsed - STRING_SECONDS * steps) < _CLOCK_JITTER
    # Two neighbours may have been swapped.
    are_in_order = steps >= -1
    return np.asarray((have_time_of_frame | are_in_step) & are_in_order)


def _fit_without_a_clock(batch: Batch, before: Array, after: Array, steps: Array, numbers_after: Array) -> Bools:
    """Whether the rows `before` and `after` are of one frame, by their string numbers and the bad strings between."""
    bad_between = batch.skipped[after].clip(min=0)
    is_repeat = (steps == 0) & (bad_between == 0)
    leaves_room_for_the_bad = steps > bad_between
    is_in_reach = steps <= _LONGEST_UNTIMED_STEP + bad_between
    # Strings 14 and 15 of frame 5 are often kept without the almanac before them.
    is_14_of_frame_5 = (numbers_after == 14) & names_no_almanac(batch.packed[after])
    follows = leaves_room_for_the_bad & (is_in_reach | is_14_of_frame_5)

    frames_before, frames_after = batch.frame[before], batch.frame[after]
    both_are_numbered = (frames_before > NO_FRAME) & (frames_after > NO_FRAME)
    is_other_frame = both_are_numbered & (frames_before != frames_after)
    return np.asarray((is_repeat | follows) & ~is_other_frame & _are_near_in_utc(batch, before, after))


def _are_near_in_utc(batch: Batch, before: Array, after: Array) -> Bools:
    """Whether the time tags of these rows allow them to be of one frame. A missing tag does."""
    earlier, later = batch.utc[before], batch.utc[after]
    lacks_a_tag = (earlier == NO_TIME) | (later == NO_TIME)
    return np.asarray(lacks_a_tag | (np.abs(later - earlier) < _COARSE_GAP))
