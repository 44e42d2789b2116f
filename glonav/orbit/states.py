"""What a request for satellite states gives back."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from glonav.orbit.carriers import carrier
from glonav.orbit.sighting import Horizon, Sighting
from glonav.records.codes import MessageCode, ReferencePointCode
from glonav.records.names import SAT_NAMES
from glonav.records.objects import MadeRecords
from glonav.records.table import View
from glonav.time.instant import Instant
from glonav.types import Array, Bools, Floats, Ints

# The status of a row, from best to worst. Where several apply, the worst is given.
OK, SUSPECT, UNHEALTHY, TOO_OLD, NO_RECORD, TIME_MISSING, NO_RANGE = range(7)
_STATUS_NAMES = ("ok", "suspect", "unhealthy", "too old", "no record", "no time", "no range")


class States:
    """Satellite states in PZ-90. Each attribute is an array with one entry per row; vectors add an axis of three.

    A row without a state is NaN, and its `status` says why.
    """

    time: Instant
    """When each state holds."""
    position: Floats
    """Metres."""
    velocity: Floats
    """Metres per second, relative to the turning Earth."""
    clock: Floats
    """The satellite's clock minus GLONASS time, in seconds. It already holds the relativistic term."""
    drift: Floats
    """The rate of `clock`, in seconds per second."""

    def __init__(
        self,
        slots: Ints,
        time: Instant,
        values: tuple[Floats, Floats, Floats],
        codes: Array,
        chosen: Ints,
        records: View,
        made: MadeRecords,
    ) -> None:
        state, self.clock, self.drift = values
        self.time, self.position, self.velocity = time, state[..., :3], state[..., 3:]
        self._slots, self._codes, self._chosen, self._records, self._made = slots, codes, chosen, records, made

    @property
    def sat(self) -> Any:
        """The satellite's name."""
        return np.broadcast_to(SAT_NAMES[self._slots], self._codes.shape)[()]

    @cached_property
    def status(self) -> Any:
        """ "ok", "unhealthy" (by its own flag), "too old" (no record within `max_age`) or "no record".

        "no time" is for a NaT or masked time, and "no range" for a pseudorange that is masked, NaN or not above zero.
        It is "suspect" for a state from a suspect record, which only `use="all"` gives.
        """
        return np.array(_STATUS_NAMES)[self._codes]

    @property
    def ok(self) -> Bools:
        """Whether the status is "ok"."""
        ok: Bools = self._codes == OK
        return ok

    @property
    def record(self) -> Any:
        """The `Ephemeris` or `Almanac` that was chosen, or None."""
        rows, index = np.unique(self._chosen, return_inverse=True)
        records = [None] * int((rows < 0).sum()) + self._made.pick(self._records, rows[rows >= 0])
        return np.array(records, object)[index.reshape(self._codes.shape)]

    @property
    def reference_point(self) -> Any:
        """ "phase centre" (FDMA) or "centre of mass" (CDMA); "" without a record."""
        return np.array([*(ReferencePointCode.of_message(code.text).text for code in MessageCode), ""])[
            self._of_record("message", -1)
        ]

    def frequency(self, signal: str = "L1OF") -> Floats:
        """The carrier of a signal in Hz, as in `carrier_frequency`; NaN where the channel is not known."""
        base, spacing = carrier(signal)
        channels = self._of_record("channel", np.nan).astype(np.float64)
        return base + spacing * (channels if spacing else np.zeros(self._codes.shape))

    def seen_from(self, latitude: ArrayLike, longitude: ArrayLike, height: ArrayLike = 0.0) -> Sighting:
        """From a site that is fixed on the Earth, given in degrees, and in metres above the WGS 84 ellipsoid."""
        site = Horizon(latitude, longitude, height)
        return Sighting(site, self.position, self.velocity, self.frequency, self.columns)

    def columns(self) -> dict[str, Array]:
        """Flat arrays that `pandas.DataFrame` takes as they are. `time` is `datetime64` on the scale asked for."""
        columns = {
            "time": np.broadcast_to(self.time.to_datetime64(), self._codes.shape),
            "sat": self.sat,
            **dict(zip("xyz", np.moveaxis(self.position, -1, 0), strict=True)),
            **dict(zip(("vx", "vy", "vz"), np.moveaxis(self.velocity, -1, 0), strict=True)),
            **{name: getattr(self, name) for name in ("clock", "drift", "status", "reference_point")},
        }
        return {name: np.ravel(values) for name, values in columns.items()}

    def __repr__(self) -> str:
        return f"<States, shape {self._codes.shape}, {np.count_nonzero(self.ok)} ok>"

    def _of_record(self, name: str, absent: float) -> Array:
        """A column's value in each row's chosen record, or `absent` where none was chosen."""
        if not self._records:
            return np.full(self._codes.shape, absent)[()]
        return np.where(self._chosen < 0, absent, self._records[name][self._chosen])[()]
