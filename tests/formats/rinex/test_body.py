import pytest

from glonav.formats.rinex.body import body_of, start_of_line
from glonav.formats.rinex.version import Version
from tests.support import rinex

BODY = body_of(Version(3.04))
OURS = rinex.fdma("3.04").encode()
GPS = rinex.GPS.encode()


def records_in(text, body=BODY):
    records, strays = body.glonass_records(text, 0, len(text))
    return records.texts, records.places, strays


def test_glonass_records_are_found_among_those_of_other_systems():
    small = OURS.replace(b"R", b"r")
    places = [len(GPS), len(GPS + OURS), len(GPS * 3 + OURS * 2), len(GPS * 4 + OURS * 3)]
    text = GPS + OURS + OURS + GPS + GPS + small + GPS + OURS + GPS
    assert records_in(text) == ([OURS, OURS, small, OURS], places, [])


def test_in_version_2_every_record_is_of_glonass():
    record = rinex.fdma("2.11").encode()
    assert records_in(record * 2, body_of(Version(2.11))) == ([record, record], [0, len(record)], [])


def test_in_version_4_a_record_starts_with_its_title():
    record = rinex.fdma("4.02").encode()
    other = b"> EPH G01 LNAV\n" + GPS + b"> STO I02 LNAV\n    2020 09 15 00 04 48 IRUT\n"
    assert records_in(other + record + other, body_of(Version(4.02))) == ([record], [len(other)], [])


@pytest.mark.parametrize("start", [b"R05 1e308", b"R-5 2024", b"R12345 2024"])
def test_a_damaged_glonass_record_does_not_vanish_in_that_of_another_system(start):
    assert records_in(GPS + OURS.replace(b"R05 2024", start) + GPS) == ([], [], [len(GPS)])


def test_the_first_record_may_be_of_any_system():
    text = b"junk\n\n" + GPS + OURS
    assert BODY.first_start(text, 0, len(text)) == 6
    assert BODY.first_start(text, 0, 5) == 5


def test_the_last_record_may_be_of_any_system_and_start_the_text():
    text = OURS + GPS
    assert BODY.last_start(text, 0, len(text)) == len(OURS)
    assert BODY.last_start(text, 0, len(OURS)) == 0
    assert BODY.last_start(text, len(OURS) + GPS.index(b"\n") + 1, len(text)) == len(text)


@pytest.mark.parametrize(("blank_lines", "is_held_back"), [(16383, True), (16384, False)])
def test_a_last_record_is_held_back_for_16_kib_only(blank_lines, is_held_back):
    text = b"R05 2024 \n" + b"\n" * blank_lines
    assert BODY.last_start(text, 0, len(text)) == (0 if is_held_back else len(text))


@pytest.mark.parametrize(("place", "earliest", "start"), [(0, 0, 0), (1, 0, 1), (3, 0, 1), (4, 0, 4), (3, 2, 2)])
def test_the_start_of_a_line(place, earliest, start):
    assert start_of_line(b"\nab\ncd\n", place, earliest) == start
