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
from glonav.records.codes import OriginCode
from glonav.records.kinds import EPHEMERIS
from glonav.records.objects import make_records
from glonav.records.schema import Ephemeris
from glonav.records.table import Table, Tables
from glonav.regression.differences import Comparison, Difference
from glonav.regression.matching import against_other
from glonav.regression.scope import Scope
from glonav.time.calendar import utc_text

_OWN = (decoded.EPHEMERIS, decoded.ALMANAC, decoded.TIME, rtcm.SETS)
_FRAME = 30


def against_strings(heard: Tables, counts: Counts, options: Options, scope: Scope) -> Comparison:
    """The input is each distinct record as the receiver gave it. The reference is what the strings alone say.

    `heard` is used up.
    """
    strings = Tables({kind: table.having() for kind, table in heard.items() if kind not in _OWN})
    every, _ = assemble(heard, counts.hours, options.near, options.t_b, counts.weeks)
    own = Tables(
        {k: t.take((t["origin"] == OriginCode.RECEIVER) | (t["origin"] == OriginCode.RTCM)) for k, t in every.items()}
    )
    decoded_here = verdicts(strings, counts.hours, options.near, options.t_b, counts.weeks).tables
    ours = Tables({kind: table.take(table["origin"] == OriginCode.STRINGS) for kind, table in decoded_here.items()})
    if not any(own.values()):
        raise GlonavError("the log holds no record that the receiver decoded itself: switch on its ephemeris log too")
    if not any(ours.values()):
        raise GlonavError("the log holds no record from raw strings to hold the receiver's against: switch those on")
    # P1 is sent only in the first frame of a t_b, and a receiver may keep it.
    comparison = against_other(own, ours, scope._replace(ignored=scope.ignored | {"p1"}), each_of_ours=True)
    in_scope = "t_k" not in scope.ignored and EPHEMERIS in scope.kinds
    frames = _between_frames(scope.rows(own[EPHEMERIS])) if in_scope else ()
    return replace(comparison, differences=tuple(dict.fromkeys((*comparison.differences, *frames))))


def _between_frames(ephemerides: Table) -> Iterator[Difference]:
    """Which frame a receiver took is its own affair, but every frame starts on a half minute."""
    for record in make_records(ephemerides.view(np.asarray(ephemerides["sent"] % _FRAME > 0))):
        assert isinstance(record, Ephemeris) and record.t_k is not None
        one_second = record.t_k % (2 * _FRAME) == 1
        yield Difference(
            change="changed",
            kind=record.kind,
            sat=record.sat,
            message=record.message,
            epoch=utc_text(record.epoch),
            word="t_k",
            found=record.t_k,
            expected=record.t_k - record.t_k % _FRAME + _FRAME * one_second,
            hint="fits the half-minute bit taken for 1 s" if one_second else "a frame starts on a half minute",
        )
