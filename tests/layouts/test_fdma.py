import math

import pytest

from glonav.layouts import fdma
from glonav.layouts.catalogue import layouts_of
from tests.support import transcription_fdma


@pytest.mark.parametrize(
    ("layout", "word", "bits", "power"),
    [
        (fdma.STRING_4, "tau", "80-59", -30),
        (fdma.STRING_3, "gamma", "79-69", -40),
        (fdma.STRING_5, "tau_c", "69-38", -31),
        (fdma.STRING_5, "tau_gps", "31-10", -30),
    ],
)
def test_clock_words_are_where_the_timescale_description_puts_them(layout, word, bits, power):
    assert (layout[word].bits, layout[word].lsb, layout[word].coding) == (bits, 2**power, "sign-magnitude")


def test_the_almanac_is_an_offset_from_63_degrees_and_43200_seconds():
    assert math.radians(transcription_fdma.NOMINAL_INCLINATION_DEGREES) == fdma.NOMINAL_INCLINATION
    assert transcription_fdma.NOMINAL_PERIOD_SECONDS == fdma.NOMINAL_PERIOD


def test_nothing_of_fdma_is_marked_inferred():
    for layout in layouts_of("FDMA"):
        assert not layout.inferred
        assert not any(field.inferred for field in layout.fields)


def test_t_b_counts_quarters_of_an_hour():
    assert fdma.T_B_STEP == 15 * 60
