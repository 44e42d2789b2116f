import math

import pytest

from glonav.formats.rinex.fields import ephemeris_lines, unit_of
from glonav.formats.rinex.version import Version
from glonav.records.codes import MessageCode

ARCSECOND = math.pi / 180 / 3600


@pytest.mark.parametrize(("message", "version", "count"), [("FDMA", 3.04, 4), ("FDMA", 3.05, 5), ("L1OC", 4.02, 9)])
def test_the_number_of_lines_of_an_ephemeris(message, version, count):
    assert len(ephemeris_lines(MessageCode[message], Version(version))) == count


@pytest.mark.parametrize(
    ("word", "unit"),
    [
        ("tau", -1),
        ("gamma", 1),
        ("x", 1000),
        ("vy", 1000),
        ("az", 1000),
        ("dx_pc", 1),
        ("e_e", 4),
        ("e_t", 4),
        ("x_p", ARCSECOND),
        ("y_p_dot", ARCSECOND / 86400),
        ("ut1_utc_ddot", 1 / 86400**2),
    ],
)
def test_what_a_1_in_the_file_stands_for(word, unit):
    assert unit_of(word) == pytest.approx(unit, rel=1e-15, abs=0)
