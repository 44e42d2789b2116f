import numpy as np

from glonav.regression import search
from glonav.regression.search import best_within, runs


def test_runs():
    assert runs(np.array([5, 9, 20]), np.array([2, 0, 3])).tolist() == [5, 6, 20, 21, 22]


def test_each_row_gets_its_best_possible_candidate_however_the_pairs_are_cut_up(monkeypatch):
    monkeypatch.setattr(search, "_PAIRS_AT_ONCE", 3)
    offered = np.array([30.0, 10, 20, 40])
    lowest = np.array([10, 50, np.nan, 10, 20, 40])
    highest = np.array([30, 60, np.nan, 20, 40, 40])
    pairs = best_within(offered, lowest, highest, lambda pairs: [offered[pairs.ours]], lambda pairs: pairs.ours != 3)
    assert (pairs.theirs.tolist(), pairs.ours.tolist()) == ([0, 3, 4], [0, 2, 0])


def test_no_row_is_tried_against_more_than_256_candidates():
    tried = []

    def merits(pairs):
        tried.append(len(pairs.ours))
        return [pairs.ours]

    best_within(np.zeros(2000), np.zeros(2000), np.zeros(2000), merits)
    assert (sum(tried), max(tried) <= 2**16) == (2000 * 256, True)
