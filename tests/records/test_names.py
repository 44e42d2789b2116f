import numpy as np
import pytest

from glonav import GlonavError
from glonav.records.names import HIGHEST_CHANNEL, LOWEST_CHANNEL, message_name, opposite, sat_name, slot_of, slots_of

# The pairs that share a channel, from the ICD's plan of the constellation.
PAIRS = [(1, 5), (2, 6), (3, 7), (4, 8), (9, 13), (10, 14), (11, 15), (12, 16), (17, 21), (18, 22), (19, 23), (20, 24)]


@pytest.mark.parametrize("spelling", ["R05", "r5", " R 5 ", "GLO05", "GLONASS_5", "slot=5", "005", 5])
def test_the_spellings_of_a_satellite(spelling):
    assert slot_of(spelling) == 5


def test_slots_run_from_1_to_63():
    assert (slot_of("R01"), slot_of("R63"), sat_name(1), sat_name(63)) == (1, 63, "R01", "R63")


@pytest.mark.parametrize("spelling", ["R00", "R64", "G05", "R5.0", "", -1])
def test_anything_else_is_no_satellite(spelling):
    with pytest.raises(GlonavError, match="is not a GLONASS satellite: expected R01 to R63"):
        slot_of(spelling)


def test_slots_keep_the_shape_in_which_the_satellites_were_given():
    assert (slots_of("R63").shape, slots_of("R63"), slots_of(1)) == ((), 63, 1)
    assert slots_of([["R01", "2"], ["r3", "R04"]]).tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(("one", "other"), PAIRS)
def test_the_opposite_slot_is_four_on_in_the_same_plane(one, other):
    assert (opposite(one), opposite(other)) == (other, one)


def test_a_spare_or_unknown_slot_has_no_opposite():
    assert opposite(np.array([0, 24, 25, 63])).tolist() == [0, 20, 0, 0]


def test_channels_run_from_minus_7_to_the_13_of_the_years_before_2005():
    assert (LOWEST_CHANNEL, HIGHEST_CHANNEL) == (-7, 13)


def test_a_message_is_named_in_any_case_or_by_an_fdma_signal():
    assert list(map(message_name, ["fdma", "L1OF", "l2of", "l1oc", "L3OC"])) == ["FDMA", "FDMA", "FDMA", "L1OC", "L3OC"]
    with pytest.raises(GlonavError, match="'LXOC' is not a message: expected one of FDMA, L1OC, L3OC"):
        message_name("LXOC")
