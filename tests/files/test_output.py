import gzip
import os
import shutil
import stat
import warnings

import pytest

import glonav
from glonav.files.output import STANDARD_OUTPUT, refuse_input, suffix_of, warn_if_misnamed, write_whole
from tests.support.samples import STATION

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs permissions, links and named pipes")


def test_the_chunks_are_written_and_nothing_else_is_left(tmp_path):
    write_whole(tmp_path / "out", [b"a", b"b"])
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("out", b"ab")]


@pytest.mark.parametrize("name", ["out.gz", "OUT.GZ"])
def test_a_name_that_ends_in_gz_is_compressed(tmp_path, name):
    write_whole(tmp_path / name, [b"a", b"b"])
    assert gzip.decompress((tmp_path / name).read_bytes()) == b"ab"


def test_standard_output_is_written_through_python(capsysbinary):
    write_whole(STANDARD_OUTPUT, [b"a", b"\xff"])
    assert capsysbinary.readouterr().out == b"a\xff"


@posix_only
def test_a_replaced_file_keeps_its_permissions_and_the_links_to_it(tmp_path):
    target, link = tmp_path / "out", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_whole(link, [b"new"])
    assert (link.is_symlink(), target.read_text(), stat.S_IMODE(target.stat().st_mode)) == (True, "new", 0o640)


@posix_only
def test_a_named_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_whole(pipe, [b"new"], inputs=[pipe])
        assert (reader.read(), pipe.is_fifo()) == (b"new", True)


def test_a_closed_pipe_is_not_made_an_error_of_ours(tmp_path):
    def chunks():
        yield b"half"
        raise BrokenPipeError

    with pytest.raises(BrokenPipeError):
        write_whole(tmp_path / "out", chunks())


def test_a_missing_folder_is_an_error_that_names_the_output(tmp_path):
    with pytest.raises(glonav.GlonavError, match="out: cannot write: No such file"):
        write_whole(tmp_path / "missing" / "out", [b"a"])


def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path):
    def chunks():
        yield b"half"
        raise OSError(28, "No space left on device")

    (target := tmp_path / "out").write_text("old")
    with pytest.raises(glonav.GlonavError, match="out: cannot write: No space left"):
        write_whole(target, chunks())
    assert (list(tmp_path.iterdir()), target.read_text()) == ([target], "old")


@pytest.mark.parametrize("command", ["convert", "simulate"])
def test_an_input_is_never_written_over_under_any_name(cli, tmp_path, command):
    shutil.copy(STATION, log := tmp_path / "log")
    (link := tmp_path / "link").symlink_to(log)
    for source, target in (log, log), (log, link), (tmp_path, log):
        ran = cli(command, source, "-o", target)
        assert (ran.status, "never written over" in ran.err) == (2, True)
    with pytest.raises(glonav.GlonavError, match="never written over"):
        glonav.read(log).write(link)
    assert log.read_bytes() == STATION.read_bytes()


def test_only_the_same_file_counts_as_an_input(tmp_path):
    for name in "out", "twin":
        (tmp_path / name).write_text("same")
    others = [tmp_path / "twin", tmp_path / "missing"]
    refuse_input(tmp_path / "out", others)
    refuse_input(tmp_path / "missing", others)
    with pytest.raises(glonav.GlonavError, match="out: this is an input"):
        refuse_input(tmp_path / "out", [*others, tmp_path / "out"])


@pytest.mark.parametrize(
    ("name", "suffix"), [("a.b.rnx", ".rnx"), ("DAY.24G.GZ", ".24g"), ("log.gz", ""), ("folder.x/log", "")]
)
def test_the_suffix_is_in_lower_case_and_lies_before_gz(name, suffix):
    assert suffix_of(name) == suffix


@pytest.mark.parametrize(
    ("name", "suggested"),
    [("a.24o", "RINEX observations"), ("a.rtcm3.gz", "RTCM"), ("a.JSONL", "JSON"), ("a.zip", "an archive")],
)
def test_a_name_that_suggests_another_format_gets_a_warning(name, suggested):
    with pytest.warns(glonav.GlonavWarning) as caught:
        warn_if_misnamed(name, "RINEX 4.02")
    assert [str(item.message) for item in caught] == [
        f"{name} is written as RINEX 4.02, though its name suggests {suggested}"
    ]


@pytest.mark.parametrize("name", ["a.rnx", "a.24g.gz", "a.txt", "a.zipper", "rtcm"])
def test_a_name_that_fits_or_suggests_nothing_gets_none(name):
    with warnings.catch_warnings(record=True, action="always") as caught:
        warn_if_misnamed(name, "RINEX 4.02")
    assert caught == []
