"""What differs between the versions of RINEX."""

from typing import NamedTuple


class Version(NamedTuple):
    """A version of RINEX, such as `Version(3.05)`."""

    number: float

    def __str__(self) -> str:
        return f"{self.number:.2f}"

    @property
    def is_2(self) -> bool:
        """Whether it is 2.x or older, where a file holds one system and a satellite's name has no letter."""
        return self.number < 3

    @property
    def has_fifth_line(self) -> bool:
        """Whether an FDMA ephemeris has a line for its flags, delta_tau and F_T."""
        return self.number >= 3.05

    @property
    def has_titles(self) -> bool:
        """Whether each record follows a line such as "> EPH R05 FDMA". Only then is there more than FDMA's EPH."""
        return self.number >= 4

    @property
    def indent(self) -> int:
        """The number of columns in front of the first field of a line."""
        return 3 if self.is_2 else 4
