"""Which words differ between paired rows."""

from collections.abc import Callable
from decimal import Decimal

import numpy as np

from glonav.formats.typed_rows import last_digit
from glonav.records.codes import OriginCode
from glonav.records.kinds import RecordKind, record_kind
from glonav.records.objects import column_of
from glonav.records.table import Table
from glonav.records.values import REAL
from glonav.records.words import FLAGS, lsb_of
from glonav.regression.golden import NOT_GIVEN
from glonav.regression.reference import is_printed, last_digits
from glonav.regression.scope import Scope
from glonav.types import Array, Bools, Floats

# For pairs of rows of two tables, which differ in each word.
Differing = Callable[[Table, Table], dict[str, Bools]]
# Any rounding that a format does is far below half a least significant bit.
_ROUNDING = 0.49
_THIRTEEN_DIGITS = 1e-12
# These go with the frame that each tool happened to take, or with what else it had heard.
_OF_THE_FRAME = ("p3", "t_k", "c_n", "t_b_source", "reference_point")
# Files keep only the health that these add up to. A receiver's own record, or a table of words, has each.
_HEALTH_FLAGS = ("b_n", "h_j", *FLAGS)


def exactly(scope: Scope, found: Table, golden: Table) -> dict[str, Bools]:
    """Only the keys that the golden file gives are compared. The wording of a reason and the witnesses are not."""
    changed = {}
    for word, key in record_kind(found).flat_keys.items():
        if word in ("confirmed_by", *scope.ignored):
            continue
        mine, wanted = column_of(found, word), column_of(golden, word)
        given = wanted != NOT_GIVEN
        if word == "suspect":
            mine, wanted = mine.astype(np.bool_), wanted.astype(np.bool_)
        differ = given & (mine != wanted) & ~(np.isnan(mine) & np.isnan(wanted))
        if key.type is REAL and differ.any():
            differ[differ] = ~_rounded(mine[differ], wanted[differ], lsb_of(found, word)[differ], scope)
        changed[word] = differ
    return changed


def _rounded(mine: Array, wanted: Array, step: Floats, scope: Scope) -> Bools:
    """Whether a tool has only cut digits off, and too few to hide a bit."""
    gap = np.abs(mine - wanted)
    digits = np.array([last_digit(Decimal(repr(v))) if v == v else 0 for v in wanted.tolist()])
    cut = (gap <= 0.501 * digits) & (gap < _ROUNDING * step)
    return np.asarray(cut | (gap <= _THIRTEEN_DIGITS * np.abs(mine)) | (gap <= scope.tolerance * step * (1 + 1e-6)))


def comparable(kind: RecordKind) -> list[str]:
    """The words that two tools may be held to."""
    return [*kind.words, *FLAGS, *(key.name for key in kind.keys.values() if key.is_derived)]


def stated_words(expected: Table) -> list[str]:
    """The comparable words, of the derived ones only those that the reference itself states."""
    kind = record_kind(expected)
    stated = expected.names
    return [word for word in comparable(kind) if not kind.flat_keys[word].is_derived or word in stated]


def gaps_of(scope: Scope, found: Table, expected: Table) -> dict[str, Floats]:
    """How far apart each word is. It is NaN where the word is not compared."""
    gaps = {}
    both_have_flags = np.minimum(found["origin"], expected["origin"]) >= OriginCode.RECEIVER
    own = both_have_flags | (found["origin"] == OriginCode.RECEIVER)
    for word in stated_words(expected):
        if word not in (*_OF_THE_FRAME, *scope.ignored):
            gaps[word] = np.abs(column_of(found, word).astype(np.float64) - expected[word])
            if word in _HEALTH_FLAGS and not is_printed(expected, word):
                gaps[word][~own] = np.nan
    # Where one side knows only B_n, that is compared.
    if "healthy" in gaps and "b_n" in found.kind and not is_printed(expected, "healthy"):
        only_b_n = np.isnan(found["l_n"]) != np.isnan(expected["l_n"])
        gaps["healthy"][only_b_n & ((found["b_n"] >= 4) == (expected["b_n"] >= 4))] = 0
    return gaps


def beyond_rounding(scope: Scope, found: Table, expected: Table) -> dict[str, Bools]:
    return {word: gap > allowance(scope, expected, word) for word, gap in gaps_of(scope, found, expected).items()}


def allowance(scope: Scope, expected: Table, word: str) -> Floats:
    if record_kind(expected).flat_keys[word].type is not REAL:
        return np.zeros(len(expected))
    by_bits = (_ROUNDING + scope.tolerance) * np.nan_to_num(lsb_of(expected, word))
    by_digits = np.fmax(0.501 * last_digits(expected, word), _THIRTEEN_DIGITS * np.abs(expected[word]))
    return np.asarray(np.fmax(by_bits, by_digits))
