import math
import pickle

import pytest

from glonav import GlonavError
from glonav.bits.codec import data_mask
from glonav.bits.field import CHECK, SM, Field, U, reserved
from glonav.bits.layout import Layout


@pytest.mark.parametrize(
    ("spans", "fault"),
    [
        ([(1, 4), (4, 8)], r"b \(4-8\) overlaps a \(1-4\)"),
        ([(1, 3), (5, 8)], r"b \(5-8\) has a gap before it"),
        ([(2, 4), (5, 8)], r"a \(2-4\) has a gap before it"),
        ([(1, 4), (5, 7)], r"b \(5-7\) has a gap after it"),
        ([(1, 4), (5, 9)], "b has bit 9, but the bits are numbered from 1 to 8"),
        ([(0, 4), (5, 8)], "a has bit 0"),
        ([(1, 4), (8, 5)], "b runs backwards, 8-5; where the highest bit is sent first, give descending=True"),
    ],
)
def test_a_table_that_does_not_cover_its_string_once_is_refused(spans, fault):
    with pytest.raises(GlonavError, match=fault):
        Layout("table", 8, [Field(name, *span, U) for name, span in zip("ab", spans, strict=True)])


def test_two_fields_cannot_share_a_name():
    with pytest.raises(GlonavError, match="share the name a"):
        Layout("table", 2, [Field("a", 1, 1, U), Field("a", 2, 2, U)])


def test_a_descending_table_sends_its_highest_bit_first():
    layout = Layout("table", 8, [Field("low", 3, 1, U), Field("high", 8, 4, U)], descending=True)
    assert [(field.name, layout.offset(field)) for field in layout.fields] == [("high", 0), ("low", 5)]


def test_an_ascending_table_sends_bit_1_first():
    layout = Layout("table", 8, [Field("late", 4, 8, U), Field("early", 1, 3, U)])
    assert [(field.name, layout.offset(field)) for field in layout.fields] == [("early", 0), ("late", 3)]


@pytest.mark.parametrize(("first", "last", "descending"), [(2, 1, False), (1, 2, True)])
def test_even_two_bits_must_run_the_way_of_their_table(first, last, descending):
    with pytest.raises(GlonavError, match="a runs backwards"):
        Layout("table", 2, [Field("a", first, last, U)], descending=descending)


@pytest.mark.parametrize("descending", [False, True])
def test_a_single_bit_runs_either_way(descending):
    layout = Layout("table", 1, [Field("a", 1, 1, U)], descending=descending)
    assert layout.offset(layout["a"]) == 0


def test_a_field_is_looked_up_by_name_and_an_unknown_name_raises():
    field = Field("a", 1, 2, U)
    layout = Layout("table", 2, [field])
    assert (layout["a"], "a" in layout, "b" in layout) == (field, True, False)
    with pytest.raises(KeyError, match="table has no field 'b'; it has a"):
        layout["b"]


@pytest.mark.parametrize(("first", "last", "width", "bits"), [(7, 7, 1, "7"), (7, 8, 2, "7-8"), (80, 59, 22, "80-59")])
def test_both_ends_belong_to_a_field(first, last, width, bits):
    field = Field("a", first, last, U)
    assert (field.width, field.bits) == (width, bits)


def test_the_sign_bit_is_no_part_of_the_largest_magnitude():
    assert (Field("a", 1, 5, U).largest, Field("a", 1, 5, SM).largest) == (31, 15)


def test_a_field_counts_in_ones_unless_it_has_an_lsb():
    assert Field("a", 1, 5, U).scale == 1


@pytest.mark.parametrize(
    ("unit", "si_unit", "factor"),
    [
        ("s", "s", 1),
        ("day", "day", 1),
        ("km", "m", 1000),
        ("km/s", "m/s", 1000),
        ("km/s^2", "m/s^2", 1000),
        ("km/s^6", "m/s^6", 1000),
        ("semicircle", "rad", math.pi),
        ("semicircle/s", "rad/s", math.pi),
        ("semicircle/s^2", "rad/s^2", math.pi),
        ("arcsec", "rad", math.radians(1 / 3600)),
        ("arcsec/day", "rad/s", math.radians(1 / 3600) / 86400),
        ("arcsec/day^2", "rad/s^2", math.radians(1 / 3600) / 86400 / 86400),
        ("s/day", "s/s", 1 / 86400),
        ("s/day^2", "s/s^2", 1 / 86400 / 86400),
    ],
)
def test_the_scale_is_the_lsb_in_si(unit, si_unit, factor):
    field = Field("a", 1, 5, U, 0.25, unit)
    assert field.si_unit == si_unit
    assert math.isclose(field.scale, 0.25 * factor, rel_tol=1e-15)


def test_reserved_bits_are_named_after_their_first_bit():
    field = reserved(48, 35)
    assert (field.name, field.bits, field.coding) == ("reserved_48", "48-35", "reserved")


def test_the_mask_keeps_the_data_bits_but_for_the_fields_named():
    fields = [Field("a", 1, 2, U), reserved(3, 3), Field("b", 4, 6, SM)]
    layout = Layout("table", 8, fields, partial=True)
    padding = 56
    assert data_mask(layout).tolist() == [0b11_0_111_00 << padding]
    assert data_mask(layout, ("a",)).tolist() == [0b00_0_111_00 << padding]


def test_only_unsigned_and_signed_fields_are_data():
    fields = Field("a", 1, 2, U), Field("b", 3, 4, SM), reserved(5, 6), Field("check", 7, 8, CHECK)
    assert [field.is_data for field in fields] == [True, True, False, False]


def test_a_partial_table_may_leave_gaps_but_not_overlap():
    rows = [Field("a", 2, 3, U), Field("b", 6, 7, U)]
    assert list(Layout("table", 8, rows[::-1], partial=True)) == rows
    with pytest.raises(GlonavError, match=r"c \(3-4\) overlaps a \(2-3\)"):
        Layout("table", 8, [*rows, Field("c", 3, 4, U)], partial=True)


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (("b", 5, 8, U), "row 2 is no Field"),
        (Field("", 5, 8, U), "row 2 needs a name"),
        (Field("b", 5.0, 8, U), "b has the bit number 5.0"),
        (Field("b", 5, 8, "signed"), "b has the coding 'signed', which is none of unsigned, sign-magnitude"),
        (Field("b", 5, 8, U, "s"), "b has the LSB 's'"),
        (Field("b", 5, 8, U, 0), "b has the LSB 0"),
        (Field("b", 5, 8, U, 2 ^ -30), "b has the LSB -32"),
        (Field("b", 5, 8, U, math.nan), "b has the LSB nan"),
        (Field("b", 5, 8, U, 1, None), "b has a unit or a meaning that is no text"),
        (Field("b", 5, 8, U, codes=["off", "on"]), "b has codes that are no mapping"),
        (Field("b", 5, 5, SM), "b is signed, so it needs a bit besides its sign"),
        (Field("b", 5, 58, SM), "b is wider than 53 bits"),
        (Field("b", 5, 58, U, 0.5), "b is wider than 53 bits"),
        (Field("b", 5, 57, U, 2**11), r"b has values beyond 2\^63"),
        (Field("b", 5, 57, "reserved", 2**11), r"b has values beyond 2\^63"),
        (Field("b", 5, 8, U, 1, "semi-circles"), "b has the unit 'semi-circles', which would not be converted"),
        (Field("b", 5, 8, U, 1, "km/s2"), "b has the unit 'km/s2'"),
        (Field("b", 5, 8, U, fixed=16), "b cannot be fixed at 16"),
        (Field("b", 5, 8, SM, fixed=1), "b cannot be fixed at 1"),
        (Field("b", 93, 100, CHECK), "b is no check that glonav can compute"),
        (Field("b", 84, 99, CHECK), "b is no check that glonav can compute"),
    ],
)
def test_a_wrong_row_is_named(row, fault):
    with pytest.raises(GlonavError, match=f"^mine: {fault}"):
        Layout("mine", 100, [Field("a", 1, 4, U), row], partial=True)


@pytest.mark.parametrize(
    "row",
    [Field("b", 5, 6, SM), Field("b", 5, 57, SM), Field("b", 5, 57, U, 2**10), Field("b", 5, 8, U, fixed=15)],
)
def test_a_row_at_a_limit_is_taken(row):
    assert Layout("mine", 100, [row], partial=True)["b"] == row


@pytest.mark.parametrize(("length", "fields", "fault"), [(0, [], "length"), (8.0, [], "length"), (8, [], "one field")])
def test_a_table_needs_a_length_and_a_field(length, fields, fault):
    with pytest.raises(GlonavError, match=fault):
        Layout("mine", length, fields, partial=True)


def test_a_table_is_a_value_and_a_collection_of_its_fields():
    rows = Field("a", 1, 2, U, codes={0: "off"}), Field("b", 3, 4, U)
    layout = Layout("table", 4, rows)
    assert len({layout, pickle.loads(pickle.dumps(layout)), Layout("table", 5, rows, partial=True)}) == 2
    assert (len(layout), set(layout), rows[0] in layout, Field("a", 1, 3, U) in layout) == (2, set(rows), True, False)
