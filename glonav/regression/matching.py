"""Two sides, kind by kind, to their differences."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from glonav.errors import GlonavError
from glonav.records.groups import Groups
from glonav.records.kinds import CLOCK, EPHEMERIS, RecordKind
from glonav.records.objects import column_of
from glonav.records.table import Table, Tables
from glonav.records.words import POSITION, lsb_of
from glonav.regression import pairing, words
from glonav.regression.differences import Comparison, Difference
from glonav.regression.explaining import difference_of, shifted
from glonav.regression.reference import IDENTITY, ReferenceKind, is_printed, last_digits, reference_kind
from glonav.regression.rows import changed_words, moved_records, rows_of, without_gaps
from glonav.regression.scope import Scope
from glonav.time.calendar import label_text
from glonav.types import Ints


def against_golden(found: Tables, expected: Tables, scope: Scope) -> Comparison:
    """Every record must be on both sides."""
    differences: list[Difference] = []
    compared = extra_count = missing_count = 0
    exactly = partial(words.exactly, scope)
    for kind in scope.kinds:
        ours, theirs = scope.rows(found[kind]), scope.rows(expected[kind])
        mine, wanted = pairing.one_to_one(ours, theirs, exactly)
        differences += changed_words(ours, theirs, mine, wanted, exactly)
        extra, missing = _others(ours, mine), _others(theirs, wanted)
        hints: dict[int, str | None] = {}
        if kind is EPHEMERIS and len(extra) and len(missing):
            one, other = pairing.same_words(ours.view(extra), without_gaps(theirs.view(missing)), scope)
            redated = ours["slot"][extra[one]] == theirs["slot"][missing[other]]
            for at, ours_has in zip(other[~redated].tolist(), extra[one[~redated]].tolist(), strict=True):
                found_row, wanted_row = rows_of(ours, np.array([ours_has]))[0], rows_of(theirs, missing[[at]])[0]
                hints[missing[at]] = f"under {found_row['sat']}, {list(shifted(found_row, wanted_row))[-1].hint}"
            one, other = one[redated], other[redated]
            differences += moved_records(ours.view(extra[one]), theirs.view(missing[other]), scope)
            mine, extra, missing = np.append(mine, one), np.delete(extra, one), np.delete(missing, other)
        lacking = zip(missing.tolist(), rows_of(theirs, missing), strict=True)
        differences += [difference_of("missing", row, hint=hints.get(at)) for at, row in lacking]
        differences += [difference_of("extra", row) for row in rows_of(ours, extra)]
        compared += len(mine)
        extra_count, missing_count = extra_count + len(extra), missing_count + len(missing)
    if scope.is_narrowed and not (compared or differences):
        raise GlonavError("nothing was compared: neither side has a record of these kinds and satellites")
    return Comparison(
        differences=tuple(differences), compared=compared, only_in_input=extra_count, only_in_reference=missing_count
    )


def against_other(found: Tables, expected: Tables, scope: Scope, *, each_of_ours: bool = False) -> Comparison:
    """The records that both sides hold, on the words that both carry. The rest are counted and named."""
    differences: list[Difference] = []
    notes: list[str] = []
    counts: dict[RecordKind, tuple[int, int, int]] = {}
    one_sided: dict[str, list[str]] = {"input": [], "reference": []}
    differing = partial(words.beyond_rounding, scope)
    for kind in scope.kinds:
        ours, theirs = (
            scope.rows(_as_written(side, other, kind)) for side, other in ((found, expected), (expected, found))
        )
        ours, theirs = ours if each_of_ours else _best(ours), _best(theirs)
        if not (ours and theirs):
            side = "input" if found[kind] else "reference"
            one_sided[side] += [kind.name] * bool(found[kind] or expected[kind])
            continue
        if each_of_ours:
            wanted, mine = pairing.closest(theirs, ours, lambda one, other: differing(other, one))
        else:
            mine, wanted = pairing.closest(ours, theirs, differing)
        moved, moved_to = _moved(ours, theirs, mine, wanted, scope)
        stay = ~np.isin(wanted, moved_to)
        differences += changed_words(ours, theirs, mine[stay], wanted[stay], differing)
        differences += moved_records(ours.view(moved), theirs.view(moved_to), scope)
        mine, wanted = np.append(mine[stay], moved), np.append(wanted[stay], moved_to)
        notes += _not_compared(ours.view(mine), theirs.view(wanted), scope)
        compared = _distinct(ours.view(mine))
        counts[kind] = compared, _distinct(ours) - compared, _distinct(theirs) - _distinct(theirs.view(wanted))
    # A tau_c that agrees must not pass a reference of other hours or satellites.
    leading = EPHEMERIS if EPHEMERIS in counts else max(counts, key=counts.__getitem__, default=scope.kinds[0])
    compared, only_ours, only_theirs = counts.pop(leading, (0, 0, 0))
    if not compared:
        spans = (_span(scope.rows(side[leading])) for side in (found, expected))
        raise GlonavError("no {} in common: the input has {}, and the reference has {}".format(leading, *spans))
    for side, kinds in (item for item in one_sided.items() if item[1]):
        notes.append(f"not compared, since only the {side} holds them: {', '.join(kinds)} records")
    if others := ", ".join(f"{count:,} {kind}" for kind, (count, _, _) in counts.items() if count):
        notes.insert(0, f"also compared: {others}")
    return Comparison(
        differences=tuple(differences),
        compared=compared,
        only_in_input=only_ours,
        only_in_reference=only_theirs,
        notes=tuple(notes),
    )


def _as_written(side: Tables, other: Tables, kind: RecordKind) -> Table:
    if kind is CLOCK and other[kind] and not side[kind]:  # it is held against the clock in an ephemeris
        whole = side[EPHEMERIS]
        return whole.converted(reference_kind(CLOCK) if isinstance(whole.kind, ReferenceKind) else CLOCK)
    # Reading forgives an epoch that is a few seconds off. A comparison does not.
    table = side[kind]
    return (
        table.having(epoch=table["epoch"] + np.nan_to_num(table["epoch_error"])) if table.has("epoch_error") else table
    )


def _best(table: Table) -> Table:
    """Suspect records count where a side has no other: a faulty decoder's output is suspect."""
    groups, suspect = Groups(*(table[key] for key in IDENTITY)), table["suspect"].astype(np.bool_)
    return table.view(~suspect | groups.reduce(np.minimum, suspect)[groups.of_row])


def _moved(ours: Table, theirs: Table, mine: Ints, wanted: Ints, scope: Scope) -> pairing.Pairs:
    """Ephemerides of theirs that we have at another epoch or under another satellite."""
    if ours.kind is not EPHEMERIS:
        return mine[:0], wanted[:0]
    far = np.any([np.abs(ours[axis][mine] - theirs[axis][wanted]) > 1000 for axis in POSITION], axis=0)
    loose = _others(theirs, wanted[~far])
    one, other = pairing.same_words(ours, theirs.view(loose), scope)
    apart = (ours["slot"][one] != theirs["slot"][loose[other]]) | (ours["epoch"][one] != theirs["epoch"][loose[other]])
    return one[apart], loose[other][apart]


def _not_compared(ours: Table, theirs: Table, scope: Scope) -> Iterator[str]:
    if not ours:
        yield f"not compared: {ours.kind} records, of which the two sides have none in common"
        return
    gaps = words.gaps_of(scope, ours, theirs)
    carried = words.stated_words(theirs)
    known = (w for w in carried if any(w in side.kind and not np.isnan(side[w]).all() for side in (ours, theirs)))
    if skipped := [word for word in known if word not in gaps or np.isnan(gaps[word]).all()]:
        yield f"not compared in {ours.kind} records: {', '.join(skipped)}"
    given = (word for word in gaps if is_printed(theirs, word) and word not in skipped)
    if blank := [word for word in given if (np.isnan(theirs[word]) & ~np.isnan(column_of(ours, word))).any()]:
        yield f"not compared where the reference leaves them blank: {', '.join(blank)}"
    if coarse := [word for word in gaps if (last_digits(theirs, word) > lsb_of(theirs, word)).any()]:
        yield f"printed too coarsely to show a wrong last bit: {', '.join(coarse)}"


def _others(table: Table, rows: Ints) -> Ints:
    return np.delete(np.arange(len(table)), rows)


def _distinct(table: Table) -> int:
    return len(Groups(*(table[key] for key in IDENTITY)))


def _span(table: Table) -> str:
    if not table:
        return "none"
    return f"{len(table)} from {label_text(table['epoch'].min().item())} to {label_text(table['epoch'].max().item())}"
