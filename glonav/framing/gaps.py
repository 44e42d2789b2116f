"""What lies between the packets of a binary log: text, another protocol, or a packet whose header was damaged.

A gap that is not all ASCII text is called stray. Offsets count from the start of a chunk, and places from the start
of the file.
"""

from typing import NamedTuple

import numpy as np

from glonav.types import Bools, Bytes, Ints


class Coverage(NamedTuple):
    """What one chunk must know of the chunks before it."""

    # The place at which the packet that reaches furthest ends.
    covered: int
    # The place at which that packet starts, and whether it holds what we read.
    last_start: int
    last_wanted: bool = False
    # Whether the chunk before ended in stray bytes.
    in_stray_bytes: bool = False


class Gaps(NamedTuple):
    """The stretches of one chunk that no packet covers."""

    # For each gap: the offset of its first byte, the offset after its last, and whether it is stray.
    begins: Ints
    stops: Ints
    is_stray: Bools
    # The offsets at which a run of stray bytes begins. One run may span several gaps, or several chunks.
    new_strays: Ints
    # For each packet, the offset at which it really ends.
    true_ends: Ints
    # The offsets of the unwanted packets whose length is proved false.
    false_lengths: Ints
    # What the next chunk must know.
    after: Coverage


def find_gaps(before: Coverage, position: int, data: Bytes, starts: Ints, ends: Ints, wanted: Bools) -> Gaps:
    """Find the gaps in the chunk `data`, which starts at the place `position`.

    `starts`, `ends` and `wanted` say what each header in it claims, in order.
    """
    # The last packet of the chunks before may reach into this one, so it becomes row 0.
    all_starts = np.append(before.last_start - position, starts)
    all_ends = np.append(before.covered - position, ends)
    all_wanted = np.append(before.last_wanted, wanted)
    false_lengths = _shorten_overlaps(all_starts, all_ends, all_wanted)
    true_ends = all_ends[1:]

    # A gap follows each packet after which the next starts later than any so far has reached.
    reached = all_ends.copy()
    reached[0] = max(reached[0], 0)
    np.maximum.accumulate(reached, out=reached)
    next_starts = np.append(starts, len(data))
    before_a_gap = np.flatnonzero(next_starts > reached)
    begins = reached[before_a_gap]
    stops = next_starts[before_a_gap]

    is_stray = _hold_stray_bytes(data, begins, stops)
    continues = _continue_stray_bytes(begins, stops, is_stray, before.in_stray_bytes)
    if begins.size:
        in_stray_bytes = bool(stops[-1] == len(data) and (is_stray[-1] or continues[-1]))
    elif starts.size and true_ends.max() > starts[0]:
        in_stray_bytes = False  # a packet has ended the run
    else:
        in_stray_bytes = before.in_stray_bytes

    furthest = all_ends.argmax()
    after = Coverage(
        covered=position + int(reached[-1]),
        last_start=position + int(all_starts[furthest]),
        last_wanted=bool(all_wanted[furthest]),
        in_stray_bytes=in_stray_bytes,
    )
    new_strays = begins[is_stray & ~continues]
    return Gaps(begins, stops, is_stray, new_strays, true_ends, false_lengths, after)


def _shorten_overlaps(starts: Ints, ends: Ints, wanted: Bools) -> Ints:
    """Change `ends` in place so that no packets overlap, and return the starts of those with a false length.

    An unwanted header inside a packet is chance, and covers nothing. A wanted one proves that the outer packet ends
    there. An outer packet that is itself wanted is not returned, since its checksum will count it as lost.
    """
    false_lengths = []
    count = len(starts)
    inner = 0
    for outer in np.flatnonzero(starts[1:] < ends[:-1]).tolist():
        if outer < inner:
            continue  # it lies inside an earlier packet, and has been dealt with
        claimed_end = ends[outer]
        inner = outer + 1
        while inner < count and starts[inner] < claimed_end:
            if wanted[inner]:
                ends[outer] = starts[inner]
                if not wanted[outer]:
                    false_lengths.append(starts[outer])
                break
            ends[inner] = starts[inner]
            inner += 1
    return np.array(false_lengths, np.int64)


def _hold_stray_bytes(data: Bytes, begins: Ints, stops: Ints) -> Bools:
    """Tell which gaps hold a byte that ASCII text does not."""
    if begins.size == 0:
        return np.zeros(0, np.bool_)
    # As signed numbers, the bytes of ASCII text are all a tab or more, so the lowest byte of a gap tells.
    signed = data[: stops[-1]].view(np.int8)
    bounds = np.stack([begins, stops], axis=1).ravel()
    lowest_between_bounds = np.minimum.reduceat(signed, bounds[:-1])
    lowest_in_gaps = lowest_between_bounds[::2]
    return np.asarray(lowest_in_gaps < ord("\t"))


def _continue_stray_bytes(begins: Ints, stops: Ints, is_stray: Bools, in_stray_bytes: bool) -> Bools:
    """Tell which gaps follow stray bytes directly.

    A sync word with an impossible length splits a stretch into two gaps, and so does the end of a chunk.
    """
    if begins.size == 0:
        return np.zeros(0, np.bool_)
    first_continues = in_stray_bytes and begins[0] == 0
    touches_the_last = begins[1:] == stops[:-1]
    return np.append(first_continues, touches_the_last & is_stray[:-1])
