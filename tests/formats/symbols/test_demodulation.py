"""From prompts to symbols, and from symbols to strings."""

import math

import numpy as np
import pytest

from glonav.formats.symbols.demodulation import (
    Modulation,
    count_sound,
    fdma_bits,
    fdma_risk,
    fdma_starts,
    in_phase,
    strings_in,
    to_symbols,
)
from glonav.framing.counts import Counts
from tests.support import wrap
from tests.support.samples import flipped, strings

FDMA_SYMBOLS = Modulation("FDMA", (1,))
CDMA_SYMBOLS = Modulation("CDMA", (1,))


def signs(digits):
    return 1.0 - 2 * np.array(list(digits), int)


def test_a_steady_carrier_phase_is_turned_back():
    assert in_phase(np.array([2, -3, 1]) * np.exp(0.7j)) == pytest.approx([2, -3, 1])


def test_values_that_are_never_negative_are_centred():
    assert in_phase(np.array([0, 1, 1])).tolist() == [-0.5, 0.5, 0.5]
    assert in_phase(np.array([-0.5, 1, 1])).tolist() == [-0.5, 1, 1]


def test_the_overlay_is_taken_off_at_the_offset_with_the_most_energy():
    overlay = (1, 1, 1, -1, 1)
    symbols = to_symbols(np.kron([1.0, -1, 1, 1, -1], overlay)[2:], overlay, start=100)
    assert symbols.soft.tolist() == [-5, 5, 5, -5]
    assert symbols.place(np.arange(2)).tolist() == [103, 108]


@pytest.mark.parametrize(
    ("modulation", "count"),
    [(FDMA_SYMBOLS, 200), (Modulation("FDMA", (1,) * 10), 2000), (Modulation("CDMA", (1, -1)), 1000)],
)
def test_the_values_in_a_string(modulation, count):
    assert modulation.values_in_a_string == count


@pytest.mark.parametrize("polarity", [1, -1])
def test_the_symbols_of_a_real_string_give_its_bits(polarity):
    symbols = signs(f"{0x69696AAAA5669595665A9AAA5A5599956A6AAA56667E375096:0200b}")
    [bits] = fdma_bits(polarity * symbols[None, :170])
    assert "".join(str(int(bit)) for bit in bits) == f"{0x0AA804E98F4C151F89813F:085b}"


def test_the_stronger_half_of_a_bit_decides():
    symbols = np.tile([1.0, -1.0], 85)
    symbols[2:4] = -0.4, -0.5
    assert not fdma_bits(symbols[None]).any()
    symbols[2:4] = -0.5, -0.4
    assert np.flatnonzero(fdma_bits(symbols[None])).tolist() == [1, 2]


@pytest.mark.parametrize(("wrong", "starts"), [(8, [30]), (9, [])])
def test_two_time_marks_may_have_eight_wrong_symbols(wrong, starts):
    symbols = wrap.symbols(strings()[:1])
    symbols = np.append(symbols, 1.0)
    symbols[:wrong] *= -1
    assert fdma_starts(symbols).tolist() == starts


def test_a_string_next_to_one_between_two_marks_counts_if_it_is_whole():
    symbols = wrap.symbols(strings()[:3])[30:-30]
    assert fdma_starts(symbols).tolist() == [0, 200, 400]
    assert fdma_starts(symbols[1:-1]).tolist() == [199]


def test_too_few_symbols_for_two_marks_give_no_start():
    assert fdma_starts(np.ones(20)).tolist() == []


def test_the_risk_is_a_quarter_of_the_odds_of_any_two_wrong_bits():
    # Each bit has a size of 2 and a noise of 1, so its odds of being wrong are exp(-2 * 2 * 2 / 1).
    expected = math.comb(85, 2) * math.exp(-8) ** 2 / 4
    assert fdma_risk(np.tile([1.5, -0.5], (1, 85))) == pytest.approx([expected])
    assert fdma_risk(np.tile([1.0, -1.0], (1, 85))).tolist() == [0]


@pytest.mark.parametrize(("risk", "places", "lost"), [(0.009, [30, 230, 430], []), (0.011, [30, 430], [230])])
def test_a_string_with_a_risk_above_1_per_cent_is_dropped(risk, places, lost):
    # An offset d of both halves is a noise of 2d, which makes the odds of a wrong bit exp(-2 / d^2).
    odds = math.sqrt(4 * risk / math.comb(85, 2))
    symbols = wrap.symbols(strings()[:3])
    symbols[230:400] += math.sqrt(-2 / math.log(odds))
    counts = Counts()
    [batch] = strings_in(symbols, FDMA_SYMBOLS, counts, 0)
    assert batch.place.tolist() == places
    assert counts.details == [(place, "string too weak to believe") for place in lost]


def test_an_fdma_string_that_fails_its_check_is_passed_on_however_weak():
    sent = strings()[:3]
    sent[1] = flipped(sent[1], 30, 31)
    symbols = wrap.symbols(sent)
    symbols[230:400] += 0.9
    batches = strings_in(symbols, FDMA_SYMBOLS, Counts(), 0)
    assert (batches[0].size, count_sound(batches)) == (3, 2)


def test_the_clock_of_fdma_strings_counts_a_thousand_prompts_a_second():
    prompts = np.repeat(wrap.symbols(strings()[:3]), 10)
    [batch] = strings_in(prompts, Modulation("FDMA", (1,) * 10), Counts(), start=5000)
    assert batch.place.tolist() == [5300, 7300, 9300]
    assert batch.clock.tolist() == [5, 7, 9]


@pytest.mark.parametrize("skipped", [0, 1])
def test_cdma_symbols_may_start_with_either_of_a_pair(skipped):
    symbols = wrap.symbols(strings("L3OC")[:2])[skipped:]
    [batch] = strings_in(symbols, CDMA_SYMBOLS, Counts(), start=1000)
    assert batch.place.tolist() == [1080 - skipped, 1680 - skipped]


def test_a_loss_among_cdma_strings_has_the_place_of_its_first_symbol():
    first, second = (wrap.bits(string) for string in strings("L3OC")[:2])
    symbols = signs(wrap.convolved("0" * 40 + first + "0" * 200 + second + "0" * 40))[1:]
    counts = Counts()
    strings_in(symbols, CDMA_SYMBOLS, counts, 0)
    assert counts.details == [(2 * 340 - 1, "stretch of bits out of step")]


def test_too_few_values_for_a_string_give_nothing():
    assert strings_in(np.ones(3), Modulation("FDMA", (1,) * 10), Counts(), 0) == []
