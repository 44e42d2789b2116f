"""Which of the five frames of the FDMA superframe a frame is. Strings 14 and 15 cannot be read without knowing it."""

import numpy as np

from glonav.assembly.frames import Frames
from glonav.bits.codec import extract_field
from glonav.framing.batch import NO_FRAME, NO_TIME
from glonav.framing.words import frame_start
from glonav.layouts import fdma
from glonav.layouts.fdma_timing import FRAME_SECONDS, LAST_FRAME
from glonav.records.table import Table
from glonav.types import Array, Bools, Packed

# Frames 1 to 4 each describe five satellites. Frame 5 describes four, and has other words in strings 14 and 15.
ALMANACS_IN_A_FRAME = 5
_LAST_SLOT_OF_FRAME_4 = 20
_LAST_SLOT_OF_FRAME_5 = 24
# The strings that name the first four satellites of every frame.
_STRINGS_WITH_A_SLOT = (6, 8, 10, 12)


def frame_numbers(frames: Frames, found: Table) -> Array:
    """For each row of `found` the number of its frame, 1 to 5, or `NO_FRAME` where nothing tells it.

    The evidence is, from the best down: t_k, the receiver, the slot of an almanac, and P3.
    """
    t_k = frame_start(fdma.STRING_1, frames.string(1, found))
    frames_since_midnight = t_k // FRAME_SECONDS
    by_t_k = frames_since_midnight % LAST_FRAME + 1
    by_receiver = frames.batch.frame[found["row"]]
    numbers = np.where(frames.has(1, found), by_t_k, by_receiver)
    is_unknown = numbers == NO_FRAME
    if is_unknown.any():
        numbers[is_unknown] = _by_almanacs_or_p3(frames, found.view(is_unknown))

    # Without a clock that evidence may be of an earlier frame, and the bits of string 14 weigh more.
    has_no_clock = frames.batch.clock[found["row"]] == NO_TIME
    unsure = np.flatnonzero((numbers == NO_FRAME) | has_no_clock)
    strings_14 = frames.string(14, found.view(unsure))
    numbers[unsure[names_no_almanac(strings_14)]] = LAST_FRAME
    return numbers


def names_no_almanac(strings_14: Packed) -> Bools:
    """Which strings 14 can only be of frame 5. In the other frames it describes slot 5, 10, 15 or 20, or is empty."""
    slots = extract_field(fdma.ALMANAC_EVEN, strings_14, "slot")
    return np.asarray((slots % ALMANACS_IN_A_FRAME != 0) | (slots > _LAST_SLOT_OF_FRAME_4))


def _by_almanacs_or_p3(frames: Frames, found: Table) -> Array:
    """The number of each frame by the slots of its almanacs, or else by P3, or else `NO_FRAME`.

    Frame 1 describes slots 1 to 5, frame 2 slots 6 to 10, and so on. Where the almanacs disagree, the last one counts.
    """
    p3 = extract_field(fdma.STRING_3, frames.string(3, found), "p3")
    has_four_almanacs = frames.has(3, found) & (p3 == 0)
    numbers = np.where(has_four_almanacs, LAST_FRAME, NO_FRAME)
    for position_in_frame, string_number in enumerate(_STRINGS_WITH_A_SLOT, start=1):
        slots = extract_field(fdma.ALMANAC_EVEN, frames.string(string_number, found), "slot")
        fits = (slots <= _LAST_SLOT_OF_FRAME_5) & (slots % ALMANACS_IN_A_FRAME == position_in_frame)
        numbers = np.where(fits, slots // ALMANACS_IN_A_FRAME + 1, numbers)
    return numbers
