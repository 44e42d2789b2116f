"""The rules, in order. Each is shown the records that are still trusted, and the first reason for doubt stays."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from glonav.integrity.almanac import against_almanac, mirror_image
from glonav.integrity.daily_words import brief_change, lasting_time_steps
from glonav.integrity.findings import Finding
from glonav.integrity.leap_seconds import LeapSeconds
from glonav.integrity.neighbours import against_neighbours, by_neighbours, clocks_against_neighbours
from glonav.integrity.off_orbit import almanac_off_orbit, off_orbit
from glonav.integrity.other_message import against_other_message
from glonav.integrity.out_of_range import far_from_utc, late_node, no_such_channel, no_t_b, out_of_range
from glonav.integrity.oversized import oversized
from glonav.integrity.slot_place import out_of_place
from glonav.integrity.stale_states import stale_states
from glonav.integrity.steps import impossible_step, lasting_steps
from glonav.integrity.time_words import against_other_satellites, flagged_and_contradicted
from glonav.integrity.two_names import one_place_two_names, strays
from glonav.integrity.voting import by_repeats, clock_against_ephemeris, one_winner, repaired_against_clean
from glonav.integrity.wrong_day import wrong_day_by_count, wrong_day_by_witness
from glonav.records.kinds import (
    ALMANAC,
    CLOCK,
    EARTH_ROTATION,
    EPHEMERIS,
    IONOSPHERE,
    KINDS,
    LEAP_SECOND,
    LONG_TERM,
    TIME,
    RecordKind,
)


class Rule(NamedTuple):
    """`find` is called for each of `kinds` with the table of its trusted records, and then with those of `beside`.

    With `in_series`, it gets the ephemerides as a `Series` in place of their table.
    """

    find: Callable[..., Iterable[Finding]]
    kinds: Sequence[RecordKind]
    beside: Sequence[RecordKind] = ()
    in_series: bool = False


RULES = (
    # What shows in a record alone.
    Rule(off_orbit, [EPHEMERIS]),
    Rule(almanac_off_orbit, [ALMANAC]),
    Rule(no_t_b, [EPHEMERIS, CLOCK]),
    Rule(late_node, [ALMANAC]),
    Rule(no_such_channel, [EPHEMERIS, ALMANAC]),
    Rule(out_of_range, [EPHEMERIS, CLOCK, TIME, ALMANAC, EARTH_ROTATION, IONOSPHERE, LEAP_SECOND]),
    Rule(far_from_utc, [TIME]),
    Rule(oversized, KINDS),
    # Names and dates come before any count, since the wrong ones may be the majority.
    Rule(one_place_two_names, [EPHEMERIS]),
    Rule(strays, [EPHEMERIS], in_series=True),
    Rule(wrong_day_by_witness, [EPHEMERIS], beside=[ALMANAC], in_series=True),
    Rule(out_of_place, [EPHEMERIS], in_series=True),
    # For the same reason, neighbours come before copies.
    Rule(against_neighbours, [EPHEMERIS], in_series=True),
    Rule(clocks_against_neighbours, [CLOCK], beside=[EPHEMERIS]),
    Rule(one_winner, [EPHEMERIS, CLOCK, LONG_TERM]),
    Rule(repaired_against_clean, [EPHEMERIS, CLOCK]),
    Rule(clock_against_ephemeris, [CLOCK], beside=[EPHEMERIS]),
    # The steps that are left between neighbours.
    Rule(wrong_day_by_count, [EPHEMERIS], in_series=True),
    Rule(impossible_step, [EPHEMERIS], beside=[ALMANAC], in_series=True),
    Rule(lasting_steps, [EPHEMERIS], in_series=True),
    Rule(by_neighbours, [EPHEMERIS], in_series=True),
    # Other messages.
    Rule(stale_states, [EPHEMERIS]),
    Rule(against_other_message, [EPHEMERIS, CLOCK], beside=[EPHEMERIS]),
    Rule(against_other_message, [EPHEMERIS, CLOCK], beside=[CLOCK]),
    # The words of a day.
    Rule(brief_change, [TIME, EARTH_ROTATION, ALMANAC]),
    Rule(flagged_and_contradicted, [TIME]),
    Rule(against_other_satellites, [TIME]),
    Rule(lasting_time_steps, [TIME]),
    # The almanac, now that it has been judged itself.
    Rule(mirror_image, [EPHEMERIS], beside=[ALMANAC]),
    Rule(against_almanac, [EPHEMERIS, CLOCK], beside=[ALMANAC]),
    Rule(by_repeats, KINDS),
)


def leap_second_rules(leaps: LeapSeconds) -> tuple[Rule, Rule]:
    """Return the last two rules. They also enter in `leaps` what they believe."""
    return Rule(leaps.announced, [LEAP_SECOND]), Rule(leaps.implied, [EARTH_ROTATION])
