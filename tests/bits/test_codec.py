import math
import random

import pytest

from glonav import GlonavError
from glonav.bits.codec import extract, extract_field, pack
from glonav.bits.field import CHECK, SM, Field, U, reserved
from glonav.bits.layout import Layout
from glonav.bits.packed import from_ints, to_ints
from glonav.layouts.catalogue import layouts_of
from glonav.layouts.rtcm import MESSAGE_1020

TABLES = [layout for message in ("FDMA", "L1OC", "L3OC") for layout in layouts_of(message)] + [MESSAGE_1020]
SMALL = Layout("table", 8, [Field("speed", 1, 5, SM, 2**-2, "km/s"), Field("count", 6, 8, U)])


def packed(layout, values, raw=False):
    return to_ints(pack(layout, values, raw=raw), layout.length)


def test_values_leave_in_si_or_as_bits():
    strings = from_ints([0b10011_101, 0b00011_000], 8)
    assert extract(SMALL, strings)["speed"].tolist() == [-750, 750]
    assert {name: column.tolist() for name, column in extract(SMALL, strings, raw=True).items()} == {
        "speed": [0b10011, 0b00011],
        "count": [5, 0],
    }


@pytest.mark.parametrize("layout", TABLES, ids=lambda layout: layout.name)
def test_any_bits_read_as_slices_of_text_do_and_pack_to_themselves(layout):
    noise = random.Random(1)
    values = [0, 2**layout.length - 1, *(noise.getrandbits(layout.length) for _ in range(60))]
    texts = [f"{value:0{layout.length}b}" for value in values]
    strings = from_ints(values, layout.length)
    scaled = extract(layout, strings)
    for field in layout.fields:
        start, scale = layout.offset(field), field.scale
        slices = [text[start : start + field.width] for text in texts]
        if field.coding == SM:
            numbers = [int(bits[1:], 2) * (-1) ** int(bits[0]) for bits in slices]
        else:
            numbers = [int(bits, 2) for bits in slices]
        assert scaled[field.name].tolist() == [number * scale for number in numbers]
    assert to_ints(pack(layout, scaled), layout.length) == values
    assert to_ints(pack(layout, extract(layout, strings, raw=True), raw=True), layout.length) == values


@pytest.mark.parametrize(
    ("values", "complaint"),
    [
        ({"speed": 4000, "count": 0}, "speed = 4000.0 does not fit; the field holds -3750 to 3750 m/s"),
        ({"speed": -4000, "count": 0}, "speed = -4000.0 does not fit"),
        ({"speed": [0, 4250], "count": 0}, "speed = 4250.0 does not fit"),
        ({"speed": 1e308, "count": 0}, "speed = 1e.308 does not fit"),
        ({"speed": 10**400, "count": 0}, "speed must be a number"),
        ({"speed": math.nan, "count": 0}, "speed = nan"),
        ({"speed": 0, "count": 8}, "count = 8.0 does not fit; the field holds whole numbers from 0 to 7$"),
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


def test_one_string_in_an_integer_gives_plain_numbers():
    values = extract(SMALL, 0b10011_101)
    assert values == {"speed": -750.0, "count": 5}
    assert (type(values["speed"]), type(values["count"])) == (float, int)
    assert extract(SMALL, 0b10011_101, raw=True) == {"speed": 0b10011, "count": 5}


def test_only_the_named_fields_are_given():
    assert extract(SMALL, 0b10011_101, ["count"]) == {"count": 5}
    assert extract_field(SMALL, from_ints([0b10011_101], 8), "speed").tolist() == [-750]


def test_an_unsigned_field_is_scaled_unless_raw_bits_are_asked_for():
    layout = Layout("table", 4, [Field("time", 1, 4, U, 90, "s")])
    assert extract(layout, 0b1001) == {"time": 810}
    assert extract(layout, 0b1001, raw=True) == {"time": 9}


@pytest.mark.parametrize(("string", "sign"), [(0b00000_000, 1), (0b10000_000, -1)])
def test_zero_keeps_its_sign_both_ways(string, sign):
    values = extract(SMALL, string)
    assert (values["speed"], math.copysign(1, values["speed"])) == (0, sign)
    assert packed(SMALL, values) == [string]


def test_the_largest_values_fit():
    assert packed(SMALL, {"speed": [3750, -3750], "count": 7}) == [0b01111_111, 0b11111_111]


def test_a_value_is_rounded_to_the_nearest_lsb():
    assert packed(SMALL, {"speed": [374, 376, -376], "count": 0}) == [0b00001_000, 0b00010_000, 0b10010_000]


def test_raw_bits_of_a_signed_field_are_an_unsigned_number():
    assert packed(SMALL, {"speed": 31, "count": 0}, raw=True) == [0b11111_000]
    for speed in -1, 32, 0.5:
        with pytest.raises(GlonavError, match=r"the field holds whole numbers from 0 to 31$"):
            pack(SMALL, {"speed": speed, "count": 0}, raw=True)


def test_fixed_reserved_and_check_bits_may_be_left_out():
    fields = [Field("lead", 1, 3, U, fixed=0b101), Field("flag", 4, 4, U), reserved(5, 6), Field("check", 7, 22, CHECK)]
    layout = Layout("table", 22, fields)
    assert packed(layout, {"flag": 1}) == [0b101_1_00 << 16]
    assert packed(layout, {"lead": 0, "flag": 0, "reserved_5": 3, "check": 1}) == [(0b000_0_11 << 16) + 1]


@pytest.mark.parametrize("width", [53, 54, 63, 64, 72])
def test_a_field_too_wide_for_a_float_keeps_every_bit(width):
    layout = Layout("table", width, [Field("payload", 1, width, U)])
    assert packed(layout, {"payload": 2**width - 1}) == [2**width - 1]
    with pytest.raises(GlonavError, match="does not fit"):
        pack(layout, {"payload": 2**width})
