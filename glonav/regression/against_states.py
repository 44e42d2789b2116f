"""The input against a table of satellite states, which another program has integrated by the simplified model."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from glonav.errors import GlonavError
from glonav.files.dataset import Dataset
from glonav.orbit.arcs import Arcs
from glonav.orbit.carriers import SIGNALS
from glonav.records.kinds import EPHEMERIS
from glonav.records.table import Table
from glonav.records.words import ACCELERATION, POSITION, VELOCITY
from glonav.regression.comparison import Comparison, Findings
from glonav.regression.differences import Difference
from glonav.regression.explaining import BLANK
from glonav.regression.orbit_bugs import POSITION_LIMIT, VELOCITY_LIMIT, Orbits, orbit_bugs
from glonav.regression.printed import Printed, judge_digits
from glonav.regression.samples import Samples
from glonav.regression.search import Pairs
from glonav.regression.text_table import TextTable, columns_of, end_to_end
from glonav.regression.time_bugs import TIME_LIMIT
from glonav.regression.word_bugs import FLIPPED_SIGN
from glonav.time.engine import clock_correction
from glonav.types import Floats, Ints


class _Limits(NamedTuple):
    """The `gap` from our value that is allowed, and the `digit` that a complete comparison needs, both in SI."""

    gap: float
    digit: float


_LIMITS = {
    **dict.fromkeys(POSITION, _Limits(POSITION_LIMIT, 0.1)),
    **dict.fromkeys(VELOCITY, _Limits(VELOCITY_LIMIT, 1e-3)),
    "clock": _Limits(TIME_LIMIT, 1e-9),
    "drift": _Limits(1e-13, 1e-13),
}
_LABELS = ("sat", "slot", "time", "message")
# `glonav orbit` also prints these, of the record that it used and of a site.
_PASSED_OVER = (
    *("status", "reference_point", "channel", "epoch", "azimuth", "elevation", "range", "range_rate"),
    *(f"doppler_{signal.lower()}" for signal in SIGNALS),
)


def against_states(dataset: Dataset, tables: Sequence[TextTable], findings: Findings) -> Comparison:
    """Compares the states in some tables with those that follow from our trusted ephemerides."""
    scope = findings.scope
    columns = columns_of(tables)
    findings.leave_out_columns(name for name in columns if name not in (*_LIMITS, *_LABELS, *_PASSED_OVER))
    findings.pass_over("states", [name for name in columns if name in _PASSED_OVER])
    words = [word for word in _LIMITS if word in columns and word not in scope.ignored]
    if not words:
        raise GlonavError("nothing was compared: every column of the states is ignored")
    theirs = {word: end_to_end([table.numbers(word) for table in tables]) for word in words}
    samples = Samples.of("state", tables, "time", "utc", dataset.leaps)
    records = dataset.used[EPHEMERIS]
    arcs = Arcs(records, "simplified")

    def gaps(word: str, ours: dict[str, Floats], pairs: Pairs) -> Floats:
        return theirs[word].rows(pairs.theirs).gaps_from(ours[word], (1 + scope.tolerance) * _LIMITS[word].gap)

    def wrong_words(pairs: Pairs) -> Ints:
        ours = _our_states(records, arcs, pairs, samples)
        return np.asarray(np.sum([gaps(word, ours, pairs) > 1 for word in words], axis=0))

    pairs = samples.paired_with(records, wrong_words, findings)
    ours = _our_states(records, arcs, pairs, samples)
    paired = {word: theirs[word].rows(pairs.theirs) for word in words}
    changed = {word: gaps(word, ours, pairs) > 1 for word in words}
    wrong = np.flatnonzero(np.any(list(changed.values()), axis=0))
    bugs = _orbit_bugs(records, pairs, samples, ours, paired, wrong)
    for index, bug in zip(wrong.tolist(), bugs, strict=True):
        row = samples.difference(pairs.theirs[index], "changed", records["message"][pairs.ours[index]])
        changed_words = [word for word in words if changed[word][index]]
        findings.differences += _differences(row, changed_words, index, ours, paired, bug)
    for word in words:
        judge_digits(findings, word, ours[word], paired[word], _LIMITS[word].digit)
    return samples.comparison(records, pairs, findings)


def _our_states(records: Table, arcs: Arcs, pairs: Pairs, samples: Samples) -> dict[str, Floats]:
    """Gives each column of a state, for each pair: from our record, at the row's time."""
    dt = samples.seconds_after(records, pairs)
    states = dict(zip((*POSITION, *VELOCITY), arcs.states(pairs.ours, dt).T, strict=True))
    used = records.view(pairs.ours)
    states["clock"] = -clock_correction(used["tau"], used["gamma"], used["beta"], dt)
    states["drift"] = used["gamma"] + 2 * used["beta"] * dt
    return states


def _orbit_bugs(
    records: Table,
    pairs: Pairs,
    samples: Samples,
    ours: dict[str, Floats],
    theirs: dict[str, Printed],
    wrong: Ints,
) -> list[str | None]:
    """Names a bug of the orbit, or gives None, for each pair whose index is in `wrong`."""
    if not all(axis in theirs for axis in POSITION):
        return [None] * len(wrong)
    pairs = pairs.only(wrong)
    used = records.view(pairs.ours)
    gps_utc = samples.leaps.gps_utc_at_count(samples.counts[pairs.theirs])
    dt = samples.seconds_after(records, pairs)
    orbits = Orbits(used.stack((*POSITION, *VELOCITY)), used.stack(ACCELERATION), used["epoch"], dt, gps_utc)
    misses = np.array([theirs[axis].values[wrong] - ours[axis][wrong] for axis in POSITION])
    return orbit_bugs(orbits, misses)


def _differences(
    row: Difference,
    words: list[str],
    index: int,
    ours: dict[str, Floats],
    theirs: dict[str, Printed],
    orbit_bug: str | None,
) -> Iterator[Difference]:
    """Gives a difference for each of these words of the pair at `index`."""
    for word in words:
        found = float(ours[word][index])
        expected = float(theirs[word].values[index])
        if np.isnan(expected):
            yield replace(row, word=word, found=found, hint=BLANK)
        elif abs(found + expected) < abs(found) / 100:
            yield replace(row, word=word, found=found, expected=expected, hint=FLIPPED_SIGN)
        else:
            yield replace(row, word=word, found=found, expected=expected, hint=orbit_bug)
