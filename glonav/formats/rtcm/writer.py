"""The writer of RTCM 3 message 1020: one message for each ephemeris, with the time words that hold at its epoch."""

from collections.abc import Iterator, Mapping

import numpy as np

from glonav.bits.codec import pack
from glonav.bits.field import SM
from glonav.bits.packed import to_bytes
from glonav.errors import GlonavError, warn
from glonav.formats.rtcm.packet import packets_of
from glonav.formats.written import Written, kind_name, leave_out
from glonav.layouts.rtcm import CHANNEL_OFFSET, MESSAGE_1020
from glonav.records.clocks import in_force
from glonav.records.codes import MessageCode
from glonav.records.groups import NO_ROW, cells_at
from glonav.records.kinds import EPHEMERIS, TIME
from glonav.records.names import sat_name
from glonav.records.table import Table, Tables
from glonav.records.words import ACCELERATION, FAULTY_B_N, FIRST_GENERATION, POSITION, SINCE_GLONASS_M, VELOCITY
from glonav.time.calendar import DAY, HOUR, MINUTE, MOSCOW, block_and_day, label_text, moscow_day
from glonav.types import Array, Bools, Floats, Ints

# The words that every ephemeris has.
_MAIN_WORDS = ("slot", "tau", "gamma", *POSITION, *VELOCITY, *ACCELERATION)
# The message has no way to say that one of these minor words is not known.
_ZERO_IF_UNKNOWN = ("p", "p1", "p2", "p3", "p4", "l_n", "delta_tau", "e_n", "model")
# The code of F_T that claims no accuracy.
_NO_ACCURACY = 15
# Two reasons for which an ephemeris is left out.
LACKS_A_CHANNEL = "ephemerides with an unknown channel, which RTCM cannot hold"
DOES_NOT_FIT = "ephemerides with a word that does not fit RTCM"


def write_rtcm(tables: Tables, written: Written) -> Iterator[bytes]:
    """Yield the packets of the FDMA ephemerides. `written` is complete once all of them have been taken.

    Raises `GlonavError`, before it has yielded anything, if no ephemeris can be written.
    """
    fdma = _fdma_records(tables, written)
    ephemerides = _with_a_channel(fdma[EPHEMERIS], written)
    times = _times_that_fit(fdma[TIME], written)

    ephemeris_count = 0
    carried_times: set[int] = set()
    for block in ephemerides.blocks():
        time_rows = in_force(times, "tau_c", block)
        words = _ephemeris_words(block) | _date_words(block) | _string_5_words(block, times, time_rows)
        fits = _ephemerides_that_fit(block, words, written)
        if not fits.any():
            continue
        _tell_of_weak_words(block.view(fits), times, time_rows[fits], written)
        ephemeris_count += int(fits.sum())
        carried_times.update(time_rows[fits & (time_rows != NO_ROW)].tolist())
        payloads = pack(MESSAGE_1020, {name: values[fits] for name, values in words.items()})
        yield packets_of(to_bytes(payloads, MESSAGE_1020.length))

    if not ephemeris_count:
        raise GlonavError("RTCM can hold no ephemeris of the input: each has a word that does not fit message 1020")
    written.records["ephemeris"] += ephemeris_count
    if carried_times:
        written.records["time"] += len(carried_times)
    leave_out(written, "time records that no ephemeris carries", len(times) - len(carried_times))


def fit_message_1020(ephemerides: Table) -> Bools:
    """Tell which ephemerides are of FDMA, have a channel, and have no word that is too large for its field."""
    fit: Bools = ephemerides["message"] == MessageCode.FDMA
    if not ephemerides:
        return fit
    for name, values in (_ephemeris_words(ephemerides) | _date_words(ephemerides)).items():
        fit &= _fits(name, values)
    return fit


def _fdma_records(tables: Tables, written: Written) -> Tables:
    """Return the FDMA ephemerides and time parameters, and count all other records as left out."""
    kept = Tables()
    for kind, table in tables.items():
        fdma = table.view(table["message"] == MessageCode.FDMA)
        leave_out(written, "CDMA records, which RTCM cannot hold", len(table) - len(fdma))
        if kind in (EPHEMERIS, TIME):
            kept[kind] = fdma
        else:
            leave_out(written, f"{kind_name(kind)} records, which RTCM cannot hold", len(fdma))
    return kept


def _with_a_channel(ephemerides: Table, written: Written) -> Table:
    """Return the ephemerides whose channel is known, and count the others. Raises `GlonavError` if none is left."""
    has_channel = ~np.isnan(ephemerides["channel"])
    leave_out(written, LACKS_A_CHANNEL, np.count_nonzero(~has_channel))
    if not has_channel.any():
        raise GlonavError("RTCM needs a trusted FDMA ephemeris with a known channel, and the input has none")
    return ephemerides.view(has_channel)


def _times_that_fit(times: Table, written: Written) -> Table:
    """Return the time parameters whose words fit their fields, and count the others."""
    fits = _fits("tau_c", _known_or_zero(times["tau_c"])) & _fits("tau_gps", _known_or_zero(times["tau_gps"]))
    leave_out(written, "time records with a word that does not fit RTCM", np.count_nonzero(~fits))
    return times.view(fits)


def _ephemerides_that_fit(ephemerides: Table, words: Mapping[str, Array], written: Written) -> Bools:
    """Tell for which ephemerides all `words` fit their fields. The others are counted, and a warning names one."""
    all_fit = np.ones(len(ephemerides), np.bool_)
    for name, values in words.items():
        (misfits,) = np.nonzero(all_fit & ~_fits(name, values))
        if not misfits.size:
            continue
        all_fit[misfits] = False
        leave_out(written, DOES_NOT_FIT, misfits.size)
        (first,) = ephemerides.rows(misfits[:1])
        record = f"{sat_name(first.slot)} {label_text(first.epoch)}"
        warn(f"{record} is left out: {name} = {values[first.index]:.12g} does not fit RTCM message 1020")
    return all_fit


def _fits(name: str, values: Array) -> Bools:
    """Tell which values the field of this name can hold. A measured word may be rounded, but no count, code or t_b."""
    field = MESSAGE_1020[name]
    with np.errstate(over="ignore"):
        exact_steps = values / field.scale
    steps = np.rint(exact_steps)
    fewest_steps = -field.largest if field.coding == SM else 0
    fits: Bools = (steps >= fewest_steps) & (steps <= field.largest)
    must_be_exact = field.scale >= 1  # the step of every measured word is a fraction of its unit
    if must_be_exact:
        fits &= steps == exact_steps
    return fits


def _tell_of_weak_words(ephemerides: Table, times: Table, time_rows: Ints, written: Written) -> None:
    """Warn of a tau_c that its sender calls invalid, and count the ephemerides in which zeros stand for "not known"."""
    time_is_flagged = cells_at(times, "l_n", time_rows) > 0
    ephemeris_is_flagged = ephemerides["l_n"] > 0
    if (time_is_flagged & ~ephemeris_is_flagged).any():
        warn("the only tau_c for some ephemerides is from a satellite that flags its own data as invalid")

    is_unknown = {name: np.isnan(ephemerides[name]) for name in _ZERO_IF_UNKNOWN}
    is_unknown["tau_gps"] = (time_rows != NO_ROW) & np.isnan(cells_at(times, "tau_gps", time_rows))
    sends_all_words = ephemerides["model"] != FIRST_GENERATION
    has_false_zeros = np.zeros(len(ephemerides), np.bool_)
    for name, is_missing in is_unknown.items():
        if name in SINCE_GLONASS_M:  # a reader takes a first-generation satellite's zero for "not known"
            has_false_zeros |= is_missing & sends_all_words
        else:
            has_false_zeros |= is_missing
    leave_out(written, "ephemerides' unknown minor words, which RTCM can only give as zero", has_false_zeros.sum())


def _ephemeris_words(ephemerides: Table) -> dict[str, Array]:
    """Return the fields of the message that hold the satellite's state, clock, channel and health."""
    words = {name: ephemerides[name] for name in _MAIN_WORDS}
    for name in _ZERO_IF_UNKNOWN:
        words[name] = _known_or_zero(ephemerides[name])
    words["channel_code"] = ephemerides["channel"] + CHANNEL_OFFSET
    words["c_n"] = _known_or_zero(ephemerides["c_n"])
    words["has_c_n"] = ~np.isnan(ephemerides["c_n"])

    # Ill health that l_n does not show goes into B_n, so that it is not lost.
    is_ill_without_l_n = ~ephemerides["healthy"] & (words["l_n"] == 0)
    is_faulty = (ephemerides["b_n"] >= FAULTY_B_N) | is_ill_without_l_n
    words["b_n"] = np.where(is_faulty, FAULTY_B_N, 0)

    # A first-generation satellite sends zeros in place of F_T.
    unknown_f_t = np.where(ephemerides["model"] == FIRST_GENERATION, 0, _NO_ACCURACY)
    words["f_t"] = np.where(np.isnan(ephemerides["f_t"]), unknown_f_t, ephemerides["f_t"])
    return words


def _date_words(ephemerides: Table) -> dict[str, Array]:
    """Return the fields of the message that hold t_b, t_k and N_T."""
    hours, seconds_of_hour = np.divmod(_t_k(ephemerides), HOUR)
    minutes, seconds = np.divmod(seconds_of_hour, MINUTE)
    frame_length = MESSAGE_1020["t_k_seconds"].scale
    _, n_t = _blocks_and_days(_times_for_the_date(ephemerides))
    return {
        "t_b": (ephemerides["epoch"] + MOSCOW) % DAY,
        "t_k_hours": hours,
        "t_k_minutes": minutes,
        "t_k_seconds": seconds - seconds % frame_length,
        "n_t": n_t,
    }


def _string_5_words(ephemerides: Table, times: Table, time_rows: Ints) -> dict[str, Array]:
    """Return the fields of the message that come from string 5. They are zero where `time_rows` has `NO_ROW`."""
    has_time = time_rows != NO_ROW
    n4, _ = _blocks_and_days(_times_for_the_date(ephemerides))
    _, n_a = _blocks_and_days(cells_at(times, "epoch", time_rows, absent=0))
    words = {
        "n_a": n_a,
        "tau_c": cells_at(times, "tau_c", time_rows),
        "n4": n4,
        "tau_gps": _known_or_zero(cells_at(times, "tau_gps", time_rows)),
        "l_n_5": _known_or_zero(ephemerides["l_n"]),
    }
    words = {name: np.where(has_time, values, 0) for name, values in words.items()}
    words["has_string_5"] = has_time
    return words


def _t_k(ephemerides: Table) -> Floats:
    """Return when each ephemeris was first sent, in seconds of the Moscow day, or zero if that is not known."""
    return _known_or_zero((ephemerides["sent"] + MOSCOW) % DAY)


def _times_for_the_date(ephemerides: Table) -> Floats:
    """Return a UTC label within the day that N4 and N_T must give.

    That is the day of the frame, which at midnight may not be the day of t_b. A reader can tell the two apart only by
    a t_k that is not zero and lies within an hour of t_b, so in any other case the day of t_b is given.
    """
    is_near_t_b = np.abs(ephemerides["sent"] - ephemerides["epoch"]) <= HOUR
    return np.where(is_near_t_b & (_t_k(ephemerides) > 0), ephemerides["sent"], ephemerides["epoch"])


def _blocks_and_days(labels: Floats) -> tuple[Ints, Ints]:
    """Return the four-year block of each UTC label, and its Moscow day within that block."""
    days = moscow_day(labels).astype(np.int64)
    pairs = np.array([block_and_day(day) for day in days.tolist()])
    return pairs[:, 0], pairs[:, 1]


def _known_or_zero(values: Array) -> Floats:
    return np.where(np.isnan(values), 0.0, values)
