from datetime import datetime

import numpy as np
import pytest

from glonav.errors import InputError
from glonav.formats.word_tables import (
    Subject,
    header_index,
    is_json_table,
    rows_of_csv,
    rows_of_json,
    rows_of_objects,
    subject_of,
)


@pytest.mark.parametrize(
    ("line", "index"),
    [("sat,epoch,tau", 0), ("T_b;X", 0), ("sat,tau", None), ("epoch,channel,hex", None), ("epoch,tau,\0", None)],
)
def test_a_header_names_a_time_and_a_word_other_than_the_channel(line, index):
    assert header_index([line]) == index


@pytest.mark.parametrize(("titles", "index"), [(9, 9), (10, None)])
def test_the_header_is_among_the_first_ten_lines(titles, index):
    assert header_index(["a title"] * titles + ["epoch\ttau"]) == index


@pytest.mark.parametrize(
    ("text", "is_table"),
    [('{"epoch": 1}', True), (' [\n {"t_b": 1}]', True), ('{"time": 1}', False), ('"epoch","tau"', False)],
)
def test_a_table_in_json_starts_as_json_and_has_a_time(text, is_table):
    assert is_json_table(text) is is_table


def test_titles_comments_empty_rows_and_repeated_headers_are_no_rows():
    text = "a title\nepoch,tau\n1,2\n# note\n,\n\nepoch,tau\n3,4\n"
    assert list(rows_of_csv(text)) == [("line 3", {"epoch": "1", "tau": "2"}), ("line 8", {"epoch": "3", "tau": "4"})]


def test_a_row_with_a_cell_too_many_names_its_line():
    with pytest.raises(InputError, match=r"^line 2: damaged record: it has 3 cells"):
        list(rows_of_csv("epoch,tau\n1,2,3"))


@pytest.mark.parametrize(
    "text",
    [
        '{"tau": 1.50}\n{"tau": 2}',
        '{"tau": 1.50},\n{"tau": 2},\n',
        '[{"tau": 1.50}, [{"tau": 2}]]',
        '{"schema": 1, "tool": "mine", "records": [{"tau": 1.50}, {"tau": 2}]}',
    ],
    ids=["lines", "lines with commas", "arrays", "wrapped"],
)
def test_objects_are_found_however_they_are_gathered_and_keep_their_digits(text):
    assert list(rows_of_json(text)) == [("record 1", {"tau": "1.50"}), ("record 2", {"tau": "2"})]


def test_an_object_with_one_of_our_names_is_a_row_whatever_it_holds():
    (row,) = rows_of_json('{"tau": 1, "more": {"gamma": 2}}')
    assert list(row.cells) == ["tau", "more"]


def test_a_vector_is_split_a_null_one_is_blank_and_names_lose_their_case():
    (row,) = rows_of_json('{"position": [1, 2, 3], "velocity": null, "acceleration": [1], "Tau": null}')
    blanks = dict.fromkeys(("vx", "vy", "vz", "tau"), "None")
    assert row.cells == {"x": "1", "y": "2", "z": "3", "acceleration": "['1']", **blanks}


def test_json_that_is_cut_short_is_refused():
    with pytest.raises(InputError, match="it is not JSON"):
        list(rows_of_json('{"tau": 1}\n{"tau"'))


@pytest.mark.parametrize(
    ("names", "subject"),
    [
        ("sat epoch tau", Subject.RECORDS),
        ("sat time epoch x y z", Subject.RECORDS),
        ("sat time x y z", Subject.STATES),
        ("sat time t_b x y z clock", Subject.RECORDS),
        ("sat epoch tau hex", Subject.RECORDS),
        ("sat time epoch x y z clock reference_point", Subject.STATES),
        ("sat time x y", None),
        ("sat satellite gps t_b", Subject.TIMES),
        ("satellite epoch tau", Subject.RECORDS),
        ("hex t_b", Subject.STRINGS),
        ("hex fields", Subject.STRINGS),
        ("time sat hex channel slot type ts", None),
    ],
)
def test_the_columns_tell_what_the_rows_are(names, subject):
    assert subject_of(names.split()) is subject


@pytest.mark.parametrize("text", ['{"hex": "01", "fields": {}}', '{"sat": 1, "time": "", "position": []}'])
def test_json_of_strings_or_states_is_a_table_too(text):
    assert is_json_table(text)


def test_values_in_memory_become_the_cells_that_a_file_would_have():
    values = {"Epoch": datetime(2024, 1, 1), "position": np.array([1.5, 2, 3]), "tau": 1e-9, "fields": {"x": 0.1}}
    (row,) = rows_of_objects([values])
    assert list(row.cells.values()) == ["2024-01-01 00:00:00", "1.5", "2.0", "3.0", "1e-09", '{"x": "0.1"}']


@pytest.mark.parametrize(
    ("rows", "text", "complaint"),
    [
        (rows_of_csv, "epoch,tau,Tau\n1,2,2\n1,2,3", "line 3: damaged record: it has two values for 'tau'"),
        (rows_of_json, '{"tau": 1, "tau": 2}', "it has two values for 'tau'"),
        (rows_of_json, '{"x": 5, "position": [1, 2, 3]}', "record 1: damaged record: it has two values for 'x'"),
        (rows_of_json, '[{"tau": 1}, [], null]', "'null' stands among the rows"),
        (rows_of_json, '{"tau": 1}\n"decode failed"', "decode failed.* stands among the rows"),
    ],
)
def test_nothing_is_dropped_from_a_table(rows, text, complaint):
    with pytest.raises(InputError, match=complaint):
        list(rows(text))
