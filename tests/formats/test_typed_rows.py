import json
from datetime import UTC, datetime

import pytest

from glonav.errors import InputError
from glonav.formats.typed_rows import (
    NewerSchemaError,
    is_blank_or_comment,
    json_row,
    json_values,
    kind_of,
    last_digit,
    printed_number,
    record_cells,
    text_values,
)
from glonav.records.kinds import EPHEMERIS, IONOSPHERE

NOON = datetime(2024, 1, 1, 12, tzinfo=UTC)
INDICES = {"sat": None, "message": "L3OC", "epoch": NOON, "c_a": 1.0, "c_f107": 70.0, "c_ap": 15.0}


def from_json(name, text):
    return json_values([EPHEMERIS.keys[name]], {name: json.loads(text)})[name]


def from_text(name, text):
    return text_values([EPHEMERIS.flat_keys[name]], {name: text})[name]


in_both = pytest.mark.parametrize("read", [from_json, from_text])


@in_both
@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("tau", "-1.5e-4", -1.5e-4),
        ("tau", "2", 2.0),
        ("tau", "-9.9e29", -9.9e29),
        ("e_n", "123456789", 123456789),
        ("e_n", "-281474976710655", 1 - 2**48),
        ("e_n", "5.0", 5),
        ("copies", "0", 0),
        ("healthy", "false", False),
        ("e_n", "null", None),
    ],
)
def test_a_value_within_its_limits_comes_back_exact_and_in_its_type(read, name, text, value):
    found = read(name, text)
    assert (found, type(found)) == (value, type(value))


@in_both
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("tau", "1e30"),
        ("tau", "-1e308"),
        ("tau", "1e400"),
        ("tau", "Infinity"),
        ("tau", "true"),
        ("e_n", "5.5"),
        ("e_n", "281474976710656"),
        ("e_n", "-281474976710656"),
        ("copies", "-1"),
        ("copies", "1.5"),
        ("healthy", "2"),
        ("message", "7"),
        ("sat", "64"),
    ],
)
def test_a_value_beyond_its_limits_is_damage_that_names_the_key(read, name, text):
    with pytest.raises(InputError, match=f"^damaged record: {name} cannot be "):
        read(name, text)


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("position", "[1, 2.5, -3]", (1.0, 2.5, -3.0)),
        ("epoch", '"2024-01-01T15:00:00+03:00"', NOON),
        ("epoch", '"1980-01-01T00:00:00Z"', datetime(1980, 1, 1, tzinfo=UTC)),
        ("epoch", '"2199-12-31T00:00:00Z"', datetime(2199, 12, 31, tzinfo=UTC)),
        ("sat", '"r5"', "R05"),
        ("message", '"L1OC"', "L1OC"),
        ("suspect", '"outvoted"', "outvoted"),
        ("origin", '"rtcm"', "rtcm"),
        ("origin", '"of a later release"', None),
        ("confirmed_by", '["another message"]', ("another message",)),
    ],
)
def test_json_gives(name, text, value):
    assert from_json(name, text) == value


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("tau", '"1.5"'),
        ("tau", "NaN"),
        ("position", "[1, 2]"),
        ("position", "[1, 2, 3, 4]"),
        ("position", "[1, 2, null]"),
        ("position", "1"),
        ("epoch", '"2024-01-01T12:00:00"'),
        ("epoch", '"1979-12-31T23:59:59Z"'),
        ("epoch", '"2200-01-01T00:00:00Z"'),
        ("epoch", "1704110400"),
        ("message", '"L2OC"'),
        ("healthy", '"true"'),
        ("suspect", "true"),
        ("confirmed_by", '"repeats"'),
        ("confirmed_by", "[1]"),
        ("suspect", '["repeats"]'),
    ],
)
def test_json_refuses(name, text):
    with pytest.raises(InputError) as error:
        from_json(name, text)
    assert str(error.value) == f"damaged record: {name} cannot be {text}"


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("tau", "\N{MINUS SIGN}1,5D-03", -1.5e-3),
        ("tau", "+.5", 0.5),
        ("tau", "", None),
        ("tau", "NaN", None),
        ("healthy", "TRUE", True),
        ("healthy", "1", True),
        ("healthy", "1.0", True),
        ("healthy", "0", False),
        ("healthy", "0.0", False),
        ("epoch", "2024-01-01 12:00:00", NOON),
        ("epoch", "2024-01-01 12:00:00.25 UTC", NOON.replace(microsecond=250_000)),
        ("sat", "5", "R05"),
        ("suspect", "'-3 s off", "-3 s off"),
        ("confirmed_by", "", ()),
        ("confirmed_by", "repeats, another message", ("repeats", "another message")),
        ("confirmed_by", "['other satellites', 'almanac']", ("other satellites", "almanac")),
    ],
)
def test_text_gives(name, text, value):
    assert from_text(name, text) == value


@pytest.mark.parametrize("text", ["1.234,5", "1 000", "1_000", "0x10", "#REF!", "1e1000", "\N{ARABIC-INDIC DIGIT ONE}"])
def test_text_that_is_no_plain_number_is_refused(text):
    with pytest.raises(InputError) as error:
        from_text("tau", text)
    assert str(error.value) == f"damaged record: tau cannot be {text!r}"


@pytest.mark.parametrize("text", ["01/02/2024 12:00", "45292.5", "9999-12-31T23:59:59-23:00"])
def test_a_time_in_another_form_is_refused_with_an_example(text):
    with pytest.raises(InputError, match="write it as 2024-01-01T12:15:00Z"):
        from_text("epoch", text)


@in_both
def test_a_long_value_is_quoted_only_in_part(read):
    with pytest.raises(InputError) as error:
        read("tau", "9" * 400)
    assert len(str(error.value)) < 100


@pytest.mark.parametrize("read", [json_values, text_values])
def test_a_key_that_the_row_lacks_gives_no_value_and_an_unknown_one_is_ignored(read):
    assert read(IONOSPHERE.stored_keys, {"later": "1", "message": "L3OC"}) == {"message": "L3OC"}


@pytest.mark.parametrize(("text", "size"), [("1.50", 0.01), ("15", 1), ("1.5e3", 100), ("-2.5E-9", 1e-10)])
def test_the_size_of_the_last_printed_digit(text, size):
    assert last_digit(printed_number(text)) == size


@pytest.mark.parametrize("schema", ["1", "1.0"])
def test_schema_1_is_read(schema):
    assert json_row(f'{{"schema": {schema}, "a": 2}}') == {"schema": 1, "a": 2}


def test_a_later_schema_asks_for_an_upgrade():
    with pytest.raises(NewerSchemaError, match=r"schema 2 is newer than this release reads \(1\); upgrade"):
        json_row('{"schema": 2}')


@pytest.mark.parametrize("schema", ["0", "0.5", "true", '"1"', "NaN", "1e400", str(2**48)])
def test_a_schema_that_is_no_version_is_damage(schema):
    with pytest.raises(InputError, match="damaged record: schema cannot be "):
        json_row(f'{{"schema": {schema}}}')


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("[1]", "it has no `schema`"),
        ("{}", "it has no `schema`"),
        ('{"schema": 1', "it is not JSON"),
        ("[" * 200_000, "it is not JSON"),
        ("9" * 5000, "it has a number of thousands of digits"),
    ],
    ids=["an array", "empty", "cut short", "nested too deep", "a long number"],
)
def test_a_line_that_is_no_object_with_a_schema_is_damage(line, complaint):
    with pytest.raises(InputError, match=f"^damaged record: {complaint}"):
        json_row(line)


def test_a_row_names_its_kind():
    assert kind_of({"kind": "ionosphere"}) is IONOSPHERE
    with pytest.raises(InputError, match="record of an unknown kind: 'weather'"):
        kind_of({"kind": "weather"})


def test_a_whole_record_becomes_cells():
    cells = record_cells(IONOSPHERE, INDICES)
    assert cells == {"slot": 0, "message": 2, "epoch": 1_704_110_400, "c_a": 1, "c_f107": 70, "c_ap": 15}


def test_a_record_must_have_each_key_that_has_no_default():
    with pytest.raises(InputError, match=r"it lacks message, c_ap$"):
        record_cells(IONOSPHERE, {name: value for name, value in INDICES.items() if name not in ("message", "c_ap")})


@pytest.mark.parametrize("name", ["c_a", "copies"])
def test_only_a_key_that_may_be_unknown_may_be_null(name):
    with pytest.raises(InputError, match=f"{name} cannot be null"):
        record_cells(IONOSPHERE, INDICES | {name: None})


@pytest.mark.parametrize(("line", "is_no_row"), [("", True), (" \t", True), (" # note", True), ("1 # note", False)])
def test_blank_lines_and_comments_hold_no_row(line, is_no_row):
    assert is_blank_or_comment(line) is is_no_row
