import math
from functools import partial

import numpy as np
import pytest

import glonav
from glonav.integrity.oversized import oversized
from glonav.records.keys import record, word
from glonav.records.kinds import RecordKind
from glonav.records.table import Table
from tests.integrity.made import START, almanac, clock, doubted, doubts, ephemeris, table, time_words
from tests.support.samples import golden

notice = partial(glonav.LeapSecond, sat="R01", message="FDMA", epoch=START)


@pytest.mark.parametrize(
    ("make", "word"),
    [(ephemeris, "e_n"), (ephemeris, "channel"), (clock, "f_t"), (clock, "l_n"), (almanac, "e_a"), (notice, "step")],
)
def test_a_whole_number_must_fit_a_byte(make, word):
    records = [make(**{word: value}) for value in (255, -255, None, 256, -256)]
    assert doubted(oversized(table(*records))) == [3, 4]


@pytest.mark.parametrize(
    ("make", "word", "limit"),
    [
        (almanac, "perigee", 2 * math.pi),
        (almanac, "node_longitude", 2 * math.pi),
        (almanac, "tau_a", 2**-6),
        (almanac, "period_rate", 2**-7),
        (time_words, "tau_c_dot", 2**-36),
    ],
)
def test_a_measured_word_may_be_twice_what_its_widest_field_holds(make, word, limit):
    records = [make(**{word: limit * share}) for share in (0.9999, -0.9999, 1.0001, -1.0001)]
    assert doubted(oversized(table(*records))) == [2, 3]


def test_the_reason_names_the_component_and_its_value():
    found = doubts(oversized(table(ephemeris(message="L3OC", phase_centre=(0.5, -1e12, 0.0)))))
    assert found == {0: "dy_pc = -1e+12 is far more than the message can hold"}


def test_such_a_record_of_json_lines_is_suspect_and_the_others_are_not():
    nav = glonav.read(golden(almanac(sat="R01", tau_a=1e12), almanac(sat="R02")))
    assert [bool(record.suspect) for record in nav.records] == [True, False]


def test_a_whole_word_of_more_than_eight_bits_may_fill_them():
    @record
    class WithDay(glonav.TimeParameters):
        kind = "time with its day"
        n_a: int | None = word("day", "eleven bits", default=None)

    days = Table(RecordKind(WithDay), 2, n_a=np.array([2047, 2048]))
    assert doubted(oversized(days)) == [1]
