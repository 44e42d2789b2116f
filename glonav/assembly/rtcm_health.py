"""The health in message 1020, which has l_n twice: that of string 3, and that of string 5."""

import numpy as np

from glonav.assembly.dating import Calendar
from glonav.framing.counts import FILE_SPAN
from glonav.records.table import Table, values_in
from glonav.records.words import is_faulty
from glonav.types import Bools

SIGN_FOR_L_N = "the first l_n of the RTCM messages is the sign of vz, as a Trimble NetR9 writes it, and is not used"
# True flags fit the pattern by chance only if few satellites have one.
_FEWEST_FLAGGED_SATELLITES = 3


def with_health(words: Table, calendar: Calendar) -> Table:
    """Return the words of messages 1020 with their one `l_n`, and with `healthy`."""
    of_string_3 = words["l_n"]
    has_the_sign = _have_the_sign_for_l_n(words)
    if has_the_sign.any():
        calendar.note(SIGN_FOR_L_N)
        of_string_3 = np.where(has_the_sign, np.nan, of_string_3)
    of_string_5 = np.where(words["has_string_5"], words["l_n_5"], np.nan)
    words = words.having(l_n=np.fmax(of_string_3, of_string_5))
    return words.having(healthy=~is_faulty(words))


def _have_the_sign_for_l_n(words: Table) -> Bools:
    """Tell which messages are of a file that shows the pattern. Another file may be of another receiver."""
    have_the_sign = np.zeros(len(words), np.bool_)
    files = words["first"] // FILE_SPAN
    for file in values_in(files[words["l_n"] == 1]):
        is_in_file = files == file
        have_the_sign[is_in_file] = _show_the_pattern(words.view(is_in_file))
    return have_the_sign


def _show_the_pattern(words: Table) -> bool:
    """Tell whether l_n is set in just the messages with a negative vz, and for several satellites is the only flag."""
    is_set = words["l_n"] == 1
    if is_set.all() or (is_set != (words["vz"] < 0)).any():
        return False
    has_another_flag = (words["b_n"] > 0) | ((words["has_string_5"] > 0) & (words["l_n_5"] > 0))
    return len(values_in(words["slot"][is_set & ~has_another_flag])) >= _FEWEST_FLAGGED_SATELLITES
