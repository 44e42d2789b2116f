"""Groups of words, and what holds for a word in whichever table it stands."""

from functools import cache

import numpy as np

from glonav.layouts import cdma, fdma
from glonav.layouts.catalogue import least_bit
from glonav.records.codes import MessageCode
from glonav.records.table import Table
from glonav.types import Bools, Floats, Ints

POSITION = ("x", "y", "z")
VELOCITY = ("vx", "vy", "vz")
ACCELERATION = ("ax", "ay", "az")
PHASE_CENTRE = ("dx_pc", "dy_pc", "dz_pc")
CLOCK_WORDS = ("tau", "gamma", "beta")
CLOCK_AND_ORBIT = (*CLOCK_WORDS, *POSITION, *VELOCITY, *ACCELERATION)
TIME_WORDS = ("tau_c", "tau_gps")
# By these a sender calls its own data invalid: l_n in FDMA, l_j in CDMA.
FLAGS = ("l_n", "l_j")
# Of the three bits of B_n only the top one speaks of health, so this value and those above it mean "faulty".
FAULTY_B_N = 4
# Every word of an ephemeris that makes it unhealthy, with the lowest value that does.
FAULTY_FROM = {"b_n": FAULTY_B_N, "l_n": 1, "h_j": 1, "l_j": 1}
# The type M, our `model`, of a satellite that is older than GLONASS-M.
FIRST_GENERATION = 0
# Only GLONASS-M and later send these (FDMA ICD, note 1 of tables 4.5 and 4.9).
SINCE_GLONASS_M = ("f_t", "p", "p4", "l_n", "tau_gps")


def flagged(table: Table) -> Bools:
    """Which rows have l_n or l_j set, by which their sender calls them invalid."""
    return (table["l_n"] > 0) | (table["l_j"] > 0)


def is_faulty(table: Table) -> Bools:
    """Which rows have a word that calls their satellite unhealthy. A negative one is damaged, and counts too."""
    faulty = np.zeros(len(table), np.bool_)
    for word, lowest in FAULTY_FROM.items():
        if word in table.kind and table.has(word):
            faulty |= (table[word] >= lowest) | (table[word] < 0)
    return faulty


def t_b_steps_of(table: Table) -> Ints:
    """For each row, the seconds of which every t_b of its message is a multiple."""
    return np.where(table["message"] == MessageCode.FDMA, fdma.T_B_STEP, cdma.T_B_STEP)


def without_unsent(table: Table, is_first_generation: Bools) -> Table:
    """A copy of the table in which each word of `SINCE_GLONASS_M` is NaN where a first-generation row has zero."""
    table = table.having()
    if not is_first_generation.any():
        return table
    for word in SINCE_GLONASS_M:
        if word in table.kind and table.has(word):
            is_unsent = is_first_generation & (table[word] == 0)
            table[word] = np.where(is_unsent, np.nan, table[word])
    return table


def lsb_of(table: Table, word: str) -> Floats:
    """For each row, a word's least significant bit in SI. It is NaN where the row's message has no such word."""
    return _lsb_by_message(word).take(table["message"])


def in_lsb(table: Table, word: str) -> Floats:
    """A word rounded to whole least significant bits, so that the rounding of a file makes no difference.

    Where the row's message has no such word, the value is rounded to a whole number.
    """
    lsb = np.nan_to_num(_lsb_by_message(word), nan=1.0).take(table["message"])
    return np.asarray(np.rint(table[word] / lsb))


@cache
def _lsb_by_message(word: str) -> Floats:
    return np.array([least_bit(message.text, word) or np.nan for message in MessageCode])
