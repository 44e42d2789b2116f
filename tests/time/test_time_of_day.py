"""The corrections in their published form. The words are large powers of two, so that each result is exact."""

import numpy as np
import pytest

from glonav import correct_time_of_day

NOON = 43200


def test_glonass_is_t_plus_tau_less_gamma_dt_less_beta_dt_squared():
    result = correct_time_of_day(NOON + 8, t_b=NOON, tau=0.5, gamma=2**-6, beta=2**-10)
    assert result.satellite_to_glonass == 1 / 2 - 1 / 8 - 1 / 16
    assert result.glonass == NOON + 8 + 5 / 16


def test_utc_is_glonass_plus_tau_c_and_its_drift_less_3_hours():
    result = correct_time_of_day(NOON + 8, t_b=NOON, tau=0.5, gamma=0, tau_c=0.25, tau_c_dot=2**-6)
    assert result.glonass_to_utc == 1 / 4 + 1 / 8
    assert result.utc == NOON + 8 + 7 / 8 - 10800


def test_gps_is_glonass_plus_tau_gps_and_the_whole_seconds_less_3_hours():
    result = correct_time_of_day(NOON, t_b=NOON, tau=0.5, gamma=0, tau_c=0.125, tau_gps=0.25, gps_utc=18)
    assert result.glonass_to_gps == 1 / 4
    assert result.gps == NOON + 3 / 4 + 18 - 10800


def test_beta_and_the_drift_of_tau_c_are_zero_unless_given():
    result = correct_time_of_day(NOON + 8, t_b=NOON, tau=0.5, gamma=0, tau_c=0.25)
    assert (result.satellite_to_glonass, result.glonass_to_utc) == (0.5, 0.25)


@pytest.mark.parametrize(("t", "t_b", "dt"), [(10, 85500, 910), (86390, 900, -910)])
def test_dt_is_taken_the_short_way_over_midnight(t, t_b, dt):
    assert correct_time_of_day(t, t_b=t_b, tau=0, gamma=2**-20).satellite_to_glonass == -dt * 2**-20


@pytest.mark.parametrize(("t", "tau", "glonass"), [(86399.75, 0.5, 0.25), (0.25, -0.5, 86399.75)])
def test_a_correction_can_carry_a_reading_over_midnight(t, tau, glonass):
    assert correct_time_of_day(t, t_b=900, tau=tau, gamma=0).glonass == glonass


def test_words_of_real_size_keep_20_ps_either_side_of_midnight():
    words = {"tau": 1e-4, "gamma": 1e-12, "tau_c": 5e-9, "tau_gps": -4e-8}
    result = correct_time_of_day([86399.5, 10.0], t_b=85500, gps_utc=18, **words)
    assert result.satellite_to_glonass == pytest.approx([1e-4 - 899.5e-12, 1e-4 - 910e-12], abs=1e-18, rel=0)
    assert result.utc == pytest.approx([75599.5001000041, 75610.00010000409], abs=2e-11, rel=0)
    assert result.gps[1] == pytest.approx(75628.00009995909, abs=2e-11, rel=0)


@pytest.mark.parametrize(("absent", "scale"), [("tau_c", "utc"), ("tau_gps", "gps"), ("gps_utc", "gps")])
def test_only_the_scale_whose_word_was_not_given_is_nan(absent, scale):
    words = {"tau_c": 0.0, "tau_gps": 0.0, "gps_utc": 18} | {absent: None}
    result = correct_time_of_day(NOON, t_b=NOON, tau=0, gamma=0, **words)
    assert [name for name in ("glonass", "utc", "gps") if np.isnan(getattr(result, name))] == [scale]


def test_every_result_is_shaped_like_the_readings():
    result = correct_time_of_day(np.zeros((2, 3)), t_b="15m", tau=0, gamma=0)
    assert {values.shape for values in result} == {(2, 3)}
