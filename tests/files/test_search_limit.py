import pytest

import glonav
from glonav.files.search_limit import Unpacked

MIB = 1024 * 1024


def test_256_mib_may_be_searched_in_vain_and_no_more():
    unpacked = Unpacked()
    assert (unpacked.packed, unpacked.given_up) == (0, False)
    unpacked.add(200 * MIB, depth=0)
    unpacked.add(56 * MIB, depth=0)
    assert not unpacked.given_up
    with pytest.raises(glonav.InputError, match="given up after 256 MiB in a row with nothing of GLONASS"):
        unpacked.add(1, depth=0)
    assert unpacked.given_up


def test_a_large_archive_may_be_searched_for_a_hundred_times_its_size():
    unpacked = Unpacked()
    unpacked.packed = 3 * MIB
    unpacked.add(300 * MIB, depth=0)
    with pytest.raises(glonav.InputError):
        unpacked.add(1, depth=0)


def test_each_depth_has_the_whole_allowance():
    unpacked = Unpacked()
    unpacked.add(256 * MIB, depth=0)
    unpacked.add(256 * MIB, depth=1)
    with pytest.raises(glonav.InputError):
        unpacked.add(1, depth=1)


def test_a_find_starts_the_count_anew():
    unpacked = Unpacked()
    unpacked.add(256 * MIB, depth=0)
    unpacked.found_something()
    unpacked.add(256 * MIB, depth=0)
    assert not unpacked.given_up
