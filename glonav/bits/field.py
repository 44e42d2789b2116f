"""A field: one row of a bit table."""

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple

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
    """One row of a `Layout`, such as `Field("tau", 123, 154, "sign-magnitude", 2**-38, "s")`.

    `first` and `last` are the numbers of the first and the last bit sent, as the ICD counts them. `coding` is
    "unsigned", "sign-magnitude", "reserved" or "check". `lsb` is the value of the least significant bit in `unit`.
    Values are given in `si_unit`, so km become m and semicircles rad; units of other quantities stay.
    `codes` gives the meaning of each value of a code. `fixed` is the only value that the field may have.
    `inferred` says that its place was deduced, and has no source.
    """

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

    def __hash__(self) -> int:
        return hash((self.name, self.first, self.last))  # its `codes` may be a dict

    @property
    def width(self) -> int:
        """The number of bits."""
        return abs(self.last - self.first) + 1

    @property
    def scale(self) -> float:
        """The least significant bit in `si_unit`."""
        return self.lsb * TO_SI[self.unit][0] if self.unit in TO_SI else self.lsb

    @property
    def si_unit(self) -> str:
        """The unit of `scale`, and of the field's values."""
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
