"""What tables of states and of corrected times share: each row is one satellite at one time, between our records.

Between two t_b either record is right, so a row is held to the one within reach that suits it best.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from glonav.errors import GlonavError
from glonav.records.codes import MessageCode
from glonav.records.groups import slot_and_epoch
from glonav.records.kinds import CLOCK
from glonav.records.names import sat_name
from glonav.records.table import Table, values_in
from glonav.regression.comparison import Comparison, Findings
from glonav.regression.differences import Change, Difference
from glonav.regression.search import Pairs, best_within
from glonav.regression.summary import counted
from glonav.regression.text_table import ANY_MESSAGE, TextTable
from glonav.time.calendar import label_text
from glonav.time.choice import DEFAULT_MAX_AGE
from glonav.time.instant import parts
from glonav.time.leaps import LeapTable
from glonav.types import Array, Bools, Floats, Ints


class Samples(NamedTuple):
    """The rows of a table, as columns. `kind` is "state" or "corrected time".

    `texts` has each row's instant as it was printed. `counts` has it in whole seconds that go on through leap seconds,
    and `fractions` has the rest.
    """

    kind: str
    slots: Ints
    messages: Ints
    texts: list[str | None]
    counts: Ints
    fractions: Floats
    leaps: LeapTable

    @classmethod
    def of(cls, kind: str, tables: Sequence[TextTable], column: str, scale: str, leaps: LeapTable) -> "Samples":
        """Reads the rows of some tables, whose `column` has their instants on this scale."""
        texts = []
        counts = []
        fractions = []
        for table in tables:
            table.require(column)
            count, fraction = parts(table.instants(column, scale, leaps))
            texts += table.texts(column)
            counts.append(count)
            fractions.append(fraction)
        slots = np.concatenate([table.slots() for table in tables])
        messages = np.concatenate([table.messages() for table in tables])
        return cls(kind, slots, messages, texts, np.concatenate(counts), np.concatenate(fractions), leaps)

    def seconds_after(self, records: Table, pairs: Pairs) -> Floats:
        """Gives for each pair how long after the t_b of our record the row's instant is."""
        t_b = self.leaps.to_count(records["epoch"][pairs.ours].astype(np.int64))
        return np.asarray(self.counts[pairs.theirs] - t_b + self.fractions[pairs.theirs])

    def paired_with(self, records: Table, wrong_words: Callable[[Pairs], Ints], findings: Findings) -> Pairs:
        """Pairs each row with the record within reach against which it has the fewest `wrong_words`.

        Raises `GlonavError` if no row has a record within reach.
        """

        def is_possible(pairs: Pairs) -> Bools:
            wanted = self.messages[pairs.theirs]
            is_of_the_message = (wanted == ANY_MESSAGE) | (wanted == records["message"][pairs.ours])
            return np.asarray(is_of_the_message & findings.scope.covers(self.slots[pairs.theirs]))

        def merits(pairs: Pairs) -> list[Array]:
            # Among equals it is the nearest record and then the later, as `states` and `clock` would take it.
            dt = self.seconds_after(records, pairs)
            return [-wrong_words(pairs), -np.abs(dt), -dt, -records["message"][pairs.ours]]

        labels, _ = self.leaps.to_label(self.counts)
        sought = slot_and_epoch(Table(CLOCK, len(labels), slot=self.slots, epoch=labels))
        pairs = best_within(
            slot_and_epoch(records), sought - DEFAULT_MAX_AGE, sought + DEFAULT_MAX_AGE, merits, is_possible
        )
        if pairs.ours.size == 0:
            span = f"from {label_text(int(labels.min()))} to {label_text(int(labels.max()))}"
            raise GlonavError(f"nothing in common: the input has no trusted record for any of the {self.kind}s, {span}")
        return pairs

    def difference(self, row: int, change: Change, message: int) -> Difference:
        """Gives a difference that names a row, and no word."""
        return Difference(
            change=change,
            kind=self.kind,
            sat=sat_name(int(self.slots[row])),
            message="-" if message == ANY_MESSAGE else MessageCode(message).text,
            epoch=str(self.texts[row]),
            against="decoder",
        )

    def comparison(self, records: Table, pairs: Pairs, findings: Findings) -> Comparison:
        """Adds the rows that no record reaches, and the healthy satellites that have no row, and gives the result."""
        is_unpaired = findings.scope.covers(self.slots)
        is_unpaired[pairs.theirs] = False
        unpaired = np.flatnonzero(is_unpaired).tolist()
        if unpaired:
            differences = (self.difference(row, "missing", self.messages[row]) for row in unpaired)
            findings.leave_out(f"{counted(len(unpaired), self.kind)} that the input has no record for", differences)

        healthy = findings.scope.rows(records.view(records["healthy"] == 1))
        absent = sorted(set(values_in(healthy["slot"])) - set(values_in(self.slots)))
        if absent:
            names = ", ".join(map(sat_name, absent))
            findings.leave_out(f"{names}, which the reference lacks", self._absent_satellites(absent))
        return findings.comparison(len(pairs.ours), len(absent), len(unpaired), f"{self.kind}s")

    def _absent_satellites(self, slots: list[int]) -> Iterator[Difference]:
        for slot in slots:
            yield Difference(
                change="extra", kind=self.kind, sat=sat_name(slot), message="-", epoch="", against="decoder"
            )
