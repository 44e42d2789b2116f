"""`glonav.layout`, against the second transcription of the ICDs and against whole streams."""

import pytest

import glonav
from glonav import GlonavError, GlonavWarning
from tests.support import transcription_cdma, transcription_fdma
from tests.support.samples import ALL_MESSAGES, LEAP_SECOND

pytestmark = pytest.mark.filterwarnings("error")


def spans(rows):
    return sorted((row.first, row.last) for row in rows)


@pytest.mark.parametrize("number", range(1, 16))
@pytest.mark.parametrize("frame", [1, 4, 5])
def test_an_fdma_string_has_the_rows_of_the_icd(number, frame):
    tables = transcription_fdma.STRINGS | (transcription_fdma.FRAME_5 if frame == 5 else {})
    assert spans(glonav.layout("FDMA", number, frame=frame)) == spans(tables[number].rows)


@pytest.mark.parametrize("number", [1, 2, *transcription_cdma.PAYLOADS])
@pytest.mark.parametrize("message", ["L1OC", "L3OC"])
def test_a_cdma_type_has_the_rows_of_the_icd(message, number):
    assert spans(glonav.layout(message, number)) == spans(transcription_cdma.string(message, number).rows)


@pytest.mark.parametrize("path", [ALL_MESSAGES, LEAP_SECOND])
def test_the_table_of_a_string_decodes_it_and_encodes_it_from_its_data_words(path):
    strings = [string for string in glonav.read_strings(path) if "payload" not in string.fields][:250]
    assert len(strings) > 100
    for string in strings:
        table = glonav.layout(string.message, string.type, frame=5 if "frame 5" in string.table else 1)
        assert table.decode(string.bits) == table.decode(string.hex) == string.fields
        data = {field.name: string.fields[field.name] for field in table if field.is_data and field.fixed is None}
        assert table.encode(data) == string.bits


def test_a_message_may_be_named_by_its_signal_and_gives_the_same_table_each_time():
    assert glonav.layout("l2of", 4) is glonav.layout("FDMA", 4)
    assert repr(glonav.layout("FDMA", 4)) == "<Layout FDMA string 4: 85 bits, 13 fields>"


@pytest.mark.parametrize("number", [14, 15])
def test_strings_14_and_15_without_their_frame_get_a_warning(number):
    with pytest.warns(GlonavWarning, match="frame 5 has another"):
        assert "almanac" in glonav.layout("FDMA", number).name


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (("L3OC", 60), "no table for L3OC type 60, only for 1, 2, 10, 11, 12, 16, 20, 25, 31, 32;"),
        (("FDMA", 0), "no table for FDMA type 0, only for 1, 2, 3"),
        (("L2OC", 10), "'L2OC' is not a message"),
        (("L3OC", "10"), "a message and a number"),
        ((10, "L3OC"), "a message and a number"),
    ],
)
def test_a_table_that_we_lack_is_refused(arguments, complaint):
    with pytest.raises(GlonavError, match=complaint):
        glonav.layout(*arguments)


def test_a_frame_outside_1_to_5_is_refused():
    with pytest.raises(GlonavError, match="frame must be from 1 to 5"):
        glonav.layout("FDMA", 14, frame=0)
