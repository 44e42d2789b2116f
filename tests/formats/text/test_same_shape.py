"""Many lines at once. The result must be that of reading them one by one."""

from datetime import UTC, datetime

import numpy as np
import pytest

import glonav
from glonav.formats.text.heading import Columns
from glonav.formats.text.line import parse
from glonav.formats.text.reader import TextReader
from glonav.formats.text.same_shape import have_the_shape, read_same_shape
from glonav.framing.batch import NO_CHANNEL, NO_TIME
from glonav.framing.counts import Counts
from tests.support.samples import ALL_MESSAGES

HEX = "0419F51000000040009547"
LEFT_ALIGNED = f"{int(HEX, 16) << 3:022X}"


def prepared(lines, heading):
    columns = Columns()
    columns.read_heading(heading)
    model = parse(lines[0], 0)
    return np.array([list(line.encode()) for line in lines], np.uint8), model, columns.annotations(model)


def read(*lines, heading="", left_aligned=False):
    return read_same_shape(*prepared(lines, heading), left_aligned)


@pytest.mark.parametrize(
    ("model", "other", "alike"),
    [
        (f"R05 40 {HEX}", f"R19 99 {'z' * 22}", True),
        (f"R05 40 {HEX}", f"R05 4: {HEX}", False),
        (f"R05 40 {HEX}", f"R05 4/ {HEX}", False),
        (f"R05 {HEX}", f"G05 {HEX}", False),
        (f"L1 {HEX}", f"L2 {HEX}", False),
        (f"5.0 {HEX}", f"7.0 {HEX}", True),
        (f"5.0 {HEX}", f"5.7 {HEX}", False),
        (f"R005 {HEX}", f"R105 {HEX}", False),
        (f"0x{HEX}", f"00{HEX}", False),
    ],
)
def test_lines_of_one_shape_differ_only_in_their_string_and_their_numbers(model, other, alike):
    assert have_the_shape(*prepared([model, other], "")).tolist() == [True, alike]


@pytest.mark.parametrize(
    "tag",
    ["1970-01-01T00:00:00", "2024-02-29T23:59:59", "2023-12-31T01:02:03", "2100-03-01T12:00:00", "2119-12-31T12:00:00"],
)
def test_an_iso_time_is_computed_from_its_digits(tag):
    batch = read(f"{tag}Z {HEX}")
    expected = int(datetime.fromisoformat(tag).replace(tzinfo=UTC).timestamp())
    assert batch.utc.tolist() == batch.clock.tolist() == [expected]


@pytest.mark.parametrize(
    "tag",
    [
        *("1969-12-31T12:00:00", "2120-01-01T12:00:00", "2024-00-01T12:00:00", "2024-13-01T12:00:00"),
        *("2024-01-00T12:00:00", "2024-04-31T12:00:00", "2023-02-29T12:00:00", "2100-02-29T12:00:00"),
        *("2024-01-01T24:00:00", "2024-01-01T12:60:00", "2016-12-31T23:59:60", "9999-99-99T99:99:99"),
    ],
)
def test_a_row_with_an_unusual_time_is_left(tag):
    assert read(f"2024-01-01T12:00:00Z {HEX}", f"{tag}Z {HEX}").place.tolist() == [0]


def test_a_unix_time_starts_with_1_or_2():
    batch = read(*(f"{seconds:010}.5 {HEX}" for seconds in (10**9, 10**9 - 1, 3 * 10**9 - 1, 3 * 10**9)))
    assert batch.utc.tolist() == [10**9, 3 * 10**9 - 1]


def test_a_line_with_only_a_string_has_no_time_satellite_or_channel():
    batch = read(f"0x{HEX}")
    assert (batch.utc[0], batch.slot[0], batch.channel[0], batch.signal[0]) == (NO_TIME, 0, NO_CHANNEL, 0)


def test_a_row_with_a_number_that_is_no_satellite_is_left():
    batch = read(*(f"{number:03} {HEX}" for number in (1, 63, 64, 65, 0, 255, 999)))
    assert batch.place.tolist() == [0, 1, 3, 4, 5]
    assert batch.slot.tolist() == [1, 63, 1, 0, 0]
    assert read(f"-5 {HEX}").size == 0


def test_a_row_with_a_number_that_is_no_channel_is_left():
    assert read(f"-7,{HEX}", f"-8,{HEX}", heading="k,hex").channel.tolist() == [-7]


@pytest.mark.parametrize(
    "digits",
    [
        pytest.param("0419F51000000040009546", id="failed check"),
        pytest.param("0419F510000G0040009547", id="no hex"),
        pytest.param("8419F51000000040009547", id="padding"),
        pytest.param("0" * 22, id="string 0"),
    ],
)
def test_a_row_with_an_unsound_string_is_left(digits):
    assert read(HEX, digits).place.tolist() == [0]


def test_only_rows_with_the_padding_of_the_dump_are_read():
    assert read(HEX, LEFT_ALIGNED, left_aligned=False).place.tolist() == [0]
    assert read(HEX, LEFT_ALIGNED, left_aligned=True).place.tolist() == [1]


@pytest.mark.parametrize(
    "model", [f"{HEX} {HEX}", f"{HEX} {HEX[:18]}", HEX[1:], f"{HEX}h", f"{int(HEX, 16):085b}", f"12:00:00 {HEX}"]
)
def test_other_shapes_are_not_read_here(model):
    assert read(model) is None


def everything_read(text, chunk_size):
    reader = TextReader(Counts())
    batches = []
    for start in range(0, len(text), chunk_size):
        batches += reader.feed(text[start : start + chunk_size])
    rows = [[column[row].tolist() for column in batch[1:]] for batch in batches for row in range(batch.size)]
    return sorted(rows), reader.counts.details, list(reader.counts.notes)


@pytest.mark.parametrize(
    ("usual", "odd"),
    [
        pytest.param("2024-01-01T12:00:00Z,5,1", "2024-41-01T12:00:00Z,5,1", id="month 41"),
        pytest.param("2024-01-01T12:00:00Z,5,1", "9024-01-01T12:00:00Z,5,1", id="year 9024"),
        pytest.param("1700000000,5,1", "9700000000,5,1", id="no Unix time"),
        pytest.param(",5.0,1", ",5.7,1", id="a satellite with a fraction"),
        pytest.param(",65,10", ",99,99", id="no satellite and no channel"),
        pytest.param(",5,\u22124", ",5,\u22125", id="a true minus sign"),
    ],
)
def test_one_odd_line_among_hundreds_is_read_as_it_would_be_alone(usual, odd):
    remark = "x" * 60
    lines = [f"{usual},{remark},{HEX}\n"] * 200
    lines[150] = f"{odd},{remark},{HEX}\n"
    text = "".join(["time,sat,k,remark,hex\n", *lines]).encode()
    assert everything_read(text, len(text)) == everything_read(text, 1000)


def test_a_month_that_does_not_exist_costs_one_line_of_hundreds():
    lines = ALL_MESSAGES.read_bytes().splitlines()
    lines[700] = lines[700][:5] + b"41" + lines[700][7:]
    summary = glonav.read(b"\n".join(lines)).summary
    assert summary.rejected == {"impossible time tag": 1}
    assert "line 701" in summary.losses[0]


def test_reading_by_shape_changes_nothing():
    plain = ALL_MESSAGES.read_bytes().replace(b"R11 0217", b"R11 0216")
    by_lines = plain.replace(b"\n", b" # a comment keeps it from being read by its shape\n")
    assert list(glonav.read_strings(plain)) == list(glonav.read_strings(by_lines))
    summary = glonav.read(plain).summary
    assert summary == glonav.read(by_lines).summary
    assert summary.strings["bad"] > 0


def test_lines_of_one_shape_are_not_parsed_one_by_one(monkeypatch):
    parsed = []
    read_line = TextReader.read_line
    monkeypatch.setattr(TextReader, "read_line", lambda self, line: parsed.append(read_line(self, line)))
    rows, _, _ = everything_read(f"2024-01-01T12:00:00Z R05 {HEX}\n".encode() * 400, 1 << 20)
    assert len(rows) == 400
    assert len(parsed) == 4
