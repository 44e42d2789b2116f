"""Dates for day numbers that come without their four-year block.

A day is a Moscow day, counted from 1970. A day number is an N_T, N^A or N_B: the day within a block, from 1.
An anchor is a set that carries N4, and so a whole date. A tag is the UTC label that the log gave a set, or NaN.
The computer's clock is asked only for a live stream.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from math import isnan, nan
from typing import NamedTuple

import numpy as np

from glonav.framing.counts import FILE_SPAN, Week
from glonav.records import hearing
from glonav.records.columns import Column, Kind
from glonav.records.kinds import TIME
from glonav.records.selection import clean_copies
from glonav.records.table import Table
from glonav.time.calendar import (
    BLOCK_DAYS,
    DAY,
    GPS_EPOCH,
    HALF_HOUR,
    HOUR,
    WEEK,
    block_and_day,
    day_of,
    day_start,
    moscow_day,
    nearest_day,
    valid_date,
)
from glonav.types import Array, Bools, Floats

# A day number further than this from what dates it is not believed: receivers keep ephemerides for weeks, not months.
STALE_DAYS = 31
# Two dates that are at most this many days apart agree on the block.
_SAME_BLOCK_DAYS = 2
_YEAR_DAYS = 366
# A log whose first and last hour are closer than this is dated by its middle.
_SHORT_LOG_HOURS = 12
# A t_b agrees with the computer's clock if it is this near. That allows for satellites that have just set.
_NEAR_TO_THE_COMPUTER = 2 * HOUR

BY_THE_COMPUTER = "some records are dated by this computer's clock, with which their N_T and t_b agree"
AGAINST_THE_COMPUTER = "misdated: its N_T and t_b disagree with this computer's clock"

# The anchors, as a table.
DATES = Kind(
    "dates",
    (
        Column("time", np.int64, "UTC", "a time on the day that the set gives"),
        TIME["slot"],
        TIME["copies"],
        TIME["repaired"],
        hearing.FIRST,
        hearing.LAST,
        hearing.TIME_TAG,
    ),
)


class Subject(NamedTuple):
    """What is being dated, for the note that says so if it cannot be.

    `name` is a plural such as "almanac pages". `is_of_strings` is false for RTCM and for a receiver's own records.
    """

    name: str
    is_of_strings: bool = True

    @property
    def cure(self) -> str:
        """What would date it."""
        if self.is_of_strings:
            return "string 5 or a type 10 string, the receiver's time or --near"
        return "--near"


class Uptime(NamedTuple):
    """The UTC labels, by the computer's clock, at which a live stream was opened and of the present."""

    start: float
    now: float


class _Anchor(NamedTuple):
    """A row of `DATES`, with the `day` of its `time`."""

    time: int
    day: int
    slot: int
    first: int
    last: int
    tag: float
    clean_copies: int

    def distance(self, place: int) -> int:
        """How far a place in the input is from the stretch in which this set was heard."""
        return max(self.first - place, place - self.last, 0)


class _Dated(NamedTuple):
    """A day, or NaN if none can be told, and any reason to doubt it."""

    day: float
    doubt: str | None = None


class Calendar:
    """All that the input, and the caller, say about its date. What cannot be dated is told in `notes`.

    `dates` is a table of `DATES`. `hours` are those that the receiver's clock has
    shown, counted from 1970, each with the place where it first did. `near` is the caller's UTC label, or None.
    `weeks` are those that other systems' messages show. They tell the block, but not the day.
    `uptime` is given only for a live stream.
    """

    def __init__(
        self,
        dates: Table,
        hours: Mapping[int, int],
        near: int | None,
        weeks: Collection[Week] = (),
        uptime: Uptime | None = None,
    ) -> None:
        self.near = near
        self._uptime = uptime
        # For each place of a set that the computer's clock has dated, its epoch.
        self._epochs_by_computer: dict[int, float] = {}
        # How many rows could not be dated.
        self.undated: Counter[Subject] = Counter()
        # The dict serves as a set that keeps its order.
        self._notes: dict[str, None] = {}

        self._hours = sorted(hours)
        self._hours_by_place = sorted(self._hours, key=lambda hour: hours[hour])
        self._places_of_hours = sorted(hours.values())
        self._receiver_days = {moscow_day(HOUR * hour) for hour in self._hours}
        # The middle day of each week, with the file that shows it.
        self._week_days = sorted((moscow_day(GPS_EPOCH + week.number * WEEK + WEEK // 2), week.file) for week in weeks)

        # Every anchor has a say in which of them are believed.
        anchors = _anchors_in(dates)
        self._clean_copies_by_day: Counter[int] = Counter()
        for anchor in anchors:
            self._clean_copies_by_day[anchor.day] += anchor.clean_copies
        self._claimed_days_by_number: defaultdict[int, set[int]] = defaultdict(set)
        for day in self._clean_copies_by_day.keys() | self._receiver_days:
            self._claimed_days_by_number[day_number_of(day)].add(day)

        # Only the believed ones date other rows.
        self._anchors = [anchor for anchor in anchors if not self._doubt_about_n4(anchor.day, anchor.tag)]
        self._anchors.sort(key=lambda anchor: anchor.first)
        self._places_of_anchors = [anchor.first for anchor in self._anchors]
        self._anchors_by_number: defaultdict[int, list[_Anchor]] = defaultdict(list)
        self._believed_days_by_number: defaultdict[int, set[int]] = defaultdict(set)
        for anchor in self._anchors:
            number = day_number_of(anchor.day)
            self._anchors_by_number[number].append(anchor)
            self._believed_days_by_number[number].add(anchor.day)

        self._days_by_file: defaultdict[int, set[int]] = defaultdict(set)
        for anchor in self._anchors:
            self._days_by_file[anchor.first // FILE_SPAN].add(anchor.day)
            self._days_by_file[anchor.last // FILE_SPAN].add(anchor.day)
        for hour, place in hours.items():
            self._days_by_file[place // FILE_SPAN].add(moscow_day(HOUR * hour))
        for day, file in self._week_days:
            self._days_by_file[file].add(day)

    @property
    def knows_a_date(self) -> bool:
        """Whether the input itself gives a date, by an anchor, the receiver's clock or another system's week."""
        return bool(self._anchors or self._hours or self._week_days)

    @property
    def rests_on_the_computer(self) -> bool:
        """Whether the computer's clock has dated something that nothing else would."""
        return BY_THE_COMPUTER in self._notes

    @property
    def notes(self) -> list[str]:
        """The warnings for the user: those given to `note`, and then what could not be dated."""
        notes = list(self._notes)
        for subject, count in self.undated.items():
            notes.append(f"{count} {subject.name} cannot be dated and are left out: {subject.cure} would date them")
        return notes

    def note(self, text: str) -> None:
        """Add a warning for the user, unless it has been given already."""
        self._notes[text] = None

    def contradictions(self, days: Array, sets: Table) -> Array:
        """For sets that give these days with their own N4, why each is in doubt, or None."""
        rows = zip(_whole_numbers(days), sets["utc"].tolist(), strict=True)
        return np.array([self._doubt_about_n4(day, tag) for day, tag in rows], object)

    def days(
        self, sets: Table, column: str, subject: Subject, senders: Array, t_b: Array | None = None
    ) -> tuple[Floats, Array]:
        """The day for the day number in a column of each set, or NaN; and why each is in doubt, or None.

        `senders` has the slot that sent each set, or `NO_SLOT`. A set's own `n4` dates it. Else the anchors do, first
        those of its sender; then the receiver's time; then `near`; then the computer's clock. That needs each set's
        `t_b`, in seconds from the start of the numbered day.
        """
        if t_b is None:
            t_b = np.full(len(sets), nan)
        rows = zip(
            _whole_numbers(sets[column]),
            _whole_numbers(sets["n4"]),
            _whole_numbers(senders),
            sets["first"].tolist(),
            sets["utc"].tolist(),
            self.days_by_computer(sets[column], t_b).tolist(),
            t_b.tolist(),
            strict=True,
        )
        days = []
        doubts = []
        for number, n4, sender, place, tag, day_by_computer, own_t_b in rows:
            if not 1 <= number <= BLOCK_DAYS:
                day_heard = moscow_day(self._moment(place, tag, subject))
                dated = _Dated(day_heard, f"day number {number} is out of range")
            elif valid_date(n4, number):
                dated = self._by_own_n4(number, n4, place, tag)
            else:
                by_the_input = self._without_n4(number, sender, place, tag)
                dated = by_the_input or self._last_resort(day_by_computer, own_t_b, place, subject)
            days.append(dated.day)
            doubts.append(dated.doubt)
        return np.array(days, np.float64), np.array(doubts, object)

    def days_by_computer(self, numbers: Array, t_b: Array) -> Floats:
        """The day of each day number, if it and its `t_b` give a time at which the live stream was open; or NaN."""
        if self._uptime is None:
            return np.full(len(numbers), nan)
        today = np.array(moscow_day(int(self._uptime.now)))
        days = nearest_day(np.nan_to_num(numbers).astype(np.int64), today)
        epochs = day_start(days) + t_b
        agrees = epochs >= self._uptime.start - _NEAR_TO_THE_COMPUTER
        agrees &= epochs <= self._uptime.now + _NEAR_TO_THE_COMPUTER
        return np.where(agrees & is_day_number(numbers), days, nan)

    def days_by_own_file(self, sets: Table, column: str) -> Floats:
        """The day for the day number of each set, if its own file shows a date near to one that has it; or NaN."""
        files = (sets["first"] // FILE_SPAN).tolist()
        asked = list(zip(_whole_numbers(sets[column]), files, strict=True))
        days: dict[tuple[int, int], float] = {}
        for number, file in set(asked):
            close = {
                nearest_day(number, day) for day in self._days_by_file[file] if _days_apart(number, day) <= STALE_DAYS
            }
            days[number, file] = close.pop() if len(close) == 1 else nan
        return np.array([days[key] for key in asked], np.float64)

    def moments(self, sets: Table, subject: Subject) -> Floats:
        """For sets with no date of their own, a UTC label within hours of when each was first heard, or NaN."""
        rows = zip(sets["first"].tolist(), sets["utc"].tolist(), strict=True)
        return np.array([self._moment(place, tag, subject) for place, tag in rows], np.float64)

    def moments_if_known(self, sets: Table) -> Floats:
        """Like `moments`, for sets that are no records, and so are not counted as undated."""
        rows = zip(sets["first"].tolist(), sets["utc"].tolist(), strict=True)
        return np.array([self._moment_if_known(place, tag) for place, tag in rows], np.float64)

    def _doubt_about_n4(self, day: int, tag: float) -> str | None:
        """An N4 that was heard once is in doubt if better evidence has its day number only in another block."""
        if self._clean_copies_by_day[day] > 1:
            return None
        rivals = self._rival_days(day, tag)
        if not rivals or any(abs(rival - day) <= _SAME_BLOCK_DAYS for rival in rivals):
            return None
        n4, _ = block_and_day(day)
        rival_n4, _ = block_and_day(min(rivals))
        return f"N4 = {n4} was heard once, and the rest of the input has N4 = {rival_n4}"

    def _rival_days(self, day: int, tag: float) -> list[int]:
        """The days, of any block, that have better evidence than `day` and its day number or one next to it."""
        number = day_number_of(day)
        tag_day = _day_of_tag(tag)
        if tag_day is not None and _days_apart(number, tag_day) <= 1:
            return [tag_day]
        rivals = []
        for close_number in (number - 1, number, number + 1):
            for other in self._claimed_days_by_number.get(close_number, ()):
                was_heard_more = self._clean_copies_by_day[other] > self._clean_copies_by_day[day]
                if was_heard_more or other in self._receiver_days:
                    rivals.append(other)
        return rivals

    def _by_own_n4(self, number: int, n4: int, place: int, tag: float) -> _Dated:
        day = day_of(n4, number)
        if number <= BLOCK_DAYS - STALE_DAYS:
            return _Dated(day, self._doubt_about_n4(day, tag))

        # N4 belongs to the day of sending, so a day at the very end of a block may lie in the block before.
        days_sent = self._days_when_heard(place, tag)
        if not days_sent:
            return _Dated(day)
        in_block_before = day - BLOCK_DAYS
        if abs(in_block_before - days_sent[0]) < abs(day - days_sent[0]):
            return _Dated(in_block_before)
        return _Dated(day)

    def _without_n4(self, number: int, sender: int, place: int, tag: float) -> _Dated | None:
        """The day of an anchor that has this very day number, or else that of `_by_nearness`."""
        tag_day = _day_of_tag(tag)
        believed_days = self._believed_days_by_number[number]
        if len(believed_days) == 1:
            (day,) = believed_days
            if tag_day is None or abs(day - tag_day) <= STALE_DAYS:
                return _Dated(day)

        # The input spans several blocks. The sender's own anchors count most, then the time tag, then the others.
        with_this_number = self._anchors_by_number[number]
        anchor = _nearest_of([anchor for anchor in with_this_number if anchor.slot == sender], place)
        if anchor is None and tag_day is None:
            anchor = _nearest_of(with_this_number, place)
        if anchor is not None:
            return _Dated(anchor.day)
        return self._by_nearness(number, place, tag)

    def _by_nearness(self, number: int, place: int, tag: float) -> _Dated | None:
        """The day with this number that is nearest to another date of the input, or to `near`; or None."""
        references = self._days_when_heard(place, tag)
        if self._receiver_days:
            references.append(min(self._receiver_days, key=lambda day: _days_apart(number, day)))
        if self._week_days:
            references.append(min((day for day, _ in self._week_days), key=lambda day: _days_apart(number, day)))
        for reference in references:
            if _days_apart(number, reference) <= STALE_DAYS:
                return _Dated(nearest_day(number, reference))

        if self.near is not None and not self._anchors:
            near_day = moscow_day(self.near)
            if _days_apart(number, near_day) > _YEAR_DAYS:
                self.note("--near is over a year from the broadcast day number: check the dates")
            return _Dated(nearest_day(number, near_day))
        if references:
            best = references[0]
            doubt = f"day number {number} is {_days_apart(number, best)} days from the rest of the input"
            return _Dated(nearest_day(number, best), doubt)
        return None

    def _last_resort(self, day_by_computer: float, t_b: float, place: int, subject: Subject) -> _Dated:
        if isnan(day_by_computer):
            self.undated[subject] += 1
        else:
            self.note(BY_THE_COMPUTER)
            self._epochs_by_computer[place] = day_start(int(day_by_computer)) + t_b
        return _Dated(day_by_computer)

    def _days_when_heard(self, place: int, tag: float) -> list[int]:
        """The days on which a set may have been heard: that of its time tag, and that of the nearest anchor."""
        days = []
        tag_day = _day_of_tag(tag)
        if tag_day:  # day 0 is what a clock shows that was never set
            days.append(tag_day)
        anchor = self._nearest_anchor(place)
        if anchor is not None:
            days.append(anchor.day)
        return days

    def _moment(self, place: int, tag: float, subject: Subject) -> float:
        moment = self._moment_if_known(place, tag)
        if isnan(moment):
            self.undated[subject] += 1
        return moment

    def _moment_if_known(self, place: int, tag: float) -> float:
        """A UTC label for a place in the input, or NaN.

        It is the time tag, unless the nearest anchor is a day or more from that. Else it is the time of that anchor,
        or else the receiver's, or else `near`, or else that of the nearest set that the computer's clock has dated.
        """
        anchor = self._nearest_anchor(place)
        if anchor is not None:
            if not isnan(tag) and abs(anchor.time - tag) < DAY:
                return tag
            return anchor.time
        if not isnan(tag):
            return tag
        by_receiver = self._receiver_time(place)
        if by_receiver is not None:
            return by_receiver
        if self.near is not None:
            return self.near
        if self._epochs_by_computer:
            nearest_place = min(self._epochs_by_computer, key=lambda dated: abs(dated - place))
            return self._epochs_by_computer[nearest_place]
        return nan

    def _receiver_time(self, place: int) -> int | None:
        """A UTC label for a place by the receiver's clock, or None if there is none to believe."""
        if not self._hours:
            return None
        first_hour, last_hour = self._hours[0], self._hours[-1]
        if last_hour - first_hour < _SHORT_LOG_HOURS:
            start = HOUR * first_hour
            end = HOUR * (last_hour + 1)
            return (start + end) // 2

        hours_begun = bisect_left(self._places_of_hours, place)
        hour = self._hours_by_place[max(hours_begun - 1, 0)]
        # The clock may have jumped, and then the caller knows better.
        if self.near is not None and abs(HOUR * hour - self.near) >= STALE_DAYS * DAY:
            return None
        return HOUR * hour + HALF_HOUR

    def _nearest_anchor(self, place: int) -> _Anchor | None:
        """The nearer of the two anchors that were first heard just before and just after a place."""
        next_one = bisect_left(self._places_of_anchors, place)
        previous = max(next_one - 1, 0)
        return _nearest_of(self._anchors[previous : next_one + 1], place)


def day_number_of(day: int) -> int:
    """The number of a Moscow day within its four-year block, from 1."""
    _, number = block_and_day(day)
    return number


def is_day_number(numbers: Array) -> Bools:
    """Which numbers can be an N_T, N^A or N_B: those from 1 to 1461."""
    return (numbers >= 1) & (numbers <= BLOCK_DAYS)


def n4_may_lag(n_t: Array, n_a: Array) -> Bools:
    """Which rows have an N_T of a new block and an N^A still of the old one. Their N4 could be that of either."""
    return is_day_number(n_t) & is_day_number(n_a) & (n_a - n_t >= BLOCK_DAYS - STALE_DAYS)


def _anchors_in(dates: Table) -> list[_Anchor]:
    rows = zip(
        dates["time"].tolist(),
        moscow_day(dates["time"]).tolist(),
        dates["slot"].tolist(),
        dates["first"].tolist(),
        dates["last"].tolist(),
        dates["utc"].tolist(),
        clean_copies(dates).tolist(),
        strict=True,
    )
    return [_Anchor(*row) for row in rows]


def _nearest_of(anchors: list[_Anchor], place: int) -> _Anchor | None:
    return min(anchors, key=lambda anchor: anchor.distance(place), default=None)


def _whole_numbers(column: Array) -> list[int]:
    """The cells of a column as integers, with 0 for NaN."""
    return list(np.nan_to_num(column).astype(np.int64).tolist())


def _day_of_tag(tag: float) -> int | None:
    """The day of a time tag, or None for NaN."""
    if isnan(tag):
        return None
    return moscow_day(int(tag))


def _days_apart(number: int, day: int) -> int:
    """How far a day is from the nearest one that has this day number."""
    return abs(nearest_day(number, day) - day)
