import pytest

from glonav.files.stream import Options, Stream
from glonav.live.watch import Watch
from tests.support import wrap
from tests.support.following import FIRST_FIVE, Clock

POSITION = wrap.ubx_frame(b"\x01\x07", bytes(92)) * 5
NOISE = bytes(range(128, 256))


@pytest.fixture
def after():
    """Lets seconds pass, brings a chunk, and gives what the watch then says."""
    clock, said = Clock(), []
    stream = Stream("port", Options(), seams=False)
    watch = Watch(stream, said.append, clock.monotonic)

    def step(seconds, chunk=b""):
        said.clear()
        clock.sleep(seconds)
        watch.see(chunk)
        stream.feed(chunk)
        return "\n".join(said)

    return step


def test_a_stream_that_is_silent_from_the_start_gets_one_warning_after_4_seconds(after):
    assert after(3.75) == ""
    assert after(0.25).startswith("warning: port: no data in 4 s; check the port or address, and switch on RXM-SFRBX")
    assert after(1000) == ""


def test_a_stream_without_glonass_gets_4_seconds_from_its_first_byte(after):
    assert after(3, POSITION) == after(3.75, POSITION) == ""
    warning = after(0.25)
    assert warning.startswith("warning: port: nothing of GLONASS in 4 s; so far this u-blox UBX log holds NAV-PVT")
    assert (warning.count("switch on"), "--baud" in warning) == (1, False)
    assert after(1000, POSITION) == ""


def test_noise_after_silence_gets_a_warning_of_its_own_that_asks_about_the_baud_rate(after):
    assert "no data" in after(4)
    assert after(1, NOISE) == ""
    assert "; check --baud on a serial port, and switch on" in after(4)


def test_a_stream_that_has_given_something_may_pause_for_90_seconds(after):
    assert after(1, FIRST_FIVE) == after(0) == after(89.75) == ""
    assert after(0.25) == "warning: port: nothing has come for 90 s"


def test_other_messages_do_not_make_up_for_glonass(after):
    assert after(1, FIRST_FIVE) == after(0) == after(89.75, POSITION) == ""
    assert after(0.25) == "warning: port: nothing of GLONASS has come for 90 s"


def test_each_find_starts_the_wait_anew(after):
    for _ in range(2):
        after(0, FIRST_FIVE)
        assert after(0) == after(89.75) == ""
        assert "nothing has come" in after(0.25)
