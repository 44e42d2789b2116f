from concurrent.futures import ThreadPoolExecutor

import pytest

import glonav
from glonav.files import reading
from glonav.files.reading import hear_sources, read_sources
from glonav.files.sources import Source
from glonav.files.stream import Options
from glonav.records.kinds import EPHEMERIS
from tests.support.rows import json_line
from tests.support.samples import dump, flipped, strings

# The places of the second file count from here.
SECOND = 2**38


def sources(*contents):
    return [Source(f"file {number}", content) for number, content in enumerate(contents)]


def test_the_places_of_a_later_file_follow_those_of_an_earlier_one():
    heard, _ = hear_sources(sources(json_line(), b"\n" + json_line(sat="R02")), Options())
    table = heard[EPHEMERIS]
    assert sorted(zip(table["slot"], table["first"], table["last"], strict=True)) == [(1, 1, -1), (2, SECOND + 2, -1)]


def test_a_record_that_two_files_hold_is_one_record():
    judged, sequence = read_sources(sources(json_line(), b"# another file\n" + json_line()), Options())
    assert (judged.tables[EPHEMERIS]["copies"].tolist(), sequence.counts.records) == ([2], 2)


@pytest.mark.parametrize("cut", [1, 2, 3])
def test_a_frame_is_joined_across_two_files(cut):
    four = strings()[:4]
    judged, _ = read_sources(sources(dump(four[:cut]), dump(four[cut:])), Options(near=1_704_110_400))
    assert judged.tables[EPHEMERIS]["slot"].tolist() == [2]


def test_bad_strings_are_listed_with_their_place_in_the_whole_input_up_to_a_limit(monkeypatch):
    monkeypatch.setattr(reading, "DETAILS_KEPT", 3)
    first, second, third = strings()[:3]
    log = dump([first, flipped(second, 20), flipped(third, 20)])
    _, sequence = hear_sources(sources(log, log + dump([first])), Options())
    assert sequence.counts.errors == [(2, "FDMA", 2), (3, "FDMA", 2), (SECOND + 2, "FDMA", 2)]


def test_an_executor_gives_the_same_records_and_progress():
    given = sources(json_line(), json_line(sat="R02"))
    sizes = []
    with ThreadPoolExecutor(2) as executor:
        judged, _ = read_sources(given, Options(), executor, sizes.append)
    assert (judged.tables[EPHEMERIS]["slot"].tolist(), sum(sizes)) == ([1, 2], 2 * len(json_line()))


def test_input_with_nothing_in_it_is_an_error():
    with pytest.raises(glonav.InputError, match="file 0: the file is empty"):
        hear_sources(sources(b""), Options())
