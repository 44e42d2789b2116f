"""The strings of one half hour, in order of time and satellite."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from glonav.bits.codec import pack
from glonav.bits.field import RESERVED
from glonav.bits.layout import Layout
from glonav.framing.batch import L1, Batch, make_batch
from glonav.layouts import cdma, fdma
from glonav.layouts.catalogue import FDMA, LEAP_FORMS, Form
from glonav.layouts.fdma_timing import FRAME_SECONDS, LAST_FRAME, SUPERFRAME_SECONDS
from glonav.records.names import LAST_SLOT
from glonav.simulation.scene import FILLS_RESERVED_BITS, Words
from glonav.simulation.truth import SEGMENT
from glonav.simulation.words import Broadcast
from glonav.time.calendar import HOUR, MINUTE
from glonav.types import Array, Ints, Packed

_FDMA_STRING_SECONDS = 2
_STRINGS_IN_A_FRAME = FRAME_SECONDS // _FDMA_STRING_SECONDS
_EVEN_ALMANAC_STRINGS = np.array([6, 8, 10, 12, 14])
# For frames 1 to 5: whether they have five almanacs.
_P3 = np.array([1, 1, 1, 1, 0])
_CDMA_CLOCK = 10
_CDMA_ALMANAC = 20
# The CDMA string that ends a day, by its leap second.
_LEAP_TYPES = {-1: 1, 1: 2}
# In radians. CDMA's delta_i ends at 2.8 degrees.
_LARGEST_CDMA_DELTA_I = 0.049


class _Part(NamedTuple):
    """Strings of one `length`. `grid` has them with axes for time and satellite, and `seconds` when each starts."""

    length: int
    grid: Packed
    seconds: Ints


def strings(broadcast: Broadcast, form: Form, row: int, columns: list[int]) -> Iterator[Batch]:
    """Gives what some satellites send in one half hour.

    A string's `place` is its start, in seconds from that of the half hour.
    """
    words = broadcast.other_words(row, form.message, columns) | broadcast.ephemerides(row, form.message, columns)
    almanac = broadcast.almanac(row, form.message)
    leap = broadcast.leap_at_end(row)
    if form is FDMA:
        parts = _fdma_half_hour(words, almanac, leap)
    else:
        parts = _cdma_half_hour(form, words, almanac, leap, broadcast.scene.cdma_cycle)

    start = broadcast.t_b(row) - SEGMENT // 2
    channels = np.array(broadcast.truth.channels)[columns]
    for length, grid, seconds in parts:
        packed = grid.reshape(-1, grid.shape[-1])
        place = seconds.repeat(len(columns))
        slots = np.tile(words["slot"], len(seconds))
        channel = np.tile(channels, len(seconds))
        yield make_batch(length, packed, place=place, utc=start + place, signal=L1, slot=slots, channel=channel)


def _fdma_half_hour(words: Words, almanac: Words, leap: int) -> Iterator[_Part]:
    superframe = _superframe(words, almanac)
    frames = np.tile(superframe, (SEGMENT // SUPERFRAME_SECONDS, 1, 1, 1))
    t_k = _as_rows(words["t_b"] - SEGMENT // 2 + np.arange(0, SEGMENT, FRAME_SECONDS))
    frame_times = {"t_k_hours": t_k // HOUR, "t_k_minutes": t_k % HOUR // MINUTE, "t_k_seconds": t_k % MINUTE}
    frames[:, 0] = _sealed(FDMA, fdma.STRING_1, words | frame_times | {"type": 1})

    seconds = np.arange(0, SEGMENT, _FDMA_STRING_SECONDS)
    if leap < 0:  # the frames start anew after a leap second, so a missing second cuts the last string off
        seconds = seconds[:-1]
    in_order = frames.reshape(-1, *frames.shape[2:])
    yield _Part(FDMA.length, in_order[: len(seconds)], seconds)


def _superframe(words: Words, almanac: Words) -> Packed:
    """Gives five frames without their strings 1, with axes for frame, string and satellite."""
    flags = {"p2": words["t_b"] // fdma.T_B_STEP % 2, "p3": _as_rows(_P3)}
    words = flags | words  # a scene may give a P2 of its own
    satellite_count = len(words["slot"])
    superframe = np.zeros((LAST_FRAME, _STRINGS_IN_A_FRAME, satellite_count, 2), np.uint64)
    for number in 2, 3, 4, 5:
        superframe[:, number - 1] = _sealed(FDMA, fdma.BY_TYPE[number], words | {"type": number})

    pages = _fdma_pages(almanac) | {"l_n": words["l_n"]}
    for layout, numbers in (fdma.ALMANAC_EVEN, _EVEN_ALMANAC_STRINGS), (fdma.ALMANAC_ODD, _EVEN_ALMANAC_STRINGS + 1):
        superframe[:, numbers - 1] = _sealed(FDMA, layout, pages | {"type": _as_rows(numbers)})
    for number, layout in fdma.IN_FRAME_5.items():
        superframe[LAST_FRAME - 1, number - 1] = _sealed(FDMA, layout, words | {"type": number})
    return superframe


def _fdma_pages(almanac: Words) -> Words:
    """Gives each word of the almanac by frame and by its place in the frame. An empty slot is all zeros."""
    in_a_frame = len(_EVEN_ALMANAC_STRINGS)
    pages = {}
    for name, values in _as_sent(almanac, fdma.NOMINAL_INCLINATION, fdma.NOMINAL_PERIOD).items():
        by_slot = np.zeros(LAST_SLOT + 1)
        by_slot[almanac["slot"]] = values
        pages[name] = by_slot[1 : 1 + LAST_FRAME * in_a_frame].reshape(LAST_FRAME, in_a_frame, 1)
    return pages


def _cdma_half_hour(form: Form, words: Words, almanac: Words, leap: int, cycle: Sequence[int]) -> Iterator[_Part]:
    seconds = np.arange(0, SEGMENT, int(form.other["ts"].lsb))
    types = np.tile(cycle, len(seconds) // len(cycle))
    stamps = words["t_b"] - SEGMENT // 2 + seconds
    is_before_a_leap = np.zeros(len(seconds), np.int64)
    is_before_a_leap[-2] = leap != 0

    by_type = {}
    for number in dict.fromkeys(cycle):
        rows = np.flatnonzero(types == number)
        own = {"type": number, "ts": _as_rows(stamps[rows]), "a": _as_rows(is_before_a_leap[rows])}
        if number == _CDMA_CLOCK:
            own["ps"] = _as_rows(np.diff(rows, append=len(seconds)))
        if number == _CDMA_ALMANAC:
            own |= _cdma_pages(almanac, len(rows))
        by_type[number] = _sealed(form, form.by_type[number], words | own)
    grid = np.empty((len(seconds), *by_type[_CDMA_CLOCK].shape[1:]), np.uint64)
    for number, own_strings in by_type.items():
        grid[types == number] = own_strings

    if not leap:
        yield _Part(form.length, grid, seconds)
        return
    yield _Part(form.length, grid[:-1], seconds[:-1])
    leap_form = LEAP_FORMS[form.message, _LEAP_TYPES[leap]]
    last = _sealed(leap_form, leap_form.other, words | {"type": _LEAP_TYPES[leap], "ts": stamps[-1]})
    yield _Part(leap_form.length, last, seconds[-1:])


def _cdma_pages(almanac: Words, count: int) -> Words:
    """Gives the words of so many almanac strings, which describe the satellites in turn."""
    words = _as_sent(almanac, cdma.NOMINAL_INCLINATION, cdma.NOMINAL_PERIOD)
    words["delta_i"] = words["delta_i"].clip(-_LARGEST_CDMA_DELTA_I, _LARGEST_CDMA_DELTA_I)
    satellite_count = len(words["slot"])
    words.setdefault("n_s", np.full(satellite_count, satellite_count))
    subjects = np.arange(count) % words["n_s"][0]
    return {name: _as_rows(values[subjects]) for name, values in words.items()}


def _as_sent(almanac: Words, nominal_inclination: float, nominal_period: float) -> Words:
    """Gives an almanac with the words that its strings have."""
    words = dict(almanac)
    words["delta_i"] = almanac["inclination"] - nominal_inclination
    words["delta_t"] = almanac["period"] - nominal_period
    for name, layout in ("perigee", fdma.ALMANAC_ODD), ("node_longitude", fdma.ALMANAC_EVEN):
        largest = np.pi * (1 - layout[name].lsb)  # half a turn itself fits neither FDMA's field nor CDMA's
        words[name] = almanac[name].clip(-largest, largest)
    return words


def _as_rows(values: Array) -> Array:
    """Gives values that vary with time an axis for the satellites."""
    return values[:, np.newaxis]


def _sealed(form: Form, layout: Layout, words: Words) -> Packed:
    """Builds strings from arrays of words that broadcast to any one shape. A word that is not given is zero."""
    values = {}
    for field in layout.fields:
        if field.is_data and field.fixed is None:
            values[field.name] = words.get(field.name, 0)
        elif field.coding == RESERVED and FILLS_RESERVED_BITS in words:
            # Some are too wide for any number of NumPy's.
            values[field.name] = np.array([0, field.largest], object)[words[FILLS_RESERVED_BITS].astype(int)]
    columns = np.broadcast_arrays(*values.values())
    packed = pack(layout, {name: column.ravel() for name, column in zip(values, columns, strict=True)})
    return form.code.seal(packed).reshape(*columns[0].shape, -1)
