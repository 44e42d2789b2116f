"""The Viterbi decoder, against an encoder written after the L3 ICD."""

import numpy as np
import pytest

from glonav.formats.symbols import viterbi
from tests.support import wrap


def sent(bits):
    return 1.0 - 2 * np.array(list(wrap.convolved("".join(map(str, bits)))), int)


def random_bits(count):
    return np.random.default_rng(count).integers(0, 2, count)


def test_the_symbols_of_the_l3oc_preamble_give_the_preamble():
    symbols = 1.0 - 2 * np.array(list("0000000000110111000101110110011110011110"), int)
    assert "".join(map(str, viterbi.decode(symbols))) == "00000100100101001110"


def test_it_mends_what_hard_decisions_get_wrong():
    random = np.random.default_rng(2)
    bits = random.integers(0, 2, 20_000)
    symbols = sent(bits)
    heard = symbols + random.normal(0, 0.55, len(symbols))
    assert (heard * symbols < 0).mean() > 0.03
    assert np.array_equal(viterbi.decode(heard)[:-20], bits[:-20])


@pytest.mark.parametrize("count", [511, 512, 513, 1024])
def test_the_cuts_between_blocks_do_no_harm(count):
    bits = random_bits(count)
    assert np.array_equal(viterbi.decode(sent(bits)), bits)


def test_inverted_symbols_give_inverted_bits():
    bits = random_bits(100)
    assert np.array_equal(viterbi.decode(-sent(bits)), 1 - bits)


@pytest.mark.parametrize("size", [1e-12, 1e12])
def test_the_size_of_the_symbols_does_not_matter(size):
    bits = random_bits(100)
    assert np.array_equal(viterbi.decode(size * sent(bits)), bits)


def test_a_burst_of_strong_symbols_does_not_overflow_the_scores():
    bits = random_bits(6000)
    symbols = sent(bits)
    symbols[:1300] *= 3
    symbols[1300:] *= 0.1
    assert np.array_equal(viterbi.decode(symbols), bits)


@pytest.mark.parametrize(("symbols", "bits"), [(0, 0), (1, 0), (2, 1), (5, 2)])
def test_each_whole_pair_gives_a_bit_even_in_silence(symbols, bits):
    assert viterbi.decode(np.zeros(symbols)).tolist() == [0] * bits
