"""Strings 1 to 4 of frames that lack one of the four. On a lossy link they repeat unchanged, but are seldom all there.

They make an ephemeris where the log's clock puts all four within the half hour of one t_b, and each has only one value
there. The container must name the satellite. A repaired string is not used.
"""

from collections.abc import Iterator
from math import isnan
from typing import NamedTuple

import numpy as np

from glonav.assembly.frames import ABSENT, Frames
from glonav.assembly.set_kinds import FDMA_EPHEMERIS, FDMA_LOOSE
from glonav.bits.codec import extract_field
from glonav.framing.batch import CORRECTED, NO_CHANNEL, NO_TIME
from glonav.framing.counts import FILE_SPAN
from glonav.framing.words import frame_start, masked, strings_by_layout, timing_from_t_b
from glonav.layouts import fdma
from glonav.records.groups import NO_ROW, Groups, match
from glonav.records.names import NO_SLOT
from glonav.records.table import Table, concatenate, values_in
from glonav.time.calendar import HALF_HOUR, middle_of_half_hour
from glonav.types import Array, Floats, Ints

_NUMBERS = (1, 2, 3, 4)
_QUARTER_HOUR = HALF_HOUR // 2
# The four strings come in the first 8 s of a frame, so a half hour that starts this early allows for a clock's jitter.
_EARLY = 10  # s


class _Heard(NamedTuple):
    """A row of the loose strings. Rows with the same string, but for P1, have the same `value`."""

    row: int
    number: int
    value: int
    clock: float
    last_clock: float
    file: int


def loose_strings(frames: Frames) -> Iterator[Table]:
    """Give a set of the kind `FDMA_LOOSE` for each of strings 1 to 4 in the frames that have ended without one."""
    found = frames.ended_without_one_of(_NUMBERS)
    if not found:
        return
    batch = frames.batch
    for number in _NUMBERS:
        with_it = found.view(frames.rows[number][found["frame"]] != ABSENT)
        with_it = with_it.view(batch.status[frames.rows[number][with_it["frame"]]] != CORRECTED)
        if not with_it:
            continue
        rows = frames.rows[number][with_it["frame"]]
        own = batch.packed[rows]
        strings = [own if other == number else np.zeros_like(own) for other in _NUMBERS]
        clocks = _known(batch.clock[rows], NO_TIME)
        # A live stream needs sets in the order of their places, and this set is made only where its frame ends.
        frame_ends = batch.place[with_it["row"]]
        ends_in_own_file = frame_ends // FILE_SPAN == batch.place[rows] // FILE_SPAN
        places = np.where(ends_in_own_file, frame_ends, batch.place[rows])
        sets = Table(FDMA_LOOSE, len(rows), number=number, first=places, last=places, flagged=with_it["flagged"])
        sets = sets.having(
            strings=masked(FDMA_LOOSE.layouts, strings, also=["l_n"]),
            label=batch.slot[rows],
            channel=_known(batch.channel[rows], NO_CHANNEL),
            utc=_known(batch.utc[rows], NO_TIME),
            clock=clocks,
            last_clock=clocks,
            quarter_hour=clocks // _QUARTER_HOUR,
        )
        if number == 1:
            t_k = frame_start(fdma.STRING_1, own)
            sets = sets.having(time_of_day=t_k, last_time_of_day=t_k)
        if number == 3:
            sets["p3_of_frame"] = extract_field(fdma.STRING_3, own, "p3")
        yield sets


def joined_across_frames(loose: Table, whole: Table) -> Table:
    """Return the sets of the kind `FDMA_EPHEMERIS` that loose strings make, where the `whole` sets lack them."""
    loose = loose.view(~np.isnan(loose["clock"]) & (loose["label"] != NO_SLOT))
    if values_in(loose["number"]) != list(_NUMBERS):
        return Table(FDMA_EPHEMERIS)
    loose = loose.take(np.lexsort((loose["clock"], loose["label"])))
    values = Groups(_without_p1(loose)).of_row
    columns = loose["number"], values, loose["clock"], loose["last_clock"], loose["first"] // FILE_SPAN
    cells_by_row = zip(*(column.tolist() for column in columns), strict=True)
    heard = [_Heard(row, *cells) for row, cells in enumerate(cells_by_row)]
    in_log_order = loose.view(loose["first"].argsort(kind="stable"))

    # String 1 has t_k, and so tells where its half hour lies on the log's clock.
    joined = [Table(FDMA_EPHEMERIS)]
    joined_values = set()
    for first in _new_strings_1(loose, whole).tolist():
        if values[first] in joined_values:
            continue
        into_half_hour = loose["time_of_day"][first] % HALF_HOUR
        start = loose["clock"][first] - into_half_hour - _EARLY
        in_half_hour = _heard_from(start, loose["label"][first], loose, heard)
        rows = _rows_of_one_ephemeris(in_half_hour, heard[first].file)
        strings = loose.view(np.array(rows, np.int64))
        if strings and _clock_stays_near(start, strings, in_log_order):
            joined.append(_as_one_set(strings))
            joined_values.add(values[first])
    return _without_a_whole_rival(concatenate(joined), whole)


def has_untimed_strings_3_and_4(loose: Table) -> bool:
    """Tell whether some satellite has a loose string 3 and a loose string 4, both with no time."""
    untimed = loose.view(np.isnan(loose["clock"]))
    with_3 = untimed["label"][untimed["number"] == 3]
    with_4 = untimed["label"][untimed["number"] == 4]
    return bool(np.isin(with_3, with_4).any())


def _known(values: Array, unknown: int) -> Floats:
    return np.where(values == unknown, np.nan, values)


def _without_p1(sets: Table) -> Array:
    """Return the strings of each set without P1, which a satellite may send only in the first frame of a t_b."""
    return masked(FDMA_LOOSE.layouts, list(strings_by_layout(sets).values()), also=["p1"])


def _new_strings_1(loose: Table, whole: Table) -> Ints:
    """Return the rows of the loose strings 1 that no whole set has."""
    rows = np.flatnonzero(loose["number"] == 1)
    if not whole:
        return rows
    own, others = (masked([fdma.STRING_1], [strings_by_layout(sets)[fdma.STRING_1]], ["p1"]) for sets in (loose, whole))
    return np.asarray(rows[match([own[rows]], [others]) == NO_ROW])


def _heard_from(start: float, label: int, loose: Table, heard: list[_Heard]) -> list[_Heard]:
    """Return the strings of one satellite that were heard in the half hour from `start` on the log's clock."""
    own = slice(loose["label"].searchsorted(label, "left"), loose["label"].searchsorted(label, "right"))
    # The copies of a row lie within a quarter of an hour, so its first or its last is in any half hour that it touches.
    first, stop = own.start + loose["clock"][own].searchsorted([start - _QUARTER_HOUR, start + HALF_HOUR])
    return [string for string in heard[first:stop] if string.last_clock >= start]


def _rows_of_one_ephemeris(strings: list[_Heard], file: int) -> list[int]:
    """Return the rows of all four strings if each has only one value, or else none.

    A log's clock may repeat, by the week or with each recording. So other files count only if this one lacks a string.
    """
    deciding = [string for string in strings if string.file == file]
    if len({string.number for string in deciding}) < len(_NUMBERS):
        deciding = strings
    values = {string.value for string in deciding}
    if len(values) != len(_NUMBERS) or len({string.number for string in deciding}) != len(_NUMBERS):
        return []
    return [string.row for string in strings if string.value in values]


def _clock_stays_near(start: float, strings: Table, in_log_order: Table) -> bool:
    """Tell whether all that a file has between some strings is of the half hour from `start`, or of one beside it.

    If not, the log's clock has gone round, and shows the same time on another day or in another week.
    """
    files = strings["first"] // FILE_SPAN
    for file in values_in(files):
        places = strings["first"][files == file]
        first, stop = in_log_order["first"].searchsorted([places.min(), places.max()])
        from_start = in_log_order["clock"][first:stop] - start
        if ((from_start < -HALF_HOUR) | (from_start > 2 * HALF_HOUR)).any():
            return False
    return True


def _without_a_whole_rival(joined: Table, whole: Table) -> Table:
    """Drop a joined set whose t_b has a whole one. Its strings may be from both before and after an upload."""
    if not joined or not whole:
        return joined
    return joined.take(match(_occasions(joined), _occasions(whole)) == NO_ROW)


def _occasions(sets: Table) -> list[Array]:
    """Return the satellite, N_T and t_b of each set."""
    strings = strings_by_layout(sets)
    n_t = extract_field(fdma.STRING_4, strings[fdma.STRING_4], "n_t")
    t_b = extract_field(fdma.STRING_2, strings[fdma.STRING_2], "t_b")
    return [sets["label"], n_t, t_b]


def _as_one_set(strings: Table) -> Table:
    """Return the set that loose strings make, which are in order of time; or none if t_b is not of their half hour."""
    earliest = strings.view(np.array([(strings["number"] == number).argmax() for number in _NUMBERS]))
    bits = np.bitwise_or.reduce(earliest["strings"], keepdims=True)
    ephemeris = Table(FDMA_EPHEMERIS, 1, strings=bits)
    t_k = earliest["time_of_day"][:1]
    t_b = extract_field(fdma.STRING_2, strings_by_layout(ephemeris)[fdma.STRING_2], "t_b")
    if t_b[0] != middle_of_half_hour(t_k)[0]:
        return Table(FDMA_EPHEMERIS)

    timing = timing_from_t_b(t_k, t_b)
    timing["last_lead"] = np.nanmax(strings["last_time_of_day"]) - t_b
    channels = {channel for channel in strings["channel"].tolist() if not isnan(channel)}
    channel = channels.pop() if len(channels) == 1 else np.nan
    copies_of_each = [strings["copies"][strings["number"] == number].sum() for number in _NUMBERS]
    return ephemeris.having(
        label=strings["label"][0],
        channel=channel,
        flagged=strings["flagged"].any(),
        copies=min(copies_of_each),
        p3=np.fmin.reduce(earliest["p3_of_frame"]),
        first=strings["first"].min(),
        last=strings["last"].max(),
        utc=np.fmin.reduce(strings["utc"]),
        **timing,
    )
