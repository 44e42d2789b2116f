"""The flag outlives the record. A satellite that calls itself unhealthy often sends nonsense with it.

That record is suspect, and the one before must not stand in for it as healthy.
"""

import numpy as np

from glonav.records.codes import MessageCode
from glonav.records.groups import NO_ROW, Groups, cells_at, match, nearest
from glonav.records.kinds import ALMANAC, CLOCK, EPHEMERIS, as_records, record_kind
from glonav.records.selection import clean_copies
from glonav.records.table import Table, Tables, concatenate, values_in
from glonav.records.words import CLOCK_AND_ORBIT, FAULTY_B_N, t_b_steps_of
from glonav.time.calendar import HOUR, moscow_day
from glonav.types import Array, Bools

MARKERS_WRITTEN = "where a satellite flags itself in a record that is left out, an unhealthy record of zeros is written"

_OCCASION = ("slot", "message", "epoch")
# Other programs use an ephemeris for up to this long.
LONGEST_USE = 4 * HOUR


def flags_in(tables: Tables, message: str | None = None) -> Table:
    """Return the slot, message and epoch of each unhealthy ephemeris and clock, whatever its verdict.

    A flag that rests only on a repaired string is left out where a clean copy of its t_b says healthy.
    """
    parts = [Table(CLOCK)]
    for records in filter(None, (tables[EPHEMERIS], tables[CLOCK])):
        if records["healthy"].all():
            continue
        flagged = records.view(~records["healthy"])
        if flagged["repaired"].any():
            sound = records.view(records["healthy"] & (clean_copies(records) > 0))
            is_denied = (clean_copies(flagged) == 0) & (match(_occasions(flagged), _occasions(sound)) != NO_ROW)
            flagged = flagged.view(~is_denied)
        parts.append(flagged.converted(CLOCK, only=_OCCASION))
    flags = concatenate(parts)
    if message is None:
        return flags
    return flags.view(flags["message"] == MessageCode.of(message))


def is_denied_by(flags: Table, records: Table) -> Bools:
    """Tell which records are healthy ephemerides or clocks of a t_b that has one of the `flags`."""
    if not flags or not record_kind(records).has_clock:
        return np.zeros(len(records), np.bool_)
    has_a_flag = match(_occasions(records), _occasions(flags)) != NO_ROW
    return np.asarray(has_a_flag & records["healthy"])


def not_shown_by(chosen: Table, flags: Table) -> Table:
    """Return the flags that the records chosen for each t_b would hide.

    The chosen record of a flag's own t_b speaks for it if it is unhealthy too, or of a message that is preferred.
    """
    if not flags:
        return flags
    twins = match([flags["slot"], flags["epoch"]], [chosen["slot"], chosen["epoch"]])
    is_shown = cells_at(chosen, "healthy", twins) == 0
    is_of_a_less_preferred_message = flags["message"] > cells_at(chosen, "message", twins)
    return flags.view(~is_shown & ~is_of_a_less_preferred_message)


def almanac_flags(tables: Tables, chosen: Table) -> Table:
    """Return the almanacs that call their satellite unhealthy on a day for which none was chosen."""
    almanacs = tables[ALMANAC]
    flagged = almanacs.view((almanacs["healthy"] == 0) & np.isin(almanacs["message"], values_in(chosen["message"])))
    twins = match([flagged["slot"], moscow_day(flagged["epoch"])], [chosen["slot"], moscow_day(chosen["epoch"])])
    return flagged.view(twins == NO_ROW)


def markers_for(flags: Table, written: Table) -> Table:
    """Return an ephemeris that holds nothing but the flag, for each flag that the `written` ephemerides would hide.

    Its clock and orbit are zeros, so that no wrong number is passed on. Its channel is that of the healthy record that
    would otherwise stand in.
    """
    flags = at_nearest_t_b(flags)
    parts = [Table(EPHEMERIS)]
    for message in values_in(flags["message"]):
        own = flags.view(flags["message"] == message)
        records = written.view(written["message"] == message)
        healthy = records.view(records["healthy"])
        stand_ins = nearest(own, healthy, LONGEST_USE)
        is_shown = match(_occasions(own), _occasions(records.view(~records["healthy"]))) != NO_ROW
        is_needed = (stand_ins != NO_ROW) & ~is_shown
        parts.append(markers(own.view(is_needed), healthy["channel"][stand_ins[is_needed]]))
    return concatenate(parts)


def at_nearest_t_b(flags: Table) -> Table:
    """Return the flags with epochs that a t_b can have, since the epoch may be part of the nonsense."""
    steps = t_b_steps_of(flags)
    return flags.having(epoch=np.rint(flags["epoch"] / steps) * steps)


def markers(flags: Table, channels: Array) -> Table:
    """Return an unhealthy ephemeris of zeros for each distinct slot, message and epoch of some records."""
    rows = np.sort(Groups(*_occasions(flags)).firsts)
    blank = flags.view(rows).converted(EPHEMERIS, only=_OCCASION)
    is_fdma = blank["message"] == MessageCode.FDMA
    return as_records(
        EPHEMERIS,
        blank.having(**dict.fromkeys(CLOCK_AND_ORBIT, 0.0)),
        healthy=False,
        channel=channels[rows],
        b_n=np.where(is_fdma, FAULTY_B_N, np.nan),
        h_j=np.where(is_fdma, np.nan, 1),
    )


def _occasions(records: Table) -> list[Array]:
    return [records[name] for name in _OCCASION]
