"""Says so when a stream is silent, or holds nothing of GLONASS."""

import time
from collections.abc import Callable

from glonav.files.refusals import SWITCH_ON
from glonav.files.stream import Stream
from glonav.live.sources import Say

# In seconds. Once a stream has given something, it may well pause: casters send ephemerides once a minute.
PATIENCE_AT_THE_START = 4
PATIENCE_LATER = 90


class Watch:
    """Warns once when `stream` has found nothing for too long, and once more if bytes then come but do not help."""

    def __init__(self, stream: Stream, say: Say, clock: Callable[[], float] = time.monotonic) -> None:
        self._stream = stream
        self._say = say
        self._clock = clock
        # The sound strings and records that the stream had found when it was last looked at.
        self._found = 0
        # These three start anew with each find.
        self._waiting_since = clock()
        self._has_bytes = False
        self._has_warned = False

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
