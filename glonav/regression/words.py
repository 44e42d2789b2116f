"""Which words differ between paired rows."""

import math
from collections.abc import Callable
from decimal import Decimal

import numpy as np

from glonav.formats.typed_rows import last_digit
from glonav.records.codes import MessageCode, OriginCode
from glonav.records.kinds import EPHEMERIS, RecordKind, record_kind
from glonav.records.objects import column_of
from glonav.records.table import Table
from glonav.records.values import REAL
from glonav.records.words import FAULTY_B_N, FLAGS, lsb_of
from glonav.regression.golden import NOT_GIVEN
from glonav.regression.origins import FIELD_OF_WORD
from glonav.regression.printed import HALF_A_DIGIT, HALF_AN_LSB, THIRTEEN_DIGITS, allowed_gaps
from glonav.regression.reference_kind import is_printed, last_digits
from glonav.regression.scope import Scope
from glonav.regression.search import Pairs
from glonav.types import Array, Bools, Floats, Ints

# Takes our rows and theirs, paired, and tells for each word in which pairs it differs.
Differing = Callable[[Table, Table], dict[str, Bools]]

_PAIRS_AT_ONCE = 1 << 16
# A gap of just the tolerance passes, however the product is rounded.
_TOLERANCE_SLACK = 1 + 1e-6
# These go with the frame that each tool happened to take, or with what else it had heard.
_OF_THE_FRAME = ("p3", "t_k", "c_n", "t_b_source", "reference_point")
# Files keep only the health that these add up to. A receiver's own record, or a table of words, has each.
_HEALTH_FLAGS = ("b_n", "h_j", *FLAGS)
_WITH_RAW_FLAGS = (OriginCode.STRINGS, OriginCode.RECEIVER)
# Every RINEX has these in an FDMA ephemeris. It may leave the words of its fifth line blank, and any other blank
# makes the record unreadable.
_IN_EVERY_RINEX = ("channel", "e_n")
# A record of FDMA has zero for these, though nothing was sent.
_ONLY_IN_CDMA = ("beta", "tau_c_dot")


def exactly(scope: Scope, ours: Table, golden: Table) -> dict[str, Bools]:
    """Compares every key that a golden file gives, but not the witnesses or the wording of a reason."""
    changed = {}
    for word, key in record_kind(ours).flat_keys.items():
        if word == "confirmed_by" or word in scope.ignored:
            continue
        found = column_of(ours, word)
        stored = column_of(golden, word)
        is_given = stored != NOT_GIVEN
        if word == "suspect":
            found = found.astype(np.bool_)
            stored = stored.astype(np.bool_)
        are_both_null = np.isnan(found) & np.isnan(stored)
        differs = is_given & (found != stored) & ~are_both_null
        if key.type is REAL and differs.any():
            lsbs = lsbs_of(ours, word)
            differs[differs] = ~_is_close_enough(scope, found[differs], stored[differs], lsbs[differs])
        changed[word] = differs
    return changed


def _is_close_enough(scope: Scope, found: Array, stored: Array, lsbs: Floats) -> Bools:
    """Tells where a value is within the tolerance, or a tool has only cut digits off, and too few to hide a bit."""
    gaps = np.abs(found - stored)
    digits = np.array([_last_digit_of(value) for value in stored.tolist()])
    is_cut = (gaps <= HALF_A_DIGIT * digits) & (gaps < HALF_AN_LSB * lsbs)
    is_cut |= gaps <= THIRTEEN_DIGITS * np.abs(found)
    return np.asarray(is_cut | (gaps <= scope.tolerance * lsbs * _TOLERANCE_SLACK))


def _last_digit_of(value: float) -> float:
    if math.isnan(value):
        return math.nan
    return last_digit(Decimal(repr(value)))


def lsbs_of(records: Table, word: str) -> Floats:
    """Gives for each record a word's LSB in SI, also where the string has it in another form, as it has the period."""
    return lsb_of(records, FIELD_OF_WORD.get(word, word))


def comparable(kind: RecordKind) -> list[str]:
    """Names the words that two decoders may be held to."""
    derived = [key.name for key in kind.keys.values() if key.is_derived]
    return [*kind.words, *FLAGS, *derived]


def stated_words(theirs: Table) -> list[str]:
    """Names the comparable words, but of the derived ones only those that the reference itself states."""
    kind = record_kind(theirs)
    given = theirs.names
    return [word for word in comparable(kind) if word in given or not kind.flat_keys[word].is_derived]


def beyond_rounding(scope: Scope, ours: Table, theirs: Table) -> dict[str, Bools]:
    """Compares the words that both sides carry, to the LSB and to the digits that were printed."""
    changed = {}
    for word, gaps in gaps_of(scope, ours, theirs).items():
        changed[word] = gaps > allowance(scope, theirs, word)
    return changed


def gaps_of(scope: Scope, ours: Table, theirs: Table) -> dict[str, Floats]:
    """Gives how far apart each word is. That is NaN where it is not compared, and infinite where it is blank."""
    both_have_raw_flags = np.isin(ours["origin"], _WITH_RAW_FLAGS) & np.isin(theirs["origin"], _WITH_RAW_FLAGS)
    gaps = {}
    for word in stated_words(theirs):
        if word in _OF_THE_FRAME or word in scope.ignored:
            continue
        found = column_of(ours, word).astype(np.float64)
        gaps[word] = np.abs(found - theirs[word])
        if word in _HEALTH_FLAGS:
            gaps[word][~both_have_raw_flags & ~is_printed(theirs, word)] = np.nan
        if word == "p1":  # satellites send it in the first frame of a t_b, and zero in the others
            gaps[word][(found == 0) != (theirs[word] == 0)] = np.nan
        gaps[word][_is_blank(theirs, word) & ~np.isnan(found)] = np.inf
    if "healthy" in gaps and "b_n" in ours.kind:
        gaps["healthy"][_agree_on_the_only_shared_flag(ours, theirs)] = 0
    return gaps


def _is_blank(theirs: Table, word: str) -> Bools:
    """Tells where the reference has a place for a word, and no value in it."""
    is_fdma = theirs["message"] == MessageCode.FDMA
    has_a_place = is_printed(theirs, word)
    if word in _IN_EVERY_RINEX and theirs.kind is EPHEMERIS:
        has_a_place = is_fdma & (theirs["origin"] == OriginCode.RINEX)
    if word in _ONLY_IN_CDMA:
        has_a_place &= ~is_fdma
    return np.asarray(has_a_place & np.isnan(theirs[word]))


def _agree_on_the_only_shared_flag(ours: Table, theirs: Table) -> Bools:
    """Tells where only one side knows l_n, and both have the same health by B_n. Their `healthy` may then differ."""
    only_one_knows_l_n = np.isnan(ours["l_n"]) != np.isnan(theirs["l_n"])
    agree_on_b_n = (ours["b_n"] >= FAULTY_B_N) == (theirs["b_n"] >= FAULTY_B_N)
    is_derived_from_flags = ~np.isnan(theirs["healthy"]) & ~is_printed(theirs, "healthy")
    return np.asarray(only_one_knows_l_n & agree_on_b_n & is_derived_from_flags)


def allowance(scope: Scope, theirs: Table, word: str) -> Floats:
    """Gives for each row the largest gap in a word that is no difference. A count or a code has none."""
    if record_kind(theirs).flat_keys[word].type is not REAL:
        return np.zeros(len(theirs))
    lsbs = np.nan_to_num(lsbs_of(theirs, word))
    return allowed_gaps(theirs[word], last_digits(theirs, word), (HALF_AN_LSB + scope.tolerance) * lsbs)


def difference_counts(differing: Differing, ours: Table, theirs: Table, pairs: Pairs) -> Ints:
    """Counts for each pair the words that differ."""
    counts = np.zeros(len(pairs.ours), np.int64)
    for start in range(0, len(counts), _PAIRS_AT_ONCE):
        block = np.arange(start, min(start + _PAIRS_AT_ONCE, len(counts)))
        for differs in differing(*pairs.only(block).views(ours, theirs)).values():
            counts[block] += differs
    return counts
