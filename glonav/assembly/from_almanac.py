"""The words of an FDMA ephemeris that only the almanac broadcasts: its channel and C_n."""

import numpy as np

from glonav.assembly.dating import STALE_DAYS
from glonav.records.codes import MessageCode
from glonav.records.groups import NO_ROW, Groups, match
from glonav.records.table import Table
from glonav.records.words import flagged
from glonav.time.calendar import DAY
from glonav.types import Ints

# The almanac's name for each word.
_SOURCES = {"channel": "channel", "c_n": "healthy"}
# The days from an ephemeris on which its almanac is sought, the nearest first.
_DAYS_SOUGHT = np.array(sorted(range(-STALE_DAYS, 2), key=abs))


def fill_from_almanac(ephemerides: Table, almanacs: Table) -> None:
    """Fill in each of these words that an ephemeris lacks, if all almanacs of the nearest day agree on it."""
    almanacs = almanacs.view(almanacs["message"] == MessageCode.FDMA)
    days = Groups(almanacs["slot"], almanacs["epoch"] // DAY)
    nearest_days = _nearest_rows(ephemerides, almanacs.view(days.firsts))

    # An almanac that its sender flags as invalid counts only on a day that has no other.
    is_flagged = flagged(almanacs)
    has_a_say = ~is_flagged | days.reduce(np.minimum, is_flagged)[days.of_row]
    for word, source in _SOURCES.items():
        values = np.where(has_a_say, almanacs[source], np.nan)
        lowest = days.reduce(np.fmin, values)
        agreed = np.where(lowest == days.reduce(np.fmax, values), lowest, np.nan)
        filling = np.append(agreed, np.nan)[nearest_days]  # NO_ROW picks the NaN
        is_lacking = np.isnan(ephemerides[word]) & (ephemerides["message"] == MessageCode.FDMA)
        ephemerides[word] = np.where(is_lacking, filling, ephemerides[word])


def _nearest_rows(ephemerides: Table, almanacs: Table) -> Ints:
    """For each ephemeris, return the row of its satellite's almanac of the nearest day, or `NO_ROW`."""
    days = ephemerides["epoch"] // DAY
    users = Groups(ephemerides["slot"], days)
    wanted_slots = ephemerides["slot"][users.firsts].repeat(len(_DAYS_SOUGHT))
    wanted_days = (days[users.firsts, np.newaxis] + _DAYS_SOUGHT).ravel()
    found = match([wanted_slots, wanted_days], [almanacs["slot"], almanacs["epoch"] // DAY])
    found = found.reshape(len(users), len(_DAYS_SOUGHT))
    first_found = (found != NO_ROW).argmax(axis=1)
    nearest_rows: Ints = found[np.arange(len(users)), first_found]
    return nearest_rows[users.of_row]
