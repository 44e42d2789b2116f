"""`Layout.decode` and `Layout.encode`, in each form that bits come in. The strings were worked out on paper."""

import numpy as np
import pandas as pd
import pytest
from bitstring import BitArray, Bits

import glonav
from glonav import Field, GlonavError, GlonavWarning, Layout

pytestmark = pytest.mark.filterwarnings("error")

TOY = Layout("toy", 12, [Field("a", 2, 5, "sign-magnitude", 0.5, "km"), Field("b", 9, 12, "unsigned")], partial=True)
DIGITS, WORDS = "010110001001", {"a": -1500.0, "b": 9}
ROW = [int(digit) for digit in DIGITS]
# FDMA string 4 of R05, whose tau is 425,284 LSB. Its last three bits are ones, and those of the other zeros.
STRING_4, TAU = "0419F51000000040009547", 425284 * 2**-30
TAU_ALONE = Layout("mine", 85, [Field("tau", 80, 59, "sign-magnitude", 2**-30)], descending=True, partial=True)
ONE_STRING = {
    "Bits": Bits("0b" + DIGITS),
    "BitArray": BitArray("0b" + DIGITS),
    "list": ROW,
    "tuple of bools": tuple(map(bool, ROW)),
    "array": np.array(ROW),
    "array of bools": np.array(ROW, bool),
    "array of floats": np.array(ROW, float),
    "Series": pd.Series(ROW),
    "binary": DIGITS,
    "0b": "0b0101_1000_1001",
    "hex": "589",
    "0x": " 0X589\n",
}


@pytest.mark.parametrize("given", ONE_STRING.values(), ids=ONE_STRING)
def test_one_string_gives_plain_numbers(given):
    words = TOY.decode(given)
    assert (words, [type(value) for value in words.values()]) == (WORDS, [float, int])


@pytest.mark.parametrize("given", ONE_STRING.values(), ids=ONE_STRING)
@pytest.mark.parametrize("count", [1, 3])
def test_a_list_of_strings_gives_columns(given, count):
    assert TOY.decode([given] * count)["a"].tolist() == [-1500] * count


@pytest.mark.parametrize("make", [np.array, pd.DataFrame, iter])
def test_rows_give_columns(make):
    assert TOY.decode(make([ROW, [0] * 12]))["b"].tolist() == [9, 0]


def test_no_rows_give_empty_columns():
    assert TOY.decode([])["a"].shape == TOY.decode(np.zeros((0, 12)))["a"].shape == (0,)


def test_raw_values_are_the_bits_both_ways():
    assert TOY.decode(ROW, raw=True) == {"a": 0b1011, "b": 9}
    assert TOY.encode({"a": 0b1011, "b": 9}, raw=True).bin == DIGITS


def test_values_give_bits_and_columns_give_rows():
    assert TOY.encode(WORDS) == Bits("0b" + DIGITS)
    assert TOY.encode({"a": -1500, "b": [9]}).tolist() == [ROW]
    assert TOY.encode({"a": [-1500, 0], "b": 9}).tolist() == [ROW, [0] * 8 + ROW[8:]]


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        (ROW[:-1], "the string has 11 bits, and the table 12"),
        (DIGITS[:-1], "the string has 11 bits"),
        ([ROW, ROW[:-1]], "at index 1, the string has 11 bits"),
        ([2 * bit - 1 for bit in ROW], r"the value at \[0\] is -1, but a bit is 0 or 1"),
        (np.array([ROW, [np.nan] * 12]), r"the value at \[1, 0\] is nan"),
        (np.ma.masked_equal(ROW, 1), r"the value at \[1\] is nan"),
        (np.array([ROW, ROW]).T, r"expected rows of 12 bits, but the array has the shape \(12, 2\)"),
        (np.array([[ROW]]), "expected rows of 12 bits"),
        ("0b1", "the string has 1 bits"),
        ("58g", "'58g' is neither hex nor binary digits"),
        (b"\x58\x90", "the string has 16 bits and the table 12, and nothing tells which are padding"),
        (0x589, "this int is no string"),
        (WORDS, "this dict is no string"),
        (pd.DataFrame({"589": ["000"]}), "this DataFrame is no string"),
        (np.array(5), "this ndarray is no string"),
        ([None], "at index 0, this NoneType is no string"),
    ],
)
def test_what_is_no_string_of_the_table_is_refused(given, complaint):
    with pytest.raises(GlonavError, match=f"^toy: {complaint}"):
        TOY.decode(given)


@pytest.mark.parametrize(
    ("values", "complaint"),
    [
        ({"a": 0}, "needs a value for b"),
        (WORDS | {"c": 0}, "has no field c"),
        ({"a": 4000, "b": 0}, "a = 4000.0 does not fit; the field holds -3500 to 3500 m"),
        ({"a": [0, 0], "b": [0, 0, 0]}, "b has 3 values, and a field before it 2"),
        ({"a": np.ma.masked_equal([0, 500], 500), "b": 0}, "a = nan does not fit"),
        ({"a": np.timedelta64(5, "ms"), "b": 0}, "a must be a number"),
        ([0, 9], "give the values by name"),
        ({"a": [[0]], "b": 0}, "a must be a number or a flat column"),
    ],
)
def test_values_that_make_no_string_are_refused(values, complaint):
    with pytest.raises(GlonavError, match=complaint):
        TOY.encode(values)


def test_a_wide_field_takes_only_whole_numbers():
    wide = Layout("wide", 70, [Field("payload", 1, 70, "reserved")])
    assert wide.decode(wide.encode({"payload": 2**69 + 1})) == {"payload": 2**69 + 1}
    with pytest.raises(GlonavError, match=r"payload = 1\.5 does not fit"):
        wide.encode({"payload": 1.5})


def test_check_bits_tell_on_which_side_the_padding_is():
    table = glonav.layout("FDMA", 4)
    for age in range(32):  # some of these end in three zeros, as if they were padded behind
        value = table.encode(table.decode(STRING_4) | {"e_n": age}).uint
        forms = f"{value:022X}", f"{value << 3:022X}", value.to_bytes(11), (value << 11).to_bytes(12)
        assert table.decode(forms)["e_n"].tolist() == [age] * 4


def test_a_table_without_check_bits_does_not_guess_at_padding_but_takes_a_decoded_string():
    with pytest.raises(GlonavError, match=r"nothing tells which are padding: give glonav\.decode_string"):
        TAU_ALONE.decode(STRING_4)
    assert TAU_ALONE.decode(glonav.decode_string(STRING_4)) == {"tau": TAU}


def test_a_bad_string_gets_one_warning_whether_or_not_the_table_has_check_bits():
    sound, bad = glonav.decode_string(STRING_4), glonav.decode_string(STRING_4[:-1] + "6")
    for table in TAU_ALONE, glonav.layout("FDMA", 4):
        with pytest.warns(GlonavWarning, match=r"check bits fail in 1 of 3 rows \(first at index 2\)") as heard:
            assert table.decode([sound, sound, bad])["tau"].tolist() == [TAU] * 3
        assert len(heard) == 1


def test_a_string_of_another_type_gets_a_warning():
    with pytest.warns(GlonavWarning, match="FDMA string 5: type is 4 and not 5, so this may be the wrong table"):
        glonav.layout("FDMA", 5).decode(STRING_4)


def test_a_fixed_field_cannot_be_encoded_with_another_value():
    with pytest.raises(GlonavError, match="type is 14 and not 15"):
        glonav.layout("FDMA", 15, frame=5).encode({"type": 14, "l_n": 0})


def test_a_table_of_ones_own_gets_its_crc_computed_and_checked():
    head = [Field("preamble", 1, 20, "unsigned", fixed=0x0494E), Field("type", 21, 26, "unsigned", fixed=60)]
    mine = Layout("text", 300, [*head, Field("a", 58, 65, "unsigned"), Field("crc", 277, 300, "check")], partial=True)
    bits = mine.encode({"a": 65, "crc": 1})
    string = glonav.decode_string(bits)
    assert (string.status, string.type, string.fields["payload"] >> 211) == ("ok", 60, 65)
    with pytest.warns(GlonavWarning, match="text: the check bits fail, so any value"):
        mine.decode(bits[:-1] + ~bits[-1:])


def test_columns_come_back_from_a_data_frame():
    frame = pd.DataFrame(TOY.decode([ROW, ROW]))
    assert (TOY.encode(frame).tolist(), TOY.encode(frame.iloc[0]).bin) == ([ROW, ROW], DIGITS)


def test_the_type_tells_the_padding_of_a_string_that_fails_its_check():
    with pytest.warns(GlonavWarning, match="the check bits fail"):
        assert glonav.layout("FDMA", 4).decode(STRING_4[:-1] + "8")["tau"] == TAU


def test_a_bad_string_and_one_of_another_type_get_a_warning_each():
    table = Layout("mine", 85, [Field("type", 84, 81, "unsigned", fixed=4)], descending=True, partial=True)
    with pytest.warns(GlonavWarning) as heard:
        table.decode(map(glonav.decode_string, [STRING_4[:-1] + "6", "050020000002A4400068D6"]))
    assert [str(warning.message)[:19] for warning in heard] == ["mine: the check bit", "mine: type is 5 and"]


def test_a_string_14_of_another_frame_gets_a_warning():
    table = glonav.layout("FDMA", 14, frame=5)
    bits = table.encode({"ut1_utc": 2**-6, "ut1_utc_dot": 0, "kp": 0})
    with pytest.warns(GlonavWarning, match="the String was decoded with another table"):
        table.decode(glonav.decode_string(bits, frame=1))
    assert table.decode([glonav.decode_string(bits, frame=5), glonav.decode_string(bits)])["kp"].tolist() == [0, 0]
