import numpy as np
import pytest

from glonav.records.columns import Column, ColumnError, Kind, optional_number
from glonav.records.table import Table, Tables, concatenate, is_constant, values_in

SLOT = Column("slot", np.int16, "", "needed")
COPIES = Column("copies", np.int64, "", "one unless given", 1)
TAU = optional_number("tau", "s", "may be unknown")
TOY = Kind("toy", [SLOT, COPIES, TAU, Column("note", object, "", "text", None), Column("bits", np.uint64, "", "wide")])
OTHER = Kind("other toy", [SLOT.as_optional_number(), TAU, optional_number("gamma", "s/s", "only here")])


def toy(size=3, **columns):
    return Table(TOY, size, **{"slot": np.arange(size) + 1} | columns)


@pytest.mark.parametrize(
    "use",
    [
        lambda table: table["tua"],
        lambda table: table.has("tua"),
        lambda table: table.having(tua=1.0),
        lambda table: table.stack(["tau", "tua"]),
        lambda table: table.view(np.array([0]))["tua"],
        lambda table: table.rows()[0].tua,
        lambda table: table.converted(OTHER, ["tua"]),
        lambda table: Table(TOY, 1, tua=1.0),
        lambda table: Table(TOY)["tua"],
        lambda table: Table.from_rows(TOY, [{"tua": 1.0}]),
    ],
)
def test_a_misspelt_name_raises_wherever_it_is_used(use):
    with pytest.raises(ColumnError, match="has no column 'tua'"):
        use(toy())


def test_a_column_that_was_not_given_reads_as_not_known_in_its_own_type():
    table = toy()
    assert (table["copies"].tolist(), table["copies"].dtype) == ([1, 1, 1], np.int64)
    assert (np.isnan(table["tau"]).tolist(), table["note"].tolist()) == ([True] * 3, [None] * 3)
    assert (table.names, table.has("slot"), table.has("tau")) == (["slot"], True, False)


def test_nothing_stands_in_for_a_required_column():
    with pytest.raises(ColumnError, match="toy table was not given its column 'slot'"):
        Table(TOY, 1)["slot"]


def test_a_table_without_rows_has_every_column_of_its_kind():
    empty = Table(TOY)
    assert (len(empty), bool(empty), repr(empty)) == (0, False, "<Table toy: 0 rows>")
    assert [(len(empty[name]), empty[name].dtype) for name in ("slot", "tau")] == [(0, np.int16), (0, np.float64)]


def test_a_table_is_whole_with_its_required_columns_or_with_no_rows():
    toy(bits=np.zeros((3, 2), np.uint64)).require_whole()
    Table(TOY).require_whole()
    with pytest.raises(ColumnError, match="not given its column 'bits'"):
        toy().require_whole()


@pytest.mark.parametrize("cells", [np.array([1.0, 2.0, 3.0]), np.array([1, 2, 3], np.int8)])
def test_cells_take_the_type_of_their_column(cells):
    slots = toy(slot=cells)["slot"]
    assert (slots.tolist(), slots.dtype) == ([1, 2, 3], np.int16)


@pytest.mark.parametrize("wrong", [1.5, np.nan, 40_000])
def test_a_value_that_the_type_would_change_raises(wrong):
    with pytest.raises(ColumnError, match=f"slot is of the type int16, and cannot hold {wrong}"):
        toy(slot=np.array([1, wrong, wrong + 1]))
    with pytest.raises(ColumnError, match="cannot hold"):
        toy(slot=wrong)


def test_a_float_column_takes_nan_and_whole_numbers_only_as_far_as_they_stay_exact():
    assert toy(tau=2**53)["tau"].tolist() == [2**53] * 3
    assert np.isnan(toy(tau=np.float32("nan"))["tau"]).all()
    with pytest.raises(ColumnError, match="cannot hold 9007199254740993"):
        toy(tau=2**53 + 1)


@pytest.mark.parametrize("count", [2, 4])
def test_a_column_of_another_length_raises(count):
    with pytest.raises(ColumnError, match=f"tau has {count} cells, and the toy table 3 rows"):
        toy(tau=np.zeros(count))


@pytest.mark.parametrize("value", [7, np.int8(7), np.array(7), np.broadcast_to(7.0, 3)])
def test_one_value_stands_for_a_whole_column_and_cannot_be_written_to(value):
    copies = toy(copies=value)["copies"]
    assert (copies.tolist(), copies.dtype, is_constant(copies)) == ([7, 7, 7], np.int64, True)
    assert not copies.flags.writeable


def test_a_constant_column_stays_constant_through_taking_and_converting():
    table = toy(slot=5, note="same").take(np.array([2, 0]))
    assert [is_constant(cells) for cells in (table["slot"], table["note"], table.converted(OTHER)["slot"])] == [
        True
    ] * 3
    assert (table["note"].tolist(), table.converted(OTHER)["slot"].tolist()) == (["same"] * 2, [5.0, 5.0])
    assert not is_constant(toy()["slot"])


def test_rows_that_lack_a_cell_get_not_known():
    table = Table.from_rows(TOY, [{"slot": 1, "note": "12"}, {"slot": 2, "copies": 123456789}])
    assert (table["copies"].tolist(), table["note"].tolist()) == ([1, 123456789], ["12", None])


def test_a_row_that_lacks_a_required_cell_raises():
    with pytest.raises(ColumnError, match="not given its column 'slot'"):
        Table.from_rows(TOY, [{"slot": 1}, {"copies": 2}])


def test_having_leaves_the_table_as_it_was():
    table = toy()
    changed = table.having(slot=9, tau=0.5)
    assert (changed["slot"].tolist(), changed["tau"].tolist()) == ([9] * 3, [0.5] * 3)
    assert (table["slot"].tolist(), table.names) == ([1, 2, 3], ["slot"])


def test_converting_keeps_the_given_columns_that_both_kinds_have():
    table = toy(tau=0.5, copies=2)
    assert (table.converted(OTHER).kind, table.converted(OTHER).names) == (OTHER, ["slot", "tau"])
    assert table.converted(OTHER, ["tau", "gamma"]).names == ["tau"]


@pytest.mark.parametrize("rows", [np.array([0, 2]), np.array([True, False, True])])
def test_rows_are_chosen_by_number_or_by_mask(rows):
    table = toy(bits=np.arange(6, dtype=np.uint64).reshape(3, 2))
    kept = table.having()
    kept.keep(rows)
    for chosen in table.take(rows), table.view(rows), kept:
        assert (len(chosen), chosen["slot"].tolist(), chosen["bits"].tolist()) == (2, [1, 3], [[0, 1], [4, 5]])
        assert (chosen.names, chosen.has("bits"), chosen.has("tau")) == (["slot", "bits"], True, False)


def test_a_view_of_a_view_counts_its_rows_in_the_whole_table():
    table = toy(5)
    inner = table.view(np.array([4, 3, 1])).view(np.array([2, 0]))
    assert (inner.whole is table, inner.index.tolist(), inner["slot"].tolist()) == (True, [1, 4], [2, 5])


@pytest.mark.parametrize("rows", [[1, 0, 2, 3], [0, 2, 1, 3], [0, 1, 3, 2], [0, 1, 1, 3], [0, 1, 2]])
def test_only_a_view_of_all_rows_in_order_shares_the_columns(rows):
    table = toy(4)
    assert table.view(np.arange(4))["slot"] is table["slot"]
    assert table.view(np.array(rows))["slot"].tolist() == [row + 1 for row in rows]


def test_a_view_cannot_be_changed_since_its_table_would_not_know():
    view = toy().view(np.array([0]))
    with pytest.raises(ColumnError, match="cannot be set in a view"):
        view["tau"] = 1.0
    with pytest.raises(ColumnError, match="cannot be dropped from a view"):
        view.keep(np.array([0]))


def test_a_row_has_its_cells_as_plain_values():
    first, last = toy(tau=np.array([0.1, 0.2, 0.3])).rows([0, 2])
    assert (first.slot, type(first.slot), last["tau"], last.index) == (1, int, 0.3, 2)
    assert [row.slot for row in toy().rows()] == [1, 2, 3]


def test_blocks_cover_the_rows_once_and_in_order():
    assert [block["slot"].tolist() for block in toy(5).blocks(2)] == [[1, 2], [3, 4], [5]]
    assert [len(block) for block in toy(5000).blocks()] == [4096, 904]


def test_a_stack_has_a_row_for_each_column():
    assert toy(tau=0.5).stack(["tau", "slot"]).tolist() == [[0.5] * 3, [1.0, 2.0, 3.0]]


def test_tables_give_an_empty_one_for_a_kind_but_not_for_its_name():
    assert (Tables()[TOY].kind, len(Tables()[TOY])) == (TOY, 0)
    with pytest.raises(ColumnError, match="'toy' is no kind"):
        Tables()["toy"]


def test_a_column_that_one_part_lacks_is_not_known_there():
    whole = concatenate([toy(1, tau=2.0), Table(TOY), toy(2, copies=np.array([3, 4]))])
    assert (whole["copies"].tolist(), np.isnan(whole["tau"]).tolist()) == ([1, 3, 4], [False, True, True])


def test_parts_with_one_value_make_a_constant_column_and_parts_with_two_do_not():
    whole = concatenate([toy(2, copies=4, tau=np.nan, note="a"), toy(1, copies=4, tau=np.nan, note="b")])
    assert [is_constant(whole[name]) for name in ("copies", "tau", "note")] == [True, True, False]
    assert (whole["copies"].tolist(), whole["note"].tolist()) == ([4, 4, 4], ["a", "a", "b"])


@pytest.mark.parametrize("sizes", [[0], [0, 0], [2], [0, 2], [2, 0]])
def test_concatenating_always_gives_a_table_of_its_own(sizes):
    parts = [toy(size) for size in sizes]
    whole = concatenate(parts, consume=True)
    assert (len(whole), whole["slot"].tolist()) == (sum(sizes), [1, 2][: sum(sizes)])
    assert all(whole is not part for part in parts)


@pytest.mark.parametrize(("consume", "left"), [(False, ["slot"]), (True, [])])
def test_only_consumed_parts_lose_their_columns(consume, left):
    parts = [toy(), toy()]
    concatenate(parts, consume=consume)
    assert [part.names for part in parts] == [left, left]


def test_rows_of_two_kinds_are_not_concatenated():
    with pytest.raises(ColumnError, match="'other toy' cannot follow rows of the kind 'toy'"):
        concatenate([toy(), Table(OTHER)])


@pytest.mark.parametrize(("cells", "distinct"), [([], []), ([4], [4]), ([3, 1, 3, 2, 1], [1, 2, 3])])
def test_the_values_in_a_column_rise_and_stand_once(cells, distinct):
    assert values_in(np.array(cells, np.int64)) == distinct
