"""The steps from words to records that FDMA, CDMA, RTCM and receivers' rows have in common."""

from collections.abc import Sequence

import numpy as np

from glonav.framing.words import words_in
from glonav.layouts.codes import LEAP_STEP
from glonav.records.codes import OriginCode
from glonav.records.kinds import LEAP_SECOND, as_records
from glonav.records.stages import set_kind
from glonav.records.table import Table
from glonav.time.calendar import DAY, quarter_bounds
from glonav.types import Array

# KP is cleared by an upload, so early in a quarter it may still speak of the quarter before.
_STALE_NOTICE = 7 * DAY
# The step of each KP in seconds. NaN is "not yet decided".
_STEP_BY_KP = np.array(list(LEAP_STEP.values()), np.float64)


def read_sets(sets: Table, without: Sequence[str]) -> Table:
    """The words of sets, other than those named in `without`, with `message`, `origin`, `inferred` and `repaired`."""
    kind = set_kind(sets.kind)
    words = words_in(sets, without)
    return words.having(
        message=kind.message,
        origin=OriginCode.STRINGS,
        inferred=kind.layouts[0].inferred,
        repaired=np.where(words["corrected"], words["copies"], 0),
    )


def at_epochs(words: Table, epochs: Array) -> Table:
    """The rows with these UTC labels as their t_b, and with the times of sending that follow from their leads."""
    return words.having(epoch=epochs, sent=epochs + words["lead"], last_sent=epochs + words["last_lead"])


def notices(words: Table, sent: Array) -> Table:
    """A leap-second record for the KP of each row, given a UTC label of when it was sent.

    A step of 0 denies a leap second, and only takes part in the vote.
    """
    steps = _STEP_BY_KP[words["kp"].astype(np.int64)]
    # `quarter_bounds` is cached, so it is asked only for the start of each UTC day.
    quarters = [quarter_bounds(time - time % DAY) for time in sent.tolist()]
    starts = np.array([start for start, _ in quarters])
    ends = np.array([end for _, end in quarters])
    announces_a_step = np.abs(steps) > 0  # false for NaN too
    is_stale = announces_a_step & (sent - starts < _STALE_NOTICE)
    epochs = np.where(is_stale, starts, ends)
    return as_records(LEAP_SECOND, words, epoch=epochs, step=steps, sent=sent, last_sent=sent)
