"""A layout: the table of fields that covers one kind of string."""

import math
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from glonav.bits.packed import from_ints
from glonav.errors import GlonavError
from glonav.types import Packed

Coding = Literal["unsigned", "sign-magnitude", "reserved", "check"]
U: Coding = "unsigned"
SM: Coding = "sign-magnitude"
RESERVED: Coding = "reserved"
CHECK: Coding = "check"

_ARCSECOND = math.pi / 648000
_DAY = 86400
# Tables keep the ICD's units, and values leave in SI.
TO_SI: dict[str, tuple[float, str]] = {
    "km": (1000, "m"),
    "km/s": (1000, "m/s"),
    **{f"km/s^{power}": (1000, f"m/s^{power}") for power in range(2, 7)},
    "semicircle": (math.pi, "rad"),
    "semicircle/s": (math.pi, "rad/s"),
    "semicircle/s^2": (math.pi, "rad/s^2"),
    "arcsec": (_ARCSECOND, "rad"),
    "arcsec/day": (_ARCSECOND / _DAY, "rad/s"),
    "arcsec/day^2": (_ARCSECOND / _DAY**2, "rad/s^2"),
    "s/day": (1 / _DAY, "s/s"),
    "s/day^2": (1 / _DAY**2, "s/s^2"),
}


class Field(NamedTuple):
    """One row of a table. `first` and `last` are in the numbering of the layout's own document."""

    name: str
    first: int
    last: int
    coding: Coding
    lsb: float = 1
    unit: str = ""
    meaning: str = ""
    codes: Mapping[int, str] | None = None
    fixed: int | None = None
    inferred: bool = False

    @property
    def width(self) -> int:
        return abs(self.last - self.first) + 1

    @property
    def scale(self) -> float:
        """The least significant bit in SI."""
        return self.lsb * TO_SI[self.unit][0] if self.unit in TO_SI else self.lsb

    @property
    def si_unit(self) -> str:
        return TO_SI[self.unit][1] if self.unit in TO_SI else self.unit

    @property
    def largest(self) -> int:
        """The largest magnitude, in least significant bits."""
        magnitude_bits = self.width - 1 if self.coding == SM else self.width
        return (1 << magnitude_bits) - 1

    @property
    def is_data(self) -> bool:
        """Whether the field holds a number, as reserved bits and check bits do not."""
        return self.coding in (U, SM)

    @property
    def bits(self) -> str:
        """The bit numbers as the ICDs print them, such as "80-59"."""
        return str(self.first) if self.width == 1 else f"{self.first}-{self.last}"


def reserved(first: int, last: int) -> Field:
    """Give the row for reserved bits, which is named after the first of them."""
    return Field(f"reserved_{first}", first, last, RESERVED, meaning="reserved")


class Layout:
    """Fields that cover `length` bits exactly once. `descending` numbers the first bit sent `length`, not 1."""

    def __init__(
        self, name: str, length: int, fields: Iterable[Field], *, descending: bool = False, inferred: bool = False
    ) -> None:
        self.name = name
        self.length = length
        self.descending = descending
        self.inferred = inferred
        self.fields = tuple(sorted(fields, key=self.offset))
        self._by_name = {field.name: field for field in self.fields}
        self._masks: dict[tuple[str, ...], Packed] = {}
        if len(self._by_name) < len(self.fields):
            raise GlonavError(f"{name}: two fields share a name")
        self._check_cover()
        self.plan = {field.name: self._step(field) for field in self.fields}

    def __getitem__(self, name: str) -> Field:
        return self._by_name[name]

    def __contains__(self, name: str) -> bool:
        return name in self._by_name

    def __repr__(self) -> str:
        return f"<Layout {self.name}>"

    def offset(self, field: Field) -> int:
        """How many bits are sent before the field."""
        return self.length - field.first if self.descending else field.first - 1

    def mask(self, without: tuple[str, ...] = ()) -> Packed:
        """Give a packed string with ones at the data bits: not the reserved bits, check bits or fields named."""
        if without not in self._masks:
            digits = ""
            for field in self.fields:
                is_kept = field.is_data and field.name not in without
                digits += ("1" if is_kept else "0") * field.width
            self._masks[without] = from_ints([int(digits, 2)], self.length)[0]
        return self._masks[without]

    def _step(self, field: Field) -> tuple[int, int, int | None, float]:
        """What the extractor needs of a field: offset, width, the mask of its magnitude if it is signed, and scale."""
        magnitude_mask = field.largest if field.coding == SM else None
        return self.offset(field), field.width, magnitude_mask, field.scale

    def _check_cover(self) -> None:
        """Refuse fields that run the wrong way, overlap, leave a gap or do not end with the string."""
        covered = 0
        for field in self.fields:
            if field.width > 1 and (field.first > field.last) != self.descending:
                raise GlonavError(f"{self.name}: the bits of {field.name} run backwards")
            if self.offset(field) < covered:
                raise GlonavError(f"{self.name}: {field.name} overlaps the field before it")
            if self.offset(field) > covered:
                raise GlonavError(f"{self.name}: {field.name} has a gap before it")
            covered += field.width
        if covered != self.length:
            raise GlonavError(f"{self.name}: the fields cover {covered} bits, not {self.length}")
