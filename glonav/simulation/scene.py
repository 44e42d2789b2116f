"""What a stream sends beside orbits and clocks. In the ordinary scene that hardly varies, as on a quiet day."""

from collections.abc import Sequence
from typing import Any

from glonav.simulation.truth import Truth

# Words by name. Each is one number for all satellites, or an array with one for each.
Words = dict[str, Any]
# This is no word, but travels with them, as it too has a value for each satellite: whether it sets every reserved bit.
FILLS_RESERVED_BITS = "fills reserved bits"

_USUAL_IN_FDMA = {"delta_tau": 0.0, "e_n": 0, "f_t": 2, "model": 1, "p": 3, "p1": 1, "p4": 0, "b_n": 0, "l_n": 0}
_USUAL_IN_CDMA = {
    "e_e": 1,
    "e_t": 1,
    "r_e": 1,
    "r_t": 1,
    "f_e": -3,
    "f_t": 0,
    "model": 2,
    "h_j": 0,
    "l_j": 0,
    "delta_tau": 0.0,
    "dx_pc": -0.84375,
    "dy_pc": 0.0,
    "dz_pc": 0.0,
}
_QUIET_IONOSPHERE = {"c_a": 1.0, "c_f107": 120.0, "c_ap": 10}


class Scene:
    """The ordinary scene. A word that it does not give is sent as zero.

    Each array among its words has an entry for every satellite of the constellation.
    """

    # The CDMA string types, in the order in which they come round. Their count must divide those of a half hour.
    cdma_cycle: Sequence[int] = (10, 11, 12, 20, 25)

    def constellation(self, truth: Truth) -> Truth:
        """Gives the orbits and clocks that the scene sends."""
        return truth

    def ephemeris_words(self, message: str, t_b: int) -> Words:
        """Gives the minor words of an ephemeris."""
        return dict(_USUAL_IN_FDMA if message == "FDMA" else _USUAL_IN_CDMA)

    def other_words(self, message: str, t_b: int) -> Words:
        """Gives the words of a half hour that are no part of an ephemeris or an almanac."""
        return dict(_QUIET_IONOSPHERE)

    def ut1_wander(self, day: int) -> float:
        """Gives the seconds that are added to UT1 - UTC on a Moscow day."""
        return 0.0

    def almanac_words(self, message: str, day: int) -> Words:
        """Gives the words of an almanac that do not follow from the orbit."""
        return {"model": self.ephemeris_words(message, 0)["model"]}
