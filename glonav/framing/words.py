"""Strings as columns of a table: masked, so that repeats are equal, and later read into named words."""

from collections.abc import Sequence

import numpy as np

from glonav.bits.codec import extract, extract_field
from glonav.bits.layout import SM, Layout, U
from glonav.records.table import Table
from glonav.time.calendar import DAY, HOUR, wrap
from glonav.types import Array, Packed

T_K = ("t_k_hours", "t_k_minutes", "t_k_seconds")
# Words that change from frame to frame, or say nothing about the record.
_PASSING = (*T_K, "p3", "ts", "ps", "a")


def masked(layouts: Sequence[Layout], strings: Sequence[Packed], also: Sequence[str] = ()) -> Packed:
    """The strings side by side, without what varies. Column by column, which NumPy does much faster than short rows."""
    masks = [mask for layout in layouts for mask in layout.mask((*_PASSING, *also))]
    columns = [column for words in strings for column in words.T]
    joined = np.empty((len(strings[0]), len(masks)), np.uint64, order="F")
    for index, (column, mask) in enumerate(zip(columns, masks, strict=True)):
        np.bitwise_and(column, mask, out=joined[:, index])
    return joined


def with_words(sets: Table, *layouts: Layout, without: Sequence[str] = ()) -> Table:
    """The words of the column `strings`, in the sets that were heard. A flag that is set in either string counts."""
    words = sets.take(sets["copies"] > 0)
    for layout, strings in zip(layouts, np.split(words["strings"], len(layouts), axis=1), strict=True):
        data = (field.name for field in layout.fields if field.coding in (U, SM) and field.fixed is None)
        for name, values in extract(layout, strings, (n for n in data if n not in (*_PASSING, *without))).items():
            is_flag = name in words and name not in sets
            words[name] = words[name] | values if is_flag else values + 0  # minus zero is zero
    return words


def frame_start(layout: Layout, words: Packed) -> Array:
    """t_k in seconds of the Moscow day."""
    hours, minutes, seconds = (extract_field(layout, words, name) for name in T_K)
    return np.asarray(HOUR * hours + 60 * minutes + seconds)


def from_t_b(t_k: Array, t_b: Array) -> dict[str, Array]:
    """When a frame was `sent`, from t_b, and whether t_b lies on the day after (1) or before (-1) the frame's."""
    lead = wrap(t_k - t_b)
    shift = np.where(np.abs(lead) <= HOUR, (t_k - t_b - lead) // DAY, 0).astype(np.int8)
    return {"sent": lead, "last_sent": lead, "day_shift": shift}
