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
from glonav.types import Bools, Floats, Ints

ONLY_THE_FLAG = "only its health flag was heard, and its clock words are zeros"
FLAG_NOT_PLACED = "a health flag came in strings that make no record, and has no satellite or no time; it is not used"


def flags_alone(loose: Table, records: list[Table], calendar: Calendar) -> Table:
    """Return a suspect, unhealthy clock for each t_b at which loose strings have a flag that the `records` lack.

    A lossy link lets some corrupt strings pass their check, so a healthy record outweighs the flag of a single frame.
    """
    heard = _flags_in(loose, calendar)
    if not heard:
        return heard
    is_placed = (heard["slot"] != NO_SLOT) & ~np.isnan(heard["epoch"])
    if not _are_known_as_unhealthy(heard["slot"][~is_placed], records):
        calendar.note(FLAG_NOT_PLACED)

    flags = _one_for_each_t_b(heard.take(is_placed))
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
    """Return the slot, the epoch and the places of each row with a flag. An epoch that cannot be told is NaN."""
    strings_2 = strings_by_layout(loose)[fdma.STRING_2]
    has_b_n_set = extract_field(fdma.STRING_2, strings_2, "b_n") >= FAULTY_B_N
    is_a_flag = loose["flagged"] | has_b_n_set
    if not is_a_flag.any():
        return Table(CLOCK)

    flagged = loose.view(is_a_flag)
    t_b = _t_b_of(flagged, extract_field(fdma.STRING_2, strings_2[is_a_flag], "t_b"))
    epochs = nearest_label(t_b, calendar.moments_if_known(flagged))
    return Table(CLOCK, len(flagged), slot=flagged["label"], epoch=epochs, first=flagged["first"], last=flagged["last"])


def _are_known_as_unhealthy(slots: Ints, records: list[Table]) -> bool:
    """Tell whether each of these satellites has an unhealthy record. For `NO_SLOT`, that of any satellite counts."""
    unhealthy = np.concatenate([table["slot"][table["healthy"] == 0] for table in records])
    if unhealthy.size:
        unhealthy = np.append(unhealthy, NO_SLOT)
    return bool(np.isin(slots, unhealthy).all())


def _one_for_each_t_b(flags: Table) -> Table:
    """Return one row for each satellite and epoch, with the first and the last place at which its flag was heard."""
    if not flags:
        return flags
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
