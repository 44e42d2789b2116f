from typing import get_args

import pytest

from glonav.records.codes import MessageCode, OriginCode, ReferencePointCode, TbSourceCode, WitnessCode
from glonav.types import Witness


@pytest.mark.parametrize(
    ("codes", "texts"),
    [
        (MessageCode, ["FDMA", "L1OC", "L3OC", "LXOC"]),
        (OriginCode, ["unknown", "rinex", "rtcm", "receiver", "strings"]),
        (TbSourceCode, ["broadcast", "given", "assumed"]),
        (ReferencePointCode, ["phase centre", "centre of mass"]),
    ],
)
def test_the_number_of_a_code_is_its_place_in_the_order_of_merit(codes, texts):
    assert [(int(code), code.text) for code in codes] == list(enumerate(texts))
    assert [codes.of(text) for text in texts] == list(codes)


def test_a_text_of_no_code_is_refused():
    with pytest.raises(ValueError, match="'fdma' is no MessageCode"):
        MessageCode.of("fdma")


def test_each_witness_has_a_bit_of_its_own():
    assert [int(code) for code in WitnessCode] == [1, 2, 4, 8, 16]
    assert tuple(code.text for code in WitnessCode) == get_args(Witness)


def test_fdma_gives_the_phase_centre_and_cdma_the_centre_of_mass():
    points = [ReferencePointCode.of_message(message).text for message in ("FDMA", "L1OC", "L3OC")]
    assert points == ["phase centre", "centre of mass", "centre of mass"]
