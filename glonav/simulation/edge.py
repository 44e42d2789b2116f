"""The edge scene, in which every word varies within what is valid, so that no decoder is wrong in one and passes."""

import math
from dataclasses import replace

import numpy as np

from glonav.bits.field import SM, Field
from glonav.layouts import cdma
from glonav.records.names import MESSAGES
from glonav.records.words import FAULTY_B_N
from glonav.simulation.nominal import clock_words
from glonav.simulation.scene import FILLS_RESERVED_BITS, Scene, Words
from glonav.simulation.truth import CHANNELS, SEGMENT, Truth
from glonav.time.calendar import DAY, HOUR, MOSCOW, moscow_day
from glonav.types import Array, Ints

# These hours hold a new Moscow day, four-year block and UTC year. A leap second is added to them.
EDGE_START = "2023-12-31T20:30:00"
EDGE_DURATION = 4 * HOUR

_COUNT = len(CHANNELS)
_SLOTS = np.arange(1, _COUNT + 1)
# Three satellites are unfit, each by a flag of its own.
_FAULTY_SLOT = 7
_INVALID_SLOT = 14
_SLOT_UNFIT_IN_THE_ALMANAC = 21
_FASTEST_CLOCK = 5e-10  # s/s
# In seconds. A long stream gets slower clocks, so that no tau leaves its range of 1.9 ms.
_MOST_DRIFT = 1e-3
_SWING = 30e-9  # s
_UT1_WANDER = 2e-3  # s
# The largest size of a word in its table's unit, where that is less than its bits can hold.
_LARGEST = {
    **dict.fromkeys(("x_p", "y_p"), 1.0),
    **dict.fromkeys(("x_p_dot", "y_p_dot"), 8e-3),
    **dict.fromkeys(("x_p_ddot", "y_p_ddot"), 2e-3),
    **dict.fromkeys(("omega_max", "omega_in"), 16e-4),
    **dict.fromkeys(("c_f107", "c_ap"), 500),
    "ut1_utc_dot": 3.5e-3,
    "omega_dot": 2.96e-5,
    "tau_1": 200,
    "tau_2": 3480,
}
# These follow from the calendar.
_DATED_WORDS = ("t_b", "t_in", "n_b", "ut1_utc", "utc_tai")
# Each sort of word is drawn from a random stream of its own.
_OF_CLOCKS, _OF_SATELLITES, _OF_EPHEMERIDES, _OF_HALF_HOURS, _OF_DAYS, _OF_ALMANACS = range(6)


class EdgeScene(Scene):
    """The edge scene of the nominal constellation."""

    cdma_cycle = (10, 11, 12, 20, 10, 11, 12, 31, 32, 10, 11, 12, 20, 25, 16)

    def __init__(self, seed: int) -> None:
        self._seed = seed

    def constellation(self, truth: Truth) -> Truth:
        """Gives the satellites fast clocks, and a tau_c and tau_gps whose signs change from day to day."""
        random = self._random(_OF_CLOCKS)
        elapsed = truth.epochs - truth.epochs[0]
        fastest = min(_FASTEST_CLOCK, _MOST_DRIFT / (elapsed[-1] + SEGMENT))
        rates = random.uniform(-fastest, fastest, _COUNT)
        phases = random.uniform(-np.pi, np.pi, _COUNT)
        clock = truth.clock + clock_words(elapsed, np.zeros(_COUNT), rates, _SWING, phases)

        signs = _sign_of(moscow_day(truth.epochs))[:, np.newaxis]
        tau_c = signs * random.uniform(20e-9, 30e-9, _COUNT)
        tau_c_dot = signs * random.uniform(-7e-12, 7e-12, _COUNT)
        tau_gps = -signs * random.uniform(30e-9, 40e-9, _COUNT)
        return replace(truth, clock=clock, offsets=np.dstack([tau_c, tau_c_dot, tau_gps]))

    def ephemeris_words(self, message: str, t_b: int) -> Words:
        random = self._random(_OF_EPHEMERIDES, MESSAGES.index(message), t_b)

        def each(lowest: int, highest: int) -> Ints:
            return random.integers(lowest, highest, _COUNT, endpoint=True)

        is_faulty = _SLOTS == _FAULTY_SLOT
        is_invalid = _SLOTS == _INVALID_SLOT
        words = self._hardware(message)
        if message != "FDMA":
            words |= {"e_e": each(1, 255), "e_t": each(1, 255), "r_e": each(0, 3), "r_t": each(0, 3)}
            words |= {"f_e": each(-15, 14), "f_t": each(-15, 14), "p2": each(0, 1)}
            return words | {"h_j": is_faulty.astype(int), "l_j": is_invalid.astype(int)}
        words |= {"e_n": each(0, 31), "f_t": each(0, 14), "p": each(0, 3), "p4": each(0, 1)}
        # P1 gives the true interval of 30 min, or none. Only with an interval must P2 say that t_b is odd, as each is.
        words["p1"] = each(0, 1)
        words["p2"] = words["p1"]
        words["b_n"] = each(0, FAULTY_B_N - 1) + np.where(is_faulty, FAULTY_B_N, 0)
        return words | {"l_n": is_invalid.astype(int)}

    def other_words(self, message: str, t_b: int) -> Words:
        words = self._words_of_the_day(moscow_day(t_b))
        words[FILLS_RESERVED_BITS] = _SLOTS % 2 == 1  # real satellites fill some too
        if message == "FDMA":
            return words
        random = self._random(_OF_HALF_HOURS, t_b)
        for field in (*cdma.YAW_TURN, *cdma.LONG_TERM_1, *cdma.LONG_TERM_2):
            if field.name not in _DATED_WORDS:
                words[field.name] = _drawn(field, random, _COUNT)
        words["t_in"] = (t_b + MOSCOW) % DAY + random.uniform(-SEGMENT / 2, SEGMENT / 4, _COUNT)
        words["p1"] = random.integers(0, 16, _COUNT)
        return words

    def ut1_wander(self, day: int) -> float:
        return float(_sign_of(day) * _UT1_WANDER)

    def almanac_words(self, message: str, day: int) -> Words:
        random = self._random(_OF_ALMANACS, day)
        return {
            "model": self._hardware(message)["model"],
            "period_rate": random.uniform(-3.8e-3, 3.8e-3, _COUNT),
            "c_n": (_SLOTS != _SLOT_UNFIT_IN_THE_ALMANAC).astype(int),
            "e_a": random.integers(0, 64, _COUNT),
            "sr_a": random.integers(0, 32, _COUNT),
            # On every other day the CDMA almanac lacks its last satellite.
            "n_s": _COUNT - day % 2,
        }

    def _hardware(self, message: str) -> Words:
        """Gives the words that a satellite keeps for life."""
        random = self._random(_OF_SATELLITES, MESSAGES.index(message))
        if message == "FDMA":  # a type of 0 would leave several words unsent
            return {"model": _SLOTS % 3 + 1, "delta_tau": random.uniform(-13e-9, 13e-9, _COUNT)}
        words = {axis: random.uniform(-3.9, 3.9, _COUNT) for axis in ("dx_pc", "dy_pc", "dz_pc")}
        return words | {"model": _SLOTS % 4, "delta_tau": random.uniform(-4e-7, 4e-7, _COUNT)}

    def _words_of_the_day(self, day: int) -> Words:
        """Gives the Earth's rotation and the ionosphere, which all satellites share. Their signs change each day."""
        random = self._random(_OF_DAYS, day)
        words = {}
        for field in cdma.EARTH:
            if field.name not in _DATED_WORDS:
                size = abs(_drawn(field, random, 1)[0])
                words[field.name] = size * _sign_of(day) if field.coding == SM else size
        return words

    def _random(self, *stream: int) -> np.random.Generator:
        return np.random.default_rng([self._seed, *stream])


def _sign_of(day: int | Ints) -> Array:
    return np.where(day % 2, -1, 1)


def _drawn(field: Field, random: np.random.Generator, count: int) -> Array:
    """Gives random valid values of a word, in SI."""
    largest = field.largest
    if field.name in _LARGEST:
        largest = math.floor(_LARGEST[field.name] / field.lsb)
    lowest = -largest if field.coding == SM else 0
    return np.asarray(random.integers(lowest, largest, count, endpoint=True) * field.scale)
