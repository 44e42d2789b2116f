import pytest

from glonav.bits.explain import explain, locate
from glonav.bits.field import RESERVED, SM, Field, U, reserved
from glonav.bits.layout import Layout

MEANING_COLUMN = 69


def only_row(field, value, inferred=False):
    """Give the lines that explain a string of one field, without the title and the heading."""
    return explain(Layout("table", field.width, [field], inferred=inferred), value).splitlines()[2:]


def test_each_field_has_a_line_and_only_data_has_a_value():
    fields = [
        Field("lead", 1, 2, U, meaning="always 2", fixed=2),
        Field("speed", 3, 7, SM, 2**-2, "km/s", "along the track"),
        reserved(8, 9),
        Field("flag", 10, 10, U),
        Field("check", 11, 12, RESERVED, meaning="parity"),
    ]
    assert explain(Layout("table", 12, fields), 0b10_10011_01_1_11).splitlines() == [
        "table",
        "bits    name           raw                             value unit    meaning",
        "1-2     lead           10                                            always 2",
        "3-7     speed          10011                            -750 m/s     along the track",
        "8-9     reserved_8     01                                            reserved",
        "10      flag           1                                   1",
        "11-12   check          11                                            parity",
    ]


@pytest.mark.parametrize(("value", "meaning"), [(1, "state: on"), (2, "state: not defined")])
def test_a_code_is_given_its_meaning(value, meaning):
    (line,) = only_row(Field("a", 1, 2, U, meaning="state", codes={0: "off", 1: "on"}), value)
    assert line[MEANING_COLUMN:] == meaning


def test_an_inferred_field_of_a_known_table_is_marked_on_its_line():
    (line,) = only_row(Field("a", 1, 1, U, meaning="state", inferred=True), 0)
    assert line[MEANING_COLUMN:] == "state (inferred)"


def test_an_inferred_table_is_marked_once_in_its_title():
    layout = Layout("table", 1, [Field("a", 1, 1, U, meaning="state", inferred=True)], inferred=True)
    title, _, line = explain(layout, 0).splitlines()
    assert (title, line[MEANING_COLUMN:]) == ("table (inferred)", "state")


def test_twenty_raw_bits_fit_on_a_line():
    assert len(only_row(Field("a", 1, 20, U), 0)) == 1


def test_more_raw_bits_go_on_below():
    digits = "1" * 20 + "0" * 20 + "1"
    first, *below = only_row(reserved(1, 41), int(digits, 2))
    assert first.split() == ["1-41", "reserved_1", "1" * 20, "reserved"]
    assert below == [" " * 23 + "0" * 20, " " * 23 + "1"]


def test_a_meaning_may_reach_column_100():
    (line,) = only_row(Field("a", 1, 1, U, meaning="a" * 29 + " b"), 0)
    assert len(line) == 100


def test_a_longer_meaning_goes_on_below():
    first, second = only_row(Field("a", 1, 1, U, meaning="a" * 30 + " b"), 0)
    assert (first[MEANING_COLUMN:], second) == ("a" * 30, " " * MEANING_COLUMN + "b")


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (1, "bit 1, in a, was changed from 0 to 1"),
        (3, "bit 3, in a, was changed from 1 to 0"),
        (4, "bit 4, in b, was changed from 0 to 1"),
        (8, "bit 8, in b, was changed from 1 to 0"),
    ],
)
def test_a_repaired_bit_is_named_with_its_field_and_its_old_value(number, text):
    layout = Layout("table", 8, [Field("a", 1, 3, U), Field("b", 4, 8, U)])
    assert locate(layout, 0b100_10010, number) == text


def test_a_repaired_bit_of_a_descending_table_is_numbered_number():
    layout = Layout("table", 8, [Field("a", 8, 6, U), Field("b", 5, 1, U)], descending=True)
    assert locate(layout, 0b100_10010, 2) == "bit 2, in b, was changed from 0 to 1"
