from datetime import UTC, datetime, timedelta
from functools import partial

import pytest

from glonav import Ionosphere, LeapSecond
from glonav.integrity.out_of_range import far_from_utc, late_node, no_such_channel, no_t_b, out_of_range
from tests.integrity.made import START, almanac, clock, doubted, doubts, earth_rotation, ephemeris, table, time_words

ionosphere = partial(Ionosphere, sat="R01", epoch=START, c_a=1, c_f107=100, c_ap=10)
CLOCK_RANGES = [
    ("tau", "FDMA", 1 / 512),
    ("tau", "L3OC", 1 / 128),
    ("gamma", "FDMA", 2**-30),
    ("gamma", "L3OC", 2**-30),
    ("beta", "L3OC", 2**-43),
    ("delta_tau", "FDMA", 13.97e-9),
    ("delta_tau", "L3OC", 2**-21),
]


@pytest.mark.parametrize(
    ("make", "word", "message", "limit"),
    [
        *((make, *row) for make in (ephemeris, clock) for row in CLOCK_RANGES),
        (time_words, "tau_c", "L3OC", 256),
        (time_words, "tau_c_dot", "L3OC", 2**-37),
        (time_words, "tau_gps", "FDMA", 1.9e-3),
        (time_words, "tau_gps", "L3OC", 2e-3),
        (earth_rotation, "ut1_utc", "FDMA", 1),
        (earth_rotation, "ut1_utc", "L3OC", 256),
        (earth_rotation, "ut1_utc_dot", "FDMA", 2**-7 / 86400),
        (earth_rotation, "ut1_utc_dot", "L3OC", 2**-7 / 86400),
        (almanac, "eccentricity", "FDMA", 0.01),
        (almanac, "eccentricity", "L3OC", 0.01),
        (ionosphere, "c_a", "L3OC", 4),
        (ionosphere, "c_f107", "L3OC", 500),
        (ionosphere, "c_ap", "L3OC", 500),
    ],
)
def test_each_word_has_its_range(make, word, message, limit):
    records = [make(message=message, **{word: limit * share}) for share in (0.999, -0.999, 1.001, -1.001)]
    found = doubts(out_of_range(table(*records)))
    assert list(found) == [2, 3]
    assert found[2].startswith(f"{word} = ")


@pytest.mark.parametrize(("message", "limit"), [("FDMA", 1.397e-5), ("L3OC", 2.980e-5)])
def test_the_largest_component_of_the_acceleration_counts(message, limit):
    vectors = [(0.999 * limit,) * 3, (0, 0, -1.001 * limit), (1.001 * limit, 0, 0)]
    records = [ephemeris(message=message, acceleration=vector) for vector in vectors]
    assert doubted(out_of_range(table(*records))) == [1, 2]


def test_a_file_may_have_rounded_the_limit_upwards():
    assert doubted(out_of_range(table(clock(gamma=9.31322575e-10), clock(gamma=9.31322576e-10)))) == [1]


@pytest.mark.parametrize("make", [ephemeris, clock])
@pytest.mark.parametrize(("message", "spacing"), [("FDMA", 900), ("L1OC", 90)])
def test_every_t_b_is_a_multiple_of_its_lsb(make, message, spacing):
    records = [make(message=message, epoch=START + timedelta(0, late)) for late in (0, spacing, spacing // 2, 1)]
    reason = f"misdated: the epoch is not a multiple of {spacing} s, as every t_b is"
    assert doubts(no_t_b(table(*records))) == {2: reason, 3: reason}


def test_tau_c_is_within_1_ms():
    found = doubts(far_from_utc(table(*(time_words(tau_c=value) for value in (0.99e-3, -0.99e-3, -1.01e-3, 1.0)))))
    assert list(found) == [2, 3]
    assert found[2] == "tau_c = -0.00101 s is beyond the 1 ms that the system allows"


def test_the_whole_seconds_of_a_cdma_tau_c_do_not_count():
    records = [time_words(message="L3OC", tau_c=value) for value in (2.00099, 1.99901, 2.00101)]
    assert doubted(far_from_utc(table(*records))) == [2]


@pytest.mark.parametrize("make", [ephemeris, almanac])
def test_a_channel_is_from_minus_7_to_13(make):
    found = doubts(no_such_channel(table(*(make(channel=channel) for channel in (-7, 13, None, 14, -8)))))
    assert found == {
        3: "channel = 14 is outside its range of -7 to 13",
        4: "channel = -8 is outside its range of -7 to 13",
    }


@pytest.mark.parametrize(("year", "lost"), [(2005, [1]), (2006, [0, 1])])
def test_until_2005_a_channel_may_be_up_to_24(year, lost):
    epoch = datetime(year, 1, 1, tzinfo=UTC)
    assert doubted(no_such_channel(table(*(ephemeris(epoch=epoch, channel=channel) for channel in (24, 25))))) == lost


def test_only_cdma_has_a_t_b_at_moscow_midnight():
    records = clock(20.5), clock(20.75), clock(20.75, message="L3OC"), clock(21)
    assert doubts(no_t_b(table(*records))) == {1: "t_b = 0 min is outside 15 to 1425 min"}


@pytest.mark.parametrize("message", ["FDMA", "L3OC"])
def test_t_lambda_is_at_most_44100_s(message):
    records = [almanac(20.75 + t_lambda / 3600, message=message) for t_lambda in (0, 44100, 44101)]
    assert doubts(late_node(table(*records))) == {2: "t_lambda = 44101 s is above 44100 s"}


def test_a_leap_second_is_one_second():
    notices = [LeapSecond(sat="R01", message="FDMA", epoch=START, step=step) for step in (1, -1, None, 2)]
    assert doubted(out_of_range(table(*notices))) == [3]
