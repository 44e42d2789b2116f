import numpy as np
import pytest

from glonav.regression.orbit_bugs import Orbits, orbit_bugs, positions_under
from tests.integrity.made import on_orbit
from tests.support import oracle

STATE = on_orbit(50)
WORDS = dict(zip(("x", "y", "z", "vx", "vy", "vz"), STATE, strict=True)) | {"ax": 5e-6, "ay": 0, "az": 0}
ORBITS = Orbits(
    STATE[:, np.newaxis], np.array([[5e-6], [0], [0]]), np.array([1.7e9]), np.array([900.0]), np.array([18])
)


def test_the_integration_is_exact_for_a_force_that_grows_with_the_square_of_time():
    def motion(state, dt):
        return np.vstack([state[3:], np.ones((3, 1)) * 12e-6 * dt**2])

    expected = STATE[:3] + 900 * STATE[3:] + 1e-6 * 900**4
    assert positions_under(ORBITS, ORBITS.dt, motion)[:, 0] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("share", "is_named"), [(0.96, True), (1.04, True), (0.93, False)])
def test_a_bug_must_explain_all_but_a_twentieth_of_the_miss(share, is_named):
    right, wrong = (np.array(oracle.simplified_model(WORDS, 900, j2=j2)[0]) for j2 in (oracle.J2, 0))
    (name,) = orbit_bugs(ORBITS, share * (wrong - right)[:, np.newaxis])
    assert (name == "fits the J2 term left out") is is_named
