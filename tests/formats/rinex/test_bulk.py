import numpy as np
import pytest

from glonav.formats.rinex.bulk import Bulk

DAY = 86400


def start_of(*parts):
    bulk = Bulk()
    for epochs in parts:
        bulk.add(np.array(epochs, float))
    return bulk.start


@pytest.mark.parametrize(("later_count", "start"), [(4, 900), (5, DAY)])
def test_the_bulk_starts_on_the_first_day_with_half_the_records_of_the_fullest(later_count, start):
    assert start_of([DAY + 900 * place for place in range(later_count)], [2700, 900]) == start


def test_the_counts_and_the_earliest_epoch_of_a_day_add_up_over_the_parts():
    assert start_of([0, DAY + 1800], [DAY + 900], [DAY + 2700]) == DAY + 900


def test_it_is_false_without_an_epoch():
    assert not Bulk()
