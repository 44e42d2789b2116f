import pytest

import glonav
from glonav import Field, Layout
from glonav.bits.printing import lsb_text
from glonav.layouts.catalogue import layouts_of
from tests.support.samples import MESSAGES


def test_a_table_prints_its_rows_in_the_order_sent_and_then_its_codes():
    rows = [
        Field("mode", 2, 1, "unsigned", codes={0: "off", 1: "on"}, inferred=True),
        Field("x", 9, 4, "sign-magnitude", 2**-11, "km", "position"),
        Field("spare", 3, 3, "reserved"),
    ]
    assert str(Layout("mine", 9, rows, descending=True)).splitlines() == [
        "mine: 9 bits, bit 9 sent first",
        "bits width name  coding LSB   unit meaning",
        "9-4  6     x     SM     2^-11 km   position",
        "3    1     spare",
        "2-1  2     mode  U      1          (inferred)",
        "U is unsigned. SM is sign-magnitude: a first bit of 1 means negative.",
        "mode: 0 = off; 1 = on",
    ]


@pytest.mark.parametrize("message", MESSAGES)
def test_every_table_fits_80_columns_and_loses_no_word(message):
    for layout in layouts_of(message):
        text = str(layout)
        assert max(map(len, text.splitlines())) <= 80
        for field in layout:
            assert set(field.meaning.split()) <= set(text.split())
            assert all(f" {code} = {meaning}" in text for code, meaning in (field.codes or {}).items())


def test_an_inferred_table_says_so_once():
    assert str(glonav.layout("L1OC", 25)).count("(inferred)") == 1


@pytest.mark.parametrize(("lsb", "text"), [(0.5, "2^-1"), (1, "1"), (2, "2"), (900, "900"), (0.1, "0.1")])
def test_only_a_fraction_that_is_a_power_of_two_is_printed_as_one(lsb, text):
    assert lsb_text(Field("a", 1, 2, "unsigned", lsb)) == text
