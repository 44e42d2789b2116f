"""Repeats from later frames, other signals and other files become one record."""

import numpy as np

from glonav.assembly.repeats import hearing_of
from glonav.framing.counts import FILE_SPAN
from glonav.records.codes import OriginCode
from glonav.records.groups import NO_ROW, Groups, match
from glonav.records.hearing import NO_PLACE, SEVERAL_SENDERS
from glonav.records.kinds import CLOCK, EPHEMERIS, IONOSPHERE, TIME, record_kind
from glonav.records.names import NO_SLOT
from glonav.records.selection import clean_copies
from glonav.records.table import Table, Tables, concatenate, is_constant
from glonav.records.words import CLOCK_WORDS, FLAGS, in_lsb
from glonav.time.calendar import moscow_day
from glonav.types import Array, Bools

# P3 is that of the first frame, and `t_b_source` is the best that any row has.
_NOT_VOTED_ON = ("p3", "t_b_source")


def merge(tables: Tables) -> Tables:
    """One row for each record, without those that only repeat a part of another. The given tables are used up."""
    merged = Tables({kind: _merged(table) for kind, table in tables.items() if table})
    if merged[TIME]:
        merged[TIME].keep(~_in_a_fuller_record(merged[TIME]))
    if merged[CLOCK] and merged[EPHEMERIS]:
        merged[CLOCK].keep(~_in_an_ephemeris(merged[CLOCK], merged[EPHEMERIS]))
    return merged


def identity(records: Table) -> list[Array]:
    """The columns on which two rows must agree to be one record."""
    kind = record_kind(records)
    columns = _occasion(records)
    if kind.main_words:
        columns.append(records["healthy"].astype(np.float64))
        columns.extend(in_lsb(records, word) for word in kind.main_words)
    else:
        columns.extend(records[word] for word in kind.words)
    return columns


def _occasion(records: Table) -> list[Array]:
    """The columns that say what a record is for: its satellite, its message and its time."""
    when = records["epoch"]
    if records.kind is IONOSPHERE:  # its epoch is only when it was sent
        when = moscow_day(when)
    return [records["slot"], records["message"], when]


def _merged(records: Table) -> Table:
    # Most rows are alone on their occasion, and three columns are quicker to compare than all the words.
    occasions = Groups(*_occasion(records))
    if occasions.all_alone:
        return records
    shares_its_occasion = occasions.sizes[occasions.of_row] > 1
    repeats = records.take(shares_its_occasion)
    records.keep(~shares_its_occasion)

    groups = _by_record(repeats)
    is_second_hand = _beside_a_better_source(repeats, groups)
    if is_second_hand.any():
        repeats = repeats.take(~is_second_hand)
        groups = _by_record(repeats)
    united = _united(repeats, groups)
    # Rivals are put in the order of their words, so that no tie between them depends on the order of the files.
    united.keep(np.lexsort(identity(united)))
    return concatenate([records, united], consume=True)


def _by_record(repeats: Table) -> Groups:
    """The groups of rows that become one record. A doubt about one row is not passed on to its repeats."""
    return Groups(*identity(repeats), repeats["suspect"])


def _beside_a_better_source(repeats: Table, groups: Groups) -> Bools:
    """Which rows have a worse origin than the best of their group, and come from the same files as that best.

    A receiver makes its own records and its RTCM from the strings, so in a log that has those they are not more copies.
    """
    best_origin = groups.reduce(np.maximum, repeats["origin"])[groups.of_row]
    is_best = repeats["origin"] == best_origin
    first_file = repeats["first"] // FILE_SPAN
    last_file = repeats["last"] // FILE_SPAN
    first_file_of_best = groups.reduce(np.fmin, np.where(is_best, first_file, np.nan))[groups.of_row]
    last_file_of_best = groups.reduce(np.fmax, np.where(is_best, last_file, np.nan))[groups.of_row]
    is_within = (first_file >= first_file_of_best) & (last_file <= last_file_of_best)
    has_a_place = repeats["last"] != NO_PLACE
    return np.asarray(~is_best & is_within & has_a_place)


def _united(repeats: Table, groups: Groups) -> Table:
    """One record for each group: its row with the most votes, with what the other rows add."""
    united = repeats.take(groups.best(*_votes(repeats)))
    united = united.having(**hearing_of(repeats, groups))
    united["epoch"] = groups.reduce(np.minimum, repeats["epoch"])
    united["origin"] = groups.reduce(np.maximum, repeats["origin"])
    if repeats.kind is CLOCK:
        united["t_b_source"] = groups.reduce(np.minimum, repeats["t_b_source"])
    united["confirmed_by"] = groups.reduce(np.bitwise_or, repeats["confirmed_by"])
    lowest_sender = groups.reduce(np.minimum, repeats["sender"])
    highest_sender = groups.reduce(np.maximum, repeats["sender"])
    united["sender"] = np.where(lowest_sender == highest_sender, lowest_sender, SEVERAL_SENDERS)

    kind = record_kind(repeats)
    if kind.main_words:
        # The rows may differ in the other words, and on each of those most copies win.
        for name in (*kind.words, *FLAGS):
            if repeats.has(name) and name not in _NOT_VOTED_ON:
                united[name] = _commonest(repeats, groups, name)
    else:
        # The rows agree on all words, so one sender that does not flag them as invalid is enough.
        for name in FLAGS:
            if repeats.has(name):
                united[name] = groups.reduce(np.fmin, repeats[name])
    return united


def _votes(repeats: Table) -> tuple[Array, Array, Array]:
    """Three counts of each row's copies. Each breaks the ties of the one before.

    A receiver's own decoding counts only where there is nothing else, and a repaired copy only after that.
    """
    clean = clean_copies(repeats)
    clean_and_not_of_a_receiver = np.where(repeats["origin"] == OriginCode.RECEIVER, 0, clean)
    return clean_and_not_of_a_receiver, clean, repeats["copies"]


def _commonest(repeats: Table, groups: Groups, name: str) -> Array:
    """For each group, the value of a word that has the most votes. A row that lacks the word has no vote."""
    column = repeats[name]
    chosen = groups.reduce(np.fmin, column)
    if is_constant(column):
        return chosen
    is_disputed = chosen < groups.reduce(np.fmax, column)
    if not is_disputed.any():
        return chosen

    voters = np.flatnonzero(is_disputed[groups.of_row] & ~np.isnan(column))
    group_of_voter = groups.of_row[voters]
    # A party is the rows of one group that have the same value.
    parties = Groups(group_of_voter, column[voters])
    votes_of_party = [parties.reduce(np.add, votes[voters])[parties.of_row] for votes in _votes(repeats)]
    ballots = Groups(group_of_voter)
    # A tie goes to the value that was sent first and then, within one file, to that which came first. Between files
    # it goes to the lowest, so that their order makes no difference.
    sent = np.nan_to_num(repeats["sent"][voters], nan=np.inf)
    files = repeats["first"][voters] // FILE_SPAN
    is_one_file = ballots.reduce(np.minimum, files) == ballots.reduce(np.maximum, files)
    tie_break = np.where(is_one_file[ballots.of_row], 0, column[voters])
    winners = voters[ballots.best(*votes_of_party, -sent, -tie_break)]
    chosen[groups.of_row[winners]] = column[winners]

    if name == "channel":  # a guess would give a wrong carrier
        lowest = voters[ballots.best(*votes_of_party, -column[voters])]
        highest = voters[ballots.best(*votes_of_party, column[voters])]
        chosen[groups.of_row[winners[column[lowest] != column[highest]]]] = np.nan
    return chosen


def _in_a_fuller_record(times: Table) -> Bools:
    """Which time records lack tau_gps or a satellite, and say nothing that a fuller one does not."""
    is_named = times["slot"] != NO_SLOT
    has_tau_gps = ~np.isnan(times["tau_gps"])
    lacks_only_tau_gps = is_named & ~has_tau_gps
    # A record that has no flag says nothing against that of the fuller one.
    has_a_flag = ~np.isnan(times.stack(FLAGS)).all(axis=0)

    is_covered = _has_a_twin(times, lacks_only_tau_gps & has_a_flag, among=has_tau_gps, also=("slot", *FLAGS))
    is_covered |= _has_a_twin(times, lacks_only_tau_gps & ~has_a_flag, among=has_tau_gps, also=("slot",))
    is_covered |= _has_a_twin(times, ~is_named, among=is_named, also=("tau_gps",))
    is_covered[np.isnan(times["tau_c"])] = False
    return is_covered


def _has_a_twin(times: Table, asked: Bools, among: Bools, also: tuple[str, ...]) -> Bools:
    """Which rows of the mask `asked` have a twin in the mask `among`.

    Twins agree on their message, epoch, verdict, tau_c and its rate, and on the columns named in `also`.
    """
    has_a_twin = np.zeros(len(times), np.bool_)
    if asked.any() and among.any():
        columns = [times[name] for name in ("message", "epoch", "suspect", "tau_c", "tau_c_dot", *also)]
        twins = match([column[asked] for column in columns], [column[among] for column in columns])
        has_a_twin[asked] = twins != NO_ROW
    return has_a_twin


def _in_an_ephemeris(clocks: Table, ephemerides: Table) -> Bools:
    """Which clocks add nothing to an ephemeris that has their words. An unhealthy one adds to a healthy ephemeris."""
    unhealthy = ephemerides.view(ephemerides["healthy"] == 0)
    is_in_any: Bools = match(_clock_columns(clocks), _clock_columns(ephemerides)) != NO_ROW
    is_in_an_unhealthy: Bools = match(_clock_columns(clocks), _clock_columns(unhealthy)) != NO_ROW
    is_unhealthy: Bools = clocks["healthy"] == 0
    return np.where(is_unhealthy, is_in_an_unhealthy, is_in_any)


def _clock_columns(records: Table) -> list[Array]:
    words = [in_lsb(records, word) for word in CLOCK_WORDS]
    return [*_occasion(records), *words]
