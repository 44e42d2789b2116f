"""A satellite's flag that came only in strings which make no record. The record before must not stand in as healthy."""

import numpy as np

from glonav.assembly.dating import Calendar
from glonav.bits.codec import extract_field
from glonav.framing.words import strings_by_layout
from glonav.layouts import fdma
from glonav.records.codes import MessageCode, OriginCode, TbSourceCode
from glonav.records.groups import NO_ROW, Groups, match
from glonav.records.kinds import CLOCK, as_records
from glonav.records.names import NO_SLOT
from glonav.records.selection import clean_copies
from glonav.records.table import Table
from glonav.records.words import FAULTY_B_N
from glonav.time.calendar import DAY, MOSCOW, middle_of_half_hour, nearest_label
from glonav.types import Bools, Floats

ONLY_THE_FLAG = "only its health flag was heard, and its clock words are zeros"


def flags_alone(loose: Table, records: list[Table], calendar: Calendar) -> Table:
    """Return a suspect, unhealthy clock for each t_b at which loose strings have a flag that the `records` lack.

    A lossy link lets some corrupt strings pass their check, so a healthy record outweighs the flag of a single frame.
    """
    flags = _flags_in(loose, calendar)
    if not flags:
        return flags
    for table in records:
        is_shown = _have_a_twin(flags, table.view(table["healthy"] == 0))
        is_of_one_frame = flags["first"] == flags["last"]
        is_denied = is_of_one_frame & _have_a_twin(flags, table.view(clean_copies(table) > 0))
        flags = flags.take(~is_shown & ~is_denied)
    return as_records(
        CLOCK,
        flags,
        message=MessageCode.FDMA,
        origin=OriginCode.STRINGS,
        t_b_source=TbSourceCode.ASSUMED,
        tau=0.0,
        gamma=0.0,
        healthy=False,
        suspect=ONLY_THE_FLAG,
    )


def _flags_in(loose: Table, calendar: Calendar) -> Table:
    """Return the slot and epoch of each t_b that has a flag, with the first and last place at which that was heard."""
    strings_2 = strings_by_layout(loose)[fdma.STRING_2]
    has_b_n_set = extract_field(fdma.STRING_2, strings_2, "b_n") >= FAULTY_B_N
    t_b = _t_b_of(loose, extract_field(fdma.STRING_2, strings_2, "t_b"))
    is_a_flag = (loose["flagged"] | has_b_n_set) & (loose["label"] != NO_SLOT) & ~np.isnan(t_b)
    if not is_a_flag.any():
        return Table(CLOCK)

    flagged = loose.view(is_a_flag)
    when_heard = calendar.moments_if_known(flagged)
    flags = Table(CLOCK, len(flagged), slot=flagged["label"], first=flagged["first"], last=flagged["last"])
    flags["epoch"] = nearest_label(t_b[is_a_flag], when_heard)
    flags = flags.take(~np.isnan(when_heard))
    groups = Groups(flags["slot"], flags["epoch"])
    firsts = groups.reduce(np.minimum, flags["first"])
    lasts = groups.reduce(np.maximum, flags["last"])
    return flags.take(groups.firsts).having(first=firsts, last=lasts)


def _have_a_twin(flags: Table, records: Table) -> Bools:
    return np.asarray(match([flags["slot"], flags["epoch"]], [records["slot"], records["epoch"]]) != NO_ROW)


def _t_b_of(loose: Table, broadcast: Floats) -> Floats:
    """Return the t_b of a string 2, and for the others the middle of the half hour of t_k or the time tag, or NaN."""
    by_tag = (loose["utc"] + MOSCOW) % DAY
    time_of_day = np.where(np.isnan(loose["time_of_day"]), by_tag, loose["time_of_day"])
    return np.where(loose["number"] == 2, broadcast, middle_of_half_hour(time_of_day))
