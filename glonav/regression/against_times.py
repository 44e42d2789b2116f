"""The input against a table of readings of a satellite's clock, which another program has corrected."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from glonav.errors import GlonavError
from glonav.files.dataset import Dataset
from glonav.formats.word_tables import CORRECTED_SCALES
from glonav.records.clocks import clock_words, clocks_of, one_per_epoch
from glonav.records.columns import Kind, optional_number
from glonav.records.groups import Groups
from glonav.records.kinds import CLOCK, TIME
from glonav.records.table import Table, Tables, concatenate
from glonav.records.words import flagged
from glonav.regression.comparison import Comparison, Findings
from glonav.regression.differences import Difference
from glonav.regression.explaining import BLANK
from glonav.regression.printed import Printed, judge_digits, last_digit_of_times
from glonav.regression.samples import Samples
from glonav.regression.search import Pairs
from glonav.regression.text_table import TextTable, columns_of, end_to_end
from glonav.regression.time_bugs import TIME_LIMIT, terms_of, time_bug
from glonav.time.instant import from_parts, parts
from glonav.time.leaps import LeapTable
from glonav.types import Floats, Ints

_WORDS = ("tau", "gamma", "beta", "tau_c", "tau_c_dot", "tau_gps")
_CLOCK_WITH_TIME_WORDS = Kind(
    "clock with the time words in force",
    [
        *(CLOCK[name] for name in ("slot", "message", "epoch", "healthy")),
        *(optional_number(word, "SI", "as broadcast") for word in _WORDS),
    ],
)
# A complete comparison needs the nanosecond, which is about the LSB of FDMA's tau.
_COARSEST_DIGIT = 1e-9
_LABELS = ("sat", "slot", "message", "satellite")
# `glonav time` also prints these.
_PASSED_OVER = (
    *("healthy", "t_b", "t_b_source", "ut1", "ut1_utc", "gps_utc", "leap_step", "leap_epoch", "status"),
    *("satellite_to_glonass", "glonass_to_utc", "glonass_to_gps", "tau_c_source", "tau_gps_source"),
    *("glonass_accuracy", "utc_accuracy", "gps_accuracy"),
)


class _Corrected(NamedTuple):
    """The reference's times on one `scale`: as `texts`, and as the `corrections` that it has added to each reading.

    Those leave out the whole seconds between the scales. `allowed` is each one's largest gap that is no difference.
    """

    scale: str
    texts: list[str | None]
    corrections: Printed
    allowed: Floats

    def gaps_from(self, ours: Floats, pairs: Pairs) -> Floats:
        """Gives each pair's gap from our correction, as a multiple of what is allowed."""
        return self.corrections.rows(pairs.theirs).gaps_from(ours, self.allowed[pairs.theirs])


def against_times(dataset: Dataset, tables: Sequence[TextTable], findings: Findings) -> Comparison:
    """Compares the corrected times in some tables with those that follow from our trusted clocks."""
    scales = _scales_to_compare(columns_of(tables), findings)
    samples = Samples.of("corrected time", tables, "satellite", "satellite", dataset.leaps)
    columns = [_corrected(tables, scale, samples, findings.scope.tolerance) for scale in scales]
    clocks = _clocks(dataset)

    def wrong_words(pairs: Pairs) -> Ints:
        gaps = [theirs.gaps_from(_our_corrections(clocks, theirs.scale, pairs, samples), pairs) for theirs in columns]
        return np.asarray(np.sum(np.array(gaps) > 1, axis=0))

    pairs = samples.paired_with(clocks, wrong_words, findings)
    is_any_known = False
    for theirs in columns:
        ours = _our_corrections(clocks, theirs.scale, pairs, samples)
        wrong = np.flatnonzero(theirs.gaps_from(ours, pairs) > 1)
        findings.differences += _differences(clocks, ours[wrong], theirs, pairs.only(wrong), samples)
        _account_for_the_column(theirs.scale, ours, theirs.corrections.rows(pairs.theirs), findings)
        is_any_known |= not np.isnan(ours).all()
    if not is_any_known:
        raise GlonavError(f"nothing was compared: the input lacks the tau_c or tau_gps for {', '.join(scales)}")
    return samples.comparison(clocks, pairs, findings)


def _scales_to_compare(columns: list[str], findings: Findings) -> list[str]:
    """Names the columns of corrected times, and adds the other columns to the findings."""
    known = (*_LABELS, *CORRECTED_SCALES, *_PASSED_OVER)
    findings.leave_out_columns(name for name in columns if name not in known)
    findings.pass_over("times", [name for name in columns if name in _PASSED_OVER])
    scales = [scale for scale in CORRECTED_SCALES if scale in columns and scale not in findings.scope.ignored]
    if not scales:
        raise GlonavError("nothing was compared: every column of the times is ignored")
    return scales


def _clocks(dataset: Dataset) -> Table:
    """Gives each trusted clock with each tau_c and tau_gps that is in force while it holds."""
    clocks = clocks_of(dataset.used, None)
    senders = Groups(clocks["slot"], clocks["message"])
    used = dataset.whole.used
    tables = [Table(_CLOCK_WITH_TIME_WORDS)]
    for rows in senders.rows_of(senders.sizes > 0):
        own = one_per_epoch(clocks.view(rows))
        tables.append(_with_time_words(own, used, dataset.leaps))
        # Where a satellite flags its own time words we take another's, but a decoder may well keep them.
        own_times = used[TIME].view(used[TIME]["slot"] == own["slot"][0])
        if flagged(own_times).any():
            with_its_own = _with_time_words(own, Tables(used | {TIME: own_times}), dataset.leaps)
            tables.append(with_its_own.view(~np.isnan(with_its_own["tau_c"] + with_its_own["tau_gps"])))
    return concatenate(tables)


def _with_time_words(clocks: Table, used: Tables, leaps: LeapTable) -> Table:
    """Gives the clocks of one satellite and message with the time words, among those `used`, that are in force."""
    words = clock_words(clocks, used, leaps)
    table = Table(_CLOCK_WITH_TIME_WORDS, len(words["t_b"]), slot=clocks["slot"][0], message=clocks["message"][0])
    return table.having(epoch=words["t_b"], **{word: words[word] for word in (*_WORDS, "healthy")})


def _corrected(tables: Sequence[TextTable], scale: str, samples: Samples, tolerance: float) -> _Corrected:
    texts: list[str | None] = []
    columns = []
    for table in tables:
        rows = slice(len(texts), len(texts) + len(table.rows))
        texts += table.texts(scale)
        counts, fractions = parts(table.instants(scale, scale, samples.leaps))
        seconds = (counts - samples.counts[rows]) + (fractions - samples.fractions[rows])
        digit = last_digit_of_times(texts[rows]) if scale in table.columns else np.nan
        columns.append(Printed(seconds, np.full(len(seconds), digit)))
    corrections = end_to_end(columns)
    # Most programs cut a time's digits off, and do not round them, so a whole digit is allowed.
    allowed = (1 + tolerance) * TIME_LIMIT + corrections.digits
    return _Corrected(scale, texts, corrections, allowed)


def _our_corrections(clocks: Table, scale: str, pairs: Pairs, samples: Samples) -> Floats:
    used = clocks.view(pairs.ours)
    terms = terms_of(scale, {word: used[word] for word in _WORDS}, samples.seconds_after(clocks, pairs))
    return np.asarray(np.sum(list(terms.values()), axis=0))


def _differences(
    clocks: Table, ours: Floats, theirs: _Corrected, pairs: Pairs, samples: Samples
) -> Iterator[Difference]:
    """Gives a difference for each pair. `ours` has our correction for each."""
    fractions = samples.fractions[pairs.theirs] + ours
    found = from_parts(samples.counts[pairs.theirs], fractions, theirs.scale, samples.leaps).iso().tolist()
    misses = (theirs.corrections.values[pairs.theirs] - ours).tolist()
    dt = samples.seconds_after(clocks, pairs).tolist()
    for index, (clock, row) in enumerate(zip(clocks.rows(pairs.ours), pairs.theirs.tolist(), strict=True)):
        hint = BLANK
        if theirs.texts[row] is not None:
            words = {word: clock[word] for word in _WORDS}
            hint = time_bug(theirs.scale, words, dt[index], misses[index], float(theirs.allowed[row]))
        difference = samples.difference(row, "changed", clock.message)
        yield replace(difference, word=theirs.scale, found=found[index], expected=theirs.texts[row], hint=hint)


def _account_for_the_column(scale: str, ours: Floats, theirs: Printed, findings: Findings) -> None:
    """Adds to the findings if a column has too few digits, or times that we cannot work out."""
    judge_digits(findings, scale, ours, theirs, _COARSEST_DIGIT)
    if (np.isnan(ours) & ~np.isnan(theirs.values)).any():
        hint = "the input has no trusted tau_c or tau_gps for some of these times"
        what = f"some {scale} times, for which the input lacks a word"
        findings.leave_out(what, [findings.uncomparable("column", hint, scale)])
