"""The one inner value: all that was read and judged. `Navigation` wraps it, and other parts are handed it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from glonav.errors import GlonavError
from glonav.files.seams import FileSequence
from glonav.files.sources import Source, paths_of
from glonav.framing.counts import Counts
from glonav.framing.summary import Summary
from glonav.integrity.verdicts import Verdicts
from glonav.records.clocks import clock_words, clocks_of, one_per_epoch
from glonav.records.codes import MessageCode
from glonav.records.columns import Kind
from glonav.records.ill_health import flags_in, not_shown_by
from glonav.records.kinds import CLOCK, EPHEMERIS, TIME
from glonav.records.names import NO_SLOT, SAT_NAMES, message_name, sat_name
from glonav.records.objects import MadeRecords
from glonav.records.selection import Selection, in_use, is_in_use
from glonav.records.table import Table, Tables, concatenate, values_in
from glonav.time.engine import Clock
from glonav.time.leaps import LeapTable
from glonav.time.set_aside import SetAside, UnusedRecords
from glonav.types import Duration, Use

if TYPE_CHECKING:
    from glonav.orbit.constellation import Constellation


class Dataset:
    """Judged records, with all else that the input told.

    `tables` has every record with its verdict, and `used` those that `use` allows for clocks, orbits and files.
    `leaps` is the leap table with what the records add to it. `paths` are the files that no output may replace.
    `made` keeps the record objects that have been made from the tables.

    After `select`, `counts` and `summary` stay those of the whole input.
    """

    def __init__(
        self, tables: Tables, use: Use, leaps: LeapTable, counts: Counts, summary: Summary, paths: list[str]
    ) -> None:
        self.tables = tables
        self.use = use
        self.used = in_use(tables, use)
        self._whole: Dataset | None = None
        self.leaps = leaps
        self.counts = counts
        self.summary = summary
        self.paths = paths
        self.made = MadeRecords()
        self._constellations: dict[tuple[str, str | None], Constellation] = {}

    @property
    def whole(self) -> "Dataset":
        """The dataset from which this one was selected, or else this one."""
        return self._whole or self

    @classmethod
    def of(cls, verdicts: Verdicts, files: FileSequence, sources: list[Source], use: Use) -> "Dataset":
        """The dataset of these sources, from what `read_sources` gave for them."""
        notes = list(verdicts.notes)
        suspect_count = sum(np.count_nonzero(table["suspect"]) for table in verdicts.tables.values())
        if use == "all" and suspect_count:
            notes.append(f"{suspect_count:,} suspect records are used, as was asked")
        summary = files.summary(notes, verdicts.events)
        return cls(verdicts.tables, use, verdicts.leaps, files.counts, summary, paths_of(sources))

    def select(self, selection: Selection) -> "Dataset":
        """The dataset of the chosen records. Their verdicts stay as they are."""
        part = Dataset(selection.of(self.tables), self.use, self.leaps, self.counts, self.summary, self.paths)
        part._whole = self.whole
        return part

    def set_aside(self, kinds: Sequence[Kind], slots: Sequence[int] = (), message: str | None = None) -> SetAside:
        """The records of these kinds that are not in use. They are of these slots and this message, if any is given."""
        parts = [Table(TIME)]
        for records in filter(None, (self.tables[kind] for kind in kinds)):
            if len(self.used[records.kind]) == len(records):
                continue
            is_wanted = ~is_in_use(records, self.use)
            if slots:
                is_wanted &= np.isin(records["slot"], slots)
            if message:
                is_wanted &= records["message"] == MessageCode.of(message_name(message))
            # The three columns are those of every kind of record, so any kind can hold them.
            parts.append(records.view(is_wanted).converted(TIME, only=("slot", "epoch", "suspect")))
        unused = concatenate(parts)
        names = np.where(unused["slot"] == NO_SLOT, "an unnamed satellite", SAT_NAMES[unused["slot"]])
        return SetAside(names, unused["epoch"], unused["suspect"])

    def clock(self, slot: int, message: str | None, max_age: Duration, gps_utc: int | None) -> Clock:
        """The clock of one satellite, from one message or all. Raises `GlonavError` if it has no record in use."""
        clocks = clocks_of(self.used, message)
        own = one_per_epoch(clocks.view(clocks["slot"] == slot))
        clocks_set_aside = self.set_aside([EPHEMERIS, CLOCK], [slot], message)
        if not own:
            others = ", ".join(map(sat_name, values_in(clocks["slot"]))) or "no satellite"
            what = f"trusted {message} ephemeris" if message else "trusted ephemeris"
            cause = clocks_set_aside.cause() or f"; the input has one for {others}"
            raise GlonavError(f"{sat_name(slot)} has no {what}{cause}")

        flags = flags_in(self.tables, message)
        hidden_flags = not_shown_by(own, flags.view(flags["slot"] == slot))
        # tau_c and tau_gps belong to the system, so a selection of satellites does not narrow them.
        unused = UnusedRecords(clocks_set_aside, self.whole.set_aside([TIME]), hidden_flags["epoch"])
        words = clock_words(own, self.whole.used, self.leaps)
        return Clock(sat_name(slot), words, self.leaps, max_age, gps_utc, unused)

    def constellation(self, model: str, message: str | None) -> "Constellation":
        """The orbits of the records in use under one model, from one message or all. Each is made once and kept."""
        if message:
            message = message_name(message)
        if (model, message) not in self._constellations:
            from glonav.orbit.constellation import Constellation

            self._constellations[model, message] = Constellation(
                model, message, self.tables, self.used, self.leaps, self.made
            )
        return self._constellations[model, message]
