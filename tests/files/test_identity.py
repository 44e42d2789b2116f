import json
import random

import pytest

from glonav.files.identity import Content, identify
from tests.support import wrap
from tests.support.rows import csv_file, json_line
from tests.support.samples import dump, flipped, strings

NAV_PVT = wrap.ubx_frame(b"\x01\x07", bytes(92))
BAD_STRING = dump([flipped(strings()[0], 20)])
CUT_STRING = b"R02 0419F5100000004000954\n"


def told(data):
    identity = identify(data)
    return identity.content, identity.reader and identity.reader.name


@pytest.mark.parametrize("data", [b"", b" \r\n\t", b"\xef\xbb\xbf\n"])
def test_white_space_is_empty(data):
    assert told(data) == (Content.EMPTY, None)


@pytest.mark.parametrize("before", [b"", b"\xef\xbb\xbf", b"# a note\r\r  "])
def test_a_whole_record_on_the_first_line_makes_a_golden_file(before):
    assert told(before + json_line()) == (Content.GOLDEN, "jsonl")


@pytest.mark.parametrize("line", [json_line()[:60], json_line(schema=2), json_line(kind="later")])
def test_a_first_line_that_cannot_be_read_makes_a_damaged_golden_file(line):
    assert told(line + b"\n" + json_line()) == (Content.DAMAGED_GOLDEN, "jsonl")


def test_records_after_a_title_are_read_but_are_no_golden_file():
    assert told(b"a title\n" + json_line()) == (Content.READABLE, "jsonl")


def test_json_that_lacks_a_needed_word_or_the_schema_is_another_decoders():
    assert told(json_line(without=["gamma"])) == (Content.JSON_TABLE, "jsonl")
    assert told(json_line(without=["schema"])) == (Content.JSON_TABLE, None)
    assert told(b"[" + json_line(without=["schema"]) + b"]") == (Content.JSON_TABLE, None)


def test_our_records_in_an_array_or_spread_over_lines_are_a_json_document():
    assert told(b"[" + json_line() + b"]") == (Content.JSON_DOCUMENT, None)
    assert told(json.dumps(json.loads(json_line()), indent=2).encode()) == (Content.JSON_DOCUMENT, None)


def test_csv_is_ours_if_it_has_schema_and_kind():
    assert told(csv_file()) == (Content.RECORDS_CSV, "csv")
    assert told(csv_file(without=["schema"])) == (Content.CSV_TABLE, None)


def test_a_log_is_readable():
    assert told(wrap.ubx(strings()[:1])) == (Content.READABLE, "ubx")


def test_a_log_whose_every_line_starts_like_a_comment_is_a_log():
    assert told(wrap.novatel_ascii(strings()[:2], "STRING")) == (Content.READABLE, "novatel-ascii")


def test_a_dump_of_bad_strings_is_readable_if_they_are_half_of_its_losses():
    assert told(BAD_STRING + CUT_STRING) == (Content.READABLE, "text")
    assert told(BAD_STRING + CUT_STRING * 2) == (Content.OTHER_TEXT, "text")


def test_a_cut_line_of_a_log_is_not_taken_for_a_dump():
    cut_line = wrap.android(strings()[:1]).rstrip().rpartition(b",")[0]
    assert told(cut_line) == (Content.DAMAGED_LINES, "android")


def test_a_log_without_glonass_is_of_the_format_that_has_most_messages_in_it():
    block = wrap.sbf_block(4007, bytes(80))
    assert told(NAV_PVT * 2 + block) == (Content.OTHER_MESSAGES, "ubx")
    assert told(NAV_PVT + block * 2) == (Content.OTHER_MESSAGES, "sbf")


@pytest.mark.parametrize("sentence", [b"$GNGGA,1,2*00\r\n", b"\xff\0$PUBX,00,"])
def test_nmea_is_known_with_or_without_its_checksum(sentence):
    assert told(sentence) == (Content.NMEA, None)


@pytest.mark.parametrize(
    ("start", "name"),
    [
        (b"%PDF-1.7 $GNGGA,", "a PDF"),
        (b"\x89PNG\r\n", "a picture"),
        (b"\xff\xd8\xff\xe0", "a picture"),
        (b"\x28\xb5\x2f\xfd", "zstd data"),
        (b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive"),
        (b"Rar!\x1a\x07", "a RAR archive"),
        (b"#aP2024  1  1", "SP3 orbits"),
        (b"#dV2024  1  1", "SP3 orbits"),
    ],
)
def test_a_well_known_file_is_named(start, name):
    assert identify(start) == (Content.FOREIGN, None, name)


def test_anything_else_is_binary_comments_or_text():
    assert told(random.Random(0).randbytes(2000)) == (Content.OTHER_BINARY, None)
    assert told(b"#dPhase of the Moon\n\n# more\n") == (Content.COMMENTS, "text")
    assert told(b"# a note\nwords\n") == (Content.OTHER_TEXT, "text")


def test_only_the_first_256_kib_are_looked_at():
    assert told(b" " * 2**18 + json_line()) == (Content.EMPTY, None)
