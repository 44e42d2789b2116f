"""Records that the reference has at another epoch than we do, or under another satellite."""

from collections.abc import Iterator

import numpy as np

from glonav.layouts import fdma
from glonav.layouts.fdma_timing import FRAME_SECONDS
from glonav.records.codes import MessageCode
from glonav.records.groups import slot_and_epoch
from glonav.records.names import opposite
from glonav.records.table import Table
from glonav.records.words import CLOCK_AND_ORBIT, POSITION, VELOCITY, t_b_steps_of
from glonav.regression.comparison import Findings
from glonav.regression.differences import Difference
from glonav.regression.mixed_frames import FAR_APART
from glonav.regression.printed import HALF_AN_LSB
from glonav.regression.rows import difference_in, rows_of
from glonav.regression.scope import Scope
from glonav.regression.search import Pairs, best_within, joined, other_rows
from glonav.regression.words import allowance, beyond_rounding
from glonav.time.calendar import DAY, HALF_HOUR, MOSCOW
from glonav.types import Array, Bools, Ints

# What GPS - UTC and TAI - UTC have been since 1996.
_LEAP_SECONDS = range(11, 38)
# A frame is sent within this many seconds of the t_b that it holds.
_T_K_TO_T_B = HALF_HOUR // 2
_STATE_WORDS = (*POSITION, *VELOCITY)
# So many equal words of the state do not come about by chance.
_TELLING_STATE_WORDS = 2


def moved_records(ours: Table, theirs: Table, pairs: Pairs, scope: Scope) -> Pairs:
    """Pairs anew those of their ephemerides that have no partner in `pairs`, or one with quite another orbit."""
    one, other = pairs.views(ours, theirs)
    is_far = (np.abs(one.stack(POSITION) - other.stack(POSITION)) > FAR_APART).any(axis=0)
    is_ours_free = np.ones(len(ours), np.bool_)
    is_ours_free[pairs.ours] = False

    loose = other_rows(theirs, pairs.theirs[~is_far])
    found = same_words(ours, theirs.view(loose), scope)
    alike = Pairs(found.ours, loose[found.theirs])
    # A clock may keep one tau for hours, so without an orbit it proves nothing against a record that has a partner.
    has_orbit = ~np.isnan(theirs.stack(POSITION)[:, alike.theirs]).all(axis=0)
    alike = alike.only(has_orbit | is_ours_free[alike.ours])

    # One that is far off but has its partner's clock is of mixed frames, and stays.
    is_settled = ~is_far | _agrees(scope, one, other, "tau")
    loose = other_rows(theirs, np.concatenate([pairs.theirs[is_settled], alike.theirs]))
    found = _some_same_words(ours, theirs.view(loose), is_ours_free, scope)
    moved = joined([alike, Pairs(found.ours, loose[found.theirs])])

    one, other = moved.views(ours, theirs)
    return moved.only((one["slot"] != other["slot"]) | (one["epoch"] != other["epoch"]))


def same_words(ours: Table, theirs: Table, scope: Scope) -> Pairs:
    """Pairs ephemerides whose clock and orbit are the same, whatever their epoch and satellite."""
    given = [word for word in POSITION if not np.isnan(theirs[word]).all()]
    sought = given[0] if given else "tau"
    scope = scope._replace(ignored=scope.ignored - {sought})

    def is_possible(pairs: Pairs) -> Bools:
        one, other = pairs.views(ours, theirs)
        are_the_same = _is_of_one_family(one, other)
        for word, differs in beyond_rounding(scope, one, other).items():
            if word in CLOCK_AND_ORBIT:
                are_the_same &= ~differs
        return are_the_same

    def merits(pairs: Pairs) -> list[Array]:
        one, other = pairs.views(ours, theirs)
        return [one["slot"] == other["slot"], -np.abs(one["epoch"] - other["epoch"])]

    allowed = allowance(scope, theirs, sought)
    return best_within(ours[sought], theirs[sought] - allowed, theirs[sought] + allowed, merits, is_possible)


def _some_same_words(ours: Table, theirs: Table, is_ours_free: Bools, scope: Scope) -> Pairs:
    """Pairs ephemerides of one satellite where the reference has a wrong epoch, and wrong words too."""

    def is_possible(pairs: Pairs) -> Bools:
        one, other = pairs.views(ours, theirs)
        state_words = _agreeing_count(scope, one, other, _STATE_WORDS)
        # What is sent in the half hour of a record that they otherwise lack needs less to speak for it.
        is_sent_then = is_ours_free[pairs.ours] & (np.abs(one["epoch"] - other["epoch"]) <= _T_K_TO_T_B)
        is_no_t_b = other["epoch"] % t_b_steps_of(other) != 0
        has_a_sign = is_no_t_b | (state_words > 0) | _agrees(scope, one, other, "tau")
        is_the_same = (state_words >= _TELLING_STATE_WORDS) | (is_sent_then & has_a_sign)
        return np.asarray(is_the_same & _is_of_one_family(one, other))

    def merits(pairs: Pairs) -> list[Array]:
        one, other = pairs.views(ours, theirs)
        agreeing = _agreeing_count(scope, one, other, (*_STATE_WORDS, "tau"))
        # A frame that starts midway between two t_b holds the later.
        return [agreeing, -np.abs(one["epoch"] - other["epoch"]), one["epoch"]]

    sought = slot_and_epoch(theirs)
    reach = MOSCOW + _T_K_TO_T_B
    return best_within(slot_and_epoch(ours), sought - reach, sought + reach, merits, is_possible)


def _is_of_one_family(one: Table, other: Table) -> Bools:
    return np.asarray((one["message"] == MessageCode.FDMA) == (other["message"] == MessageCode.FDMA))


def _agrees(scope: Scope, one: Table, other: Table, word: str) -> Bools:
    """Tells where both sides have the same value of a word. Zeros are no evidence, and do not count."""
    is_close = np.abs(one[word] - other[word]) <= allowance(scope, other, word)
    return np.asarray(is_close & (other[word] != 0))


def _agreeing_count(scope: Scope, one: Table, other: Table, words: tuple[str, ...]) -> Ints:
    return np.asarray(np.sum([_agrees(scope, one, other, word) for word in words], axis=0))


def moves(ours: Table, theirs: Table, findings: Findings) -> Iterator[Difference]:
    """Gives a difference for each pair of records whose epoch or satellite is not the same."""
    ours = _dated_as_written(ours)
    theirs = _dated_as_written(theirs)
    is_moved = (np.rint(ours["epoch"]) != np.rint(theirs["epoch"])) | (ours["slot"] != theirs["slot"])
    ours = ours.view(is_moved)
    theirs = theirs.view(is_moved)
    shifts = (theirs["epoch"] - ours["epoch"]).tolist()
    are_opposite = (theirs["slot"] == opposite(ours["slot"])).tolist()
    for found, expected, shift, is_opposite in zip(rows_of(ours), rows_of(theirs), shifts, are_opposite, strict=True):
        for word, hint in ("epoch", epoch_bug(shift)), ("sat", satellite_bug(is_opposite)):
            if found[word] != expected[word] and word not in findings.scope.ignored:
                yield difference_in(expected, "changed", findings.against, word, found[word], hint=hint)


def wrong_starts(ours: Table, theirs: Table, findings: Findings) -> Iterator[Difference]:
    """Gives a difference for each pair of almanacs or yaw turns with another epoch. Theirs is a broadcast word."""
    if "epoch" in findings.scope.ignored:
        return
    shifts = theirs["epoch"] - ours["epoch"]
    allowed = (HALF_AN_LSB + findings.scope.tolerance) * fdma.ALMANAC_ODD["t_lambda"].lsb
    is_cut_to_the_second = (theirs["epoch"] % 1 == 0) & (np.abs(shifts) < 1)
    is_wrong = (np.abs(shifts) > allowed) & ~is_cut_to_the_second
    pairs = zip(rows_of(ours.view(is_wrong)), rows_of(theirs.view(is_wrong)), shifts[is_wrong].tolist(), strict=True)
    for found, expected, shift in pairs:
        hint = f"this epoch is a broadcast word: the reference is {shift:+g} s off"
        yield difference_in(expected, "changed", findings.against, "epoch", found["epoch"], hint=hint)


def _dated_as_written(records: Table) -> Table:
    """Reading rounds an epoch that is a few seconds off its t_b. A comparison does not forgive that."""
    if not records.has("epoch_error"):
        return records
    return records.having(epoch=records["epoch"] + np.nan_to_num(records["epoch_error"]))


def satellite_bug(is_opposite: bool) -> str:
    """Names the bug of a record that has the right words under the wrong satellite."""
    if is_opposite:
        return "fits the opposite slot, on the same channel"
    return "the same record, under another satellite"


def epoch_bug(shift: float) -> str:
    """Names the bug of a record whose epoch in the reference is `shift` seconds after ours."""
    seconds = abs(shift)
    is_whole_frames = seconds % FRAME_SECONDS == 0
    if is_whole_frames and seconds <= _T_K_TO_T_B:
        return "fits t_k, the start of the frame, taken for t_b"
    if seconds in _LEAP_SECONDS:
        return f"{seconds:g} s fits leap seconds: GPS time taken for UTC"
    if is_whole_frames and 0 < abs(shift - MOSCOW) <= _T_K_TO_T_B:
        return "fits t_k, the start of the frame, in Moscow time"
    if abs(seconds - MOSCOW) < _LEAP_SECONDS.stop:
        return "3 h fits Moscow time taken for UTC"
    if seconds == DAY - MOSCOW:
        return "21 h fits Moscow time with the day of UTC"
    if seconds == DAY:
        return "fits a slip of one day"
    if seconds % DAY == 0:
        return f"fits a slip of {seconds / DAY:g} days"
    return f"the same record at another epoch: they are {seconds:g} s apart"
