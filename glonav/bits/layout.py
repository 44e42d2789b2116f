"""A layout: the table of the fields of one kind of string."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from glonav.bits.codec import extract, pack
from glonav.bits.field import Field
from glonav.bits.given import GivenBits, strings_given
from glonav.bits.packed import to_bit_rows, to_bitstring, to_ints
from glonav.bits.soundness import doubts_about, seal, unsealed
from glonav.bits.validation import require_sound_cover, require_sound_rows
from glonav.errors import warn


class Layout:
    """The bit table of a string of `length` bits. `glonav.layout` gives ours, and you may build your own.

    Bit 1 is sent first, as in CDMA. With `descending` it is sent last, as in FDMA. The `fields` must cover each bit
    once, unless the table is `partial`, which allows gaps. `inferred` says that the table was deduced.

    `layout["tau"]` is a `Field`, a loop gives all fields in the order sent, and `print(layout)` shows the table.
    """

    def __init__(
        self,
        name: str,
        length: int,
        fields: Iterable[Field],
        *,
        descending: bool = False,
        partial: bool = False,
        inferred: bool = False,
    ) -> None:
        self.name = name
        self.length = length
        self.descending = descending
        self.partial = partial
        self.inferred = inferred
        self.fields = tuple(fields)
        require_sound_rows(self)
        self.fields = tuple(sorted(self.fields, key=self.offset))
        require_sound_cover(self)
        self._by_name = {field.name: field for field in self.fields}

    def decode(self, bits: GivenBits, *, raw: bool = False) -> dict[str, Any]:
        """The value of each field, by name: in SI, or with `raw` its bits as an unsigned number.

        One string gives numbers. It may be `bitstring.Bits`, a list or array of 0 and 1, digits, bytes or a `String`.
        An array with a string in each row, or a list of strings, gives an array for each field.
        There is a warning if the check bits fail, or if a fixed field, such as the type, has another value.
        """
        given = strings_given(self, bits)
        for doubt in doubts_about(self, given.strings) or given.doubts:
            warn(f"{self.name}: {doubt}")
        columns = extract(self, given.strings, raw=raw)
        if given.is_one:
            return {name: column.item() for name, column in columns.items()}
        return columns

    def encode(self, values: Mapping[str, ArrayLike], *, raw: bool = False) -> Any:
        """The string that has these values, as `bitstring.Bits`. Columns of values give an array of bit rows.

        Values are SI and are rounded to their LSB, or with `raw` are the bits. Fixed and reserved fields may be left
        out. Check bits are computed, and gaps are zero. A value that does not fit is an error that names its field.
        """
        strings = seal(self, pack(self, unsealed(self, values), raw=raw))
        if any(np.ndim(value) for value in values.values()):
            return to_bit_rows(strings, self.length)
        (string,) = to_ints(strings, self.length)
        return to_bitstring(string, self.length)

    def offset(self, field: Field) -> int:
        """How many bits are sent before the field."""
        return self.length - field.first if self.descending else field.first - 1

    def __getitem__(self, name: str) -> Field:
        if name not in self._by_name:
            raise KeyError(f"{self.name} has no field {name!r}; it has {', '.join(self._by_name)}")
        return self._by_name[name]

    def __contains__(self, name: str) -> bool:
        return name in self._by_name

    def __iter__(self) -> Iterator[Field]:
        return iter(self.fields)

    def __repr__(self) -> str:
        return f"<Layout {self.name}: {self.length} bits, {len(self.fields)} fields>"

    def __str__(self) -> str:
        from glonav.bits.printing import table_text

        return table_text(self)
