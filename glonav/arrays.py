"""Numbers as users give them."""

from typing import Any

import numpy as np

from glonav.types import Floats


def as_floats(given: Any) -> Floats:
    """Give numbers as an array with NaN for a missing one. Raises `TypeError` or `ValueError` for anything else.

    NumPy alone would take the number under a mask, and a time for its count of units.
    """
    if getattr(getattr(given, "dtype", None), "kind", None) in ("m", "M"):
        raise TypeError("a time is no number")
    if hasattr(given, "filled"):  # a masked array
        return np.asarray(given.astype(np.float64).filled(np.nan))
    if hasattr(given, "isna"):  # a column of pandas
        return np.asarray(given.to_numpy(np.float64, na_value=np.nan))
    return np.asarray(given, np.float64)
