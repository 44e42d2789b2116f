import json

import pytest

from glonav.formats.jsonl import JsonLinesReader, write_jsonl
from glonav.framing.counts import Counts
from glonav.records.objects import make_records
from tests.support import records
from tests.support.rows import TAU, json_line


def read(text):
    counts = Counts()
    reader = JsonLinesReader(counts)
    return reader.feed(text) + reader.close(), counts


def test_a_record_is_written_with_its_schema_and_kind_first_and_its_time_as_text():
    (line,) = write_jsonl([records.table(records.leap_second())])
    assert line.startswith(
        b'{"schema": 1, "kind": "leap_second", "sat": "R01", "message": "FDMA", "epoch": "2024-01-01T12:15:00Z", '
    )
    assert (json.loads(line)["frame_time"], line[-2:]) == (None, b"}\n")


def test_a_line_with_only_the_needed_keys_is_a_healthy_record_heard_once():
    (table,), _ = read(json_line(of_a_later_release=1))
    (record,) = make_records(table)
    assert (record.sat, record.epoch, record.tau, record.position) == ("R01", records.T_B, TAU, (1e7, 2e7, 1.2e7))
    assert (record.healthy, record.copies, record.e_n) == (True, 1, None)


@pytest.mark.parametrize(("flag", "faulty"), [("b_n", 4), ("l_n", 1), ("h_j", 1), ("l_j", 1)])
def test_without_the_key_healthy_the_flags_tell_it(flag, faulty):
    (table,), counts = read(json_line(**{flag: faulty - 1}) + json_line(**{flag: faulty}))
    assert (table["healthy"].tolist(), counts.notes) == ([True, False], {})


def test_a_record_that_says_nothing_of_its_health_is_warned_of():
    _, counts = read(json_line())
    assert list(counts.notes) == ["records with no `healthy` and no health flag were taken as healthy"]


def test_a_flag_outweighs_the_key_healthy_with_a_warning():
    (table,), counts = read(json_line(healthy=True, b_n=4))
    assert table["healthy"].tolist() == [False]
    assert list(counts.notes) == ["records that are `healthy` against their own b_n were read as unhealthy"]


def test_a_whole_number_comes_back_exact():
    (table,), _ = read(json_line(e_n=123456789, copies=123456789))
    (line,) = write_jsonl([table])
    assert b'"copies": 123456789,' in line
    assert b'"e_n": 123456789,' in line


def test_comments_and_blank_lines_count_as_lines_but_not_as_losses():
    (table,), counts = read(b"# note\n\n" + json_line(healthy=False))
    assert (table["first"].tolist(), table["healthy"].tolist(), counts.details) == ([3], [False], [])


def test_a_damaged_line_costs_only_its_own_record():
    (table,), counts = read(json_line(copies=-1) + json_line())
    assert (len(table), counts.details) == (1, [(1, "damaged record: copies cannot be -1; a count cannot be negative")])


def test_a_record_is_given_once():
    reader = JsonLinesReader(Counts())
    assert (len(reader.feed(json_line())), reader.close()) == (1, [])


def test_the_first_line_of_a_later_schema_is_named_and_proves_the_format():
    tables, counts = read(json_line(schema=2) + json_line(schema=3))
    assert (tables, counts.refusal[:25]) == ([], "line 1: schema 2 is newer")
    assert JsonLinesReader.convincing(counts)
    assert not JsonLinesReader.convincing(Counts())


@pytest.mark.parametrize(
    ("text", "is_recognised"),
    [(b'title\n{"kind": 1, "schema" : 1}', True), (b'{\n"schema": 1}', False), (b'{"name": "schema"}', False)],
)
def test_it_is_recognised_by_a_line_with_the_key_schema(text, is_recognised):
    assert JsonLinesReader.recognises(text) is is_recognised
