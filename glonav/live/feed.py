"""`convert --follow`: live records to RTCM 3, RINEX or JSON Lines."""

import gzip
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from itertools import chain
from typing import BinaryIO, NamedTuple

import numpy as np

from glonav.assembly.merging import identity
from glonav.errors import warn
from glonav.files.output import STANDARD_OUTPUT
from glonav.formats.rinex.writer import RinexWriter
from glonav.formats.rtcm.writer import write_rtcm
from glonav.formats.written import Written, kind_name, leave_out
from glonav.records.codes import MessageCode
from glonav.records.columns import Kind
from glonav.records.groups import row_keys
from glonav.records.ill_health import MARKERS_WRITTEN, markers
from glonav.records.kinds import CLOCK, EPHEMERIS, TIME
from glonav.records.names import sat_name
from glonav.records.selection import in_use
from glonav.records.table import Table, Tables, concatenate
from glonav.time.calendar import HALF_HOUR, HOUR, label_text
from glonav.time.leaps import leap_table
from glonav.types import Array

# Enough to recognise a record whose verdict changes a day later.
_REMEMBERED = 20_000


class Screen:
    """Lets each record through once, unless it is suspect by the end of the chunk that brought it."""

    def __init__(self, use: str, written: Written) -> None:
        self._use, self._written = use, written
        self._passed: dict[bytes, None] = {}
        # For each satellite of which an ephemeris was passed on, its channel as a column of one cell.
        self._channels: dict[int, Array] = {}

    def sift(self, tables: list[Table]) -> tuple[list[Table], set[bytes]]:
        """The records to pass on, one to a table, and the keys of passed ones that have since turned suspect."""
        latest = {_key_of(row): row for row in (t.take(np.array([at])) for t in tables for at in range(len(t)))}
        fresh, withdrawn = [], set()
        for key, row in latest.items():
            if not in_use(Tables({row.kind: row}), self._use)[row.kind]:
                reason = row["suspect"][0]
                if key in self._passed and reason:
                    withdrawn.add(key)
                    del self._passed[key]
                    name = f"{sat_name(row['slot'][0])} {label_text(row['epoch'].item(0))} {kind_name(row.kind)}"
                    warn(f"{name} was passed on, and has since turned suspect: {reason}")
                else:
                    leave_out(self._written, "suspect records" if reason else "records that nothing confirms", 1)
                fresh += self._marker_for(row)
            elif key not in self._passed:
                self._passed[key] = None
                fresh.append(row)
                if row.kind is EPHEMERIS:
                    self._channels[int(row["slot"][0])] = row["channel"]
                elif row.kind is CLOCK:
                    fresh += self._marker_for(row)
        while len(self._passed) > _REMEMBERED:
            del self._passed[next(iter(self._passed))]
        return fresh, withdrawn

    def _marker_for(self, row: Table) -> list[Table]:
        """The record of zeros that carries a row's flag, if it has one and its satellite has been passed on before."""
        slot = int(row["slot"][0])
        if row.kind not in (EPHEMERIS, CLOCK) or row["healthy"][0] or slot not in self._channels:
            return []
        marker = markers(row, self._channels[slot])
        if _key_of(marker) in self._passed:
            return []
        self._passed[_key_of(marker)] = None
        warn(MARKERS_WRITTEN)
        return [marker]


def _key_of(row: Table) -> bytes:
    return row.kind.name.encode() + row_keys(identity(row))[0]


def _by_kind(rows: Iterable[Table]) -> Tables:
    rows = sorted(rows, key=lambda row: (row["epoch"][0], row["slot"][0]))
    return Tables({kind: concatenate([r for r in rows if r.kind == kind]) for kind in {row.kind for row in rows}})


class _Held(NamedTuple):
    key: bytes
    row: Table
    since: float


class RtcmFeed:
    """Each ephemeris at once, and each satellite's latest again every `interval` seconds while it is current."""

    def __init__(self, interval: float, written: Written, clock: Callable[[], float] = time.monotonic) -> None:
        self._interval, self._written, self._clock = interval, written, clock
        self._latest: dict[tuple[Kind, int], _Held] = {}
        self._last_round = clock()

    def chunks(self, fresh: list[Table], withdrawn: set[bytes]) -> Iterator[bytes]:
        now = self._clock()
        self._latest = {place: held for place, held in self._latest.items() if held.key not in withdrawn}
        fresh = [row for row in fresh if self._can_hold(row)]
        for row in fresh:
            place = row.kind, int(row["slot"][0])
            if place not in self._latest or row["epoch"][0] >= self._latest[place].row["epoch"][0]:
                self._latest[place] = _Held(_key_of(row), row, now)
        due = [row for row in fresh if row.kind is EPHEMERIS]
        self._written.records["ephemeris"] += len(due)
        if self._interval and now - self._last_round >= self._interval:
            self._last_round = now
            due += [row for row in self._current(now) if not any(row is sent for sent in due)]
        if due:
            times = [held.row for held in self._latest.values() if held.row.kind is TIME]
            yield from write_rtcm(_by_kind(due + times), Written())

    def _current(self, now: float) -> list[Table]:
        held = [held for held in self._latest.values() if held.row.kind is EPHEMERIS and now - held.since < HOUR]
        usual_epoch = np.median([item.row["epoch"][0] for item in held]) if held else 0
        return [item.row for item in held if item.row["epoch"][0] >= usual_epoch - HALF_HOUR]

    def _can_hold(self, row: Table) -> bool:
        if row["message"][0] != MessageCode.FDMA or row.kind not in (EPHEMERIS, TIME):
            what = kind_name(row.kind) if row["message"][0] == MessageCode.FDMA else "CDMA"
            leave_out(self._written, f"{what} records, which RTCM cannot hold", 1)
            return False
        if row.kind is EPHEMERIS and np.isnan(row["channel"][0]):
            warn("the stream does not tell the channel, so ephemerides are sent only once the almanac has")
            leave_out(self._written, "ephemerides with an unknown channel, which RTCM cannot hold", 1)
            return False
        return True


class RinexFeed:
    """The header waits for the first ephemeris, and has what is known by then."""

    def __init__(self, version: str, written: Written) -> None:
        self._version, self._written = version, written
        self._waiting: list[Table] | None = []

    def chunks(self, fresh: list[Table], _withdrawn: set[bytes]) -> Iterator[bytes]:
        if self._waiting is not None:
            self._waiting += fresh
            if not any(
                row.kind is EPHEMERIS and (row["message"][0] == MessageCode.FDMA or self._version >= "4")
                for row in fresh
            ):
                return
            fresh, self._waiting = self._waiting, None
            yield from RinexWriter(_by_kind(fresh), self._version, leap_table(), self._written).chunks()
        elif fresh:
            yield from RinexWriter(_by_kind(fresh), self._version, leap_table(), self._written, continues=True).chunks()


def write_live(path: str, chunks: Iterator[bytes]) -> None:
    """Each chunk is on its way at once. A file is not touched before there is something to write."""
    if (first := next(chunks, None)) is None:
        return
    with _opened(path) as file:
        for chunk in chain([first], chunks):
            file.write(chunk)
            file.flush()


def _opened(path: str) -> AbstractContextManager[BinaryIO | gzip.GzipFile]:
    if path == STANDARD_OUTPUT:
        return nullcontext(sys.stdout.buffer)
    if path.lower().endswith(".gz"):
        return gzip.open(path, "wb")
    return open(path, "wb")
