import pytest

import glonav
from tests.integrity.made import at, ephemeris, time_words
from tests.support.samples import golden


@pytest.mark.parametrize(
    ("make", "stored", "differs"), [(time_words, None, False), (time_words, at(2), True), (ephemeris, None, True)]
)
def test_only_a_null_frame_time_of_the_time_words_is_not_compared(make, stored, differs):
    found, reference = (golden(make(frame_time=when, origin="rtcm")) for when in (at(1), stored))
    assert bool(glonav.check(found, reference).differences) == differs
