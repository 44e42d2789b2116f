"""The words that each satellite sends in one half hour, rounded as its message rounds them."""

import numpy as np

from glonav.layouts.catalogue import find_word
from glonav.layouts.codes import LEAP_STEP
from glonav.records.kinds import COMPONENTS
from glonav.records.names import H_N_VALUES
from glonav.records.objects import flattened
from glonav.records.schema import Ephemeris
from glonav.records.words import ACCELERATION, CLOCK_AND_ORBIT, CLOCK_WORDS, FAULTY_B_N, POSITION, VELOCITY
from glonav.simulation.almanac_fit import fit_almanac
from glonav.simulation.scene import Scene, Words
from glonav.simulation.truth import SEGMENT, TAU, Truth
from glonav.time.calendar import DAY, block_and_day, day_start, moscow_day, noon, quarter_bounds
from glonav.time.leaps import TAI_MINUS_GPS, LeapTable
from glonav.types import Array

# A leap second is announced so long before. The ICD asks for eight weeks at least.
_NOTICE = 80 * DAY
_KP_OF_STEP = {step: code for code, step in LEAP_STEP.items()}
# In seconds: the largest UT1 - UTC, its size while a leap second is due within two years, and its value otherwise.
_LARGEST_UT1_UTC = 0.9
_UT1_UTC_BEFORE_A_LEAP = 0.4
_USUAL_UT1_UTC = 0.05
_TWO_YEARS = 2 * 365 * DAY
# CDMA has room for larger values of these than FDMA, so those of a CDMA record are cut to fit.
_CUT_TO_FIT = (*ACCELERATION, "delta_tau")


class Broadcast:
    """The words of a whole stream. A `row` is one t_b of the constellation, and a `column` one satellite.

    The almanac follows `truth`, and the ephemerides follow `sent`, which may have faults.
    """

    def __init__(self, truth: Truth, sent: Truth, leaps: LeapTable, scene: Scene) -> None:
        self.truth = truth
        self.sent = sent
        self.leaps = leaps
        self.scene = scene
        self._last_fit: dict[int, Words] = {}
        start = int(truth.epochs[0])
        self._ut1_minus_gps = _first_ut1_utc(leaps, start) - leaps.gps_utc(start)

    def t_b(self, row: int) -> int:
        """Gives the t_b of a row as a UTC label."""
        return int(self.truth.epochs[row])

    def ephemerides(self, row: int, message: str, columns: list[int]) -> Words:
        """Gives the words of an ephemeris and the time words, each as an array with an entry for each column."""
        sent = self.sent
        names = (*POSITION, *VELOCITY, *ACCELERATION, *CLOCK_WORDS, "tau_c", "tau_c_dot", "tau_gps")
        values = np.hstack([sent.state[row], sent.acceleration[row], sent.clock[row], sent.offsets[row]])
        of_all = dict(zip(names, values.T, strict=True))
        of_all |= self.scene.ephemeris_words(message, self.t_b(row))
        words = self._of_columns(of_all | {"slot": np.array(sent.slots)}, columns)

        for index, column in enumerate(columns):
            records = sent.given.get((self.t_b(row), sent.slots[column]))
            if records:
                _copy_words(_best_record(records, message), message, words, index)
        return {name: _rounded(message, name, values) for name, values in words.items()}

    def other_words(self, row: int, message: str, columns: list[int]) -> Words:
        """Gives the words of a half hour that are no part of an ephemeris or an almanac."""
        t_b = self.t_b(row)
        day = moscow_day(t_b)
        n4, n_t = block_and_day(day)
        ut1_utc = self._ut1_minus_gps + self.leaps.gps_utc(day_start(day)) + self.scene.ut1_wander(day)
        calendar = {
            "n4": n4,
            **dict.fromkeys(("n_t", "n_a", "n_b"), n_t),
            "t_b": t_b - day_start(day),
            "kp": _KP_OF_STEP[self._announced_step(t_b)],
            "ut1_utc": min(max(ut1_utc, -_LARGEST_UT1_UTC), _LARGEST_UT1_UTC),
            "utc_tai": -TAI_MINUS_GPS - self.leaps.gps_utc(t_b),
        }
        return calendar | self._of_columns(self.scene.other_words(message, t_b), columns)

    def almanac(self, row: int, message: str) -> Words:
        """Gives the almanac of a row's Moscow day, with an entry for every satellite in each array."""
        day = moscow_day(self.t_b(row))
        every_column = list(range(len(self.truth.slots)))
        return self._elements_of(day) | self._of_columns(self.scene.almanac_words(message, day), every_column)

    def leap_at_end(self, row: int) -> int:
        """Gives the leap second, +1 or -1, with which a row's half hour ends; or 0."""
        return self.leaps.steps.get(self.t_b(row) + SEGMENT // 2, 0)

    def _announced_step(self, t_b: int) -> int:
        _, quarter_end = quarter_bounds(t_b)
        if quarter_end - t_b >= _NOTICE:
            return 0
        return self.leaps.steps.get(quarter_end, 0)

    def _of_columns(self, words: Words, columns: list[int]) -> Words:
        """Gives each word as an array of its own, with an entry for each of these satellites."""
        count = len(self.truth.slots)
        return {name: np.broadcast_to(values, count)[columns] for name, values in words.items()}

    def _elements_of(self, day: int) -> Words:
        """Gives the almanac of a day. A fit takes long, and serves all the half hours of its day."""
        if day not in self._last_fit:
            self._last_fit = {day: self._fit_elements(day)}
        return self._last_fit[day]

    def _fit_elements(self, day: int) -> Words:
        """Fits the almanac to the t_b that is nearest to the middle of the day."""
        truth = self.truth
        row = int(np.abs(truth.epochs - noon(day)).argmin())
        t_b = self.t_b(row)
        are_healthy = []
        for slot in truth.slots:
            records = truth.given.get((t_b, slot), [])
            are_healthy.append(all(record.healthy for record in records))
        return fit_almanac(truth.state[row], t_b - day_start(day)) | {
            "slot": np.array(truth.slots),
            "tau_a": truth.clock[row, :, TAU],
            "c_n": np.array(are_healthy, int),
            "h_n": np.array(truth.channels) % H_N_VALUES,
        }


def _first_ut1_utc(leaps: LeapTable, start: int) -> float:
    """Gives a UT1 - UTC that calls for the next leap second."""
    for epoch, step in leaps.steps.items():
        if 0 < epoch - start < _TWO_YEARS:
            return -_UT1_UTC_BEFORE_A_LEAP * step
    return _USUAL_UT1_UTC


def _best_record(records: list[Ephemeris], message: str) -> Ephemeris:
    """Chooses among the records of one t_b: one of the message that is sent, and then one that warns of ill health."""
    return max(records, key=lambda record: (record.message == message, not record.healthy))


def _copy_words(record: Ephemeris, message: str, words: Words, index: int) -> None:
    """Puts the words of a source's record into the arrays. Minor words do not pass between FDMA and CDMA."""
    vectors = {name: getattr(record, name) for name in COMPONENTS if hasattr(record, name)}
    components = flattened(vectors)
    is_of_one_family = (record.message == "FDMA") == (message == "FDMA")
    names = list(words) if is_of_one_family else list(CLOCK_AND_ORBIT)
    for name in names:
        value = components[name] if name in components else getattr(record, name, None)
        if value is not None:
            words[name][index] = value
    if record.healthy:
        return
    if message == "FDMA" and not words["l_n"][index]:
        words["b_n"][index] |= FAULTY_B_N
    if message != "FDMA" and not words["l_j"][index]:
        words["h_j"][index] = 1


def _rounded(message: str, name: str, values: Array) -> Array:
    """Gives the values of a word in whole LSB. One that the message lacks, as FDMA does beta, is zero."""
    if values.dtype.kind != "f":
        return values
    found = find_word(message, name)
    if found is None:
        return np.zeros_like(values)
    _, field = found
    steps = np.rint(values / field.scale)
    if name in _CUT_TO_FIT:
        steps = steps.clip(-field.largest, field.largest)
    return np.asarray(steps * field.scale + 0.0)  # adding zero turns minus zero into zero
