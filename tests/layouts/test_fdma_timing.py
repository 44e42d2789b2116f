from glonav.layouts.fdma_timing import FRAME_SECONDS, LAST_FRAME, STRING_SECONDS, SUPERFRAME_SECONDS


def test_a_string_takes_2_s_a_frame_30_s_and_a_superframe_of_five_150_s():
    assert (STRING_SECONDS, FRAME_SECONDS, LAST_FRAME, SUPERFRAME_SECONDS) == (2, 30, 5, 150)
