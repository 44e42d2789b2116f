import gzip
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

import glonav
from tests.support import wrap
from tests.support.logs import written
from tests.support.samples import dump, golden, strings

ONE_FRAME = strings()
NAV = glonav.read(dump(ONE_FRAME))


def inputs():
    return {
        "UBX": wrap.ubx(ONE_FRAME),
        "text": dump(ONE_FRAME),
        "three lines": dump(ONE_FRAME[2:5], tagged=False, named=False),
        "RINEX": written(NAV, "out.rnx"),
        "JSON Lines": golden(*NAV.records),
    }


@pytest.mark.parametrize("name", ["UBX", "text", "three lines", "RINEX", "JSON Lines"])
def test_a_log_and_its_own_gz_are_one_witness(tmp_path, name):
    data = inputs()[name]
    (tmp_path / "log").write_bytes(data)
    (tmp_path / "log.gz").write_bytes(gzip.compress(data))
    once = glonav.read(data, t_b="15:15")
    with ThreadPoolExecutor(2) as executor:
        twice = glonav.read(tmp_path, t_b="15:15", executor=executor)
    assert (twice.records, twice.summary.strings) == (once.records, once.summary.strings)
    assert {record.copies for record in twice.records} == {1}
    assert twice.summary.warnings == (f"{tmp_path}/log.gz: it is a copy of {tmp_path}/log, and is not counted again",)
    assert len(twice.summary.files) == 2


def test_records_that_were_read_before_are_one_witness_too():
    assert glonav.read(NAV, NAV).ephemerides[0].copies == 1


def test_two_receivers_that_heard_the_same_frame_are_two_witnesses():
    assert glonav.read(wrap.ubx(ONE_FRAME), wrap.sbf(ONE_FRAME)).ephemerides[0].copies == 2


@pytest.mark.parametrize("change", [{"tau": 1e-6}, {"suspect": "said the file"}])
def test_files_that_differ_in_one_word_far_from_their_start_are_no_copies(change):
    padding = [replace(NAV.almanacs[0], sat=f"R{slot:02}") for slot in range(1, 25)]
    files = [golden(*padding, record) for record in (NAV.ephemerides[0], replace(NAV.ephemerides[0], **change))]
    assert sum(record.kind == "ephemeris" for record in glonav.read(*files).records) == 2


def test_the_equal_parts_of_a_finely_split_log_all_count():
    lines = [dump([string], tagged=False) for string in strings(duration=60)]
    pairs = [lines[index] + lines[index + 1] for index in range(0, len(lines), 2)]
    assert [glonav.read(parts).ephemerides[0].copies for parts in (lines, pairs)] == [2, 2]


def test_a_copy_between_two_parts_does_not_break_their_seam():
    log = wrap.ubx(ONE_FRAME)
    assert glonav.read(log[:110], log[:110], log[110:]).records == glonav.read(log).records


def test_each_of_two_equal_files_that_hold_nothing_is_a_failure():
    assert len(glonav.read(dump(ONE_FRAME), b"nothing " * 20, b"nothing " * 20).summary.failures) == 2
