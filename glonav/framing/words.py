"""Strings as a column of a table of sets: masked, so that repeats are equal, and later read into named words."""

from collections.abc import Sequence

import numpy as np

from glonav.bits.codec import data_mask, extract, extract_field
from glonav.bits.layout import Layout
from glonav.records.stages import data_words, set_kind
from glonav.records.table import Table
from glonav.time.calendar import DAY, HOUR, MINUTE, wrap
from glonav.types import Array, Packed

# Words that change from frame to frame, or say nothing about the record.
_TRANSIENT = ("t_k_hours", "t_k_minutes", "t_k_seconds", "p3", "ts", "ps", "a")


def masked(layouts: Sequence[Layout], strings: Sequence[Packed], also: Sequence[str] = ()) -> Packed:
    """The strings of each set side by side, with zeros for the `_TRANSIENT` words and for those in `also`.

    `strings` has an array for each layout, with a row for each set.
    """
    masks = [mask for layout in layouts for mask in data_mask(layout, (*_TRANSIENT, *also))]
    pieces = [piece for packed in strings for piece in packed.T]
    # NumPy is much quicker on a few long columns than on many short rows.
    joined = np.empty((len(strings[0]), len(masks)), np.uint64, order="F")
    for index, (piece, mask) in enumerate(zip(pieces, masks, strict=True)):
        np.bitwise_and(piece, mask, out=joined[:, index])
    return joined


def strings_by_layout(sets: Table) -> dict[Layout, Packed]:
    """The column `strings` of a table of sets, taken apart again."""
    layouts = set_kind(sets.kind).layouts
    parts = np.split(sets["strings"], len(layouts), axis=1)
    return dict(zip(layouts, parts, strict=True))


def words_in(sets: Table, without: Sequence[str] = ()) -> Table:
    """The sets with a column for each word of their strings, other than the `_TRANSIENT` ones and those in `without`.

    A set is left out if all its copies were taken back, as happens when its frame later shows l_n.
    """
    sets = sets.take(sets["copies"] > 0)
    words: dict[str, Array] = {}
    for layout, strings in strings_by_layout(sets).items():
        names = [word.name for word in data_words(layout) if word.name not in (*_TRANSIENT, *without)]
        for name, values in extract(layout, strings, names).items():
            if name in words:
                words[name] = words[name] | values  # a flag that is set in either string counts
            else:
                words[name] = values + 0  # minus zero becomes zero
    return sets.converted(set_kind(sets.kind).kind_of_words).having(**words)


def frame_start(layout: Layout, strings: Packed) -> Array:
    """The t_k of each string, in seconds of the Moscow day."""
    hours = extract_field(layout, strings, "t_k_hours")
    minutes = extract_field(layout, strings, "t_k_minutes")
    seconds = extract_field(layout, strings, "t_k_seconds")
    return np.asarray(HOUR * hours + MINUTE * minutes + seconds)


def timing_from_t_b(t_k: Array, t_b: Array) -> dict[str, Array]:
    """The columns `lead`, `last_lead` and `day_shift` of `hearing.py`. t_k and t_b are in seconds of the Moscow day."""
    lead = wrap(t_k - t_b)
    days_between = (t_k - t_b - lead) // DAY
    # A t_k that is hours from t_b is no evidence of a midnight between them.
    day_shift = np.where(np.abs(lead) <= HOUR, days_between, 0)
    return {"lead": lead, "last_lead": lead, "day_shift": day_shift}
