"""What a feed learns of a stream. Unlike the user of a `Decoder`, it must know what each satellite is sending now.

So it gets a record again when that is heard again after another, is confirmed, or gets its channel from the almanac.
"""

from collections import defaultdict
from dataclasses import dataclass
from math import isnan

import numpy as np

from glonav.assembly.merging import identity
from glonav.assembly.set_kinds import FDMA_LOOSE
from glonav.formats.written import kind_name
from glonav.records.columns import Kind
from glonav.records.groups import row_keys
from glonav.records.ill_health import flags_in, is_denied_by
from glonav.records.kinds import CLOCK, EPHEMERIS, record_kind
from glonav.records.names import sat_name
from glonav.records.selection import is_suspect
from glonav.records.stages import SetKind
from glonav.records.table import Row, Table, Tables
from glonav.time.calendar import label_text
from glonav.types import Bools

# So many equal hearings in a row are told to the feed, so that it sees a second frame. One frame may be heard four
# times: on two bands, from a receiver that gives each string twice.
_REPEATS_TOLD = 5


class LiveRecord:
    """One record as it stood at one moment. `table` has it as its only row, and `row` gives its cells.

    Its `key` stays the same when its verdict or its channel changes. `place` is where in the stream it was last heard.
    It `is_denied` if it is healthy, and another record of its t_b is not.
    """

    def __init__(self, table: Table, is_denied: bool = False) -> None:
        self.table = table
        self.is_denied = is_denied
        self.kind = record_kind(table)
        self.row = Row(table, 0)
        self.key = self.kind.name.encode() + row_keys(identity(table))[0]
        self.slot: int = self.row.slot
        self.epoch: float = self.row.epoch
        self.copies: int = self.row.copies
        self.place: int = max(self.row.first, self.row.last)
        # The UTC labels of the first and the last frame that it came in. Both are its epoch if those are not known.
        self.first_sent: float = self.epoch if isnan(self.row.sent) else self.row.sent
        self.last_sent: float = self.first_sent if isnan(self.row.last_sent) else self.row.last_sent
        # Whether its satellite calls itself unhealthy in it.
        self.is_flag: bool = self.kind.has_clock and not self.row.healthy

    def __str__(self) -> str:
        return f"{sat_name(self.slot)} {label_text(self.epoch)} {kind_name(self.kind)}"


@dataclass
class _Run:
    """The row of one kind that a satellite sent last, and how often in a row."""

    key: bytes
    length: int


class Updates:
    """Collects the records that are new, or have changed in a way that matters to a feed."""

    def __init__(self) -> None:
        self._runs: defaultdict[int, dict[Kind, _Run]] = defaultdict(dict)
        # For each kind and slot, the state in which each record of the window was last collected.
        self._states: dict[tuple[Kind, int], dict[bytes, tuple[object, ...]]] = {}
        self._collected: list[LiveRecord] = []

    def is_worth_judging(self, kind: Kind, slot: int, key: bytes) -> bool:
        """Takes each row that is heard. Tells whether it is among the first since its satellite sent something else."""
        if not _tells_health(kind):
            return False
        runs = self._runs[slot]
        if kind not in runs or runs[kind].key != key:
            for run in runs.values():
                run.length = 0
            runs[kind] = _Run(key, 0)
        runs[kind].length += 1
        return runs[kind].length <= _REPEATS_TOLD

    def collect(self, tables: Tables) -> None:
        """Takes all the records of some satellites, as they have just been judged."""
        changed = []
        flags = flags_in(_without_misdated_flags(tables))
        for records in tables.values():
            changed += self._changed_in(records, is_denied_by(flags, records))
        self._collected += sorted(changed, key=lambda record: record.place)

    def take(self) -> list[LiveRecord]:
        """Gives what has been collected since the last call, in the order in which it became known."""
        collected = self._collected
        self._collected = []
        return collected

    def _changed_in(self, records: Table, is_denied: Bools) -> list[LiveRecord]:
        changed = []
        states: defaultdict[tuple[Kind, int], dict[bytes, tuple[object, ...]]] = defaultdict(dict)
        rows = zip(records["slot"].tolist(), row_keys(identity(records)), _states_of(records, is_denied), strict=True)
        for number, (slot, key, state) in enumerate(rows):
            states[records.kind, slot][key] = state
            if self._states.get((records.kind, slot), {}).get(key) != state:
                changed.append(LiveRecord(records.take(np.array([number])), bool(is_denied[number])))
        self._states |= states
        return changed


def _without_misdated_flags(tables: Tables) -> Tables:
    """Leaves out each suspect flag after which its satellite was still heard as healthy with an earlier t_b."""
    healthy = tables[EPHEMERIS].view(tables[EPHEMERIS]["healthy"])
    kept = Tables()
    for kind in EPHEMERIS, CLOCK:
        records = tables[kind]
        is_kept = np.ones(len(records), np.bool_)
        for flag in records.rows(np.flatnonzero(~records["healthy"] & is_suspect(records))):
            is_earlier = (healthy["slot"] == flag.slot) & (healthy["epoch"] < flag.epoch)
            is_kept[flag.index] = not (healthy["last"][is_earlier] > flag.last).any()
        kept[kind] = records.view(is_kept)
    return kept


def _tells_health(kind: Kind) -> bool:
    """Whether each row of this kind is, or makes, an ephemeris or a clock."""
    if kind is FDMA_LOOSE:  # single strings take turns all the time
        return False
    if isinstance(kind, SetKind):
        return any(made.has_clock for made in kind.makes)
    return "tau" in kind


def _states_of(records: Table, is_denied: Bools) -> list[tuple[object, ...]]:
    """For each record, all of which a change matters to a feed."""
    columns = [is_suspect(records), records["confirmed_by"] != 0]
    if record_kind(records).has_clock:
        columns += [records["last"], records["copies"], is_denied]
    if records.kind is EPHEMERIS:
        columns.append(np.nan_to_num(records["channel"], nan=np.inf))  # NaN would differ from itself
    return list(zip(*(column.tolist() for column in columns), strict=True))
