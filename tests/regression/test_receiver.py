import pytest

from glonav.regression.receiver import _between_frames
from tests.support import records


@pytest.mark.parametrize(
    ("seconds", "start", "hint"),
    [(1, 30, "fits the half-minute bit taken for 1 s"), (38, 30, "a frame starts on a half minute")],
)
def test_a_receivers_t_k_between_two_frames_is_a_difference(seconds, start, hint):
    right = records.ephemeris(frame_time=records.later(30))
    wrong = records.ephemeris(frame_time=records.later(seconds))
    (difference,) = _between_frames(records.table(right, wrong))
    assert (difference.found, difference.expected, difference.hint) == (54900 + seconds, 54900 + start, hint)
