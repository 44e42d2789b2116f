"""Files in order. A packet or a line may start in one and end in the next."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from glonav.errors import InputError
from glonav.files.stream import File
from glonav.formats.catalogue import open_reader
from glonav.framing.batch import NO_SLOT, NO_TIME, STATUS_NAMES, Batch
from glonav.framing.counts import DETAILS_KEPT, Counts
from glonav.framing.reader import Reader, checked
from glonav.framing.summary import Event, Summary

# When no file holds anything, the error gives the reason for so many of them.
_FAILURES_QUOTED = 3


class FileSequence:
    """Reads the seam before each file, and adds up the counts of all.

    Call `begin` and then `end` with each file in turn, and `begin(None)` after the last.
    """

    def __init__(self, repair: bool) -> None:
        self.counts = Counts()
        self._repair = repair
        # The name and the container's title of each file that gave something.
        self._files: list[tuple[str, str]] = []
        self._losses: list[str] = []
        self._failures: list[str] = []
        self._previous: File | None = None
        # An unrecognised file is listed as a failure, but may yet prove to be the first bytes of the next one's log.
        self._previous_was_unrecognised = False
        self._found_at_seam = False

    def begin(self, file: File | None) -> list[File]:
        """Reads the seam before a file or, given None, what the last file left.

        It gives the pieces that were read there: the end of the previous file, the start of this one, or both as one.
        """
        pieces = _read_apart(self._previous, file, self._repair)
        joined = _read_joined(self._previous, file, self._repair)
        if joined and _worth([joined]) > _worth(pieces):
            pieces = [joined]
            self._found_at_seam = True
            if self._previous_was_unrecognised:
                self._failures.pop()
        elif file and file.withheld:
            start_of_file = pieces[-1]
            self._found_at_seam = start_of_file.counts.found > 0
        else:
            self._found_at_seam = False
        for piece in pieces:
            self._count(piece)
        self._previous = None
        return pieces

    def end(self, file: File) -> None:
        """Counts a file that has been read, or lists it as a failure. One that broke off half way gets both."""
        gave_something = file.counts.found > 0 or self._found_at_seam
        problem = file.error or file.counts.refusal
        if not problem and not gave_something:
            problem = file.refusal
        if problem:
            self._failures.append(f"{file.name}: {problem}")
        if file.container and gave_something:
            self._list(file)
            self._count(file)
        self._previous = file
        self._previous_was_unrecognised = bool(problem) and not file.error and not file.container

    def pass_over(self, file: File, original: str) -> None:
        """Lists a file that is a copy of the one named `original`. It takes no part in the counts or the seams."""
        self._list(file)
        self.counts.note(f"{file.name}: it is a copy of {original}, and is not counted again")

    def require_something(self) -> None:
        """Raises `InputError`, with the reasons, unless some file gave a string or a record."""
        if self.counts.found:
            return
        if not self._failures:
            raise InputError("no input was given")
        lines = self._failures[:_FAILURES_QUOTED]
        unquoted = len(self._failures) - len(lines)
        if unquoted:
            lines.append(f"and {unquoted} more files hold nothing usable")
        raise InputError("\n".join(lines))

    def summary(self, notes: Iterable[str] = (), events: Iterable[Event] = ()) -> Summary:
        """Gives the account of the files so far, with the `notes` and `events` that came of judging their records."""
        by_status: Counter[str] = Counter()
        for (_message, _slot, status), count in self.counts.strings.items():
            by_status[STATUS_NAMES[status]] += count
        strings = dict(sorted(by_status.items(), reverse=True))  # unchecked, ok, corrected, bad
        losses = self.counts.losses
        commonest_first = sorted(losses, key=lambda cause: (-losses[cause], cause))
        rejected = {cause: losses[cause] for cause in commonest_first}
        return Summary(
            files=tuple(self._files),
            strings=strings,
            rejected=rejected,
            losses=tuple(self._losses),
            failures=tuple(self._failures),
            warnings=(*self.counts.notes, *notes),
            events=tuple(events),
        )

    def _list(self, file: File) -> None:
        assert file.container is not None  # only what a reader has read is listed
        title = " + ".join(file.counts.protocols) or file.container.title
        self._files.append((file.name, title))

    def _count(self, file: File) -> None:
        assert file.container is not None  # only what a reader has read is counted
        room = DETAILS_KEPT - len(self._losses)
        for place, cause in sorted(file.counts.details)[:room]:
            self._losses.append(f"{file.name}: {file.container.unit} {place}: {cause}")
        self.counts.add(file.counts)
        for note in file.counts.notes:
            self.counts.note(f"{file.name}: {note}")


def _read_apart(before: File | None, after: File | None, repair: bool) -> list[File]:
    """Reads the end of one file and the start of the next as if they had nothing to do with each other."""
    pieces = []
    if before and before.container and before.leftover:
        pieces.append(_read_on(before, before.container, b"", repair))
    if after and after.container and after.withheld:
        origin = after.container.origin
        nothing_read_yet = File(after.name, position=origin, covered=origin)
        pieces.append(_read_on(nothing_read_yet, after.container, after.opening, repair))
    return pieces


def _read_joined(before: File | None, after: File | None, repair: bool) -> File | None:
    """Reads the end of one file on into the start of the next. Gives None where they cannot be parts of one log."""
    if before is None or after is None or not before.leftover:
        return None
    container = before.container or after.container
    if container is None or not container.splits:
        return None
    if after.container is not None:
        if after.container is not container:
            return None
        if container.unit == "line" and not after.withheld:  # its first line has been read already
            return None
    if before.container is None:
        # The file before was too short to hold a string of its own, so no reader has seen it yet.
        reader = container(Counts())
        reader.feed(before.leftover)
        before = File(before.name, leftover=reader.leftover, position=reader.position, covered=reader.covered)
    return _read_on(before, container, after.opening, repair)


def _read_on(stopped: File, container: type[Reader], following: bytes, repair: bool) -> File:
    """Goes on where the reading of a file stopped, with `following` for the bytes that come next.

    It keeps only what begins in that file's leftover or at the first byte after it. In a text, that is one line.
    """
    places_kept = 1 if container.unit == "line" else len(stopped.leftover) + 1
    counts = Counts(window=range(stopped.position, stopped.position + places_kept))
    reader = open_reader(container, counts, stopped.position)
    reader.covered = stopped.covered
    found = reader.feed(stopped.leftover + following)
    if following:
        found += reader.pause()
    else:
        found += reader.close()
    return File(stopped.name, container, counts, found=checked(found, counts, repair))


class _Worth(NamedTuple):
    """How good one way of reading a seam is. More is better, and a later field only breaks a tie."""

    sound: int
    minus_losses: int
    # The satellite names and time tags that came with the strings.
    annotations: int


def _worth(pieces: list[File]) -> _Worth:
    sound = losses = annotations = 0
    for piece in pieces:
        sound += piece.counts.sound
        losses += piece.counts.losses.total()
        for item in piece.found:
            if isinstance(item, Batch):
                annotations += int(np.count_nonzero(item.slot != NO_SLOT))
                annotations += int(np.count_nonzero(item.utc != NO_TIME))
    return _Worth(sound, -losses, annotations)
