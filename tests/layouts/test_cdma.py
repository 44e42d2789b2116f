import math

import pytest

from glonav.layouts import cdma, l1oc, l3oc
from tests.support import transcription_cdma


@pytest.mark.parametrize(
    ("layout", "word", "bits", "power"),
    [
        (l1oc.BY_TYPE[10], "tau", "116-147", -38),
        (l1oc.BY_TYPE[10], "gamma", "148-166", -48),
        (l1oc.BY_TYPE[10], "beta", "167-181", -57),
        (l1oc.BY_TYPE[10], "tau_c", "182-221", -31),
        (l1oc.BY_TYPE[10], "tau_c_dot", "222-234", -49),
        (l1oc.BY_TYPE[12], "tau_gps", "197-226", -38),
        (l3oc.BY_TYPE[10], "tau", "123-154", -38),
        (l3oc.BY_TYPE[10], "gamma", "155-173", -48),
        (l3oc.BY_TYPE[10], "beta", "174-188", -57),
        (l3oc.BY_TYPE[10], "tau_c", "189-228", -31),
        (l3oc.BY_TYPE[10], "tau_c_dot", "229-241", -49),
        (l3oc.BY_TYPE[12], "tau_gps", "195-224", -38),
    ],
)
def test_clock_words_are_where_the_timescale_description_puts_them(layout, word, bits, power):
    assert (layout[word].bits, layout[word].lsb, layout[word].coding) == (bits, 2**power, "sign-magnitude")


def test_the_almanac_is_an_offset_from_64_8_degrees_and_40544_seconds():
    assert math.radians(transcription_cdma.NOMINAL_INCLINATION_DEGREES) == cdma.NOMINAL_INCLINATION
    assert transcription_cdma.NOMINAL_PERIOD_SECONDS == cdma.NOMINAL_PERIOD


def test_t_b_counts_steps_of_90_s():
    assert cdma.T_B_STEP == 90
