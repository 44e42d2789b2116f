import pickle

import numpy as np
import pytest

from glonav import GlonavError
from glonav.records.columns import REQUIRED, Column, ColumnError, Kind, optional_number
from glonav.records.kinds import EPHEMERIS

COUNT = Column("count", np.int16, "", "a count", 1)


def test_a_kind_gives_its_columns_by_name_and_in_order():
    size = optional_number("size", "m", "a size")
    kind = Kind("pebbles", [COUNT, size])
    assert (kind["count"], list(kind), "size" in kind, "sise" in kind) == (COUNT, [COUNT, size], True, False)
    assert (str(kind), repr(kind)) == ("pebbles", "<Kind pebbles>")


def test_of_two_columns_with_one_name_the_later_counts():
    assert Kind("pebbles", [COUNT, COUNT._replace(not_known=2)])["count"].not_known == 2


def test_an_unknown_name_is_a_fault_of_the_code_that_no_handler_of_bad_input_swallows():
    with pytest.raises(ColumnError, match="'ephemeris' has no column 'tua'"):
        EPHEMERIS["tua"]
    assert not issubclass(ColumnError, (GlonavError, ValueError, KeyError))


def test_a_column_is_required_unless_it_says_what_stands_in_for_it():
    column = Column("slot", np.int16, "", "a slot")
    optional = column.as_optional_number()
    assert column.not_known is REQUIRED
    assert (optional.dtype, np.isnan(optional.not_known)) == (np.float64, True)


def test_a_kind_is_still_itself_after_a_trip_to_a_worker():
    assert pickle.loads(pickle.dumps(EPHEMERIS)) is EPHEMERIS
