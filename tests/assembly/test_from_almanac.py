import pytest

from glonav.assembly.from_almanac import fill_from_almanac
from glonav.records.objects import make_records
from tests.integrity.made import almanac, ephemeris, table


def filled(record, *almanacs):
    """The channel and C_n of an ephemeris that was heard with these almanacs."""
    ephemerides = table(record)
    fill_from_almanac(ephemerides, table(*almanacs))
    (result,) = make_records(ephemerides)
    return result.channel, result.c_n


def test_the_almanac_gives_the_channel_and_c_n_that_an_fdma_record_lacks():
    page = almanac(channel=-4, healthy=False)
    assert filled(ephemeris(), page) == (-4, 0)
    assert filled(ephemeris(channel=3, c_n=1), page) == (3, 1)
    assert filled(ephemeris(message="L3OC"), page) == (None, None)


@pytest.mark.parametrize("keys", [{"message": "L3OC"}, {"slot": 2}])
def test_only_an_fdma_almanac_of_that_satellite_gives_the_channel(keys):
    assert filled(ephemeris(), almanac(channel=-4, **keys)) == (None, None)


@pytest.mark.parametrize(("days", "channel"), [(-32, None), (-31, 5), (1, 5), (2, None)])
def test_an_almanac_gives_the_channel_from_the_day_before_it_until_31_days_after(days, channel):
    assert filled(ephemeris(), almanac(24 * days, channel=5))[0] == channel


def test_the_nearest_days_almanac_gives_the_channel():
    assert filled(ephemeris(), almanac(-48, channel=1), almanac(-24, channel=2), almanac(-72, channel=3))[0] == 2


def test_almanacs_that_disagree_on_a_word_do_not_give_it():
    assert filled(ephemeris(), almanac(channel=1, healthy=True), almanac(channel=2, healthy=True)) == (None, 1)


def test_a_flagged_almanac_counts_only_where_there_is_no_other():
    assert filled(ephemeris(), almanac(channel=1, l_n=1))[0] == 1
    assert filled(ephemeris(), almanac(channel=1, l_n=1), almanac(channel=2, l_n=0))[0] == 2
