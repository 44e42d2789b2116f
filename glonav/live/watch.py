"""Says so when a stream is silent, holds nothing of GLONASS, or gives no output."""

import time
from collections.abc import Callable
from typing import NamedTuple

from glonav.files.refusals import SWITCH_ON
from glonav.files.stream import Stream
from glonav.live.sources import Say
from glonav.time.calendar import HOUR

# In seconds. Once a stream has given something, it may well pause: casters send ephemerides once a minute.
PATIENCE_AT_THE_START = 4
PATIENCE_LATER = 90
# Each satellite gives a new record every half hour, and an output may have nothing else to give.
LONGEST_PAUSE_OF_AN_OUTPUT = HOUR


class Watch:
    """Warns once when `stream` has found nothing for too long, and once more if bytes then come but do not help.

    Without `tells_first_silence`, it leaves a stream that has not yet sent a byte to its source, which knows more.
    """

    def __init__(
        self, stream: Stream, say: Say, clock: Callable[[], float] = time.monotonic, tells_first_silence: bool = True
    ) -> None:
        self._stream = stream
        self._say = say
        self._clock = clock
        # The sound strings and records that the stream had found when it was last looked at.
        self._found = 0
        # These three start anew with each find.
        self._waiting_since = clock()
        self._has_bytes = False
        self._has_warned = not tells_first_silence

    def see(self, chunk: bytes) -> None:
        """Takes each chunk, empty ones too, before the stream is fed with it."""
        now = self._clock()
        found = self._stream.counts.sound
        if found > self._found:
            self._found = found
            self._waiting_since = now
            self._has_bytes = False
            self._has_warned = False
        if chunk and not self._has_bytes:
            self._has_bytes = True
            self._has_warned = False
            if not self._found:
                self._waiting_since = now  # a receiver that was switched on late gets its full time
        patience = PATIENCE_LATER if self._found else PATIENCE_AT_THE_START
        if not self._has_warned and now - self._waiting_since >= patience:
            self._has_warned = True
            self._say(f"warning: {self._stream.file.name}: {self._complaint(patience)}")

    def _complaint(self, seconds: int) -> str:
        if self._found and self._has_bytes:
            return f"nothing of GLONASS has come for {seconds} s"
        if self._found:
            return f"nothing has come for {seconds} s"
        if not self._has_bytes:
            return f"no data in {seconds} s; check the port or address, and {SWITCH_ON}"
        complaint = f"nothing of GLONASS in {seconds} s; so far "
        refusal = self._stream.refusal()
        if "switch on" in refusal:
            return complaint + refusal
        return f"{complaint}{refusal}; check --baud on a serial port, and {SWITCH_ON}"


class Cause(NamedTuple):
    """A reason why some input gives no output, in words that stay the same from record to record.

    An `example` names one such record. A cause that `is_usual`, such as a kind that a format lacks, is of no interest
    while there is other output.
    """

    reason: str
    example: str = ""
    is_usual: bool = False

    def __str__(self) -> str:
        return f"{self.reason} ({self.example})" if self.example else self.reason


class OutputWatch:
    """Says why, when `stream` finds strings or records and yet nothing comes out.

    It also tells once of each unusual cause that has lasted some seconds. Once there has been output, the next may take
    `longest_pause` seconds.
    """

    def __init__(self, stream: Stream, say: Say, longest_pause: float = LONGEST_PAUSE_OF_AN_OUTPUT) -> None:
        self._stream = stream
        self._say = say
        self._longest_pause = longest_pause
        self._patience: float = PATIENCE_AT_THE_START
        # The sound strings and records that the stream had found by the last output, and when it next found one.
        self._found_by_last_output = 0
        self._waiting_since: float | None = None
        # When each present cause arose, the reasons that have ever been told, and those told in this wait.
        self._arisen: dict[str, float] = {}
        self._told: set[str] = set()
        self._told_in_this_wait: set[str] = set()

    def see(self, has_output: bool, causes: list[Cause]) -> None:
        """Takes the outcome of each chunk, empty ones too: whether something came out, and why not all did."""
        now = time.monotonic()
        self._arisen = {cause.reason: self._arisen.get(cause.reason, now) for cause in causes}
        if has_output:
            self._found_by_last_output = self._stream.counts.sound
            self._waiting_since = None
            self._patience = self._longest_pause
            self._told_in_this_wait.clear()
        elif self._waiting_since is None and self._stream.counts.sound > self._found_by_last_output:
            self._waiting_since = now

        if self._waiting_since is not None and now - self._waiting_since >= self._patience:
            self._tell_of_the_wait(causes, now - self._waiting_since)
        for cause in causes:
            has_lasted = now - self._arisen[cause.reason] >= PATIENCE_AT_THE_START
            if has_lasted and not cause.is_usual and cause.reason not in self._told:
                self._tell([cause], "held back")

    def _tell_of_the_wait(self, causes: list[Cause], seconds: float) -> None:
        """Gives the unusual causes if there are any, and else the usual ones; each once in a wait."""
        unusual = [cause for cause in causes if not cause.is_usual]
        untold = [cause for cause in unusual or causes if cause.reason not in self._told_in_this_wait]
        if untold:
            self._told_in_this_wait.update(cause.reason for cause in untold)
            self._tell(untold, f"no output in {seconds:.0f} s")

    def _tell(self, causes: list[Cause], what: str) -> None:
        self._told.update(cause.reason for cause in causes)
        self._say(f"warning: {self._stream.file.name}: {what}: {'; '.join(map(str, causes))}")
