"""Results behave as Python values."""

import copy
import dataclasses
import json
import pickle

import pytest

import glonav
from tests.support.samples import STATION


@pytest.fixture
def results(tmp_path):
    nav = glonav.read(STATION)
    return {
        "record": nav.records[0],
        "string": glonav.decode_string("0419F51000000040009547"),
        "summary": nav.summary,
        "written": nav.write(tmp_path / "day.rnx"),
    }


def test_a_result_equals_its_copy_and_its_pickle_and_hashes_as_they_do(results):
    for result in results.values():
        assert len({result, copy.deepcopy(result), pickle.loads(pickle.dumps(result))}) == 1


def test_a_result_goes_through_asdict_into_json(results):
    as_json = json.dumps({name: dataclasses.asdict(result) for name, result in results.items()}, default=str)
    assert "<" not in as_json  # the repr of an inner object
    assert json.loads(as_json)["written"]["records"] == {"ephemeris": 16, "time": 8}


def test_a_simulation_can_be_sent_to_another_process():
    simulation = glonav.simulate(duration=30, sats=[1])
    assert pickle.loads(pickle.dumps(simulation)).ubx() == simulation.ubx()
