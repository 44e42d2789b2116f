import numpy as np
import pytest

from glonav.records.words import FAULTY_B_N, flagged, in_lsb, lsb_of, without_unsent
from tests.support.records import clock, ephemeris, table, time_parameters


def test_either_flag_calls_a_record_invalid():
    records = table(clock(), clock(l_n=0), clock(l_j=0), clock(l_n=1), clock(l_j=1))
    assert flagged(records).tolist() == [False, False, False, True, True]


def test_only_the_top_of_b_n_s_three_bits_means_faulty():
    assert FAULTY_B_N == 0b100


@pytest.mark.parametrize(
    ("make", "word"),
    [(ephemeris, "f_t"), (ephemeris, "p"), (ephemeris, "p4"), (clock, "l_n"), (time_parameters, "tau_gps")],
)
def test_a_zero_that_the_first_generation_does_not_send_is_not_known(make, word):
    records = table(make(**{word: 0}), make(**{word: 1}), make(**{word: 0}))
    cleared = without_unsent(records, np.array([True, True, False]))
    np.testing.assert_equal(cleared[word], [np.nan, 1, 0])
    assert records[word].tolist() == [0, 1, 0]


def test_the_words_that_every_generation_sends_stay_zero():
    assert without_unsent(table(ephemeris(e_n=0)), np.array([True]))["e_n"].tolist() == [0]


def test_the_lsb_of_a_word_is_that_of_each_row_s_message():
    records = table(clock(), clock(message="L1OC"), clock(message="LXOC"))
    assert lsb_of(records, "tau").tolist() == [2**-30, 2**-38, 2**-38]
    np.testing.assert_equal(lsb_of(records, "beta"), [np.nan, 2**-57, 2**-57])


def test_a_word_in_lsb_is_rounded_to_the_nearest():
    records = table(clock(tau=5.49 * 2**-30, beta=3.0), clock(tau=-5.51 * 2**-38, message="L3OC"))
    assert (in_lsb(records, "tau").tolist(), in_lsb(records, "beta").tolist()) == ([5, -6], [3, 0])
