import pytest

from glonav.errors import InputError
from glonav.formats.csv_rows import Header, is_empty_row


@pytest.mark.parametrize("separator", [",", ";", "\t", "|", "   ", ", "])
def test_the_header_tells_the_separator(separator):
    header = Header(separator.join(["sat", "tau"]))
    assert header.cells(separator.join(["R01", "1.5"])) == {"sat": "R01", "tau": "1.5"}


def test_a_decimal_comma_stays_in_its_cell_where_semicolons_separate():
    assert Header("sat;tau").cells("R01;1,5") == {"sat": "R01", "tau": "1,5"}


def test_names_lose_their_case_their_spaces_and_a_comment_mark():
    assert Header("# Sat,Delta Tau,e-n").names == ["sat", "delta_tau", "e_n"]


def test_a_quoted_cell_may_hold_the_separator():
    assert Header("a,b").cells('1 , "x, y"') == {"a": "1", "b": "x, y"}


def test_a_column_without_a_name_is_left_out():
    assert Header(",sat").cells("0,R01") == {"sat": "R01"}


def test_empty_cells_may_trail_in_the_header_or_in_a_row():
    assert Header("a,b,,").cells("1,2") == Header("a,b").cells("1,2,,") == {"a": "1", "b": "2"}


@pytest.mark.parametrize(("row", "count"), [("1,2", 2), ("1,2,3,4", 4)])
def test_a_row_with_a_cell_too_few_or_too_many_is_damaged(row, count):
    with pytest.raises(InputError, match=f"it has {count} cells, and the header 3"):
        Header("a,b,c").cells(row)


def test_a_cell_that_is_too_long_for_the_csv_module_is_damage():
    with pytest.raises(InputError, match="damaged record: field larger"):
        Header("a,b").cells("1," + "2" * 200_000)


@pytest.mark.parametrize(("line", "is_empty"), [(",,,", True), ('""; ""', True), ("\x1a", True), (",0,", False)])
def test_a_row_of_only_separators_and_quotes_is_empty(line, is_empty):
    assert is_empty_row(line) is is_empty
