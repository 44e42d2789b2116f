import numpy as np
import pytest

from glonav.layouts import fdma
from glonav.records import hearing
from glonav.records.codes import MessageCode
from glonav.records.kinds import CLOCK
from glonav.records.stages import SetKind, set_kind
from glonav.records.table import Table

TOY = SetKind("toy set", MessageCode.FDMA, [fdma.STRING_2, fdma.STRING_4], makes=[CLOCK], columns=[hearing.TIME_OF_DAY])


def test_a_set_has_the_columns_of_every_set_and_its_own_but_no_words():
    assert [name in TOY for name in ("strings", "label", "time_of_day", "tau")] == [True, True, True, False]


def test_a_set_that_says_nothing_more_is_one_sound_copy_without_a_label():
    row = Table(TOY, 1).rows()[0]
    assert (row.copies, row.flagged, row.corrected, row.label) == (1, False, False, 0)


def test_its_words_are_those_of_its_layouts_and_its_records():
    names = ["vy", "n_t", "time_of_day", "t_b_source", "idle", "check", "reserved_69", "tau_c"]
    assert [name in TOY.kind_of_words for name in names] == [True] * 4 + [False] * 4


def test_a_count_is_whole_and_a_measure_is_not():
    types = [TOY.kind_of_words[name].dtype for name in ("n_t", "t_b", "y")]
    assert (types, TOY.kind_of_words["y"].unit) == ([np.int64, np.int64, np.float64], "m")


def test_a_word_that_a_record_has_takes_the_record_s_column_so_that_it_can_be_unknown():
    assert TOY.kind_of_words["b_n"] is CLOCK["b_n"]


def test_words_that_tell_no_block_have_n4_zero_and_lie_on_the_day_of_their_frame():
    row = Table(TOY.kind_of_words, 1).rows()[0]
    assert (row.n4, row.day_shift) == (0, 0)


def test_only_sets_have_a_set_kind():
    assert set_kind(TOY) is TOY
    with pytest.raises(TypeError, match="'clock' holds no sets"):
        set_kind(CLOCK)
