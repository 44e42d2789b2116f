"""Which records are paired where several share a satellite and an epoch."""

from functools import partial

import numpy as np
import pytest

from glonav.regression.pairing import closest, one_to_one
from glonav.regression.reach import reach_of
from glonav.regression.scope import Scope
from glonav.regression.words import beyond_rounding, exactly
from tests.support import records
from tests.support.records import later


def rivals(*ages, **keys):
    """Records that are told apart by their age alone."""
    return records.table(*(records.ephemeris(e_n=age, **keys) for age in ages))


def paired_once(ours, theirs):
    pairs = one_to_one(ours, theirs, partial(exactly, Scope()))
    return list(zip(pairs.ours.tolist(), pairs.theirs.tolist(), strict=True))


def partners(ours, theirs):
    ours, theirs = records.table(*ours), records.table(*theirs)
    pairs = closest(ours, theirs, reach_of(ours, theirs, np.zeros(0)), partial(beyond_rounding, Scope()))
    return dict(zip(pairs.theirs.tolist(), pairs.ours.tolist(), strict=True))


@pytest.mark.parametrize(
    ("ours", "theirs", "pairs"),
    [
        ((1, 2), (2,), [(1, 0)]),
        ((2,), (1, 2), [(0, 1)]),
        ((1, 2), (2, 1), [(1, 0), (0, 1)]),
        ((1, 2), (3, 1), [(1, 0), (0, 1)]),
        ((1, 1), (1, 1, 1), [(0, 0), (1, 1)]),
    ],
)
def test_against_a_golden_file_each_record_has_one_partner_and_the_most_alike_go_first(ours, theirs, pairs):
    assert paired_once(rivals(*ours), rivals(*theirs)) == pairs


def test_a_crowd_is_paired_in_batches_of_16_in_order_of_its_words():
    crowd = [records.ephemeris(tau=number * 2**-20) for number in range(48)]
    sizes = []

    def counting(one, other):
        sizes.append(len(one))
        return exactly(Scope(), one, other)

    pairs = one_to_one(records.table(*crowd), records.table(*reversed(crowd)), counting)
    assert (pairs.ours.tolist(), sum(sizes)) == (list(range(47, -1, -1)), 3 * 16 * 16)


@pytest.mark.parametrize("keys", [{"sat": "R02"}, {"message": "L3OC"}, {"epoch": later(1)}])
def test_another_satellite_message_or_second_is_another_record(keys):
    assert paired_once(rivals(1), rivals(1, **keys)) == []
    assert partners([records.ephemeris()], [records.ephemeris(**keys)]) == {}


@pytest.mark.parametrize(("ours", "theirs"), [("R63", "R01"), ("R01", "R63"), ("R63", "R02"), ("R01", "R01")])
def test_lxoc_never_meets_fdma(ours, theirs):
    assert partners([records.ephemeris(sat=ours)], [records.ephemeris(sat=theirs, message="LXOC")]) == {}


def test_of_rivals_it_is_the_most_alike_and_then_the_nearest():
    ours = [
        records.almanac(epoch=later(seconds), tau_a=tau) for seconds, tau in ((0, 1e-3), (-200, 0), (100, 0), (300, 0))
    ]
    assert partners(ours, [records.almanac(), records.almanac(tau_a=1e-3, epoch=later(300))]) == {0: 2, 1: 0}


@pytest.mark.parametrize(
    ("message", "hours", "is_paired"),
    [("FDMA", 23, True), ("FDMA", 25, False), ("L3OC", 0.9, True), ("L3OC", 1.1, False)],
)
def test_words_without_a_satellite_are_paired_with_any_that_is_near(message, hours, is_paired):
    ours = records.time_parameters(message=message, epoch=later(3600 * hours))
    assert bool(partners([ours], [records.time_parameters(sat=None, message=message)])) is is_paired


@pytest.mark.parametrize(("ours", "is_paired"), [("R01", True), (None, True), ("R02", False)])
def test_beside_a_header_named_words_still_keep_to_their_satellite(ours, is_paired):
    theirs = [records.time_parameters(), records.time_parameters(sat=None)]
    assert (0 in partners([records.time_parameters(sat=ours)], theirs)) is is_paired
