import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from glonav.records import groups
from glonav.records.groups import Groups, cells_at, match, nearest, row_keys, slot_and_epoch
from glonav.records.kinds import CLOCK
from glonav.records.table import Table

CELLS = st.tuples(
    st.integers(-2, 2), st.sampled_from([0.0, -0.0, 1.5, -1.5, np.nan]), st.sampled_from([None, "a", "b"])
)
LETTERS = np.array([7, 9, 7, 8, 7, 9])


def members(found):
    return sorted(rows.tolist() for rows in found.rows_of(found.sizes > 0))


def by_first_row(found, values):
    """A value of each group, in the order in which the groups first appear."""
    return values[found.firsts.argsort()].tolist()


def at(slots, epochs):
    return Table(CLOCK, len(slots), slot=np.array(slots, np.int16), epoch=np.array(epochs, np.float64))


@pytest.mark.parametrize("multiplier", [groups._GOLDEN_RATIO, np.uint64(0)], ids=["hashed", "every hash the same"])
@given(rows=st.lists(CELLS, min_size=1))
def test_groups_are_those_of_a_dictionary(multiplier, rows):
    wanted = {}
    for index, (small, real, text) in enumerate(rows):
        wanted.setdefault((small, str(real + 0.0), text), []).append(index)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(groups, "_GOLDEN_RATIO", multiplier)
        found = Groups(*map(np.array, zip(*rows, strict=True), (np.int8, float, object)))
    assert members(found) == sorted(wanted.values())


@pytest.mark.parametrize("differing", range(9))
def test_each_of_many_narrow_columns_tells_rows_apart(differing):
    columns = np.zeros((9, 3), np.int16)
    columns[differing, 1] = 300
    assert members(Groups(*columns)) == [[0, 2], [1]]


@pytest.mark.parametrize(
    "column",
    [
        np.array([1, 1 + 2**16, 1], np.int32),
        np.array([-1, -1 + 2**40, -1]),
        np.array([1e-30, 2e-30, 1e-30]),
        np.array([[5, 1], [5, 2], [5, 1]], np.uint64),
    ],
    ids=["int32", "int64", "tiny", "two numbers in a cell"],
)
def test_every_bit_of_a_wide_column_counts(column):
    assert members(Groups(column)) == [[0, 2], [1]]


def test_constant_columns_make_one_group_and_no_rows_make_none():
    assert members(Groups(np.broadcast_to(1.0, 3), np.full(3, None))) == [[0, 1, 2]]
    assert (len(Groups(np.zeros(0))), Groups(np.zeros(0)).reduce(np.add, np.zeros(0)).tolist()) == (0, [])


def test_each_group_knows_its_first_row_and_size_and_each_row_its_group():
    found = Groups(LETTERS)
    assert (len(found), sorted(found.firsts), by_first_row(found, found.sizes)) == (3, [0, 1, 3], [3, 2, 1])
    assert found.firsts[found.of_row].tolist() == [0, 1, 0, 3, 0, 1]


def test_only_groups_of_several_rows_are_crowded():
    assert sorted(rows.tolist() for rows in Groups(LETTERS).crowded()) == [[0, 2, 4], [1, 5]]
    assert (Groups(LETTERS).all_alone, Groups(np.arange(3)).all_alone) == (False, True)
    assert list(Groups(np.arange(3)).crowded()) == []


@pytest.mark.parametrize(
    ("how", "column", "wanted"),
    [
        (np.add, np.arange(6), [6, 6, 3]),
        (np.maximum, np.arange(6), [4, 5, 3]),
        (np.add, np.broadcast_to(10, 6), [30, 20, 10]),
        (np.maximum, np.broadcast_to(10, 6), [10, 10, 10]),
    ],
)
def test_reducing_combines_the_cells_of_each_group(how, column, wanted):
    found = Groups(LETTERS)
    assert by_first_row(found, found.reduce(how, column)) == wanted


def test_the_best_row_wins_by_the_first_merit_then_the_second_then_by_coming_first():
    found = Groups(LETTERS)
    first_merit = np.array([False, True, True, False, True, True])
    second_merit = np.array([9, 1, 1, 1, 2, 1])
    assert by_first_row(found, found.best(first_merit, second_merit)) == [4, 1, 3]


def test_a_match_is_the_first_row_that_is_equal_in_every_column():
    among = [np.array([1, 2, 2, 2]), np.array([0.5, 0.5, np.nan, np.nan])]
    wanted = [np.array([3, 2, 1, 1, 3]), np.array([0.5, np.nan, 0.5, np.nan, 0.5])]
    assert match(wanted, among).tolist() == [-1, 2, 0, -1, -1]


def test_the_cell_of_no_row_is_absent_and_not_that_of_the_last():
    table = at([1, 2], [10, 20])
    assert cells_at(table, "epoch", np.array([1, -1, 0]), absent=0).tolist() == [20, 0, 10]
    assert np.isnan(cells_at(table, "epoch", np.array([-1]))).all()


def test_row_keys_are_equal_where_the_values_count_as_equal():
    keys = row_keys([np.array([0.0, -0.0, np.nan, -np.nan, 1e-30]), np.ones(5, np.int8)])
    assert [keys.index(key) for key in keys] == [0, 0, 2, 2, 4]


def test_slot_and_epoch_orders_by_slot_first_and_counts_seconds():
    late_in_the_century = 4e9
    first, second, third = slot_and_epoch(at([1, 1, 2], [0, late_in_the_century, 0]))
    assert (second - first, second < third) == (late_in_the_century, True)


@pytest.mark.parametrize(
    ("slot", "epoch", "row"),
    [(1, 900, 2), (1, 899, -1), (1, 1099, 2), (1, 1100, 0), (1, 1300, 0), (1, 1301, -1), (2, 1050, 1), (3, 1000, -1)],
)
def test_the_nearest_record_is_of_the_same_slot_within_reach_and_the_later_of_two(slot, epoch, row):
    among = at([1, 2, 1], [1200, 1000, 1000])
    assert nearest(at([slot], [epoch]), among, reach=100).tolist() == [row]


def test_among_no_records_none_is_nearest():
    assert nearest(at([1], [0]), at([], []), reach=100).tolist() == [-1]
