"""Which records a satellite's clock takes its words from, when they come from a log."""

import numpy as np
import pytest

import glonav
from glonav import GlonavError, GlonavWarning
from tests.support import needs
from tests.support.logs import written
from tests.support.samples import ALL_MESSAGES, LEAP_SECOND, STATION, dump, strings, with_words

AT = "2024-01-01T15:20:00"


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


def flagged_and_sound(tau_c):
    return dump(with_words(strings(), 5, l_n=1, tau_c=tau_c)), dump(strings(sats=3))


def test_a_flagged_tau_c_loses_to_a_sound_one_even_for_its_own_sender():
    sound = strings(sats=3)[4].fields["tau_c"]
    nav = glonav.read(flagged_and_sound(sound + 2**-30))
    assert (len(nav.time_parameters), nav.clock(2).correct(AT).tau_c_source) == (2, "R03")
    for version in "3.05", "4.02":
        assert [r.tau_c for r in glonav.read(written(nav, "out", rinex=version)).time_parameters] == [sound]
    assert [record.sat for record in glonav.read(flagged_and_sound(2**-11)).time_parameters] == ["R03"]


def test_a_flagged_value_that_is_all_there_is_comes_with_a_warning():
    nav = glonav.read(flagged_and_sound(2**-11)[0], dump(strings(sats=3)[:4]))
    for use in (
        lambda: nav.clock(3).correct(AT),
        lambda: written(nav, "out"),
        lambda: nav.states(1, AT, model="almanac"),
    ):
        with pytest.warns(glonav.GlonavWarning, match="as invalid"):
            use()


def test_rows_that_cannot_be_corrected_get_a_status_on_request():
    clock = glonav.read(STATION).clock(1)
    times = np.ma.masked_array(np.array([AT, "NaT", "2024-01-01T20:00", AT], "M8[ms]"), [0, 0, 0, 1])
    result = clock.correct(times, strict=False)
    assert result.status.tolist() == ["ok", "no time", "too old", "no time"]
    assert result.utc.iso().tolist() == [clock.correct(AT).utc.iso(), "NaT", "NaT", "NaT"]
    assert result.tau_c_source.tolist() == ["R01", None, None, None]
    for rows in [0, 1], [0, 2], [0, 3]:
        with pytest.raises(glonav.GlonavError):
            clock.correct(times[rows])


def test_a_correction_goes_into_pandas():
    result = glonav.read(STATION).clock(1).correct([AT, None], strict=False)
    frame = needs.module("pandas").DataFrame(result.columns())
    assert str(frame.utc[0]) == "2024-01-01 12:20:00.000363681"
    assert frame.iloc[1].drop(["status", "satellite"]).isna().all()
