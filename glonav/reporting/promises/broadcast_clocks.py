"""What the broadcast alone shows of each satellite's clock. It can break the promise, but never prove it kept."""

from collections.abc import Iterator

import numpy as np

from glonav.files.dataset import Dataset
from glonav.integrity.agreement import REACH, clock_gaps_between, leads_there
from glonav.integrity.findings import duration_text
from glonav.records.codes import MessageCode
from glonav.records.groups import NO_ROW, nearest
from glonav.records.kinds import CLOCK, EPHEMERIS
from glonav.records.names import sat_name, slot_of
from glonav.records.selection import is_suspect
from glonav.records.table import Row, Table, View, concatenate, values_in
from glonav.reporting.jumps import LONGEST_SPACING, cdma_with_fdma, successive
from glonav.reporting.promises.evidence import was_broadcast
from glonav.reporting.promises.terms import CLOCK_ACCURACY, Promise
from glonav.reporting.statistics import rms
from glonav.time.calendar import label_text, to_label
from glonav.types import Bools

# Two clocks that both keep the promise are seldom further apart than this.
_CLOSE = 2 * CLOCK_ACCURACY.limit


class BroadcastClocks:
    """The clocks that satellites sent while they called themselves healthy. No promise holds for the others."""

    def __init__(self, dataset: Dataset) -> None:
        self._ephemerides = dataset.tables[EPHEMERIS]
        # The ephemerides come first, so a row of theirs has the same number here.
        self.all = concatenate([self._ephemerides.converted(CLOCK), dataset.tables[CLOCK]])
        is_healthy = self.all["healthy"] != 0
        self.trusted = self.all.view(is_healthy & ~is_suspect(self.all))
        self._suspect = self.all.view(is_healthy & is_suspect(self.all))
        new_satellites = [event for event in dataset.summary.events if event.kind == "new satellite"]
        self._takeovers = [(slot_of(event.sat), to_label(event.epoch)) for event in new_satellites if event.sat]

    def breaches(self) -> Iterator[Promise]:
        """Give a broken promise for each pair of one satellite's clocks that cannot both be right."""
        for later, gap in self._contradictions(*successive(self.trusted)):
            yield _broken(later, gap, f"its clock steps by {duration_text(gap)} at {label_text(later.epoch)}")

        for cdma, gap in self._contradictions(*cdma_with_fdma(self.trusted)):
            which = f"its {MessageCode(cdma.message).text} clock of {label_text(cdma.epoch)}"
            yield _broken(cdma, gap, f"{which} is {duration_text(gap)} from that of FDMA")

        sent = self._suspect.view(was_broadcast(self.all)[self._suspect.index])
        for suspect, gap in self._contradictions(*self._with_nearest_trusted(sent)):
            which = f"its clock of {label_text(suspect.epoch)}, set aside as suspect,"
            yield _broken(suspect, gap, f"{which} is {duration_text(gap)} from its nearest trusted one")

    def by_jumps(self) -> Iterator[Promise]:
        """Give a verdict for each satellite that was heard across a change of t_b.

        Of two clocks, one is wrong by at least half the jump between them. Steps are left to `breaches`.
        """
        earlier, later = successive(self.trusted)
        gaps = clock_gaps_between(earlier, later, reach=LONGEST_SPACING)
        for slot in values_in(later["slot"][gaps.agree]):
            jumps = gaps.clock[gaps.agree & (later["slot"] == slot)]
            least_error = rms(jumps) / 2
            basis = f"at least this: half the rms of its jumps at {len(jumps):,} changes of t_b"
            if least_error > CLOCK_ACCURACY.limit:
                yield CLOCK_ACCURACY.row("broken", least_error, basis, sat_name(slot))
            else:
                basis += "; only precise clocks of it could show it kept"
                yield CLOCK_ACCURACY.row("unknown", least_error, basis, sat_name(slot))

    def in_doubt(self) -> Table:
        """Give the suspect clocks that no trusted one bears out."""
        trusted, suspect = self._with_nearest_trusted(self._suspect)
        is_borne_out = np.abs(clock_gaps_between(trusted, suspect).clock) <= _CLOSE
        return self._suspect.view(~np.isin(self._suspect.index, suspect.index[is_borne_out]))

    def _with_nearest_trusted(self, records: View) -> tuple[View, View]:
        """Give for each record its satellite's nearest trusted one within a day, and itself."""
        rows = nearest(records, self.trusted, REACH)
        is_paired = rows != NO_ROW
        return self.trusted.view(rows[is_paired]), records.view(is_paired)

    def _contradictions(self, firsts: View, seconds: View) -> Iterator[tuple[Row, float]]:
        """Give the second of each pair of one satellite whose clocks disagree, and the seconds between the two."""
        gaps = clock_gaps_between(firsts, seconds)
        pairs = np.flatnonzero(gaps.disagree)
        pairs = pairs[self._on_one_track(firsts.view(pairs), seconds.view(pairs))]
        for pair in pairs.tolist():
            second = Row(seconds, pair)
            start, stop = sorted([firsts["epoch"][pair], second.epoch])
            if not self._has_changed_hands(second.slot, start, stop):
                yield second, abs(gaps.clock[pair])

    def _on_one_track(self, firsts: View, seconds: View) -> Bools:
        """Tell which pairs may be of one satellite. A misfiled or misdated record is no fault of its clock."""
        have_orbits = (firsts.index < len(self._ephemerides)) & (seconds.index < len(self._ephemerides))
        first_orbits = self._ephemerides.view(firsts.index[have_orbits])
        second_orbits = self._ephemerides.view(seconds.index[have_orbits])
        is_on_one_track = np.ones(len(firsts), np.bool_)
        is_on_one_track[have_orbits] = leads_there(first_orbits, second_orbits)
        return is_on_one_track

    def _has_changed_hands(self, slot: int, start: float, stop: float) -> bool:
        """Tell whether another satellite took the slot between two epochs."""
        return any(taken == slot and start < epoch <= stop for taken, epoch in self._takeovers)


def _broken(record: Row, gap: float, basis: str) -> Promise:
    return CLOCK_ACCURACY.row("broken", gap, basis, sat_name(record.slot))
