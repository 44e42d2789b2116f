"""The running count of what a reader has found, and of what it has lost and where."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from glonav.framing.batch import Status
from glonav.time.calendar import HOUR
from glonav.types import Array, Bools

# Every loss is counted, but only this many are listed with their place.
DETAILS_KEPT = 10_000
# Where several files are read, the places of each start this far after those of the file before.
FILE_SPAN = 1 << 38
# The window that holds every place.
EVERYWHERE = range(1 << 62)


class Week(NamedTuple):
    """A GPS week that the messages of another system show, and the number of the file in which they do."""

    number: int
    file: int = 0


class Counts:
    """The counts of one reading.

    Only what lies at a place within `window` is counted. So the seam between two files can be read a second time,
    with a window of its own, and nothing is counted twice.
    """

    def __init__(self, window: range = EVERYWHERE) -> None:
        self.window = window
        # The number of strings for each message, slot and `Status`.
        self.strings: Counter[tuple[str, int, int]] = Counter()
        # The number of records that came already decoded, as those of RINEX do.
        self.records = 0
        # The number of records of other systems that a RINEX file holds beside them.
        self.other_systems = 0
        # The number of losses for each cause.
        self.losses: Counter[str] = Counter()
        # The place and the description of the first losses.
        self.details: list[tuple[int, str]] = []
        # The place, message and slot of the first strings that failed their check.
        self.errors: list[tuple[int, str, int]] = []
        # Warnings for the user. The dict serves as a set that keeps its order.
        self.notes: dict[str, None] = {}
        # The titles of the protocols that gave something, where a log mixes several. This too is an ordered set.
        self.protocols: dict[str, None] = {}
        # What the input holds other than GLONASS, to tell the user if nothing is found.
        self.holds: set[str] = set()
        # Why the reader gave up on the input, if it did.
        self.refusal = ""
        # Each hour, from 1970, that the receiver's clock has shown, with the place where it first did.
        self.hours: dict[int, int] = {}
        self.weeks: set[Week] = set()

    @property
    def found(self) -> int:
        """The number of strings and records, with the bad strings."""
        return self.strings.total() + self.records

    @property
    def sound(self) -> int:
        """The number of strings and records, without the bad strings."""
        total = self.records
        for (_message, _slot, status), count in self.strings.items():
            if status != Status.BAD:
                total += count
        return total

    def in_window(self, places: Array) -> Bools:
        """Tell which of these places are counted."""
        return (places >= self.window.start) & (places < self.window.stop)

    def lose(self, cause: str, places: Sequence[int] | Array, detail: str = "") -> None:
        """Count one loss at each place. Losses are added up by `cause`; `detail` appears only in the list of places."""
        if len(places) == 0:
            return
        places = np.asarray(places)
        places = places[self.in_window(places)]
        if places.size == 0:
            return
        self.losses[cause] += places.size
        description = f"{cause}: {detail}" if detail else cause
        room = max(DETAILS_KEPT - len(self.details), 0)
        for place in places[:room].tolist():
            self.details.append((place, description))

    def note_time(self, labels: Array, places: Array) -> None:
        """Note the hours that the receiver's clock shows at these places. `labels` are seconds from 1970, or NaN."""
        hours = labels // HOUR
        for hour, place in zip(hours.tolist(), places.tolist(), strict=True):
            if not math.isnan(hour):
                self.hours.setdefault(int(hour), place)

    def note(self, text: str) -> None:
        """Add a warning for the user, unless it has been given already."""
        self.notes[text] = None

    def add(self, other: "Counts") -> None:
        """Add the numbers of strings, records and losses of another reading. Its places and notes are not taken."""
        self.strings.update(other.strings)
        self.records += other.records
        self.other_systems += other.other_systems
        self.losses.update(other.losses)
