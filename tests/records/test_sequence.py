import pickle

import numpy as np
import pytest

import glonav
from glonav import GlonavError, Records
from glonav.navigation import dataset_of
from glonav.records.objects import MadeRecords
from glonav.records.sequence import RecordsOnDemand
from tests.support.records import almanac, clock, ephemeris, later, table
from tests.support.samples import STATION

CLOCKS = [clock(copies=number) for number in range(300)]
ALMANACS = [almanac(copies=number) for number in range(4)]
PLAIN = (*CLOCKS, *ALMANACS)


@pytest.fixture(scope="module")
def records():
    return on_demand(CLOCKS, ALMANACS)


def on_demand(*lists):
    return RecordsOnDemand.of([table(*listed) for listed in lists], MadeRecords())


@pytest.mark.parametrize(
    "index", [0, -1, 299, 300, slice(None), slice(297, 303, 2), slice(None, None, -2), slice(302, 298, -1), slice(0, 0)]
)
def test_records_are_indexed_as_the_tuple_that_they_were_released_as(records, index):
    assert records[index] == PLAIN[index]


def test_there_is_no_record_beyond_the_last(records):
    with pytest.raises(IndexError):
        records[len(PLAIN)]


def test_records_compare_add_and_count_as_a_tuple(records):
    assert (isinstance(records, tuple), len(records), list(records)) == (True, 304, list(PLAIN))
    assert (records == PLAIN, PLAIN == records, records != PLAIN[1:], hash(records)) == (True, True, True, hash(PLAIN))  # noqa: SIM300
    assert (records + PLAIN[:1], PLAIN[:1] + records, records * 2) == (PLAIN + PLAIN[:1], PLAIN[:1] + PLAIN, PLAIN * 2)
    assert (records.index(PLAIN[20]), records.count(PLAIN[20]), PLAIN[20] in records) == (20, 1, True)
    assert (list(reversed(records)), pickle.loads(pickle.dumps(records))) == (list(reversed(PLAIN)), PLAIN)


def test_records_show_their_counts_by_kind(records):
    assert repr(records) == repr(Records(PLAIN)) == "<Records: 300 clock, 4 almanac>"
    assert repr(on_demand()) == "<Records: none>"


def test_objects_are_made_only_on_demand_and_only_once():
    nav = glonav.read(STATION)
    nav.states(None, "2024-01-01T12:20"), nav.clock(1), nav.ephemerides.columns(), len(nav.records)
    assert (repr(nav.ephemerides), len(dataset_of(nav).made)) == ("<Records: 16 ephemeris>", 0)
    assert nav.states("R01", nav.ephemerides[0].epoch).record is nav.ephemerides[0] is nav.records[0]


@pytest.mark.parametrize("make", [Records, on_demand])
def test_columns_are_flat_and_have_the_types_of_pandas(make):
    full = ephemeris(e_n=3, frame_time=later(30), confirmed_by=("repeats", "almanac"), phase_centre=(1.0, 2.0, 3.0))
    columns = make([full, ephemeris(origin="rinex")]).columns()
    wanted = {
        "sat": np.array(["R01", "R01"], object),
        "message": np.array(["FDMA", "FDMA"]),
        "origin": np.array([None, "rinex"], object),
        "suspect": np.array([None, None]),
        "confirmed_by": np.array(["repeats, almanac", ""], object),
        "frame_time": np.array(["2024-01-01T12:15:30", "NaT"], "M8[us]"),
        "healthy": np.array([True, True]),
        "copies": np.array([1, 1]),
        "e_n": np.array([3, np.nan]),
        "dy_pc": np.array([2, np.nan]),
        "t_b": np.array([54900, 54900]),
    }
    np.testing.assert_equal({name: columns[name] for name in wanted}, wanted)
    assert {name: columns[name].dtype for name in wanted} == {name: cells.dtype for name, cells in wanted.items()}


@pytest.mark.parametrize(("health", "dtype"), [([True, False], bool), ([True, None], object)])
def test_a_health_that_is_not_known_is_none_and_not_a_true_nan(health, dtype):
    column = Records([almanac(healthy=value) for value in health]).columns()["healthy"]
    assert (column.tolist(), column.dtype) == (health, dtype)


def test_columns_need_records_of_one_kind(records):
    assert Records().columns() == {}
    with pytest.raises(GlonavError, match="columns need records of one kind"):
        records.columns()
