import numpy as np
import pytest

from glonav.errors import InputError
from glonav.formats.word_tables import rows_of_csv
from glonav.records.kinds import EPHEMERIS, TIME
from glonav.records.table import Tables
from glonav.regression.record_table import read_record_tables
from glonav.regression.reference_kind import last_digits
from glonav.regression.text_table import TextTable
from tests.support import records
from tests.support.records import T_B_LABEL

EPOCH = "2024-01-01T12:15:00Z"


def read(*lines, message="FDMA"):
    ours = Tables({EPHEMERIS: records.table(records.ephemeris(message=message))})
    return read_record_tables([TextTable.of("table", rows_of_csv("\n".join(lines)))], ours)


def test_a_slot_names_the_satellite_and_the_input_tells_the_message_and_the_day():
    (row,) = read("slot,t_b,e_n", "5,55800,123456789", message="L3OC").tables[EPHEMERIS].rows()
    assert (row.slot, row.message, row.epoch, row.e_n) == (5, 2, T_B_LABEL + 900, 123456789)


def test_one_row_may_hold_an_ephemeris_and_a_tau_c_which_is_then_blank_in_the_others():
    tables = read("sat,epoch,x,tau_c", f"R01,{EPOCH},1,2", f"R02,{EPOCH},3,").tables
    assert tables[EPHEMERIS]["x"].tolist() == [1, 3]
    np.testing.assert_equal(tables[TIME]["tau_c"], [2, np.nan])


def test_where_each_kind_has_rows_of_its_own_the_other_columns_are_no_blanks():
    tables = read("sat,epoch,x,tau_c", f"R01,{EPOCH},1,", f"R02,{EPOCH},,2").tables
    assert (tables[EPHEMERIS]["slot"].tolist(), tables[TIME]["slot"].tolist()) == ([1], [2])


def test_a_row_that_names_its_kind_may_have_tau_c_beside_it_but_no_word_of_an_almanac():
    table = read("kind,sat,epoch,x,tau_c,tau_a,perigee", f"ephemeris,R01,{EPOCH},1,2,3,")
    assert (list(table.tables), table.unknown) == ([EPHEMERIS, TIME], ["tau_a"])


def test_a_row_that_names_its_kind_keeps_its_epoch():
    assert read("kind,epoch,tau_c", f"time,{EPOCH},2").tables[TIME]["epoch"].tolist() == [T_B_LABEL]


def test_names_that_are_none_of_ours_are_listed():
    assert read("sat,epoch,tau,tua,cn0", f"R01,{EPOCH},1,2,3").unknown == ["tua", "cn0"]


@pytest.mark.parametrize(
    ("texts", "sizes"),
    [
        (["1.25", "1.5", "0"], [0.01, 0.01, 0.01]),
        (["1.25", "125", "1250"], [0.01, 0.1, 1]),
        (["0", "0.0"], [0, 0]),
        (["0.00"], [0.01]),
        (["0.000000e+00"], [0]),
        (["1.5e-03", "0"], [1e-4, 0]),
        (["1.25", "nan"], [0.01, 0]),
    ],
)
def test_a_number_is_held_to_the_most_digits_that_its_column_shows(texts, sizes):
    table = read("sat,epoch,x", *(f"R01,{EPOCH},{text}" for text in texts)).tables[EPHEMERIS]
    assert last_digits(table, "x").tolist() == sizes


@pytest.mark.parametrize(
    ("header", "row", "complaint"),
    [
        ("epoch,tau", f"{EPOCH},1", "line 2: it has no `sat`"),
        ("sat,epoch,tau", "R01,,1", "line 2: it has no `epoch`"),
        ("sat,t_b,tau", "R01,-1,1", "line 2: damaged record: t_b cannot be -1"),
        ("sat,t_b,tau", "R01,86401,1", "line 2: damaged record: t_b cannot be 86401"),
        ("t_b,tau_c", "1e308,1", "line 2: damaged record: t_b cannot be '1e308'"),
        ("kind,epoch,tau", f"orbit,{EPOCH},1", "line 2: 'orbit' is no kind of record"),
        ("sat,epoch,tau", "", "the table has no rows"),
    ],
)
def test_a_row_that_cannot_be_placed_is_an_error(header, row, complaint):
    with pytest.raises(InputError, match=f"^table: {complaint}"):
        read(header, row)
