import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from glonav import GlonavError
from glonav.bits.codec import extract, pack
from glonav.bits.layout import SM, Field, Layout, U
from glonav.bits.packed import from_ints, to_ints
from glonav.layouts.catalogue import layouts_of
from glonav.layouts.rtcm import MESSAGE_1020
from tests.support.samples import MESSAGES

TABLES = [layout for message in MESSAGES for layout in layouts_of(message)] + [MESSAGE_1020]
SMALL = Layout("table", 8, [Field("speed", 1, 5, SM, 2**-2, "km/s"), Field("count", 6, 8, U)])


def test_values_leave_in_si_or_as_bits():
    words = from_ints([0b10011_101, 0b00011_000], 8)
    assert extract(SMALL, words)["speed"].tolist() == [-750, 750]
    assert {name: column.tolist() for name, column in extract(SMALL, words, raw=True).items()} == {
        "speed": [0b10011, 0b00011],
        "count": [5, 0],
    }


@pytest.mark.parametrize("layout", TABLES, ids=lambda layout: layout.name)
@given(noise=st.randoms(use_true_random=False))
def test_any_bits_read_as_slices_of_text_do_and_pack_to_themselves(layout, noise):
    values = [noise.getrandbits(layout.length), 2**layout.length - 1]
    words, text = from_ints(values, layout.length), f"{values[0]:0{layout.length}b}"
    scaled = extract(layout, words)
    for field in layout.fields:
        bits = text[layout.offset(field) :][: field.width]
        number = int(bits[1:], 2) * (-1) ** int(bits[0]) if field.coding == SM else int(bits, 2)
        assert scaled[field.name][0] == number * field.scale
    assert to_ints(pack(layout, scaled), layout.length) == values
    assert to_ints(pack(layout, extract(layout, words, raw=True), raw=True), layout.length) == values


@pytest.mark.parametrize(
    ("values", "complaint"),
    [
        ({"speed": 4000, "count": 0}, "speed = 4000.0 does not fit; the field holds -3750 to 3750 m/s"),
        ({"speed": math.nan, "count": 0}, "speed = nan"),
        ({"speed": 0, "count": 8}, "count = 8"),
        ({"speed": 0, "count": -1}, "count = -1"),
        ({"speed": 0, "count": 1.5}, "count = 1.5"),
        ({"speed": "fast", "count": 0}, "speed must be a number"),
        ({"speed": 0}, "needs a value for count"),
        ({"speed": 0, "count": 0, "sped": 1}, "has no field sped"),
    ],
)
def test_a_value_that_does_not_fit_names_its_field(values, complaint):
    with pytest.raises(GlonavError, match=complaint):
        pack(SMALL, values)
