import dataclasses
import pickle

import numpy as np
import pytest

import glonav
from glonav import GlonavError, Records
from glonav.navigation import dataset_of
from glonav.records.objects import MadeRecords
from glonav.records.sequence import records_in
from tests.support.records import almanac, clock, ephemeris, later, table
from tests.support.samples import STATION

CLOCKS = [clock(copies=number) for number in range(300)]
ALMANACS = [almanac(copies=number) for number in range(4)]
PLAIN = (*CLOCKS, *ALMANACS)


@pytest.fixture(scope="module")
def records():
    return of_tables(CLOCKS, ALMANACS)


def of_tables(*lists):
    return records_in([table(*listed) for listed in lists], MadeRecords())


def test_records_are_those_of_their_tables_in_order(records):
    assert (records, pickle.loads(pickle.dumps(records))) == (PLAIN, PLAIN)


def test_records_are_laid_out_as_a_tuple_for_code_that_looks_inside_one(records):
    assert tuple.__len__(records) == 304
    assert "%.3s" * 304 % records == "Clo" * 300 + "Alm" * 4


def test_asdict_turns_records_into_dicts_that_can_be_shown():
    holder = dataclasses.make_dataclass("Holder", ["records"])(glonav.read(STATION).ephemerides)
    as_dicts = dataclasses.asdict(holder)["records"]
    assert (len(as_dicts), as_dicts[0]["sat"], repr(as_dicts)[:14]) == (16, "R01", "({'sat': 'R01'")


def test_records_show_their_counts_by_kind(records):
    assert repr(records) == repr(Records(PLAIN)) == "<Records: 300 clock, 4 almanac>"
    assert repr(of_tables()) == "<Records: none>"


def test_objects_are_made_only_on_demand_and_only_once():
    nav = glonav.read(STATION)
    nav.states(None, "2024-01-01T12:20"), nav.clock(1), nav.satellites, repr(nav)
    assert len(dataset_of(nav).made) == 0
    assert (len(nav.ephemerides), len(dataset_of(nav).made)) == (16, 16)
    assert nav.states("R01", nav.ephemerides[0].epoch).record is nav.ephemerides[0] is nav.records[0]


@pytest.mark.parametrize("make", [Records, of_tables])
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
