import pytest

from glonav.formats.rinex.ranges import MINOR_FIELDS, NEEDED_FIELDS


@pytest.mark.parametrize(
    ("name", "low", "high"),
    [
        ("frame_time", -604800, 1209600),
        ("spare", -604800, 1209600),
        ("status_flags", 0, 511),
        ("origins", 0, 15),
        ("t_in", 0, 86400),
    ],
)
def test_a_range_holds_its_ends_and_not_a_step_beyond(name, low, high):
    possible = (MINOR_FIELDS | NEEDED_FIELDS)[name]
    assert [possible.excludes(value) for value in (low - 1, low, high, high + 1)] == [True, False, False, True]
