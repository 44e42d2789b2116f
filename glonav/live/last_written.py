"""The last ephemeris of each satellite that a feed has given out. A flag must keep its reader from using that."""

from glonav.errors import warn
from glonav.live.updates import LiveRecord
from glonav.records.ill_health import MARKERS_WRITTEN, at_nearest_t_b, markers
from glonav.time.calendar import HOUR

# One t_b follows another within this time.
LONGEST_T_B_STEP = HOUR
# One satellite's word alone is not taken for the time of the stream, since it may be misdated.
SATELLITES_THAT_CONVINCE = 2


class LastWritten(dict[int, LiveRecord]):
    """The ephemerides by slot."""

    def is_in_force(self, ephemeris: LiveRecord) -> bool:
        """Whether a reader may still be using it, as the other satellites have not moved on far beyond it."""
        later = [other for other in self.values() if other.epoch - ephemeris.epoch > LONGEST_T_B_STEP]
        return len(later) < SATELLITES_THAT_CONVINCE


def t_b_of(flag: LiveRecord) -> float:
    """Gives the UTC label of the t_b that is nearest to a flag's epoch."""
    return float(at_nearest_t_b(flag.table)["epoch"][0])


def marker_for(flag: LiveRecord, epoch: float, before: LiveRecord) -> LiveRecord:
    """Gives an unhealthy ephemeris of zeros at this epoch, which takes the place of the one sent `before`."""
    warn(MARKERS_WRITTEN)
    marker = markers(flag.table.having(epoch=epoch), before.table["channel"])
    return LiveRecord(marker.having(first=max(flag.place, before.place)))
