"""The soft Viterbi decoder of L1OC and L3OC: rate 1/2, constraint length 7, generators 133 and 171 octal.

A state is the last six bits, with the newest on top. So the states 2n and 2n + 1 both lead to state n with a new bit of
0, and to state n + 32 with a new bit of 1.
"""

import math

import numpy as np
from numpy.typing import NDArray

from glonav.types import Bools, Bytes, Floats, Ints

_GENERATORS = (0o133, 0o171)
_STATES = 64
_HALF = _STATES // 2
# The stream is cut into blocks of this many bits, which advance side by side. Margins make the cuts harmless.
_BLOCK = 512
_MARGIN = 48
# Soft values are scaled to this mean size, and clipped so that the sums of a block fit 16 bits.
_MEAN_SIZE = 8
_LARGEST = 26


def decode(symbols: Floats) -> Bytes:
    """Give the bits for pairs of soft symbols, where a logical 0 is positive. Inverted symbols give inverted bits."""
    count = len(symbols) // 2
    if count == 0:
        return np.zeros(0, np.uint8)
    blocks = _blocks(_quantised(symbols)[: 2 * count].reshape(count, 2))
    came_from_odd, best_states = _best_paths(blocks)
    bits = _trace_back(came_from_odd, best_states)
    return bits[_MARGIN:-_MARGIN].T.ravel()[:count]


def _quantised(symbols: Floats) -> NDArray[np.int16]:
    mean_size = np.abs(symbols).mean() or 1.0
    scaled = np.rint(symbols * (_MEAN_SIZE / mean_size))
    return np.asarray(scaled.clip(-_LARGEST, _LARGEST), np.int16)


def _blocks(pairs: NDArray[np.int16]) -> NDArray[np.int16]:
    """Cut pairs of symbols into overlapping blocks. The axes of the result are the step, the block and the pair."""
    block_size = min(_BLOCK, len(pairs))
    block_count = math.ceil(len(pairs) / block_size)
    padded = np.zeros((block_count * block_size + 2 * _MARGIN, 2), np.int16)
    padded[_MARGIN : _MARGIN + len(pairs)] = pairs
    steps = np.arange(block_size + 2 * _MARGIN)
    block_starts = block_size * np.arange(block_count)
    return padded.take(steps[:, None] + block_starts, axis=0)


def _pair_sent(register: int) -> int:
    """Give the two symbols, as a number from 0 to 3, that are sent for seven bits with the newest on top."""
    first, second = ((register & taps).bit_count() % 2 for taps in _GENERATORS)
    return 2 * first + second


# For each new bit and each n, the pair that is sent on leaving state 2n.
_SENT_FROM_EVEN = np.array([[_pair_sent(bit * _STATES + 2 * n) for n in range(_HALF)] for bit in (0, 1)])


def _best_paths(blocks: NDArray[np.int16]) -> tuple[Bools, Ints]:
    """Tell for each step, state and block if the best path came from an odd state. Also give each block's best end."""
    steps, block_count, _ = blocks.shape
    first = blocks[:, :, 0]
    second = blocks[:, :, 1]
    # How well each of the pairs 00, 01, 10 and 11 agrees with what was received.
    agreements = np.stack([first + second, first - second, second - first, -first - second], axis=1)

    scores = np.zeros((_STATES, block_count), np.int16)
    came_from_odd = np.empty((steps, 2, _HALF, block_count), np.bool_)
    for step in range(steps):
        gains = agreements[step].take(_SENT_FROM_EVEN, axis=0)
        from_even = scores[::2] + gains
        # Both generators take the oldest bit, so an odd state sends the inverse of what its even neighbour does.
        from_odd = scores[1::2] - gains
        np.greater(from_odd, from_even, out=came_from_odd[step])
        scores = np.maximum(from_even, from_odd).reshape(_STATES, block_count)
    return came_from_odd.reshape(steps, _STATES, block_count), scores.argmax(axis=0)


def _trace_back(came_from_odd: Bools, states: Ints) -> Bytes:
    """Give the bit of each step and block, on the paths that end in these states."""
    steps, _, block_count = came_from_odd.shape
    every_block = np.arange(block_count)
    even_state_before = 2 * (np.arange(_STATES) % _HALF)
    path = np.empty((steps, block_count), np.uint8)
    for step in reversed(range(steps)):
        path[step] = states
        states = even_state_before[states] + came_from_odd[step][states, every_block]
    return path // _HALF  # the newest bit of each state
