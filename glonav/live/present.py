"""Whether an ephemeris is of a stream's present.

Engines date message 1020 by its t_b alone, so one that a receiver stored days ago would pass as today's. The computer's
clock cannot settle that alone, since the stream may be a log that is being replayed.
"""

import time

from glonav.assembly.dating import STALE_DAYS
from glonav.framing.counts import Counts
from glonav.live.forgetting import keep_latest
from glonav.live.last_written import LONGEST_T_B_STEP, SATELLITES_THAT_CONVINCE
from glonav.live.updates import LiveRecord
from glonav.time.calendar import DAY, HOUR

# An engine takes the day that puts t_b within 12 h of its own time. This leaves it an hour.
_SAME_DAY = 11 * HOUR
# A frame is sent within this time of its t_b.
_LONGEST_LEAD = HOUR
# So many ephemerides, the last heard, are asked. They are two for each satellite.
_WITNESSES = 48

OF_ANOTHER_DAY = "ephemerides of another day than the stream's, which an engine would date today"
OLD_BY_THE_COMPUTER = "ephemerides that are days old by this computer's clock; a replayed log needs --near"
ALONE_ON_ITS_DAY = "ephemerides that were heard once, with another date than all others"


class Present:
    """The evidence of the time at which a stream is. `counts` has the receiver's clock, and `near` is the user's."""

    def __init__(self, counts: Counts, near: int | None) -> None:
        self._counts = counts
        self._near = near
        self._witnesses: dict[bytes, LiveRecord] = {}
        # For each slot, the last ephemeris that showed time going on: it followed another, or was seen being broadcast.
        self._moving: dict[int, LiveRecord] = {}

    @property
    def is_moving(self) -> bool:
        """Whether the stream has shown that its time goes on. Until then, all its records may be stored ones."""
        return _show_time_going_on(list(self._moving.values()))

    def hear(self, ephemeris: LiveRecord) -> None:
        """Takes each ephemeris whenever it is heard or its verdict changes. A suspect one is no witness."""
        self._witnesses.pop(ephemeris.key, None)
        if ephemeris.row.suspect:
            return
        if _is_being_broadcast(ephemeris) or self._follows_another(ephemeris):
            self._moving[ephemeris.slot] = ephemeris
        self._witnesses[ephemeris.key] = ephemeris
        keep_latest(self._witnesses, _WITNESSES)

    def objection(self, ephemeris: LiveRecord) -> str | None:
        """Says why an ephemeris does not seem to be of the present, or gives None."""
        now = time.time()
        if _is_being_broadcast(ephemeris) or _are_of_one_day(ephemeris.epoch, now):
            return None

        receiver_time = self._receiver_time_at(ephemeris.place)
        if receiver_time is not None:
            if _are_of_one_day(ephemeris.epoch, receiver_time):
                return None
            # Some receivers tell only the date. One that is months ahead has a wrong week.
            if DAY < receiver_time - ephemeris.epoch <= STALE_DAYS * DAY:
                return OF_ANOTHER_DAY

        others = [witness for witness in self._witnesses.values() if witness.key != ephemeris.key]
        is_live = any(_are_of_one_day(other.epoch, now) for other in others)
        if is_live:
            return OF_ANOTHER_DAY
        could_be_stored = 0 < now - ephemeris.epoch <= STALE_DAYS * DAY
        if could_be_stored and not self._is_replayed_at(ephemeris.epoch, now):
            return OLD_BY_THE_COMPUTER
        return _objection_of(self._not_outlived(others, ephemeris.epoch), ephemeris)

    def _not_outlived(self, witnesses: list[LiveRecord], epoch: float) -> list[LiveRecord]:
        """Leaves out the witnesses of other days if two satellites have since moved on at this time.

        Then the stream has gone back in time, as it does after a receiver has been a day ahead.
        """
        places = sorted(moving.place for moving in self._moving.values() if _are_of_one_day(moving.epoch, epoch))
        if len(places) < SATELLITES_THAT_CONVINCE:
            return witnesses
        outlived_before = places[-SATELLITES_THAT_CONVINCE]
        return [other for other in witnesses if other.place > outlived_before or _are_of_one_day(other.epoch, epoch)]

    def _follows_another(self, ephemeris: LiveRecord) -> bool:
        own_epochs = [witness.epoch for witness in self._witnesses.values() if witness.slot == ephemeris.slot]
        return any(0 < ephemeris.epoch - epoch <= LONGEST_T_B_STEP for epoch in own_epochs)

    def _receiver_time_at(self, place: int) -> int | None:
        """Gives the hour that the receiver's clock had last shown at a place, as a UTC label. None if it had not."""
        shown = [(first_place, hour) for hour, first_place in self._counts.hours.items() if first_place <= place]
        if not shown:
            return None
        _, hour = max(shown)
        return hour * HOUR

    def _is_replayed_at(self, epoch: float, now: float) -> bool:
        """Whether the user or the stream itself shows that it is a log of that time."""
        if self._near is not None and abs(self._near - epoch) < abs(self._near - now):
            return True
        return _show_time_going_on([moving for moving in self._moving.values() if _are_of_one_day(moving.epoch, epoch)])


def _objection_of(others: list[LiveRecord], ephemeris: LiveRecord) -> str | None:
    """Judges by the other records alone. A stored one is older than the rest, and a misdated one is heard once."""
    later = [other for other in others if other.epoch - ephemeris.epoch > _SAME_DAY]
    later_satellites = {other.slot for other in later}
    if len(later_satellites) >= SATELLITES_THAT_CONVINCE:
        return OF_ANOTHER_DAY
    if not others or any(_are_of_one_day(other.epoch, ephemeris.epoch) for other in others):
        return None
    if any(other.copies > 1 for other in later):
        return OF_ANOTHER_DAY
    if ephemeris.copies == 1:
        return ALONE_ON_ITS_DAY
    return None


def _show_time_going_on(moving: list[LiveRecord]) -> bool:
    """A receiver may have stored two t_b of one satellite, so a step of t_b counts only if another shares it."""
    return len(moving) >= SATELLITES_THAT_CONVINCE or any(map(_is_being_broadcast, moving))


def _is_being_broadcast(ephemeris: LiveRecord) -> bool:
    """Whether it came in frames with different t_k. The t_k of a stored one stands still."""
    has_a_later_frame = ephemeris.last_sent > ephemeris.first_sent
    return has_a_later_frame and abs(ephemeris.last_sent - ephemeris.epoch) <= _LONGEST_LEAD


def _are_of_one_day(one: float, other: float) -> bool:
    return abs(one - other) <= _SAME_DAY
