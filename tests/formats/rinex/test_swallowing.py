import pytest

from glonav.formats.rinex.swallowing import harmless_length

EPOCH, NUMBERS = b"    2024 01 01 00 00 00\n", b"     1.000000000000E+00\n"
STO = b"> STO R   FDMA\n" + EPOCH + NUMBERS
ION = b"> ION R05 LXOC\n" + EPOCH
EOP = b"> EOP R05 LXOC\n" + EPOCH + NUMBERS * 2


@pytest.mark.parametrize(
    ("harmless", "rest"),
    [(b"", b""), (b"", STO * 2), (STO * 3, b""), (STO * 6, STO), (ION + STO + EOP, ION), (b"", ION * 5)],
)
def test_rtklib_is_ready_again_eight_lines_from_an_epoch(harmless, rest):
    assert harmless_length(harmless + rest) == len(harmless)
