"""FDMA sets to records."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from glonav.assembly.dating import AGAINST_THE_COMPUTER, DATES, STALE_DAYS, Calendar, Subject, is_day_number, n4_may_lag
from glonav.assembly.doubts import add_doubts, doubt, doubt_wrong_labels, doubt_wrong_t_b
from glonav.assembly.loose import has_untimed_strings_3_and_4, joined_across_frames
from glonav.assembly.loose_flags import flags_alone
from glonav.assembly.set_kinds import FDMA_ALMANAC, FDMA_CLOCK, FDMA_EARTH, FDMA_EPHEMERIS, FDMA_LOOSE, FDMA_TIME
from glonav.assembly.shared import at_epochs, notices, read_sets
from glonav.framing.words import timing_from_t_b
from glonav.layouts import fdma
from glonav.layouts.fdma_timing import FRAME_SECONDS
from glonav.records.codes import TbSourceCode
from glonav.records.groups import NO_ROW, Groups, cells_at, match
from glonav.records.kinds import ALMANAC, CLOCK, EARTH_ROTATION, EPHEMERIS, TIME, RecordKind, as_records
from glonav.records.names import NO_SLOT, channel_of_h_n
from glonav.records.selection import trusted
from glonav.records.table import Table, Tables, concatenate
from glonav.records.words import FIRST_GENERATION, is_faulty, without_unsent
from glonav.time.calendar import (
    BLOCK_DAYS,
    DAY,
    HALF_HOUR,
    MOSCOW,
    day_of,
    day_start,
    middle_of_half_hour,
    nearest_day,
    nearest_label,
    noon,
    valid_date,
    wrap,
)
from glonav.types import Array, Bools, Floats


def dates(heard: Tables) -> Table:
    """The table of `DATES` that string 5 gives. It has N4, which with N_T of string 4 or its own N^A is a date."""
    if not heard[FDMA_TIME]:
        return Table(DATES)
    words = _read(heard[FDMA_TIME])
    # N^A lags behind the day, so one at the end of a block may be of the block before N4. It is not used.
    n_a = np.where(words["n_a"] <= BLOCK_DAYS - STALE_DAYS, words["n_a"], 0)
    day_number = np.where(words["n_t"] > 0, words["n_t"], n_a)
    dated = words.converted(DATES).having(
        time=noon(day_of(words["n4"], day_number)), slot=_first_known(words["sender"], words["label"])
    )
    is_a_date = valid_date(words["n4"], day_number) & ~_is_far_from_n_t(words)
    return dated.take(is_a_date & ~n4_may_lag(words["n_t"], words["n_a"]))


def records(heard: Tables, calendar: Calendar, given_t_b: int | None) -> Iterator[Table]:
    """The dated records that the FDMA sets make. `given_t_b` is the caller's, in seconds of the Moscow day."""
    ephemerides = Table(EPHEMERIS)
    sets = heard[FDMA_EPHEMERIS]
    if loose := heard[FDMA_LOOSE]:
        sets = concatenate([sets, joined_across_frames(loose, sets)])
        served_labels = np.append(sets["label"], heard[FDMA_CLOCK]["label"])
        if has_untimed_strings_3_and_4(loose.view(~np.isin(loose["label"], served_labels))):
            calendar.note("strings 3 and 4 came, but never in one frame: without time tags they must be in order")
    if sets:
        ephemerides = _at_t_b(EPHEMERIS, "ephemerides", _read(sets), calendar)
        yield ephemerides
    clocks = Table(CLOCK)
    if sets := heard[FDMA_CLOCK]:
        words = _with_t_b(_read(sets), ephemerides, given_t_b, calendar)
        clocks = _at_t_b(CLOCK, "clocks", words, calendar)
        yield clocks
    if loose:
        yield flags_alone(loose, [ephemerides, clocks], calendar)
    if not heard[FDMA_TIME]:  # the other sets all need string 5
        return
    strings_5 = _read(heard[FDMA_TIME])
    lagging = strings_5.view(n4_may_lag(strings_5["n_t"], strings_5["n_a"]))
    yield _time_parameters(strings_5, lagging, calendar)
    if sets := heard[FDMA_ALMANAC]:
        yield _almanacs(_without_n4_of(lagging, _read(sets)), calendar)
    if sets := heard[FDMA_EARTH]:
        yield from _earth_rotation_and_notices(_without_n4_of(lagging, _read(sets)), calendar)
    if lagging and calendar.undated:
        calendar.note("N_T starts a four-year block and N^A ends one, so N4 may be that of either, and is not used")


def _read(sets: Table) -> Table:
    """The words of FDMA sets. Their l_n is set if that of any string of their frame is."""
    words = read_sets(sets, without=("l_n",))
    return words.having(l_n=words["flagged"])


def _without_n4_of(lagging: Table, words: Table) -> Table:
    """The words with no N4 wherever their string 5 is one of those whose N4 may lag. Another witness must date them."""
    if not lagging:
        return words
    twins = match([words["n4"], words["n_a"]], [lagging["n4"], lagging["n_a"]])
    return words.having(n4=np.where(twins == NO_ROW, words["n4"], 0))


def _first_known(slots: Array, others: Array) -> Array:
    """The `slots`, with each `NO_SLOT` replaced by the same row of `others`."""
    return np.where(slots != NO_SLOT, slots, others)


def _with_t_b(words: Table, ephemerides: Table, given_t_b: int | None, calendar: Calendar) -> Table:
    """Clock sets with a t_b: as broadcast, else the caller's, else that of their time tag. The others are left out."""
    has_string_2 = words["t_b"] != 0  # a string that did not come is all zeros
    t_b = np.where(has_string_2, words["t_b"], _t_b_of_twins(words, ephemerides))
    sources = np.where(np.isnan(t_b), TbSourceCode.ASSUMED, TbSourceCode.BROADCAST)
    assumed_t_b = middle_of_half_hour(words["half_hour"] * HALF_HOUR)
    if given_t_b is not None:
        # The given t_b must touch the half hour of sending. A set with no time contradicts none.
        is_contradicted = np.abs(wrap(assumed_t_b - given_t_b)) >= HALF_HOUR
        if (np.isnan(t_b) & is_contradicted).any():
            calendar.note("--t-b is not applied to strings 3 and 4 whose time says that they are of another t_b")
        takes_the_given = np.isnan(t_b) & ~is_contradicted
        t_b[takes_the_given] = given_t_b
        sources[takes_the_given] = TbSourceCode.GIVEN
    t_b = np.where(np.isnan(t_b), assumed_t_b, t_b)
    words["t_b_source"] = sources
    words["b_n"] = np.where(has_string_2, words["b_n"], np.nan)

    has_t_b = ~np.isnan(t_b)
    if not has_t_b.all():
        calendar.note("some strings 3 and 4 have no string 2 and no time tag: --t-b would give their t_b")
    words = words.take(has_t_b).having(t_b=t_b[has_t_b])
    words = words.having(**timing_from_t_b(words["time_of_day"], words["t_b"]))
    words["last_lead"] = wrap(words["last_time_of_day"] - words["t_b"])
    return words


def _t_b_of_twins(words: Table, ephemerides: Table) -> Floats:
    """For each clock set, the t_b of an ephemeris of its satellite that has the same strings 3 and 4, or NaN."""
    slots = _first_known(words["slot"], words["label"])
    twins = match(
        [slots, words["tau"], words["gamma"], words["z"]],
        [ephemerides["slot"], ephemerides["tau"], ephemerides["gamma"], ephemerides["z"]],
    )
    epochs = cells_at(ephemerides, "epoch", twins)
    return np.asarray((epochs + MOSCOW) % DAY)


def _at_t_b(kind: RecordKind, what: str, words: Table, calendar: Calendar) -> Table:
    """Ephemerides or clocks from their words. `what` names them in notes."""
    doubt_wrong_labels(words)
    words["slot"] = _first_known(words["slot"], words["label"])
    is_named = words["slot"] != NO_SLOT
    if not is_named.all():
        calendar.note(f"some {what} name no satellite, and neither does the input; they are left out")
        words = words.take(is_named)

    epochs = np.empty(len(words))
    reasons = np.full(len(words), None)
    with_n_t = words.view(words["n_t"] > 0)
    t_b_from_n_t = DAY * with_n_t["day_shift"].astype(np.int64) + with_n_t["t_b"]
    days, doubts_about_days = calendar.days(with_n_t, "n_t", Subject(what), with_n_t["slot"], t_b_from_n_t)
    reasons[with_n_t.index] = doubts_about_days
    epochs[with_n_t.index] = day_start(days) + t_b_from_n_t
    # The first generation sends no N_T.
    without_n_t = words.view(words["n_t"] == 0)
    when_heard = calendar.moments(without_n_t, Subject(what))
    epochs[without_n_t.index] = nearest_label(without_n_t["t_b"], when_heard)

    if calendar.rests_on_the_computer:
        # A flag must not be lost for its date, which may be nonsense. It is dated by its neighbours, as a suspect.
        flags = words.view(np.isnan(epochs) & is_faulty(words))
        epochs[flags.index] = nearest_label(flags["t_b"], calendar.moments_if_known(flags))
        reasons[flags.index] = AGAINST_THE_COMPUTER
        calendar.undated -= Counter({Subject(what): len(flags)})

    add_doubts(words, reasons)
    doubt_wrong_t_b(words)
    dated = as_records(kind, at_epochs(words, epochs), healthy=~is_faulty(words))
    return without_unsent(dated, dated["model"] == FIRST_GENERATION)


def _is_far_from_n_t(words: Table) -> Bools:
    """Which rows have an N_T, and an N^A that is neither the day after it nor up to `STALE_DAYS` before it."""
    lag = (words["n_t"] - words["n_a"]) % BLOCK_DAYS
    is_tomorrow = lag == BLOCK_DAYS - 1
    return np.asarray((words["n_t"] > 0) & (lag > STALE_DAYS) & ~is_tomorrow)


def _time_parameters(words: Table, lagging: Table, calendar: Calendar) -> Table:
    """The records of string 5, each for its day N^A. With N_T of string 4 it dates itself; else the calendar does."""
    # Only the first generation sends no N4.
    words = without_unsent(words, words["first_generation"] | (words["n4"] == 0))
    could_date_itself = valid_date(words["n4"], words["n_t"]) & is_day_number(words["n_a"])
    words = _without_n4_of(lagging, words)
    words["slot"] = words["sender"]
    doubt_wrong_labels(words)
    has_date = could_date_itself & (words["n4"] != 0)
    doubt(words, has_date & _is_far_from_n_t(words), lambda row: f"N^A = {row.n_a} is far from N_T = {row.n_t}")

    today = day_of(words["n4"], words["n_t"])
    days = nearest_day(words["n_a"], today).astype(np.float64)
    reasons = np.full(len(words), None)
    reasons[has_date] = calendar.contradictions(today[has_date], words.view(has_date))
    undated = words.view(~has_date)
    days[~has_date], reasons[~has_date] = calendar.days(undated, "n_a", Subject("time parameters"), undated["label"])
    add_doubts(words, reasons)

    day_sent = np.where(has_date, today, days + (words["n_t"] - words["n_a"]) % BLOCK_DAYS)
    day_sent[~could_date_itself] = np.nan
    words = words.having(slot=_first_known(words["sender"], words["label"]), epoch=day_start(days))
    # The sender is its `slot`.
    return as_records(TIME, _with_times_of_sending(words, day_sent), sender=NO_SLOT, tau_c_dot=0.0)


def _with_times_of_sending(words: Table, day_sent: Floats) -> Table:
    """The words of string 5 with `sent` and `last_sent`, by t_k and these Moscow days, or else by the time tags."""
    has_t_k = words["last_time_of_day"] < DAY
    times_of_day = words.stack(("time_of_day", "last_time_of_day"))
    first_by_t_k, last_by_t_k = np.where(has_t_k, day_start(day_sent) + times_of_day, np.nan)
    tags = words.stack(("utc", "last_utc"))
    tags_fit_n_a = np.abs(tags - words["epoch"]) <= STALE_DAYS * DAY
    first_by_tag, last_by_tag = np.where(tags_fit_n_a, tags - tags % FRAME_SECONDS, np.nan)

    # A tag may be some seconds off, so it does not say when a value was first sent if any of its frames has a t_k.
    values = Groups(words["slot"], words["epoch"], words["tau_c"], words["tau_gps"])
    value_has_t_k = ~np.isnan(values.reduce(np.fmin, first_by_t_k))[values.of_row]
    sent = np.where(value_has_t_k, first_by_t_k, first_by_tag)
    last_sent = np.where(np.isnan(last_by_t_k), last_by_tag, last_by_t_k)
    return words.having(sent=sent, last_sent=last_sent)


def _on_day_n_a(words: Table, calendar: Calendar) -> Table:
    """The rows with their `sender`, the `day` that N^A stands for, and any doubt about that day."""
    # Unlike an ephemeris or a time record, these take the container's slot before that of string 4.
    senders = _first_known(words["label"], words["sender"])
    days, reasons = calendar.days(words, "n_a", Subject("almanac pages"), senders)
    return words.having(day=days, suspect=reasons, sender=senders)


def _almanacs(words: Table, calendar: Calendar) -> Table:
    # An empty slot is sent as zeros.
    is_empty = (words["slot"] == NO_SLOT) | ((words["t_lambda"] == 0) & (words["delta_t"] == 0))
    words = _on_day_n_a(words.take(~is_empty), calendar)
    return as_records(
        ALMANAC,
        without_unsent(words, words["first_generation"]),
        epoch=day_start(words["day"]) + words["t_lambda"],
        inclination=fdma.NOMINAL_INCLINATION + words["delta_i"],
        period=fdma.NOMINAL_PERIOD + words["delta_t"],
        channel=channel_of_h_n(words["h_n"]),
        healthy=words["c_n"],
    )


def _earth_rotation_and_notices(words: Table, calendar: Calendar) -> Iterator[Table]:
    words = _on_day_n_a(words, calendar)
    words["slot"] = words["sender"]
    is_all_zeros = ~words.stack(("ut1_utc", "ut1_utc_dot", "kp")).any(axis=0)
    is_unsent = words["first_generation"] & is_all_zeros
    words = words.take(~is_unsent & ~np.isnan(words["day"]))
    yield as_records(EARTH_ROTATION, words, epoch=day_start(words["day"]))

    believed = trusted(words)
    yield notices(believed, noon(believed["day"]))
