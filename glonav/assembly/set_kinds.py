"""Which strings make which record. A set is the strings of one record, with what their frame says about them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from glonav.layouts import fdma
from glonav.layouts.catalogue import L1OC, L3OC, Form
from glonav.records import kinds
from glonav.records.codes import MessageCode
from glonav.records.columns import FEW_ROWS, MANY_ROWS, Column, optional_number
from glonav.records.hearing import (
    CLOCK_TIME,
    DAY_SHIFT,
    LAST_CLOCK_TIME,
    LAST_LEAD,
    LAST_TIME_OF_DAY,
    LAST_TIME_TAG,
    LEAD,
    SENDER,
    TIME_OF_DAY,
)
from glonav.records.kinds import RecordKind
from glonav.records.stages import SetKind

# What string 4 of the same frame says. Each is zero or false where it did not come.
_FROM_STRING_4 = (SENDER, Column("first_generation", np.bool_, "", "whether the sender is older than GLONASS-M"))
# What string 5 of the same frame says.
_FROM_STRING_5 = (
    Column("n_a", np.int16, "day", "the day of the almanac in its four-year block"),
    Column("n4", np.int16, "", "the four-year block"),
)

FDMA_EPHEMERIS = SetKind(
    "FDMA ephemeris",
    MessageCode.FDMA,
    layouts=(fdma.STRING_1, fdma.STRING_2, fdma.STRING_3, fdma.STRING_4),
    makes=(kinds.EPHEMERIS,),
    columns=(kinds.EPHEMERIS["channel"], kinds.EPHEMERIS["p3"], LEAD, LAST_LEAD, DAY_SHIFT),
    may_be_named_by_label=True,
    rows_kept_live=MANY_ROWS,
)
# Strings 3 and 4 of a frame that makes no ephemeris. String 2 is all zeros where it did not come.
FDMA_CLOCK = SetKind(
    "FDMA clock",
    MessageCode.FDMA,
    layouts=(fdma.STRING_2, fdma.STRING_3, fdma.STRING_4),
    makes=(kinds.CLOCK,),
    columns=(
        TIME_OF_DAY,
        LAST_TIME_OF_DAY,
        optional_number("half_hour", "", "the half hour of the Moscow day in which it was sent, from 0"),
    ),
    may_be_named_by_label=True,
    rows_kept_live=MANY_ROWS,
)
# One of strings 1 to 4, from a frame that has ended without all four. The other three are zeros.
FDMA_LOOSE = SetKind(
    "FDMA loose string",
    MessageCode.FDMA,
    layouts=FDMA_EPHEMERIS.layouts,
    makes=(kinds.EPHEMERIS,),
    columns=(
        Column("number", np.int8, "", "the number of the string"),
        kinds.EPHEMERIS["channel"],
        optional_number("p3_of_frame", "", "P3, of string 3"),
        CLOCK_TIME,
        LAST_CLOCK_TIME,
        optional_number("quarter_hour", "", "the quarter of an hour on the log's clock, which keeps repeats together"),
        TIME_OF_DAY,
        LAST_TIME_OF_DAY,
    ),
    may_be_named_by_label=True,
    rows_kept_live=MANY_ROWS,
)
FDMA_TIME = SetKind(
    "FDMA time",
    MessageCode.FDMA,
    layouts=(fdma.STRING_5,),
    makes=(kinds.TIME,),
    columns=(
        *_FROM_STRING_4,
        Column("n_t", np.int16, "day", "N_T of string 4, or 0"),
        TIME_OF_DAY,
        LAST_TIME_OF_DAY,
        LAST_TIME_TAG,
    ),
    may_be_named_by_label=True,
    of_system=True,
)
FDMA_ALMANAC = SetKind(
    "FDMA almanac",
    MessageCode.FDMA,
    layouts=(fdma.ALMANAC_EVEN, fdma.ALMANAC_ODD),
    makes=(kinds.ALMANAC,),
    columns=(*_FROM_STRING_4, *_FROM_STRING_5),
    rows_kept_live=MANY_ROWS,
)
FDMA_EARTH = SetKind(
    "FDMA earth",
    MessageCode.FDMA,
    layouts=(fdma.FRAME_5_STRING_14,),
    makes=(kinds.EARTH_ROTATION, kinds.LEAP_SECOND),
    columns=(*_FROM_STRING_4, *_FROM_STRING_5),
    may_be_named_by_label=True,
    of_system=True,
)

# Type 25 can stay the same for a day, and its ionosphere words are dated by when it was sent.
_HOUR = Column("hour", np.int8, "h", "the hour of the Moscow day in which it was sent")


class CdmaSetKind(SetKind):
    """A kind of set of L1OC or L3OC. Its strings are of these `types`, and follow each other without a gap."""

    def __init__(
        self,
        form: Form,
        name: str,
        types: tuple[int, ...],
        makes: Sequence[RecordKind],
        columns: Sequence[Column],
        *,
        of_system: bool = False,
        rows_kept_live: int = FEW_ROWS,
    ) -> None:
        super().__init__(
            f"{form.message} {name}",
            MessageCode.of(form.message),
            [form.by_type[number] for number in types],
            makes,
            columns,
            of_system=of_system,
            rows_kept_live=rows_kept_live,
        )
        self.types = types


class CdmaSetKinds(NamedTuple):
    """The kinds of set of one CDMA message."""

    clock: CdmaSetKind
    time: CdmaSetKind
    ephemeris: CdmaSetKind
    yaw_turn: CdmaSetKind
    almanac: CdmaSetKind
    earth: CdmaSetKind
    long_term_1: CdmaSetKind
    long_term_2: CdmaSetKind

    @property
    def from_type_10(self) -> tuple[CdmaSetKind, ...]:
        """The kinds that start with type 10, which dates them."""
        return self.clock, self.time, self.ephemeris

    @property
    def single_strings(self) -> tuple[CdmaSetKind, ...]:
        """The kinds whose one string needs no other."""
        return self.yaw_turn, self.almanac, self.earth, self.long_term_1, self.long_term_2


def _cdma_set_kinds(form: Form) -> CdmaSetKinds:
    leads = (LEAD, LAST_LEAD)
    return CdmaSetKinds(
        clock=CdmaSetKind(
            form,
            "clock",
            types=(10,),
            makes=(kinds.CLOCK, kinds.TIME, kinds.LEAP_SECOND),
            columns=leads,
            of_system=True,
            rows_kept_live=MANY_ROWS,
        ),
        time=CdmaSetKind(form, "time", types=(10, 12), makes=(kinds.TIME,), columns=leads, of_system=True),
        ephemeris=CdmaSetKind(
            form, "ephemeris", types=(10, 11, 12), makes=(kinds.EPHEMERIS,), columns=leads, rows_kept_live=MANY_ROWS
        ),
        yaw_turn=CdmaSetKind(form, "type 16", types=(16,), makes=(kinds.YAW_TURN,), columns=()),
        almanac=CdmaSetKind(form, "type 20", types=(20,), makes=(kinds.ALMANAC,), columns=(), rows_kept_live=MANY_ROWS),
        earth=CdmaSetKind(
            form,
            "type 25",
            types=(25,),
            makes=(kinds.EARTH_ROTATION, kinds.IONOSPHERE),
            columns=(TIME_OF_DAY, _HOUR),
            of_system=True,
        ),
        long_term_1=CdmaSetKind(form, "type 31", types=(31,), makes=(kinds.LONG_TERM,), columns=()),
        long_term_2=CdmaSetKind(form, "type 32", types=(32,), makes=(kinds.LONG_TERM,), columns=()),
    )


CDMA_SET_KINDS = {form.message: _cdma_set_kinds(form) for form in (L1OC, L3OC)}
