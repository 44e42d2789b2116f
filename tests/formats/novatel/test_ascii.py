import pytest

import glonav
from glonav.formats.novatel.ascii import NovatelAsciiReader
from glonav.framing.counts import Counts
from tests.support import messages
from tests.support.messages import ALMANAC, EPHEMERIS, STRING_BITS, STRING_HEX, Reading, assert_has, record
from tests.support.novatel import GLOALMANAC, GLOCLOCK, GLOEPHEMERIS, line, text_fields

RAW_STRING = line("GLORAWSTRING", [17, -4, STRING_HEX, 0])
CUT_SHORT = "frame cut short"
BOTH_FORMS = pytest.mark.parametrize("abbreviated", [False, True], ids=["ASCII", "abbreviated"])


def read(*parts):
    return Reading(NovatelAsciiReader, b"".join(parts))


def raw_ephem(count, lines):
    """Return an abbreviated GLORAWEPHEM that announces `count` strings, and has so many lines of one string each."""
    start = line("GLORAWEPHEM", [54, 3, 0, 2296, "500.000", count], abbreviated=True)
    return start + lines * f"<          {STRING_HEX} 0\r\n".encode()


@BOTH_FORMS
@pytest.mark.parametrize("name", ["GLOEPHEMERIS", "GLOEPH"])
def test_an_ephemeris(name, abbreviated):
    found = record(line(name, text_fields(GLOEPHEMERIS), abbreviated), "novatel-ascii")
    assert_has(found, EPHEMERIS, delta_tau=messages.DELTA_TAU, b_n=3, p=2, f_t=6, e_n=9)


@BOTH_FORMS
def test_an_almanac(abbreviated):
    log = line("GLOALMANAC", [1, *text_fields(GLOALMANAC)], abbreviated)
    assert_has(record(log, "novatel-ascii", "almanac"), ALMANAC)


@BOTH_FORMS
def test_time_corrections(abbreviated):
    messages.assert_time_corrections(line("GLOCLOCK", text_fields(GLOCLOCK), abbreviated), "novatel-ascii")


@BOTH_FORMS
def test_a_log_may_follow_a_prompt_and_be_in_lower_case(abbreviated):
    assert read(b"[COM1]", line("glorawstring", [17, -4, STRING_HEX, 0], abbreviated)).string.bits == STRING_BITS


def test_a_record_is_placed_at_its_first_line_and_given_once():
    log = line("GLOCLOCK", text_fields(GLOCLOCK), abbreviated=True)
    assert Reading(NovatelAsciiReader, b"\n" + log, log).record_places == [2, 4]


def test_a_wrong_crc_is_counted():
    assert read(RAW_STRING.replace(b"COM1", b"COM2")).losses == [(1, "frame with a bad checksum")]


def test_a_log_that_is_cut_short_does_not_hide_the_next_on_its_line():
    reading = read(RAW_STRING[:-4], RAW_STRING)
    assert (len(reading.strings), reading.losses) == (1, [(1, CUT_SHORT)])


def test_a_damaged_log_does_not_hide_the_next_on_its_line():
    reading = read(line("GLOCLOCK", [0]).strip(), RAW_STRING)
    assert (len(reading.strings), reading.losses) == (1, [(1, "damaged line: 1 fields, not 11")])


def test_the_sound_strings_of_a_log_with_a_damaged_one_are_kept():
    reading = read(raw_ephem(2, lines=1), b"< nan 0\n")
    assert (len(reading.strings), reading.losses) == (1, [(4, "damaged line: 'nan' is not 22 hex digits")])


def test_an_abbreviated_body_may_have_many_lines_and_empty_ones_between():
    reading = read(raw_ephem(4, lines=4).replace(b"\r\n", b"\r\n \r\n"), RAW_STRING)
    assert (len(reading.strings), reading.losses) == (5, [])


@pytest.mark.parametrize("after", [b"", b"<OK\n", b"text\n"])
def test_an_abbreviated_log_with_too_few_lines_is_counted(after):
    reading = read(raw_ephem(4, lines=3), after)
    assert (reading.strings, reading.losses) == ([], [(1, CUT_SHORT)])


def test_lines_beyond_the_count_are_counted_once():
    reading = read(raw_ephem(1, lines=4))
    assert reading.losses == [(4, "damaged line: the log goes on after all that its count announced")]


def test_a_log_with_an_absurd_count_is_one_loss():
    assert read(raw_ephem("1e308", lines=4)).losses == [(2, "damaged line: too few fields")]


def test_the_bodies_of_other_abbreviated_logs_are_passed_over():
    assert read(raw_ephem(1, lines=1), line("BESTPOS", [1, 2], abbreviated=True)).losses == []


def test_the_last_line_of_an_abbreviated_log_needs_no_line_end_at_the_end_of_a_file():
    reader = NovatelAsciiReader(Counts())
    assert reader.feed(raw_ephem(2, lines=2).strip()) == []
    assert [batch.size for batch in reader.pause()] == [2]


def test_a_line_that_is_cut_by_the_end_of_a_file_waits_for_the_next_file():
    reader = NovatelAsciiReader(Counts())
    reader.feed(RAW_STRING[:40])
    assert (reader.pause(), reader.leftover) == ([], RAW_STRING[:40])


@BOTH_FORMS
def test_a_log_is_recognised_by_glonass_and_its_contents_are_named(abbreviated):
    other = line("BESTPOS", [1, 2], abbreviated)
    assert NovatelAsciiReader.recognises(line("GLOCLOCK", [0], abbreviated))
    assert not NovatelAsciiReader.recognises(other)
    assert NovatelAsciiReader.contents(other) == ["BESTPOS"]


@pytest.mark.parametrize("spaces", [1, 4096])
def test_a_file_may_start_with_an_abbreviated_log_of_any_size(spaces):
    log = raw_ephem(2, lines=1) + f"<{' ' * spaces}{STRING_HEX} 0\r\n".encode()
    assert len(list(glonav.read_strings(log))) == 2


def test_an_ascii_log_may_go_on_in_a_file_that_has_abbreviated_logs_further_down():
    parts = [RAW_STRING + RAW_STRING[:40], RAW_STRING[40:] + raw_ephem(2, lines=2)]
    assert len(list(glonav.read_strings(parts))) == 4
