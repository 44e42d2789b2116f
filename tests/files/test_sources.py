import io
import os
from itertools import pairwise
from types import SimpleNamespace

import pytest

import glonav
from glonav.files.expanding import expand
from glonav.files.sources import Source, chunks_of, natural_order, total_size
from tests.support import wrap
from tests.support.packers import zipped
from tests.support.samples import ALL_MESSAGES, STATION, dump, strings

MIB = 1024 * 1024


def make_files(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(b"log")


def error_of(source):
    with pytest.raises(OSError) as raised:
        source.open()
    return str(raised.value)


def test_paths_bytes_and_open_files_are_alike():
    with STATION.open("rb") as binary, STATION.open() as opened_as_text:
        sources = str(STATION), STATION.read_bytes(), binary, opened_as_text, [STATION]
        assert {glonav.read(source).records for source in sources} == {glonav.read(STATION).records}
        assert not binary.closed
    assert glonav.read(io.StringIO(ALL_MESSAGES.read_text())).records == glonav.read(ALL_MESSAGES).records


def test_a_path_keeps_its_name_and_is_made_absolute(tmp_path, monkeypatch):
    make_files(tmp_path, "log")
    monkeypatch.chdir(tmp_path)
    [source] = expand("log")
    assert (source.name, source.paths, source.size, source.portable) == ("log", [str(tmp_path / "log")], 3, True)


@pytest.mark.parametrize("kind", [bytes, bytearray, memoryview])
def test_bytes_are_one_source_with_no_path(kind):
    [source] = expand(kind(b"data"))
    assert (source.name, source.paths, source.size, source.portable) == ("<bytes>", [], 4, True)


@pytest.mark.parametrize(("name", "shown"), [("log.ubx", "log.ubx"), (3, "<file>"), (None, "<file>")])
def test_an_open_file_is_called_by_its_name_and_stays_in_this_process(name, shown):
    [source] = expand(SimpleNamespace(read=print, name=name))
    assert (source.name, source.paths, source.size, source.portable) == (shown, [], None, False)


def test_a_navigation_stands_for_the_files_that_it_came_from_and_has_no_bytes():
    [source] = expand(glonav.read(STATION))
    assert source.paths == [str(STATION.absolute())]
    assert error_of(source) == "it holds records but no raw strings"


def test_lists_may_be_nested():
    given = Source("given", b"c")
    assert expand([b"a", (item for item in [b"b", [given]])]) == [("<bytes>", b"a"), ("<bytes>", b"b"), given]


def test_what_is_no_input_is_refused():
    with pytest.raises(glonav.GlonavError, match="cannot read a float: give paths, bytes, open files, strings"):
        expand([b"a", 1.5])


def test_an_empty_name_is_not_the_current_folder():
    [source] = expand("")
    assert error_of(source) == "no file name was given"


def test_only_known_sizes_are_added_up(tmp_path):
    assert total_size(expand([b"abc", tmp_path / "missing", io.BytesIO(b"x"), b"de"])) == 5


def test_a_folder_gives_its_files_before_its_folders_and_nothing_hidden(tmp_path):
    make_files(tmp_path, "day10/a", "day9/a", "log.10", "log.2", ".hidden", ".git/a")
    expected = [str(tmp_path / name) for name in ("log.2", "log.10", "day9/a", "day10/a")]
    assert [source.name for source in expand(tmp_path)] == expected


def test_a_folder_with_nothing_to_read_is_an_error(tmp_path):
    make_files(tmp_path, ".hidden")
    [source] = expand(tmp_path)
    assert error_of(source) == "the folder is empty"


@pytest.mark.skipif(os.name != "posix", reason="needs a named pipe")
def test_a_pipe_in_a_folder_is_not_opened(tmp_path):
    os.mkfifo(tmp_path / "a")
    (tmp_path / "b").symlink_to(tmp_path / "missing")
    pipe, broken_link = expand(tmp_path)
    assert str(pipe.content) == "not a regular file"
    assert "No such file" in error_of(broken_link)


def test_a_folder_that_cannot_be_listed_is_an_error_of_its_own(tmp_path, monkeypatch):
    def refuse(path):
        raise PermissionError(13, "Permission denied", path)

    with monkeypatch.context() as patch:
        patch.setattr(os, "scandir", refuse)
        [source] = expand(tmp_path)
    assert source.name == str(tmp_path)
    assert "Permission denied" in error_of(source)


def test_a_folder_of_different_containers_with_one_unreadable_file(tmp_path):
    (tmp_path / "deeper").mkdir()
    files = {"a.dat": wrap.ubx(strings()), "b.dat": b"%PDF-1.4\x00\xff", "deeper/c.dat": wrap.sbf(strings(sats=6))}
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    with pytest.warns(glonav.GlonavWarning, match="b.dat: it holds a PDF"):
        nav = glonav.read(tmp_path, dump(strings("L3OC", sats=9)))
    assert nav.satellites == ("R02", "R06", "R09")
    assert [container for _, container in nav.summary.files] == ["u-blox UBX", "Septentrio SBF", "text dump"]


def test_names_are_sorted_by_the_values_of_their_numbers():
    names = ["9", "10", "a", "a02", "a2", "a2b9", "a2b10", "a10", "a" + "9" * 5000, "b1"]
    for earlier, later in pairwise(names):
        assert natural_order(earlier) < natural_order(later)


def test_the_parts_of_a_split_log_are_read_in_numerical_order(tmp_path):
    log = STATION.read_bytes()
    parts = {f"log.{number}": log[at : at + 3001] for number, at in enumerate(range(0, len(log), 3001))}
    for name, part in parts.items():
        (tmp_path / name).write_bytes(part)
    assert len(parts) > 10
    assert glonav.read(tmp_path).records == glonav.read(zipped(parts)).records == glonav.read(log).records


@pytest.mark.parametrize(("size", "sizes"), [(0, []), (2 * MIB, [2 * MIB]), (4 * MIB + 1, [2 * MIB, 2 * MIB, 1])])
def test_a_file_is_read_in_chunks_of_2_mib(size, sizes):
    assert [len(chunk) for chunk in chunks_of(io.BytesIO(bytes(size)))] == sizes


def test_short_reads_are_gathered_into_whole_chunks(monkeypatch):
    monkeypatch.setattr("glonav.files.sources.CHUNK", 4)
    data = io.BytesIO(b"abcdefghij")
    slow = SimpleNamespace(read=lambda size: data.read(min(size, 3)))
    assert list(chunks_of(slow)) == [b"abcd", b"efgh", b"ij"]


def test_text_is_given_as_utf_8():
    assert list(chunks_of(io.StringIO("τ"))) == [b"\xcf\x84"]


def test_what_was_read_before_an_error_comes_out_first():
    def reads():
        yield b"sound"
        raise OSError("bad sector")

    parts = reads()
    chunks = chunks_of(SimpleNamespace(read=lambda _size: next(parts)))
    assert next(chunks) == b"sound"
    with pytest.raises(OSError, match="bad sector"):
        next(chunks)
