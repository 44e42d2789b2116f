"""The fields of ephemerides to their words, and back. Both sides are in SI, in tables of the kind `FIELDS`."""

from collections.abc import Mapping

import numpy as np

from glonav.formats.fields import Flag
from glonav.formats.rinex.epochs import read_frame_times
from glonav.formats.rinex.fields import HEALTH_FLAGS, ORIGINS, STATUS_FLAGS, UNKNOWN_F_T
from glonav.formats.rinex.numbers import UNKNOWN
from glonav.formats.rinex.version import Version
from glonav.records.kinds import EPHEMERIS, YAW_TURN, as_records
from glonav.records.ranges import BYTE
from glonav.records.table import Table
from glonav.records.words import FAULTY_B_N, FIRST_GENERATION, PHASE_CENTRE, is_faulty, lsb_of, without_unsent
from glonav.time.calendar import wrap
from glonav.types import Array, Floats

_INTEGER_CDMA_WORDS = ("h_j", "l_j", "model", "e_e", "e_t", "p2", "f_e", "f_t")
# The flags that the first generation of satellites does not send. They are zero in the file.
_FLAGS_SINCE_GLONASS_M = ("p", "p4", "l_n")


def fdma_ephemerides(fields: Table) -> Table:
    """Return the ephemerides that these fields of FDMA records stand for."""
    sent = read_frame_times(fields["frame_time"], fields["epoch"])
    words = fields.having(
        channel=np.rint(fields["channel"]),
        b_n=_unless_damaged(fields["faulty"], FAULTY_B_N * (np.rint(fields["faulty"]) != 0)),
        e_n=np.rint(fields["e_n"]),
        sent=sent,
        last_sent=sent,
    )
    if fields.has("f_t"):
        f_t = np.rint(fields["f_t"])
        words["f_t"] = np.where(f_t == UNKNOWN_F_T, np.nan, f_t)
    if fields.has("health_flags"):
        flags = _split(fields["health_flags"], HEALTH_FLAGS)
        words["l_n"] = _unless_damaged(fields["health_flags"], flags["l_n"])
        words["c_n"] = np.where(flags["has_c_n"] == 1, flags["c_n"], np.nan)
    if fields.has("status_flags"):
        words = words.having(**_split(fields["status_flags"], STATUS_FLAGS))
    words = without_unsent(words, words["model"] == FIRST_GENERATION)
    return as_records(EPHEMERIS, words, healthy=~is_faulty(words))


def cdma_ephemerides(fields: Table) -> Table:
    """Return the ephemerides that these fields of CDMA records stand for."""
    words = fields.having(**_split(fields["origins"], ORIGINS))
    for name in _INTEGER_CDMA_WORDS:
        words[name] = np.rint(fields[name])
    words["healthy"] = ~is_faulty(words)

    # The specification's own example has the frame time one field early.
    seconds = np.where(np.isnan(fields["frame_time"]), fields["spare"], fields["frame_time"])
    words["sent"] = read_frame_times(seconds, fields["epoch"])
    words["last_sent"] = words["sent"]

    lacks_a_component = np.isnan(fields.stack(PHASE_CENTRE)).any(axis=0)
    for name in PHASE_CENTRE:
        words[name] = np.where(lacks_a_component, np.nan, fields[name])
    return as_records(EPHEMERIS, words)


def yaw_turns(fields: Table) -> Table:
    """Return the yaw turns in these fields of CDMA records. A record whose yaw words are all zero or blank has none."""
    words = fields.having(l_j=np.nan)
    for name in (*YAW_TURN.words, "t_in"):
        words[name] = np.nan_to_num(fields[name])
    has_a_turn = words.stack(YAW_TURN.words).any(axis=0)

    lsb = lsb_of(words, "t_in")
    time_of_day = np.rint(words["t_in"] / lsb) * lsb
    starts = words["epoch"] + wrap(time_of_day - words["epoch"])
    turns = as_records(YAW_TURN, words, epoch=starts, sn=np.rint(words["sn"]))
    return turns.take(np.flatnonzero(has_a_turn))


def fdma_fields(words: Table, version: Version) -> Table:
    """Return the words of FDMA ephemerides together with the fields that are worked out from them."""
    is_unhealthy = words["healthy"] == 0
    # In the fifth line l_n has a bit of its own. Without that line it counts as B_n, so that ill health is not lost.
    if version.has_fifth_line:
        has_faulty_b_n = words["b_n"] >= FAULTY_B_N  # false where B_n is not known
        is_l_n_alone = (words["l_n"] > 0) & ~has_faulty_b_n
        is_unhealthy &= ~is_l_n_alone

    flags = {name: words[name] for name in (*STATUS_FLAGS, "l_n")}
    for name in _FLAGS_SINCE_GLONASS_M:
        is_unsent = (words["model"] == FIRST_GENERATION) & np.isnan(words[name])
        flags[name] = np.where(is_unsent, 0, words[name])
    flags["has_c_n"] = ~np.isnan(words["c_n"])
    flags["c_n"] = np.nan_to_num(words["c_n"])

    if not version.has_titles:
        # These two end a line. georinex refuses a record, or shifts its numbers, unless there is one in each field.
        fillers = {name: np.nan_to_num(words[name], nan=UNKNOWN) for name in ("channel", "e_n")}
        words = words.having(**fillers)

    return words.having(
        faulty=is_unhealthy,
        status_flags=_joined(flags, STATUS_FLAGS),
        health_flags=_joined(flags, HEALTH_FLAGS),
        delta_tau=np.nan_to_num(words["delta_tau"], nan=UNKNOWN),
        f_t=np.nan_to_num(words["f_t"], nan=UNKNOWN_F_T),
    )


def cdma_fields(words: Table) -> Table:
    """Return the words of CDMA ephemerides together with the fields that are worked out from them."""
    origins = {name: words[name] for name in ORIGINS}
    h_j = np.where(np.isnan(words["h_j"]), words["healthy"] == 0, words["h_j"])
    return words.having(origins=_joined(origins, ORIGINS), h_j=h_j)


def _unless_damaged(field: Array, word: Array) -> Floats:
    """Return a word of health, or the field that it is from where that fits no byte.

    The record is then unhealthy and suspect. To reject it would let the record before it stand in as healthy.
    """
    return np.where(BYTE.excludes(field), np.rint(field), word)


def _split(field: Array, flags: Mapping[str, Flag]) -> dict[str, Floats]:
    """Return each flag of a field. Where the field is blank, all are NaN."""
    whole = np.rint(field)
    return {name: whole // 2**flag.lowest % 2**flag.width for name, flag in flags.items()}


def _joined(values: Mapping[str, Array], flags: Mapping[str, Flag]) -> Floats:
    """Return the field that holds these flags. Where any of them is NaN, so is the field."""
    shifted = [values[name] * 2.0**flag.lowest for name, flag in flags.items()]
    return np.asarray(sum(shifted))
