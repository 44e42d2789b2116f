"""The code tables as numbers. Their wording is compared along with the words that use them."""

from glonav.layouts import codes
from tests.support import transcription_codes as source


def test_p1_is_0_30_45_or_60_minutes():
    assert dict(enumerate(codes.P1_MINUTES)) == source.P1_MINUTES


def test_fdma_accuracy_runs_from_index_0_to_14():
    assert {code: float(metres) for code, metres in source.FDMA_METRES.items()} == codes.FDMA_ACCURACY


def test_cdma_accuracy_runs_from_index_minus_15_to_14():
    assert {code: float(metres) for code, metres in source.CDMA_METRES.items()} == codes.CDMA_ACCURACY


def test_kp_1_adds_a_second_3_drops_one_and_2_is_undecided():
    assert source.KP_SECONDS == codes.LEAP_STEP
