"""A layout: the table of the fields of one kind of string."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from glonav.bits.codec import extract, pack
from glonav.bits.field import Field
from glonav.bits.given import GivenBits, GivenStrings, strings_given
from glonav.bits.packed import to_bit_rows, to_bitstring, to_ints
from glonav.bits.soundness import code_of, fails_its_check, in_rows, wrong_fixed_fields
from glonav.bits.validation import require_sound_cover, require_sound_rows
from glonav.errors import GlonavError, warn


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
        self._warn_of_doubts(given)
        columns = extract(self, given.strings, raw=raw)
        if given.is_one:
            return {name: column.item() for name, column in columns.items()}
        return columns

    def encode(self, values: Mapping[str, ArrayLike], *, raw: bool = False) -> Any:
        """The string that has these values, as `bitstring.Bits`. Columns of values give an array of bit rows.

        Values are SI and are rounded to their LSB; where that is 1, they must be whole. With `raw` they are the bits.
        Fixed and reserved fields may be left out. Check bits are computed anew, even if given, and gaps are zero.
        A value that does not fit is an error that names its field.
        """
        if not hasattr(values, "keys"):
            raise GlonavError(f"{self.name}: give the values by name, as a dict; not a {type(values).__name__}")
        by_name = dict(values)
        code = code_of(self)
        if code:
            by_name.pop(self.fields[-1].name, None)
        strings = pack(self, by_name, raw=raw)
        faults = wrong_fixed_fields(self, strings)
        if faults:
            raise GlonavError(f"{self.name}: {faults[0]}")
        if code:
            code.seal(strings)
        if any(np.ndim(value) for value in by_name.values()):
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

    def __contains__(self, name_or_field: object) -> bool:
        if isinstance(name_or_field, Field):
            return name_or_field in self.fields
        return name_or_field in self._by_name

    def __iter__(self) -> Iterator[Field]:
        return iter(self.fields)

    def __len__(self) -> int:
        return len(self.fields)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Layout):
            return NotImplemented
        return self is other or vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return f"<Layout {self.name}: {self.length} bits, {len(self.fields)} fields>"

    def __str__(self) -> str:
        from glonav.bits.printing import table_text

        return table_text(self)

    def _warn_of_doubts(self, given: GivenStrings) -> None:
        # A `String` knows that it is bad, also where this table has no check bits.
        is_bad = fails_its_check(self, given.strings) | given.is_bad
        if is_bad.any():
            warn(f"{self.name}: the check bits fail{in_rows(is_bad)}, so any value may be wrong")
        faults = wrong_fixed_fields(self, given.strings)
        if not faults and given.has_another_table.any():
            faults.append(f"the String was decoded with another table{in_rows(given.has_another_table)}")
        for fault in faults:
            warn(f"{self.name}: {fault}, so this may be the wrong table")
