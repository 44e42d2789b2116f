import bz2
import gzip
import io
import lzma
import random

import pytest

import glonav
from glonav.files.archives import members
from glonav.files.search_limit import Unpacked
from glonav.files.sources import Source
from tests.support.packers import tarred, unix_compressed, zipped
from tests.support.samples import ALL_MESSAGES, STATION

# Each packer, with the name that the packed file then has within "in".
PACKERS = {
    "gzip": (gzip.compress, "in"),
    "bzip2": (bz2.compress, "in"),
    "xz": (lambda data: lzma.compress(data, preset=0), "in"),
    ".Z": (unix_compressed, "in"),
    "zip": (lambda data: zipped({"logs/a": data}), "in/logs/a"),
    "tar": (lambda data: tarred({"log": data}), "in/log"),
    "tar.gz": (lambda data: tarred({"log": data}, "w:gz"), "in/log"),
}
# It does not compress, so half of an archive holds about half of it.
NOISE = random.Random(1).randbytes(40_000)


def unpack(content):
    """Gives the name of each member, with its bytes or else the message of its error."""
    found = []
    for name, chunks in members(Source("in", content)):
        try:
            found.append((name, b"".join(chunks)))
        except glonav.InputError as problem:
            found.append((name, str(problem)))
    return found


@pytest.mark.parametrize("packer", PACKERS)
@pytest.mark.parametrize("path", [STATION, ALL_MESSAGES], ids=["binary", "text"])
def test_an_archive_gives_the_very_bytes_that_it_holds(packer, path):
    pack, name = PACKERS[packer]
    assert unpack(pack(path.read_bytes())) == [(name, path.read_bytes())]


def test_the_records_of_an_archive_are_those_of_what_it_holds():
    archive = zipped({"a.gz": gzip.compress(STATION.read_bytes()), "b": ALL_MESSAGES.read_bytes()})
    assert glonav.read(archive).records == glonav.read(STATION, ALL_MESSAGES).records


@pytest.mark.parametrize("data", [b"", b"BZh9 is no block", b"PK\x03\x05", b"\x1f\x8b\x07", b" " * 256 + b"ustar"])
def test_a_file_that_only_nearly_starts_like_an_archive_is_its_own_member(data):
    assert unpack(data) == [("in", data)]


@pytest.mark.parametrize("packer", ["gzip", "bzip2", "xz"])
def test_an_empty_file_may_be_compressed(packer):
    pack, _ = PACKERS[packer]
    assert unpack(pack(b"")) == [("in", b"")]


def test_a_tar_is_not_taken_for_what_the_name_of_its_first_member_suggests():
    assert unpack(tarred({"BZh91AY&SY": b"x"})) == [("in/BZh91AY&SY", b"x")]


@pytest.mark.parametrize("packer", PACKERS)
def test_an_archive_may_be_longer_than_a_chunk(packer, monkeypatch):
    monkeypatch.setattr("glonav.files.sources.CHUNK", 9001)
    pack, name = PACKERS[packer]
    assert unpack(pack(NOISE)) == [(name, NOISE)]


def test_four_levels_of_nesting_are_unpacked_and_five_are_not():
    data = b"log"
    for _ in range(4):
        data = gzip.compress(data)
    assert unpack(data) == [("in", b"log")]
    with pytest.raises(glonav.InputError, match="nested deeper than the limit of 4"):
        glonav.read(gzip.compress(data))


def test_a_cut_archive_keeps_what_came_before_the_cut():
    packed = gzip.compress(STATION.read_bytes())
    nav = glonav.read(packed[: len(packed) // 2])
    assert len(nav.ephemerides) >= 8
    assert "the gzip data are damaged or cut short" in nav.summary.failures[0]


@pytest.mark.parametrize("packer", ["gzip", "bzip2", "xz", "tar"])
def test_a_cut_archive_is_an_error_that_names_its_format(packer):
    pack, name = PACKERS[packer]
    found_name, problem = unpack(pack(NOISE)[:20_000])[0]
    assert found_name == name
    assert problem.startswith(f"the {packer} data are damaged or cut short after ")


def test_a_z_file_that_ends_within_a_code_is_an_error():
    """The library tells this only once the codes have their greatest width, which this header says is 9 bits."""
    eight_codes = sum(byte << 9 * index for index, byte in enumerate(b"abcdefgh")).to_bytes(9, "little")
    whole = b"\x1f\x9d\x89" + eight_codes
    assert unpack(whole) == [("in", b"abcdefgh")]
    cut = whole + b"i"
    assert unpack(cut) == [
        ("in", "the .Z data are damaged or cut short after 8 bytes: it ends in the middle of a code")
    ]


def test_a_wrong_checksum_is_an_error_that_says_how_far_the_reading_got():
    packed = bytearray(gzip.compress(NOISE))
    packed[-8] ^= 1
    [(_, problem)] = unpack(bytes(packed))
    assert problem.startswith("the gzip data are damaged or cut short after 40,000 bytes: CRC check failed")


def test_a_zip_without_its_directory_is_an_error():
    assert unpack(zipped({"a": NOISE})[:20_000]) == [
        ("in", "the archive is damaged or cut short: file is not a zip file")
    ]


def test_the_members_of_a_zip_come_in_numerical_order_without_folders_and_hidden_files():
    files = {"log.10": b"c", "log.2": b"b", "folder/": b"", "folder/.index": b"x", ".folder/log": b"a"}
    assert unpack(zipped(files)) == [("in/.folder/log", b"a"), ("in/log.2", b"b"), ("in/log.10", b"c")]


def test_the_members_of_a_tar_come_in_its_own_order_without_folders_and_hidden_files():
    files = {"b": b"1", "folder": None, "folder/._a": b"x", "folder/a": b"2"}
    assert unpack(tarred(files)) == [("in/b", b"1"), ("in/folder/a", b"2")]


@pytest.mark.parametrize("files", [{}, {".hidden": b"x"}])
def test_a_zip_with_nothing_to_read_is_an_error(files):
    assert unpack(zipped(files)) == [("in", "the archive is empty")]


@pytest.mark.parametrize("member", ["[Content_Types].xml", "content.xml"])
def test_an_office_document_is_not_taken_for_an_archive(member):
    assert unpack(zipped({member: b"<a/>"})) == [("in", "this is an office document; save it as CSV or text")]


def test_an_encrypted_member_does_not_cost_the_others():
    packed = bytearray(zipped({"a": b"1", "b": b"2"}))
    flags_of_a = packed.index(b"PK\x01\x02") + 8  # in the central directory
    packed[flags_of_a] |= 1
    assert unpack(bytes(packed)) == [("in/a", "it is encrypted"), ("in/b", b"2")]


def test_a_missing_file_is_a_member_that_cannot_be_read(tmp_path):
    assert unpack(str(tmp_path / "missing")) == [("in", "no such file or directory")]


def test_a_closed_file_is_a_member_that_cannot_be_read():
    file = io.BytesIO(b"log")
    file.close()
    assert unpack(file) == [("in", "cannot be read after 0 bytes: I/O operation on closed file.")]


def test_progress_and_the_search_limit_are_told_the_packed_size():
    packed, sizes, unpacked = gzip.compress(bytes(5000)), [], Unpacked()
    for _, chunks in members(Source("in", packed), sizes.append, unpacked):
        assert list(chunks) == [bytes(5000)]
    assert sizes == [len(packed)]
    assert unpacked.packed == len(packed)


def test_no_member_is_given_after_the_search_has_been_given_up(monkeypatch):
    monkeypatch.setattr("glonav.files.search_limit.SEARCH_LIMIT", 150_000)
    found = unpack(zipped({"a": bytes(100_000), "b": bytes(100_000), "c": b"log"}))
    assert [name for name, _ in found] == ["in/a", "in/b"]
    assert found[1][1].startswith("given up after")


def test_bytes_that_pass_through_two_archives_count_once_towards_the_search_limit(monkeypatch):
    monkeypatch.setattr("glonav.files.search_limit.SEARCH_LIMIT", 150_000)
    assert unpack(tarred({"a": bytes(100_000)}, "w:gz")) == [("in/a", bytes(100_000))]
