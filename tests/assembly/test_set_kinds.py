import pytest

from glonav.assembly import set_kinds
from glonav.assembly.set_kinds import CDMA_SET_KINDS
from glonav.records.codes import MessageCode

EVERY_KIND = [
    set_kinds.FDMA_EPHEMERIS,
    set_kinds.FDMA_CLOCK,
    set_kinds.FDMA_TIME,
    set_kinds.FDMA_ALMANAC,
    set_kinds.FDMA_EARTH,
    *CDMA_SET_KINDS["L3OC"],
]


@pytest.mark.parametrize("message", ["L1OC", "L3OC"])
def test_which_cdma_types_make_which_records(message):
    kinds = CDMA_SET_KINDS[message]
    assert {kind.types: [made.name for made in kind.makes] for kind in kinds} == {
        (10,): ["clock", "time", "leap_second"],
        (10, 12): ["time"],
        (10, 11, 12): ["ephemeris"],
        (16,): ["yaw_turn"],
        (20,): ["almanac"],
        (25,): ["earth_rotation", "ionosphere"],
        (31,): ["long_term"],
        (32,): ["long_term"],
    }
    assert {kind.message for kind in kinds} == {MessageCode[message]}
    assert [layout.name for layout in kinds.time.layouts] == [f"{message} type 10", f"{message} type 12"]


def test_every_cdma_kind_either_starts_with_type_10_or_is_a_single_string():
    kinds = CDMA_SET_KINDS["L3OC"]
    assert [kind.types for kind in kinds.from_type_10] == [(10,), (10, 12), (10, 11, 12)]
    assert [kind.types for kind in kinds.single_strings] == [(16,), (20,), (25,), (31,), (32,)]


def test_the_sets_with_words_of_the_system_bear_on_all_satellites():
    names = [kind.name for kind in EVERY_KIND if kind.of_system]
    assert names == ["FDMA time", "FDMA earth", "L3OC clock", "L3OC time", "L3OC type 25"]


def test_the_container_may_name_the_satellite_of_every_fdma_set_but_an_almanac():
    names = [kind.name for kind in EVERY_KIND if kind.may_be_named_by_label]
    assert names == ["FDMA ephemeris", "FDMA clock", "FDMA time", "FDMA earth"]
