"""Which values a field can have, and what an impossible one costs.

- In a field of `JUDGED_BY_RULES` it is kept, and a rule of `integrity/` makes the record suspect.
- In a field of `MINOR` it becomes "not known".
- In any other field it costs the record.

The rules do not look at minor words, and cannot see a number that is split into flags or wrapped into a time of day.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from glonav.bits.layout import SM
from glonav.formats.rinex.fields import ORIGINS, STATUS_FLAGS
from glonav.layouts.catalogue import find_word
from glonav.records.codes import MessageCode
from glonav.records.kinds import IONOSPHERE
from glonav.records.words import CLOCK_AND_ORBIT
from glonav.time.calendar import WEEK
from glonav.types import Array, Bools


class Range(NamedTuple):
    """The values from `low` to `high`, and those that are less than half a `step` beyond and so round to them."""

    low: float
    high: float
    step: float = 1

    def excludes(self, values: Array | float) -> Bools:
        """Tell which values lie outside. NaN is a value that is not known, and does not."""
        margin = self.step / 2
        return np.asarray((values <= self.low - margin) | (values >= self.high + margin))


# Programs keep these in a byte, and write more than the ICD's bits hold, such as an age of 40 or a health of 12.
_BYTE = Range(0, 255)
# Writers take a week off a frame time, or add one, to refer it to the week of the epoch.
_FRAME_TIME = Range(-WEEK, 2 * WEEK)

_OF_THE_FILE = {
    "frame_time": _FRAME_TIME,
    "spare": _FRAME_TIME,  # it may hold the frame time
    "faulty": _BYTE,
    "health_flags": _BYTE,
    "e_n": _BYTE,
    "channel": Range(-7, 24),  # the first satellites used 0 to 24
    "status_flags": Range(0, 2**9 - 1),
    "origins": Range(0, 2**4 - 1),
}
JUDGED_BY_RULES = {"epoch", *CLOCK_AND_ORBIT, "delta_tau", "tau_c", "tau_gps", "ut1_utc", "ut1_utc_dot"}
# A rule judges how large these are, but not their sign.
_SIZE_JUDGED_BY_RULES = IONOSPHERE.words
MINOR = {
    *("frame_time", "spare", "channel", "e_n", "e_e", "e_t", "f_e", "f_t", "dx_pc", "dy_pc", "dz_pc", "c_n"),
    *("status_flags", *STATUS_FLAGS),
    *("origins", *ORIGINS),
}


@cache
def range_of(name: str, message: MessageCode) -> Range:
    """Return the range of a field or word in SI. Most have the range that their bits in the broadcast allow."""
    if name in JUDGED_BY_RULES:
        return Range(-math.inf, math.inf)
    if name in _OF_THE_FILE:
        return _OF_THE_FILE[name]
    # A record may hold a word that its own message lacks, as an STO record of FDMA has room for a rate.
    for source in (message, MessageCode.L3OC, MessageCode.FDMA):
        found = find_word(source.text, name)
        if found:
            _, word = found
            high = word.largest * word.scale
            low = -high if word.coding == SM else 0
            if name in _SIZE_JUDGED_BY_RULES:
                high = math.inf
            return Range(low, high, word.scale)
    raise LookupError(f"{name} is no field of a RINEX record and no word of a message")


def complaint(name: str, value: float) -> str:
    """Return why a record with this value is rejected, as "cause: detail"."""
    return f"damaged record: {name} = {value:.6g} is outside its range"
