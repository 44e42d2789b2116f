from datetime import UTC, datetime, timedelta, timezone
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import glonav
from glonav import Clock, GlonavError, GlonavWarning, Instant
from tests.support.samples import ALL_MESSAGES, LEAP_SECOND, dump, strings, with_words

PICOSECOND = Fraction(1, 10**12)
# From IERS Bulletin C: GPS - UTC from each of these midnights on.
GPS_UTC = {datetime(2012, 7, 1): 16, datetime(2015, 7, 1): 17, datetime(2017, 1, 1): 18}
WORDS = {"tau": 1e-4, "gamma": 1e-12, "tau_c": 5e-9, "tau_gps": -4e-8}


def elapsed(text, zone_hours):
    """A reading as exact seconds of an even count, which for GPS time is the reading itself."""
    minute = datetime.fromisoformat(text[:16]) - timedelta(hours=zone_hours or 0)
    leaps = 0 if zone_hours is None else max(count for since, count in GPS_UTC.items() if since <= minute)
    return int((minute - datetime(2000, 1, 1)).total_seconds()) + leaps + Fraction(text[17:])


def word(width, power):
    return st.integers(1 - 2 ** (width - 1), 2 ** (width - 1) - 1).map(lambda count: count * Fraction(2) ** power)


@settings(max_examples=300)
@given(
    words=st.fixed_dictionaries(
        {
            "tau": word(32, -38),
            "gamma": word(19, -48),
            "beta": word(15, -57),
            "tau_c": word(40, -31),
            "tau_c_dot": word(13, -49),
            "tau_gps": word(30, -38),
        }
    ),
    # Either side of a leap second, Moscow midnight, UTC midnight and the four-year rollover.
    t_b=st.sampled_from(
        ["2017-01-01T02:45", "2017-01-01T03:15", "2015-07-01T03:00", "2019-12-31T23:45", "2024-01-01T00:15"]
    ),
    minutes=st.integers(-29, 28),
    picoseconds=st.integers(0, 60 * 10**12 - 1),
)
def test_instants_agree_with_exact_arithmetic_within_2_ps(words, t_b, minutes, picoseconds):
    minute = datetime.fromisoformat(t_b) + timedelta(minutes=minutes)
    second, fraction = divmod(picoseconds, 10**12)
    second = 60 if minute == datetime(2017, 1, 1, 2, 59) else second
    reading = f"{minute:%Y-%m-%dT%H:%M}:{second:02}.{fraction:012}"
    dt = elapsed(reading, 3) - elapsed(t_b + ":00", 3)
    glonass = elapsed(reading, 3) + words["tau"] - words["gamma"] * dt - words["beta"] * dt**2
    exact = {
        ("glonass", 3): glonass,
        ("utc", 0): glonass + words["tau_c"] + words["tau_c_dot"] * dt,
        ("gps", None): glonass + words["tau_gps"],
    }
    clock = Clock.from_words(t_b=t_b, **{name: float(value) for name, value in words.items()})
    for (scale, zone), wanted in exact.items():
        text = getattr(clock.correct(reading), scale).iso()
        assert abs(elapsed(text, zone) - wanted) <= 2 * PICOSECOND
        assert abs(elapsed(clock.correct(text, scale).satellite.iso(), 3) - elapsed(reading, 3)) <= 2 * PICOSECOND


def test_a_correction_can_carry_a_reading_into_the_leap_second():
    result = Clock.from_words(t_b="2017-01-01T02:45", **WORDS).correct("2017-01-01T02:59:59.99995")
    assert (result.glonass.iso(5), result.utc.iso(5)) == ("2017-01-01T02:59:60.00005", "2016-12-31T23:59:60.00005")
    assert result.gps.iso(5) == "2017-01-01T00:00:17.00005"


def test_every_form_of_a_reading_gives_the_same():
    clock = Clock.from_words(t_b="2023-09-19T14:45", **WORDS)
    forms = (
        *("2023-09-19T14:44:30.25", "2023-09-19 11:44:30,25Z", np.datetime64("2023-09-19T14:44:30.250")),
        *(datetime(2023, 9, 19, 14, 44, 30, 250000), datetime(2023, 9, 19, 11, 44, 30, 250000, UTC)),
        Instant("2023-09-19T14:44:30.25", "satellite"),
    )
    assert {clock.correct(form).glonass.iso() for form in forms} == {"2023-09-19T14:44:30.250100000030"}
    result = clock.correct(forms[0])
    assert result.glonass.to_datetime() == datetime(2023, 9, 19, 14, 44, 30, 250100, timezone(timedelta(hours=3)))
    assert result.utc.to_datetime64() == np.datetime64("2023-09-19T11:44:30.250100005")
    assert result.gps.to_gps() == (2280, pytest.approx(215088.25009996, abs=1e-9))
    assert clock.correct(Instant.from_gps(2280, 215088, 0.25009996003)).satellite.iso(10).endswith("30.2500000000")
    assert (result.glonass_accuracy, result.utc_accuracy, result.gps_accuracy) == (5.6e-9, 1e-6, 30e-9)


@pytest.mark.parametrize("order", [[0, 1, 2, 3], [2, 0, 3, 1]])
def test_an_array_takes_the_nearest_t_b_for_each_instant(order):
    clock = glonav.read(ALL_MESSAGES).clock("R05", "L3OC")
    readings = np.array([f"2024-01-01T15:{at}" for at in ("01:00", "29:59", "30:00", "59:00")], "M8[ns]")[order]
    result = clock.correct(readings.reshape(2, 2))
    assert result.utc.iso().ravel().tolist() == [clock.correct(reading).utc.iso() for reading in readings]
    assert [text[11:16] for text in result.t_b.iso().ravel()] == [["12:15", "12:45"][at // 2] for at in order]
    assert clock.correct(readings[:0]).utc.shape == (0,)


def test_beyond_the_greatest_age_there_is_an_error_and_no_extrapolation():
    nav = glonav.read(ALL_MESSAGES)
    with pytest.raises(GlonavError, match=r"R05 has no ephemeris within 1800 s .* 1801 s away"):
        nav.clock("R05").correct("2024-01-01T16:15:01")
    assert nav.clock("R05", max_age=1801).correct("2024-01-01T16:15:01").t_b.iso(0) == "2024-01-01T12:45:00"


def test_past_the_leap_table_there_is_an_answer_and_a_warning():
    with pytest.warns(GlonavWarning, match="leap-second table ends"):
        assert Clock.from_words(t_b="2090-01-01T12:15", **WORDS).correct("2090-01-01T12:15").gps_utc >= 18


@pytest.mark.filterwarnings("error")
def test_the_caller_can_give_gps_minus_utc():
    clock = Clock.from_words(t_b="2090-01-01T12:15", gps_utc=25, **WORDS)
    assert clock.correct("2090-01-01T12:15").gps.iso(4) == "2090-01-01T09:15:25.0001"
    assert clock.correct("2090-01-01T09:15:25.0001", "gps").satellite.iso(4) == "2090-01-01T12:15:00.0000"


def test_a_word_that_was_not_received_gives_no_number():
    clock = glonav.read(dump(strings()[:4])).clock("R02")
    with pytest.warns(GlonavWarning, match="no tau_c"):
        assert clock.correct("2024-01-01T15:15").utc.iso() == "NaT"
    with pytest.raises(GlonavError, match="tau_gps was not received"):
        clock.correct("2024-01-01T12:15", "gps")


def test_tau_c_is_the_satellites_own_or_else_anothers_and_the_result_says_whose():
    senders = [with_words(strings(sats=slot), 5, tau_c=slot * 2**-31) for slot in (1, 2, 3)]
    nav = glonav.read(dump(senders[0] + senders[1] + senders[2][:4]))
    first, second, third = (nav.clock(slot).correct("2024-01-01T15:15") for slot in (1, 2, 3))
    assert (first.tau_c_source, first.glonass_to_utc, second.tau_c_source) == ("R01", 2**-31, "R02")
    assert third.glonass_to_utc == {"R01": 2**-31, "R02": 2**-30}[third.tau_c_source]


def test_ut1_runs_evenly_through_an_announced_leap_second():
    clock = glonav.read(LEAP_SECOND).clock("R05", "L3OC")
    before, after = clock.correct("2017-01-01T02:59:59"), clock.correct("2017-01-01T03:00:01")
    assert (before.leap_step, before.leap_epoch.iso(0), after.leap_step) == (1, "2017-01-01T00:00:00", 0)
    assert (after.ut1 - before.ut1, after.ut1_utc - before.ut1_utc) == pytest.approx((3, 1), abs=1e-6)


def test_a_real_frame_5_gives_ut1_and_the_leap_second_to_come(captures):
    result = glonav.read(captures / "hex/gnsstk_20150627.txt").clock("R01").correct("2015-06-27T03:45")
    assert result.ut1_utc == pytest.approx(-689 * 2**-10, abs=2e-4)
    assert (result.leap_step, result.leap_epoch.iso(0)) == (1, "2015-07-01T00:00:00")


def test_the_time_of_day_form_wraps_at_midnight():
    result = glonav.correct_time_of_day([86399.5, 10.0], t_b=85500, gps_utc=18, **WORDS)
    assert result.satellite_to_glonass == pytest.approx([1e-4 - 899.5e-12, 1e-4 - 910e-12], abs=1e-18)
    assert result.utc == pytest.approx([75599.5001000041, 75610.00010000409], abs=2e-11)
    assert result.gps[1] == pytest.approx(75628.00009995909, abs=2e-11)
    assert np.isnan(glonav.correct_time_of_day(10.0, t_b=900, **WORDS).gps)
