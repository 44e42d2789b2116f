"""What the broadcast alone shows of each satellite's clock. It can break the promise, but never prove it kept."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from glonav.files.dataset import Dataset
from glonav.integrity.agreement import REACH, clock_gaps_between, leads_there
from glonav.integrity.findings import duration_text
from glonav.records.codes import MessageCode
from glonav.records.kinds import EPHEMERIS
from glonav.records.names import sat_name
from glonav.records.selection import is_suspect
from glonav.records.table import Row, Table, View, values_in
from glonav.records.words import CLOCK_WORDS
from glonav.reporting.jumps import LONGEST_SPACING, all_clocks, cdma_with_fdma, successive, with_the_nearest
from glonav.reporting.promises.evidence import has_a_trusted_copy, takeovers, was_broadcast
from glonav.reporting.promises.terms import CLOCK_ACCURACY, Promise
from glonav.reporting.statistics import rms
from glonav.time.calendar import label_text
from glonav.types import Bools


class _Contradiction(NamedTuple):
    """Two clocks of one satellite that cannot both be right, and the `gap` between them in seconds."""

    witness: Row
    record: Row
    gap: float

    def breach(self, basis: str) -> Promise:
        return CLOCK_ACCURACY.row("broken", self.gap, basis, sat_name(self.record.slot))


class BroadcastClocks:
    """`all` the clocks of the input, and the `trusted` ones of healthy satellites. No promise holds for the others."""

    def __init__(self, dataset: Dataset) -> None:
        self.all = all_clocks(dataset.tables)
        self._is_healthy = self.all["healthy"] != 0
        self.trusted = self.all.view(self._is_healthy & ~is_suspect(self.all))
        # These are the first rows of `all`, so the `index` of a view of that finds its orbits here.
        self._ephemerides = dataset.tables[EPHEMERIS]
        self._takeovers = takeovers(dataset.summary)

    def breaches(self) -> Iterator[Promise]:
        """Give a broken promise for each pair of one satellite's clocks that cannot both be right."""
        for step in self._contradictions(*successive(self.trusted)):
            when = f"between {label_text(step.witness.epoch)} and {label_text(step.record.epoch)}"
            yield step.breach(f"its clock steps by {duration_text(step.gap)} {when}")

        for pair in self._contradictions(*cdma_with_fdma(self.trusted)):
            which = f"its {MessageCode(pair.record.message).text} clock of {label_text(pair.record.epoch)}"
            yield pair.breach(f"{which} is {duration_text(pair.gap)} from that of FDMA")

        suspects = self.all.view(self._is_healthy & is_suspect(self.all) & was_broadcast(self.all))
        for pair in self._contradictions(*with_the_nearest(self.trusted, suspects, REACH)):
            which = f"its clock of {label_text(pair.record.epoch)}, set aside as suspect,"
            yield pair.breach(f"{which} is {duration_text(pair.gap)} from its nearest trusted one")

    def by_jumps(self) -> Iterator[Promise]:
        """Give a verdict for each satellite that was heard across a change of t_b.

        Of two clocks, one is wrong by at least half the jump between them. Steps are left to `breaches`.
        """
        earlier, later = successive(self.trusted)
        gaps = clock_gaps_between(earlier, later, reach=LONGEST_SPACING)
        for slot in values_in(later["slot"][gaps.agree]):
            jumps = gaps.clock[gaps.agree & (later["slot"] == slot)]
            least_error = rms(jumps) / 2
            basis = f"a lower bound, half the rms of its jumps at {len(jumps):,} changes of t_b"
            if least_error > CLOCK_ACCURACY.limit:
                yield CLOCK_ACCURACY.row("broken", least_error, basis, sat_name(slot))
            else:
                basis += "; only precise clocks of it could show it kept"
                yield CLOCK_ACCURACY.row("unknown", least_error, basis, sat_name(slot))

    def set_aside(self) -> Table:
        """Give the healthy clocks that are only in suspect records."""
        return self.all.view(self._is_healthy & ~has_a_trusted_copy(self.all, *CLOCK_WORDS))

    def _contradictions(self, witnesses: View, records: View) -> Iterator[_Contradiction]:
        """Give each pair whose clocks disagree, unless the two may be of different satellites."""
        gaps = clock_gaps_between(witnesses, records)
        pairs = np.flatnonzero(gaps.disagree)
        pairs = pairs[self._on_one_track(witnesses.view(pairs), records.view(pairs))]
        for pair in pairs.tolist():
            witness = Row(witnesses, pair)
            record = Row(records, pair)
            if not self._has_changed_hands(witness, record):
                yield _Contradiction(witness, record, abs(gaps.clock[pair]))

    def _on_one_track(self, witnesses: View, records: View) -> Bools:
        """Tell which pairs may be of one satellite. A misfiled or misdated record is no fault of its clock."""
        have_orbits = (witnesses.index < len(self._ephemerides)) & (records.index < len(self._ephemerides))
        witness_orbits = self._ephemerides.view(witnesses.index[have_orbits])
        record_orbits = self._ephemerides.view(records.index[have_orbits])
        is_on_one_track = np.ones(len(records), np.bool_)
        is_on_one_track[have_orbits] = leads_there(witness_orbits, record_orbits)
        return is_on_one_track

    def _has_changed_hands(self, one: Row, other: Row) -> bool:
        """Tell whether another satellite took the slot between two of its records."""
        start, stop = sorted([one.epoch, other.epoch])
        return any(slot == one.slot and start < epoch <= stop for slot, epoch in self._takeovers)
