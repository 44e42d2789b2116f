import io
import zipfile

import pytest

from glonav.files import one_file
from glonav.files.one_file import read_files
from glonav.files.sources import Decoded, Source
from glonav.files.stream import Options, Stream
from glonav.records.kinds import ALMANAC, EPHEMERIS, TIME
from glonav.records.table import Table, Tables
from tests.support import records
from tests.support.rows import json_line
from tests.support.samples import dump, strings


def files_of(content):
    return list(read_files(Source("in", content), Options()))


def test_an_archive_gives_a_file_for_each_member():
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a", json_line())
        archive.writestr("b", b"")
    found = [(file.name, file.counts.records, file.refusal) for file in files_of(packed.getvalue())]
    assert found == [("in/a", 1, ""), ("in/b", 0, "the file is empty")]


def test_a_record_that_a_file_repeats_is_kept_once():
    (file,) = files_of(json_line() * 3)
    (table,) = file.found
    assert (table["copies"].tolist(), file.heads, file.tails) == ([3], [], [])


def test_the_strings_of_the_first_and_last_frame_are_kept_for_the_neighbours():
    # The first line is left to the seam. Then come strings 14 and 15, a whole frame, and strings 1 to 3.
    (file,) = files_of(dump(strings(duration=90)[12:33]))
    ((heads,), (tails,)) = file.heads, file.tails
    assert (heads.place[:2].tolist(), tails.place[-3:].tolist()) == ([2, 3], [19, 20, 21])


def test_records_that_were_read_before_get_new_places():
    ephemerides = records.table(records.ephemeris(), records.ephemeris(sat="R02")).having(first=70, last=90, sender=3)
    tables = Tables({EPHEMERIS: ephemerides, ALMANAC: Table(ALMANAC), TIME: records.table(records.time_parameters())})
    (file,) = files_of(Decoded(tables, []))
    assert [table["first"].tolist() for table in file.found] == [[0, 1], [2]]
    assert (file.found[0]["last"].tolist(), file.found[0]["sender"].tolist()) == ([-1, -1], [0, 0])
    assert (file.counts.records, list(file.counts.protocols)) == (3, ["decoded records"])


@pytest.mark.parametrize(("enough", "sizes"), [(100, [8, 2]), (3, [3, 3, 2, 2])])
def test_strings_wait_until_they_are_enough_or_for_each_eighth_chunk(monkeypatch, enough, sizes):
    monkeypatch.setattr(one_file, "_ENOUGH_STRINGS", enough)
    stream = Stream("in", Options(), seams=False)
    found_by_chunk = (stream.feed(dump([string])) for string in strings()[:10])
    assert [batch.size for batch in one_file._in_large_batches(found_by_chunk)] == sizes
