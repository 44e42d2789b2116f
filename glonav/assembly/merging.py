"""Repeats from later frames, other signals and other files become one record."""

import numpy as np

from glonav.assembly.repeats import heard
from glonav.framing.counts import FILE_SPAN
from glonav.records.codes import OriginCode
from glonav.records.groups import Groups, match
from glonav.records.hearing import NO_PLACE, SEVERAL_SENDERS
from glonav.records.kinds import CLOCK, EPHEMERIS, IONOSPHERE, TIME, record_kind
from glonav.records.selection import clean_copies
from glonav.records.table import Table, Tables, concatenate, is_constant
from glonav.records.words import CLOCK_WORDS, FLAGS, in_lsb
from glonav.time.calendar import moscow_day
from glonav.types import Array, Bools


def merge(tables: Tables) -> Tables:
    merged = Tables({kind: _merged(table) for kind, table in tables.items() if table})
    if merged[TIME]:
        merged[TIME].keep(~_in_a_fuller_record(merged[TIME]))
    if merged[CLOCK] and merged[EPHEMERIS]:
        merged[CLOCK].keep(~_in_an_ephemeris(merged[CLOCK], merged[EPHEMERIS]))
    return merged


def identity(table: Table) -> list[Array]:
    """What makes a record that record."""
    kind = record_kind(table)
    if kind.main_words:
        return [
            *_occasion(table),
            table["healthy"].astype(np.float64),
            *(in_lsb(table, word) for word in kind.main_words),
        ]
    return [*_occasion(table), *(table[word] for word in kind.words)]


def _occasion(table: Table) -> list[Array]:
    return [
        table["slot"],
        table["message"],
        moscow_day(table["epoch"]) if table.kind is IONOSPHERE else table["epoch"],
    ]


def _merged(table: Table) -> Table:
    occasions = Groups(*_occasion(table))
    if occasions.all_alone:
        return table
    crowded = occasions.sizes[occasions.of_row] > 1
    repeats = table.take(crowded)
    table.keep(~crowded)
    groups = Groups(*identity(repeats), repeats["suspect"])
    if (second_hand := _beside_a_better_source(repeats, groups)).any():
        repeats = repeats.take(~second_hand)
        groups = Groups(*identity(repeats), repeats["suspect"])
    return concatenate([table, _united(repeats, groups)], consume=True)


def _beside_a_better_source(table: Table, groups: Groups) -> Bools:
    """Within one log, a receiver's record and its RTCM are made from its strings, and are no further copies."""
    best = table["origin"] == groups.reduce(np.maximum, table["origin"])[groups.of_row]
    first, last = table["first"] // FILE_SPAN, table["last"] // FILE_SPAN
    since, until = (
        groups.reduce(how, np.where(best, logs, np.nan))[groups.of_row]
        for how, logs in ((np.fmin, first), (np.fmax, last))
    )
    return np.asarray(~best & (since <= first) & (last <= until) & (table["last"] != NO_PLACE))


def _united(table: Table, groups: Groups) -> Table:
    united = table.take(groups.best(*_votes(table))).having(**heard(table, groups))
    united["epoch"] = groups.reduce(np.minimum, table["epoch"])
    united["origin"] = groups.reduce(np.maximum, table["origin"])
    if table.kind is CLOCK:
        united["t_b_source"] = groups.reduce(np.minimum, table["t_b_source"])
    united["confirmed_by"] = groups.reduce(np.bitwise_or, table["confirmed_by"])
    senders = groups.reduce(np.minimum, table["sender"]), groups.reduce(np.maximum, table["sender"])
    united["sender"] = np.where(senders[0] == senders[1], senders[0], SEVERAL_SENDERS)
    if record_kind(table).main_words:  # on the other words, most copies win
        voted = (name for name in (*record_kind(table).words, *FLAGS) if name not in ("p3", "t_b_source"))
        return united.having(**{name: _commonest(table, groups, name) for name in voted if table.has(name)})
    # One sender that vouches for the words is enough.
    return united.having(**{flag: groups.reduce(np.fmin, table[flag]) for flag in FLAGS if table.has(flag)})


def _votes(table: Table) -> tuple[Array, Array, Array]:
    """In order of weight. A receiver's own decoding counts only where there is nothing else."""
    clean = clean_copies(table)
    return clean * (table["origin"] != OriginCode.RECEIVER), clean, table["copies"]


def _commonest(table: Table, groups: Groups, name: str) -> Array:
    column = table[name]
    chosen = groups.reduce(np.fmin, column)
    if is_constant(column) or not (varied := chosen < groups.reduce(np.fmax, column)).any():
        return chosen
    rows = np.flatnonzero(varied[groups.of_row] & ~np.isnan(column))
    values = Groups(groups.of_row[rows], column[rows])
    support = (values.reduce(np.add, votes[rows])[values.of_row] for votes in _votes(table))
    winners = rows[Groups(groups.of_row[rows]).best(*support)]
    chosen[groups.of_row[winners]] = column[winners]
    return chosen


def _in_a_fuller_record(times: Table) -> Bools:
    """Time records that lack tau_gps or a satellite, and say nothing that a fuller one does not."""
    named, has_gps = times["slot"] > 0, ~np.isnan(times["tau_gps"])
    covered = np.zeros(len(times), np.bool_)
    for partial, fuller, keys in (
        (named & ~has_gps, has_gps, ("slot", "tau_c", "tau_c_dot", *FLAGS)),
        (~named, named, ("tau_c", "tau_c_dot", "tau_gps")),
    ):
        if partial.any() and fuller.any():
            covered[partial] = _found_in(times.view(partial), times.view(fuller), keys)
    return covered


def _found_in(partial: Table, fuller: Table, keys: tuple[str, ...]) -> Bools:
    """A flag that the partial record does not have is not compared."""
    found = np.zeros(len(partial), np.bool_)
    has_flag = ~np.isnan(partial.stack(FLAGS)).all(axis=0)
    for rows, compared in (has_flag, keys), (~has_flag, tuple(key for key in keys if key not in FLAGS)):
        names = ("message", "epoch", "suspect", *compared)
        found[rows] = match([partial[name][rows] for name in names], [fuller[name] for name in names]) >= 0
    return found & ~np.isnan(partial["tau_c"])


def _in_an_ephemeris(clocks: Table, ephemerides: Table) -> Bools:
    """A clock stays only if it is unhealthy and the ephemeris with its words is not."""

    def keys(table: Table) -> list[Array]:
        return [*_occasion(table), *(in_lsb(table, word) for word in CLOCK_WORDS)]

    unhealthy = ephemerides.view(ephemerides["healthy"] == 0)
    in_any, in_unhealthy = (match(keys(clocks), keys(whole)) >= 0 for whole in (ephemerides, unhealthy))
    return np.where(clocks["healthy"] == 0, in_unhealthy, in_any)
