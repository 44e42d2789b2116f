import pytest

from glonav.errors import InputError
from glonav.files.sources import Source
from glonav.records.kinds import EPHEMERIS, TIME
from glonav.records.table import Tables
from glonav.regression.reference import last_digits
from glonav.regression.word_table import read_word_table
from tests.support import records
from tests.support.records import T_B_LABEL

EPOCH = "2024-01-01T12:15:00Z"


def read(*lines, message="FDMA"):
    ours = Tables({EPHEMERIS: records.table(records.ephemeris(message=message))})
    return read_word_table(Source("table", "\n".join(lines).encode()), False, ours)


def test_a_slot_names_the_satellite_and_the_input_tells_the_message_and_the_day():
    (row,) = read("slot,t_b,e_n", "5,55800,123456789", message="L3OC").tables[EPHEMERIS].rows()
    assert (row.slot, row.message, row.epoch, row.e_n) == (5, 2, T_B_LABEL + 900, 123456789)


def test_one_row_may_hold_an_ephemeris_and_the_tau_c_of_its_moscow_day():
    tables = read("sat,epoch,x,tau_c", f"R01,{EPOCH},1,2", f"R02,{EPOCH},3,").tables
    assert (tables[EPHEMERIS]["x"].tolist(), tables[TIME]["tau_c"].tolist()) == ([1, 3], [2])
    assert tables[TIME]["epoch"].tolist() == [T_B_LABEL - 54900]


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
