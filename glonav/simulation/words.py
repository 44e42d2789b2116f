"""The words that each satellite sends in one half hour, rounded as its message rounds them."""

from functools import lru_cache
from typing import Any

import numpy as np

from glonav.layouts.catalogue import find_word
from glonav.layouts.codes import LEAP_STEP
from glonav.records.kinds import COMPONENTS
from glonav.records.objects import flattened
from glonav.records.schema import Ephemeris
from glonav.records.words import FAULTY_B_N
from glonav.simulation.almanac_fit import fit_almanac
from glonav.simulation.truth import SEGMENT, Truth
from glonav.time.calendar import DAY, block_and_day, day_start, moscow_day, quarter_bounds
from glonav.time.leaps import TAI_MINUS_GPS, LeapTable
from glonav.types import Array

# The ICD asks for eight weeks at least.
_NOTICE = 80 * DAY
_KP = {step: code for code, step in LEAP_STEP.items()}
_STATE_WORDS = (*COMPONENTS["position"], *COMPONENTS["velocity"], *COMPONENTS["acceleration"], "tau", "gamma", "beta")
_USUAL = {
    "FDMA": {"delta_tau": 0.0, "e_n": 0, "f_t": 2, "model": 1, "p": 3, "p1": 1, "p4": 0, "b_n": 0, "l_n": 0},
    "CDMA": {
        "delta_tau": 0.0,
        "e_e": 1,
        "e_t": 1,
        "r_e": 1,
        "r_t": 1,
        "f_e": -3,
        "f_t": 0,
        "model": 2,
        "h_j": 0,
        "l_j": 0,
    }
    | {"dx_pc": -0.84375, "dy_pc": 0.0, "dz_pc": 0.0},
}
# The words of some satellites by name. Each is one number for them all, or an array with one for each.
Words = dict[str, Any]


class Broadcast:
    def __init__(self, truth: Truth, sent: Truth, leaps: LeapTable) -> None:
        """The almanac follows `truth`, and the ephemerides `sent`, which may have faults."""
        self.truth, self.sent, self.leaps = truth, sent, leaps
        self._almanac = lru_cache(maxsize=1)(self._fit)
        # UT1 - UTC starts where the next leap second will be needed.
        upcoming = [step for epoch, step in leaps.steps.items() if 0 < epoch - truth.epochs[0] < 2 * 365 * DAY]
        self._ut1_utc = (-0.4 * upcoming[0] if upcoming else 0.05) - leaps.gps_utc(int(truth.epochs[0]))

    def satellites(self, row: int, message: str, columns: list[int]) -> Words:
        """The ephemeris and time words, a column for each of these satellites."""
        truth, t_b = self.sent, int(self.truth.epochs[row])
        values = np.hstack([truth.state[row], truth.acceleration[row], truth.clock[row], truth.offsets[row]])[columns]
        words: Words = dict(zip((*_STATE_WORDS, "tau_c", "tau_c_dot", "tau_gps"), values.T.copy(), strict=True))
        words |= {
            name: np.full(len(columns), value)
            for name, value in _USUAL["FDMA" if message == "FDMA" else "CDMA"].items()
        }
        words["slot"] = np.array([truth.slots[column] for column in columns])
        for index, slot in enumerate(words["slot"].tolist()):
            if records := truth.given.get((t_b, slot)):
                _copy_words(
                    max(records, key=lambda record: (record.message == message, not record.healthy)),
                    message,
                    words,
                    index,
                )
        return {name: _rounded(message, name, values) for name, values in words.items()}

    def calendar(self, row: int) -> Words:
        t_b = int(self.truth.epochs[row])
        day, quarter_end = moscow_day(t_b), quarter_bounds(t_b)[1]
        n4, n_t = block_and_day(day)
        gps_utc = self.leaps.gps_utc(day_start(day))
        return {
            "n4": n4,
            "n_t": n_t,
            "t_b": t_b - day_start(day),
            "kp": _KP[self.leaps.steps.get(quarter_end, 0) * (quarter_end - t_b < _NOTICE)],
            "ut1_utc": min(max(self._ut1_utc + gps_utc, -0.9), 0.9),
            "utc_tai": -TAI_MINUS_GPS - self.leaps.gps_utc(t_b),
        }

    def leap_at_end(self, row: int) -> int:
        return self.leaps.steps.get(int(self.truth.epochs[row]) + SEGMENT // 2, 0)

    def almanac(self, row: int) -> Words:
        """Of every satellite, for the Moscow day."""
        return self._almanac(moscow_day(int(self.truth.epochs[row])))

    def _fit(self, day: int) -> Words:
        truth = self.truth
        row = int(np.abs(truth.epochs - (day_start(day) + DAY // 2)).argmin())
        t_b = int(truth.epochs[row])
        healthy = [all(record.healthy for record in truth.given.get((t_b, slot), ())) for slot in truth.slots]
        return fit_almanac(truth.state[row], t_b - day_start(day)) | {
            "slot": np.array(truth.slots),
            "tau_a": truth.clock[row, :, 0],
            "c_n": np.array(healthy, int),
            "h_n": np.array(truth.channels) % 32,
        }


def _copy_words(record: Ephemeris, message: str, words: Words, index: int) -> None:
    own = flattened({name: getattr(record, name) for name in ("position", "velocity", "acceleration", "phase_centre")})
    same_family = (record.message == "FDMA") == (message == "FDMA")
    for name in words if same_family else _STATE_WORDS:
        value = own[name] if name in own else getattr(record, name, None)
        if value is not None:
            words[name][index] = value
    if record.healthy:
        return
    if message == "FDMA" and not words["l_n"][index]:
        words["b_n"][index] |= FAULTY_B_N
    elif message != "FDMA" and not words["l_j"][index]:
        words["h_j"][index] = 1


def _rounded(message: str, name: str, values: Array) -> Array:
    found = find_word(message, name)
    if values.dtype.kind != "f":
        return values
    if found is None:
        return np.zeros_like(values)
    field = found[1]
    steps = np.rint(values / field.scale)
    # CDMA has room for larger accelerations and delays than FDMA.
    limited = steps.clip(-field.largest, field.largest) if name in ("ax", "ay", "az", "delta_tau") else steps
    return np.asarray(limited * field.scale + 0.0)
