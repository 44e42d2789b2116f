"""What the first two releases could not know of a record that they both wrote."""

import numpy as np

from glonav.records.kinds import TIME
from glonav.records.table import Tables
from glonav.regression.golden import NOT_GIVEN


def without_unknown_frame_times(golden: Tables) -> Tables:
    """Gives a golden file in which a null `frame_time` of the time words is not compared.

    Those releases took it from t_k in the strings alone. A time tag, or t_k in RTCM, now gives it too.
    """
    times = golden[TIME]
    if not times:
        return golden
    return Tables(golden | {TIME: times.having(sent=np.where(np.isnan(times["sent"]), NOT_GIVEN, times["sent"]))})
