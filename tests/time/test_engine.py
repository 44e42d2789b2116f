"""The correction engine, from bare words. Large powers of two make the results exact, and easy to work by hand."""

import random
import warnings
from datetime import UTC, datetime, timedelta, timezone
from fractions import Fraction

import numpy as np
import pytest

from glonav import Clock, GlonavError, GlonavWarning, Instant, OutOfReachError
from glonav.time.engine import TAU_C_LIMIT
from glonav.time.leaps import leap_table

pytestmark = pytest.mark.filterwarnings("error")

PICOSECOND = Fraction(1, 10**12)
# From IERS Bulletin C: GPS - UTC from each of these midnights on.
GPS_UTC = {datetime(2012, 7, 1): 16, datetime(2015, 7, 1): 17, datetime(2017, 1, 1): 18}
# The width of each CDMA word in bits, and its LSB as a power of two.
CODINGS = {
    "tau": (32, -38),
    "gamma": (19, -48),
    "beta": (15, -57),
    "tau_c": (40, -31),
    "tau_c_dot": (13, -49),
    "tau_gps": (30, -38),
}
WORDS = {"tau": 1e-4, "gamma": 1e-12, "tau_c": 5e-9, "tau_gps": -4e-8}
# In Moscow time, as a satellite's clock reads.
T_B = "2024-01-01T15:15:00"
NEXT_T_B = "2024-01-01T15:45:00"
EIGHT_SECONDS_ON = "2024-01-01T15:15:08"


def clock(t_b=T_B, **words):
    return Clock.from_words(t_b=t_b, **{"tau": 0, "gamma": 0} | words)


def label(utc):
    return int(datetime.fromisoformat(utc + "Z").timestamp())


def two_records(utc=("2024-01-01T12:15", "2024-01-01T12:45"), gps_utc=None, **pairs):
    """A clock with two t_b, given in UTC, and a pair of values for each word. The others are zero or sound."""
    words = dict.fromkeys([*CODINGS, "ut1_utc", "ut1_utc_dot"], (0.0, 0.0))
    words |= dict.fromkeys(["leap_step", "leap_epoch"], (0, 0))
    words |= dict.fromkeys(["tau_c_invalid", "tau_gps_invalid", "ut1_invalid"], (False, False))
    words |= dict.fromkeys(["tau_c_source", "tau_gps_source"], ("R05", "R05"))
    words |= {"t_b": [label(text) for text in utc], "t_b_source": ("broadcast", "broadcast")}
    words |= {"message": ("FDMA", "FDMA"), "healthy": (True, True)}
    columns = {name: np.array(pair) for name, pair in (words | pairs).items()}
    return Clock("R05", columns, leap_table(), 1800, gps_utc)


# The equations


@pytest.mark.parametrize(("reading", "offset"), [(EIGHT_SECONDS_ON, 5 / 16), ("2024-01-01T15:14:52", 9 / 16)])
def test_glonass_is_t_plus_tau_less_gamma_dt_less_beta_dt_squared(reading, offset):
    result = clock(tau=1 / 2, gamma=1 / 64, beta=1 / 1024).correct(reading)
    assert result.satellite_to_glonass == offset
    assert result.glonass == Instant(reading, "glonass") + offset


def test_utc_is_glonass_plus_tau_c_and_its_drift_less_3_hours():
    result = clock(tau=1 / 2, tau_c=1 / 4, tau_c_dot=1 / 64).correct(EIGHT_SECONDS_ON)
    assert (result.glonass_to_utc, result.utc.iso(3)) == (3 / 8, "2024-01-01T12:15:08.875")


def test_gps_is_glonass_plus_tau_gps_and_the_leap_seconds_less_3_hours():
    result = clock(tau=1 / 2, tau_c=1 / 8, tau_gps=1 / 4).correct(EIGHT_SECONDS_ON)
    assert (result.glonass_to_gps, result.gps_utc, result.gps.iso(3)) == (1 / 4, 18, "2024-01-01T12:15:26.750")


def test_ut1_is_utc_plus_the_broadcast_difference_and_its_drift():
    words = {"tau": 1 / 2, "tau_c": 1 / 4, "ut1_utc": -1 / 2, "ut1_utc_dot": 1 / 64}
    result = two_records(**{name: (value, 0) for name, value in words.items()}).correct(EIGHT_SECONDS_ON)
    assert (result.ut1_utc, result.ut1.iso(3)) == (-3 / 8, "2024-01-01T12:15:08.375")


def test_beta_and_the_drift_of_tau_c_are_zero_unless_given():
    result = clock(tau=1 / 2, tau_c=1 / 4).correct(EIGHT_SECONDS_ON)
    assert (result.satellite_to_glonass, result.glonass_to_utc) == (1 / 2, 1 / 4)


@pytest.mark.parametrize(
    ("scale", "text"), [("glonass", "15:15:08.5"), ("utc", "12:15:08.75"), ("gps", "12:15:26.625")]
)
def test_a_time_on_any_scale_is_taken_back_to_the_satellites_clock(scale, text):
    result = clock(tau=1 / 2, tau_c=1 / 4, tau_gps=1 / 8).correct(f"2024-01-01T{text}", scale)
    assert result.satellite == Instant(EIGHT_SECONDS_ON, "satellite")


def test_taking_a_time_back_can_change_the_record():
    """GLONASS time is past the middle of the two t_b, but the satellite's clock is not."""
    result = two_records(tau=(1 / 4, 1 / 2)).correct("2024-01-01T15:30:00.125", "glonass")
    assert result.satellite.iso(3) == "2024-01-01T15:29:59.875"


def test_the_promises_of_the_system():
    result = clock().correct(T_B)
    assert (result.glonass_accuracy, result.utc_accuracy, result.gps_accuracy) == (5.6e-9, 1e-6, 30e-9)
    assert TAU_C_LIMIT == 1e-3


def elapsed(text, zone_hours):
    """A reading as exact seconds of an even count, which for GPS time is the reading itself."""
    minute = datetime.fromisoformat(text[:16]) - timedelta(hours=zone_hours or 0)
    leaps = 0 if zone_hours is None else max(count for since, count in GPS_UTC.items() if since <= minute)
    return int((minute - datetime(2000, 1, 1)).total_seconds()) + leaps + Fraction(text[17:])


def draw(chance, least, greatest):
    """A whole number that is often zero or at an end of its range."""
    if chance.random() < 0.4:
        return chance.choice([least, 0, greatest])
    return chance.randint(least, greatest)


def draw_words(chance):
    words = {}
    for name, (width, power) in CODINGS.items():
        greatest = 2 ** (width - 1) - 1
        words[name] = draw(chance, -greatest, greatest) * Fraction(2) ** power
    return words


def draw_reading(chance, t_b):
    minute = datetime.fromisoformat(t_b) + timedelta(minutes=draw(chance, -29, 28))
    second, picoseconds = divmod(draw(chance, 0, 60 * 10**12 - 1), 10**12)
    if t_b.startswith("2017-01-01") and chance.random() < 0.1:
        minute, second = datetime(2017, 1, 1, 2, 59), 60
    return f"{minute:%Y-%m-%dT%H:%M}:{second:02}.{picoseconds:012}"


# Either side of a leap second, Moscow midnight, UTC midnight and the four-year rollover.
@pytest.mark.parametrize(
    "t_b", ["2017-01-01T02:45", "2017-01-01T03:15", "2015-07-01T03:00", "2019-12-31T23:45", "2024-01-01T00:15"]
)
def test_instants_agree_with_exact_arithmetic_within_2_ps(t_b):
    chance = random.Random(t_b)
    for _ in range(60):
        words, reading = draw_words(chance), draw_reading(chance, t_b)
        dt = elapsed(reading, 3) - elapsed(t_b + ":00", 3)
        glonass = elapsed(reading, 3) + words["tau"] - words["gamma"] * dt - words["beta"] * dt**2
        exact = {
            ("glonass", 3): glonass,
            ("utc", 0): glonass + words["tau_c"] + words["tau_c_dot"] * dt,
            ("gps", None): glonass + words["tau_gps"],
        }
        ours = clock(t_b, **{name: float(value) for name, value in words.items()})
        result = ours.correct(reading)
        for (scale, zone), wanted in exact.items():
            text = getattr(result, scale).iso()
            back = ours.correct(text, scale).satellite.iso()
            assert abs(elapsed(text, zone) - wanted) <= 2 * PICOSECOND, (words, reading, scale)
            assert abs(elapsed(back, 3) - elapsed(reading, 3)) <= 2 * PICOSECOND, (words, reading, scale)


# Leap seconds


def test_dt_counts_an_inserted_second():
    assert clock("2017-01-01T02:45", gamma=-1 / 1024).correct("2017-01-01T03:00").satellite_to_glonass == 901 / 1024


@pytest.mark.parametrize(
    ("reading", "tau", "gps_utc"), [("02:59:60.75", 0, 17), ("02:59:60.75", 0.5, 18), ("03:00:00.25", -0.5, 17)]
)
def test_gps_minus_utc_steps_when_glonass_time_leaves_the_leap_second(reading, tau, gps_utc):
    assert clock("2017-01-01T02:45", tau=tau).correct(f"2017-01-01T{reading}").gps_utc == gps_utc


def test_ut1_minus_utc_steps_at_a_leap_second_so_that_ut1_runs_evenly():
    before_the_leap = two_records(("2016-12-31T23:15", "2016-12-31T23:45"), ut1_utc=(-0.5, -0.5))
    result = before_the_leap.correct(["2016-12-31T23:59:59", "2016-12-31T23:59:60", "2017-01-01T00:00:00"], "utc")
    assert result.ut1_utc.tolist() == [-0.5, -0.5, 0.5]
    assert [text[11:] for text in result.ut1.iso(1)] == ["23:59:58.5", "23:59:59.5", "00:00:00.5"]


@pytest.mark.parametrize("step", [1, -1])
def test_an_announced_leap_second_is_passed_on(step):
    announced = two_records(leap_step=(step, 0), leap_epoch=(label("2024-04-01T00:00"), 0))
    result = announced.correct([EIGHT_SECONDS_ON, NEXT_T_B])
    assert result.leap_step.tolist() == [step, 0]
    assert result.leap_epoch.iso(0).tolist() == ["2024-04-01T00:00:00", "NaT"]


@pytest.mark.parametrize("gps_utc", [-999, 0, 999, 25.0])
def test_a_given_gps_minus_utc_is_whole_and_below_1000(gps_utc):
    assert clock("2090-01-01T12:15", gps_utc=gps_utc).correct("2090-01-01T12:15").gps_utc == gps_utc


@pytest.mark.parametrize("gps_utc", [-1000, 1000, 18.5, np.nan])
def test_any_other_gps_minus_utc_is_refused(gps_utc):
    with pytest.raises(GlonavError, match="a small whole number"):
        clock(gps_utc=gps_utc)


def test_a_given_gps_minus_utc_is_used_with_a_warning_if_the_table_differs():
    assert clock(gps_utc=18).correct(T_B).gps_utc == 18
    with pytest.warns(GlonavWarning, match="given as 17 s, but the leap-second table has 18 s"):
        assert clock(gps_utc=17, tau_gps=0).correct(T_B).gps.iso(0) == "2024-01-01T12:15:17"


@pytest.mark.parametrize(("given", "other"), [(17, 18), (18, 17)])
def test_no_one_gps_minus_utc_fits_both_sides_of_a_leap_second(given, other):
    with pytest.warns(GlonavWarning, match=f"table has {other} s"):
        clock("2017-01-01T03:00", gps_utc=given).correct(["2017-01-01T02:59", "2017-01-01T03:01"])


def test_the_warning_of_an_old_table_starts_at_its_expiry():
    expiry = datetime.fromtimestamp(leap_table().expires, UTC)
    assert clock(expiry).correct(expiry - timedelta(seconds=1)).ok
    with pytest.warns(GlonavWarning, match="leap-second table ends"):
        clock(expiry).correct([expiry - timedelta(seconds=1), expiry])


def test_a_correction_can_carry_a_reading_into_the_leap_second():
    result = Clock.from_words(t_b="2017-01-01T02:45", **WORDS).correct("2017-01-01T02:59:59.99995")
    assert (result.glonass.iso(5), result.utc.iso(5)) == ("2017-01-01T02:59:60.00005", "2016-12-31T23:59:60.00005")
    assert result.gps.iso(5) == "2017-01-01T00:00:17.00005"


def test_every_form_of_a_reading_gives_the_same():
    ours = Clock.from_words(t_b="2023-09-19T14:45", **WORDS)
    forms = (
        *("2023-09-19T14:44:30.25", "2023-09-19 11:44:30,25Z", np.datetime64("2023-09-19T14:44:30.250")),
        *(datetime(2023, 9, 19, 14, 44, 30, 250000), datetime(2023, 9, 19, 11, 44, 30, 250000, UTC)),
        Instant("2023-09-19T14:44:30.25", "satellite"),
    )
    assert {ours.correct(form).glonass.iso() for form in forms} == {"2023-09-19T14:44:30.250100000030"}
    result = ours.correct(forms[0])
    assert result.glonass.to_datetime() == datetime(2023, 9, 19, 14, 44, 30, 250100, timezone(timedelta(hours=3)))
    assert result.utc.to_datetime64() == np.datetime64("2023-09-19T11:44:30.250100005")
    assert result.gps.to_gps() == (2280, pytest.approx(215088.25009996, abs=1e-9))
    assert ours.correct(Instant.from_gps(2280, 215088, 0.25009996003)).satellite.iso(10).endswith("30.2500000000")


def test_past_the_leap_table_there_is_an_answer_and_a_warning():
    with pytest.warns(GlonavWarning, match="leap-second table ends"):
        assert Clock.from_words(t_b="2090-01-01T12:15", **WORDS).correct("2090-01-01T12:15").gps_utc >= 18


def test_the_caller_can_give_gps_minus_utc():
    ours = Clock.from_words(t_b="2090-01-01T12:15", gps_utc=25, **WORDS)
    assert ours.correct("2090-01-01T12:15").gps.iso(4) == "2090-01-01T09:15:25.0001"
    assert ours.correct("2090-01-01T09:15:25.0001", "gps").satellite.iso(4) == "2090-01-01T12:15:00.0000"


# The choice of record


def test_each_reading_takes_every_word_from_the_nearest_t_b():
    pairs = {
        "message": ["FDMA", "L3OC"],
        "healthy": [True, False],
        "t_b_source": ["broadcast", "given"],
        "tau_c_source": ["R05", "R06"],
        "tau_gps_source": ["unnamed", "R07"],
    }
    ours = two_records(tau=(0.5, 0.25), tau_c=(1.0, 2.0), tau_gps=(3.0, 4.0), **pairs)
    result = ours.correct(["2024-01-01T15:29:59.999", "2024-01-01T15:30:00"])
    assert result.t_b.iso(0).tolist() == ["2024-01-01T12:15:00", "2024-01-01T12:45:00"]
    assert result.satellite_to_glonass.tolist() == [0.5, 0.25]
    assert (result.glonass_to_utc.tolist(), result.glonass_to_gps.tolist()) == ([1, 2], [3, 4])
    assert {name: getattr(result, name).tolist() for name in pairs} == pairs


def test_dt_is_counted_from_the_t_b_that_was_chosen():
    assert two_records(gamma=(1 / 64, 1 / 64)).correct("2024-01-01T15:44:52.5").satellite_to_glonass == 7.5 / 64


@pytest.mark.parametrize("shape", [(0,), (1,), (2, 3), (2000,)])
def test_every_result_is_shaped_like_the_readings(shape):
    result = two_records().correct(np.full(shape, np.datetime64(T_B)))
    names = [*result.columns(), "ok", "leap_step", "leap_epoch"]
    assert {getattr(result, name).shape for name in names} == {shape}


def test_one_reading_gives_plain_values():
    result = two_records().correct(T_B)
    values = result.status, result.message, result.healthy, result.gps_utc, result.glonass_to_utc
    assert [type(value) for value in values] == [str, str, bool, int, float]


@pytest.mark.parametrize("reading", ["2024-01-01T14:45:00", "2024-01-01T15:45:00"])
def test_a_record_reaches_1800_s_either_way(reading):
    assert clock().correct(reading).status == "ok"


@pytest.mark.parametrize("reading", ["2024-01-01T14:44:59.999", "2024-01-01T15:45:00.001"])
def test_it_reaches_no_further_unless_told(reading):
    with pytest.raises(OutOfReachError, match="no ephemeris within 1800 s"):
        clock().correct([T_B, reading])
    assert clock(max_age=1801).correct(reading).status == "ok"


def test_the_refusal_names_the_worst_reading_and_its_nearest_t_b():
    with pytest.raises(OutOfReachError) as refusal:
        two_records().correct(["2024-01-01T14:40", "2024-01-01T16:45"])
    assert str(refusal.value) == (
        "R05 has no ephemeris within 1800 s of 2024-01-01T16:45:00.000 (satellite time): "
        "the nearest t_b, 2024-01-01T12:45:00Z, is 3600 s away"
    )


@pytest.mark.parametrize(
    ("reading", "scale", "ending"),
    [
        ("12:15:00", "satellite", 'give --scale utc (scale="utc")'),
        ("12:45:00", "glonass", 'give --scale utc (scale="utc")'),
        ("12:45:01", "glonass", "s away"),
        ("15:15:00", "utc", 'give --scale satellite (scale="satellite")'),
        ("15:15:00", "gps", 'give --scale satellite (scale="satellite")'),
        ("09:15:00", "utc", "s away"),
    ],
)
def test_a_miss_by_three_hours_hints_at_the_other_zone(reading, scale, ending):
    with pytest.raises(OutOfReachError) as refusal:
        clock(tau_c=0, tau_gps=0).correct(f"2024-01-01T{reading}", scale)
    assert str(refusal.value).endswith(ending)


# What cannot be told


def test_on_request_a_row_that_cannot_be_corrected_gets_a_status_and_no_value():
    result = two_records(tau=(0.5, 0.5)).correct([T_B, None, "2024-01-01T20:00"], strict=False)
    assert (result.status.tolist(), result.ok.tolist()) == (["ok", "no time", "too old"], [True, False, False])
    assert result.utc.iso(1).tolist() == ["2024-01-01T12:15:00.5", "NaT", "NaT"]
    assert result.t_b.iso(0).tolist() == ["2024-01-01T12:15:00", "NaT", "NaT"]
    assert np.array_equal(result.gps_utc, [18, np.nan, np.nan], equal_nan=True)
    assert (result.message.tolist(), result.healthy.tolist()) == (["FDMA", None, None], [True, None, None])


def test_otherwise_a_missing_reading_is_refused():
    with pytest.raises(GlonavError, match="NaT is not an instant"):
        clock().correct([T_B, None])


@pytest.mark.parametrize(("word", "scale"), [("tau_c", "utc"), ("tau_gps", "gps")])
def test_a_time_cannot_be_taken_back_without_its_word(word, scale):
    first_lacks_it = two_records(**{word: (np.nan, 0)})
    times = ["2024-01-01T12:15", "2024-01-01T12:45"]
    with pytest.raises(GlonavError, match=f"{word} was not received, so a {scale} time"):
        first_lacks_it.correct(times, scale)
    assert first_lacks_it.correct(times, scale, strict=False).status.tolist() == ["not received", "ok"]


@pytest.mark.parametrize(("word", "scale"), [("tau_c", "utc"), ("tau_gps", "gps")])
def test_a_scale_without_its_word_is_nat_with_a_warning(word, scale):
    first_lacks_it = two_records(**{word: (np.nan, 0)})
    assert getattr(first_lacks_it.correct(NEXT_T_B), scale).iso() != "NaT"
    with pytest.warns(GlonavWarning, match=f"no {word} for this time"):
        assert getattr(first_lacks_it.correct(T_B), scale).iso() == "NaT"


@pytest.mark.parametrize(
    ("doubt", "warning"),
    [
        ({"t_b_source": ("assumed", "broadcast")}, "the t_b of R05 is assumed"),
        ({"tau_c_invalid": (True, False)}, "the only tau_c for this time"),
        ({"tau_gps_invalid": (True, False)}, "the only tau_gps for this time"),
        ({"ut1_invalid": (True, False)}, "the only UT1 - UTC for this time"),
    ],
)
def test_a_doubt_is_voiced_only_if_a_result_rests_on_it(doubt, warning):
    too_old_for_the_first = "2024-01-01T10:00"
    assert two_records(**doubt).correct([too_old_for_the_first, NEXT_T_B], strict=False).ok.tolist() == [False, True]
    with pytest.warns(GlonavWarning, match=warning):
        two_records(**doubt).correct([T_B, NEXT_T_B])


def test_a_row_that_was_not_corrected_brings_no_warning_of_an_old_table():
    with warnings.catch_warnings(action="error"):
        assert clock().correct([T_B, "2090-01-01"], strict=False).status.tolist() == ["ok", "too old"]
        assert clock().correct("2090-01-01", strict=False).status == "too old"


def test_bare_words_claim_nothing_that_they_do_not_hold():
    result = clock(tau_c=0).correct(T_B)
    assert (result.t_b.iso(0), result.t_b_source) == ("2024-01-01T12:15:00", "given")
    assert (result.message, result.healthy, result.tau_c_source, result.tau_gps_source) == (None, None, None, None)
    assert (result.leap_step, result.leap_epoch.iso(), result.ut1.iso()) == (0, "NaT", "NaT")


@pytest.mark.parametrize("word", CODINGS)
@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_a_word_must_be_finite(word, value):
    with pytest.raises(GlonavError, match="must be finite"):
        clock(**{word: value})


@pytest.mark.parametrize("t_b", [T_B + ".5", [T_B], "NaT"])
def test_t_b_must_be_one_time_in_whole_seconds(t_b):
    with pytest.raises(GlonavError, match="t_b must be one Moscow date and time"):
        clock(t_b)


def test_ut1_is_not_taken_back():
    with pytest.raises(GlonavError, match="readings must be on the satellite, glonass, utc or gps scale"):
        clock().correct(T_B, "ut1")


def test_the_columns_are_flat_and_each_instant_is_on_its_own_scale():
    columns = two_records(tau=(0.5, 0.5)).correct([[T_B]]).columns()
    instants = {name: str(values[0])[11:21] for name, values in columns.items() if values.dtype == "M8[ns]"}
    assert instants == {
        "satellite": "15:15:00.0",
        "glonass": "15:15:00.5",
        "utc": "12:15:00.5",
        "gps": "12:15:18.5",
        "ut1": "12:15:00.5",
        "t_b": "12:15:00.0",
    }
    assert columns["satellite_to_glonass"].tolist() == [0.5]
