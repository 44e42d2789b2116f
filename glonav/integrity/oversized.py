"""Words that their bits cannot hold. Only a file of decoded records, or a receiver's own record, can have one."""

from collections.abc import Iterator

import numpy as np

from glonav.framing.counts import FILE_SPAN
from glonav.integrity.findings import Doubt
from glonav.layouts.fdma_timing import FRAME_SECONDS
from glonav.records.codes import MessageCode, OriginCode
from glonav.records.kinds import record_kind
from glonav.records.ranges import MINOR_WORDS, outside_their_ranges, range_of
from glonav.records.table import Row, Table
from glonav.records.words import FLAGS, PHASE_CENTRE


def oversized(records: Table) -> Iterator[Doubt]:
    """Doubt a record with any such word but a minor one. This is the net under the rules that know a closer limit."""
    words = [word for word in (*FLAGS, *record_kind(records).words) if word not in MINOR_WORDS]
    given = tuple(filter(records.has, words))
    for index, number in np.argwhere(outside_their_ranges(records, given)).tolist():
        row = Row(records, number)
        yield Doubt(row, f"{given[index]} = {row[given[index]]:.3g} is more than the message can hold")


def forget_impossible_minor_words(records: Table) -> list[str]:
    """Make such a minor word unknown, since the record is of use without it. Return the warnings that say so."""
    words = [word for word in record_kind(records).words if word in MINOR_WORDS]
    given = tuple(filter(records.has, words))
    is_impossible = outside_their_ranges(records, given)
    warnings = []
    for index in np.flatnonzero(is_impossible.any(axis=1)).tolist():
        word = given[index]
        whole_word = PHASE_CENTRE if word in PHASE_CENTRE else (word,)
        for name in whole_word:
            records[name] = np.where(is_impossible[index], np.nan, records[name])
        warnings.append(f"values of {word} that are outside its range were read as unknown")
    return warnings


def forget_words_in_other_units(ephemerides: Table) -> list[str]:
    """Make F_T and t_k unknown in all of a receiver's own records in a file, if one of them shows an impossible value.

    Makers that copy NovAtel's log fill the two in other units, which shows only in some of their records.
    Return the warning that says so.
    """
    is_of_a_receiver = ephemerides["origin"] == OriginCode.RECEIVER
    if not is_of_a_receiver.any():
        return []
    has_odd_f_t = range_of("f_t", MessageCode.FDMA).excludes(ephemerides["f_t"])
    has_odd_t_k = ephemerides["sent"] % FRAME_SECONDS > 0
    is_odd = is_of_a_receiver & (has_odd_f_t | has_odd_t_k)
    if not is_odd.any():
        return []

    # Equal rows of several files have become one, which is of the first and the last of those files.
    first_files = ephemerides["first"] // FILE_SPAN
    last_files = np.maximum(ephemerides["first"], ephemerides["last"]) // FILE_SPAN
    odd_files = np.append(first_files[is_odd], last_files[is_odd])
    is_affected = is_of_a_receiver & np.isin(first_files, odd_files) & np.isin(last_files, odd_files)
    for name in ("f_t", "sent", "last_sent"):
        ephemerides[name] = np.where(is_affected, np.nan, ephemerides[name])
    return ["a receiver's own ephemerides hold an F_T or a t_k that no satellite sends, so both words are left out"]
