"""Time words, almanacs and the Earth's rotation change at an upload, but not there and back."""

from collections.abc import Iterator
from enum import Enum, auto
from itertools import pairwise
from math import isnan

import numpy as np

from glonav.framing.counts import FILE_SPAN
from glonav.integrity.findings import Doubt, Remark, rows_within
from glonav.integrity.last_bit import within_a_last_bit
from glonav.integrity.time_words import LARGEST_STEP
from glonav.integrity.votes import MOST_RIVALS, is_clean, outvoted, rivals, weight
from glonav.records.codes import OriginCode
from glonav.records.hearing import NO_PLACE, SEVERAL_SENDERS
from glonav.records.kinds import ALMANAC, TIME
from glonav.records.names import NO_SLOT
from glonav.records.table import Row, Table
from glonav.records.words import TIME_WORDS, flagged
from glonav.time.calendar import DAY, moscow_day

# tau_c and tau_gps change by a few nanoseconds at an upload.
_USUAL_STEP = 20e-9  # s
# How many times the copies of a value its rival needs: against a larger step than usual, and against any other change.
_MAJORITY_AGAINST_A_STEP = 3
_MAJORITY_AGAINST_A_CHANGE = 10


class _Order(Enum):
    """When a value was heard, against the first and the last copy of its rival."""

    BETWEEN = auto()
    AROUND = auto()
    IN_TURN = auto()
    UNKNOWN = auto()


def brief_change(records: Table) -> Iterator[Doubt]:
    """Doubt a value of a day that loses to another of the same satellite and day."""
    days = moscow_day(records["epoch"]) if records.kind is ALMANAC else records["epoch"]
    is_flagged = flagged(records)
    sound = records.view(~is_flagged)
    sound = sound.view(sound["epoch"].argsort(kind="stable"))
    for same_day in rivals(records, days):
        witnesses = rows_within(sound, same_day[0].epoch, DAY)
        for row in same_day:
            for rival in same_day[:MOST_RIVALS]:
                has_a_say = rival is not row and (is_flagged[row.index] or not is_flagged[rival.index])
                if has_a_say and _beats(rival, row, witnesses):
                    yield outvoted(row, rival)
                    break


def lasting_time_steps(times: Table) -> Iterator[Remark]:
    """Remark on each step of a satellite's tau_c or tau_gps within a day that is larger than usual, and has stood."""
    timed = times.view(~np.isnan(times["sent"]) & (times["slot"] != NO_SLOT))
    for same_day in rivals(timed, timed["epoch"]):
        for earlier, later in pairwise(sorted(same_day, key=lambda row: row.sent)):
            for word in TIME_WORDS:
                step = later[word] - earlier[word]
                if abs(step) > _USUAL_STEP and _order(earlier, later) is _Order.IN_TURN:
                    text = f"its {word} steps by {step * 1e9:+,.0f} ns, and stays there"
                    yield Remark((later, earlier), "clock step", text, when=later.sent)


def _beats(rival: Row, row: Row, witnesses: Table) -> bool:
    """Tell whether a value loses. `witnesses` are the sound records of its day and of the two beside it."""
    if rival.origin == OriginCode.RECEIVER and row.origin != OriginCode.RECEIVER:
        return False
    if within_a_last_bit(row, rival):
        return False
    if is_clean(rival) and not is_clean(row):
        return True
    if row.origin == OriginCode.RECEIVER and row.slot == NO_SLOT:  # it passes on the words of each sender in turn
        return False
    if row.table.kind is ALMANAC and not _has_only_senders_of(row, rival):
        return False
    if row.table.kind is TIME:
        return _beats_time_words(rival, row, witnesses)
    order = _order(row, rival)
    if order is _Order.BETWEEN and rival.copies > _MAJORITY_AGAINST_A_CHANGE * row.copies:
        return True
    return _is_a_stray_copy(row, rival, order)


def _has_only_senders_of(row: Row, rival: Row) -> bool:
    """Tell whether an almanac came from one satellite, which may have sent its rival too. Others hold other uploads."""
    return bool(row.sender != SEVERAL_SENDERS and rival.sender in (row.sender, SEVERAL_SENDERS))


def _is_a_stray_copy(row: Row, rival: Row, order: _Order) -> bool:
    """Tell whether a value was heard once, between copies of its rival or, if the order is unknown, against many."""
    if row.copies > 1:
        return False
    if order is _Order.UNKNOWN:
        return bool(rival.copies > _MAJORITY_AGAINST_A_CHANGE)
    return order is _Order.BETWEEN


def _beats_time_words(rival: Row, row: Row, witnesses: Table) -> bool:
    """Tell whether a tau_c or tau_gps loses. A step that lasts is real if it is repeated, or if others share it."""
    step = _difference(row, rival)
    if row.slot == NO_SLOT:  # the two may be of two satellites, so their order says nothing
        return step > LARGEST_STEP and weight(rival) >= weight(row)

    order = _order(row, rival)
    if _is_a_stray_copy(row, rival, order):
        return True
    if step <= _USUAL_STEP or order is _Order.AROUND:
        return False
    has_a_majority = weight(rival).clean >= _MAJORITY_AGAINST_A_STEP * weight(row).clean
    if order is _Order.BETWEEN:
        return has_a_majority or step > LARGEST_STEP
    if _is_shared(row, witnesses):
        return False
    if step > LARGEST_STEP:
        return _is_shared(rival, witnesses) or weight(rival) >= weight(row)
    is_lasting = order is _Order.IN_TURN and weight(row).clean > 1
    return has_a_majority and not is_lasting


def _difference(one: Row, other: Row) -> float:
    """Return the larger of the differences in tau_c and in tau_gps. One that is not known counts as zero."""
    differences = [abs(one[word] - other[word]) for word in TIME_WORDS]
    return float(np.nan_to_num(differences).max())


def _is_shared(row: Row, witnesses: Table) -> bool:
    """Tell whether a witness from another satellite has the same time words, to within a usual step."""
    is_same = witnesses["slot"] != row.slot
    for word in TIME_WORDS:
        if not isnan(row[word]):
            is_same &= np.abs(witnesses[word] - row[word]) <= _USUAL_STEP
    return bool(is_same.any())


def _order(row: Row, rival: Row) -> _Order:
    """Tell the order by the places in one file, or else by the times of sending. That of several files says nothing."""
    places = row.first, row.last, rival.first, rival.last
    times = row.sent, row.last_sent, rival.sent, rival.last_sent
    if NO_PLACE in places:  # stored records do not say when they were last heard
        return _Order.IN_TURN
    if len({place // FILE_SPAN for place in places}) == 1:
        return _order_of_spans(*places)
    if not any(map(isnan, times)):
        return _order_of_spans(*times)
    return _Order.UNKNOWN


def _order_of_spans(first: float, last: float, rival_first: float, rival_last: float) -> _Order:
    if rival_first < first and last < rival_last:
        return _Order.BETWEEN
    if first < rival_first and rival_last < last:
        return _Order.AROUND
    return _Order.IN_TURN
