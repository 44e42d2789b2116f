"""Dates for day numbers that come without their four-year block. The wall clock is never asked."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Mapping
from math import isnan, nan
from typing import NamedTuple

import numpy as np

from glonav.records import hearing
from glonav.records.columns import Column, Kind
from glonav.records.kinds import TIME
from glonav.records.table import Table
from glonav.time.calendar import BLOCK_DAYS, DAY, HOUR, block_and_day, day_of, moscow_day, nearest_day, valid_date
from glonav.types import Array, Floats

# A day number further than this from what dates it is not believed: receivers keep ephemerides for weeks, not months.
STALE_DAYS = 31

# The sets that carry N4, and so a whole date.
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


class _Witness(NamedTuple):
    """A set that carries N4, and so a whole date. `time` is a UTC label on that day."""

    time: int
    day: int
    slot: int
    first: int
    last: int

    def distance(self, place: int) -> int:
        return max(self.first - place, place - self.last, 0)


class Calendar:
    """All that the input, and the caller's `near`, say about its date. What cannot be dated is told in `notes`.

    `witnesses` is a table of `DATES`. `hours` are those of the receiver's clock, each
    with the place where it was first seen.
    """

    def __init__(self, witnesses: Table, hours: Mapping[int, int], near: int | None) -> None:
        self.near = near
        self.undated: Counter[str] = Counter()
        self._notes: dict[str, None] = {}
        self._hours = sorted(hours)
        self._hours_by_place = sorted((place, hour) for hour, place in hours.items())
        self._receiver_days = {moscow_day(HOUR * hour) for hour in self._hours}
        times = witnesses["time"]
        columns = times, moscow_day(times), witnesses["slot"], witnesses["first"], witnesses["last"]
        heard = list(map(_Witness, *(column.tolist() for column in columns)))
        self._support: Counter[int] = Counter()
        for witness, copies in zip(heard, (witnesses["copies"] - witnesses["repaired"]).tolist(), strict=True):
            self._support[witness.day] += copies
        self._days_by_number = defaultdict(set)
        for day in self._support.keys() | self._receiver_days:
            self._days_by_number[block_and_day(day)[1]].add(day)
        believed = (w for w, utc in zip(heard, witnesses["utc"].tolist(), strict=True) if not self._doubt(w.day, utc))
        self._witnesses = sorted(believed, key=lambda witness: witness.first)
        self._places = [witness.first for witness in self._witnesses]
        self._by_number: defaultdict[int, list[_Witness]] = defaultdict(list)
        for witness in self._witnesses:
            self._by_number[block_and_day(witness.day)[1]].append(witness)
        self._believed = {number: {witness.day for witness in group} for number, group in self._by_number.items()}

    @property
    def knows_a_date(self) -> bool:
        return bool(self._witnesses or self._hours)

    @property
    def notes(self) -> list[str]:
        def cure(what: str) -> str:
            has_strings = "RTCM" not in what and "receiver" not in what
            return "string 5 or a type 10 string, the receiver's time or " * has_strings + "--near would date them"

        left_out = (
            f"{count} {what} cannot be dated and are left out: {cure(what)}" for what, count in self.undated.items()
        )
        return [*self._notes, *left_out]

    def note(self, text: str) -> None:
        self._notes[text] = None

    def contradictions(self, days: Array, sets: Table) -> Array:
        """Why each of these days, which a set gives with N4, is in doubt; or None."""
        return np.array(list(map(self._doubt, days.astype(np.int64).tolist(), sets["utc"].tolist())), object)

    def days(self, sets: Table, number: str, what: str, slots: Array) -> tuple[Floats, Array]:
        """The Moscow day for each set's day number, NaN if there is none; and a doubt about it, or None.

        A set's own `n4` dates it; else the other strings, then the receiver's time, then `near`.
        """
        whole = (np.nan_to_num(column).astype(np.int64) for column in (sets[number], sets["n4"], slots, sets["first"]))
        rows = zip(*(column.tolist() for column in (*whole, sets["utc"])), strict=True)
        found = [self._day(day, n4, slot, place, utc, what) for day, n4, slot, place, utc in rows]
        return np.array([day for day, _ in found], np.float64), np.array([doubt for _, doubt in found], object)

    def moments(self, sets: Table, what: str) -> Floats:
        """A UTC label within hours of when each set with no date of its own was first heard, or NaN."""
        rows = zip(sets["first"].tolist(), sets["utc"].tolist(), strict=True)
        return np.array([self._moment(place, utc, what) for place, utc in rows], np.float64)

    def _doubt(self, day: int, utc: float) -> str | None:
        """An N4 that was heard once is in doubt if other evidence has the same day number in another block."""
        if self._support[day] > 1:
            return None
        n4, number = block_and_day(day)
        others = {other for near in (number - 1, number, number + 1) for other in self._days_by_number.get(near, ())}
        rivals = {day_ for day_ in others if self._support[day_] > self._support[day] or day_ in self._receiver_days}
        if not isnan(utc) and abs(nearest_day(number, today := moscow_day(int(utc))) - today) <= 1:
            rivals = {today}
        if rivals and all(abs(other - day) > 2 for other in rivals):
            return f"N4 = {n4} was heard once, and the rest of the input has N4 = {block_and_day(min(rivals))[0]}"
        return None

    def _day(self, number: int, n4: int, slot: int, place: int, utc: float, what: str) -> tuple[float, str | None]:
        if not 1 <= number <= BLOCK_DAYS:
            return moscow_day(self._moment(place, utc, what)), f"day number {number} is out of range"
        today = None if isnan(utc) else moscow_day(int(utc))
        if valid_date(n4, number):
            day = day_of(n4, number)
            if number <= BLOCK_DAYS - STALE_DAYS:
                return day, self._doubt(day, utc)
            # N4 belongs to the day of sending, so a day at the very end of a block may lie in the block before.
            witness = self._nearest_witness(place)
            sent = today or (witness.day if witness else day)
            return min(day, day - BLOCK_DAYS, key=lambda candidate: abs(candidate - sent)), None
        days = self._believed.get(number, set())
        if len(days) == 1 and (today is None or abs(min(days) - today) <= STALE_DAYS):
            return min(days), None
        own = [witness for witness in self._by_number.get(number, ()) if witness.slot == slot]
        if own or (days and today is None):
            return min(own or self._by_number[number], key=lambda witness: witness.distance(place)).day, None
        return self._by_reference(number, place, today, what)

    def _by_reference(self, number: int, place: int, today: int | None, what: str) -> tuple[float, str | None]:
        witness = self._nearest_witness(place)
        references = [
            *([today] if today else []),
            *([witness.day] if witness else []),
            *sorted(self._receiver_days, key=lambda day: abs(nearest_day(number, day) - day))[:1],
        ]
        gaps = [(nearest_day(number, day), abs(nearest_day(number, day) - day)) for day in references]
        if close := [day for day, gap in gaps if gap <= STALE_DAYS]:
            return close[0], None
        if self.near is not None and not witness:
            day = nearest_day(number, moscow_day(self.near))
            if abs(day - moscow_day(self.near)) > 366:
                self.note("--near is over a year from the broadcast day number: check the dates")
            return day, None
        if gaps:
            return gaps[0][0], f"day number {number} is {gaps[0][1]} days from the rest of the input"
        self.undated[what] += 1
        return nan, None

    def _moment(self, place: int, utc: float, what: str) -> float:
        witness = self._nearest_witness(place)
        if not isnan(utc) and (witness is None or abs(witness.time - utc) < DAY):
            return utc
        if witness:
            return witness.time
        if self._hours and self._hours[-1] - self._hours[0] < 12:
            return HOUR // 2 * (self._hours[0] + self._hours[-1] + 1)
        if self._hours:
            _, hour = self._hours_by_place[max(bisect_left(self._hours_by_place, (place, 0)) - 1, 0)]
            if self.near is None or abs(HOUR * hour - self.near) < STALE_DAYS * DAY:
                return HOUR * hour + HOUR // 2
        if self.near is None:
            self.undated[what] += 1
        return nan if self.near is None else self.near

    def _nearest_witness(self, place: int) -> _Witness | None:
        at = bisect_left(self._places, place)
        return min(self._witnesses[max(at - 1, 0) : at + 1], key=lambda witness: witness.distance(place), default=None)
