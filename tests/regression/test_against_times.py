"""A table of corrected times. The words are round, so that the right answers can be worked out on paper."""

from dataclasses import replace

import pandas
import pytest

import glonav
from tests.support import records
from tests.support.records import later
from tests.support.samples import ALL_MESSAGES, LEAP_SECOND, golden

CLOCK = records.clock(message="L3OC", tau=1e-4, gamma=1e-10, beta=1e-14)
TIME = records.time_parameters(message="L3OC", tau_c=5e-8, tau_c_dot=3e-12, tau_gps=-2e-8)
NAV = glonav.read(golden(CLOCK, TIME))
# 600 s after t_b: tau = 100,000 ns, gamma dt = 60 ns, beta dt^2 = 3.6 ns, and tau_c with its rate is 51.8 ns.
RIGHT = {
    "sat": "R01",
    "satellite": "2024-01-01T15:25:00",
    "glonass": "2024-01-01T15:25:00.000099936400",
    "utc": "2024-01-01T12:25:00.000099988200",
    "gps": "2024-01-01T12:25:18.000099916400",
}


def hints(source=NAV, **columns):
    return {each.word: each.hint for each in glonav.check(source, [RIGHT | columns]).differences}


def test_right_times_pass():
    comparison = glonav.check(NAV, [RIGHT], complete=True)
    assert str(comparison) == "no differences: 1 corrected times compared, 0 only in the input, 0 only in the reference"


@pytest.mark.parametrize("form", ["csv", "jsonl"])
@pytest.mark.parametrize(
    ("log", "options"), [(ALL_MESSAGES, ()), (LEAP_SECOND, ("--sat", "R05", "--at", "2017-01-01T02:59:60.5"))]
)
def test_our_own_output_is_such_a_table(cli, form, log, options):
    table = cli("time", log, *options, "--format", form).out
    ran = cli("check", log, "--against", "-", "--complete", stdin=table)
    assert (ran.status, "not compared in times: healthy, t_b, ut1," in ran.err) == (0, True)


def test_so_is_a_data_frame_of_a_correction():
    frame = pandas.DataFrame(NAV.clock("R01").correct(["2024-01-01T15:25:00.25", "2024-01-01T15:00:00"]).columns())
    assert glonav.check(NAV, frame.assign(sat="R01"), complete=True)


@pytest.mark.parametrize(
    ("scale", "text", "hint"),
    [
        ("glonass", "2024-01-01T15:24:59.999899936400", "fits a flipped sign of tau"),
        ("glonass", "2024-01-01T15:25:00.000100056400", "fits a flipped sign of gamma"),
        ("glonass", "2024-01-01T15:25:00.000099940000", "fits beta left out"),
        ("glonass", "2024-01-01T12:25:00.000099936400", "fits the 3 h of Moscow time, left out or applied twice"),
        ("glonass", "2024-01-02T15:25:00.000099936400", "fits a wrong date: it is +1 days off"),
        ("glonass", "2024-01-01T15:25:00.000034963600", "fits a t_b of the wrong day"),
        ("glonass", "2024-01-01T15:25:00.000099936600", "no known bug fits: it is +2e-10 s off"),
        ("utc", "2024-01-01T12:25:00.000099888200", "fits a flipped sign of tau_c"),
        ("utc", "2024-01-01T12:25:00.000099984600", "fits a flipped sign of tau_c_dot"),
        ("gps", "2024-01-01T12:25:18.000099956400", "fits a flipped sign of tau_gps"),
        ("gps", "2024-01-01T12:25:00.000099916400", "fits a wrong count of leap seconds: it is -18 s off"),
        ("gps", None, "the reference gives no value"),
    ],
)
def test_a_wrong_time_names_its_bug(scale, text, hint):
    (difference,) = glonav.check(NAV, [RIGHT | {scale: text}]).differences
    assert (difference.word, difference.found, difference.expected) == (scale, RIGHT[scale], text)
    assert difference.hint.startswith(hint)


def test_a_tenth_of_a_nanosecond_is_allowed_and_as_much_again_for_each_lsb_of_tolerance():
    assert hints(glonass="2024-01-01T15:25:00.000099936490") == {}
    assert glonav.check(NAV, [RIGHT | {"glonass": "2024-01-01T15:25:00.000099936590"}], tolerance=1)


def test_digits_may_be_cut_off_but_not_all_of_them():
    to_microseconds = glonav.check(NAV, [RIGHT | {"utc": "2024-01-01T12:25:00.000099"}])
    assert to_microseconds.not_compared == ("the last bits of utc, which has too few digits",)
    assert to_microseconds
    assert "too coarsely to tell anything" in hints(utc="2024-01-01T12:25:00.000")["utc"]


def test_the_clock_of_the_next_t_b_may_have_been_used():
    next_clock = records.clock(message="L3OC", epoch=later(1800), tau=0.99937e-4, gamma=0.0)
    source = golden(CLOCK, next_clock, TIME)
    assert glonav.check(source, [RIGHT | {"glonass": "2024-01-01T15:25:00.000099937000"}], ignore="utc,gps")


def test_a_time_for_which_we_lack_the_word_is_not_compared():
    assert glonav.check(golden(CLOCK), [RIGHT], ignore="gps").not_compared == (
        "some utc times, for which the input lacks a word",
    )
    with pytest.raises(glonav.GlonavError, match="nothing was compared: the input lacks the tau_c"):
        glonav.check(golden(CLOCK), [RIGHT], ignore="glonass")


def test_a_decoder_may_keep_the_time_words_of_a_satellite_that_flags_them():
    source = golden(CLOCK, replace(TIME, l_j=1), replace(TIME, sat="R02", tau_c=6e-8))
    assert hints(source) == hints(source, utc="2024-01-01T12:25:00.000099998200") == {}


@pytest.mark.parametrize(("second", "hint"), [("55", "fits a wrong count of leap"), ("59", "no known bug fits")])
def test_leap_seconds_are_at_most_40(second, hint):
    assert hints(gps=f"2024-01-01T12:25:{second}.000099916400")["gps"].startswith(hint)


def test_a_time_that_is_just_off_one_record_is_held_to_the_other_that_suits_it():
    off = records.clock(message="L3OC", tau=1e-4 + 0.15e-9, gamma=1e-10, beta=1e-14)
    suits = records.clock(message="L3OC", epoch=later(1800), tau=0.999364e-4, gamma=0.0)
    assert glonav.check(golden(off, suits, TIME), [RIGHT], ignore="utc,gps")
