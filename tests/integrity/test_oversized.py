import math
from datetime import timedelta

import numpy as np
import pytest

import glonav
from glonav.framing.counts import FILE_SPAN
from glonav.integrity.oversized import forget_impossible_minor_words, forget_words_in_other_units, oversized
from glonav.records.hearing import NO_PLACE
from glonav.records.objects import make_records
from tests.integrity.made import START, almanac, clock, doubted, doubts, earth_rotation, ephemeris, table
from tests.support.samples import golden


@pytest.mark.parametrize(
    ("make", "word", "inside", "outside"),
    [
        (clock, "l_n", (0, 1, None), (2, -1)),
        (ephemeris, "b_n", (0, 255, None), (256, -1)),
        (almanac, "perigee", (-math.pi, 2 * math.pi, 0), (-3.15, 6.29)),
        (almanac, "tau_a", (511 * 2**-18, -511 * 2**-18, 0), (2**-9, -(2**-9))),
        (earth_rotation, "utc_tai", (-255, 255, None), (256, -256)),
    ],
)
def test_a_word_must_fit_its_bits(make, word, inside, outside):
    assert doubted(oversized(table(*(make(**{word: value}) for value in (*inside, *outside))))) == [3, 4]


def test_the_reason_names_the_word_and_its_value():
    found = doubts(oversized(table(almanac(), almanac(period_rate=-1e12))))
    assert found == {1: "period_rate = -1e+12 is more than the message can hold"}


def test_such_a_record_of_json_lines_is_suspect_and_the_others_are_not():
    nav = glonav.read(golden(almanac(sat="R01", tau_a=1e12), almanac(sat="R02")))
    assert [bool(record.suspect) for record in nav.records] == [True, False]


def test_an_impossible_minor_word_costs_only_itself():
    records = table(ephemeris(f_t=15, e_n=256), ephemeris(f_t=16, e_n=255), ephemeris(f_t=-15, message="L3OC"))
    assert doubted(oversized(records)) == []
    warnings = forget_impossible_minor_words(records)
    assert [(record.f_t, record.e_n) for record in make_records(records)] == [(15, None), (None, 255), (-15, None)]
    assert warnings == [f"values of {word} that are outside its range were read as unknown" for word in ("f_t", "e_n")]


def own(f_t=2, seconds=0, origin="receiver"):
    return ephemeris(origin=origin, f_t=f_t, frame_time=START + timedelta(0, seconds))


def keep_their_words(*records, first_files=None, last_files=None):
    """For each record, whether it keeps F_T and t_k. They are of one file, unless told otherwise."""
    first = [FILE_SPAN * file + 5 for file in first_files or [0] * len(records)]
    last = [FILE_SPAN * file + 9 for file in last_files] if last_files else [NO_PLACE] * len(records)
    rows = table(*records, first=first, last=last)
    warnings = forget_words_in_other_units(rows)
    kept = [(record.f_t, record.frame_time) != (None, None) for record in make_records(rows)]
    assert len(warnings) == (not all(kept))
    return kept


@pytest.mark.parametrize(("f_t", "seconds", "is_sound"), [(15, 30, True), (16, 30, False), (15, 31, False)])
def test_a_receiver_that_gives_an_impossible_f_t_or_t_k_loses_both_words_in_all_its_records(f_t, seconds, is_sound):
    assert keep_their_words(own(f_t, seconds), own(), own(origin="strings")) == [is_sound, is_sound, True]


def test_an_odd_word_from_another_source_is_not_blamed_on_the_receiver():
    assert keep_their_words(own(), own(f_t=16, origin="rinex")) == [True, True]


def test_the_receivers_of_other_files_keep_both_words():
    assert keep_their_words(own(), own(f_t=16), own(), own(), first_files=[0, 1, 1, 2]) == [True, False, False, True]


def test_a_record_that_a_sound_file_has_too_keeps_them():
    files = {"first_files": [1, 0, 1, 2], "last_files": [2, 1, 3, 2]}
    assert keep_their_words(own(f_t=16), own(), own(), own(), **files) == [False, True, True, False]


def test_an_impossible_component_costs_its_whole_vector():
    records = table(ephemeris(message="L3OC", phase_centre=(0.5, 4.0, 0.0)))
    assert len(forget_impossible_minor_words(records)) == 1
    assert np.isnan(records.stack(("dx_pc", "dy_pc", "dz_pc"))).all()
