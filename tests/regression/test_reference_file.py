import gzip
import io
import zipfile

import pytest

import glonav
from glonav.files.identity import Content
from glonav.files.sources import Source
from glonav.regression.reference_file import content_of, rereadable
from tests.support import wrap
from tests.support.rows import json_line
from tests.support.samples import dump, strings

NOVATEL_LOG = wrap.novatel_ascii(strings(), "STRING")


def zipped(content):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("golden.jsonl", content)
    return packed.getvalue()


@pytest.mark.parametrize("saved", [gzip.compress, zipped, lambda line: line.decode().encode("utf-16")])
def test_a_golden_file_is_known_however_it_was_saved(saved):
    assert content_of(Source("golden", saved(json_line()))) is Content.GOLDEN


def test_an_error_names_the_reference(tmp_path):
    with pytest.raises(glonav.InputError, match=r"^golden: no such file"):
        content_of(Source("golden", str(tmp_path / "absent")))


def test_an_open_file_can_be_looked_at_twice():
    source = rereadable(Source("pipe", io.BytesIO(json_line())))
    assert [content_of(source), content_of(source)] == [Content.GOLDEN] * 2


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
