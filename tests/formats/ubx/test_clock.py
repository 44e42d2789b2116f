import math

import numpy as np
import pytest

from glonav.formats.ubx.clock import gives_time, receiver_times
from glonav.framing.batch import NO_TIME
from tests.support.messages import GPS_WEEK, WEEK_START, laid_out

RAWX = 0x0215, {"seconds": (0, "d", 1000.9), "week": (8, "H", GPS_WEEK)}
TIMEGPS = 0x0120, {"ms": (0, "I", 600_000_999), "week": (8, "h", GPS_WEEK), "valid": (11, "B", 0b011)}
SOL = 0x0106, {"ms": (0, "I", 600_000_999), "week": (8, "h", GPS_WEEK), "flags": (11, "B", 0b1100)}
TIMEGAL = 0x0125, {"ms": (0, "I", 600_000_999), "week": (12, "h", GPS_WEEK - 1024), "valid": (15, "B", 0b011)}
MGA_INI = 0x1340, {"type": (0, "B", 0x10), "date": (4, "H5B", (2024, 1, 8, 2, 3, 4))}


def time_of(message, **changed):
    number, fields = message
    payload = np.frombuffer(laid_out(16, fields, **changed), np.uint8)
    return receiver_times(np.array([number]), payload[np.newaxis]).item()


def test_five_messages_give_the_time():
    numbers = np.array([0x0215, 0x0106, 0x0120, 0x0125, 0x1340, 0x0213, 0x0107])
    assert gives_time(numbers).tolist() == [True, True, True, True, True, False, False]


def test_rawx_gives_seconds_of_the_week():
    assert time_of(RAWX) == WEEK_START + 1000


def test_timegps_gives_milliseconds_of_the_week():
    assert time_of(TIMEGPS) == WEEK_START + 600_000


@pytest.mark.parametrize(("flags", "time"), [(0b1100, WEEK_START + 600_000), (0b0111, NO_TIME), (0b1011, NO_TIME)])
def test_nav_sol_gives_the_time_once_its_week_and_time_of_week_are_set(flags, time):
    assert time_of(SOL, flags=flags) == time


def test_galileo_weeks_start_at_gps_week_1024():
    assert time_of(TIMEGAL) == WEEK_START + 600_000


def test_mga_ini_gives_a_date():
    assert time_of(MGA_INI) == WEEK_START + 86400 + 2 * 3600 + 3 * 60 + 4


@pytest.mark.parametrize("changed", [{"type": 0x11}, {"date": (2024, 2, 30, 0, 0, 0)}, {"date": (0,) * 6}])
def test_mga_ini_of_another_type_or_of_no_date_gives_no_time(changed):
    assert time_of(MGA_INI, **changed) == NO_TIME


@pytest.mark.parametrize("message", [TIMEGPS, TIMEGAL], ids=["GPS", "Galileo"])
@pytest.mark.parametrize(("flags", "is_time"), [(0b111, True), (0b101, False), (0b110, False)])
def test_both_the_week_and_the_time_of_week_must_be_valid(message, flags, is_time):
    assert (time_of(message, valid=flags) != NO_TIME) == is_time


@pytest.mark.parametrize(("week", "is_time"), [(800, False), (801, True), (6999, True), (7000, False)])
def test_the_week_must_be_plausible(week, is_time):
    assert (time_of(RAWX, week=week) != NO_TIME) == is_time


@pytest.mark.parametrize(
    ("seconds", "is_time"),
    [(-0.1, False), (0, True), (604_799.9, True), (604_800, False), (math.nan, False), (1e308, False)],
)
def test_the_seconds_must_lie_within_the_week(seconds, is_time):
    assert (time_of(RAWX, seconds=seconds) != NO_TIME) == is_time
