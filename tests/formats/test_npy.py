"""NumPy's .npy files."""

import io

import numpy as np
import pytest

import glonav
from tests.support import wrap
from tests.support.samples import MESSAGES, strings


def bit_rows(sent):
    return np.array([list(map(int, wrap.bits(string))) for string in sent])


def byte_rows(sent):
    return np.array([list(wrap.packed(wrap.bits(string))) for string in sent])


def integer_rows(sent):
    return np.array([np.frombuffer(wrap.words(wrap.bits(string)), "<u4").tolist() for string in sent])


def found_in(array):
    return [string.hex for string in glonav.read_strings(wrap.npy(array))]


def hex_of(sent):
    return [string.hex for string in sent]


def with_header(shape, data=b""):
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(file, {"descr": "<u2", "fortran_order": False, "shape": shape})
    return file.getvalue() + data


@pytest.mark.parametrize("kind", ["u1", "i1", ">i2", "u8", "bool", "f4", "c8"])
def test_rows_of_bits_may_have_any_type(kind):
    assert found_in(bit_rows(strings()).astype(kind)) == hex_of(strings())


@pytest.mark.parametrize("message", MESSAGES)
@pytest.mark.parametrize(
    ("rows", "kind"), [(byte_rows, "u1"), (byte_rows, "i1"), (integer_rows, "u4"), (integer_rows, "i4")]
)
def test_rows_of_bytes_or_integers_may_be_signed(rows, kind, message):
    sent = strings(message)[:3]
    assert found_in(rows(sent).astype(kind)) == hex_of(sent)


def test_the_rows_may_lie_column_by_column():
    assert found_in(np.asfortranarray(bit_rows(strings()))) == hex_of(strings())


def test_a_header_of_version_2_is_read():
    file = io.BytesIO()
    np.lib.format.write_array(file, bit_rows(strings()), version=(2, 0))
    assert hex_of(glonav.read_strings(file.getvalue())) == hex_of(strings())


@pytest.mark.parametrize(
    ("message", "row"),
    [
        ("FDMA", integer_rows),
        ("FDMA", lambda sent: np.append(integer_rows(sent), 1)),
        ("FDMA", byte_rows),
        ("FDMA", lambda sent: bit_rows(sent)[:, :77]),
        ("FDMA", bit_rows),
        ("L1OC", bit_rows),
        ("L3OC", bit_rows),
    ],
)
def test_a_flat_array_of_the_size_of_one_string_is_that_string(message, row):
    sent = strings(message)[:1]
    [string] = glonav.read_strings(wrap.npy(row(sent).ravel()))
    assert string.hex == sent[0].hex


def test_a_longer_flat_array_of_bits_is_a_bit_stream():
    assert found_in(np.array(list(map(int, wrap.bit_text(strings()))))) == hex_of(strings())


def test_bits_that_hold_no_strings_are_tried_as_hard_symbols():
    sent = strings("L1OC")[:2]
    assert found_in(wrap.symbols(sent) < 0) == hex_of(sent)


def test_rows_of_two_are_i_and_q():
    symbols = wrap.symbols(strings()[:3]).astype(int)
    assert found_in(np.stack([0 * symbols, 100 * symbols], axis=1)) == hex_of(strings()[:3])


def test_an_i_and_q_that_is_no_number_is_counted():
    pairs = np.stack([wrap.symbols(strings()[:3])] * 2, axis=1)
    pairs[100] = np.inf
    summary = glonav.read(wrap.npy(pairs)).summary
    assert (summary.strings, summary.rejected) == ({"ok": 3}, {"value that is no number or far too large": 1})


@pytest.mark.parametrize(
    ("rows", "kind", "value", "item"),
    [
        (bit_rows, "i8", 2, "bit"),
        (bit_rows, "i8", -1, "bit"),
        (bit_rows, "f8", np.nan, "bit"),
        (bit_rows, "f8", 1e308, "bit"),
        (byte_rows, "i8", 256, "byte"),
        (byte_rows, "i8", -129, "byte"),
        (byte_rows, "u8", 2**64 - 1, "byte"),
        (integer_rows, "i8", 2**32, "32-bit integer"),
        (integer_rows, "i8", -(2**31) - 1, "32-bit integer"),
    ],
)
def test_a_value_that_does_not_fit_costs_its_row(rows, kind, value, item):
    array = rows(strings()[5:9]).astype(kind)
    array[2, 1] = value
    summary = glonav.read(wrap.npy(array)).summary
    assert summary.strings == {"ok": 3}
    assert summary.losses == (f"<bytes>: item 2: row with a value that is no {item}",)


@pytest.mark.parametrize("value", [255, -128])
def test_the_largest_and_the_smallest_byte_fit(value):
    array = byte_rows(strings()[5:9])
    array[2, 1] = value
    assert glonav.read(wrap.npy(array)).summary.strings == {"ok": 3, "bad": 1}


@pytest.mark.parametrize("shape", [(5,), (-1,), (-2, -2), (10**20,), (10**400, 85)], ids=range(5))
def test_a_shape_that_the_data_do_not_have_is_refused(shape):
    with pytest.raises(glonav.InputError, match="it holds 4 values, but its header gives the shape"):
        glonav.read(with_header(shape, bytes(8)))


def test_an_empty_array_is_refused():
    with pytest.raises(glonav.InputError, match="its NumPy array is empty"):
        glonav.read(with_header((10**12, 0)))


@pytest.mark.parametrize(
    "data", [wrap.npy(np.array(["a"])), wrap.npy(np.array([None])), b"\x93NUMPY\x01\x00\x02\x00{("]
)
def test_text_objects_and_a_broken_header_are_refused(data):
    with pytest.raises(glonav.InputError, match="no whole NumPy array of numbers"):
        glonav.read(data)
