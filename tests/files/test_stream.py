import glonav
from tests.support import wrap
from tests.support.samples import dump, essence, strings


def test_the_first_string_may_come_after_megabytes_of_other_messages():
    other = wrap.ubx_frame(b"\x01\x07", bytes(range(92)))
    nav = glonav.read(other * 50_000 + wrap.ubx(strings()))
    assert (essence(nav.records), nav.summary.rejected) == (essence(glonav.read(dump(strings())).records), {})
