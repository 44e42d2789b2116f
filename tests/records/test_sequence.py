import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import glonav
from glonav.navigation import dataset_of
from glonav.records import groups
from glonav.records.groups import Groups
from glonav.records.kinds import TIME
from glonav.records.table import Table, concatenate
from tests.support.samples import STATION

CELLS = st.tuples(
    st.integers(-2, 2), st.sampled_from([0.0, -0.0, 1.5, -1.5, np.nan]), st.sampled_from([None, "a", "b"])
)


@pytest.mark.parametrize("multiplier", [groups._GOLDEN_RATIO, np.uint64(0)], ids=["hashed", "every hash the same"])
@given(rows=st.lists(CELLS, min_size=1))
def test_groups_are_those_of_a_dictionary(multiplier, rows):
    wanted = {}
    for index, (small, real, text) in enumerate(rows):
        wanted.setdefault((small, str(real + 0.0), text), []).append(index)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(groups, "_GOLDEN_RATIO", multiplier)
        found = Groups(*map(np.array, zip(*rows, strict=True), (np.int8, float, object)))
    assert sorted(rows.tolist() for rows in found.rows_of(found.sizes > 0)) == sorted(wanted.values())


def test_a_column_that_one_part_lacks_takes_its_default():
    whole = concatenate([Table(TIME, 1, tau_c=2.0), Table(TIME, 2, copies=np.array([3, 4]))])
    assert (whole["copies"].tolist(), np.isnan(whole["tau_c"]).tolist()) == ([1, 3, 4], [False, True, True])


def test_records_behave_as_the_tuple_that_they_were_released_as():
    nav = glonav.read(STATION)
    records, plain = nav.records, tuple(nav.records)
    assert isinstance(records, tuple)
    assert (records == plain, plain == records, records != plain[1:], hash(records)) == (True, True, True, hash(plain))
    for index in 0, -1, 17, slice(3, 30, 4), slice(None, None, -2), slice(0, 0):
        assert records[index] == plain[index]
    assert (records + plain[:1], plain[:1] + records, records * 2) == (plain + plain[:1], plain[:1] + plain, plain * 2)
    assert (records.index(plain[20]), records.count(plain[20]), plain[20] in records) == (20, 1, True)
    assert (list(reversed(records)), pickle.loads(pickle.dumps(records))) == (list(reversed(plain)), plain)
    assert nav.states("R01", nav.ephemerides[0].epoch).record is nav.ephemerides[0] is records[0]
    with pytest.raises(IndexError):
        records[len(plain)]


def test_objects_are_made_only_on_demand():
    nav = glonav.read(STATION)
    nav.states(None, "2024-01-01T12:20"), nav.clock(1), nav.ephemerides.columns(), len(nav.records)
    assert repr(nav.ephemerides) == "<Records: 16 ephemeris>"
    assert len(dataset_of(nav).made) == 0


def test_columns_are_the_same_from_the_table_as_from_objects():
    nav = glonav.read(STATION)
    np.testing.assert_equal(nav.ephemerides.columns(), glonav.Records(list(nav.ephemerides)).columns())
