"""Keys that have few values. A table holds the number of a code, and a record its text."""

from enum import IntEnum
from typing import Self


class Code(IntEnum):
    """A value that has a number in a table and a text in a record."""

    @property
    def text(self) -> str:
        """As records and the output have it, such as "centre of mass"."""
        return self.name.lower().replace("_", " ")

    @classmethod
    def of(cls, text: str) -> Self:
        """The code that has this text. Raises `ValueError` if none has."""
        for code in cls:
            if code.text == text:
                return code
        raise ValueError(f"{text!r} is no {cls.__name__}")


class MessageCode(Code):
    """The navigation message. LXOC is RINEX's name for a record that could be of L1OC or of L3OC."""

    FDMA = 0
    L1OC = 1
    L3OC = 2
    LXOC = 3

    @property
    def text(self) -> str:
        return self.name


class OriginCode(Code):
    """What a record was made from. A higher number is a better source."""

    UNKNOWN = 0
    RINEX = 1
    RTCM = 2
    RECEIVER = 3
    STRINGS = 4


class TbSourceCode(Code):
    """Where the t_b of a clock is from. A lower number is a better source."""

    BROADCAST = 0
    GIVEN = 1
    ASSUMED = 2


class ReferencePointCode(Code):
    """The point of a satellite whose position an ephemeris gives."""

    PHASE_CENTRE = 0
    CENTRE_OF_MASS = 1

    @classmethod
    def of_message(cls, message: str) -> "ReferencePointCode":
        """The point that a message, such as "FDMA", gives."""
        if message == "FDMA":
            return cls.PHASE_CENTRE
        return cls.CENTRE_OF_MASS


class WitnessCode(Code):
    """What can bear a record out. Each is one bit of the column `confirmed_by`."""

    REPEATS = 1
    NEIGHBOURS = 2
    ANOTHER_MESSAGE = 4
    ALMANAC = 8
    OTHER_SATELLITES = 16
