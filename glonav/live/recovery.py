"""When a satellite that has called itself unhealthy counts as healthy again. One frame is not enough."""

from glonav.live.updates import LiveRecord
from glonav.records.hearing import NO_PLACE
from glonav.records.ill_health import LONGEST_USE

_FRAMES_NEEDED = 2
# A caster repeats a message with its t_k unchanged. One frame on two bands is heard twice so, but not three times.
_HEARINGS_NEEDED = 3


class Recovery:
    """The health of one satellite on one message, in the order of the stream."""

    def __init__(self) -> None:
        # Of its latest time of ill health, the place of the first flag, and the last flag itself.
        self._first_flag = NO_PLACE
        self._flag: LiveRecord | None = None
        # What has been heard since the last flag: each frame as its record and its t_k, and each place.
        self._frames: set[tuple[bytes, float]] = set()
        self._places: set[int] = set()
        self._is_healthy = True

    @property
    def _last_flag(self) -> int:
        """The place of the last flag."""
        return NO_PLACE if self._flag is None else self._flag.place

    def hear(self, record: LiveRecord) -> None:
        """Takes a flag, or a healthy ephemeris that is in use."""
        if record.place <= self._last_flag:
            return
        if record.is_flag:
            self._hear_flag(record)
        elif not self._is_healthy and not self._is_from_before_the_flag(record):
            self._hear_healthy(record)

    def doubts(self, ephemeris: LiveRecord) -> bool:
        """Whether a healthy ephemeris was last heard among flags, or after them but before the satellite recovered."""
        if ephemeris.place <= self._first_flag:
            return False
        return ephemeris.place <= self._last_flag or not self._is_healthy

    def _is_from_before_the_flag(self, ephemeris: LiveRecord) -> bool:
        """Whether it is an old one that a receiver or caster gives again. A flag of a far later time is misdated."""
        if self._flag is None:
            return False
        has_an_earlier_t_b = 0 < self._flag.epoch - ephemeris.epoch <= LONGEST_USE
        return has_an_earlier_t_b and ephemeris.last_sent <= self._flag.last_sent

    def _hear_flag(self, flag: LiveRecord) -> None:
        if self._is_healthy:
            self._first_flag = flag.place
        self._flag = flag
        self._is_healthy = False
        self._frames.clear()
        self._places.clear()

    def _hear_healthy(self, ephemeris: LiveRecord) -> None:
        self._frames.add((ephemeris.key, ephemeris.last_sent))
        self._places.add(ephemeris.place)
        hearings = len(self._places)
        was_first_heard_after_the_flag = ephemeris.row.first > self._last_flag
        if was_first_heard_after_the_flag:  # its earlier copies may not have been shown, as it was not yet in use
            self._frames.add((ephemeris.key, ephemeris.first_sent))
            hearings = max(hearings, ephemeris.copies)
        self._is_healthy = len(self._frames) >= _FRAMES_NEEDED or hearings >= _HEARINGS_NEEDED
