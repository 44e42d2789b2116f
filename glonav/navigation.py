"""`read`, and what it returns."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from glonav.arrays import as_floats
from glonav.errors import GlonavError, warn
from glonav.files.dataset import Dataset
from glonav.files.expanding import Input, expand
from glonav.files.output import PathLike
from glonav.files.reading import read_sources
from glonav.files.sources import Decoded, Source
from glonav.files.stream import Options
from glonav.formats.written import Written
from glonav.framing.summary import Summary, warn_of
from glonav.records.kinds import (
    ALMANAC,
    CLOCK,
    EARTH_ROTATION,
    EPHEMERIS,
    IONOSPHERE,
    LEAP_SECOND,
    LONG_TERM,
    TIME,
    YAW_TURN,
    RecordKind,
)
from glonav.records.names import message_name, sat_name, slot_of, slots_of
from glonav.records.schema import (
    Almanac,
    ClockParameters,
    EarthRotation,
    Ephemeris,
    Ionosphere,
    LeapSecond,
    LongTermModel,
    Record,
    TimeParameters,
    YawTurn,
)
from glonav.records.selection import Selection
from glonav.records.sequence import R, Records, records_in
from glonav.records.table import values_in
from glonav.time.choice import DEFAULT_MAX_AGE
from glonav.time.engine import Clock
from glonav.time.instant import Instant, Times, as_instant, counts_of, names_its_scale
from glonav.types import Array, Duration, Floats, Message, Model, RinexVersion, Satellites, Scale, Use, When

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from glonav.orbit.states import States

_NO_SCALE = (
    "transmission was given no scale, so the time tags are taken for UTC. Most receivers tag in GPS time, "
    'which would put a fix kilometres off: give scale="gps" or scale="utc"'
)


def read(
    source: Input | Navigation,
    *more: Input | Navigation,
    near: When | None = None,
    repair: bool = False,
    container: str | None = None,
    executor: Executor | None = None,
    t_b: str | None = None,
    use: Use = "trusted",
) -> Navigation:
    """Decode paths, folders, bytes or open files, in the order given, into one `Navigation`.

    It also takes what is in memory: strings as hex, `bitstring.Bits`, rows of bits or `String`s; and records or a
    `Navigation`, which count as their golden file would. Text that is the name of a file is that file.

    `near` is a UTC date and time for input that cannot date itself. `repair` mends single-bit errors. `container`
    overrides detection. With an `executor`, files are decoded in parallel, to the same result.
    `t_b` is a Moscow time such as "13:15", for FDMA strings 3 and 4 that come without string 2.
    `use` says what clocks, orbits and files are made from: the "trusted" records, only the "confirmed" ones among them,
    or "all", suspect ones included.

    Raises `InputError` if nothing is usable. Whatever else is lost or uncertain gives a `GlonavWarning`.
    """
    sources = expand([source, *more])
    options = Options.parse(container, repair, near, t_b)
    verdicts, files = read_sources(sources, options, executor)
    nav = Navigation(Dataset.of(verdicts, files, sources, use))
    warn_of(nav.summary)
    return nav


def _metres(pseudorange: ArrayLike) -> Floats:
    try:
        return as_floats(pseudorange)
    except (TypeError, ValueError) as problem:
        raise GlonavError(f"a pseudorange must be a number of metres: {problem}") from None


def _require_one_shape(**columns: Array) -> None:
    """Refuse arrays that cannot be broadcast against each other. The error calls each by its keyword."""
    try:
        np.broadcast(*columns.values())
    except ValueError:
        shapes = ", ".join(f"{values.shape} {name}" for name, values in columns.items())
        raise GlonavError(f"the shapes do not match: {shapes}") from None


class Navigation:
    """Decoded records, and the clocks and orbits that follow from them. Only `records` holds suspect ones.

    "Trusted" below means those in use: fewer or more where `read` was given `use`.
    Each tuple of records is made when it is first asked for. Clocks, states and files need none of them.
    """

    summary: Summary
    """What was read and what was rejected."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset
        self.summary = dataset.summary

    @cached_property
    def records(self) -> Records[Record]:
        """Every record, by kind, epoch and satellite."""
        return records_in(self._dataset.tables.values(), self._dataset.made)

    @cached_property
    def ephemerides(self) -> Records[Ephemeris]:
        """The trusted ephemerides, unhealthy ones included."""
        return self._records_of(EPHEMERIS)

    @cached_property
    def clock_parameters(self) -> Records[ClockParameters]:
        """The trusted clocks that no whole ephemeris holds."""
        return self._records_of(CLOCK)

    @cached_property
    def time_parameters(self) -> Records[TimeParameters]:
        """The trusted values of tau_c, its rate and tau_gps."""
        return self._records_of(TIME)

    @cached_property
    def almanacs(self) -> Records[Almanac]:
        """The trusted almanacs."""
        return self._records_of(ALMANAC)

    @cached_property
    def earth_rotation(self) -> Records[EarthRotation]:
        """The trusted values of UT1 - UTC(SU) and the pole."""
        return self._records_of(EARTH_ROTATION)

    @cached_property
    def ionosphere(self) -> Records[Ionosphere]:
        """The trusted parameters of the CDMA ionosphere model."""
        return self._records_of(IONOSPHERE)

    @cached_property
    def leap_seconds(self) -> Records[LeapSecond]:
        """The trusted notices of a leap second."""
        return self._records_of(LEAP_SECOND)

    @cached_property
    def long_term_models(self) -> Records[LongTermModel]:
        """The trusted long-term orbit models."""
        return self._records_of(LONG_TERM)

    @cached_property
    def yaw_turns(self) -> Records[YawTurn]:
        """The trusted yaw turns."""
        return self._records_of(YAW_TURN)

    @cached_property
    def satellites(self) -> tuple[str, ...]:
        """The satellites that have a trusted ephemeris, in order."""
        slots = values_in(self._dataset.used[EPHEMERIS]["slot"])
        return tuple(map(sat_name, slots))

    def select(
        self,
        sats: Satellites | None = None,
        *,
        start: When | None = None,
        stop: When | None = None,
        message: Message | None = None,
    ) -> Navigation:
        """The records of these satellites and this message, whose epoch lies from `start` to `stop` (UTC, included).

        Almanacs and FDMA's time parameters hold for a Moscow day, and stay if the span touches it. Verdicts and
        `summary` remain those of the whole input, and so do the tau_c and tau_gps of `clock`.
        """
        selection = Selection.parse(sats, start, stop, message)
        return Navigation(self._dataset.select(selection))

    def clock(
        self,
        sat: str | int,
        message: Message | None = None,
        *,
        max_age: Duration = DEFAULT_MAX_AGE,
        gps_utc: int | None = None,
    ) -> Clock:
        """The clock of one satellite, from the ephemeris whose t_b is nearest and within `max_age`.

        `message` limits it to "FDMA", "L1OC" or "L3OC". `gps_utc` replaces the leap table's GPS - UTC, in seconds.
        """
        name = message_name(message) if message else None
        return self._dataset.clock(slot_of(sat), name, max_age, gps_utc)

    def states(
        self,
        sats: Satellites | None,
        times: Times,
        *,
        scale: Scale | None = None,
        model: Model = "simplified",
        message: Message | None = None,
        max_age: Duration | None = None,
        unhealthy: bool = False,
        paired: bool = False,
    ) -> States:
        """Position (m), velocity (m/s), clock offset (s) and drift in PZ-90, with a status per row.

        One satellite gives rows shaped like `times`. Several, or None for all, add an axis in front.
        With `paired`, satellites and times go row by row instead, as two columns of a table do.
        `times` are on `scale`: "utc" (the default), "gps" or "glonass". `model` is "simplified", "precise",
        "long-term" or "almanac". `max_age` is how far from its epoch a record is used: by default 1800 s,
        4 h for "long-term" and 30 days for "almanac". Unhealthy satellites are NaN unless `unhealthy` is set.
        """
        if paired and sats is None:
            raise GlonavError("paired states need a satellite for each time")
        constellation = self._dataset.constellation(model, message)
        instants = self._instants(times, scale)
        slots = np.array(values_in(constellation.records["slot"]), np.int64) if sats is None else slots_of(sats)
        if paired:
            _require_one_shape(satellites=slots, times=counts_of(instants))
        elif slots.ndim:
            axes_of_times = (1,) * len(instants.shape)
            slots = slots.reshape(slots.shape + axes_of_times)
        return constellation.states(slots, instants, max_age, unhealthy)

    def transmission(
        self,
        sats: Satellites,
        reception: Times,
        pseudorange: ArrayLike,
        *,
        rotate: bool = False,
        scale: Scale | None = None,
        model: Model = "simplified",
        message: Message | None = None,
        max_age: Duration | None = None,
        unhealthy: bool = False,
    ) -> States:
        """The states at which signals left, given the receiver's time tags and pseudoranges (m).

        The three are broadcast against each other, a row for each measurement. With `rotate`, the states are turned
        into the Earth-fixed frame of the reception; that assumes a receiver clock that is right, and is 2 m off for
        each millisecond that it is not. A pseudorange that is masked, NaN or not above zero gives its row the status
        "no range".

        Give `scale`, unless the tags are an `Instant`. Without it they are taken for UTC, with a warning: most
        receivers tag in GPS time, and 18 s move a satellite by 60 km. The other arguments are those of `states`.
        """
        if scale is None and not names_its_scale(reception):
            warn(_NO_SCALE)
        slots = slots_of(sats)
        instants = self._instants(reception, scale)
        ranges = _metres(pseudorange)
        _require_one_shape(satellites=slots, times=counts_of(instants), pseudoranges=ranges)
        constellation = self._dataset.constellation(model, message)
        return constellation.at_transmission(slots, instants, ranges, rotate, max_age, unhealthy)

    def write(self, path: PathLike, *, rinex: RinexVersion | None = None) -> Written:
        """Write a file, whole or not at all, and never over an input. Returns counts of what it holds and lacks.

        A name that ends in .rtcm3 gets RTCM 3, and .jsonl a golden file of all records. Any other gets RINEX of
        version `rinex`: "2.11", "3.04", "3.05" or, by default, "4.02". An added .gz compresses it.
        """
        from glonav.files.writing import write_records

        return write_records(path, self._dataset, rinex)

    def __repr__(self) -> str:
        count = sum(map(len, self._dataset.tables.values()))
        return f"<Navigation: {count} records, ephemerides of {len(self.satellites)} satellites>"

    def _as_source(self) -> Source:
        """`files/expanding.py` calls this, since it lies below this module and cannot know the class."""
        return Source("<Navigation>", Decoded(self._dataset.tables, self._dataset.paths))

    def _records_of(self, kind: RecordKind) -> Records[R]:
        return records_in([self._dataset.used[kind]], self._dataset.made)

    def _instants(self, times: Times, scale: str | None) -> Instant:
        instants = as_instant(times, scale, self._dataset.leaps)
        if instants.scale not in ("utc", "gps", "glonass"):
            raise GlonavError(f"states need a utc, gps or glonass time, not a {instants.scale} time")
        return instants


def dataset_of(nav: Navigation) -> Dataset:
    """The inner value of a `Navigation`, for the rest of the package. It is no part of the public interface."""
    return nav._dataset
