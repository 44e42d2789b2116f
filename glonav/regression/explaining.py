"""From words that differ to differences that say where the word comes from, and which fault would fit."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Literal

from glonav.records.names import opposite, slot_of
from glonav.records.values import Value
from glonav.regression.differences import Difference
from glonav.regression.faults import describe_origin, diagnose, origin
from glonav.time.calendar import DAY, MOSCOW

# One record as the flat keys of the output, with its `kind`.
Row = Mapping[str, Value]
_OTHER_FRAME = 1000.0
_MOST_LEAP_SECONDS = 40
_LARGEST_DIAGNOSED = 1e30


def difference_of(change: Literal["changed", "missing", "extra"], row: Row, hint: str | None = None) -> Difference:
    """Gives a difference that names the record in `row`, and no word."""
    sat = None if row["sat"] is None else str(row["sat"])
    return Difference(
        change=change, kind=str(row["kind"]), sat=sat, message=str(row["message"]), epoch=str(row["epoch"]), hint=hint
    )


def _changed(word: str, found: Row, expected: Row, hint: str | None = None) -> Difference:
    return replace(difference_of("changed", expected, hint), word=word, found=found[word], expected=expected[word])


def _number(value: Value) -> float:
    """Gives a value that is a number as a float, and any other as NaN."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return math.nan


def shifted(found: Row, expected: Row) -> Iterator[Difference]:
    """The same words at another epoch, or under another satellite."""
    shift = datetime.fromisoformat(str(expected["epoch"])) - datetime.fromisoformat(str(found["epoch"]))
    seconds = shift.total_seconds()
    is_opposite = slot_of(str(expected["sat"])) == opposite(slot_of(str(found["sat"])))
    hints = {"epoch": _shift(abs(seconds)), "sat": "fits the opposite slot, on the same channel" if is_opposite else ""}
    for word in (word for word in hints if found[word] != expected[word]):
        hint = "; ".join(filter(None, ("the other words are the same", hints[word])))
        yield _changed(word, found, expected, hint)


def _shift(seconds: float) -> str:
    if seconds <= _MOST_LEAP_SECONDS:
        return f"{seconds:g} s fits leap seconds: GPS time taken for UTC"
    if abs(seconds - MOSCOW) <= _MOST_LEAP_SECONDS:
        return "3 h fits Moscow time taken for UTC"
    if seconds == DAY - MOSCOW:
        return "21 h fits Moscow time with the day of UTC"
    if seconds % DAY:
        return f"they are {seconds:g} s apart"
    return "fits a slip of one day" if seconds == DAY else f"fits a slip of {seconds / DAY:g} days"


def explained(words: Sequence[str], found: Row, expected: Row, neighbours: Callable[[], list[Row]]) -> list[Difference]:
    """`neighbours` gives the satellite's ephemerides of nearby epochs, on both sides."""
    differences = []
    for word in words:
        difference = _changed(word, found, expected)
        if place := origin(difference.kind, str(found["message"]), word):
            difference = replace(difference, source=describe_origin(*place))
            ours, theirs = _number(found[word]), _number(expected[word])
            if abs(ours) < _LARGEST_DIAGNOSED and abs(theirs) < _LARGEST_DIAGNOSED:
                gap = (ours - theirs) / place[1].scale
                difference = replace(difference, lsb=round(gap, 3) or gap, hint=diagnose(*place, word, ours, theirs))
        differences.append(difference)
    if differences and found["kind"] == "ephemeris":
        return _with_mixed_frames(differences, found, expected, neighbours())
    return differences


def _with_mixed_frames(
    differences: list[Difference], found: Row, expected: Row, neighbours: list[Row]
) -> list[Difference]:
    """Whole strings differ while others agree: by far, or exactly as another epoch has them."""
    telling = {"x", "y", "z", "tau"}
    by_string: defaultdict[str, list[Difference]] = defaultdict(list)
    for difference in differences:
        by_string[(difference.source or "").partition(",")[0]].append(difference)
    if telling <= {difference.word for difference in differences}:
        return differences
    hinted = []
    for own in by_string.values():
        words = [str(difference.word) for difference in own]
        twins = (row for row in neighbours for side in (found, expected) if all(row.get(w) == side[w] for w in words))
        gaps = [abs(_number(found[word]) - _number(expected[word])) for word in telling.intersection(words)]
        far = any(gap > _OTHER_FRAME for gap in gaps)
        hint = None
        if telling.intersection(words) and (far or abs(own[0].lsb or 0) > 1) and (twin := next(twins, None)):
            hint = f"fits mixed frames: the string of {twin['epoch']}"
        elif far and len(own) > 1 and not any(difference.hint for difference in own if difference.word in telling):
            hint = "fits mixed frames: a string of another t_b"
        hinted += [replace(difference, hint=hint or difference.hint) for difference in own]
    return hinted
