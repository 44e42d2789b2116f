"""L1OC and L3OC sets to records."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from glonav.assembly.dating import DATES, Calendar, Subject
from glonav.assembly.doubts import add_doubts, doubt, doubt_wrong_labels
from glonav.assembly.set_kinds import CdmaSetKinds
from glonav.assembly.shared import at_epochs, notices, read_sets
from glonav.layouts import cdma
from glonav.records.groups import Groups
from glonav.records.kinds import (
    ALMANAC,
    CLOCK,
    EARTH_ROTATION,
    EPHEMERIS,
    IONOSPHERE,
    LONG_TERM,
    TIME,
    YAW_TURN,
    as_records,
)
from glonav.records.names import NO_SLOT
from glonav.records.selection import trusted
from glonav.records.table import Table, Tables
from glonav.records.words import is_faulty
from glonav.time.calendar import DAY, day_of, day_start, nearest_label, valid_date
from glonav.types import Floats, Ints


def dates(set_kinds: CdmaSetKinds, heard: Tables) -> Table:
    """The table of `DATES` that the type 10 strings of one message give."""
    if not heard[set_kinds.clock]:
        return Table(DATES)
    words = _read(heard[set_kinds.clock])
    words = words.take(valid_date(words["n4"], words["n_t"]))
    t_b = day_start(day_of(words["n4"], words["n_t"])) + words["t_b"]
    return words.converted(DATES).having(time=t_b + words["lead"])


def records(set_kinds: CdmaSetKinds, heard: Tables, calendar: Calendar) -> Iterator[Table]:
    """The dated records that the sets of one message make."""
    if sets := heard[set_kinds.ephemeris]:
        words = _dated_by_type_10(sets, calendar)
        yield as_records(EPHEMERIS, words, healthy=~is_faulty(words))
    if sets := heard[set_kinds.time]:
        yield as_records(TIME, _dated_by_type_10(sets, calendar))
    if sets := heard[set_kinds.clock]:
        yield from _of_type_10_alone(_dated_by_type_10(sets, calendar))
    if sets := heard[set_kinds.almanac]:
        yield _almanacs(_read(sets), calendar)
    if sets := heard[set_kinds.earth]:
        yield _earth_rotation(_read(sets), calendar)
        yield _ionosphere(_read(sets), calendar)
    yield from _long_term_models(heard[set_kinds.long_term_1], heard[set_kinds.long_term_2], calendar)
    if sets := heard[set_kinds.yaw_turn]:
        yield _yaw_turns(_read(sets), calendar)


def _read(sets: Table) -> Table:
    # CDMA's P1 is a call to ground control. The key `p1` is FDMA's word of that name.
    return read_sets(sets, without=("p1",))


def _dated_by_type_10(sets: Table, calendar: Calendar) -> Table:
    """The words of sets that start with type 10, with the epoch that its N4, N_T and t_b give, and any doubts."""
    words = _read(sets)
    is_possible = valid_date(words["n4"], words["n_t"]) & (words["slot"] != NO_SLOT)
    if not is_possible.all():
        calendar.note("some type 10 strings have an impossible date or no satellite, and are left out")
        words = words.take(is_possible)
    days = day_of(words["n4"], words["n_t"])
    doubt_wrong_labels(words)
    doubt(words, words["t_b"] >= DAY, lambda row: f"t_b = {row.t_b} s is beyond the day")
    # Where nothing was repaired, the CRC vouches for N4.
    is_repaired = words["repaired"] > 0
    if is_repaired.any():
        reasons = calendar.contradictions(days, words)
        reasons[~is_repaired] = None
        add_doubts(words, reasons)
    return at_epochs(words, day_start(days) + words["t_b"])


def _of_type_10_alone(words: Table) -> Iterator[Table]:
    """The clocks, time parameters and leap-second notices that type 10 gives with no other string."""
    yield as_records(CLOCK, words, healthy=~is_faulty(words))
    yield as_records(TIME, words)
    believed = trusted(words)
    yield notices(believed, believed["sent"])


def _nearest_epochs(words: Table, column: str, what: str, calendar: Calendar) -> Floats:
    """The UTC labels of a column of Moscow times of day, each on the day that is nearest to when it was heard."""
    when_heard = calendar.moments(words, Subject(what))
    return np.asarray(nearest_label(words[column], when_heard))


def _almanacs(words: Table, calendar: Calendar) -> Table:
    has_known_layout = words["orbit_type"] == 0
    if not has_known_layout.all():
        calendar.note("almanacs with an orbit type other than 0 have no known layout, and are left out")
    is_empty = (words["slot"] == NO_SLOT) | (words["n_a"] == 0)
    words = words.take(has_known_layout & ~is_empty)
    # The slot in a type 20 string is its subject, so no sender's other strings can date it.
    days, reasons = calendar.days(words, "n_a", Subject("almanac pages"), np.full(len(words), NO_SLOT))
    return as_records(
        ALMANAC,
        words,
        epoch=day_start(days) + words["t_lambda"],
        suspect=reasons,
        sender=words["label"],
        inclination=cdma.NOMINAL_INCLINATION + words["delta_i"],
        period=cdma.NOMINAL_PERIOD + words["delta_t"],
    )


def _earth_rotation(words: Table, calendar: Calendar) -> Table:
    words = words.take(words["n_b"] > 0)
    days, reasons = calendar.days(words, "n_b", Subject("Earth rotation pages"), words["slot"])
    return as_records(EARTH_ROTATION, words, epoch=day_start(days), suspect=reasons)


def _ionosphere(words: Table, calendar: Calendar) -> Table:
    sent = _nearest_epochs(words, "time_of_day", "ionosphere pages", calendar)
    return as_records(IONOSPHERE, words, epoch=sent, sent=sent)


def _yaw_turns(words: Table, calendar: Calendar) -> Table:
    is_turning = np.count_nonzero(words.stack(YAW_TURN.words), axis=0) > 0
    words = words.take(is_turning)
    return as_records(YAW_TURN, words, epoch=_nearest_epochs(words, "t_in", "yaw turns", calendar))


def _long_term_models(types_31: Table, types_32: Table, calendar: Calendar) -> Iterator[Table]:
    """Types 31 and 32 of one satellite and t_b make one model."""
    halves = []
    # Each half is dated even if the other is missing, so that one that cannot be dated is noted.
    for sets in (types_31, types_32):
        if sets:
            words = _read(sets)
            halves.append(words.having(epoch=_nearest_epochs(words, "t_b", "long-term models", calendar)))
    if len(halves) < 2:
        return
    first_rows, second_rows = _pairs_of_one_t_b(*halves)
    models = halves[0].take(first_rows)
    second = halves[1].take(second_rows)
    for name in LONG_TERM.words:
        if second.has(name):
            models[name] = second[name]
    is_repaired = (models["repaired"] > 0) | (second["repaired"] > 0)
    models["copies"] = np.minimum(models["copies"], second["copies"])
    models["repaired"] = np.where(is_repaired, models["copies"], 0)
    models["l_j"] = np.maximum(models["l_j"], second["l_j"])
    # All zeros means "not supplied".
    is_supplied = models.stack(LONG_TERM.words).any(axis=0)
    yield as_records(LONG_TERM, models.view(is_supplied & (models["slot"] != NO_SLOT)))


def _pairs_of_one_t_b(first: Table, second: Table) -> tuple[Ints, Ints]:
    """Each row of `first` with each row of `second` that has its satellite and epoch, as two columns of rows."""
    slots = np.concatenate([first["slot"], second["slot"]])
    epochs = np.concatenate([first["epoch"], second["epoch"]])
    pairs: list[tuple[int, int]] = []
    for rows in Groups(slots, epochs).crowded():
        in_first = rows[rows < len(first)]
        in_second = rows[rows >= len(first)] - len(first)
        pairs += product(in_first.tolist(), in_second.tolist())
    first_rows, second_rows = np.array(sorted(pairs), np.int64).reshape(-1, 2).T
    return first_rows, second_rows
