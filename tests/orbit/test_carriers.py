"""Carrier frequencies."""

import pytest

from glonav import GlonavError, carrier_frequency


@pytest.mark.parametrize(
    ("channel", "l1", "l2"),
    [(-7, 1598.0625e6, 1242.9375e6), (0, 1602e6, 1246e6), (6, 1605.375e6, 1248.625e6), (13, 1609.3125e6, 1251.6875e6)],
)
def test_an_fdma_carrier_follows_its_channel(channel, l1, l2):
    assert (carrier_frequency("L1OF", channel), carrier_frequency("L2OF", channel)) == (l1, l2)


@pytest.mark.parametrize("channel", [None, -8, 14, 0.5])
def test_it_needs_a_channel_from_minus_7_to_13(channel):
    with pytest.raises(GlonavError, match="needs a channel from -7 to 13"):
        carrier_frequency("L1OF", channel)


@pytest.mark.parametrize(("signal", "multiple"), [("L1OC", 1565), ("L2OC", 1220), ("L3OC", 1175)])
def test_a_cdma_carrier_is_a_multiple_of_1_023_mhz_whatever_the_channel(signal, multiple):
    assert carrier_frequency(signal) == carrier_frequency(signal, 5) == multiple * 1_023_000


@pytest.mark.parametrize(("name", "hertz"), [("L1", 1602e6), ("l2", 1246e6), ("L3", 1202.025e6), ("l1oc", 1600.995e6)])
def test_a_signal_may_be_named_by_its_band_and_in_either_case(name, hertz):
    assert carrier_frequency(name, 0) == hertz


def test_an_unknown_signal_is_refused():
    with pytest.raises(GlonavError, match="'L5' is not a signal: expected one of L1OF, L2OF, L1OC, L2OC, L3OC"):
        carrier_frequency("L5")
