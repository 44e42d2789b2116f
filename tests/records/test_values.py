from datetime import UTC, datetime

import numpy as np
import pytest

from glonav.records import values
from glonav.records.codes import MessageCode, OriginCode

ORIGIN = values.Coded(OriginCode, null=OriginCode.UNKNOWN)
MESSAGE = values.Coded(MessageCode)


@pytest.mark.parametrize(
    ("value_type", "value", "cell"),
    [
        (values.REAL, 0.1, 0.1),
        (values.REAL, None, np.nan),
        (values.WHOLE, 123456789, 123456789),
        (values.WHOLE, None, np.nan),
        (values.COUNT, 2**60 + 1, 2**60 + 1),
        (values.TRUTH, True, 1),
        (values.OPTIONAL_TRUTH, False, 0),
        (values.OPTIONAL_TRUTH, None, np.nan),
        (values.TIME, datetime(1970, 1, 2, 0, 0, 1, 250_000, UTC), 86401.25),
        (values.TIME, None, np.nan),
        (values.SATELLITE, "R05", 5),
        (values.SATELLITE, None, 0),
        (values.TEXT, "a reason", "a reason"),
        (values.TEXT, None, None),
        (MESSAGE, "L3OC", 2),
        (ORIGIN, "rtcm", 2),
        (ORIGIN, None, 0),
        (values.WITNESSES, (), 0),
        (values.WITNESSES, ("repeats", "another message"), 5),
    ],
)
def test_a_value_and_its_cell(value_type, value, cell):
    np.testing.assert_equal(value_type.cell(value), cell)
    (back,) = value_type.values(np.array([cell], value_type.dtype))
    assert (back, type(back)) == (value, type(value))


@pytest.mark.parametrize(
    ("value_type", "value"),
    [
        (values.REAL, "0.1"),
        (values.TIME, 0.0),
        (values.SATELLITE, 5),
        (values.TEXT, 1),
        (MESSAGE, None),
        (ORIGIN, "unknown"),
        (values.WITNESSES, "repeats"),
    ],
)
def test_a_value_of_another_type_is_refused(value_type, value):
    with pytest.raises(TypeError, match="is no"):
        value_type.cell(value)


def test_a_coded_type_knows_its_texts():
    assert ("rinex" in ORIGIN, "unknown" in ORIGIN, "FDMA" in ORIGIN) == (True, False, False)


def test_a_witness_counts_once_and_an_unknown_one_not_at_all():
    assert values.WITNESSES.cell(("almanac", "almanac", "a later release's")) == 8
