import re

import pytest

from glonav.formats.rinex.header_text import correction_lines, leap_seconds_line, opening_lines
from glonav.formats.rinex.version import Version
from glonav.formats.written import Written
from glonav.records.kinds import TIME
from glonav.time.leaps import leap_table
from tests.support.rinex import label, record


def corrections(version, **words):
    written = Written()
    (time,) = record(TIME, epoch=label("2024-02-02 21:00"), **words).rows()
    return correction_lines(time, Version(version), written), written.left_out


@pytest.mark.parametrize(
    ("version", "line"),
    [
        (2.11, "     2.11           G: GLONASS NAV DATA                     RINEX VERSION / TYPE\n"),
        (3.04, "     3.04           N: GNSS NAV DATA    R: GLONASS          RINEX VERSION / TYPE\n"),
    ],
)
def test_the_opening_lines(version, line):
    first, second = opening_lines(Version(version))
    assert first == line
    assert re.fullmatch(r"glonav .{33}\d{8} \d{6} UTC PGM / RUN BY / DATE\n", second)


def test_version_3_has_minus_tau_c_and_minus_tau_gps():
    assert corrections(3.04, tau_c=2**-28, tau_gps=-(2**-25)) == (
        [
            "GLUT -3.7252902985E-09 0.000000000E+00      0    0          TIME SYSTEM CORR\n",
            "GLGP  2.9802322388E-08 0.000000000E+00      0    0          TIME SYSTEM CORR\n",
        ],
        {},
    )


def test_version_2_has_minus_tau_c_with_its_moscow_date():
    line = "  2024     2     3   -3.725290298462D-09                    CORR TO SYSTEM TIME\n"
    assert corrections(2.11, tau_c=2**-28) == ([line], {})


def test_version_2_has_no_place_for_tau_gps():
    assert corrections(2.11, tau_gps=0.0) == ([], {"values of tau_gps, which RINEX 2.11 cannot hold": 1})


@pytest.mark.parametrize("version", [2.11, 3.04])
@pytest.mark.parametrize("tau_c", [0.0, 1e-300])
def test_zero_and_what_is_too_small_for_its_field_are_written_as_plus_zero(version, tau_c):
    (line,), _ = corrections(version, tau_c=tau_c)
    assert "-" not in line


# The last day of 2016 is Saturday of GPS week 1929, and 2015-06-30 Tuesday of week 1851.
@pytest.mark.parametrize(
    ("version", "first", "horizon", "text"),
    [
        (2.11, "2016-12-31", "2017-01-01", "    17"),
        (3.04, "2016-12-31", "2017-01-01", "    17    18  1929     7"),
        (3.04, "2016-12-31", "2016-12-31 23:59:59", "    17    17  1851     3"),
        (3.04, "2017-01-01", "2017-01-02", "    18    18  1929     7"),
        (3.04, "2015-01-01", "2018-01-01", "    16    17  1851     3"),
        (3.04, "2015-07-01", "2018-01-01", "    17    18  1929     7"),
        (3.04, "1980-06-01", "1980-06-02", "     0"),
    ],
)
def test_the_leap_second_is_the_next_within_the_horizon_or_else_the_last(version, first, horizon, text):
    line = leap_seconds_line(leap_table(), int(label(first)), label(horizon), Version(version))
    assert line == f"{text:<60}LEAP SECONDS\n"
