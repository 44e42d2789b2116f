"""A last bit is no fault. Satellites send words that differ by one LSB, and two stations' copies may differ so too."""

from math import isnan

import numpy as np

from glonav.integrity.votes import MOST_RIVALS, rivals
from glonav.layouts.catalogue import least_bit
from glonav.records.codes import MessageCode
from glonav.records.groups import Groups
from glonav.records.kinds import ALMANAC, record_kind
from glonav.records.selection import trusted
from glonav.records.table import Row, Table, View
from glonav.records.values import REAL
from glonav.records.words import lsb_of

# The words of the almanac that a record holds with their nominal value, or their day, added.
_ALMANAC_WORDS = {"epoch": "t_lambda", "inclination": "delta_i", "period": "delta_t"}
# One LSB, and room for the rounding of a file.
_LARGEST_DIFFERENCE = 1.5


def within_a_last_bit(one: Row, other: Row) -> bool:
    """Tell whether two rivals differ by one LSB at most in each measured word, and not at all in a count or a code.

    A word that only one of them has makes no difference. Of an ephemeris or a clock, only the main words count.
    """
    kind = record_kind(one.table)
    names = kind.main_words or kind.words
    if kind is ALMANAC:
        names = ("epoch", *names)
    message = MessageCode(one.message).text
    for name in names:
        difference = abs(one[name] - other[name])
        if isnan(difference) or difference == 0:
            continue
        is_measured = name in _ALMANAC_WORDS or kind.flat_keys[name].type is REAL
        lsb = least_bit(message, _ALMANAC_WORDS.get(name, name))
        if not is_measured or lsb is None or difference > _LARGEST_DIFFERENCE * lsb:
            return False
    return True


def align_last_bits(records: Table) -> int:
    """Give each ephemeris or clock the main words of a heavier one within a last bit, so that the two merge.

    Return how many records were changed.
    """
    candidates = _with_a_close_tau(trusted(records))
    changed = []
    models = []
    for same_t_b in rivals(candidates, candidates["epoch"], candidates["healthy"]):
        kept: list[Row] = []
        for row in same_t_b:
            close = [heavier for heavier in kept[:MOST_RIVALS] if within_a_last_bit(row, heavier)]
            if close:
                changed.append(candidates.index[row.index])
                models.append(candidates.index[close[0].index])
            else:
                kept.append(row)
    if changed:
        for word in record_kind(records).main_words:
            cells = np.array(records[word])
            cells[changed] = cells[models]
            records[word] = cells
    return len(changed)


def _with_a_close_tau(records: View) -> View:
    """Return the records whose tau is within a last bit of another's for that t_b. Only those are worth a look."""
    occasions = Groups(records["slot"], records["message"], records["epoch"])
    rows = np.flatnonzero(occasions.sizes[occasions.of_row] > 1)
    crowded = records.view(rows)
    order = np.lexsort((crowded["tau"], occasions.of_row[rows]))
    has_the_next_occasion = np.diff(occasions.of_row[rows][order]) == 0
    is_near_the_next = np.diff(crowded["tau"][order]) <= _LARGEST_DIFFERENCE * lsb_of(crowded, "tau")[order][1:]
    pairs = np.flatnonzero(has_the_next_occasion & is_near_the_next)
    is_close = np.zeros(len(crowded), np.bool_)
    is_close[order[pairs]] = True
    is_close[order[pairs + 1]] = True
    return crowded.view(is_close)
