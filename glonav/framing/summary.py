"""The account of a reading: what was read, what was rejected and why."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from glonav.errors import warn
from glonav.time.calendar import utc_text

EventKind = Literal["clock step", "orbit step", "new satellite", "disagreement"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Event:
    """What trusted records show at `epoch` (UTC): a lasting change, or a disagreement that nothing decides."""

    kind: EventKind
    sat: str | None
    message: str
    epoch: datetime
    text: str

    def __str__(self) -> str:
        sat = self.sat or "-"
        return f"{sat} {self.message} {utc_text(self.epoch)}: {self.text}"


@dataclass(frozen=True, slots=True, kw_only=True)
class Summary:
    """What went into a result.

    `files` pairs each file that was read with its container. `strings` counts strings by the verdict of their check
    bits. `rejected` counts what was lost, by cause, and `losses` gives the file and the byte or line of the first
    10,000. `failures` are the files that could not be read, or not to their end, and `warnings` says what is uncertain.
    `events` are the lasting steps and open disagreements among the trusted records.
    """

    files: tuple[tuple[str, str], ...]
    strings: Mapping[str, int] = field(hash=False)
    rejected: Mapping[str, int] = field(hash=False)
    losses: tuple[str, ...]
    failures: tuple[str, ...]
    warnings: tuple[str, ...]
    events: tuple[Event, ...] = ()

    def __repr__(self) -> str:
        counts = f"{len(self.files)} files, strings {dict(self.strings)}, rejected {dict(self.rejected)}"
        return f"<Summary: {counts}, {len(self.failures)} failures, {len(self.warnings)} warnings>"


def warn_of(summary: Summary) -> None:
    """Give a warning for whatever was lost or is uncertain."""
    for text in summary.failures:
        warn(text)
    warn_of_doubts(summary)
    if summary.rejected:
        counts = ", ".join(f"{cause}: {count}" for cause, count in summary.rejected.items())
        warn(f"some input was rejected ({counts}); the first is {summary.losses[0]}")


def warn_of_doubts(summary: Summary) -> None:
    """Give the summary's warnings, and one for each pair of trusted records of which one must be wrong."""
    for text in summary.warnings:
        warn(text)
    for event in summary.events:
        if event.kind == "disagreement":
            warn(str(event))
