"""A receiver's own decoding against the raw strings in the same log."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from glonav.assembly.assemble import assemble
from glonav.errors import GlonavError
from glonav.files.stream import Options
from glonav.formats.rtcm import reader as rtcm
from glonav.framing import decoded
from glonav.framing.counts import Counts
from glonav.integrity.verdicts import verdicts
from glonav.layouts.fdma_timing import FRAME_SECONDS
from glonav.records.codes import OriginCode
from glonav.records.kinds import EPHEMERIS
from glonav.records.table import Table, Tables
from glonav.regression.against_records import against_records
from glonav.regression.comparison import Comparison, Findings
from glonav.regression.differences import Difference
from glonav.regression.rows import difference_in, rows_of
from glonav.regression.scope import Scope
from glonav.time.calendar import MINUTE

_DECODED_BY_THE_RECEIVER = (decoded.EPHEMERIS, decoded.ALMANAC, decoded.TIME, rtcm.SETS)


def receiver_against_strings(heard: Tables, counts: Counts, options: Options, scope: Scope) -> Comparison:
    """Compares each distinct record that the receiver gave, as the input, with what the strings alone say.

    `heard` is used up.
    """
    scope.refuse_misspelt_words()
    only_strings = Tables()
    for kind, table in heard.items():
        if kind not in _DECODED_BY_THE_RECEIVER:
            only_strings[kind] = table.having()
    unmerged, _ = assemble(heard, counts.hours, options.near, options.t_b, counts.weeks)
    judged = verdicts(only_strings, counts.hours, options.near, options.t_b, counts.weeks).tables
    of_receiver = _of_origins(unmerged, OriginCode.RECEIVER, OriginCode.RTCM)
    of_strings = _of_origins(judged, OriginCode.STRINGS)
    if not any(of_receiver.values()):
        raise GlonavError("the log holds no record that the receiver decoded itself: switch on its ephemeris log too")
    if not any(of_strings.values()):
        raise GlonavError("the log holds no record from raw strings to hold the receiver's against: switch those on")

    # P1 is sent only in the first frame of a t_b, and a receiver may keep it.
    findings = Findings(scope._replace(ignored=scope.ignored | {"p1"}), "strings")
    comparison = against_records(of_receiver, of_strings, findings)
    differences = list(comparison.differences)
    if "t_k" not in scope.ignored and EPHEMERIS in scope.kinds:
        differences += _between_frames(scope.rows(of_receiver[EPHEMERIS]))
    # A receiver repeats a record, and with it each of its faults.
    return replace(comparison, differences=tuple(dict.fromkeys(differences)))


def _of_origins(tables: Tables, *origins: OriginCode) -> Tables:
    return Tables({kind: table.take(np.isin(table["origin"], origins)) for kind, table in tables.items()})


def _between_frames(ephemerides: Table) -> Iterator[Difference]:
    """Which frame a receiver took is its own affair, but every frame starts on a half minute."""
    is_between = np.asarray(ephemerides["sent"] % FRAME_SECONDS > 0)
    for row in rows_of(ephemerides.view(is_between)):
        t_k = row["t_k"]
        assert isinstance(t_k, int)  # it follows from the frame time, which is known here
        start = t_k - t_k % FRAME_SECONDS
        hint = "a frame starts on a half minute"
        if t_k % MINUTE == 1:
            start += FRAME_SECONDS
            hint = "fits the half-minute bit taken for 1 s"
        yield difference_in({**row, "t_k": start}, "changed", "strings", "t_k", t_k, hint=hint)
