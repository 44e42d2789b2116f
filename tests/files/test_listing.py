import pytest

import glonav
from glonav.files.listing import Sorter, list_strings
from glonav.files.seams import FileSequence
from glonav.files.sources import Source
from glonav.files.stream import Options, Stream
from glonav.layouts import fdma, l1oc, l3oc
from tests.support import wrap
from tests.support.packers import zipped
from tests.support.samples import FIXTURES, dump, flipped, strings

# A superframe starts at 12:00:00, and so its fifth frame two minutes later.
FRAME_1 = strings()
FRAME_5 = strings(start="2024-01-01T12:02:00")


def layouts_of(*chunks):
    """Gives the layout that each string of these chunks of a stream is sorted to, or None."""
    stream, sorter = Stream("log", Options(container="text"), seams=False), Sorter()
    layouts = []
    for found in [*map(stream.feed, chunks), stream.end()]:
        for batch, by_layout in sorter.sort(found):
            layout_of_row = {row: layout for layout, rows in by_layout for row in rows.tolist()}
            assert all(rows.size for _, rows in by_layout)
            layouts += [layout_of_row.get(row) for row in range(batch.size)]
    return layouts


def test_each_fdma_string_goes_to_the_layout_of_its_number():
    first_five = [fdma.STRING_1, fdma.STRING_2, fdma.STRING_3, fdma.STRING_4, fdma.STRING_5]
    assert layouts_of(dump(FRAME_1)) == first_five + [fdma.ALMANAC_EVEN, fdma.ALMANAC_ODD] * 5


@pytest.mark.parametrize(("message", "tables"), [("L1OC", l1oc), ("L3OC", l3oc)])
def test_each_cdma_string_goes_to_the_layout_of_its_type(message, tables):
    sent = strings(message)
    assert layouts_of(dump(sent)) == [tables.BY_TYPE.get(string.type, tables.OTHER) for string in sent]


def test_strings_14_and_15_of_frame_5_are_no_almanac():
    expected = [fdma.ALMANAC_EVEN, fdma.ALMANAC_ODD, fdma.IN_FRAME_5[14], fdma.IN_FRAME_5[15]]
    assert layouts_of(dump(FRAME_5))[-4:] == expected


def test_the_frame_is_remembered_from_the_chunk_before():
    assert layouts_of(dump(FRAME_5[:14]), dump(FRAME_5[14:]))[-1] is fdma.IN_FRAME_5[15]


def test_string_15_of_an_unknown_frame_has_only_the_common_words_read():
    assert layouts_of(dump(FRAME_1[14:], tagged=False)) == [fdma.OTHER]


def test_a_bad_string_goes_to_no_layout_and_does_not_shift_the_others():
    layouts = layouts_of(dump([FRAME_5[0], flipped(FRAME_5[1], 40), *FRAME_5[2:]]))
    assert layouts[:3] == [fdma.STRING_1, None, fdma.STRING_3]
    assert layouts[-2:] == [fdma.IN_FRAME_5[14], fdma.IN_FRAME_5[15]]


def test_strings_are_listed_file_by_file_and_member_by_member():
    archive = zipped({"1": wrap.ubx(FRAME_1[:2]), "2": b"%PDF", "3": dump(FRAME_1[2:5])})
    sources, sequence, sizes = [Source("a", archive), Source("b", dump(FRAME_1[5:6]))], FileSequence(False), []
    names = []
    for name, listed in list_strings(sources, Options(), sequence, sizes.append):
        names += [name] * sum(batch.size for batch, _ in listed)
    assert names == ["a/1"] * 2 + ["a/3"] * 3 + ["b"]
    assert sizes == [source.size for source in sources]
    assert sequence.summary().failures == ("a/2: it holds a PDF, which glonav does not read",)


def test_the_seam_before_a_file_of_many_chunks_is_read_once_and_first(monkeypatch):
    monkeypatch.setattr("glonav.files.sources.CHUNK", 3000)
    sent = strings(duration=600)
    log = wrap.ubx(sent)
    found = glonav.read_strings(log[:40], log[40:])
    assert [string.hex for string in found] == [string.hex for string in sent]


def test_a_file_of_records_has_no_strings_to_list():
    with pytest.raises(glonav.InputError, match=r"station\.jsonl: it holds records but no raw strings"):
        list(glonav.read_strings(FIXTURES / "station.jsonl"))


def test_a_file_with_nothing_usable_is_an_error_that_says_why():
    with pytest.raises(glonav.InputError, match="<bytes>: the file is empty"):
        list(glonav.read_strings(b""))
