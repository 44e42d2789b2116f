import gzip
import io
import json
import math
import zipfile

import pandas
import pytest

import glonav
from tests.support import wrap
from tests.support.rows import TAU, json_line
from tests.support.samples import dump, strings, utc

NOVATEL_LOG = wrap.novatel_ascii(strings(), "STRING")


RIGHT, WRONG = (f"sat,epoch,tau\nR01,2024-01-01T12:15:00Z,{tau}\n".encode() for tau in (TAU, -TAU))


def zipped(*contents):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for number, content in enumerate(contents):
            archive.writestr(f"member{number}", content)
    return packed.getvalue()


def words_that_differ(reference, **options):
    differences = glonav.check(json_line(), reference, **options).differences
    return [difference.word or difference.change for difference in differences]


@pytest.mark.parametrize("saved", [gzip.compress, zipped, lambda line: line.decode().encode("utf-16"), io.BytesIO])
def test_a_golden_file_is_known_however_it_was_saved(saved):
    assert words_that_differ(saved(json_line(copies=2))) == ["copies"]


def test_an_error_names_the_reference(tmp_path):
    with pytest.raises(glonav.InputError, match=r"absent: no such file"):
        glonav.check(json_line(), tmp_path / "absent")


@pytest.mark.parametrize("gathered", [zipped, lambda *contents: list(contents)], ids=["archive", "list"])
def test_every_table_of_several_is_read(gathered):
    assert words_that_differ(gathered(RIGHT, RIGHT)) == []
    assert words_that_differ(gathered(RIGHT, WRONG)) == ["tau"]


def test_the_golden_files_in_an_archive_are_one():
    assert words_that_differ(zipped(json_line(), json_line(sat="R02"))) == ["missing"]


def test_several_golden_files_are_merged_as_any_input_is():
    assert words_that_differ([json_line(), json_line(copies=2)]) == []


@pytest.mark.parametrize(("other", "why"), [(b"Some notes.", "is no table under glonav's names"), (b"", "has no rows")])
def test_a_member_that_is_no_table_is_named_and_fails_a_complete_comparison(other, why):
    assert glonav.check(json_line(), zipped(RIGHT, other)).not_compared == (f"<bytes>/member1, which {why}",)
    assert words_that_differ(zipped(RIGHT, other), complete=True) == ["not compared"]


def test_a_member_of_other_input_that_cannot_be_read_is_named():
    (left_out,) = glonav.check(dump(strings()), zipped(NOVATEL_LOG, b"%PDF")).not_compared
    assert left_out.startswith("<bytes>/member1: it holds a PDF")


@pytest.mark.parametrize("other", [json_line(), NOVATEL_LOG, b"hex,tau\n0419F51000000040009547,1\n"], ids=range(3))
def test_a_table_cannot_be_mixed_with_another_sort_of_file(other):
    with pytest.raises(glonav.InputError, match="mixes what cannot be compared at once"):
        glonav.check(json_line(), zipped(RIGHT, other))


@pytest.mark.parametrize(
    "gathered", [list, iter, pandas.DataFrame, lambda rows: pandas.DataFrame(rows).set_index("sat")]
)
@pytest.mark.parametrize(("tau", "differing"), [(TAU, []), (-TAU, ["tau"]), (math.nan, ["tau"]), (None, ["tau"])])
def test_dicts_or_a_data_frame_are_a_table(gathered, tau, differing):
    rows = [{"sat": "R01", "epoch": utc("2024-01-01T12:15"), "tau": tau, "position": (1e7, 2e7, 1.2e7)}]
    assert words_that_differ(gathered(rows)) == differing


def test_a_data_frame_may_repeat_its_index_as_a_column_but_no_column():
    frame = pandas.DataFrame([{"sat": "R01", "epoch": "2024-01-01T12:15:00Z", "tau": -TAU}])
    assert words_that_differ(frame.set_index("sat", drop=False)) == ["tau"]
    with pytest.raises(glonav.InputError, match="two columns named 'tau'"):
        words_that_differ(frame[["sat", "epoch", "tau", "tau"]])


def test_dicts_that_are_whole_records_are_a_golden_file():
    assert words_that_differ([json.loads(json_line(copies=2))]) == ["copies"]


def test_navigations_in_a_list_are_input():
    assert words_that_differ([glonav.read(json_line(tau=-TAU))]) == ["tau"]


def test_a_log_whose_lines_start_like_comments_is_not_an_empty_golden_file():
    comparison = glonav.check(dump(strings()), NOVATEL_LOG)
    assert (comparison.compared, comparison.differences) == (1, ())


@pytest.mark.parametrize("old", [NOVATEL_LOG, zipped(json_line()), b"sat,epoch,tau\n"], ids=["log", "zip", "table"])
def test_an_update_replaces_nothing_but_a_golden_file(tmp_path, old):
    (tmp_path / "old").write_bytes(old)
    with pytest.raises(glonav.GlonavError, match="this is not a golden file"):
        glonav.check(json_line(), tmp_path / "old", update=True)
    assert (tmp_path / "old").read_bytes() == old


@pytest.mark.parametrize("old", [b"", b"# to be filled in\n"])
def test_an_update_fills_a_golden_file_that_has_no_records_yet(tmp_path, old):
    (tmp_path / "old").write_bytes(old)
    assert glonav.check(json_line(), tmp_path / "old", update=True).only_in_input == 1
    assert (tmp_path / "old").read_bytes().startswith(b'{"schema": 1, "kind": "ephemeris"')


def test_a_folder_is_not_updated(tmp_path):
    with pytest.raises(glonav.GlonavError, match="only a golden file that is given by its name"):
        glonav.check(json_line(), tmp_path, update=True)
