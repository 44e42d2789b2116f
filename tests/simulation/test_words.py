"""Which words of a source's record are sent again."""

import pytest

import glonav
from tests.integrity.made import ephemeris
from tests.support.samples import MESSAGES, golden


def sent(record, message="FDMA"):
    (made,) = glonav.simulate(golden(record), messages=message).ephemerides
    return made


def test_words_are_rounded_to_their_lsb():
    assert sent(ephemeris(tau=5.4 * 2**-30)).tau == 5 * 2**-30


def test_the_minor_words_are_sent_only_in_their_own_kind_of_message():
    record = ephemeris(tau=2**-20, f_t=7, delta_tau=2**-28)
    fdma, cdma = sent(record), sent(record, "L3OC")
    assert (fdma.tau, fdma.f_t, fdma.delta_tau) == (2**-20, 7, 2**-28)
    assert (cdma.tau, cdma.f_t, cdma.delta_tau) == (2**-20, 0, 0)


def test_an_acceleration_that_only_cdma_has_room_for_is_cut_to_fit_fdma():
    made = sent(ephemeris(message="L3OC", acceleration=(2e-5, -2e-5, 0)))
    assert made.acceleration == (15e3 * 2**-30, -15e3 * 2**-30, 0)


@pytest.mark.parametrize("message", MESSAGES)
@pytest.mark.parametrize("flags", [{}, {"b_n": 3}, {"b_n": 4}, {"b_n": 0, "l_n": 1}])
def test_an_unhealthy_satellite_stays_unhealthy(message, flags):
    assert sent(ephemeris(healthy=False, **flags), message).healthy is False
