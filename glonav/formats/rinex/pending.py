"""The text that the reader has been given and not yet read, and how a place in it is reported."""

import numpy as np

from glonav.errors import InputError
from glonav.framing.counts import Counts


class PendingText:
    """Whole lines of ASCII. A place is an index into `text`: only a loss is worth counting lines for.

    `first_line` is the number of the line that `text` starts with, and `bytes_before` counts what has been dropped.
    """

    def __init__(self, counts: Counts, first_line: int) -> None:
        self.counts = counts
        self.text = b""
        self.first_line = first_line
        self.bytes_before = 0
        # The place that was last asked about and its line, so that counting goes on from there.
        self._counted_place = 0
        self._counted_line = first_line

    def line_of(self, place: int) -> int:
        """Return the number of the line that holds this place."""
        if place < self._counted_place:
            self._count_from_the_start()
        characters = np.frombuffer(self.text, np.uint8)[self._counted_place : place]
        # This is several times as quick as `bytes.count`.
        self._counted_line += int(np.count_nonzero(characters == ord("\n")))
        self._counted_place = place
        return self._counted_line

    def drop_before(self, place: int) -> None:
        """Forget the text in front of this place, as it has been read."""
        self.first_line = self.line_of(place)
        self.text = self.text[place:]
        self.bytes_before += place
        self._count_from_the_start()

    def lose(self, problem: InputError, place: int) -> None:
        """Count the record or line that starts at this place as lost. The problem reads "cause: detail"."""
        cause, _, detail = str(problem).partition(": ")
        self.counts.lose(cause, [self.line_of(place)], detail)

    def lose_strays(self, place: int, lines_after: list[int]) -> None:
        """Count lines that belong to no record. Each is given by how many lines it lies after that of `place`."""
        if lines_after:
            self.counts.lose("line outside any record", np.add(lines_after, self.line_of(place)))

    def _count_from_the_start(self) -> None:
        self._counted_place = 0
        self._counted_line = self.first_line


def written_lines(lines: list[bytes]) -> list[int]:
    """Return the index of each line that is not blank."""
    return [index for index, line in enumerate(lines) if line.strip()]
