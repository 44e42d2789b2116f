import numpy as np
import pytest

from glonav.bits.field import SM, Field, U, reserved
from glonav.bits.layout import Layout
from glonav.framing.words import frame_start, masked, strings_by_layout, timing_from_t_b, words_in
from glonav.layouts import fdma
from glonav.records.codes import MessageCode
from glonav.records.stages import SetKind
from glonav.records.table import Table


def toy_layout(word):
    """Sixteen bits, a hex digit for each of: a signed word; P3, a flag and two reserved bits; `age`; reserved bits."""
    fields = (
        Field(word, 1, 4, SM, 0.5),
        Field("p3", 5, 5, U),
        Field("flag", 6, 6, U),
        reserved(7, 8),
        Field(f"{word}_age", 9, 12, U),
        reserved(13, 16),
    )
    return Layout(f"toy {word}", 16, fields)


FIRST, SECOND = toy_layout("first_word"), toy_layout("second_word")
PAIRS = SetKind("toy pairs", MessageCode.FDMA, (FIRST, SECOND), makes=(), columns=())


def packed(*rows):
    """Toy strings, with a tuple for each row. A string stands at the top of its 64 bits."""
    return np.array(rows, np.uint64) << np.uint64(48)


def words_of(*rows, without=(), **columns):
    return words_in(Table(PAIRS, len(rows), strings=packed(*rows), **columns), without)


def test_masking_clears_reserved_bits_and_words_that_pass():
    assert masked([FIRST], [packed((0xFFFF,))]).tolist() == packed((0xF4F0,)).tolist()


def test_masking_clears_the_further_words_that_are_named():
    assert masked([FIRST], [packed((0xFFFF,))], also=["flag"]).tolist() == packed((0xF0F0,)).tolist()


def test_the_strings_of_a_set_stand_side_by_side_and_can_be_taken_apart():
    firsts, seconds = packed((0x1000,), (0x2000,)), packed((0x3000,), (0x4000,))
    strings = masked([FIRST, SECOND], [firsts, seconds])
    assert strings.tolist() == packed((0x1000, 0x3000), (0x2000, 0x4000)).tolist()
    apart = strings_by_layout(Table(PAIRS, 2, strings=strings))
    assert (apart[FIRST].tolist(), apart[SECOND].tolist()) == (firsts.tolist(), seconds.tolist())


def test_t_k_is_masked_in_string_1_and_both_halves_of_the_string_are_kept():
    # Bits 80-79 are reserved, 76-65 are t_k and 8-1 are the check bits.
    kept = "11111" + "00" + "11" + "0" * 12 + "1" * 56 + "0" * 8
    (pieces,) = masked([fdma.STRING_1], [np.full((1, 2), 2**64 - 1, np.uint64)]).tolist()
    assert "".join(f"{piece:064b}" for piece in pieces) == kept.ljust(128, "0")


def test_each_word_becomes_a_column_in_si():
    words = words_of((0x3050, 0xB070), label=7)
    assert words["first_word"].tolist() == [1.5]
    assert words["second_word"].tolist() == [-1.5]
    assert words["second_word_age"].tolist() == [7]
    assert words["label"].tolist() == [7]


def test_words_that_pass_or_are_not_wanted_are_not_read():
    words = words_of((0xFFFF, 0xFFFF), without=("flag",))
    assert (words.has("p3"), words.has("flag"), words.has("first_word")) == (False, False, True)


def test_a_flag_counts_in_either_string():
    assert words_of((0, 0), (0x0400, 0), (0, 0x0400), (0x0400, 0x0400))["flag"].tolist() == [0, 1, 1, 1]


def test_minus_zero_is_read_as_zero():
    assert str(words_of((0x8000, 0))["first_word"].item()) == "0.0"


def test_a_set_whose_copies_were_all_taken_back_is_not_read():
    words = words_of((0x1000, 0), (0x2000, 0), copies=np.array([0, 1]))
    assert words["first_word"].tolist() == [1.0]


def test_t_k_is_hours_minutes_and_a_half_minute():
    bits = "00001" + "0000" + f"{23:05b}" + f"{59:06b}" + "1"
    strings = np.array([[int(bits.ljust(64, "0"), 2), 0]], np.uint64)
    assert frame_start(fdma.STRING_1, strings).tolist() == [86370]


@pytest.mark.parametrize(
    ("t_k", "t_b", "lead", "day_shift"),
    [
        (54000, 54900, -900, 0),
        (55770, 54900, 870, 0),
        (86370, 900, -930, 1),
        (0, 85500, 900, -1),
        (83700, 900, -3600, 1),
        (83670, 900, -3630, 0),
        (2700, 85500, 3600, -1),
        (2730, 85500, 3630, 0),
    ],
)
def test_t_b_is_across_midnight_only_from_a_t_k_within_an_hour(t_k, t_b, lead, day_shift):
    timing = timing_from_t_b(np.array([t_k]), np.array([t_b]))
    columns = {name: cells.item() for name, cells in timing.items()}
    assert columns == {"lead": lead, "last_lead": lead, "day_shift": day_shift}
