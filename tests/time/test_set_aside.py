"""Where the only record in reach is not in use, the error says that and why."""

import numpy as np
import pytest

import glonav
from glonav.time.set_aside import Flags, SetAside
from tests.integrity.made import at, ephemeris, run, series, time_words
from tests.support.samples import golden

# R01's clock is wrong from hour 1 to hour 3, and R02 has a record at hour 2.
R01 = series(0, 0, 900, 900, 900, 900, 900, 0, 0)
WRONG_FOR_HOURS = golden(*R01, ephemeris(2, 2))
CAUSE = "that of R01 for 2024-01-10T02:15:00Z is suspect: wrong clock: 900 ns from its records before and after"
ALL_WRONG = golden(ephemeris(2, suspect="said the file"))


def test_the_cause_is_of_the_record_nearest_the_middle_of_the_span():
    unused = SetAside(np.array(["R01", "R02"]), np.array([0.0, 60.0]), np.array(["a\nreason", None]))
    assert unused.cause(0, 59) == "; that of R01 for 1970-01-01T00:00:00Z is suspect: a\\nreason"
    assert unused.cause(0, 61) == unused.cause(60, 60) == "; nothing confirms that of R02 for 1970-01-01T00:01:00Z"
    assert unused.cause(1, 59) == ""


def test_a_flag_counts_only_for_its_own_satellite():
    flags = Flags(np.array([5, 2]), np.array([100.0, 900.0]))
    found = flags.outweigh(np.array([2, 5, 2, 3]), np.array([850.0, 150, 150, 850]), np.full(4, 200.0))
    assert found.tolist() == [True, True, False, False]


def test_a_clock_names_the_suspect_record_and_gives_no_hint_of_another_scale():
    with pytest.raises(glonav.OutOfReachError) as caught:
        glonav.read(WRONG_FOR_HOURS).clock("R01").correct("2024-01-10T05:15:00")
    when = "2024-01-10T05:15:00.000 (satellite time)"
    assert str(caught.value) == f"R01 has no trusted ephemeris within 1800 s of {when}; {CAUSE}"


def test_a_suspect_record_out_of_reach_is_not_the_cause():
    with pytest.raises(glonav.OutOfReachError, match="R01 has no ephemeris within"):
        glonav.read(WRONG_FOR_HOURS).clock("R01").correct(at(9), "glonass")


def test_a_satellite_whose_only_record_is_suspect_or_unconfirmed():
    with pytest.raises(glonav.GlonavError, match=r"R01 has no trusted ephemeris; that of R01 .* said the file"):
        glonav.read(ALL_WRONG).clock("R01")
    with pytest.raises(glonav.GlonavError, match="nothing confirms that of R01"):
        glonav.read(golden(ephemeris()), use="confirmed").clock("R01")
    for sat, message in ("R02", None), ("R01", "L3OC"):
        with pytest.raises(glonav.GlonavError, match="the input has one for no satellite"):
            glonav.read(ALL_WRONG).clock(sat, message)


def test_a_suspect_tau_c_is_named_as_the_cause_too():
    clock = glonav.read(golden(*run(0, 2), time_words(slot=None, tau_c=0.01))).clock("R01")
    cause = "that of an unnamed satellite for .* is suspect: tau_c = 0.01 s"
    with pytest.warns(glonav.GlonavWarning, match=f"no trusted tau_c for this time, so UTC.SU. is unknown; {cause}"):
        assert clock.correct([at(0)], "glonass").utc.iso().tolist() == ["NaT"]
    with pytest.raises(glonav.GlonavError, match=f"no trusted tau_c was received, .* taken back; {cause}"):
        clock.correct(at(0), "utc")


@pytest.mark.parametrize(
    ("words", "status"),
    [
        (("time", "--sat", "R01", "--at", "2024-01-10T05:15"), 2),
        (("time", "--at", "2024-01-10T05:15"), 0),
        (("time", "--at", "2024-01-10T05:15:01", "--max-age", "1s", "--message", "FDMA", "--sat", "R01"), 2),
        (("time", "--sat", "R01", "--start", "2024-01-10T05:15"), 2),
        (("orbit", "--sat", "R01", "--start", "2024-01-10T02:15"), 2),
    ],
    ids=range(5),
)
def test_the_commands_say_it(cli, words, status):
    ran = cli(words[0], "-", *words[1:], stdin=WRONG_FOR_HOURS)
    assert (ran.status, CAUSE in " ".join(ran.err.split())) == (status, True)


def test_where_no_satellite_is_in_reach_the_one_with_a_suspect_record_is_named(cli):
    ran = cli("time", "-", "--at", "2024-01-10T05:15", stdin=golden(*R01, ephemeris(9, 2)))
    assert (ran.status, CAUSE in ran.err) == (2, True)


@pytest.mark.parametrize("command", ["time", "orbit"])
def test_an_input_with_only_suspect_records(cli, command):
    ran = cli(command, "-", stdin=ALL_WRONG)
    assert (ran.status, "is suspect: said the file" in ran.err) == (2, True)
